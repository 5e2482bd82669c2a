"""`striation ctod`."""

from typing import Annotated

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
from striation.inputs.schema.options import positive_quantity
from striation.inputs.table import open_table
from striation.inputs.units import LENGTH
from striation.runner import default_folder


def command(
    file: TableFile,
    ctod_distance: Annotated[
        str | None, typer.Option(metavar="LENGTH", help='How far behind the tip CTOD was read, as in "8 um".')
    ] = None,
    half: Annotated[
        bool, typer.Option("--half", help="The file gives one flank's movement, as a half model does.")
    ] = False,
    last_cycles: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Average the last N cycles; by default, those that agree.")
    ] = None,
    lag: Annotated[
        float | None,
        typer.Option(metavar="ROWS", help="How far CTOD lags the load; by default it is found. 0 reads it as it is."),
    ] = None,
    columns: Columns = None,
    units: Units = None,
    output_units: OutputUnits = None,
    out: Folder = None,
    force: Force = False,
) -> None:
    """Find the opening load, the elastic and plastic CTOD and the verdict, from columns of load and ctod."""
    with in_users_units(output_units, ctod_distance):
        behind = None if ctod_distance is None else positive_quantity(ctod_distance, LENGTH, "--ctod-distance")
        table = open_table(file, columns, units)
        from striation.lab.ctod import reduce_ctod
        from striation.lab.folder import store_reduction

        outcome = reduce_ctod(table, behind, half, last_cycles, lag)
        options = {
            "ctod_distance": behind and f"{behind:.13g} mm",
            "half": half,
            "last_cycles": last_cycles,
            "lag": lag,
        }
        folder = out or default_folder(f"{file.stem}-ctod")
        say_result(store_reduction("ctod", file, folder, outcome, force, {"reduction": options}))
