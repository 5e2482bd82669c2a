"""Locks, on file systems that are made to lack them, and the caches that they guard."""

import errno
import fcntl
import os
import platform
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import striation
from striation.solvers.jit import form_cache
from striation.solvers.runtime import locks
from striation.solvers.runtime.locks import Busy, locked, writing_cache
from striation.solvers.runtime.parallel import this_rank
from support import COARSE, STATIONARY, case

QUICK = case(STATIONARY, COARSE | {"mesh.tip_size": "0.1 mm"})
HOLDER = """
import ctypes, fcntl, pathlib, sys
from striation.solvers.runtime import locks
def flock(*_): raise OSError(38, "Function not implemented")
fcntl.flock, locks.BEAT_SECONDS = flock, 0.02
with locks.locked(pathlib.Path(sys.argv[1])):
    print(flush=True)
    ctypes.PyDLL(None).sleep(60)  # which holds the interpreter, as a factorisation does
"""


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    for name, seconds in {"BEAT": 0.02, "QUIET": 0.05, "DEAD": 30, "CACHE": 0.3}.items():
        monkeypatch.setattr(locks, f"{name}_SECONDS", seconds)


def refuse_locks(monkeypatch, number=errno.ENOSYS):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", flock)


def leave_marker(lock):
    """As a node that died does, and one whose clock ran ahead."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    marker = lock.with_name(f"{lock.name}.held")
    marker.write_text("another-node 4321 0123")
    os.utime(marker, (time.time() + 3600,) * 2)
    return marker


@pytest.mark.parametrize("number", [None, errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, 524])
def test_a_lock_has_one_holder_whatever_the_file_system_answers(number, tmp_path, monkeypatch):
    if number:
        refuse_locks(monkeypatch, number)
    for _ in range(2):
        with locked(tmp_path / "lock"), pytest.raises(Busy), locked(tmp_path / "lock"):
            pass
    assert list(tmp_path.iterdir()) == [tmp_path / "lock"]


@pytest.mark.parametrize(
    ("options", "marked"),
    [
        ("lustre rw,flock", False),
        ("lustre rw,localflock", True),
        ("nfs rw,nolock", True),
        ("gpfs rw", True),
        ("beegfs rw", True),
    ],
)
def test_a_lock_that_only_this_node_would_see_is_not_trusted(options, marked, tmp_path, monkeypatch):
    (folder := tmp_path / "my scratch").mkdir()
    mounts = tmp_path / "mounts"
    mounts.write_text(f"root / nfs rw,nolock 0 0\nserver:/fs {tmp_path}/my\\040scratch {options} 0 0\n")
    monkeypatch.setattr(locks, "MOUNTS", mounts)
    with locked(folder / "lock"):
        assert (folder / "lock.held").exists() == marked


def test_a_busy_holder_keeps_its_marker_and_a_killed_one_does_not(tmp_path, monkeypatch):
    refuse_locks(monkeypatch)
    with subprocess.Popen([sys.executable, "-P", "-c", HOLDER, tmp_path / "lock"], stdout=subprocess.PIPE) as holder:
        try:
            holder.stdout.readline()
            with pytest.raises(Busy), locked(tmp_path / "lock", patience=0.3):
                pass
        finally:
            holder.send_signal(signal.SIGKILL)
    with locked(tmp_path / "lock", patience=10):  # far sooner than it would be taken for dead
        assert str(os.getpid()) in (tmp_path / "lock.held").read_text().split()


def test_of_many_that_find_a_dead_marker_one_at_a_time_goes_on(tmp_path, monkeypatch):
    refuse_locks(monkeypatch)
    monkeypatch.setattr(locks, "DEAD_SECONDS", 1)
    leave_marker(tmp_path / "lock")
    inside = threading.Lock()

    def enter(_):
        with locked(tmp_path / "lock", patience=60):
            alone = inside.acquire(blocking=False)
            time.sleep(0.02)
            inside.release()
        return alone

    with ThreadPoolExecutor(8) as threads:
        assert all(threads.map(enter, range(8)))


def test_a_job_killed_on_another_node_runs_on_this_one(tmp_path, monkeypatch, caplog):
    striation.run(QUICK, tmp_path / "usual", jobs=1, report=False, estimate=False)
    (tmp_path / "forms").mkdir()
    for path in form_cache.cache_folder().glob("forms/libffcx*"):
        (tmp_path / "forms" / path.name).symlink_to(path)
    monkeypatch.setattr(form_cache, "cache_folder", lambda: tmp_path)
    refuse_locks(monkeypatch)
    monkeypatch.setattr(locks, "DEAD_SECONDS", 0.3)
    markers = [leave_marker(tmp_path / name) for name in ("forms/lock", "out/.striation/lock")]
    result = striation.run(QUICK, tmp_path / "out", jobs=1, report=False, estimate=False)
    assert result.results == pytest.approx(striation.open_result(tmp_path / "usual").results)
    assert caplog.text.count("was left locked") == 2 and not any(marker.exists() for marker in markers)


def test_the_wait_for_a_cache_is_told_and_has_an_end(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(form_cache, "cache_folder", lambda: tmp_path)
    gives_up = pytest.raises(striation.RunError, match=r"another run holds it.*STRIATION_CACHE")
    with writing_cache(tmp_path / "forms" / "lock"), gives_up, form_cache.compiling(this_rank()):
        pass
    assert "waiting up to" in caplog.text


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the instructions that are looked for are of x86")
def test_forms_are_compiled_for_any_node_though_a_module_asks_for_this_one(monkeypatch):
    def uses_avx(*flags):
        words = ["cc", *flags, "-dM", "-E", "-x", "c", os.devnull]
        return "__AVX__" in subprocess.run(words, capture_output=True, text=True, check=True).stdout

    monkeypatch.setenv("CFLAGS", "-march=haswell")
    assert uses_avx("-march=haswell") and not uses_avx("-march=haswell", *form_cache.compiler_flags())


KERNEL = """
import sys
from striation.solvers.jit.cache_folder import cache_folder
from striation.solvers.jit.compiled import compiled
from striation.solvers.runtime.locks import Busy, locked

def is_locked():
    try:
        with locked(cache_folder() / "kernels.lock"):
            return False
    except Busy:
        return True

sys.addaudithook(lambda event, paths: event == "os.rename" and ".nb" in str(paths[1]) and print(is_locked()))
print(compiled(lambda x: x + 1)(1), is_locked())
"""


def test_kernels_are_stored_under_the_lock_and_for_each_processor(tmp_path):
    (script := tmp_path / "kernel.py").write_text(KERNEL)

    def run(**processor):
        environment = os.environ | {"STRIATION_CACHE": str(tmp_path)} | processor
        done = subprocess.run([sys.executable, "-P", script], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    stores = ["True", "True", "2", "False"]  # the index, the code, the answer, and afterwards
    assert [run(), run(NUMBA_CPU_NAME="generic"), run()] == [stores, stores, stores[2:]]
    assert len({path.parent for path in tmp_path.rglob("*.nbc")}) == 2
