"""Keeps a program's handling of signals from gmsh, MPI and PETSc, which each replace it as they start."""

import ctypes
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Those that are sent to end a program, and those of a crash. Any other a library may need for its own work.
_KEPT = ("HUP", "INT", "QUIT", "TERM", "PIPE", "ABRT", "BUS", "FPE", "ILL", "SEGV", "SYS", "TRAP", "URG")
_ACTION_BYTES = 512  # room for any system's `struct sigaction`, which is only handed back


@contextmanager
def keeping_signals() -> Iterator[None]:
    """Afterwards these signals are handled or ignored as they were before.

    It asks the C library, because Python lets only its main thread set a handler, and knows none that it did not set.
    """
    if os.name != "posix":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    actions = {int(getattr(signal, f"SIG{name}")): ctypes.create_string_buffer(_ACTION_BYTES) for name in _KEPT}
    known = [number for number, action in actions.items() if sigaction(number, None, action) == 0]
    try:
        with _interrupted_afterwards():
            yield
    finally:
        for number in known:
            sigaction(number, actions[number], None)


@contextmanager
def _interrupted_afterwards() -> Iterator[None]:
    """Ctrl-C in a notebook waits, since a library that is half loaded would fail every later run."""
    usual = signal.getsignal(signal.SIGINT)
    if usual is not signal.default_int_handler or threading.current_thread() is not threading.main_thread():
        yield
        return
    heard: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if heard:
        raise KeyboardInterrupt
