"""The program that a worker process runs."""

import json
import os
import shutil
import signal
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from striation.case import Case
from striation.execution.farm import in_turn
from striation.execution.series import Series
from striation.execution.single import run_single
from striation.execution.workers import Task
from striation.inputs.display.caller import keeping_flags
from striation.inputs.display.current import speaking
from striation.inputs.errors import InputError, RunError
from striation.simulation.context import Context
from striation.solvers.runtime.loading import begin_loading
from striation.storage.claim import STAGING, WORK


@speaking("si")  # since why it failed is stored
@keeping_flags()
def run_task(task: Task) -> str:
    """Runs a point into its folder. Returns why it failed, or nothing."""
    folder, shared = Path(task.folder), Path(task.shared)
    context = Context(estimate=task.estimate, tolerance=task.tolerance)
    try:
        case = Case(**task.table)
        folder.mkdir(parents=True, exist_ok=True)
        for leftover in folder.glob(f"{STAGING}*"):
            shutil.rmtree(leftover, ignore_errors=True)
        if case.convergence:
            Series(case, folder, task.force).run(in_turn(run_task), shared, context, report=False)
        else:
            run_single(case, task.digest, folder, shared, context, report=False)
    except Exception as error:
        with suppress(OSError):
            folder.rmdir()
        if isinstance(error, InputError | RunError):
            return str(error)
        traceback.print_exc()
        return "out of memory; use a coarser mesh or fewer --jobs" if isinstance(error, MemoryError) else repr(error)
    shutil.rmtree(folder / WORK, ignore_errors=True)
    return ""


def serve() -> None:
    """Answers tasks until the process that sends them is gone, even if it was killed in the middle of one."""
    begin_loading()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # what Ctrl-C means is for that process to decide
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # so that nothing a library prints is taken for an answer
    lines: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for line in sys.stdin.buffer:
            lines.put(line)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        print(json.dumps(run_task(Task(**json.loads(lines.get())))), file=answers, flush=True)


if __name__ == "__main__":
    serve()
