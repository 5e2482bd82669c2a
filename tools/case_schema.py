"""The tables and keys of a case file, for the tools that document and test them."""

from collections.abc import Iterator

from striation.case import Case
from striation.inputs.schema.keys import Key, Table, keys_of, tables_of

__all__ = ["Key", "Table", "keys_of", "tables"]


def tables() -> Iterator[Table]:
    """Every table of a case and every kind of it, each before those that it holds."""
    return tables_of(Case)
