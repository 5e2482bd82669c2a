"""`strip-yield`: closure, crack profiles and stresses by the strip-yield model (Wang, Chen, Tiu and Xu)."""

import math
from typing import Any

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.loading.programme import SAME_LENGTH, Schedule
from striation.inputs.studies.strip_yield import MOST_ELEMENTS, USUAL_ELEMENTS, StripYield
from striation.outcome import Outcome
from striation.postprocess.tables import from_rows, stacked
from striation.simulation.context import Context
from striation.solvers.strip_yield.bars import restored
from striation.studies.strip_yield.crack import StripYieldCrack
from striation.studies.strip_yield.estimates import strip_yield_doubts
from striation.studies.strip_yield.results import closure_headline, closure_results, stress_over_flow
from striation.studies.strip_yield.warnings import closure_warnings

HEADLINE = (outputs.OPENING_RATIO, outputs.HIGHEST_OPENING_RATIO)
MOST_ROWS = 5000


def run(case: Case[StripYield], context: Context) -> Outcome:
    """Grows the crack by one bar in each cycle."""
    study = case.study
    crack = StripYieldCrack(case, study)
    with context.timings.phase("solve"):
        results = _solve(crack, study, context)
    history, final = from_rows(crack.rows), study.final_crack_length
    bars, doubts = dict[str, float](), list[str]()
    if context.estimate:
        with context.timings.phase("estimate"):
            bars, doubts = strip_yield_doubts(case, results, _solve, context)
    return Outcome(
        headline=closure_headline(final, results, bars),
        results=results,
        tables={"history": history, "profiles": stacked(crack.profiles)},
        warnings=doubts + closure_warnings(crack, history, stress_over_flow(crack, final)),
        notes=[
            "Kop/Kmax is by contact stress. The one by displacement is the load at which the last of the "
            "wake parts, and lies below the minimum load if nothing touches. The equation is Newman's, for steady "
            "growth. CTOD is the full opening; profiles are of one face."
        ],
        model={
            "constraint": results["constraint"],
            "flow_stress_MPa": crack.flow,
            "bars": int(crack.bars.state["count"][0]),
        },
        uncertainty=bars,
    )


def refined(case: Case[StripYield], outcome: Outcome) -> dict[str, Any] | str:
    """The keys of the next finer run: twice the bars, unless the case gives their count."""
    study = case.study
    if study.elements != USUAL_ELEMENTS and "refined_to" not in outcome.model:
        return "the case gives study.elements"
    if study.elements >= MOST_ELEMENTS:
        return f"{MOST_ELEMENTS} strips are the most that are allowed"
    return {"study.elements": min(2 * study.elements, MOST_ELEMENTS)}


def _solve(crack: StripYieldCrack, study: StripYield, context: Context) -> dict[str, Any]:
    _grow(crack, crack.schedule, study, context)
    return closure_results(crack, study)


def _grow(crack: StripYieldCrack, schedule: Schedule, study: StripYield, context: Context) -> None:
    start, final = crack.start, study.final_crack_length
    shown = {start, final, *(study.profiles_at or ())}
    first_overload = next((event for event in schedule.events if event.max), None)
    if first_overload and not study.profiles_at:  # closure is highest about here
        shown.add(min(final, first_overload.at + crack.zone(schedule.during(first_overload, first_overload.at)) / 4))
    stops = sorted({*shown, *(event.at for event in schedule.events), *(step.at for step in schedule.steps)})
    events_done, length = 0, start
    if saved := context.checkpoint.load("bars"):
        length, events_done, crack.bars, crack.rows, crack.profiles = saved
        crack.bars = restored(crack.bars)

    def state() -> tuple[Any, ...]:
        return length, events_done, crack.bars, crack.rows, crack.profiles

    while not crack.rows or length < final:
        size, stop = crack.size(schedule.usual(length)), start
        if crack.rows:
            stop = stops[np.searchsorted(stops, length, side="right")]
            steps = math.ceil((stop - length) / size)
            length = stop if steps == 1 else length + (stop - length) / steps
        record = length == stop or length - crack.rows[-1][outputs.CRACK_LENGTH] > (final - start) / MOST_ROWS
        crack.apply(schedule.usual(length), size, "usual", record, length in shown)
        for event in schedule.events[events_done:]:
            if event.at > length + SAME_LENGTH:
                break
            # Bars that do not harden settle in one cycle, so its repeats would change nothing.
            profiles = event is first_overload or length in shown
            crack.apply(schedule.during(event, length), size, event.kind, True, profiles)
            events_done += 1
        context.progress((length - start) / (final - start), f"crack length {length:.4g} mm")
        context.checkpoint.save("bars", state)
