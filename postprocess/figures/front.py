"""Results along a 3D crack front."""

from collections.abc import Sequence

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import UM_PER_MM
from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.figures.curves import spread_out
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label, name_and_unit
from striation.postprocess.tables import Table, rows_where

_POSITIONS = {outputs.ANGLE: "Angle along the front (°)", outputs.DEPTH: "Depth below the surface (mm)"}


def front_plot(front: Table, columns: Sequence[str], caption: str) -> Plot:
    """One panel for each of some columns of a table whose first column is the position on the front."""
    chart, every = panels(len(columns))
    for panel, column in zip(every, columns, strict=True):
        draw_along_front(panel, front, column)
    return Plot("front", chart, caption)


def draw_along_front(panel: Panel, front: Table, column: str, name: str = "", style: str = "o-") -> None:
    """One column against the position."""
    key = next(iter(front))
    panel.plot(front[key], front[column], style, label=name)
    panel.label(_POSITIONS.get(key, label(key)), panel.y.label or label(column))
    if key == outputs.ANGLE:
        panel.x.ticks = range(0, 91, 15)
        panel.limit(x=(-4, 94))


def front_profile_plot(profiles: Table) -> Plot:
    """The stress ahead of a few nodes of the front, at maximum load and over the cycle."""
    key = next(iter(profiles))
    cycled, (place, unit) = outputs.STRESS_MIN in profiles, name_and_unit(key)
    chart, every = panels(1 + cycled)
    for position in spread_out(list(np.unique(profiles[key])), 5):
        rows = rows_where(profiles, (profiles[key] == position) & (profiles[outputs.DISTANCE] > 0))
        distance, name = rows[outputs.DISTANCE] * UM_PER_MM, f"{place} {position:.3g} {unit}".replace(" °", "°")
        every[0].plot(distance, rows[outputs.STRESS_MAX], label=name)
        if cycled:
            every[1].plot(distance, rows[outputs.STRESS_MAX] - rows[outputs.STRESS_MIN])
    for panel, name in zip(every, ("Stress at maximum load (MPa)", "Stress range (MPa)"), strict=False):
        panel.label("Distance ahead of the front (µm)", name, log="x")
    chart.legend = True
    return Plot("front-profiles", chart, "The stress in the loading direction, ahead of several places on the front.")
