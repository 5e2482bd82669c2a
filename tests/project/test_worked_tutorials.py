"""The tutorials on closure, a hole and a deck: their commands run as printed, and give the numbers on their pages."""

import csv
import re
import runpy

import numpy as np
import pytest
from fit_support import TUTORIAL, follow

from striation import open_result
from support import ROOT


def page(name):
    return (ROOT / "docs" / f"tutorial-{name}.md").read_text("utf-8")


def as_printed(text):
    """To its last digit, or to 1% if that is more, since solvers round differently on other processors."""
    return pytest.approx(float(text.replace(",", "")), rel=0.01, abs=0.6 * 10 ** -len(text.partition(".")[2]))


def assert_tables_are_true(text, *folders):
    """The page has one table of results for each of these runs."""
    tables = re.findall(r"^\| Result \| Value .*?\n\n", text, re.MULTILINE | re.DOTALL)
    for table, result in zip(tables, map(open_result, folders), strict=True):
        rows = re.findall(r"^\| `(\w+)` \| (\S+)(?: ± (\S+))? \|", table, re.MULTILINE)
        assert len(rows) == table.count("\n| `")
        for name, value, bar in rows:
            assert result.results[name] == as_printed(value), name
            assert not bar or result.uncertainty[name] == pytest.approx(float(bar), rel=0.2), name


def test_a_closure_study(tmp_path):
    text = page("closure")
    results = follow(text, tmp_path) / "results"
    assert_tables_are_true(text, results / "closure")
    released, strips = (open_result(results / name).tables["sweep"] for name in ("ratios", "closure-strips"))
    columns = (released["opening_ratio"], strips["opening_ratio"], strips["equation_opening_ratio"])
    printed = re.findall(r"^\| 0\.\d \| (\S+) \| (\S+) \| (\S+) \|", text, re.MULTILINE)
    assert np.column_stack(columns).tolist() == [list(map(as_printed, row)) for row in printed]
    assert any("cyclic plastic zone" in warning for warning in open_result(results / "closure").warnings)


def test_a_spectrum_life_at_a_hole(tmp_path):
    text = page("hole")
    folder = follow(text, tmp_path)
    assert_tables_are_true(text, folder / "results" / "hole")
    flights = [open_result(folder / "results" / name).results["flights"] for name in ("retarded", "pin")]
    assert flights == list(map(as_printed, re.findall(r"\*\*([\d,]+) flights", text)))
    assert len(open_result(folder / "results" / "hole").warnings) == 4, "the page goes through them"
    *_, (largest, _, _) = csv.reader((folder / "counted.csv").read_text("utf-8").splitlines())
    assert f"of {largest} MPa" in text


def test_an_abaqus_deck(tmp_path):
    text = page("deck")
    results = follow(text, tmp_path) / "results"
    assert_tables_are_true(text, results / "link", results / "link-life")


@pytest.mark.parametrize("name", ["closure", "deck"])
def test_what_a_page_quotes_is_in_the_files(name):
    files = [path.read_text("utf-8") for pattern in ("link*", "closure*") for path in TUTORIAL.glob(pattern)]
    lines = [{line.partition("#")[0].strip() for line in text.splitlines()} for text in files]
    for quoted in re.findall(r"^```text\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL):
        assert any(set(quoted.splitlines()) <= each for each in lines), quoted


def test_the_deck_is_the_one_that_the_script_makes():
    made = runpy.run_path(str(ROOT / "tools" / "make_tutorial_deck.py"))["deck"]()
    assert (TUTORIAL / "link.inp").read_text("utf-8") == made
