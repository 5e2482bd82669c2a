"""The strain-life laws and the cyclic curve against their equations, and a blind prediction of growth in two
aluminium alloys from handbook constants alone. The prediction misses its aim of a factor of two, on the unsafe side.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.materials.material import Material
from striation.inputs.units import GROWTH_RATE, INTENSITY, MM_PER_M, convert
from striation.meshes.mesh import Floats
from striation.solvers.damage.fatigue_life import loop_life
from striation.verification.cases import build, solve
from striation.verification.claims import Comparison, Known, Row, Unexplained, absolute, check, factor, percent

TITLE = "Strain-life laws and a blind prediction"
COMPARES = "Strain-life laws, with their equations; uncalibrated growth rates, with fits to tests"
UNEXPLAINED = (
    "Without calibration, growth rates from handbook strain-life constants are several times too slow, which is the "
    "unsafe side."
)

MODULUS, STRENGTH, B, DUCTILITY, C = 200e3, 1000.0, -0.09, 0.4, -0.6
ELASTIC = {"youngs_modulus": f"{MODULUS} MPa", "poissons_ratio": 0.3}
CONSTANTS = {
    "strength_coefficient": f"{STRENGTH} MPa",
    "strength_exponent": B,
    "ductility_coefficient": DUCTILITY,
    "ductility_exponent": C,
}

RATIO = 0.1
DELTA_K = np.array([6.0, 8, 10, 13, 16, 20])
MEASURED = "NASGRO fit, Forman et al. 2005"
# C, n, p, q, ΔK1, Cth+ and K_Ic in inches and ksi√in, with α = 2 and Smax/σ0 = 0.3: DOT/FAA/AR-05/15,
# as transcribed by Krataios14/DAMOCLES.
NASGRO = {"7075-t6": (3.0e-8, 2.8, 0.5, 1, 0.70, 1.30, 28), "2024-t351": (8.0e-9, 3.2, 0.25, 1, 1.22, 1.21, 30)}
_RADIUS = (
    "The tip radius, which the rule took from a nickel alloy, can account for it: the rate varies about inversely with "
    "it, and the later rows are at 2 µm. But they were run after the miss, and a free length can absorb any error of "
    "level. Other choices, such as closure, can account for it as well."
)


def measured_rates(alloy: str, delta_k: Floats = DELTA_K) -> Floats:
    """The NASGRO fit at R = 0.1, in m/cycle."""
    from striation.solvers.life.opening import nasgro_opening_ratio

    coefficient, exponent, p, q, threshold, fanning, toughness = NASGRO[alloy]
    delta_k = delta_k / convert(1, "ksi√in", INTENSITY)
    effective, at_zero = ((1 - nasgro_opening_ratio(ratio, 2.0, 0.3)) / (1 - ratio) for ratio in (RATIO, 0.0))
    threshold /= (effective / at_zero) ** (1 + fanning * RATIO)
    ends = (1 - threshold / delta_k) ** p / (1 - delta_k / (1 - RATIO) / toughness) ** q
    rates = coefficient * (effective * delta_k) ** exponent * ends
    return np.asarray(rates * convert(1, "in/cycle", GROWTH_RATE) / MM_PER_M)


@check(seconds=1, quick=True)
def closed_forms() -> Iterator[Row]:
    """Each law is given the loop that its equation assigns to 10,000 cycles at a mean stress of 100 MPa. The back
    stresses written for a cyclic curve are set beside σa = K′ εpa^n′, at plastic strains from 0.03% to 30%."""
    life, high, low = 1e4, 450.0, -250.0
    elastic, plastic = STRENGTH / MODULUS * (2 * life) ** B, DUCTILITY * (2 * life) ** C
    walker = {"walker_exponent": 0.5, "coefficient": 0.05, "exponent": -0.3, "threshold": 0.002}
    laws: dict[str, tuple[dict[str, Any], float]] = {
        "smith-watson-topper": (CONSTANTS, 2 * MODULUS * elastic * (elastic + plastic) / high),
        "coffin-manson": (CONSTANTS, 2 * (elastic * (1 - 100 / STRENGTH) + plastic)),
        "walker-strain": (walker, (0.002 + 0.05 * life**-0.3) ** 2 * MODULUS / high),
    }
    for law, (constants, strain_range) in laws.items():
        found = float(loop_life(Material(fatigue={"law": law, **constants}, **ELASTIC), high, low, strain_range))
        yield Comparison(f"Life by `{law}` (cycles)", "closed form", life, found, percent(1e-5))
    strains = np.geomspace(3e-4, 0.3, 30)
    for exponent in (0.03, 0.15, 0.3):
        material = Material(cyclic_curve={"coefficient": "1200 MPa", "exponent": exponent}, **ELASTIC)
        assert material.hardening
        back = sum(term.saturation * np.tanh(term.rate * strains) for term in material.kinematic)
        worst = 100 * np.abs((material.hardening.initial_yield + back) / (1200 * strains**exponent) - 1).max()
        yield Comparison(f"Largest error in σa at n′ = {exponent} (%)", "closed form", 0, worst, absolute(0.5))


@check(seconds=2, quick=True)
def notch_root() -> Iterator[Row]:
    """The tenth loop at the root of a notch, where the stress is uniaxial, beside the cyclic curve that the
    strain-life constants imply."""
    material = ELASTIC | {"cyclic_curve": "from-fatigue", "fatigue": {"law": "smith-watson-topper", **CONSTANTS}}
    changes = {"material": material, "loading": {"max": "8 MPa√m"}, "mesh.grading": 0.35}
    root = {key: column[0] for key, column in solve("quickstart", changes).tables["profiles"].items()}
    stress = (root[outputs.STRESS_MAX] - root[outputs.STRESS_MIN]) / 2
    plastic = (root[outputs.STRAIN_MAX] - root[outputs.STRAIN_MIN]) / 2 - stress / MODULUS
    expected = STRENGTH * (plastic / DUCTILITY) ** (B / C)
    yield Comparison("Stress amplitude at the root (MPa)", "closed form", expected, stress, percent(3))


def _blind(alloy: str, on_record: list[float], sharper: Known | None = None) -> Iterator[Row]:
    workflow, measured = f"{alloy}-blind-prediction", measured_rates(alloy)
    table = build(workflow).measured
    assert table
    worst = 100 * np.abs(table.read()[outputs.RATE] / measured - 1).max()
    yield Comparison("Largest error in the workflow's table of rates (%)", MEASURED, 0, worst, absolute(0.1))
    rates = solve(workflow).tables["growth_curve"][outputs.RATE]
    for delta_k, reference, rate, ratio in zip(DELTA_K, measured, rates, on_record, strict=True):
        known = Unexplained(ratio * reference, _RADIUS, percent(5))
        yield Comparison(f"da/dN at ΔK = {delta_k:g} MPa√m (m/cycle)", MEASURED, reference, rate, factor(2), known)
    rise = measured[-1] / measured[0]
    yield Comparison("Rate at ΔK = 20 over that at 6 MPa√m", MEASURED, rise, rates[-1] / rates[0], factor(2))
    some = np.array([6.0, 10, 16])
    changes = {"specimen.tip_radius": "2 um", "loading.max": [f"{k_max} MPa√m" for k_max in some / (1 - RATIO)]}
    rates = solve(workflow, changes).tables["growth_curve"][outputs.RATE]
    for delta_k, reference, rate in zip(some, measured_rates(alloy, some), rates, strict=True):
        claim = f"Not blind: da/dN at ΔK = {delta_k:g} MPa√m with a 2 µm radius (m/cycle)"
        yield Comparison(claim, MEASURED, reference, rate, factor(2), sharper)


@check(seconds=30)
def blind_7075() -> Iterator[Row]:
    """7075-T6 at R = 0.1, by a rule fixed before any comparison: plane stress, a 10 µm radius, n′ = b/c,
    Smith–Watson–Topper on the tenth cycle, and Newman's opening load at α = 1. E and ν are stand-ins."""
    yield from _blind("7075-t6", [0.076, 0.096, 0.110, 0.119, 0.115, 0.090])


@check(seconds=30)
def blind_2024() -> Iterator[Row]:
    """2024-T351 by the same rule."""
    past = "2 µm overshoots here, as 10 µm falls short, so no one radius suits both alloys."
    yield from _blind("2024-t351", [0.371, 0.394, 0.395, 0.366, 0.315, 0.230], Unexplained(4.59e-8, past, percent(5)))
