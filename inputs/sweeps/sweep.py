"""The `[sweep]` table: the values that case keys take, point by point."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from striation.inputs.errors import InputError
from striation.inputs.files import DataFile, locate
from striation.inputs.materials.material import Material
from striation.inputs.schema.overrides import key_parts, with_overrides
from striation.inputs.schema.section import Section
from striation.inputs.schema.values import as_list
from striation.inputs.sweeps.file import read_rows
from striation.inputs.table import Hints

MOST_POINTS = 100_000


class SweepKeys(Section):
    """Runs the case at many points. Any other key here is a dotted case key with a list of its values."""

    mode: Literal["product", "zip"] = Field(
        "product", description="Whether to run every combination of the lists, or to pair lists of equal length."
    )
    file: DataFile | None = Field(None, description="A table with case keys as headings and a point on each row.")
    columns: Hints | None = Field(None, description="The keys of the columns of `file`, if the header does not tell.")
    units: Hints | None = Field(None, description="The units of those columns, if the header does not tell.")


@dataclass(frozen=True)
class Sweep:
    """Values are laid over the case as it was typed, so that defaults and library constants follow them."""

    base: dict[str, Any]
    lists: dict[str, list[Any]]
    mode: str
    file: Path | None
    rows: list[dict[str, Any]]  # of the file
    hints: dict[str, str] = field(default_factory=dict)  # `columns` and `units`, if they are given

    def __hash__(self) -> int:
        return hash(tuple(self.keys))

    @property
    def keys(self) -> list[str]:
        """The swept keys."""
        return [*dict.fromkeys(key for row in self.rows for key in row), *self.lists]

    def __len__(self) -> int:
        return math.prod(map(len, self._axes()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The values at each point. The last key changes fastest."""
        axes = self._axes()
        for number in range(math.prod(map(len, axes))):
            values: dict[str, Any] = {}
            for axis in reversed(axes):
                number, place = divmod(number, len(axis))
                values = axis[place] | values
            yield values

    def each_value_once(self) -> Iterator[dict[str, Any]]:
        """The fewest points that between them hold every value."""
        axes = self._axes()
        for place in range(max(map(len, axes))):
            yield {key: value for axis in axes for key, value in axis[place % len(axis)].items()}

    def table_at(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The case's table at a point."""
        # A whole table goes in first, so that a key within it is not lost.
        return with_overrides(self.base, dict(sorted(values.items(), key=lambda item: item[0].count("."))))

    def with_full_paths(self, files: set[Path]) -> "Sweep":
        """The sweep with the names of these files written in full, so that it runs from anywhere."""
        # A material's file is read into the case, so no point is left naming it.
        files = files | {path for name in _under_file([self.base, self.lists, self.rows]) if (path := _located(name))}
        if not files:
            return self
        for key in self.keys:  # if one of a key's values is a file, so are those of the points that are unsound
            named = set(map(_located, self.lists.get(key) or [row.get(key) for row in self.rows]))
            if named & files:
                files = files | {path for path in named if path}
        rows = [_in_full(row, files) for row in self.rows]
        return replace(self, base=_in_full(self.base, files), lists=_in_full(self.lists, files), rows=rows)

    def to_table(self) -> dict[str, Any]:
        """The whole case, as a file would hold it."""
        own: dict[str, Any] = {"mode": self.mode} | ({"file": str(self.file)} if self.file else {})
        return self.base | {"sweep": own | self.hints | self.lists}

    def _axes(self) -> list[list[dict[str, Any]]]:
        axes = [[{key: value} for value in values] for key, values in self.lists.items()]
        if self.mode == "zip" and axes:
            axes = [[dict(zip(self.lists, values, strict=True)) for values in zip(*self.lists.values(), strict=True)]]
        return [self.rows, *axes] if self.rows else axes


def read_sweep(table: Any, base: Mapping[str, Any], tables: list[str]) -> Sweep:
    """The sweep that a `[sweep]` table makes of the other tables of a case, which are named in `tables`."""
    if not isinstance(table, Mapping):
        raise InputError('should be a table of keys and lists, such as "loading.ratio" = [0, 0.5]', "sweep")
    given = dict(_flattened(_plain(table)))
    try:
        own = SweepKeys(**{key: given.pop(key) for key in SweepKeys.model_fields if key in given})
        mode, file = own.mode, own.file
        hints = {key: text for key, text in (("columns", own.columns), ("units", own.units)) if text}
        if hints and not file:
            raise InputError("has no effect without sweep.file; remove it", next(iter(hints)))
        rows = _plain(read_rows(file, own.columns, own.units, tables)) if file else []
    except InputError as error:
        raise InputError(error.problem, f"sweep.{error.key or 'file'}") from None
    for key in given:
        if key.split(".")[0] not in tables:
            raise InputError(
                'is not mode, file, columns, units or a case key; give a key in full, like "loading.max"',
                f"sweep.{key}",
            )
        if any(key in row for row in rows):
            raise InputError(f"is also a column of {file}; remove one of them", f"sweep.{key}")
    lists = {key: _values(key, value) for key, value in given.items()}
    if not lists and not rows:
        raise InputError('is empty; give a key and its values, such as "loading.ratio" = [0, 0.5]', "sweep")
    if mode == "zip" and len({len(values) for values in lists.values()}) > 1:
        lengths = ", ".join(f"{key} has {len(values)}" for key, values in lists.items())
        raise InputError(f"zips lists of different lengths ({lengths}); make them equal", "sweep")
    sweep = Sweep(_plain(base), lists, mode, file, rows, hints)
    if (count := sweep.__len__()) > MOST_POINTS:  # len() overflows
        raise InputError(f"has {count:,} points; split it into sweeps of at most {MOST_POINTS:,}", "sweep")
    return sweep


def _flattened(table: dict[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key without quotes as tables within tables."""
    for key, value in table.items():
        dotted = within + ".".join(key_parts(key))
        if isinstance(value, dict) and "values" not in value and dotted not in ("columns", "units"):
            yield from _flattened(value, f"{dotted}.")
        else:
            yield dotted, value


def _values(key: str, value: Any) -> list[Any]:
    try:
        return list(as_list(value))
    except InputError as error:
        raise InputError(error.problem, f"sweep.{key}") from None


def _plain(value: Any) -> Any:
    """Python's objects as a case file would give them."""
    if isinstance(value, Material):
        return value.beyond_the_library()
    if isinstance(value, Section):
        return value.to_table()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if (isinstance(value, range) or getattr(value, "shape", None)) and len(value) > MOST_POINTS:
        raise InputError(f"has a list of {len(value):,} values; give at most {MOST_POINTS:,}", "sweep")
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, str | int | float) else str(value)


def _in_full(value: Any, files: set[Path]) -> Any:
    if isinstance(value, dict):
        return {key: _in_full(item, files) for key, item in value.items()}
    if isinstance(value, list):
        return [_in_full(item, files) for item in value]
    return str(path) if (path := _located(value)) in files else value


def _under_file(value: Any, key: str = "") -> Iterator[Any]:
    """The values of every key called `file`."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _under_file(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from _under_file(item, key)
    elif key_parts(key)[-1] == "file":
        yield value


def _located(value: Any) -> Path | None:
    try:
        return locate(Path(value)) if isinstance(value, str) else None
    except InputError:  # text that is no file's name
        return None
