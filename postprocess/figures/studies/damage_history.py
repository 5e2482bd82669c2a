"""The figures of a `damage-history` study."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import UM_PER_MM
from striation.postprocess.charts.chart import Axis, Panel, grid, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where

_CURVES: dict[str, dict[str, Any]] = {
    "baseline": {"label": "Baseline", "colour": BLACK, "style": "--", "width": 1},
    "wheeler": {"label": "Wheeler", "colour": COLOURS[2], "style": "-.", "width": 1},
    "willenborg": {"label": "Willenborg", "colour": COLOURS[3], "style": ":"},
    "paper": {"label": "Marching, paper scheme", "colour": COLOURS[1], "width": 0.8},
    "stable": {"label": "Marching, stable scheme", "colour": COLOURS[0], "width": 1.7},
}


def draw(result: Result) -> Iterator[Plot]:
    """Rates beside the baseline and the classical models, the two schemes, the growth, and the check of the rules."""
    history = result.tables["history"]
    rates = {name: history[f"{name}_{outputs.RATE}"] for name in _CURVES if f"{name}_{outputs.RATE}" in history}
    if rates.keys() & {"stable", "paper"}:
        rates["paper" if "stable" in rates else "stable"] = history[outputs.RATE]
        curves = {name: (rates[name], style) for name, style in _CURVES.items() if name in rates}
    else:
        curves = {"marched": (history[outputs.RATE], _CURVES["stable"] | {"label": "Marching"})}
    yield _rates(history, curves)
    if "retardation" in result.tables and (history[outputs.RATE] > 0).any():
        yield _first_change(history, curves, result.tables["retardation"])
    chart, (panel,) = panels()
    panel.plot(history[outputs.BASELINE_CYCLES], history[outputs.CRACK_LENGTH], **_CURVES["baseline"])
    panel.plot(history["cycles"], history[outputs.CRACK_LENGTH], label="With load interaction")
    panel.label("Cycles", label(outputs.CRACK_LENGTH))
    panel.legend = True
    yield Plot("growth", chart, "The growth of the crack. The gap between the curves is the delay.")
    if "removal_profiles" in result.tables:
        yield _removal(result.tables["removal_profiles"])


def _draw_curves(panel: Panel, along: Any, curves: dict[str, tuple[Any, dict[str, Any]]], over: Any = 1.0) -> None:
    for rate, style in curves.values():
        panel.plot(along, np.where(rate > 0, rate, np.nan) / over, **style)


def _rates(history: Table, curves: dict[str, tuple[Any, dict[str, Any]]]) -> Plot:
    varies = history[outputs.DELTA_K].max() > 1.05 * history[outputs.DELTA_K].min()
    rises = varies and (np.diff(history[outputs.DELTA_K]) >= 0).all()
    chart, every = panels(2 if rises else 1, height=300)
    shown = np.concatenate([history[outputs.RATE], history[outputs.BASELINE_RATE]])
    shown = shown[shown > 0]
    for panel, key in zip(every, (outputs.CRACK_LENGTH, outputs.DELTA_K), strict=False):
        _draw_curves(panel, history[key], curves)
        panel.label(label(key), label(outputs.RATE))
        if len(shown):
            panel.y = Axis(panel.y.label, log=True, low=shown.min() / 3, high=shown.max() * 1.5)
        else:
            panel.say("The load is below the threshold")
    if rises:
        every[1].x.log = True
    chart.legend = True
    return Plot("rates", chart, "Growth rates. The baseline has no load interaction.")


def _first_change(history: Table, curves: dict[str, tuple[Any, dict[str, Any]]], changes: Table) -> Plot:
    chart, (whole, close) = panels(2, height=300)
    start, zone = changes[outputs.CRACK_LENGTH][0], max(changes[outputs.OVERLOAD_ZONE][0], 0.01)
    along = (history[outputs.CRACK_LENGTH] - start) * UM_PER_MM
    baseline = np.where(history[outputs.BASELINE_RATE] > 0, history[outputs.BASELINE_RATE], np.nan)
    _draw_curves(whole, along, curves, baseline)
    _draw_curves(close, along, {name: curves[name] for name in ("paper", "stable")}, baseline)
    if np.isfinite(coincide := changes[outputs.GROWTH_TO_ZONE_EDGE][0]):
        whole.rule("x", coincide * UM_PER_MM, colour=GREY, width=0.8, label="Plastic zones end together")
    for panel, span in ((whole, 1.3 * zone * UM_PER_MM), (close, 0.2 * zone * UM_PER_MM)):
        panel.limit((-0.05 * span, span), (0, 1.2))
        panel.label(f"Growth since the {changes['kind'][0]} (µm)", "da/dN over the baseline")
    chart.legend = True
    return Plot(
        "retardation", chart, "Retardation after the first high load, and a close view of its start by both schemes."
    )


def _removal(profiles: Table) -> Plot:
    distances = np.unique(profiles[outputs.GROWTH_MM])
    chart, every = grid(len(distances))
    for panel, grown in zip(every, distances, strict=True):
        table = rows_where(profiles, (profiles[outputs.GROWTH_MM] == grown) & (profiles[outputs.DISTANCE] > 0))
        ahead = table[outputs.DISTANCE] * UM_PER_MM
        for extreme, colour in (("max", COLOURS[0]), ("min", COLOURS[1])):
            panel.plot(ahead, table[f"stress_{extreme}_MPa"], "o", colour=colour, size=2.5)
            panel.plot(ahead, table[f"superposed_stress_{extreme}_MPa"], colour=colour)
        panel.label("Distance ahead of the tip (µm)", "Stress (MPa)", log="x")
        panel.title = f"{grown * UM_PER_MM:.3g} µm past the overload"
    every[0].key("Elements removed", "o", size=2.5)
    every[0].key("Superposed", "-")
    for load, colour in zip(("Maximum load", "Minimum load"), COLOURS, strict=False):
        every[0].key(load, "s", colour)
    chart.legend = True
    return Plot(
        "removal",
        chart,
        "The stress in the loading direction at maximum and minimum load, by removal and by the rules.",
    )
