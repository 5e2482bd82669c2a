"""How the cost of `condensed` grows, what error control and a second core gain, and how fast it starts.

.venv/bin/python benchmarks/scaling.py
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import striation
from measure import WORKFLOWS, measure, print_table, run_case
from measure import striation as command

ADVANCE = WORKFLOWS / "ti6al4v-crack-advance.toml"
CURVE = WORKFLOWS / "rr1000-growth-curve.toml"
FIXED: dict[str, object] = {"solver.increments": 20}
# At constant load the plastic zone doubles over 500 releases, which is more work for each.
CONSTANT_K = FIXED | {"loading.max": "19.3 MPa√m"}
# A long plate adds cells far from the tip and leaves those near it as they were.
PLATE = FIXED | {"specimen.kind": "edge-crack", "loading.max": "19.3 MPa√m"}
RUNS: dict[str, tuple[Path, dict[str, object], int]] = {
    "160 releases, 20 increments": (ADVANCE, FIXED, 1),
    "160 releases, error-controlled": (ADVANCE, {}, 1),
    "50 releases": (ADVANCE, FIXED | {"study.releases": 50}, 1),
    "500 releases": (ADVANCE, FIXED | {"study.releases": 500}, 1),
    "50 releases at constant K": (ADVANCE, CONSTANT_K | {"study.releases": 50}, 1),
    "500 releases at constant K": (ADVANCE, CONSTANT_K | {"study.releases": 500}, 1),
    "Plate 10 widths high": (ADVANCE, PLATE | {"specimen.height": "360 mm"}, 1),
    "Plate 100 widths high": (ADVANCE, PLATE | {"specimen.height": "3600 mm"}, 1),
    "Growth curve, 20 increments": (CURVE, FIXED, 1),
    "Growth curve, error-controlled": (CURVE, {}, 1),
    "Growth curve, error-controlled, 2 cores": (CURVE, {}, 2),
}


def rows(folder: Path) -> Iterator[list[object]]:
    """One row for each run."""
    run_case(ADVANCE, folder, {"study.releases": 0})  # fills the caches
    for name, (case, overrides, jobs) in RUNS.items():
        cost = run_case(case, folder, overrides, jobs)
        summary = striation.open_result(folder).summary
        model, results = summary["model"], summary["results"]
        answer = results.get("ctod_range_um") or results["paris_exponent"]
        times = f"{summary['timings_s']['solve']:.1f}", f"{cost.seconds:.1f}"
        yield [
            name,
            model["cells"],
            model["increments"],
            model["solves"],
            *times,
            f"{cost.megabytes:.0f}",
            f"{answer:.4f}",
        ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        headings = ["Run", "Cells", "Increments", "Solves", "Solving (s)", "Process (s)", "MB", "CTOD range or Paris m"]
        print_table(headings, rows(Path(name)))
    starts = {"--help": command("--help"), "check": command("check", ADVANCE)}
    print_table(["Command", "Seconds"], ([name, f"{measure(words).seconds:.2f}"] for name, words in starts.items()))
