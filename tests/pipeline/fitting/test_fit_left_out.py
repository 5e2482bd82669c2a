"""The error on tests left out, and the refusal of a law that fails its own tests."""

import numpy as np
import pytest
from fit_support import FAULTS, TUTORIAL, fit, table_file
from hypothesis import given, settings
from hypothesis import strategies as st

from striation import RunError
from striation.solvers.life.opening import opening_ratio

STRENGTH = ("--set", "tensile_strength=1000 MPa", "--set", "youngs_modulus=200 GPa", "--ratio", "0")
STRAIGHT = (*STRENGTH, "--hold", "threshold=0")
CREEP = "Specimen,Time (h),Strain (mm/mm),Stress (MPa),Temperature (°C)"


def lives_file(folder, scatter, seed=0, count=12, shift=0.0):
    stress = np.geomspace(400, 900, count).round()
    decades = 7 - 8 * np.log10(stress / 400) + np.random.default_rng(seed).normal(0, scatter, count) + shift
    return table_file(folder / "t.csv", "Max stress (MPa),Cycles", stress, 10**decades), stress, decades


def test_the_errors_left_out_are_those_of_a_regressions_hat_matrix(tmp_path, capsys):
    path, stress, decades = lives_file(tmp_path, 0.15)
    result = fit(tmp_path / "m.toml", "walker-stress", path, *STRAIGHT, draw=True)[1]
    design = np.vander(np.log10(stress), 2)
    hat = design @ np.linalg.pinv(design)
    errors = (hat @ decades - decades) / (1 - np.diag(hat))
    assert result.tables["left_out"]["left_out_over_measured"] == pytest.approx(10**errors, rel=1e-3)
    assert result.results["left_out_median_factor"] == pytest.approx(10 ** np.median(abs(errors)), rel=1e-3)
    assert result.results["left_out_worst_inside_factor"] == pytest.approx(10 ** abs(errors[1:-1]).max(), rel=1e-3)
    for text in (capsys.readouterr().out, result.report.read_text("utf-8")):
        assert "Left out one at a time, the 12 failures" in text


@pytest.mark.parametrize(("kind", "name"), [("tensile", "tensile"), ("loops", "hysteresis")])
def test_one_test_is_said_to_be_too_few(tmp_path, kind, name):
    result = fit(tmp_path / "m.toml", kind, TUTORIAL / f"{name}.csv")[1]
    assert "too few to leave one out" in result.summary["headline"]
    assert (result.results["left_out_tests"], result.results["left_out_median_factor"]) == (0, None)


def test_a_tensile_curve_left_out_is_missed_by_what_it_differs_from_the_other(tmp_path):
    strain, stress = np.loadtxt(TUTORIAL / "tensile.csv", delimiter=",", skiprows=2).T
    stronger = table_file(tmp_path / "t.csv", "Strain (%),Stress (MPa)", strain, 1.1 * stress)
    result = fit(tmp_path / "m.toml", "tensile", TUTORIAL / "tensile.csv", stronger)[1]
    assert result.tables["left_out"]["left_out_over_measured"] == pytest.approx([1.1, 1 / 1.1], rel=0.005)


def test_each_panel_is_left_out(tmp_path):
    strengths = ("--set", "yield_stress=400 MPa", "--set", "tensile_strength=500 MPa")
    result = fit(tmp_path / "m.toml", "fracture", TUTORIAL / "panels.csv", "--specimen", "centre-crack", *strengths)[1]
    own, left_out = (abs(np.log(result.tables["left_out"][f"{key}_over_measured"])) for key in ("fitted", "left_out"))
    assert len(own) == 20 and (own < left_out).all() and left_out.max() < 0.03


@settings(max_examples=15)
@given(scatter=st.floats(0.1, 0.4), seed=st.integers(0, 1000), count=st.integers(8, 20))
def test_scatter_in_lives_is_not_the_law_being_wrong(tmp_path_factory, scatter, seed, count):
    folder = tmp_path_factory.mktemp("lives")
    material = fit(folder / "m.toml", "walker-stress", lives_file(folder, scatter, seed, count)[0], *STRAIGHT)[0]
    assert "--force" not in material.fatigue.stand_in


def test_one_early_failure_is_named_but_not_held_against_the_law(tmp_path):
    path = lives_file(tmp_path, 0.08, shift=-1.0 * (np.arange(12) == 5))[0]
    assert "stands out (test 6," in fit(tmp_path / "m.toml", "walker-stress", path, *STRAIGHT)[1].warnings[-1]


def test_a_wrong_law_is_written_only_by_force_and_stays_marked_until_it_is_replaced(tmp_path):
    path, out = lives_file(tmp_path, 0.1)[0], tmp_path / "m.toml"
    wrong = (path, *STRAIGHT, "--hold", "exponent=-0.3")
    with pytest.raises(RunError, match=r"over 3 times wrong inside its own tested range: its life is .* force=True"):
        fit(out, "walker-stress", *wrong)
    assert list(tmp_path.iterdir()) == [path]
    material, result = fit(out, "walker-stress", *wrong, "--force")
    assert "over 3 times wrong" in material.fatigue.stand_in and material.fatigue.stand_in in result.warnings
    before = out.read_bytes()
    with pytest.raises(RunError, match="Nothing was written"):
        fit(out, "walker-stress", *wrong, "--material", out)
    assert out.read_bytes() == before
    assert "wrong" not in str(fit(out, "walker-stress", path, *STRAIGHT, "--material", out)[0].stand_ins())


def test_wrong_hardening_is_refused_and_a_later_fit_clears_its_mark(tmp_path):
    out, held = tmp_path / "m.toml", ("--law", "voce", "--hold", "saturation_MPa=100", "--hold", "rate=1000")
    with pytest.raises(RunError, match=r"its stress is .* too low for tensile"):
        fit(out, "tensile", TUTORIAL / "tensile.csv", *held)
    weak = ("--law", "none", "--back-stresses", "0", "--hold", "yield_stress_MPa=30", "--force")
    assert "3 times wrong" in fit(out, "loops", TUTORIAL / "hysteresis.csv", *weak)[0].stand_in
    material = fit(out, "loops", TUTORIAL / "hysteresis.csv", "--material", out)[0]
    assert material.stand_ins() == ["Poisson's ratio of 0.3 is assumed, not measured."]


def test_two_materials_in_one_table_are_refused(tmp_path):
    path = lives_file(tmp_path, 0.05, shift=np.resize([0.8, -0.8], 12))[0]
    with pytest.raises(RunError, match="misses half of the failures"):
        fit(tmp_path / "m.toml", "walker-stress", path, *STRAIGHT)


def test_a_growth_table_too_short_for_its_curve_is_refused(tmp_path):
    decades, ratio = np.tile(np.linspace(-10, -5, 25), 3), np.repeat([0, 0.4, 0.7], 25)
    effective = 10 ** np.interp(decades, [-10, -7.5, -5], [0.2, 0.65, 2.2])
    delta_k = effective * (1 - ratio) / (1 - np.array([opening_ratio(r, 2.0, 0.2) for r in ratio]))
    path = table_file(tmp_path / "t.csv", "R,ΔK (MPa√m),da/dN (m/cycle)", ratio, delta_k, 10**decades)
    with pytest.raises(RunError, match=r"its rate is .* for ΔK from"):
        fit(tmp_path / "m.toml", "growth", path, "--table-points", "2")
    results = fit(tmp_path / "m.toml", "growth", path, "--table-points", "3")[1].results
    assert results["left_out_tests"] == 3 and results["left_out_worst_factor"] < 1.02


def rupture_hours(stress, celsius):
    return 400 * (80 / stress) ** 6 * np.exp(45_000 * (1 / (celsius + 273.15) - 1 / 1073.15))


def hours_to_rupture(law, stress, celsius):
    first, second, third, fourth = law.thetas(stress, celsius + 273.15)
    seconds = np.geomspace(1e3, 1e10, 2000)
    strain = -first * np.expm1(-second * seconds) + third * np.expm1(np.minimum(fourth * seconds, 50))
    return np.interp(law.failure_strain.at(stress, celsius + 273.15), strain, seconds) / 3600


def creep_file(folder, conditions, primaries, paces, seed=0):
    """Curves of a power law in stress with an Arrhenius term, which θ-projection can only approach."""
    share, random, rows = np.linspace(0, 1, 25), np.random.default_rng(seed), []
    for number, (condition, primary, pace) in enumerate(zip(conditions, primaries, paces, strict=True)):
        strain = primary * -np.expm1(-15 * share) + 0.08 * share + 0.17 * share**4 + random.normal(0, 2e-4, 25) * share
        hours = pace * rupture_hours(*condition) * share
        rows += [(f"S{number}", *point, *condition) for point in zip(hours, strain, strict=True)]
    return table_file(folder / "t.csv", CREEP, *zip(*rows, strict=True))


def test_curves_with_little_primary_creep_give_a_law_that_holds_between_them(tmp_path):
    material, result = fit(tmp_path / "m.toml", "theta-projection", FAULTS / "creep-little-primary.csv", "--ruptured")
    assert result.results["uncertainty_of_theta1_a"] < 20 and result.results["left_out_worst_factor"] < 3
    # Halfway between two tests, the life is near the geometric mean of theirs.
    for stress, celsius, lives in [(132, 750, (273, 88)), (102, 775, (273, 400)), (57, 825, (1390, 1038))]:
        assert 0.5 < hours_to_rupture(material.creep, stress, celsius) / np.sqrt(np.prod(lives)) < 2
        assert 1e-3 < material.creep.thetas(stress, celsius + 273.15)[0] < 0.1
    assert any("extrapolated" in warning for warning in result.warnings)


CONDITIONS = [
    (stress * scale, celsius) for celsius, scale in ((760, 1.3), (800, 1), (840, 0.8)) for stress in (65, 80, 95)
]


@settings(max_examples=4)
@given(primaries=st.lists(st.sampled_from([0, 0.002, 0.03]), min_size=9, max_size=9), seed=st.integers(0, 99))
def test_any_of_the_curves_may_lack_a_primary_stage(tmp_path_factory, primaries, seed):
    folder, paces = tmp_path_factory.mktemp("creep"), 10 ** np.random.default_rng(seed).normal(0, 0.08, 9)
    path = creep_file(folder, CONDITIONS, primaries, paces, seed)
    law = fit(folder / "m.toml", "theta-projection", path, "--ruptured")[0].creep
    for condition in [(100, 780), (80, 790), (70, 820), (85, 810)]:
        assert 1 / 1.6 < hours_to_rupture(law, *condition) / rupture_hours(*condition) < 1.6
        assert law.thetas(condition[0], condition[1] + 273.15)[0] < 0.25


def test_a_creep_law_that_misses_a_condition_is_refused_but_repeats_may_differ(tmp_path):
    conditions = [(stress, 800) for stress in (70, 75, 80, 80, 85, 90)]
    path = creep_file(tmp_path, conditions, [0.01] * 6, [1, 1, 8, 8, 1, 1])
    with pytest.raises(RunError, match=r"its time is .* too low for 80 MPa, 800 °C"):
        fit(tmp_path / "m.toml", "theta-projection", path)
    path = creep_file(tmp_path, conditions, [0.01] * 6, [1, 1, 3, 1 / 3, 1, 1])
    assert fit(tmp_path / "m.toml", "theta-projection", path)[1].results["left_out_worst_inside_factor"] > 3
