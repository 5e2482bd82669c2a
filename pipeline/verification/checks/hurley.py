"""The `process-zone` study against the paper that it follows. The paper prints no constants of Ti-6246, so these
runs use the illustrative ones of the `process-zone` and `creep-fatigue` workflows, and compare only what does not
depend on them: equations, trends and convergence. The paper's Figure 4 is checked in `creep.remeshing`.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.studies.process_zone import ProcessZone
from striation.meshes.mesh import Floats
from striation.simulation.context import Context
from striation.solvers.creep.memory import CreepMemory
from striation.studies.process_zone.failure import grow
from striation.studies.process_zone.station import GRADING, Station
from striation.verification.cases import build, solve
from striation.verification.checks.creep import evolution_rates, theta_strain
from striation.verification.claims import Comparison, Evidence, Known, Row, Unchecked, check, percent

TITLE = "Process-zone growth: Hurley et al. 2007"
COMPARES = "The `process-zone` study, with the paper's equations and trends"

PAPER = "Hurley et al. 2007"
ROUGH = {"mesh.grading": 0.5, "mesh.tip_size": "0.2 um", "study.solved_lengths": 2, "study.max_stabilising_cycles": 3}
FASTER = (1.001, math.inf)  # a ratio of rates that is clear of rounding


@check(seconds=0.5, quick=True)
def creep_equations() -> Iterator[Row]:
    """The paper's creep equations at a constant stress, against the θ curve that they are said to give."""
    virgin, hardening, recovery, softening = evolution_rates(600)
    steady, hours = recovery / hardening, 60
    expected = theta_strain(600, hours)
    primary = (virgin - steady) / (hardening * virgin) * (1 - math.exp(-hardening * virgin * hours))
    closed = primary + math.expm1(softening * steady * hours) / softening
    yield Comparison("Strain by Eq. 9 with Eq. 11", f"{PAPER}, Eq. 10", expected, closed, percent(0.1))

    def printed(_: float, values: Floats) -> list[float]:
        rate = virgin * (1 + values[1:].sum())
        return [rate, -hardening * rate, recovery, softening * rate]

    def corrected(_: float, values: Floats) -> list[float]:
        base = virgin * (1 + values[1] + values[2])
        return [base + steady * values[3], -hardening * base, recovery, softening * steady * (1 + values[3])]

    linear = Known(
        0.02268,
        "As printed, Eq. 8 is linear with constant coefficients, so its rate tends to a constant and has no tertiary "
        "stage beside a primary one. The next row, which Striation follows, lets W scale only the steady rate.",
        shown_by=Evidence("with W on the steady rate"),
    )
    for name, rates, known in (("as printed", printed, linear), ("with W on the steady rate", corrected, None)):
        strain = solve_ivp(rates, (0, hours), np.zeros(4), rtol=1e-9, atol=1e-12).y[0, -1]
        yield Comparison(f"Strain by Eq. 8 {name}", f"{PAPER}, Eq. 10", expected, strain, percent(0.1), known)


@check(seconds=2, quick=True)
def fatigue() -> Iterator[Row]:
    """The `creep-fatigue` workflow with no hold, on a coarse mesh, against the paper's equations, evaluated apart."""
    outcome = solve("creep-fatigue", ROUGH | {"loading.hold": "0 s", "study.final_crack_length": "1.5 mm"})
    curve = outcome.tables["growth_curve"]
    proof_stress = 550 + 150 * math.tanh(400 * 0.002) + 150 * math.tanh(50 * 0.002)
    zone_m = (curve[outputs.DELTA_K] / (2 * proof_stress)) ** 2 / (3 * math.pi)
    elastic = curve[outputs.MISES_STRESS_MAX] / 100e3
    walker = elastic * (curve["strain_range"] / elastic) ** 0.5
    rates = zone_m / (walker / 0.03) ** (-1 / 0.15)
    exact = percent(1e-4)
    yield Comparison("Walker strain", f"{PAPER}, Eq. 1", walker[0], curve["walker_strain"][0], exact)
    yield Comparison("Increment (µm)", f"{PAPER}, Eq. 2", 1e6 * zone_m[0], curve[outputs.INCREMENT][0], exact)
    yield Comparison("da/dN = Δa/ΔN (m/cycle)", f"{PAPER}, section 4.1", rates[0], curve[outputs.RATE][0], exact)
    # Between these lengths the rate is in proportion to a, to within a percent.
    cycles = 0.75e-3 * math.log(2) / math.sqrt(rates[0] * rates[1] / 2)
    yield Comparison("Cycles from 0.75 to 1.5 mm", "∫ da / (C a)", cycles, outcome.results["cycles"], percent(1))
    source = "Similarity in small-scale yielding"
    yield Comparison("Paris exponent", source, 2, outcome.results[outputs.PARIS_EXPONENT], percent(5))

    no_constants = "The curve is only in a figure, and the hardening, fatigue and creep constants are not printed."
    yield Unchecked("Walker-strain life curves at 20 and 500 °C", f"{PAPER}, Figure 2", "They are only in a figure.")
    yield Unchecked("a–N of the corner crack at 20 °C and R = 0.1", f"{PAPER}, Figure 5", no_constants)
    yield Unchecked("Its da/dN agrees with tests in stage II", f"{PAPER}, Figure 6", no_constants)
    yield Unchecked("At 500 °C, da/dN agrees with tests only if creep is included", f"{PAPER}, Figure 7", no_constants)
    yield Unchecked(
        "Increments are 2 to 10 µm",
        f"{PAPER}, section 4.3",
        "The load and the cyclic yield stress are not printed. The workflows' illustrative ones give that size.",
    )
    yield Unchecked(
        "The point nearest the quarter-point node stands for the whole zone",
        f"{PAPER}, section 4.1",
        "Its direction from the tip is not given. The rate depends heavily on it: see process-zone.md.",
    )


@check(seconds=10)
def holds() -> Iterator[Row]:
    """The first 20 µm of the `creep-fatigue` workflow on a coarse mesh, with holds of 0, 1 and 30 s."""
    short = ROUGH | {"study.final_crack_length": "0.77 mm"}
    outcomes = [solve("creep-fatigue", short | {"loading.hold": f"{hold} s"}) for hold in (0, 1, 30)]
    none, brief, long = (outcome.results["cycles"] for outcome in outcomes)
    yield Comparison("Rate with the 1 s hold over that with none", f"{PAPER}, section 5.2", FASTER, none / brief)
    yield Comparison("Rate with 30 s over that with 1 s", f"{PAPER}, Eq. 12", FASTER, brief / long)
    without, curve = outcomes[-1].results[outputs.CYCLES_WITHOUT_CREEP], outcomes[-1].tables["growth_curve"]
    yield Comparison("Cycles without creep, from the 30 s run", "The run with no hold", none, without, percent(0.1))
    shares = curve[outputs.FATIGUE_RATE] / curve[outputs.RATE] + curve[outputs.CREEP_SHARE] / 100
    yield Comparison("Fatigue and creep damage as the zone fails", f"{PAPER}, Eq. 12", 1, shares[-1], percent(0.1))


@check(seconds=13)
def load_ratio() -> Iterator[Row]:
    """The first zone of the `process-zone` workflow at one ΔK and three load ratios; then with the step taken from
    √(Kmax ΔK). "Insensitive" is read as within 10%.
    """

    def rate(ratio: float, weight: float) -> float:
        loading = {"loading.ratio": ratio, "loading.max": f"{100 / (1 - ratio)} MPa"}
        station = _station("process-zone", loading | {"study.k_max_weight": weight, "mesh.grading": 0.3})
        return station.step * station.loop.damage

    source, usual = f"{PAPER}, section 6", rate(0.1, 0)
    for ratio in (0.5, 0.8):
        yield Comparison(f"Rate at R = {ratio} over that at 0.1", source, 1, rate(ratio, 0) / usual, percent(10))
    claim = "Rate at R = 0.5 over that at 0.1, with the Kmax-dependent step"
    yield Comparison(claim, source, (1.1, math.inf), rate(0.5, 0.5) / rate(0.1, 0.5))


@check(seconds=35)
def mesh() -> Iterator[Row]:
    """The first increment of the `creep-fatigue` workflow on its usual mesh, and with tip cells of half the size;
    then its second cycle with the other cells of half the size.
    """
    case: Case[ProcessZone] = build("creep-fatigue")
    halved = {"mesh.tip_size": f"{case.study.tip_size(case, case.specimen.crack_length) / 2} mm"}
    stations = [_station("creep-fatigue", changes) for changes in ({}, halved)]
    usual, finer = (1 / station.loop.damage for station in stations)
    yield Comparison("Fatigue life of the zone, finer tip (cycles)", "The usual mesh", usual, finer, percent(5))
    usual, finer = (grow(station, CreepMemory(), None, None)[0].cycles for station in stations)
    yield Comparison("Its life with creep (cycles)", "The usual mesh", usual, finer, percent(5))
    gradings = ({"study.max_stabilising_cycles": 2, "mesh.grading": grading} for grading in (GRADING, GRADING / 2))
    usual, finer = (1 / _station("creep-fatigue", changes).loop.damage for changes in gradings)
    yield Comparison("Fatigue life of the zone, finer grading (cycles)", "The usual mesh", usual, finer, percent(5))


@check(seconds=60)
def solved_lengths() -> Iterator[Row]:
    """The `creep-fatigue` workflow on a coarse mesh with a 30 s hold. Two solved lengths are compared with meshing
    and solving every increment, as the paper does.
    """
    hot = ROUGH | {"loading.hold": "30 s"}
    each = solve("creep-fatigue", hot | {"study.final_crack_length": "0.85 mm", "study.solved_lengths": 2000})
    history, source = each.tables["history"], "Every increment solved"
    for end, name in ((0.77, "the first nine increments"), (0.85, "0.1 mm")):
        expected = float(np.interp(end, history[outputs.CRACK_LENGTH], history["cycles"]))
        found = solve("creep-fatigue", hot | {"study.final_crack_length": f"{end} mm"}).results["cycles"]
        yield Comparison(f"Cycles over {name}", source, expected, found, percent(3))
    lives = each.tables["growth_curve"][outputs.INCREMENT] / each.tables["growth_curve"][outputs.FATIGUE_RATE]
    claim = "Longest fatigue life of a zone over the shortest, on all those meshes"
    yield Comparison(claim, "Similarity in small-scale yielding", 1, lives.max() / lives.min(), percent(3))


def _station(workflow: str, changes: dict[str, Any]) -> Station:
    case = build(workflow, changes)
    return Station(case, Context(estimate=False), case.specimen.crack_length)
