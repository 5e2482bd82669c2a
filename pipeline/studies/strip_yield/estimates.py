"""The error of a `strip-yield` study, and whether its closure hangs on an α that nobody chose."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from striation.case import Case
from striation.estimates.choices import MUCH_CLOSURE
from striation.estimates.margins import OR_TOLERANCE, WIDE
from striation.inputs import outputs
from striation.inputs.errors import InputError, RunError
from striation.inputs.studies.constraint import AUTO, other_usual_constraint
from striation.inputs.studies.strip_yield import USUAL_ELEMENTS, StripYield
from striation.postprocess.error_bars import bar
from striation.simulation.context import Context
from striation.studies.strip_yield.crack import StripYieldCrack

type Results = dict[str, Any]
type Solve = Callable[[StripYieldCrack, StripYield, Context], Results]

ROUGH_ELEMENTS = 8
SETTLING_ZONES = 8  # after so many, a wake has forgotten where it began
# Calibrated on seeds below 1000 of benchmarks/campaign/lives.py.
SAFETY_FACTOR = 1.5  # on the change from half as many bars
RATIO_SCATTER = 0.1  # over the count of bars: the least error of a ratio, or of a length as a share
PLACE_SCATTER = 1.0  # the same for a length that only a few bars resolve
_RATIOS = (
    outputs.OPENING_RATIO,
    outputs.DISPLACEMENT_OPENING_RATIO,
    outputs.HIGHEST_OPENING_RATIO,
    outputs.MIN_CTOD_RATIO,
)
_LENGTHS = (outputs.CTOD_MAX,)
_PLACES = (outputs.GROWTH_TO_HIGHEST_OPENING, outputs.CTOD_RANGE, outputs.CYCLIC_ZONE, outputs.REVERSED_ZONE_RATIO)
_CLOSURES = {outputs.OPENING_RATIO: "Kop/Kmax", outputs.HIGHEST_OPENING_RATIO: "the peak after the overload"}


def strip_yield_doubts(
    case: Case[StripYield], results: Results, solve: Solve, context: Context
) -> tuple[dict[str, float], list[str]]:
    """The error bars, and the warnings about them and about α."""
    study = case.study

    def companion(name: str, late: bool, **keys: Any) -> Results | None:
        other = study.model_copy(update=keys | {"profiles_at": None})
        apart = replace(
            context,
            progress=lambda _, doing: context.progress(1, f"estimating the error ({name}): {doing}"),
            checkpoint=context.checkpoint.within(name),
        )
        try:
            return solve(StripYieldCrack(case, other, _late_start(case, other) if late else None), other, apart)
        except RunError as error:
            if isinstance(error.__context__, OSError):  # a full disk is no fault of the companion
                raise
            return None

    coarse = companion("coarse", False, elements=study.elements // 2)
    bars = _bars(results, coarse, study.elements) if coarse else {}
    warnings = _bar_warning(results, bars, study)
    if study.constraint is None and (constraint := _other_constraint(case)):
        other = companion("constraint", True, elements=ROUGH_ELEMENTS, constraint=constraint)
        warnings += _constraint_warning(results, other) if other else []
    return bars, warnings


def _bars(fine: Results, coarse: Results, elements: int) -> dict[str, float]:
    least = {name: RATIO_SCATTER for name in _RATIOS if name in fine}
    least |= {name: RATIO_SCATTER * abs(fine[name]) for name in _LENGTHS}
    least |= {name: PLACE_SCATTER * abs(fine[name]) for name in _PLACES if name in fine}
    bars = {name: max(SAFETY_FACTOR * abs(fine[name] - coarse[name]), least[name] / elements) for name in least}
    return bars | {outputs.EFFECTIVE_DELTA_K: bars[outputs.OPENING_RATIO] * fine[outputs.K_MAX]}


def _bar_warning(results: Results, bars: dict[str, float], study: StripYield) -> list[str]:
    """An opening ratio may well be near zero, so its bar is set beside the open part of the peak if that is larger."""
    if not bars:
        return ["The error could not be estimated with fewer strips; vary study.elements to see it."]
    mend = "raise study.elements" + OR_TOLERANCE * (study.elements == USUAL_ELEMENTS)
    return [
        f"{words[0].upper() + words[1:]} is not converged, and may be off by {bar(bars[name])}; {mend}."
        for name, words in _CLOSURES.items()
        if name in bars and bars[name] > WIDE * max(results[name], 1 - results[name])
    ]


def _other_constraint(case: Case[StripYield]) -> float | None:
    """The other usual α; or one between, if the section would yield with that."""
    assumed = case.specimen.usual_constraint
    if (other := other_usual_constraint(assumed)) > assumed:
        return other
    for constraint in (other, (other + assumed) / 2):
        try:
            case.study.model_copy(update={"constraint": constraint, "elements": ROUGH_ELEMENTS}).check(case)
        except InputError:
            continue
        return constraint
    return None


def _late_start(case: Case[StripYield], study: StripYield) -> float:
    """Where a crack may start, to save time, and still meet its first change of load with a steady wake."""
    crack = StripYieldCrack(case, study)
    events, steps = crack.schedule.events, crack.schedule.steps
    first = min([study.final_crack_length, *(event.at for event in events), *(step.at for step in steps)])
    before = crack.schedule.usual(max(first * (1 - 1e-6), crack.start))
    return max(crack.start, first - SETTLING_ZONES * crack.zone(before))


def _constraint_warning(results: Results, other: Results) -> list[str]:
    changes = [
        f"{words} is {results[name]:.3f} with α = {results['constraint']:g}, "
        f"but about {other[name]:.2f} with α = {other['constraint']:g}"
        for name, words in _CLOSURES.items()
        if name in results and 100 * abs(results[name] - other[name]) > MUCH_CLOSURE
    ]
    if not changes:
        return []
    return [
        f"Closure hangs on the constraint factor, which was left at its default: {'; '.join(changes)}. "
        f'Set study.constraint to a number, or to "{AUTO}".'
    ]
