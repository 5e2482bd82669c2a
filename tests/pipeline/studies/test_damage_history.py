import numpy as np
import pytest

import striation
from striation.export.deck import plan_of
from striation.inputs.errors import InputError
from striation.inputs.loading.programme import Schedule
from striation.meshes.elements import shape_gradients
from striation.meshes.generated.notch_bands import filled, layer_depths
from striation.simulation.context import Context
from striation.simulation.finite_elements import make_mesh
from striation.solvers.damage.load_interaction import Route
from striation.studies.damage_history.element_removal import grow_notch
from striation.studies.damage_history.run import plan
from support import GROWTH_CURVE, case, solve

MESH = {"mesh": {"grading": 0.25, "tip_size": "1 um"}}
STEADY = GROWTH_CURVE | MESH | {
    "study": {"kind": "damage-history", "final_crack_length": "1.75 mm", "marching_step": "0.2 um"},
    "loading": {"max": "17.3 MPa√m"},
}  # fmt: skip
OVERLOAD = STEADY | {"loading": {"max": "17.3 MPa√m", "overloads": [{"at": "1.42 mm", "max": "34.6 MPa√m"}]}}


@pytest.fixture(scope="module")
def overloaded(tmp_path_factory):
    checked = case(OVERLOAD, {"study.removal_distances": ["20 um"], "study.removal_band": "20 um"})
    return striation.run(checked, tmp_path_factory.mktemp("overload") / "out", jobs=1)


def test_without_an_overload_the_rate_is_the_growth_curves():
    # On the default mesh, since coarse ones differ by 5% from one crack length to the next.
    usual = {"loading": {"max": "220 MPa", "ratio": 0.1}, "mesh": {}, "study.final_crack_length": "1.52 mm"}
    history = solve(STEADY, usual).tables["history"]
    for row in (300, -1):
        changes = {"specimen.crack_length": f"{history['crack_length_mm'][row]} mm", "study.marching_step": "0.1 um"}
        curve = solve(GROWTH_CURVE, changes | {"loading": usual["loading"]}).tables
        for key, tolerance in (("k_max_MPa_sqrt_m", 1e-3), ("rate_m_per_cycle", 0.03)):
            assert history[key][row] == pytest.approx(curve["growth_curve"][key][0], rel=tolerance)
    integral = np.trapezoid(1 / history["rate_m_per_cycle"], history["crack_length_mm"] / 1000)
    assert history["cycles"][-1] == pytest.approx(integral, rel=1e-3)


def test_the_rate_drops_and_recovers_smoothly_by_the_time_the_zones_coincide(overloaded):
    history, results = overloaded.tables["history"], overloaded.results
    grown = history["crack_length_mm"] - 1.42
    ratio = history["rate_m_per_cycle"] / history["baseline_rate_m_per_cycle"]
    assert ratio[grown < 1e-9] == pytest.approx(1, abs=1e-3)
    assert 0.1 < ratio.min() == pytest.approx(results["lowest_rate_ratio"]) and ratio.min() < 0.3
    assert (
        0.3 * results["growth_to_zone_edge_mm"] < results["growth_to_recovery_mm"] < results["growth_to_zone_edge_mm"]
    )
    assert ratio[grown > results["growth_to_zone_edge_mm"]] == pytest.approx(1, abs=2e-3)

    def falls(key):
        return -np.minimum(np.diff(np.log(history[key][grown > 1e-9])), 0).sum()

    assert falls("rate_m_per_cycle") < 0.05 < 0.5 < falls("paper_rate_m_per_cycle")


def test_the_classical_models_return_where_irwins_zones_coincide(overloaded):
    history = overloaded.tables["history"]
    end = 1.42 + 1000 * (34.6**2 - 17.3**2) / (np.pi * 1000**2)
    for name in ("wheeler", "willenborg"):
        slowed = history[f"{name}_rate_m_per_cycle"] < history["baseline_rate_m_per_cycle"] * (1 - 1e-8)
        assert history["crack_length_mm"][slowed][[0, -1]] == pytest.approx([1.42, end], abs=5e-4)
    assert overloaded.results["willenborg_delay_cycles"] is None  # it arrests at twice the load
    assert overloaded.report.read_text(encoding="utf-8").count("data:image/svg") == 5


def test_the_schemes_agree_on_the_delay(overloaded):
    assert overloaded.results["paper_delay_cycles"] == pytest.approx(overloaded.results["delay_cycles"], rel=0.05)


def test_k_along_the_route_is_the_handbooks():
    checked = case(STEADY, {"loading": {"max": "50 MPa"}, "specimen.crack_length": "0.2 mm"})
    route = Route(Schedule(checked.loading, checked.specimen), 6.0, 0.01)
    exact = [50 * checked.specimen.k_per_stress(length) / 1000**0.5 for length in route.points[1:]]
    assert route.k_max == pytest.approx(exact, rel=1e-3)


def test_removing_elements_finds_the_residual_stress_that_the_rules_assume(overloaded):
    table = overloaded.tables["removal_profiles"]
    near = table["distance_mm"] < 0.008
    assert table["stress_min_MPa"][near] == pytest.approx(table["superposed_stress_min_MPa"][near], rel=0.2)
    assert np.interp(0.025, table["distance_mm"], table["stress_min_MPa"]) < -500  # without the overload, about 0


def test_removing_elastic_elements_leaves_the_notch_as_if_meshed_that_long():
    small = {"max": "0.5 MPa√m", "ratio": -1, "overloads": [{"at": "1.4 mm", "max": "1 MPa√m"}]}
    checked = case(STEADY, {"loading": small})
    overload = Schedule(checked.loading, checked.specimen).events[0]
    _, removed = grow_notch(checked, Context(), plan(checked), overload, 0.02, 0.01)
    changes = {"specimen.crack_length": "1.42 mm", "loading": {"max": "0.5 MPa√m", "ratio": -1}}
    meshed = solve(GROWTH_CURVE | MESH, changes).tables["profiles"]
    assert removed["stress_max_MPa"] == pytest.approx(meshed["stress_max_MPa"], rel=1e-6)


def test_element_removal_uses_the_linear_solver_that_the_case_asks_for(monkeypatch):
    def stop(model, method, timings, threads):
        raise LookupError(f"{method}, {model.linear_solver}")

    monkeypatch.setattr("striation.simulation.finite_elements.Analysis", stop)
    checked = case(OVERLOAD, {"solver.linear_solver": "iterative"})
    overload = Schedule(checked.loading, checked.specimen).events[0]
    with pytest.raises(LookupError, match="whole, iterative"):
        grow_notch(checked, Context(), plan(checked), overload, 0.02, 0.01)


def test_the_layers_fill_the_slot_exactly():
    mesh = make_mesh(case(STEADY), plan(case(STEADY)))
    full = filled(mesh, 0.01, 7, len(mesh.face) - 7)
    volumes = shape_gradients(full, np.arange(len(mesh.cells), len(full.cells)))[1]
    assert volumes.min() > 0 and volumes.sum() == pytest.approx(0.01 * layer_depths(mesh)[7])
    assert full.tip == pytest.approx(mesh.tip - [layer_depths(mesh)[7], 0])


def test_a_step_down_retards_a_step_up_does_not_and_a_block_of_overloads_grows_the_crack():
    loading = {
        "max": "17.3 MPa√m",
        "steps": [{"at": "1.42 mm", "max": "24 MPa√m"}, {"at": "1.5 mm", "max": "17.3 MPa√m"}],
        "overloads": [{"at": "1.6 mm", "max": "24 MPa√m", "cycles": 2000}],
    }
    tables = solve(STEADY, {"loading": loading}).tables
    history, changes = tables["history"], tables["retardation"]

    def at(length, key="rate_m_per_cycle"):
        return np.interp(length, history["crack_length_mm"], history[key])

    assert at(1.49) == pytest.approx(at(1.49, "baseline_rate_m_per_cycle"), rel=0.01)
    assert changes["lowest_rate_ratio"][0] < 0.9 and changes["delay_cycles"][0] > 0
    assert at(1.59) == pytest.approx(at(1.41), rel=0.02)
    assert changes["kind"].tolist() == ["step", "overload"]
    end = np.interp(at(1.6, "cycles") + 2000, history["cycles"], history["crack_length_mm"])
    assert end - 1.6 == pytest.approx(2000 * 1000 * at(1.49), rel=0.15)
    assert at(end - 0.005) > 2 * at(1.41) and changes["lowest_rate_ratio"][1] < 0.9


def test_a_run_that_ends_before_the_recovery_says_so():
    outcome = solve(OVERLOAD, {"study.final_crack_length": "1.43 mm", "mesh.tip_size": "2 um"})
    assert outcome.results["growth_to_recovery_mm"] is None
    assert any("still retarded" in warning for warning in outcome.warnings)


@pytest.mark.parametrize(
    ("loading", "length"),
    [
        ({"max": "0.8 MPa√m"}, 1.4),
        ({"max": "4 MPa√m", "overloads": [{"at": "1.42 mm", "max": "30 MPa√m"}]}, 1.42),
    ],
)
def test_an_arrested_crack_ends_the_run(loading, length, tmp_path):
    changes = {"loading": loading, "study.final_crack_length": "1.45 mm"}
    result = striation.run(case(STEADY, changes), tmp_path / "out", jobs=1)
    assert (result.results["stop_reason"], result.results["delay_cycles"]) == ("arrest", None)
    assert result.results["final_crack_length_mm"] == pytest.approx(length)
    assert result.tables["history"]["rate_m_per_cycle"][-1] == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"study.final_crack_length": "1 mm"}, "study.final_crack_length: .*raise"),
        ({"study.final_crack_length": "7 mm"}, "study.final_crack_length: .*cuts through"),
        ({"study.marching_step": "0.1 nm"}, "study.marching_step: .*too many"),
        ({"loading.overloads.1.at": "3 mm"}, r"overloads\[1\].at: .*between 1.4 and 1.75"),
        ({"loading.overloads.1.max": "10 MPa√m"}, r"overloads\[1\].max: .*not above"),
        ({"loading.overloads.1.max": "10 kN"}, "specimen.thickness"),
        ({"loading.underloads": [{"at": "1.5 mm", "min": "-9 MPa"}]}, "loading.underloads: .*no effect"),
        ({"study.removal_distances": ["1 mm"]}, "study.removal_distances: .*final length"),
        ({"material": {"name": "304l"}}, "material.fatigue: .*missing"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(InputError, match=message):
        case(OVERLOAD, changes)


def test_there_is_no_deck_to_export():
    with pytest.raises(InputError, match="found as it runs"):
        plan_of(case(OVERLOAD))
