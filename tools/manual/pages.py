"""A hook of MkDocs that adds what docs/ points to: the topics of verification, the API's source, and other files."""

import re
import runpy
from pathlib import Path

from mkdocs.plugins import event_priority
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[2]
_PART_OF_A_CASE = re.compile(r"<!-- over: (\S+) -->\s*```toml")
_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)\)")  # a link from the top of docs/ to the rest of the repository


@event_priority(100)  # before mkdocstrings looks for the source
def on_config(config):
    runpy.run_path(str(ROOT / "tools" / "source_tree.py"))["link_sources"]("manual-source")
    summary = (Path(config.docs_dir) / "verification.md").read_text(encoding="utf-8")
    section = next(entry["Verification"] for entry in config.nav if "Verification" in entry)
    section += dict.fromkeys(re.findall(r"\]\((verification/[\w-]+\.md)\)", summary))


def on_files(files, config):
    pages = [file for file in files.documentation_pages() if "/" not in file.src_uri]
    for name in {name for page in pages for name in _OUTSIDE.findall(page.content_string)}:
        if (ROOT / name).is_file():  # or else the link is reported as broken
            files.append(File.generated(config, _copied(name), content=(ROOT / name).read_bytes()))


def on_page_markdown(text, page, **_):
    if page.file.src_uri.startswith(("verification/", "notebooks/", "api.md")):
        page.meta["search"] = {"boost": 0.1}  # or their tables and code crowd out the page that explains a word
    text = _PART_OF_A_CASE.sub(r'```toml title="Part of a case. For the rest: striation new \1"', text)
    return text if "/" in page.file.src_uri else _OUTSIDE.sub(lambda found: f"]({_copied(found[1])})", text)


def _copied(name: str) -> str:
    """As a file that is served as it is, and not made a page."""
    return f"files/{name}" + ".txt" * name.endswith(".md")
