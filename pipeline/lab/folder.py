"""The result folder of a reduction or a fit: the same as a study's, without a case."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from striation.inputs.errors import InputError
from striation.outcome import Outcome
from striation.postprocess.result import REPORT, SUMMARY, Result
from striation.solvers.runtime.timing import Timings
from striation.storage.claim import claimed, stored_summary
from striation.storage.folder import store

_TITLES = {"rates": "Crack growth rates", "ctod": "Crack tip opening"}


def store_reduction(
    kind: str, source: Path, folder: Path, outcome: Outcome, force: bool, inputs: dict[str, Any]
) -> Result:
    """Writes the folder. Unless forced, it replaces only an earlier reduction of the same file.

    `inputs` are the options that were given, as the tables of a case, for the report.
    """
    spare_sources([source], written_in(folder, outcome))
    digest = hashlib.sha256(os.fsencode(f"{kind} {source.resolve()}")).hexdigest()
    facts = {"study": kind, "title": _TITLES[kind], "source": source.name, "case_digest": digest, "inputs": inputs}
    with claimed(folder, digest, force):
        return store(folder, None, outcome, Timings(), True, **facts)


def written_in(folder: Path, outcome: Outcome) -> list[Path]:
    """The files that storing the outcome would replace, or remove as part of an earlier result."""
    tables = [*outcome.tables, *stored_summary(folder).get("tables", [])]
    return [folder / name for name in (SUMMARY, REPORT, *(f"{table}.csv" for table in tables))]


def spare_sources(sources: Iterable[Path], targets: list[Path]) -> None:
    """Refuses, even when forced, to write over the data that the results come from."""
    for source in sources:
        if any(target.exists() and source.samefile(target) for target in targets):
            raise InputError(f"the results would replace {source}; choose another place with -o")
