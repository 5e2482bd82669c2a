"""The stresses and openings of the bars, given which of them are locked.

Most locked bars form one run at the far end, which only lengthens and shortens. So the compliance is eliminated from
the last bar backwards, and those factors serve every run until the bars are laid out again. Any other locked bars are
solved by their Schur complement. A compliance matrix needs no pivoting.

`bars.matrix` holds two packed triangles and then that complement. A bar's row of the first is its equation once the
later bars are eliminated; of the second, the multiple of that equation that is taken from each earlier bar's.
"""

from typing import Any

import numpy as np

from striation.meshes.mesh import Floats, Indices
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH, load, load_first, spread, store_first, total
from striation.solvers.strip_yield.bars import COMPRESSED, LOCKED, Bars

_ZERO: Any = np.int64(0)  # for a plain one, numba would compile the kernel that takes it a second time
NONE_REDUCED = _ZERO


@hot
def solve_locked(bars: Bars, applied: float, constraint: float, side: int, reduced: int) -> int:
    """`reduced` counts the bars eliminated from the right-hand side, none for a new load. Returns the new count."""
    state, modes, others, gaps = bars.state[0], bars.modes[side], bars.indices[0], bars.scratch[1]
    count = run = state.count
    while run and modes[run - 1] == LOCKED:
        run -= 1
    size = 0
    for index in range(run):
        bars.stress[index] = 0.0
        if modes[index] == LOCKED:
            others[size] = index
            size += 1
        elif modes[index] == COMPRESSED:
            bars.stress[index] = -1.0
        elif index >= state.wake:
            bars.stress[index] = constraint
    for index in range(0 if reduced else count):
        gaps[index] = applied * bars.remote[index] - bars.stretch[index]
    for bar in range(count - 1 - reduced, run - 1, -1):
        if count - bar > state.factored:
            _eliminate(bars, bar)
        _subtract(gaps, _ZERO, gaps[bar], bars.matrix, _multiples(bars) + _row(bar), bar)
    _substitute(bars, run)
    if size:
        _solve_others(bars, applied, others[:size], run)
        _substitute(bars, run)
    for index in range(count):
        bars.opening[index] = bars.stretch[index] if modes[index] == LOCKED else _opening(bars, index, applied)
    return max(reduced, count - run)


@inlined
def _row(bar: int) -> int:
    """Where its row starts in a packed triangle."""
    return bar * (bar + 1) // 2


@inlined
def _multiples(bars: Bars) -> int:
    """Where the second triangle starts, and half of where the complement does."""
    return _row(len(bars.stress))


@inlined
def _eliminate(bars: Bars, bar: int) -> None:
    """Adds the rows of the bar before those that are factored."""
    state, values, second = bars.state[0], bars.matrix, _multiples(bars)
    equation, multiples = _row(bar), second + _row(bar)
    for index in range(bar + 1):
        values[equation + index], values[multiples + index] = bars.compliance[bar, index], bars.compliance[index, bar]
    _take_run(values, equation, bar + 1, second + bar, _ZERO, bar + 1, state.count)
    _take_run(values, multiples, bar, bar, second, bar + 1, state.count)
    scale = 1 / values[equation + bar]
    for index in range(bar):
        values[multiples + index] *= scale
    state.factored += 1


@inlined
def _substitute(bars: Bars, run: int) -> None:
    """The stresses in the run that starts at that bar, given those before it."""
    values = bars.matrix
    for bar in range(run, bars.state[0].count):
        bars.stress[bar] = (bars.scratch[1, bar] - _dot(values, _row(bar), bars.stress, bar)) / values[_row(bar) + bar]


@inlined
def _solve_others(bars: Bars, applied: float, others: Indices, run: int) -> None:
    """The stresses in the locked bars before the run, which has been solved as if they had none."""
    values, size, second = bars.matrix, len(others), _multiples(bars)
    corner, step, first = 2 * second, size + 1, others[0]
    span = others[size - 1] + 1 - first
    for row in range(size):
        start, bar = corner + row * step, others[row]
        for index in range(span):  # which may run on into the rows that are yet to come
            values[start + index] = bars.compliance[bar, first + index]
        _take_run(values, start, span, second + bar, first, run, bars.state[0].count)
        for column in range(size):
            values[start + column] = values[start + others[column] - first]
        values[start + size] = _opening(bars, bar, applied) - bars.stretch[bar]
    for pivot in range(size):
        above = corner + pivot * step + pivot
        for below in range(above + step, corner + size * step, step):
            _subtract(values, below + 1, values[below] / values[above], values, above + 1, size - pivot)
    for row in range(size - 1, -1, -1):
        start = corner + row * step
        left = values[start + size]
        for column in range(row + 1, size):
            left -= values[start + column] * bars.stress[others[column]]
        bars.stress[others[row]] = left / values[start + row]


@inlined
def _opening(bars: Bars, bar: int, applied: float) -> float:
    closing = _dot(bars.compliance, bar * bars.compliance.shape[1], bars.stress, bars.state[0].count)
    return applied * bars.remote[bar] - closing


@hot
def _take_run(values: Floats, target: int, length: int, weights: int, rows: int, first: int, end: int) -> None:
    """Takes from `target` the rows of one triangle for the bars from `first` on, each times an entry of the other.

    `weights` and `rows` are places in the row of bar zero. Four sums are kept, since each must wait for its last term.
    """
    for column in range(0, length, 4 * WIDTH):
        one = two = three = four = spread(0.0)
        start = _row(first)
        for bar in range(first, end):
            weight, at = values[weights + start], rows + start + column
            one, two = one + weight * load(values, at, one), two + weight * load(values, at + WIDTH, one)
            three = three + weight * load(values, at + 2 * WIDTH, one)
            four = four + weight * load(values, at + 3 * WIDTH, one)
            start += bar + 1
        at, left = target + column, length - column
        for taken in (one, two, three, four):
            store_first(values, at, left, load_first(values, at, left) - taken)
            at, left = at + WIDTH, left - WIDTH


@inlined
def _subtract(target: Floats, at: int, factor: float, source: Floats, start: int, length: int) -> None:
    for done in range(0, length, WIDTH):
        left = length - done
        taken = factor * load_first(source, start + done, left)
        store_first(target, at + done, left, load_first(target, at + done, left) - taken)


@inlined
def _dot(values: Floats, start: int, other: Floats, length: int) -> float:
    sums, whole = spread(0.0), length - length % WIDTH
    for done in range(0, whole, WIDTH):
        sums = sums + load(values, start + done, sums) * load(other, done, sums)
    left = length - whole
    return float(total(sums + load_first(values, start + whole, left) * load_first(other, whole, left)))
