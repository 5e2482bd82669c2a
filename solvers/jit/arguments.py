"""Describes the arguments of a kernel as finely as numba tells them apart."""

from typing import Any, NamedTuple

import numpy as np

# Of numpy's C interface: NPY_ARRAY_C_CONTIGUOUS, _F_CONTIGUOUS, _ALIGNED and _WRITEABLE.
_C_ORDER, _FORTRAN_ORDER, _ALIGNED, _WRITEABLE = 0x1, 0x2, 0x100, 0x400
_NUMBERS = (bool, int, float, np.bool_, np.int32, np.int64, np.float64)


class Unsupported(Exception):
    """Only numba itself can pass or return such a value."""


class Form(NamedTuple):
    """What the machine code is built for. `expected` is where the value's class lies among those that a call checks."""

    expected: int
    name: str
    parts: tuple["Form", ...] = ()
    dimensions: int = 0
    heeded_flags: int = 0
    flags: int = 0


def describe(value: Any, expected: list[Any]) -> Form:
    """Appends to `expected` the classes within the value, each followed by its dtype if it has one."""
    kind, place = type(value), len(expected)
    expected.append(kind)
    if kind in _NUMBERS:
        return Form(place, np.dtype(kind).name)
    if value is None:
        return Form(place, "None")
    if kind is tuple or (isinstance(value, tuple) and hasattr(kind, "_fields")):
        name = f"{kind.__module__}.{kind.__qualname__}{getattr(kind, '_fields', '')}"
        return Form(place, name, tuple(describe(part, expected) for part in value))
    if kind not in (np.ndarray, np.void) or value.dtype.hasobject or not value.flags.aligned:
        raise Unsupported
    expected.append(value.dtype)
    if kind is np.void:
        return Form(place, f"record of {value.dtype!r}")
    heeded = _C_ORDER | _ALIGNED | _WRITEABLE | (0 if value.flags.c_contiguous else _FORTRAN_ORDER)
    return Form(place, f"array of {value.dtype!r}", (), value.ndim, heeded, value.flags.num & heeded)
