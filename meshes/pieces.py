"""Which nodes are joined to which. scipy can tell too, but takes longer to import than a small run takes to solve."""

import numpy as np

from striation.meshes.mesh import Indices


def pieces_of(links: Indices, count: int) -> Indices:
    """The piece of each of `count` nodes, given pairs that are joined. Pieces are numbered by their lowest nodes."""
    lowest, (one, other) = np.arange(count), links.T
    while (apart := one != other).any():
        one, other = one[apart], other[apart]
        np.minimum.at(lowest, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(onward := lowest[lowest], lowest):
            lowest = onward
        one, other = lowest[one], lowest[other]
    return np.cumsum(lowest == np.arange(count))[lowest] - 1
