"""`condensed` against `whole`, and two ranks against one."""

import gc
import threading
import weakref

import numpy as np
import pytest

from striation import load_case, open_result
from striation.simulation.context import Context
from striation.solvers.fe import newton
from striation.solvers.fe.condensed import operators, team, timetable, watch
from striation.solvers.fe.condensed.equations import Condensed
from striation.solvers.fe.crack import ContactHistory
from striation.solvers.fe.model import Model
from striation.studies.crack_advance import run as crack_advance
from striation.verification.checks.plasticity import condensed_elsewhere, largest_difference
from support import COARSE, CRACK_ADVANCE, GROWTH_CURVE, ROOT, case_file, cli, solve

SHORT = COARSE | {"study.releases": 4, "solver.increments": 6}
NOTCH = COARSE | {"loading.max": "20 MPa√m", "loading.ratio": -1, "mesh.tip_size": "2 um", "specimen.ends": "parallel"}
SHEET = ROOT / "workflows" / "sheet-closure.toml", {"study.releases": 2, "mesh.grading": 0.5}
CASES = {
    "plane-stress": (CRACK_ADVANCE, SHORT),
    "plane-strain": (CRACK_ADVANCE, SHORT | {"specimen.state": "plane-strain", "study.release_at": "max"}),
    "notch": (GROWTH_CURVE, NOTCH),
}


def assert_same(tables, others, tolerance=1e-4):
    assert largest_difference(tables, others) <= tolerance


def test_condensed_equals_whole():
    assert {row.status for row in condensed_elsewhere.rows()} == {"ok"}


@pytest.mark.parametrize("name", ["plane-strain", "notch"])
def test_two_ranks_equal_one(name, tmp_path):
    done = cli("run", case_file(tmp_path, *CASES[name]), "-o", tmp_path / "out", "--no-report", ranks=2)
    assert done.returncode == 0, done.stderr
    result = open_result(tmp_path / "out")
    assert (result.summary["model"]["method"], result.summary["model"]["ranks"]) == ("whole", 2)
    assert_same(result.tables, solve(*CASES[name]).tables)


def test_a_wrong_guess_at_what_yields_costs_time_and_not_accuracy(monkeypatch):
    expected = solve(*CASES["plane-stress"])
    remember = watch.Watch.remember

    def overlook_everything(self, *arguments):
        remember(self, *arguments)
        self.near_yield[:] = self.near_contact[:] = False

    monkeypatch.setattr(watch.Watch, "remember", overlook_everything)
    monkeypatch.setattr(watch, "LEAST_REACH", 1)
    careless = solve(*CASES["plane-stress"])
    assert careless.model["repeated_ramps"] > 5
    assert_same(careless.tables, expected.tables)


@pytest.mark.parametrize(
    "changes",
    [
        {"loading.ratio": -1},
        {"specimen.state": "plane-strain", "study.release_at": "max"},
        {"loading.overloads": [{"at": "16.016 mm", "max": "66 N"}]},
    ],
)
def test_sleepers_that_wake_too_late_are_found_out(changes, monkeypatch):
    changes = SHORT | {"solver.increments": 11} | changes  # more steps than lanes
    timely = solve(CRACK_ADVANCE, changes)
    monkeypatch.setattr(timetable, "LEAD", -0.2)  # awake by the turning point, so its survey sees nothing
    late = solve(CRACK_ADVANCE, changes)
    monkeypatch.setattr(watch.Watch, "covers", lambda self, load: False)
    never_asleep = solve(CRACK_ADVANCE, changes)
    assert late.model["repeated_ramps"] > timely.model.get("repeated_ramps", 0) + 5
    assert_same(timely.tables, never_asleep.tables, tolerance=1e-5)
    assert_same(late.tables, never_asleep.tables, tolerance=1e-5)


def test_faces_that_touch_in_their_sleep_are_found_out(monkeypatch):
    changes = SHORT | {"solver.increments": 11, "loading.max": "10 N", "loading.ratio": -2}
    timely, needs = solve(CRACK_ADVANCE, changes), timetable.Timetable.needs

    def last_step_only(self, start, end, *places):
        """Every node is awake at the turning point, so its survey sees nothing."""
        usual, turning = needs(self, start, end, *places), end * np.sign(end - start) - 1e-6
        late = np.where(usual.nodes_from == -np.inf, -np.inf, turning)
        return usual._replace(nodes_from=late, nodes_until=np.full(len(late), np.inf))

    monkeypatch.setattr(timetable.Timetable, "needs", last_step_only)
    monkeypatch.setattr(ContactHistory, "predict", lambda *_: None)  # a predicted switch wakes its node
    late = solve(CRACK_ADVANCE, changes)
    assert late.model["repeated_ramps"] > timely.model.get("repeated_ramps", 0) + 5
    assert_same(late.tables, timely.tables, tolerance=1e-5)


def test_most_watched_cells_sleep_through_most_steps(monkeypatch):
    solved, expect = [], Condensed.expect

    def counting(self, *arguments):
        expect(self, *arguments)
        solved.append(len(self.watched))

    monkeypatch.setattr(Condensed, "expect", counting)
    result = solve(CRACK_ADVANCE, {"study.releases": 10, "solver.increments": 20})
    assert result.model.get("repeated_ramps", 0) <= 4
    assert np.median(solved) < 50


def test_cells_that_yield_only_in_mid_cycle_are_not_missed(monkeypatch):
    changes = {"material.name": "304l", "study.releases": 1, "solver.increments": 10}
    narrowed = solve(CRACK_ADVANCE, changes)
    monkeypatch.setattr(watch.Watch, "covers", lambda self, load: False)
    assert_same(narrowed.tables, solve(CRACK_ADVANCE, changes).tables, tolerance=1e-6)


def test_the_newton_tolerance_leaves_the_answer_alone(monkeypatch):
    usual = solve(*CASES["plane-stress"])
    monkeypatch.setattr(newton, "STRESS_TOLERANCE", 1e-8)
    assert_same(usual.tables, solve(*CASES["plane-stress"]).tables)


def test_steps_are_halved_when_newton_runs_out_of_iterations(monkeypatch):
    changes = COARSE | {"study.releases": 0, "solver.increments": 1}
    expected = solve(CRACK_ADVANCE, changes | {"solver.increments": 40})
    monkeypatch.setattr(newton, "MOST_ITERATIONS", 4)
    halved = solve(CRACK_ADVANCE, changes)
    assert halved.model["rejected_increments"] > 0
    assert halved.results["ctod_range_um"] == pytest.approx(expected.results["ctod_range_um"], rel=0.01)


def test_threads_give_the_answer_of_one_to_the_last_bit(monkeypatch):
    shared, run = [], team.Team.run
    monkeypatch.setattr(team.Team, "run", lambda self, *call: shared.append(len(self.seats)) or run(self, *call))
    monkeypatch.setattr(Context, "threads", property(lambda self: self.jobs))  # however few cores there are
    monkeypatch.setattr(operators, "MOST_UNPACKED", 0)
    case = load_case(*SHEET)
    alone = crack_advance.run(case, Context(estimate=False))
    assert not shared
    together = crack_advance.run(case, Context(jobs=2, estimate=False))
    assert set(shared) == {2}
    assert_same(together.tables, alone.tables, tolerance=0)


def test_packed_operators_give_the_answer_of_those_kept_whole(monkeypatch):
    expected = crack_advance.run(load_case(*SHEET), Context(estimate=False))
    monkeypatch.setattr(operators, "MOST_UNPACKED", 0)
    monkeypatch.delattr(Model, "strain_operator")
    assert_same(crack_advance.run(load_case(*SHEET), Context(estimate=False)).tables, expected.tables, tolerance=1e-6)


def test_each_mesh_gives_back_its_memory_and_threads_before_the_next_is_solved(monkeypatch):
    living, counts, start = weakref.WeakSet(), [], Condensed.__init__

    def counting(self, *arguments):
        counts.append(len(living))
        living.add(self)
        start(self, *arguments)

    monkeypatch.setattr(Condensed, "__init__", counting)
    monkeypatch.setattr(Context, "threads", property(lambda self: self.jobs))
    before = set(threading.enumerate())
    gc.disable()
    try:
        crack_advance.run(load_case(*SHEET), Context(jobs=2, estimate=False))
        assert counts == [0, 0] and not living
    finally:
        gc.enable()
    for helper in set(threading.enumerate()) - before:
        helper.join(10)
        assert not helper.is_alive()
