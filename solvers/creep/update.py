"""Creep and plasticity together over one time step, at one point."""

import math
from typing import NamedTuple

from numba.cpython.unsafe.tuple import tuple_setitem

from striation.meshes.mesh import Floats
from striation.solvers.creep.laws import CreepConstants, creep_step
from striation.solvers.jit.compiled import hot
from striation.solvers.materials.constants import PLASTIC_STRAIN, Constants
from striation.solvers.materials.plasticity import return_map, yields

LEAST_STRESS = 1e-9  # MPa; keeps the logarithm of an unloaded point finite
_NUDGE = 1e-5  # of the stress, for the local stress exponent


class TimeStep(NamedTuple):
    """What a point knows as a step begins."""

    time: float
    stress: float  # von Mises
    weight: float  # of the stress at the end, in the one that acts through the step
    variables: Floats


class MaterialPoint(NamedTuple):
    """One point's strain and state, and the arrays that take its answer."""

    strain: Floats
    state: Floats
    trial: Floats
    stress: Floats
    tangent: Floats


@hot
def mises(constants: Constants, stress: Floats) -> float:
    """The von Mises stress."""
    squared = LEAST_STRESS**2
    for i in range(len(constants.moduli)):
        squared += constants.weights[i] * stress[i] ** 2
    return math.sqrt(squared)


@hot
def acting_stress(step: TimeStep, end_stress: float) -> float:
    """The constant stress that stands for a step: a weighted geometric mean of those at its ends."""
    return float(step.stress * (end_stress / step.stress) ** step.weight)


@hot
def step_and_exponent(creep: CreepConstants, stress: float, time: float, variables: Floats) -> tuple[float, float]:
    """The creep strain of a step, and the power of the stress that it follows locally."""
    strain = creep_step(creep, stress, time, variables)
    exponent = math.log(creep_step(creep, stress * (1 + _NUDGE), time, variables) / strain) / _NUDGE
    return strain, max(exponent, 0.1)


@hot
def end_weight(stiffness: float) -> float:
    """½, which is of second order, for a step that relaxes little; towards 1, which damps, for a stiff one."""
    return 1 - 3 / (6 + stiffness)


@hot
def creep_map(
    constants: Constants, creep: CreepConstants, step: TimeStep, fluidity: float, point: MaterialPoint, work: Floats
) -> float:
    """Fills the point's `trial`, `stress` and symmetric `tangent`. Returns the fluidity from a guess; NaN if it fails.

    Creep flows along the von Mises normal, Δε_i = φ m_i σ_i, where the fluidity φ is the step's creep strain
    over σ_eq. At a given φ the point is therefore an elastic-plastic one with moduli c_i / (1 + φ c_i m_i),
    and φ σ_eq = Δε_creep(σ_eq) is one equation for ln φ. The creep strain joins the plastic strain in `trial`.
    """
    modes = len(constants.moduli)
    trial, stress, tangent = point.trial, point.stress, point.tangent
    moduli, pull = constants.moduli, work[0]
    place, low, high = math.log(fluidity), -math.inf, math.inf
    for _ in range(100):
        fluidity = math.exp(place)
        for i in range(modes):
            modulus = constants.moduli[i] / (1 + fluidity * constants.moduli[i] * constants.weights[i])
            moduli = tuple_setitem(moduli, i, modulus)
        softened = Constants(moduli, constants.weights, constants.law, constants.hardening, constants.back_stresses)
        if not _respond(softened, point):
            return math.nan
        size = mises(constants, stress)
        share = 0.0  # −d ln σ_eq / d ln φ
        for i in range(modes):
            pull[i] = 0.0
            for j in range(modes):
                pull[i] += (tangent[i, j] + tangent[j, i]) / 2 * constants.weights[j] * stress[j] / size
            share += fluidity * pull[i] * constants.weights[i] * stress[i] / size
        creep_strain, exponent = step_and_exponent(creep, acting_stress(step, size), step.time, step.variables)
        excess = step.weight * exponent - 1
        misfit, slope = place + math.log(size / creep_strain), max(1 + excess * share, 0.05)
        if abs(misfit) < 1e-8 or high - low < 1e-11:
            break
        if misfit > 0:
            high = place
        else:
            low = place
        place -= min(max(misfit / slope, -20.0), 20.0)
        if not low < place < high:
            place = (low + high) / 2
    else:
        return math.nan

    for i in range(modes):
        trial[PLASTIC_STRAIN + i] += fluidity * constants.weights[i] * stress[i]
        for j in range(i + 1):
            mean = (tangent[i, j] + tangent[j, i]) / 2
            tangent[i, j] = tangent[j, i] = mean - fluidity * excess / slope * pull[i] * pull[j]
    return fluidity


@hot
def _respond(constants: Constants, point: MaterialPoint) -> bool:
    """The answer of an elastic-plastic point, whether or not it yields."""
    strain, state, trial, stress, tangent = point
    if yields(constants, strain, state):
        return return_map(constants, strain, state, trial, stress, tangent)
    for column in range(len(state)):
        trial[column] = state[column]
    for i in range(len(constants.moduli)):
        stress[i] = constants.moduli[i] * (strain[i] - state[PLASTIC_STRAIN + i])
        for j in range(len(constants.moduli)):
            tangent[i, j] = constants.moduli[i] if i == j else 0.0
    return True
