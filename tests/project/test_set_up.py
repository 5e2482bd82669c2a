"""The routes of ./striation's first run, on a machine whose programs are mocks."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
import tomllib

import pytest

from striation import RunError
from striation.installation import health
from support import ROOT

REAL = "awk bash cat cksum cp cut dirname env grep head mkdir mktemp readlink rm sed sleep sort tail touch yes"
PYTHON = """
case "$*" in
    -V) echo "Python 3.{minor}.0" ;;
    *realpath*) echo "{minor} $0" ;;
    *"import dolfinx"*) exit {lacks_dolfinx} ;;
    *CDLL*) [ ! -e "$HOME/no-libraries" ] ;;
    "-m venv "*) mkdir -p "$3/bin" && cp "$0" "$3/bin/python" ;;
    *missing_requirements.py) {floors} ;;
    "-m pip "*)
        echo "3.{minor} $*" >>"$HOME/pip-calls"
        for _ in {{1..50}}; do echo "Collecting something"; done
        while [ -e "$HOME/hold" ]; do sleep 0.02; done
        if [ -e "$HOME/offline" ] || [[ {minor} -gt 14 && $* = *requirements-run* ]]; then
            echo "ERROR: No matching distribution found for numba" >&2 && exit 1
        fi ;;
    *doctor) [ -z "${{!SLURM_*}}${{!PMI_*}}" ] && echo "ok      solver" ;;
    "-P -m striation "*) echo "ran with {name}" ;;
esac
"""


class Machine:
    def __init__(self, home):
        self.home, self.clone, self.bin = home, home / "my clone", home / "bin"
        shutil.copytree(ROOT / "tools", self.clone / "tools")
        for name in ("striation", "pyproject.toml", "environment.yml"):
            shutil.copy(ROOT / name, self.clone)
        self.bin.mkdir()
        for name in REAL.split():
            (self.bin / name).symlink_to(shutil.which(name))
        for name, text in {"uname": "Linux x86_64", "getconf": "glibc 2.36", "id": "1000", "cc": ""}.items():
            self.add(name, f"echo {text}")

    def add(self, name, script):
        (self.bin / name).write_text(f"#!/usr/bin/env bash\n{script}\n")
        (self.bin / name).chmod(0o755)

    def add_python(self, name, minor, dolfinx=False, floors="true"):
        self.add(name, PYTHON.format(name=name, minor=minor, lacks_dolfinx=int(not dolfinx), floors=floors))

    def add_conda(self, ending=""):
        self.add_python("conda's", 13)
        self.add("conda", f'mkdir -p "$4/bin" && cp "$HOME/bin/conda\'s" "$4/bin/python"; {ending}')

    def start(self):
        variables = {"PATH": self.bin, "HOME": self.home, "TMPDIR": self.home, "SLURM_PROCID": "1", "PMI_RANK": "1"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([self.clone / "striation", "new"], env=variables, start_new_session=True, **pipes)

    def run(self):
        return self.start().communicate(timeout=60)

    def start_and_hold(self):
        (self.home / "hold").touch()
        process = self.start()
        while process.poll() is None and not self.pip_calls():
            time.sleep(0.01)
        return process

    def pip_calls(self):
        return (self.home / "pip-calls").read_text() if (self.home / "pip-calls").exists() else ""

    def leftovers(self):
        return sorted(path.name for path in self.clone.glob(".*"))


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_a_good_first_run_says_a_few_lines_and_a_second_none(machine):
    machine.add_python("python3.12", 12)
    machine.add_conda()
    out, said = machine.run()
    assert out == "ran with python3.12\n" and len(said.splitlines()) <= 3 and "Collecting" not in said
    assert machine.run() == (out, "")
    assert machine.leftovers() == [".venv"] and not list(machine.home.glob("striation-set-up*"))


@pytest.mark.parametrize(
    ("program", "script", "reason"),
    [
        ("getconf", "echo glibc 2.28", "needs glibc 2.34 or later, and this system has glibc 2.28"),
        ("getconf", "exit 1", "has no glibc"),
        ("uname", "echo Linux aarch64", "this is Linux aarch64"),
        ("python3.12", "exit 127", "needs Python 3.12"),
        ("../no-libraries", "", "sudo apt-get install libglu1-mesa"),
    ],
)
def test_where_the_wheel_cannot_work_it_is_not_tried_and_conda_is(program, script, reason, machine):
    machine.add_python("python3.12", 12)
    machine.add(program, script)
    out, said = machine.run()
    assert not out and reason in said and "conda" in said
    assert not machine.pip_calls() and not machine.leftovers()
    machine.add_conda()
    assert machine.run()[0] == "ran with conda's\n"


def test_a_full_quota_is_not_taken_for_another_set_up(machine):
    (machine.bin / "mkdir").unlink()
    machine.add("mkdir", 'echo "mkdir: cannot create directory $1: Disk quota exceeded" >&2; exit 1')
    out, said = machine.run()
    assert not out and "cannot be written (Disk quota exceeded)" in said and "waiting" not in said


def test_a_python_too_new_for_the_pins_gives_way(machine):
    machine.add_python("python3", 19)
    machine.add_conda("echo cannot reach the channel; exit 1")
    out, said = machine.run()
    assert "with Python 3.19.0, ERROR: No matching distribution found for numba" in said and "the channel" in said
    assert not out and "Collecting" not in said and not machine.leftovers()
    (log,) = machine.home.glob("striation-set-up*")
    assert str(log) in said and "Collecting" in log.read_text()
    machine.add_conda()
    assert machine.run()[0] == "ran with conda's\n" and not (machine.clone / ".venv/from-wheel").exists()


def test_what_a_failed_set_up_of_the_first_release_left_is_replaced(machine):
    machine.add_python("python3", 19)
    machine.add_conda()
    (machine.clone / ".venv/bin").mkdir(parents=True)
    shutil.copy(machine.bin / "python3", machine.clone / ".venv/bin/python")
    (machine.clone / ".venv/from-wheel").touch()
    (machine.clone / ".venv/root").write_text(f"{machine.clone.resolve()}\n")
    assert machine.run()[0] == "ran with conda's\n"


def test_an_environment_that_has_worked_outlives_an_update_without_a_network(machine):
    machine.add_python("python3.12", 12)
    machine.run()
    (machine.clone / "tools/requirements-run.txt").write_text("numpy==9")
    (machine.home / "offline").touch()
    assert "Try again" in machine.run()[1] and (machine.clone / ".venv/ready-run").exists()


@pytest.mark.parametrize(("floors", "used"), [("echo 'typer>=0.19'", "python3"), ("exit 1", "python3.12")])
def test_an_active_environment_is_used_unless_it_is_too_old(floors, used, machine):
    machine.add_python("python3", 13, dolfinx=True, floors=floors)
    machine.add_python("python3.12", 12)
    assert machine.run()[0] == f"ran with {used}\n"
    assert ("typer>=0.19" in machine.pip_calls()) == (used == "python3")


def test_two_that_arrive_together_set_up_once(machine):
    machine.add_python("python3.12", 12)
    first, second = machine.start_and_hold(), machine.start()
    assert "waiting for another set-up" in second.stderr.readline()
    (machine.home / "hold").unlink()
    assert [each.communicate(timeout=60)[0] for each in (first, second)] == ["ran with python3.12\n"] * 2
    assert machine.pip_calls().count("requirements-run") == 1


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_set_up_that_was_stopped_does_not_block_the_next(stop, machine):
    machine.add_python("python3.12", 12)
    stopped = machine.start_and_hold()
    os.killpg(stopped.pid, stop)
    stopped.communicate(timeout=60)
    assert bool(machine.leftovers()) == (stop == signal.SIGKILL)
    (machine.home / "hold").unlink()
    (machine.bin / "sleep").unlink()
    machine.add("sleep", f"exec {shutil.which('sleep')} 0.01")
    assert machine.run()[0] == "ran with python3.12\n" and machine.leftovers() == [".venv"]


def pretend_installed(folder, name, version):
    (folder / f"{name}-{version}.dist-info").mkdir()
    (folder / f"{name}-{version}.dist-info/METADATA").write_text(f"Name: {name}\nVersion: {version}\n")


def test_version_floors_are_held_in_an_environment_of_the_users(tmp_path, monkeypatch):
    def ask():
        words = [sys.executable, ROOT / "tools/missing_requirements.py"]
        return subprocess.run(words, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True)

    pretend_installed(tmp_path, "pydantic", "2.10.0rc1")  # which is later than 2.9
    assert ask().stdout == ""
    pretend_installed(tmp_path, "typer", "0.9.4")
    assert [re.split("[>=]=", line)[0] for line in ask().stdout.split()] == ["typer", "numpy", "mpi4py"]
    pretend_installed(tmp_path, "numpy", "1.26.4")
    done = ask()
    assert done.returncode == 1 and "numpy 1.26.4" in done.stderr
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(RunError, match=r"numpy 1\.26\.4, typer 0\.9\.4"):
        health.CHECKS["libraries"]()


@pytest.mark.parametrize("recipe", ["Dockerfile", "striation.def"])
def test_a_container_recipe_copies_all_that_pip_builds_from(recipe):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    needed = {*project["tool"]["setuptools"]["package-dir"].values(), *project["project"]["license-files"]}
    text = (ROOT / "tools/container" / recipe).read_text(encoding="utf-8")
    copied = " ".join(re.findall(r"^(?:COPY|   ) (?!sh )(.*) /opt/striation/", text, re.MULTILINE)).split()
    assert set(copied) == needed | {project["project"]["readme"], "pyproject.toml", "tools"}


@pytest.mark.parametrize(
    ("user", "has_browser", "installs"), [(0, False, True), (0, True, False), (1000, False, False)]
)
def test_only_root_installs_the_browser_and_only_if_it_is_missing(tmp_path, user, has_browser, installs):
    machine = Machine(tmp_path)
    machine.add("id", f"echo {user}")
    machine.add("apt-get", 'echo "$*" >>"$HOME/apt-calls"')
    if has_browser:
        machine.add("google-chrome", "")
    script = "set -euo pipefail; ROOT=$PWD; . tools/environment.sh; install_browser"
    settings = {"PATH": str(machine.bin), "HOME": str(tmp_path)}
    done = subprocess.run([machine.bin / "bash", "-c", script], cwd=machine.clone, env=settings, capture_output=True)
    calls = tmp_path / "apt-calls"
    assert done.returncode == 0 and calls.exists() == installs
    assert not installs or re.search(r"install .* chromium", calls.read_text())
    assert (b"sudo apt-get install chromium" in done.stderr) == bool(user)
