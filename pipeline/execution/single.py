"""Runs one study into a folder, from its checkpoint if it has one."""

from pathlib import Path

from striation.case import Case
from striation.execution.measured import add_comparison
from striation.execution.tolerance import run_to_tolerance
from striation.inputs.doubts.case import doubts_of
from striation.inputs.measurements.measured import steady_ratios
from striation.inputs.units import INTENSITY
from striation.own_mesh.marks import add_marks, bare_mesh
from striation.postprocess.result import Result
from striation.simulation.context import Context
from striation.solvers.runtime.loading import end_loading
from striation.solvers.runtime.parallel import all_ranks, on_root
from striation.solvers.runtime.threads import one_thread
from striation.storage.checkpoint import Checkpoint
from striation.storage.claim import CHECKPOINTS
from striation.storage.folder import store
from striation.studies import study_module
from striation.versions import other_version_warnings


def run_single(case: Case, digest: str, folder: Path, shared: Path, context: Context, report: bool) -> Result:
    """Runs the study on the context's ranks. `shared` is where work is kept that other cases can use."""
    checkpoint = context.checkpoint = Checkpoint(folder / CHECKPOINTS / digest, context.comm, shared)
    doubts = doubts_of(case, case.study)
    for warning in doubts.before_running(is_long=case.study.has_mesh):
        context.forewarn(warning)
    with context.timings.phase("import"):
        study = study_module(case.study.kind)
    end_loading()
    # The matrices are too small to gain from threads, which would only fight the ranks and jobs.
    with one_thread():
        _calibrate_together(case, context)
        outcome = run_to_tolerance(study, case, context) if context.tolerance else study.run(case, context)
    if case.specimen.mesh_file and context.comm.rank == 0:
        outcome.fields = outcome.fields or bare_mesh(case.specimen, outcome.model)
        add_marks(case.specimen, outcome.fields, outcome.model)
    if case.measured:
        calibrates = getattr(case.study, "calibrate", None) == "measured"
        add_comparison(case.measured, steady_ratios(case.loading), outcome, calibrates)
    if context.comm.size < all_ranks().size:
        outcome.warnings.append('`condensed` runs on one rank and left the others idle; use method = "whole".')
    outcome.warnings[:0] = doubts.lasting
    if context.timings.counts.get("changes_to_direct"):
        outcome.warnings.append("The iterative solver did not converge, so the direct one took over from there.")
    outcome.warnings += checkpoint.warnings + other_version_warnings(checkpoint.versions)
    context.progress(1, "writing the results")
    facts = {"case_digest": digest, "resumed": checkpoint.resumed, "reused_profiles": checkpoint.reused}
    facts |= {"estimated": context.estimate, "tolerance": context.tolerance}
    return on_root(context.comm, lambda: store(folder, case, outcome, context.timings, report, **facts))


def _calibrate_together(case: Case, context: Context) -> None:
    """A load given as K needs the elastic K of a user's mesh at once, for which each rank would else solve it alone."""
    measured = case.specimen.measurements
    if context.comm.size == 1 or not measured:
        return
    if any(
        peak.dimension == INTENSITY for peak in case.loading.max or [block.max for block in case.loading.blocks or ()]
    ):
        from striation.simulation.finite_elements import analysis_of  # which loads dolfinx

        with context.timings.phase("set-up"):
            measured.calibrate(analysis_of(case, context, measured.mesh))
