"""WARP3D and Striation side by side on one layer of bricks: the same mesh, material and increments, one core each.

    .venv/bin/python benchmarks/speed_warp3d.py PROGRAM [--releases 12]

PROGRAM is your own build of WARP3D. It runs the first releases of the 160, on the mesh for all of them, and its time
is scaled by the count of increments. With `--releases 160` nothing is scaled, and it takes over 20 minutes.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import striation
import warp3d
from measure import print_table, run_case
from striation.export.deck import plan_of
from striation.inputs.units import UM_PER_MM
from striation.meshes.front import front_of
from striation.simulation.finite_elements import make_mesh

CASE = Path(__file__).with_name("one-layer.toml")
TARGET_RATIO = 60


def compare(program: Path, releases: int, folder: Path) -> None:
    """Prints one row for each solver, and how far their openings differ."""
    case = striation.load_case(CASE)
    plan = plan_of(case)
    mesh = make_mesh(case, plan)
    history = list(warp3d.stretches(mesh, plan.histories[0], case.solver.increments))
    start = [each for each in history if each.tip_station - mesh.tip_station <= releases]
    scale = sum(each.steps for each in history) / sum(each.steps for each in start)
    theirs, openings = warp3d.run(program, case, mesh, start, folder)

    run_case(CASE, folder / "warm", {"study.releases": 1})  # fills the caches
    ours = run_case(CASE, folder / "ours", {})
    traces = striation.open_result(folder / "ours").tables["ctod_traces"]
    cycles = np.intersect1d(traces["cycle"].astype(int), 1 + np.arange(len(openings)))
    peaks = np.array([traces["ctod_um"][traces["cycle"] == cycle].max() for cycle in cycles])
    difference = np.abs(peaks / (UM_PER_MM * openings[cycles - 1, front_of(mesh).main]) - 1).max()

    print(f"{len(mesh.cells):,} cells. WARP3D took {theirs.seconds:.0f} s for {releases} releases; scaled {scale:.2f}.")
    print(f"The peak CTOD of {len(cycles)} cycles differs by at most {difference:.2%}.")
    seconds = theirs.seconds * scale
    print_table(
        ["Solver", "Time (s)", "Memory (MB)", f"Times faster (target {TARGET_RATIO})"],
        [
            ["WARP3D", f"{seconds:.0f}", f"{theirs.megabytes:.0f}", 1],
            ["`condensed`", f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}", f"{seconds / ours.seconds:.0f}"],
        ],
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("--releases", type=int, default=12, help="that WARP3D runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        compare(options.program.resolve(), options.releases, Path(name))
