"""`striation rates`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from striation.cli.table_options import (
    Columns,
    Folder,
    Force,
    OutputUnits,
    TableFile,
    Units,
    in_users_units,
    say_result,
)
from striation.inputs import outputs
from striation.inputs.errors import InputError
from striation.inputs.measurements.conditions import read_conditions
from striation.inputs.schema.options import positive_quantity
from striation.inputs.table import open_table
from striation.inputs.units import STRESS
from striation.runner import default_folder


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def command(
    file: TableFile,
    specimen: Annotated[str | None, _option("KIND", "Its kind, such as compact or centre-crack.")] = None,
    width: Annotated[str | None, _option("LENGTH", 'The full width W, as in "50 mm".')] = None,
    thickness: Annotated[str | None, _option("LENGTH", "B. Needed when the load is a force.")] = None,
    peak: Annotated[
        str | None, _option("LOAD", "The maximum force, stress or K, in place of a column.", "--max")
    ] = None,
    ratio: Annotated[
        float | None, _option("R", "The load ratio, in place of a column of it or of the minimum.")
    ] = None,
    yield_stress: Annotated[str | None, _option("STRESS", "For E647's check of the ligament.")] = None,
    case: Annotated[
        Path | None, _option("FILE", "A case file that gives what the table and the options above do not.")
    ] = None,
    method: Annotated[
        Literal["secant", "polynomial"], typer.Option(case_sensitive=False, help="Which of E647's methods.")
    ] = "secant",
    window: Annotated[int | None, _option("N", "The readings in each parabola: an odd number, 7 by default.")] = None,
    columns: Columns = None,
    units: Units = None,
    output_units: OutputUnits = None,
    out: Folder = None,
    force: Force = False,
) -> None:
    """Reduce columns of cycles and crack_length, and perhaps specimen, to da/dN against ΔK (ASTM E647)."""
    if window is not None and (method != "polynomial" or window % 2 == 0 or not 3 <= window <= 101):
        raise InputError("goes with --method polynomial, and is an odd number from 3 to 101", "--window")
    with in_users_units(output_units, width, thickness, peak, yield_stress):
        given = {"kind": specimen, "width": width, "thickness": thickness}
        strength = None if yield_stress is None else positive_quantity(yield_stress, STRESS, "--yield-stress")
        test = read_conditions(case, given, peak, ratio, strength)
        table = open_table(file, columns, units)
        from striation.lab.folder import store_reduction
        from striation.lab.rates import reduce_rates

        outcome = reduce_rates(table, test, method, window or 7)
        first = float(outcome.tables["readings"][outputs.CRACK_LENGTH].min())
        inputs = test.to_tables(first) | {
            "reduction": {"method": method, "window": (window or 7) if method == "polynomial" else None}
        }
        say_result(store_reduction("rates", file, out or default_folder(f"{file.stem}-rates"), outcome, force, inputs))
