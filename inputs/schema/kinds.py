"""The classes that a table may be. They are found by their base class, so that adding one touches no list."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from pydantic import BeforeValidator

from striation.inputs.errors import InputError, quote, suggest
from striation.inputs.schema.plugins import VARIABLE, import_name, is_outside, load_plugins, source_digest
from striation.inputs.schema.section import NAMING_KEYS, Section, as_choice, lower_keys


@dataclass(frozen=True)
class Kinds[T: Section]:
    """The subclasses of `base` that give `key` a default of their own, by which a table chooses among them."""

    key: str
    base: type[T]

    def by_name(self) -> dict[str, type[T]]:
        """Each class by its name: first those of the base's package, and then the user's."""
        import_siblings(self.base.__module__)
        load_plugins()
        found: dict[str, type[T]] = {}
        for option in sorted(_subclasses(self.base), key=lambda option: (is_outside(option), option.__module__)):
            if (name := _own_name(option, self.key)) is None:
                self._check_unnamed(option)
                continue
            if is_outside(option):
                source_digest(option)  # now, since a notebook may edit the file without importing it again
            # A notebook's cell that is run again defines its class again, and the last one counts.
            if name in found and _full_name(found[name]) != _full_name(option):
                raise InputError(
                    f"{quote(name)} names both {_full_name(found[name])} and {_full_name(option)}; rename the second",
                    self.key,
                )
            if name != as_choice(name):
                raise InputError(f"{_full_name(option)} is named {quote(name)}; name it {quote(as_choice(name))}")
            found[name] = option
        return found

    def validator(self) -> BeforeValidator:
        """Validates a table as the class that it names."""
        return BeforeValidator(self)

    def __call__(self, table: Any) -> Any:
        if not isinstance(table, dict):
            if isinstance(table, self.base) and _own_name(type(table), self.key) is None:
                self._object_without_a_name(table)
            return table
        name = lower_keys(table).get(self.key)
        if name is not None and (built_in := self._built_in(as_choice(name))):
            return built_in(**table)
        classes = self.by_name()
        if name is None:
            raise InputError(f"is missing; choose from {', '.join(classes)}", self.key)
        if as_choice(name) not in classes:
            mend = suggest(str(name), classes)
            own = f", or list the file that defines it in {VARIABLE}" * (not mend.endswith("?"))
            raise InputError(f"{quote(name)} is not known; {mend}{own}", self.key)
        return classes[as_choice(name)](**table)

    def _built_in(self, name: str) -> type[T] | None:
        """The class, if it is loaded or in a module of its name, and the user has none: then the rest need not load."""
        load_plugins()
        package = str(import_module(self.base.__module__).__package__)
        if (module := name.replace("-", "_")) in _modules_of(package):
            import_module(f"{package}.{module}")
        options = _subclasses(self.base)
        if any(map(is_outside, options)):
            return None
        return next((option for option in options if _own_name(option, self.key) == name), None)

    def _check_unnamed(self, option: type[T]) -> None:
        """A case that meant such a law would get its parent."""
        if self.key == "law" and is_outside(option) and import_name(option) and not option.__subclasses__():
            raise InputError(f'{_full_name(option)} has no name of its own; add law: str = "mine" to it', self.key)

    def _object_without_a_name(self, given: T) -> None:
        """Sweeps and error estimates rebuild a case from its keys, which would give them the parent class."""
        problem = (
            f"{type(given).__name__} would be stored and estimated as {quote(getattr(given, self.key))}; "
            f'give the class a name of its own, as in {self.key}: str = "mine"'
        )
        if self.key == "law":
            raise InputError(problem, self.key)
        warnings.warn(problem, stacklevel=2)  # programs for 0.1.0 may subclass its specimens


def outside_kinds() -> list[tuple[str, type[Section]]]:
    """Every kind that the user has defined, with its name."""
    # Of a class that was defined again, the last counts.
    outside = {_full_name(option): option for option in _subclasses(Section) if is_outside(option)}.values()
    return [(name, option) for option in outside for key in NAMING_KEYS if (name := _own_name(option, key))]


def outside_kinds_in(table: dict[str, Any]) -> list[type[Section]]:
    """Those that a case's table may name, also in a sweep."""
    named = set(map(as_choice, _words(table))) if (outside := outside_kinds()) else set()
    return [option for name, option in outside if name in named]


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _words(item)


def _own_name(option: type[Section], key: str) -> str | None:
    field = option.model_fields.get(key)
    if field is None or field.is_required() or not isinstance(field.default, str):
        return None
    inherited = (getattr(parent, "model_fields", {}).get(key) for parent in option.__bases__)
    return None if any(other and other.default == field.default for other in inherited) else field.default


def _subclasses[T: Section](base: type[T]) -> list[type[T]]:
    found = [each for child in base.__subclasses__() for each in (child, *_subclasses(child))]
    return list(dict.fromkeys(found))


def _full_name(option: type) -> str:
    return f"{option.__module__}.{option.__qualname__}"


@cache
def import_siblings(module_name: str) -> None:
    """Imports every module in the folder of that one, so that what they define or register is found."""
    package = str(import_module(module_name).__package__)
    for module in _modules_of(package):
        import_module(f"{package}.{module}")


@cache
def _modules_of(package: str) -> list[str]:
    return [module.name for module in iter_modules(import_module(package).__path__)]
