"""Closure through the thickness of Paysan and Breitbarth's 2 mm sheet, on a mesh that resolves the surface.

    .venv/bin/python benchmarks/sheet_closure.py [--layers N N ...] [--jobs N] [--out DIR]

The crack grows as in their model: by 40 cells of 0.1 mm from 17 mm, one cycle to a cell, at 20 MPa√m and R = 0.
Kop is where the faces part 0.1 mm behind the front. The error bar adds what the last step in layers changes
to what halving the cells at the tip changes on the fewest layers. Runs that are finished in DIR are not repeated.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from measure import WORKFLOWS, measure, print_table, striation
from striation import open_result
from striation.inputs import outputs

PUBLISHED = 0.50  # one Kop/Kmax for the whole front, in load steps of 0.025
MODEL = ["specimen.crack_length=17 mm", "specimen.height=400 mm", "study.ctod_distance=0.1 mm"]
GROWTH_UM, CELL_UM = 4000, 100
DEPTHS_MM = [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1]


def main() -> None:
    """Prints a row for each mesh, and then the profile on the one with the most layers."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--layers", type=int, nargs="+", default=[4, 8, 12], help="across half the thickness")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path)
    options = parser.parse_args()
    counts = sorted(set(options.layers))
    if len(counts) < 2:
        parser.error("--layers needs two counts or more")
    meshes = [(CELL_UM // 2, counts[0]), *((CELL_UM, count) for count in counts)]
    rows, profiles = [], []
    with tempfile.TemporaryDirectory() as temporary:
        for cell, layers in meshes:
            folder = (options.out or Path(temporary)) / f"{cell}x{layers}"
            keys = [*MODEL, f"mesh.tip_size={cell} um", f"mesh.layers={layers}", f"study.releases={GROWTH_UM // cell}"]
            flags = ["-o", folder, "--no-estimate", "--no-report", "--jobs", options.jobs]
            flags += [word for key in keys for word in ("--set", key)]
            cost = measure(striation("run", WORKFLOWS / "sheet-closure.toml", *flags))
            result = open_result(folder)
            depths, ratios = (result.tables["front"][name][::-1] for name in (outputs.DEPTH, outputs.OPENING_RATIO))
            profiles.append(np.interp(DEPTHS_MM, depths, ratios))
            sizes = [cell, layers, f"{1000 * depths[1]:.0f}", f"{result.summary['model']['unknowns']:,}"]
            rows.append(
                [*sizes, f"{ratios[0]:.3f}", f"{ratios[-1]:.3f}", f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}"]
            )
    sizes = ["Tip cell (µm)", "Layers", "Surface layer (µm)", "Unknowns"]
    print_table([*sizes, "Kop/Kmax at the surface", "At mid-thickness", "Time (s)", "Memory (MB)"], rows)

    (small_cells, usual_cells), (fewer_layers, finest) = profiles[:2], profiles[-2:]
    of_layers, of_cells = finest - fewer_layers, small_cells - usual_cells
    bars = np.abs(of_layers) + np.abs(of_cells)
    print_table(
        ["Depth (mm)", "Kop/Kmax", "Change with the last layers", "With half the cell", "Less the published value"],
        (
            [
                f"{depth:g}",
                f"{ratio:.3f} ± {bar:.3f}",
                f"{by_layers:+.3f}",
                f"{by_cells:+.3f}",
                f"{ratio - PUBLISHED:+.3f}",
            ]
            for depth, ratio, bar, by_layers, by_cells in zip(DEPTHS_MM, finest, bars, of_layers, of_cells, strict=True)
        ),
    )


if __name__ == "__main__":
    main()
