"""Irwin's estimates of the plastic zone, in mm for K in MPa√mm."""

import math

FEWEST_CELLS_IN_CYCLIC_ZONE = 3  # a rule of thumb of this project


def irwin_zone(k_max: float, yield_stress: float, constraint: float = 1.0) -> float:
    """The monotonic zone, (Kmax / σy)² / απ."""
    return (k_max / yield_stress) ** 2 / (constraint * math.pi)


def irwin_cyclic_zone(k_max: float, ratio: float, yield_stress: float, constraint: float) -> float:
    """The zone that yields in reverse, at twice the yield stress."""
    return irwin_zone(k_max * open_share(ratio), 2 * yield_stress, constraint)


def open_share(ratio: float) -> float:
    """The part of Kmax over which a crack without a wake is open."""
    return 1 - max(ratio, 0)
