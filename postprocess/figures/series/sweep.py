"""The figures of a sweep."""

from collections.abc import Iterator

import numpy as np

from striation.inputs.display.current import Units
from striation.inputs.display.values import values_in
from striation.postprocess.charts.chart import Axis, grid
from striation.postprocess.charts.lettering import shortened
from striation.postprocess.charts.marks import BLACK, COLOURS, MARKERS
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.figures.curves import draw_bars, spans_decades
from striation.postprocess.figures.plot import Plot
from striation.postprocess.figures.series.across_points import across_points
from striation.postprocess.figures.series.overlays import overlays
from striation.postprocess.findings import changing_keys, is_numeric, main_and_other_results, point_name, run_outs
from striation.postprocess.key_words import in_sentence, key_words
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where

MOST_KEYS, MOST_LINES, MOST_MARKERS, MOST_PANELS = 4, 14, 30, 18


def draw(result: Result) -> Iterator[Plot]:
    """The main results against each swept key, the points' own curves, and then every other result that changes."""
    table, swept = result.tables["sweep"], result.summary["swept"]
    table = rows_where(table, table["status"] == "ok")
    main, other = main_and_other_results(result.study, table, result.summary["point_results"])
    if not main:
        return
    keys = changing_keys(table, swept)
    # Words make better lines than axes, so they get an axis only when there is nothing else.
    across = [key for key in keys if is_numeric(table[swept[key]])] or list(keys)
    across.sort(key=lambda key: -len(np.unique(table[key])))
    # The lines of the first figure show a key of two values as well as an axis of its own would.
    first, *rest = across[:1] + [key for key in across[1:] if len(np.unique(table[key])) > 2 or len(keys) > 2]
    yield _against(table, keys, first, main, result.units)
    yield from overlays(result, table)
    yield from across_points(table)
    for key in rest[: MOST_KEYS - 1]:
        yield _against(table, keys, key, main, result.units)
    for key in (first, *rest[: MOST_KEYS - 1]) if other else ():
        yield _against(table, keys, key, other, result.units, is_main=False)


def _against(
    table: Table, keys: dict[str, str], key: str, names: list[str], units: Units, is_main: bool = True
) -> Plot:
    """`keys` gives the column to plot for each key that changes."""
    table = values_in(table, units)  # here, since a Paris coefficient cannot be converted by its unit alone
    x, numeric = table[keys[key]], is_numeric(table[keys[key]])
    axis = Axis(label(keys[key], units), log=numeric and spans_decades(x), whole=numeric and bool((x % 1 == 0).all()))
    if not numeric:
        words = list(dict.fromkeys(x.tolist()))
        x, step = np.array([words.index(word) for word in x.tolist()]), -(-len(words) // MOST_MARKERS)
        axis.ticks, axis.names = range(0, len(words), step), [shortened(str(word), 24) for word in words[::step]]
        axis.low, axis.high = -0.5, len(words) - 0.5
    others = {other: column for other, column in keys.items() if other != key}
    lines = _lines(table, key, others, units)
    joined = numeric and all(len(np.unique(x[rows])) == len(rows) for rows in lines.values())
    chart, every = grid(min(len(names), MOST_PANELS))
    for panel, name in zip(every, names, strict=False):
        for number, (line, rows) in enumerate(lines.items()):
            order, colour = np.array(rows)[np.argsort(x[rows], kind="stable")], COLOURS[number % len(COLOURS)]
            style = MARKERS[number % len(MARKERS)] if len(rows) <= MOST_MARKERS else "" if joined else "."
            style += ("-" if number < len(COLOURS) else "--") * joined
            panel.plot(x[order], table[name][order], style, colour, hollow=bool(number), size=5, label=line)
            draw_bars(panel, x[order], rows_where(table, order), name, colour)
        if name == "cycles" and (unfinished := run_outs(table)).any():
            panel.plot(x[unfinished], table[name][unfinished], "^", BLACK, hollow=True, size=10, label="Run-out")
        panel.x, panel.y = axis, Axis(label(name, units), log=spans_decades(table[name]))
    chart.legend = len(lines) > 1 or ("cycles" in names and bool(run_outs(table).any()))
    caption = f"{'The main' if is_main else 'Other'} results against {in_sentence(key_words(key))}."
    named = ", ".join(in_sentence(key_words(other)) for other in others)
    if others and numeric and not joined:
        caption += f" Points at one value differ in {named}."
    elif others and len(lines) == 1:
        caption += f" With it change: {named}."
    if any((table.get(UNCERTAINTY + name, np.zeros(0)) > 0).any() for name in names[:MOST_PANELS]):
        caption += " Bars are the estimated numerical error."
    if len(names) > MOST_PANELS:
        caption += f" sweep.csv has {len(names) - MOST_PANELS} more."
    return Plot("results" if is_main else "other-results", chart, caption, is_main)


def _lines(table: Table, key: str, others: dict[str, str], units: Units) -> dict[str, list[int]]:
    """The rows of each line, by its name. Keys that are zipped with `key`, or have too many values, make no lines."""
    at = table[key].astype(str)
    chosen: dict[str, str] = {}
    lines = {"": list(range(len(at)))}
    for other in sorted(others, key=lambda other: len(np.unique(table[other]))):
        zipped = len(set(zip(at, table[other].astype(str), strict=True))) == len(set(at))
        tried = chosen | {other: others[other]}
        split: dict[tuple[str, ...], list[int]] = {}
        for row, values in enumerate(zip(*(table[each].astype(str).tolist() for each in tried), strict=True)):
            split.setdefault(values, []).append(row)
        if not zipped and len(split) <= MOST_LINES:
            chosen, lines = tried, {point_name(table, tried, rows[0], units): rows for rows in split.values()}
    return lines
