"""Shares the work of a kernel among threads.

Every thread runs the same loops and passes the same tasks, but does only those for which it drew the ticket.
So a thread that comes late holds nobody up, and no result depends on which thread did what.
Which tasks there are must never depend on anything that a later task changes.
"""

import time
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from striation.meshes.mesh import Indices
from striation.solvers.jit.atomic import count_up, give_way, read
from striation.solvers.jit.compiled import hot, inlined

if TYPE_CHECKING:
    from concurrent.futures import Executor

ALONE = -1
LEAST_BUSY = 0.6  # the share of the time that the threads must get on a core
TRIAL_SECONDS = 0.1
RESTING_TRIALS = 20  # so that a busy machine loses little to them
SPINS = 2000  # about the time of a call to the system, after which a thread that waits gives way
_LINE = 16  # integers, so that no two threads write to one line of the cache
_DRAWN, _DONE, _SEATS = 0, _LINE, 2 * _LINE
_HELD, _PASSED, _NEEDED = range(3)  # of a seat: its ticket plus one, the tasks it has passed, and those to wait for


class Seat(NamedTuple):
    """A thread's place in its team."""

    board: Indices
    thread: int


class Team:
    """This thread, and others that help it while they have cores to run on."""

    def __init__(self, threads: int) -> None:
        self._board = np.zeros(_SEATS + threads * _LINE, np.int64)
        self.seats = [Seat(self._board, thread) for thread in range(threads)]
        self.alone = Seat(self._board, ALONE)
        self._elapsed = self._worked = self._resting_until = 0.0

    @property
    def helps(self) -> bool:
        """False for a while after the threads had to wait for cores, and so for each other."""
        return len(self.seats) > 1 and time.perf_counter() > self._resting_until

    def run[T](self, kernel: Callable[..., T], arguments: list[tuple[Any, ...]]) -> T:
        """Calls a kernel on each thread, with the arguments that hold its seat. The kernel must end with `meet`."""
        self._board[:] = 0
        start, start_of_work = time.perf_counter(), time.process_time()
        helping = [self._helpers.submit(kernel, *each) for each in arguments[1:]]
        try:
            return kernel(*arguments[0])
        finally:
            for helper in helping:
                if not helper.cancel():
                    helper.result()
            self._judge(time.perf_counter() - start, (time.process_time() - start_of_work) / len(arguments))

    @cached_property
    def _helpers(self) -> "Executor":
        from concurrent.futures import ThreadPoolExecutor

        return ThreadPoolExecutor(len(self.seats) - 1)

    def _judge(self, elapsed: float, worked: float) -> None:
        self._elapsed, self._worked = self._elapsed + elapsed, self._worked + worked
        if self._elapsed > TRIAL_SECONDS:
            if self._worked < LEAST_BUSY * self._elapsed:
                self._resting_until = time.perf_counter() + RESTING_TRIALS * self._elapsed
            self._elapsed = self._worked = 0.0


@inlined
def takes(seat: Seat) -> bool:
    """Whether the next task is this thread's. If so, it must do it and call `finish`."""
    if seat.thread == ALONE:
        return True
    board, own = seat.board, _SEATS + seat.thread * _LINE
    board[own + _PASSED] += 1
    if board[own + _HELD] < board[own + _PASSED]:
        board[own + _HELD] = count_up(board, _DRAWN) + 1
    if board[own + _HELD] != board[own + _PASSED]:
        return False
    wait_for(board, _DONE, board[own + _NEEDED])
    return True


@inlined
def finish(seat: Seat) -> None:
    """Reports a task as done."""
    if seat.thread != ALONE:
        count_up(seat.board, _DONE)


@inlined
def next_stage(seat: Seat) -> None:
    """No later task starts until all those so far are done."""
    if seat.thread != ALONE:
        own = _SEATS + seat.thread * _LINE
        seat.board[own + _NEEDED] = seat.board[own + _PASSED]


@inlined
def wait_in_stage(seat: Seat, tasks: int) -> None:
    """Waits until so many tasks of this stage are done."""
    if seat.thread != ALONE:
        wait_for(seat.board, _DONE, seat.board[_SEATS + seat.thread * _LINE + _NEEDED] + tasks)


@inlined
def meet(seat: Seat) -> None:
    """Waits until all tasks so far are done."""
    next_stage(seat)
    wait_in_stage(seat, 0)


@hot
def wait_for(counts: Indices, at: int, least: int) -> None:
    """Waits until another thread has counted this far."""
    spins = 0
    while read(counts, at) < least:
        spins += 1
        if spins > SPINS:
            give_way()
