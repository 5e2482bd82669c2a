"""The verdict on ΔK over a `crack-advance` sweep, beside E647 and the elastic share of CTOD."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
from striation.postprocess.charts.chart import Axis, Panel, grid, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS, WHITE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.fracture.k_validity import LIMIT
from striation.postprocess.labels import label
from striation.postprocess.tables import Table, rows_where

_COLUMNS = (outputs.J_RATIO, "e647_demand", outputs.ELASTIC_SHARE)
LEAST_EXCESS = 0.01  # percent; a smaller one is drawn here


def validity_map(table: Table) -> Iterator[Plot]:
    """Nothing unless some point has a ratio."""
    if not all(key in table and table[key].dtype.kind == "f" for key in _COLUMNS):
        return
    table = rows_where(table, np.isfinite(table[outputs.J_RATIO]) & (table["e647_demand"] > 0))
    if not len(table[outputs.J_RATIO]):
        return
    chart, (size, share) = panels(2, height=340)
    excess = np.maximum(100 * (table[outputs.J_RATIO] - 1), LEAST_EXCESS)
    alloys, states = (table.get(key, np.full(len(excess), "")) for key in ("material.name", "specimen.state"))
    for marker, state in zip(MARKERS, dict.fromkeys(states), strict=False):
        size.plot([], [], marker, colour=BLACK, label=state)
        for number, alloy in enumerate(dict.fromkeys(alloys)):
            rows, colour = (alloys == alloy) & (states == state), COLOURS[number % len(COLOURS)]
            size.plot(table["e647_demand"][rows], excess[rows], marker, colour=colour, ms=5.5)
            share.plot(table[outputs.ELASTIC_SHARE][rows], excess[rows], marker, colour=colour, ms=5.5)
    for number, alloy in enumerate(dict.fromkeys(alloys)):
        size.plot([], [], colour=COLOURS[number % len(COLOURS)], width=5, label=alloy)
    for panel, limits in ((size, [1]), (share, [LSY_SHARE, SSY_SHARE])):
        panel.rule("y", 100 * LIMIT, colour=GREY, width=1, label="Limit of a valid ΔK")
        panel.vlines(limits, 0, 1, GREY, "--", width=1, transform=panel.get_xaxis_transform())
        panel.set(yscale="log", ylabel="Excess of J over elastic J (%)")
    size.set(xscale="log", xlabel=label("e647_demand"))
    share.set(xlabel="Elastic share of CTOD (%)")
    chart.legend = True
    yield Plot(
        chart,
        "ΔK is not valid above the solid line. E647 is met to the left of its dashed line; "
        "the other two bound LSY and SSY by the elastic share.",
    )
