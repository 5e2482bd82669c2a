"""The smoother of multigrid: the inverse of the matrix's block for each line of nodes, whichever ranks share it."""

from typing import Any

# isort: off
from mpi4py import MPI
import numpy as np
from petsc4py import PETSc
# isort: on

from striation.meshes.mesh import Indices


class LineInverse:
    """Every rank that has a part of a line gathers its block and inverts it. `matrix` holds the inverses."""

    def __init__(self, comm: MPI.Comm, stiffness: Any, line: Indices) -> None:
        """`line` names that of each of this rank's rows."""
        self._comm = comm
        first, end = stiffness.getOwnershipRange()
        everyone = np.concatenate(comm.allgather(line.astype(np.int32)))
        # The blocks lie end to end, row by row, in an order that all ranks agree on.
        rows = np.flatnonzero(np.isin(everyone, line))
        lengths = np.bincount(everyone)
        rows = rows[np.lexsort((everyone[rows], lengths[everyone[rows]]))]
        lines, sizes = everyone[rows], lengths[everyone[rows]]
        starts, is_first = np.cumsum(sizes) - sizes, np.r_[True, lines[1:] != lines[:-1]][: len(rows)]
        block_start = np.maximum.accumulate(np.arange(len(rows)) * is_first)
        self._batches = list(zip(*np.unique(sizes, return_counts=True), strict=True))
        self._size = int(sizes.sum())

        owner = np.searchsorted(stiffness.getOwnershipRanges(), rows, "right") - 1
        is_own = owner == comm.rank
        self._sent, self._received = ([np.empty(0, np.int64)] * comm.size for _ in range(2))
        for rank in np.unique(owner[~is_own]):
            theirs = owner == rank
            ours = is_own & np.isin(lines, lines[theirs])
            self._sent[rank], self._received[rank] = (_runs(starts[each], sizes[each]) for each in (ours, theirs))

        own = np.flatnonzero(is_own)[np.argsort(rows[is_own])]
        self._own_entries = _runs(starts[own], sizes[own]).astype(np.min_scalar_type(self._size))
        self._pattern = (
            np.r_[0, np.cumsum(sizes[own])].astype(PETSc.IntType),
            rows[_runs(block_start[own], sizes[own])].astype(PETSc.IntType),
        )
        self.matrix = PETSc.Mat().createAIJ(
            stiffness.getSizes(), bsize=stiffness.getBlockSize(), csr=self._pattern, comm=comm
        )
        self.matrix.setOption(PETSc.Mat.Option.NO_OFF_PROC_ENTRIES, True)

        pointers, columns, _ = stiffness.getValuesCSR()
        self._sources = np.flatnonzero(everyone[columns] == np.repeat(everyone[first:end], np.diff(pointers)))
        place_in_block = np.zeros(len(everyone), np.int32)
        place_in_block[rows] = np.arange(len(rows)) - block_start
        row_of_source = np.searchsorted(pointers, self._sources, "right") - 1
        self._targets = starts[own][row_of_source] + place_in_block[columns[self._sources]]

    def update(self, stiffness: Any) -> bool:
        """Inverts the blocks of a matrix that has the pattern of the first. False if one is singular."""
        blocks = np.zeros(self._size)
        blocks[self._targets] = stiffness.getValuesCSR()[2][self._sources]
        arrived = self._comm.alltoall([blocks[each] for each in self._sent])
        for places, values in zip(self._received, arrived, strict=True):
            blocks[places] = values
        start, regular = 0, True
        for size, rows in self._batches:
            batch = blocks[start : start + size * rows].reshape(-1, size, size)
            start += size * rows
            try:
                batch[:] = np.linalg.inv(batch)
            except np.linalg.LinAlgError:
                regular = False
        self.matrix.setValuesCSR(*self._pattern, blocks[self._own_entries])
        self.matrix.assemble()
        return bool(self._comm.allreduce(regular, MPI.LAND))


def _runs(starts: Indices, sizes: Indices) -> Indices:
    """The numbers from each start on, so many of each."""
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
