"""`stationary`: J, K, profiles, CTOD and plastic zones of a crack that does not grow."""

from typing import Any

from striation.case import Case
from striation.estimates.resolution import finer
from striation.inputs import outputs
from striation.inputs.irwin import irwin_cyclic_zone
from striation.inputs.loading.programme import LoadCycle
from striation.inputs.studies.stationary import Stationary
from striation.inputs.units import UM_PER_MM
from striation.meshes.front import front_of
from striation.outcome import Outcome
from striation.postprocess.error_bars import with_bar
from striation.postprocess.fracture.j_integral import Rings, j_on_rings
from striation.postprocess.fracture.profiles import ligament_profiles
from striation.postprocess.fracture.zones import cyclic_points, measure_zone, monotonic_points
from striation.postprocess.paraview import cycle_grid
from striation.postprocess.tables import Table, stacked
from striation.simulation.context import Context
from striation.simulation.finite_elements import (
    Plan,
    model_facts,
    outcome_on_root,
    reported_k_per_stress,
    start_analysis,
    steps_for,
    trace_table,
)
from striation.simulation.long_cells import long_cell_warnings
from striation.solvers.runtime.parallel import on_root
from striation.studies.stationary import estimates
from striation.studies.stationary.front import add_front
from striation.studies.stationary.modes import add_modes
from striation.studies.stationary.own_mesh import stops_at_peak, without_handbook, without_unloading
from striation.studies.stationary.residual_stress import add_residual_stress, check_open
from striation.studies.stationary.results import intensity_results, ring_table, tip_results
from striation.studies.stationary.warnings import stationary_warnings

HEADLINE = estimates.HEADLINE
GRADING = 0.07
COARSER_IN_3D = 2  # the default tip size, over that in 2D


def plan(case: Case[Stationary]) -> Plan:
    """The same cycle, as often as asked."""
    study = case.study
    peak, ratio = case.loading.max[0].nominal_stress(case.specimen), case.loading.ratios[0]
    size = case.tip_size(_default_tip_size(case, peak, ratio, study.gauge_distance(case)))
    valley = peak if stops_at_peak(case) else ratio * peak
    return Plan(size, GRADING, [[LoadCycle(peak, valley, case.specimen.crack_length)] * study.cycles])


def run(case: Case[Stationary], context: Context) -> Outcome:
    """Loads and unloads the specimen."""
    outcome = _solve(case, context)
    if context.estimate:
        estimates.add_estimates(outcome, case, context, plan(case), _solve)
    k = with_bar(outcome.results[outputs.K_FROM_J], outcome.uncertainty.get(outputs.K_FROM_J), ".4g")
    outcome.headline = f"K from J is {k} MPa√m{outcome.headline}"
    return outcome


def refined(case: Case[Stationary], outcome: Outcome) -> dict[str, Any]:
    """The keys of the next run towards a tolerance."""
    return finer(case, plan(case))


def _solve(case: Case[Stationary], context: Context) -> Outcome:
    """The outcome, with the headline that follows K."""
    study = case.study
    planned, distance = plan(case), study.gauge_distance(case)
    peak, valley = planned.histories[0][0].peak, planned.histories[0][0].valley
    analysis = start_analysis(case, context, planned)
    mesh, gauge = analysis.model.mesh, analysis.gauge(distance)
    main = front_of(mesh).main

    traces: list[Table] = []

    def read_rings() -> Rings:
        assert at_max
        return j_on_rings(at_max, case.specimen.tip_radius)

    def state() -> tuple[Any, ...]:
        return analysis.snapshot(on_root=True), traces, rings, rising

    with context.timings.phase("solve"):
        # A checkpoint is taken at a maximum load, so that even a single cycle has one.
        if saved := context.checkpoint.load("cycles"):
            snapshot, traces, rings, rising = saved
            analysis.restore(snapshot)
        for cycle in range(len(traces) + 1, study.cycles + 1):
            steps = steps_for(case, plotted=cycle == study.cycles and valley != peak)
            if analysis.load != peak:
                context.progress((cycle - 1) / study.cycles, f"loading, cycle {cycle}")
                rising = analysis.ramp(peak, steps, gauge)
            if cycle in (1, study.cycles):
                at_max = analysis.fields_on_root()
            if cycle == 1:
                check_open(analysis)
                rings = on_root(context.comm, read_rings)
            context.checkpoint.save("cycles", state)
            context.progress((cycle - 0.5) / study.cycles, f"unloading, cycle {cycle}")
            falling = analysis.ramp(valley, steps, gauge)
            traces.append(trace_table(cycle, rising, falling, reported_k_per_stress(case), main))
        at_min = analysis.fields_on_root()

    def read_fields() -> Outcome:
        assert at_max and at_min
        monotonic = measure_zone(mesh, monotonic_points(at_max))
        cyclic = measure_zone(mesh, cyclic_points(at_max, at_min))
        ctod_max, ctod_min = falling.openings[[0, -1], main] * UM_PER_MM
        results = intensity_results(case, peak, rings) | tip_results(ctod_max, ctod_min, distance, monotonic, cyclic)
        outcome = Outcome(
            headline=f"; the handbook gives {results[outputs.K_MAX]:.4g} MPa√m ({case.specimen.handbook}).",
            results=results,
            tables={
                "profiles": ligament_profiles(at_max, at_min),
                "j_rings": ring_table(rings),
                "ctod_traces": stacked(traces),
            },
            warnings=stationary_warnings(case, mesh, rings, monotonic, cyclic, ctod_max / UM_PER_MM),
            model=model_facts(case, context, analysis),
            fields=cycle_grid(at_max, at_min),
        )
        if mesh.dimension == 3:
            outcome.warnings += long_cell_warnings(case.material, at_max, at_min)
            add_front(outcome, case, peak, rings, (at_max, at_min), falling)
        if case.specimen.mesh_file:
            without_handbook(outcome, case.specimen, peak, at_max)
            add_modes(outcome, case.specimen, peak)
        if stops_at_peak(case):
            without_unloading(outcome)
        return outcome

    outcome = outcome_on_root(context, read_fields)
    if case.specimen.residual_stress:
        add_residual_stress(outcome, case, analysis, peak)
    return outcome


def _default_tip_size(case: Case[Stationary], peak: float, ratio: float, gauge_distance: float) -> float:
    specimen, yield_stress = case.specimen, case.material.yield_strength
    if specimen.mesh_file:
        return 0.0  # the mesh has its own
    if specimen.tip_radius:
        return specimen.tip_radius / 20
    coarser = COARSER_IN_3D if specimen.state == "3d" else 1
    size = coarser * min(specimen.tip_room / 1000, gauge_distance / 4)
    if yield_stress is None:
        return size
    zone = irwin_cyclic_zone(peak * specimen.k_per_stress(), ratio, yield_stress, specimen.usual_constraint)
    return min(size, coarser * zone / 10)
