"""The smoother of multigrid: an exact solve for each line of nodes, whichever ranks share it."""

from typing import Any

# isort: off
from mpi4py import MPI
import numpy as np
from petsc4py import PETSc
# isort: on

from striation.meshes.mesh import Indices


class Lines:
    """`matrix` has only the stiffness within each line. It is banded, so its factors are no larger than itself."""

    def __init__(self, comm: MPI.Comm, stiffness: Any, line: Indices) -> None:
        """`line` names that of each of this rank's rows."""
        self._comm, self._sizes = comm, stiffness.getSizes()
        everyone = np.concatenate(comm.allgather(line.astype(np.int32)))
        self._rows = np.flatnonzero(np.isin(everyone, line)).astype(PETSc.IntType)  # of every line that is met here
        names, firsts = np.unique(everyone[self._rows], return_index=True)
        self._first_rows = self._rows[firsts[np.searchsorted(names, line)]]
        pointers, columns, values = stiffness.getValuesCSR()
        self._within = np.flatnonzero(everyone[columns] == np.repeat(line.astype(np.int32), np.diff(pointers)))
        self._pattern = np.searchsorted(self._within, pointers).astype(PETSc.IntType), columns[self._within]
        self.matrix = PETSc.Mat().createAIJ(self._sizes, csr=(*self._pattern, values[self._within]), comm=comm)

    def follow(self, stiffness: Any) -> None:
        """Takes the entries of a matrix that has the pattern of the first."""
        self.matrix.setValuesCSR(*self._pattern, stiffness.getValuesCSR()[2][self._within])
        self.matrix.assemble()

    def solve_with(self, preconditioner: Any, stiffness: Any) -> None:
        """Makes a PC solve the lines. Each rank solves all that it has a part of, and keeps that part."""
        preconditioner.setOperators(stiffness, self.matrix)
        preconditioner.setType("asm")
        preconditioner.setASMType(PETSc.PC.ASMType.RESTRICT)
        preconditioner.setASMOverlap(0)
        preconditioner.setASMLocalSubdomains(1, [PETSc.IS().createGeneral(self._rows, comm=MPI.COMM_SELF)])
        preconditioner.setUp()
        factors = preconditioner.getASMSubKSP()[0].getPC()
        factors.setType("lu")
        factors.setFactorOrdering("rcm")

    def solved(self, preconditioner: Any, forces: Any) -> Any:
        """That PC applied to each column of a sparse matrix.

        All the rows of a line are given the same columns, so one solve serves the nth column of every line.
        """
        count = len(self._first_rows)
        layout = np.arange(count + 1, dtype=PETSc.IntType), self._first_rows, np.zeros(count)
        members = PETSc.Mat().createAIJ(self._sizes, csr=layout, comm=self._comm)
        spread = members.matMult(members.transposeMatMult(forces))
        spread.axpy(1.0, forces, PETSc.Mat.Structure.SUBSET_NONZERO_PATTERN)
        pointers, columns, values = spread.getValuesCSR()
        spread.destroy()
        lengths, (rhs, solution) = np.diff(pointers), self.matrix.createVecs()
        for place in range(self._comm.allreduce(lengths.max(initial=0), MPI.MAX)):
            rows = np.flatnonzero(lengths > place)
            rhs.set(0.0)
            rhs.array[rows] = values[pointers[rows] + place]
            preconditioner.apply(rhs, solution)
            values[pointers[rows] + place] = solution.array_r[rows]
        return PETSc.Mat().createAIJ(
            forces.getSizes(), bsize=forces.getBlockSizes(), csr=(pointers, columns, values), comm=self._comm
        )
