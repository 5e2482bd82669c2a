"""Figures of a sweep that set its points beside one another, for the studies that have such a view."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import Axis, panels
from striation.postprocess.charts.marks import COLOURS, GREY, MARKERS
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.figures.series.validity_map import validity_map
from striation.postprocess.labels import label
from striation.postprocess.tables import Table, rows_where


def across_points(table: Table) -> Iterator[Plot]:
    """`table` holds the points that ran."""
    yield from validity_map(table)
    if outputs.CTOD_ELASTIC in table and "regime" in table and (table[outputs.CTOD_RANGE] > 0).any():
        yield _yielding_map(rows_where(table, table[outputs.CTOD_RANGE] > 0))


def _yielding_map(table: Table) -> Plot:
    """Figures 5 to 9 of Marques et al. 2021 in one."""
    chart, (ranges, counts) = panels(2, height=340)
    total, share = table[outputs.CTOD_RANGE], table[outputs.ELASTIC_SHARE]
    alloys, states = (table.get(key, np.full(len(total), "")) for key in ("material.name", "specimen.state"))
    invalid = table["e647_met"].astype(str) if "e647_met" in table else np.full(len(total), "")
    invalid = np.char.lower(invalid) == "false"
    for number, alloy in enumerate(dict.fromkeys(alloys)):
        colour = COLOURS[number % len(COLOURS)]
        for marker, state in zip(MARKERS, dict.fromkeys(states), strict=False):
            for valid in (True, False):
                rows = (alloys == alloy) & (states == state) & (invalid != valid)
                ranges.plot(total[rows], table[outputs.CTOD_ELASTIC][rows], marker, colour, hollow=not valid, size=5.5)
        ranges.fill([], [], colour, label=str(alloy))
    for marker, state in zip(MARKERS, dict.fromkeys(states), strict=False):
        ranges.key(str(state), marker)
    if invalid.any():
        ranges.key("Open: E647 not met", "o", hollow=True)
    span = np.array([total.min() / 1.3, total.max() * 1.3])
    for limit, line in ((100, "-"), (SSY_SHARE, "--"), (LSY_SHARE, ":")):
        ranges.plot(span, span * limit / 100, line, colour=GREY, width=1, label=f"{limit:g}% elastic")
    ranges.label(label(outputs.CTOD_RANGE), "Elastic CTOD range (µm)", log="xy")

    edges = np.arange(5 * int(share.min() // 5) - 5, 101, 5)
    not_met, every = (np.histogram(values, edges)[0] for values in (share[invalid], share))
    for name, lows, highs, colour in (
        ("E647 not met", 0 * every, not_met, COLOURS[1]),
        ("E647 met", not_met, every, COLOURS[0]),
    ):
        for edge, low, high in zip(edges, lows, highs, strict=False):
            counts.band("y", [edge + 0.25, edge + 4.75], low, high, colour, label=name)
    for limit, line in ((SSY_SHARE, "--"), (LSY_SHARE, ":")):
        counts.rule("x", limit, line)
    counts.x.label, counts.y = "Elastic share of CTOD (%)", Axis("Cases", low=0, whole=True)
    ranges.legend = counts.legend = True
    return Plot(
        "yielding-map", chart, "Elastic against total CTOD. Above the dashed line is SSY, and below the dotted one LSY."
    )
