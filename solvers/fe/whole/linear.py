"""PETSc's linear solvers for `whole`: a direct one, and an iterative one for models that outgrow it."""

from collections import defaultdict
from typing import Any

# isort: off
from mpi4py import MPI
import numpy as np
from petsc4py import PETSc
# isort: on

from striation.meshes.mesh import Floats
from striation.solvers.fe.whole.multigrid import OPTIONS, Multigrid

TOLERANCE = 1e-9  # of the energy norm
MOST_ITERATIONS = 1000
SET_UP_COST = 60  # about what new levels cost, in iterations
SLOWER = 1.3  # than new levels: the pace at which old ones begin to count as wasteful
KEPT_SOLUTIONS = 8
_PREFIX = "striation_"


class Direct:
    """Cholesky factorisation by MUMPS."""

    def __init__(self, comm: MPI.Comm) -> None:
        self._solver = PETSc.KSP().create(comm)
        self._solver.setType("preonly")
        self._solver.getPC().setType("cholesky")
        self._solver.getPC().setFactorSolverType("mumps")

    def use(self, matrix: Any) -> None:
        """Takes the matrix of the solves to come, which has the pattern of the last."""
        if self._solver.getConvergedReason() < 0:  # MUMPS does not recover from a failure
            self._solver.reset()
        self._solver.setOperators(matrix)

    def solve(self, rhs: Any, solution: Any) -> bool:
        """False if the matrix is singular."""
        self._solver.solve(rhs, solution)
        return bool(self._solver.getConvergedReason() > 0)


class Iterative:
    """Conjugate gradients, preconditioned by multigrid.

    Each solve starts from the best mix of the last few solutions, so an elastic step costs no iteration.
    The coarse levels are kept while they serve, since plasticity and contact change little of the matrix.
    """

    def __init__(self, comm: MPI.Comm, multigrid: Multigrid, counts: defaultdict[str, int]) -> None:
        """It adds its work to `counts`."""
        self.multigrid, self._comm, self._counts = multigrid, comm, counts
        self._earlier: list[Floats] = []
        self._solver: Any = None
        self._is_followed = False
        self._fresh_pace = 0.0  # iterations for each digit, when the levels were new
        self._wasted = 0.0  # iterations beyond that pace since

    def use(self, matrix: Any) -> None:
        """Takes the matrix of the solves to come, which has the pattern of the last."""
        self._matrix, self._is_followed = matrix, False

    def solve(self, rhs: Any, solution: Any) -> bool:
        """False if it does not converge."""
        if rhs.norm() == 0:
            solution.set(0.0)
            return True
        if not self._is_followed:
            self.multigrid.follow(self._matrix)
            self._is_followed = True
        converged, taken = False, 0
        if self._solver is not None and self._wasted < SET_UP_COST:
            converged, taken, digits = self._iterate(rhs, solution, round(9 * self._fresh_pace) + SET_UP_COST)
            self._wasted = max(self._wasted + taken - 1 - SLOWER * self._fresh_pace * digits, 0)
        if not converged:
            self._make_levels()
            converged, taken, digits = self._iterate(rhs, solution, MOST_ITERATIONS)
            self._fresh_pace, self._wasted = max(taken / max(digits, 1), 2), 0
        if converged and taken:
            self._earlier = [*self._earlier[1 - KEPT_SOLUTIONS :], solution.array_r.copy()]
        return converged

    def _iterate(self, rhs: Any, solution: Any, most: int) -> tuple[bool, int, float]:
        """Whether it converged, in how many iterations, and by how many digits."""
        reasons, norms = PETSc.KSP.ConvergedReason, []
        self._guess(rhs, solution)
        guessed = rhs.dot(solution)  # the square of the guess's energy norm, since it is the best of its kind

        def judge(_: Any, iteration: int, norm: float) -> Any:
            norms.append(norm)
            if not norm < np.inf:
                return reasons.DIVERGED_NANORINF
            if norm <= TOLERANCE * np.sqrt(abs(guessed) + norms[0] ** 2):
                return reasons.CONVERGED_RTOL
            return reasons.ITERATING if iteration < most else reasons.DIVERGED_MAX_IT

        self._solver.setConvergenceTest(judge)
        self._solver.solve(rhs, solution)
        self._solver.setConvergenceTest(None)
        taken = self._solver.getIterationNumber()
        self._counts["linear_iterations"] += taken
        converged = self._solver.getConvergedReason() == reasons.CONVERGED_RTOL
        return converged, taken, float(np.log10(norms[0] / norms[-1])) if converged and norms[-1] else 0.0

    def _guess(self, rhs: Any, solution: Any) -> None:
        solution.set(0.0)
        if not self._earlier:
            return
        basis = _orthonormal(self._comm, np.array(self._earlier))
        forces, product = np.empty_like(basis), rhs.duplicate()
        for row, vector in enumerate(basis):
            solution.array[:] = vector
            self._matrix.mult(solution, product)
            forces[row] = product.array_r
        system = self._comm.allreduce(basis @ np.vstack([forces, rhs.array_r]).T)
        solution.array[:] = np.linalg.lstsq(system[:, :-1], system[:, -1])[0] @ basis

    def _make_levels(self) -> None:
        if self._solver is not None:
            self._solver.destroy()
        options = PETSc.Options(_PREFIX)
        for name, value in OPTIONS.items():
            if name not in options:  # PETSC_OPTIONS may have set it
                options[name] = value
        solver = PETSc.KSP().create(self._comm)
        solver.setOptionsPrefix(_PREFIX)
        solver.setOperators(self._matrix)
        self.multigrid.make_levels(self._matrix, solver.getPC())
        solver.setType("cg")
        solver.setNormType(PETSc.KSP.NormType.NATURAL)
        solver.setInitialGuessNonzero(True)
        solver.setTolerances(max_it=MOST_ITERATIONS)
        solver.setFromOptions()
        self._solver = solver
        self._counts["multigrid_set_ups"] += 1


def _orthonormal(comm: MPI.Comm, vectors: Floats) -> Floats:
    """A basis of the rows, which are shared over the ranks. One exchange of their small QR factors is enough."""
    triangles = np.vstack(comm.allgather(np.linalg.qr(vectors.T, "r")))
    _, sizes, mixes = np.linalg.svd(triangles, full_matrices=False)
    kept = sizes > 1e-12 * sizes[0]
    return np.asarray(mixes[kept] / sizes[kept, None] @ vectors)
