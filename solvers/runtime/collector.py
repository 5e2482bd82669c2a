"""Keeps Python's garbage collector from searching modules and classes, which never become garbage.

Loading makes several hundred thousand objects, and the collector would go through them again and again.
"""

import gc

_is_paused = False


def pause_collector() -> None:
    """For a process of our own, until it has loaded what it needs."""
    global _is_paused
    _is_paused = True
    gc.disable()


def resume_collector() -> None:
    """Collects only what is made from now on. In a user's program, which never paused it, this does nothing."""
    global _is_paused
    if _is_paused:
        _is_paused = False
        gc.freeze()
        gc.enable()
