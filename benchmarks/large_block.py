"""Time and memory of `whole` on a cracked block of equal cubes, by size and by number of ranks.

.venv/bin/python benchmarks/large_block.py [--unknowns 100000 1000000] [--ranks 1 2] [--solver iterative]

Each run is `striation run` on an Abaqus deck, from reading it to writing the fields, without the report.
The sides are held, so K can be set against the handbook's plane edge crack.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import striation
from measure import measure, print_table
from measure import striation as command
from striation.inputs.specimens import EdgeCrack

WIDTH = 10.0
CASE = """
[study]
kind = "stationary"
[specimen]
kind = "mesh"
file = "block.inp"
length_unit = "mm"
[material]
youngs_modulus = "200 GPa"
poissons_ratio = 0.3
[loading]
max = "100 MPa"
"""


def write_block(folder: Path, unknowns: int) -> float:
    """A half model 1 wide, 1.5 high and about 0.5 thick. Returns the crack's length."""
    across = round((unknowns / 3 / 0.75) ** (1 / 3)) - 1
    counts = [across + 1, round(1.5 * across) + 1]
    counts.append(max(2, round(unknowns / 3 / counts[0] / counts[1])))
    x, y, z = (each.ravel() for each in np.indices(counts))
    numbers = np.arange(len(x)).reshape(counts)
    low, high = slice(-1), slice(1, None)
    corners = [(i, j, k) for k in (low, high) for i, j in [(low, low), (high, low), (high, high), (low, high)]]
    cells = np.column_stack([numbers[corner].ravel() for corner in corners])
    tip = round(0.4 * across)
    groups = {
        "crack_face": (y == 0) & (x <= tip),
        "ligament": (y == 0) & (x >= tip),
        "load": y == y.max(),
        "symmetry": (z == 0) | (z == z.max()),
    }
    points = np.column_stack([x, y, z]) * WIDTH / across
    with (folder / "block.inp").open("w") as deck:
        deck.write("*NODE\n")
        np.savetxt(deck, np.column_stack([1 + numbers.ravel(), points]), "%.10g", ", ")
        deck.write("*ELEMENT, TYPE=C3D8\n")
        np.savetxt(deck, 1 + np.column_stack([np.arange(len(cells)), cells]), "%d", ", ")
        for name, members in groups.items():
            deck.write(f"*NSET, NSET={name}\n")
            np.savetxt(deck, 1 + np.flatnonzero(members), "%d")
    (folder / "block.toml").write_text(CASE)
    return tip * WIDTH / across


def rows(folder: Path, sizes: list[int], ranks: list[int], solver: str | None) -> Iterator[list[object]]:
    """One row for each run."""
    launcher = shutil.which("mpiexec", path=str(Path(sys.executable).parent)) or "mpiexec"
    run = command("run", folder / "block.toml", "-o", folder / "out", "--force", "--no-report", "--no-estimate")
    run += ["--set", "solver.method=whole", *(["--set", f"solver.linear_solver={solver}"] if solver else [])]
    write_block(folder, 10_000)
    measure(run)  # fills the caches
    for size in sizes:
        length = write_block(folder, size)
        handbook = EdgeCrack(width=f"{WIDTH} mm", crack_length=f"{length} mm")
        for count in ranks:
            cost = measure([launcher, "-n", str(count), *run] if count > 1 else run)
            summary = striation.open_result(folder / "out").summary
            model, times = summary["model"], summary["timings_s"]
            ratio = summary["results"]["geometry_factor"] / handbook.geometry_factor(handbook.k_per_stress())
            yield [
                f"{model['unknowns']:,}",
                count,
                model["linear_solver"],
                f"{times['set-up'] + times['solve']:.1f}",
                f"{cost.seconds:.1f}",
                f"{cost.megabytes:.0f}",
                f"{ratio:.6f}",
            ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--unknowns", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--solver", choices=["direct", "iterative"], help="by default, as a run would choose")
    options = parser.parse_args()
    headings = [
        "Unknowns",
        "Ranks",
        "Solver",
        "Set-up and solve (s)",
        "Process (s)",
        "MB, largest rank",
        "K / handbook",
    ]
    with tempfile.TemporaryDirectory() as name:
        print_table(headings, rows(Path(name), options.unknowns, options.ranks, options.solver))
