"""A run in a Jupyter kernel: its progress bar, and what an interrupt says."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from striation.inputs.display.caller import told_briefly

_SECONDS_BETWEEN_UPDATES = 0.25
_STOPPED = "the run was stopped; run the cell again to resume it"


def in_kernel() -> bool:
    """Whether this code is run by a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def shown_in_cell() -> Iterator[Callable[[float, str], None]]:
    """Gives a function that shows progress under the cell, until the run ends."""
    bar = _Bar()
    try:
        yield bar.show
    except BaseException as error:
        if not _is_interrupt(error):
            raise
        raise told_briefly(KeyboardInterrupt(_STOPPED)) from None
    finally:
        bar.remove()


def _is_interrupt(error: BaseException | None) -> bool:
    """Compiled code that is interrupted as it returns raises a SystemError, with the interrupt as its cause."""
    while isinstance(error, SystemError):
        error = error.__cause__
    return isinstance(error, KeyboardInterrupt)


class _Bar:
    """Plain HTML, which needs no widgets in the browser."""

    def __init__(self) -> None:
        self._handle: Any = None
        self._start = time.monotonic()
        self._due = 0.0

    def show(self, done: float, doing: str) -> None:
        import html  # which a run outside a notebook may not need

        if (elapsed := time.monotonic() - self._start) < self._due:
            return
        self._due = elapsed + _SECONDS_BETWEEN_UPDATES
        words = f"{done:.0%} after {elapsed:.0f} s: {doing}"
        forms = {"text/plain": words, "text/html": f'<progress value="{done:.3f}"></progress> {html.escape(words)}'}
        if self._handle is None:
            self._handle = sys.modules["IPython.display"].display(forms, raw=True, display_id=True)
        else:
            self._handle.update(forms, raw=True)

    def remove(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": "", "text/html": ""}, raw=True)
