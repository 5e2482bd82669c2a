"""Result tables: named columns, and their CSV form."""

import csv
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = dict[str, NDArray[Any]]
Row = dict[str, Any]

# A spreadsheet would run text that starts with one of these, unless an apostrophe comes first.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_ROWS_AT_ONCE = 20_000
_DIGITS = ".10g"


def from_rows(rows: Iterable[Mapping[str, Any]]) -> Table:
    """A table from rows. A value that is None or absent leaves a blank."""
    rows = list(rows)
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: _column([row.get(name) for row in rows]) for name in names}


def labelled(table: Table, **labels: Any) -> Table:
    """The table behind columns that each hold one value."""
    count = len(next(iter(table.values())))
    return {name: np.full(count, value) for name, value in labels.items()} | table


def stacked(tables: Iterable[Table]) -> Table:
    """Tables with the same columns, one below the other."""
    tables = list(tables)
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def rows_where(table: Table, keep: NDArray[Any]) -> Table:
    """The rows picked by a mask or by indices."""
    return {name: column[keep] for name, column in table.items()}


def write_csv(path: Path, table: Table) -> None:
    """Writes a table in UTF-8."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, table))
        for first in range(0, len(next(iter(table.values()))), _ROWS_AT_ONCE):
            columns = [_cells(column[first : first + _ROWS_AT_ONCE]) for column in table.values()]
            writer.writerows(zip(*columns, strict=True))


def read_csv(path: Path) -> Table:
    """Reads what `write_csv` wrote, also after a spreadsheet has saved it. Raises ValueError if it is damaged."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = filter(None, csv.reader(file))
        try:
            if not (names := next(rows, None)):
                raise ValueError("it is empty")
            cells: list[str] = []  # in one list, since a million would keep the garbage collector busy
            for row in rows:
                if len(row) != len(names):
                    raise ValueError("its rows differ in length")
                cells += row
        except csv.Error as error:
            raise ValueError(error) from None
    return {name.removeprefix("'"): _parse(cells[index :: len(names)]) for index, name in enumerate(names)}


def _column(values: list[Any]) -> NDArray[Any]:
    if not any(value is None for value in values):
        return np.array(values)
    if any(isinstance(value, str | bool) for value in values):
        return np.array(["" if value is None else _spelt(value) for value in values])
    return np.array(values, dtype=float)


def _spelt(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _cells(column: NDArray[Any]) -> list[str]:
    """`_cell` of each value, without a call for each number."""
    if column.dtype.kind == "f":
        return (f"%{_DIGITS}," * len(column) % tuple(column.tolist())).replace("nan", "").split(",")[:-1]
    return list(map(str if column.dtype.kind in "iu" else _cell, column.tolist()))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else format(value, _DIGITS)
    return "'" + value if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else _spelt(value)


def _parse(cells: list[str]) -> NDArray[Any]:
    if cells and all(cell in ("true", "false", "TRUE", "FALSE") for cell in cells):
        return np.char.lower(cells) == "true"
    try:
        return np.array([cell or "nan" for cell in cells], dtype=float)
    except ValueError:
        return np.array([cell.removeprefix("'") for cell in cells])


def texts_of(table: Table) -> set[str]:
    """What its columns of words hold."""
    return {str(text) for column in table.values() if column.dtype.kind in "UO" for text in column.tolist()}
