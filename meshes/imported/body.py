"""Brings a file's cells to the one type that the solver takes, and checks them."""

from dataclasses import dataclass

import numpy as np

from striation.inputs.errors import InputError
from striation.inputs.mesh_size import MOST_CELLS
from striation.inputs.table.account import listed
from striation.meshes.cell_types import CELL_TYPES
from striation.meshes.elements import element
from striation.meshes.imported.raw import Block, RawMesh
from striation.meshes.mesh import Floats, Indices
from striation.meshes.pieces import pieces_of

UNORDERED = 0.2  # the share of mirrored cells from which a file is taken to follow no order of nodes
# The corners of a quadrilateral or hexahedron that is collapsed to each other shape.
_COLLAPSED = {
    "triangle": (0, 1, 2, 2),
    "prism": (0, 1, 2, 2, 3, 4, 5, 5),
    "pyramid": (0, 1, 2, 3, 4, 4, 4, 4),
    "tetrahedron": (0, 1, 2, 2, 3, 3, 3, 3),
}
_BRICKS = {(2, 1): "quad", (2, 2): "quad9", (3, 1): "hexahedron", (3, 2): "hexahedron27"}


@dataclass(frozen=True)
class Body:
    """One connected piece, of one type of cell, none of them inverted."""

    points: Floats
    cells: Indices
    cell_type: str
    groups: dict[str, Indices]
    axes: Floats  # the file's x, y and z, as rows in the coordinates of `points`
    simplex_share: float  # of the cells, that came as triangles, tetrahedra, wedges or pyramids
    origin: Floats  # the file's, in the coordinates of `points`
    scale: float  # the file's unit of length
    raw: RawMesh
    node_of: Indices  # for each of the file's nodes: its own, or a reference point numbered after them, or -1
    added: list[tuple[Indices, Indices, Floats]]  # nodes that the file lacks, those that they lie amid, and weights

    @property
    def all_points(self) -> Floats:
        """The nodes, and then the reference points."""
        references = self.raw.points[self.node_of >= len(self.points)]
        return np.concatenate([self.points, self.origin + self.scale * references @ self.axes])

    def nodes(self, given: Indices) -> Indices:
        """The nodes and reference points for some of the file's, with those that were added amid them."""
        nodes = np.setdiff1d(self.node_of[given], [-1])
        return np.concatenate([nodes, *(own[np.isin(amid, nodes).all(axis=1)] for own, amid, _ in self.added)])

    def name_nodes(self, nodes: Indices, each_once: bool = False) -> str:
        """Some nodes by the file's numbers, for a message: all that were merged into each, or only the first."""
        given, raw = np.flatnonzero(np.isin(self.node_of, nodes)), self.raw
        given = given[np.unique(self.node_of[given], return_index=True)[1]] if each_once else given
        labels = given if raw.labels is None else raw.labels[given]
        owners = [""] * len(given) if raw.owners is None else raw.owners[given]
        return f"node{'s' * (len(given) > 1)} " + listed([f"{a}{b}" for a, b in zip(owners, labels, strict=True)])


def make_body(raw: RawMesh, scale: float, merged: Indices) -> Body:
    """The cells of a file, with lengths multiplied by `scale`. `merged` are pairs of its nodes that are to be one."""
    kinds = [CELL_TYPES[block.cell_type] for block in raw.blocks]
    shapes, dimension, degree = {kind.shape for kind in kinds}, kinds[0].dimension, kinds[0].degree
    total = sum(len(block.cells) for block in raw.blocks)
    if total > MOST_CELLS:
        raise InputError(f"it has {total:,} cells, and the limit is {MOST_CELLS:,}; coarsen it far from the crack")
    if not np.isfinite(raw.points).all():
        raise InputError("a coordinate is not a finite number; save it again")
    if len({kind.degree for kind in kinds}) > 1:
        raise InputError("it mixes linear and quadratic cells, which do not join; mesh it all to one order")
    if degree == 2 and "tetrahedron" in shapes and len(shapes) > 1:
        raise InputError("it mixes quadratic tetrahedra with other shapes; use only them, or hexahedra and wedges")
    cell_type = raw.blocks[0].cell_type if shapes in ({"triangle"}, {"tetrahedron"}) else _BRICKS[dimension, degree]
    cells = np.concatenate([_as_type(block, cell_type) for block in _stack_wedges(raw)])
    axes = _plane_of(raw.points[np.unique(cells)]) if dimension == 2 else np.eye(3)
    points = scale * raw.points @ axes

    same = _coincident(points, cells, cell_type, merged)
    cells, groups = same[cells], {name: same[nodes] for name, nodes in raw.groups.items()}
    added: list[tuple[Indices, Indices, Floats]] = []
    if degree == 2:
        points, cells, groups, moved, added = _complete(points, cells, cell_type, groups)
        same = moved[same]
    used = np.zeros(len(points), bool)
    used[cells] = True
    number = np.cumsum(used) - 1
    points, cells = points[used], number[cells]
    references = np.intersect1d(raw.deck.references(), np.flatnonzero(~used[same]))
    number = np.where(used, number, -1)
    number[same[references]] = len(points) + np.arange(len(references))
    node_of, groups = number[same], {name: np.setdiff1d(number[nodes], [-1]) for name, nodes in groups.items()}
    added = [(number[own], number[amid], weights) for own, amid, weights in added]
    _orient(points, cells, cell_type, raw.blocks)
    links = np.column_stack([np.repeat(cells[:, 0], cells.shape[1]), cells.ravel()])
    held = node_of[raw.deck.joints()]
    pieces = pieces_of(np.concatenate([links, held[(held >= 0).all(axis=1)]]), len(points) + len(references))
    if len(apart := np.flatnonzero(pieces[cells[:, 0]] != pieces[cells[0, 0]])):
        raise InputError(
            f"{_name(raw.blocks, apart[0])} is not joined to {_name(raw.blocks, 0)}; "
            "merge the pieces into one part that shares its nodes, or in a deck tie them"
        )
    simplices = [b for b, kind in zip(raw.blocks, kinds, strict=True) if kind.shape in _COLLAPSED]
    share = sum(len(block.cells) for block in simplices) / total
    return Body(points, cells, cell_type, groups, axes, share, np.zeros(dimension), scale, raw, node_of, added)


def _stack_wedges(raw: RawMesh) -> list[Block]:
    """The blocks, with wedges turned so that those in one stack collapse along the same line."""
    wedges = [block.cells for block in raw.blocks if CELL_TYPES[block.cell_type].shape == "prism"]
    if not wedges:
        return raw.blocks
    links = np.concatenate([np.column_stack([cells[:, :3].ravel(), cells[:, 3:6].ravel()]) for cells in wedges])
    line, blocks = pieces_of(links, len(raw.points)), []
    for block in raw.blocks:
        if CELL_TYPES[block.cell_type].shape == "prism":
            nodes = np.arange(block.cells.shape[1])
            order = nodes - nodes % 3 + (nodes + 1 + line[block.cells[:, :3]].argmin(axis=1)[:, None]) % 3
            block = Block(block.cell_type, np.take_along_axis(block.cells, order, axis=1), block.labels)
        blocks.append(block)
    return blocks


def _as_type(block: Block, cell_type: str) -> Indices:
    """The corners and edge nodes of the cells as another type, which repeats some of them."""
    own, other = CELL_TYPES[block.cell_type], CELL_TYPES[cell_type]
    corner = range(len(own.corners)) if own.shape == other.shape else _COLLAPSED[own.shape]
    place = {frozenset(parents): node for node, parents in enumerate(own.parents)}
    return block.cells[:, [place[frozenset(corner[c] for c in each)] for each in other.parents if len(each) <= 2]]


def _plane_of(points: Floats) -> Floats:
    """Two unit vectors, as columns, that span the plane of a 2D mesh."""
    extent = np.ptp(points, axis=0)
    if extent.min() <= 1e-9 * extent.max():
        return np.delete(np.eye(3), 2 - extent[::-1].argmin(), axis=1)
    _, spread, directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    if spread[2] > 1e-5 * spread[0]:
        raise InputError("its 2D cells do not lie in one plane; for a 3D model, mesh the volume and save that too")
    return directions[:2].T


def _coincident(points: Floats, cells: Indices, cell_type: str, merged: Indices) -> Indices:
    """One node for all those at the ends of an edge of no length, as round a focused crack tip, and for each pair."""
    edges = cells[:, CELL_TYPES[cell_type].edges].reshape(-1, 2)
    short = np.ones(len(edges), bool)
    for along in points.T:
        short &= np.abs(along[edges[:, 0]] - along[edges[:, 1]]) <= 1e-12 * np.ptp(along)
    cluster = pieces_of(np.concatenate([edges[short], merged]), len(points))
    return np.unique(cluster, return_index=True)[1][cluster]


def _complete(
    points: Floats, cells: Indices, cell_type: str, groups: dict[str, Indices]
) -> tuple[Floats, Indices, dict[str, Indices], Indices, list[tuple[Indices, Indices, Floats]]]:
    """Gives every edge, quadrilateral and hexahedron one node of its own, where the given nodes put it.

    Also returns the node that each given one has become, and `Body.added`.
    """
    moved, amid = np.arange(len(points)), []
    kind = CELL_TYPES[cell_type]
    columns, groups = [cells[:, : len(kind.corners)]], dict(groups)
    for size in sorted({len(each) for each in kind.amid}):
        entities = [each for each in kind.amid if len(each) == size]
        corners = cells[:, entities].reshape(-1, size)
        middles = cells[:, [[n for n in kind.nodes_of(each)[size:] if n < cells.shape[1]] for each in entities]]
        middles = middles.reshape(len(corners), -1)
        _, first, entity = np.unique(np.sort(corners, axis=1), axis=0, return_index=True, return_inverse=True)
        # The serendipity shape functions at the middle of an edge, a face and a cell.
        of_corner, of_middle = {2: (0, 1), 4: (-1 / 4, 1 / 2), 8: (-1 / 4, 1 / 4)}[size]
        added = of_corner * points[corners[first]].sum(axis=1) + of_middle * points[middles[first]].sum(axis=1)
        for name, nodes in groups.items():
            member = np.zeros(len(points), bool)
            member[nodes] = True
            groups[name] = np.append(nodes, len(points) + entity[member[middles].all(axis=1)])
        own, collapsed = len(points) + np.arange(len(first)), corners[:, 0] == corners[:, 1]
        if size == 2:
            moved[middles[:, 0]] = np.where(collapsed, corners[:, 0], own[entity])
            amid.append((own[collapsed[first]], corners[first][collapsed[first], :1], np.ones(1)))
        else:
            weights = np.repeat([of_corner, of_middle], [size, middles.shape[1]])
            amid.append((own, np.hstack([corners[first], moved[middles[first]]]), weights))
        columns.append(len(points) + entity.reshape(len(cells), -1))
        points = np.concatenate([points, added])
    return points, np.hstack(columns), groups, moved, amid


def _orient(points: Floats, cells: Indices, cell_type: str, blocks: list[Block]) -> None:
    """Renumbers, in place, a region that is merely mirrored. Refuses a cell that is inverted."""
    derivatives = element(cell_type).derivatives
    parts = np.array_split(cells, len(cells) // 20_000 + 1)
    volumes = np.concatenate(
        [np.linalg.det(np.einsum("cni,qnj->cqij", points[part], derivatives, optimize=True)) for part in parts]
    )
    mirrored = (volumes < 0).all(axis=1)
    turned = np.zeros(len(cells), bool)
    ends = np.cumsum([len(block.cells) for block in blocks])
    for own, out in zip(np.split(mirrored, ends[:-1]), np.split(turned, ends[:-1]), strict=True):
        out[:] = own if UNORDERED < own.mean() < 1 - UNORDERED else own.mean() > 0.5
    bad = np.flatnonzero((np.where(turned[:, None], -volumes, volumes) <= 0).any(axis=1))
    if len(bad):
        others = f", as are {len(bad) - 1:,} more" if len(bad) > 1 else ""
        raise InputError(
            f"{_name(blocks, bad[0])} is inverted or flat{others}; check the order and places of its nodes"
        )
    cells[turned] = mirrored_cells(cells[turned], cell_type)


def mirrored_cells(cells: Indices, cell_type: str) -> Indices:
    """The cells with their nodes in the opposite sense."""
    nodes = CELL_TYPES[cell_type].reference_nodes()
    return cells[:, np.linalg.norm(nodes[:, None] - nodes[:, [1, 0, 2][: nodes.shape[1]]], axis=-1).argmin(axis=1)]


def _name(blocks: list[Block], cell: int) -> str:
    for block in blocks:
        if cell < len(block.cells):
            break
        cell -= len(block.cells)
    return f"element {block.labels[cell]}{block.owner}"
