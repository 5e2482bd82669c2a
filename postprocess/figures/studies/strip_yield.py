"""The figures of a `strip-yield` study."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import COLOURS, GREY
from striation.postprocess.figures.curves import spread_out
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where

MOST_PROFILES_DRAWN = 8
_LOADS = {"max": "Maximum load", "opening": "Opening load", "min": "Minimum load"}


def draw(result: Result) -> Iterator[Plot]:
    """Closure and the tip's cycle as the crack grows, then each set of profiles."""
    history, profiles = result.tables["history"], result.tables["profiles"]
    usual, length = rows_where(history, history["kind"] == "usual"), outputs.CRACK_LENGTH
    chart, (closure, tip) = panels(2)
    closure.plot(usual[length], usual[outputs.OPENING_RATIO], label="By contact stress")
    closure.plot(usual[length], usual[outputs.DISPLACEMENT_OPENING_RATIO], "--", label="By displacement")
    closure.rule("y", result.results[outputs.EQUATION_OPENING_RATIO], colour=GREY, style=":", label="Newman's equation")
    closure.label(label(length), "Opening load over peak load")
    closure.y.low = usual[outputs.OPENING_RATIO].min() - 0.05
    tip.plot(usual[length], 1 - usual[outputs.MIN_CTOD_RATIO], label="ΔCTOD over CTOD at the peak")
    tip.plot(usual[length], usual[outputs.REVERSED_ZONE_RATIO], "--", label="Reversed zone over plastic zone")
    tip.label(label(length), "Ratio")
    tip.y.low = 0
    for panel in (closure, tip):
        if len(events := history[length][history["kind"] != "usual"][:50]):
            panel.rule("x", events, width=0.7, label="Overload or underload")
        panel.legend = True
    yield Plot("closure", chart, "Closure, and what is left of the cycle at the tip, as the wake builds up.")

    kept = list(dict.fromkeys(zip(profiles[length], profiles["kind"], strict=True)))
    for at, kind in spread_out(kept, MOST_PROFILES_DRAWN):
        reach = (history[length] + history[outputs.MONOTONIC_ZONE])[history[length] <= at].max() - at
        rows = rows_where(profiles, (profiles[length] == at) & (profiles["kind"] == kind))
        yield _profiles(rows, reach, f"{'the usual cycle' if kind == 'usual' else 'the ' + kind} at {at:.4g} mm")


def _profiles(rows: Table, reach: float, which: str) -> Plot:
    chart, (faces, stresses) = panels(2)
    rows = rows_where(rows, np.abs(rows[outputs.DISTANCE] + 0.25 * reach) <= 1.25 * reach)
    for colour, (load, name) in zip(COLOURS, _LOADS.items(), strict=False):
        bars = rows_where(rows, rows["load"] == load)
        behind = bars[outputs.DISTANCE] < 0
        gap = bars[outputs.DISPLACEMENT] - bars[outputs.STRETCH]
        faces.plot(bars[outputs.DISTANCE], bars[outputs.DISPLACEMENT], colour=colour, label=name)
        faces.plot([*bars[outputs.DISTANCE][behind], 0], [*gap[behind], 0], "--", colour=colour)
        stresses.plot(bars[outputs.DISTANCE], bars[outputs.STRESS], colour=colour, label=name)
    faces.key("Crack face", "--")
    faces.label("Distance ahead of the tip (mm)", "Displacement (µm)")
    stresses.label("Distance ahead of the tip (mm)", "Stress (MPa)")
    chart.legend = True
    return Plot(
        "profiles",
        chart,
        f"Profiles in {which}. Solid lines on the left are the edge of the elastic plate; between them and the "
        "crack face lies the stretched material.",
    )
