"""What a result was made from, as its folder tells."""

from functools import lru_cache
from typing import Any

from striation.inputs.errors import InputError
from striation.inputs.files import decode, parse_toml, read_bytes
from striation.inputs.schema.overrides import with_overrides
from striation.postprocess.result import CASE, Result, open_result

LARGEST_CASE_BYTES = 100_000_000  # above a case file's own limit, since defaults and constants are written out


_parsed = lru_cache(1)(parse_toml)  # the sketch and the inputs both ask, and a sequence may be long


def case_text(result: Result) -> str:
    """Its case file. A fit or a reduction has none."""
    return "" if "source" in result.summary else decode(read_bytes(result.folder / CASE, LARGEST_CASE_BYTES))


def case_tables(result: Result) -> dict[str, Any]:
    """The tables of its case, or the options of a fit or reduction as such. A sweep gives its first point."""
    if "source" in result.summary:
        return dict(result.summary.get("inputs", {}))
    if result.summary.get("series") != "sweep":
        return _parsed(case_text(result))
    if point := first_point(result):
        return case_tables(point)
    tables, points = _parsed(case_text(result)), result.tables["sweep"]
    first = {key: points[key][0].item() for key in result.summary["swept"]}
    try:
        return with_overrides({name: table for name, table in tables.items() if name != "sweep"}, first)
    except InputError:
        return tables


def first_point(result: Result) -> Result | None:
    """The first run of a sweep or convergence study, unless the points' folders were left behind."""
    table = result.tables["sweep" if result.summary["series"] == "sweep" else "levels"]
    folders = [name for name in table.get("folder", ()) if isinstance(name, str) and name]
    try:
        return point_result(result, folders[0]) if folders else None
    except InputError:
        return None


def point_result(result: Result, folder: str) -> Result:
    """One run of a sweep or convergence study."""
    # A run draws its report from a folder within its own, before its files move into place.
    home = result.folder if (result.folder / folder).is_dir() else result.folder.parent
    return open_result(home / folder)
