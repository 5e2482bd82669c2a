"""The manual's examples run, and its links lead somewhere.

A `toml` block is a whole case, or follows `<!-- over: WORKFLOW -->`. The examples of a page share a folder.
"""

import re
import shlex
import subprocess
import sys
import tomllib

import pytest
import tomli_w

from striation import load_case
from support import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- over: (\S+) -->\s*)?^```(toml|python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
TESTED_ELSEWHERE = {"README.md", "index.md", "install.md", "own-laws.md", "own-specimens.md"}
TESTED_ELSEWHERE |= {page.name for page in PAGES if page.stem.startswith("tutorial")}


def read(path):
    return path.read_text(encoding="utf-8")


def laid_over(base, table):
    """A table that names its kind replaces the one beneath it."""
    if not isinstance(base, dict) or not isinstance(table, dict) or {"kind", "law", "name"} & set(table):
        return table
    return base | {key: laid_over(base.get(key), value) for key, value in table.items()}


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.name not in TESTED_ELSEWHERE and BLOCK.search(read(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, tmp_path):
    for workflow, language, text in BLOCK.findall(read(page)):
        if language == "toml":
            base = tomllib.loads(read(ROOT / "workflows" / f"{workflow}.toml")) if workflow else {}
            if workflow and not (tmp_path / f"{workflow}.toml").exists():
                assert cli("new", workflow, cwd=tmp_path).returncode == 0  # for the files that it names
            (tmp_path / "example.toml").write_text(tomli_w.dumps(laid_over(base, tomllib.loads(text))), "utf-8")
            load_case(tmp_path / "example.toml")
        elif language == "python":
            done = subprocess.run([sys.executable, "-P", "-c", text], cwd=tmp_path, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
        else:
            for words in (shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines()):
                if words[:1] == ["striation"]:
                    done = cli(*words[1:], cwd=tmp_path)
                    assert done.returncode == 0, done.stderr


def anchors(page):
    text = re.sub(r"^```.*?^```", "", read(page), flags=re.MULTILINE | re.DOTALL)
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
