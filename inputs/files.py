"""Users' text and TOML files, however they were saved, and paths relative to a case file."""

import codecs
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel

from striation.inputs.display.current import keep_as_typed
from striation.inputs.errors import InputError, quote

LARGEST_TOML_BYTES = 4_000_000
DEEPEST_TOML = 16
ORIGIN = ".striation-origin"  # in a folder of copies, names the folder that they were taken from

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_case_folder: ContextVar[Path] = ContextVar("case_folder")


def read_bytes(path: Path, largest: int) -> bytes:
    """A file's content, refused unread if it is longer than `largest` bytes."""
    keep_as_typed(path, path.name)
    try:
        if path.stat().st_size <= largest:
            with path.open("rb") as file:
                content = file.read(largest + 1)  # a pipe or device states no size
            if len(content) <= largest:
                return content
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({getattr(error, 'strerror', error)}); check the path") from None
    raise InputError(f"{path} is larger than the limit of {largest / 1e6:g} MB; check that it is the right file")


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, or else a Windows code page, with plain newlines."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode(encoding, errors="replace")
        # A few stray bytes do not undo a file whose other accents are sound UTF-8.
        if encoding == "utf-8-sig" and 2 * text.count("\ufffd") >= len(text) - len(text.encode("ascii", "ignore")):
            text = _from_code_page(content)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(content: bytes) -> str:
    """A file does not state its code page. An East Asian one shows itself by spelling a unit; else it is Western."""
    for page in ("cp932", "gbk", "cp949", "cp950"):
        if re.search(r"[a-zA-Z] ?√ ?[mi]|μ[mε]|ΔK", content[:100_000].decode(page, errors="replace")):
            return content.decode(page, errors="replace")
    return content.decode("cp1252", errors="replace")


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file."""
    text = decode(read_bytes(path, LARGEST_TOML_BYTES)).replace("\u00a0", " ")
    try:
        if "\0" in text:
            raise InputError("is not a text file; give a TOML file, such as `striation new` writes")
        return parse_toml(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of TOML text."""
    too_deep = InputError(f"nests deeper than {DEEPEST_TOML} levels; flatten it")
    # The parser's time grows with the square of a dotted key's depth.
    if any(line.split("#")[0].split("=")[0].count(".") > 200 and "," not in line for line in text.split("\n")):
        raise too_deep
    try:
        table = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(
            f'{error}; write key = value, with text and units in straight quotes ("1.4 mm") and a point for decimals'
        ) from None
    level: list[Any] = [table]
    for _ in range(DEEPEST_TOML):
        inner = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return table


@contextmanager
def paths_relative_to(folder: Path) -> Iterator[None]:
    """Within this, the files that a case names are looked for from `folder`."""
    token = _case_folder.set(folder)
    try:
        yield
    finally:
        _case_folder.reset(token)


def locate(path: Path) -> Path:
    """The full path of a file that a case names."""
    try:
        full = (_case_folder.get(Path()) / path.expanduser()).resolve()
        str(full).encode()  # a stored case must be able to name it
        found = full.is_file()
    except (OSError, ValueError, RuntimeError):
        raise InputError(f"{quote(str(path))} cannot be followed as a path; check its spelling and access") from None
    keep_as_typed(path, full, full.name)
    if not found:
        raise InputError(f"there is no file {full}; paths are relative to the case file")
    return full


def named_in(file: Path, name: str) -> Path:
    """The file that a data file names. A copy in a result folder means the copy, even where it gives a full path."""
    for copies in file.parents:
        if origin := origin_of(copies):
            original = Path(os.path.normpath(origin / file.parent.relative_to(copies) / name))
            if original.is_relative_to(origin) and (copy := copies / original.relative_to(origin)).is_file():
                return copy
    return file.parent / name


def origin_of(folder: Path) -> Path | None:
    """Where the files were copied from, if this is a folder of copies."""
    try:
        return Path(os.fsdecode((folder / ORIGIN).read_bytes()))
    except OSError:
        return None


def data_files(value: Any) -> Iterator[Path]:
    """The files that a case, or a part of one, names."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel | dict):
        yield from data_files(list(dict(value).values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from data_files(item)


DataFile = Annotated[Path, AfterValidator(locate)]
