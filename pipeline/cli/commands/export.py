"""`striation export`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from striation.case import shown_in
from striation.cli.arguments import CaseFile, Settings, read_case
from striation.cli.console import complain, say
from striation.inputs.display.current import speaking
from striation.inputs.errors import InputError


def command(
    case: CaseFile,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="The deck; by default the case file's name, with .inp."),
    ] = None,
    target: Annotated[
        Literal["calculix", "abaqus"],
        typer.Option("--format", case_sensitive=False, help="The solver to write for."),
    ] = "calculix",
    settings: Settings = None,
    contact: Annotated[bool, typer.Option(help="Keep the crack faces from passing through each other.")] = True,
    force: Annotated[bool, typer.Option("--force", help="Replace a deck that exists.")] = False,
) -> None:
    """Write a case's mesh, material and steps as a CalculiX or Abaqus deck."""
    checked = read_case(case, settings)
    if checked.sweep:
        raise InputError("a deck holds one case; export a point's case.toml, or remove this table", "sweep")
    from striation.export.deck import export_case

    name = f"{case.stem}.inp"
    path = Path(name) if out is None else out / name if out.is_dir() else out
    with speaking(shown_in(checked)):
        paths, caveats = export_case(checked, path, target, contact, force)
    for caveat in caveats:  # which are of the deck, and so in its units
        complain(caveat, "note")
    say(f"Wrote {paths[0]}" + (f" to {paths[-1]}, one deck for each load and ratio" if len(paths) > 1 else ""))
