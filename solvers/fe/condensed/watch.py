"""Picks the cells that may yield or touch during a half cycle, from the last two turning points.

Away from the tip a cell's stress runs nearly straight from one turning point to the next, and the
yield surface is convex; so a cell that is well inside it at both ends is inside it all the way.
Every cell is checked again at the end, and a wrong guess only means that the half cycle is redone.
"""

import math

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.points import Points
from striation.solvers.jit.compiled import hot
from striation.solvers.jit.lanes import load, spread, store, total
from striation.solvers.materials.cell_laws import CellLaws
from striation.solvers.materials.constants import YIELD_STRESS, Constants
from striation.solvers.materials.plasticity import squared_stress, yields

STRESS_MARGIN = 0.15  # of the cell's own stress range
GAP_MARGIN = 0.02  # of the node's own range of opening
LEAST_REACH = 16  # tip cells
LOAD_MARGIN = 0.05  # of the load range


class Watch:
    """What the last two turning points say of each cell."""

    def __init__(self, points: Points, plane_nodes: int) -> None:
        self._strain = np.zeros_like(points.strain)
        self._margin = np.zeros_like(points.volume)
        self._plane = np.zeros(plane_nodes)
        self._loads: list[float] = []
        self.near_yield = np.zeros(len(points.volume), bool)
        self.near_contact = np.zeros(plane_nodes, bool)

    def remember(self, load: float, points: Points, laws: CellLaws, plane: Floats) -> None:
        """Takes note of a turning point."""
        for constants, cells in laws.split(np.arange(len(self.near_yield))):
            _compare(points, constants, cells, self._strain, self._margin, self.near_yield)
        low, high = np.minimum(plane, self._plane), np.maximum(plane, self._plane)
        self.near_contact = low < GAP_MARGIN * high
        self._plane = plane.copy()
        self._loads = [*self._loads[-1:], load]

    def cells(self, distance: Floats, ahead: Flags, tip_size: float) -> Flags:
        """The cells to watch, given where each is from the tip.

        Within reach of the plastic zone a stress can go out and come back in one half cycle, as it
        does just behind the tip; so there every cell is watched, whatever its margin.
        """
        reach = max(distance[self.near_yield & ahead].max(initial=0), LEAST_REACH * tip_size)
        return self.near_yield | (distance <= reach)

    def forget(self) -> None:
        """Starts again, as when the state has been replaced."""
        self._loads = []

    def covers(self, load: float) -> bool:
        """Whether the last two turning points are a guide to a half cycle that ends at `load`."""
        if len(self._loads) < 2:
            return False
        low, high = sorted(self._loads)
        return low - LOAD_MARGIN * (high - low) <= load <= high + LOAD_MARGIN * (high - low)


@hot
def any_yields(points: Points, constants: Constants, cells: Indices) -> bool:
    """Settles the cells at their solved strain, unless one of them yields there."""
    for cell in cells:
        for point in range(points.volume.shape[1]):
            if yields(constants, points.solved[cell, point], points.state[cell, point]):
                return True
            store(points.settled[cell, point], 0, load(points.solved[cell, point], 0, spread(constants.moduli)))
    return False


@hot
def _compare(
    points: Points, constants: Constants, cells: Indices, last_strain: Floats, last_margin: Floats, near_yield: Flags
) -> None:
    moduli, weights = spread(constants.moduli), spread(constants.weights)
    for cell in cells:
        near = False
        for point in range(points.volume.shape[1]):
            strain, state = points.settled[cell, point], points.state[cell, point]
            change = moduli * (load(strain, 0, moduli) - load(last_strain[cell, point], 0, moduli))
            store(last_strain[cell, point], 0, load(strain, 0, moduli))
            margin = state[YIELD_STRESS] - math.sqrt(squared_stress(constants, strain, state))
            least = max(min(margin, last_margin[cell, point]), 0.0)
            near |= least**2 < STRESS_MARGIN**2 * total(weights * change * change)
            last_margin[cell, point] = margin
        near_yield[cell] = near
