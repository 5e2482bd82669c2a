"""The versions of packages, found without importing them."""

from functools import cache


@cache
def installed_version(package: str) -> str:
    """As its installer recorded it."""
    from importlib import metadata

    return metadata.version(package)
