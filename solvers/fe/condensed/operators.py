"""The cells' strain operators. Those of a large solid are kept in a third of the room, and unpacked as they are used.

An entry of the divergence is a slope of a node's shape function, so every mode but the change of volume is a sum
of that node's entries.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Floats
from striation.solvers.fe.model import Model
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH, load_first, spread, store_first
from striation.solvers.materials.modes import MODES

MOST_UNPACKED = 4_000_000  # entries; fewer stay in the processor's cache, where unpacking would only cost time
AXES = 3
_SHIFTS = 2 * AXES - 1  # from a degree of freedom to those of the same node


class Operators(NamedTuple):
    """`stored` is the model's `strain_operator`, or else its `volume_operator`."""

    stored: Floats
    weights: Floats  # by mode, shift and degree of freedom
    unpacked: Floats  # one cell's for each thread


def make_operators(model: Model, threads: int) -> Operators:
    """The operators in the form that suits their size."""
    modes, dofs = MODES[model.state], model.cell_nodes.shape[1] * model.mesh.dimension
    weights, unpacked = (
        np.zeros((len(modes), _SHIFTS, dofs)),
        np.empty((threads, model.volume.shape[1], len(modes), dofs)),
    )
    if model.mesh.dimension < AXES or model.volume.size * len(modes) * dofs <= MOST_UNPACKED:
        return Operators(model.strain_operator, weights, unpacked)
    for axis, other in product(range(AXES), repeat=2):
        weights[:, AXES - 1 + other - axis, axis::AXES] = modes[:, axis, other, None] / modes[0, 0, 0]
    return Operators(model.volume_operator, weights, unpacked)


@inlined
def unpack(operators: Operators, cell: int, thread: int) -> bool:
    """Puts a cell's operator in the thread's place. False if the stored one serves as it is."""
    packed = operators.stored.shape[2] != len(operators.weights)
    if packed:
        _unpack(operators.stored[cell], operators.weights, operators.unpacked[thread])
    return bool(packed)


@hot
def _unpack(packed: Floats, weights: Floats, unpacked: Floats) -> None:
    points, modes, dofs = unpacked.shape
    for point in range(points):
        for column in range(0, dofs, WIDTH):
            at, count = 2 * point * dofs + column, dofs - column
            store_first(unpacked, point * modes * dofs + column, count, load_first(packed, at, count))
            for mode in range(1, modes):
                row = spread(0.0)
                for shift in range(_SHIFTS):
                    slopes = load_first(packed, at + dofs + shift - (AXES - 1), count - shift + AXES - 1)
                    row = row + load_first(weights, (mode * _SHIFTS + shift) * dofs + column, count) * slopes
                store_first(unpacked, (point * modes + mode) * dofs + column, count, row)
