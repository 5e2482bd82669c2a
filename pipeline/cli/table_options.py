"""What the commands that read a table share. `Columns` and `Units` go to `open_table` as they are."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from striation.cli.accounts import say_what_was_read
from striation.cli.console import complain, say, say_values
from striation.inputs.display.current import speaking
from striation.inputs.display.typed import typed_in
from striation.inputs.display.values import value_in
from striation.inputs.table.account import current_ledger
from striation.postprocess.labels import shown
from striation.postprocess.result import Result

Columns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="NAMES",
        help="What the columns are, if the header does not tell: all in order (a,-,b skips the second), "
        "or NAME=HEADING or NAME=NUMBER for some. skip=NUMBER leaves one out, and sheet=NAME picks a sheet or group.",
    ),
]
Units = Annotated[
    str | None,
    typer.Option("--units", metavar="UNITS", help="Their units: all in order (s,-,kN), or NAME=UNIT for some."),
]
TableFile = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="A table: text, a workbook, .npy, .mat, TDMS or RPC III.", show_default=False),
]
Folder = Annotated[
    Path | None,
    typer.Option("--out", "-o", metavar="DIR", help="The result folder; by default under results/, named after FILE."),
]
Force = Annotated[bool, typer.Option("--force", help="Write into a folder that holds something else.")]
OutputUnits = Annotated[
    Literal["si", "us"] | None,
    typer.Option(
        "--output-units",
        case_sensitive=False,
        help="Show mm and MPa, or inches and ksi; by default, those of most of the columns and options.",
    ),
]


def in_users_units(stated: Literal["si", "us"] | None, *options: Any) -> AbstractContextManager[None]:
    """Has a command speak in the units asked for, or else in those of its options and the columns that it reads."""
    accounts = current_ledger().accounts

    def units() -> Literal["si", "us"]:
        return stated or typed_in(*options, *({"unit": unit} for each in accounts for unit in each.units.values()))

    return speaking(units)


def say_result(result: Result) -> None:
    """Prints what a reduction found, and where it is."""
    from striation.postprocess.error_bars import UNCERTAINTY

    results = result.results
    for key in [key for key in results if key.startswith(UNCERTAINTY)]:
        if spread := results.pop(key):
            name = key.removeprefix(UNCERTAINTY)
            value = value_in(name, results[name], result.units, result.results)
            results[name] = f"{shown(value)} ± {value_in(key, spread, result.units, result.results):.2g}"
    say_what_was_read()
    say(result.worded(result.summary["headline"]))
    say_values(results, units=result.units)
    for warning in result.warnings:
        complain(warning, "warning")
    say(f"Report: {result.report.resolve()}")
