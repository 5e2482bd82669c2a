"""A stored value, its unit and its name, in either system."""

import math
from collections.abc import Mapping
from typing import Any

from striation.inputs import outputs
from striation.inputs.display.current import Units
from striation.inputs.units import INCH, MM_PER_M, POUND

_KSI = 1e3 * POUND / INCH**2
_ICE_POINT_F, _ABSOLUTE_ZERO_F = 32.0, -459.67
# For each SI unit: the US one, how many of that make one, and the reading at its zero.
US_UNITS: dict[str, tuple[str, float, float]] = {
    "m": ("in", MM_PER_M / INCH, 0),
    "mm": ("in", 1 / INCH, 0),
    "µm": ("mil", 1 / INCH, 0),
    "mm²": ("in²", 1 / INCH**2, 0),
    "MPa": ("ksi", 1 / _KSI, 0),
    "GPa": ("Msi", 1 / _KSI, 0),
    "MPa√m": ("ksi√in", math.sqrt(MM_PER_M / INCH) / _KSI, 0),
    "N": ("lbf", 1 / POUND, 0),
    "kN": ("kip", 1 / POUND, 0),
    "m/cycle": ("in/cycle", MM_PER_M / INCH, 0),
    "mm/cycle": ("in/cycle", 1 / INCH, 0),
    "kJ/m²": ("in·lbf/in²", INCH / POUND, 0),
    "°C": ("°F", 1.8, _ICE_POINT_F),
    "K": ("°F", 1.8, _ABSOLUTE_ZERO_F),
}
_US_ENDINGS = {
    "MPa_sqrt_m": "ksi_sqrt_in",
    "kJ_per_m2": "in_lbf_per_in2",
    "m_per_cycle": "in_per_cycle",
    "MPa": "ksi",
    "mm": "in",
    "um": "mil",
    "N": "lbf",
    "K": "degF",
}


def unit_in(unit: str, units: Units) -> str:
    """The unit that stands for an SI one, such as "MPa√m"."""
    return US_UNITS[unit][0] if units == "us" and unit in US_UNITS else unit


def number_in(number: Any, unit: str, units: Units, difference: bool = False) -> Any:
    """A number or an array in an SI unit, in `unit_in` of that. What is no number comes back as it is."""
    if units == "si" or unit not in US_UNITS or not _is_numeric(number):
        return number
    _, factor, zero = US_UNITS[unit]
    return number * factor + (0 if difference else zero)


def unit_of(name: str, units: Units = "si") -> str:
    """The unit in which a result or a column of this name is shown; empty if it has none."""
    return unit_in(outputs.UNITS.get(_ending(name), ""), units)


def name_in(name: str, units: Units) -> str:
    """The name with the ending of the unit in which it is shown: `k_max_ksi_sqrt_in`."""
    ending = _ending(name)
    return name.removesuffix(ending) + _US_ENDINGS[ending] if units == "us" and ending in _US_ENDINGS else name


def value_in(name: str, value: Any, units: Units, beside: Mapping[str, Any] | None = None) -> Any:
    """A result, its error bar or a column, in `unit_of` its name.

    A Paris coefficient is for ΔK in the same system, so it takes its exponent from the results or columns `beside` it.
    """
    value = number_in(value, unit_of(name), units, difference=name.startswith("uncertainty_of_"))
    if units == "si" or not name.endswith(outputs.PARIS_COEFFICIENT) or not _is_numeric(value):
        return value
    exponent = (beside or {}).get(outputs.PARIS_EXPONENT)
    if exponent is None:
        raise TypeError(f"{name} cannot be converted without {outputs.PARIS_EXPONENT} beside it")
    return value / US_UNITS["MPa√m"][1] ** exponent


def values_in(values: Mapping[str, Any], units: Units, beside: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Results or a table, converted, under their stored names. For error bars, give the results as `beside`."""
    return {name: value_in(name, value, units, beside or values) for name, value in values.items()}


def _ending(name: str) -> str:
    return next((ending for ending in outputs.UNITS if name.endswith(f"_{ending}")), "")


def _is_numeric(value: Any) -> bool:
    if hasattr(value, "dtype"):
        return value.dtype.kind in "fiu"
    return isinstance(value, int | float) and not isinstance(value, bool)
