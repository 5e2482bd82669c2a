"""`striation materials`."""

import re
from typing import Annotated, Any, Literal

import typer

from striation.cli.console import say, say_columns
from striation.inputs import library
from striation.inputs.display.current import Units, spoken


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="Show this material's constants and source.")
    ] = None,
    output_units: Annotated[
        Literal["si", "us"], typer.Option(case_sensitive=False, help="With us, give its constants in ksi and in too.")
    ] = "si",
) -> None:
    """List the material library, or show one material."""
    if name is not None:
        path = library.path_of(name)
        lines = (_with_comment(line, output_units) for line in path.read_text(encoding="utf-8").rstrip().split("\n"))
        say("\n".join([f"# {path.stem} serves: {_serves(library.entry(name))}", *lines]))
        return
    entries = [library.entry(name) for name in library.names()]
    descriptions = [entry["description"] for entry in entries]
    say_columns({"name": library.names(), "serves": map(_serves, entries), "description": descriptions})
    say(
        "\nA * marks stand-in constants. What serves growth-curve also serves damage-history, and a life whose\n"
        "growth law is predicted. `striation materials NAME` shows the constants, their sources and their range."
    )


def _with_comment(line: str, units: Units) -> str:
    """The constants stay as they are, so that a copy of the text is the same material."""
    typed = re.findall(r'"(-?\d[\d.e+-]* [^\s"]+)"', line)
    converted = [spoken(value, units) for value in typed]
    return line if converted == typed else f"{line}  # {', '.join(converted)}"


def _serves(entry: dict[str, Any]) -> str:
    """The studies that need nothing but the name, each marked if it would rest on a stand-in."""
    meshed = {"youngs_modulus", "poissons_ratio"} <= entry.keys()
    hardening = next((key for key in ("cyclic_curve", "isotropic") if key in entry), "kinematic")
    needs = {"life": ["growth"]}
    if meshed:
        needs |= {"growth-curve": [hardening, "fatigue"], "crack-advance": [hardening]}
    return ", ".join(
        study + "*" * any(_is_stand_in(entry, key) for key in keys)
        for study, keys in needs.items()
        if entry.keys() >= set(keys)
    )


def _is_stand_in(entry: dict[str, Any], key: str) -> bool:
    """A note on the whole material is taken to cover all but a growth law."""
    return "stand_in" in entry[key] or ("stand_in" in entry and key != "growth")
