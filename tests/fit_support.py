"""Runs `striation fit` in this process, on tables that the tests make."""

import os
import re
import shlex
from pathlib import Path

import pytest

from striation import Material, open_result
from striation.cli import build_app
from striation.verification.references.synthetic_coupons import as_csv
from support import ROOT

TUTORIAL = ROOT / "workflows" / "tutorial"
FAULTS = ROOT / "tests" / "faults"


def text_file(path, text):
    path.write_text(text, "utf-8")
    return path


def table_file(path, header, *columns):
    return text_file(path, as_csv(header, *columns))


def command(*arguments, draw=False):
    with pytest.MonkeyPatch.context() as patch:
        if not draw:  # drawing takes longer than fitting
            patch.setattr("striation.postprocess.report.page.render_report", lambda result: "")
        build_app()(list(map(str, arguments)), standalone_mode=False)


def follow(page, folder, draw=""):
    """Types a tutorial's commands in a folder, and gives the one where it ends. Only the case `draw` gets a report."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for program, *words in map(shlex.split, re.findall(r"^(?:striation|cd) .*$", page, re.MULTILINE)):
            if program == "cd":
                os.chdir(*words)
            else:
                command(*words, *["--jobs", 1] * (words[0] == "run"), draw=draw in words)
        return Path.cwd()


def fit(out, kind, *arguments, draw=False):
    """The material that is written, and the result beside it."""
    command("fit", kind, *arguments, "-o", out, draw=draw)
    return Material(file=str(out)), open_result(out.with_name(f"{out.stem}-{kind}"))


def assert_recovered(result, truth, rel):
    """Each constant is within `rel` of the truth, and within four of its own standard errors."""
    for name, value in truth.items():
        assert result.results[name] == pytest.approx(value, rel=rel), name
        assert abs(result.results[name] - value) < 4 * result.results[f"uncertainty_of_{name}"], name
