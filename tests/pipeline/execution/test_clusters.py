"""Schedulers, control groups and signals, on mocks of what a cluster shows a job."""

import os
import shutil
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import striation
from striation.cli.signals import stopping_on_signals
from striation.execution.strangers import refuse_strangers, warn_of_strangers
from striation.simulation.finite_elements import make_mesh
from striation.solvers.fe import footprint
from striation.solvers.runtime import machine
from striation.solvers.runtime.parallel import start_mpi
from striation.studies.stationary import run as stationary
from support import COARSE, STATIONARY, case, case_file, cli, solve

GIB = 2**30
QUICK = COARSE | {"mesh.tip_size": "0.1 mm"}
BATCH = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
SRUN = BATCH | {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}


def mock_node(patch, folder, groups="", files=(), variables=()):
    """A node of 64 cores and 256 GiB."""
    shutil.rmtree(folder, ignore_errors=True)
    for name, text in {"own": groups, **dict(files)}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")
    patch.setattr(machine, "OWN_GROUPS", folder / "own")
    patch.setattr(machine, "GROUPS", folder)
    patch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    sysconf = os.sysconf
    patch.setattr(
        os, "sysconf", lambda name: {"SC_PHYS_PAGES": 2**26, "SC_PAGE_SIZE": 2**12}.get(name) or sysconf(name)
    )
    set_variables(patch, variables)


def set_variables(patch, variables):
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        patch.delenv(name)
    for name, value in dict(variables).items():
        patch.setenv(name, value)


@pytest.mark.parametrize(
    ("groups", "files", "variables", "cores", "gibibytes"),
    [
        ("", {}, {}, 64, 256),
        ("0::/", {"cpu.max": "150000 100000", "memory.max": 2 * GIB}, {}, 2, 2),
        ("0::/job/task", {"job/task/cpu.max": "max 100000", "job/task/memory.max": "max"}, {}, 64, 256),
        ("4:memory:/job\n0::/", {"memory/job/memory.limit_in_bytes": 8 * GIB}, {}, 64, 8),
        ("4:memory:/seen/from/the/host", {"memory/memory.limit_in_bytes": 3 * GIB}, {}, 64, 3),
        ("2:cpu,acct:/", {"cpu,acct/cpu.cfs_quota_us": 4000, "cpu,acct/cpu.cfs_period_us": 1000}, {}, 4, 256),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 1000}, {}, 64, 256),
        ("", {}, {"SLURM_CPUS_ON_NODE": "4", "SLURM_MEM_PER_CPU": "2048"}, 4, 8),
        ("", {}, {"SLURM_CPUS_ON_NODE": "4", "SLURM_MEM_PER_NODE": "0"}, 4, 256),
        ("", {}, SRUN | {"SLURM_CPUS_ON_NODE": "8", "SLURM_CPUS_PER_TASK": "2", "SLURM_MEM_PER_NODE": "1024"}, 2, 1),
        ("", {}, SRUN | {"SLURM_CPUS_ON_NODE": "4", "SLURM_PTY_PORT": "4000"}, 4, 256),
    ],
)
def test_cores_and_memory_are_the_jobs(groups, files, variables, cores, gibibytes, tmp_path, monkeypatch):
    mock_node(monkeypatch, tmp_path, groups, files, variables)
    assert (machine.available_cores(), machine.available_memory()) == (cores, gibibytes * GIB)


@given(st.lists(st.integers(1, 512) | st.none(), min_size=1, max_size=4))
def test_the_tightest_of_nested_groups_holds(tmp_path_factory, limits):
    files = {f"{'in/' * depth}memory.max": size * GIB if size else "max" for depth, size in enumerate(limits)}
    with pytest.MonkeyPatch.context() as patch:
        mock_node(patch, tmp_path_factory.getbasetemp() / "node", f"0::/{'in/' * (len(limits) - 1)}", files)
        assert machine.available_memory() == min([256, *filter(None, limits)]) * GIB


def test_a_job_with_little_memory_takes_the_leaner_solvers(tmp_path, monkeypatch):
    ample = solve(STATIONARY, QUICK)
    mock_node(monkeypatch, tmp_path, "0::/", {"memory.max": 100_000})
    tight = solve(STATIONARY, QUICK)
    assert (ample.model["method"], tight.model["method"]) == ("condensed", "whole")
    assert tight.model["linear_solver"] == "iterative"
    assert tight.results == pytest.approx(ample.results, rel=1e-5)


@pytest.mark.parametrize(("loads", "method"), [([100], "condensed"), ([100, 120], "whole")])
def test_the_points_of_a_sweep_share_what_slurm_has_granted(loads, method, tmp_path, monkeypatch):
    plate = case(STATIONARY, QUICK)
    unknowns = make_mesh(plate, stationary.plan(plate)).points.size
    for mebibytes in count(1):  # the least that one point can be condensed in
        set_variables(monkeypatch, BATCH | {"SLURM_MEM_PER_NODE": str(mebibytes)})
        if footprint.condensed_fits(unknowns, 2):
            break
    sweep = case(STATIONARY, QUICK | {"sweep": {"loading.max": {"values": loads, "unit": "MPa"}}})
    striation.run(sweep, tmp_path, jobs=2, report=False, estimate=False)
    methods = [striation.open_result(point).summary["model"]["method"] for point in tmp_path.glob("points/*")]
    assert methods == [method] * len(loads)


def test_ranks_pool_the_memory_of_their_nodes_and_count_each_once(tmp_path, monkeypatch):
    class Ranks:
        def __init__(self, *nodes):
            self.size, self.allgather = len(nodes), lambda own: [(node, own[1]) for node in nodes]

    mock_node(monkeypatch, tmp_path, "0::/", {"memory.max": 20 * GIB})
    fits = [footprint.factor_fits(1_000_000, 3, Ranks(*nodes)) for nodes in ("aaaa", "aabb")]  # 10 GB
    assert fits == [False, True]


@pytest.mark.parametrize("offered", [{}, {"PMIX_RANK": "1", "PMIX_NAMESPACE": "slurm.pmix.7.0"}], ids=["none", "pmix"])
def test_tasks_that_mpi_has_not_joined_are_refused_before_any_work(offered, tmp_path, monkeypatch):
    if offered and not (Path(sys.prefix) / "from-wheel").exists():
        pytest.skip("another MPI than the wheel's may look for the PMIx server")
    set_variables(monkeypatch, SRUN | {"SLURM_PROCID": "1"} | offered)
    done = cli("run", case_file(tmp_path, STATIONARY, QUICK), cwd=tmp_path)
    assert done.returncode == 2 and not (tmp_path / "results").exists()
    assert all(words in done.stderr for words in ("4 tasks", "1 rank", "mpiexec", "--mpi")), done.stderr


@pytest.mark.parametrize(
    ("variables", "answer"),
    [
        (BATCH, "silent"),
        (SRUN | {"SLURM_TASK_PID": str(os.getpid())}, "refused"),
        (SRUN | {"SLURM_TASK_PID": str(os.getppid())}, "told"),
        (SRUN | {"SLURM_STEP_NUM_TASKS": "1"}, "silent"),
        (SRUN | {"SLURM_PTY_PORT": "4000"}, "silent"),
        (SRUN | {"PMI_SIZE": "1"}, "silent"),
        (SRUN | {"STRIATION_SEPARATE_TASKS": "1"}, "silent"),
        ({"OMPI_COMM_WORLD_SIZE": "2"}, "refused"),
    ],
    ids=["batch", "srun", "script", "one-task", "shell", "mpiexec-1", "on-purpose", "other-mpiexec"],
)
def test_only_strangers_are_taken_for_strangers(variables, answer, monkeypatch, caplog):
    start_mpi()  # MPI must not start under these
    set_variables(monkeypatch, variables)
    try:
        refuse_strangers()
        warn_of_strangers()
        assert answer == ("told" if "MPI sees 1 rank" in caplog.text else "silent")
    except striation.InputError:
        assert answer == "refused"


SCRIPT = """
import os, signal, sys, threading, striation
signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as nohup does
heard = []
for number in (signal.SIGTERM, signal.SIGQUIT):
    signal.signal(number, lambda number, _: heard.append(number))
thread = threading.Thread(target=lambda: heard.append(bool(striation.run(sys.argv[1], report=False, estimate=False))))
thread.start()
thread.join()
for number in (signal.SIGHUP, signal.SIGPIPE, signal.SIGTERM, signal.SIGQUIT):
    signal.raise_signal(number)
ignored = int(next(line for line in open("/proc/self/status") if line.startswith("SigIgn")).split()[1], 16)
print(*heard, ignored & 1)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_script_keeps_its_signals_through_a_run_on_a_thread(tmp_path):
    words = [sys.executable, "-P", "-c", SCRIPT, case_file(tmp_path, STATIONARY, QUICK)]
    plain = {name: value for name, value in os.environ.items() if name != "PETSC_OPTIONS"}
    done = subprocess.run(words, cwd=tmp_path, env=plain, capture_output=True, text=True, timeout=400)
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, ["True", "15", "3", "1"], "")


@pytest.mark.parametrize("before", [signal.SIG_IGN, signal.SIG_DFL])
def test_the_command_line_answers_a_hang_up_unless_it_is_ignored(before):
    usual = signal.signal(signal.SIGHUP, before)
    try:
        with stopping_on_signals():
            assert callable(signal.getsignal(signal.SIGHUP)) == (before == signal.SIG_DFL)
        assert signal.getsignal(signal.SIGHUP) == before
    finally:
        signal.signal(signal.SIGHUP, usual)
