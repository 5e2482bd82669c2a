"""A material's constants and state in the form that the kernels take."""

import math
from typing import NamedTuple

import numpy as np

from striation.inputs.materials.hardening import Isotropic
from striation.inputs.materials.material import Material
from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import inlined
from striation.solvers.materials.modes import mises_weights, moduli

TABLE, VOCE, SWIFT = range(3)
_FORMS = {"table": TABLE, "voce": VOCE, "swift": SWIFT}
NEVER_YIELDS = 1e100

# The columns of a point's state. The plastic strain's modes come last, then those of each back stress.
ACCUMULATED, YIELD_STRESS, PLASTIC_WORK, PLASTIC_STRAIN = range(4)


class Constants(NamedTuple):
    """Tuples fix the number of modes at compile time, so that loops over them unroll."""

    moduli: tuple[float, ...]
    weights: tuple[float, ...]
    law: int
    hardening: Floats  # a table's strains and stresses as two rows, or a formula's constants as one
    back_stresses: Floats  # rate and saturation of each


def constants_of(material: Material, state: str, prestressed: bool = False) -> Constants:
    """The constants of a material in a stress state.

    A point that is `prestressed` holds only the change from its initial stress. That moves its yield surface the other
    way, so it has one more back stress, the first, which never changes.
    """
    law, hardening = _hardening_constants(material.hardening)
    terms = [(term.rate, term.saturation) for term in material.kinematic if term.rate and term.saturation]
    terms = [(0.0, 0.0)] * prestressed + terms
    return Constants(
        moduli(state, material.modulus, material.poisson),
        mises_weights(state),
        law,
        np.array(hardening, dtype=float),
        np.array(terms, dtype=float).reshape(-1, 2),
    )


def virgin_state(constants: Constants, count: int) -> Floats:
    """The state of `count` points that have never yielded."""
    state = np.zeros((count, PLASTIC_STRAIN + len(constants.moduli) * (1 + len(constants.back_stresses))))
    state[:, YIELD_STRESS] = yield_stress(constants, 0.0)[0]
    return state


def _hardening_constants(law: Isotropic | None) -> tuple[int, list[list[float]]]:
    if law is None:
        return TABLE, [[0.0], [NEVER_YIELDS]]
    if law.built_in_form:
        return _FORMS[law.built_in_form], law.form_constants
    return TABLE, [list(row) for row in law.tabulated()]


@inlined
def yield_stress(constants: Constants, accumulated: float) -> tuple[float, float]:
    """The size of the yield surface, and its slope, at an accumulated plastic strain."""
    values = constants.hardening
    if constants.law == VOCE:
        to_come = (values[0, 1] - values[0, 0]) * math.exp(-values[0, 2] * accumulated)
        return values[0, 1] - to_come, values[0, 2] * to_come
    if constants.law == SWIFT:
        strain = values[0, 1] + accumulated
        stress = values[0, 0] * strain ** values[0, 2]
        return stress, values[0, 2] * stress / strain
    low, high = 0, values.shape[1] - 1
    if accumulated >= values[0, high]:
        return values[1, high], 0.0
    while high - low > 1:
        middle = (low + high) // 2
        if values[0, middle] <= accumulated:
            low = middle
        else:
            high = middle
    slope = (values[1, high] - values[1, low]) / (values[0, high] - values[0, low])
    return values[1, low] + slope * (accumulated - values[0, low]), slope
