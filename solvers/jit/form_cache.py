"""Guards FFCx's cache of compiled forms against other runs, runs that were killed, and other processors."""

import os
import platform
import re
import sysconfig
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from mpi4py import MPI

from striation.solvers.jit.cache_folder import cache_folder
from striation.solvers.runtime.locks import writing_cache
from striation.solvers.runtime.machine import MachineError
from striation.solvers.runtime.parallel import on_root

_BASELINES = {"x86_64": "-march=x86-64", "aarch64": "-march=armv8-a"}


@contextmanager
def compiling(comm: MPI.Comm) -> Iterator[dict[str, Any]]:
    """The options with which to compile forms, while no other run can be doing so."""
    with ExitStack() as stack:
        # dolfinx compiles on rank 0 and the other ranks wait for it.
        options = on_root(comm, lambda: {"cache_dir": _take(stack), "cffi_extra_compile_args": compiler_flags()})
        try:
            yield options
        except Exception as error:
            if "compil" not in f"{type(error).__name__} {error}".lower():
                raise
            raise MachineError(f"dolfinx could not compile ({error}); it needs a C compiler and Python.h") from None


def compiler_flags() -> list[str]:
    """Flags that give code for any processor of this family.

    A cluster's modules, or its Python, often ask for `-march=native`. FFCx does not tell processors apart, so an older
    node would load what a newer one compiled. These flags come last, and so prevail.
    """
    inherited = [str(read(name)) for read in (os.getenv, sysconfig.get_config_var) for name in ("CC", "CFLAGS")]
    is_tuned = re.search(r"-m(arch|cpu)=", " ".join([*inherited, os.getenv("CPPFLAGS", "")]))
    baseline = _BASELINES.get(platform.machine())
    return ["-O2", "-g0", *([baseline] if is_tuned and baseline else [])]


def _take(stack: ExitStack) -> Path:
    folder = cache_folder() / "forms"
    stack.enter_context(writing_cache(folder / "lock"))
    # FFCx takes a source file without its marker for a compilation under way, and waits on it.
    names = set(os.listdir(folder))  # noqa: PTH208 (a path for each would take milliseconds)
    for name in names:
        if name.endswith(".c") and f"{name}.cached" not in names:
            (folder / name).unlink()
    return folder
