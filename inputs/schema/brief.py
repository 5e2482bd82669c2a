"""A table, or a whole case, as a notebook shows it: the keys that were given, in the user's units."""

import json
import re
from typing import Any

from striation.inputs.display.current import Units, spoken

_MOST_ITEMS = 12
_QUANTITY = re.compile(r"-?\d[\d.e+-]* \S+")
_OWN_WORDS = ("title", "name", "file", "description")


def brief(table: dict[str, Any], units: Units) -> str:
    """The table as a case file would have it, with long lists cut short."""
    lines = [f"{key} = {_value(key, item, units)}" for key, item in table.items() if not isinstance(item, dict)]
    blocks = ["\n".join(lines)] if lines else []
    for name, inner in table.items():
        if isinstance(inner, dict) and inner:
            blocks.append("\n".join([f"[{name}]", *(_pair(key, item, units) for key, item in inner.items())]))
    return "\n\n".join(blocks)


def _pair(key: str, value: Any, units: Units) -> str:
    return f"{json.dumps(key) if '.' in key else key} = {_value(key, value, units)}"


def _value(key: str, value: Any, units: Units) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_pair(name, item, units) for name, item in value.items()) + " }"
    if isinstance(value, list):
        rest = [f"... {len(value):,} in all"] * (len(value) > _MOST_ITEMS)
        return "[" + ", ".join([*(_value(key, item, units) for item in value[:_MOST_ITEMS]), *rest]) + "]"
    if isinstance(value, str) and key not in _OWN_WORDS and _QUANTITY.fullmatch(value):
        value = spoken(value, units)
    return json.dumps(value, ensure_ascii=False)
