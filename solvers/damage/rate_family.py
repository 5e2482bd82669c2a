"""The marched rates of one tip radius, which serve every radius.

In small-scale yielding the radius ρ is the model's only length, so a rate is ρ g(Kmax/√ρ, Kmin/Kmax).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from striation.meshes.mesh import Floats

NO_RATE = 1e-30  # m/cycle; stands for zero among logarithms
LEAST_SLOPE = 2.0  # beyond the solved loads a rate rises at least as the plastic zone does


@dataclass(frozen=True)
class RateFamily:
    """Rates in m/cycle: a row for each valley, which is the lowest K that the tip feels over Kmax."""

    radius: float
    k_max: Floats  # in MPa√m, rising
    valleys: Floats  # falling
    rates: Floats
    tip_strains: Floats | None = None  # at each of `k_max`

    def k_max_at_strain(self, strain: float, radius: float) -> float:
        """The Kmax at which a tip of another radius reaches a strain; infinite if that is not known."""
        if self.tip_strains is None or self.tip_strains.max() < strain:
            return np.inf
        logs = np.log(np.maximum.accumulate(self.tip_strains))
        return float(np.exp(np.interp(np.log(strain), logs, np.log(self.k_max))) * np.sqrt(radius / self.radius))

    def rate(self, k_max: ArrayLike, valley: ArrayLike, radius: float) -> Floats:
        """At another radius. Valleys are blended at equal range, on which a rate mostly depends."""
        peaks, valleys = np.broadcast_arrays(np.atleast_1d(k_max), valley)
        scale = radius / self.radius
        log_range = np.log(peaks * (1 - valleys) / np.sqrt(scale))
        by_valley = np.array([_run_on(curve, log_range) for curve in self._curves])
        place = np.interp(np.log1p(-valleys), np.log1p(-self.valleys), np.arange(len(self.valleys)))
        weights = np.maximum(1 - np.abs(place - np.arange(len(self.valleys))[:, None]), 0)
        return np.asarray(scale * np.exp((weights * by_valley).sum(axis=0)))

    @cached_property
    def _curves(self) -> list[PchipInterpolator]:
        logs = np.maximum.accumulate(np.log(np.maximum(self.rates, NO_RATE)), axis=1)
        return [PchipInterpolator(np.log(self.k_max * (1 - v)), row) for v, row in zip(self.valleys, logs, strict=True)]


def _run_on(curve: PchipInterpolator, at: Floats) -> Floats:
    """The curve, and straight lines beyond its ends."""
    slopes = np.maximum(np.diff(curve(curve.x)) / np.diff(curve.x), LEAST_SLOPE)
    within = np.clip(at, curve.x[0], curve.x[-1])
    return np.asarray(curve(within) + (at - within) * np.where(at < within, slopes[0], slopes[-1]))
