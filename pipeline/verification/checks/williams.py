"""The `growth-curve` and `damage-history` studies, beside closed forms, regression values and Williams et al. 2026.

The paper's RR1000 tensile curve is proprietary, so every elastic-plastic result here uses a stand-in of typical
strength. The paper's fatigue law is used as printed.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.loading.programme import Schedule
from striation.inputs.materials.material import Material
from striation.inputs.studies.damage_history import DamageHistory
from striation.inputs.units import MM_PER_M, UM_PER_MM
from striation.meshes.mesh import Floats
from striation.outcome import Outcome
from striation.postprocess.tables import Table, rows_where
from striation.simulation.context import Context
from striation.solvers.damage.fatigue_life import loop_damage, loop_life
from striation.solvers.damage.load_interaction import Marched, Marcher, Route
from striation.solvers.damage.marching import Ligament, march_by_points, march_smoothly
from striation.solvers.damage.profile_set import ProfileSet
from striation.solvers.damage.steady import damage_ahead, steady_rate
from striation.studies.damage_history.tables import change_table
from striation.verification.cases import build, solve
from striation.verification.claims import (
    Comparison,
    Evidence,
    Known,
    Regression,
    Row,
    Unchecked,
    absolute,
    check,
    factor,
    percent,
)

TITLE = "Damage marching (Williams et al. 2026)"
COMPARES = "`growth-curve` and `damage-history`, with closed forms, a separate solver and the paper"

EXACT, SEPARATE = "closed form", "separate Q4 solver (unpublished)"
MODEL, CURVE, RATIOS, OVERLOADS = (f"Williams et al. 2026, section 2.{part}" for part in (1, 2, 3, 4))
RR1000 = {"name": "rr1000-fine-grain"}
REACH = 0.3
NECKING = 0.16  # the plastic strain at which the stand-in curve reaches its tensile strength
ROOT_WEIGHT = (
    "The growth curve's default step is the paper's. Its sum gives the root, where damage is highest, a whole step "
    "where an integral gives it half."
)

SEPARATE_PEAKS = [8, 15, 25.8, 40]
SEPARATE_RATES = {
    0: [5.6e-10, 6.6e-9, 4.2e-8, 1.6e-7],
    -1: [7.4e-10, 8.7e-9, 5.3e-8, 2.0e-7],
    0.5: [4.0e-11, 1.1e-9, 1.4e-8, 7.4e-8],
}


def _curve(peaks: list[float], ratios: list[float], changes: dict[str, Any]) -> Outcome:
    return solve("quickstart", {"loading": {"max": {"values": peaks, "unit": "MPa√m"}, "ratio": ratios}} | changes)


def _profiles(outcome: Outcome, ratio: float, k_max: float) -> Table:
    table = outcome.tables["profiles"]
    return rows_where(table, (table["ratio"] == ratio) & np.isclose(table[outputs.K_MAX], k_max))


def _curve_ending_at(strain: float) -> dict[str, Any]:
    """The stand-in tensile curve, flat beyond a plastic strain."""
    law = Material(**RR1000).to_table()["isotropic"]
    kept = sum(each <= strain for each in law["plastic_strain"])
    return {"material.isotropic": law | {key: law[key][:kept] for key in ("plastic_strain", "stress")}}


@check(seconds=1, quick=True)
def closed_forms() -> Iterator[Row]:
    """The life law; the steady sum over a stress that falls linearly to the endurance limit; and both schemes on
    the damage exp(−r/L) / w(x), for which the cycles per step are w/L + dw/dx."""
    material = Material(**RR1000)
    life = ((1500 * 1.4 * 1.4 ** (0.44 - 1) / 1600 - 0.31) / 3.6) ** (1 / -0.17)
    found = float(loop_life(material, 1500, -600, 0))
    yield Comparison("Life from −600 to 1500 MPa", "Williams et al. 2026, Eqs. 2 and 3", life, found, percent(1e-6))

    ramp = {outputs.DISTANCE: np.array([0, 0.1, 1]), outputs.STRESS_MAX: np.array([2096.0, 496, 0])}
    ramp |= dict.fromkeys((outputs.STRESS_MIN, outputs.STRAIN_MAX, outputs.STRAIN_MIN), np.zeros(3))
    exact = 3.6 ** (-1 / 0.17) * 0.1 / (1 / 0.17 + 1)
    coarse, fine = (steady_rate(material, ramp, step, REACH) for step in (2e-4, 1e-4))
    yield Comparison("Steady rate at a 0.1 µm step (mm/cycle)", EXACT, exact, fine, percent(0.5))
    yield Comparison("Its order in the step", EXACT, 1, math.log2((coarse - exact) / (fine - exact)), absolute(0.05))

    def life_at(x: Floats) -> Floats:
        return 1000 * (1 + 2 * np.exp(-(((x - 1500) / 400) ** 2)))

    middles = life_at(np.linspace(0.5, 2999.5, 3000))
    for name, march, offset in (("paper", march_by_points, 0.0), ("stable", march_smoothly, 0.5)):
        ligament = Ligament(3000, 1200)

        def kernel(first: int, count: int, ahead: Any = ligament.samples, offset: float = offset) -> Floats:
            return np.asarray(np.exp(-(ahead + offset) / 80) / life_at(first + 1 + np.arange(count)[:, None] + ahead))

        ligament.settle(kernel)
        march(ligament, kernel, 3000)
        worst = 100 * np.abs(ligament.cycles / (middles / 80 + np.gradient(middles)) - 1).max()
        yield Comparison(f"Largest error in a step's cycles, `{name}` scheme (%)", EXACT, 0, worst, absolute(1.2))


@check(seconds=4, quick=True)
def separate_solver() -> Iterator[Row]:
    """Growth rates and stresses for a 1.4 mm edge crack with free ends, on the stand-in curve and the default mesh.
    The separate solver's figures are regression values; `calculix.growth-rate` repeats one case reproducibly."""
    outcome, material = _curve(SEPARATE_PEAKS, list(SEPARATE_RATES), {"specimen.ends": "free"}), Material(**RR1000)
    found = iter(outcome.tables["growth_curve"][outputs.RATE])
    for ratio, rates in SEPARATE_RATES.items():
        for k_max, rate in zip(SEPARATE_PEAKS, rates, strict=True):
            claim = f"da/dN at Kmax = {k_max} MPa√m, R = {ratio} (m/cycle)"
            yield Regression(claim, SEPARATE, rate, next(found), percent(15))
    for k_max, rate in ((8, 0.89 * 5.6e-10), (25.8, 0.97 * 4.2e-8)):
        fine = steady_rate(material, _profiles(outcome, 0, k_max), 1e-4, REACH) / MM_PER_M
        yield Regression(f"da/dN at {k_max} MPa√m, R = 0, 0.1 µm step (m/cycle)", SEPARATE, rate, fine, percent(15))
    profiles = _profiles(outcome, 0, 25.8)
    for load, ahead, stress in (("max", 10, 1778), ("max", 50, 1425), ("min", 10, -1831), ("min", 50, -180)):
        here = float(np.interp(ahead / UM_PER_MM, profiles[outputs.DISTANCE], profiles[f"stress_{load}_MPa"]))
        claim = f"Stress {ahead} µm ahead at {load}imum load, 25.8 MPa√m, R = 0 (MPa)"
        yield Regression(claim, SEPARATE, stress, here, absolute(18))
    at_zero, _, at_half = outcome.tables["paris_fits"][outputs.THRESHOLD_DELTA_K]
    claim = "Threshold at R = 0, beside that of a parabolic notch of the same radius (MPa√m)"
    yield Comparison(claim, "Creager and Paris 1967", 496 * math.sqrt(math.pi * 10e-6) / 2, at_zero, percent(10))
    yield Comparison("Threshold ΔK at R = 0.5 over that at 0", EXACT, 0.5**0.56, at_half / at_zero, percent(0.01))


@check(seconds=14)
def separate_solver_refined() -> Iterator[Row]:
    """Why those rates lie above the separate solver's: the same twelve with every cell halved, and with the root's
    stress read 0.25 µm inside it, in the middle of that solver's first cell. The references have two figures."""
    finer = {"specimen.ends": "free", "mesh": {"tip_size": "0.25 um", "grading": 0.05}}
    outcome, material = _curve(SEPARATE_PEAKS, list(SEPARATE_RATES), finer), Material(**RR1000)
    step = 1 / UM_PER_MM
    ahead = np.maximum(np.arange(0, REACH + step / 2, step), step / 4)
    for ratio, rates in SEPARATE_RATES.items():
        sums = [damage_ahead(material, _profiles(outcome, ratio, k_max), ahead).sum() for k_max in SEPARATE_PEAKS]
        worst = max(step * np.array(sums) / MM_PER_M / rates, key=lambda each: abs(each - 1))
        yield Regression(f"da/dN over the reference at R = {ratio}, the worst of four", SEPARATE, 1, worst, percent(5))


@check(seconds=8)
def refinement() -> Iterator[Row]:
    """The rates that the quickstart reports at R = 0, beside those with every cell halved, and with a marching step of
    0.1 µm in place of the paper's 1 µm."""
    peaks, step, material = [8, 25.8], 1 / UM_PER_MM, Material(**RR1000)
    usual, finer = (_curve(peaks, [0], mesh) for mesh in ({}, {"mesh": {"tip_size": "0.25 um", "grading": 0.05}}))
    for place, k_max in enumerate(peaks):
        rate, halved = (float(outcome.tables["growth_curve"][outputs.RATE][place]) for outcome in (usual, finer))
        profiles, claim = _profiles(usual, 0, k_max), f"da/dN at {k_max} MPa√m"
        fine = steady_rate(material, profiles, step / 10, REACH) / MM_PER_M
        excess = step / 2 * damage_ahead(material, profiles, np.zeros(1))[0] / MM_PER_M
        known = Known((5.96e-10, 4.32e-8)[place], ROOT_WEIGHT, shown_by=Evidence("half weight"))
        yield Comparison(f"{claim} (m/cycle)", "Cells of half the size", halved, rate, percent(3))
        yield Comparison(f"{claim} (m/cycle)", "A 0.1 µm step", fine, rate, percent(3), known)
        yield Comparison(
            f"{claim}, half weight at the root (m/cycle)", "A 0.1 µm step", fine, rate - excess, percent(3)
        )


@check(seconds=5, quick=True)
def notch_as_crack() -> Iterator[Row]:
    """The paper's elastic model: Y from J, for a notch of 10 µm radius in a strip 7 mm wide and 30 mm long."""

    def elastic(depth: float, changes: dict[str, Any]) -> Outcome:
        keys = {"study": {"kind": "stationary"}, "loading": {"max": "100 MPa"}, "specimen.ends": "free"}
        keys |= {"material": {"youngs_modulus": "224 GPa", "poissons_ratio": 0.3}}
        return solve("quickstart", keys | {"specimen.crack_length": f"{7 * depth} mm"} | changes)

    def y(outcome: Outcome, depth: float) -> float:
        return float(outcome.results[outputs.K_FROM_J]) / (100 * math.sqrt(math.pi * 7 * depth / MM_PER_M))

    free = {depth: elastic(depth, {}) for depth in (0.1, 0.2, 0.3, 0.4, 0.5)}
    sharper = elastic(0.1, {"specimen.tip_radius": "1 um"})
    blunt = Known(
        1.191,
        "The notch is blunt for so short a crack: at a 1 µm radius it agrees.",
        percent(0.1),
        Evidence("and a radius of 1 µm"),
    )
    for depth, outcome, radius in [*((*pair, 10) for pair in free.items()), (0.1, sharper, 1)]:
        handbook = float(np.polyval([30.39, -21.72, 10.55, -0.231, 1.12], depth))
        claim = f"Y at a/W = {depth} and a radius of {radius} µm, beside Brown and Srawley's"
        yield Comparison(claim, MODEL, handbook, y(outcome, depth), percent(0.5), blunt)
    variations: dict[str, dict[str, Any]] = {
        "a radius of 1 µm": {"specimen.tip_radius": "1 um"},
        "E = 70 GPa and ν = 0.4": {"material": {"youngs_modulus": "70 GPa", "poissons_ratio": 0.4}},
    }
    for name, changes in variations.items():
        found = y(elastic(0.2, changes), 0.2)
        yield Comparison(f"Y at a/W = 0.2 with {name}", MODEL, y(free[0.2], 0.2), found, percent(0.7))
    held = y(elastic(0.5, {"specimen.ends": "parallel"}), 0.5) / y(free[0.5], 0.5)
    yield Comparison("Y with parallel ends over Y with free ends, at a/W = 0.5", MODEL, (0, 1), held)
    profiles = free[0.2].tables["profiles"]
    near, far = np.interp([0.05, 0.15], profiles[outputs.DISTANCE], profiles[outputs.STRESS_MAX])
    yield Comparison("Power of r in the stress, 50 to 150 µm ahead", MODEL, -0.5, math.log(far / near, 3), percent(10))
    yield Unchecked("Y changes by under 0.7% with non-linear geometry", MODEL, "The solver is of small strains.")
    yield Unchecked("Y with parallel ends, as a polynomial", MODEL, "It is only in a figure.")
    yield Unchecked("Closure is negligible at R = 0", MODEL, "A measurement by potential drop, only in a figure.")


@check(seconds=16)
def growth_curves() -> Iterator[Row]:
    """The workflow `rr1000-growth-curve`: 19 loads from 1 to 86 MPa√m at three ratios, on the stand-in curve."""
    tables = solve("rr1000-growth-curve").tables
    curve, fits = tables["growth_curve"], tables["paris_fits"]
    zero, reversed_, half = (curve[outputs.RATE][curve["ratio"] == ratio] for ratio in (0, -1, 0.5))
    k_max, slopes = curve[outputs.K_MAX][: len(zero)], fits[outputs.PARIS_EXPONENT]
    middle = (k_max > 14.99) & (k_max < 40.01)
    off = zero[middle] / (fits[outputs.PARIS_COEFFICIENT][0] * k_max[middle] ** slopes[0])
    worst = max(off, key=lambda each: abs(each - 1))
    yield Comparison("Linear from 15 to 40 MPa√m: the worst rate over the Paris line", CURVE, 1, worst, percent(10))
    for name, ends in (("4 to 8", [4, 8]), ("73 to 86", [73, 86])):
        slope = math.log(np.divide(*np.interp(ends, k_max, zero)), ends[0] / ends[1])
        yield Comparison(
            f"Steeper than the Paris line from {name} MPa√m: the slope", CURVE, (slopes[0], math.inf), slope
        )
    slow = math.exp(np.interp(math.log(1e-10), np.log(zero[zero > 0]), np.log(k_max[zero > 0])))
    yield Comparison("Threshold below the design value: ΔK at 1e-10 m/cycle (MPa√m)", CURVE, (0, 8), slow)
    faster = (reversed_[middle] / zero[middle]).mean()
    yield Comparison("R = −1 only slightly faster than R = 0 at one Kmax: mean ratio", RATIOS, (1, 1.5), faster)
    yield Comparison("R = −1 parallel to R = 0: Paris exponent", RATIOS, slopes[0], slopes[1], percent(5))
    yield Comparison("R = 0.5 steeper than R = 0: Paris exponent", RATIOS, (slopes[0], math.inf), slopes[2])
    low, *_, high = half[middle] / zero[middle]
    yield Comparison("R = 0.5 nears R = 0 as Kmax rises: ratio at 40 MPa√m, above that at 15", RATIOS, (low, 1), high)
    secret = "The tests and design data are proprietary, and appear only in figures."
    yield Unchecked("m = 0.44, σth/UTS = 0.31, α = 3.60 and β = −0.17 fit the smooth specimens", CURVE, secret)
    yield Unchecked("Fits that suit those tests equally give rates up to a factor of 2 apart", CURVE, secret)
    yield Unchecked("The rates and slope at R = 0 agree with tests and design data", CURVE, secret)
    yield Unchecked("The trends at R = −1 and 0.5 agree with tests", RATIOS, secret)


@check(seconds=6)
def tip_radius() -> Iterator[Row]:
    """Radii of 2 and 10 µm at Kmax = 30 MPa√m and R = 0: on the stand-in curve, which hardens without end, and on the
    same curve held flat from its tensile strength (a plastic strain of 0.16), where a measured one stops."""
    cause = (
        "The stand-in curve. The 2 µm root strains to over 80%, where the curve is an extrapolation that goes on "
        "hardening. Held flat from the tensile strength, it gives the paper's result."
    )
    flat = Evidence("held flat")
    ahead, material = np.linspace(0, REACH, 30_001), Material(**RR1000)
    for name, changes in (("stand-in", {}), ("held flat", _curve_ending_at(NECKING))):
        runs = [_curve([30], [0], changes | {"specimen.tip_radius": radius}) for radius in ("2 um", "10 um")]
        sharp, blunt = (np.cumsum(damage_ahead(material, run.tables["profiles"], ahead)[::-1])[::-1] for run in runs)
        claim = f"Rate at 2 µm over that at 10 µm, {name}"
        yield Comparison(claim, CURVE, (1 / 1.33, 1.33), sharp[0] / blunt[0], known=Known(1.78, cause, shown_by=flat))
        meet = ahead[(sharp > blunt) & (ahead < 0.03)].max() * UM_PER_MM
        claim = f"Distance at which the two have done equal damage, {name} (µm)"
        yield Comparison(claim, CURVE, (5, 6), meet, absolute(0.5), Known(4.22, cause, percent(5), flat))
        share = float(np.interp(0.0055, ahead, blunt)) / blunt[0]
        yield Comparison(f"Life used at 5.5 µm from the 10 µm root, {name}", CURVE, 0.75, share, absolute(0.1))
        if not changes:
            zones = [float(run.tables["growth_curve"][outputs.MONOTONIC_ZONE][0]) for run in runs]
            yield Comparison(
                "Alike away from the root: plastic zone at 2 µm (mm)", CURVE, zones[1], zones[0], percent(5)
            )


def _march(
    case: Case[DamageHistory], profile_set: ProfileSet, scheme: str, step: float
) -> tuple[Route, Marched, Marched]:
    route = Route(Schedule(case.loading, case.specimen), case.study.final_crack_length, step)
    marched, baseline = (Marcher(case.study, case.material, route, profile_set, scheme).run(on) for on in (True, False))
    return route, marched, baseline


def _overload(workflow: str, recovery: float, shortfall: float) -> Iterator[Row]:
    """`recovery` and `shortfall` are the results whose causes were found."""
    from striation.studies.damage_history.run import solve_profile_set

    case, step = build(workflow), 1e-4
    profile_set = solve_profile_set(
        case, Context(estimate=False), Route(Schedule(case.loading, case.specimen), 2.1, step)
    )[0]
    route, marched, baseline = _march(case, profile_set, "stable", step)
    yield from _baseline_rows(case, route, baseline, shortfall)
    yield from _recovery_rows(case, route, profile_set, marched, baseline, recovery)

    def delay_and_falls(route: Route, marched: Marched, baseline: Marched) -> tuple[float, float]:
        changes = np.diff(np.log(marched.rates / baseline.rates)[route.changes[0].point :])
        return marched.cycles.sum() - baseline.cycles.sum(), -100 * float(np.nansum(np.minimum(changes, 0)))

    delay, falls = delay_and_falls(route, marched, baseline)
    halved = delay_and_falls(*_march(case, profile_set, "stable", step / 2))[0]
    by_points, ripple = delay_and_falls(*_march(case, profile_set, "paper", step))
    yield Comparison("Delay by the stable scheme (cycles)", "the same at half the step", halved, delay, percent(2))
    yield Comparison("Delay by the stable scheme (cycles)", "the paper's scheme", by_points, delay, percent(2))
    yield Comparison(
        "The paper's scheme oscillates: falls in the recovering rate, summed (%)", OVERLOADS, (10, math.inf), ripple
    )
    yield Comparison("The stable scheme does not: the same sum (%)", "a steady recovery", 0, falls, absolute(1))


def _baseline_rows(case: Case, route: Route, baseline: Marched, shortfall: float) -> Iterator[Row]:
    ratios = []
    for index in np.linspace(0, route.steps - 1, 4).astype(int):
        length = {"specimen.crack_length": f"{route.points[index + 1]} mm"}
        profiles = _curve([route.k_max[index]], [0], length).tables["profiles"]
        fine, usual = (steady_rate(case.material, profiles, step, REACH) for step in (1e-4, 1e-3))
        excess = 1e-3 / 2 * damage_ahead(case.material, profiles, np.zeros(1))[0]
        ratios.append(baseline.rates[index] / np.array([fine, usual, usual - excess]))
    names = ("0.1 µm step", "its default 1 µm step", "1 µm step, with half weight at the root")
    for name, found in zip(names, np.transpose(ratios), strict=True):
        claim, worst = "Baseline rate over a growth curve's, the worst of four lengths", found[abs(found - 1).argmax()]
        known = Known(shortfall, ROOT_WEIGHT, percent(1), Evidence("half weight")) if "default" in name else None
        yield Comparison(claim, f"`growth-curve`, {name}", 1, worst, percent(3), known)


def _recovery_rows(
    case: Case, route: Route, profile_set: ProfileSet, marched: Marched, baseline: Marched, recovery: float
) -> Iterator[Row]:
    results, change = change_table(route, profile_set, marched, baseline)[1], route.changes[0]
    edge, recovered = (results[f"growth_to_{key}_mm"] for key in ("zone_edge", "recovery"))
    ahead, acts, matters = np.arange(0, REACH, 5e-4), 0.0, 0.0
    for index in range(change.point, route.steps, 20):
        grown = route.points[index] - route.points[change.point]
        low, span, _ = profile_set.loops_at((route.points[index], route.k_max[index], 0.0), ahead)
        residual = profile_set.loops_at(route.state_of(change), grown + ahead)[0]
        lowered = (residual < low) & (grown + ahead < results[outputs.OVERLOAD_ZONE])
        damage = np.cumsum(loop_damage(case.material, low + span, low, 0))
        acts = grown if lowered.any() else acts
        matters = grown if lowered[damage < 0.99 * damage[-1]].any() else matters
    there = (marched.rates / baseline.rates)[change.point + round(edge / route.step)]
    yield Comparison("Rate over the baseline where the two plastic zones end together", OVERLOADS, 1, there, percent(1))
    claim = "Growth until the residual stress acts nowhere, beside the growth to there (µm)"
    yield Comparison(claim, OVERLOADS, edge * UM_PER_MM, acts * UM_PER_MM, percent(25))
    cause = (
        "The effect ends about where the paper says, as the rows above show, but its tail is very small. Nearly all "
        "damage is done in about the inner half of the plastic zone. The rate is within 1% once the residual stress "
        "acts only beyond that."
    )
    claim, within = "Growth until the rate is within 1% of the baseline (µm)", recovered * UM_PER_MM
    known = Known(recovery, cause, percent(5), Evidence("99% of the damage"))
    yield Comparison(claim, OVERLOADS, edge * UM_PER_MM, within, percent(25), known)
    source = "growth until the residual stress leaves the region that takes 99% of the damage"
    yield Comparison(claim, source, matters * UM_PER_MM, within, percent(25))


@check(seconds=16)
def overload_17p3() -> Iterator[Row]:
    """One cycle at twice the load at Kmax = 17.3 MPa√m, marched over 1 mm in steps of 0.1 µm, on the stand-in curve."""
    yield from _overload("rr1000-overload-17p3", recovery=98, shortfall=0.937)


@check(seconds=18)
def overload_25p8() -> Iterator[Row]:
    """The same at Kmax = 25.8 MPa√m."""
    yield from _overload("rr1000-overload-25p8", recovery=187, shortfall=0.946)
    claim = "After both overloads the first rates agree with a test, and the retardation is shorter than the test's"
    yield Unchecked(claim, OVERLOADS, "The test and the predictions are only in a figure.")


@check(seconds=20)
def element_removal() -> Iterator[Row]:
    """The paper's check of its rules, for which it gives no figures: the notch is grown 5 µm past the overload at
    17.3 MPa√m by removing elements. The damage of a cycle there is given over that without an overload."""
    cause = (
        "Isotropic hardening. The overload hardens the material ahead, which then cycles over a wider range of stress, "
        "while the rules keep the range. Holding the stand-in curve flat from its tensile strength does not close the "
        "gap; without any hardening the two agree."
    )
    short = {"specimen.crack_length": "1.39 mm", "study.final_crack_length": "1.42 mm"}
    for name, changes, known in (
        ("stand-in curve", {}, Known(0.247, cause, percent(10), Evidence("no hardening"))),
        ("curve held flat", _curve_ending_at(NECKING), Known(0.226, cause, percent(10), Evidence("no hardening"))),
        ("no hardening", _curve_ending_at(0), None),
    ):
        tables = solve("rr1000-overload-17p3", short | changes | {"study.removal_distances": ["5 um"]}).tables
        rules, removal = (float(tables["removal_check"][f"{key}_damage_ratio"][0]) for key in ("superposed", "removal"))
        profiles = tables["removal_profiles"]
        assumed, found = (
            float(np.interp(0.01, profiles[outputs.DISTANCE], profiles[f"{key}stress_min_MPa"]))
            for key in ("superposed_", "")
        )
        source = "element removal, as in " + OVERLOADS
        yield Comparison(f"Minimum stress 10 µm ahead by the rules, {name} (MPa)", source, found, assumed, percent(10))
        yield Comparison(f"Damage by the rules, {name}", source, removal, rules, factor(2), known)
