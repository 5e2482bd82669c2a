"""Lives with K from finite elements, and residual stress by face loads and as an initial stress. Unless stated, a
centre crack in a plate 400 mm wide has 78 MPa of residual stress within 5 mm of its middle, and −2 MPa beyond."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import MM_PER_M
from striation.verification.cases import solve
from striation.verification.claims import Comparison, Row, check, percent
from striation.verification.references.life_cases import PARIS

TITLE = "K from finite elements, and initial stress"
COMPARES = "Lives and residual-stress K from finite elements, with closed forms and weight functions"


def _profile(distances: list[float], stresses: list[float]) -> dict[str, Any]:
    return {"distance": {"values": distances, "unit": "mm"}, "stress": {"values": stresses, "unit": "MPa"}}


_BAND = _profile([0, 5, 5.001, 200], [78, 78, -2, -2])
_LIFE = {
    "study": {"kind": "life", "k_solution": "finite-elements", "final_crack_length": "10 mm"},
    "specimen": {"kind": "centre-crack", "width": "400 mm", "crack_length": "2 mm"},
    "material": {"growth": PARIS, "youngs_modulus": "70 GPa", "poissons_ratio": 0.3},
    "loading": {"max": "100 MPa", "ratio": 0.1},
}
_HANDBOOK = {"study.k_solution": "handbook"}


def _band_k(length: float) -> float:
    """In MPa√m, in an infinite plate."""
    return math.sqrt(math.pi * length / MM_PER_M) * (160 / math.pi * math.asin(min(5 / length, 1)) - 2)


@check(seconds=5)
def lives() -> Iterator[Row]:
    """Paris lives from 2 to 10 mm in plates 25 mm wide, with no residual stress; then the second on finer meshes."""
    sizes = {"specimen.width": "25 mm"}
    for kind in ("edge-crack", "centre-crack"):
        changes = sizes | {"specimen.kind": kind}
        expected, solved = solve(_LIFE, changes | _HANDBOOK), solve(_LIFE, changes, estimate=True)
        cycles = solved.results["cycles"]
        yield Comparison(f"`{kind}` (cycles)", "Handbook K", expected.results["cycles"], cycles, percent(5))
    finer, bar = solve(_LIFE, changes | {"mesh.grading": 0.07}).results["cycles"], solved.uncertainty["cycles"]
    claim = "`centre-crack` with half the error of the mesh and of the interpolation (cycles)"
    yield Comparison(claim, "The error bar of the default", (cycles - bar, cycles + bar), finer)


@check(seconds=4)
def face_loads() -> Iterator[Row]:
    """The residual K along a life that passes the band's edge; then an edge crack in a plate 20 mm wide."""
    table = solve(_LIFE, {"specimen.residual_stress": _BAND}).tables["k_solution"]
    exact = np.array([_band_k(length) for length in table[outputs.CRACK_LENGTH]])
    worst = np.abs(table[outputs.K_RESIDUAL] / exact - 1).argmax()
    claim = "Residual K where it differs most (MPa√m)"
    yield Comparison(claim, "Closed form", exact[worst], table[outputs.K_RESIDUAL][worst], percent(2))
    edge: dict[str, Any] = {"specimen.kind": "edge-crack", "specimen.width": "20 mm"}
    edge["specimen.residual_stress"] = _profile([0, 4, 10, 16, 20], [100, -10, -50, -10, 100])
    weighted, loaded = (solve(_LIFE, edge | each).results[f"final_{outputs.K_RESIDUAL}"] for each in (_HANDBOOK, {}))
    yield Comparison("Residual K of an edge crack at 10 mm (MPa√m)", "Weight function", weighted, loaded, percent(3))


@check(seconds=20)
def surface_crack() -> Iterator[Row]:
    """A surface crack 4 mm long and 2 mm deep in a plate of 200 by 10 mm, with a residual stress of pure bending."""
    specimen = {"kind": "surface-crack", "width": "200 mm", "thickness": "10 mm", "crack_length": "4 mm"}
    changes: dict[str, Any] = {"study.final_crack_length": "4.01 mm"}
    changes["specimen"] = specimen | {"crack_depth": "2 mm", "residual_stress": _profile([0, 10], [100, -100])}
    table, weighted = solve(_LIFE, changes).tables["k_solution"], solve(_LIFE, changes | _HANDBOOK).tables["history"]
    for end, solved, handbook, residual in (
        ("length", outputs.K, outputs.HANDBOOK_K, outputs.K_RESIDUAL),
        ("depth", outputs.DEPTH_K, outputs.DEPTH_HANDBOOK_K, outputs.DEPTH_K_RESIDUAL),
    ):
        claim = f"at the end of the {end} (MPa√m)"
        yield Comparison(
            f"K of 1 MPa {claim}", "Newman and Raju 1984", table[handbook][0], table[solved][0], percent(5)
        )
        yield Comparison(
            f"Residual K {claim}", "Weight function", weighted[residual][0], table[residual][0], percent(3)
        )


@check(seconds=4)
def initial_stress() -> Iterator[Row]:
    """A stationary crack of 8 mm under 100 MPa: elastic, and then with a yield stress of 350 MPa."""
    changes = {"study": {"kind": "stationary"}, "specimen.crack_length": "8 mm", "specimen.residual_stress": _BAND}
    elastic = solve(_LIFE, changes).results
    yield Comparison("Residual K (MPa√m)", "Closed form", _band_k(8), elastic[outputs.K_RESIDUAL], percent(2))
    total = elastic[outputs.K_MAX] + _band_k(8)
    yield Comparison("K from J (MPa√m)", "The sum of both closed forms", total, elastic[outputs.K_FROM_J], percent(1))
    rings = solve(_LIFE, changes | {"material.yield_stress": "350 MPa"}).tables["j_rings"]
    inner, *_, outer = rings[outputs.J][rings["elastic"].astype(bool)]
    claim = "J on the innermost ring outside the plastic zone (kJ/m²)"
    yield Comparison(claim, "The outermost, which spans the band's edge", outer, inner, percent(1))
