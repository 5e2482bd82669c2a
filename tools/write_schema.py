"""Writes the JSON Schema of case files and the type stub of the public API. write_reference.py does so too."""

import ast
import inspect
import json
import textwrap
from collections.abc import Callable
from pathlib import Path

from case_schema import keys_of

import striation
from striation.cli.editors import SCHEMA
from striation.inputs.schema.json_schema import schema_text
from striation.inputs.schema.section import Section

PACKAGE = Path(__file__).resolve().parents[1] / "pipeline"
OPENING = """\
# Written by tools/write_schema.py from the classes in inputs/. Edit those, and run it again.
# A field holds a number, but is given as text with a unit, so type checkers are told here what each class takes.
# These classes do not derive from the real ones, or jedi would take their signatures from the fields.
import os
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, Literal

from striation.inputs.schema.section import Section
from striation.inputs.specimens.base import Specimen as _OwnSpecimen
"""
BASES = """\
class _Table:
    def __getattr__(self, name: str) -> Any: ...

class _Specimen(_Table): ...

type Specimen = _Specimen | _OwnSpecimen"""
METHODS = {"Case": ("to_table", "to_toml")}


def files() -> dict[Path, str]:
    """The text of each file."""
    return {PACKAGE / SCHEMA: schema_text(striation.Case), PACKAGE / "__init__.pyi": _stub()}


def _stub() -> str:
    imports, bodies = [], []
    for name in striation.__all__:
        member = getattr(striation, name)
        if name in ("load_case", "run"):  # which must give and take the stub's own Case
            bodies.append(_function(member))
        elif inspect.isclass(member) and issubclass(member, Section):
            bodies.append(_class(member))
        else:
            imports.append(f"from {member.__module__} import {name} as {name}")
    head = [OPENING + "\n".join(sorted(imports)), f"__all__ = {json.dumps(striation.__all__)}", BASES]
    return "\n\n".join([*head, *bodies]) + "\n"


def _function(function: Callable) -> str:
    """Its heading and its docstring."""
    node = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    node.body, node.decorator_list = node.body[:1], []
    return ast.unparse(node)


def _class(section: type[Section]) -> str:
    name, summary, parameters = section.__name__, inspect.getdoc(section), inspect.signature(section).parameters
    described = {key.name: key.info.description for key in keys_of(section)}
    arguments = [f"    {key}: {described[key]}" for key in parameters if described[key]]
    hover = "\n".join([summary.split("\n\n")[0], "", "Args:", *arguments])
    keys = [f"    {each}," for each in parameters.values()]
    init = "\n".join(["def __init__(", "    self,", "    *,", *keys, ") -> None:", _indented(f'r"""{hover}\n"""')])
    methods = [_function(getattr(section, method)) for method in METHODS.get(name, ())]
    body = "\n\n".join([f'r"""{summary}"""', init, *methods])
    return f"class {name}({'_Specimen' if 'kind' in parameters else '_Table'}):\n{_indented(body)}"


def _indented(text: str) -> str:
    return textwrap.indent(text, "    ")


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
