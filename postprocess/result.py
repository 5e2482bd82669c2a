"""A finished result folder, read back."""

import json
import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation.inputs.display.current import Units, keep_as_typed
from striation.inputs.errors import InputError
from striation.inputs.files import decode, read_bytes

if TYPE_CHECKING:
    from striation.postprocess.tables import Table

FORMAT = 1
SUMMARY, CASE, FIELDS, REPORT = "summary.json", "case.toml", "fields.vtu", "report.html"

SHOWN_IN = Path(".striation", "units")  # written when a report is drawn in other units than those of its run

_LARGEST_SUMMARY_BYTES = 50_000_000
_REQUIRED = {"format": int, "study": str, "results": dict, "warnings": list, "tables": list}


class Result:
    """The answers of one run."""

    def __init__(self, folder: Path, summary: dict[str, Any], units: Units | None = None) -> None:
        self.folder = folder
        self.summary = summary
        self.units: Units = units or ("us" if summary.get("units") == "us" else "si")  # of its words and report

    def __repr__(self) -> str:
        return f"<Result of {self.study} in {self.folder}>"

    @property
    def study(self) -> str:
        """The kind of study."""
        return str(self.summary["study"])

    @property
    def results(self) -> dict[str, Any]:
        """The single values, each name ending in its unit. None where the run gives no value."""
        return dict(self.summary["results"])

    @property
    def uncertainty(self) -> dict[str, float]:
        """For a result's name, the half-width of its numerical error, in that result's unit."""
        return dict(self.summary.get("uncertainty") or {})

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the results."""
        return [self.worded(warning) for warning in self.summary["warnings"]]

    def worded(self, text: str) -> str:
        """A stored text, such as the headline or a note, with its quantities in `units`."""
        if self.units == "si":
            return text
        from striation.inputs.display.messages import message_in

        keep_as_typed(*self.summary.get("own_words", ()))
        return message_in(text, self.units, self.results, self.uncertainty)

    @cached_property
    def tables(self) -> Mapping[str, "Table"]:
        """Each CSV table by its name without the ending, as a dictionary of numpy columns."""
        return _Tables(self.folder, self.summary["tables"])

    @property
    def report(self) -> Path:
        """The HTML report."""
        return self.folder / REPORT


class _Tables(Mapping[str, "Table"]):
    """Reads a table when it is first asked for."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        self._folder = folder
        self._tables: dict[str, Table] = {Path(str(name)).name: {} for name in names}

    def __getitem__(self, name: str) -> "Table":
        from striation.postprocess.tables import read_csv  # numpy is slow to import

        if not self._tables[name]:
            path = self._folder / f"{name}.csv"
            try:
                self._tables[name] = read_csv(path)
            except (OSError, ValueError) as error:
                raise InputError(f"{path} is missing or damaged ({error}); run the case again with --force") from None
        return self._tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)


def open_result(folder: str | os.PathLike[str]) -> Result:
    """Opens the folder of a finished run."""
    folder = Path(folder)
    path = folder / SUMMARY
    if not path.is_file():
        raise InputError(f"{folder} holds no finished run (it has no {SUMMARY}); give the folder that a run wrote")
    text = decode(read_bytes(path, _LARGEST_SUMMARY_BYTES))
    try:
        summary = json.loads(text)
    except (ValueError, RecursionError):
        summary = None
    if isinstance(summary, dict) and isinstance(summary.get("format"), int) and summary["format"] > FORMAT:
        raise InputError(
            f"{folder} was written in format {summary['format']}, by a later Striation; upgrade to open it"
        )
    if not isinstance(summary, dict) or not all(isinstance(summary.get(key), kind) for key, kind in _REQUIRED.items()):
        raise InputError(f"{path} is damaged or is not Striation's; run the case again into another folder")
    return Result(folder, summary, _last_shown_in(folder))


def _last_shown_in(folder: Path) -> Units | None:
    try:
        return "us" if (folder / SHOWN_IN).read_bytes() == b"us" else "si"
    except OSError:
        return None
