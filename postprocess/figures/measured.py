"""Measured data over any study's prediction."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.charts.marks import COLOURS, MARKERS
from striation.postprocess.charts.scales import ends
from striation.postprocess.comparison import OVER, PREFIX, agreement, predicted_curve, ratio_label
from striation.postprocess.figures.curves import draw_band
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label, name_and_unit
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where


def measured_plots(result: Result) -> Iterator[Plot]:
    """For each comparison, the data over the prediction, beside their ratio."""
    for name in (name for name in result.tables if name.startswith(PREFIX)):
        table, quantity = result.tables[name], name.removeprefix(PREFIX)
        against = next((key for key in table if key != "ratio" and not key.startswith((PREFIX, "predicted_"))), None)
        chart, (overlay, ratios) = panels(2, height=290)
        if against is None:
            against, count = "test", len(table[OVER])
            table = table | {against: np.arange(1, count + 1)}
            curve = {against: np.array([0.5, count + 0.5]), quantity: table[f"predicted_{quantity}"][[0, 0]]}
        else:
            curve = predicted_curve(result.tables, quantity, against) or {}
        _draw(overlay, ratios, table, curve, quantity, against)
        summary = agreement(table)
        mean = f" The geometric mean of {summary.count:,} ratios is {summary.mean:.3g}." if summary else ""
        yield Plot(
            f"measured-{name_and_unit(quantity)[0].lower().replace(' ', '-').replace('/', '')}",
            chart,
            f"Measured (points) and predicted (lines). The band of the ratios spans a factor of two each way.{mean}",
        )


def _draw(overlay: Panel, ratios: Panel, table: Table, curve: Table, quantity: str, against: str) -> None:
    by_k = quantity == outputs.RATE and against != outputs.CRACK_LENGTH
    flipped = quantity in ("cycles", "blocks") and against == outputs.CRACK_LENGTH  # length is drawn against cycles
    groups = list(np.unique(curve["ratio"].round(2))) if by_k and "ratio" in curve and "ratio" in table else []
    if not 0 < len(groups) <= len(COLOURS):
        groups = [None]
    else:
        groups = sorted({*groups, *table["ratio"].round(2)})[: 2 * len(COLOURS)]
    for index, group in enumerate(groups):
        points, line = (t if group is None else rows_where(t, t["ratio"].round(2) == group) for t in (table, curve))
        colour, suffix = COLOURS[index % len(COLOURS)], "" if group is None else f", {ratio_label(group)}"
        marker, tint = MARKERS[index % len(MARKERS)], colour if len(groups) > 1 else COLOURS[1]
        order = -1 if flipped else 1
        if len(points[against]):
            x, y = (points[against], points[PREFIX + quantity])[::order]
            overlay.plot(x, y, marker, tint, hollow=True, label=f"Measured{suffix}")
            ratios.plot(points[against], points[OVER], marker, tint, hollow=True)
        if quantity == outputs.RATE:
            line = rows_where(line, line[quantity] >= outputs.LOWEST_TESTED_RATE)
            draw_band(overlay, line, against, colour)
        if len(line[against]):
            x, y = (line[against], line[quantity])[::order]
            overlay.plot(x, y, "-", colour, label=f"Predicted{suffix}")
    across, up = (quantity, against) if flipped else (against, quantity)
    overlay.label(label(across), label(up))
    if quantity == outputs.RATE and (table[PREFIX + quantity] > 0).any():
        overlay.y.log = True
    overlay.legend = True
    ratios.band("y", [0, 1], 0.5, 2, COLOURS[2], opacity=0.1, of_frame="x")
    ratios.rule("y", 1)
    shown = table[OVER][table[OVER] > 0]
    ratios.limit(y=(0.8 * shown.min(initial=0.4), 1.25 * shown.max(initial=2.5)))
    ratios.label(label(against), f"{name_and_unit(quantity)[0]}, predicted / measured", log="y")
    if by_k or against == outputs.DISTANCE:
        overlay.x.log = ratios.x.log = True
        ratios.limit(x=ends(overlay.x, overlay.values("x")))
