"""What creep adds to the quadrature points: their variables, and their linear laws over a time step."""

import math
from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Floats
from striation.solvers.creep.laws import CreepConstants, age, creep_step
from striation.solvers.creep.update import (
    MaterialPoint,
    TimeStep,
    acting_stress,
    creep_map,
    end_weight,
    mises,
    step_and_exponent,
)
from striation.solvers.fe.points import Points
from striation.solvers.jit.compiled import hot
from striation.solvers.materials.constants import PLASTIC_STRAIN, Constants


class CreepPoints(NamedTuple):
    """Arrays by cell and point."""

    law: CreepConstants
    variables: Floats  # at the last committed step
    trial: Floats
    start_stress: Floats  # von Mises, as the step begins
    weight: Floats
    fluidity: Floats
    scratch: Floats


def make_creep_points(law: CreepConstants, variables: Floats, modes: int) -> CreepPoints:
    """Points that start from a copy of the given variables."""
    start_stress, weight, fluidity = np.zeros((3, *variables.shape[:2]))
    return CreepPoints(law, variables.copy(), variables.copy(), start_stress, weight, fluidity, np.zeros((1, modes)))


@hot
def begin_step(points: Points, constants: Constants, creep: CreepPoints, time: float) -> float:
    """Prepares a step. Returns its largest creep strain at the present stress, over the elastic strain."""
    largest, stress = 0.0, creep.scratch[0]
    for cell in range(len(points.volume)):
        for point in range(points.volume.shape[1]):
            for i in range(len(constants.moduli)):
                elastic = points.settled[cell, point, i] - points.state[cell, point, PLASTIC_STRAIN + i]
                stress[i] = constants.moduli[i] * elastic
            size = mises(constants, stress)
            strain, exponent = step_and_exponent(creep.law, size, time, creep.variables[cell, point])
            relaxation = _flow_modulus(constants) * strain / size
            creep.start_stress[cell, point] = size
            creep.weight[cell, point] = end_weight(exponent * relaxation) if size > 1e-6 else 1.0
            creep.fluidity[cell, point] = strain / size / (1 + relaxation / 100)
            largest = max(largest, relaxation)
    return largest


@hot
def linearise(points: Points, constants: Constants, creep: CreepPoints, time: float) -> tuple[float, float]:
    """Makes every point's linear law at its present strain.

    Returns the largest misfit of stress, and the slope of the energy along the last Newton step.
    """
    modes = len(constants.moduli)
    worst, slope = 0.0, 0.0
    for cell in range(len(points.volume)):
        points.changed[cell] = True
        for point in range(points.volume.shape[1]):
            strain, stress = points.strain[cell, point], points.stress[cell, point]
            tangent = points.tangent[cell, point]
            points.yielding[cell, point] = True
            state, trial = points.state[cell, point], points.trial[cell, point]
            step = _step_of(creep, time, cell, point)
            own = MaterialPoint(strain, state, trial, stress, tangent)
            fluidity = creep_map(constants, creep.law, step, creep.fluidity[cell, point], own, creep.scratch)
            if not fluidity > 0:
                return math.inf, 0.0
            creep.fluidity[cell, point] = fluidity
            misfit = 0.0
            for i in range(modes):
                offset = stress[i]
                for j in range(modes):
                    offset -= tangent[i, j] * strain[j]
                points.offset[cell, point, i] = offset
                difference = stress[i] - points.balanced[cell, point, i]
                misfit += difference**2
                slope += points.volume[cell, point] * difference * points.strain_step[cell, point, i]
            worst = max(worst, misfit)
    return math.sqrt(worst), slope


@hot
def end_step(points: Points, constants: Constants, creep: CreepPoints, time: float, least_stress: float) -> float:
    """Fills the trial variables of a converged step, and returns its error.

    That is the largest difference between the creep strains at the step's first and last stress, as a
    share of the point's creep and elastic strain. Stresses far below `least_stress` count for little.
    """
    error = 0.0
    for cell in range(len(points.volume)):
        for point in range(points.volume.shape[1]):
            step, size = _step_of(creep, time, cell, point), mises(constants, points.stress[cell, point])
            age(creep.law, acting_stress(step, size), time, step.variables, creep.trial[cell, point])
            first = creep_step(creep.law, step.stress, time, step.variables)
            last = creep_step(creep.law, size, time, step.variables)
            elastic = max(size, step.stress, least_stress) / _flow_modulus(constants)
            error = max(error, abs(last - first) / (elastic + min(first, last)))
    return error


@hot
def _step_of(creep: CreepPoints, time: float, cell: int, point: int) -> TimeStep:
    return TimeStep(time, creep.start_stress[cell, point], creep.weight[cell, point], creep.variables[cell, point])


@hot
def _flow_modulus(constants: Constants) -> float:
    """3G, by which creep at a fixed strain relaxes the von Mises stress."""
    return constants.moduli[1] * constants.weights[1]
