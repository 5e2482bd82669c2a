"""J2 plasticity with isotropic and Armstrong–Frederick hardening, at one point."""

import math

from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import Lanes, lane, load, spread, store, total
from striation.solvers.materials.constants import (
    ACCUMULATED,
    PLASTIC_STRAIN,
    PLASTIC_WORK,
    YIELD_STRESS,
    Constants,
    yield_stress,
)

ELASTIC_LIMIT = 1 + 1e-9  # of the squared yield stress
NEARLY_THERE = 1e-7  # off the yield surface; one more step along the slopes then leaves about its square


@inlined
def relative_stress(constants: Constants, strain: Floats, state: Floats, mode: int) -> float:
    """One mode of the stress less the back stresses, if the strain were reached elastically."""
    return float(resting_stress(constants, state, mode) + constants.moduli[mode] * strain[mode])


@inlined
def resting_stress(constants: Constants, state: Floats, mode: int) -> float:
    """The same at no strain."""
    modes = len(constants.moduli)
    stress = -constants.moduli[mode] * state[PLASTIC_STRAIN + mode]
    for term in range(len(constants.back_stresses)):
        stress -= state[PLASTIC_STRAIN + modes * (term + 1) + mode]
    return stress


@inlined
def yields(constants: Constants, strain: Floats, state: Floats) -> bool:
    """Whether the strain lies outside the elastic range."""
    return bool(squared_stress(constants, strain, state) > ELASTIC_LIMIT * state[YIELD_STRESS] ** 2)


@inlined
def squared_stress(constants: Constants, strain: Floats, state: Floats) -> float:
    """The square of the von Mises stress less the back stresses, if the strain were reached elastically."""
    moduli, modes = spread(constants.moduli), len(constants.moduli)
    stress = moduli * (load(strain, 0, moduli) - load(state, PLASTIC_STRAIN, moduli))
    for term in range(len(constants.back_stresses)):
        stress = stress - load(state, PLASTIC_STRAIN + modes * (term + 1), moduli)
    return float(total(spread(constants.weights) * stress * stress))


@hot
def return_map(
    constants: Constants, strain: Floats, state: Floats, trial: Floats, stress: Floats, tangent: Floats
) -> bool:
    """Fills `trial`, `stress` and the consistent `tangent` of a point that yields. False if it fails.

    The accumulated strain already in `trial` is the first guess.
    """
    guess = max(trial[ACCUMULATED] - state[ACCUMULATED], 0.0)
    found, answer, left, right, diagonal = flow_to(constants, strain, state, trial, guess)
    store(stress, 0, answer)
    for i in range(len(constants.moduli)):
        store(tangent, i * len(constants.moduli), lane(left, i) * right)
        tangent[i, i] += lane(diagonal, i)
    return found


@inlined
def flow_to(
    constants: Constants, strain: Floats, state: Floats, trial: Floats, flow: float
) -> tuple[bool, Lanes, Lanes, Lanes, Lanes]:
    """Fills `trial` from a guess at Δp. Returns whether it could, the stress, and the tangent as a ⊗ b + diag(d).

    With c the moduli and m the von Mises weights, the flow direction n is held over the step:

        Δεp_i = Δp m_i n_i
        X_k   = θ_k X_k,old + S_k (1 − θ_k) n,   θ_k = exp(−γ_k Δp)
        σ − ΣX_k = Y(p) n

    The back stresses are integrated exactly, so proportional loading has no step error. Then

        n_i = (σ_trial,i − Σ θ_k X_k,old,i) / (Y + Σ S_k (1 − θ_k) + c_i m_i Δp)

    and Σ m_i n_i² = 1 is one equation for Δp.
    """
    moduli, weights = spread(constants.moduli), spread(constants.weights)
    coupling, elastic = moduli * weights, moduli * (load(strain, 0, moduli) - load(state, PLASTIC_STRAIN, moduli))
    low, high, found = 0.0, math.inf, False
    for _ in range(100):
        size, hardening, direction, turning, compliance = _flow_direction(constants, elastic, state, flow, trial)
        norm_squared, norm_slope = total(weights * direction * direction), total(weights * direction * turning)
        norm = math.sqrt(norm_squared)
        step = norm_squared * (1 - norm) / norm_slope  # Newton on 1/norm, which is linear in Δp for linear hardening
        if abs(norm - 1) < NEARLY_THERE or high - low < 1e-15 * low:
            found, step = True, step if abs(norm - 1) < NEARLY_THERE else 0.0
            break
        low, high = (flow, high) if norm > 1 else (low, flow)
        flow += step
        if not low < flow < high:
            flow = (low + high) / 2 if high < math.inf else 2 * low + 1e-6
    flow, direction = flow + step, direction + step * turning
    _advance(constants, state, trial, flow, step, size + step * hardening, direction)
    left = (1 / norm_slope) * coupling * (direction + flow * turning)
    diagonal = moduli * (1.0 - flow * coupling * compliance)
    return found, elastic - flow * coupling * direction, left, coupling * direction * compliance, diagonal


@inlined
def _flow_direction(
    constants: Constants, elastic: Lanes, state: Floats, flow: float, trial: Floats
) -> tuple[float, float, Lanes, Lanes, Lanes]:
    """Y and its slope, n and its slope, and one over n's divisor. Parks each θ in `trial`."""
    coupling = spread(constants.moduli) * spread(constants.weights)
    size, hardening = yield_stress(constants, state[ACCUMULATED] + flow)
    reach, slope, relative, fading = size, hardening, elastic, 0.0 * coupling
    for term in range(len(constants.back_stresses)):
        rate, saturation = constants.back_stresses[term, 0], constants.back_stresses[term, 1]
        column = PLASTIC_STRAIN + len(constants.moduli) * (term + 1)
        kept = trial[column] = math.exp(-rate * flow)
        reach += saturation * (1 - kept)
        slope += saturation * rate * kept
        back_stress = kept * load(state, column, elastic)
        relative, fading = relative - back_stress, fading + rate * back_stress
    compliance = 1.0 / (reach + flow * coupling)
    direction = relative * compliance
    return size, hardening, direction, (fading - direction * (slope + coupling)) * compliance, compliance


@inlined
def _advance(
    constants: Constants, state: Floats, trial: Floats, flow: float, last_step: float, size: float, direction: Lanes
) -> None:
    """Fills `trial`, in which each θ was parked before the last step of Δp."""
    weights = spread(constants.weights)
    direction = direction * (weights / (1e-300 + weights))  # a mode without weight does not flow
    plastic_step = flow * weights * direction
    store(trial, PLASTIC_STRAIN, load(state, PLASTIC_STRAIN, weights) + plastic_step)
    work = flow * (size + state[YIELD_STRESS]) / 2
    for term in range(len(constants.back_stresses)):
        column = PLASTIC_STRAIN + len(constants.moduli) * (term + 1)
        kept, before = trial[column] * (1 - constants.back_stresses[term, 0] * last_step), load(state, column, weights)
        after = kept * before + (1 - kept) * constants.back_stresses[term, 1] * direction
        store(trial, column, after)
        work += total((before + after) * plastic_step) / 2
    trial[ACCUMULATED] = state[ACCUMULATED] + flow
    trial[YIELD_STRESS] = size
    trial[PLASTIC_WORK] = state[PLASTIC_WORK] + work


@hot
def turning_error(constants: Constants, old_strain: Floats, strain: Floats, state: Floats, trial: Floats) -> float:
    """The error that holding the flow direction made, as a share of the step's plastic and yield strain.

    It is half the angle between the direction where the step met the yield surface and that at its end.
    """
    size = state[YIELD_STRESS]
    path_squared, along, outside = 0.0, 0.0, -(size**2)
    for i in range(len(constants.moduli)):
        start = relative_stress(constants, old_strain, state, i)
        path = constants.moduli[i] * (strain[i] - old_strain[i])
        path_squared += constants.weights[i] * path**2
        along += constants.weights[i] * path * start
        outside += constants.weights[i] * start**2
    onset = (math.sqrt(max(along**2 - path_squared * outside, 0.0)) - along) / max(path_squared, 1e-300)
    angle_squared = 0.0
    for i in range(len(constants.moduli)):
        first = relative_stress(constants, old_strain, state, i)
        first += onset * constants.moduli[i] * (strain[i] - old_strain[i])
        last = relative_stress(constants, strain, trial, i)
        angle_squared += constants.weights[i] * (last / trial[YIELD_STRESS] - first / size) ** 2
    flow = trial[ACCUMULATED] - state[ACCUMULATED]
    return float(math.sqrt(angle_squared) / 2 * flow / (flow + size / constants.moduli[1]))
