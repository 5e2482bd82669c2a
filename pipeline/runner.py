"""Runs a case and stores its results."""

import os
from collections.abc import Callable
from numbers import Integral
from pathlib import Path

from striation.case import Case, load_case, shown_in
from striation.inputs.display.current import keep_as_typed, speaking, spoken
from striation.inputs.errors import InputError
from striation.inputs.schema.tolerance import read_tolerance
from striation.postprocess.result import Result
from striation.solvers.runtime.machine import available_cores


def run(
    case: Case | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    force: bool = False,
    report: bool = True,
    progress: Callable[[float, str], None] | None = None,
    estimate: bool = True,
    tolerance: str | float | None = None,
) -> Result:
    """Runs a case, or a case file, and writes its result folder. Work that the folder holds is not done again.

    `out` is `results/NAME` by default. `jobs` limits the cores used. `force` allows a folder that
    holds something else, and runs a finished case afresh. `progress` hears the share done and what is being done.
    `estimate` gives error bars, and `tolerance`, such as "2%", refines the model until they are within it.
    Under `mpiexec`, call it on every rank. Raises InputError for bad input and RunError if the run fails;
    a sweep records the points that fail in its table instead.
    """
    if not isinstance(case, Case | str | os.PathLike):
        raise TypeError("case should be a Case or the path of a case file; build one from tables with Case(**tables)")
    if not isinstance(case, Case):
        out = out or default_folder(Path(case).stem)
        case = load_case(case)
    if jobs is not None and not (isinstance(jobs, Integral) and jobs >= 1):
        raise InputError("must be a whole number, at least 1; leave it out to use every core", "jobs")
    share = None if tolerance is None else _checked_tolerance(tolerance, estimate, case)
    folder = Path(out or default_folder(case.study.kind))

    # Imported late, so that checking a case does not wait for the numerical libraries.
    from striation.execution.launch import launch
    from striation.execution.strangers import warn_of_strangers
    from striation.simulation.context import Context
    from striation.solvers.runtime.parallel import all_ranks, ending_together

    warn_of_strangers()
    world = all_ranks()
    context = Context(world, jobs or (available_cores() if world.size == 1 else 1), estimate=estimate, tolerance=share)
    if progress and world.rank == 0:
        context.progress = lambda done, doing: progress(done, spoken(doing, shown_in(case)))
    keep_as_typed(folder, folder.name)
    with speaking(shown_in(case)), ending_together(world):
        return launch(case, folder, context, force, report)


def _checked_tolerance(tolerance: str | float, estimate: bool, case: Case) -> float:
    if not estimate:
        raise InputError("is judged by the error estimate; remove it, or --no-estimate", "tolerance")
    if case.convergence:
        raise InputError("would refine the levels that [convergence] sets; remove one of them", "tolerance")
    return read_tolerance(tolerance)


def default_folder(name: str) -> Path:
    """Where results go unless the user says."""
    return Path("results", name)
