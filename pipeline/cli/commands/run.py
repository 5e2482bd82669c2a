"""`striation run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from striation.cli.arguments import CaseFile, Settings, read_case
from striation.cli.console import complain, progress_display, say, say_columns, say_values
from striation.cli.signals import stopping_on_signals
from striation.execution.strangers import refuse_strangers
from striation.inputs.display.values import name_in
from striation.runner import DefaultFolder, run
from striation.solvers.runtime.notices import forewarned

if TYPE_CHECKING:
    from striation.postprocess.result import Result


def command(
    case: CaseFile,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", "-o", metavar="DIR", help="The result folder; results/ and the case file's name by default."
        ),
    ] = None,
    settings: Settings = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Use at most N cores; all by default.")] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Write into a folder that holds something else, or run a finished case afresh."),
    ] = False,
    report: Annotated[bool, typer.Option(help="Draw report.html; `striation report` can do so later.")] = True,
    estimate: Annotated[
        bool, typer.Option(help="Give error bars and try other modelling choices, which may double the time.")
    ] = True,
    tolerance: Annotated[
        str | None,
        typer.Option(metavar="2%", help="Refine until the headline results' error bars are within this."),
    ] = None,
) -> None:
    """Run a case and write its results and report. The same command resumes a run that was stopped."""
    refuse_strangers()
    forewarned.clear()
    checked = read_case(case, settings)
    with stopping_on_signals(), progress_display() as progress:
        result = run(
            checked,
            out or DefaultFolder(case.stem),
            jobs=jobs,
            force=force,
            report=report,
            progress=progress,
            estimate=estimate,
            tolerance=tolerance,
        )
    say(result.worded(result.summary["headline"]))
    if result.summary.get("series") == "convergence":
        from striation.postprocess.richardson import convergence_lines

        say_values(convergence_lines(result.tables["convergence"], result.units))
    elif checked.sweep:
        _say_points(result)
    else:
        say_values(result.results, result.uncertainty, result.units)
    for warning in result.warnings:
        if warning not in forewarned:
            complain(warning, "warning")
    if checked.sweep:
        say(f"Table: {(result.folder / 'sweep.csv').resolve()}")
    say(f"Report: {result.report.resolve()}" if report else f"Results: {result.folder.resolve()}")
    if checked.sweep and result.results["failed_points"]:
        raise typer.Exit(1)


def _say_points(result: "Result") -> None:
    from striation.postprocess.overview import MOST_POINTS_SHOWN, point_columns

    if result.results["points"] <= MOST_POINTS_SHOWN:
        say_columns(point_columns(result, lambda name: name_in(name, result.units)))
