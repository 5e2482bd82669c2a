"""Keeps the numerical libraries to one thread each."""

import os
from contextlib import AbstractContextManager
from functools import cache
from importlib import import_module
from typing import Any

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def one_thread() -> AbstractContextManager[object]:
    """Limits the libraries that are loaded. The environment limits those that load later, if it is set so."""
    if any(os.environ.get(name) != count for name, count in ONE_THREAD.items()):
        import_module("scipy.linalg")  # its BLAS must be loaded for the limit to reach it
        _loaded_libraries.cache_clear()
    limits: AbstractContextManager[object] = _loaded_libraries().limit(limits=1)
    return limits


@cache
def _loaded_libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
