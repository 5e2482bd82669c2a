"""Smoothed aggregation (Vaněk, Mandel and Brezina) on the lines and aggregates of `coarsening`, run by PETSc's PCMG."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

# isort: off
from mpi4py import MPI
import numpy as np
from petsc4py import PETSc
# isort: on

from striation.meshes.mesh import Flags, Floats, Indices, Mesh, rigid_modes
from striation.solvers.fe.whole.coarsening import centres, coarsen
from striation.solvers.fe.whole.lines import Lines
from striation.solvers.runtime.parallel import on_root

LANCZOS_STEPS = 12  # for a smoother's largest eigenvalue
DEPENDENT = 1e-10  # of the largest eigenvalue of the products of an aggregate's modes: a line cannot spin
OPTIONS = {
    "mg_levels_ksp_type": "chebyshev",
    "mg_levels_ksp_max_it": 2,
    "mg_levels_ksp_chebyshev_esteig": "0,0.07,0,1.15",  # the estimate is from below
    "mg_levels_esteig_ksp_type": "cg",
    "mg_levels_esteig_ksp_max_it": LANCZOS_STEPS,
    "mg_coarse_pc_type": "redundant",
    "mg_coarse_redundant_pc_type": "cholesky",
    "mg_coarse_redundant_pc_factor_mat_solver_type": "mumps",
}


@dataclass(frozen=True)
class Layout:
    """Where this rank's rows of the matrix lie in the mesh."""

    nodes: Indices  # one for each block of rows
    moves: Flags  # by node and axis: whether a rigid motion is to move it
    homes: Indices  # by row: the node that its unknown belongs to
    to_unknowns: Any  # the matrix that turns displacements into unknowns, or None if they are the same


class Multigrid:
    """The coarse matrices are kept until `make_levels` is called again; the finest smoother follows the matrix."""

    def __init__(self, comm: MPI.Comm, mesh: Mesh, layout: Layout) -> None:
        self._comm = comm
        self._lines: list[Indices] = []
        self._tentative: list[Any] = []
        self._smoothers: list[Lines] = []
        self.matrices: list[Any] = []  # from the finest on
        nodes, homes, axes = layout.nodes, layout.homes, mesh.dimension
        modes = rigid_modes(np.zeros((len(nodes), axes))).transpose(1, 2, 0) * layout.moves[:, :, None]
        for level in on_root(comm, lambda: coarsen(mesh.points, mesh.cells)):
            self._lines.append(level.line[homes])
            middles, aggregate = centres(level.points, level.aggregate), level.aggregate[nodes]
            modes = modes @ _shift(level.points[nodes] - middles[aggregate])
            tentative, nodes, modes = _tentative(comm, modes, aggregate, middles.shape)
            self._tentative.append(tentative)
            homes = np.repeat(nodes, modes.shape[1])
        if layout.to_unknowns:
            self._tentative[0] = layout.to_unknowns.matMult(self._tentative[0])

    def follow(self, matrix: Any, level: int = 0) -> None:
        """Renews a level's smoother."""
        if level == len(self._smoothers):
            self._smoothers.append(Lines(self._comm, matrix, self._lines[level]))
        else:
            self._smoothers[level].follow(matrix)

    def make_levels(self, matrix: Any, preconditioner: Any) -> None:
        """Makes the coarse levels from the matrix last followed, and puts them in a new PC."""
        self.matrices = [matrix]
        preconditioner.setType("mg")
        preconditioner.setMGLevels(len(self._tentative) + 1)
        for level, tentative in enumerate(self._tentative):
            if level:
                self.follow(matrix, level)
            number = len(self._tentative) - level  # PETSc counts from the coarsest
            lines, smoother = self._smoothers[level], preconditioner.getMGSmoother(number).getPC()
            lines.solve_with(smoother, matrix)
            weight = 4 / 3 / _largest_eigenvalue(matrix, smoother)
            prolongation = lines.solved(smoother, matrix.matMult(tentative))
            prolongation.scale(-weight)
            prolongation.axpy(1.0, tentative, PETSc.Mat.Structure.SUBSET_NONZERO_PATTERN)
            preconditioner.setMGInterpolation(number, prolongation)
            matrix = _coarse(matrix, prolongation)
            self.matrices.append(matrix)
        preconditioner.getMGCoarseSolve().setOperators(matrix)


def _shift(offsets: Floats) -> Floats:
    """Turns the translations and rotations about a point into those about each place at these offsets from it."""
    moves = rigid_modes(offsets).transpose(1, 2, 0)
    shift = np.tile(np.eye(moves.shape[2]), (len(offsets), 1, 1))
    shift[:, : offsets.shape[1]] = moves
    return shift


def _tentative(
    comm: MPI.Comm, modes: Floats, aggregate: Indices, shape: tuple[int, ...]
) -> tuple[Any, Indices, Floats]:
    """The matrix whose columns are the rigid motions of each aggregate, made orthonormal.

    `modes` are by this rank's node, its row and the motion. Also returns this rank's aggregates, and their modes.
    """
    (count, axes), (_, rows, motions) = shape, modes.shape
    products, owner = np.zeros((count, motions, motions)), np.full(count, -1)
    np.add.at(products, aggregate, modes.transpose(0, 2, 1) @ modes)
    # An aggregate goes to the rank of one of its nodes, drawn by lot, which shares the coarse levels evenly.
    np.maximum.at(
        owner, aggregate, np.random.default_rng(comm.rank).integers(2**40, size=len(modes)) * comm.size + comm.rank
    )
    met = np.flatnonzero(owner >= 0)
    comm.Allreduce(MPI.IN_PLACE, products)
    comm.Allreduce(MPI.IN_PLACE, owner, MPI.MAX)
    owner %= comm.size
    products, place = products[met], np.searchsorted(met, aggregate)

    squares = products.diagonal(axis1=1, axis2=2)
    scale = np.hstack(
        [np.sqrt(squares[:, a:b].sum(1, keepdims=True)).repeat(b - a, 1) for a, b in pairwise([0, axes, motions])]
    )
    scale[scale == 0] = 1
    values, vectors = np.linalg.eigh(products / scale[:, :, None] / scale[:, None, :])
    roots = np.sqrt(np.where(values > DEPENDENT * values[:, -1:], values, 0))
    entries = modes @ (vectors / scale[:, :, None] / np.where(roots > 0, roots, np.inf)[:, None, :])[place]
    coarse_modes = roots[:, :, None] * vectors.transpose(0, 2, 1) * scale[:, None, :]

    number, is_own = np.argsort(np.argsort(owner, kind="stable")), owner[met] == comm.rank
    columns = np.broadcast_to(number[aggregate, None, None] * motions + np.arange(motions), entries.shape)
    pointers = np.arange(0, entries.size + 1, motions, dtype=PETSc.IntType)
    matrix = PETSc.Mat().createAIJ(
        ((len(modes) * rows, None), (int(is_own.sum()) * motions, None)),
        bsize=(rows, motions),
        csr=(pointers, columns.ravel().astype(PETSc.IntType), entries.ravel()),
        comm=comm,
    )
    return matrix, met[is_own], coarse_modes[is_own]


def _coarse(matrix: Any, prolongation: Any) -> Any:
    """The Galerkin product. A motion that an aggregate lacks is given a diagonal, and takes no part."""
    product = matrix.ptap(prolongation)
    coarse = product.copy()  # without the product's work space
    product.destroy()
    diagonal = coarse.getDiagonal()
    diagonal.array[diagonal.array == 0] = 1
    coarse.setDiagonal(diagonal)
    coarse.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    return coarse


def _largest_eigenvalue(matrix: Any, smoother: Any) -> float:
    solver = PETSc.KSP().create(matrix.getComm())
    solver.setPC(smoother)
    solver.setType("cg")
    solver.setNormType(PETSc.KSP.NormType.NATURAL)
    solver.setTolerances(rtol=1e-12, max_it=LANCZOS_STEPS)
    solver.setComputeSingularValues(True)
    rhs = matrix.getDiagonal()
    noise = np.random.default_rng(rhs.getOwnershipRange()[0]).normal(size=rhs.getLocalSize())
    rhs.array[:] = np.sqrt(np.abs(rhs.array_r)) * noise
    solver.solve(rhs, rhs.duplicate())
    largest = float(solver.computeExtremeSingularValues()[0])
    solver.destroy()
    return largest if largest > 1 else 1.0
