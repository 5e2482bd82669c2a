"""The verdict on ΔK over a `crack-advance` sweep, beside E647 and the elastic share of CTOD."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import COLOURS, GREY, MARKERS
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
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
        size.key(str(state), marker)
        for number, alloy in enumerate(dict.fromkeys(alloys)):
            rows, colour = (alloys == alloy) & (states == state), COLOURS[number % len(COLOURS)]
            size.plot(table["e647_demand"][rows], excess[rows], marker, colour=colour, size=5.5)
            share.plot(table[outputs.ELASTIC_SHARE][rows], excess[rows], marker, colour=colour, size=5.5)
    for number, alloy in enumerate(dict.fromkeys(alloys)):
        size.fill([], [], COLOURS[number % len(COLOURS)], label=str(alloy))
    for panel, limits in ((size, [1]), (share, [LSY_SHARE, SSY_SHARE])):
        panel.rule("y", 100 * LIMIT, colour=GREY, width=1, label="Limit of a valid ΔK")
        panel.rule("x", limits, "--")
    size.label(label("e647_demand"), "Excess of J over elastic J (%)", log="xy")
    share.label("Elastic share of CTOD (%)", size.y.label, log="y")
    chart.legend = True
    yield Plot(
        "validity-map",
        chart,
        "ΔK is not valid above the solid line. E647 is met to the left of its dashed line; "
        "the other two bound LSY and SSY by the elastic share.",
    )
