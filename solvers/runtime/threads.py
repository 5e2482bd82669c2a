"""Keeps the numerical libraries to one thread each."""

import os
from contextlib import AbstractContextManager
from importlib import import_module

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def one_thread() -> AbstractContextManager[object]:
    """Limits the libraries that are loaded. The environment limits those that load later, if it is set so."""
    from threadpoolctl import threadpool_limits

    if any(os.environ.get(name) != count for name, count in ONE_THREAD.items()):
        import_module("scipy.linalg")  # its BLAS must be loaded for the limit to reach it
    limits: AbstractContextManager[object] = threadpool_limits(1)
    return limits
