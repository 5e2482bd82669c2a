"""Curves that several studies draw."""

from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import UM_PER_MM
from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.charts.marks import COLOURS, MARKERS
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.tables import Table, rows_where

AHEAD = "Distance ahead of the tip (µm)"
BAND = 0.13  # the opacity of a 90% band

_QUANTITIES = {
    "stress_{}_MPa": "Stress normal to the crack (MPa)",
    "strain_{}": "Strain normal to the crack",
}


def profile_plot(profiles: dict[str, Table], caption: str) -> Plot:
    """Stress and strain ahead of the tip, for one or several named cycles."""
    chart, both = panels(2)
    for panel, (column, name) in zip(both, _QUANTITIES.items(), strict=True):
        for colour, (cycle, table) in zip(COLOURS, profiles.items(), strict=False):
            distance = table[outputs.DISTANCE][1:] * UM_PER_MM
            panel.plot(distance, table[column.format("max")][1:], "-", colour, label=cycle)
            if column.format("min") in table:
                panel.plot(distance, table[column.format("min")][1:], "--", colour)
        panel.label(AHEAD, name, log="x")
    colour = COLOURS[-1 if any(profiles) else 0]
    both[1].key("Maximum load", "-", colour)
    if any(outputs.STRESS_MIN in table for table in profiles.values()):
        both[1].key("Minimum load", "--", colour)
    chart.legend = True
    return Plot("profiles", chart, caption)


def draw_bars(panel: Panel, x: Any, table: Table, name: str, colour: str) -> None:
    """The error bars of a column, if the table has them."""
    if UNCERTAINTY + name in table:
        bars = table[UNCERTAINTY + name]
        panel.bars("y", x, table[name], np.where(bars > 0, bars, np.nan), colour)


def draw_rates(panel: Panel, curve: Table, against: str = outputs.DELTA_K) -> None:
    """da/dN on logarithmic axes, one line for each load ratio. Rates far below any test are left out."""
    growing = curve[outputs.RATE] >= outputs.LOWEST_TESTED_RATE
    for index, ratio in enumerate(dict.fromkeys(curve["ratio"])):
        rows = rows_where(curve, growing & (curve["ratio"] == ratio))
        rows = rows_where(rows, np.argsort(rows[against]))
        style, colour = f"{MARKERS[index % len(MARKERS)]}-", COLOURS[index % len(COLOURS)]
        draw_band(panel, rows, against, colour)
        panel.plot(rows[against], rows[outputs.RATE], style, colour, label=f"R = {ratio:g}".replace("-", "−"))
        draw_bars(panel, rows[against], rows, outputs.RATE, colour)
    panel.label(label(against), label(outputs.RATE), log="xy" if growing.any() else "")
    if not growing.any():
        panel.say("No load grows the crack measurably")


def draw_band(panel: Panel, curve: Table, against: str, colour: str) -> None:
    """The 90% band of one curve of rates, if it has one."""
    if outputs.LOW_RATE in curve:
        panel.band("y", curve[against], curve[outputs.LOW_RATE], curve[outputs.HIGH_RATE], colour, opacity=BAND)


def draw_paris_fits(panel: Panel, fits: Table, reach: float, colour: str | None = None) -> None:
    """Each fit as a dotted line, `reach` times past each end of its range of ΔK."""
    for index in np.flatnonzero(np.isfinite(fits[outputs.PARIS_EXPONENT])):
        low, high = fits[outputs.LOWEST_DELTA_K][index], fits[outputs.HIGHEST_DELTA_K][index]
        ends = np.array([low / reach, high * reach])
        line = fits[outputs.PARIS_COEFFICIENT][index] * ends ** fits[outputs.PARIS_EXPONENT][index]
        panel.plot(ends, line, ":", colour or COLOURS[index % len(COLOURS)], width=1.2)


def draw_loops(panel: Panel, traces: Table, cycles: list[int]) -> None:
    """CTOD against K for some cycles; the last is drawn boldest."""
    for cycle, colour in zip(cycles, COLOURS[len(cycles) - 1 :: -1], strict=True):
        rows = rows_where(traces, traces["cycle"] == cycle)
        style, width = ("o-", 1.4) if cycle == cycles[-1] else ("-", 0.9)
        panel.plot(rows[outputs.K], rows[outputs.CTOD], style, colour, label=f"Cycle {cycle}", width=width, size=2.5)
    panel.label(label(outputs.K), label(outputs.CTOD))
    panel.legend = True


def spans_decades(values: Any) -> bool:
    """Whether a logarithmic axis would suit the values."""
    values = values[np.isfinite(values)]
    return bool(len(values) and values.min() > 0 and values.max() > 30 * values.min())


def spread_out[T](items: list[T], most: int) -> list[T]:
    """At most `most` items, evenly picked, with the last among them."""
    return [items[index] for index in np.unique(np.linspace(len(items) - 1, 0, most).round().astype(int))]
