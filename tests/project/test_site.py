"""The manual as a site, which ./check builds before the tests, and its pictures."""

import html
import re
from contextlib import closing
from types import SimpleNamespace

import pytest
from manual import equations

from browser import Browser
from striation.inputs.specimens import SPECIMENS
from striation.inputs.studies import STUDIES
from support import ROOT

SITE, DOCS = ROOT / "build" / "site", ROOT / "docs"
needs_the_site = pytest.mark.skipif(not (SITE / "index.html").exists(), reason="run: python -m mkdocs build")
# Types into the search box, and gives the addresses that it then lists.
SEARCH = """new Promise((resolve) => {
  const box = document.querySelector(".md-search__input"), list = document.querySelector(".md-search-result__list");
  list.replaceChildren();
  box.focus();
  box.value = "%s";
  box.dispatchEvent(new KeyboardEvent("keyup"));
  setInterval(() => list.children.length && resolve([...list.querySelectorAll("a")].join(" ")), 200);
})"""


def built_in(kinds):
    return [name for name, kind in kinds.by_name().items() if kind.__module__.startswith("striation.inputs")]


def test_every_specimen_has_a_drawing_and_every_study_a_result():
    drawn = re.findall(r"\(pictures/specimen-([\w-]+)\.svg\)", (DOCS / "specimens.md").read_text("utf-8"))
    assert set(built_in(SPECIMENS)) - {"mesh", "hole-crack"} | {"hole-through", "hole-corner"} == set(drawn)
    for study in built_in(STUDIES):
        assert f"(pictures/result-{study}.svg)" in (DOCS / f"{study}.md").read_text("utf-8")


def test_every_picture_is_shown():
    text = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    assert not [path.name for path in (DOCS / "pictures").iterdir() if f"(pictures/{path.name})" not in text]


@pytest.mark.parametrize(("latex", "warns"), [(r"\frac{a}{W} < \alpha", False), (r"\frak{a}{W} \alpah", True)])
def test_an_equation_is_typeset_or_fails_the_build(latex, warns, caplog):
    page = SimpleNamespace(file=SimpleNamespace(src_uri="page.md"))
    typeset = equations.on_page_content(rf'<span class="arithmatex">\({html.escape(latex)}\)</span>', page)
    assert ("cannot be typeset" in caplog.text) == warns and ("<mfrac>" in typeset) != warns


@needs_the_site
def test_the_site_needs_no_network_and_leaves_no_equation_as_source():
    for page in SITE.rglob("*.html"):
        text = page.read_text("utf-8")
        assert not re.search(r"<(?:script|link|img)\b[^>]*(?:src|href)=\"(?:https?:)?//", text), page.name
        prose = re.sub(r"<(code|script)\b.*?</\1>", "", text, flags=re.DOTALL)
        assert "arithmatex" not in prose and not re.search(r"\$\S|\\[a-z]{2,}", prose), page.name


@needs_the_site
def test_search_works_from_disk(tmp_path):
    with closing(Browser(tmp_path)) as browser:
        browser.open(SITE / "index.html")
        for words, page in (("willenborg", "load-interaction"), ("cycles_per_release", "reference")):
            assert f"{page}.html" in browser.evaluate(SEARCH % words)
        asked = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
        assert asked and all(url.startswith(("file:", "data:")) for url in asked)


def test_a_git_host_leaves_the_equations_whole():
    """It takes a backslash before punctuation as Markdown's own, and drops it."""
    for page in DOCS.glob("*.md"):
        prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
        assert not [maths for maths in re.findall(r"\$\$?([^$]+)\$\$?", prose) if re.search(r"\\[^A-Za-z ]", maths)], (
            page
        )
