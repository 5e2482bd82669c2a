"""Readable labels and values for results, whose names end in their unit."""

import math
from typing import Any

from striation.inputs.display.current import Units
from striation.inputs.display.values import number_in, unit_in, unit_of
from striation.inputs.outputs import LABELS, UNITS
from striation.inputs.temperature import ICE_POINT
from striation.postprocess.error_bars import UNCERTAINTY, bar, is_exact
from striation.postprocess.key_words import key_words
from striation.postprocess.phrases import spelt_out

# Where a name that only one module uses does not spell its label.
_NAMES = LABELS | {
    "measured_rate_m_per_cycle": "Measured da/dN",
    "predicted_rate_m_per_cycle": "Predicted da/dN",
    "ratio": "Load ratio R",
    "e647_demand": "Ligament that E647 asks for, over the actual one",
    "delta_j_ratio": "ΔJ over elastic ΔJ",
    "envelope_j_ratio": "J over elastic J, at the extreme loads",
    "envelope_delta_j_ratio": "ΔJ over elastic ΔJ, at the extreme loads",
    "envelope_delta_k_valid": "ΔK valid at the extreme loads",
    "first_min_ctod_ratio": "CTOD, minimum over peak, first cycle",
    "first_reversed_zone_ratio": "Cyclic over monotonic zone, first cycle",
}


def name_and_unit(key: str, units: Units = "si") -> tuple[str, str]:
    """The words and the unit in a name: Kmax and MPa√m in `k_max_MPa_sqrt_m`."""
    if key.startswith(UNCERTAINTY):
        name, unit = name_and_unit(key.removeprefix(UNCERTAINTY), units)
        return f"{name}, ±", unit
    ending = next((ending for ending in UNITS if key.endswith(f"_{ending}")), "")
    if "." in key.partition("_")[0]:  # a case key, as a sweep has them
        return key_words(key.removesuffix(f"_{ending}")), unit_of(key, units)
    return _NAMES.get(key) or spelt_out(key.removesuffix(f"_{ending}")), unit_of(key, units)


def label(key: str, units: Units = "si") -> str:
    """An axis or column label."""
    name, unit = name_and_unit(key, units)
    return f"{name} ({unit})" if unit else name


def with_unit(value: str, unit: str) -> str:
    """An angle's sign follows its number at once."""
    return value + unit if unit in ("°", "") else f"{value} {unit}"


def quantity(number: float, unit: str, units: Units) -> str:
    """A number in an SI unit, for a reader in these units: as it was typed, or else to four figures."""
    if unit == "K":
        number, unit = number - ICE_POINT, "°C"
    number = number_in(number, unit, units)
    number = float(f"{number:.7g}" if math.isclose(float(f"{number:.7g}"), number, rel_tol=1e-11) else f"{number:.4g}")
    digits = f"{number:,.0f}" if 1e4 <= abs(number) < 1e10 and number % 1 == 0 else f"{number:.7g}"
    return with_unit(digits, "°" if unit == "deg" else unit_in(unit, units))


def shown(value: Any, half_width: float | None = None) -> str:
    """A value to four figures, with its error bar unless it has none or is exact."""
    if half_width and math.isfinite(half_width) and value is not None and not is_exact(value, half_width):
        return f"{shown(value)} ± {bar(half_width)}"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e10 else f"{value:.4g}"
    return str(value)
