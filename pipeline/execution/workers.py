"""Processes that run one point after another. One that crashes costs its point, and not the sweep or the MPI job."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from striation.inputs.errors import RunError
from striation.inputs.schema.kinds import outside_kinds
from striation.inputs.schema.plugins import environment_for
from striation.solvers.runtime.machine import memory_share
from striation.solvers.runtime.parallel import OF_A_LAUNCHER
from striation.solvers.runtime.threads import ONE_THREAD


def leaving_signals_alone() -> dict[str, str]:
    """The setting that stops PETSc from answering SIGTERM or a crash with a page of its own."""
    return {"PETSC_OPTIONS": f"-no_signal_handler {os.environ.get('PETSC_OPTIONS', '')}".strip()}


@dataclass(frozen=True)
class Task:
    """A point to run."""

    table: dict[str, Any]  # the resolved case
    digest: str
    folder: str
    shared: str
    estimate: bool = True
    tolerance: float | None = None
    force: bool = False


class Workers:
    """Starts a process whenever a task finds none free. Any thread may call it."""

    def __init__(self, sharing: int = 1) -> None:
        self.sharing = sharing  # how many workers, these and other ranks', have this node's memory between them
        self._free: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._lock, self._closed = threading.Lock(), False

    def run(self, task: Task) -> str:
        """Runs a task to its end. Returns why it failed, or nothing."""
        with self._lock:
            if self._closed:
                return "the sweep was stopped"
            while self._free and self._free[-1].process.poll() is not None:
                self._discard(self._free.pop())
            worker = self._free.pop() if self._free else _Worker(self.sharing)
            self._all.add(worker)
        reason = worker.run(task)
        with self._lock:
            if self._closed or worker.process.poll() is not None:
                self._discard(worker)
            else:
                self._free.append(worker)
        return reason

    def close(self) -> None:
        """Ends every process. A point under way can be resumed."""
        with self._lock:
            self._closed = True
            while self._free:
                self._discard(self._free.pop())
            for worker in self._all:
                worker.process.kill()

    def _discard(self, worker: "_Worker") -> None:
        self._all.discard(worker)
        worker.close()


class _Worker:
    """Hears a task and answers it, each as a line of JSON."""

    def __init__(self, sharing: int) -> None:
        # With these, a worker would take itself for the rank that started it.
        environment = {name: value for name, value in os.environ.items() if not name.startswith(OF_A_LAUNCHER)}
        environment |= environment_for(option for _, option in outside_kinds())
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "striation.execution.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("STRIATION_DEBUG") else self._log,
                env=environment | ONE_THREAD | leaving_signals_alone() | memory_share(sharing),
            )
        except OSError as error:
            raise RunError(f"a worker could not start ({error.strerror}); run again with fewer --jobs") from None

    def run(self, task: Task) -> str:
        assert self.process.stdin and self.process.stdout
        said_before = os.fstat(self._log.fileno()).st_size
        with suppress(OSError, ValueError):
            self.process.stdin.write(json.dumps(asdict(task)).encode() + b"\n")
            self.process.stdin.flush()
            return str(json.loads(self.process.stdout.readline()))
        code = self.process.wait()
        self._log.seek(said_before)
        last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2][:300]
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
        hint = "it may have run out of memory" if code == -signal.SIGKILL else last_words
        return f"its process died ({how})" + (f"; {hint}" if hint else "")

    def close(self) -> None:
        with suppress(OSError), self._log, self.process:
            pass  # which closes the pipes, and the worker ends when it finds them closed
