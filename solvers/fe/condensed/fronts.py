"""Elimination and back-substitution over the tree, only where they are needed."""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.condensed.blocks import (
    CLUMP_END,
    CLUMP_FIRST,
    INNER,
    JOINT,
    PIVOTS,
    SPAN,
    Blocks,
    child_of,
    front_of,
    plan_blocks,
)
from striation.solvers.fe.condensed.dense import (
    Front,
    back_substitute,
    back_substitute_together,
    factor_columns,
    fill,
    gather,
    in_panel,
    slot_of,
    update_rows,
)
from striation.solvers.fe.condensed.layout import SIDES, Layout
from striation.solvers.fe.condensed.team import ALONE, Seat, Team, finish, meet, next_stage, takes, wait_for
from striation.solvers.fe.condensed.tree import END, FIRST, LEFT, RIGHT
from striation.solvers.jit.atomic import count_up
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH, load, spread, store
from striation.solvers.jit.tiles import TILES

_LISTED, _FAILED, _LIST = range(3)  # in `Fronts.agenda`


class Fronts(NamedTuple):
    """The numbers of a layout. `springs`, `forces` and `unit_forces` are by unknown."""

    blocks: Blocks
    storage: Floats
    stale: Flags  # by part: it must be eliminated anew
    springs: Floats
    forces: Floats
    unit_forces: Floats
    solution: Floats
    agenda: Indices  # how many parts are to be eliminated, whether that failed, and then the parts
    ready: Indices  # by part: 0 while a thread has yet to do it
    seat: Seat  # this and the scratch are each thread's own
    gathered: Floats


def make_fronts(layout: Layout, spare_storage: Floats, team: Team | None = None) -> Fronts:
    """Empty fronts, all stale, for one thread alone. The spare storage is used again if it is large enough."""
    blocks, unknowns, team = plan_blocks(layout), len(layout.owner), team or Team(1)
    needed = blocks.kept + len(team.seats) * blocks.stack
    slots, pivots = WIDTH * blocks.table[:, SPAN], WIDTH * blocks.table[:, PIVOTS]
    scratch = max((slots + WIDTH * pivots).max(), slots[layout.tree[:, LEFT] < 0].max() ** 2)
    return Fronts(
        blocks=blocks,
        storage=spare_storage if len(spare_storage) >= needed else _aligned(int(1.1 * needed)),
        stale=np.ones(len(layout.tree), bool),
        springs=np.zeros(unknowns),
        forces=np.zeros(unknowns),
        unit_forces=np.zeros(unknowns),
        solution=np.zeros(unknowns + SIDES),
        agenda=np.zeros(_LIST + len(layout.tree), np.int64),
        ready=np.ones(len(layout.tree), np.int64),
        seat=team.alone,
        gathered=_aligned(int(scratch)),
    )


def seated(fronts: Fronts, team: Team) -> list[Fronts]:
    """The same fronts for each thread of the team that they were made for."""
    return [fronts._replace(seat=seat, gathered=_aligned(len(fronts.gathered))) for seat in team.seats]


def _aligned(count: int) -> Floats:
    """Empty floats, of which no WIDTH straddle two lines of the cache."""
    floats = np.empty(count + WIDTH)
    return floats[-floats.ctypes.data // floats.itemsize % WIDTH :][:count]


@hot
def mark_upwards(layout: Layout, flags: Flags, part: int) -> None:
    """Flags a part and every part that contains it."""
    while part >= 0 and not flags[part]:
        flags[part] = True
        part = layout.parent[part]


@hot
def refresh(layout: Layout, fronts: Fronts, cell_matrices: Floats) -> bool:
    """Eliminates the stale parts. False if the stiffness is not positive definite."""
    seat, agenda, table = fronts.seat, fronts.agenda, fronts.blocks.table
    stack = fronts.blocks.kept + max(seat.thread, 0) * fronts.blocks.stack
    next_stage(seat)
    if takes(seat):
        _list_stale(table, fronts.stale, agenda, fronts.ready, seat.thread != ALONE)
        finish(seat)
    meet(seat)
    for top in agenda[_LIST : _LIST + agenda[_LISTED]]:
        jointly = seat.thread != ALONE and table[top, JOINT] != 0
        if not (jointly or takes(seat)):
            continue
        if seat.thread != ALONE and not jointly and layout.tree[top, LEFT] >= 0:
            wait_for(fronts.ready, layout.tree[top, LEFT], 1)
            wait_for(fronts.ready, layout.tree[top, RIGHT], 1)
        for part in fronts.blocks.sequence[table[top, CLUMP_FIRST] : table[top, CLUMP_END]]:
            _eliminate(layout, fronts, cell_matrices, part, stack, seat if jointly else Seat(seat.board, ALONE))
        if seat.thread != ALONE and not jointly:
            count_up(fronts.ready, top)
            finish(seat)
    next_stage(seat)
    if takes(seat):
        for top in agenda[_LIST : _LIST + agenda[_LISTED] * (1 - agenda[_FAILED])]:
            for part in fronts.blocks.sequence[table[top, CLUMP_FIRST] : table[top, CLUMP_END]]:
                fronts.stale[part] = False
        finish(seat)
    meet(seat)
    return not agenda[_FAILED]


@hot
def substitute(layout: Layout, fronts: Fronts, load: float, wanted: Flags) -> None:
    """Solves for the unknowns of the wanted parts, from the root outwards."""
    seat, solution, known, shared = fronts.seat, fronts.solution, fronts.gathered, fronts.seat.thread != ALONE
    if takes(seat):
        solution[-2], solution[-1] = -1.0, -load
        for part in range(len(wanted) * shared):
            fronts.ready[part] = not wanted[part]
        finish(seat)
    next_stage(seat)
    for part in range(len(wanted) - 1, -1, -1):
        if not (wanted[part] and takes(seat)):
            continue
        if shared and layout.parent[part] >= 0:
            wait_for(fronts.ready, layout.parent[part], 1)
        front, first = front_of(fronts.blocks.table, part, 0), layout.front_start[part]
        if front.own:
            store(known, (front.tiles - 1) * WIDTH, spread(0.0))
            shift = slot_of(front, front.own) - front.own - first
            for place in range(first + front.own, layout.front_start[part + 1]):
                known[uint64(place + shift)] = solution[uint64(layout.front[uint64(place)])]
            back_substitute(fronts.storage, front, known)
            for row in range(front.own):
                solution[uint64(layout.front[uint64(first + row)])] = known[uint64(row)]
        if shared:
            count_up(fronts.ready, part)
            finish(seat)
    meet(seat)


@hot
def substitute_together(layout: Layout, fronts: Fronts, part: int, solutions: Floats, known: Floats) -> None:
    """Solves for one part's unknowns in WIDTH solutions, which lie side by side. `known` has WIDTH floats a slot."""
    front, first, zero = front_of(fronts.blocks.table, part, 0), layout.front_start[part], spread(0.0)
    if not front.own:
        return
    size = layout.front_start[part + 1] - first
    for place in range(front.own, size):
        store(known, slot_of(front, place) * WIDTH, load(solutions, layout.front[uint64(first + place)] * WIDTH, zero))
    for slot in range(slot_of(front, size), front.tiles * WIDTH):
        store(known, slot * WIDTH, zero)
    back_substitute_together(fronts.storage, front, known)
    for row in range(front.own):
        store(solutions, layout.front[uint64(first + row)] * WIDTH, load(known, row * WIDTH, zero))


@hot
def _list_stale(table: Indices, stale: Flags, agenda: Indices, ready: Indices, shared: bool) -> None:
    """Lists the stale clumps. A team takes first those that each need only one thread."""
    count = 0
    for joint in range(1 + shared):
        for part in range(len(stale)):
            if stale[part] and not table[part, INNER] and table[part, JOINT] * shared == joint:
                agenda[_LIST + count], ready[part] = part, joint or not shared
                count += 1
    agenda[_LISTED], agenda[_FAILED] = count, 0


@inlined
def _eliminate(layout: Layout, fronts: Fronts, cell_matrices: Floats, part: int, stack: int, seat: Seat) -> None:
    """Makes a part's Schur complement, and its panel unless that still stands."""
    values, spacings, table, tree = fronts.storage, fronts.blocks.spacings, fronts.blocks.table, layout.tree
    front, is_leaf = front_of(table, part, stack), tree[part, LEFT] < 0
    one, other = child_of(table, tree, part, LEFT, stack), child_of(table, tree, part, RIGHT, stack)
    if is_leaf:
        _add_cells(layout, fronts.gathered, front, cell_matrices, part)
        fill(values, front, fronts.gathered)
    if is_leaf or not table[part, INNER] or fronts.stale[part]:  # a thread that comes late may find none stale
        next_stage(seat)
        for first in range(0, front.pivots, TILES):
            if takes(seat):
                end = min(first + TILES, front.pivots)
                if not is_leaf:
                    gather(values, spacings, front, one, other, first, end)
                _add_supports(layout, fronts, front, part, first * WIDTH, min(end * WIDTH, front.own))
                finish(seat)
        next_stage(seat)
        for first in range(0, front.tiles, TILES):
            if takes(seat):
                if not factor_columns(values, front, first, seat):
                    fronts.agenda[_FAILED] = 1  # within the task, or other threads could go on without hearing of it
                finish(seat)
    next_stage(seat)
    for first in range(front.pivots, front.tiles, TILES):
        if takes(seat):
            end = min(first + TILES, front.tiles)
            if not is_leaf:
                gather(values, spacings, front, one, other, first, end)
            update_rows(values, front, first, end)
            finish(seat)


@inlined
def _add_supports(layout: Layout, fronts: Fronts, front: Front, part: int, first: int, end: int) -> None:
    """Adds the springs and forces of some of a part's own unknowns."""
    begin, values = layout.front_start[part], fronts.storage
    side = slot_of(front, layout.front_start[part + 1] - begin - SIDES)
    for row in range(first, end):
        unknown = uint64(layout.front[uint64(begin + row)])
        values[uint64(in_panel(front, row, row))] += fronts.springs[unknown]
        values[uint64(in_panel(front, row, side))] += fronts.forces[unknown]
        values[uint64(in_panel(front, row, side + 1))] += fronts.unit_forces[unknown]


@inlined
def _add_cells(layout: Layout, square: Floats, front: Front, cell_matrices: Floats, part: int) -> None:
    """Assembles a leaf as a square matrix, by slots. The last row of a cell's matrix holds its forces."""
    entries, size = layout.entries, front.tiles * WIDTH
    side = slot_of(front, layout.front_start[part + 1] - layout.front_start[part] - SIDES)
    for line in range(size * front.tiles):
        store(square, line * WIDTH, spread(0.0))
    for cell in layout.cell_order[layout.tree[part, FIRST] : layout.tree[part, END]]:
        first, end = entries.start[cell], entries.start[cell + 1]
        matrix, places = cell_matrices[cell], layout.cell_places[first:end]
        if entries.plain[cell]:
            for i in range(len(places)):
                row = slot_of(front, places[i]) * size
                for j in range(len(places)):
                    square[uint64(row + slot_of(front, places[j]))] += matrix[i, j]
                square[uint64(row + side)] += matrix[len(places), i]
            continue
        dofs, weights = entries.dofs[first:], entries.weights[first:]
        for i in range(len(places)):
            row = slot_of(front, places[i]) * size
            for j in range(len(places)):
                square[row + slot_of(front, places[j])] += weights[i] * weights[j] * matrix[dofs[i], dofs[j]]
            square[row + side] += weights[i] * matrix[-1, dofs[i]]
