"""Lives against closed forms and general-purpose integrators. Unless stated, a centre crack in a very wide plate grows
from 5 to 25 mm under 100 MPa at R = 0, by da/dN = 1e-11 ΔK³ in metres and MPa√m."""

import math
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.integrate import quad, solve_ivp

from striation.inputs import outputs
from striation.inputs.specimens import Specimen, newman_raju
from striation.inputs.units import MM_PER_M, ROOT_MM_PER_ROOT_M
from striation.verification.cases import build, solve
from striation.verification.claims import Comparison, Row, Unchecked, check, percent
from striation.verification.references.life_cases import FIRST_K, PARIS, WIDE_PLATE, first_growth, paris_life

TITLE = "Lives"
COMPARES = "Lives, with closed forms and independent integration"

_TARGET = percent(0.1)


def _rate(k_per_stress: float, stress: float) -> float:
    """In mm per cycle."""
    return 1e-11 * (stress * k_per_stress / ROOT_MM_PER_ROOT_M) ** 3 * MM_PER_M


@check(seconds=0.5, quick=True)
def constant_amplitude() -> Iterator[Row]:
    """The wide plate; then each through-cracked specimen, 60 by 10 mm under 8 kN, from 15 to 25 mm."""
    cycles = solve(WIDE_PLATE).results["cycles"]
    yield Comparison("Wide plate (cycles)", "Closed form", paris_life(100**3), cycles, _TARGET)
    for kind in ("centre-crack", "edge-crack", "double-edge-crack", "compact", "three-point-bend"):
        specimen = {"kind": kind, "width": "60 mm", "thickness": "10 mm", "crack_length": "15 mm"}
        changes = {"specimen": specimen, "loading.max": "8 kN", "study.max_cycles": 10**12}
        expected, cycles = (
            _integrated(build(WIDE_PLATE, changes).specimen),
            solve(WIDE_PLATE, changes).results["cycles"],
        )
        yield Comparison(f"`{kind}` (cycles)", "SciPy's quadrature", expected, cycles, _TARGET)


def _integrated(specimen: Specimen) -> float:
    stress = 8000 / specimen.force_per_stress()
    return float(quad(lambda length: 1 / _rate(specimen.k_per_stress(length), stress), 15, 25)[0])


@check(seconds=0.5, quick=True)
def part_through_cracks() -> Iterator[Row]:
    """Cracks 2 mm long and 0.5 mm deep, which grow both ways under 200 MPa in a plate of 100 by 8 mm."""
    for kind, formula in (("surface-crack", newman_raju.surface_crack), ("corner-crack", newman_raju.corner_crack)):
        specimen = {
            "kind": kind,
            "width": "100 mm",
            "thickness": "8 mm",
            "crack_length": "2 mm",
            "crack_depth": "0.5 mm",
        }
        cycles = solve(WIDE_PLATE, {"specimen": specimen, "loading.max": "200 MPa"}).results[
            outputs.CYCLES_TO_BREAKTHROUGH
        ]
        yield Comparison(
            f"`{kind}`: cycles to break through", "SciPy's Runge–Kutta", _to_far_face(formula), cycles, _TARGET
        )


def _to_far_face(formula: Callable[..., float]) -> float:
    def per_depth(depth: float, length_and_cycles: list[float]) -> list[float]:
        along, down = (_rate(formula(depth, length_and_cycles[0], 8, 100, angle), 200) for angle in (0, math.pi / 2))
        return [along / down, 1 / down]

    return float(solve_ivp(per_depth, (0.5, 8), [2, 0], rtol=1e-8).y[1, -1])


@check(seconds=0.2, quick=True)
def growth_laws() -> Iterator[Row]:
    """The growth in the first cycle, against each law written out."""
    walker = first_growth({"material.growth": PARIS | {"law": "walker", "walker_exponent": 0.6}, "loading.ratio": 0.5})
    yield Comparison("Walker, at R = 0.5 (m)", "Closed form", 1e-11 * (FIRST_K * 0.5**0.6) ** 3, walker, _TARGET)
    law = PARIS | {"law": "nasgro", "threshold_exponent": 0.5, "fracture_exponent": 1, "threshold": "3 MPa√m"}
    law |= {"constraint": 2, "stress_over_flow": 0.3, "intrinsic_length": "0 mm"}
    closed = 0.345 * math.sqrt(math.cos(0.15 * math.pi))
    expected = 1e-11 * ((1 - closed) * FIRST_K) ** 3 * math.sqrt(1 - 3 / FIRST_K) / (1 - FIRST_K / 40)
    nasgro = first_growth({"material.growth": law, "material.fracture.toughness": "40 MPa√m"})
    yield Comparison("NASGRO, with threshold and toughness (m)", "Closed form", expected, nasgro, _TARGET)


@check(seconds=0.2, quick=True)
def failure() -> Iterator[Row]:
    """A toughness of 25 MPa√m; then a plate 60 mm wide with a tensile strength of 450 MPa."""
    for claim, changes, expected in (
        ("fracture", {"material.fracture.toughness": "25 MPa√m"}, 62.5 / math.pi),
        ("collapse", {"material.tensile_strength": "450 MPa", "specimen.width": "60 mm"}, 30 * (1 - 100 / 450)),
    ):
        results = solve(WIDE_PLATE, changes).results
        length = results[outputs.FINAL_CRACK_LENGTH] if results[outputs.STOP_REASON] == claim else math.nan
        yield Comparison(f"Crack length at {claim} (mm)", "Closed form", expected, length, _TARGET)


@check(seconds=1, quick=True)
def initial_flaw() -> Iterator[Row]:
    """The flaw is fitted, from a guess of 3 mm, to lives that are half and twice those of a 5 mm flaw."""
    rows = [f"{peak},{paris_life(peak**3) * scatter:.0f}" for peak in (100, 200) for scatter in (0.5, 2)]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "lives.csv")
        file.write_text("\n".join(["max (MPa),cycles", *rows]), encoding="utf-8")
        results = solve(WIDE_PLATE, {"study.sn_data": str(file), "specimen.crack_length": "3 mm"}).results
    yield Comparison("Equivalent initial flaw (µm)", "Closed form", 5000, results[outputs.INITIAL_FLAW], percent(0.5))


@check(seconds=15)
def spectrum_closure() -> Iterator[Row]:
    """Strip-yield closure under 600 Gaussian loads, from 5 to 5.5 mm. The life is still rising at 27 strips."""
    loads = np.random.default_rng(1).normal(0.4, 0.25, 600).tolist()
    changes = {"loading": {"sequence": loads, "scale": "150 MPa"}, "material.yield_stress": "400 MPa"}
    changes |= {
        "material.growth": PARIS | {"coefficient": 2e-10, "constraint": 2},
        "study.final_crack_length": "5.5 mm",
    }
    fewer, more = (solve(WIDE_PLATE, changes | {"study.elements": count}).results["cycles"] for count in (18, 27))
    yield Comparison("Life with 18 strips (cycles)", "27 strips", more, fewer, percent(3))
    yield Unchecked(
        "Lives of AA7050 under three sequences, measured and by easigrow",
        "easigrow's comparison table",
        "The sequences are easigrow's files, which Striation does not ship. `benchmarks/aa7050.py` runs them.",
    )
