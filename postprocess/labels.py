"""Readable labels and values for results, whose names end in their unit."""

import math
from typing import Any

from striation.inputs.display.current import Units
from striation.inputs.display.values import unit_of
from striation.inputs.outputs import LABELS, UNITS
from striation.postprocess.error_bars import UNCERTAINTY, bar

_PHRASES = {
    "effective delta k": "ΔKeff",
    "delta k": "ΔK",
    "k max": "Kmax",
    "j max": "J at maximum load",
    "k residual": "residual K",
    "k open": "Kop",
    "k close": "Kcl",
    "ctod elastic": "elastic CTOD range",
    "ctod plastic": "plastic CTOD range",
    "ctod max": "CTOD at maximum load",
    "ctod min": "CTOD at minimum load",
    "equation opening ratio": "opening ratio by Newman's equation",
    "displacement opening ratio": "opening ratio by displacement",
    "mises": "von Mises",
    "gci": "GCI",
    "rms": "RMS",
    "run outs": "run-outs",
    "run out": "run-out",
    "ctod": "CTOD",
    "k": "K",
    "j": "J",
    "e647": "E647",
    "paris": "Paris",
    "youngs": "Young's",
    "log10": "log₁₀",
    "dowling": "Dowling",
    "ritchie": "Ritchie",
}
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
        return key.removesuffix(f"_{ending}"), unit_of(key, units)
    words = f" {key.removesuffix(f'_{ending}').replace('_', ' ')} "
    for phrase, symbol in _PHRASES.items():
        words = words.replace(f" {phrase} ", f" {symbol} ")
    words = words.replace(" percent ", "% ").strip()
    return _NAMES.get(key, words[:1].upper() + words[1:]), unit_of(key, units)


def label(key: str, units: Units = "si") -> str:
    """An axis or column label."""
    name, unit = name_and_unit(key, units)
    return f"{name} ({unit})" if unit else name


def shown(value: Any, half_width: float | None = None) -> str:
    """A value to four figures, with its error bar if it has one."""
    if half_width is not None and math.isfinite(half_width):
        return f"{shown(value)} ± {bar(half_width)}"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e10 else f"{value:.4g}"
    return str(value)
