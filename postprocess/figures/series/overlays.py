"""The curves of a sweep's points, laid over one another."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from striation.inputs import outputs
from striation.inputs.display.values import values_in
from striation.inputs.errors import InputError
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import COLOURS, DASHES
from striation.postprocess.figures.curves import profile_plot, spans_decades, spread_out
from striation.postprocess.figures.plot import Plot
from striation.postprocess.findings import changing_keys, point_name
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.stored_case import point_result
from striation.postprocess.tables import Table, rows_where

MOST_CURVES, MOST_PROFILES = 2 * len(COLOURS), 4


class Curve(NamedTuple):
    """Two columns of a point's table. `log` holds the letters of the logarithmic axes."""

    table: str
    x: str
    y: str
    log: str = ""


_GROWTH = Curve("history", "cycles", outputs.CRACK_LENGTH)
_RATES = Curve("history", outputs.CRACK_LENGTH, outputs.RATE, "y")
_WORDS = {outputs.DISTANCE: "Distance ahead of the tip (mm)", outputs.STRESS_MAX: "Stress normal to the crack (MPa)"}
_GROWS = "The growth of the crack at each point, and its rate."
# For each study, a caption and its curves. The first two that every point has are drawn.
_CURVES = {
    "life": (_GROWS, [_GROWTH, _RATES]),
    "damage-history": (_GROWS, [_GROWTH, _RATES]),
    "process-zone": (_GROWS, [_GROWTH, Curve("history", outputs.DELTA_K, outputs.RATE, "xy")]),
    "growth-curve": (
        "The growth curve of each point, at its first load ratio.",
        [Curve("growth_curve", outputs.DELTA_K, outputs.RATE, "xy")],
    ),
    "crack-advance": (
        "Each point as its crack grows, in the last cycle at each length.",
        [
            Curve("history", outputs.GROWTH_MM, outputs.CLOSURE),
            Curve("growth", outputs.GROWTH_MM, outputs.RATE, "y"),
            Curve("history", outputs.GROWTH_MM, outputs.ELASTIC_SHARE),
        ],
    ),
    "strip-yield": (
        "The opening load over the peak load at each point, as its wake builds up.",
        [Curve("history", outputs.CRACK_LENGTH, outputs.OPENING_RATIO)],
    ),
    "stationary": (
        "The stress ahead of the tip at each point, at maximum load, and the opening behind it.",
        [Curve("profiles", outputs.DISTANCE, outputs.STRESS_MAX, "x"), Curve("ctod_traces", outputs.K, outputs.CTOD)],
    ),
}


def overlays(result: Result, table: Table) -> Iterator[Plot]:
    """`table` holds the points that ran. Nothing is drawn if their folders were left behind."""
    caption, wanted = _CURVES.get(result.study, ("", []))
    rows = spread_out(list(range(len(table["folder"]))), MOST_CURVES if len(table["folder"]) <= MOST_CURVES else 7)
    shown, keys = values_in(table, result.units), changing_keys(table, result.summary["swept"])
    try:
        points = {
            point_name(shown, keys, row, result.units): point_result(result, table["folder"][row]).tables
            for row in rows
        }
        found = {curve: [_rows(tables, curve) for tables in points.values()] for curve in wanted}
    except InputError:
        return
    curves = [curve for curve in wanted if all(found[curve]) and any(len(rows[curve.x]) > 1 for rows in found[curve])][
        :2
    ]
    if not curves:
        return
    chart, every = panels(len(curves))
    for panel, curve in zip(every, curves, strict=True):
        for name, own, (dashes, colour) in zip(points, found[curve], _looks(table, list(keys), rows), strict=False):
            panel.plot(own[curve.x], own[curve.y], "o" * (len(own[curve.x]) < 12) + dashes, colour, label=name, size=3)
        # Lives that differ widely would crowd the short ones against the axis.
        lives = np.array([own[curve.x].max(initial=0) for own in found[curve]])
        x, y = (_WORDS.get(name) or label(name) for name in (curve.x, curve.y))
        panel.label(x, y, curve.log + "x" * (curve.x == "cycles" and spans_decades(lives)))
    chart.legend = True
    some = f" {len(rows)} of the {len(table['folder']):,} points are shown." * (len(rows) < len(table["folder"]))
    yield Plot("curves", chart, caption + some)
    if (
        all("growth_curve" in tables and "profiles" in tables for tables in points.values())
        and len(rows) <= MOST_PROFILES
    ):
        profiles = {name: _at_highest_load(tables["profiles"]) for name, tables in points.items()}
        yield profile_plot(profiles, "Stress and strain along the ligament, at each point's highest load.")


def _looks(table: Table, keys: list[str], rows: list[int]) -> list[tuple[str, str]]:
    """The dashes and colour of each curve. With two keys, each has one of these to itself if there are enough."""
    columns = [table[key][rows].astype(str).tolist() for key in keys]
    places = sorted(([list(dict.fromkeys(column)).index(value) for value in column] for column in columns), key=max)
    if len(keys) == 2 and max(places[0]) < len(DASHES) and max(places[1]) < len(COLOURS):
        return [(list(DASHES)[few], COLOURS[many]) for few, many in zip(*places, strict=True)]
    return list(product(DASHES, COLOURS))


def _rows(tables: Mapping[str, Table], curve: Curve) -> Table:
    """Those that make one curve; empty if the point has no such columns."""
    table = tables.get(curve.table, {})
    if curve.x == outputs.GROWTH_MM and outputs.CRACK_LENGTH in table:
        lengths = table[outputs.CRACK_LENGTH]
        table = rows_where(table | {curve.x: lengths - lengths[:1]}, np.diff(lengths, append=np.inf) > 0)
    if curve.x not in table or curve.y not in table:
        return {}
    keep = table[curve.y] >= (outputs.LOWEST_TESTED_RATE if curve.y == outputs.RATE else -np.inf)
    if curve.table == "growth_curve":
        keep &= table["ratio"] == table["ratio"][0]
    if curve.y == outputs.OPENING_RATIO:
        keep &= table["kind"] == "usual"
    return rows_where(table, keep)


def _at_highest_load(profiles: Table) -> Table:
    profiles = rows_where(profiles, profiles["ratio"] == profiles["ratio"][0])
    return rows_where(profiles, profiles[outputs.K_MAX] == profiles[outputs.K_MAX].max())
