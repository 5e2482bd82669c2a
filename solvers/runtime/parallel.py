"""Keeps MPI ranks in step. A study that needs no finite elements also runs where there is no MPI."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from striation.meshes.signal_guard import keeping_signals

type Comm = Any  # an mpi4py communicator, or OneRank

SECONDS_TO_AGREE = 10
# How the variables begin by which a launcher tells a process that it is a rank.
OF_A_LAUNCHER = ("PMI_", "PMIX_", "OMPI_", "HYDRA_", "HYDI_", "MPI_LOCAL", "SLURM_", "PRTE_", "PALS_", "ALPS_")
# A process on its own needs no shared memory, and MPICH would abort where there is no room for it.
_ALONE = {"UCX_TLS": "self", "MPIR_CVAR_CH4_SHM_POSIX_IQUEUE_NUM_CELLS": "1"}


class OneRank:
    """Stands in for a communicator where MPI is not in use."""

    rank, size = 0, 1

    def bcast[T](self, value: T) -> T:
        """The value itself."""
        return value


def all_ranks() -> Comm:
    """Every rank that was launched."""
    return _communicator("COMM_WORLD")


def this_rank() -> Comm:
    """This rank alone."""
    return _communicator("COMM_SELF")


def _communicator(which: str) -> Comm:
    mpi = start_mpi() if "mpi4py.MPI" in sys.modules or _is_launched() else None
    return getattr(mpi, which) if mpi else OneRank()


def _is_launched() -> bool:
    return any(name.startswith(OF_A_LAUNCHER) for name in os.environ)


def start_mpi() -> Any:
    """mpi4py's module, or None if there is no MPI. Without a launcher, only finite elements have need of it."""
    if started := sys.modules.get("mpi4py.MPI"):
        return started
    settings = {} if _is_launched() else {name: value for name, value in _ALONE.items() if name not in os.environ}
    os.environ.update(settings)
    try:
        with keeping_signals():
            from mpi4py import MPI
    except (ImportError, RuntimeError):  # the second if mpi4py finds no MPI library
        return None
    finally:
        for name in settings:
            del os.environ[name]
    return MPI


def on_root[T](comm: Comm, action: Callable[[], T]) -> T:
    """Runs `action` on rank 0 alone. Every rank gets its value, or raises its error."""
    if comm.size == 1:
        return action()
    value, failure = None, None
    if comm.rank == 0:
        try:
            value = action()
        except Exception as error:
            failure = error
    shared, shared_failure = comm.bcast((value, failure))
    if shared_failure is not None:
        raise failure or shared_failure
    return shared


@contextmanager
def ending_together(comm: Comm) -> Iterator[None]:
    """An error that every rank raises goes on its way. One that only some raise ends the job, which would hang."""
    if comm.size == 1:
        yield
        return
    failed = comm.Dup()  # so that the barrier cannot be mistaken for what the others are waiting in
    try:
        yield
    except Exception as error:
        all_here, deadline = failed.Ibarrier(), time.monotonic() + SECONDS_TO_AGREE
        while not all_here.Test():
            if time.monotonic() > deadline:
                print(f"error: on rank {comm.rank}: {str(error) or repr(error)}", file=sys.stderr, flush=True)
                time.sleep(0.2)  # the launcher drops what it has not yet passed on
                comm.Abort(1)
            time.sleep(0.01)
        failed.Free()
        raise
    failed.Free()
