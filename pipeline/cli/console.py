"""What the command line prints. Under MPI only rank 0 speaks."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TextIO

from striation.inputs.display.current import Units, spoken
from striation.inputs.display.values import name_in, values_in
from striation.inputs.errors import printable
from striation.postprocess.labels import shown

_RANK_VARIABLES = ("PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK")
_SECONDS_BETWEEN_LINES = 10


def is_root() -> bool:
    """Whether this is rank 0, found without starting MPI."""
    if mpi := sys.modules.get("mpi4py.MPI"):
        return bool(mpi.COMM_WORLD.rank == 0)
    return all(os.environ.get(name, "0") == "0" for name in _RANK_VARIABLES)


def other_ranks_exist() -> bool:
    """Whether MPI has started with more than this rank."""
    mpi = sys.modules.get("mpi4py.MPI")
    return mpi is not None and mpi.COMM_WORLD.size > 1


def say(text: str = "") -> None:
    """Prints lines."""
    if is_root():
        write("\n".join(map(printable, text.split("\n"))), sys.stdout)


def complain(text: str, kind: str = "error") -> None:
    """Prints an error or a warning, in the current units."""
    if is_root():
        write(printable(f"{kind}: {spoken(text)}"), sys.stderr)


def write(text: str, stream: TextIO) -> None:
    """Prints on any rank. A reader that has gone, as `head` does, costs neither the run nor its exit status."""
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say_values(values: Mapping[str, Any], uncertainty: Mapping[str, float] | None = None, units: Units = "si") -> None:
    """Prints names and values in two columns, with any error bars. A name ends in the unit that its value is in."""
    bars = values_in(uncertainty or {}, units, beside=values)
    width = max((len(name_in(name, units)) for name in values), default=0)
    for name, value in values_in(values, units).items():
        say(f"  {name_in(name, units):<{width}}  {shown(value, bars.get(name))}")


def say_columns(columns: Mapping[str, Iterable[Any]]) -> None:
    """Prints a small table."""
    cells = [[name, *map(shown, values)] for name, values in columns.items()]
    widths = [max(map(len, column)) for column in cells]
    for row in zip(*cells, strict=True):
        say("  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


@contextmanager
def progress_display() -> Iterator[Callable[[float, str], None]]:
    """A progress bar on a terminal, and plain log lines anywhere else."""
    if not (sys.stderr.isatty() and is_root()):
        yield _log_lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("starting", total=1)
        yield lambda done, doing: bar.update(task, completed=done, description=printable(doing))


def _log_lines() -> Callable[[float, str], None]:
    start, due = time.monotonic(), 0.0

    def log(done: float, doing: str) -> None:
        nonlocal due
        elapsed = time.monotonic() - start
        if elapsed >= due:
            write(f"[{elapsed:6.0f} s] {done:4.0%} {printable(doing)}", sys.stderr)
            due = elapsed + _SECONDS_BETWEEN_LINES

    return log
