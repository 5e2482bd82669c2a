"""`striation report`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from striation.cli.console import say
from striation.postprocess.result import Result, open_result


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.")],
    output_units: Annotated[
        Literal["si", "us"] | None,
        typer.Option(case_sensitive=False, help="Draw it in mm and MPa, or in inches and ksi; by default, as before."),
    ] = None,
    figures: Annotated[
        Literal["svg", "pdf"] | None,
        typer.Option(case_sensitive=False, help="Also save each figure in DIR/figures, for a paper."),
    ] = None,
) -> None:
    """Draw the report of a result folder again."""
    stored = open_result(folder)
    result = Result(folder, stored.summary, output_units or stored.units)
    from striation.storage.folder import redraw_report, store_figures

    redraw_report(result)
    say(f"Report: {result.report.resolve()}")
    if figures:
        files = store_figures(result, figures)
        say(
            f"Figures: {files[0].parent.resolve()} ({', '.join(path.name for path in files)})"
            if files
            else "Figures: none"
        )
