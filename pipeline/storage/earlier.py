"""Makes way in a default folder: the run that it holds moves aside, and comes back when its case is run again."""

import os
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from striation.inputs.errors import RunError
from striation.postprocess.result import CASE
from striation.postprocess.whereabouts import POINTS, as_typed, earlier_home, earlier_runs
from striation.solvers.runtime.locks import Busy, locked
from striation.solvers.runtime.notices import notify
from striation.storage.atomic import PARTIAL
from striation.storage.case_data import texts_in
from striation.storage.claim import (
    CASE_DATA,
    CHECKPOINTS,
    LOCK,
    SHARED,
    STAGING,
    WORK,
    has_work,
    owner_of,
    stored_summary,
)


def make_way(folder: Path, digest: str, table: dict[str, Any], serves: Callable[[Path], bool]) -> None:
    """Leaves in the folder the run of this case, if there is one, and else no run.

    `serves` says whether a finished run is the one asked for. A folder that cannot be moved, or that holds
    something other than a run, is left for `claimed` to refuse.
    """

    def is_own(place: Path) -> bool:
        if summary := stored_summary(place):
            return summary.get("case_digest") == digest and serves(place)
        return owner_of(place) == digest or (place / CHECKPOINTS / digest).is_dir()  # as after running out of memory

    real = folder.resolve()
    inside = [Path(text).relative_to(real) for _, text in texts_in(table) if text.startswith(f"{real}{os.sep}")]
    if any(path.parts[0] != CASE_DATA for path in inside):  # the case reads that run's results
        return
    if stored_summary(real) and is_own(real):
        return
    own = [place for place in (real, *earlier_runs(real)) if is_own(place)]
    own.sort(key=lambda place: not stored_summary(place))  # a finished one before a stopped one
    if own[:1] == [real]:
        return
    news = []
    with suppress(Busy, OSError):
        aside = _set_aside(real)
        if aside:
            news.append(f"the run that was in {folder} is kept in {as_typed(aside)}")
        if own and _bring_back(own[0], real):
            news.append(f"this case was run before, and is back in {folder} from {as_typed(own[0])}")
        elif aside:
            (real / WORK).mkdir(parents=True, exist_ok=True)
            _add(aside / SHARED, real / SHARED, _link)
        if aside and inside:
            _add(aside / CASE_DATA, real / CASE_DATA, shutil.copy2)
    if news:
        notify("; ".join(news))


def borrow_points(folder: Path, digests: Callable[[], Iterable[str]], serves: Callable[[Path], bool]) -> None:
    """Gives a series the points that earlier runs of its folder finished or began. Those runs keep them too."""
    lenders = [place for place in earlier_runs(folder) if (place / POINTS).is_dir()]
    used = set()
    try:
        for digest in digests() if lenders else ():
            point = Path(POINTS, digest)
            if not (folder / point).exists() and (having := [each for each in lenders if (each / point).is_dir()]):
                lender = next((each for each in having if serves(each / point)), having[0])
                if lender not in used:
                    _add(lender / CASE_DATA, folder / CASE_DATA, shutil.copy2)
                    used.add(lender)
                _add(lender / point, folder / point, _link)
    except OSError as error:
        raise RunError(f"earlier points could not be copied to {folder}; make room and run again") from error


def _set_aside(folder: Path) -> Path | None:
    summary = stored_summary(folder)
    half_stored = owner_of(folder) and (folder / CASE).exists()  # stopped as its results were moving in
    if "source" in summary or not (summary or half_stored or has_work(folder)):  # a fit is no case's earlier run
        return None
    (folder / WORK).mkdir(exist_ok=True)
    with locked(folder / LOCK):
        home = earlier_home(folder)
        home.mkdir(exist_ok=True)
        return _move(folder, home / str(max((int(place.name) for place in earlier_runs(folder)), default=0) + 1))


def _bring_back(earlier: Path, folder: Path) -> bool:
    if folder.exists():
        # All that a run leaves if it fails, or is stopped before its first checkpoint.
        if has_work(folder) or not {path.name for path in folder.iterdir()} <= {WORK, POINTS}:
            return False
        if any(path.is_file() for path in (folder / POINTS).rglob("*")):  # someone's own
            return False
        (folder / WORK).mkdir(exist_ok=True)
        with locked(folder / LOCK):
            shutil.rmtree(folder)
    (earlier / WORK).mkdir(exist_ok=True)
    with locked(earlier / LOCK):
        _move(earlier, folder)
    with suppress(OSError):
        earlier.parent.rmdir()  # if that was the last
    return True


def _move(folder: Path, place: Path) -> Path:
    """Renames a folder whose lock is held. Where the lock is a marker file, its holder would not find it again."""
    folder.rename(place)
    for marker in (place / WORK).glob(f"{LOCK.name}.held"):
        marker.unlink()
    return place


def _add(source: Path, target: Path, copy: Callable[[str, str], object]) -> None:
    def if_missing(file: str, to: str) -> None:
        if not os.path.lexists(to):
            copy(file, to)

    if source.is_dir():
        unfinished = shutil.ignore_patterns(f"{STAGING}*", f"*{PARTIAL}")
        shutil.copytree(source, target, ignore=unfinished, copy_function=if_missing, dirs_exist_ok=True)


def _link(file: str, to: str) -> None:
    """Takes no room. It is safe because a run replaces files whole, and never writes into one."""
    try:
        os.link(file, to)
    except OSError:
        shutil.copy2(file, to)
