"""Shares the work of a kernel among threads.

Every thread runs the same loops and passes the same tasks, but does only those for which it drew the ticket.
So a thread that comes late holds nobody up, and no result depends on which thread did what.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from striation.meshes.mesh import Indices
from striation.solvers.jit.atomic import count_up, give_way, read
from striation.solvers.jit.compiled import hot, inlined

ALONE = -1
SPINS = 2000  # about the time of a call to the system, after which a thread that waits gives way
_LINE = 16  # integers, so that no two threads write to one line of the cache
_DRAWN, _DONE, _SEATS = 0, _LINE, 2 * _LINE
_HELD, _PASSED, _NEEDED = range(3)  # of a seat: its ticket plus one, the tasks it has passed, and those to wait for


class Seat(NamedTuple):
    """A thread's place in its team."""

    board: Indices
    thread: int


class Team:
    """This thread, and others that help it."""

    def __init__(self, threads: int) -> None:
        self._board = np.zeros(_SEATS + threads * _LINE, np.int64)
        self.seats = [Seat(self._board, thread) for thread in range(threads)]
        self.alone = Seat(self._board, ALONE)
        self._helpers = ThreadPoolExecutor(max(threads - 1, 1))  # it starts none until it is asked to

    def run[T](self, kernel: Callable[..., T], arguments: list[tuple[Any, ...]]) -> T:
        """Calls a kernel on every thread, with the arguments that hold its seat. The kernel must end with `meet`."""
        self._board[:] = 0
        helping = [self._helpers.submit(kernel, *each) for each in arguments[1:]]
        try:
            return kernel(*arguments[0])
        finally:
            for helper in helping:
                if not helper.cancel():
                    helper.result()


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
