"""The tables and keys of a case file, read from the classes that check them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeAliasType, TypeVar, Union, get_args, get_origin

from pydantic import PlainSerializer
from pydantic.fields import FieldInfo

from striation.inputs.loading.load import Load
from striation.inputs.materials.creep import Coefficient
from striation.inputs.materials.cyclic_curve import FROM_FATIGUE, CyclicCurve
from striation.inputs.schema.kinds import Kinds
from striation.inputs.schema.section import Section
from striation.inputs.schema.values import LARGEST, NOT_NEGATIVE, POSITIVE
from striation.inputs.specimens.mesh_file import Name
from striation.inputs.studies.crack_advance import Strain
from striation.inputs.sweeps.sweep import Sweep, SweepKeys
from striation.inputs.table import Hints

# What else a value may be typed as, by the validator that reads it.
_OTHER_FORMS = {
    get_args(Hints)[1].func: ("list", "table"),
    get_args(Coefficient)[1].func: ("number",),
    get_args(Strain)[-2].func: ("text",),
    get_args(Name)[-1].func: ("integer",),
}
_PLAIN = {float: "number", int: "integer", bool: "true or false", str: "text", Path: "path", Load: "load"}
_BY_UNIT = {
    "mm": "length",
    "MPa": "stress",
    "N": "force",
    "MPa√m": "K",
    "s": "time",
    "K": "temperature",
    "deg": "angle",
    "mm/cycle": "growth rate",
    "/s": "strain rate",
    "J/mol": "activation energy",
}


@dataclass
class Key:
    """One key of a table."""

    name: str
    info: FieldInfo
    holds: str = ""  # the type of the value, or of each item of a list
    unit: str = ""  # in which a quantity is held
    is_list: bool = False
    choices: tuple[Any, ...] = ()
    limits: dict[str, float] = field(default_factory=dict)  # by pydantic's names: gt, ge, lt, le
    table: type[Section] | None = None
    kinds: Kinds | None = None
    entries: "Key | None" = None  # what a table holds whose names are the user's own
    words: tuple[str, ...] = ()  # that may stand in place of the value, such as "auto"
    other_forms: tuple[str, ...] = ()
    required: bool = False  # not if a deck may supply it

    @property
    def default(self) -> Any:
        """As it would be typed. None where leaving the key out has no such value."""
        if self.info.is_required() or self.info.default_factory or self.info.default in (None, ()):
            return None
        return f"{self.info.default:g} {self.unit}" if self.unit else self.info.default


@dataclass(frozen=True)
class Table:
    """A table at its dotted path, or one kind of it."""

    path: str
    section: type[Section]
    owner: Key  # the key that holds it
    kind: str | None = None


def keys_of(section: type[Section]) -> list[Key]:
    """The keys that a user may give."""
    if not getattr(section, "__pydantic_fields_complete__", False):  # building its validator would slow each report
        section.model_rebuild()
    keys = [Key(name, info) for name, info in section.model_fields.items() if name not in section.filled_in]
    for key in keys:
        _read(key, key.info.annotation, key.info.metadata)
        key.required = key.info.is_required() and key.name not in section.supplied_by_a_deck
    return keys


def tables_of(section: type[Section], within: str = "") -> Iterator[Table]:
    """Every table and kind of table, each before those that it holds. A table that several kinds hold comes often."""
    for key in keys_of(section):
        path = within + key.name
        if key.table:
            kinds: dict[Any, type[Section]] = key.kinds.by_name() if key.kinds else {None: key.table}
            for kind, inner in kinds.items():
                yield Table(path, inner, key, kind)
                yield from tables_of(inner, f"{path}.")


def _read(key: Key, annotation: Any, marks: list[Any]) -> None:
    origin, parts = get_origin(annotation), get_args(annotation)
    for mark in marks:
        key.other_forms = _OTHER_FORMS.get(getattr(mark, "func", None), key.other_forms)
    if isinstance(annotation, TypeAliasType):
        _read(key, annotation.__value__, marks)
    elif isinstance(annotation, TypeVar):
        _read(key, annotation.__bound__, marks)
    elif origin is Annotated:
        _read(key, parts[0], [*parts[1:], *marks])
    elif origin in (Union, UnionType):
        first, *others = (part for part in parts if part is not NoneType)
        key.words += tuple(word for other in others if get_origin(other) is Literal for word in get_args(other))
        _read(key, first, marks)
    elif origin in (tuple, list):
        key.is_list = True
        _read(key, parts[0], [])
    elif origin is Literal:
        key.holds, key.choices = "choice", parts
    elif origin is dict:
        key.holds, key.entries = "table", Key("*", key.info)
        _read(key.entries, parts[1], [])
    elif annotation is Sweep or (isinstance(annotation, type) and issubclass(annotation, Section)):
        table: Any = SweepKeys if annotation is Sweep else annotation
        key.holds, key.table = "table", table
        key.kinds = next((mark.func for mark in marks if isinstance(getattr(mark, "func", None), Kinds)), None)
        key.words += (FROM_FATIGUE,) * (annotation is CyclicCurve)
    else:
        key.holds = _PLAIN.get(annotation, "anything")  # which only a user's own class may have
        if annotation in (float, int):
            _read_number(key, marks)


def _read_number(key: Key, marks: list[Any]) -> None:
    for mark in marks:
        if isinstance(mark, FieldInfo):
            _read_number(key, mark.metadata)
        elif isinstance(mark, PlainSerializer):
            key.unit = mark.func(1.0).split(maxsplit=1)[1]  # type: ignore[call-arg]
            key.holds = _BY_UNIT.get(key.unit, "quantity")
        elif mark is POSITIVE or mark is NOT_NEGATIVE:
            key.limits["gt" if mark is POSITIVE else "ge"] = 0
        for name in ("gt", "ge", "lt", "le"):
            if abs(getattr(mark, name, LARGEST)) != LARGEST:  # which holds for every number
                key.limits[name] = getattr(mark, name)
