"""The `whole` method: dolfinx assembles the full mesh and PETSc solves it, on any number of ranks."""

from typing import Any

# isort: off
from mpi4py import MPI
import dolfinx
import numpy as np
from petsc4py import PETSc
# isort: on

from striation.inputs.errors import RunError
from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.followers import following, leading_copies
from striation.solvers.fe.footprint import factor_fits
from striation.solvers.fe.model import Model
from striation.solvers.fe.reduction import LOAD
from striation.solvers.fe.whole.assembly import Assembly
from striation.solvers.fe.whole.linear import MOST_ITERATIONS, Direct, Iterative
from striation.solvers.fe.whole.multigrid import Layout, Multigrid
from striation.solvers.runtime.timing import Timings


class Whole(Equations):
    """The reference method. It assembles only when the tangent or the contact has changed.

    Held degrees of freedom are eliminated, since multigrid cannot bear stiff springs. What it returns
    for a held node on the plane is how far such a spring would give under the reaction.
    """

    def __init__(self, model: Model, timings: Timings | None = None) -> None:
        super().__init__(model)
        self._counts = (timings or Timings()).counts
        self._number_dofs()
        self._assembly = Assembly(model)
        self._stiffness = self._assembly.elastic.duplicate()
        self._gluing = self._glue()  # fills in the followers of constraints, and the nodes of loose cells
        self._glued: Any = None  # the stiffness with that done
        self._solution = dolfinx.fem.Function(model.space)
        self._strain = model.expression(model.strain(self._solution))
        self.solver: Direct | Iterative
        if model.linear_solver == "iterative":
            self.solver = Iterative(model.comm, Multigrid(model.comm, model.mesh, self._layout()), self._counts)
        else:
            self.solver = Direct(model.comm)
        self._plane_rows: Any = None  # of the stiffness, which give the reactions
        self._held: Flags | None = None  # as last assembled
        self._plane = np.zeros(len(model.plane_nodes))

    def solve(self, load: float, held: Flags, forces: Floats) -> Floats | None:
        model, points = self.model, self.points
        stale = self._held is None or not np.array_equal(held, self._held)
        if (model.comm.allreduce(bool(points.changed.any()), MPI.LOR) or stale) and not self._assemble(held):
            return self._fail()
        applied = self._offset_forces + load * self._load_forces
        applied[self._plane_dofs] += forces[self._on_rank]
        solution = self._respond(applied - load * self._moving_forces)
        if solution is None:
            return self._fail()
        solution += load * self._moved
        if len(model.reduction.tied):
            # The tied nodes were held still; move them together until their support carries nothing.
            slack = model.comm.allreduce(applied[self._tied].sum() - self._tie_forces @ solution)
            solution += slack / model.comm.allreduce(self._tie_forces @ self._tie_mode) * self._tie_mode
        self._unknowns, self._load = solution, load
        moved = self._times(self._gluing, solution) + load * self._offsets if self._gluing else solution
        self._solution.x.array[: len(moved)] = moved
        self._solution.x.scatter_forward()
        self._strain.eval(model.domain, model.local_cells, points.solved)
        model.average_volume_change(points.solved)
        reactions = np.zeros(len(held))
        reactions[self._on_rank] = applied[self._plane_dofs] - self._times(self._plane_rows, solution)
        model.comm.Allreduce(MPI.IN_PLACE, reactions)
        openings = self._everywhere(solution, model.reduction.plane) * self._opens
        self._plane = np.where(held, reactions / model.spring, openings)
        return self._plane

    def unknowns(self) -> Floats:
        return self._everywhere(self._unknowns, np.arange(len(self._local)))

    def survey(self, load: float, remember: bool) -> Floats | None:
        return self._plane

    def _number_dofs(self) -> None:
        model, mesh = self.model, self.model.mesh
        index_map = model.space.dofmap.index_map
        nodes = np.empty(index_map.size_local + index_map.num_ghosts, np.int64)
        nodes[model.space.dofmap.list] = model.cell_nodes
        self._nodes = nodes[: index_map.size_local]
        self._first = index_map.local_range[0] * mesh.dimension  # PETSc's number for this rank's first
        leads = leading_copies(model.comm, self._nodes, index_map.local_range[0], len(mesh.points))
        dofs = (self._nodes[:, None] * mesh.dimension + np.arange(mesh.dimension)).ravel()
        leads = np.repeat(leads, mesh.dimension)
        self._dofs, self._copies = dofs, np.flatnonzero(~leads)
        self._local = np.full(mesh.points.size, -1)
        self._local[dofs[leads]] = np.flatnonzero(leads)
        reduction = model.reduction
        self._opens = reduction.plane >= 0
        self._fixed, self._tied, self._vacant, self._plane_dofs = (
            self._local[each][self._local[each] >= 0]
            for each in (mesh.fixed, reduction.tied, reduction.vacant, reduction.plane[self._opens])
        )
        self._on_rank = self._opens & (self._local[reduction.plane] >= 0)
        self._unit_forces = reduction.forces[dofs] * leads
        self._offsets = reduction.expand(np.zeros(mesh.points.size), 1.0)[dofs]
        self._moved = np.zeros(len(dofs))
        if mesh.moved is not None:
            self._moved[self._fixed] = mesh.moved[self._local[mesh.fixed] >= 0]

    def _assemble(self, held: Flags) -> bool:
        model, matrix = self.model, self._stiffness
        self._assembly.stiffness(self.points, matrix)
        self._offset_forces, diagonal = self._assembly.offset_forces(self.points), matrix.getDiagonal()
        self._load_forces = self._unit_forces
        if self._gluing:
            straining = self._times(self._gluing, self._times(matrix, self._offsets), transposed=True)
            self._load_forces = self._unit_forces - straining
            matrix = self._glued = matrix.ptap(self._gluing, result=self._glued)
            self._offset_forces = self._times(self._gluing, self._offset_forces, transposed=True)
        rows = PETSc.IS().createGeneral(self._petsc_numbers(self._plane_dofs), comm=model.comm)
        self._plane_rows = matrix.createSubMatrix(rows, submat=self._plane_rows)
        tied = np.zeros_like(self._moved)
        tied[self._tied] = 1
        self._moving_forces, self._tie_forces = self._times(matrix, self._moved), self._times(matrix, tied)

        on_plane = self._plane_dofs[held[self._on_rank]]
        self._still = np.unique(np.r_[self._fixed, self._tied, self._copies, self._vacant, on_plane])
        matrix.zeroRowsColumns(self._petsc_numbers(self._still), diag=0.0)
        diagonal.array[np.isin(np.arange(len(tied)), self._still, invert=True)] = 0
        matrix.setDiagonal(diagonal, PETSc.InsertMode.ADD_VALUES)
        matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
        self.solver.use(matrix)
        PETSc.garbage_cleanup(model.comm)  # on several ranks, nothing is freed until all of them ask
        self._held = held.copy()
        self.points.changed[:] = False
        if len(model.reduction.tied):
            if (response := self._respond(-self._tie_forces)) is None:
                return False
            self._tie_mode = tied + response
        return True

    def _respond(self, forces: Floats) -> Floats | None:
        """The displacement under forces, with every held degree of freedom still."""
        rhs, solution = self._stiffness.createVecs()
        rhs.array[:] = forces
        rhs.array[self._still] = 0
        if not (self.solver.solve(rhs, solution) or (self._fall_back() and self.solver.solve(rhs, solution))):
            return None
        solution.array[self._still] = 0
        return np.array(solution.array_r)

    def _fall_back(self) -> bool:
        """Changes to the direct solver for good, if that is not yet in use and its factor fits."""
        model = self.model
        if isinstance(self.solver, Direct) or not factor_fits(model.mesh.points.size, model.mesh.dimension, model.comm):
            return False
        self.solver, model.linear_solver = Direct(model.comm), "direct"
        self.solver.use(self._glued or self._stiffness)
        self._counts["changes_to_direct"] += 1
        return True

    def _fail(self) -> Floats | None:
        self._held = None
        elastic = not self.model.comm.allreduce(bool(self.points.yielding.any()), MPI.LOR)
        if elastic and isinstance(self.solver, Iterative):
            raise RunError(
                f"the iterative solver did not converge within {MOST_ITERATIONS} iterations, and a direct one may not "
                "fit in memory; check that every part is supported and that no Poisson's ratio is near 0.5, "
                'or set solver.linear_solver = "direct"'
            )
        return None

    def _glue(self) -> Any:
        model, reduction = self.model, self.model.reduction
        if not model.has_loose_cells and not len(reduction.followers):
            return None
        first, end = (np.searchsorted(reduction.followers, self._dofs, side) for side in ("left", "right"))
        rows = np.repeat(np.arange(len(first)), end - first)
        entries = first[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)
        leaders, weights = reduction.leaders[entries], reduction.weights[entries]
        # The load's part is in `_offsets`, so its entries only mark their rows as followers.
        leaders, weights = np.where(leaders == LOAD, self._dofs[rows], leaders), weights * (leaders != LOAD)
        copies = np.setdiff1d(self._copies, rows)
        columns = self._all_petsc_numbers()[np.r_[leaders, self._dofs[copies]]]
        return following(self._stiffness, np.r_[rows, copies], columns, np.r_[weights, np.ones(len(copies))])

    def _layout(self) -> Layout:
        mesh, reduction, dofs = self.model.mesh, self.model.reduction, self._dofs
        follows = np.isin(dofs, reduction.followers)
        moves, homes, to_unknowns = ~follows, dofs // mesh.dimension, None
        if mesh.opposite is not None:
            # Half the gap is an unknown under any follower's number, and must open as the faces move apart.
            gaps = reduction.plane[: len(mesh.face)]
            pairs = np.flatnonzero(self._on_rank[: len(gaps)])
            rows, upper = self._local[gaps[pairs]], mesh.opening_dofs(mesh.face)
            ends = np.column_stack([upper, mesh.opening_dofs(mesh.opposite.nodes)])[pairs]
            weights = np.column_stack([np.ones(len(pairs)), -mesh.opposite.weights[pairs]]) / 2
            others = np.flatnonzero(follows)
            to_unknowns = following(
                self._stiffness,
                np.r_[np.repeat(rows, ends.shape[1]), others],
                np.r_[self._all_petsc_numbers()[ends.ravel()], self._petsc_numbers(others)],
                np.r_[weights.ravel(), np.zeros(len(others))],
            )
            moves |= np.isin(dofs, upper[gaps >= 0])
            homes[rows] = mesh.face[pairs]
        moves[self._copies] = False
        return Layout(self._nodes, moves.reshape(-1, mesh.dimension), homes, to_unknowns)

    def _all_petsc_numbers(self) -> Indices:
        """Of each of the mesh's degrees of freedom."""
        own = self._first + np.arange(len(self._dofs), dtype=float)
        return self._everywhere(own, np.arange(len(self._local))).astype(np.int64)

    def _everywhere(self, values: Floats, dofs: Indices) -> Floats:
        """Values by this rank's degrees of freedom, at some of the mesh's, on every rank."""
        found, local = np.zeros(dofs.shape), self._local[dofs]
        found[local >= 0] = values[local[local >= 0]]
        self.model.comm.Allreduce(MPI.IN_PLACE, found)
        return found

    def _petsc_numbers(self, dofs: Indices) -> Any:
        return (dofs + self._first).astype(PETSc.IntType)

    @staticmethod
    def _times(matrix: Any, values: Floats, transposed: bool = False) -> Floats:
        vector, product = matrix.createVecs()
        vector.array[:] = values
        (matrix.multTranspose if transposed else matrix.mult)(vector, product)
        return np.array(product.array_r)
