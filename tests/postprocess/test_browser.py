"""Reports in a real browser."""

import base64
import re
from itertools import cycle

import pytest

import striation
from browser import Browser, find_browser
from report_support import LIFE, STORED, stored, words
from striation.postprocess.report.equations import DEFINITIONS, LAWS
from striation.postprocess.report.mathml import mathml
from striation.postprocess.report.page import render_report

PHONE, DESKTOP = 360, 1280
MARKUP = '</title></pre><b id="bold">$\\x$</b> & <img src="none.png"> $body ' + "W" * 90

# What reaches past the window, unless it is in a box that scrolls
OVERFLOWING = """[...document.querySelectorAll("body *")]
    .filter(each => !each.parentElement.closest(".scroll, pre"))
    .filter(each => { const box = each.getBoundingClientRect(); return box.right > innerWidth || box.left < 0; })
    .map(each => each.outerHTML.slice(0, 80))"""
IMAGES = "[...document.images].map(image => [image.complete && image.naturalWidth, image.width, image.height])"
# A fraction that is set has its numerator above its denominator.
FRACTIONS = """[...document.querySelectorAll("mfrac")].map(fraction => {
    const [above, below] = [...fraction.children].map(part => part.getBoundingClientRect());
    return above.width > 0 && above.bottom <= below.top; })"""
# Each figure is put in the page, where its words can be measured in the browser's own font.
CROWDED = """[...document.images].flatMap(image => {
    const holder = document.body.appendChild(document.createElement("div"));
    holder.innerHTML = new TextDecoder().decode(Uint8Array.from(atob(image.src.split(",")[1]), c => c.charCodeAt(0)));
    const frame = holder.firstChild.getBoundingClientRect(), texts = [...holder.querySelectorAll("text")];
    const boxes = texts.map(text => text.getBoundingClientRect());
    const touch = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    const out = a => a.left < frame.left || a.right > frame.right
        || a.top < frame.top - 2 || a.bottom > frame.bottom + 2;
    const found = texts.filter((_, i) => out(boxes[i]) || boxes.slice(0, i).some(box => touch(box, boxes[i])));
    holder.remove();
    return found.map(text => `${image.id}: ${text.textContent}`); })"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    opened = Browser(tmp_path_factory.mktemp("profile"))
    yield opened
    opened.close()


def show(browser, result, folder):
    (folder / "page.html").write_text(render_report(result), encoding="utf-8")
    browser.open(folder / "page.html")
    browser.evaluate('document.querySelectorAll("details").forEach(each => each.open = true)')


def check_page(browser):
    for width in (PHONE, DESKTOP):
        browser.resize(width)
        assert browser.evaluate(OVERFLOWING) == []
        assert browser.evaluate("document.documentElement.scrollWidth") <= width
        sizes = browser.evaluate(IMAGES)
        assert sizes and all(own and across > 100 and up > 40 for own, across, up in sizes)
    assert all(browser.evaluate(FRACTIONS))
    assert browser.evaluate(CROWDED) == []
    assert browser.evaluate('document.querySelectorAll("figure button").length') == 2 * len(sizes)  # its script ran
    assert not browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded")
    requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    assert len([url for url in requests if not url.startswith("data:")]) == 1  # the page itself


@pytest.mark.parametrize(("name", "units"), list(zip(STORED, cycle(["si", "us"]))))
def test_every_kind_of_report_is_laid_out(browser, name, units, tmp_path):
    show(browser, stored(name, units), tmp_path)
    check_page(browser)
    assert name == "fit" or browser.evaluate(FRACTIONS)


def test_the_checks_see_a_page_that_is_spoilt(browser, tmp_path):
    show(browser, stored("life"), tmp_path)
    browser.resize(PHONE)
    browser.evaluate("""document.querySelector("h1").style.width = "400px";
        document.querySelector("mfrac").style.display = "flex";
        const [image] = document.images, [kind, data] = image.src.split(",");
        image.src = `${kind},${btoa(atob(data).replaceAll('font-size="9.5"', 'font-size="40"'))}`;""")
    assert browser.evaluate(OVERFLOWING) and browser.evaluate(CROWDED) and not all(browser.evaluate(FRACTIONS))


def test_a_users_text_stays_text(browser, tmp_path):
    material = LIFE["material"] | {"description": MARKUP, "stand_in": MARKUP}
    tables = LIFE | {"study": {"kind": "life", "title": MARKUP}, "material": material}
    sweep = {"loading.max": ["15 ksi", "20 ksi"], "material.source": [MARKUP, "none"]}
    result = striation.run(
        striation.Case(**tables, sweep=sweep), tmp_path / "out", jobs=1, report=False, estimate=False
    )
    show(browser, result, tmp_path)
    check_page(browser)
    assert browser.evaluate('[document.title, document.querySelector("h1").textContent]') == [MARKUP] * 2
    assert MARKUP in browser.evaluate('[...document.querySelectorAll("dd")].map(each => each.textContent)')
    assert browser.evaluate('document.querySelectorAll("#bold, img:not(figure > img)").length') == 0


def test_every_equation_is_set(browser, tmp_path):
    formulas = [line for law in LAWS.values() for line in law.formula.splitlines()]
    formulas += [each for kind in DEFINITIONS.values() for _, each in kind]
    (tmp_path / "all.html").write_text('<meta charset="utf-8">' + "".join(map(mathml, formulas)), encoding="utf-8")
    browser.open(tmp_path / "all.html")
    assert browser.evaluate(FRACTIONS) == [True] * "".join(formulas).count(r"\frac")
    assert not re.search(r"[\\{}_^]", browser.evaluate("document.body.textContent"))


def test_a_figure_is_saved_from_the_page(browser, tmp_path):
    show(browser, stored("life"), tmp_path)
    browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    browser.evaluate('document.querySelector("figure button").click()')
    browser.wait_for("Page.downloadProgress", state="completed")
    assert "Crack length (mm)" in words((tmp_path / "growth.svg").read_text(encoding="utf-8"))

    # A headless browser has no dialogue of printing, so the test prints when the page asks to.
    browser.evaluate('new Promise(asked => { print = asked; document.querySelectorAll("figure button")[1].click(); })')
    pdf = base64.b64decode(browser.call("Page.printToPDF", preferCSSPageSize=True)["data"])
    (width,) = re.findall(rb"/MediaBox \[0 0 ([\d.]+)", pdf)
    assert float(width) == pytest.approx(720, abs=2) and b"/Font" in pdf and b"/Subtype /Image" not in pdf
    assert browser.evaluate('document.querySelector("#alone")') is None


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_a_missing_browser_fails_only_in_ci(ci, outcome, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as raised:
        find_browser()
    assert raised.type is outcome
