"""How a result is written with its error bar."""

import math
from typing import Any

from striation.inputs import outputs

UNCERTAINTY = "uncertainty_of_"  # before the name of a column, for the half-width of its error


def relative_error(name: str, value: float, half_width: float) -> float:
    """A bar as a share of its result; of the whole, for a result that is itself a percentage, such as closure."""
    scale = 100.0 if name.endswith("_percent") else abs(value)
    return half_width / scale if scale else math.inf if half_width else 0.0


def bar(half_width: float) -> str:
    """A half-width to two figures, rounded up so that it never looks smaller than it is."""
    if not 0 < half_width < math.inf:
        return f"{half_width:g}"
    unit = 10.0 ** (math.floor(math.log10(half_width)) - 1)
    rounded = math.ceil(half_width / unit - 1e-9) * unit
    return f"{rounded:,.0f}" if 100 <= rounded < 1e12 else f"{rounded:.2g}"


def is_exact(value: float, half_width: float | None) -> bool:
    """Whether there is no bar, or only one of rounding."""
    return not half_width or half_width <= 1e-12 * abs(value)


def with_bar(value: float, half_width: float | None, form: str = ".3g") -> str:
    """`40.6 ± 7.2`, or the value alone where there is no estimate, or no error."""
    return f"{value:{form}}" + ("" if is_exact(value, half_width) else f" ± {bar(half_width or 0)}")


def add_band_of_cycles(results: dict[str, Any], factor: float, ended: bool) -> str:
    """Adds the 90% band that rates within a factor give the cycles, and returns it as a sentence.

    A crack that has not `ended` its growth has only the lower end.
    """
    low, high = results["cycles"] / factor, results["cycles"] * factor
    results |= {outputs.BAND_FACTOR: factor, outputs.LOW_CYCLES: low, outputs.HIGH_CYCLES: high if ended else None}
    start, end = (f"{float(f'{cycles:.3g}'):,.0f}" for cycles in (low, high))
    return f" The 90% band is {start} to {end} cycles." if ended else f" The 90% band starts at {start} cycles or more."
