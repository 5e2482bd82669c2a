"""The tutorial's commands, as its page gives them, and the fit to growth data that it points to."""

import re
import runpy

import numpy as np
import pytest
from fit_support import TUTORIAL, command, fit, follow, table_file

from striation import open_result
from striation.verification.references.synthetic_coupons import WALKER
from support import COARSE, GROWTH_CURVE, ROOT, case_file, solve

PAGE = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return follow(PAGE, tmp_path_factory.mktemp("newcomer"), draw="life.toml")


def test_the_tables_are_those_that_the_script_makes():
    made = runpy.run_path(str(ROOT / "tools" / "make_tutorial_data.py"))["tables"]()
    assert {path.name: path.read_text("utf-8") for path in TUTORIAL.glob("*.csv")} == made


def test_the_growth_curves_are_those_on_the_page(folder):
    runs = [
        folder.parent / "results" / "quickstart",
        folder.parent / "results" / "blunt",
        folder / "results" / "growth",
    ]
    for run, quoted in zip(runs, re.findall(r"da/dN = (\S+) ΔK\^(\S+)", PAGE), strict=True):
        results = open_result(run).results
        assert results["paris_coefficient_m_per_cycle"] / float(quoted[0]) == pytest.approx(1, rel=0.02)
        assert results["paris_exponent"] == pytest.approx(float(quoted[1]), abs=0.011)
    rates = open_result(folder / "results" / "radii").tables["sweep"]["highest_rate_m_per_cycle"][[0, -1]]
    assert rates == pytest.approx(list(map(float, re.search(r"falls from (\S+) to (\S+)", PAGE).groups())), rel=0.02)


def test_the_fitted_constants_are_those_on_the_page(folder):
    table = open_result(folder / "alloy-walker-stress").tables["parameters"]
    rows = re.findall(r"^\| `\w+` \| (\S+) \| (\S+) to (\S+) \| (\S+) \|", PAGE.replace("−", "-"), re.MULTILINE)
    found = np.column_stack([table["value"], table["low_95"], table["high_95"], list(WALKER.values())])
    assert found == pytest.approx(np.array(rows, dtype=float), rel=0.01)


def test_asking_for_the_folder_again_keeps_a_users_edits(tmp_path):
    (tmp_path / "life.toml").write_text("mine", "utf-8")
    command("new", "tutorial", "-o", tmp_path)
    assert (tmp_path / "life.toml").read_text("utf-8") == "mine" and (tmp_path / "lcf.csv").exists()


def test_the_life_is_the_one_on_the_page_and_the_integral_of_the_curve(folder):
    cycles = open_result(folder / "results" / "life").results["cycles"]
    assert cycles == pytest.approx(float(re.search(r"\*\*([\d,]+) cycles", PAGE)[1].replace(",", "")), rel=0.02)
    curve = open_result(folder / "results" / "growth").tables["growth_curve"]
    known = [np.log(curve[key][curve["ratio"] == 0.1]) for key in ("delta_k_MPa_sqrt_m", "rate_m_per_cycle")]
    metres = np.geomspace(1e-3, 1e-2, 2000)
    delta_k = 180 * np.sqrt(np.pi * metres / np.cos(np.pi * metres / 0.1))
    assert cycles == pytest.approx(np.trapezoid(np.exp(-np.interp(np.log(delta_k), *known)), metres), rel=0.01)
    assert "Synthetic" in (folder / "results" / "life" / "report.html").read_text("utf-8")


def test_growth_data_pin_down_what_the_lives_leave_open(folder, tmp_path):
    material = {"file": str(folder / "alloy.toml"), "fatigue": WALKER}
    loading = {"max": {"values": [10, 17, 30], "unit": "MPa√m"}, "ratio": 0}
    curve = solve(GROWTH_CURVE, COARSE | {"material": material, "loading": loading}).tables["growth_curve"]
    columns = (curve[key] for key in ("ratio", "delta_k_MPa_sqrt_m", "rate_m_per_cycle"))
    rates = table_file(tmp_path / "paris.csv", "R,ΔK (MPa√m),da/dN (m/cycle)", *columns)
    options = ("--material", folder / "alloy.toml", "--case", case_file(tmp_path, GROWTH_CURVE, COARSE))
    result = fit(tmp_path / "m.toml", "walker-stress", folder / "lcf.csv", "--paris", rates, *options, draw=True)[1]
    together, alone = result.tables["parameters"], open_result(folder / "alloy-walker-stress").tables["parameters"]
    errors = [np.abs(table["value"] - list(WALKER.values())) for table in (together, alone)]
    assert (errors[0] < 2 * together["standard_error"]).all()
    assert (errors[0][1:] < errors[1][1:]).all()
    assert (together["standard_error"][1:] < 0.7 * alone["standard_error"][1:]).all()
    lowest, highest = (result.results[f"{end}_predicted_over_measured"] for end in ("lowest", "highest"))
    assert 0.85 < lowest <= highest < 1.15
