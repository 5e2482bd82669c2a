"""Where a run may be: in its folder, or among the earlier runs that were moved out of it."""

from collections.abc import Iterator
from pathlib import Path

POINTS = "points"
_EARLIER = ".earlier"


def earlier_home(folder: Path) -> Path:
    """The folder that keeps the earlier runs of this one, each under a number."""
    real = folder.resolve()  # so that a link to another disc keeps its runs on that disc
    return real.with_name(real.name + _EARLIER)


def earlier_runs(folder: Path) -> list[Path]:
    """The runs that were moved out of a folder, the latest first."""
    numbered = (path for path in earlier_home(folder).glob("[0-9]*") if path.name.isdecimal())
    return sorted(numbered, key=lambda path: -int(path.name))


def places_of(folder: Path) -> Iterator[Path]:
    """Everywhere that the run which was once in this folder may have been moved to. The path is a resolved one."""
    if folder.parent.name == POINTS:
        yield from (series / POINTS / folder.name for series in places_of(folder.parents[1]))
    elif folder.parent.name.endswith(_EARLIER):
        folder = folder.parent.with_name(folder.parent.name.removesuffix(_EARLIER))
    yield folder
    yield from earlier_runs(folder) if folder.name else ()


def as_typed(path: Path) -> Path:
    """A resolved path from the working folder, if it is within that."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
