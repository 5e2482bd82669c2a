"""`striation rainflow`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from striation.cli.accounts import say_what_was_read
from striation.cli.console import say
from striation.cli.table_options import Columns, Units
from striation.inputs.display.values import name_in, values_in
from striation.inputs.errors import InputError
from striation.inputs.schema.options import check_ratio
from striation.inputs.spectra.keys import SpectrumFormat


def command(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A load history: a list of numbers, a table, levels with their counts, or a FASTRAN list.",
            show_default=False,
        ),
    ],
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="CSV", help="Write the table here.")] = None,
    layout: Annotated[
        SpectrumFormat | None, typer.Option("--format", help="The file's layout, if it cannot be told from the file.")
    ] = None,
    repeats: Annotated[bool, typer.Option("--repeats", help="The history repeats, so every cycle closes.")] = False,
    ratio: Annotated[
        float | None, typer.Option(metavar="R", help="The load ratio of levels that have no mean.")
    ] = None,
    columns: Columns = None,
    units: Units = None,
    output_units: Annotated[
        Literal["si", "us"], typer.Option(case_sensitive=False, help="Write loads in MPa and N, or in ksi and lbf.")
    ] = "si",
) -> None:
    """Count the cycles of a load history by ASTM E1049, and print each range and mean with its count, as CSV."""
    from striation.inputs.spectra.files import UNIT_ENDINGS, read_history
    from striation.postprocess.rates.rainflow import count_cycles
    from striation.postprocess.tables import write_csv

    check_ratio(ratio)
    history = read_history(file, layout, columns, units, ratio=ratio)
    ending = UNIT_ENDINGS[history.dimension]
    counted = count_cycles(history, repeats)
    table = {name + ending * (name != "cycles"): column for name, column in counted.items()}
    table = {name_in(name, output_units): column for name, column in values_in(table, output_units).items()}
    if out is None:
        say_what_was_read(warnings=True)
        rows = zip(*(column.tolist() for column in table.values()), strict=True)
        say("\n".join([",".join(table), *(",".join(f"{value:.13g}" for value in row) for row in rows)]))
        return
    if out.resolve() == file.resolve():
        raise InputError("is the file being counted; choose another", "--out")
    try:
        write_csv(out, table)
    except OSError as error:
        raise InputError(f"{out} cannot be written ({error.strerror}); choose another", "--out") from None
    say_what_was_read(warnings=True)
    say(f"{counted['cycles'].sum():,.13g} cycles of {len(counted['cycles']):,} kinds: {out.resolve()}")
