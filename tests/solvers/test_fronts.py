"""The factorisation over a tree against a dense solve, on grids of cells with random matrices."""

import numpy as np
import pytest

from striation.solvers.fe.condensed import blocks, team
from striation.solvers.fe.condensed.fronts import (
    make_fronts,
    mark_upwards,
    refresh,
    seated,
    substitute,
    substitute_together,
)
from striation.solvers.fe.condensed.layout import SIDES, Entries, lay_out
from striation.solvers.fe.condensed.team import Team
from striation.solvers.fe.condensed.tree import cut_mesh


class Grid:
    """Cells on a grid, with `per_node` unknowns at each corner."""

    def __init__(self, shape, per_node, threads=1):
        self.random = np.random.default_rng(sum(shape) + per_node)
        places, corners = (np.indices(each).reshape(len(shape), -1).T for each in (shape, [2] * len(shape)))
        nodes = np.ravel_multi_index(np.moveaxis(places[:, None] + corners, -1, 0), np.add(shape, 1))
        equations = (nodes[:, :, None] * per_node + np.arange(per_node)).reshape(len(nodes), -1)
        self.dofs, none = equations.shape[1], np.empty(0, np.int64)
        start = self.dofs * np.arange(len(nodes) + 1)
        entries = Entries(start, equations.ravel(), np.ones(len(nodes), bool), none, np.empty(0))
        self.layout = lay_out(entries, none, *cut_mesh(nodes, places + 0.5, 2))[0]
        self.equations = self.layout.entries.equations.reshape(equations.shape)
        self.team = Team(threads)
        self.fronts = make_fronts(self.layout, np.empty(0), self.team)
        self.fronts.storage[:] = np.nan  # so that it shows if anything is read before it is written
        self.fronts.unit_forces[:] = self.random.normal(size=len(self.layout.owner))
        self.matrices = np.empty((len(nodes), self.dofs + 1, self.dofs))
        self.everywhere = np.ones(len(self.layout.tree), bool)
        self.change(np.arange(len(nodes)))

    def change(self, cells):
        roots = self.random.normal(size=(len(cells), self.dofs, 2 * self.dofs))
        self.matrices[cells, :-1] = roots @ roots.transpose(0, 2, 1)
        self.matrices[cells, -1] = self.random.normal(size=(len(cells), self.dofs))
        for cell in cells:
            mark_upwards(self.layout, self.fronts.stale, self.layout.leaf_of_cell[cell])

    def solve(self, load):
        each = seated(self.fronts, self.team) if len(self.team.seats) > 1 else [self.fronts]
        assert self.team.run(refresh, [(self.layout, fronts, self.matrices) for fronts in each])
        self.team.run(substitute, [(self.layout, fronts, load, self.everywhere) for fronts in each])
        return self.fronts.solution[:-SIDES].copy()

    def imbalance(self, solution, load):
        forces = np.einsum("cij,cj->ci", self.matrices[:, :-1], solution[self.equations]) - self.matrices[:, -1]
        return np.abs(np.bincount(self.equations.ravel(), forces.ravel()) - load * self.fronts.unit_forces).max()


@pytest.mark.parametrize("per_node", [1, 2, 3, 5])
@pytest.mark.parametrize("shape", [(1, 1), (3, 5), (17, 13), (2, 3, 1), (7, 6, 5)])
def test_the_solution_balances_the_cells_after_any_change(shape, per_node):
    grid = Grid(shape, per_node)
    for load in (1.0, -2.0, 0.0):
        assert grid.imbalance(grid.solve(load), load) < 1e-10
        grid.change(grid.random.integers(len(grid.matrices), size=2))


def test_clumps_save_storage_and_threads_change_no_bit():
    alone, shared = (Grid((16, 12, 12), 3, threads) for threads in (1, 3))
    table, rest = alone.fronts.blocks.table, np.diff(alone.layout.front_start) - alone.layout.own
    assert table[:, blocks.JOINT].any()
    assert (rest**2)[table[:, blocks.INNER] == 0].sum() < 0.75 * (rest**2).sum()
    for changed in (1, 5, 200, 0):
        solution = alone.solve(1.5)
        assert alone.imbalance(solution, 1.5) < 1e-10
        np.testing.assert_array_equal(shared.solve(1.5), solution)
        for grid in (alone, shared):
            grid.change(grid.random.integers(len(grid.matrices), size=changed))


def test_a_thread_that_comes_after_the_work_is_done_counts_the_same_tasks():
    grid = Grid((12, 10, 8), 3, threads=2)
    for fronts in seated(grid.fronts, grid.team):
        assert refresh(grid.layout, fronts, grid.matrices)
        substitute(grid.layout, fronts, 1.0, grid.everywhere)
    first, late = fronts.seat.board[team._SEATS + team._PASSED :: team._LINE]
    assert first == late
    assert grid.imbalance(fronts.solution[:-SIDES], 1.0) < 1e-10


def test_solutions_side_by_side_are_those_taken_singly():
    grid, loads = Grid((7, 6, 5), 3), np.arange(8.0)
    singly = np.column_stack([grid.solve(load) for load in loads])
    together = np.vstack([np.zeros_like(singly), -np.ones(8), -loads])
    for part in reversed(range(len(grid.layout.tree))):
        substitute_together(grid.layout, grid.fronts, part, together, np.full(8 * len(grid.fronts.gathered), np.nan))
    np.testing.assert_allclose(together[:-SIDES], singly, atol=1e-12)


@pytest.mark.parametrize("factor", [-1e3, np.nan])
def test_a_stiffness_that_is_not_positive_definite_is_refused_and_can_be_mended(factor):
    grid = Grid((6, 5), 2)
    grid.matrices[7] *= factor
    assert not refresh(grid.layout, grid.fronts, grid.matrices)
    grid.change([7])
    assert grid.imbalance(grid.solve(1.0), 1.0) < 1e-10


def test_every_thread_hears_of_a_pivot_that_only_one_found_negative():
    """One that went on would wait for ever for the others."""
    grid, heard = Grid((6, 5), 2, threads=6), []
    root = len(grid.layout.tree) - 1
    grid.fronts.blocks.table[root, blocks.JOINT] = 1
    grid.fronts.springs[grid.layout.owner == root] = -1e6
    calls = [(grid.layout, fronts, grid.matrices) for fronts in seated(grid.fronts, grid.team)]
    for _ in range(100):
        grid.team.run(lambda *call: heard.append(refresh(*call)), calls)
        assert not any(heard)
        assert grid.fronts.stale[root]
