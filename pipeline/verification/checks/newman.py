"""The paper's load sequences, notch dimensions and test results are only in its figures. Its equations, its Table 1 and
the few numbers in its text are checked, on sequences and a notch of the same kind."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import ROOT_MM_PER_ROOT_M
from striation.solvers.life.opening import opening_ratio
from striation.verification.cases import build, solve
from striation.verification.claims import Comparison, Evidence, Known, Row, Unchecked, absolute, check, factor, percent
from striation.verification.references.life_cases import FIRST_K, WIDE_PLATE, first_growth
from striation.verification.references.strip_yield_cases import CENTRE_CRACK, FLOW, START

TITLE = "Newman 2021: rainflow on the fly, and lives of 9310 steel"
COMPARES = "Damage in each cycle, fracture and the opening equation, with the paper"

_EXACT = percent(0.1)
_STEEL: dict[str, Any] = {"material": {"name": "9310-steel"}}


def _source(place: str) -> str:
    return f"Newman 2021, {place}"


@check(seconds=0.3, quick=True)
def damage_per_cycle() -> Iterator[Row]:
    """Eq. 1 on a 5 mm crack in a very wide plate, with the opening stress held as in Figures 2 to 5 or free as in
    Figure 6."""

    def block(loads: list[int], changes: dict[str, Any]) -> dict[str, Any]:
        loading = {"loading": {"sequence": loads, "scale": "1 MPa"}, "material.growth.coefficient": 5e-10}
        return solve(WIDE_PLATE, loading | {"study.max_cycles": len(loads) // 2} | changes).tables["cycles"]

    def growth(span: float) -> float:
        return 5e-4 * (span * FIRST_K / 100) ** 3

    found = block([0, 100, 80, 140, 0, 120], {"study.opening": ["50 MPa", "50 MPa", "90 MPa"]})[outputs.GROWTH_UM]
    for cycle, (claim, expected) in enumerate(
        {
            "A rise from 0 to 100 MPa, opening at 50": growth(50),
            "The next, from 80 to 140, passes that peak": growth(90) - growth(50) + growth(20),
            "The next, from 0 to 120, opening at 90": growth(30),
        }.items()
    ):
        yield Comparison(f"{claim} (µm)", _source("section 3"), expected, found[cycle], _EXACT)
    tree = block(
        [0, *(load for step in range(100) for load in (52 + step, 51 + step))][:-1], {"study.opening": "50 MPa"}
    )
    error = tree[outputs.GROWTH_UM].sum() / tree[outputs.LINEAR_GROWTH].sum()
    claim = "Linear damage errs by orders of magnitude on a tree; here of 100 peaks, 1 MPa apart (factor)"
    yield Comparison(claim, _source("section 3"), (100, math.inf), error)
    free = block([0, 100, 0, 100], {"material.yield_stress": "400 MPa", "material.growth.constraint": 2})
    yield Comparison("The model starts with no opening stress (MPa)", _source("section 3"), 0, free["opening_MPa"][0])
    for claim in (
        "18 of the 57 cycles of sequence B need rainflow; cycles 23 to 34 do not once the opening stress is 90 MPa",
        "Half-life is at block 400, about 110,000 cycles, where cycles 1 to 5 do an eighth of their first damage",
    ):
        yield Unchecked(claim, _source("section 3"), "Sequence B is only in Figures 4 to 6.")


@check(seconds=0.3, quick=True)
def fracture() -> Iterator[Row]:
    """The two-parameter criterion on a C(T) specimen 76.2 mm wide, cracked half way. The KIe of Eqs. 6 and 7 is put
    back into Eqs. 3 to 5, which must return KF."""

    def at_failure(toughness: float, width: float = 76.2) -> tuple[float, float, float]:
        """KIe, Sn and Su."""
        specimen = {"kind": "compact", "width": f"{width} mm", "crack_length": f"{width / 2} mm"}
        changes = {"study": {"kind": "life"}, "specimen": specimen, "loading.max": "9 MPa√m"}
        case = build(WIDE_PLATE, changes | _STEEL | {"material.fracture.toughness": f"{toughness} MPa√m"})
        section, k = case.specimen.net_section(width / 2), case.specimen.k_per_stress()
        assert case.material.fracture is not None, "the library gives it"
        elastic = case.material.fracture.elastic_toughness(k, section, 980, 1250)
        return elastic / ROOT_MM_PER_ROOT_M, elastic / k * section.stress, section.hinge * 1250

    yield Comparison("Su/σu", _source("section 4"), 1.62, at_failure(500)[2] / 1250, absolute(0.005))
    for toughness in (100, 500):
        elastic, net, ultimate = at_failure(toughness)
        returned = elastic / (min(1, 980 / net) * (1 - 0.5 * net / ultimate))
        claim = f"KF, with the net section {'above' if net > 980 else 'below'} yield (MPa√m)"
        yield Comparison(claim, _source("Eqs. 3 to 7"), toughness, returned, _EXACT)
    gain = at_failure(500, 152.4)[0] / at_failure(500)[0]
    yield Comparison("KIe rises with width: at twice the width (factor)", _source("section 4"), (1, math.inf), gain)
    yield Unchecked("KF = 500 MPa√m and m = 0.5 fit the tests", _source("section 4"), "The tests are only in Figure 8.")


@check(seconds=7)
def opening_equation() -> Iterator[Row]:
    """Eqs. 9 to 14 were fitted to FASTRAN's strips. Ours, 20 to the zone, are taken through ten plastic zones at 0.2 of
    the flow stress."""
    for constraint in (1.0, 2.0, 3.0):
        final = START * (1 + 10 * (1 / math.cos(math.pi * 0.1 / constraint) - 1))
        changes = {"study.constraint": constraint, "study.final_crack_length": f"{final} mm", "study.elements": 20}
        for ratio in (-1, 0, 0.5, 0.8):
            results = solve(
                CENTRE_CRACK, changes | {"loading.max": f"{0.2 * FLOW} MPa", "loading.ratio": ratio}
            ).results
            claim, expected = (
                f"Opening ratio at α = {constraint:g}, R = {ratio}",
                results[outputs.EQUATION_OPENING_RATIO],
            )
            yield Comparison(claim, _source("Eqs. 9 to 14"), expected, results[outputs.OPENING_RATIO], absolute(0.03))


@check(seconds=0.3, quick=True)
def growth_curve() -> Iterator[Row]:
    """The growth in one cycle of the library's `9310-steel`: without closure at points of the table, and then at
    500 MPa with closure by the equation, constraint loss and the plastic-zone correction."""
    yield Comparison("Flow stress (MPa)", _source("Table 1"), 1115, build(WIDE_PLATE, _STEEL).material.flow_stress or 0)
    long_crack = {"study.closure": "none", "specimen.crack_length": "20 mm"}  # far from fracture
    for delta_k, rate in ((2.3, 1e-11), (9.5, 1e-8), (50, 8e-7)):
        found = first_growth(_STEEL | long_crack | {"loading.max": f"{delta_k} MPa√m"})
        yield Comparison(f"Rate at {delta_k} MPa√m (m/cycle)", _source("Table 1"), rate, found, _EXACT)
    found = first_growth(_STEEL | {"study.closure": "equation", "loading.max": "500 MPa"})
    constraint = 2.5 - 1.35 * math.log10(found / 1e-7) / 2
    effective = 1 - opening_ratio(0.0, constraint, 500 / 1115)
    zone = effective**2 / 4 * (1 / math.cos(math.pi * 500 / (2 * constraint * 1115)) - 1)
    expected = 1e-7 * 8 ** (math.log(effective * 5 * FIRST_K * math.sqrt(1 + zone / 4) / 20) / math.log(2.5))
    expected /= 1 - (500 / 1250) ** 6  # so short a crack fails with the whole section
    yield Comparison("Rate at 500 MPa (m/cycle)", _source("Eqs. 15 to 19"), expected, found, _EXACT)
    yield Unchecked(
        "α = 2.5 collapses the tests at R = 0.1 to 0.95 onto one curve, over four decades of rate",
        _source("sections 5 and 7"),
        "The tests are only in Figures 7 and 9.",
    )


@check(seconds=3, quick=True)
def small_flaw() -> Iterator[Row]:
    """The 6 µm flaw of `notch-sn-curve` at R = 0.1 and a root stress of 980 MPa. The rate goes with the 43rd power of
    ΔKeff there, so its tolerance is 1% in K."""
    base = build("notch-sn-curve").to_table()
    del base["study"]["sn_peaks"], base["study"]["constraint"]  # α is then the paper's
    fine, usual = (solve(base, {"loading.max": "980 MPa", "study.elements": count}) for count in (40, 12))
    slowest = [float(np.nanmin(outcome.tables["history"][outputs.RATE])) for outcome in (fine, usual)]
    tolerance, source = factor(1.01**43), _source("section 6")
    cause = (
        "The rate is lowest after 0.05 µm of growth, which 12 strips cover in two steps. With 40 it is "
        "within the tolerance, and the life is hardly changed."
    )
    yield Comparison(
        "Slowest rate, 12 strips (m/cycle)",
        source,
        4e-11,
        slowest[1],
        tolerance,
        Known(2.35e-11, cause, shown_by=Evidence("40 strips")),
    )
    yield Comparison("Slowest rate, 40 strips (m/cycle)", source, 4e-11, slowest[0], tolerance)
    yield Comparison(
        "Life, 12 strips (cycles)", "40 strips", fine.results["cycles"], usual.results["cycles"], percent(5)
    )
    history = usual.tables["history"]
    share = 100 * np.interp(0.25, history[outputs.CRACK_LENGTH], history["cycles"]) / usual.results["cycles"]
    yield Comparison("Most of the life is spent below 250 µm (%)", _source("section 1"), (50, 100), float(share))
    for claim, reason in (
        (
            "A 6 µm flaw fits the S–N tests, and 4 and 10 µm bound them",
            "The lives are only in Figure 10, and the notch's dimensions only in Figure 1.",
        ),
        (
            "Lives and opening stresses under Cold-Turbistan+; half-life at block 35",
            "The spectrum is not printed, and the lives are only in Figure 11.",
        ),
    ):
        yield Unchecked(claim, source, reason)
