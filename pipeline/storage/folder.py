"""Writing the result folder."""

import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from striation.case import Case, shown_in, tables_read
from striation.inputs.display.current import Units, current_units, own_words_in
from striation.inputs.errors import InputError, RunError
from striation.inputs.table.account import current_ledger
from striation.outcome import Outcome
from striation.postprocess.result import CASE, FIELDS, FORMAT, REPORT, SHOWN_IN, SUMMARY, Result, open_result
from striation.postprocess.tables import texts_of, write_csv
from striation.solvers.runtime.timing import Timings
from striation.storage.case_data import CaseData
from striation.storage.claim import STAGING
from striation.versions import versions

FIGURES = "figures"
# What a figure raises when a file that was edited by hand is not as a run left it.
_SIGNS_OF_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, ImportError, FileNotFoundError)


def finished_run(folder: Path, digest: str) -> Result | None:
    """The result in a folder, if it is whole and was made from the case of this digest."""
    try:
        result = open_result(folder)
        summary = result.summary
        if summary["case_digest"] != digest or "striation" not in summary["versions"]:
            return None
        whole = all((folder / name).stat().st_size == size for name, size in summary["file_bytes"].items())
    except (InputError, OSError, LookupError, TypeError, AttributeError):
        return None
    return result if whole else None


def as_accurate(result: Result, estimate: bool, tolerance: float | None) -> bool:
    """Whether a stored run has the estimate and tolerance that are asked for. One from before estimates serves."""
    return bool(result.summary.get("estimated", True) >= estimate and result.summary.get("tolerance") == tolerance)


def store(folder: Path, case: Case | None, outcome: Outcome, timings: Timings, report: bool, **facts: Any) -> Result:
    """Writes everything aside first, so that a failure leaves the folder as it was. `facts` go in the summary."""
    summary = _summary(case, outcome, timings) | facts
    data = None if case is None else CaseData(case, folder)  # the reduction of a laboratory file has no case
    with _staged(folder) as staging:
        if data:
            (staging / CASE).write_bytes(data.keep().encode())
            summary["warnings"] += data.warnings(summary.get("case_digest"))
        said = [summary["headline"], *summary["warnings"], *summary["notes"], *summary["read"]]
        if own_words := own_words_in([*said, *(text for table in outcome.tables.values() for text in texts_of(table))]):
            summary["own_words"] = own_words
        for name, table in outcome.tables.items():
            write_csv(staging / f"{name}.csv", table)
        if outcome.fields is not None:
            outcome.fields.write(staging / FIELDS)
        summary["file_bytes"] = {path.name: path.stat().st_size for path in sorted(staging.iterdir())}
        if report:
            _write_report(Result(staging, summary), staging)
        (staging / SUMMARY).write_text(json.dumps(summary, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    if data:
        data.remove_unused()
    return Result(folder, summary)


def shown_again(finished: Result, units: Units, report: bool) -> Result:
    """A finished run in these units. Its report is drawn, if one is wanted, unless it is there in them."""
    result = Result(finished.folder, finished.summary, units)
    if report and not (finished.report.exists() and finished.units == units):
        redraw_report(result)
    return result


def redraw_report(result: Result) -> None:
    """Makes the report of a finished run again, in the result's units, which the folder then remembers."""
    folder = result.folder
    with _staged(folder) as staging:
        try:
            _write_report(result, staging)
        except InputError:
            raise
        except _SIGNS_OF_DAMAGE as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(f"{folder} is incomplete or damaged ({cause}); run the case again with --force") from None
        if result.units != open_result(folder).units:
            (folder / SHOWN_IN).parent.mkdir(exist_ok=True)
            (folder / SHOWN_IN).write_text(result.units, encoding="ascii")


def store_figures(result: Result, ending: str) -> list[Path]:
    """Saves each figure of a finished run in a folder within its own."""
    from striation.postprocess.figures.catalogue import save_figures

    folder = result.folder / FIGURES
    try:
        return save_figures(result, folder, ending)
    except OSError as error:
        raise RunError(
            f"figures could not be written to {folder} ({error.strerror}); clear the way and try again"
        ) from None


def _write_report(result: Result, folder: Path) -> None:
    from striation.postprocess.report.page import render_report  # which a run without a report never needs

    (folder / REPORT).write_text(render_report(result), encoding="utf-8")


@contextmanager
def _staged(folder: Path) -> Iterator[Path]:
    """A place to write files that then move into the folder, with the summary last."""
    try:
        with tempfile.TemporaryDirectory(dir=folder, prefix=STAGING) as name:
            staging = Path(name)
            yield staging
            if (staging / SUMMARY).exists():
                _remove_old_run(folder)
            for path in sorted(staging.iterdir(), key=lambda path: path.name == SUMMARY):
                path.replace(folder / path.name)
    except OSError as error:
        raise RunError(
            f"results could not be written to {folder} ({error.strerror}); make room and run again"
        ) from None


def _remove_old_run(folder: Path) -> None:
    try:
        tables = [f"{name}.csv" for name in open_result(folder).tables]
    except InputError:
        return
    for name in (SUMMARY, REPORT, FIELDS, str(SHOWN_IN), *tables):
        (folder / name).unlink(missing_ok=True)


def _summary(case: Case | None, outcome: Outcome, timings: Timings) -> dict[str, Any]:
    stand_ins = case.material.stand_ins() if case else []
    read = tables_read(case) if case else current_ledger()
    return {
        "format": FORMAT,
        "study": case and case.study.kind,
        "title": case and case.study.title,
        "units": shown_in(case) if case else current_units(),
        "headline": outcome.headline,
        "results": {key: _plain(value) for key, value in outcome.results.items()},
        "uncertainty": {key: float(value) for key, value in outcome.uncertainty.items()},
        "warnings": list(dict.fromkeys(stand_ins + read.warnings() + outcome.warnings)),
        "read": read.lines(),
        "notes": outcome.notes,
        "stand_ins": stand_ins,
        "tables": list(outcome.tables),
        "model": outcome.model,
        "versions": versions(),
        "timings_s": {name: round(seconds, 3) for name, seconds in timings.seconds.items()},
    }


def _plain(value: Any) -> Any:
    """A value that JSON can hold."""
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
