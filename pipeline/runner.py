"""Runs a case and stores its results."""

import os
from collections.abc import Callable
from contextlib import nullcontext
from numbers import Integral
from pathlib import Path

from striation.case import Case, load_case, shown_in
from striation.inputs.display.caller import for_caller
from striation.inputs.display.current import keep_as_typed, speaking, spoken
from striation.inputs.errors import InputError
from striation.inputs.schema.tolerance import read_tolerance
from striation.postprocess.result import Result
from striation.solvers.runtime.machine import available_cores
from striation.solvers.runtime.notices import forewarn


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
    """Runs a case, writes its result folder and returns the result.

    Work that the folder already holds is not done again: a finished case returns at once, and one that was stopped
    resumes. Under `mpiexec`, call this on every rank.

    Args:
        case: A `Case`, or the path of a case file.
        out: The result folder. By default it is `results/NAME`, named after the case file or else the kind of study,
            and a different run that is there moves to `results/NAME.earlier/`. A folder that you name is never
            moved, and is refused if it holds anything else.
        jobs: The most cores to use. By default all are used.
        force: Runs a finished case afresh, and allows `out` to be a folder that holds something else.
        report: Whether to write `report.html`.
        progress: A function that is called with the fraction done and a few words on the current step.
            In a notebook the default is a progress bar.
        estimate: Whether to compute error bars and try other modelling choices, which may double the time.
        tolerance: Refines the model until the error bars of the headline results are within this, such as `"2%"`.

    Returns:
        The result. In a sweep, a point that fails is recorded in the table `sweep` and raises nothing.

    Raises:
        InputError: If the case or an argument is not valid.
        RunError: If the run could not finish.
    """
    if not isinstance(case, Case | str | os.PathLike):
        raise TypeError("case should be a Case or the path of a case file; build one from tables with Case(**tables)")
    if not isinstance(case, Case):
        out = out or DefaultFolder(Path(case).stem)
        case = load_case(case)
    if jobs is not None and not (isinstance(jobs, Integral) and jobs >= 1):
        raise InputError("must be a whole number, at least 1; leave it out to use every core", "jobs")
    share = None if tolerance is None else _checked_tolerance(tolerance, estimate, case)
    out = out or DefaultFolder(case.study.kind)

    # Imported late, so that checking a case does not wait for the numerical libraries.
    from striation.execution.kernel import in_kernel, shown_in_cell
    from striation.execution.launch import launch
    from striation.execution.strangers import warn_of_strangers
    from striation.simulation.context import Context
    from striation.solvers.runtime.parallel import all_ranks, ending_together

    warn_of_strangers()
    world = all_ranks()
    context = Context(world, jobs or (available_cores() if world.size == 1 else 1), estimate=estimate, tolerance=share)
    folder, units = Path(out), shown_in(case)
    if world.rank == 0:
        context.forewarn = forewarn
    keep_as_typed(folder, folder.name)
    with shown_in_cell() if in_kernel() else nullcontext() as bar, speaking(units), ending_together(world):
        if (listener := progress or bar) and world.rank == 0:
            context.progress = lambda done, doing: listener(done, for_caller(spoken(doing, units)))
        return launch(case, folder, context, force, report, isinstance(out, DefaultFolder))


def _checked_tolerance(tolerance: str | float, estimate: bool, case: Case) -> float:
    if not estimate:
        raise InputError("is judged by the error estimate; remove it, or --no-estimate", "tolerance")
    if case.convergence:
        raise InputError("would refine the levels that [convergence] sets; remove one of them", "tolerance")
    return read_tolerance(tolerance)


def default_folder(name: str) -> Path:
    """Where results go unless the user says."""
    return Path("results", name)


class DefaultFolder(os.PathLike[str]):
    """A result folder that the user did not name, so that a run in it may be moved aside."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __fspath__(self) -> str:
        return str(default_folder(self._name))
