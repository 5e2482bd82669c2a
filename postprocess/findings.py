"""What a sweep found: its main results, and how they answer to its keys."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.display.current import Units
from striation.inputs.display.values import unit_of
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.key_words import in_sentence, key_words
from striation.postprocess.labels import name_and_unit, quantity, shown
from striation.postprocess.tables import Table, rows_where

MOST_MAIN, MOST_KEYS_NAMED = 3, 4
# What each study is run for, foremost first
_MAIN = {
    "life": ("cycles", outputs.CRITICAL_CRACK_LENGTH, outputs.FINAL_CRACK_LENGTH),
    "damage-history": (outputs.DELAY_CYCLES, "cycles", outputs.LOWEST_RATE_RATIO),
    "process-zone": ("cycles", outputs.FINAL_RATE, outputs.CREEP_SHARE),
    "growth-curve": (outputs.HIGHEST_RATE, outputs.PARIS_EXPONENT, outputs.THRESHOLD_DELTA_K),
    "crack-advance": (outputs.RATE, outputs.CLOSURE, outputs.ELASTIC_SHARE, outputs.CTOD_PLASTIC),
    "strip-yield": (outputs.OPENING_RATIO, outputs.HIGHEST_OPENING_RATIO, outputs.EFFECTIVE_DELTA_K),
    "stationary": (outputs.K_FROM_J, outputs.CTOD_MAX, outputs.MONOTONIC_ZONE, "geometry_factor"),
}
_SUBJECTS = {"cycles": ("The life", "cycles"), outputs.DELAY_CYCLES: ("The delay", "cycles")}
VERDICTS = (outputs.STOP_REASON, "regime")


def sweep_headline(study: str, table: Table, swept: Mapping[str, str], results: list[str]) -> str:
    """How the foremost result moves, and with which key. `swept` gives each key's column of numbers."""
    ran = rows_where(table, table["status"] == "ok")
    tally = f"{len(ran['status']):,} of {len(table['status']):,} points finished."
    main, _ = main_and_other_results(study, ran, results)
    if not main:
        return tally
    # A change that the error bars hide is no finding, so the first result with a clear one is added.
    clear = [name for name in main if _changes_clearly(ran, name)]
    findings = [_finding(ran, name, swept) for name in dict.fromkeys([main[0], *clear[:1]])]
    return " ".join([*findings, *_verdicts(ran), tally])


def run_outs(table: Table) -> Any:
    """Which points reached their limit of cycles, so that their life is only a lower bound."""
    return table.get(outputs.STOP_REASON, table["status"]).astype(str) == "run-out"


def main_and_other_results(study: str, table: Table, results: list[str]) -> tuple[list[str], list[str]]:
    """The few that the study is run for, and the rest that change. If none changes, the foremost."""
    foremost = [name for name in _MAIN.get(study, ()) if name in results]
    numeric = [name for name in dict.fromkeys([*foremost, *results]) if is_numeric(table[name])]
    changing = [name for name in numeric if _changes(table[name])]
    # A Paris coefficient means nothing without its exponent.
    leading = [name for name in changing if name != outputs.PARIS_COEFFICIENT]
    main = ([name for name in leading if name in foremost] or leading or numeric[:1])[:MOST_MAIN]
    return main, [name for name in changing if name not in main]


def changing_keys(table: Table, swept: Mapping[str, str]) -> dict[str, str]:
    """The swept keys that differ between these points, or else the first."""
    keys = [key for key in swept if len(np.unique(table[key])) > 1] or list(swept)[:1]
    return {key: swept[key] for key in keys}


def point_name(table: Table, keys: Mapping[str, str], row: int, units: Units = "si") -> str:
    """The values of some keys at one point: "Peak load 200 MPa, plane-stress". The table is in `units`."""
    names = [
        f"{key_words(key)} " * (not _speak_for_themselves(table[column])) + swept_value(table, column, row, units)
        for key, column in keys.items()
    ]
    return ", ".join([names[0], *map(in_sentence, names[1:])])


def swept_value(table: Table, column: str, row: int, units: Units = "si") -> str:
    """One value of a swept key, with its unit."""
    value, unit = table[column][row].item(), unit_of(column, units)
    return quantity(value, unit, "si") if is_numeric(table[column]) and np.isfinite(value) else shown(value)


def is_numeric(column: Any) -> bool:
    """Whether it holds any number."""
    return column.dtype.kind in "fiu" and bool(np.isfinite(column).any())


def _speak_for_themselves(column: Any) -> bool:
    """A word such as plane-stress says what it is, but one such as "none" does not."""
    return not is_numeric(column) and all("-" in str(word)[1:] for word in np.unique(column))


def _finding(table: Table, name: str, swept: Mapping[str, str]) -> str:
    known = np.isfinite(table[name])
    table, missing = rows_where(table, known), np.count_nonzero(~known)
    finding = _trend(table, name, changing_keys(table, swept), "every point" + " that has one" * bool(missing))
    return finding + f" {missing:,} {'point has' if missing == 1 else 'points have'} no such value." * bool(missing)


def _trend(table: Table, name: str, keys: dict[str, str], everywhere: str) -> str:
    (subject, unit), values, bars = _SUBJECTS.get(name) or name_and_unit(name), table[name], _bars(table, name)
    bounds = run_outs(table) & (name == "cycles")

    def amount(row: Any) -> str:
        number = f"over {shown(float(values[row]))}" if bounds[row] else shown(float(values[row]), float(bars[row]))
        return f"{number} {unit}".strip().replace(" %", "%")

    low, high = np.argmin(values), np.argmax(values)
    if not _changes(values):
        return f"{subject} is {amount(np.argmax(bars))}{f' at {everywhere}' * (len(values) > 1)}."
    if not _changes_clearly(table, name):
        return f"{subject} changes by less than its numerical error: it lies between {amount(low)} and {amount(high)}."
    (key, column), *others = sorted(keys.items(), key=lambda pair: -_effect(table[pair[0]], values))
    if not others and is_numeric(table[column]) and len(np.unique(table[column])) == len(values):
        first, *_, last = order = np.argsort(table[column])
        steps = np.diff(values[order])
        if (steps >= 0).all() or (steps <= 0).all():
            return (
                f"{subject} {'rises' if steps.sum() > 0 else 'falls'} from {amount(first)} to {amount(last)} as "
                f"{in_sentence(key_words(key))} goes from {swept_value(table, column, first)} to "
                f"{swept_value(table, column, last)}."
            )

    def place(row: Any) -> str:
        return (
            in_sentence(point_name(table, keys, row))
            if len(keys) <= MOST_KEYS_NAMED
            else f"point {table['point'][row]:.0f}"
        )

    finding = f"{subject} ranges from {amount(low)} ({place(low)}) to {amount(high)} ({place(high)})."
    # Only where every value of each key meets every value of the others can their effects be told apart.
    if others and np.prod([float(len(np.unique(table[each]))) for each in keys]) == len(values):
        lead = _effect(table[key], values) - _effect(table[others[0][0]], values)
        doubt = 2 * np.mean(bars / values if values.min() > 0 else bars)
        finding += f" It changes most with {in_sentence(key_words(key))}." * bool(lead > doubt + 1e-9)
    return finding


def _effect(key: Any, values: Any) -> float:
    """The span of the mean result over the values of one key; of its logarithm, if it has one."""
    values, groups = np.log(values) if values.min() > 0 else values, np.unique(key, return_inverse=True)[1]
    return float(np.ptp(np.bincount(groups, values) / np.bincount(groups)))


def _verdicts(table: Table) -> list[str]:
    """Those that differ between points, or that make a life only a lower bound."""
    sentences = []
    for name in (name for name in VERDICTS if name in table and table[name].dtype.kind == "U"):
        counts = Counter(filter(None, table[name].tolist()))
        if len(counts) > 1 or "run-out" in counts:
            tally = ", ".join(f"{word} at {count:,} point{'s' * (count > 1)}" for word, count in counts.most_common())
            sentences.append(f"{name_and_unit(name)[0]}: {tally}.")
    return sentences


def _bars(table: Table, name: str) -> Any:
    """Zero where there is no estimate."""
    bars = table.get(UNCERTAINTY + name, np.zeros(len(table[name])))
    return np.where(np.isfinite(bars), bars, 0) if is_numeric(bars) else np.zeros(len(bars))


def _changes_clearly(table: Table, name: str) -> bool:
    """Whether no one value lies within the error bars of all the points."""
    values, bars = table[name], _bars(table, name)
    return _changes(values) and bool(np.nanmax(values - bars) > np.nanmin(values + bars))


def _changes(column: Any) -> bool:
    return bool(np.nanmax(column) - np.nanmin(column) > 1e-9 * np.nanmax(np.abs(column)))
