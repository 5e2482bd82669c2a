"""A hook of MkDocs that shows each of notebooks/ as a tutorial, with a link to download it. None is run."""

import json
import re
from pathlib import Path

from mkdocs.structure.files import File

NOTEBOOKS = sorted((Path(__file__).resolve().parents[2] / "notebooks").glob("*.ipynb"))


def on_config(config):
    if NOTEBOOKS:
        section = next(entry["Tutorials"] for entry in config.nav if "Tutorials" in entry)
        section.append({"Notebooks": [f"notebooks/{path.stem}.md" for path in NOTEBOOKS]})


def on_files(files, config):
    for path in NOTEBOOKS:
        files.append(File.generated(config, f"notebooks/{path.stem}.md", content=_as_markdown(path)))
        files.append(File.generated(config, f"notebooks/{path.name}", content=path.read_bytes()))


def on_page_markdown(text, **_):
    return re.sub(r"\]\(\.\./(notebooks/[\w-]+)\.ipynb\)", r"](\1.md)", text)


def _as_markdown(path: Path) -> str:
    parts = []
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"]).strip()
        is_code = cell["cell_type"] == "code"
        parts.append(f"```python\n{source}\n```" if is_code else source.replace("](../docs/", "](../"))
    parts.insert(1, f"[Download this notebook]({path.name}), and run it to see its results and figures.")
    return "\n\n".join(parts)
