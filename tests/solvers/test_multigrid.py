"""The iterative solver of `whole`, on the stretched cells of generated solids."""

import numpy as np
import pytest

from striation import open_result, run
from striation.export.deck import plan_of
from striation.inputs.errors import RunError
from striation.simulation.finite_elements import make_mesh
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.model import Model, default_linear_solver
from striation.solvers.fe.whole import equations, linear
from striation.solvers.fe.whole.coarsening import coarsen
from striation.solvers.runtime.parallel import this_rank
from support import COARSE, STATIONARY, case, case_file, cli, solve

ITERATIVE = {"solver.linear_solver": "iterative"}
SHEET = {"specimen.state": "3d", "specimen.thickness": "0.2 mm", "mesh.grading": 0.5}
CORNER = {
    "specimen": {"kind": "corner-crack", "width": "7 mm", "thickness": "7 mm", "crack_length": "1.4 mm"},
    "mesh.grading": 0.5,
}
RELEASE = {
    "study": {"kind": "crack-advance", "releases": 2, "cycles_per_release": 1, "ctod_distance": "200 um"},
    "specimen": {"kind": "centre-crack", "width": "60 mm", "thickness": "1 mm", "crack_length": "10 mm", "state": "3d"},
    "material": {"name": "7050-t6"},
    "loading": {"max": "20 MPa√m", "ratio": -0.2},
    "mesh": {"tip_size": "200 um", "grading": 0.5, "layers": 2},
    "solver": {"increments": 3},
}


def mesh_of(changes):
    checked = case(STATIONARY, changes)
    return make_mesh(checked, plan_of(checked)), checked.material


@pytest.mark.parametrize("shape", [SHEET, CORNER], ids=["sheet", "corner"])
def test_iterations_stay_few_as_layers_and_tip_are_refined_and_the_answer_is_the_direct_one(shape):
    for layers, tip in [(4, "40 um"), (10, "4 um")]:
        mesh, material = mesh_of(shape | {"mesh.layers": layers, "mesh.tip_size": tip})
        found, direct = (
            Analysis(Model(mesh, material, "3d", linear_solver=by), "whole") for by in ("iterative", "direct")
        )
        assert 0 < found.timings.counts["linear_iterations"] <= 35
        expected = direct.equations.displacement()
        assert found.equations.displacement() == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())


def test_a_line_is_a_column_through_a_thin_sheet():
    mesh, _ = mesh_of(SHEET | {"specimen.thickness": "0.01 mm", "mesh.layers": 5, "mesh.tip_size": "40 um"})
    line = coarsen(mesh.points, mesh.cells)[0].line.reshape(6, -1)
    assert (line == line[0]).all() and len(set(line[0])) == line.shape[1]


def test_node_release_on_two_ranks_by_multigrid_equals_condensed(tmp_path):
    done = cli("run", case_file(tmp_path, RELEASE, ITERATIVE), "-o", tmp_path / "out", "--no-estimate", ranks=2)
    assert done.returncode == 0, done.stderr
    two, one = open_result(tmp_path / "out"), solve(RELEASE)
    assert (two.summary["model"]["linear_solver"], one.model["method"]) == ("iterative", "condensed")
    assert one.results["closure_percent"] > 0 and (tmp_path / "out" / "fields.vtu").exists()
    numbers = {name: value for name, value in one.results.items() if isinstance(value, float)}
    assert {name: two.summary["results"][name] for name in numbers} == pytest.approx(numbers, rel=1e-4)
    for table, column in [("front", "ctod_range_um"), ("profiles", "stress_min_MPa")]:
        expected = one.tables[table][column]
        assert two.tables[table][column] == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


def test_a_solve_that_does_not_converge_goes_to_the_direct_solver_or_stops_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(linear, "MOST_ITERATIONS", 3)
    result = run(case(STATIONARY, COARSE | ITERATIVE), tmp_path, report=False, estimate=False)
    assert result.summary["model"]["linear_solver"] == "direct"
    assert any("the direct one took over" in warning for warning in result.warnings)
    assert result.summary["results"] == pytest.approx(solve(STATIONARY, COARSE).results, rel=1e-6)
    monkeypatch.setattr(equations, "factor_fits", lambda *_: False)
    with pytest.raises(RunError, match="iterative solver did not converge"):
        solve(STATIONARY, COARSE | ITERATIVE)


def test_a_large_solid_is_solved_iteratively_unless_it_is_nearly_incompressible():
    small, large = (mesh_of(SHEET | {"mesh.layers": layers})[0] for layers in (2, 80))
    chosen = [default_linear_solver(*each, this_rank()) for each in [(small, 0.3), (large, 0.3), (large, 0.495)]]
    assert chosen == ["direct", "iterative", "direct"]
