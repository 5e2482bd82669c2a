"""The tables and verdicts of a sweep or a convergence study, from its points."""

import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from striation.case import Case
from striation.execution.forewarning import gathered
from striation.inputs import outputs
from striation.inputs.display.current import keep_as_typed
from striation.inputs.errors import RunError
from striation.inputs.specimens.corner import FrontAngle
from striation.inputs.temperature import Temperature
from striation.inputs.units import FORCE, GROWTH_RATE, INTENSITY, LENGTH, MM_PER_M, STRESS, TIME, parse_quantity
from striation.outcome import Outcome
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.findings import sweep_headline
from striation.postprocess.key_words import in_sentence, key_words
from striation.postprocess.labels import name_and_unit
from striation.postprocess.richardson import SAFETY_FACTOR, Estimate, estimate
from striation.postprocess.tables import Table, from_rows, texts_of
from striation.postprocess.whereabouts import POINTS
from striation.storage.claim import CASE_DATA

_ENDINGS = {LENGTH: "mm", STRESS: "MPa", FORCE: "N", INTENSITY: "MPa_sqrt_m", TIME: "s"}
_READERS: dict[str, Callable[[Any], float]] = {
    **{ending: partial(parse_quantity, dimension=dimension) for dimension, ending in _ENDINGS.items()},
    "m_per_cycle": lambda value: parse_quantity(value, GROWTH_RATE) / MM_PER_M,
    "K": TypeAdapter(Temperature).validate_python,
    "deg": TypeAdapter(FrontAngle).validate_python,
}


@dataclass(slots=True)
class Point:
    """What is remembered of a point: no more than its row, so that a long sweep stays small."""

    number: int
    values: dict[str, Any]
    digest: str = ""
    reason: str = ""  # why it failed
    results: dict[str, Any] = field(default_factory=dict)
    uncertainty: dict[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    stand_ins: tuple[str, ...] = ()
    cells: int | None = None

    def take(self, summary: dict[str, Any]) -> None:
        """Keeps what is needed from the point's summary."""
        self.results = {sys.intern(key): value for key, value in summary["results"].items()}
        self.uncertainty = {sys.intern(key): value for key, value in summary.get("uncertainty", {}).items()}
        self.warnings, self.stand_ins = (tuple(map(sys.intern, summary[key])) for key in ("warnings", "stand_ins"))
        self.cells = summary["model"].get("cells")


def sweep_outcome(case: Case, points: list[Point]) -> tuple[Outcome, dict[str, Any]]:
    """The outcome, and what the figures need to find in the summary."""
    assert case.sweep
    failed = [point for point in points if point.reason]
    swept, axes = _swept_columns(case.sweep.keys, points)
    keep_as_typed(*texts_of(swept))
    status = from_rows({"status": "failed" if point.reason else "ok"} for point in points)
    found = from_rows(point.results for point in points)
    bars = from_rows({UNCERTAINTY + name: bar for name, bar in point.uncertainty.items()} for point in points)
    about = from_rows(
        {"warnings": len(point.warnings), "reason": point.reason, "folder": _folder(point)} for point in points
    )
    table = from_rows({"point": point.number} for point in points) | swept | status | found | bars | about
    warnings = gathered([(point.number, f"Failed: {point.reason}") for point in failed], len(points))
    own = set(case.material.stand_ins())
    warnings += gathered([(p.number, text) for p in points for text in p.warnings if text not in own], len(points))
    outcome = Outcome(
        sweep_headline(case.study.kind, table, axes, list(found)),
        {"points": len(points), "failed_points": len(failed)},
        {"sweep": table},
        warnings,
        ["Each point's tables are in the folder that sweep.csv names; `striation report` draws its figures."],
    )
    return outcome, {"series": "sweep", "swept": axes, "point_results": list(found)}


def convergence_outcome(case: Case, points: list[Point]) -> tuple[Outcome, dict[str, Any]]:
    """The outcome, and what the figures need to find in the summary. Raises RunError if a level failed."""
    assert case.convergence
    for point in points:
        if point.reason:
            raise RunError(f"level {point.number} of the convergence study failed: {point.reason}")
    key, factor, finest = case.convergence.key_in(case.study), case.convergence.factor, points[-1]
    estimates, rows, warnings = dict[str, Estimate](), [], []
    for name in dict.fromkeys(name for point in points for name in point.results):
        values = [point.results.get(name) for point in points]
        if all(map(_is_number, values[-3:])):
            numbers: list[Any] = values
            found = estimates[name] = estimate(numbers, factor)
            before = estimate(numbers[:-1], factor).order if len(values) > 3 and _is_number(values[-4]) else None
            rows.append(_convergence_row(name, numbers[-1], found, before))
        elif any(value != values[-1] for value in values):
            spelt = ", ".join("none" if value is None else _typed(value) for value in values)
            warnings.append(f"{name} changes with the level: {spelt}.")
    if not rows:
        raise RunError("the study gave no number at all three finest levels, so there is nothing to extrapolate")
    warnings = _doubts(estimates) + warnings
    varied, axes = _swept_columns(list(finest.values), points)
    levels = from_rows({"level": point.number} for point in points) | varied
    if finest.cells:
        levels |= from_rows({"cells": point.cells} for point in points)
    levels |= from_rows(point.results | {"folder": _folder(point)} for point in points)
    limits = {f"extrapolated_{name}": e.extrapolated for name, e in estimates.items() if e.extrapolated is not None}
    outcome = Outcome(
        _convergence_headline(in_sentence(key_words(key)), len(points), estimates),
        finest.results | limits,
        {"convergence": from_rows(rows), "levels": levels},
        warnings + list(finest.warnings),
        [
            "The results are those of the finest level, then the extrapolated ones. The order, the extrapolation and "
            f"the grid convergence index (GCI, with a safety factor of {SAFETY_FACTOR}) use the three finest levels."
        ],
    )
    outcome.uncertainty = dict(finest.uncertainty)
    return outcome, {"series": "convergence", "swept": {key: axes[key]}}


def _convergence_row(name: str, finest: float, found: Estimate, order_before: float | None) -> dict[str, Any]:
    return {
        "result": name,
        "verdict": found.verdict,
        "finest": finest,
        "extrapolated": found.extrapolated,
        "order": found.order,
        outputs.GCI: None if found.index is None else 100 * found.index,
        outputs.SPREAD: 100 * found.spread,
    } | ({} if order_before is None else {"previous_order": order_before})


def _convergence_headline(key: str, levels: int, estimates: dict[str, Estimate]) -> str:
    moving = {name: found for name, found in estimates.items() if found.verdict != "unchanged"}
    if not moving:
        return f"No result changes over {levels} levels of {key}."
    doubtful = sum(found.in_doubt for found in moving.values())
    name, first = next(iter(moving.items()))
    words, unit = name_and_unit(name)
    lead = f"{words} has settled" if first.verdict == "settled" else _doubt(words, first)
    if first.verdict == "converging":
        lead = f"{words} converges to {f'{first.extrapolated:.5g} {unit}'.strip()} at order {first.order:.2f}"
        lead += "" if first.index is None else f", with a GCI of {100 * first.index:.2g}%"
    tally = f"{doubtful} {'has' if doubtful == 1 else 'have'} not converged" if doubtful else "all converge or settle"
    return f"{lead}. Of the {len(moving)} results that change over {levels} levels of {key}, {tally}."


def _doubts(estimates: dict[str, Estimate]) -> list[str]:
    warnings = []
    for lead, verdicts in (
        ("Not converging, so not extrapolated", ("oscillating", "not converging")),
        ("Add levels before trusting these or their extrapolations", ("unconverged",)),
    ):
        if named := [_doubt(name, found) for name, found in estimates.items() if found.verdict in verdicts]:
            warnings.append(f"{lead}: {'; '.join(named)}.")
    return warnings


def _doubt(name: str, found: Estimate) -> str:
    if found.verdict == "unconverged" and found.index:
        return f"{name} has not converged, with a GCI of {100 * found.index:.3g}%"
    how = "oscillates" if found.verdict == "oscillating" else "keeps changing"
    return f"{name} {how}, by {100 * found.spread:.3g}%"


def _swept_columns(keys: list[str], points: list[Point]) -> tuple[Table, dict[str, str]]:
    """Each key's values as typed and, if they have units, also as numbers; and the column to plot for each key."""
    table: Table = {}
    axes = {key: key for key in keys}
    for key in keys:
        values = [point.values.get(key) for point in points]
        if all(value is None or _is_number(value) for value in values):
            table |= from_rows({key: value} for value in values)
            continue
        table |= from_rows({key: text} for text in _without_common_folder(list(map(_typed, values))))
        for ending, read in _READERS.items():
            try:
                numbers = [None if value is None else read(value) for value in values]
            except ValueError:
                continue
            axes[key] = f"{key}_{ending}"
            table |= from_rows({axes[key]: number} for number in numbers)
    return table, axes


def _without_common_folder(texts: list[str]) -> list[str]:
    """Data files by their names, so that the table is the same wherever they are kept."""
    if not all(text.startswith(os.sep) for text in texts):
        return texts
    common = os.path.commonpath([Path(text).parent for text in texts])
    names = [Path(text).name for text in texts]
    if Path(common).name == CASE_DATA and len(set(names)) == len(set(texts)):  # each copy has a folder of its own
        return names
    return [str(Path(text).relative_to(common)) for text in texts]


def _folder(point: Point) -> str:
    return "" if point.reason else f"{POINTS}/{point.digest}"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _typed(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)
