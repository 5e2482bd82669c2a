"""Lives converge by themselves, carry their error, and say when they hang on α."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from striation import InputError, load_case, run
from striation.inputs.studies.constraint import auto_constraint
from striation.simulation.context import Context
from striation.solvers.life.opening import opening_ratio
from striation.storage.identity import case_digest
from striation.studies.life import lives
from striation.studies.life import run as life
from striation.studies.strip_yield import run as strip_yield
from striation.verification.references.life_cases import PARIS, WIDE_PLATE, paris_life
from striation.verification.references.strip_yield_cases import CENTRE_CRACK
from support import ROOT, case

STRIP_YIELD = CENTRE_CRACK | {
    "study": {"kind": "strip-yield", "final_crack_length": "6 mm", "elements": 20},
    "loading": {"max": "8 MPa√m", "ratio": 0},
}
OVERLOAD = {"loading.overloads": [{"at": "5.6 mm", "max": "16 MPa√m"}]}
BLOCK = [{"cycles": 1, "max": "130 MPa", "min": "-130 MPa"}, {"cycles": 8, "max": "100 MPa", "ratio": 0.4}]


def fault(name, **changes):
    keys = {key.replace("__", "."): value for key, value in changes.items()}
    return load_case(ROOT / "tests" / "faults" / "numbers" / f"{name}.toml", keys)


def solved(checked, estimate=True):
    return (life if checked.study.kind == "life" else strip_yield).run(checked, Context(estimate=estimate))


def overloaded(peak, **changes):
    return fault("overload-life", loading__overloads=[{"at": "3 mm", "max": f"{peak} MPa"}], **changes)


def sheet(**changes):
    """An aluminium sheet that fractures in about 14,000 cycles."""
    keys = {
        "study__constraint": "auto",
        "specimen": {"kind": "centre-crack", "width": "150 mm", "thickness": "3 mm", "crack_length": "4 mm"},
        "material__yield_stress": "470 MPa",
        "material__tensile_strength": "540 MPa",
        "material__growth__coefficient": 3e-10,
        "material__growth__exponent": 3.3,
        "material__fracture__toughness": "45 MPa√m",
        "loading": {"max": "110 MPa", "ratio": 0.1},
    }
    return fault("overload-life", **keys | changes)


def about_constraint(outcome):
    return [warning for warning in outcome.warnings if "study.constraint" in warning]


def test_a_short_block_with_an_underload_converges():
    usual = solved(fault("short-block", study__final_crack_length="5.2 mm"))
    fine = solved(
        fault("short-block", study__final_crack_length="5.2 mm", study__elements=30, study__update_interval=1)
    )
    error = abs(usual.results["cycles"] - fine.results["cycles"])
    assert error <= usual.uncertainty["cycles"] <= 0.03 * usual.results["cycles"]
    assert " ± " in usual.headline and "α = " in usual.headline and not usual.warnings


def test_the_life_after_a_large_overload_converges():
    usual = solved(overloaded(180, study__final_crack_length="3.7 mm"))
    fine = solved(overloaded(180, study__final_crack_length="3.7 mm", study__elements=30), estimate=False)
    error = abs(usual.results["cycles"] - fine.results["cycles"])
    assert error <= usual.uncertainty["cycles"] <= 0.03 * usual.results["cycles"]


def test_the_life_to_the_peak_of_closure_is_that_of_the_closed_form():
    # Through the overload's reversed zone the new wake is crushed at the flow stress, here 415 MPa.
    def per_mm(length):
        opening = 10 + 415 * 2 / math.pi * math.acos(3 / length)
        return 1 / (1e-7 * ((100 - opening) * math.sqrt(math.pi * length / 1000)) ** 3)

    changes = {"specimen__crack_length": "3 mm", "specimen__width": "10 m", "study__final_crack_length": "3.15 mm"}
    outcome = solved(overloaded(180, study__plastic_zone_correction=False, **changes))
    assert outcome.results["cycles"] == pytest.approx(quad(per_mm, 3, 3.15)[0], rel=0.03)


@pytest.mark.parametrize("peak", [190, 200])
def test_an_overload_that_lifts_the_opening_load_to_the_peak_arrests_the_crack(peak):
    # With α = 1 that load reaches the mean of the overload and its valley: 100 MPa for 190.
    outcome = solved(overloaded(peak))
    assert outcome.results["stop_reason"] == "run-out" and outcome.results["constraint"] == 1
    assert "α = 1" in outcome.headline
    (warning,) = about_constraint(outcome)
    assert "run-out" in warning and re.search(r"about [\d,]+ cycles to fracture with α = 3", warning)


def test_a_given_constraint_is_not_questioned():
    outcome = solved(overloaded(200, study__constraint=2))
    assert outcome.results["stop_reason"] == "fracture" and not about_constraint(outcome)
    assert outcome.results["cycles"] == pytest.approx(240_000, rel=0.04)


def test_keys_that_the_closure_does_not_read_are_named():
    (warning,) = solved(case(WIDE_PLATE, {"study.constraint": "auto", "study.elements": 20})).warnings
    assert '"none", so study.constraint and study.elements have no effect' in warning and "study.closure" in warning
    assert not solved(case(WIDE_PLATE, {"study.elements": 12, "study.update_interval": 5})).warnings
    assert not solved(sheet(study__closure="equation")).warnings


def test_a_thick_plate_says_that_its_life_hangs_on_the_default_constraint():
    thick = {"study__final_crack_length": "10 mm"}
    outcome = solved(fault("thick-plate", **thick))
    assert outcome.results["cycles"] == pytest.approx(1_358_214, rel=1e-4) and "α = 1" in outcome.headline
    numbers = [int(text.replace(",", "")) for text in re.findall(r"([\d,]+) cycles", *about_constraint(outcome))]
    assert numbers == pytest.approx([1_358_214, 328_260], rel=1e-3)
    auto = solved(fault("thick-plate", study__constraint="Auto", **thick))
    assert auto.results["constraint"] == 2.5 and not about_constraint(auto)
    assert not about_constraint(solved(fault("thick-plate", loading__ratio=0.8, study__max_cycles=1e10, **thick)))


def test_a_crack_that_leaps_past_its_toughness_fractures_at_its_critical_length():
    fast, slow = (solved(fault("fast-growth", material__growth__coefficient=each)).results for each in (1e-3, 1e-10))
    assert fast["stop_reason"] == slow["stop_reason"] == "fracture" and fast["final_k_max_MPa_sqrt_m"] <= 60
    assert fast["final_crack_length_mm"] == pytest.approx(slow["final_crack_length_mm"], rel=1e-4)


def test_given_keys_are_obeyed_and_their_error_is_shown():
    short = {"study__final_crack_length": "5.2 mm", "study__elements": 8}
    each, seldom = (solved(fault("short-block", study__update_interval=interval, **short)) for interval in (1, 50))
    assert (seldom.model["elements"], seldom.model["update_interval"]) == (8, 50)
    assert seldom.model["strip_yield_solutions"] < each.model["strip_yield_solutions"]
    assert seldom.uncertainty["cycles"] >= abs(seldom.results["cycles"] - each.results["cycles"])
    assert any("study.update_interval" in warning for warning in seldom.warnings)


def test_an_update_interval_that_changes_nothing_leaves_the_bar_as_it_was():
    short = {"loading": {"blocks": BLOCK}, "study__final_crack_length": "4.5 mm"}
    each, seldom = (solved(sheet(**short, **more)) for more in ({}, {"study__update_interval": 20}))
    assert each.model["elements"] > 12 and seldom.results["cycles"] == each.results["cycles"]
    assert seldom.uncertainty["cycles"] == pytest.approx(each.uncertainty["cycles"], rel=0.1) and not seldom.warnings


def test_the_length_at_a_run_out_has_a_bar_that_holds_a_finer_run():
    usual, fine = (solved(sheet(study__max_cycles=12_000, **more)) for more in ({}, {"study__elements": 40}))
    name = "final_crack_length_mm"
    assert abs(usual.results[name] - fine.results[name]) <= usual.uncertainty[name] < 0.06 * fine.results[name]
    assert usual.results["stop_reason"] == "run-out" and not usual.warnings


@pytest.mark.parametrize("end", [{}, {"study__final_crack_length": "10 mm"}])
def test_a_run_out_within_its_error_of_the_end_says_so(end):
    whole = solved(sheet(**end))
    assert whole.uncertainty["final_crack_length_mm"] == 0  # and not round-off
    nearly = solved(sheet(study__max_cycles=round(0.995 * whole.results["cycles"]), **end))
    (warning,) = nearly.warnings
    assert nearly.results["stop_reason"] == "run-out" and "raise study.max_cycles" in warning


def test_the_length_at_fracture_may_move_by_the_growth_of_a_block():
    late = {"loading": {"blocks": BLOCK}, "specimen__crack_length": "22 mm"}
    one, other = (solved(sheet(study__elements=count, **late)) for count in (10, 11))
    name = "final_crack_length_mm"
    assert abs(one.results[name] - other.results[name]) <= one.uncertainty[name] < 0.1


def to_tolerance(checked, folder, tolerance):
    return run(checked, folder, jobs=1, report=False, tolerance=tolerance)


def test_a_life_left_short_of_3_percent_says_so_and_a_tolerance_takes_it_there(tmp_path, monkeypatch):
    monkeypatch.setattr(lives, "MOST_WORK", 0)  # as for a long spectrum
    checked = fault("short-block", study__final_crack_length="5.2 mm")
    hurried = solved(checked)
    assert 0.03 < hurried.uncertainty["cycles"] / hurried.results["cycles"] < 0.05
    (warning,) = hurried.warnings
    assert re.search(r"not converged to 3%, and may be off by 4\.\d%.*agree by chance.*--tolerance", warning)

    met = to_tolerance(checked, tmp_path, "3%")
    assert met.uncertainty["cycles"] <= 0.03 * met.results["cycles"] and not met.warnings
    written = (tmp_path / "summary.json").stat().st_mtime_ns
    to_tolerance(checked, tmp_path, "3%")
    assert (tmp_path / "summary.json").stat().st_mtime_ns == written

    monkeypatch.setattr(lives, "MOST_ASKED_WORK", 0)
    missed = to_tolerance(checked, tmp_path, "2%").warnings
    assert "more than 12 strips would take too long" in missed[0] and "leave out" not in " ".join(missed)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"study__elements": 8, "study__final_crack_length": "5.2 mm"}, "the case gives study.elements"),
        ({"study__closure": "equation"}, "only strip-yield closure"),
        ({"study__final_crack_length": "5.01 mm"}, "a whole block"),
    ],
)
def test_a_life_that_misses_its_tolerance_says_why(tmp_path, monkeypatch, changes, reason):
    monkeypatch.setattr(lives, "LADDER", (8, 12, 18))
    tolerance = "0.05%" if "study__closure" in changes else "2%"
    assert reason in to_tolerance(fault("short-block", **changes), tmp_path, tolerance).warnings[0]


def test_a_wide_bar_on_an_opening_ratio_has_a_warning(tmp_path):
    late = OVERLOAD | {"study.constraint": 1}
    rough, fine = (case(STRIP_YIELD, late | {"study.elements": count}) for count in (8, 20))
    missed, wide, *_ = to_tolerance(rough, tmp_path, "1%").warnings
    assert "the case gives study.elements" in missed and "not converged" in wide and "raise study.elements" in wide
    assert not any("not converged" in warning for warning in solved(fine).warnings)


def test_equal_blocks_taken_together_give_the_life_of_each_solved():
    slow = {"study__final_crack_length": "5.01 mm", "loading__scale": "60 MPa", "study__elements": 8}
    changes = slow | {"material": {"yield_stress": "200 MPa", "growth": PARIS | {"constraint": 1}}}
    together, each = (
        solved(fault("short-block", **changes, **more), False) for more in ({}, {"study__update_interval": 1})
    )
    assert together.results["cycles"] == pytest.approx(each.results["cycles"], rel=2e-3)
    assert together.model["strip_yield_solutions"] < each.model["strip_yield_solutions"] / 3


def test_the_first_defaults_keep_their_digest_but_not_the_result_of_another_case(tmp_path):
    short = {"study__final_crack_length": "5.05 mm"}
    chosen, first = (
        fault("short-block", **short),
        fault("short-block", study__elements=12, study__update_interval=5, **short),
    )
    assert case_digest(chosen) == case_digest(first) != case_digest(fault("short-block", study__elements=12, **short))
    intervals = [
        run(each, tmp_path, jobs=1, report=False).summary["model"]["update_interval"] for each in (chosen, first)
    ]
    assert intervals == [1, 5]


@pytest.mark.parametrize(
    "checked",
    [lambda: overloaded(150, study__final_crack_length="3.5 mm"), lambda: case(STRIP_YIELD, {"study.elements": 12})],
)
def test_without_the_estimate_the_results_are_the_same(checked):
    whole, bare = solved(checked()), solved(checked(), estimate=False)
    assert whole.results == bare.results and whole.uncertainty and about_constraint(whole)
    assert not bare.uncertainty and not about_constraint(bare) and "±" not in bare.headline


def test_each_life_of_an_s_n_curve_has_a_bar_that_holds_the_closed_form():
    curve = solved(case(WIDE_PLATE, {"study.sn_peaks": ["100 MPa", "250 MPa"]})).tables["sn_curve"]
    error = np.abs(curve["cycles"] - paris_life(1) / curve["max_MPa"] ** 3)
    assert (error <= curve["uncertainty_of_cycles"]).all() and len(error) == 2


def test_the_bars_of_a_strip_yield_study_hold_a_finer_run():
    changes = OVERLOAD | {"study.final_crack_length": "6 mm", "study.constraint": 1}
    usual, fine = (solved(case(STRIP_YIELD, changes | {"study.elements": count}), count < 30) for count in (16, 40))
    for name in ("opening_ratio", "highest_opening_ratio", "growth_to_highest_opening_mm", "ctod_max_um"):
        assert abs(usual.results[name] - fine.results[name]) <= usual.uncertainty[name] < 0.2 * fine.results[name], name


def test_strip_yield_closure_is_set_beside_that_of_plane_strain():
    (warning,) = about_constraint(solved(case(STRIP_YIELD)))
    other = float(re.search(r"about ([\d.]+) with α = 3", warning)[1])
    assert other == pytest.approx(opening_ratio(0.0, 3.0, 0.15), abs=0.03)
    assert not about_constraint(solved(case(STRIP_YIELD, {"loading.ratio": 0.9, "study.final_crack_length": "5.1 mm"})))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.2, 50), st.floats(1, 100), st.floats(1, 3))
def test_auto_constraint_falls_with_the_plastic_zone_over_the_thickness(thickness, k_max, factor):
    def at(thickness, k_max):
        problem = case(STRIP_YIELD, {"specimen.thickness": f"{thickness} mm"})
        return auto_constraint(problem, k_max * math.sqrt(1000), part_through=False)

    assert 1.15 <= at(thickness, factor * k_max) <= at(thickness, k_max) <= 2.5
    assert at(factor**2 * thickness, factor * k_max) == pytest.approx(at(thickness, k_max))


def test_auto_constraint_is_lost_as_a_crack_grows_in_a_sheet():
    thin = {"study__closure": "equation", "study__constraint": "auto", "specimen__thickness": "2 mm"}
    history = solved(fault("overload-life", loading__overloads=[], **thin)).tables["history"]
    # Half way between the two values where (Kmax/σys)² is 1.8 thicknesses.
    middle = np.interp(350 * math.sqrt(1.8 * 0.002), history["k_max_MPa_sqrt_m"][1:], history["constraint"][1:])
    assert [history["constraint"][1], middle, history["constraint"][-2]] == pytest.approx([2.5, 1.825, 1.15], abs=0.02)


@pytest.mark.parametrize(
    ("constraint", "message"),
    [("auto", "specimen.thickness: is missing"), ("thick", 'study.constraint: .* 1 to 3, or "auto"'), (4, "1 to 3")],
)
def test_a_constraint_that_cannot_be_used_is_named(constraint, message):
    with pytest.raises(InputError, match=message):
        case(STRIP_YIELD, {"study.constraint": constraint})
    with pytest.raises(InputError, match=message):
        fault("short-block", study__constraint=constraint)
