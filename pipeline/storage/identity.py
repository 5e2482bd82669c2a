"""Names a case by its content, so that finished work is found again."""

import hashlib
import json
from pathlib import Path
from typing import Any

from striation.case import Case, as_stated
from striation.inputs.errors import InputError
from striation.inputs.files import data_files
from striation.inputs.schema.kinds import outside_kinds_in
from striation.inputs.schema.plugins import source_digest
from striation.inputs.schema.section import without_defaults

_PROSE = ("description", "source", "validity")


def case_digest(case: Case, known_files: dict[Path, str] | None = None) -> str:
    """A digest of the resolved case, in which a data file counts by its content and not by where it is.

    It must not change between releases, or they would not know each other's folders. So it leaves out what a release
    may add or reword: keys at their defaults, and the library's prose. Nor does `[output]` count.
    """
    case = as_stated(case)
    known = {} if known_files is None else known_files
    contents = {}
    for path in data_files(case):
        known[path] = contents[str(path)] = known.get(path) or file_digest(path)

    def by_content(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: by_content(item) for key, item in value.items()}
        if isinstance(value, list):
            return [by_content(item) for item in value]
        return contents.get(value, value)

    table = by_content(case.to_table() if case.sweep else without_defaults(case, case.to_table()))
    table.pop("output", None)
    if not case.sweep:
        table["study"] = case.study.named_keys(table["study"])
    if case.material.name and not case.sweep:
        table["material"] = {key: value for key, value in table["material"].items() if key not in _PROSE}
    # A mesh may keep its data in files that the case does not name.
    unnamed = [contents[str(path)] for path in data_files(case.specimen.unnamed_files) if not case.sweep]
    # A key at its default does count where the mesh file would have given it another value.
    overruled = [] if case.sweep else list(case.specimen.overruled)
    code = sorted(map(source_digest, outside_kinds_in(table)))
    extras = {"unnamed": unnamed, "overruled": overruled, "code": code}
    return table_digest(table | {key: item for key, item in extras.items() if item})


def table_digest(table: dict[str, Any]) -> str:
    """A digest of keys and values, in whatever order."""
    return hashlib.sha256(json.dumps(table, sort_keys=True).encode()).hexdigest()[:16]


def file_digest(path: Path) -> str:
    """A digest of a data file's content."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check the path") from None
