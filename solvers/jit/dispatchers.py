"""numba's own functions for a kernel. Only a run that compiles, or has no machine code to load, imports this."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import numba
from llvmlite.binding import get_host_cpu_name
from numba.core.registry import cpu_target
from numba.extending import typeof_impl

from striation.solvers.jit import intrinsics
from striation.solvers.jit.cache_folder import cache_folder
from striation.solvers.jit.intrinsics import Intrinsic
from striation.solvers.jit.kernel import Kernel
from striation.solvers.jit.kernel_cache import guard_kernel_cache
from striation.solvers.jit.python_calls import teach_numba

# numba looks for what is new only as a compilation begins.
teach_numba()
for _module in iter_modules(intrinsics.__path__):
    import_module(f"{intrinsics.__name__}.{_module.name}")


@cache
def for_kernels(kernel: Kernel) -> Any:
    """For compiled code alone to call. Without the wrappers that Python needs, it compiles much sooner."""
    return numba.njit(kernel.function, no_cpython_wrapper=True, no_cfunc_wrapper=True, **kernel.options)


@cache
def for_python(kernel: Kernel) -> Any:
    """For Python to call, kept in numba's cache.

    numba notices a change only in a kernel's own file, so each fingerprint has a folder. So has each processor and
    version: numba's index tells them apart, but is written before the code that it points to.
    """
    guard_kernel_cache(cache_folder() / "kernels.lock")
    target = f"{numba.config.CPU_NAME or get_host_cpu_name()}-{numba.__version__}"
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder() / "kernels" / target / kernel.fingerprint)
    try:
        return numba.njit(kernel.function, cache=True, **kernel.options)
    finally:
        numba.config.CACHE_DIR = usual


@typeof_impl.register(Kernel)
def _type_of(kernel: Kernel, _: Any) -> Any:
    return numba.typeof(for_kernels(kernel))


@typeof_impl.register(Intrinsic)
def _type_of_intrinsic(intrinsic: Intrinsic, _: Any) -> Any:
    return cpu_target.typing_context.resolve_value_type(intrinsic.definition())
