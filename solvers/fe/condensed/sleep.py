"""Leaves watched cells and nodes out of the solves until they are needed, and checks them afterwards.

While a part sleeps its factors stand, so its motion follows from that of the parts round it. Theirs is kept for each
step, a step to a lane, and one substitution then gives WIDTH steps for little more than the cost of one.
Every watched cell and node is so checked at every step; if one of them should have woken, the half cycle is redone.
"""

import math
import weakref
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.condensed.fronts import Fronts, mark_upwards, substitute_together
from striation.solvers.fe.condensed.layout import SIDES, Entries, Layout
from striation.solvers.fe.condensed.operators import Operators, unpack
from striation.solvers.fe.condensed.timetable import Needs
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.model import RIGID
from striation.solvers.fe.newton import GAP_TOLERANCE
from striation.solvers.fe.points import Points
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH, largest, load, load_first, spread, store
from striation.solvers.materials.constants import YIELD_STRESS, Constants
from striation.solvers.materials.plasticity import ELASTIC_LIMIT, resting_stress

# The columns of a part's times: it is awake from the first on, and between the other two.
_CELLS_FROM, _NODES_FROM, _NODES_UNTIL = range(3)


class Backlog(NamedTuple):
    """The steps that sleeping parts have yet to follow."""

    solutions: Floats  # by unknown and lane
    parts: Indices  # those that hold anything watched, from the root outwards
    times: Floats  # by part
    done: Indices  # by part: the lanes in which its unknowns are known
    plane: Indices  # the unknown of each node of the crack's plane
    nodes: Indices  # the watched ones
    gap_tolerance: float
    ones: Floats
    scratch: Floats  # two rows


class Sleep:
    """The sleepers of one layout. A ramp `is_sound` until one of them is found to have yielded or touched."""

    def __init__(
        self, equations: Equations, layout: Layout, fronts: Fronts, operator: Operators, plane: Indices
    ) -> None:
        self._equations = weakref.proxy(equations)  # a cycle would keep their memory until the next full collection
        self._layout, self._fronts, self._operator = layout, fronts, operator
        self._dofs, parts = tuple(range(operator.stored.shape[-1])), len(layout.tree)
        self.awake, self.is_sound = np.zeros(parts, bool), True
        self._backlog = Backlog(
            solutions=np.zeros((len(fronts.solution), WIDTH)),
            parts=plane[:0],
            times=np.empty((parts, 3)),
            done=np.zeros(parts, np.int64),
            plane=plane,
            nodes=plane[:0],
            gap_tolerance=GAP_TOLERANCE * equations.model.mesh.tip_size,
            ones=np.ones(WIDTH),
            scratch=np.empty((2, WIDTH * len(fronts.gathered))),
        )

    def begin(self, needs: Needs, followed: Flags) -> None:
        """Starts a ramp with everything asleep. `followed` marks the parts that hold the cells and nodes of `needs`."""
        self._followed, self._cells, self._cells_from = followed, needs.cells, needs.cells_from.tolist()
        self._backlog = self._backlog._replace(parts=np.flatnonzero(followed)[::-1].copy(), nodes=needs.nodes)
        self._backlog.done[:] = self._woken = self._steps = self._lanes = 0
        self.is_sound = True
        _set_times(self._layout, self._backlog, needs)

    @property
    def sleepers(self) -> Indices:
        """The cells that have not woken."""
        return self._cells[self._woken :]

    def wake(self, start: float, end: float, held: Flags) -> Indices:
        """Wakes what a step may need, with loads counted as in the timetable. Returns the cells that are awake."""
        self.is_sound &= _wake(self._layout, self._fronts, self._backlog, self._lanes, self.awake, start, end, held)
        woken = bisect_left(self._cells_from, end)
        if woken > self._woken:
            if self._steps:
                self._check(self._cells[self._woken : woken], self._steps)
            self._woken = woken
        return self._cells[: self._woken]

    def note(self) -> None:
        """Keeps the last solution as a step."""
        _keep(self._layout, self._fronts.solution, self._backlog, self._lanes, self.awake)
        self._steps, self._lanes = self._steps + 1, self._lanes + 1
        if self._lanes == WIDTH:
            self.catch_up()

    def catch_up(self) -> None:
        """Checks every sleeper in the steps that are kept, and frees their lanes."""
        if self._lanes:
            self.is_sound &= _catch_up(self._layout, self._fronts, self._backlog, self._lanes, self._followed)
            self._check(self.sleepers, 0)
            self._backlog.done[:] = self._lanes = 0

    def _check(self, cells: Indices, waking_after: int) -> None:
        where = self._dofs, self._operator, self._layout.entries, self._backlog
        self.is_sound &= all(self._equations.on_cells(cells, _stayed_elastic, *where, self._lanes, waking_after))


@hot
def _set_times(layout: Layout, backlog: Backlog, needs: Needs) -> None:
    """A part is needed whenever anything within it is."""
    times = backlog.times
    for part in backlog.parts:
        times[part, _CELLS_FROM], times[part, _NODES_FROM], times[part, _NODES_UNTIL] = math.inf, math.inf, -math.inf
    for place, cell in enumerate(needs.cells):
        _widen(times, layout.leaf_of_cell[cell], needs.cells_from[place], math.inf, -math.inf)
    for place, node in enumerate(needs.nodes):
        _widen(times, layout.owner[backlog.plane[node]], math.inf, needs.nodes_from[place], needs.nodes_until[place])
    for place in range(len(backlog.parts) - 1, 0, -1):
        part = backlog.parts[place]
        _widen(
            times, layout.parent[part], times[part, _CELLS_FROM], times[part, _NODES_FROM], times[part, _NODES_UNTIL]
        )


@hot
def _widen(times: Floats, part: int, cells_from: float, nodes_from: float, nodes_until: float) -> None:
    times[part, _CELLS_FROM] = min(times[part, _CELLS_FROM], cells_from)
    times[part, _NODES_FROM] = min(times[part, _NODES_FROM], nodes_from)
    times[part, _NODES_UNTIL] = max(times[part, _NODES_UNTIL], nodes_until)


@hot
def _wake(
    layout: Layout, fronts: Fronts, backlog: Backlog, lanes: int, awake: Flags, start: float, end: float, held: Flags
) -> bool:
    times = backlog.times
    for part in range(len(awake)):
        awake[part] = False
    for part in backlog.parts:
        if times[part, _CELLS_FROM] < end:
            times[part, _CELLS_FROM] = -math.inf  # a cell stays awake even if this step is taken back
        touches = times[part, _NODES_FROM] < end and times[part, _NODES_UNTIL] > start
        awake[part] = touches or times[part, _CELLS_FROM] < end
    for node, unknown in enumerate(backlog.plane):
        if unknown >= 0 and held[node] != (fronts.springs[unknown] > 0):
            mark_upwards(layout, awake, layout.owner[unknown])
    return _catch_up(layout, fronts, backlog, lanes, awake)


@hot
def _keep(layout: Layout, solution: Floats, backlog: Backlog, free_lane: int, awake: Flags) -> None:
    for part in backlog.parts:
        if awake[part]:
            for unknown in layout.front[layout.front_start[part] : layout.front_start[part] + layout.own[part]]:
                backlog.solutions[unknown, free_lane] = solution[unknown]
            backlog.done[part] = free_lane + 1
    for side in range(len(solution) - SIDES, len(solution)):
        backlog.solutions[side, free_lane] = solution[side]


@hot
def _catch_up(layout: Layout, fronts: Fronts, backlog: Backlog, lanes: int, chosen: Flags) -> bool:
    """Solves the chosen parts in the lanes that they slept through. False if a node of theirs should have switched."""
    done, sound = backlog.done, True
    for part in backlog.parts:
        if chosen[part] and done[part] < lanes and layout.own[part]:
            _fill_lanes(layout, fronts, backlog, part, lanes)
    for node in backlog.nodes:
        unknown = backlog.plane[node]
        if chosen[layout.owner[unknown]]:
            per_motion = RIGID if fronts.springs[unknown] else -1.0  # a pull on a held node, or a free one's overlap
            for step in range(done[layout.owner[unknown]], lanes):
                sound &= per_motion * backlog.solutions[unknown, step] <= backlog.gap_tolerance
    for part in backlog.parts:
        if chosen[part]:
            done[part] = lanes
    return sound


@hot
def _fill_lanes(layout: Layout, fronts: Fronts, backlog: Backlog, part: int, lanes: int) -> None:
    """The other lanes are put back, since the part may have had other factors in them."""
    solutions, others = backlog.solutions, backlog.scratch[1]
    first = layout.front[layout.front_start[part]] * WIDTH
    missing = load_first(backlog.ones, 0, lanes) - load_first(backlog.ones, 0, backlog.done[part])
    for at in range(0, layout.own[part] * WIDTH, WIDTH):
        store(others, at, (1.0 - missing) * load(solutions, first + at, missing))
    substitute_together(layout, fronts, part, solutions, backlog.scratch[0])
    for at in range(0, layout.own[part] * WIDTH, WIDTH):
        store(solutions, first + at, load(others, at, missing) + missing * load(solutions, first + at, missing))


@hot
def _stayed_elastic(
    points: Points, constants: Constants, cells: Indices, dofs: tuple[int, ...], operators: Operators, entries: Entries,
    backlog: Backlog, lanes: int, waking_after: int,
) -> bool:  # fmt: skip
    """Whether the cells were elastic in every lane. Cells that wake after some steps are settled where those led."""
    motion, strains, kept, sound = backlog.scratch[0], backlog.scratch[1], load_first(backlog.ones, 0, lanes), True
    for cell in cells:
        _gather(dofs, entries, backlog.solutions, cell, motion)
        operator = operators.unpacked[0] if unpack(operators, cell, 0) else operators.stored[cell]
        for point in range(len(operator)):
            state, squared = points.state[cell, point], spread(0.0)
            for mode in range(len(constants.moduli)):
                strain = spread(0.0)
                for dof in range(len(dofs)):
                    strain = strain + operator[point, mode, dof] * load(motion, dof * WIDTH, strain)
                stress = resting_stress(constants, state, mode) + constants.moduli[mode] * strain
                squared = squared + constants.weights[mode] * stress * stress
                store(strains, mode * WIDTH, strain)
            sound &= largest(kept * squared) <= ELASTIC_LIMIT * state[YIELD_STRESS] ** 2
            if waking_after:
                _settle(points.settled[cell, point], points.last_step[cell, point], strains, waking_after)
    return sound


@inlined
def _gather(dofs: tuple[int, ...], entries: Entries, solutions: Floats, cell: int, motion: Floats) -> None:
    first, zero = entries.start[cell], spread(0.0)
    if entries.plain[cell]:
        for dof in range(len(dofs)):
            store(motion, dof * WIDTH, load(solutions, entries.equations[first + dof] * WIDTH, zero))
        return
    for dof in range(len(dofs)):
        store(motion, dof * WIDTH, zero)
    for entry in range(first, entries.start[cell + 1]):
        at, share = entries.dofs[entry] * WIDTH, load(solutions, entries.equations[entry] * WIDTH, zero)
        store(motion, at, load(motion, at, zero) + entries.weights[entry] * share)


@inlined
def _settle(settled: Floats, last_step: Floats, strains: Floats, steps: int) -> None:
    for mode in range(len(settled)):
        before = strains[mode * WIDTH + (steps - 2) % WIDTH] if steps > 1 else settled[mode]
        settled[mode] = strains[mode * WIDTH + (steps - 1) % WIDTH]
        last_step[mode] = settled[mode] - before
