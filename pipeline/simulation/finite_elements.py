"""What the finite-element studies share: setting up, cycling, and the facts and warnings of a model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.loading.programme import LoadCycle
from striation.inputs.materials.material import Material
from striation.inputs.units import ROOT_MM_PER_ROOT_M, UM_PER_MM
from striation.meshes.front import front_of
from striation.meshes.generated.specimens import mesh_specimen
from striation.meshes.initial_stress import with_residual_stress
from striation.meshes.mesh import Mesh
from striation.outcome import Outcome
from striation.postprocess.tables import Table, labelled
from striation.simulation.context import Context
from striation.simulation.long_cells import generated_materials, with_elastic_section
from striation.solvers.fe.analysis import Analysis, Trace
from striation.solvers.fe.fields import Fields
from striation.solvers.fe.footprint import condensed_fits
from striation.solvers.fe.model import Model
from striation.solvers.fe.reduction import densely_coupled
from striation.solvers.fe.stepping import Steps
from striation.solvers.runtime.parallel import on_root, this_rank

MOST_CONDENSED_UNKNOWNS = {2: 1_000_000, 3: 100_000}  # by dimension; its memory grows faster than they do
SMOOTH_LOOP = 0.05  # the largest step of a cycle that is plotted
SMOOTH_SOLID_LOOP = 0.125  # the same in 3D, where a step costs far more


@dataclass(frozen=True)
class Plan:
    """The mesh that a study needs, and the load histories that each start from the unloaded specimen."""

    tip_size: float
    grading: float  # unless the case gives one
    histories: list[list[LoadCycle]]
    releases: int = 0


def make_mesh(case: Case, plan: Plan) -> Mesh:
    """The mesh of the case's specimen."""
    mesh = mesh_specimen(
        case.specimen, case.mesh, plan.tip_size, plan.grading, plan.releases, case.material.poissons_ratio
    )
    return with_residual_stress(with_elastic_section(mesh, case.material), case.specimen)


def start_analysis(case: Case, context: Context, plan: Plan) -> Analysis:
    """Meshes the specimen and sets up its equations."""
    context.progress(0, "meshing")
    with context.timings.phase("mesh"):
        name = f"mesh-{case.specimen.crack_length:.6g}"
        mesh = context.checkpoint.pinned(name, lambda: on_root(context.comm, lambda: make_mesh(case, plan)))
    context.progress(0, "setting up (a first run also compiles)")
    with context.timings.phase("set-up"):
        analysis = analysis_of(case, context, mesh)
        if case.specimen.measurements:
            case.specimen.measurements.calibrate(analysis)
        analysis.cut()
        return analysis


def analysis_of(case: Case, context: Context, mesh: Mesh) -> Analysis:
    """The unloaded equations of a mesh, with the case's material, state and solver."""
    materials = materials_of(case) if case.specimen.measurements else generated_materials(mesh, case.material)
    comm = context.comm if context.comm.size > 1 else this_rank()  # the context may be older than MPI
    model = Model(mesh, materials, case.specimen.state, comm, case.solver.linear_solver)
    return Analysis(model, solver_method(case, context, mesh), context.timings, context.threads)


def materials_of(case: Case) -> tuple[Material, ...]:
    """The material of each section of the mesh, or the one of them all."""
    return (case.specimen.measurements.materials if case.specimen.measurements else ()) or (case.material,)


def solver_method(case: Case, context: Context, mesh: Mesh) -> str:
    """The method asked for, or the default for this mesh and this many ranks."""
    whole = context.comm.size > 1 or not suits_condensed(mesh) or case.solver.linear_solver == "iterative"
    return case.solver.method or ("whole" if whole else "condensed")


def suits_condensed(mesh: Mesh) -> bool:
    """Whether it is small enough for that method, and for this job's memory."""
    small = mesh.points.size <= MOST_CONDENSED_UNKNOWNS[mesh.dimension]
    return small and condensed_fits(mesh.points.size, mesh.dimension, densely_coupled(mesh))


def steps_for(case: Case, share: float = 1.0, plotted: bool = False) -> Steps:
    """How to step through a share of a half cycle."""
    if case.solver.increments:
        return Steps(count=max(1, int(np.ceil(share * case.solver.increments - 1e-9))))
    if not any(material.hardening for material in materials_of(case)):
        return Steps(largest=1.0)
    smooth = SMOOTH_SOLID_LOOP if case.specimen.state == "3d" else SMOOTH_LOOP
    return Steps(largest=min(1.0, (smooth if plotted else Steps.largest) / share))


def take_cycle(case: Case, analysis: Analysis, peak: float, valley: float) -> tuple[Fields, Fields]:
    """Loads and unloads once. Returns the fields at both extremes."""
    analysis.ramp(peak, steps_for(case))
    at_max = analysis.fields()
    analysis.ramp(valley, steps_for(case))
    return at_max, analysis.fields()


def outcome_on_root(context: Context, make: Callable[[], Outcome]) -> Outcome:
    """What rank 0 makes of the fields that it alone has. The others get it without its grid."""
    grid = []

    def without_grid() -> Outcome:
        outcome = make()
        grid.append(outcome.fields)
        return replace(outcome, fields=None)

    return replace(on_root(context.comm, without_grid), fields=grid[0] if grid else None)


def reported_k_per_stress(case: Case, crack_length: float | None = None) -> float:
    """The handbook K at a nominal stress of 1 MPa, in the MPa√m of results; the specimen's own is in MPa√mm."""
    return case.specimen.k_per_stress(crack_length) / ROOT_MM_PER_ROOT_M


def trace_table(cycle: int, rising: Trace, falling: Trace, k_per_load: float, column: int = 0) -> Table:
    """One cycle's rows of `ctod_traces.csv`, at one node of the front."""
    loads = np.concatenate([rising.loads, falling.loads[1:]])
    ctod = np.concatenate([rising.openings[:, column], falling.openings[1:, column]])
    columns = {outputs.NOMINAL_STRESS: loads, outputs.K: loads * k_per_load, outputs.CTOD: ctod * UM_PER_MM}
    return labelled(columns, cycle=cycle)


def model_facts(case: Case, context: Context, analysis: Analysis) -> dict[str, Any]:
    """The discretisation, for the summary."""
    mesh = analysis.model.mesh
    front = front_of(mesh)
    along = {"layers": len(front.positions) - 1, f"read_at_{front.key}": float(front.positions[front.main])}
    method = solver_method(case, context, mesh)
    return {
        "method": method,
        **({"linear_solver": analysis.model.linear_solver} if method == "whole" else {}),
        "ranks": context.comm.size,
        "cells": len(mesh.cells),
        **({"tip_section": mesh.sections.names[mesh.tip_section]} if mesh.sections and case.specimen.mesh_file else {}),
        "unknowns": mesh.points.size,
        outputs.TIP_SIZE: mesh.tip_size,
        outputs.TIP: mesh.points[mesh.path[analysis.crack.station, front.main]].tolist(),
        **(along if mesh.dimension == 3 else {}),
        **context.timings.counts,
    }


def model_warnings(case: Case, crack_lengths: tuple[float | None, ...] = (None,)) -> list[str]:
    """What the specimen and material give cause to warn of."""
    warnings = [warning for length in crack_lengths for warning in case.specimen.handbook_warnings(length)]
    given, law = case.material.yield_stress, case.material.isotropic
    # A proof stress above first yield is usual; beside a library name it is more likely meant to change the law.
    doubtful = case.material.overrides_yield if case.material.name else given and law and given < law.initial_yield
    if given and law and doubtful and given != law.initial_yield:
        warnings.append(
            f"The cells yield at {law.initial_yield:g} MPa, by material.isotropic; "
            f"material.yield_stress ({given:g} MPa) serves only the size criteria."
        )
    return list(dict.fromkeys(warnings))
