"""Adds the verdict on ΔK to a `crack-advance` outcome: for its last cycle, and for the extremes of its loads."""

from itertools import accumulate

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.loading.programme import LoadCycle, Schedule
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.inputs.units import UM_PER_MM
from striation.outcome import Outcome
from striation.postprocess.fracture.k_validity import (
    METHOD,
    Departure,
    coarse_tip_warnings,
    e647_notes,
    why_regime_differs,
)
from striation.postprocess.tables import Table
from striation.simulation.context import Context
from striation.simulation.finite_elements import reported_k_per_stress
from striation.solvers.fe.analysis import Analysis
from striation.studies.crack_advance.j_departure import measure_departure

SAME_K = 0.02  # of Kmax: extremes this near the last cycle's are not solved again


def add_validity(
    outcome: Outcome, case: Case[CrackAdvance], context: Context, analysis: Analysis | None, ctod_distance: float
) -> None:
    """Leads the headline and the results with the verdict, and says why any other verdict differs.

    Only a user's mesh has an `analysis`.
    """
    cycles = _cycles(case, outcome.tables["history"])
    context.progress(1, "comparing J with its elastic value")
    with context.timings.phase("solve"):
        last = measure_departure(case, context, analysis, cycles[-1])
        widest = _envelope(case, cycles)
        envelope = measure_departure(case, context, analysis, widest) if widest else None
    results = outcome.results
    outcome.results = last.results() | results | (envelope.results("envelope_") if envelope else {})
    if criteria := outcome.tables.get("size_criteria"):
        e647 = list(criteria["criterion"]).index("E647")
        outcome.results["e647_demand"] = float(criteria[outputs.REQUIRED][e647] / criteria[outputs.AVAILABLE][e647])
    differs = why_regime_differs(last.valid, results["regime"], ctod_distance * UM_PER_MM)
    outcome.headline = " ".join(filter(None, [last.sentence, _beside(last, envelope), outcome.headline, differs]))
    outcome.notes[:0] = [METHOD, *e647_notes(last.valid, results.get("e647_met"))]
    if last.valid is None and case.material.hardening:  # an elastic material has its own warning
        outcome.warnings.append(last.sentence)
    if analysis:
        outcome.warnings += coarse_tip_warnings(last, analysis.model.mesh.tip_size / case.specimen.tip_room)
    if envelope and last.valid and not envelope.valid:
        outcome.warnings.append(
            f"The verdict on ΔK is of the last cycle. Between the highest and lowest loads of the run, "
            f"{envelope.grounds}. What those loads leave behind may not carry over to another specimen at the same K."
        )


def _beside(last: Departure, envelope: Departure | None) -> str:
    return "At the run's extreme loads it is not." if envelope and last.valid and envelope.valid is False else ""


def _cycles(case: Case[CrackAdvance], history: Table) -> list[LoadCycle]:
    """Every kind of cycle that was run, and the last one last. The history may have left a block out."""
    cycles = []
    for length, k_max, delta_k in zip(
        history[outputs.CRACK_LENGTH], history[outputs.K_MAX], history[outputs.DELTA_K], strict=True
    ):
        k_per_stress = reported_k_per_stress(case, length)
        cycles.append(LoadCycle(float(k_max / k_per_stress), float((k_max - delta_k) / k_per_stress), float(length)))
    schedule, blocks = Schedule(case.loading, case.specimen), case.loading.blocks
    starts = list(accumulate((block.cycles for block in blocks), initial=0))[:-1]
    return [schedule.usual(cycles[-1].crack_length, start) for start in starts if start < history["cycle"][-1]] + cycles


def _envelope(case: Case[CrackAdvance], cycles: list[LoadCycle]) -> LoadCycle | None:
    """A cycle from the highest K of the run to the lowest, unless the last cycle is as severe."""
    scales = [reported_k_per_stress(case, cycle.crack_length) for cycle in cycles]
    peaks = [cycle.peak * scale for cycle, scale in zip(cycles, scales, strict=True)]
    valleys = [cycle.valley * scale for cycle, scale in zip(cycles, scales, strict=True)]
    margin = SAME_K * abs(peaks[-1])
    # A lower minimum in tension cannot take ΔJ as far from its elastic value as the peak takes J.
    if max(peaks) <= peaks[-1] + margin and min(valleys) >= min(valleys[-1], 0) - margin:
        return None
    highest = peaks.index(max(peaks))
    return LoadCycle(cycles[highest].peak, min(valleys) / scales[highest], cycles[highest].crack_length)
