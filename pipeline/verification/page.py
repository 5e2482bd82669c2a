"""The findings of the checks, as Markdown: one page that also reads well on a terminal, or a page for each topic."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from striation.verification.claims import Comparison, Known, Tolerance, Unchecked, Unexplained
from striation.verification.evidence import citation, witness
from striation.verification.suite import Entry, compared_with, heading, unexplained_in

_HEADINGS = ("Claim", "Source", "Reference", "Result", "Difference", "Tolerance", "Status")
_COUNTED = ("ok", "regression", "known", "unexplained", "MISS", "Not checked")
_ON_RECORD = ("known", "unexplained")
_LEGEND = """\
| Status | The result is |
| --- | --- |
| ok | Within the tolerance. Where the reference is a range, the difference is from its nearer end |
| regression | Within the tolerance of a value from an unpublished solver. It only guards against change |
| known | Outside it, for the cause given below its table. The rows named there demonstrate it, and are all `ok` |
| unexplained | Outside it, for a cause that was not found or that no check demonstrates. Do not rely on such a result |
| MISS | Outside it with nothing on record, or no longer at the value on record. The command exits with 1 |

Where a paper makes a claim only in words, the range or tolerance is our reading of them, made with the result in view.\
"""


def page(entries: Sequence[Entry], command: str, machine: str) -> str:
    """Every topic in turn, after a count of them all."""
    topics = _by_topic(entries)
    counts = [[f"{heading(topic)[0]} (`{topic}`)", *map(str, _counts(group))] for topic, group in topics.items()]
    parts = ["# Verification", f"This page is the output of `{command}`, {machine}.", _LEGEND]
    parts.append(_table(("Topic", *_COUNTED), counts))
    for topic, group in topics.items():
        title, about = heading(topic)
        parts += [f"## {title}", about, *(part for entry in group for part in _section(entry, entries, "###"))]
    return "\n\n".join(parts) + "\n"


def linked_pages(entries: Sequence[Entry], command: str, machine: str, name: Path) -> dict[Path, str]:
    """A summary at `name`, and a page for each topic in a folder called after it."""
    topics, folder = _by_topic(entries), quote(name.stem)
    rows = [
        [f"[{heading(topic)[0]}]({folder}/{topic}.md)", compared_with(topic), *(str(n or "") for n in _counts(group))]
        for topic, group in topics.items()
    ]
    summary = [
        "# Verification",
        "Striation's results are compared with closed forms, handbooks, papers and other solvers. "
        f"Of {sum(_counts(entries)[:-1])} comparisons, {_counts(entries)[0]} are `ok`. "
        "The others have one of the [statuses](#statuses) below.",
        "## What does not agree",
        *_disagreements(entries, folder),
        "## What agrees",
        "Each topic has a page with its tables. The counts are of their rows.",
        _table(("Topic", "Compares", *_COUNTED), rows),
        "## Statuses",
        _LEGEND,
        "## Running the checks",
        f"These pages are the output of `{command}`, {machine}. `striation verify TOPIC` runs one topic again.",
    ]
    legend = f"The [summary]({quote(name.name)}#statuses) explains each status."
    pages = {name: "\n\n".join(summary) + "\n"}
    for topic, group in topics.items():
        title, about = heading(topic)
        note = f"From `striation verify {topic}`: {tally(group)}. {legend}"
        parts = [f"# {title}", about, note, *(part for entry in group for part in _section(entry, entries, "##"))]
        text = re.sub(r"\]\((?=[^/:)]+\))", "](../", "\n\n".join(parts))  # links are written from the summary's folder
        pages[name.with_suffix("") / f"{topic}.md"] = text + "\n"
    return pages


def tally(entries: Sequence[Entry]) -> str:
    """The counts in a line."""
    return "{} ok, {} regression, {} known, {} unexplained, {} missed, {} not checked".format(*_counts(entries))


def _by_topic(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    topics: dict[str, list[Entry]] = {}
    for entry in entries:
        topics.setdefault(entry.topic, []).append(entry)
    return topics


def _disagreements(entries: Sequence[Entry], folder: str) -> Iterator[str]:
    """Each check with a row that is missed or unexplained, and the row of it that is furthest off."""
    lines, topics = [], {}
    for entry in entries:
        link = f"[{entry.label}]({folder}/{entry.topic}.md#{entry.label.replace('.', '')})"
        compared = [row for row in entry.rows if isinstance(row, Comparison)]
        if entry.error:
            lines.append([link, "", "The check did not finish", "", "", "", "MISS"])
        if off := [row for row in compared if row.status in ("unexplained", "MISS")]:
            topics[heading(entry.topic)[0]] = unexplained_in(entry.topic)
            worst = max(off, key=lambda row: (row.status == "MISS", _relative_gap(row)))
            lines.append([link, f"{len(off)} of {len(compared)}", *_cells(worst, "")[:4], worst.status])
    if not lines:
        yield "No row is missed or unexplained."
        return
    if meanings := [f"- **{title}.** {meaning}" for title, meaning in topics.items() if meaning]:
        yield "\n".join(meanings)
    yield (
        "These checks have rows that differ from their reference with no demonstrated cause. "
        "Follow a link for all its rows, and for what has been ruled out."
    )
    yield _table(("Check", "Rows", "The one furthest off", "Source", "Reference", "Result", "Status"), lines)


def _relative_gap(row: Comparison) -> float:
    return abs(row.result - row.nearest) / max(abs(row.result), abs(row.nearest))


def _counts(entries: Sequence[Entry]) -> tuple[int, ...]:
    rows = Counter(row.status if isinstance(row, Comparison) else "" for entry in entries for row in entry.rows)
    misses = sum(entry.misses for entry in entries)
    return rows["ok"], rows["regression"], rows["known"], rows["unexplained"], misses, rows[""]


def _section(entry: Entry, entries: Sequence[Entry], level: str) -> Iterator[str]:
    yield f"{level} {entry.label}"
    yield entry.method
    if entry.error:
        yield f"MISS: the check did not finish. {entry.error}"
    compared = [row for row in entry.rows if isinstance(row, Comparison)]
    notes = [_note(row.known, entry, entries) if row.known and row.status in _ON_RECORD else "" for row in compared]
    causes = list(dict.fromkeys(filter(None, notes)))
    if compared:
        marks = [f" ({causes.index(note) + 1})" if note else "" for note in notes]
        yield _table(_HEADINGS, list(map(_cells, compared, marks)))
    if causes:
        yield "\n".join(f"{number}. {cause}" for number, cause in enumerate(causes, start=1))
    if unchecked := [[row.claim, row.source, row.reason] for row in entry.rows if isinstance(row, Unchecked)]:
        yield _table(("Not checked", "Source", "Why"), unchecked)


def _note(known: Known, entry: Entry, entries: Sequence[Entry]) -> str:
    if isinstance(known, Unexplained):
        return known.cause
    if known.shown_by is None:
        return f"No check demonstrates this cause. {known.cause}"
    not_run = ", which was not run" * (witness(known.shown_by, entry, entries) is None)
    return f"{known.cause} Shown by {citation(known.shown_by)}{not_run}."


def _cells(row: Comparison, mark: str) -> list[str]:
    status = row.status + mark
    difference = _in_terms(row.tolerance.difference(row.result, row.nearest), row.tolerance, "+")
    if isinstance(row.reference, tuple) and row.nearest == row.result:
        difference = "inside"
    elif math.isclose(row.result, row.nearest, rel_tol=1e-12):
        difference = "none"  # rounding, which would differ from run to run
    tolerance = _in_terms(row.tolerance.size, row.tolerance, "")
    return [row.claim, row.source, _reference(row.reference), _number(row.result), difference, tolerance, status]


def _reference(reference: float | tuple[float, float]) -> str:
    match reference:
        case (low, math.inf):
            return f"≥ {_number(low)}"
        case (low, high):
            return f"{_number(low)} to {_number(high)}" if math.isfinite(low) else f"≤ {_number(high)}"
    return _number(reference)


def _in_terms(value: float, tolerance: Tolerance, sign: str) -> str:
    if tolerance.kind == "factor":
        return f"×{_number(value, 3)}"
    return f"{sign * bool(value > 0)}{_number(value, 2)}{'%' * (tolerance.kind == 'percent')}"


def _number(value: float, digits: int = 4) -> str:
    text = f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value:.{digits}g}"
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)
