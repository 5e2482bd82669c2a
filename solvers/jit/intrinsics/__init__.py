"""Functions that are written in LLVM's own instructions. Only a run that compiles imports the modules of this folder.

Kernels take them from the module of the same name one folder up, where each is an `Intrinsic`.
"""

from importlib import import_module
from typing import Any


class Intrinsic:
    """Stands for a function of this folder, named as `module.function`, so that a kernel's module needs no numba."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self, *_: Any) -> Any:
        raise NotImplementedError(f"{self._name} exists only inside kernels")

    def definition(self) -> Any:
        """The function itself."""
        module, function = self._name.split(".")
        return getattr(import_module(f"{__name__}.{module}"), function)
