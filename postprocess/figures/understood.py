"""A user's model as it was understood: its sections, crack, supports and loads."""

from typing import Any

import meshio
import numpy as np

from striation.inputs import outputs
from striation.meshes.cell_types import CELL_TYPES
from striation.meshes.mesh import Flags, Floats, Indices
from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY
from striation.postprocess.figures.plot import Plot

MOST_SYMBOLS = 30  # of one kind, across the model
_FILLS = ["#e8e8e8", "#cfe3f2", "#f6d59b", "#cdebdc", "#ecd3e2", "#d9d2b8"]
_ROLES = {"Ligament": (2, COLOURS[2]), "Coupled or tied": (3, COLOURS[3]), "Crack face": (1, COLOURS[1])}


def understood_plot(grid: meshio.Mesh, model: dict[str, Any]) -> Plot:
    """The model from its stored marks, with its sizes; a solid one from the side, from above and from the end."""
    tip = np.array(model[outputs.TIP])
    views = [[0, 1]] if len(tip) == 2 else [[0, 1], [0, 2], [2, 1]]
    chart, every = panels(len(views), height=330)
    for panel, view in zip(every, views, strict=True):
        _draw_sections(panel, grid, view, model.get("sections", "").split("; "))
        _draw_marks(panel, grid.points[:, view], grid.point_data, view)
        panel.trace(tip[view], "o", BLACK, hollow=True, size=7, label="Tip")
        panel.label(f"{'xyz'[view[0]]} (mm)", f"{'xyz'[view[1]]} (mm)")
        panel.title = " by ".join(f"{size:.4g} mm" for size in np.ptp(grid.points[:, view], axis=0))
        panel.x.margin = panel.y.margin = 0.1
    if (face := grid.points[grid.point_data[outputs.ROLE] == _ROLES["Crack face"][0], 0]).size and len(tip) == 2:
        every[0].title += f"; the crack spans {np.ptp(face):.4g} mm"
    chart.legend = True
    return Plot(
        "specimen",
        chart,
        "The model as it was understood, turned so that the crack lies on y = 0 and grows along x. What acts on a "
        "reference point is shown on the nodes that it carries; moments and rotations are not shown.",
    )


def _draw_sections(panel: Panel, grid: meshio.Mesh, view: list[int], names: list[str]) -> None:
    cells, kind = grid.cells[0].data, CELL_TYPES[grid.cells[0].type]
    section = grid.cell_data["section"][0].astype(int) if "section" in grid.cell_data else np.zeros(len(cells), int)
    for number, name in enumerate(names):
        own = cells[section == number]
        polygons = own[:, : len(kind.corners)] if kind.dimension == 2 else _outer(own[:, kind.facets])
        colour = _FILLS[number % len(_FILLS)]
        panel.cells(grid.points[polygons][..., view], fills=np.full(len(polygons), colour), edges=0)
        if name and number < len(_FILLS):
            panel.fill([], [], colour=colour, label=f"Section {name[:24]}")


def _outer(faces: Indices) -> Indices:
    faces = faces.reshape(-1, faces.shape[-1])
    _, first, uses = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True)
    return faces[first[uses == 1]]


def _draw_marks(panel: Panel, points: Floats, marks: dict[str, Any], view: list[int]) -> None:
    size = np.ptp(points, axis=0).max()

    def thinned(chosen: Flags) -> Indices:
        """One node in each square of a coarse grid."""
        nodes = np.flatnonzero(chosen)
        return nodes[np.unique((points[nodes] * MOST_SYMBOLS / size).round(), axis=0, return_index=True)[1]]

    for name, (role, colour) in _ROLES.items():
        if (own := marks[outputs.ROLE] == role).any():
            panel.trace(points[own], ".", colour=colour, size=3.5, label=name)
    count, way = marks[outputs.HELD_DIRECTIONS], marks[outputs.HELD_ALONG][:, view]
    if len(nodes := thinned(count > 1)):
        panel.trace(points[nodes], "s", BLACK, hollow=True, label="Held along several axes")
    if len(nodes := thinned((count == 1) & (np.linalg.norm(way, axis=1) > 0.5))):
        ends = points[nodes, None] + size / 60 * way[nodes, None] * np.array([-1, 1, np.nan])[:, None]
        panel.trace(ends.reshape(-1, 2), colour=BLACK, width=1, label="Held along this line")
    for name, key, colour in (
        ("Force", outputs.FORCE_PATTERN, COLOURS[0]),
        ("Displacement", outputs.MOVE_PATTERN, GREY),
    ):
        vectors = marks[key][:, view]
        sizes = np.linalg.norm(vectors, axis=1)
        if len(nodes := thinned(sizes > 1e-6 * np.abs(marks[key]).max())):
            # Nodal forces vary with the mesh, so only their direction is drawn.
            arrows = 0.09 * size * vectors[nodes] / (sizes[nodes, None] if name == "Force" else sizes.max())
            tails, heads, side = points[nodes], points[nodes] + arrows, 0.1 * arrows[:, ::-1] * (1, -1)
            strokes = [tails, heads, heads - 0.25 * arrows + side, heads, heads - 0.25 * arrows - side, np.nan * heads]
            panel.trace(np.stack(strokes, axis=1).reshape(-1, 2), "-", colour, width=1, label=name)
