"""What is read from the bars: the reversed zone, profiles, and the centre crack that stands for a specimen."""

import math

import numpy as np

from striation.inputs.specimens import Specimen
from striation.meshes.mesh import Floats
from striation.solvers.strip_yield.bars import INFINITE_WIDTH, RELEASED, Bars, tip_of

BEGUN_EARLIER = (
    "This run went on with the strips of release 0.1.0, which underrate the closure behind an overload; "
    "--force runs it again with the present ones."
)


def analogous_width(specimen: Specimen) -> float:
    """The K-analogy: any other specimen is a centre crack of the same length and K in an infinite plate."""
    return specimen.strip_yield_width or INFINITE_WIDTH


def copy_of(bars: Bars) -> Bars:
    """Bars that can be loaded without disturbing these."""
    return Bars(*(array.copy() for array in bars))


def profile(bars: Bars) -> tuple[Floats, Floats, Floats, Floats]:
    """For each bar: how far ahead of the tip it is, the plate's displacement there, its stretch and its stress."""
    count = bars.state["count"][0]
    middles = (bars.edges[:count] + bars.edges[1 : count + 1]) / 2
    return middles - tip_of(bars), bars.opening[:count].copy(), bars.stretch[:count].copy(), bars.stress[:count].copy()


def reversed_zone(bars: Bars) -> float:
    """How far ahead of the tip the bars yield at the valley, having yielded at the peak."""
    wake, count = bars.state["wake"][0], bars.state["count"][0]
    stretched = np.append(bars.modes[1, wake:count] == RELEASED, False).argmin()
    return min(_compressed_zone(bars), float(bars.edges[wake + stretched] - bars.edges[wake]))


def _compressed_zone(bars: Bars) -> float:
    distance, _, _, stress = (column[bars.state["wake"][0] :] for column in profile(bars))
    first = int(np.argmax(stress > -1))
    if first == 0 or first + 1 >= len(stress):
        return 0.0 if stress[0] > -1 else float(distance[-1])
    # Beyond the zone the stress recovers as the root of the distance, which places its end between two bars.
    near, far = (stress[first : first + 2] + 1) ** 2
    back = near / (far - near) * (distance[first + 1] - distance[first]) if far > near else math.inf
    return float(max(distance[first] - back, distance[first - 1]))
