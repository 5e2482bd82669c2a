"""`calibrate`, and lives from a predicted growth law. benchmarks/growth_curves.py scores them on real alloys."""

import tomllib

import alloy_models
import growth_curves
import numpy as np
import pytest

import striation
from striation.inputs import outputs
from striation.inputs.errors import InputError
from striation.simulation.context import Context
from striation.solvers.damage import calibration as rules
from striation.solvers.damage.calibration import Curve, Rates, calibrated
from striation.solvers.damage.rate_family import RateFamily
from striation.storage.checkpoint import Checkpoint
from striation.studies import study_module
from striation.studies.growth_curve.closure import closed_valley
from striation.studies.growth_curve.family import Tip, rate_family, valleys_down_to
from support import GROWTH_CURVE, case

ONE_RATE = {"delta_k": "9 MPa√m", "rate": "1e-7 m/cycle", "ratio": 0.1}
CURVE = {
    "study": {"kind": "growth-curve", "calibrate": "measured"},
    "specimen": {"kind": "centre-crack", "width": "400 mm", "crack_length": "50 mm"},
    "material": {"name": "2024-t4"},
    "loading": {"max": {"values": [0.5, 6, 10, 16], "unit": "MPa√m"}, "ratio": [0.1, 0.5]},
    "mesh": {"grading": 0.15},
    "measured": ONE_RATE,
}
LIFE = {
    "study": {"kind": "life", "final_crack_length": "51 mm"},
    "specimen": CURVE["specimen"],
    "material": {"name": "2024-t4", "growth": {"law": "predicted", "measured": ONE_RATE}},
    "loading": {"max": "10 MPa√m", "ratio": 0.1},
}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return tmp_path_factory.mktemp("shared")


@pytest.fixture(scope="module")
def solve(shared):
    """With one family of solves for all the tests."""

    def solved(base, changes=None, estimate=False):
        checked = case(base, changes)
        context = Context(estimate=estimate, checkpoint=Checkpoint(shared=shared))
        return study_module(checked.study.kind).run(checked, context)

    return solved


def noted_keys(outcome):
    """Those that a note gives for a case without `calibrate`."""
    (note,) = (each for each in outcome.notes if each.startswith("Without study.calibrate"))
    tables = tomllib.loads(note.split(": ")[1].removesuffix(".").replace(", ", "\n"))
    return {f"{name}.{key}": value for name in tables for key, value in tables[name].items()} | {
        "study.calibrate": None
    }


def power_family(exponent):
    k_max, valleys = np.geomspace(1, 100, 9), np.array([0.8, 0.3])
    return RateFamily(0.01, k_max, valleys, 1e-10 * np.outer(1 - valleys, k_max) ** exponent)


def test_the_radius_of_a_power_law_is_found_in_closed_form():
    point = Rates(np.array([20.0]), np.array([0.5]), np.array([2e-6]))
    curve = calibrated(Curve(power_family(4), factor=1), point)
    assert (curve.radius, curve.factor) == pytest.approx((0.005, 1), rel=1e-5)  # a rate goes as 1/ρ


@pytest.mark.parametrize("seed", range(8))
def test_a_rate_is_met_even_where_the_radius_has_no_hold(seed):
    random = np.random.default_rng(seed)
    point = Rates(random.uniform(3, 300, 1), random.uniform(0, 0.9, 1), 10 ** random.uniform(-9, -5, 1))
    curve = calibrated(Curve(power_family([1.8, 2, 2.1, 5][seed % 4])), point)
    assert curve.rate(point.k_max, point.valley) == pytest.approx(point.rate, rel=1e-4)
    assert 0.999 * rules.RADII[0] < curve.radius < 1.001 * rules.RADII[1]


def test_a_direct_solve_at_the_calibrated_radius_meets_the_measured_rate(solve):
    outcome = solve(CURVE, estimate=True)
    curve, results = outcome.tables["growth_curve"], outcome.results
    assert not 7 < results[outputs.TIP_RADIUS] < 14  # the family's own would not test the scaling
    assert curve[outputs.RATE][2] == pytest.approx(1e-7, rel=0.04)
    assert curve[outputs.HIGH_RATE][2] / curve[outputs.RATE][2] == pytest.approx(rules.BAND_FACTORS["measured"])
    assert curve[outputs.RATE][0] < 1e-12 and np.isnan(curve[outputs.LOW_RATE][0])
    assert results["rate_factor"] == 1 and not any("band is tested only" in each for each in outcome.warnings)
    by_hand = noted_keys(outcome) | {"mesh.grading": 0.1, "loading": {"max": "16 MPa√m", "ratio": 0.1}}
    finer = solve(CURVE, by_hand).results[outputs.HIGHEST_RATE]
    assert abs(finer - results[outputs.HIGHEST_RATE]) < outcome.uncertainty[outputs.HIGHEST_RATE] < 0.1 * finer


def test_the_modulus_rule_holds(solve):
    k_max = rules.RULE_RANGE * alloy_models.material("2024-t4").modulus / (1 - closed_valley(0.1))
    outcome = solve(CURVE, {"study.calibrate": "modulus", "loading": {"max": f"{k_max} MPa√m", "ratio": 0.1}})
    assert outcome.results[outputs.HIGHEST_RATE] == pytest.approx(rules.RULE_RATE, rel=0.04)
    plain = solve(CURVE, noted_keys(outcome) | {"loading": {"max": f"{k_max} MPa√m", "ratio": 0.1}})
    assert plain.results[outputs.HIGHEST_RATE] == pytest.approx(outcome.results[outputs.HIGHEST_RATE], rel=0.02)


def test_a_specimen_too_small_for_its_load_is_warned_of(solve):
    loading = {"max": ["12 MPa√m", "50 MPa√m"], "ratio": -1}
    changes = {"study.calibrate": "modulus", "study.closure": "none", "loading": loading, "mesh.grading": 0.2}
    warnings = solve(GROWTH_CURVE, changes).warnings
    assert any(each.startswith("From Kmax = 50 MPa√m this specimen's rates are up to") for each in warnings)
    assert any("Below R = 0 the rate follows Kmax alone" in each for each in warnings)
    assert any("the case's 10 µm is not used" in each for each in warnings)


def test_the_curve_bends_to_a_threshold_and_a_toughness(solve):
    changes = {
        "study.threshold": "2.7 MPa√m",
        "study.threshold_ratio": 0.1,
        "material.fracture": {"toughness": "20 MPa√m"},
        "loading": {"max": {"values": [2.99, 3.2, 7.5, 10, 17, 19.8, 21], "unit": "MPa√m"}, "ratio": 0.1},
    }
    outcome = solve(CURVE, changes)
    below, above, _, tested, _, breaking = outcome.tables["growth_curve"][outputs.RATE]
    assert below == 0 < above < 1e-9 and tested == pytest.approx(1e-7, rel=0.04) and breaking > 1e-5
    assert outcome.results[outputs.THRESHOLD_DELTA_K] == pytest.approx(2.7)
    fitted = [outcome.results[name] for name in (outputs.LOWEST_DELTA_K, outputs.HIGHEST_DELTA_K)]
    assert fitted == pytest.approx([0.9 * 7.5, 0.9 * 10])  # between the bends
    assert any("From Kmax = 21 MPa√m the loads reach the toughness" in each for each in outcome.warnings)


def test_a_slip_in_the_unit_is_warned_of(solve):
    warnings = " ".join(solve(CURVE, {"measured.rate": "1e-7 mm/cycle", "loading.max": "10 MPa√m"}).warnings)
    assert "check their units" in warnings


@pytest.mark.parametrize(("exponent", "warns"), [(3.3, False), (1.2, True)])
def test_a_table_of_another_slope_is_warned_of(solve, tmp_path, exponent, warns):
    rows = "".join(f"{delta_k},{1e-7 * (delta_k / 10) ** exponent}\n" for delta_k in (5, 7, 10, 14, 20))
    (tmp_path / "rates.csv").write_text(f"delta_k (MPa√m),rate (m/cycle)\n{rows}", encoding="utf-8")
    outcome = solve(LIFE, {"material.growth.measured": {"file": str(tmp_path / "rates.csv"), "ratio": 0.1}})
    assert any("lie outside the 90% band" in each for each in outcome.warnings) == warns


def test_the_radius_and_closure_carry_on_into_a_damage_history(solve):
    study = {"kind": "damage-history", "calibrate": "measured", "final_crack_length": "50.02 mm"}
    outcome = solve(CURVE, {"study": study, "loading": LIFE["loading"], "mesh.grading": 0.25})
    assert outcome.results[outputs.TIP_RADIUS] == pytest.approx(solve(CURVE).results[outputs.TIP_RADIUS])
    assert outcome.results["cycles"] == pytest.approx(0.02e-3 / 1e-7, rel=0.07)
    assert outcome.tables["history"][outputs.DELTA_K][0] == pytest.approx(9)
    plain = solve(CURVE, {"study": study, "loading": LIFE["loading"], "mesh.grading": 0.25} | noted_keys(outcome))
    assert plain.results["cycles"] == pytest.approx(outcome.results["cycles"], rel=1e-3)


def test_a_life_at_the_measured_load_has_that_rate_and_a_band(solve):
    results, band = solve(LIFE).results, rules.BAND_FACTORS["measured"]
    assert results["cycles"] == pytest.approx(1e-3 / 1e-7, rel=0.01)
    assert (results[outputs.LOW_CYCLES], results[outputs.HIGH_CYCLES]) == pytest.approx((1e4 / band, 1e4 * band), 0.01)
    stopped = solve(LIFE, {"material.growth.threshold": "5 MPa√m", "loading.max": "4.9 MPa√m", "loading.ratio": 0})
    assert stopped.results[outputs.FINAL_CRACK_LENGTH] == 50 and stopped.results[outputs.HIGH_CYCLES] is None


def test_large_strains_at_the_tip_are_warned_of_from_the_same_k_in_a_life_as_in_a_direct_solve(solve):
    def onsets(outcome):
        return [float(each.split()[3]) for each in outcome.warnings if "far beyond small strains" in each]

    (onset,) = onsets(solve(LIFE, {"loading.max": "40 MPa√m"}))
    assert not onsets(solve(LIFE, {"loading.max": f"{0.9 * onset} MPa√m"}))
    loads = {"max": {"values": [0.85 * onset, 1.15 * onset], "unit": "MPa√m"}, "ratio": 0.1}
    assert onsets(solve(CURVE, {"loading": loads})) == [pytest.approx(1.15 * onset, rel=0.01)]


def test_a_life_from_the_file_of_a_calibrated_curve_has_its_band(tmp_path):
    (tmp_path / "rates.csv").write_text("delta_k (MPa√m),rate (m/cycle)\n9,1e-7\n", encoding="utf-8")
    measured = {"file": str(tmp_path / "rates.csv"), "ratio": 0.1}
    curve = striation.run(case(CURVE, {"measured": measured}), tmp_path / "curve", jobs=1, estimate=False)
    assert "The shading is the 90% band" in curve.report.read_text(encoding="utf-8")
    law = {"law": "table", "file": str(curve.folder / "growth_curve.csv")}
    life = striation.run(case(LIFE, {"material.growth": law}), tmp_path / "life", report=False).results
    assert life[outputs.LOW_CYCLES] == pytest.approx(1e4 / rules.BAND_FACTORS["measured"], rel=0.04)


def test_the_constants_and_bands_are_those_of_the_benchmark(shared):
    errors, rate = growth_curves.leave_one_out(growth_curves.BLIND[growth_curves.SHIPPED])
    tested = growth_curves.from_one_rate(growth_curves.through_marching, rules.BEST_RATES)
    assert float(f"{rate:.2g}") == rules.RULE_RATE
    assert {"modulus": growth_curves.band(errors), "measured": growth_curves.band(tested)} == rules.BAND_FACTORS
    tip, context = Tip("plane-stress", 1, valleys_down_to(0.36)), Context(checkpoint=Checkpoint(shared=shared))
    fresh = rate_family(alloy_models.material("2024-t4"), tip, context).rates
    over = fresh / alloy_models.family("2024-t4").rates[: len(fresh)]
    # The product's family is scaled to a finer mesh, which calibration takes out again.
    assert 0.95 < over[-1, -1] < 1 and over == pytest.approx(over[-1, -1], rel=0.02)


@pytest.mark.parametrize(
    ("base", "changes", "key"),
    [
        (CURVE, {"measured": None}, "measured"),
        (CURVE, {"measured.rate": None}, "measured.rate"),
        (CURVE, {"measured.ratio": None}, "measured.ratio"),
        (CURVE, {"study.rate_factor": 2}, "study.rate_factor"),
        (CURVE, {"study.marching_step": "2 um"}, "study.marching_step"),
        (CURVE, {"study.calibrate": None, "study.threshold": "3 MPa√m"}, "study.threshold"),
        (CURVE, {"specimen.state": "3d", "specimen.thickness": "5 mm"}, "study.calibrate"),
        (LIFE, {"material.name": "304l"}, "material.fatigue"),
        (LIFE, {"material.growth.calibrate": "modulus"}, "material.growth.measured"),
        (LIFE, {"material.growth.measured.ratio": None}, "material.growth.measured.ratio"),
    ],
)
def test_bad_input_names_its_key(base, changes, key):
    with pytest.raises(InputError) as error:
        case(base, changes)
    assert error.value.key == key
