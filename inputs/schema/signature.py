"""The signature of a table's class, with the types that a user may type: a length is text such as "10 mm"."""

import json
from inspect import Parameter, Signature

from striation.inputs.schema.keys import Key, keys_of
from striation.inputs.schema.section import NAMING_KEYS, Section

_TYPES = {"number": "float", "integer": "int", "true or false": "bool", "path": "str | PathLike[str]"}
_TYPES |= {"anything": "Any"}
_FORMS = {"text": "str", "number": "float", "integer": "int", "list": "Iterable[Any]", "table": "Mapping[str, Any]"}
_NAMED = ("Specimen", "Material", "Loading")  # the tables that have public classes


class _Source(str):
    """An annotation that is shown as it would be written."""

    def __repr__(self) -> str:
        return str(self)


def signature_of(section: type[Section]) -> Signature:
    """Every key as a keyword argument, with those that are required first."""
    keys = sorted(keys_of(section), key=lambda key: (not key.required, key.name in NAMING_KEYS))
    parameters = []
    for key in keys:
        default = Parameter.empty if key.required else key.default
        annotation = _Source(_annotation(key) + " | None" * (default is None))
        parameters.append(Parameter(key.name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation))
    return Signature(parameters, return_annotation=None)


def _annotation(key: Key) -> str:
    if key.table:
        name = key.table.__name__
        options = [name if name in _NAMED else "Section"] * (key.name != "sweep") + [_FORMS["table"]]
    elif key.holds == "table":
        options = [_FORMS["table"]]
    else:
        options = [] if key.choices else [_TYPES.get(key.holds, "str")]
    if words := (*key.choices, *key.words):
        options.append(f"Literal[{', '.join(json.dumps(word) for word in words)}]")
    item = " | ".join([*options, *(_FORMS[form] for form in key.other_forms)])
    return f"{item} | Iterable[{item}]" if key.is_list else item
