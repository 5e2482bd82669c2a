"""A 3D mesh with its crack front, and the faces of it that flat plots show."""

import meshio
import numpy as np

from striation.inputs import outputs
from striation.meshes.cell_types import CELL_TYPES
from striation.meshes.mesh import OPENING_AXIS, Flags, Floats, Indices
from striation.postprocess.charts.chart import Panel
from striation.postprocess.charts.marks import COLOURS

# Seen from below the crack plane, so that the front shows: to the right, up, and towards the eye.
_VIEW = np.array([[-0.5736, 0.0, 0.8192], [-0.4096, 0.8660, -0.2868], [-0.7094, -0.5, -0.4967]])


class Solid:
    """The faces of the cells of a stored 3D mesh."""

    def __init__(self, grid: meshio.Mesh) -> None:
        block = grid.cells[0]
        sides = np.array(CELL_TYPES[block.type].facets)
        self.points: Floats = grid.points
        self.ahead: Floats = grid.point_data[outputs.AHEAD_OF_FRONT]
        self.along: Floats = grid.point_data["front_node"]
        self.faces: Indices = block.data[:, sides].reshape(-1, len(sides[0]))
        self.cell_of = np.repeat(np.arange(len(block.data)), len(sides))
        self._centres = self.points[block.data].mean(axis=1)
        _, first, uses = np.unique(np.sort(self.faces, axis=1), axis=0, return_index=True, return_counts=True)
        self._distinct, self._outside = first, first[uses == 1]

    def section(self, front_node: int) -> tuple[Floats, Indices]:
        """The faces in the section through a node of the front, as (ahead, y), and their cells."""
        chosen = self._distinct[(self.along[self.faces[self._distinct]] == front_node).all(axis=1)]
        return np.column_stack([self.ahead, self.points[:, OPENING_AXIS]])[self.faces[chosen]], self.cell_of[chosen]

    def crack_plane(self, level: float, tip: Floats) -> tuple[Floats, Indices, Flags]:
        """The faces that look down on the crack plane from at most `level`, as (x, z); their cells; which are crack."""
        heights = np.abs(self.points[self.faces[self._distinct], OPENING_AXIS]).max(axis=1)
        chosen, heights = self._distinct[heights <= level], heights[heights <= level]
        downwards = -self._normals(chosen)[:, OPENING_AXIS] * np.isin(chosen, self._outside)
        # Whatever is above the flank of the crack, such as the bore of a hole, is not of it.
        flat = np.flatnonzero((downwards > 0.999) & self._behind(self.faces[chosen]))
        flank = heights[flat[self._nearest(self.faces[chosen[flat]], tip)]].max() if len(flat) else level
        # A full model's ligament is inside it.
        chosen = chosen[(heights <= 1e-6 * level) | (downwards > 1e-3) & (heights <= 1.01 * flank)]
        nodes = self.faces[chosen]
        return self.points[nodes][..., ::2], self.cell_of[chosen], self._cracked(nodes, tip)

    def _behind(self, faces: Indices) -> Flags:
        return self.ahead[faces].mean(axis=1) < 0

    def _nearest(self, faces: Indices, point: Floats) -> Flags:
        """All that meet there, since a full model's two crack faces may share no node."""
        gaps = np.linalg.norm(self.points[faces] - point, axis=2).min(axis=1)
        return gaps <= gaps.min() + 1e-9 * gaps.max()

    def _cracked(self, faces: Indices, tip: Floats) -> Flags:
        """Those behind the front that are joined to it. The ligament across a hole is behind it too, but is whole."""
        behind, cracked = self._behind(faces), np.zeros(len(faces), dtype=bool)
        if behind.any():
            cracked[np.flatnonzero(behind)[self._nearest(faces[behind], tip)]] = True
        while True:
            reached = np.zeros(len(self.points), dtype=bool)
            reached[faces[cracked]] = True
            spread = behind & reached[faces].any(axis=1)
            if (spread == cracked).all():
                return cracked
            cracked = spread

    def draw(self, panel: Panel, front: Floats) -> None:
        """The outside of the mesh and the front, in parallel projection."""
        facing = self._normals(self._outside) @ _VIEW[2]
        corners = self.points[self.faces[self._outside[facing > 0]]] @ _VIEW.T
        order = np.argsort(corners[..., 2].mean(axis=1))
        greys = (255 * (0.72 + 0.38 * facing[facing > 0]).clip(max=1)).round().astype(int)
        fills = np.array([f"#{grey:02x}{grey:02x}{grey:02x}" for grey in range(256)])[greys]
        panel.cells(corners[order, :, :2], fills=fills[order], edges=0.2, overlap=True)
        panel.trace((front @ _VIEW[:2].T), ".-", COLOURS[1], width=2, size=2)
        panel.title, panel.framed = "The modelled part", False

    def _normals(self, faces: Indices) -> Floats:
        corners = self.points[self.faces[faces]]
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        outwards = corners.mean(axis=1) - self._centres[self.cell_of[faces]]
        normals *= np.sign((normals * outwards).sum(axis=1, keepdims=True))
        sizes = np.linalg.norm(normals, axis=1, keepdims=True)
        return normals / np.where(sizes > 0, sizes, 1)  # a collapsed face has none
