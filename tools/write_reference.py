"""Writes docs/reference.md from the classes that check a case file: `python tools/write_reference.py`."""

import inspect
import json
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import write_schema
from case_schema import Key, Table, keys_of, tables

from striation.case import Case
from striation.inputs.schema.section import Section
from striation.inputs.studies import Study

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
INTRODUCTION = """\
<!-- Written by tools/write_reference.py from the classes in inputs/. Edit those, and run it again. -->
# Case-file reference

Every table and key of a case file. [Case files](case-file.md) explains the syntax and lists the units.

- A length, a stress, K or any other quantity is text with its unit: `"36 mm"`. A number has no quotes and no unit.
- A load is a force, a remote stress, K or, on your own mesh, a displacement. Its unit says which.
- Every case needs `[study]` and `[specimen]`. It needs `[material]` and `[loading]` unless a deck supplies them.
- A path is relative to the case file.
- Where a list is taken, so is a single value. A range holds for each item.
- A kind or a law takes the keys of its table as well as its own.
- A key with a blank default may be left out; its description says what happens then.
"""
_ORDER = ("study", "specimen", "material", "loading")  # then the optional tables
_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def reference() -> str:
    """The text of the page."""
    every = list(tables())
    paths = list(dict.fromkeys(table.path for table in every))
    tops = list(dict.fromkeys([*_ORDER, *(path for path in paths if "." not in path)]))
    paths.sort(key=lambda path: tops.index(path.split(".")[0]))
    # A class that stands at several paths is listed at the first, or as a table of the case itself if it is one.
    homes: dict[type, str] = {table.owner.table or Case: table.path for table in every if "." not in table.path}
    groups = []
    for path in paths:
        group = list({table.section: table for table in every if table.path == path}.values())
        group.sort(key=lambda table: table.kind or "")
        if homes.setdefault(group[0].owner.table or Case, path) == path:
            groups.append(group)
    parts = [INTRODUCTION, _contents(groups), *(part for group in groups for part in _section(group, homes))]
    return "\n\n".join(part.strip() for part in parts if part) + "\n"


def _contents(groups: list[list[Table]]) -> str:
    lines = ["| Table | Kinds, and tables within it |", "|---|---|"]
    for _, within in groupby(groups, key=lambda group: group[0].path.split(".")[0]):
        top, *inner = within
        links = [_kind_link(table) for table in top if table.kind]
        links += [_link(f"`{group[0].path.partition('.')[2]}`", group[0].path) for group in inner]
        lines.append(f"| {_link(f'`[{top[0].path}]`', top[0].path)} | {', '.join(links)} |")
    return "\n".join(lines)


def _section(group: list[Table], homes: dict[type, str]) -> Iterator[str]:
    """A table: the keys that all its kinds share, then each kind's own."""
    path, owner = group[0].path, group[0].owner
    assert owner.table
    level = "###" if "." in path else "##"
    yield f"{level} `[[{path}]]`" if owner.is_list else f"{level} `[{path}]`"
    yield _docstring(owner.table)
    shared = _rows_of(owner.table, homes)
    if owner.kinds is None:
        own_first = (name for base in owner.table.__mro__ for name in inspect.get_annotations(base))
        yield _tabulated([shared[name] for name in dict.fromkeys(own_first) if name in shared])
        return
    chooser = owner.kinds.key
    shared[chooser] = f"| `{chooser}` | choice | required |  | {', '.join(map(_kind_link, group))} |"
    yield _tabulated(list(shared.values()))
    for table in group:
        rows = _rows_of(table.section, homes)
        yield f"{level}# {_kind_heading(table)}"
        yield _docstring(table.section)
        if issubclass(table.section, Study):
            yield f"[Its page]({table.kind}.md) has an example and the method."
        yield _tabulated([row for name, row in rows.items() if name != chooser and row != shared.get(name)])
        if absent := [f"`{name}`" for name in shared if name not in rows]:
            yield f"It does not take {' or '.join(absent)}."
        if issubclass(table.section, Study):
            heeded = [f"`{name}`" for name in table.section.loading_keys]
            yield f"Of {_link('`[loading]`', 'loading')} it takes {', '.join(heeded)}."


def _rows_of(section: type[Section], homes: dict[type, str]) -> dict[str, str]:
    return {key.name: _row(key, homes) for key in keys_of(section)}


def _tabulated(rows: list[str]) -> str:
    heading = ["| Key | Type | Default | Range | Description |", "|---|---|---|---|---|"]
    return "\n".join([*heading, *rows]) if rows else ""


def _row(key: Key, homes: dict[type, str]) -> str:
    kind = _link("table", homes[key.table]) if key.table else key.holds
    allowed = ", ".join(f'`"{choice}"`' for choice in key.choices) or _range(key.limits)
    cells = (f"`{key.name}`", f"list: {kind}" if key.is_list else kind, _default(key), allowed, key.info.description)
    return "| " + " | ".join(_as_markdown(cell or "") for cell in cells) + " |"


def _default(key: Key) -> str:
    default = key.info.default
    if key.required:
        return "required"
    if key.info.default_factory or default in (None, ()):
        return ""
    if key.unit:
        return f'`"{default:g} {key.unit}"`'
    return f"`{_number(default) if type(default) in (int, float) else json.dumps(default, ensure_ascii=False)}`"


def _range(limits: dict[str, float]) -> str:
    if set(limits) == {"ge", "le"}:
        return f"{_number(limits['ge'])} to {_number(limits['le'])}"
    return ", ".join(f"{sign} {_number(limits[name])}" for name, sign in _SIGNS.items() if name in limits)


def _number(value: float) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:g}")


def _docstring(section: type) -> str:
    """The first paragraph, which is for users."""
    return _as_markdown(inspect.cleandoc(section.__doc__ or "").split("\n\n")[0])


def _as_markdown(text: str) -> str:
    """On one line, with the marks that would end a cell or start emphasis escaped."""
    pieces = " ".join(text.split()).split("`")
    pieces[::2] = [re.sub(r"\*|<(?=\w)", r"\\\g<0>", piece) for piece in pieces[::2]]
    return "`".join(pieces).replace("|", r"\|")


def _kind_heading(table: Table) -> str:
    return f"{table.path.rpartition('.')[2]} `{table.kind}`"


def _kind_link(table: Table) -> str:
    return _link(f"`{table.kind}`", _kind_heading(table))


def _link(text: str, heading: str) -> str:
    return f"[{text}](#{re.sub(r'[^\w -]', '', heading).replace(' ', '-')})"


if __name__ == "__main__":
    for path, text in {PAGE: reference(), **write_schema.files()}.items():
        path.write_text(text, encoding="utf-8")
