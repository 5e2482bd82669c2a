"""PETSc's linear solvers for `whole`: a direct one, and an iterative one for models that outgrow it."""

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
KEPT_SOLUTIONS = 4
_PREFIX = "striation_"


class Direct:
    """Cholesky factorisation by MUMPS."""

    iterations = 0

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

    def __init__(self, comm: MPI.Comm, multigrid: Multigrid) -> None:
        self.iterations = self.set_ups = 0
        self.is_rough = False  # whether the last solve stopped short of the tolerance, as it was allowed to
        self.multigrid, self._comm = multigrid, comm
        self._earlier: list[Any] = []
        self._solver: Any = None
        self._is_followed = False
        self._fresh_pace = 0.0  # iterations for each digit, when the levels were new
        self._wasted = 0.0  # iterations beyond that pace since

    def use(self, matrix: Any) -> None:
        """Takes the matrix of the solves to come, which has the pattern of the last."""
        self._matrix, self._is_followed = matrix, False

    def solve(self, rhs: Any, solution: Any, reduction: float = 0.0) -> bool:
        """False if it does not converge. It may stop once the error of its first guess is cut to `reduction` of it."""
        self.is_rough = False
        if rhs.norm() == 0:
            solution.set(0.0)
            return True
        self._is_followed = self._is_followed or self.multigrid.follow(self._matrix)
        if not self._is_followed:
            return False
        before, converged = self.iterations, False
        if self._solver is not None and self._wasted < SET_UP_COST:
            converged, digits = self._iterate(rhs, solution, reduction, round(9 * self._fresh_pace) + SET_UP_COST)
            self._wasted = max(self._wasted + self.iterations - before - 1 - SLOWER * self._fresh_pace * digits, 0)
        if not converged and self._make_levels():
            converged, digits = self._iterate(rhs, solution, reduction, MOST_ITERATIONS)
            self._fresh_pace, self._wasted = max(self._solver.getIterationNumber() / max(digits, 1), 2), 0
        if converged and self.iterations > before:
            self._earlier = [*self._earlier[1 - KEPT_SOLUTIONS :], solution.copy()]
        return converged

    def _iterate(self, rhs: Any, solution: Any, reduction: float, most: int) -> tuple[bool, float]:
        """Whether it converged, and by how many digits."""
        reasons, norms = PETSc.KSP.ConvergedReason, []
        self._guess(rhs, solution)
        guessed = rhs.dot(solution)  # the square of the guess's energy norm, since it is the best of its kind

        def judge(_: Any, iteration: int, norm: float) -> Any:
            norms.append(norm)
            if not norm < np.inf:
                return reasons.DIVERGED_NANORINF
            self.is_rough = norm > TOLERANCE * np.sqrt(abs(guessed) + norms[0] ** 2)
            if not self.is_rough or norm < reduction * norms[0]:
                return reasons.CONVERGED_RTOL
            return reasons.ITERATING if iteration < most else reasons.DIVERGED_MAX_IT

        self._solver.setConvergenceTest(judge)
        self._solver.solve(rhs, solution)
        self._solver.setConvergenceTest(None)
        self.iterations += self._solver.getIterationNumber()
        converged = self._solver.getConvergedReason() == reasons.CONVERGED_RTOL
        return converged, float(np.log10(norms[0] / norms[-1])) if converged and norms[-1] else 0.0

    def _guess(self, rhs: Any, solution: Any) -> None:
        solution.set(0.0)
        if not self._earlier:
            return
        basis = _orthonormal(self._comm, np.array([each.array_r for each in self._earlier]))
        forces, product = np.empty_like(basis), rhs.duplicate()
        for row, vector in enumerate(basis):
            solution.array[:] = vector
            self._matrix.mult(solution, product)
            forces[row] = product.array_r
        stiffness, loads = self._comm.allreduce(basis @ forces.T), self._comm.allreduce(basis @ rhs.array_r)
        solution.array[:] = np.linalg.lstsq(stiffness, loads)[0] @ basis

    def _make_levels(self) -> bool:
        if self._solver is not None:
            self._solver.destroy()
        self._solver = None
        options = PETSc.Options(_PREFIX)
        for name, value in OPTIONS.items():
            if name not in options:  # PETSC_OPTIONS may have set it
                options[name] = value
        solver = PETSc.KSP().create(self._comm)
        solver.setOptionsPrefix(_PREFIX)
        solver.setOperators(self._matrix)
        if not self.multigrid.make_levels(self._matrix, solver.getPC()):
            return False
        solver.setType("cg")
        solver.setNormType(PETSc.KSP.NormType.NATURAL)
        solver.setInitialGuessNonzero(True)
        solver.setTolerances(max_it=MOST_ITERATIONS)
        solver.setFromOptions()
        self._solver, self.set_ups = solver, self.set_ups + 1
        return True


def _orthonormal(comm: MPI.Comm, vectors: Floats) -> Floats:
    """A basis of the rows, which are shared over the ranks, by Gram and Schmidt."""
    basis = np.empty((0, vectors.shape[1]))
    for vector in vectors:
        rest = vector
        for _ in range(2):  # once leaves rounding errors where rows are nearly parallel
            rest = rest - comm.allreduce(basis @ rest) @ basis
        size = comm.allreduce(rest @ rest)
        if size > 1e-24 * comm.allreduce(vector @ vector):
            basis = np.vstack([basis, rest / np.sqrt(size)])
    return basis
