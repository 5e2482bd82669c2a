"""Newton's method for one increment, with contact found in the same iterations."""

import math
from collections.abc import Callable
from typing import NamedTuple

from striation.meshes.mesh import Flags, Indices
from striation.solvers.fe.crack import Crack, update_contact
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.points import Points, step_back, take_step
from striation.solvers.materials.constants import Constants

STRESS_TOLERANCE = 1e-4  # of the yield stress, at every point; it leaves CTOD good to about 1e-6
SLACK = 0.1  # of that tolerance: a point keeps a linear law that is this good
GAP_TOLERANCE = 1e-8  # of the tip size
MOST_ITERATIONS = 40
MOST_SEARCHES = 6


class Response(NamedTuple):
    """How the material answers a move along a Newton step, and a move back: see `points`."""

    take_step: Callable[[Points, Constants, Indices, float], tuple[float, float, float]]
    step_back: Callable[[Points, Constants, Indices, float], float]


RATE_INDEPENDENT = Response(take_step, step_back)


def find_equilibrium(
    equations: Equations, crack: Crack, load: float, frozen: Flags, response: Response = RATE_INDEPENDENT
) -> tuple[bool, int]:
    """Iterates the points and the contact of the nodes that are not `frozen`, committing nothing.

    Returns whether it converged, and the number of solves.
    """
    model = equations.model
    tolerance = STRESS_TOLERANCE * (model.least_yield_stress or 1.0)
    gap_tolerance = GAP_TOLERANCE * model.mesh.tip_size
    same_problem, forces = False, crack.forces + model.cut_forces
    for iteration in range(1, MOST_ITERATIONS + 1):
        plane = equations.solve(load, crack.held, forces)
        if plane is None:
            break
        misfits, slopes, first_slopes = zip(*equations.on_watched(response.take_step, SLACK * tolerance), strict=True)
        misfit = model.largest(max(misfits))
        if not misfit < math.inf:
            break
        if same_problem and misfit > tolerance:
            slope, first_slope = model.total(sum(slopes)), model.total(sum(first_slopes))
            if slope > -0.5 * first_slope > 0:
                _search_line(equations, response, first_slope, slope)
                continue
        same_problem = update_contact(plane, frozen, gap_tolerance, crack.held, crack.gaps) == 0
        if same_problem and misfit <= tolerance:
            return True, iteration
    return False, iteration


def _search_line(equations: Equations, response: Response, low_slope: float, high_slope: float) -> None:
    """Steps back to near the least energy along a step that overshot, by false position."""
    model = equations.model
    low, high, place, enough = 0.0, 1.0, 1.0, -0.3 * low_slope
    for _ in range(MOST_SEARCHES):
        share = min(max(low_slope / (low_slope - high_slope), 0.1), 0.9)
        last, place = place, low + share * (high - low)
        slope = model.total(sum(equations.on_watched(response.step_back, last - place)))
        if abs(slope) < enough:
            return
        if slope > 0:
            high, high_slope = place, slope
        else:
            low, low_slope = place, slope
