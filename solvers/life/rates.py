"""Every growth law in one compiled form. K is in MPa√mm and rates are in mm per cycle."""

import math
from typing import Any, NamedTuple

import numpy as np

from striation.inputs.materials.growth import GrowthLaw
from striation.inputs.materials.rate_curves import RateCurve
from striation.inputs.units import ROOT_MM_PER_ROOT_M
from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import hot
from striation.solvers.jit.python_calls import call_python
from striation.solvers.life.opening import nasgro_opening_ratio
from striation.solvers.life.own_rates import register

EFFECTIVE, WALKER, NASGRO, TABLE, OWN = range(5)
_FORMS = {"effective": EFFECTIVE, "walker": WALKER, "nasgro": NASGRO, "table": TABLE, "": OWN}
# Each row of `curves` holds these, and then the logarithm of ΔK at each of `log_rates`.
RATIO, CUTOFF, LOWEST_LOG_RATE, HIGHEST_LOG_RATE, FIRST_POINT = range(5)
LONG_CRACK = 1e9  # mm, at which a threshold no longer depends on the size

_TERMS = (
    "threshold",
    "constraint",
    "threshold_exponent",
    "fracture_exponent",
    "walker_exponent",
    "threshold_fanning",
    "negative_threshold_fanning",
    "intrinsic_length",
    "stress_over_flow",
)
_CONSTANTS = np.dtype([("form", "i8"), *((key, "f8") for key in _TERMS), ("formula", "i8")])


class RateLaw(NamedTuple):
    """Straight lines on logarithmic axes, and the constants of the terms around them. Zero leaves a term out."""

    constants: Any  # one record of _CONSTANTS
    log_rates: Floats
    curves: Floats


def rate_law(law: GrowthLaw) -> RateLaw:
    """A case's law, compiled."""
    constants = np.zeros(1, _CONSTANTS)
    terms = {key: float(value or 0.0) for key, value in law.terms.items()}
    if intrinsic := terms.pop("intrinsic_threshold", 0.0):  # NASGRO's later form is the same curve, from another point
        at_zero = nasgro_opening_ratio(0.0, terms["constraint"], terms["stress_over_flow"])
        terms["threshold"] = intrinsic / (1 - at_zero) ** (1 + terms["threshold_fanning"])
    for key, value in terms.items():
        constants[key] = value
    constants["threshold"] *= ROOT_MM_PER_ROOT_M
    constants["form"] = _FORMS[law.built_in_form]
    if not law.built_in_form:
        constants["formula"] = register(law)
        return RateLaw(constants, np.zeros(0), np.zeros((0, 0)))
    if law.power_law:
        coefficient, exponent = law.power_law
        log_rates = math.log(coefficient * law.rate_scale) + np.array([0, exponent])
        line = [0, 0, -math.inf, math.inf, math.log(law.k_scale), math.log(law.k_scale) + 1]
        return RateLaw(constants, log_rates, np.array([line]))
    curves = law.curves()
    log_rates = np.unique(np.log(np.concatenate([curve.rate for curve in curves])))
    return RateLaw(constants, log_rates, np.array([_resampled(curve, log_rates) for curve in curves]))


def lowest_growing_k(law: RateLaw) -> float:
    """The Kmax at R = 0 below which a long crack does not grow, by bisection; zero if the law has no threshold."""
    low, high = 0.01, 30 * ROOT_MM_PER_ROOT_M
    if growth_rate(law, low, low, 0.0, LONG_CRACK)[0] > 0:
        return 0.0
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if growth_rate(law, middle, middle, 0.0, LONG_CRACK)[0] > 0 else (middle, high)
    return low


def _resampled(curve: RateCurve, log_rates: Floats) -> list[float]:
    own, ranges = np.log(curve.rate), np.log(curve.delta_k)
    after = np.clip(np.searchsorted(own, log_rates), 1, len(own) - 1)
    slopes = np.diff(ranges)[after - 1] / np.diff(own)[after - 1]
    return [curve.ratio, curve.cutoff, own[0], own[-1], *(ranges[after] + slopes * (log_rates - own[after]))]


@hot
def growth_rate(law: RateLaw, k_max: float, delta_k: float, severity: float, length: float) -> tuple[float, bool]:
    """The rate, and whether it lies beyond the law's table. `severity` is Kmax/KIe.

    A curve of ΔKeff takes the effective range, and any other law the whole one.
    """
    constants, ratio, factor = law.constants[0], 1 - delta_k / k_max, 1.0
    if constants.form == TABLE:
        lowest, highest = law.curves[0, RATIO], law.curves[-1, RATIO]
        rate, beyond = _look_up(law, min(delta_k, k_max * (1 - lowest)), ratio)
        return rate, beyond or not lowest - 1e-6 <= ratio <= highest + 1e-6
    if constants.form == NASGRO:
        ratio = max(ratio, -2.0)
        delta_k = k_max * (1 - ratio)
        closed = nasgro_opening_ratio(ratio, constants.constraint, constants.stress_over_flow)
        at_zero = nasgro_opening_ratio(0.0, constants.constraint, constants.stress_over_flow)
        fanning = constants.threshold_fanning if ratio >= 0 else constants.negative_threshold_fanning
        threshold = constants.threshold * math.sqrt(length / (length + constants.intrinsic_length))
        threshold /= ((1 - closed) / ((1 - at_zero) * (1 - ratio))) ** (1 + fanning * ratio)
        if delta_k <= threshold:
            return 0.0, False
        factor = (1 - threshold / delta_k) ** constants.threshold_exponent
        factor /= (1 - severity) ** constants.fracture_exponent
        return _look_up(law, k_max * (1 - closed), 0.0)[0] * factor, False
    if constants.form == WALKER:
        delta_k = k_max * (1 - max(ratio, 0.0)) ** constants.walker_exponent
    if delta_k <= constants.threshold:
        return 0.0, False
    if constants.threshold_exponent:
        factor = 1 - (constants.threshold / delta_k) ** constants.threshold_exponent
    if constants.fracture_exponent:
        factor /= 1 - severity**constants.fracture_exponent
    if constants.form == OWN:
        return call_python(constants.formula, delta_k, ratio) * factor, False
    rate, beyond = _look_up(law, delta_k, 0.0)
    return rate * factor, beyond


@hot
def _look_up(law: RateLaw, delta_k: float, ratio: float) -> tuple[float, bool]:
    """Curves are blended at equal rate, and their end segments run on."""
    curves, below = law.curves, 0
    while below + 1 < len(curves) and curves[below + 1, RATIO] <= ratio:
        below += 1
    above, share = min(below + 1, len(curves) - 1), 0.0
    if above > below:
        share = max(ratio - curves[below, RATIO], 0.0) / (curves[above, RATIO] - curves[below, RATIO])

    def blend(column: int) -> float:
        return float(curves[below, column] + share * (curves[above, column] - curves[below, column]))

    if delta_k <= blend(CUTOFF):
        return 0.0, False
    wanted, low, high = math.log(delta_k), 0, len(law.log_rates) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if blend(FIRST_POINT + middle) <= wanted else (low, middle)
    start = blend(FIRST_POINT + low)
    along = (wanted - start) / (blend(FIRST_POINT + high) - start)
    log_rate = min(law.log_rates[low] + along * (law.log_rates[high] - law.log_rates[low]), 20.0)
    return math.exp(log_rate), log_rate < blend(LOWEST_LOG_RATE) - 1e-6 or log_rate > blend(HIGHEST_LOG_RATE) + 1e-6
