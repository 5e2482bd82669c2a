"""`striation report`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from striation.cli.console import say
from striation.postprocess.result import open_result


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.")],
    units: Annotated[
        Literal["si", "us"] | None,
        typer.Option(case_sensitive=False, help="Draw it in mm and MPa, or in inches and ksi; by default, as before."),
    ] = None,
) -> None:
    """Draw the report of a result folder again."""
    result = open_result(folder)
    result.units = units or result.units
    from striation.storage.folder import redraw_report

    redraw_report(result)
    say(f"Report: {result.report.resolve()}")
