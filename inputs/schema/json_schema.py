"""A JSON Schema of case files, with which an editor completes keys and marks those that are misspelt.

It is draft 7, which the TOML editors read. It checks spelling, types and ranges; only a `Case` checks units and
how keys bear on each other. `allOf` stands only under an `if`: anywhere else Taplo 0.10 completes nothing, or crashes.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from striation.inputs import library
from striation.inputs.materials.material import Material
from striation.inputs.schema.keys import Key, keys_of
from striation.inputs.schema.kinds import Kinds
from striation.inputs.schema.section import Section
from striation.inputs.sweeps.sweep import SweepKeys

type Schema = dict[str, Any]

_TYPES = {"number": "number", "integer": "integer", "true or false": "boolean", "text": "string", "path": "string"}
_TYPES |= {"list": "array", "table": "object"}
_LIMITS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_QUANTITY = {"type": "string", "pattern": r"^\s*[-+−]?[0-9.,]+([eE][-+]?[0-9]+)?(\s*[^0-9.,\s]|\s+1/)"}
_WITH_ONE_UNIT = {
    "type": "object",
    "properties": {
        "values": {"type": "array", "description": "The numbers."},
        "unit": {"type": "string", "description": "The unit of them all."},
    },
    "required": ["values", "unit"],
    "additionalProperties": False,
}
_NOT_SWEPT = ("sweep", "output")


def schema_text(case: type[Section]) -> str:
    """The schema of the class of a whole case, as the text of a file."""
    writer = _Writer()
    keys = keys_of(case)
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Striation case file",
        "description": "One study of a cracked body. Written by `striation schema`.",
        **_closed({key.name: writer.described(key) for key in keys} | {"sweep": _sweep(keys)}),
        "if": {"required": ["sweep"]},  # which may supply any key
        "else": _needs(keys),
        "definitions": writer.definitions,
    }
    return _spread(schema) + "\n"


class _Writer:
    """Gathers each table once, under the name of its class."""

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {"values-with-one-unit": _WITH_ONE_UNIT}

    def described(self, key: Key) -> Schema:
        default = {} if key.default is None else {"default": key.default}
        return {"description": _description(key)} | self._value(key) | default

    def _value(self, key: Key) -> Schema:
        item = _any_of([self._item(key), *({"type": _TYPES[form]} for form in key.other_forms)])
        if key.words:
            item = _any_of([item, {"enum": list(key.words)}])
        if not key.is_list:
            return item
        with_one_unit = [_WITH_ONE_UNIT] * (item == _QUANTITY)
        return _any_of([item, {"type": "array", "items": item}, *with_one_unit])

    def _item(self, key: Key) -> Schema:
        if key.table is SweepKeys or key.holds == "anything":
            return {}
        if key.table:
            name = key.table.__name__
            if name not in self.definitions:
                table = self._kinds(key.kinds) if key.kinds else self._table(key.table)
                self.definitions[name] = {"description": _summary(key.table)} | table
            return _reference(name)
        if key.entries:
            return {"type": "object", "additionalProperties": self._value(key.entries)}
        if key.choices:
            return {"enum": list(key.choices)}
        if key.holds not in _TYPES:
            return _QUANTITY
        return {"type": _TYPES[key.holds]} | {_LIMITS[name]: limit for name, limit in key.limits.items()}

    def _table(self, section: type[Section]) -> Schema:
        properties = {key.name: self.described(key) for key in keys_of(section)}
        if section is Material:  # whose names may be spelt in several ways, so that these are only offered
            properties["name"] |= {"anyOf": [{"enum": library.names()}, dict(properties["name"])]}
        return _closed(properties)

    def _kinds(self, kinds: Kinds) -> Schema:
        """Every kind's keys, for completion, and a rule for each kind that narrows them to its own."""
        classes = dict(sorted(kinds.by_name().items()))
        owners: dict[str, dict[str, Schema]] = {}
        for kind, section in classes.items():
            for key in keys_of(section):
                if key.name != kinds.key:
                    owners.setdefault(key.name, {})[kind] = self.described(key)
        summaries = [_summary(section) for section in classes.values()]
        properties: dict[str, Schema] = {
            kinds.key: {
                "description": _summary(kinds.base),
                "enum": list(classes),
                "x-taplo": {"docs": {"enumValues": summaries}},
            }
        }
        properties |= {name: _merged(by_kind, len(classes)) for name, by_kind in owners.items()}
        rules = []
        for kind in classes:
            own = {name: by_kind[kind] for name, by_kind in owners.items() if kind in by_kind}
            narrower = {name: _bare(each) for name, each in own.items() if _bare(each) != _bare(properties[name])}
            then = {"propertyNames": {"enum": [kinds.key, *own]}, "properties": narrower}
            rules.append({"if": _is_kind(kinds.key, kind), "then": then})
        return _closed(properties) | {"if": {"required": [kinds.key]}, "then": {"allOf": rules}}


def _merged(by_kind: dict[str, Schema], kinds: int) -> Schema:
    """One key as several kinds have it. Its description names them, unless it is the same for all."""
    said: dict[str, list[str]] = {}
    for kind, schema in by_kind.items():
        said.setdefault(schema["description"], []).append(kind)
    lines = [text if len(names) == kinds else f"For {', '.join(names)}: {text}" for text, names in said.items()]
    first, *others = by_kind.values()
    has_one_default = "default" in first and all(other.get("default") == first["default"] for other in others)
    default = {"default": first["default"]} if has_one_default else {}
    return {"description": "\n\n".join(lines)} | _any_of([_bare(each) for each in by_kind.values()]) | default


def _needs(keys: list[Key]) -> Schema:
    """The keys that a case must give. Those of a material are left out, since the library or a file may have them."""
    properties = {}
    for key in (key for key in keys if key.kinds):
        assert key.kinds
        rules = [
            {"if": _is_kind(key.kinds.key, kind), "then": {"required": needed}}
            for kind, section in sorted(key.kinds.by_name().items())
            if (needed := [each.name for each in keys_of(section) if each.required])
        ]
        properties[key.name] = {"required": [key.kinds.key], "allOf": rules}
    return {
        "required": [key.name for key in keys if key.required],
        "properties": properties,
        "if": {"properties": {"specimen": _is_kind("kind", "mesh")}},
        "else": {"required": [key.name for key in keys if key.info.is_required() and not key.required]},
    }


def _sweep(keys: list[Key]) -> Schema:
    paths = dict(_paths([key for key in keys if key.name not in _NOT_SWEPT]))
    own = {key.name: _Writer().described(key) for key in keys_of(SweepKeys)}
    swept = _swept(paths)
    for path, key in paths.items():
        if path in swept["properties"]:
            swept["properties"][path]["description"] = f"A list of values. {_description(key)}"
    return swept | {"description": _summary(SweepKeys), "type": "object", "properties": own | swept["properties"]}


def _paths(keys: list[Key], within: str = "") -> Iterator[tuple[str, Key]]:
    """The dotted path of each key and of all within it. `#` stands for an item's number, and `*` for any name."""
    for key in keys:
        path = within + key.name
        yield path, key
        if key.is_list:
            path += ".#"
            yield path, key
        if key.entries:
            yield from _paths([key.entries], f"{path}.")
        if key.table:
            for _, section in sorted(key.kinds.by_name().items()) if key.kinds else [("", key.table)]:
                yield from _paths(keys_of(section), f"{path}.")


def _swept(paths: dict[str, Key]) -> Schema:
    """A dotted key is one name if it is in quotes, and else tables within tables."""
    properties: dict[str, Schema] = {}
    patterns: dict[str, Schema] = {}
    for path in paths:
        inner = {each.removeprefix(f"{path}."): key for each, key in paths.items() if each.startswith(f"{path}.")}
        value: Schema = {}
        if inner and "." not in path:
            value["anyOf"] = [_reference("values-with-one-unit"), _swept(inner)]
        if table := paths[path].table:  # whose values may be whole tables, or lists of them
            whole = {"if": {"type": "object"}, "then": _reference(table.__name__)}
            value |= {"items": whole | {"items": whole}}
        elif not value and paths[path].holds != "table" and "table" not in paths[path].other_forms:
            value = {"if": {"type": "object"}, "then": _reference("values-with-one-unit")}
        if "#" in path or "*" in path:
            pattern = re.escape(path).replace(r"\.\#", r"(\.[0-9]+|\[[0-9]+\])").replace(r"\#", "[0-9]+")
            patterns[f"^{pattern.replace(r'\*', '[^.]+')}$"] = value
        else:
            properties[path] = value
    return {"properties": properties, "patternProperties": patterns, "additionalProperties": False}


def _closed(properties: dict[str, Schema]) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _is_kind(key: str, kind: str) -> Schema:
    return {"properties": {key: {"const": kind}}, "required": [key]}


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _any_of(options: list[Schema]) -> Schema:
    """As one schema where that can be, since Taplo offers a key once for each option, and without its description."""
    distinct = [option for place, option in enumerate(options) if option not in options[:place]]
    if len(distinct) == 1:
        return distinct[0]
    if all(option.keys() == {"enum"} for option in distinct):
        return {"enum": list(dict.fromkeys(word for option in distinct for word in option["enum"]))}
    typed = [option.get("type", "") for option in distinct]
    types = [name for each in typed for name in (each if isinstance(each, list) else [each])]
    if all(types) and len({name.replace("integer", "number") for name in types}) == len(types):
        # Each keyword bears on one type alone, so they do not interfere.
        return {name: part for option in distinct for name, part in option.items()} | {"type": types}
    return {"anyOf": distinct}


def _bare(schema: Schema) -> Schema:
    return {name: part for name, part in schema.items() if name not in ("description", "default")}


def _description(key: Key) -> str:
    return key.info.description or ""


def _summary(section: type) -> str:
    """The first paragraph of a docstring, which is for users."""
    return " ".join((section.__doc__ or "").split("\n\n")[0].split())


def _spread(value: Any, indent: str = "") -> str:
    """JSON with a line for each key of a case, so that a change to one is a change to one line."""
    if isinstance(value, dict) and (not indent or len(json.dumps(value)) > 1000):
        lines = [f"{indent} {json.dumps(name)}: {_spread(item, indent + ' ')}" for name, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(json.dumps(value)) > 1000:
        return "[\n" + ",\n".join(f"{indent} {_spread(item, indent + ' ')}" for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
