"""Shortens the loading of libraries. Only the command line and its workers are changed for good."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_is_ours = False


def begin_loading() -> None:
    """Pauses the garbage collector, which would search the growing heap of modules and classes again and again."""
    global _is_ours
    _is_ours = True
    gc.disable()


def end_loading() -> None:
    """Collects only what is made from now on."""
    if _is_ours and not gc.isenabled():
        gc.freeze()
        gc.enable()


@contextmanager
def uncollected() -> Iterator[None]:
    """The same pause, for imports in any program."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting and not gc.get_freeze_count():
            gc.freeze()  # these two make them all old, or the next collection would search them after all
            gc.unfreeze()
        if was_collecting:
            gc.enable()


@contextmanager
def without(package: str) -> Iterator[None]:
    """Hides an optional package from a library that would import it for features that we never use."""
    hidden = _is_ours and package not in sys.modules
    if hidden:
        sys.modules[package] = None  # type: ignore[assignment]  # which makes its import fail
    try:
        yield
    finally:
        if hidden:
            del sys.modules[package]
