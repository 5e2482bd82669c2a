"""A chart in the reader's units. Every chart of a report passes through here, so none can forget them."""

import re
from collections.abc import Callable
from dataclasses import replace

from striation.inputs.display.current import Units
from striation.inputs.display.values import number_in, unit_in
from striation.postprocess.charts.chart import Axis, Chart, Panel
from striation.postprocess.charts.marks import Cells, Mark, Note

_UNIT = re.compile(r"(.*) \(([^()]+)\)")


def chart_in(chart: Chart, units: Units, worded: Callable[[str], str]) -> Chart:
    """Values are converted by the unit in their axis's label, and words by `worded`."""
    if units == "si":
        return chart

    def of_axis(axis: Axis) -> Axis:
        unit = _unit_of(axis)
        return replace(
            axis,
            label=f"{worded(axis.label.removesuffix(f' ({unit})'))} ({unit_in(unit, units)})"
            if unit
            else worded(axis.label),
            low=number_in(axis.low, unit, units),
            high=number_in(axis.high, unit, units),
            ticks=axis.ticks and [number_in(tick, unit, units) for tick in axis.ticks],
            names=axis.names and list(map(worded, axis.names)),
        )

    def of_mark(mark: Mark, panel: Panel) -> Mark:
        mark = replace(mark, label=worded(mark.label))
        for name in set("xy") - set(mark.of_frame):
            setattr(mark, name, number_in(getattr(mark, name), _unit_of(getattr(panel, name)), units))
        if isinstance(mark, Note):
            mark.text = worded(mark.text)
        if isinstance(mark, Cells) and panel.colour_scale:
            mark.values = number_in(mark.values, _unit_of(panel.colour_scale), units)
        return mark

    def of_panel(panel: Panel) -> Panel:
        return replace(
            panel,
            x=of_axis(panel.x),
            y=of_axis(panel.y),
            colour_scale=panel.colour_scale and of_axis(panel.colour_scale),
            title=worded(panel.title),
            marks=[of_mark(mark, panel) for mark in panel.marks],
        )

    return replace(chart, panels=list(map(of_panel, chart.panels)), footnote=worded(chart.footnote))


def _unit_of(axis: Axis) -> str:
    return found[2] if (found := _UNIT.fullmatch(axis.label)) else ""
