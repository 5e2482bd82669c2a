"""A function that numba compiles on its first call, and that later runs load as machine code, without numba."""

import hashlib
import re
import sys
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any

from striation.solvers.jit import intrinsics, machine_code
from striation.solvers.jit.arguments import Unsupported, describe

_LOADING = threading.RLock()


class Kernel:
    """Has machine code for each list of argument types. Where that cannot be had, numba runs it from its own cache."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any], stands_alone: bool) -> None:
        update_wrapper(self, function)
        self.function, self.options = function, options
        self.fingerprint = _fingerprint(function.__module__)  # now, since the file may be edited during a run
        # The digest would miss what a closure holds.
        self._stands_alone = stands_alone and not function.__closure__
        self._entries: list[tuple[machine_code.Entry, tuple[Any, ...]]] = []
        self._through_numba: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self.function.__code__.co_argcount:
            arguments = self._in_order(arguments, named)
        for entry, expected in self._entries:
            if (result := entry(arguments, expected)) is not expected:
                return result
        if self._through_numba:
            return self._through_numba(*arguments)
        return self._load(arguments)

    def _in_order(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> tuple[Any, ...]:
        from inspect import signature

        bound = signature(self.function).bind(*arguments, **named)
        bound.apply_defaults()
        return bound.args

    def _load(self, arguments: tuple[Any, ...]) -> Any:
        with _LOADING:
            found = self._find_entry(arguments) if self._stands_alone and machine_code.is_usable() else None
        if found:
            entry, expected = found
            if (result := entry(arguments, expected)) is not expected:
                self._entries.append(found)
                return result
        from striation.solvers.jit.dispatchers import for_python

        self._through_numba = for_python(self)
        return self._through_numba(*arguments)

    def _find_entry(self, arguments: tuple[Any, ...]) -> tuple[machine_code.Entry, tuple[Any, ...]] | None:
        expected: list[Any] = []
        try:
            form = describe(arguments, expected)
        except Unsupported:
            return None

        def build() -> machine_code.Code | None:
            from striation.solvers.jit.entry import build_entry

            return build_entry(self, arguments, form)

        function = self.function
        identity = (function.__module__, function.__qualname__, function.__code__.co_firstlineno, self.fingerprint)
        entry = machine_code.entry_of(function.__name__, repr((identity, form)), build)
        return (entry, tuple(expected)) if entry else None


@cache
def _fingerprint(module_name: str) -> str:
    """A digest of a module and of the solver modules it imports from, whose functions and constants its kernels use."""
    path = Path(str(sys.modules[module_name].__file__))
    source = path.read_text(encoding="utf-8")
    if module_name == intrinsics.__name__:  # whose modules are not imported until they are needed
        return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(path.parent.glob("*.py"))))).hexdigest()[:16]
    others = re.findall(r"^from (striation\.solvers\.[\w.]+) import", source, re.MULTILINE)
    others = [other for other in others if other != __name__]  # loading has no part in the code
    return hashlib.sha256("".join([source, *map(_fingerprint, others)]).encode()).hexdigest()[:16]
