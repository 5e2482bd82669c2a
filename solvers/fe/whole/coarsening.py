"""The lines and aggregates of multigrid, from the shape of the mesh alone, and so the same on any number of ranks.

The matrix is a poor guide on stretched cells: their entries along the long sides are as large as those across,
and cancel only in sums. So nodes are grouped by distance. Those that lie far closer one way than any other form a
line, which the smoother solves for at once. An aggregate is about as wide each way as three spacings across the lines.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from striation.meshes.mesh import Flags, Floats, Indices

# Each was chosen by the work of a solve on plates and corner cracks. None changes the answer.
IN_LINE = 0.7  # of the spacing across: nodes nearer than this are in one line
NEAR = 1.9  # of that spacing: the reach of an aggregate, which takes in the diagonal of a cube
LONGEST_LINE = 500  # nodes: more than the most layers, since a line that is cut smooths badly
COARSEST = 150  # nodes: few, since every rank solves for them all


@dataclass(frozen=True)
class Level:
    """The nodes of the mesh, or the aggregates of the level before."""

    points: Floats
    line: Indices  # of each node
    aggregate: Indices  # of each node: a node of the next level


def coarsen(points: Floats, cells: Indices) -> list[Level]:
    """Every level but the coarsest, from the mesh on."""
    members = _membership(cells.ravel(), np.repeat(np.arange(len(cells)), cells.shape[1]), len(points))
    graph = members @ members.T
    levels: list[Level] = []
    while not levels or len(points) > COARSEST:
        level = _level(points, graph)
        if levels and level.aggregate.max() + 1 > 0.8 * len(points):  # loose parts, which nothing joins
            break
        levels.append(level)
        points, graph = _merged(points, graph, level.aggregate)
    return levels


def centres(points: Floats, group: Indices) -> Floats:
    """The mean place of each group's points."""
    return np.column_stack([np.bincount(group, each) for each in points.T]) / np.bincount(group)[:, None]


def _level(points: Floats, graph: csr_array) -> Level:
    start, end, step, length = _edges(points, graph)
    across = _spacing_across(len(points), start, step, length)
    width = np.minimum(across[start], across[end])
    short = np.flatnonzero((start < end) & (length < IN_LINE * width))
    short = short[np.argsort(length[short] / width[short], kind="stable")]
    line = _joined(len(points), start[short], end[short], np.ones(len(short)), np.full(len(short), LONGEST_LINE))
    # Pieces of line as long as they are far apart make a mesh that is no longer thin.
    piece = _joined(len(points), start[short], end[short], length[short], width[short])
    across = centres(across[:, None], piece)[:, 0]
    start, end, _, length = _edges(*_merged(points, graph, piece))
    near = length < NEAR * np.sqrt(across[start] * across[end])
    return Level(points, line, _aggregates(len(across), start, end, length, near)[piece])


def _membership(rows: Indices, columns: Indices, count: int) -> csr_array:
    return csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(count, columns.max() + 1))


def _merged(points: Floats, graph: csr_array, group: Indices) -> tuple[Floats, csr_array]:
    members = _membership(group, np.arange(len(group)), int(group.max()) + 1)
    return centres(points, group), members @ graph @ members.T


def _edges(points: Floats, graph: csr_array) -> tuple[Indices, Indices, Floats, Floats]:
    """Their ends, steps and lengths, both ways round and in the order of their starts."""
    start, end = csr_array(graph).nonzero()
    start, end = start[start != end], end[start != end]
    step = points[end] - points[start]
    return start, end, step, np.sqrt(np.einsum("ij,ij->i", step, step))


def _least(count: int, start: Indices, values: Floats) -> Indices:
    """For each node, the edge from it with the least value, or -1."""
    least, edge = np.full(count, np.inf), np.full(count, -1)
    np.minimum.at(least, start, values)
    found = np.flatnonzero((values == least[start]) & (values < np.inf))
    edge[start[found]] = found
    return edge


def _spacing_across(count: int, start: Indices, step: Floats, length: Floats) -> Floats:
    """How far each node's neighbours lie off the line through its nearest one."""
    nearest = _least(count, start, np.where(length > 0, length, np.inf))[start]
    along = np.einsum("ij,ij->i", step, step[nearest]) / np.maximum(length[nearest], 1e-300)
    aside = _least(count, start, np.where(2 * along**2 < length**2, length, np.inf))
    farthest = np.zeros(count)
    np.maximum.at(farthest, start, length)
    return np.where(aside < 0, farthest, np.append(length, 0)[aside])


def _joined(count: int, start: Indices, end: Indices, cost: Floats, most: Floats) -> Indices:
    """Groups made by taking edges in turn, each unless the edges of its group would then cost `most`."""
    leader, spent = list(range(count)), [0.0] * count

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for first, second, price, limit in zip(start.tolist(), end.tolist(), cost.tolist(), most.tolist(), strict=True):
        first, second = find(first), find(second)
        if first != second and (total := spent[first] + spent[second] + price) < limit:
            leader[second], spent[first] = first, total
    return np.unique([find(node) for node in range(count)], return_inverse=True)[1]


def _aggregates(count: int, start: Indices, end: Indices, length: Floats, near: Flags) -> Indices:
    """Each node whose near ones are all free takes them. The rest join the nearest that is taken (Vaněk's way)."""
    firsts, others = np.searchsorted(start[near], np.arange(count + 1)).tolist(), end[near]
    group = np.full(count, -1)
    for node in range(count):
        if group[node] < 0 and len(round_it := others[firsts[node] : firsts[node + 1]]) and group[round_it].max() < 0:
            group[round_it] = group[node] = node
    edge = _least(count, start, np.where((group[start] < 0) & (group[end] >= 0), length, np.inf))
    group[edge >= 0] = group[end[edge[edge >= 0]]]
    return np.unique(np.where(group < 0, np.arange(count), group), return_inverse=True)[1]
