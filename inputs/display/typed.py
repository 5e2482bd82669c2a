"""Which system some values were typed in."""

import re
from collections.abc import Mapping
from typing import Any

from striation.inputs.display.current import Units
from striation.inputs.files import DEEPEST_TOML
from striation.inputs.units import is_unit

_QUANTITY = re.compile(r"\s*[-+−]?[\d.,]+(?:[eE][-+]?\d+)?\s*(\S.{0,40})")
_US = re.compile(r"(?<![a-z])(?:in|inch(?:es)?|mils?|ft|foot|feet|lbf?s?|kips?|[pkm]si)(?![a-z])")
_SI = re.compile(r"(?<![a-z])(?:[nuµμmc]?m|microns?|[a-z]*met(?:re|er)s?|[km]?n|[a-z]*newtons?|[kmg]?pa)(?![a-z])")
_MOST_READ = 100  # of a list


def lean_to_us(value: Any, key: str = "", depth: int = 0) -> int:
    """How many more of the values in a table are in US units than in SI. A list counts once."""
    if depth > DEEPEST_TOML:
        return 0
    if isinstance(value, Mapping):
        return sum(lean_to_us(item, str(name).lower(), depth + 1) for name, item in value.items())
    if isinstance(value, list | tuple):
        lean = sum(lean_to_us(item, key, depth + 1) for item in value[:_MOST_READ])
        return (lean > 0) - (lean < 0)
    if not isinstance(value, str):
        return getattr(value, "typed_lean", 0)
    quantity = _QUANTITY.fullmatch(value)
    unit = quantity[1] if quantity else value if key.endswith("unit") else ""
    return bool(_US.search(unit.lower())) - bool(_SI.search(unit.lower())) if is_unit(unit) else 0


def typed_in(*values: Any) -> Units:
    """The system of most of the values; SI if there are as many of each."""
    return "us" if sum(map(lean_to_us, values)) > 0 else "si"
