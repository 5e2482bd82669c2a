"""Closure through the thickness of Paysan and Breitbarth's 2 mm sheet, on a mesh that resolves the surface.

    .venv/bin/python benchmarks/sheet_closure.py [--layers N N ...] [--jobs N] [--out DIR]

The crack grows as in their model: by 40 cells of 0.1 mm from 17 mm, one cycle to a cell, at 20 MPa√m and R = 0.
Kop is where the faces part 0.1 mm behind the front. Shorter growths on the fewest layers show what the tip cell and
the gauge do, and correct the profile to the smallest cell. Runs that are finished in DIR are not repeated.
"""

import argparse
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from measure import WORKFLOWS, measure, print_table, striation
from striation import open_result
from striation.inputs import outputs
from striation.meshes.mesh import Floats

PUBLISHED = 0.50  # one Kop/Kmax for the whole front, in load steps of 0.025
MODEL = ["specimen.crack_length=17 mm", "specimen.height=400 mm"]
GROWTH_UM, SHORT_UM, CELL_UM = 4000, 1400, 100
DEPTHS_MM = [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1]


class Run(NamedTuple):
    """The lengths are in µm."""

    cell: int
    layers: int
    growth: int = GROWTH_UM
    gauge: int = CELL_UM


def solve(run: Run, place: Path, jobs: int) -> tuple[list[object], Floats]:
    """A row of the table of meshes, and Kop/Kmax at each of the depths."""
    folder = place / "-".join(map(str, run))
    keys = [*MODEL, f"study.ctod_distance={run.gauge} um", f"study.releases={run.growth // run.cell}"]
    keys += [f"mesh.tip_size={run.cell} um", f"mesh.layers={run.layers}"]
    flags = ["-o", folder, "--no-estimate", "--no-report", "--jobs", jobs]
    flags += [word for key in keys for word in ("--set", key)]
    cost = measure(striation("run", WORKFLOWS / "sheet-closure.toml", *flags))
    result = open_result(folder)
    depths, ratios = (result.tables["front"][name][::-1] for name in (outputs.DEPTH, outputs.OPENING_RATIO))
    sizes = [*run, f"{1000 * depths[1]:.0f}", f"{result.summary['model']['unknowns']:,}"]
    row = [*sizes, f"{ratios[0]:.3f}", f"{ratios[-1]:.3f}", f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}"]
    return row, np.interp(DEPTHS_MM, depths, ratios)


def main() -> None:
    """Prints a row for each run, and then the profile on the most layers."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--layers", type=int, nargs="+", default=[4, 8, 12], help="across half the thickness")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path)
    options = parser.parse_args()
    counts = sorted(set(options.layers))
    if len(counts) < 2:
        parser.error("--layers needs two counts or more")
    layered, long_half = [Run(CELL_UM, count) for count in counts], Run(CELL_UM // 2, counts[0])
    whole, half, quarter = (Run(CELL_UM // parts, counts[0], SHORT_UM) for parts in (1, 2, 4))
    other_gauges = [whole._replace(gauge=2 * whole.cell), half._replace(gauge=half.cell)]
    with tempfile.TemporaryDirectory() as temporary:
        runs = [*layered, long_half, whole, half, quarter, *other_gauges]
        solved = {run: solve(run, options.out or Path(temporary), options.jobs) for run in runs}
    sizes = ["Tip cell (µm)", "Layers", "Growth (µm)", "Gauge (µm)", "Surface layer (µm)", "Unknowns"]
    headings = [*sizes, "Kop/Kmax at the surface", "At mid-thickness", "Time (s)", "Memory (MB)"]
    print_table(headings, (row for row, _ in solved.values()))

    def change(start: Run, end: Run) -> Floats:
        return solved[end][1] - solved[start][1]

    theirs = solved[layered[-1]][1]
    corrected = np.maximum(theirs + change(whole, quarter), 0)
    bars = np.abs(change(*layered[-2:])) + np.abs(change(half, quarter)) + np.abs(change(half, long_half))
    print_table(
        ["Depth (mm)", "Kop/Kmax on their cells", "Less the published value", "Corrected to the smallest cell"],
        (
            [f"{depth:g}", f"{ratio:.3f}", f"{ratio - PUBLISHED:+.3f}", f"{best:.3f} ± {bar:.3f}"]
            for depth, ratio, best, bar in zip(DEPTHS_MM, theirs, corrected, bars, strict=True)
        ),
    )


if __name__ == "__main__":
    main()
