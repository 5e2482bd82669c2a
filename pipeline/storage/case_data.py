"""Copies of a case's data files in its result folder, so that the stored case runs wherever the folder is taken."""

import csv
import io
import json
import os
import re
import shutil
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import tomli_w

from striation.case import Case
from striation.inputs.errors import InputError
from striation.inputs.files import ORIGIN, data_files, origin_of
from striation.inputs.library import read_material
from striation.inputs.sweeps.sweep import Sweep
from striation.postprocess.result import SUMMARY
from striation.postprocess.whereabouts import POINTS
from striation.storage.atomic import replacing
from striation.storage.claim import CASE_DATA, stored_summary
from striation.storage.identity import case_digest, file_digest, table_digest

_CHANGED = (
    f"A data file was changed or removed during the run, so {CASE_DATA}/ may not hold what gave these results; "
    "run again with --force once the files are final."
)


class CaseData:
    """Each set of files that belong together has a folder named after its content. Points share their series'."""

    def __init__(self, case: Case, folder: Path) -> None:
        self._case, self._folder = case, folder.resolve()
        self._home = _outermost(self._folder) / CASE_DATA
        self._copies: dict[str, Path] = {}  # by the full name of the original

    def keep(self) -> str:
        """Makes the copies. Returns the text of a case file that names them."""
        if self._case.sweep:
            self._keep_of_sweep(self._case.sweep)
        else:
            self._keep_of(self._case)
        text = self._case.to_toml()
        return tomli_w.dumps(self._renamed(tomllib.loads(text), self._folder)) if self._copies else text

    def warnings(self, digest: str | None) -> list[str]:
        """Whether the files are no longer those of the case that was run. A sweep's points each say for themselves."""
        with suppress(InputError):
            if self._case.sweep or not any(data_files(self._case)) or digest in (None, case_digest(self._case)):
                return []
        return [_CHANGED]

    def remove_unused(self) -> None:
        """Removes what an earlier case in this folder left, unless there are points, which may name it."""
        used = {parent for pair in self._copies.items() for path in pair for parent in Path(path).parents}
        if self._home.parent == self._folder and not (self._folder / POINTS).exists():
            for each in set(self._home.glob("[0-9a-f]" * 12)) - used:
                shutil.rmtree(each, ignore_errors=True)

    def _keep_of(self, case: Case) -> None:
        self._copy(list(data_files(case.specimen)))  # a mesh finds its other files by their places beside it
        for path in data_files(case):
            self._keep_table(path)

    def _keep_of_sweep(self, sweep: Sweep) -> None:
        """A sweep is stored as it was typed, so it also names material files and the files of unsound points."""
        named = {(key, Path(text)) for key, text in texts_in([sweep.base, sweep.lists, sweep.rows]) if _is_file(text)}
        for values in sweep.each_value_once() if named else ():
            with suppress(InputError):
                self._keep_of(Case(**sweep.table_at(values)))
        for key, path in sorted(named):
            if key.endswith("material.file"):
                self._keep_material(path)
            elif key.endswith(".file"):
                self._keep_table(path)
        if sweep.file and (rows := self._renamed(sweep.rows, self._folder)) != sweep.rows:
            self._write(sweep.file, f"{sweep.file.stem}.csv", _as_csv(rows))
        elif sweep.file:
            self._copy([sweep.file])

    def _keep_table(self, path: Path) -> None:
        """A table of another result goes with that one's summary, which says whether it rests on stand-ins."""
        if str(path) not in self._copies:
            is_a_result = path.stem in stored_summary(path.parent).get("tables", ())
            self._copy([path, path.with_name(SUMMARY)] if is_a_result else [path])

    def _keep_material(self, path: Path) -> None:
        with suppress(InputError):
            keys = read_material(path)
            for key, text in texts_in(keys):
                if key.endswith(".file") and _is_file(text):
                    self._keep_table(Path(text))
            if (renamed := self._renamed(keys, self._home / "its own")) != keys:
                self._write(path, path.name, tomli_w.dumps(renamed))
        self._keep_table(path)

    def _copy(self, files: list[Path]) -> None:
        if all(str(path) in self._copies for path in files):
            return
        try:
            digests = {Path(os.path.normpath(path)): file_digest(path) for path in files}
        except InputError:  # it has gone since it was read, and `warnings` says so
            return
        top = Path(os.path.commonpath([path.parent for path in digests]))
        place = self._place(sorted((str(path.relative_to(top)), digest) for path, digest in digests.items()))
        for path, digest in digests.items():
            copy = self._copies[str(path)] = place / path.relative_to(top)
            if not (copy.is_file() and file_digest(copy) == digest):
                with path.open("rb") as original:
                    _fill(copy, original)
        if len(digests) > 1:  # one may name another by its full path
            _fill(place / ORIGIN, io.BytesIO(os.fsencode(origin_of(top) or top)))

    def _write(self, original: Path, name: str, text: str) -> None:
        copy = self._copies[str(original)] = self._place([name, text]) / name
        _fill(copy, io.BytesIO(text.encode()))

    def _place(self, content: Any) -> Path:
        return self._home / table_digest({"files": content})[:12]

    def _renamed(self, value: Any, start: Path) -> Any:
        """With each file's name replaced by the way from `start` to its copy."""
        if isinstance(value, dict):
            return {key: self._renamed(item, start) for key, item in value.items()}
        if isinstance(value, list):
            return [self._renamed(item, start) for item in value]
        if isinstance(value, str) and value in self._copies:
            return Path(os.path.relpath(self._copies[value], start)).as_posix()
        return value


def _fill(path: Path, source: BinaryIO) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        shutil.copyfileobj(source, file)


def _outermost(folder: Path) -> Path:
    """The folder of the series that this one is a point of, or else itself."""
    is_a_point = folder.parent.name == POINTS and re.fullmatch("[0-9a-f]{16}", folder.name)
    return _outermost(folder.parents[1]) if is_a_point else folder


def texts_in(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Every text within a value, with its dotted key."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from texts_in(item, f"{key}.{name.lower()}")
    elif isinstance(value, list):
        for item in value:
            yield from texts_in(item, key)
    elif isinstance(value, str):
        yield key, value


def _is_file(text: str) -> bool:
    return os.path.isabs(text) and os.path.isfile(text)  # noqa: PTH113, PTH117 (pathlib raises for a long title)


def _as_csv(rows: list[dict[str, Any]]) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)} = {cell(item)}" for key, item in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(cell, value)) + "]"
        return json.dumps(value, ensure_ascii=False)

    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: each if isinstance(each, str) else cell(each) for key, each in row.items()} for row in rows)
    return text.getvalue()
