"""The mesh and the plastic zones."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import meshio
import numpy as np

from striation.inputs import outputs
from striation.inputs.units import UM_PER_MM
from striation.meshes.cell_types import CELL_TYPES
from striation.meshes.mesh import Floats, Indices
from striation.postprocess.charts.chart import Axis, Panel, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, WHITE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.figures.solid import Solid
from striation.postprocess.result import FIELDS, Result

_ZONES = {"Elastic": "#ffffff", "Monotonic zone": "#f6d59b", "Cyclic zone": COLOURS[1]}


def field_plots(result: Result) -> Iterator[Plot]:
    """The mesh, then the plastic zones and the stress round the tip."""
    grid, model = stored_fields(result), result.summary["model"]
    if len(model[outputs.TIP]) == 3:
        yield from _solid_plots(grid, model)
        return
    corners = grid.points[grid.cells[0].data[:, : len(CELL_TYPES[grid.cells[0].type].corners)]][..., :2]
    tip = np.array(model[outputs.TIP])
    near = (corners - tip) * UM_PER_MM
    tip_size = model[outputs.TIP_SIZE] * UM_PER_MM

    chart, (whole, close) = panels(2)
    whole.cells(corners)
    whole.trace(tip, "o", COLOURS[1], size=6)
    whole.label("x (mm)", "y (mm)")
    draw_near_tip(close, near, 40 * tip_size)
    whole.title, close.title = "The modelled part", "At the tip"
    caption = f"The mesh: {len(corners):,} cells, {tip_size:.3g} µm at the tip. The crack plane is y = 0."
    yield Plot("mesh", chart, caption)
    yield _tip_plot(grid, np.arange(len(near)), near, tip_size)


def stored_fields(result: Result) -> meshio.Mesh:
    """The mesh with its fields."""
    return meshio.vtu.read(result.folder / FIELDS)


def _solid_plots(grid: meshio.Mesh, model: dict[str, Any]) -> Iterator[Plot]:
    solid, tip_size = Solid(grid), model[outputs.TIP_SIZE]
    tip = np.argmin(np.linalg.norm(solid.points - model[outputs.TIP], axis=1))
    # The front has grown by the same length everywhere.
    on_front = np.hypot(solid.ahead - solid.ahead[tip], solid.points[:, 1] - solid.points[tip, 1]) < 0.01 * tip_size
    front = solid.points[on_front][np.argsort(solid.along[on_front])]
    solid.ahead = solid.ahead - solid.ahead[tip]

    chart, (whole, plane) = panels(2, height=300)
    solid.draw(whole, front)
    _draw_crack_plane(plane, solid, grid, front, tip_size)
    plane.trace(solid.points[tip, ::2], "o", BLACK, hollow=True, size=6, label="Results read here")
    plane.legend = True
    cells_at_front = f"{len(grid.cells[0]):,} cells, {tip_size * UM_PER_MM:.3g} µm at the front"
    yield Plot("mesh", chart, f"The mesh and the crack plane: {cells_at_front}.")
    corners, cells = solid.section(round(solid.along[tip]))
    if len(cells):
        plot = _tip_plot(grid, cells, corners * UM_PER_MM, tip_size * UM_PER_MM)
        yield replace(plot, caption=f"{plot.caption} The section is across the front, where results are read.")


def _draw_crack_plane(panel: Panel, solid: Solid, grid: meshio.Mesh, front: Floats, tip_size: float) -> None:
    corners, cells, cracked = solid.crack_plane(200 * tip_size, front[len(front) // 2])
    zone = grid.cell_data["plastic_zone"][0].astype(int)[cells]
    colours = {"Crack face": "#cfe3f2"} | dict(list(_ZONES.items())[1:])
    shown = np.where(zone > 0, np.array(list(_ZONES.values()))[zone], np.where(cracked, "#cfe3f2", WHITE))
    panel.cells(corners, fills=shown, edges=0.12)
    panel.trace(front[:, ::2], "-", BLACK, width=1.2, label="Front")
    for name, colour in colours.items():
        if (shown == colour).any():
            panel.fill([], [], colour, label=name)
    # A thin plate would be a mere line, so show as much of it as fits round the front.
    start, end = front[:, 0].min(), front[:, 0].max()
    yielded = np.abs(corners[zone > 0, :, 0] - (start + end) / 2).max(initial=0)
    reach = max(0.7 * np.ptp(corners[..., 1]), 1.4 * yielded, end - start)
    panel.limit(x=(max(start - reach, corners[..., 0].min()), min(end + reach, corners[..., 0].max())))
    panel.label("x (mm)", "z (mm)")


def _tip_plot(grid: meshio.Mesh, cells: Indices, near: Floats, tip_size: float) -> Plot:
    zone = grid.cell_data["plastic_zone"][0].astype(int)[cells]
    mises = grid.cell_data[outputs.MISES_STRESS_MAX][0][cells]
    reach = max(1.15 * np.abs(near[zone > 0]).max(initial=0), 20 * tip_size)
    chart, every = panels(2 if zone.any() else 1, height=240)
    draw_near_tip(every[-1], near, reach, values=mises, edges=0)
    every[-1].title, every[-1].colour_scale = "At maximum load", Axis("von Mises stress (MPa)", margin=0)
    if not zone.any():
        return Plot("tip-fields", chart, "The stress round the tip. Nothing yields.")
    draw_near_tip(every[0], near, reach, fills=np.array(list(_ZONES.values()))[zone])
    unloaded = outputs.STRESS_MIN in grid.point_data
    for name, colour in list(_ZONES.items())[1 : 2 + unloaded]:
        every[0].fill([], [], colour, label=name)
    every[0].legend = True
    again = "those that yield again on unloading, " * unloaded
    return Plot("tip-fields", chart, f"The cells that have yielded, {again}and the stress.")


def draw_near_tip(panel: Panel, corners: Floats, reach: float, **look: Any) -> None:
    """The cells within a reach of the tip, from which their corners are measured in µm."""
    scale, unit = (UM_PER_MM, "mm") if reach > UM_PER_MM else (1, "µm")  # labels of four digits would touch
    corners, reach = corners / scale, reach / scale
    visible = (corners.max(axis=1) > -reach).all(axis=1) & (corners.min(axis=1) < reach).all(axis=1)
    by_cell = {key: value[visible] for key, value in look.items() if isinstance(value, np.ndarray)}
    panel.cells(corners[visible], **(look | by_cell))
    (left, bottom), (right, top) = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    panel.limit((max(-reach, left), min(reach, right)), (max(-reach, bottom), min(reach, top)))
    panel.label(f"Distance ahead of the tip ({unit})", f"y ({unit})")
