"""At which loads each place flowed or touched in the last half cycles: a guess at when the next will need it.

Loads are counted in the direction of their ramp, so that they always rise.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.model import Model
from striation.solvers.jit.compiled import hot

RINGS = 2  # of cells round a place that are needed when it is; one of them allows for a release
LEAD = 0.02  # of the ramp, by which they are needed sooner and for longer
INSET = 0.1  # of a step, so that a long one does not claim its neighbours
# The rows of a timetable, which is by node. The last is negated, so that in each the least value is the safest.
FLOWS_FROM, TOUCHES_FROM, TOUCHES_UNTIL = range(3)


class Needs(NamedTuple):
    """When some cells, and some nodes of the crack's plane, must be solved for."""

    cells: Indices  # in the order in which they are needed
    cells_from: Floats
    nodes: Indices
    nodes_from: Floats
    nodes_until: Floats


class Timetable:
    """Remembers the ramps at this crack length and the one before."""

    def __init__(self, model: Model) -> None:
        self._cell_nodes, self._plane_nodes = np.ascontiguousarray(model.cell_nodes), model.plane_nodes
        self._on_plane = np.flatnonzero((model.place_on_plane[model.cell_nodes] >= 0).any(axis=1))
        self._now, self._before = np.full((2, 2, 3, len(model.mesh.points)), math.inf)

    def note(self, start: float, end: float, cells: Indices, yielding: Flags, was_held: Flags, held: Flags) -> None:
        """Hears of a converged step between two loads."""
        sign, inset = math.copysign(1, end - start), INSET * abs(end - start)
        times = self._now[int(end > start)]
        if len(cells):
            _note_flow(times, sign * start + inset, self._cell_nodes, cells, yielding)
        if was_held.tobytes() != held.tobytes():
            _note_contact(times, sign * start + inset, sign * end - inset, self._plane_nodes, was_held, held)

    def move_on(self) -> None:
        """Hears that the crack has grown."""
        self._now, self._before = self._before, self._now
        self._now[:] = math.inf

    def needs(self, start: float, end: float, cells: Indices, nodes: Indices, read: Indices) -> Needs:
        """When a ramp will need each of these cells and nodes of the plane. Those that are `read` it always needs."""
        times = np.minimum(self._now[int(end > start)], self._before[int(end > start)])
        lead = LEAD * abs(end - start)
        cells_from = self._spread(times[FLOWS_FROM], cells) - lead
        for row in (TOUCHES_FROM, TOUCHES_UNTIL):
            self._spread(times[row], self._on_plane)
            times[row, self._plane_nodes[read]] = -math.inf
        order, nodes = np.argsort(cells_from, kind="stable"), np.concatenate([nodes, read])
        touches = times[:, self._plane_nodes[nodes]] - lead
        return Needs(cells[order], cells_from[order], nodes, touches[TOUCHES_FROM].copy(), -touches[TOUCHES_UNTIL])

    def _spread(self, by_node: Floats, cells: Indices) -> Floats:
        by_cell = np.empty(len(cells))
        _spread_least(by_node, self._cell_nodes, cells, by_cell, RINGS)
        return by_cell


@hot
def _note_flow(times: Floats, load: float, cell_nodes: Indices, cells: Indices, yielding: Flags) -> None:
    for cell in cells:
        for point in range(yielding.shape[1]):
            if yielding[cell, point]:
                for node in cell_nodes[cell]:
                    times[FLOWS_FROM, node] = min(times[FLOWS_FROM, node], load)
                break


@hot
def _note_contact(times: Floats, start: float, end: float, nodes: Indices, was_held: Flags, held: Flags) -> None:
    for place, node in enumerate(nodes):
        if held[place] != was_held[place]:
            times[TOUCHES_FROM, node] = min(times[TOUCHES_FROM, node], start)
            times[TOUCHES_UNTIL, node] = min(times[TOUCHES_UNTIL, node], -end)


@hot
def _spread_least(by_node: Floats, cell_nodes: Indices, cells: Indices, by_cell: Floats, rings: int) -> None:
    """Gives each cell the least value of its nodes, and each node that of its cells, once for each ring."""
    for _ in range(rings):
        for place, cell in enumerate(cells):
            least = math.inf
            for node in cell_nodes[cell]:
                least = min(least, by_node[node])
            by_cell[place] = least
        for place, cell in enumerate(cells):
            for node in cell_nodes[cell]:
                by_node[node] = min(by_node[node], by_cell[place])
