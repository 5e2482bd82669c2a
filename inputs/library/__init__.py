"""The material library: one TOML file for each material, holding the keys of `[material]`."""

from functools import cache
from pathlib import Path
from typing import Any

from striation.inputs.errors import InputError, quote
from striation.inputs.files import locate, paths_relative_to, read_toml
from striation.inputs.library.naming import akin_to, meant_by
from striation.inputs.schema.section import as_choice, lower_keys

_FOLDER = Path(__file__).parent


def names() -> list[str]:
    """Every material in the library."""
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


@cache
def with_stand_ins(law: str) -> list[str]:
    """Those that may have a stand-in of this law. It goes by their text, since every run asks and parsing is slow."""
    texts = {name: (_FOLDER / f"{name}.toml").read_text(encoding="utf-8") for name in names()}
    return [name for name, text in texts.items() if "stand_in" in text and f'"{law}"' in text]


def path_of(name: str) -> Path:
    """The data file of a material."""
    if (found := meant_by(name, names())) is None:
        akin = " or ".join(akin_to(name, names()))
        mend = f"did you mean {akin}?" if akin else "`striation materials` lists those that are"
        raise InputError(f"{quote(name)} is not in the library; {mend}", "name")
    return _FOLDER / f"{found}.toml"


@cache
def entry(name: str) -> dict[str, Any]:
    """The keys of a material. Shared between callers, so not to be changed."""
    return read_toml(path_of(name))


def fill_in(keys: dict[str, Any]) -> dict[str, Any]:
    """The keys of `[material]` laid over the file that they name, and those over the library entry, if any."""
    keys = lower_keys(keys)
    if (file := keys.pop("file", None)) is not None:
        if not isinstance(file, str | Path):
            raise InputError(f'{quote(file)} should be a path in quotes, such as "my-alloy.toml"', "file")
        try:
            filed = read_material(locate(Path(file)))
        except InputError as error:
            raise InputError(str(error), "file") from None
        keys = _overlay(filed, keys)
    if (typed := keys.get("name")) is None:
        return keys
    name = path_of(str(typed)).stem
    # The library's own spelling, in any case, stays as typed, since it is in the digests of stored cases.
    as_typed = isinstance(typed, str) and as_choice(typed) == name
    return _overlay(entry(name), keys if as_typed else keys | {"name": name})


def read_material(path: Path) -> dict[str, Any]:
    """The keys in a user's material file, at its top or under `[material]`, with its own paths made whole."""
    keys = lower_keys(read_toml(path))
    if isinstance(keys.get("material"), dict):
        keys = lower_keys(keys["material"])
    if "file" in keys:
        raise InputError(f"{path} names another material file; give that one instead")
    for key, table in keys.items():
        if isinstance(table, dict) and isinstance(file := lower_keys(table).get("file"), str):
            with paths_relative_to(path.parent):
                keys[key] = lower_keys(table) | {"file": str(locate(Path(file)))}
    return keys


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    """None is a key left out. It withdraws nothing, since a stored case could not say so."""
    return {key: value for key, value in keys.items() if value is not None}


def _overlay(base: dict[str, Any], keys: dict[str, Any]) -> dict[str, Any]:
    keys = _given(keys)
    if keys.keys() & {"isotropic", "kinematic"}:  # as in a stored case, which has the curve written out as these
        base = {key: value for key, value in base.items() if key != "cyclic_curve"}
    merged = base | keys
    for key, value in keys.items():
        old = base.get(key)
        if isinstance(old, dict) and isinstance(value, dict):
            new = _given(lower_keys(value))
            same_law = as_choice(new.get("law", old.get("law"))) == as_choice(old.get("law"))
            # A table that is replaced whole no longer is the library's stand-in.
            replaced = set(old) - {"law", "stand_in"} <= set(new)
            if same_law:
                merged[key] = {k: v for k, v in old.items() if not (replaced and k == "stand_in")} | new
    return merged


def has_text(text: str) -> bool:
    """Whether a note or a description is one of the library's, and so not the user's own words."""
    tables = (table for each in map(entry, names()) for table in (each, *each.values()))
    return any(isinstance(table, dict) and text in table.values() for table in tables)
