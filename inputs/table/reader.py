"""A user's table, with its columns found by name and converted to mm, N, MPa and s."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation.inputs.display.current import keep_as_typed
from striation.inputs.errors import InputError, quote
from striation.inputs.files import read_bytes
from striation.inputs.table.account import Account, counted, numbered, record
from striation.inputs.table.advice import likeliest_kind, naming_advice
from striation.inputs.table.columns import NO_UNIT, Column, unit_factor
from striation.inputs.table.formats import binary, workbook
from striation.inputs.table.formats.text import narrowed, text_lines
from striation.inputs.table.headings import Headings, Match
from striation.inputs.table.hints import SETTINGS, Options, parse_hints
from striation.inputs.table.parsing.cells import Cells, carried_down
from striation.inputs.table.parsing.headed import find_headed_layout
from striation.inputs.table.parsing.layout import Layout, find_layout
from striation.inputs.table.parsing.numbers import BLANKS
from striation.inputs.units import CYCLES, STRAIN, Dimension

if TYPE_CHECKING:
    from numpy.typing import NDArray

LARGEST_BYTES = 250_000_000
LONGEST_TEXT = 100  # of a cell; an array of text is as wide as its longest


def open_table(
    path: Path,
    columns: str | None = None,
    units: str | None = None,
    hints: str | None = "--",
    matrix: bool = False,
    is_heading: Callable[[str], bool] | None = None,
) -> DataTable:
    """Opens a text table, a workbook or a binary file. `columns` and `units` are the options of those names.

    `hints` is what stands before those names for the user, such as "measured." in a case; None if there are none.
    `matrix` allows a header of numbers without a cell above the first column.
    `is_heading` finds the header of a table whose cells may all be words.
    """
    content, options, unread = read_bytes(path, LARGEST_BYTES), Options(hints, columns, units), list[str]()
    try:
        (ordered, named), _ = parse_hints(columns), parse_hints(units)
        settings = {key: named.pop(key) for key in SETTINGS if key in named}
        layout: Layout | None
        if binary.binary_format(content):
            layout, unread = binary.read_channels(path, content, settings.get("sheet"), [*named.values()])
        else:
            lines, separator = _lines(content, settings.get("sheet"))
            layout = find_headed_layout(lines, separator, is_heading) if is_heading else None
            layout = layout or find_layout(lines, separator, len(ordered), matrix)
        percentages = workbook.is_workbook(content) and workbook.formats_percentages(content)
    except InputError as error:
        raise InputError(f"{path}: {options.reworded(str(error))}") from None
    table = DataTable(path, layout, options, settings, percentages)
    table.account.omitted += unread[:20]
    table.rename(ordered, named)
    return table


def _lines(content: bytes, sheet: str | None) -> tuple[list[str], str | None]:
    if workbook.is_workbook(content):
        return list(map(narrowed, workbook.sheet_lines(content, sheet))), "\t"
    return text_lines(content)


class DataTable:
    """The table in one file. `read` gives the columns wanted; the rest is for files of a special shape.

    Whatever is taken from it is entered in its `account`, which the command prints and the report repeats.
    """

    def __init__(
        self, path: Path, layout: Layout, options: Options, settings: dict[str, str], percent_formats: bool = False
    ) -> None:
        self.path, self.options, self.settings = path, options, settings
        self.preamble = layout.preamble  # every line above the values, comments included
        self._percent_formats = percent_formats
        self.account = Account(path.name, "")
        self.lay_out(layout, options.units)
        for reason, numbers in layout.omitted.items():
            self.account.omit(numbers, reason)
        self.account.omit(sorted(layout.remarks), "the comment behind the values")
        hashed = [layout.line_numbers[row] for row, line in enumerate(layout.lines) if line.startswith(("#", '"#'))]
        if hashed:
            self.account.notes.append(
                f"The # on {numbered(hashed)} starts a name; a comment starts with # and a space."
            )
        record(self.account)

    def lay_out(self, layout: Layout, units: str | None) -> None:
        """Takes these columns and rows for its own."""
        self.header = list(layout.header)  # as written; empty strings if there is none
        self.headings = Headings(layout, units, self.error)
        self._roles: dict[int, str] = {}  # of the columns whose place was asked for
        self.account.columns, self.account.used = [self.label(index) for index in range(self.width)], {}
        self._set_rows(layout)

    def __len__(self) -> int:
        return len(self.layout.line_numbers)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.header)

    @property
    def is_named(self) -> bool:
        """Whether a header or the user has named any column."""
        return self.headings.is_named

    def label(self, index: int) -> str:
        """A column as a message names it."""
        return quote(self.header[index]) if self.header[index] else f"column {index + 1}"

    def remarks(self) -> list[str]:
        """The comment with which the file begins, if it has one above its header, as a note for a report."""
        first = self.preamble[0] if len(self.preamble) > 1 else ""
        keep_as_typed(said := first.strip("# ,;")[:300])
        return [f"{self.path.name} says: {said}"] if first.startswith("#") else []

    def error(self, problem: str, row: int | None = None) -> InputError:
        """An error that names the file, and the line that holds a row (counted from 0)."""
        place = "" if row is None else f", {self.layout.place} {self.layout.line_numbers[row]}"
        return InputError(f"{self.path}{place}: {self.options.reworded(problem)}")

    def warn(self, assumption: str) -> None:
        """Enters an assumption that may decide the answer."""
        self.account.warnings.append(self.options.reworded(assumption))

    def omit(self, rows: Iterable[int], reason: str) -> None:
        """Enters rows (counted from 0) that the caller leaves out."""
        self.account.omit(sorted({self.layout.line_numbers[row] for row in rows}), reason, self.layout.place)

    def rename(self, ordered: list[str], named: dict[str, str] | None = None) -> None:
        """Names columns in order, or by their heading or number."""
        self.headings.rename(ordered, named)

    def read(self, *columns: Column) -> dict[str, NDArray[Any]]:
        """The columns by name, in mm, N, MPa and s. One that is not required and not there is left out."""
        self.headings.check_hints(columns)
        matches = {column: match for column in columns if (match := self.headings.match(column))}
        if missing := [column for column in columns if column.required and column not in matches]:
            raise self.missing(missing, [match.index for match in matches.values()])
        self._end_with([match.index for match in matches.values()])
        return {column.name: self.take(column, match) for column, match in matches.items()}

    def missing(self, columns: Sequence[Column], taken: Sequence[int] = ()) -> InputError:
        """The error for columns that are needed and not found, with the likeliest among those not `taken`."""
        names = " or ".join(column.name for column in columns)
        advice = naming_advice(self.headings, self._cells, columns, taken)
        return self.error(f"no column is called {names}: {self.describe_columns()}. {advice}")

    def take(self, column: Column, match: Match) -> NDArray[Any]:
        """One column, from the place that was found for it."""
        import numpy as np

        if column.text:
            self._roles[match.index] = column.name
            return np.array(self.texts(match.index))
        values, in_cells = (
            self._carried(match.index) if column.carried else self._cells.numbers(match.index, column.blanks)
        )
        unit = in_cells or match.unit
        factor = 1.0 if "reversal" in unit.lower() else match.factor
        if CYCLES in column.dimensions and factor <= 1 and (unit_factor(unit, CYCLES) or 1) <= 1:
            self._cells.refuse_pointed_thousands(match.index)
        role = column.name + f" (times {factor:g})" * (factor != 1)
        if unit and unit.lower() not in NO_UNIT:
            role += f" in {unit}" + " (stated above the table)" * (match.stated and not in_cells)
        elif column.dimensions and CYCLES not in column.dimensions:
            role += " in mm/mm" if column.dimensions[0] == STRAIN else " with no unit"
        self.account.used[match.index], self.account.units[match.index] = role, unit
        return values * self._unit_size(column, match.index, values, unit, bool(in_cells)) * factor

    def one_of(self, *columns: Column) -> Column:
        """Of columns that can stand for each other: the one that the user named, or the first that is there."""
        found = [(column, match) for column in columns if (match := self.headings.match(column))]
        found.sort(key=lambda pair: not self.headings.is_given(pair[1].index))
        return found[0][0] if found else likeliest_kind(self.headings, columns)

    def has(self, column: Column) -> bool:
        """Whether the table has the column."""
        return self.headings.match(column) is not None

    def position(self, column: Column) -> int | None:
        """Where the column is, counted from 0; None if the table lacks it."""
        match = self.headings.match(column)
        if match:
            self._roles[match.index] = column.name
        return None if match is None else match.index

    def dimension(self, column: Column) -> Dimension | None:
        """Which of the column's dimensions its unit measures; None if it has no unit."""
        match = self.headings.match(column)
        unit = match and (self._cells.unit(match.index) or match.unit)
        return column.dimension_of(unit) if unit else None

    def texts(self, index: int) -> list[str]:
        """The cells of a column, counted from 0. It counts as used if `position` has found it."""
        if index in self._roles:
            self.account.used.setdefault(index, self._roles[index])
        texts = self.peek(index)
        keep_as_typed(*set(texts))
        return texts

    def numbers(self, index: int, blanks: bool = False, role: str = "", carried: bool = False) -> NDArray[Any]:
        """The numbers of a column, counted from 0, as they are written. `role` is what they are used as."""
        unit = self.unit(index)
        self.account.used[index] = role or self._roles.get(index, "numbers") + f" in {unit}" * bool(unit)
        return (self._carried(index) if carried else self._cells.numbers(index, blanks))[0]

    def peek(self, index: int, most: int | None = None) -> list[str]:
        """The cells of a column, or the first few, to judge what it is. This does not count as using it."""
        return [" ".join(cell.split())[:LONGEST_TEXT] for cell in self.layout.cells(index, most)]

    def peek_numbers(self, index: int, most: int | None = None) -> NDArray[Any] | None:
        """Likewise its numbers, with NaN for each other cell; None unless most of the filled cells are numbers."""
        return self._cells.mostly_numbers(index, most)

    def left_out(self) -> list[int]:
        """The columns that have not been used, and that the user has not said to skip."""
        return [i for i in range(self.width) if i not in self.account.used and not self.headings.is_skipped(i)]

    def unit(self, index: int) -> str:
        """The unit of a column, counted from 0, from `--units`, the units row or its heading; or ""."""
        return self.headings.unit(index)

    def describe_columns(self) -> str:
        """What the header holds, for a message."""
        return self.headings.describe_columns()

    def _set_rows(self, layout: Layout) -> None:
        self.layout, self._cells = layout, Cells(layout, self.label, self.error)
        self.account.size = counted(len(self), "row")

    def _end_with(self, indices: list[int]) -> None:
        """Leaves out the last rows if only other columns go on, as those of a longer test beside this one do."""
        end = len(self)
        while indices and end > 1:
            row = self.layout.row(end - 1)
            if any(row[index].lower() not in BLANKS - {"nan", "#n/a"} for index in indices):
                break
            end -= 1
        if end < len(self):
            self.omit(range(end, len(self)), "empty in the columns used")
            self._set_rows(self.layout.only(range(end)))

    def _carried(self, index: int) -> tuple[NDArray[Any], str]:
        values, unit = self._cells.numbers(index, True)
        filled = carried_down(values)
        if filled is None:
            return self._cells.numbers(index, False)  # which names the first empty cell
        if filled is not values:
            self.account.notes.append(f"An empty cell of {self.label(index)} takes the value above it.")
        return filled, unit

    def _unit_size(self, column: Column, index: int, values: NDArray[Any], unit: str, in_cells: bool) -> float:
        name = quote(self.header[index] or column.name)
        if not unit:
            if column.bare_limit < math.inf and abs(values[values == values]).max(initial=0) > column.bare_limit:
                example = column.dimensions[0].example.split()[1]
                doubt = "could be a fraction (mm/mm) or a percentage" if example == "%" else "has no unit"
                other = f"if so, or --units {column.name}=mm/mm" if example == "%" else "or whatever its unit is"
                raise self.error(
                    f'{name} {doubt}; head it "{column.name} ({example})", '
                    f"or give --units {column.name}={example} {other}"
                )
            return 1.0
        factor = next(filter(None, (unit_factor(unit, option) for option in column.dimensions or (STRAIN,))), None)
        if factor is None and unit.lower() in NO_UNIT and column.bare_limit == math.inf:
            factor = 1.0
        if factor is None:
            wanted = " or ".join(option.name for option in column.dimensions) or "a plain number"
            example = column.dimensions[0].example.split()[1] if column.dimensions else "1"
            raise self.error(
                f"{quote(unit)}, the unit of {name}, is not a unit of {wanted}; "
                f"correct it, or give the right one, as in --units {column.name}={example}"
            )
        if self._percent_formats and "%" in unit and not in_cells and not self.headings.has_given_units:
            raise self.error(
                f"{name} is in %, and cells formatted as percentages hold 0.005 where they show 0.5%; "
                f"give --units {column.name}=mm/mm if these are so formatted, or --units {column.name}=% if not"
            )
        return factor
