"""Load stepping: equal or error-controlled increments, halved when Newton's method fails."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from striation.meshes.mesh import Indices
from striation.solvers.fe.crack import ContactHistory, Crack
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.newton import GAP_TOLERANCE, RATE_INDEPENDENT, find_equilibrium
from striation.solvers.fe.points import commit, discard, extrapolate, step_error
from striation.solvers.runtime.timing import Timings

STEP_ERROR = 0.03  # see `turning_error`
SMALLEST_STEP = 1e-4  # of a ramp, for Newton's method
SMALLEST_ACCURATE_STEP = 0.01  # of a ramp, for the error
EVENT_TOLERANCE = 1e-4  # of a ramp
FARTHEST_EXTRAPOLATION = 4  # times the last step


@dataclass(frozen=True)
class Steps:
    """How to divide a ramp: into `count` equal increments, or else by the error."""

    count: int | None = None
    largest: float = 0.25


class NotConverged(Exception):
    """Even the smallest step failed. The state is that of the last converged one."""


class Ramp:
    """Takes the load from `start` to `end`, and any forces on released nodes to zero."""

    def __init__(
        self,
        equations: Equations,
        crack: Crack,
        start: float,
        end: float,
        guide: ContactHistory,
        timings: Timings,
    ) -> None:
        self._equations, self._crack, self._counts = equations, crack, timings.counts
        self._start, self._end = start, end
        self._response = RATE_INDEPENDENT
        self._start_forces = crack.forces.copy() if crack.forces.any() else None
        self._settled_held, self._settled_gaps = crack.held.copy(), crack.gaps.copy()
        self._done = 0.0
        self._flowing_step = 0.0  # the size of the last step, if any point flowed in it
        self._guide, self._guessed = guide, 0.0
        self.history = ContactHistory()
        self.history.record(start, crack.held)

    def increments(self, steps: Steps, events: Indices) -> Iterator[float]:
        """Yields the load after each converged increment.

        Error-controlled increments end exactly where one of the `events` nodes opens or closes.
        """
        return self._equal(steps.count) if steps.count else self._controlled(steps.largest, events)

    def _equal(self, count: int) -> Iterator[float]:
        size = 1 / count
        for mark in range(1, count + 1):
            while self._done < mark / count:
                reach = self._done + size if self._done + size < mark / count - 1e-12 else mark / count
                if self._attempt(reach):
                    size = min(2 * size, 1 / count)
                    yield self._accept(reach)
                else:
                    size = self._halve(reach)

    def _controlled(self, largest: float, events: Indices) -> Iterator[float]:
        crack, size = self._crack, largest
        events = events[~crack.bonded[events]]
        while self._done < 1:
            remaining = 1 - self._done
            reach = 1.0 if size >= remaining - 1e-12 else self._done + remaining / math.ceil(remaining / size - 1e-9)
            if not self._attempt(reach, events):
                size = self._halve(reach)
                continue
            switching = None
            if self._overrun(events):
                reach, switching = self._locate(reach, events)
                if switching is None and not self._attempt(reach):
                    size = self._halve(reach)
                    continue
            taken, error = reach - self._done, self._error()
            ideal = taken * min(max(math.sqrt(STEP_ERROR / (error + 1e-12)), 0.3), 3)
            if error > 2 * STEP_ERROR and taken > 1.5 * SMALLEST_ACCURATE_STEP:
                self._reject()
                size = max(ideal, SMALLEST_ACCURATE_STEP)
                continue
            if switching is not None:
                crack.held[switching], crack.gaps[switching] = not crack.held[switching], 0.0
            elif taken >= SMALLEST_ACCURATE_STEP / 2:
                size = min(max(ideal, SMALLEST_ACCURATE_STEP), largest)
            else:
                size = 2 * taken
            yield self._accept(reach)

    def _overrun(self, events: Indices) -> list[int]:
        """The event nodes that are past opening or closing."""
        gaps, held, tolerance = self._crack.gaps, self._crack.held, GAP_TOLERANCE * self._equations.model.mesh.tip_size
        return [node for node in events.tolist() if (gaps[node] if held[node] else -gaps[node]) > tolerance]

    def _locate(self, reach: float, events: Indices) -> tuple[float, int | None]:
        """Converges where the first event node switches, by the secant method with its contact frozen.

        Returns that place and the node; or, with the attempt withdrawn, `reach` and None.
        """
        gaps, before = self._crack.gaps, self._settled_gaps
        node = min(self._overrun(events), key=lambda node: before[node] / (before[node] - gaps[node]))
        low, high = self._done, reach
        older, newer = (low, before[node]), (high, gaps[node])
        end_sign = math.copysign(1, gaps[node])
        for _ in range(12 if before[node] * end_sign < 0 else 0):
            place = newer[0] - newer[1] * (newer[0] - older[0]) / (newer[1] - older[1] or math.inf)
            if abs(place - newer[0]) < EVENT_TOLERANCE:
                return float(newer[0]), node
            place = place if low < place < high else (low + high) / 2
            if not self._attempt(float(place), events):
                break
            older, newer = newer, (place, gaps[node])
            low, high = (low, place) if gaps[node] * end_sign > 0 else (place, high)
        self._reject()
        return reach, None

    def _attempt(self, reach: float, events: Indices | None = None) -> bool:
        crack, frozen = self._crack, self._crack.bonded
        if events is not None and len(events):
            frozen = frozen.copy()
            frozen[events] = True
        if self._start_forces is not None:
            crack.forces[:] = (1 - reach) * self._start_forces
        load = self._load(reach)
        self._guide.predict(self._load(self._guessed), load, frozen, crack.held)
        self._equations.expect(self._load(self._done), load, crack.held)
        is_first_guess = self._guessed == self._done
        if is_first_guess and 0 < reach - self._done <= FARTHEST_EXTRAPOLATION * self._flowing_step:
            self._equations.on_watched(extrapolate, (reach - self._done) / self._flowing_step)
        self._guessed = reach
        converged, solves = find_equilibrium(self._equations, crack, load, frozen, self._response)
        self._counts["solves"] += solves
        return converged

    def _load(self, reach: float) -> float:
        return self._end if reach == 1 else self._start + reach * (self._end - self._start)

    def _error(self) -> float:
        equations = self._equations
        return equations.model.largest(max(equations.on_watched(step_error)))

    def _accept(self, reach: float) -> float:
        self._flowing_step = reach - self._done if any(self._equations.on_watched(commit)) else 0.0
        load = self._load(reach)
        self._equations.note_step(self._load(self._done), load, self._settled_held, self._crack.held)
        self._settled_held[:], self._settled_gaps[:] = self._crack.held, self._crack.gaps
        self._done = self._guessed = reach
        self.history.record(load, self._crack.held)
        self._counts["increments"] += 1
        return load

    def _reject(self) -> None:
        self._equations.on_watched(discard)
        self._crack.held[:], self._crack.gaps[:] = self._settled_held, self._settled_gaps
        self._guessed = self._done
        self._counts["rejected_increments"] += 1

    def _halve(self, reach: float) -> float:
        self._reject()
        self._guide = ContactHistory()  # in case it misled
        self._flowing_step = 0.0
        if reach - self._done < 2 * SMALLEST_STEP:
            raise NotConverged
        return (reach - self._done) / 2
