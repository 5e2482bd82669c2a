"""Growth laws that no metal has, and cracks that will not grow."""

import math
from bisect import bisect
from collections.abc import Iterator

from striation.inputs.doubts.loads import Peak, k_at_start
from striation.inputs.doubts.material import MODULI
from striation.inputs.materials.growth import GrowthLaw
from striation.inputs.specimens import Specimen
from striation.inputs.units import MM_PER_M, ROOT_MM_PER_ROOT_M

# Every metal passes this rate on the straight part of its curve, at a ΔK that goes roughly with its modulus.
MIDDLE_RATE = 1e-7  # m/cycle
MIDDLE_RANGES = (2.6, 80.0)  # MPa√m
MIDDLE_RANGES_OVER_MODULUS = (2.4e-5, 4.5e-4)  # √m
STIFFEST = 210e3  # MPa; the stiffer metals are brittle, and no slower than steel
HIGHEST_THRESHOLD = 30.0  # MPa√m


def law_doubts(law: GrowthLaw, modulus: float | None) -> Iterator[str]:
    """Of its level and its threshold."""
    low, high = MIDDLE_RANGES
    if modulus and MODULI[0] <= modulus <= MODULI[1]:
        least, most = (min(modulus, STIFFEST) * share for share in MIDDLE_RANGES_OVER_MODULUS)
        low, high = max(low, least), min(high, most)
    least, most = ranges_at(law, MIDDLE_RATE)
    if most < low or least > high:
        yield (
            f"material.growth is far too {'fast' if most < low else 'slow'} for a metal: it reaches {MIDDLE_RATE:g} "
            f"m/cycle at ΔK = {most if most < low else least:.3g} MPa√m, where {low:.3g} to {high:.3g} MPa√m is usual; "
            "check its constants, rate_unit and k_unit."
        )
    for key in ("threshold", "intrinsic_threshold"):
        if (threshold := law.terms.get(key) or 0) > HIGHEST_THRESHOLD:
            yield f"material.growth.{key} is {threshold:.4g} MPa√m, which is above any metal's; check its unit."


def threshold_doubts(law: GrowthLaw, specimen: Specimen, peak: Peak, ratio: float) -> Iterator[str]:
    """Says so if not even the block's whole range, with the crack open, would grow it."""
    if specimen.mesh_file or specimen.stress_gradient or specimen.residual_stress or ratio >= 1:
        return
    delta_k = k_at_start(specimen, peak.load) * (1 - ratio)
    if delta_k < (threshold := lowest_threshold(law, ratio, min(specimen.depth or math.inf, specimen.crack_length))):
        yield (
            f"ΔK is at most {delta_k:.3g} MPa√m at the initial crack, and the growth law's threshold at least "
            f"{threshold:.3g} MPa√m, so the crack will not grow; check {peak.key} and specimen.crack_length."
        )


def ranges_at(law: GrowthLaw, rate: float) -> tuple[float, float]:
    """Bounds on the ΔK in MPa√m at which the law gives a rate in m/cycle, near R = 0 and without its threshold."""
    wanted, to_k = rate * MM_PER_M, law.k_scale / ROOT_MM_PER_ROOT_M
    if not law.built_in_form:
        steps = [10 ** (step / 20) for step in range(-20, 41)]  # as far as the formula has been checked
        found = next((k for k in steps if law.checked_rate(k / to_k, 0.0) * law.rate_scale >= wanted), None)
        return (steps[-1], math.inf) if found is None else (found / steps[21], found)
    if law.power_law:
        coefficient, exponent = law.power_law
        exact = to_k * math.exp(min(math.log(wanted / (coefficient * law.rate_scale)) / exponent, 100))
        return exact, exact
    if not (curves := law.curves()):
        return 0.0, math.inf
    curve = min(curves, key=lambda curve: abs(curve.ratio))
    ranges, rates = (curve.delta_k / ROOT_MM_PER_ROOT_M).tolist(), curve.rate.tolist()
    after = bisect(rates, wanted)
    if not 0 < after < len(rates):
        return (ranges[-1], math.inf) if after else (0.0, ranges[0])
    share = math.log(wanted / rates[after - 1]) / math.log(rates[after] / rates[after - 1])
    exact = ranges[after - 1] * (ranges[after] / ranges[after - 1]) ** share
    return exact, exact


def lowest_threshold(law: GrowthLaw, ratio: float, crack_length: float) -> float:
    """A ΔK in MPa√m below which the law surely gives no growth at load ratios up to this; zero if it has none."""
    terms, tensile = law.terms, 1 - max(ratio, 0.0)
    if "threshold_fanning" in terms:
        # NASGRO's threshold falls with R by no more than its closure does, and the crack is open for over 0.45 of Kmax.
        length, fanning = terms["intrinsic_length"] or 0.0, max(terms["threshold_fanning"] or 0.0, 0.0)
        small = math.sqrt(crack_length / (crack_length + length))
        at_zero = (terms["threshold"] or 0.0) * max(tensile, 0.45) ** (1 + fanning * (1 - tensile))
        return float(small * (at_zero or (terms["intrinsic_threshold"] or 0.0) * 0.45**fanning))
    if terms.get("threshold"):
        return float((terms["threshold"] or 0.0) * tensile ** (1 - (terms.get("walker_exponent") or 1)))
    cutoffs = [curve.cutoff * tensile for curve in law.curves()] if law.built_in_form else []
    return min(cutoffs, default=0.0) / ROOT_MM_PER_ROOT_M
