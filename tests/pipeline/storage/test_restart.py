import errno
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import striation
from striation.inputs.numerics import MeshSettings
from striation.inputs.schema.overrides import with_overrides
from striation.solvers.runtime.machine import MachineError
from striation.storage import archive
from striation.storage.checkpoint import Checkpoint
from striation.storage.claim import CHECKPOINTS, claimed
from striation.storage.identity import case_digest
from striation.versions import own_version
from support import COARSE, GROWTH_CURVE, STATIONARY, case, case_file, cli, command

QUICK = with_overrides(STATIONARY, COARSE | {"mesh.tip_size": "0.1 mm"})
CURVE = with_overrides(GROWTH_CURVE, COARSE | {"mesh.tip_size": "4 um", "loading.ratio": 0})


@pytest.fixture(autouse=True)
def checkpoint_at_every_chance(monkeypatch):
    monkeypatch.setenv("STRIATION_CHECKPOINT_SECONDS", "0")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run(CURVE, tmp_path_factory.mktemp("unbroken")).tables["growth_curve"]["rate_m_per_cycle"]


def run(table, folder, **options):
    return striation.run(case(table), folder, jobs=1, report=False, **options)


def stop_at(share):
    def progress(done, doing):
        if done >= share:
            raise KeyboardInterrupt

    return progress


def checkpoints(folder):
    """The stored states, without the meshes that are written just before them."""
    return [path for path in folder.glob(".striation/checkpoints/*/*.npz") if not path.name.startswith("mesh-")]


def assert_resumed(folder, unbroken):
    result = striation.open_result(folder)
    assert result.summary["resumed"] or result.summary["reused_profiles"]
    np.testing.assert_allclose(result.tables["growth_curve"]["rate_m_per_cycle"], unbroken, rtol=1e-5)
    assert not checkpoints(folder)


@pytest.mark.parametrize("spoilt", ["cycles", "mesh-*"])
def test_a_checkpoint_that_cannot_be_used_is_reported_at_once_and_with_the_results(spoilt, tmp_path, caplog):
    cycles = with_overrides(QUICK, {"material.yield_stress": "900 MPa", "study.cycles": 3})
    with pytest.raises(KeyboardInterrupt):
        run(cycles, tmp_path, progress=stop_at(0.6))
    (path,) = tmp_path.glob(f".striation/checkpoints/*/{spoilt}.npz")
    path.write_bytes(path.read_bytes()[:500])
    again = run(cycles, tmp_path)
    said = f"{path.name} was not used (it is damaged)"
    assert said in caplog.text and said in str(again.warnings)
    assert not again.summary["resumed"]  # a state is of no use without its own mesh


def test_a_checkpoint_that_nothing_asks_for_is_reported(tmp_path):
    Checkpoint(tmp_path).save("cycles-of-these-loads", lambda: [1])
    same, other = Checkpoint(tmp_path), Checkpoint(tmp_path)
    assert same.load("cycles-of-these-loads") == [1] and not same.warnings
    assert other.load("cycles-of-other-loads") is None and "began again" in other.warnings[0]


@pytest.mark.parametrize("share", [0.15, 0.6, 1])
def test_an_interrupted_run_resumes(share, unbroken, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(CURVE, tmp_path, progress=stop_at(share))
    with pytest.raises(striation.InputError, match="another case"):
        run(QUICK, tmp_path)
    run(CURVE, tmp_path)
    assert_resumed(tmp_path, unbroken)


@pytest.mark.parametrize(("stop", "ranks"), [(signal.SIGKILL, 2), (signal.SIGTERM, 1)])
def test_a_killed_run_resumes_on_any_number_of_ranks(stop, ranks, unbroken, tmp_path):
    words = ("run", case_file(tmp_path, CURVE), "-o", tmp_path / "out", "--no-report", "--jobs", 1)
    with subprocess.Popen(command(*words), env=dict(os.environ), stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not checkpoints(tmp_path / "out"):
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(striation.InputError, match="another run is writing"):
                run(CURVE, tmp_path / "out", force=True)
        finally:
            process.send_signal(stop)
            process.send_signal(signal.SIGCONT)
        assert ("resumes" in process.communicate()[1]) == (stop == signal.SIGTERM)
    assert process.returncode == -stop
    if ranks == 1:
        run(CURVE, tmp_path / "out")
    else:
        assert cli(*words, ranks=ranks).returncode == 0
    assert_resumed(tmp_path / "out", unbroken)


def test_another_version_with_another_mesher_resumes_on_the_stored_mesh(tmp_path, monkeypatch):
    cycles = with_overrides(QUICK, {"material.yield_stress": "900 MPa", "study.cycles": 3})
    whole = run(cycles, tmp_path / "whole").results
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(archive, "own_version", lambda: "0.0.1")
        run(cycles, tmp_path / "stopped", progress=stop_at(0.6))
    monkeypatch.delattr("striation.simulation.finite_elements.mesh_specimen")
    resumed = run(cycles, tmp_path / "stopped", estimate=False)
    assert resumed.summary["resumed"] and any("Striation 0.0.1" in warning for warning in resumed.warnings)
    assert resumed.results == pytest.approx(whole, rel=1e-6)


def test_points_of_another_version_are_kept_until_forced(tmp_path):
    sweep = with_overrides(QUICK, {"sweep": {"loading.ratio": [0, 0.5]}})
    run(sweep, tmp_path)
    summary = next(tmp_path.glob("points/*/summary.json"))
    summary.write_text(summary.read_text().replace(f'"striation": "{own_version()}"', '"striation": "0.0.1"'))
    kept, forced = run(sweep, tmp_path), run(sweep, tmp_path, force=True)
    assert [result.summary["model"]["points_run"] for result in (kept, forced)] == [0, 1]
    assert ["Striation 0.0.1" in str(result.warnings) for result in (kept, forced)] == [True, False]


def test_a_key_that_a_later_release_adds_does_not_rename_the_case():
    class Later(MeshSettings):
        order: int = 1

    def digest(settings):
        class LaterCase(striation.Case):
            mesh: type(settings)

        return case_digest(LaterCase(**STATIONARY, mesh=settings))

    assert digest(Later(grading=0.3)) == digest(MeshSettings(grading=0.3)) != digest(Later(grading=0.3, order=2))


def test_a_full_disk_keeps_the_last_checkpoint(unbroken, tmp_path, monkeypatch):
    def full_after_one(descriptor):
        if checkpoints(tmp_path):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_after_one)
        with pytest.raises(striation.RunError, match="make room"):
            run(CURVE, tmp_path)
    run(CURVE, tmp_path)
    assert_resumed(tmp_path, unbroken)


@pytest.mark.parametrize("fault", [MemoryError, MachineError("this node has no compiler")])
def test_a_node_that_lacks_something_does_not_cost_the_checkpoint(fault, tmp_path):
    with pytest.raises((MemoryError, MachineError)), claimed(tmp_path, "case", force=False):
        Checkpoint(tmp_path / CHECKPOINTS / "case").save("cycles", lambda: [1])
        raise fault
    with claimed(tmp_path, "case", force=False):
        assert Checkpoint(tmp_path / CHECKPOINTS / "case").load("cycles") == [1]


def test_a_run_stopped_while_it_moves_its_results_in_still_owns_the_folder(tmp_path, monkeypatch):
    def stop_before_the_summary(path, target):
        if path.name == "summary.json":
            raise KeyboardInterrupt
        return path.rename(target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", stop_before_the_summary)
        with pytest.raises(KeyboardInterrupt):
            run(QUICK, tmp_path)
    assert (tmp_path / "profiles.csv").exists()
    assert run(QUICK, tmp_path).results["k_from_j_MPa_sqrt_m"] > 0


def test_a_failure_blocks_nothing_and_a_finished_run_is_not_repeated(tmp_path):
    with pytest.raises(striation.RunError, match="collapse"):
        run(with_overrides(QUICK, {"material.yield_stress": "100 MPa"}), tmp_path)
    run(QUICK, tmp_path)
    summary, profiles = tmp_path / "summary.json", (tmp_path / "profiles.csv").read_bytes()
    written = summary.stat().st_mtime_ns
    run(QUICK, tmp_path)
    assert summary.stat().st_mtime_ns == written
    with pytest.raises(striation.InputError, match="force=True"):
        run(with_overrides(QUICK, {"loading.ratio": 0.5}), tmp_path)
    (tmp_path / "profiles.csv").write_bytes(profiles[:100])
    run(QUICK, tmp_path)
    assert (tmp_path / "profiles.csv").read_bytes() == profiles


def test_ranks_that_have_nothing_to_do_wait_for_the_first(tmp_path):
    done = cli("run", case_file(tmp_path, QUICK, {"solver.method": "condensed"}), "--no-report", cwd=tmp_path, ranks=2)
    assert done.returncode == 0 and "left the others idle" in done.stderr, done.stderr


def test_an_error_on_one_rank_ends_them_all():
    script = """
from striation.solvers.runtime import parallel
parallel.SECONDS_TO_AGREE = 0.2
world = parallel.all_ranks()
with parallel.ending_together(world):
    if world.rank == 1:
        raise ValueError("only here")
    world.barrier()
"""
    words = [*command(ranks=2)[:-2], "-c", script]
    done = subprocess.run(words, env=dict(os.environ), capture_output=True, text=True, timeout=120)
    assert done.returncode == 1 and "on rank 1: only here" in done.stderr
