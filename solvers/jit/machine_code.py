"""Stores the machine code of kernels, and links it into a later run, which then needs no numba.

A file is named by a digest of all that its code depends on, and is renamed into place, so runs need no lock.
"""

import ctypes
import hashlib
import os
import platform
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from striation.solvers.jit.cache_folder import cache_folder
from striation.solvers.runtime.installed import installed_version

type Entry = Callable[[tuple[Any, ...], tuple[Any, ...]], Any]
"""Takes the arguments and their expected classes. Returns the latter, having done nothing, if they do not match."""

ENTRY = "entry"
_PROTOTYPE = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object, ctypes.py_object)
_HARMLESS = {"NUMBA_NUM_THREADS", "NUMBA_CACHE_DIR", "NUMBA_THREADING_LAYER"}
_DIGEST_BYTES = 32

_linked: dict[Path, Any] = {}  # code is unloaded when its library is dropped


class Code(NamedTuple):
    """An object file, and the names that it takes from `llvmlite.binding.add_symbol`."""

    image: bytes
    symbols: tuple[str, ...]


def is_usable() -> bool:
    """Only where it is tested, and while no setting asks numba for other code, such as code that checks bounds."""
    settings = {name for name in os.environ if name.startswith("NUMBA_")}
    return sys.platform == "linux" and platform.machine() == "x86_64" and settings <= _HARMLESS


def entry_of(name: str, identity: str, build: Callable[[], Code | None]) -> Entry | None:
    """The stored code, which is first built if need be. None if there can be none, or it cannot be linked."""
    path = _folder() / f"{name}-{_digest(identity.encode()).hex()[:32]}"
    if path not in _linked:
        if (code := _read(path)) is None:
            code = build() or Code(b"", ())  # stored all the same, so that no later run tries again
            _write(path, code)
        _linked[path] = _link(path.name, code) if code.image else None
    return _PROTOTYPE(_linked[path][ENTRY]) if _linked[path] else None


@cache
def _folder() -> Path:
    from llvmlite import binding

    here = Path(__file__).parent
    makers = [(here / name).read_text(encoding="utf-8") for name in ("arguments.py", "entry.py")]
    # Our own version stands for the constants that kernels take from outside `solvers`.
    libraries = [installed_version(name) for name in ("striation", "numba")]
    libraries += [str(binding.llvm_version_info), np.__version__, sys.version]
    setting = repr([binding.get_host_cpu_features().flatten(), libraries, makers])
    return cache_folder() / "machine-code" / f"{binding.get_host_cpu_name()}-{_digest(setting.encode()).hex()[:16]}"


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _read(path: Path) -> Code | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    if stored[:_DIGEST_BYTES] != _digest(content := stored[_DIGEST_BYTES:]):
        return None  # as after a crash of the machine
    symbols, _, image = content.partition(b"\n")
    return Code(image, tuple(symbols.decode().split()))


def _write(path: Path, code: Code) -> None:
    content = " ".join(code.symbols).encode() + b"\n" + code.image
    partial = path.with_name(f".{os.urandom(8).hex()}")
    with suppress(OSError):  # a full disk costs the next run a compilation, and no more
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_digest(content) + content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def _link(name: str, code: Code) -> Any:
    """None if a symbol is missing."""
    from llvmlite import binding

    try:
        library = binding.JITLibraryBuilder().add_object_img(code.image).add_current_process().export_symbol(ENTRY)
        for symbol in code.symbols:
            if not (address := binding.address_of_symbol(symbol)):
                return None
            library.import_symbol(symbol, address)
        return library.link(_linker(), f"{name}-{len(_linked)}")
    except (AttributeError, RuntimeError):  # the first if llvmlite has changed its linker
        return None


@cache
def _linker() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.create_lljit_compiler(suppress_errors=True)
