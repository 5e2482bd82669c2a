"""Lets the compiled loop over cycles call a growth law that is written in Python.

A table would be quicker, but could not follow a threshold or an asymptote that moves with the load ratio.
"""

from striation.inputs.materials.growth import GrowthLaw
from striation.solvers.jit.python_calls import handle_of

FASTEST = 1e8  # mm in a cycle, which stands for an infinite rate


def register(law: GrowthLaw) -> int:
    """The handle of the law's rate in mm per cycle, at a ΔK in MPa√mm and a load ratio."""
    rate_at, k_scale, rate_scale = law.checked_rate, law.k_scale, law.rate_scale
    return handle_of(lambda delta_k, ratio: float(min(rate_at(delta_k / k_scale, ratio) * rate_scale, FASTEST)))
