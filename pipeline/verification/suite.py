"""Finds the checks and runs them, each in a worker process."""

import inspect
import os
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing import active_children, get_context
from pkgutil import iter_modules
from time import monotonic

from striation.inputs.errors import InputError, quote, suggest
from striation.solvers.runtime.parallel import OF_A_LAUNCHER
from striation.verification import checks
from striation.verification.claims import Check, Comparison, Row


@dataclass
class Entry:
    """One check and, once it has run, what it found."""

    topic: str
    name: str
    check: Check
    rows: list[Row] = field(default_factory=list)
    error: str = ""
    seconds: float = 0.0

    @property
    def label(self) -> str:
        """As it is typed."""
        return f"{self.topic}.{self.name}"

    @property
    def method(self) -> str:
        return " ".join((inspect.getdoc(self.check.rows) or "").split())

    @property
    def misses(self) -> int:
        """A check that could not finish counts as one."""
        return bool(self.error) + sum(isinstance(row, Comparison) and row.status == "MISS" for row in self.rows)


def all_topics() -> list[str]:
    """The names of the modules of checks, as they are typed."""
    return [module.name.replace("_", "-") for module in iter_modules(checks.__path__)]


def heading(topic: str) -> tuple[str, str]:
    """A topic's title, and what its module says of it."""
    members = _members(topic)
    return str(members["TITLE"]), " ".join(str(members["__doc__"]).split())


def compared_with(topic: str) -> str:
    """What a topic sets beside what, in a line: its module's `COMPARES`, or else the first sentence about it."""
    return str(_members(topic).get("COMPARES") or heading(topic)[1].split(". ")[0].removesuffix("."))


def unexplained_in(topic: str) -> str:
    """What its unexplained rows mean for a user, if its module says."""
    return str(_members(topic).get("UNEXPLAINED", ""))


def select(names: Sequence[str], quick: bool) -> list[Entry]:
    """The checks of these topics, or of all. `topic.check` names a single one."""
    entries: dict[tuple[str, str], Entry] = {}
    for typed in names or all_topics():
        topic, _, wanted = typed.lower().replace("_", "-").partition(".")
        if topic not in all_topics():
            raise InputError(f"{quote(typed)} is not a topic; {suggest(topic, all_topics())}")
        found = _checks(topic)
        if wanted and wanted not in found:
            raise InputError(f"{quote(typed)} is not a check; {suggest(wanted, found)}")
        for name, check in found.items():
            if name == wanted or (not wanted and (check.quick or not quick)):
                entries[topic, name] = Entry(topic, name, check)
    if not entries:
        raise InputError(f"{', '.join(names)} has no quick checks; leave out --quick")
    return list(entries.values())


def run_checks(entries: Sequence[Entry], jobs: int) -> Iterator[Entry]:
    """Fills in each entry, and yields it as it ends."""
    # Spawned, since MPI does not survive a fork.
    pool = ProcessPoolExecutor(min(jobs, len(entries)), get_context("spawn"), _stand_alone)
    try:
        longest_first = sorted(entries, key=lambda entry: -entry.check.seconds)
        running = {pool.submit(_run, entry.topic, entry.name): entry for entry in longest_first}
        for future in as_completed(running):
            entry = running[future]
            if error := future.exception():
                entry.error = f"{type(error).__name__}: {error}"
            else:
                entry.rows, entry.seconds = future.result()
            yield entry
    except BaseException:
        for worker in active_children():
            worker.kill()
        raise
    finally:
        pool.shutdown()


def _stand_alone() -> None:
    """Leaves Ctrl-C to the parent, and keeps a worker under `mpiexec` from taking itself for a rank."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in [name for name in os.environ if name.startswith(OF_A_LAUNCHER)]:
        del os.environ[name]


def _members(topic: str) -> dict[str, object]:
    return vars(import_module(f"{checks.__name__}.{topic.replace('-', '_')}"))


def _checks(topic: str) -> dict[str, Check]:
    return {name.replace("_", "-"): member for name, member in _members(topic).items() if isinstance(member, Check)}


def _run(topic: str, name: str) -> tuple[list[Row], float]:
    start = monotonic()
    return list(_checks(topic)[name].rows()), monotonic() - start
