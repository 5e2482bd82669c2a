"""What a run with warm caches imports, which is most of what a small one costs."""

import os
import re
import subprocess
import sys

import pytest

from striation.solvers.jit import machine_code

LIFE = """
study = { kind = "life", final_crack_length = "6 mm", closure = "equation" }
specimen = { kind = "centre-crack", width = "100 mm", crack_length = "5 mm" }
loading = { max = "100 MPa", ratio = 0.1 }

[material]
yield_stress = "400 MPa"
growth = { law = "paris", coefficient = 1e-9, exponent = 3, rate_unit = "m", k_unit = "MPa√m" }
"""
ADVANCE = """
study = { kind = "crack-advance", releases = 2 }
specimen = { kind = "centre-crack", width = "100 mm", crack_length = "5 mm", state = "plane-stress" }
material = { youngs_modulus = "70 GPa", poissons_ratio = 0.3, yield_stress = "400 MPa" }
loading = { max = "100 MPa", ratio = 0.1 }
mesh = { tip_size = "40 um" }
solver = { increments = 2 }
"""
FINITE_ELEMENTS = {"mpi4py", "petsc4py", "dolfinx", "basix", "gmsh", "meshio"}

pytestmark = pytest.mark.skipif(not machine_code.is_usable(), reason="numba runs every kernel here")


def imports_of_run(folder, case, *flags):
    """Of the command and its workers, each as often as it is imported. A first run fills the caches."""
    (folder / "case.toml").write_text(case, encoding="utf-8")
    for out in ("cold", "warm"):
        words = [sys.executable, "-P", "-m", "striation", "run", "case.toml", "-o", out, *flags]
        environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1", "STRIATION_DEBUG": "1"}
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-2000:]
    return re.findall(r"^import time:.*\| +([\w.]+)$", done.stderr, re.MULTILINE)


def test_a_life_loads_no_compiler_and_no_finite_elements(tmp_path):
    imported = set(imports_of_run(tmp_path, LIFE, "--no-report"))
    assert "numpy" in imported and not imported & {"numba", "scipy", "matplotlib", "rich", *FINITE_ELEMENTS}


def test_a_sweep_of_lives_starts_once_for_each_worker(tmp_path):
    sweep = LIFE + '[sweep]\n"loading.max" = ["90 MPa", "100 MPa", "110 MPa", "120 MPa"]'
    imported = imports_of_run(tmp_path, sweep, "--no-report", "--jobs", "1")
    assert imported.count("pydantic") == 2 and imported.count("llvmlite") == 1
    assert not set(imported) & {"numba", "scipy", *FINITE_ELEMENTS}


def test_a_plane_run_and_its_report_load_no_compiler_and_no_scipy(tmp_path):
    imported = set(imports_of_run(tmp_path, ADVANCE))
    assert "dolfinx" in imported and not imported & {"numba.core", "scipy"}


INTERRUPTED = """
import signal, sys
import striation

class Interrupter:
    def find_spec(self, name, *_):
        if name == "dolfinx.fem":
            sys.meta_path.remove(self)
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
for _ in range(2):
    try:
        print(striation.run("case.toml", report=False, estimate=False).summary["model"]["method"])
    except KeyboardInterrupt:
        print("interrupted")
"""


def test_a_program_can_run_again_after_ctrl_c_while_dolfinx_loads(tmp_path):
    (tmp_path / "case.toml").write_text(ADVANCE, encoding="utf-8")
    done = subprocess.run([sys.executable, "-P", "-c", INTERRUPTED], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["interrupted", "condensed"], done.stderr[-2000:]
