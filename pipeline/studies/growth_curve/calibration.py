"""Finds the tip radius for `calibrate`, and says what was chosen and how far it can be trusted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.errors import InputError
from striation.inputs.measurements.measured import Measured
from striation.inputs.numerics import FINEST_TIP_OVER_WIDTH
from striation.inputs.specimens.base import BLUNT
from striation.inputs.studies.marching import CALIBRATED_CONSTRAINT, CALIBRATED_CYCLES, MarchingStudy
from striation.inputs.units import ROOT_MM_PER_ROOT_M, UM_PER_MM
from striation.outcome import Outcome
from striation.postprocess.tables import Table
from striation.simulation.context import Context
from striation.solvers.damage import calibration as rules
from striation.solvers.damage.calibration import Curve, Rates
from striation.studies.growth_curve.closure import closed_valley, valley_rule
from striation.studies.growth_curve.family import CELLS_IN_RADIUS, Tip, rate_family, valleys_down_to

FITTED_RATES = (3e-9, 3e-6)  # beyond them a test is near its threshold or its toughness
UNUSUAL = 10.0  # times the modulus rule
STEEP = 4.5  # a Paris exponent; the alloys of the benchmark are given 2.5 to 3.9
MOST_OUTSIDE = 0.2  # of the measured rates; twice what the band allows
LARGE_CORRECTION = 5.0  # beyond the usual factor


@dataclass(frozen=True)
class Request:
    """What a calibration is made from, and the model that it is for."""

    measured: Table | None  # the ratio, Kmax and rate of each test; None for the modulus rule
    ratios: Sequence[float]  # at which the curve will be read
    valley: Callable[[float], float] = closed_valley
    state: str = "plane-stress"
    cycles: int = CALIBRATED_CYCLES
    stress: str = "opening"
    threshold: float | None = None
    threshold_ratio: float | None = None
    radii: tuple[float, float] = rules.RADII


@dataclass(frozen=True)
class Calibration:
    """A curve with its level set."""

    curve: Curve
    rule: str
    source: str  # of the level, in words
    warnings: list[str]
    notes: list[str]

    @property
    def band(self) -> float:
        """The factor each way of the 90% band."""
        return rules.BAND_FACTORS[self.rule]

    @property
    def keys(self) -> dict[str, Any]:
        """Those that put it into an ordinary case."""
        return {"specimen.tip_radius": f"{self.curve.radius:.6g} mm", "study.rate_factor": self.curve.factor}

    def add_to(self, outcome: Outcome) -> None:
        """The results, warnings and note that every calibrated study gives."""
        outcome.results |= {
            outputs.TIP_RADIUS: self.curve.radius * UM_PER_MM,
            "rate_factor": self.curve.factor,
            outputs.BAND_FACTOR: self.band,
        }
        outcome.warnings[:0] = self.warnings
        outcome.notes += self.notes
        (slowest, fastest), (lowest, highest) = rules.SCORED_RATES, rules.SCORED_RATIOS
        outcome.notes.append(
            f"The 90% band is that of the errors on alloys left out one at a time, from {slowest:g} to {fastest:g} "
            f"m/cycle at R = {lowest:g} to {highest:g}, in air at room temperature. Elsewhere it is not tested, and "
            "is likely too narrow. A ± is the numerical error at this radius; the coarser model in which the radius "
            "is found can move the level by about 3% more."
        )


def calibrate(case: Case, request: Request, context: Context) -> Calibration:
    """By the modulus rule, or to the measured rates."""
    material, tests = case.material, request.measured
    ratios = [*request.ratios, *(np.unique(tests["ratio"]) if tests else [rules.RULE_RATIO])]
    tip = Tip(request.state, request.cycles, valleys_down_to(min(map(request.valley, ratios))))
    at = request.threshold_ratio or 0.0
    curve = Curve(
        rate_family(material, tip, context, request.stress),
        threshold=request.threshold and request.threshold * (1 - request.valley(at)) / (1 - at),
        toughness=_toughness(case),
    )
    if tests:
        points, warnings = _measured_points(curve, tests, request.valley)
        count = len(points.rate)
        fitted, rule, source = curve, "measured", f"{count:,} measured rate{'s' * (count > 1)}"
    else:
        points, warnings = rules.rule_point(material.modulus, request.valley(rules.RULE_RATIO)), []
        fitted, rule, source = Curve(curve.family, factor=rules.RULE_FACTOR), "modulus", "the modulus rule"
    usual_factor = fitted.factor
    try:
        fitted = rules.calibrated(fitted, points, request.radii)
    except ValueError:
        raise InputError(
            f"gives rates that no tip radius brings near {source}; check its constants, and the units of both",
            "material.fatigue",
        ) from None
    curve = replace(curve, radius=fitted.radius, factor=fitted.factor)
    if tests:
        warnings += _misfit_warnings(curve, points)
        warnings += _against_the_rule(curve, material.modulus, request.valley(rules.RULE_RATIO))
    warnings += _slope_warnings(curve, request.valley(rules.RULE_RATIO))
    at_limit = _limit_notes(curve, usual_factor, request.radii, source)
    if not 1 / LARGE_CORRECTION < curve.factor / usual_factor < LARGE_CORRECTION:
        doubt = " So large a correction puts the curve's shape in doubt; check the fatigue constants."
        return Calibration(curve, rule, source, [*warnings, at_limit[0] + doubt], [])
    return Calibration(curve, rule, source, warnings, at_limit)


def calibrate_study(case: Case[MarchingStudy], context: Context, **more: Any) -> Calibration:
    """For a study that goes on to mesh its specimen with the radius. `more` are keys of the request."""
    study, specimen, ratios = case.study, case.specimen, case.loading.ratios
    largest = min(rules.RADII[1], BLUNT * specimen.tip_room / 2)
    smallest = max(rules.RADII[0], FINEST_TIP_OVER_WIDTH * specimen.width * CELLS_IN_RADIUS / 2)
    request = Request(
        measured_rates(case.measured if study.calibrate == "measured" else None, ratios),
        ratios,
        valley_rule(case),
        specimen.state,
        study.cycles_for(case),
        radii=(min(smallest, largest), largest),
    )
    request = replace(request, **more)
    found = calibrate(case, request, context)
    found.warnings.extend(ratio_warnings(request.ratios))
    if specimen.tip_radius:
        given = f"{specimen.tip_radius * UM_PER_MM:.3g} µm"
        found.warnings.append(f"study.calibrate sets the tip radius, so the case's {given} is not used; remove it.")
    usual = (request.state, request.cycles, request.valley(0.0), request.stress)
    if usual != ("plane-stress", CALIBRATED_CYCLES, closed_valley(0.0), "opening"):
        found.warnings.append(
            f"The rule and the band were found in plane stress, with {CALIBRATED_CYCLES} cycle and closure at "
            f"α = {CALIBRATED_CONSTRAINT:g}. This case chooses otherwise, so the band may not hold."
        )
    return found


def settled_keys(case: Case[MarchingStudy], calibration: Calibration) -> dict[str, Any]:
    """The keys of the ordinary case that has the calibrated radius, and the closure and cycles that go with it."""
    study = case.study
    keys: dict[str, Any] = {
        "study.calibrate": None,
        "study.closure": study.closure_model,
        "study.cycles": study.cycles_for(case),
    }
    if study.closure_model == "equation":
        keys["study.constraint"] = study.constraint_for(case)
    return keys | calibration.keys


def plain_case_note(keys: dict[str, Any]) -> str:
    """Names the keys that give the same rates without `calibrate`."""
    given = ", ".join(
        f'{key} = "{value}"' if isinstance(value, str) else f"{key} = {value:.4g}"
        for key, value in keys.items()
        if value is not None
    )
    return f"Without study.calibrate, these keys give the same rates, but for any threshold or toughness: {given}."


def ratio_warnings(ratios: Sequence[float]) -> list[str]:
    """Of load ratios at which no alloy was scored."""
    (lowest, highest), untested = rules.SCORED_RATIOS, []
    if min(ratios, default=lowest) < lowest:
        untested.append(f"Below R = {lowest:g} the rate follows Kmax alone, though compression speeds a real crack.")
    if max(ratios, default=highest) > highest:
        untested.append(f"Above R = {highest:g} a high Kmax may make a real crack faster.")
    return [" ".join([f"The band is tested only at R = {lowest:g} to {highest:g}.", *untested])] if untested else []


def measured_rates(measured: Measured | None, ratios: Sequence[float]) -> Table | None:
    """The tests of a request."""
    return measured.growth_rates(ratios) if measured else None


def _toughness(case: Case) -> float | None:
    """Kc; or with a ductility, the elastic K at which this specimen breaks."""
    material, specimen = case.material, case.specimen
    fracture, strength = material.fracture, material.tensile_strength
    if not (fracture and fracture.ductility and strength and material.yield_strength):
        return fracture.toughness if fracture else None
    section = specimen.net_section(specimen.crack_length)
    breaking = fracture.elastic_toughness(specimen.k_per_stress(), section, material.yield_strength, strength)
    return breaking / ROOT_MM_PER_ROOT_M


def _measured_points(curve: Curve, tests: Table, valley: Callable[[float], float]) -> tuple[Rates, list[str]]:
    """Those on the straight part of the curve, or else all; and a warning for any that are not used."""
    points = Rates(tests[outputs.K_MAX], np.array([valley(ratio) for ratio in tests["ratio"]]), tests[outputs.RATE])
    used = (points.k_max * (1 - points.valley) > (curve.threshold or 0)) & (points.k_max < (curve.toughness or np.inf))
    if not used.any():
        raise InputError("has no rate between the threshold and material.fracture.toughness; check them", "measured")
    straight = used & (points.rate >= FITTED_RATES[0]) & (points.rate <= FITTED_RATES[1])
    span, warnings = f"{FITTED_RATES[0]:g} to {FITTED_RATES[1]:g} m/cycle", []
    used = straight if straight.any() else used
    low, high = rules.BEST_RATES
    if not low <= (mean := float(np.exp(np.log(points.rate[used]).mean()))) <= high:
        warnings.append(
            f"The level is set at {mean:.2g} m/cycle, and the band is for a test at {low:g} to {high:g} m/cycle; "
            "far from that rate the curve is less sure than its band says."
        )
    if not used.all():
        warnings.append(
            f"{(~used).sum():,} of {len(used):,} measured rates do not set the level: they lie outside {span}, "
            "or beyond the threshold or the toughness."
        )
    return Rates(*(column[used] for column in points)), warnings


def _misfit_warnings(curve: Curve, points: Rates) -> list[str]:
    """A table sets only the level, so it can show that the predicted slope or effect of R is wrong."""
    over = curve.rate(points.k_max, points.valley) / points.rate
    outside = np.maximum(over, 1 / over) > rules.BAND_FACTORS["measured"]
    if outside.mean() <= MOST_OUTSIDE:
        return []
    return [
        f"{outside.sum():,} of {len(over):,} measured rates lie outside the 90% band: the curve gives {over.min():.2g} "
        f"to {over.max():.2g} times them. They set its level and not its slope; to follow them, fit a growth law."
    ]


def _against_the_rule(curve: Curve, modulus: float, valley: float) -> list[str]:
    """A slip in a unit shows as an alloy unlike any other."""
    point = rules.rule_point(modulus, valley)
    over = float(curve.marched(point.k_max, valley)[0] / point.rate[0])
    if 1 / UNUSUAL < over < UNUSUAL:
        return []
    return [f"The measured rates are {over:.2g} times what is usual for this Young's modulus; check their units."]


def _slope_warnings(curve: Curve, valley: float) -> list[str]:
    slowest, fastest = rules.SCORED_RATES
    slope = np.log(fastest / slowest) / np.log(curve.range_at(fastest, valley) / curve.range_at(slowest, valley))
    if slope < STEEP:
        return []
    return [
        f"From {slowest:g} to {fastest:g} m/cycle the curve has a Paris exponent of {slope:.2g}, where metals have "
        "about 2 to 4, so the band may not hold; check the fatigue law at short lives."
    ]


def _limit_notes(curve: Curve, usual_factor: float, radii: tuple[float, float], source: str) -> list[str]:
    if curve.factor == usual_factor:
        return []
    return [
        f"No tip radius from {radii[0] * UM_PER_MM:.3g} to {radii[1] * UM_PER_MM:.3g} µm meets {source}, so the "
        f"nearest is taken, with a rate factor of {curve.factor:.3g} in place of {usual_factor:.3g}."
    ]
