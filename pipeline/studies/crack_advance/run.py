"""`crack-advance`: closure, CTOD, growth rates and the small-scale-yielding verdict (Marques et al. 2021)."""

import math
from dataclasses import replace
from typing import Any

from striation.case import Case
from striation.estimates.resolution import finer
from striation.inputs.errors import RunError
from striation.inputs.loading.loading import Loading
from striation.inputs.loading.programme import Cursor, Schedule
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.outcome import Outcome
from striation.postprocess.tables import from_rows
from striation.simulation.context import Context
from striation.simulation.finite_elements import Plan, reported_k_per_stress, start_analysis
from striation.simulation.residual_stress import initial_yield_warnings
from striation.solvers.fe.analysis import Analysis
from striation.storage.identity import case_digest
from striation.studies.crack_advance import estimates
from striation.studies.crack_advance.headline import release_headline
from striation.studies.crack_advance.jumps import add_jumps
from striation.studies.crack_advance.node_release import NodeRelease, Rule
from striation.studies.crack_advance.rates import strain_after
from striation.studies.crack_advance.residual_stress import add_residual_stress, residual_k_by_length
from striation.studies.crack_advance.results import add_rates, release_outcome
from striation.studies.crack_advance.validity import add_validity
from striation.studies.crack_advance.warnings import rate_warnings

HEADLINE = estimates.HEADLINE
GRADING = 0.15
CALIBRATION_RELEASES = 40  # at most
MOST_PLANNED_CYCLES = 100_000


def plan(case: Case[CrackAdvance]) -> Plan:
    """A few cycles at each crack length, with a release in the last; no history if the strain decides."""
    study = case.study
    planned = _mesh_plan(case)
    schedule, cursor = Schedule(case.loading, case.specimen), Cursor()
    if study.by_strain or study.planned_cycles(schedule) > MOST_PLANNED_CYCLES:
        return planned
    cycles = []
    for done in range(study.releases + 1):
        while cursor.usual_cycles < study.cycles_at_length * (done + 1):
            cycles.append(schedule.take(cursor, case.specimen.crack_length + planned.tip_size * done)[0])
        if done < study.releases:
            cycles[-1] = replace(cycles[-1], release_at=study.release_at)
    return replace(planned, histories=[cycles])


def run(case: Case[CrackAdvance], context: Context) -> Outcome:
    """Cycles the specimen, growing the crack by one cell whenever the rule says so."""
    study = case.study
    analysis = start_analysis(case, context, _mesh_plan(case))
    with context.timings.phase("solve"):
        rule = Rule(study.releases, cycles=study.cycles_at_length)
        if study.by_strain:
            rule = Rule(study.releases, strain=study.critical_strain or _calibrate(case, context, analysis))
        growth = NodeRelease(case, context, analysis, Schedule(case.loading, case.specimen), rule, "growth").run()
    residual = residual_k_by_length(case, analysis) if case.specimen.residual_stress else None
    outcome = release_outcome(case, context, analysis, growth, residual[1][-1] if residual else 0.0)
    add_rates(outcome, study, rule, growth.record)
    outcome.warnings += rate_warnings(rule, growth.record) + (initial_yield_warnings(analysis) if residual else [])
    record, on_own_mesh = growth.record, analysis if case.specimen.mesh_file else None
    del analysis, growth  # so that the meshes of the error bars and of J reuse their memory
    if context.estimate:
        estimates.add_estimates(outcome, case, context, _mesh_plan(case))
    jumped = add_jumps(outcome, record.jumps, record.cycle, study.jump_tolerance)
    outcome.headline = release_headline(outcome.results, outcome.uncertainty, record.cycle, rule.cycles) + jumped
    if residual:
        add_residual_stress(outcome, case, *residual)
    add_validity(outcome, case, context, on_own_mesh, study.ctod_distance)
    return outcome


def refined(case: Case[CrackAdvance], outcome: Outcome) -> dict[str, Any]:
    """The keys of the next run towards a tolerance. A critical strain belongs to its cells.

    The growth stays the same, unless it is too short for a settled wake; then it doubles.
    """
    study, keys = case.study, finer(case, _mesh_plan(case))
    if study.critical_strain or not keys:
        return {}
    if not case.solver.increments:  # error-controlled steps end exactly where the crack opens
        keys.pop("solver.increments", None)
    longer = 2 if estimates.needs_more_growth(case, outcome.results) else 1
    return keys | {"study.releases": 2 * longer * study.releases}


def _mesh_plan(case: Case[CrackAdvance]) -> Plan:
    return Plan(case.study.tip_size(case), GRADING, [], case.study.releases)


def _calibrate(case: Case[CrackAdvance], context: Context, analysis: Analysis) -> float:
    """Grows the crack at the measured rate and the first K, and reads the strain at which the tip then goes."""
    study, specimen = case.study, case.specimen
    assert study.measured_rate is not None
    cycles = study.tip_size(case) / study.measured_rate
    first = Schedule(case.loading, specimen).usual(specimen.crack_length)
    steady = Loading(
        max=f"{first.peak * reported_k_per_stress(case)} MPa√m",
        ratio=first.valley / first.peak,
        **case.loading.mix_keys,
    )
    rule = Rule(min(study.releases, CALIBRATION_RELEASES), cycles=math.ceil(cycles - 1e-9))

    def grow() -> float:
        unloaded = analysis.snapshot()
        growth = NodeRelease(case, context, analysis, Schedule(steady, specimen), rule, "calibration").run()
        analysis.restore(unloaded)
        return strain_after(from_rows(growth.record.lengths), cycles)

    strain: float = context.checkpoint.once(f"critical-strain-{case_digest(case)}-{context.comm.size}", grow)
    if strain <= 0:
        raise RunError("the tip does not yield at this load, so no strain can be calibrated; lower mesh.tip_size")
    return strain
