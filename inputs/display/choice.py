"""The `[output]` table, and the units of a case that has none."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field

from striation.inputs.display.current import Units
from striation.inputs.display.typed import lean_to_us
from striation.inputs.schema.section import Section, as_choice, lower_keys

_DECIDING = ("specimen", "loading")  # a material's constants are often copied in the units of their source


class Output(Section):
    """How results are shown. It changes nothing that is solved or stored."""

    units: Literal["si", "us"] | None = Field(
        None,
        description="The units of the terminal, the report and messages: mm and MPa, or inches and ksi. "
        "By default, those in which most values of `[specimen]` and `[loading]` are typed.",
    )


def units_of_case(tables: Mapping[str, Any]) -> Units:
    """The units of a case from its tables as typed, which may be unsound: their errors need units too."""
    output = tables.get("output")
    stated = lower_keys(dict(output)).get("units") if isinstance(output, Mapping | Output) else None
    if as_choice(stated) in ("si", "us"):
        return "us" if as_choice(stated) == "us" else "si"
    sweep = tables.get("sweep")
    swept = sweep.items() if isinstance(sweep, Mapping) else ()
    lean = sum(lean_to_us(tables.get(name)) for name in _DECIDING)
    lean += sum(lean_to_us(values) for key, values in swept if str(key).lower().startswith(_DECIDING))
    return "us" if lean > 0 else "si"
