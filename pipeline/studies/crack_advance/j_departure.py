"""How far yielding takes J and ΔJ from their elastic values, in one cycle of a crack that has no wake.

J is defined only for such a crack. It also keeps closure, which K governs, from counting as a departure from K.
"""

import numpy as np

from striation.case import Case
from striation.inputs.errors import RunError
from striation.inputs.loading.programme import LoadCycle
from striation.inputs.mesh_size import layer_count
from striation.inputs.numerics import MeshSettings
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.meshes.elements import shape_gradients
from striation.meshes.generated.specimens import mesh_specimen
from striation.meshes.initial_stress import with_residual_stress
from striation.meshes.mesh import Floats
from striation.postprocess.fracture.j_integral import advanced, change_since, outer_j
from striation.postprocess.fracture.k_validity import Departure
from striation.simulation.context import Context
from striation.simulation.finite_elements import solver_method
from striation.simulation.long_cells import generated_materials, with_elastic_section
from striation.simulation.residual_stress import elastic_twin
from striation.solvers.fe.analysis import Analysis, Collapse, Snapshot
from striation.solvers.fe.crack import Crack
from striation.solvers.fe.fields import Fields
from striation.solvers.fe.model import Model
from striation.solvers.fe.stepping import Steps
from striation.solvers.runtime.parallel import on_root

# J is read far from the tip, so a coarse mesh serves; `verify validity` refines it.
CELLS_IN_ROOM = {False: 400, True: 50}  # tip cells in the least length round the tip: in 2D, and in 3D
GRADING = {False: 0.2, True: 0.45}
STEPS = 2  # between no load and the peak; the loading is nearly proportional, so more change little
SHUT = 0.01  # of the peak: faces this near to meeting have met
ELASTIC_SHARE = 1e-4  # of the peak: a load at which nothing yields


def measure_departure(
    case: Case[CrackAdvance], context: Context, analysis: Analysis | None, cycle: LoadCycle
) -> Departure:
    """The departure in a cycle. A user's mesh is solved with `analysis`, which is left as it was found."""
    if case.material.hardening is None:
        return Departure(reason="the material has no yield law")
    if cycle.peak <= 0:
        return Departure(reason="the cycle does not open the crack")
    try:
        if analysis and case.specimen.mesh_file:
            return _on_own_mesh(analysis, cycle, cycle.crack_length - case.specimen.crack_length)
        return on_root(context.comm, lambda: cycle_departure(coarse_analysis(case, context, cycle.crack_length), cycle))
    except Collapse:
        return Departure(collapses=True)
    except RunError as error:
        return Departure(reason=f"the solve for J failed ({error})")


def coarse_analysis(case: Case[CrackAdvance], context: Context, crack_length: float, finer: float = 1) -> Analysis:
    """The unloaded specimen with a crack of this length, on a mesh that owes nothing to the case's tip cell."""
    specimen = case.specimen.grown_to(crack_length).simplest_model()
    layers = layer_count(specimen, case.mesh.layers)
    settings = MeshSettings(layers=min(layers, round(specimen.front_layers.coarse * finer)) or None)
    size, grading = specimen.tip_room / CELLS_IN_ROOM[layers > 0], GRADING[layers > 0]
    mesh = mesh_specimen(specimen, settings, size / finer, grading / finer, 0, case.material.poissons_ratio)
    mesh = with_residual_stress(with_elastic_section(mesh, case.material), specimen)
    model = Model(mesh, generated_materials(mesh, case.material), specimen.state)
    return Analysis(model, solver_method(case, context, mesh))


def cycle_departure(analysis: Analysis, cycle: LoadCycle) -> Departure:
    """Takes an unloaded analysis through a cycle. ΔJ runs from the peak to the minimum, or until the faces meet."""
    peak, valley = cycle.peak, cycle.valley

    def at(load: float, steps: int) -> Fields:
        analysis.ramp(load, Steps(count=steps))
        return advanced(analysis.fields(), analysis.crack.station)

    if analysis.model.mesh.initial_stress:
        elastic_j, elastic, gap_per_load = _elastic_at_peak(analysis, peak)
        if not gap_per_load[analysis.model.place_on_plane[analysis.model.mesh.path[analysis.crack.station - 1]]].any():
            return Departure(reason="the residual stress holds the tip shut")
        analysis.cut()
        at_max, crushes = at(peak, STEPS), valley < 0
        j_ratio = outer_j(at_max) / elastic_j
    else:
        # Pressing the crack shut costs more than all the rest, so it is done only if a shut elastic body would yield.
        law = analysis.model.material.hardening
        crushes = bool(
            valley < 0 and law and at(ELASTIC_SHARE * valley, 1).mises_stress.max() > ELASTIC_SHARE * law.initial_yield
        )
        elastic = at(ELASTIC_SHARE * peak, 1)
        gap_per_load = np.where(analysis.crack.held, 0.0, analysis.crack.gaps) / analysis.load
        at_max = at(peak, STEPS)
        j_ratio = _over_elastic(at_max, elastic, 1 / ELASTIC_SHARE)
    _unload_while_open(analysis, valley, gap_per_load)
    if analysis.load == peak:
        return Departure(j_ratio, reason="the crack's faces meet as soon as the load falls")
    lowest, share = advanced(analysis.fields(), analysis.crack.station), 1 - analysis.load / peak
    delta_j_ratio = _over_elastic(change_since(at_max, lowest), elastic, share / ELASTIC_SHARE)
    if not crushes:
        return Departure(j_ratio, delta_j_ratio)
    at_min = at(valley, STEPS) if analysis.load > valley else lowest
    return Departure(j_ratio, delta_j_ratio, _flow_share(at_max, at_min, analysis.model.material.modulus))


def _elastic_at_peak(analysis: Analysis, peak: float) -> tuple[float, Fields, Floats]:
    """Where an initial stress keeps J from going with the load: the elastic J, and what a little more load changes."""
    twin, states = elastic_twin(analysis), []
    twin.cut()
    for load in (peak, (1 + ELASTIC_SHARE) * peak):
        twin.ramp(load, Steps(count=1))
        states.append((advanced(twin.fields(), twin.crack.station), np.where(twin.crack.held, 0.0, twin.crack.gaps)))
    (at_peak, gaps), (beyond, wider) = states
    return outer_j(at_peak), change_since(at_peak, beyond), (wider - gaps) / (ELASTIC_SHARE * peak)


def _unload_while_open(analysis: Analysis, valley: float, gap_per_load: Floats) -> None:
    """Lowers the load from its peak to the valley, or to where the elastic slope of the gaps says that one closes."""
    peak, watched = analysis.load, ~analysis.crack.held & (gap_per_load > 0)
    while analysis.load > valley and not analysis.crack.held[watched].any():
        room = float((analysis.crack.gaps[watched] / gap_per_load[watched]).min(initial=np.inf))
        if room < SHUT * peak:
            return
        analysis.ramp(max(valley, analysis.load - min(room, peak / STEPS)), Steps(count=1))


def _on_own_mesh(analysis: Analysis, cycle: LoadCycle, growth: float) -> Departure:
    model, found = analysis.model, analysis.snapshot()
    mesh, crack = model.mesh, Crack.unloaded(model)
    for _ in range(round(growth / mesh.tip_size)):
        crack.unbond(model.place_on_plane[mesh.path[crack.station]], model)
    analysis.restore(Snapshot(0.0, 0.0, crack, model.virgin_state(), np.zeros_like(found.strain)))
    try:
        return cycle_departure(analysis, cycle)
    finally:
        analysis.restore(found)


def _over_elastic(fields: Fields, elastic: Fields, scale: float) -> float:
    """J over that of the elastic fields at the same force. `scale` is the ratio of their loads."""
    if fields.mesh.is_moved:
        # Yielding sheds force at a given displacement, which would hide it. Force times displacement is ∫ σ ε dV.
        work, elastic_work = (_integral(each, each.stress * each.strain) for each in (fields, elastic))
        scale = work / (elastic_work * scale)
    return float(outer_j(fields) / (scale**2 * outer_j(elastic)))


def _flow_share(at_max: Fields, at_min: Fields, modulus: float) -> float:
    """The specimen's plastic work on the way down, over its elastic work at the two ends; both by von Mises."""
    flow = at_min.accumulated_strain - at_max.accumulated_strain
    elastic = (at_max.mises_stress**2 + at_min.mises_stress**2) / modulus
    return _integral(at_min, at_min.mises_stress * flow) / _integral(at_min, elastic)


def _integral(fields: Fields, density: Floats) -> float:
    """Over the mesh, of values by cell and point and summed over any further axes."""
    volume = shape_gradients(fields.mesh, np.arange(len(fields.mesh.cells)))[1]
    volume *= fields.mesh.cell_thickness[:, None]
    return float(np.vdot(volume, density.reshape(*volume.shape, -1).sum(axis=-1)))
