"""Error bars, tolerances and modelling choices of the finite-element studies. benchmarks/error_bars.py scores many."""

import math
import re
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import striation
from striation.inputs.schema.tolerance import read_tolerance
from striation.postprocess.error_bars import bar
from striation.studies import study_module
from striation.studies.process_zone import station as zone_station
from support import COARSE, CRACK_ADVANCE, GROWTH_CURVE, ROOT, STATIONARY, STEEL, case, case_file, cli, solve

K, RATE = "k_from_j_MPa_sqrt_m", "highest_rate_m_per_cycle"
ONE_RATIO = {"loading": {"max": {"values": [8, 15, 40], "unit": "MPa√m"}, "ratio": 0}}
OVERLOAD = GROWTH_CURVE | {
    "study": {"kind": "damage-history", "final_crack_length": "1.55 mm", "marching_step": "0.4 um"},
    "loading": {"max": "210 MPa", "overloads": [{"at": "1.42 mm", "max": "420 MPa"}]},
    "mesh": {"tip_size": "1 um", "grading": 0.25},
}


def said(outcome, words):
    return [warning for warning in outcome.warnings if words in warning]


def numbers(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*(?:e-\d+)?", text)]


@given(st.floats(1e-30, 1e15))
def test_a_bar_is_never_shown_smaller_than_it_is(half_width):
    assert half_width * (1 - 1e-8) <= float(bar(half_width).replace(",", "")) <= 1.11 * half_width


def test_the_bar_of_an_elastic_opening_holds_the_closed_form():
    plate = {"kind": "centre-crack", "width": "400 mm", "crack_length": "2 mm"}
    outcome = solve(STATIONARY, {"specimen": plate}, estimate=True)
    exact = {K: 100 * math.sqrt(math.pi * 0.002), "ctod_max_um": 4e3 * 100 / 200e3 * math.sqrt(2**2 - 1.992**2)}
    for name, value in exact.items():
        error = abs(outcome.results[name] - value)
        assert error < outcome.uncertainty[name] < max(10 * error, 0.003 * value), name
    assert f"± {bar(outcome.uncertainty[K])} MPa√m" in outcome.headline
    assert not outcome.warnings


def test_the_estimate_changes_no_result():
    plain, estimated = (solve(STATIONARY, estimate=estimate) for estimate in (False, True))
    assert plain.results == estimated.results
    assert plain.model == estimated.model
    assert not plain.uncertainty


def test_every_rate_of_a_growth_curve_is_within_its_bar_and_the_cycles_are_said_to_matter():
    outcome = solve(GROWTH_CURVE, ONE_RATIO, estimate=True)
    fine = solve(GROWTH_CURVE, ONE_RATIO | {"mesh.tip_size": "0.25 um", "study.marching_step": "0.02 um"})
    rates, better = (each.tables["growth_curve"]["rate_m_per_cycle"] for each in (outcome, fine))
    bars = outcome.tables["growth_curve"]["uncertainty_of_rate_m_per_cycle"]
    assert (np.abs(rates - better) < bars).all()
    assert (bars < 2.5 * np.abs(rates - better)).all()
    for name, half_width in outcome.uncertainty.items():
        assert abs(outcome.results[name] - fine.results[name]) < half_width, name
    assert "a tip radius of 10 µm and 1 cycle at each load" in outcome.headline
    ten = solve(GROWTH_CURVE, {"loading": {"max": "40 MPa√m"}, "study.cycles": 10})
    (warning,) = said(outcome, "hangs on study.cycles")
    assert numbers(warning)[-1] == pytest.approx(ten.results[RATE], rel=0.1)


@pytest.mark.parametrize("given", [{}, {"study.constraint": 1, "study.cycles": 1}])
def test_a_choice_is_warned_of_only_where_it_was_left_at_its_default(given):
    changes = {"loading": {"max": "20 MPa√m"}, "study.closure": "equation"}
    outcome = solve(GROWTH_CURVE, COARSE | changes | given, estimate=True)
    assert len(said(outcome, "hangs on study.constraint")) == (not given)
    assert bool(said(outcome, "hangs on")) == (not given)
    assert "α = 1" in outcome.headline


def test_a_sharp_tip_is_said_to_decide_a_rate():
    outcome = solve(
        GROWTH_CURVE, COARSE | {"loading": {"max": "20 MPa√m"}, "specimen.tip_radius": "0 mm"}, estimate=True
    )
    assert said(outcome, "hangs on specimen.tip_radius")
    assert said(outcome, "no error bars")
    assert not outcome.uncertainty


@pytest.mark.parametrize(("thickness", "constraint"), [("0.05 mm", 1.15), ("20 mm", 2.5)])
def test_a_growth_curve_takes_its_constraint_from_the_thickness(thickness, constraint):
    changes = {"study.closure": "equation", "study.constraint": "auto", "specimen.thickness": thickness}
    checked = case(GROWTH_CURVE, changes)
    assert checked.study.constraint_for(checked) == constraint


def test_closure_and_ctod_with_smaller_cells_are_within_the_bars():
    outcome = solve(CRACK_ADVANCE, {"study.cycles_per_release": 2}, estimate=True)
    fine = solve(CRACK_ADVANCE, {"mesh.tip_size": "4 um", "study.releases": 40})
    assert outcome.results["closure_percent"] - fine.results["closure_percent"] > 2
    for name, half_width in outcome.uncertainty.items():
        assert abs(outcome.results[name] - fine.results[name]) < half_width, name
    assert outcome.uncertainty["closure_percent"] < 15
    assert not said(outcome, "cycles_per_release") + said(outcome, "are not small")


def test_the_spread_of_closure_in_plane_strain_is_shown():
    tables = tomllib.loads((ROOT / "tests/faults/numbers/plane-strain-closure.toml").read_text(encoding="utf-8"))
    outcome = solve(tables, COARSE, estimate=True)
    once = solve(tables, COARSE | {"study.cycles_per_release": 1}).results
    (warning,) = said(outcome, "hangs on study.cycles_per_release")
    closure, verdict = re.search(r"about (\d+)% \((\w+)\) at 1", warning).groups()
    assert (float(closure), verdict) == (pytest.approx(once["closure_percent"], abs=5), once["regime"])
    assert "about 0% (transition) at 6" in warning
    assert outcome.uncertainty["closure_percent"] >= outcome.results["closure_percent"]  # it is 0 with 4 µm cells
    assert "2 cycles per release" in outcome.headline


def test_an_opening_too_large_for_small_strains_is_warned_of():
    changes = {"material.name": "2050-t8", "specimen.crack_length": "19 mm", "loading.max": "49.61 N"}
    assert said(solve(CRACK_ADVANCE, COARSE | changes | {"study.releases": 2}), "strains there are not small")


def test_a_delay_is_within_its_bar_and_hardening_is_said_to_break_the_rules():
    outcome = solve(OVERLOAD, estimate=True)
    finer = {"mesh.tip_size": "0.5 um", "mesh.grading": 0.15, "study.marching_step": "0.1 um", "study.resolution": 0.05}
    fine = solve(OVERLOAD, finer)
    for name in ("cycles", "baseline_cycles", "delay_cycles"):
        assert abs(outcome.results[name] - fine.results[name]) < outcome.uncertainty[name], name
    assert said(outcome, "The delay may be too long")


def test_without_hardening_the_rules_pass():
    material = case(OVERLOAD).to_table()["material"]
    kept = {key: material[key] for key in ("youngs_modulus", "poissons_ratio", "tensile_strength", "fatigue")}
    changes = {"material": kept | {"yield_stress": "1200 MPa"}, "study.final_crack_length": "1.45 mm"}
    assert not said(solve(OVERLOAD, changes, estimate=True), "element removal")


def test_a_users_mesh_has_no_bars_and_says_why(tmp_path):
    result = striation.run(ROOT / "workflows" / "own-mesh.toml", tmp_path, report=False)
    assert not result.uncertainty
    assert said(result, "no error bars, since the mesh in specimen.file")


def test_a_tolerance_is_met_by_refining(tmp_path):
    rough = case(STATIONARY, {"mesh": {"tip_size": "0.1 mm", "grading": 0.25}})
    usual = striation.run(rough, tmp_path, report=False)
    met = striation.run(rough, tmp_path, report=False, tolerance="1%")
    exact = solve(STATIONARY, {"mesh.grading": 0.04}).results[K]
    assert abs(usual.results[K] / exact - 1) > 0.005 > abs(met.results[K] / exact - 1)
    assert "The tolerance of 1% is met, with mesh.tip_size" in met.summary["headline"]
    assert striation.run(rough, tmp_path, report=False, tolerance=0.01).summary == met.summary


def test_a_tolerance_that_cannot_be_met_says_so(tmp_path):
    result = striation.run(ROOT / "workflows" / "own-mesh.toml", tmp_path, report=False, tolerance="2%")
    assert result.warnings[0].startswith("The tolerance of 2% cannot be met")


@pytest.mark.parametrize("typed", ["2%", " 2 % ", "2,0%", "0.02", 0.02])
def test_a_tolerance_is_read_as_people_type_it(typed):
    assert read_tolerance(typed) == pytest.approx(0.02)


@pytest.mark.parametrize("typed", ["2", "0%", "-1%", "nan", "tight", True])
def test_a_tolerance_that_is_no_share_is_refused(typed):
    with pytest.raises(striation.InputError, match="like 2%"):
        read_tolerance(typed)


def test_a_sweep_shows_bars_unless_told_not_to(tmp_path):
    path = case_file(tmp_path, STATIONARY, {"sweep": {"specimen.crack_length": ["2 mm", "3 mm"]}})
    skipped = cli("run", path, "-o", tmp_path / "out", "--jobs", 1, "--no-estimate", "--no-report")
    assert "±" not in skipped.stdout
    shown = cli("run", path, "-o", tmp_path / "out", "--jobs", 1)
    assert shown.stdout.count("±") >= 2, shown.stderr
    result = striation.open_result(tmp_path / "out")
    assert (result.tables["sweep"][f"uncertainty_of_{K}"] > 0).all()
    assert "Bars are the estimated numerical error" in result.report.read_text(encoding="utf-8")


def test_a_corner_cracks_process_zone_has_bars_and_can_be_refined():
    tables = tomllib.loads((ROOT / "workflows" / "process-zone.toml").read_text(encoding="utf-8"))
    small = {"study.solved_lengths": 2, "study.max_stabilising_cycles": 2, "mesh.tip_size": "0.1 um"}
    outcome = solve(tables, COARSE | small, estimate=True)
    assert 0 < outcome.uncertainty["cycles"] < 0.3 * outcome.results["cycles"]
    keys = study_module("process-zone").refined(case(tables), outcome)
    assert case(tables, keys).mesh.grading < zone_station.GRADING


@pytest.mark.parametrize(
    ("base", "coarse", "fine"),
    [
        (STATIONARY, {"mesh.tip_size": "0.1 mm"}, {}),
        (CRACK_ADVANCE, {"mesh.tip_size": "32 um", "study.releases": 3}, {"study.releases": 12}),
    ],
)
def test_the_bar_of_an_opening_inside_the_first_cell_holds(base, coarse, fine):
    outcome, better = solve(base, COARSE | coarse, estimate=True), solve(base, COARSE | fine).results["ctod_range_um"]
    assert 0.3 * better < better - outcome.results["ctod_range_um"] < outcome.uncertainty["ctod_range_um"]


def test_an_elastic_crack_is_not_told_to_refine_its_share():
    outcome = solve(CRACK_ADVANCE, COARSE | {"material": STEEL, "study.releases": 2}, estimate=True)
    assert list(outcome.uncertainty) == ["ctod_range_um"]
    assert not said(outcome, "no error bar")


def test_a_tolerance_is_not_advised_where_it_cannot_help_or_was_given(tmp_path):
    short = COARSE | {"study.releases": 2, "study.critical_strain": 0.3}
    (warning,) = said(solve(CRACK_ADVANCE, short, estimate=True), "not converged")
    assert "critical strain" in warning and "tolerance=" not in warning
    result = striation.run(case(CRACK_ADVANCE, COARSE | {"study.releases": 2}), tmp_path, report=False, tolerance="50%")
    (warning,) = said(result, "not converged")
    assert "tolerance=" not in warning


def test_a_marching_step_too_long_for_a_companion_is_named():
    steady = {"loading": {"max": "210 MPa"}, "study.marching_step": "0.1 mm", "study.cycles": 1}
    (warning,) = said(solve(OVERLOAD, steady, estimate=True), "no error bars")
    assert "study.marching_step" in warning


@pytest.mark.parametrize(("zone_mm", "overloaded", "releases"), [(1e-4, False, 4), (1, False, 8), (1, True, 4)])
def test_a_tolerance_lengthens_a_growth_too_short_for_its_wake(zone_mm, overloaded, releases):
    keys = COARSE | {"study.releases": 2}
    short = case(CRACK_ADVANCE, keys)
    if overloaded:
        short = case(
            CRACK_ADVANCE, keys | {"loading.overloads": [{"at": f"{short.specimen.crack_length} mm", "max": "60 N"}]}
        )
    results = {"final_crack_length_mm": short.specimen.crack_length + 0.05, "monotonic_zone_mm": zone_mm}
    refined = study_module("crack-advance").refined(short, SimpleNamespace(results=results))
    assert refined["study.releases"] == releases


def test_the_bar_of_closure_inside_a_coarse_solid_reaches_to_no_closure():
    """Smaller cells take nearly all of it away (benchmarks/sheet_closure.py)."""
    keys = {"study.releases": 6, "mesh.tip_size": "0.1 mm", "study.ctod_distance": "0.1 mm", "solver.increments": 4}
    keys |= {"mesh.grading": 0.5, "mesh.layers": 2, "specimen.front_depth": "1 mm"}
    sheet = tomllib.loads((ROOT / "workflows" / "sheet-closure.toml").read_text(encoding="utf-8"))
    outcome = solve(sheet, keys, estimate=True)
    assert outcome.uncertainty["closure_percent"] >= outcome.results["closure_percent"] > 25
