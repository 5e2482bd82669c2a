"""Cuts a mesh into a binary tree of substructures."""

import math
from typing import Any

import numpy as np

from striation.meshes.front import front_frame
from striation.meshes.mesh import OPENING_AXIS, Flags, Floats, Indices, Mesh
from striation.solvers.jit.compiled import hot

LEAF_CELLS = {2: 16, 3: 8}  # by dimension
CORE_CELLS = 24
CORE_CELLS_PER_LAYER = 60  # with several layers, where thin shells cost more than they save
SHELL_GROWTH = 4

# The columns of a tree: a substructure's range in the order of cells, and its parts (−1 in a leaf).
FIRST, END, LEFT, RIGHT = range(4)


def from_front(mesh: Mesh, cell_nodes: Indices, station: int) -> Floats:
    """For each cell, how far it is ahead of the front and above it; in 3D, also its place along it."""
    frame = front_frame(mesh, station)
    by_node = np.column_stack([frame.ahead, mesh.points[:, OPENING_AXIS] - mesh.tip[OPENING_AXIS], frame.column])
    corners = np.take(by_node[:, : mesh.dimension], cell_nodes.T, axis=0)
    return corners.mean(axis=0)


def cut_mesh(cell_nodes: Indices, relative: Floats, front_nodes: int) -> tuple[Indices, Indices]:
    """The order of the cells, and the tree with parts before their wholes.

    The root joins the cells at the crack front to all the rest; the rest is a shell round them
    joined to what lies beyond, and so on outwards. Each shell is halved along its shortest cuts.
    """
    ahead, above = relative.T[:2]
    sweeps = np.argsort(np.vstack([np.hypot(ahead, above), np.arctan2(above, ahead), relative.T]))
    core = CORE_CELLS if front_nodes <= 2 else CORE_CELLS_PER_LAYER * (front_nodes - 1)
    count = len(cell_nodes)
    tree, by_node = np.full((2 * count, 4), -1), np.zeros((2, cell_nodes.max() + 1), np.int64)
    work = np.zeros(2 * count, np.bool_), by_node[0], by_node[1], np.zeros(count, np.bool_), np.zeros(count, np.int64)
    made = _cut(cell_nodes, sweeps, core, LEAF_CELLS[relative.shape[1]], tree, work)
    tree = tree[:made][::-1].copy()
    tree[:, LEFT:] = np.where(tree[:, LEFT:] >= 0, made - 1 - tree[:, LEFT:], -1)
    return sweeps[0], tree


@hot
def _cut(cell_nodes: Indices, sweeps: Indices, core: int, leaf: int, tree: Indices, work: tuple[Any, ...]) -> int:
    """Fills `tree` from the root, and returns the count of its parts.

    Each row of `sweeps` lists the cells along one direction, and is kept so within every part.
    """
    is_outside, uses, seen, goes_left, spare = work
    tree[0, FIRST], tree[0, END], is_outside[0] = 0, len(cell_nodes), True
    made, part = 1, 0
    while part < made:
        first, end = tree[part, FIRST], tree[part, END]
        size = end - first
        if size > leaf:
            shell = max(core, (SHELL_GROWTH - 1) * first)
            peels = is_outside[part] and size > 2 * shell
            wanted, directions = (shell, 1) if peels else (size // 2, len(sweeps))
            direction, taken = _best_cut(cell_nodes, sweeps, directions, first, end, wanted, uses, seen)
            _separate(sweeps, direction, first, first + taken, end, goes_left, spare)
            tree[part, LEFT], tree[part, RIGHT] = made, made + 1
            tree[made, FIRST], tree[made, END] = first, first + taken
            tree[made + 1, FIRST], tree[made + 1, END] = first + taken, end
            is_outside[made + 1] = peels
            made += 2
        part += 1
    return made


@hot
def _best_cut(
    cell_nodes: Indices,
    sweeps: Indices,
    directions: int,
    first: int,
    end: int,
    wanted: int,
    uses: Indices,
    seen: Indices,
) -> tuple[int, int]:
    """The direction and count, near the wanted count, that share the fewest nodes with the rest."""
    corners = cell_nodes.shape[1]
    for place in range(first, end):
        for corner in range(corners):
            uses[cell_nodes[sweeps[0, place], corner]] += 1
    best, best_direction, best_count = math.inf, 0, wanted
    most = wanted + wanted // 3
    for direction in range(directions):
        shared = 0
        for count in range(1, most + 1):
            for corner in range(corners):
                node = cell_nodes[sweeps[direction, first + count - 1], corner]
                seen[node] += 1
                shared += int(seen[node] == 1) - int(seen[node] == uses[node])
            cost = (shared + 1) * (1 + 2 * (count / wanted - 1) ** 2)
            if count >= wanted - wanted // 3 and cost < best:
                best, best_direction, best_count = cost, direction, count
        for place in range(first, first + most):
            for corner in range(corners):
                seen[cell_nodes[sweeps[direction, place], corner]] = 0
    for place in range(first, end):
        for corner in range(corners):
            uses[cell_nodes[sweeps[0, place], corner]] = 0
    return best_direction, best_count


@hot
def _separate(
    sweeps: Indices, direction: int, first: int, middle: int, end: int, goes_left: Flags, spare: Indices
) -> None:
    for place in range(first, end):
        goes_left[sweeps[direction, place]] = place < middle
    for sweep in sweeps:
        left, right = first, middle
        for place in range(first, end):
            if goes_left[sweep[place]]:
                spare[left] = sweep[place]
                left += 1
            else:
                spare[right] = sweep[place]
                right += 1
        for place in range(first, end):
            sweep[place] = spare[place]
