"""Decides what a run has to do, given what its folder holds, and which ranks do it."""

import shutil
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from striation.case import Case, shown_in
from striation.execution.single import run_single
from striation.inputs.schema.kinds import outside_kinds_in
from striation.inputs.schema.plugins import import_name
from striation.postprocess.result import Result
from striation.simulation.context import Context
from striation.solvers.runtime.loading import end_loading
from striation.solvers.runtime.notices import notify
from striation.solvers.runtime.parallel import on_root, this_rank
from striation.storage.claim import SHARED, claimed, stored_summary
from striation.storage.earlier import borrow_points, make_way
from striation.storage.folder import as_accurate, finished_run, shown_again
from striation.storage.identity import case_digest
from striation.studies import study_module
from striation.versions import other_version_warnings, writer_of


def launch(case: Case, folder: Path, context: Context, force: bool, report: bool, is_default: bool = False) -> Result:
    """Called on every rank of the context. In a folder that `is_default`, another run makes way for this one."""
    if context.comm.size > 1 and not case.sweep:
        study_module(case.study.kind)  # loading dolfinx takes every rank, even if only one will use it
    if case.sweep or case.convergence:
        return _series(case, folder, context, force, report, is_default)
    world = context.comm
    digest = on_root(world, lambda: case_digest(case))

    def answers(result: Result) -> bool:
        return case.study.is_answered_by(result.summary["model"]) and _as_accurate(result, context)

    def serves(place: Path) -> bool:
        """This case's run with a damaged file is mended where it is."""
        if not (result := finished_run(place, digest)):
            return stored_summary(place).get("case_digest") == digest
        would_lose_bars = force and result.summary.get("estimated", False) and not context.estimate
        return answers(result) and not would_lose_bars

    if is_default:
        on_root(world, lambda: make_way(folder, digest, case.to_table(), serves))
    finished = on_root(world, lambda: finished_run(folder, digest))
    if finished and answers(finished) and not force:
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


def _series(case: Case, folder: Path, context: Context, force: bool, report: bool, is_default: bool) -> Result:
    from striation.execution.farm import Farm, in_turn, with_farm  # which a single run need not wait for
    from striation.execution.series import Series
    from striation.execution.worker import run_task

    def point_serves(place: Path) -> bool:
        result = finished_run(place, place.name)
        return result is not None and _as_accurate(result, context)

    end_loading()

    def lead(farm: Farm) -> Result:
        series = Series(case, folder, force)

        def serves(place: Path) -> bool:
            summary = stored_summary(place)
            return series.is_stored_in(summary) and _as_accurate(Result(place, summary), context)

        if is_default:
            make_way(folder, series.digest, case.to_table(), serves)
        with claimed(folder, series.digest, force, series.extends):
            if is_default:
                borrow_points(folder, lambda: filter(None, series.point_digests()), point_serves)
            if force:
                shutil.rmtree(folder / SHARED, ignore_errors=True)
            return series.run(farm, folder / SHARED, context, report)

    if unreachable := [kind.__name__ for kind in outside_kinds_in(case.to_table()) if not import_name(kind)]:
        if max(context.jobs, context.comm.size) > 1 and context.comm.rank == 0:
            notify(
                f"the points run one at a time, since other processes cannot import {unreachable[0]} from a notebook "
                "or a script; to use every core, put the class in a .py file and import it"
            )
        return on_root(context.comm, lambda: lead(in_turn(run_task)))
    peers = len(case.sweep) if case.sweep else 1  # the coarser levels of a study take little beside the finest
    return with_farm(context.comm, context.jobs, peers, lead)


def _as_accurate(result: Result, context: Context) -> bool:
    return as_accurate(result, context.estimate, context.tolerance)
