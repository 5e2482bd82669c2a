"""The results and tables of a crack that was grown by node release."""

from typing import Any

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.outcome import Outcome
from striation.postprocess.closure.ctod import CALIBRATION
from striation.postprocess.fracture.profiles import ligament_profiles
from striation.postprocess.fracture.size_criteria import Criterion, size_criteria
from striation.postprocess.fracture.zones import cyclic_points, measure_zone, monotonic_points
from striation.postprocess.paraview import cycle_grid
from striation.postprocess.tables import Table, from_rows, stacked
from striation.simulation.context import Context
from striation.simulation.finite_elements import model_facts, outcome_on_root, reported_k_per_stress
from striation.simulation.long_cells import long_cell_warnings
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.fields import Fields
from striation.studies.crack_advance.node_release import Growth, Record, Rule
from striation.studies.crack_advance.rates import overload_results, with_ctod_rate, with_rates
from striation.studies.crack_advance.warnings import release_warnings


def release_outcome(
    case: Case[CrackAdvance], context: Context, analysis: Analysis, growth: Growth, k_residual: float
) -> Outcome:
    """The results and tables of the last cycle, without a headline."""
    at_min = analysis.fields_on_root()
    return outcome_on_root(context, lambda: _outcome(case, context, analysis, growth, at_min, k_residual))


def _outcome(
    case: Case[CrackAdvance],
    context: Context,
    analysis: Analysis,
    growth: Growth,
    at_min: Fields | None,
    k_residual: float,
) -> Outcome:
    specimen, at_max, history = case.specimen, growth.at_max, growth.record.history
    assert at_max and at_min
    mesh, station = analysis.model.mesh, analysis.crack.station
    last, length = history[-1], history[-1][outputs.CRACK_LENGTH]
    monotonic = measure_zone(mesh, monotonic_points(at_max), station)
    cyclic = measure_zone(mesh, cyclic_points(at_max, at_min), station)
    results = {outputs.FINAL_CRACK_LENGTH: length}
    results |= {key: value for key, value in last.items() if key not in ("cycle", outputs.CRACK_LENGTH, "kind")}
    results |= {outputs.MONOTONIC_ZONE: monotonic.length, outputs.CYCLIC_ZONE: cyclic.length}
    tables = {
        "history": from_rows(history),
        "ctod_traces": stacked(growth.record.traces),
        "profiles": ligament_profiles(at_max, at_min, station),
    }
    if growth.front:
        tables["front"] = from_rows(growth.front)

    if yield_stress := case.material.yield_strength:
        k_max = last[outputs.K_MAX] + max(k_residual, 0.0)  # a residual tension enlarges the plastic zone
        criteria = size_criteria(specimen, length, k_max / reported_k_per_stress(case, length), yield_stress)
        results |= {f"{criterion.name.lower()}_met": criterion.met for criterion in criteria}
        tables["size_criteria"] = from_rows(map(_criterion_row, criteria))
    return Outcome(
        "",
        results,
        tables,
        release_warnings(case, growth, station, monotonic, cyclic) + long_cell_warnings(case.material, at_max, at_min),
        [CALIBRATION, *case.specimen.front_notes()],
        model_facts(case, context, analysis),
        cycle_grid(at_max, at_min),
    )


def add_rates(outcome: Outcome, study: CrackAdvance, rule: Rule, record: Record) -> None:
    """Adds the growth table, and the rates at the end and after an overload."""
    growth: Table | None = from_rows(record.lengths) if record.lengths else None
    if growth is not None:
        if study.ctod_coefficient:
            growth = with_ctod_rate(growth, study.ctod_coefficient)
        outcome.tables |= {"growth": growth, "history": with_rates(outcome.tables["history"], growth)}
    results = outcome.results
    for key in (outputs.RATE, outputs.CTOD_RATE):
        if growth is not None and key in growth:
            results[key] = float(growth[key][-1])
    results |= overload_results(outcome.tables["history"], growth)
    if rule.strain is not None:
        results |= {"critical_strain": rule.strain, "cycles": record.cycle, outputs.STOP_REASON: record.stop_reason}
        results.setdefault(outputs.RATE, None)
        outcome.notes.append("The critical strain holds for this tip size and stress state only.")
    if record.stop_reason == "arrest":
        results[outputs.RATE] = 0.0


def _criterion_row(criterion: Criterion) -> dict[str, Any]:
    return {
        "criterion": criterion.name,
        outputs.REQUIRED: criterion.required,
        outputs.AVAILABLE: criterion.available,
        "met": criterion.met,
    }
