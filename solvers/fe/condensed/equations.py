"""The condensed equations, as the load stepping sees them."""

from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.condensed.blocks import useful_threads
from striation.solvers.fe.condensed.cells import cell_matrix, cell_strains
from striation.solvers.fe.condensed.fronts import Fronts, make_fronts, mark_upwards, refresh, seated, substitute
from striation.solvers.fe.condensed.layout import Entries, Layout, lay_out
from striation.solvers.fe.condensed.operators import Operators, make_operators, unpack
from striation.solvers.fe.condensed.sleep import Sleep
from striation.solvers.fe.condensed.team import Team, finish, meet, takes
from striation.solvers.fe.condensed.timetable import Timetable
from striation.solvers.fe.condensed.tree import cut_mesh, from_front
from striation.solvers.fe.condensed.watch import Watch, any_yields
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.model import Model
from striation.solvers.fe.reduction import LOAD, Reduction
from striation.solvers.jit.compiled import hot, inlined

CELLS_PER_STATION = 1000  # a larger mesh costs more to cut, so its tree follows the tip less often
CELLS_PER_TASK = 64  # of a thread
FEWEST_STATIONS = {2: 6, 3: 3}  # by dimension


class _Cells(NamedTuple):
    """What the cells' matrices and strains are made from, and where they go."""

    operator: Operators
    matrices: Floats
    volume: Floats
    tangent: Floats
    offset: Floats
    changed: Flags
    watched: Indices
    strains: Floats
    scratch: Floats  # by thread


class _CrackPlane(NamedTuple):
    """The nodes of the crack's plane: which a spring holds, the forces on them, and where their motion goes."""

    unknowns: Indices
    spring: float
    held: Flags
    forces: Floats
    displacement: Floats


class Condensed(Equations):
    """Solves on one rank, at a cost that follows the plastic zone."""

    def __init__(self, model: Model, threads: int = 1) -> None:
        super().__init__(model)
        self.threads, self._team = threads, Team(1)
        mesh = model.mesh
        dofs = (model.cell_nodes[:, :, None] * mesh.dimension + np.arange(mesh.dimension)).reshape(len(model.cells), -1)
        self._entries, self._equation_of = _number_equations(dofs, model.reduction, _at_rest(model))
        self._sizes = (model.constants.moduli, tuple(range(dofs.shape[1])))
        self._operator = make_operators(model, threads)
        self._scratch = np.zeros((threads, self.points.strain[0].size * (dofs.shape[1] + 1)))
        self._cell_matrices = np.zeros((len(dofs), dofs.shape[1] + 1, dofs.shape[1]))
        self._all_cells = self.watched
        self._watch = Watch(self.points, len(model.plane_nodes))
        self._plane = np.zeros(len(model.plane_nodes))
        self._stride = max(FEWEST_STATIONS[mesh.dimension], len(dofs) // CELLS_PER_STATION)
        self._storage = np.empty(0)
        self._timetable = Timetable(model)
        self._stretch, self._station = -1, mesh.tip_station
        self.follow_tip(mesh.tip_station)

    def solve(self, load: float, held: Flags, forces: Floats) -> Floats | None:
        points, self._load = self.points, load
        cells = _Cells(
            self._operator, self._cell_matrices, points.volume, points.tangent, points.offset, points.changed,
            self.watched, points.solved, self._scratch,
        )  # fmt: skip
        plane = _CrackPlane(self._plane_unknowns, self.model.spring, held, forces, self._plane)
        if self.threads > 1 and self._team.helps:
            calls = [(*self._sizes, self._layout, own, self._wanted, cells, plane, load) for own in self._seated]
            solved = self._team.run(_solve, calls)
        else:
            solved = _solve(*self._sizes, self._layout, self._fronts, self._wanted, cells, plane, load)
        return self._plane if solved else None

    def unknowns(self) -> Floats:
        return self._values_of(self._unknown_of_dof[:LOAD])

    def follow_tip(self, station: int) -> None:
        mesh, reduction = self.model.mesh, self.model.reduction
        if station != self._station:
            self._station = station
            self._timetable.move_on()
        stretch = (station - mesh.tip_station) // self._stride
        if stretch == self._stretch:
            return
        self._stretch = stretch
        ahead = 0 if stretch == 0 else stretch * self._stride + self._stride // 2
        free = self.model.place_on_plane[mesh.path[: station + self._stride]].ravel()
        contact = self._equation_of[reduction.plane[free[self._watch.near_contact[free]]]]
        relative = from_front(mesh, self.model.cell_nodes, min(mesh.tip_station + ahead, len(mesh.path) - 1))
        self._distance, self._ahead = np.linalg.norm(relative[:, :2], axis=1), relative[:, 0] > 0
        order, tree = cut_mesh(self.model.cell_nodes, relative, mesh.path.shape[1])
        self._layout, unknown_of = lay_out(self._entries, contact, order, tree)
        self._unknown_of_dof = np.where(self._equation_of < 0, -1, unknown_of[self._equation_of])
        self._plane_unknowns = np.where(reduction.plane < 0, -1, self._unknown_of_dof[reduction.plane])
        if self.threads > 1 and (threads := min(self.threads, useful_threads(self._layout))) != len(self._team.seats):
            self._team = Team(threads)
        self._fronts = make_fronts(self._layout, self._storage, self._team)
        self._storage, self._seated = self._fronts.storage, seated(self._fronts, self._team)
        self._fronts.springs[self._unknown_of_dof[mesh.fixed]] = self.model.spring
        np.add.at(self._fronts.unit_forces, self._unknown_of_dof[:LOAD], reduction.forces)
        if (load := self._unknown_of_dof[LOAD]) >= 0:
            self._fronts.springs[load] = self._fronts.unit_forces[load] = self.model.spring
        if mesh.moved is not None:
            self._fronts.unit_forces[self._unknown_of_dof[mesh.fixed]] += self.model.spring * mesh.moved
        self._sleep = Sleep(self, self._layout, self._fronts, self._operator, self._plane_unknowns)
        self.watch_all()

    def narrow(self, start: float, end: float, bonded: Flags, read: Indices, again: bool) -> Indices | None:
        if not self._watch.covers(end) or (again and self._sleep.is_sound):
            return None
        near, layout = self._watch.cells(self._distance, self._ahead, self.model.mesh.tip_size), self._layout
        cells, self._unwatched = np.flatnonzero(near), np.flatnonzero(~near)
        read = read[self._plane_unknowns[read] >= 0]
        nodes = np.flatnonzero(self._watch.near_contact & ~bonded & (self._plane_unknowns >= 0))
        self.watched, self._wanted = cells, np.zeros(len(layout.tree), bool)
        owners = layout.owner[self._plane_unknowns[np.concatenate([nodes, read])]]
        _mark_all(layout, self._wanted, np.concatenate([layout.leaf_of_cell[cells], owners]))
        self._sleeping = not again
        if self._sleeping:
            self._sleep.begin(self._timetable.needs(start, end, cells, nodes, read), self._wanted)
        return cells

    def expect(self, start: float, end: float, held: Flags) -> None:
        if self._sleeping:
            sign = 1 if end > start else -1
            self.watched, self._wanted = self._sleep.wake(sign * start, sign * end, held), self._sleep.awake

    def note_step(self, start: float, end: float, was_held: Flags, held: Flags) -> None:
        if start != end:
            self._timetable.note(start, end, self.watched, self.points.yielding, was_held, held)
        if self._sleeping:
            self._sleep.note()

    def forget(self) -> None:
        self._watch.forget()

    def survey(self, load: float, remember: bool) -> Floats | None:
        unsolved = self._unwatched
        if self._sleeping:
            self._sleep.catch_up()
            if not self._sleep.is_sound:
                return None
            unsolved = np.concatenate([unsolved, self._sleep.sleepers])
        if len(unsolved) or not self._wanted.all():
            layout, fronts, solved = self._layout, self._fronts, self.points.solved
            substitute(layout, fronts, load, ~self._wanted)
            operator, solution = self._operator, fronts.solution
            cell_strains(*self._sizes, operator, layout.entries, solution, unsolved, solved, fronts.gathered, 0)
            if any(self.on_cells(unsolved, any_yields)):
                return None
        self._plane[:] = self._values_of(self._plane_unknowns)
        if remember:
            self._watch.remember(load, self.points, self.model.laws, self._plane)
        return self._plane

    def watch_all(self) -> None:
        self.watched, self._unwatched = self._all_cells, self._all_cells[:0]
        self._wanted, self._sleeping = np.ones(len(self._layout.tree), bool), False

    def _values_of(self, unknowns: Indices) -> Floats:
        return np.where(unknowns < 0, 0.0, self._fronts.solution[unknowns])


def _at_rest(model: Model) -> Indices:
    """The supported unknowns that never move, and whose reactions nothing reads."""
    mesh, reduction = model.mesh, model.reduction
    moving = mesh.fixed[:0] if mesh.moved is None else mesh.fixed[mesh.moved != 0]
    return np.setdiff1d(mesh.fixed, np.concatenate([moving, reduction.plane, reduction.tied, reduction.followers]))


def _number_equations(dofs: Indices, reduction: Reduction, at_rest: Indices) -> tuple[Entries, Indices]:
    """The cells' entries, and the equation of each unknown, or −1. The load is one more, held at its value."""
    count = len(reduction.forces)
    merged = np.arange(count + 1)
    merged[reduction.tied] = reduction.tied[:1]
    merged[at_rest] = at_rest[:1]  # one spring holds them all; in a single layer they are a sixth of the unknowns
    lengths = np.bincount(reduction.followers, minlength=count)[dofs]
    plain, unknowns = ~lengths.any(axis=1), dofs.ravel()
    start = np.concatenate([[0], np.cumsum(np.maximum(lengths, 1).sum(axis=1))])
    within, weights = np.empty(0, np.int64), np.empty(0)
    if not plain.all():
        place = np.repeat(np.arange(dofs.size), np.maximum(lengths, 1).ravel())
        unknowns, within, weights = unknowns[place], place % dofs.shape[1], np.ones(len(place))
        led = np.flatnonzero(lengths.ravel()[place])
        entry = np.searchsorted(reduction.followers, unknowns[led]) + led - np.searchsorted(place, place[led])
        unknowns[led], weights[led] = reduction.leaders[entry], reduction.weights[entry]
    used = np.bincount(merged[unknowns], minlength=count + 1) > 0
    equation_of = np.where(used, np.cumsum(used) - 1, -1)[merged]
    return Entries(start, equation_of[unknowns], plain, within, weights), equation_of


@hot
def _mark_all(layout: Layout, flags: Flags, parts: Indices) -> None:
    for part in parts:
        mark_upwards(layout, flags, part)


@inlined
def _any_between(flags: Flags, first: int, end: int) -> bool:
    """Without a branch, so that many flags are read at once."""
    found = np.uint8(0)
    for place in range(first, end):
        found = np.uint8(found | flags[np.uint64(place)])
    return bool(found)


@hot
def _solve(
    moduli: tuple[float, ...], dofs: tuple[int, ...], layout: Layout, fronts: Fronts, wanted: Flags,
    cells: _Cells, crack_plane: _CrackPlane, load: float,
) -> bool:  # fmt: skip
    operator, cell_matrices, volume, tangent, offset, changed, watched, solved, scratch = cells
    plane_unknowns, spring, held, forces, plane = crack_plane
    seat, thread = fronts.seat, max(fronts.seat.thread, 0)
    for first in range(0, len(changed), CELLS_PER_TASK):
        if not takes(seat):
            continue
        end = min(first + CELLS_PER_TASK, len(changed))
        for cell in range(first, end if _any_between(changed, first, end) else first):
            if changed[cell]:
                matrix, own = cell_matrices[cell], scratch[thread]
                strains = operator.unpacked[thread] if unpack(operator, cell, thread) else operator.stored[cell]
                cell_matrix(moduli, dofs, strains, volume[cell], tangent[cell], offset[cell], matrix, own)
                mark_upwards(layout, fronts.stale, layout.leaf_of_cell[cell])
                changed[cell] = False
        finish(seat)
    if takes(seat):
        for node, unknown in enumerate(plane_unknowns):
            if unknown < 0:
                continue
            if fronts.springs[unknown] != spring * held[node] or fronts.forces[unknown] != forces[node]:
                fronts.springs[unknown], fronts.forces[unknown] = spring * held[node], forces[node]
                mark_upwards(layout, fronts.stale, layout.owner[unknown])
        finish(seat)
    if not refresh(layout, fronts, cell_matrices):
        return False
    substitute(layout, fronts, load, wanted)
    for first in range(0, len(watched), CELLS_PER_TASK):
        if takes(seat):
            some = watched[first : first + CELLS_PER_TASK]
            cell_strains(moduli, dofs, operator, layout.entries, fronts.solution, some, solved, fronts.gathered, thread)
            finish(seat)
    if takes(seat):
        for node, unknown in enumerate(plane_unknowns):
            if unknown >= 0 and wanted[layout.owner[unknown]]:
                plane[node] = fronts.solution[unknown]
        finish(seat)
    meet(seat)
    return True
