"""Times whole processes, each on one core, and prints tables in Markdown."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

WORKFLOWS = Path(__file__).resolve().parents[1] / "workflows"
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

CACHED_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}  # as in any installation, whatever the shell says


@dataclass(frozen=True)
class Cost:
    """What a process took, and what it printed."""

    seconds: float
    megabytes: float
    output: str


def measure(command: Sequence[str], folder: Path | None = None, stdin: Path = Path(os.devnull)) -> Cost:
    """Runs a command to its end. Memory is the peak resident size of its largest process."""
    with tempfile.TemporaryFile("w+", errors="replace") as log, stdin.open() as given:
        start = time.perf_counter()
        environment = os.environ | ONE_THREAD | CACHED_BYTECODE
        process = subprocess.Popen(command, cwd=folder, env=environment, stdin=given, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read()
    if process.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{output[-1500:]}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output)


def striation(*arguments: object) -> list[str]:
    """The command line, run by this interpreter."""
    return [sys.executable, "-P", "-m", "striation", *map(str, arguments)]


def as_settings(overrides: Mapping[str, object]) -> list[str]:
    """Keys and values as `--set` flags."""
    return [word for key, value in overrides.items() for word in ("--set", f"{key}={_typed(value)}")]


def _typed(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {json.dumps(each)}" for key, each in value.items()) + "}"
    return str(value)


def run_case(case: Path, out: Path, overrides: Mapping[str, object], jobs: int = 1) -> Cost:
    """`striation run`, with its report and without error bars."""
    return measure(
        striation("run", case, "-o", out, "--force", "--no-estimate", "--jobs", jobs, *as_settings(overrides))
    )


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as soon as it is known."""
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
