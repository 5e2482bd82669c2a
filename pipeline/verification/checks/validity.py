"""The ratios behind `delta_k_valid`, and the verdict beside the size criterion of ASTM E647.
A ratio is compared by its excess over 1, which is what the verdict rests on."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.integrate import simpson

from striation.case import Case, sweep_cases
from striation.inputs import outputs
from striation.inputs.loading.programme import LoadCycle, Schedule
from striation.postprocess.fracture.k_validity import LIMIT, Departure
from striation.postprocess.fracture.size_criteria import size_criteria
from striation.postprocess.tables import from_rows
from striation.simulation.context import Context
from striation.studies.crack_advance.j_departure import coarse_analysis, cycle_departure
from striation.verification.cases import build
from striation.verification.claims import Comparison, Evidence, Known, Row, absolute, check, percent
from striation.verification.references import calculix
from striation.verification.references.specimens import STEEL

TITLE = "Is ΔK valid?"
COMPARES = "The verdict on ΔK, with Dugdale's model, CalculiX and ASTM E647"

_COMPACT: dict[str, Any] = {
    "study": {"kind": "crack-advance"},
    "specimen": {"kind": "compact", "width": "50 mm", "thickness": "12.5 mm", "crack_length": "20 mm"},
    "material": STEEL | {"isotropic": {"law": "table", "plastic_strain": [0, 1], "stress": ["370 MPa", "1370 MPa"]}},
    "loading": {"max": "15 kN", "ratio": 0},
}
_PLANE_STRAIN = {"specimen.state": "plane-strain", "loading.max": "25 kN"}
_SHEET: dict[str, Any] = {
    "specimen": {"kind": "centre-crack", "width": "100 mm", "crack_length": "1 mm"},
    "material": STEEL | {"yield_stress": "400 MPa"},
}
_ELASTIC = 1e-3  # of the peak load
_FIFTH = absolute(100 * LIMIT / 5)


def _cycle(case: Case) -> LoadCycle:
    return Schedule(case.loading, case.specimen).usual(case.specimen.crack_length)


def _departure(case: Case[Any], finer: float = 1) -> Departure:
    analysis = coarse_analysis(case, Context(estimate=False), case.specimen.crack_length, finer)
    return cycle_departure(analysis, _cycle(case))


def _excess(ratio: float | None) -> float:
    return math.nan if ratio is None else 100 * (ratio - 1)


@check(seconds=2, quick=True)
def dugdale() -> Iterator[Row]:
    """A centre crack 2 mm long in a perfectly plastic sheet 100 mm wide, at R = 0. Dugdale's strip gives
    J / Je = 2 ln(sec x) / x², with x = πS / 2σy, and ΔJ the same at twice the yield stress."""
    cause = (
        "Dugdale's strip is exact for a Tresca material. A von Mises sheet carries up to 2/√3 of the yield stress "
        "ahead of the tip, which would make the excess a quarter smaller. CalculiX, with von Mises, agrees with ours."
    )
    on_record = {0.3: (2.867, 0.637), 0.5: (8.941, 1.945), 0.7: (23.01, 4.004)}
    for level, ours in on_record.items():
        found = _departure(build(_COMPACT, _SHEET | {"loading.max": f"{400 * level} MPa"}))
        for name, ratio, strength in (("J", found.j_ratio, 1), ("ΔJ", found.delta_j_ratio, 2)):
            x = math.pi / 2 * level / strength
            known = Known(ours[strength - 1], cause, percent(5), Evidence("the sheet", "validity.energy"))
            claim = f"Excess of {name} at {level} of the yield stress (%)"
            expected = _excess(-2 * math.log(math.cos(x)) / x**2)
            yield Comparison(claim, "Dugdale 1960", expected, _excess(ratio), percent(20), known)


@check(seconds=25)
@calculix.needs_calculix("J and ΔJ over their elastic values: the C(T), and the sheet")
def energy() -> Iterator[Row]:
    """A 50 mm C(T) of a steel that yields at 370 MPa and hardens linearly, and the sheet above cut to 16 mm square, at
    R = 0. CalculiX's J is the energy released between two crack lengths, from loads and displacements alone, and its
    ΔJ the same from the peak. The tolerance is a fifth of the verdict's limit."""
    shares = np.linspace(0, 1, 7)
    narrow = {"specimen.width": "16 mm", "specimen.height": "16 mm"}  # or the crack is lost in CalculiX's 7 digits
    cases: dict[str, tuple[dict[str, Any], str]] = {
        "plane stress at 15 kN": ({}, "50 um"),
        "plane strain at 25 kN": (_PLANE_STRAIN, "50 um"),
        "the sheet at 0.5 of the yield stress": (_SHEET | narrow | {"loading.max": "200 MPa"}, "10 um"),
    }
    for name, (changes, tip_size) in cases.items():
        case, mesh = build(_COMPACT, changes), {"tip_size": tip_size, "grading": 0.2}
        stationary = build(_COMPACT, changes | {"study.kind": "stationary", "solver.increments": 1, "mesh": mesh})
        loads = _cycle(case).peak * np.r_[_ELASTIC, 0, shares[1:], shares[-2::-1]]
        stretch = calculix.stretch_per_growth(stationary, loads.tolist())
        elastic, rising, falling = stretch[0] / _ELASTIC / 2, stretch[1:8], stretch[7] - stretch[7:]
        found = _departure(case)
        for symbol, ratio, curve in (("J", found.j_ratio, rising), ("ΔJ", found.delta_j_ratio, falling)):
            expected = _excess(float(simpson(curve, x=shares)) / elastic)
            yield Comparison(f"Excess of {symbol}, {name} (%)", calculix.SOURCE, expected, _excess(ratio), _FIFTH)


@check(seconds=6)
def refinement() -> Iterator[Row]:
    """The mesh on which the ratios are computed, beside one with smaller cells and more layers: the same C(T), and a
    corner crack of 1.4 mm in a bar 7 mm square."""
    bar = {"kind": "corner-crack", "width": "7 mm", "thickness": "7 mm", "crack_length": "1.4 mm"}
    cases: dict[str, tuple[dict[str, Any], float]] = {
        "plane stress at 10 kN": ({"loading.max": "10 kN"}, 3),
        "plane strain at 25 kN": (_PLANE_STRAIN, 3),
        "3D at 15 kN": ({"specimen.state": "3d"}, 1.5),
        "corner crack at 180 MPa": ({"specimen": bar, "loading.max": "180 MPa"}, 1.5),
    }
    for name, (changes, finer) in cases.items():
        usual, fine = (_departure(build(_COMPACT, changes), each) for each in (1, finer))
        source = f"Cells {finer:g} times smaller"
        for symbol, key in (("J", outputs.J_RATIO), ("ΔJ", "delta_j_ratio")):
            reference, found = (_excess(getattr(each, key)) for each in (fine, usual))
            yield Comparison(f"Excess of {symbol}, {name} (%)", source, reference, found, _FIFTH)


def _map_row(case: Case) -> dict[str, bool]:
    specimen, yield_stress = case.specimen, case.material.yield_strength
    assert yield_stress
    e647, _, ritchie = size_criteria(specimen, specimen.crack_length, _cycle(case).peak, yield_stress)
    row = {"e647": e647.met, "ritchie": ritchie.met, "thin": specimen.state == "plane-stress"}
    return row | {"far_past": e647.required > 2 * e647.available, "valid": _departure(case).valid is True}


@check(seconds=30)
def yielding_map() -> Iterator[Row]:
    """The 60 cases of the workflow `yielding-map` at their first crack lengths: six alloys, five lengths and both
    states. E647 asks here for 0.006 to 9 times the ligament."""
    table = from_rows(_map_row(case) for _, _, case in sweep_cases(build("yielding-map")) if isinstance(case, Case))
    valid, e647, thin = (table[key].astype(bool) for key in ("valid", "e647", "thin"))
    cause = (
        "E647 has one limit for both states, and J at one K departs about four times as far in plane stress as in "
        "plane strain. The verdict is stricter than the standard in the first, and a little milder in the second."
    )
    known = Known(86.67, cause, absolute(2), Evidence("in plane"))
    agree = 100 * float(np.mean(valid == e647))
    yield Comparison("Cases in which the verdict is that of E647 (%)", "ASTM E647", 100, agree, known=known)
    for words, source, among, verdict in (
        ("in plane strain that meet E647", "ASTM E647", ~thin & e647, True),
        ("in plane stress that fail E647", "ASTM E647", thin & ~e647, False),
        ("with under half the ligament that E647 asks for", "ASTM E647", table["far_past"].astype(bool), False),
        ("that meet Ritchie's criterion", "Ritchie, as in Marques et al. 2021", table["ritchie"].astype(bool), True),
    ):
        claim = f"Of {among.sum()} cases {words}, those that are {'valid' if verdict else 'not valid'} (%)"
        yield Comparison(claim, source, 100, 100 * float(np.mean(valid[among] == verdict)))
