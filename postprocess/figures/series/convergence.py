"""The figure of a convergence study."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.inputs.display.values import values_in
from striation.postprocess.charts.chart import Axis, grid
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.richardson import DOUBTFUL, convergence_in

MOST_PANELS = 18


def draw(result: Result) -> Iterator[Plot]:
    """Each result that changes, level by level, with its limit."""
    # Converted here, since a Paris coefficient cannot be by its unit alone
    table = convergence_in(result.tables["convergence"], result.units)
    levels = values_in(result.tables["levels"], result.units)
    (column,) = result.summary["swept"].values()
    x = levels[column] if levels[column].dtype.kind == "f" else levels["level"]
    rows = np.flatnonzero(table["verdict"] != "unchanged")[:MOST_PANELS].tolist() or [0]
    chart, every = grid(len(rows))
    for panel, row in zip(every, rows, strict=True):
        name, verdict, limit = (table[heading][row] for heading in ("result", "verdict", "extrapolated"))
        values, doubtful = levels[name], verdict in DOUBTFUL
        colour, title = COLOURS[1 if doubtful else 0], verdict.capitalize()
        panel.plot(x, values, "o-", colour=colour)
        if verdict in ("converging", "unconverged"):
            index = table[outputs.GCI][row]
            panel.rule("y", limit, colour=GREY, style="--", width=1)
            panel.bars("y", x[-1], values[-1], abs(values[-1]) * index / 100, colour)
            title = f"{title}, GCI {index:.3g}%" if doubtful else f"Order {table['order'][row]:.2f}, GCI {index:.2g}%"
        panel.title, panel.title_colour = title, colour if doubtful else BLACK
        panel.x = Axis(label(column, result.units), log=True, margin=0.1, ticks=x.tolist(), reverse=x[0] > x[-1])
        panel.y.label = label(name, result.units)
    yield Plot(
        "convergence",
        chart,
        "Results at each level, finer to the right. A dashed line is the extrapolated value, "
        "and a bar the grid convergence index of the finest level.",
    )
