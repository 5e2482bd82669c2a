"""What was read from each file and what was left out, gathered for the terminal and the report."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from striation.inputs.display.current import keep_as_typed

MOST_FILES, MOST_LISTED = 20, 8


@dataclass
class Account:
    """One reading of one file. It holds none of the values, so that a case can keep it."""

    file: str
    size: str  # such as "12 rows"
    columns: list[str] = field(default_factory=list)  # as a message names them
    used: dict[int, str] = field(default_factory=dict)  # as what, by the column's place
    units: dict[int, str] = field(default_factory=dict)  # of the columns that are used
    omitted: list[str] = field(default_factory=list)  # whatever else was left out
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # assumptions that may decide the answer

    def omit(self, numbers: Sequence[int], reason: str, place: str = "line") -> None:
        """Records lines that are left out."""
        if len(numbers):
            self.omitted.append(f"{numbered(numbers, place)} ({reason})")

    def __str__(self) -> str:
        used = [f"{self.columns[index]} as {role}" for index, role in sorted(self.used.items())]
        unused = [name for index, name in enumerate(self.columns) if index not in self.used]
        left = [listed(unused)] * bool(unused) + list(dict.fromkeys(self.omitted))
        sentences = [
            f"{self.file}, {self.size}" + (f": {', '.join(used)}." if used else "."),
            f"Left out: {'; '.join(left)}." if left else "Nothing is left out.",
        ]
        return " ".join(dict.fromkeys(sentences + self.notes))


@dataclass
class Ledger:
    """The accounts of the files read. Any two are equal, so that keeping one does not tell two cases apart."""

    accounts: list[Account] = field(default_factory=list, compare=False)
    told: set[str] = field(default_factory=set, compare=False)  # the lines that have been printed

    def lines(self) -> list[str]:
        """A line for each file, however often it was read."""
        lines = list(dict.fromkeys(map(str, self.accounts)))
        more = len(lines) - MOST_FILES
        return lines[:MOST_FILES] + [f"And {more:,} more files."] * (more > 0)

    def warnings(self) -> list[str]:
        """What was assumed in reading them."""
        found = (f"{account.file}: {warning}" for account in self.accounts for warning in account.warnings)
        return list(dict.fromkeys(found))[:MOST_FILES]


_open_ledger: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def ledger() -> Iterator[Ledger]:
    """Gathers the accounts of the files that are read within it. An outer ledger does not get them."""
    token = _open_ledger.set(own := Ledger())
    try:
        yield own
    finally:
        _open_ledger.reset(token)


def current_ledger() -> Ledger:
    """The innermost ledger that is open, or else an empty one that nobody keeps."""
    return _open_ledger.get() or Ledger()


def record(*accounts: Account) -> None:
    """Enters accounts in the open ledger."""
    keep_as_typed(
        *(name for account in accounts for name in (account.file, *(label.strip('"') for label in account.columns)))
    )
    current_ledger().accounts.extend(accounts)


def counted(count: int, noun: str) -> str:
    """A number of things: "1 row", "1,200 rows"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str]) -> str:
    """The first few, and how many more there are."""
    more = len(items) - MOST_LISTED
    return ", ".join(items[:MOST_LISTED]) + f" and {more:,} more" * (more > 0)


def numbered(numbers: Sequence[int], place: str = "line") -> str:
    """Rising numbers as runs: "lines 1–3, 9"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        elif len(runs) < MOST_LISTED:
            runs.append([number, number])
        else:
            return f"{counted(len(numbers), place)} from {place} {numbers[0]} to {numbers[-1]}"
    spans = ", ".join(f"{first}–{last}" if last > first else str(first) for first, last in runs)
    return f"{place}{'s' * (len(numbers) > 1)} {spans}"
