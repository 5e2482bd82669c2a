"""Whether a way of solving fits in the job's memory. A factor grows as n log n in 2D, and as n^(4/3) in 3D."""

import math
import socket

from striation.solvers.runtime.machine import available_memory
from striation.solvers.runtime.parallel import Comm

# By dimension, in bytes for each unit of that growth.
_FACTOR = {2: 60, 3: 100}  # rules of thumb for a compact body, and more than a slender one needs
_CONDENSED = {2: 400, 3: 700}  # from peak memory: 0.41 GB for 64,000 unknowns in 2D, and 0.61 GB for 28,500 in 3D
_COUPLED = 300  # bytes for each pair of coupled unknowns: 2,000 of them added 1.2 GB to that solid


def factor_fits(unknowns: int, dimension: int, comm: Comm) -> bool:
    """Whether a Cholesky factor takes under a third of the memory of the ranks' nodes. Called on every rank."""
    own = socket.gethostname(), available_memory()
    nodes = dict(comm.allgather(own) if comm.size > 1 else [own])
    return _FACTOR[dimension] * _growth(unknowns, dimension) < sum(nodes.values()) / 3


def condensed_fits(unknowns: int, dimension: int, coupled: int = 0) -> bool:
    """Whether the tree of substructures takes under half of this node's. `coupled` unknowns all touch each other."""
    return _CONDENSED[dimension] * _growth(unknowns, dimension) + _COUPLED * coupled**2 < available_memory() / 2


def _growth(unknowns: int, dimension: int) -> float:
    return unknowns * (math.log2(unknowns) if dimension == 2 else math.cbrt(unknowns))
