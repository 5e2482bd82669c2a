"""Cycle jumping in `crack-advance`, against solving every cycle."""

from dataclasses import replace

import numpy as np
import pytest

from striation import InputError
from striation.postprocess.error_bars import with_bar
from striation.simulation.context import Context
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.jumping import control
from striation.solvers.fe.jumping.drift import fading_sum, strain_between
from striation.solvers.materials.constants import ACCUMULATED, YIELD_STRESS
from striation.storage.checkpoint import Checkpoint
from striation.studies.crack_advance import run as crack_advance
from striation.studies.crack_advance.jumps import add_jumps, jump_row
from support import COARSE, CRACK_ADVANCE, case, solve

RATE, STRAIN = "rate_m_per_cycle", "tip_plastic_strain"
BY_STRAIN = COARSE | {"study.releases": 2, "study.critical_strain": 1.5, "loading.max": "30 N"}
EVERY_CYCLE = {"study.jump_tolerance": 0}
BLOCKS = [{"max": "36 N", "ratio": 0.05, "cycles": 25}, {"max": "26 N", "ratio": 0.3, "cycles": 40}]


def both(changes):
    return solve(CRACK_ADVANCE, changes), solve(CRACK_ADVANCE, changes | EVERY_CYCLE)


@pytest.fixture(scope="module")
def jumped():
    return solve(CRACK_ADVANCE, BY_STRAIN)


@pytest.fixture(scope="module")
def full():
    return solve(CRACK_ADVANCE, BY_STRAIN | EVERY_CYCLE)


def test_rates_are_those_of_solving_every_cycle(jumped, full):
    assert jumped.tables["growth"][RATE] == pytest.approx(full.tables["growth"][RATE], rel=0.03)
    assert jumped.results["closure_percent"] == pytest.approx(full.results["closure_percent"], abs=1)
    assert jumped.model["solves"] < full.model["solves"] / 3
    assert not ({"jumps", "cycles_solved"} & {*full.tables, *full.results})


def softening_steel(releases, critical_strain, loading):
    isotropic = {"law": "voce", "yield_stress": "900 MPa", "saturation": "650 MPa", "rate": 15}
    material = {"youngs_modulus": "200 GPa", "poissons_ratio": 0.3, "isotropic": isotropic}
    return {
        "study": {"kind": "crack-advance", "releases": releases, "critical_strain": critical_strain},
        "material": material | {"kinematic": [{"rate": 80, "saturation": "300 MPa"}]},
        "loading": loading,
        "mesh": {"grading": 0.5},
    }


def test_a_stretch_that_shakes_down_is_not_carried_on_into_the_wake():
    """The first tip's strain per cycle is blind to a wrong stretch, which made the second rate 7% low."""
    fast, slow = both(softening_steel(1, 1.7, {"max": "25.6 MPa√m", "ratio": 0.5}))
    assert fast.results["cycles_solved"] < fast.results["cycles"] / 2
    assert fast.tables["growth"][RATE] == pytest.approx(slow.tables["growth"][RATE], rel=0.03)


def test_a_length_without_jumps_has_the_error_of_those_before(jumped):
    """Only the first release is too far from the end of a cycle for the error to move it."""
    growth = {
        "crack_length_mm": np.arange(4.0),
        "cycles_at_length": np.array([20, 20, 10, 10]),
        "strain_per_cycle": np.full(4, 0.1),
        STRAIN: np.array([2.05, 2.001, 2.099, 2.05]),
    }
    outcome = replace(jumped, results={"critical_strain": 2}, tables={"growth": growth}, warnings=[])
    add_jumps(outcome, [jump_row(control.Jump(10, 2, 1.0, 0.01, 0.0), 2, 0.0)], 60, 0.03)
    assert growth["jump_error_percent"] == pytest.approx([1, 1, 6, 6])
    assert "up to 6.0% in da/dN" in outcome.warnings[0]


def test_the_tables_say_which_cycles_were_solved(jumped):
    jumps, growth, results = jumped.tables["jumps"], jumped.tables["growth"], jumped.results
    pairs = zip(jumps["first_cycle"], jumps["cycles_jumped"], strict=True)
    skipped = {first + n for first, count in pairs for n in range(count)}
    assert not skipped & {*jumped.tables["history"]["cycle"], *jumped.tables["ctod_traces"]["cycle"]}
    assert results["cycles"] - len(skipped) == results["cycles_solved"] == growth["cycles_solved"].sum() + 1
    assert f"{results['cycles_solved']} of the {results['cycles']} cycles were solved" in jumped.headline
    assert any("study.jump_tolerance" in warning for warning in jumped.warnings)
    # Each release comes in the first cycle that reaches the critical strain.
    assert np.all((growth[STRAIN] >= 1.5) & (growth[STRAIN] - growth["strain_per_cycle"] < 1.5))


def test_the_headline_gives_the_bar_that_the_jumps_widen(monkeypatch):
    monkeypatch.setattr(crack_advance.estimates, "add_estimates", lambda made, *_: made.uncertainty.update({RATE: 0}))
    outcome = solve(CRACK_ADVANCE, COARSE | _fixed(1, 40) | {"study.ctod_coefficient": 0.5}, estimate=True)
    assert outcome.uncertainty[RATE] > 0
    assert f"da/dN = {with_bar(outcome.results[RATE], outcome.uncertainty[RATE])} m/cycle" in outcome.headline


def test_every_change_of_load_is_solved_in_its_own_cycle():
    underload = {"at": "16.008 mm", "min": "-20 N", "cycles": 30}
    changes = COARSE | {"study.releases": 1, "study.cycles_per_release": 70, "study.release_at": "max"}
    fast, slow = both(changes | {"loading": {"blocks": BLOCKS, "underloads": [underload]}})
    jumps = fast.tables["jumps"]
    for first, count in zip(jumps["first_cycle"], jumps["cycles_jumped"], strict=True):
        assert not [end for end in (25, 65, 70, 100, 120, 160, 170) if first - 1 <= end <= first + count]
    assert np.any((jumps["first_cycle"] > 70) & (jumps["first_cycle"] < 100))
    assert fast.tables["growth"]["cycle"].tolist() == [70, 170]
    assert fast.tables["growth"][STRAIN] == pytest.approx(slow.tables["growth"][STRAIN], rel=0.02)


def test_few_cycles_to_a_release_are_all_solved():
    usual, every = both(COARSE | {"study.releases": 1, "study.cycles_per_release": 12})
    assert (usual.results, usual.model) == (every.results, every.model)


def test_a_run_out_ends_in_its_cycle():
    results = solve(CRACK_ADVANCE, BY_STRAIN | {"study.critical_strain": 15, "study.max_cycles": 50}).results
    assert (results["stop_reason"], results["cycles"]) == ("run-out", 51)
    assert results["cycles_solved"] < 20


def test_a_wrong_jump_is_taken_back(monkeypatch, jumped, full):
    jumps = jumped.tables["jumps"]
    factors = {jumps["first_cycle"][1] - 1: 10}  # of the second jump's extrapolation, by the cycle that it starts from

    def too_far(first, count, *exponent):
        return fading_sum(first, count, *exponent) * (factors.pop(first, 1) if exponent else 1)

    monkeypatch.setattr(control, "fading_sum", too_far)
    outcome = solve(CRACK_ADVANCE, BY_STRAIN)
    assert outcome.model["rejected_jumps"] > jumped.model.get("rejected_jumps", 0)
    assert outcome.tables["jumps"]["cycles_jumped"][1] < jumps["cycles_jumped"][1]
    assert outcome.tables["growth"][RATE] == pytest.approx(full.tables["growth"][RATE], rel=0.03)


def test_a_jumped_state_is_one_that_the_material_can_be_in(monkeypatch):
    states, put = [], Analysis.put_cells
    monkeypatch.setattr(Analysis, "put_cells", lambda *given: (states.append(given[2].copy()), put(*given)))
    solve(CRACK_ADVANCE, COARSE | {"material.name": "304l", "loading.max": "15 N"} | _fixed(0, 40))
    state = np.concatenate(states)
    assert state[..., YIELD_STRESS] == pytest.approx(204 - 87 * np.exp(-9 * state[..., ACCUMULATED]))
    assert np.sqrt(state[..., -3:] ** 2 @ [0.5, 1.5, 1.5]).max() <= 176 * (1 + 1e-12)


def _fixed(releases, cycles):
    return {"study.releases": releases, "study.cycles_per_release": cycles}


def test_both_methods_jump_alike():
    changes = COARSE | _fixed(0, 20) | {"loading.max": "25 N", "solver.increments": 3}
    condensed, whole = (solve(CRACK_ADVANCE, changes | {"solver.method": name}) for name in ("condensed", "whole"))
    assert whole.results["cycles_solved"] == condensed.results["cycles_solved"] < 12
    assert whole.results[STRAIN] == pytest.approx(condensed.results[STRAIN], rel=1e-4)


@pytest.mark.parametrize("stop", [3, 4])  # before a jump, and between two
def test_a_restart_gives_the_same_rates(tmp_path, monkeypatch, jumped, stop):
    monkeypatch.setenv("STRIATION_CHECKPOINT_SECONDS", "0")
    heard = []

    def progress(done, doing):
        heard.extend([doing] * doing.startswith("growth"))
        if len(heard) == stop:
            raise KeyboardInterrupt

    checked = case(CRACK_ADVANCE, BY_STRAIN)
    with pytest.raises(KeyboardInterrupt):
        crack_advance.run(checked, Context(progress=progress, checkpoint=Checkpoint(tmp_path), estimate=False))
    context = Context(checkpoint=Checkpoint(tmp_path), estimate=False)
    resumed = crack_advance.run(checked, context)
    assert context.checkpoint.resumed
    assert resumed.tables["jumps"]["first_cycle"].tolist() == jumped.tables["jumps"]["first_cycle"].tolist()
    assert resumed.tables["growth"][RATE] == pytest.approx(jumped.tables["growth"][RATE], rel=1e-4)


@pytest.mark.parametrize("count", [7, 500])
def test_sums_over_a_jump(count):
    cycles = np.arange(30, 31 + count)
    paces = np.array([1 + 0.2 * np.log(cycles + 2), cycles**-0.7, 0 * cycles])
    assert strain_between(paces[:, 0], paces[:, -1], 30, count) == pytest.approx(paces[:, 1:].sum(axis=1), rel=2e-3)


@pytest.mark.parametrize("value", [-0.01, 3, "3 mm"])
def test_a_tolerance_that_is_no_small_share_is_refused(value):
    with pytest.raises(InputError, match=r"study\.jump_tolerance"):
        case(CRACK_ADVANCE, {"study.jump_tolerance": value})
