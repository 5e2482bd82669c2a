"""The decorators of kernels. Every kernel's digest includes this file, so it holds only what bears on their code."""

from collections.abc import Callable
from typing import Any, cast

from striation.solvers.jit.kernel import Kernel

_ALL = {"nogil": True, "error_model": "numpy"}
_HOT = _ALL | {"_nrt": False, "fastmath": {"contract", "reassoc", "nsz", "arcp"}}


def compiled[F: Callable[..., Any]](function: F) -> F:
    """A kernel that may make arrays. A run that calls one from Python waits for numba to load."""
    return cast(F, Kernel(function, _ALL, stands_alone=False))


def hot[F: Callable[..., Any]](function: F) -> F:
    """A kernel that makes no arrays, which spares it numba's reference counting and lets it load without numba."""
    return cast(F, Kernel(function, _HOT, stands_alone=True))


def inlined[F: Callable[..., Any]](function: F) -> F:
    """A `hot` kernel that is copied into those that call it, where passing its arrays would cost more than its work."""
    return cast(F, Kernel(function, _HOT | {"forceinline": True}, stands_alone=True))
