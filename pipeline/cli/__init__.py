"""The command line. Exit status: 0 done, 2 bad input, 1 the run failed."""

import atexit
import gc
import os
import re
import sys
import traceback
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from striation.cli import commands
from striation.cli.accounts import accounting
from striation.cli.console import complain, other_ranks_exist, write
from striation.execution.workers import leaving_signals_alone
from striation.inputs.display.caller import keeping_flags
from striation.inputs.errors import InputError, RunError
from striation.solvers.runtime.loading import begin_loading
from striation.solvers.runtime.threads import ONE_THREAD
from striation.versions import own_version


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"striation {own_version()}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Fatigue crack growth from the mechanics at the crack tip.

    Start with `striation new`, then `striation run quickstart.toml`. `striation COMMAND --help` lists a command's
    options. The exit status is 0 when done, 2 for bad input, and 1 if a run failed.
    """


def build_app(wanted: str | None = None) -> typer.Typer:
    """The application, with one command for each module of `commands`; or only with `wanted`, if that is one."""
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    names = [module.name for module in iter_modules(commands.__path__)]
    for name in [wanted] if wanted and wanted in names else names:
        command = import_module(f"{commands.__name__}.{name}").command
        # The whole first sentence, which the list of commands would otherwise cut short.
        app.command(name, short_help=re.split(r"(?<=\.)\s", command.__doc__)[0])(accounting(command))
    return app


@keeping_flags()
def main() -> None:
    """Runs the command line."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a terminal may lack √ and µ
    for name, value in ONE_THREAD.items():  # for the libraries that are yet to load
        os.environ.setdefault(name, value)
    os.environ.update(leaving_signals_alone())
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # or it reads every installed package's record
    wanted = sys.argv[1] if sys.argv[1:] else None
    if wanted == "run":
        begin_loading()
    atexit.register(gc.freeze)  # the last collections would take longer than a small run's solving
    try:
        build_app(wanted)(prog_name="striation")
    except (InputError, RunError) as error:
        # Every rank has raised it, or `ending_together` would have ended the job.
        complain(str(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
    except Exception as error:
        if os.environ.get("STRIATION_DEBUG"):
            traceback.print_exc()
        reason = "out of memory; use a coarser mesh" if isinstance(error, MemoryError) else repr(error)[:1000]
        write(f"error: {reason} (set STRIATION_DEBUG=1 to see where)", sys.stderr)
        if other_ranks_exist():
            sys.modules["mpi4py.MPI"].COMM_WORLD.Abort(1)  # they would wait for this one for ever
        sys.exit(1)
