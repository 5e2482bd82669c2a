"""Weight functions against closed forms and handbooks, and lives with residual stress or retardation against
independent integrations. The growth law is Walker's, with C = 1e-10, n = 3 and m = 0.6 in metres and MPa√m."""

import math
from collections.abc import Iterator
from itertools import chain, product, repeat
from typing import Any

import numpy as np
from scipy.integrate import quad

from striation.inputs.specimens import SPECIMENS, newman_raju
from striation.solvers.life.crack import GrowingCrack
from striation.verification.cases import solve
from striation.verification.claims import Comparison, Row, absolute, check, percent
from striation.verification.references.life_cases import WIDE_PLATE
from striation.verification.references.retardation import WALKER, YIELD_STRESS, cycles_by_hand, walker_rate

TITLE = "Weight functions and load interaction"
COMPARES = "Weight functions and retarded lives, with closed forms and independent integration"

_PLATE = WIDE_PLATE | {"material": {"growth": WALKER, "yield_stress": f"{YIELD_STRESS} MPa"}}


def _profile(distances: Any, stresses: Any) -> dict[str, Any]:
    return {
        "distance": {"values": list(map(float, distances)), "unit": "mm"},
        "stress": {"values": list(map(float, stresses)), "unit": "MPa"},
    }


def _crack(kind: str, distances: Any, stresses: Any, **keys: Any) -> GrowingCrack:
    sizes = {"kind": kind, "width": "100 mm", "crack_length": "1 mm"}
    return GrowingCrack(SPECIMENS(sizes | keys | {"residual_stress": _profile(distances, stresses)}))


@check(seconds=1, quick=True)
def through_cracks() -> Iterator[Row]:
    """K in MPa√mm from the stress of the uncracked plate, 100 mm wide unless stated. The tolerances are the handbooks'
    own, and 2% where they state none. For the C(T), the pin's force is put on the faces at the load line."""
    band = _crack("centre-crack", [0, 5, 5.001, 10], [1, 1, 0, 0], width="10 m")
    exact = 2 / math.pi * math.sqrt(math.pi * 10) * math.asin(0.5)
    yield Comparison(
        "Band of 5 mm on a centre crack of 10 mm", "Closed form", exact, band.residual_k_at_ends(10, 0)[0], percent(0.1)
    )
    hole = np.append(0, np.geomspace(0.01, 40, 200))
    kirsch = 1 + 0.5 / (1 + hole / 3) ** 2 + 1.5 / (1 + hole / 3) ** 4
    wide = {"width": "2 m", "hole_diameter": "6 mm"}
    for name, crack, lengths, tolerance in (
        ("`centre-crack`", _crack("centre-crack", [0, 50], [1, 1]), (5, 40), 0.3),
        ("`edge-crack`", _crack("edge-crack", [0, 100], [1, 1]), (5, 55), 1),
        ("`double-edge-crack`", _crack("double-edge-crack", [0, 50], [1, 1]), (5, 40), 1),
        ("`compact`", _crack("compact", [-25, -2, 0, 2, 100], [0, 0, 50, 0, 0]), (40, 70), 2),
        ("One crack at a hole", _crack("hole-crack", hole, kirsch, **wide, cracks=1), (0.5, 6), 2),
        ("Two cracks at a hole", _crack("hole-crack", hole, kirsch, **wide, cracks=2), (0.5, 6), 2),
    ):
        for length in lengths:
            handbook, found = crack.k_at_ends(length, 0)[0], crack.residual_k_at_ends(length, 0)[0]
            yield Comparison(f"{name}, {length} mm", crack.specimen.handbook, handbook, found, percent(tolerance))
    bent = _crack("three-point-bend", [0, 100], [1, -1])
    for x in (0.2, 0.5):
        handbook = (1.122 - 1.40 * x + 7.33 * x**2 - 13.08 * x**3 + 14.0 * x**4) * math.sqrt(math.pi * 100 * x)
        found = bent.residual_k_at_ends(100 * x, 0)[0]
        yield Comparison(
            f"`three-point-bend` in pure bending, {100 * x:g} mm", "Brown and Srawley 1966", handbook, found, percent(1)
        )


@check(seconds=0.5, quick=True)
def elliptical_cracks() -> Iterator[Row]:
    """K in bending over K in tension, for cracks 4 mm deep in a plate 10 mm thick. Only the K in tension enters the
    weight function. The tolerance is the 5% that Newman and Raju state."""
    for kind in ("surface-crack", "corner-crack"):
        keys = {"thickness": "10 mm", "residual_stress": _profile([0, 10], [1, -1]) | {"along": "depth"}}
        crack = GrowingCrack(SPECIMENS({"kind": kind, "width": "400 mm", "crack_length": "1 mm"} | keys))
        for length in (4, 10):
            ends = zip(crack.residual_k_at_ends(length, 4), crack.k_at_ends(length, 4), strict=True)
            for (bent, pulled), name, angle in zip(ends, ("length", "depth"), (0, math.pi / 2), strict=True):
                handbook = newman_raju.bending(4, length, 10, angle, at_corner=kind == "corner-crack")
                claim = f"`{kind}` {length} mm long, at the end of its {name}"
                yield Comparison(claim, "Newman and Raju 1984", handbook, bent / pulled, absolute(0.05))


@check(seconds=8)
def elliptical_cracks_against_face_loads() -> Iterator[Row]:
    """K under a stress that falls linearly to nothing across the crack, over K under a uniform one, so that most of
    the handbook's error is left out. The cracks are twice as long one way as the other, in a plate 10 mm thick.
    `benchmarks/weight_functions.py` has more cracks, and K itself."""
    from striation.verification.references.face_loads import by_both_methods  # which loads dolfinx

    for kind, length, depth in (("surface-crack", 2, 4), ("corner-crack", 5, 2.5)):
        weighted, solved = by_both_methods({"kind": kind, "width": "100 mm", "thickness": "10 mm"}, length, depth)
        for (row, way), (end, name) in product(enumerate(("length", "depth"), 1), enumerate(("length", "depth"))):
            expected, found = (float(each[row][end] / each.uniform[end]) for each in (solved, weighted))
            claim = f"`{kind}`, falling along its {way}, at the end of its {name}"
            yield Comparison(claim, "Finite elements", expected, found, absolute(0.03))


@check(seconds=1, quick=True)
def lives_with_residual_stress() -> Iterator[Row]:
    """A centre crack in a wide plate grows from 5 to 25 mm under 10 to 100 MPa, out of a band 8 mm to each side."""

    def cycles_per_metre(length: float, stress: float) -> float:
        root = math.sqrt(math.pi * length)
        residual = 2 / math.pi * stress * root * math.asin(min(0.008 / length, 1))
        return 1 / walker_rate(100 * root + residual, 10 * root + residual)

    for stress in (80, -70):
        band = {"specimen.residual_stress": _profile([0, 8, 8.000001, 25], [stress, stress, 0, 0])}
        cycles = solve(_PLATE, band | {"loading.ratio": 0.1}).results["cycles"]
        expected = quad(cycles_per_metre, 0.005, 0.025, (stress,), points=[0.008])[0]
        yield Comparison(f"A band of {stress} MPa (cycles)", "SciPy's quadrature", expected, cycles, percent(0.1))


@check(seconds=2, quick=True)
def overloads() -> Iterator[Row]:
    """The same plate from 5 to 7 mm in plane stress, with a yield stress of 350 MPa and a first peak of 180 MPa."""
    loading = {
        "blocks": [
            {"cycles": 1, "max": "180 MPa", "min": "10 MPa"},
            {"cycles": 10**7, "max": "100 MPa", "min": "10 MPa"},
        ]
    }
    ways: dict[str, tuple[dict[str, Any], dict[str, float]]] = {
        "Willenborg": ({"study.retardation": "willenborg", "study.shut_off_ratio": 2}, {"shut_off": 2}),
        "Willenborg, shut-off ratio 3, threshold 3 MPa√m": (
            {"study.retardation": "willenborg", "material.growth.threshold": "3 MPa√m"},
            {"shut_off": 3, "threshold": 3},
        ),
        "Wheeler, m = 1.5": ({"study.retardation": "wheeler", "study.wheeler_exponent": 1.5}, {"exponent": 1.5}),
    }
    for name, (keys, constants) in ways.items():
        cycles = solve(_PLATE, keys | {"loading": loading, "study.final_crack_length": "7 mm"}).results["cycles"]
        expected = cycles_by_hand(chain([180], repeat(100)), 0.007, **constants)
        yield Comparison(f"{name} (cycles)", "Cycle by cycle", expected, cycles, percent(0.1))


@check(seconds=8)
def strip_yield_with_a_law_of_r() -> Iterator[Row]:
    """The rate at 12 mm under constant amplitude, with strip-yield closure, over the law's own."""
    for constraint, ratio in ((1, 0.1), (1.7, -1), (1.7, 0.5), (2.5, 0.2), (2, 0.75)):
        changes = {"study.final_crack_length": "12 mm", "loading.ratio": ratio}
        own, closed = (
            solve(_PLATE, changes | more).tables["history"]["rate_m_per_cycle"][-4:].mean()
            for more in ({}, {"study.closure": "strip-yield", "study.constraint": constraint})
        )
        yield Comparison(f"α = {constraint}, R = {ratio}", "The law", 1, closed / own, percent(3))
