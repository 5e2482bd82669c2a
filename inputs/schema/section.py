"""The base of every table in a case file: strict keys, and errors that name the key and the mend."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from striation.inputs.display.current import Units, is_speaking, speaking
from striation.inputs.display.typed import lean_to_us
from striation.inputs.errors import InputError, quote, suggest
from striation.inputs.schema.values import LONGEST_LIST

NAMING_KEYS = ("kind", "law")
UNKNOWN_KEY = "is not a key here"
_NOT_TEXT = re.compile("[\ud800-\udfff]")  # what Python makes of bytes that it cannot decode


if TYPE_CHECKING:
    _WithSignature = type
else:

    class _WithSignature(type(BaseModel)):
        """Gives each class a signature of its keys as they are typed, which is what completes them in a notebook."""

        @property
        def __signature__(cls):
            from striation.inputs.schema.signature import signature_of  # which no run needs

            return signature_of(cls)

        @__signature__.setter
        def __signature__(cls, _):
            """Pydantic's own has the types in which the values are held."""


class Section(BaseModel, metaclass=_WithSignature):
    """A table of a case file. It cannot change once built."""

    __slots__ = ("typed_lean",)  # of one that is built by itself, in Python; a slot takes no part in comparisons
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
    other_names: ClassVar[Mapping[str, str]] = {}  # what other programs call its keys, for the message only
    filled_in: ClassVar[tuple[str, ...]] = ()  # fields that the case fills in, and that a user may not give
    supplied_by_a_deck: ClassVar[tuple[str, ...]] = ()  # keys that are required of a case without one

    def __init__(self, /, **keys: Any) -> None:
        if not is_speaking():
            lean = lean_to_us(keys)
            with speaking("us" if lean > 0 else "si"):
                Section.__init__(self, **keys)
            object.__setattr__(self, "typed_lean", lean)
            return
        try:
            super().__init__(**keys)
        except ValidationError as failure:
            # A misspelt key also leaves one missing; the misspelling is the news.
            first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
            raise _explain(first, type(self), keys) from None

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        tidy = {key: value for key, value in lower_keys(keys).items() if value is not None or not cls._may_lack(key)}
        for key, value in tidy.items():
            if isinstance(value, list | tuple | range) and len(value) > LONGEST_LIST:  # each might bring an error
                raise InputError(f"has {len(value):,} values; give at most {LONGEST_LIST:,}", key)
            if not isinstance(value, str):
                tidy[key] = _with_text_keys(value)
            elif _NOT_TEXT.search(value):
                raise InputError(f"{quote(value)} holds bytes that are not text; type it again", key)
            elif key in cls.model_fields and _choices(cls.model_fields[key].annotation):
                tidy[key] = as_choice(value)
        return tidy

    @classmethod
    def _may_lack(cls, key: str) -> bool:
        """Whether None means that the key is left out, though its field cannot hold None."""
        field = cls.model_fields.get(key)
        return bool(field and (field.default_factory or field.default == () or key in cls.supplied_by_a_deck))

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """IPython shows this: the keys that are not at their defaults, with their units."""
        from striation.inputs.schema.brief import brief

        printer.text(brief(self._keys_shown(), self._units_shown()))

    def _keys_shown(self) -> dict[str, Any]:
        return dict(without_defaults(self, self.to_table()))

    def _units_shown(self) -> Units:
        return "us" if getattr(self, "typed_lean", 0) > 0 else "si"

    def to_table(self) -> dict[str, Any]:
        """The keys as a case file would hold them, units included."""
        return self.model_dump(mode="json", exclude_none=True)


def without_defaults(value: Any, table: Any) -> Any:
    """A section's table, and those within it, less the keys that are at their defaults and name no kind."""
    if isinstance(value, tuple) and isinstance(table, list):
        return [without_defaults(*pair) for pair in zip(value, table, strict=True)]
    if not (isinstance(value, BaseModel) and isinstance(table, dict)):
        return table
    fields = type(value).model_fields
    return {
        key: without_defaults(getattr(value, key), item)
        for key, item in table.items()
        if key in NAMING_KEYS or getattr(value, key) != fields[key].get_default(call_default_factory=True)
    }


def lower_keys(table: dict[str, Any]) -> dict[str, Any]:
    """The table with its own keys in lower case."""
    tidy: dict[str, Any] = {}
    for key, value in table.items():
        if (name := str(key).lower()) in tidy:
            raise InputError("is given twice, in different letter case; remove one", name)
        tidy[name] = value
    return tidy


def refuse_capitals(section: type[Section]) -> None:
    """Keys are read in lower case, so no case could give one that a class spells otherwise."""
    for key in section.model_fields:
        if key != key.lower():
            raise TypeError(f"the key {key} of {section.__name__} must be in lower case, such as {key.lower()}")


def as_choice(word: object) -> str:
    """A typed choice in the spelling of the manual: "Plane Stress" is "plane-stress"."""
    return re.sub(r"[\s_]+", "-", str(word).strip().lower())


def _with_text_keys(value: Any) -> Any:
    """Any mapping as a dictionary that can be passed as keywords."""
    if isinstance(value, list | tuple):
        return [_with_text_keys(item) if isinstance(item, Mapping) else item for item in value]
    return {str(key): item for key, item in value.items()} if isinstance(value, Mapping) else value


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _explain(error: ErrorDetails, section: type[Section], keys: dict[str, Any]) -> InputError:
    place = error["loc"]
    if place[1:] == (0,) and isinstance(keys.get(str(place[0])), str | int | float):
        place = place[:1]  # one value stood for a list of one
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.problem, f"{key}.{cause.key}".strip("."))
    given = quote(error["input"])
    match error["type"]:
        case "extra_forbidden":
            problem = f"{UNKNOWN_KEY}; {suggest(section.other_names.get(key, key), section.model_fields)}"
        case "missing":
            problem = f"is missing; add it. {section.model_fields[key].description or ''}".rstrip()
        case "literal_error":
            problem = f"{given} is not known; {suggest(given, _choices(section.model_fields[key].annotation))}"
        case "string_type":
            problem = f"{given} should be text, in quotes"
        case "path_type":
            problem = f'{given} should be a path in quotes, such as "data.csv"'
        case "bool_type" | "bool_parsing":
            problem = f"{given} should be true or false"
        case "too_long" | "string_too_long":
            most, units = error["ctx"]["max_length"], "characters" if isinstance(error["input"], str) else "items"
            problem = f"is too long; give at most {most:,} {units}"
        case "model_type" | "dict_type":
            problem = f"{given} should be a table of keys, such as {{ key = value }}"
        case "tuple_type":
            problem = f"{given} should be a list, in square brackets"
        case _:
            problem = f"{error['msg'].replace('Input should', 'should')}; got {given}"
    return InputError(problem, key)
