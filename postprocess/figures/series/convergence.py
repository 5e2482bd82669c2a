"""The figure of a convergence study."""

import textwrap
from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import Axis, Panel, grid, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS, WHITE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.richardson import DOUBTFUL


def draw(result: Result) -> Iterator[Plot]:
    """Each result that changes, level by level, with its limit."""
    table, levels = result.tables["convergence"], result.tables["levels"]
    (column,) = result.summary["swept"].values()
    x = levels[column] if levels[column].dtype.kind == "f" else levels["level"]
    rows = np.flatnonzero(table["verdict"] != "unchanged")[:MOST_PANELS].tolist() or [0]
    chart, panels = grid(len(rows))
    for panel, row in zip(panels, rows, strict=True):
        name, verdict, limit = (table[heading][row] for heading in ("result", "verdict", "extrapolated"))
        values, doubtful = levels[name], verdict in DOUBTFUL
        colour, title = COLOURS[1 if doubtful else 0], verdict.capitalize()
        panel.plot(x, values, "o-", colour=colour)
        if verdict in ("converging", "unconverged"):
            index = table[outputs.GCI][row]
            panel.rule("y", limit, colour=GREY, style="--", width=1)
            panel.errorbar(x[-1], values[-1], abs(values[-1]) * index / 100, colour=colour, capsize=3, width=1)
            title = f"{title}, GCI {index:.3g}%" if doubtful else f"Order {table['order'][row]:.2f}, GCI {index:.2g}%"
        panel.title = title, colour=colour if doubtful else BLACK
        panel.set(xscale="log", xlabel=label(column), ylabel=textwrap.fill(label(name), 30))
        panel.set_xticks(x, [f"{value:.3g}" for value in x])
        panel.minorticks_off()
        panel.margins(x=0.1)
        panel.xaxis.set_inverted(x[0] > x[-1])
    yield Plot(
        chart,
        "Results at each level, finer to the right. A dashed line is the extrapolated value, "
        "and a bar the grid convergence index of the finest level.",
    )
