"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from striation.case import Case, load_case, shown_in
from striation.cli.accounts import say_what_was_read
from striation.inputs.display.current import speaking
from striation.inputs.schema.options import parse_settings

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file, in TOML.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Change a key, as in --set loading.max="12 kN". May be repeated.'),
]


def read_case(path: Path, settings: list[str] | None) -> Case:
    """The case file with the `--set` changes made."""
    case = load_case(path, parse_settings(settings, "--set", 'loading.max="12 kN"'))
    with speaking(shown_in(case)):
        say_what_was_read()
    return case
