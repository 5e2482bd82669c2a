"""The quadrature points of a mesh: their state, and the linear law that stands for each in a solve.

The equations see a point only as `stress = offset + tangent · strain`. What they return is
therefore in equilibrium, and Newton's method has converged when the material agrees with it.
Every kernel works on a list of cells, so that the cost follows the cells that matter.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import Lanes, lane, load, spread, store, total
from striation.solvers.materials.cell_laws import CellLaws
from striation.solvers.materials.constants import ACCUMULATED, PLASTIC_STRAIN, Constants
from striation.solvers.materials.plasticity import flow_to, turning_error, yields


class Points(NamedTuple):
    """Arrays by cell and point."""

    volume: Floats
    state: Floats  # at the last committed step
    settled: Floats  # the strain then
    last_step: Floats  # the change of strain that led there
    trial: Floats  # the state if this iterate were committed
    strain: Floats
    stress: Floats  # the material's answer to the strain
    balanced: Floats  # the stress in equilibrium with the load
    solved: Floats  # the strain from the latest solve
    strain_step: Floats
    balanced_step: Floats
    tangent: Floats
    offset: Floats
    yielding: Flags
    changed: Flags  # by cell: its linear law is not the one last solved with


def make_points(laws: CellLaws, volume: Floats) -> Points:
    """Unstrained points that stand for the given volumes."""
    modes, law_of_point = laws.moduli.shape[1], np.broadcast_to(laws.of_cell[:, None], volume.shape)
    state = np.ascontiguousarray(laws.virgin_states()[law_of_point])

    def vectors() -> Floats:
        return np.zeros((*volume.shape, modes))

    return Points(
        volume=volume,
        state=state,
        settled=vectors(),
        last_step=vectors(),
        trial=state.copy(),
        strain=vectors(),
        stress=vectors(),
        balanced=vectors(),
        solved=vectors(),
        strain_step=vectors(),
        balanced_step=vectors(),
        tangent=np.ascontiguousarray((laws.moduli[:, None] * np.eye(modes))[law_of_point]),
        offset=vectors(),
        yielding=np.zeros(volume.shape, bool),
        changed=np.ones(len(volume), bool),
    )


def put_state(points: Points, laws: CellLaws, state: Floats, strain: Floats) -> None:
    """Makes a state and strain the committed ones."""
    points.state[:] = state
    points.settled[:] = strain
    points.yielding[:] = True
    for constants, cells in laws.split(np.arange(len(state))):
        discard(points, constants, cells)


@hot
def take_step(points: Points, constants: Constants, cells: Indices, slack: float) -> tuple[float, float, float]:
    """Moves to the solved strain, and makes anew each linear law that misses the stress there by more than `slack`.

    Returns the largest misfit of stress, and the slope of the energy along the step at its end
    and at its start.
    """
    moduli, count = spread(constants.moduli), points.volume.shape[1]
    misfit, slope, first_slope = 0.0, 0.0, 0.0
    for cell in cells:
        for point in range(count):
            at, volume = (cell * count + point) * len(constants.moduli), points.volume[cell, point]
            solved, before = load(points.solved, at, moduli), load(points.balanced, at, moduli)
            step = solved - load(points.strain, at, moduli)
            first_slope += volume * total(step * (load(points.stress, at, moduli) - before))
            store(points.strain_step, at, step)
            store(points.strain, at, solved)
            balanced = _linear_stress(points, constants, cell, point)
            store(points.balanced_step, at, balanced - before)
            store(points.balanced, at, balanced)
            excess = _respond(points, constants, cell, point, balanced, slack) - balanced
            squared = total(excess * excess)
            misfit, slope = (
                max(misfit, squared if squared < math.inf else math.inf),
                slope + volume * total(excess * step),
            )
    return math.sqrt(misfit), slope, first_slope


@hot
def step_back(points: Points, constants: Constants, cells: Indices, share: float) -> float:
    """Takes back a share of the last full step. Returns the slope of the energy there."""
    moduli, count, slope = spread(constants.moduli), points.volume.shape[1], 0.0
    for cell in cells:
        for point in range(count):
            at = (cell * count + point) * len(constants.moduli)
            step = load(points.strain_step, at, moduli)
            balanced = load(points.balanced, at, moduli) - share * load(points.balanced_step, at, moduli)
            store(points.strain, at, load(points.strain, at, moduli) - share * step)
            store(points.balanced, at, balanced)
            stress = _respond(points, constants, cell, point, _linear_stress(points, constants, cell, point), 0.0)
            slope += points.volume[cell, point] * total((stress - balanced) * step)
    return slope


@hot
def commit(points: Points, constants: Constants, cells: Indices) -> bool:
    """Keeps the iterate, and its linear laws. True if any point flowed."""
    moduli, count, flowed = spread(constants.moduli), points.volume.shape[1], False
    for cell in cells:
        for point in range(count):
            at = (cell * count + point) * len(constants.moduli)
            strain = load(points.strain, at, moduli)
            store(points.last_step, at, strain - load(points.settled, at, moduli))
            store(points.settled, at, strain)
            if points.yielding[cell, point]:
                flowed = True
                for column in range(points.state.shape[2]):
                    points.state[cell, point, column] = points.trial[cell, point, column]
    return flowed


@hot
def extrapolate(points: Points, constants: Constants, cells: Indices, ratio: float) -> None:
    """Makes the linear laws at the strain that a multiple of the last step leads to, which saves about one solve."""
    moduli, count = spread(constants.moduli), points.volume.shape[1]
    for cell in cells:
        for point in range(count):
            at = (cell * count + point) * len(constants.moduli)
            store(points.strain, at, load(points.settled, at, moduli) + ratio * load(points.last_step, at, moduli))
            _respond(points, constants, cell, point, _linear_stress(points, constants, cell, point), 0.0)


@hot
def discard(points: Points, constants: Constants, cells: Indices) -> None:
    """Returns to the committed state, with elastic laws."""
    moduli, count = spread(constants.moduli), points.volume.shape[1]
    for cell in cells:
        for point in range(count):
            at = (cell * count + point) * len(constants.moduli)
            store(points.strain, at, load(points.settled, at, moduli))
            if points.yielding[cell, point]:
                _make_elastic(points, constants, cell, point)
            stress = _linear_stress(points, constants, cell, point)
            store(points.stress, at, stress)
            store(points.balanced, at, stress)


@hot
def step_error(points: Points, constants: Constants, cells: Indices) -> float:
    """The largest integration error of the uncommitted step."""
    error = 0.0
    for cell in cells:
        for point in range(points.volume.shape[1]):
            if points.yielding[cell, point]:
                old, new = points.settled[cell, point], points.strain[cell, point]
                here = turning_error(constants, old, new, points.state[cell, point], points.trial[cell, point])
                error = max(error, here)
    return error


@inlined
def _linear_stress(points: Points, constants: Constants, cell: int, point: int) -> Lanes:
    """What a point's linear law gives at its strain."""
    moduli, modes = spread(constants.moduli), len(constants.moduli)
    at = (cell * points.volume.shape[1] + point) * modes
    stress, strain = load(points.offset, at, moduli), load(points.strain, at, moduli)
    if not points.yielding[cell, point]:
        return stress + moduli * strain
    for i in range(modes):
        stress = stress + lane(strain, i) * load(points.tangent, (at + i) * modes, moduli)
    return stress


@inlined
def _respond(points: Points, constants: Constants, cell: int, point: int, linear: Lanes, slack: float) -> Lanes:
    """The material's stress at a point's strain, where its linear law gives `linear`. Not a number if there is none."""
    stress = linear
    if yields(constants, points.strain[cell, point], points.state[cell, point]):
        stress = _flow(points, constants, cell, point, linear, slack)
    elif points.yielding[cell, point]:
        _make_elastic(points, constants, cell, point)
        stress = _linear_stress(points, constants, cell, point)
    store(points.stress[cell, point], 0, stress)
    return stress


@inlined
def _flow(points: Points, constants: Constants, cell: int, point: int, linear: Lanes, slack: float) -> Lanes:
    moduli, weights, modes = spread(constants.moduli), spread(constants.weights), len(constants.moduli)
    state, strain, guess = points.state[cell, point], load(points.strain[cell, point], 0, moduli), 0.0
    if points.yielding[cell, point]:  # the law's own plastic strain is then nearly right
        plastic = strain - (1.0 / moduli) * linear - load(state, PLASTIC_STRAIN, moduli)
        guess = math.sqrt(total(weights / (1e-300 + weights * weights) * plastic * plastic))
    found, stress, left, right, diagonal = flow_to(
        constants, points.strain[cell, point], state, points.trial[cell, point], guess
    )
    if not found:
        return math.nan * stress
    if points.yielding[cell, point] and total((stress - linear) * (stress - linear)) < slack**2:
        return stress  # a law that stands keeps its factors
    points.yielding[cell, point] = points.changed[cell] = True
    # Back stresses leave the tangent a little unsymmetric. Its symmetric part converges
    # nearly as fast, to the same answer, and halves the cost of a factorisation.
    left, tangent = 0.5 * left, points.tangent[cell, point]
    for i in range(modes):
        store(tangent, i * modes, lane(left, i) * right + lane(right, i) * left)
        tangent[i, i] += lane(diagonal, i)
    offset = stress - diagonal * strain - total(right * strain) * left - total(left * strain) * right
    store(points.offset[cell, point], 0, offset)
    return stress


@inlined
def _make_elastic(points: Points, constants: Constants, cell: int, point: int) -> None:
    points.yielding[cell, point], points.changed[cell] = False, True
    points.trial[cell, point, ACCUMULATED] = points.state[cell, point, ACCUMULATED]
    for i in range(len(constants.moduli)):
        for j in range(len(constants.moduli)):
            points.tangent[cell, point, i, j] = constants.moduli[i] if i == j else 0.0
        points.offset[cell, point, i] = -constants.moduli[i] * points.state[cell, point, PLASTIC_STRAIN + i]
