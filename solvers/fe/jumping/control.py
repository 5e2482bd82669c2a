"""Decides how many equal cycles to jump over, solves a few after the jump, and takes it back if they disagree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from striation.inputs.errors import RunError
from striation.meshes.mesh import Floats, Indices
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.jumping.drift import Drift, cycle_after, fading_sum, span, strain_between
from striation.solvers.fe.tip_strain import TipStrain
from striation.solvers.materials.constants import ACCUMULATED

FEWEST_EQUAL_CYCLES = 16  # with fewer, little is saved, and a release one cycle off moves the next rate by 3%
FIRST_CYCLES = 2  # solved before any jump, since the first is unlike the rest
FEWEST_JUMPED = 2
LONGEST_SPAN = math.log(4)  # a jump at most quadruples the count of equal cycles
SETTLING_AGES = (0, 0, 20, 60)  # a cycle is solved after a jump for each that is passed: a slower drift hides longer
REJECTED = 2  # times the tolerance
LEAST_MISMATCH = 0.2  # stands for the error of interpolating the strain per cycle
# The error in the next rate over that in the stretch, as a share of the strain per cycle: 0.3 to 0.9 in three cases.
WAKE_SENSITIVITY = 0.7
LOOSEST_LANDING = 0.1  # the span by which the count of a jump may be mended, to end at its goal


@dataclass
class JumpMemory:
    """What the equal cycles so far say of the next ones. A checkpoint holds it."""

    age: int = 0  # equal cycles since the last release or change of load
    change: Floats | None = None  # of the state, in the last of them
    trend: Floats | None = None  # the same as the whole of the last jump gives it, without its passing disturbance
    since_jump: int = 0  # cycles solved
    exponent: float = 1.0  # the drift fades as this power of the age
    jumps: int = 0
    reach: float = LONGEST_SPAN  # of the next jump
    wait: int = FIRST_CYCLES  # the age before which none is tried
    rejections: int = 0  # in a row
    # These two outlast a release, since one crack length is much like the last.
    rise: float = 0.0  # of the tip's strain per cycle over a unit span, as a share of it
    reaches: list[float] = field(default_factory=list)  # what suited the first jump, the second and so on

    def with_arrays(self, convert: Callable[[Floats], Floats]) -> "JumpMemory":
        """A copy whose arrays are converted, between a rank's cells and the mesh's."""
        change, trend = (None if each is None else convert(each) for each in (self.change, self.trend))
        return replace(self, change=change, trend=trend)


class Goal(NamedTuple):
    """The strain at the tip at which the equal cycles end."""

    strain: float = math.inf
    reached: bool = False  # whether a jump may end with the cycle that reaches it, or must end short of it
    least_pace: float = 0.0  # no jump starts where the tip gains less than this in a cycle


class Jump(NamedTuple):
    """A jump that was accepted."""

    jumped: int
    solved: int  # after it
    strain: float  # that the tip gained over both
    error: float  # estimated, as a share of the tip's strain per cycle
    correction: float  # what was added to the tip's strain after the last solved cycle


class _Landing(NamedTuple):
    """The cycles solved after a jump. Arrays are on `cells`, outside which nothing has changed."""

    cells: Indices
    start: Floats  # the state before the jump
    state: Floats
    change: Floats  # in the last cycle
    tip_strains: list[float]  # gained in each cycle


class Jumper:
    """Jumps from the end of one cycle to that of a later one. On several ranks, every rank makes every call."""

    def __init__(self, analysis: Analysis, tip: TipStrain, tolerance: float) -> None:
        self._analysis, self._tip, self._tolerance = analysis, tip, tolerance
        self._drift, self._points = Drift(analysis.model), analysis.equations.points
        self.memory = JumpMemory()

    def start_again(self) -> None:
        """Hears that the cycles to come are not like the last."""
        self.memory = JumpMemory(rise=self.memory.rise, reaches=self.memory.reaches)

    def note_cycle(self, before: Floats | None) -> None:
        """Hears of a solved cycle, and the state before it if a jump may follow."""
        self.memory.age += 1
        self.memory.since_jump += 1
        self.memory.change = None if before is None else self._points.state - before

    def jump(self, solve_cycle: Callable[[bool], None], room: int, goal: Goal) -> Jump | None:
        """Goes on by at most `room` cycles, and not past the goal. None if it stays where it is.

        `solve_cycle` is told whether its cycle may be the one that reaches the goal.
        """
        memory = self.memory
        if memory.change is None or memory.age < memory.wait:
            return None
        pace = self._tip.mean(memory.change[..., ACCUMULATED])
        if pace < goal.least_pace:
            return None
        to_go, settling = goal.strain - self._tip.read(), sum(memory.age > age for age in SETTLING_AGES)
        left = min(self._cycles_short_of(to_go, pace, room) + goal.reached, room)
        while count := self._plan(left, settling):
            before, reached = self._analysis.snapshot(), goal.reached and count == left < room
            try:
                landing = self._land(solve_cycle, count - settling, settling, reached)
            except RunError:  # the jumped state may be at fault; if it is not, the next cycle fails too
                self._set_reach(count, math.inf)
            else:
                if jump := self._judge(landing, count, room, to_go, reached):
                    return jump
            self._analysis.restore(before)
            self._analysis.timings.counts["rejected_jumps"] += 1
            memory.rejections += 1
            if memory.rejections > 1:  # waiting ever longer bounds the work that is wasted
                memory.wait, memory.reach = memory.age + 2 ** (memory.rejections - 1), 2 * memory.reach
                break
        return None

    def _cycles_short_of(self, to_go: float, pace: float, room: int) -> int:
        """How many cycles are expected to gain less than `to_go`; at most `room`."""
        if pace * room * (1 + self.memory.rise * span(self.memory.age, self.memory.age + room)) < to_go:
            return room
        age, most = self.memory.age, min(room, math.ceil(to_go / pace))
        paces = pace * (1 + self.memory.rise * span(age, age + np.arange(1.0, most + 1)))
        return int(np.searchsorted(np.cumsum(paces), to_go))

    def _plan(self, left: int, settling: int) -> int:
        """The cycles of the next jump and of those that settle it, as the first of equal spans; 0 if too few."""
        memory, fewest = self.memory, settling + FEWEST_JUMPED
        if left < fewest or memory.age + left + 1 < FEWEST_EQUAL_CYCLES:
            return 0
        whole = float(span(memory.age, memory.age + left))
        reach = min([memory.reach, *memory.reaches[memory.jumps : memory.jumps + 1]])
        count = cycle_after(memory.age, whole / math.ceil(whole / reach)) - memory.age
        return max(count, fewest)

    def _land(self, solve_cycle: Callable[[bool], None], jumped: int, settling: int, reached: bool) -> _Landing:
        """Extrapolates, and solves on. The first increment restores equilibrium and contact."""
        memory, drift, now = self.memory, self._drift, self._points.state
        assert memory.change is not None
        start = now.copy()
        cells = _changed(memory.change, *([] if memory.trend is None else [memory.trend]))
        change = slow = memory.change[cells]
        if memory.trend is not None:
            # The last jump disturbed the state. That fades from the jump on, and far sooner than the drift.
            slow = memory.trend[cells]
            slow *= np.clip(_ratio(drift.product(slow, change, cells), drift.product(slow, slow, cells)), 0.5, 2)
        step = slow * fading_sum(memory.age, jumped, memory.exponent)
        step += (change - slow) * fading_sum(memory.since_jump, jumped)
        reversing = np.maximum(change[..., ACCUMULATED] - drift.net_strain(change), 0)
        state = start[cells] + step
        drift.accumulate(state, start[cells], jumped * reversing + drift.net_strain(step), change, cells)
        self._analysis.put_cells(cells, state)

        readings = [self._tip.read()]
        for number in range(1, settling + 1):
            last = now.copy()
            solve_cycle(reached and number == settling)
            readings.append(self._tip.read())
        cells = np.union1d(cells, np.flatnonzero((now[..., ACCUMULATED] != start[..., ACCUMULATED]).any(axis=1)))
        return _Landing(cells, start[cells], now[cells], now[cells] - last[cells], np.diff(readings).tolist())

    def _judge(self, landing: _Landing, count: int, room: int, to_go: float, reached: bool) -> Jump | None:
        """Accepts a landing `count` cycles on, and corrects its accumulated strain; or returns None."""
        memory, drift, cells, settling = self.memory, self._drift, landing.cells, len(landing.tip_strains)
        assert memory.change is not None
        age, pace = memory.age, self._tip.mean(memory.change[..., ACCUMULATED])
        trend = (landing.state - landing.start) * (age / (age + count)) ** memory.exponent
        trend /= fading_sum(age, count, memory.exponent)
        along, mismatch = self._compare(trend, landing, age, count)
        *_, settled, last = landing.tip_strains
        # A drift that ends wrong by some share leaves the state wrong by half that share of its move, and so the strain
        # per cycle by half that share of its rise. That error stays with the cycles that follow.
        error = _ratio(abs(last - pace) * max(mismatch, LEAST_MISMATCH) + abs(last - settled), 2 * max(pace, last))
        # A wrong stretch may leave this tip's strain per cycle alone, but it becomes the wake that closes the next.
        # There it counts beside the strain per cycle, which opens the faces.
        stretch = self._tip.mean(self._spread(drift.net_strain(landing.state - landing.start), cells))
        error = max(error, WAKE_SENSITIVITY * _ratio(stretch * mismatch, 2 * max(pace, last)))
        self._set_reach(count, error)
        if error > REJECTED * self._tolerance:
            return None
        memory.rise = max(_ratio(last - pace, pace) / float(span(age, age + count)), 0.0)

        flows = memory.change[cells, :, ACCUMULATED], landing.change[..., ACCUMULATED]
        at_tip = [self._tip.pick(self._spread(flow, cells)) for flow in flows]

        def is_short(cycles: int) -> bool:
            return self._tip.average(strain_between(at_tip[0], at_tip[1], age, cycles) - reached * at_tip[1]) < to_go

        count = self._mended(count, settling, room, is_short)
        if not count:
            memory.reach /= 2
            return None
        uncorrected, strain = self._tip.read(), strain_between(*flows, age, count)
        drift.accumulate(landing.state, landing.start, strain, memory.change[cells] + landing.change, cells)
        self._analysis.put_cells(cells, landing.state)

        memory.exponent = float(np.clip(memory.exponent - np.log(np.clip(along, 0.3, 3)) / np.log1p(count / age), 0, 1))
        memory.change, memory.trend = self._spread(landing.change, cells), self._spread(trend, cells)
        memory.age, memory.since_jump, memory.jumps, memory.rejections = age + count, settling, memory.jumps + 1, 0
        gained = self._tip.mean(self._spread(strain, cells))
        return Jump(count - settling, settling, gained, error, self._tip.read() - uncorrected)

    def _compare(self, trend: Floats, landing: _Landing, age: int, count: int) -> tuple[float, float]:
        """The drift found after a jump over the one that it assumed; and how far they differ, as a share."""
        found, product = landing.change, self._drift.product
        size = product(trend, trend, landing.cells)
        if not size:
            return 1.0, 0.0
        along = product(trend, found, landing.cells) / size
        across = math.sqrt(max(product(found, found, landing.cells) / size - along**2, 0))
        # What lies across the trend is mostly the jump's own disturbance, which adds up to less.
        passing = fading_sum(len(landing.tip_strains), count) / fading_sum(age + count, count)
        return along, math.hypot(along - 1, across * passing)

    def _mended(self, count: int, settling: int, room: int, is_short: Callable[[int], bool]) -> int:
        """The highest count that is not past the goal, if that is near; else `count`, or 0 if that is past it.

        The state hardly tells one cycle from its neighbours, but the accumulated strain does.
        """
        age = self.memory.age
        low = max(cycle_after(age + count, -LOOSEST_LANDING) - age, settling + 1)
        high = min(cycle_after(age + count, LOOSEST_LANDING) - age, room) + 1
        if is_short(high):
            return count
        if not is_short(low):
            return 0
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if is_short(middle) else (low, middle)
        return low

    def _set_reach(self, count: int, error: float) -> None:
        memory = self.memory
        factor = min(max(0.9 * math.sqrt(self._tolerance / (error or 1e-12)), 0.4), 2)
        memory.reach = min(factor * float(span(memory.age, memory.age + count)), LONGEST_SPAN)
        memory.reaches[memory.jumps : memory.jumps + 1] = [memory.reach]

    def _spread(self, values: Floats, cells: Indices) -> Floats:
        whole = np.zeros((len(self._points.state), *values.shape[1:]))
        whole[cells] = values
        return whole


def _changed(*changes: Floats) -> Indices:
    return np.flatnonzero(np.any([change[..., ACCUMULATED] for change in changes], axis=(0, 2)))


def _ratio(above: float, below: float) -> float:
    return above / below if below else 0.0
