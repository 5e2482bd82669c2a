"""A finished result folder, read back."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation.inputs.display.caller import for_caller, told_briefly
from striation.inputs.display.current import Units, keep_as_typed
from striation.inputs.errors import InputError, quote, suggest
from striation.inputs.files import decode, read_bytes
from striation.postprocess.whereabouts import as_typed, places_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from striation.postprocess.tables import Table

FORMAT = 1
SUMMARY, CASE, FIELDS, REPORT = "summary.json", "case.toml", "fields.vtu", "report.html"

SHOWN_IN = Path(".striation", "units")  # written when a report is drawn in other units than those of its run

_LARGEST_SUMMARY_BYTES = 50_000_000
_REQUIRED = {"format": int, "study": str, "results": dict, "warnings": list, "tables": list}


class Result:
    """The answers of one run, as `run` and `open_result` return them.

    In a notebook it displays its headline, results, error bars and warnings in the units of the case's `[output]`
    table. The values that it gives to a program are always in the SI unit that ends their name.

    Attributes:
        summary: Everything in the folder's `summary.json`.
    """

    def __init__(self, folder: Path, summary: dict[str, Any], units: Units | None = None) -> None:
        self.summary = summary
        self._units: Units = units or ("us" if summary.get("units") == "us" else "si")
        self._given, self._place = folder, Path(folder).resolve()
        self._run = _identity(summary)

    def __getstate__(self) -> dict[str, Any]:
        """A copy, or one that goes to another process, draws its own figures."""
        return {name: value for name, value in vars(self).items() if name != "figures"}

    def __repr__(self) -> str:
        return f"<Result of {self.study} in {self.folder}>"

    def __str__(self) -> str:
        from striation.postprocess.overview import as_text

        return as_text(self)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        is_alone = len(printer.stack) <= 1  # and not one of a list
        printer.text(str(self) if is_alone else repr(self))

    def _repr_html_(self) -> str:
        from striation.postprocess.overview import as_html

        return as_html(self)

    @property
    def folder(self) -> Path:
        """The result folder. If a later run has moved this one aside, it is the folder that now holds this one."""
        self._follow()
        return self._given if Path(self._given).resolve() == self._place else as_typed(self._place)

    @property
    def units(self) -> Units:
        """`"si"` or `"us"`: the units in which it is displayed, and its figures and warnings are written."""
        return self._units

    @property
    def study(self) -> str:
        """The kind of study, such as `"life"`."""
        return str(self.summary["study"])

    @property
    def results(self) -> dict[str, Any]:
        """The single values by name. Each name ends in its unit, and a value is None where the run gives none."""
        return dict(self.summary["results"])

    @property
    def uncertainty(self) -> dict[str, float]:
        """The error bars: for the name of a result, the half-width of its numerical error, in that result's unit."""
        return dict(self.summary.get("uncertainty") or {})

    @property
    def warnings(self) -> list[str]:
        """What you should know before trusting the results, as sentences in `units`."""
        return [self.worded(warning) for warning in self.summary["warnings"]]

    def worded(self, text: str) -> str:
        """A stored text, such as the headline or a note, with its quantities in `units`."""
        if "source" not in self.summary:  # only the command line can run a fit or a reduction again
            text = for_caller(text)
        if self.units == "si":
            return text
        from striation.inputs.display.messages import message_in

        keep_as_typed(*self.summary.get("own_words", ()))
        return message_in(text, self.units, self.results, self.uncertainty)

    @cached_property
    def tables(self) -> Mapping[str, "Table"]:
        """Each CSV table by its name without `.csv`, as a dictionary of numpy columns."""
        return _OnDemand("table", [Path(str(name)).name for name in self.summary["tables"]], self._read_table)

    @property
    def dataframes(self) -> Mapping[str, "DataFrame"]:
        """The same tables as pandas DataFrames. Each is a new copy, which you may change. It needs pandas."""
        try:
            from pandas import DataFrame
        except ImportError:
            message = "Result.dataframes needs pandas; install it with `pip install pandas`, or use Result.tables"
            raise told_briefly(ImportError(message)) from None
        return _OnDemand("table", list(self.tables), lambda name: DataFrame(self.tables[name], copy=True))

    @cached_property
    def figures(self) -> Mapping[str, "Figure"]:
        """The report's figures by name, as matplotlib figures in `units`.

        A notebook shows one as it shows any value. Edit it through its `axes`, and write it with `savefig`.
        The same name gives the same figure again, with your edits. Neither pyplot nor its settings are touched.
        """
        from striation.postprocess.charts.editable import as_figure  # matplotlib is slow to import
        from striation.postprocess.charts.inline import shown_inline
        from striation.postprocess.figures.catalogue import plots_of

        self._own_folder()
        plots = plots_of(self)
        return _OnDemand("figure", list(plots), lambda name: shown_inline(as_figure(plots[name].chart)))

    @property
    def report(self) -> Path:
        """The path of the HTML report."""
        return self.folder / REPORT

    def _read_table(self, name: str) -> "Table":
        from striation.postprocess.tables import read_csv  # numpy is slow to import

        path = self._own_folder() / f"{name}.csv"
        try:
            return read_csv(path)
        except (OSError, ValueError) as error:
            raise InputError(f"{path} is missing or damaged ({error}); run the case again with --force") from None

    def _own_folder(self) -> Path:
        """The folder, unless its files are now another run's."""
        if not self._follow() and (self._place / SUMMARY).exists():
            raise InputError(f"a later run has replaced this result in {self.folder}; run its case into another folder")
        return self.folder

    def _follow(self) -> bool:
        """Looks for this run where it was last, and then wherever it may have moved. Returns whether it was found."""
        for place in chain([self._place], places_of(self._place)):
            with suppress(OSError, InputError):
                file = (place / SUMMARY).stat()
                if _identity_in(place, file.st_ino, file.st_mtime_ns, file.st_size) == self._run:
                    self._place = place
                    return True
        return False


def _identity(summary: dict[str, Any]) -> list[Any]:
    """What tells one run from another. A case that is forced to run again counts as the same run."""
    names = ("case_digest", "points_digest", "estimated", "tolerance", *("results",) * ("source" in summary))
    # Two lives with strips may share a digest and differ in this.
    chosen = model.get("chosen_automatically") if isinstance(model := summary.get("model"), dict) else None
    return [*(summary.get(name) for name in names), chosen]


@lru_cache(maxsize=10_000)
def _identity_in(folder: Path, *state_of_summary: int) -> list[Any]:
    """Remembered, since each of the Results of a loop looks through the same earlier runs."""
    return _identity(open_result(folder).summary)


class _OnDemand[T](Mapping[str, T]):
    """Makes each item when it is first asked for."""

    def __init__(self, noun: str, names: list[str], make: Callable[[str], T]) -> None:
        self._noun, self._names, self._make = noun, names, make
        self._made: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            mend = suggest(str(name), self._names)
            raise told_briefly(KeyError(f"this result has no {self._noun} {quote(name)}; {mend}"))
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<{self._noun}s: {', '.join(self._names) or 'none'}>"

    def _ipython_key_completions_(self) -> list[str]:
        return list(self._names)


def open_result(folder: str | os.PathLike[str]) -> Result:
    """Opens the result folder of a finished run, sweep or fit, of this release or an earlier one.

    Args:
        folder: The folder that holds `summary.json`.

    Raises:
        InputError: If the folder holds no finished run.
    """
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
