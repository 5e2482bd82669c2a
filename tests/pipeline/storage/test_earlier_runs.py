"""An edited case runs into its default folder, and what was there is kept."""

import pickle
import shutil
from pathlib import Path

import pytest

import striation
from striation.execution import farm, launch
from striation.execution.farm import in_turn
from striation.execution.worker import run_task
from striation.storage.claim import CHECKPOINTS, claimed
from striation.storage.identity import case_digest
from support import ROOT, case, case_file, cli

LIFE = {
    "study": {"kind": "life", "final_crack_length": "6 mm"},
    "specimen": {"kind": "centre-crack", "width": "1 m", "crack_length": "5 mm"},
    "material": {"growth": {"law": "paris", "coefficient": 1e-10, "exponent": 3, "rate_unit": "m", "k_unit": "MPa√m"}},
    "loading": {"max": "100 MPa"},
}
RELEASED = sorted(path.parent for path in (ROOT / "tests" / "releases").glob("*/finished/*/case.toml"))
FOLDER, EARLIER = Path("results/life"), Path("results/life.earlier")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(farm, "with_farm", lambda comm, jobs, peers, lead: lead(in_turn(run_task)))


def run(changes=None, **options):
    return striation.run(case(LIFE, changes), **{"report": False, "estimate": False} | options)


def sweep(*loads, **changes):
    return run({"sweep.loading.max": [f"{load} MPa" for load in loads]} | changes)


def last_cycle(result):
    return next(iter(result.tables.values()))["cycles"][-1]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".striation" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_the_earlier_result_moves_whole_and_one_line_says_where(caplog):
    first = run()
    (FOLDER / "my figure.txt").write_text("mine")
    before = contents(FOLDER)
    second = run({"loading.max": "200 MPa"})
    assert contents(EARLIER / "1") == before
    assert caplog.messages == [f"note: the run that was in {FOLDER} is kept in {EARLIER / '1'}"]
    assert (first.folder, second.folder) == (EARLIER / "1", FOLDER)
    assert last_cycle(first) == pytest.approx(8 * last_cycle(second), rel=0.01)  # Paris, with an exponent of 3
    drawn = [each.figures["growth"].axes[0].lines[0].get_xdata()[-1] for each in (first, second)]
    assert drawn == pytest.approx([first.results["cycles"], second.results["cycles"]], abs=1)


def test_going_back_solves_nothing_and_every_result_follows_its_run(monkeypatch, tmp_path):
    first, second = run(), run({"loading.max": "200 MPa"})
    opened = striation.open_result(EARLIER / "1")
    monkeypatch.setattr(launch, "run_single", None)
    assert run().summary == first.summary
    assert (first.folder, opened.folder, second.folder) == (FOLDER, FOLDER, EARLIER / "2")
    monkeypatch.chdir(tmp_path.parent)
    assert [last_cycle(each) for each in (opened, second)] == pytest.approx(
        [first.results["cycles"], second.results["cycles"]], abs=1
    )


def test_a_run_with_error_bars_keeps_the_one_without():
    rough, fine = run(), run(estimate=True)
    assert (rough.folder, fine.folder) == (EARLIER / "1", FOLDER)
    assert run().summary == fine.summary
    run(force=True)
    assert fine.folder == EARLIER / "2" and last_cycle(fine)


@pytest.mark.parametrize("stop", [KeyboardInterrupt, MemoryError])
def test_a_stopped_run_is_kept_and_comes_back(stop, monkeypatch):
    digest = case_digest(case(LIFE))
    checkpoint = CHECKPOINTS / digest / "state.npz"
    with pytest.raises(stop), claimed(FOLDER, digest, False):
        (FOLDER / checkpoint).parent.mkdir(parents=True)
        (FOLDER / checkpoint).write_text("hours of work")
        raise stop
    run({"loading.max": "200 MPa"})
    assert (EARLIER / "1" / checkpoint).exists()
    monkeypatch.setattr(launch, "run_single", lambda *_: (FOLDER / checkpoint).read_text())
    assert run() == "hours of work"


def test_a_finished_run_comes_back_before_a_stopped_one_of_the_same_case(monkeypatch):
    def stop(*_):
        (FOLDER / checkpoint).parent.mkdir(parents=True)
        (FOLDER / checkpoint).write_text("hours of work")
        raise KeyboardInterrupt

    checkpoint, rough = CHECKPOINTS / case_digest(case(LIFE)) / "state.npz", run()
    monkeypatch.setattr(launch, "run_single", stop)
    with pytest.raises(KeyboardInterrupt):
        run(estimate=True)
    monkeypatch.setattr(launch, "run_single", lambda *_: (FOLDER / checkpoint).read_text())
    assert run().summary == rough.summary
    assert run(estimate=True) == "hours of work"


def test_a_run_that_was_stopped_as_it_stored_its_results_makes_way_too(monkeypatch):
    def stop_at_the_summary(path, target, replace=Path.replace):
        if path.name == "summary.json":
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", stop_at_the_summary)
        run()
    assert last_cycle(run({"loading.max": "200 MPa"})) and (EARLIER / "1" / "history.csv").exists()
    assert run().folder == FOLDER


def test_two_lives_that_share_a_digest_are_told_apart():
    strips = {"study.closure": "strip-yield", "study.final_crack_length": "5.05 mm", "material": {"name": "9310-steel"}}
    strips |= {"specimen.thickness": "2 mm", "loading.max": "300 MPa"}
    chosen, stated = run(strips), run(strips | {"study.elements": 12, "study.update_interval": 5})
    assert chosen.summary["case_digest"] == stated.summary["case_digest"]
    assert (chosen.folder, stated.folder) == (EARLIER / "1", FOLDER)


def test_a_result_that_has_been_drawn_can_be_pickled_and_still_follows_its_run():
    first = run()
    assert first.figures["growth"] and last_cycle(first)
    pickled = pickle.dumps(first)
    run({"loading.max": "200 MPa"})
    assert pickle.loads(pickled).folder == EARLIER / "1" and pickle.loads(pickled).figures["growth"]


def test_an_edit_that_fails_does_not_bar_the_way_back(monkeypatch):
    def fail(*_):
        (FOLDER / "points" / "begun").mkdir(parents=True)
        raise striation.RunError("no")

    first = run()
    monkeypatch.setattr(launch, "run_single", fail)
    with pytest.raises(striation.RunError):
        run({"loading.max": "200 MPa"})
    assert run().summary == first.summary


def test_an_edited_sweep_reuses_the_points_of_every_earlier_one():
    first = sweep(100, 200)
    point = striation.open_result(FOLDER / striation.open_result(FOLDER).tables["sweep"]["folder"][0])
    other = sweep(100, 200, **{"loading.ratio": 0.5})
    longer = sweep(200, 300)
    assert [each.summary["model"]["points_run"] for each in (first, other, longer)] == [2, 2, 1]
    assert first.tables["sweep"]["cycles"][1] == longer.tables["sweep"]["cycles"][0]
    assert last_cycle(point) == pytest.approx(first.tables["sweep"]["cycles"][0], abs=1)
    assert sweep(100, 200).summary == first.summary
    shutil.rmtree(EARLIER)
    assert all(striation.open_result(FOLDER / name).tables for name in first.tables["sweep"]["folder"])


def test_a_stored_case_may_be_edited_though_its_data_are_in_the_folder():
    Path("loads.txt").write_text("0\n1\n0.2\n0.8\n")
    first = run({"loading": {"file": "loads.txt", "scale": "100 MPa"}})
    Path("loads.txt").unlink()
    edited = striation.load_case(FOLDER / "case.toml", {"loading.scale": "200 MPa"})
    second = striation.run(edited, report=False, estimate=False)
    assert not second.warnings
    assert all(striation.load_case(each.folder / "case.toml") for each in (first, second))


def test_a_named_folder_other_files_and_a_run_under_way_are_protected():
    held = run(out=FOLDER)
    with pytest.raises(striation.InputError, match="another folder with `out`, or add force=True"):
        run({"loading.max": "200 MPa"}, out=FOLDER)
    with claimed(FOLDER, "another", True), pytest.raises(striation.InputError, match="another run is writing"):
        run({"loading.max": "200 MPa"})
    run({"loading.max": "200 MPa"}, out=FOLDER, force=True)
    with pytest.raises(striation.InputError, match="a later run has replaced this result"):
        last_cycle(held)
    (FOLDER / "summary.json").unlink()
    with pytest.raises(striation.InputError, match="other files"):
        run()
    assert not EARLIER.exists()


def test_the_command_line_does_the_same_and_keeps_its_flags(tmp_path):
    held = striation.run(case_file(tmp_path, LIFE, name="life.toml"), report=False, estimate=False)
    words = ("run", "life.toml", "--no-report", "--no-estimate", "--set")
    done = cli(*words, "loading.max=200 MPa")
    assert done.returncode == 0 and f"kept in {EARLIER / '1'}" in done.stderr
    assert last_cycle(held) == pytest.approx(held.results["cycles"], abs=1)
    assert "with -o, or add --force" in cli(*words, "loading.max=300 MPa", "-o", FOLDER).stderr


@pytest.mark.parametrize("stored", RELEASED, ids=lambda folder: folder.name)
def test_a_folder_of_an_earlier_release_stays_for_its_own_case(stored, monkeypatch):
    own = striation.load_case(stored / "case.toml")
    shutil.copytree(stored, Path("results", own.study.kind))
    monkeypatch.setattr(launch, "run_single", None)
    assert striation.run(own, report=False).results == striation.open_result(stored).results
    assert not list(Path("results").glob("*.earlier"))
