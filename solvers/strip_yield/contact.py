"""The stress in every bar at a given load: a complementarity problem with bounds, solved exactly.

A locked bar keeps its stretch. One that is compressed or released is at its lowest or highest stress, and the plate's
edge has moved in or out past its stretch. Block principal pivoting (Júdice and Pires 1994) finds which is which.
"""

from typing import cast

import numpy as np

from striation.inputs.errors import RunError
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.strip_yield.bars import COMPRESSED, LOCKED, RELEASED, Bars
from striation.solvers.strip_yield.locked import NONE_REDUCED, solve_locked

ROUNDING = 1e-7  # in flow stresses
MOST_PIVOTS = 20_000
# Not plain integers, for each of which numba would compile the kernels again.
VALLEY, PEAK = cast(tuple[int, int], np.arange(2))


def require_solved(solved: bool, crack_length: float) -> None:
    """Ends the run if `settle` found no solution."""
    if not solved:
        raise RunError(f"the contact of the strips had no solution at {crack_length:.5g} mm; change study.elements")


@hot
def settle(bars: Bars, applied: float, constraint: float, side: int) -> bool:
    """Applies a VALLEY or a PEAK, and keeps the yielding. False if there was no solution."""
    state, modes, wanted = bars.state[0], bars.modes[side], bars.indices[1]
    fewest, patience = state.count + 1, 0
    reduced = NONE_REDUCED
    for _ in range(MOST_PIVOTS):
        reduced = solve_locked(bars, applied, constraint, side, reduced)
        wrong, last = 0, 0
        for index in range(state.count):
            wanted[index] = _mode_wanted(bars, index, modes[index], constraint if index >= state.wake else 0.0)
            if wanted[index] != modes[index]:
                wrong, last = wrong + 1, index
        if wrong == 0:
            for index in range(state.count):
                if index >= state.wake or modes[index] == COMPRESSED:
                    bars.stretch[index] = bars.opening[index]
            state.applied = applied
            return True
        fewest, patience = (wrong, 8) if wrong < fewest else (fewest, patience - 1)
        # Changing all at once is quick but can cycle; changing only the last cannot.
        for index in range(0 if patience > 0 else last, last + 1):
            modes[index] = wanted[index]
    return False


@inlined
def _mode_wanted(bars: Bars, index: int, mode: int, highest: float) -> int:
    if mode == LOCKED:
        stress = bars.stress[index]
        return RELEASED if stress > highest + ROUNDING else COMPRESSED if stress < -1 - ROUNDING else LOCKED
    gap = bars.opening[index] - bars.stretch[index]
    return LOCKED if mode * gap < -ROUNDING * bars.compliance[index, index] else mode
