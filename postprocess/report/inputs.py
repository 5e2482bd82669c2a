"""The table of a result's inputs: words, values with units, and which are defaults."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from striation.inputs import library
from striation.inputs.display.current import Units, spoken
from striation.inputs.display.values import values_in
from striation.inputs.errors import InputError
from striation.inputs.problem import Problem
from striation.inputs.schema.keys import keys_of
from striation.inputs.schema.kinds import NAMING_KEYS, Kinds
from striation.inputs.schema.overrides import key_parts
from striation.inputs.schema.section import Section, as_choice, lower_keys
from striation.inputs.studies import STUDIES
from striation.inputs.sweeps.convergence import Convergence
from striation.postprocess.findings import swept_value
from striation.postprocess.key_words import in_sentence, key_words, own_words
from striation.postprocess.labels import quantity
from striation.postprocess.report.equations import Equation, equation_of
from striation.postprocess.result import Result
from striation.postprocess.stored_case import case_tables

MOST_LISTED = 12
_QUANTITY = re.compile(r"(-?[\d.]+(?:e[-+]?\d+)?) (\S+)")
_OWN_TEXT = ("name", "description", "source", "validity", "stand_in", "file", "groups_file", "sn_data")
_ORDER = ("specimen", "loading", "material", "study")


@dataclass(frozen=True)
class Row:
    """One input. `mark` is "default", "swept" or empty."""

    key: str
    words: str
    value: str
    symbol: str = ""
    mark: str = ""
    is_own_text: bool = False


@dataclass
class Group:
    """One table of a case."""

    title: str
    equation: Equation | None
    rows: list[Row] = field(default_factory=list)

    @property
    def is_fitted(self) -> bool:
        """Whether it is the law that a fit found, and so no input."""
        return self.rows[0].key.startswith("fitted.")


def input_groups(result: Result) -> list[Group]:
    """What is swept, then each table, and after it those that it holds."""
    tables = lower_keys(case_tables(result))
    classes: dict[str, Any] = {key.name: key.kinds or key.table for key in keys_of(Problem)}
    classes |= {"study": STUDIES, "convergence": Convergence}
    if (study := _chosen(STUDIES, tables.get("study", {}))) and "loading" in tables:
        heeded = {"max", "min", "ratio", *getattr(study, "loading_keys", ())}
        tables["loading"] = {key: value for key, value in lower_keys(tables["loading"]).items() if key in heeded}
    swept = list(_swept_rows(result))
    hidden = {"study.title", "output", "sweep", *(row.key for row in swept)}
    settings = lower_keys(tables.get("study", {}))
    has_closure = settings.get("closure", "none") != "none" or "opening" in settings
    groups = [Group("Swept", None, swept)]
    for name in (name for name in dict.fromkeys([*_ORDER, *tables]) if name not in hidden):
        groups += _groups(name, tables.get(name, {}), classes.get(name), hidden, result.units, has_closure)
    return [group for group in groups if group.rows]


def _swept_rows(result: Result) -> Iterator[Row]:
    if series := result.summary.get("series"):
        table = values_in(result.tables["sweep" if series == "sweep" else "levels"], result.units)
        for key, column in result.summary["swept"].items():
            rows = {value: row for row, value in enumerate(table[key].astype(str).tolist())}.values()
            values = [swept_value(table, column, row, result.units) for row in rows]
            yield Row(".".join(key_parts(key)), key_words(key), _listed(values), mark="swept")


def _groups(
    path: str, table: dict[str, Any], kinds: Any, hidden: set[str], units: Units, has_closure: bool
) -> Iterator[Group]:
    table, name = lower_keys(table), path.rpartition(".")[2]
    section = _chosen(kinds, table)
    keys = {key.name: key for key in keys_of(section)} if section else {}
    group = Group(
        key_words(path) if "." in path else own_words(path),
        equation_of(name, table, has_closure) if "." in path else None,
    )
    inner: list[Group] = []
    for key, value in table.items():
        dotted, known = f"{path}.{key}", keys.get(key)
        if dotted in hidden or value in ([], {}, None):
            continue
        if isinstance(value, dict) and value.keys() != {"values", "unit"}:
            inner += _groups(dotted, value, known and (known.kinds or known.table), hidden, units, has_closure)
        elif isinstance(value, list) and all(isinstance(item, dict) for item in value):
            inner.append(_items(dotted, value, units))
        else:
            symbol = group.equation.symbol_of(key) if group.equation else ""
            mark = "default" * (key not in NAMING_KEYS and known is not None and value == known.default)
            text = _own_text(key, value, units) if key in _OWN_TEXT else _spelt(value, units)
            group.rows.append(Row(dotted, own_words(dotted), text, symbol, mark, key in _OWN_TEXT))
    yield from (group, *inner)


def _items(path: str, items: list[dict[str, Any]], units: Units) -> Group:
    """A list of tables, with one to a row."""
    group = Group(own_words(path), equation_of(path.rpartition(".")[2], {}))
    for number, item in enumerate(items[:MOST_LISTED], start=1):
        if group.equation:
            for key, value in item.items():
                words = f"Term {number}, {in_sentence(own_words(key))}"
                group.rows.append(
                    Row(f"{path}.{number}.{key}", words, _spelt(value, units), group.equation.symbol_of(key))
                )
            continue
        words = ", ".join(f"{in_sentence(own_words(key))} {_spelt(value, units)}" for key, value in item.items())
        group.rows.append(Row(f"{path}.{number}", f"{group.title} {number}", words))
    if len(items) > MOST_LISTED:
        group.rows.append(Row(path, "…", f"{len(items):,} in all"))
    return group


def _chosen(kinds: Any, table: dict[str, Any]) -> type[Section] | None:
    """The class of a table; None if it is a user's own, which is not loaded."""
    try:
        return kinds.by_name().get(as_choice(table.get(kinds.key))) if isinstance(kinds, Kinds) else kinds
    except InputError:
        return None


def _own_text(key: str, value: Any, units: Units) -> str:
    """A copy of a data file is in a folder named by its digest, which says nothing."""
    if units != "si" and library.has_text(value):
        return spoken(value, units)
    return Path(value).name if isinstance(value, str) and key.endswith(("file", "data")) else str(value)


def _spelt(value: Any, units: Units) -> str:
    if isinstance(value, dict) and value.keys() == {"values", "unit"}:
        value = [f"{number} {value['unit']}" for number in value["values"]]
    if isinstance(value, list):
        shown = [*value[:MOST_LISTED], value[-1]] if len(value) > MOST_LISTED else value
        return _listed([_spelt(item, units) for item in shown], len(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return quantity(value, "", units)
    if found := _QUANTITY.fullmatch(str(value)):
        try:
            return quantity(float(found[1]), found[2], units)
        except ValueError:
            pass
    return str(value)


def _listed(values: list[str], count: int = 0) -> str:
    if (count := count or len(values)) <= MOST_LISTED:
        return ("; " if any("," in value for value in values) else ", ").join(values)
    return f"{', '.join(values[:4])} … {values[-1]} ({count:,} values)"
