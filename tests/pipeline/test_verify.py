import math
import operator
import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from striation.cli import main
from striation.cli.commands import verify
from striation.verification import suite
from striation.verification.claims import (
    Comparison,
    Evidence,
    Known,
    Regression,
    Unchecked,
    Unexplained,
    absolute,
    factor,
    percent,
)
from striation.verification.evidence import weigh_evidence
from striation.verification.page import page
from support import ROOT, cli

QUICK = suite.select([], quick=True)
DIFFERENT = Comparison("a", "s", 1, 2, percent(1), Known(2, "Why.", shown_by=Evidence("proof")))


@pytest.mark.parametrize("entry", QUICK, ids=lambda entry: f"{entry.topic}.{entry.name}")
def test_quick_check(entry):
    ran = suite.Entry(entry.topic, entry.name, entry.check, list(entry.check.rows()))
    stated = list(ran.rows)
    weigh_evidence([ran])
    assert stated and not ran.misses
    assert all(map(operator.is_, ran.rows, stated)), "the rows named for a cause do not bear it out"


@pytest.mark.parametrize(
    ("reference", "result", "tolerance", "status"),
    [
        (-10, -10.09, percent(1), "ok"),
        (-10, -10.11, percent(1), "MISS"),
        ((1, 2), 2.05, absolute(0.1), "ok"),
        ((1, math.inf), 0.8, absolute(0.1), "MISS"),
        (4, 2.1, factor(2), "ok"),
        (4, 1.9, factor(2), "MISS"),
        (0, 0.1, percent(1), "MISS"),
        (1, math.nan, absolute(1), "MISS"),
        ((0, 1), math.nan, absolute(1), "MISS"),
    ],
)
def test_a_row_is_judged_by_its_tolerance(reference, result, tolerance, status):
    assert Comparison("", "", reference, result, tolerance).status == status


@given(st.floats(1.1, 10))
def test_a_known_cause_excuses_only_the_result_that_it_was_found_for(result):
    row = Comparison("", "", 1, result, percent(1), Known(2, "a cause", shown_by=Evidence("proof")))
    assert row.status == ("known" if abs(100 * (result - 2) / 2) <= 2 else "MISS")


@pytest.mark.parametrize(
    ("rows", "error", "status", "shown"),
    [
        ([Comparison("a | b", "s", 1, 2, percent(1))], "", 1, r"| a \| b | s | 1 | 2 | +100% | 1% | MISS |"),
        ([], "RunError: collapse", 1, "MISS: the check did not finish. RunError: collapse"),
        ([DIFFERENT, Comparison("proof", "s", 1, 1), Unchecked("b", "s", "No data.")], "", 0, "1. Why. Shown by"),
        ([DIFFERENT], "", 0, "0 known, 1 unexplained"),
        (
            [Comparison("a", "s", 1, 2, percent(1), Known(2, "Why."))],
            "",
            0,
            "1. No check demonstrates this cause. Why.",
        ),
        ([Regression("a", "s", 1, 1)], "", 0, "0 ok, 1 regression"),
        ([Regression("a", "s", 1, 2)], "", 1, "| MISS |"),
        ([Comparison("a", "s", 1, 2, percent(1), Unexplained(2, "Not the mesh."))], "", 0, "1 unexplained, 0 missed"),
    ],
)
def test_only_a_miss_exits_with_one(rows, error, status, shown, monkeypatch, capsys):
    def run_checks(entries, jobs):
        entries[0].rows, entries[0].error = rows, error
        yield entries[0]

    monkeypatch.setattr(suite, "run_checks", run_checks)
    monkeypatch.setattr("os.environ", {})
    monkeypatch.setattr(sys, "argv", ["striation", "verify", f"{QUICK[0].topic}.{QUICK[0].name}"])
    with pytest.raises(SystemExit) as ended:
        main()
    assert ended.value.code == status and shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("proofs", "status"),
    [
        ([Comparison("proof", "s", 1, 1), Comparison("other", "s", 1, 2)], "known"),
        ([Comparison("proof", "s", 1, 1), Comparison("b", "proof", 1, 2)], "unexplained"),
        ([Regression("proof", "s", 1, 1)], "unexplained"),
        ([Unchecked("proof", "s", "Not installed.")], "unexplained"),
        ([Comparison("proof", "s", 1, 2, percent(1), Known(2, "", shown_by=Evidence("proof")))], "unexplained"),
        ([], "unexplained"),
        (None, "known"),
    ],
)
def test_a_cause_is_known_only_while_its_rows_in_another_check_are_ok(proofs, status):
    first, second = (suite.Entry(entry.topic, entry.name, entry.check) for entry in QUICK[:2])
    first.rows = [Comparison("a", "s", 1, 2, percent(1), Known(2, "Why.", shown_by=Evidence("proof", second.label)))]
    second.rows = proofs
    entries = [first] if proofs is None else [first, second]
    weigh_evidence(entries)
    assert first.rows[0].status == status
    assert ("which was not run" in page(entries, "", "")) == (proofs is None)


def test_every_check_that_is_named_exists():
    """Evidence in a misspelt check would be taken on trust for ever."""
    labels, topics = {entry.label for entry in suite.select([], quick=False)}, "|".join(suite.all_topics())
    for path in (ROOT / "pipeline" / "verification" / "checks").glob("*.py"):
        text = path.read_text(encoding="utf-8")
        named = re.findall(r'Evidence\(\s*"[^"]*",\s*"([^"]+)"', text) + re.findall(
            rf"`((?:{topics})\.[a-z0-9-]+)`", text
        )
        assert set(named) <= labels, path.name


def test_the_command_prints_and_writes_the_page(tmp_path):
    entry = min(QUICK, key=lambda entry: entry.check.seconds)
    done = cli("verify", f"{entry.topic}.{entry.name}", "-o", "page.md", cwd=tmp_path)
    assert done.returncode == 0 and done.stdout.startswith((tmp_path / "page.md").read_text(encoding="utf-8"))
    assert " 0 missed" in done.stdout
    for words in (["nothing"], [f"{entry.topic}.nothing"], ["--jobs", 0], ["-o", "absent/page.md"], ["--split"]):
        refused = cli("verify", *words, cwd=tmp_path)
        assert refused.returncode == 2 and "Traceback" not in refused.stderr


def test_split_pages_name_the_worst_row_of_what_does_not_agree(tmp_path, monkeypatch):
    def run_checks(entries, jobs):
        off = [Comparison(claim, "s", 1, value, percent(1), Unexplained(value, "Why.")) for claim, value in far.items()]
        entries[0].rows, entries[1].rows = [Comparison("agrees", "s", 1, 1), *off], [Comparison("fine", "s", 1, 1)]
        yield from entries

    far = {"double": 2, "a fifth": 0.2}
    monkeypatch.setattr(suite, "run_checks", run_checks)
    verify.command(["holes.bowie", "rainflow.on-the-fly"], out=tmp_path / "checks.md", split=True)
    summary, holes = ((tmp_path / name).read_text(encoding="utf-8") for name in ("checks.md", "checks/holes.md"))
    assert "(checks/holes.md#holesbowie) | 2 of 3 | a fifth | s | 1 | 0.2 | unexplained |" in summary
    assert "(checks/rainflow.md)" in summary and "rainflow.md#" not in summary and "| double |" not in summary
    assert "| double |" in holes and "| fine |" not in holes and "(../checks.md#statuses)" in holes


def test_the_manual_has_every_check():
    pages = [(ROOT / "docs" / "verification" / f"{topic}.md").read_text("utf-8") for topic in suite.all_topics()]
    sections = re.findall(r"^## (.*)", "".join(pages), re.MULTILINE)
    assert sections == [entry.label for entry in suite.select([], quick=False)]
