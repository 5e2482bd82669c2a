"""The package as it is imported, for tools that read source and cannot follow `package-dir`."""

import shutil
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def link_sources(name: str) -> Path:
    """A fresh folder under build/, with a link to each module at the place of its dotted name."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    links = ROOT / "build" / name
    shutil.rmtree(links, ignore_errors=True)
    for package, folder in project["tool"]["setuptools"]["package-dir"].items():
        for source in (ROOT / folder).rglob("*.py"):
            link = links.joinpath(*package.split("."), source.relative_to(ROOT / folder))
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(source)
    return links
