"""The manual as a site, which ./check builds before the tests, and its pictures."""

import html
import re
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from manual import equations

from striation.inputs.specimens import SPECIMENS
from striation.inputs.studies import STUDIES
from support import ROOT

SITE, DOCS = ROOT / "build" / "site", ROOT / "docs"
needs_the_site = pytest.mark.skipif(not (SITE / "index.html").exists(), reason="run: python -m mkdocs build")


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
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_search_works_from_disk(tmp_path):
    browser = ["chromium", "--headless", "--no-sandbox", f"--user-data-dir={tmp_path}", "--virtual-time-budget=20000"]
    address = f"{(SITE / 'index.html').as_uri()}?q=willenborg"
    shown = subprocess.run([*browser, "--dump-dom", address], capture_output=True, text=True, timeout=200).stdout
    assert re.search(r'href="[^"]*load-interaction\.html[^"]*" class="md-search-result__link', shown)
