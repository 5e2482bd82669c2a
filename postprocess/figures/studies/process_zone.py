"""The figures of a `process-zone` study."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import UM_PER_MM
from striation.postprocess.charts.chart import Axis, panels
from striation.postprocess.charts.marks import COLOURS, GREY
from striation.postprocess.figures.fields import draw_near_tip, field_plots, stored_fields
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result

FAINTEST_DAMAGE = 1e-3
ZONES_SHOWN = 6


def draw(result: Result) -> Iterator[Plot]:
    """The rates and a–N, what creep does, and the fields at the last crack length."""
    creeps = "increments" in result.tables
    if result.tables["history"][outputs.RATE].any():
        yield _growth(result, creeps)
    if result.tables["sampling_angles"][outputs.FATIGUE_RATE].any():
        yield _angles(result)
    if creeps:
        yield _shares(result)
        yield _damage_field(result)
    for plot in field_plots(result):
        yield replace(plot, caption=f"{plot.caption} (a = {result.results[outputs.FINAL_CRACK_LENGTH]:.4g} mm)")


def _growth(result: Result, creeps: bool) -> Plot:
    curve, history = result.tables["growth_curve"], result.tables["history"]
    chart, (rates, lengths) = panels(2, height=290)
    lines = [("Fatigue and creep" if creeps else "Fatigue", outputs.RATE, "cycles", "-", "o", COLOURS[creeps])]
    if creeps and curve[outputs.FATIGUE_RATE].any():
        lines.append(("Fatigue alone", outputs.FATIGUE_RATE, outputs.CYCLES_WITHOUT_CREEP, "--", "s", COLOURS[0]))
    for name, rate, cycles, dashes, marker, colour in lines:
        rates.plot(history[outputs.DELTA_K], history[rate], dashes, colour=colour, label=name)
        rates.plot(curve[outputs.DELTA_K], curve[rate], marker, colour=colour)
        lengths.plot(history[cycles], history[outputs.CRACK_LENGTH], dashes, colour=colour, label=name)
    rates.label(label(outputs.DELTA_K), label(outputs.RATE), log="xy")
    lengths.label("Cycles", label(outputs.CRACK_LENGTH))
    lengths.x.low = 0
    if creeps:
        rates.legend = True
    return Plot(
        "growth", chart, f"Growth at R = {curve['ratio'][0]:g}. Markers are the crack lengths that were solved."
    )


def _angles(result: Result) -> Plot:
    angles, chosen = result.tables["sampling_angles"], result.results[outputs.SAMPLING_ANGLE]
    chart, (rates, strains) = panels(2, height=220)
    for panel, column in ((rates, outputs.FATIGUE_RATE), (strains, outputs.PLASTIC_STRAIN_RANGE)):
        panel.plot(angles[outputs.SAMPLING_ANGLE], angles[column])
        panel.rule("x", chosen, colour=GREY, style="--", width=1, label="Used")
        panel.x = Axis(label(outputs.SAMPLING_ANGLE), low=0, high=90, ticks=range(0, 91, 15))
        panel.y.label = label(column)
    rates.y.log = True
    strains.y.low = 0
    rates.legend = True
    return Plot(
        "sampling-angles", chart, "What another sampling angle would give at the last length. The crack plane is at 0°."
    )


def _shares(result: Result) -> Plot:
    curve, steps, profiles = (result.tables[name] for name in ("growth_curve", "increments", "creep_profiles"))
    chart, (shares, ahead) = panels(2)
    last_of_each = np.searchsorted(steps[outputs.MESHED_LENGTH], curve[outputs.CRACK_LENGTH], side="right") - 1
    carried, creep = 100 * steps[outputs.CARRIED_CREEP_DAMAGE][last_of_each], curve[outputs.CREEP_SHARE]
    names = ["Creep, before it was in the zone", "Creep, in the zone", "Fatigue"]
    bounds = pairwise([0, carried, creep, 100])
    for name, (low, high), colour in zip(names, bounds, (COLOURS[4], COLOURS[1], COLOURS[5]), strict=True):
        shares.band("y", curve[outputs.DELTA_K], low, high, colour, label=name)
    shares.x, shares.y = Axis(label(outputs.DELTA_K), margin=0), Axis("Share of the growth rate (%)", low=0, high=100)
    shares.legend = True

    distance = profiles[outputs.DISTANCE] * UM_PER_MM
    ahead.plot(distance, profiles["creep_damage"], colour=COLOURS[1], label="As the zone fails")
    ahead.plot(
        distance, profiles[outputs.CARRIED_CREEP_DAMAGE], "--", colour=COLOURS[4], label="From earlier increments"
    )
    ahead.label("Distance ahead of the tip (µm)", "Creep damage", log="x")
    ahead.y.low = 0
    ahead.legend = True
    return Plot(
        "creep-shares",
        chart,
        "The parts of the linear sum; and, at the last length, the creep damage from the middle of the zone onwards.",
    )


def _damage_field(result: Result) -> Plot:
    fields = stored_fields(result)
    corners = (fields.points[fields.cells[0].data[:, :4], :2] - result.summary["model"][outputs.TIP]) * UM_PER_MM
    chart, both = panels(2, height=210)
    near = ZONES_SHOWN * result.tables["growth_curve"][outputs.CYCLIC_ZONE][-1] * UM_PER_MM
    for panel, reach in zip(both, (8 * near, near), strict=True):
        draw_near_tip(panel, corners, reach, values=fields.cell_data["creep_damage"][0].clip(FAINTEST_DAMAGE), edges=0)
        panel.colour_scale = Axis("Creep damage", log=True, low=FAINTEST_DAMAGE, high=1)
    return Plot(
        "creep-damage",
        chart,
        "Creep damage round the last tip, at two scales. The band behind it was left by earlier tips.",
    )
