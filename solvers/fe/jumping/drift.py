"""How the points' state moves on over equal cycles. Arrays are states, or their changes, by cell and point.

Ratcheting and the relaxation of mean stress slow down about as 1/n, where n counts the cycles since the last release or
change of load. So the state is nearly straight in log n, and is extrapolated in that.
"""

import numpy as np

from striation.meshes.mesh import Floats, Indices
from striation.solvers.fe.model import Model
from striation.solvers.jit.compiled import hot
from striation.solvers.materials.constants import (
    ACCUMULATED,
    PLASTIC_STRAIN,
    PLASTIC_WORK,
    YIELD_STRESS,
    Constants,
    yield_stress,
)

HEAD_START = 2  # cycles; the strain per cycle is straight in log(n + 2) from the second cycle on
STEEPEST_FALL = 0.01  # of a point's strain per cycle over a jump, where it shakes down
_MOST_TERMS = 64  # of a sum over cycles


def span(first: float, last: Floats | float) -> Floats:
    """How far apart two cycles are, on the scale in which the strain per cycle is straight."""
    return np.asarray(np.log((last + HEAD_START) / (first + HEAD_START)))


def cycle_after(first: int, apart: float) -> int:
    """The cycle that is a `span` after another."""
    return round((first + HEAD_START) * float(np.exp(apart))) - HEAD_START


def fading_sum(first: int, count: int, exponent: float = 1.0) -> float:
    """The sum over the `count` cycles after `first` of a change that is 1 in that cycle, and fades as a power of n."""
    cycles, weight = _cycles_after(first, count)
    return float(weight * ((first / cycles) ** exponent).sum())


def strain_between(before: Floats, after: Floats, first: int, count: int) -> Floats:
    """The strain accumulated over the `count` cycles after `first`, from that in `first` and in the last of them."""
    cycles, weight = _cycles_after(first, count)
    total = before * count + (after - before) * weight * span(first, cycles).sum() / span(first, first + count)
    # A falling strain levels off towards zero, as a straight line would not.
    falls = after < before
    exponents = np.log(np.maximum(after[falls] / before[falls], STEEPEST_FALL)) / np.log(1 + count / first)
    total[falls] = before[falls] * weight * ((cycles / first) ** exponents[:, None]).sum(axis=1)
    return np.asarray(total)


def _cycles_after(first: int, count: int) -> tuple[Floats, float]:
    """Those cycles, or evenly spread ones that each stand for several."""
    terms = min(count, _MOST_TERMS)
    return first + 0.5 + (np.arange(terms) + 0.5) * count / terms, count / terms


class Drift:
    """Measures and moves the states of one model's points."""

    def __init__(self, model: Model) -> None:
        self._model, weights = model, np.array(model.constants.weights)
        self._plastic = slice(PLASTIC_STRAIN, PLASTIC_STRAIN + len(weights))
        self._strain_weights = np.divide(1, weights, out=np.zeros(len(weights)), where=weights > 0)

    def product(self, one: Floats, other: Floats, cells: Indices) -> float:
        """The inner product of two changes of plastic strain, which are given on `cells`, over the whole specimen."""
        here = np.einsum("cq,cqi,cqi", self._model.volume[cells], one[..., self._plastic], other[..., self._plastic])
        return self._model.total(float(here))

    def net_strain(self, change: Floats) -> Floats:
        """The equivalent plastic strain of a change, which leaves out what went there and back."""
        return np.asarray(np.sqrt(change[..., self._plastic] ** 2 @ self._strain_weights))

    def accumulate(self, state: Floats, start: Floats, strain: Floats, sample: Floats, cells: Indices) -> None:
        """Makes `state` one that has gained `strain` since `start`, and that its material can be in.

        Its plastic work grows with the strain as it did in the change `sample`.
        """
        flow = sample[..., ACCUMULATED]
        stress = np.divide(sample[..., PLASTIC_WORK], flow, out=np.zeros_like(flow), where=flow > 0)
        state[..., ACCUMULATED] = start[..., ACCUMULATED] + strain
        state[..., PLASTIC_WORK] = start[..., PLASTIC_WORK] + stress * strain
        laws = self._model.laws
        for law, constants in enumerate(laws.constants):
            _make_admissible(constants, state, np.flatnonzero(laws.of_cell[cells] == law))


@hot
def _make_admissible(constants: Constants, state: Floats, rows: Indices) -> None:
    """Sizes each yield surface by its strain, and brings each back stress within its saturation."""
    modes = len(constants.moduli)
    for row in rows:
        for point in range(state.shape[1]):
            state[row, point, YIELD_STRESS] = yield_stress(constants, state[row, point, ACCUMULATED])[0]
            for term in range(len(constants.back_stresses)):
                column, squared = PLASTIC_STRAIN + modes * (term + 1), 0.0
                for i in range(modes):
                    squared += constants.weights[i] * state[row, point, column + i] ** 2
                saturation = constants.back_stresses[term, 1]  # zero for an initial stress, which never moves
                if 0 < saturation**2 < squared:
                    for i in range(modes):
                        state[row, point, column + i] *= abs(saturation) / squared**0.5
