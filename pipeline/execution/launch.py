"""Decides what a run has to do, given what its folder holds, and which ranks do it."""

import shutil
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from striation.case import Case, shown_in
from striation.execution.farm import Farm, in_turn, with_farm
from striation.execution.series import Series
from striation.execution.single import run_single
from striation.execution.worker import run_task
from striation.inputs.schema.kinds import outside_kinds_in
from striation.inputs.schema.plugins import import_name
from striation.postprocess.result import Result
from striation.simulation.context import Context
from striation.solvers.runtime.parallel import on_root, this_rank
from striation.storage.claim import SHARED, claimed
from striation.storage.folder import as_accurate, finished_run, shown_again
from striation.storage.identity import case_digest
from striation.studies import study_module
from striation.versions import other_version_warnings, writer_of


def launch(case: Case, folder: Path, context: Context, force: bool, report: bool) -> Result:
    """Called on every rank of the context."""
    if context.comm.size > 1 and not case.sweep:
        study_module(case.study.kind)  # loading dolfinx takes every rank, even if only one will use it
    if case.sweep or case.convergence:
        return _series(case, folder, context, force, report)
    world = context.comm
    digest = on_root(world, lambda: case_digest(case))
    finished = on_root(world, lambda: finished_run(folder, digest))
    answers = finished and case.study.is_answered_by(finished.summary["model"])
    if finished and answers and not force and as_accurate(finished, context.estimate, context.tolerance):
        context.progress(1, "finished already; --force runs it again")
        on_root(world, lambda: shown_again(finished, shown_in(case), report))
        warnings = finished.summary["warnings"] + other_version_warnings([writer_of(finished.summary["versions"])])
        return Result(folder, finished.summary | {"warnings": warnings}, shown_in(case))
    with ExitStack() as stack:
        on_root(world, lambda: stack.enter_context(claimed(folder, digest, force)))
        if finished and force:
            on_root(world, lambda: shutil.rmtree(folder / SHARED, ignore_errors=True))
        if case.solver.method != "condensed":
            return run_single(case, digest, folder, folder / SHARED, context, report)
        alone = replace(context, comm=this_rank())
        return on_root(world, lambda: run_single(case, digest, folder, folder / SHARED, alone, report))


def _series(case: Case, folder: Path, context: Context, force: bool, report: bool) -> Result:
    def lead(farm: Farm) -> Result:
        series = Series(case, folder, force)
        with claimed(folder, series.digest, force, series.extends):
            if force:
                shutil.rmtree(folder / SHARED, ignore_errors=True)
            return series.run(farm, folder / SHARED, context, report)

    if not all(map(import_name, outside_kinds_in(case.to_table()))):
        # No other process can import a class of a script or a notebook.
        return on_root(context.comm, lambda: lead(in_turn(run_task)))
    peers = len(case.sweep) if case.sweep else 1  # the coarser levels of a study take little beside the finest
    return with_farm(context.comm, context.jobs, peers, lead)
