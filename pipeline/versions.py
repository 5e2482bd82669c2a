"""The versions of Striation and of the libraries that bear on its results."""

import hashlib
import os
import platform
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from striation.solvers.runtime.installed import installed_version

_PACKAGES = ("striation", "striation.inputs", "striation.meshes", "striation.solvers", "striation.postprocess")


def own_version() -> str:
    """Striation's version."""
    return installed_version("striation")


@cache
def code_digest() -> str:
    """Names the source, which changes between releases too, as in a checkout that is updated."""
    summed = hashlib.sha256()
    for package in _PACKAGES:
        # Every run does this, and pathlib would take three times as long.
        for folder, inner, names in os.walk(Path(str(import_module(package).__file__)).parent):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            for name in sorted(name for name in names if name.endswith(".py")):
                with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123
                    summed.update(file.read())
    return summed.hexdigest()[:8]


def writer_of(stored: Mapping[str, Any]) -> str:
    """The Striation that stored something, from its `versions`."""
    return f"{stored['striation']} (code {stored['code']})" if stored.get("code") else str(stored["striation"])


def other_version_warnings(writers: Iterable[str]) -> list[str]:
    """A warning if stored work of other code was used, since this one may have corrected it. See `writer_of`."""
    others = ", ".join(sorted(set(writers) - {writer_of(versions())}))
    text = f"These results use work stored by Striation {others}, not by this code; run again with --force to redo it."
    return [text] * bool(others)


def versions() -> dict[str, str]:
    """Striation, Python and whichever numerical libraries this run has loaded."""
    libraries = [name for name in ("dolfinx", "petsc4py", "gmsh", "numpy", "scipy", "numba") if name in sys.modules]
    loaded = {name: str(sys.modules[name].__version__) for name in libraries}
    if "striation.solvers.jit.kernel" in sys.modules:  # it compiled them, even if this run has only loaded them
        loaded["numba"] = installed_version("numba")
    return {"striation": own_version(), "code": code_digest(), "python": platform.python_version()} | loaded
