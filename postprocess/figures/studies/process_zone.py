"""The figures of a `process-zone` study."""

from collections.abc import Iterator

import meshio
import numpy as np

from striation.inputs import outputs
from striation.inputs.units import UM_PER_MM
from striation.postprocess.figures.fields import field_plots
from striation.postprocess.charts.chart import Axis, Panel, grid, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS, WHITE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label, shown
from striation.postprocess.result import FIELDS, Result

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
        yield Plot(plot.chart, f"{plot.caption} (a = {result.results[outputs.FINAL_CRACK_LENGTH]:.4g} mm)")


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
    rates.set(xscale="log", yscale="log", xlabel=label(outputs.DELTA_K), ylabel=label(outputs.RATE))
    lengths.set(xlabel="Cycles", ylabel=label(outputs.CRACK_LENGTH), xlim=(0, None))
    lengths.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    lengths.xaxis.set_major_formatter(lambda cycles, _: shown(cycles))
    if creeps:
        rates.legend = True
    return Plot(chart, f"Growth at R = {curve['ratio'][0]:g}. Markers are the crack lengths that were solved.")


def _angles(result: Result) -> Plot:
    angles, chosen = result.tables["sampling_angles"], result.results[outputs.SAMPLING_ANGLE]
    chart, (rates, strains) = panels(2, height=220)
    for panel, column in ((rates, outputs.FATIGUE_RATE), (strains, outputs.PLASTIC_STRAIN_RANGE)):
        panel.plot(angles[outputs.SAMPLING_ANGLE], angles[column])
        panel.rule("x", chosen, colour=GREY, style="--", width=1, label="Used")
        panel.set(xlabel=label(outputs.SAMPLING_ANGLE), ylabel=label(column), xlim=(0, 90), xticks=range(0, 91, 15))
    rates.y.log = True
    strains.set_ylim(bottom=0)
    rates.legend = True
    return Plot(figure, "What another sampling angle would give at the last length. The crack plane is at 0°.")


def _shares(result: Result) -> Plot:
    curve, steps, profiles = (result.tables[name] for name in ("growth_curve", "increments", "creep_profiles"))
    chart, (shares, ahead) = panels(2)
    last_of_each = np.searchsorted(steps[outputs.MESHED_LENGTH], curve[outputs.CRACK_LENGTH], side="right") - 1
    carried, creep = 100 * steps[outputs.CARRIED_CREEP_DAMAGE][last_of_each], curve[outputs.CREEP_SHARE]
    names = ["Creep, before it was in the zone", "Creep, in the zone", "Fatigue"]
    parts = [carried, creep - carried, 100 - creep]
    shares.stackplot(curve[outputs.DELTA_K], *parts, labels=names, colors=[COLOURS[4], COLOURS[1], COLOURS[5]])
    shares.set(xlabel=label(outputs.DELTA_K), ylabel="Share of the growth rate (%)", ylim=(0, 100))
    shares.margins(x=0)
    shares.legend = True

    distance = profiles[outputs.DISTANCE] * UM_PER_MM
    ahead.plot(distance, profiles["creep_damage"], colour=COLOURS[1], label="As the zone fails")
    ahead.plot(
        distance, profiles[outputs.CARRIED_CREEP_DAMAGE], "--", colour=COLOURS[4], label="From earlier increments"
    )
    ahead.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(curve[outputs.CYCLIC_ZONE][-1] * UM_PER_MM / 2)))
    ahead.set(xlabel="Distance ahead of the tip (µm)", ylabel="Creep damage", xlim=(0, None), ylim=(0, None))
    ahead.xaxis.set_major_formatter("{x:g}")
    ahead.legend = True
    return Plot(
        chart,
        "The parts of the linear sum; and, at the last length, the creep damage from the middle of the zone onwards.",
    )


def _damage_field(result: Result) -> Plot:
    grid = meshio.vtu.read(result.folder / FIELDS)
    quads, tip = grid.cells[0].data, np.array(result.summary["model"][outputs.TIP])
    damage = np.tile(np.maximum(grid.cell_data["creep_damage"][0], FAINTEST_DAMAGE), 2)
    triangles = np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
    chart, both = panels(2, height=210)
    near = ZONES_SHOWN * result.tables["growth_curve"][outputs.CYCLIC_ZONE][-1] * UM_PER_MM
    for panel, reach in zip(both, (8 * near, near), strict=True):
        x, y = ((grid.points[:, :2] - tip) * UM_PER_MM).T
        cells = Triangulation(x, y, triangles)
        field = panel.tripcolor(cells, damage, norm=LogNorm(FAINTEST_DAMAGE, 1), cmap="magma_r", rasterized=True)
        panel.set(xlim=(max(-reach, x.min()), min(reach, x.max())), ylim=(0, min(reach, y.max())), aspect="equal")
        panel.set(xlabel="Distance ahead of the tip (µm)")
        panel.grid(False)
    both[0].set_ylabel("y (µm)")
    figure.colorbar(field, ax=both, label="Creep damage", shrink=0.75, extend="min")
    return Plot(figure, "Creep damage round the last tip, at two scales. The band behind it was left by earlier tips.")
