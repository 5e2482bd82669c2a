"""Figures of a fit: the data as points, and the fitted law as lines."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS
from striation.postprocess.charts.scales import ends
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where

MOST_IN_LEGEND = 12
DENSE = 150  # more points than this are a trace, and are drawn small


def draw(result: Result) -> Iterator[Plot]:
    """Each chart that the fit has listed in its summary."""
    for chart in result.summary["charts"]:
        drawn, (panel,) = panels(height=300)
        x, y = chart["x"], chart["y"]
        panel.label(label(x), label(y), chart["log"])
        points = _within(result.tables[chart["points"]], chart)
        colours = _points(panel, points, x, y)
        if chart["lines"]:
            _lines(panel, _within(result.tables[chart["lines"]], chart), x, y, colours, len(points[x]) > DENSE)
        else:
            _equality(panel, bool(chart["log"]))
        panel.legend = len(colours) <= MOST_IN_LEGEND
        yield Plot("fit", drawn, chart["caption"])


def _within(table: Table, chart: dict[str, Any]) -> Table:
    keep = (table[chart["x"]] <= (chart["x_limit"] or np.inf)) & (table[chart["y"]] <= (chart["y_limit"] or np.inf))
    for axis in chart["log"]:
        keep &= table[chart[axis]] > 0
    return rows_where(table, keep)


def _series(table: Table) -> Iterator[tuple[str, Table]]:
    names = table["series"].astype(str)
    return ((name, rows_where(table, names == name)) for name in dict.fromkeys(names))


def _points(panel: Panel, table: Table, x: str, y: str) -> dict[str, str]:
    colours, dense = {}, len(table[x]) > DENSE
    for index, (name, rows) in enumerate(_series(table)):
        colours[name] = COLOURS[index % len(COLOURS)]
        marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
        stopped = rows.get("run_out", np.zeros(len(rows[x]), bool))
        panel.plot(rows[x][~stopped], rows[y][~stopped], marker, colours[name], label=name, size=2.4 if dense else 4)
        for style in (marker, "→"):
            panel.plot(rows[x][stopped], rows[y][stopped], style, colours[name], hollow=True)
    return colours


def _lines(panel: Panel, table: Table, x: str, y: str, colours: dict[str, str], dense: bool) -> None:
    """A line takes the colour of the points of its name, unless they would hide it.

    One whose name starts with _ is a dashed companion.
    """
    for name, rows in _series(table):
        aside = name.startswith("_") and name not in colours
        colour = colours.get(name[1:] if aside else name, GREY if aside else BLACK)
        colour = BLACK if dense and not aside else colour
        text = None if aside or name in colours else name
        panel.plot(rows[x], rows[y], "--" if aside else "-", colour=colour, width=0.8 if dense else 1, label=text or "")


def _equality(panel: Panel, logarithmic: bool) -> None:
    limits = (*ends(panel.x, panel.values("x")), *ends(panel.y, panel.values("y")))
    low, high = min(limits), max(limits)
    panel.plot([low, high], [low, high], "-", BLACK, width=1)
    for factor, name in ((2, "A factor of 2"), (0.5, "")) if logarithmic else ():
        panel.plot([low, high], [factor * low, factor * high], "--", GREY, width=1, label=name)
    panel.limit((low, high), (low, high))
