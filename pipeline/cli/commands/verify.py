"""`striation verify`."""

import os
import platform
import sys
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from striation.cli.console import is_root, say
from striation.inputs.errors import InputError, RunError
from striation.inputs.table.account import ledger
from striation.solvers.runtime.machine import available_cores
from striation.versions import own_version


def command(
    topics: Annotated[
        list[str] | None, typer.Argument(metavar="TOPIC", help="Topics, or TOPIC.CHECK; all by default.")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Only the checks that take about a minute in all.")] = False,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Also write the page to this Markdown file.")
    ] = None,
    split: Annotated[
        bool, typer.Option("--split", help="Make FILE a summary, with a page for each topic in a folder of its name.")
    ] = False,
    jobs: Annotated[int | None, typer.Option(min=1, metavar="N", help="Use at most N cores; all by default.")] = None,
    listing: Annotated[bool, typer.Option("--list", help="Name the checks, without running them.")] = False,
) -> None:
    """Compare results with closed forms, handbooks, papers and other solvers. Exits with 1 on a miss."""
    from striation.storage.atomic import replacing
    from striation.verification.evidence import weigh_evidence
    from striation.verification.page import linked_pages, page, tally
    from striation.verification.suite import run_checks, select

    entries = select(topics or [], quick)
    if listing:
        for entry in entries:
            say(f"{entry.label:<44}{entry.check.seconds:>4.0f} s{'  quick' * entry.check.quick}")
        return
    if out and not _can_replace(out.resolve()):
        raise InputError(f"{out} cannot be written; name a file in a folder that exists", "--out")
    if split and not (out and _can_be_folder(out.with_suffix(""), out)):
        raise InputError("it needs -o NAME.md, and writes the topics into a folder NAME beside that", "--split")
    if not is_root():
        return
    jobs, start = min(jobs or available_cores(), available_cores()), monotonic()
    with ledger():  # the tables that the checks read are not the user's
        for done, entry in enumerate(run_checks(entries, jobs), start=1):
            weigh_evidence([entry])
            line = f"[{done}/{len(entries)}] {entry.label} ({entry.seconds:.0f} s): {tally([entry])}"
            print(line, file=sys.stderr, flush=True)
    weigh_evidence(entries)
    typed = " ".join(["striation verify", *(topics or []), *["--quick"] * quick])
    machine = (
        f"which took {monotonic() - start:,.0f} s on {jobs} core{'s' * (jobs > 1)} "
        f"(Striation {own_version()}, {platform.system()} {platform.machine()})"
    )
    text = page(entries, typed, machine)
    if out:
        for path, content in (linked_pages(entries, typed, machine, out) if split else {out: text}).items():
            path.parent.mkdir(exist_ok=True)
            with replacing(path.resolve()) as file:
                file.write(content.encode())
    say(f"{text}\n{tally(entries)}")
    if missed := [entry.label for entry in entries if entry.misses]:
        raise RunError(f"missed in {', '.join(missed)}")


def _can_replace(path: Path) -> bool:
    """Never a folder or a device."""
    return os.access(path.parent, os.W_OK) and (not path.exists() or (path.is_file() and os.access(path, os.W_OK)))


def _can_be_folder(path: Path, summary: Path) -> bool:
    return path != summary and (not os.path.lexists(path) or (path.is_dir() and os.access(path, os.W_OK)))
