"""An elastic-plastic corner crack in CalculiX and in Striation: the same mesh, law and increments, on one core each.

    .venv/bin/python benchmarks/corner_speed.py [--layers N] [--grading G] [--increments N] [--whole]

Both load the bar and unload it. Neither time is scaled. Striation's is the whole command, with meshing,
contact, J and the report; the row below it counts only meshing, set-up and solving. CalculiX gets a ready
deck without contact. Its cells have no B-bar. The default mesh is about that of the workflow.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import striation
from measure import WORKFLOWS, measure, print_table, run_case
from striation.export.deck import make_deck, plan_of
from striation.inputs.units import UM_PER_MM
from striation.meshes.front import front_frame, front_of
from striation.verification.references import calculix

CASE = WORKFLOWS / "corner-crack.toml"
GAUGE = 0.2  # mm behind the front, clear of the cells that lock in CalculiX
# CalculiX has no Armstrong-Frederick law, so both get this isotropic one. Its constants are arbitrary.
CORNER_KEYS: dict[str, object] = {
    "material.kinematic": [],
    "material.isotropic": {"law": "voce", "yield_stress": "800 MPa", "saturation": "1200 MPa", "rate": 20},
    "study.ctod_distance": f"{GAUGE} mm",
    "mesh.layers": 12,
    "mesh.grading": 0.25,
    "mesh.tip_size": "2.5 um",
    "solver.increments": 8,
}
SMALL_CORNER_KEYS: dict[str, object] = {
    "mesh.layers": 4,
    "mesh.grading": 0.5,
    "mesh.tip_size": "100 um",
    "solver.increments": 1,
}


def main() -> None:
    """Prints one row for each solver."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--layers", type=int, default=CORNER_KEYS["mesh.layers"])
    parser.add_argument("--grading", type=float, default=CORNER_KEYS["mesh.grading"])
    parser.add_argument("--tip-size", default=CORNER_KEYS["mesh.tip_size"])
    parser.add_argument("--increments", type=int, default=CORNER_KEYS["solver.increments"], help="to each half cycle")
    parser.add_argument("--whole", action="store_true", help="time the whole method too")
    options = parser.parse_args()
    sizes = {"mesh.layers": options.layers, "mesh.grading": options.grading, "mesh.tip_size": options.tip_size}
    case = striation.load_case(CASE, CORNER_KEYS | sizes | {"solver.increments": options.increments})
    plan = plan_of(case)
    deck = make_deck(case, plan, "calculix", contact=False)
    mesh, column = deck.mesh, front_of(deck.mesh).main

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.toml").write_text(case.to_toml(), encoding="utf-8")
        calculix.write_job(folder, deck.lines(plan.histories[0]))
        reference = measure(calculix.COMMAND, folder)
        calculix.require_finished(reference.output)
        ahead = front_frame(mesh).ahead[mesh.path[:, column]]
        theirs = [np.interp(-GAUGE, ahead, end[:, column]) * UM_PER_MM for end in calculix.read_openings(folder, deck)]
        rows = [("CalculiX", reference, theirs)]
        for method in ["condensed", "whole"][: 1 + options.whole]:
            settings: dict[str, object] = {"solver.method": method}
            run_case(folder / "case.toml", folder / "warm", settings | SMALL_CORNER_KEYS)  # fills the caches
            cost = run_case(folder / "case.toml", folder / method, settings)
            result = striation.open_result(folder / method)
            ours = [result.results["ctod_max_um"], result.results["ctod_min_um"]]
            solving = sum(result.summary["timings_s"][phase] for phase in ("mesh", "set-up", "solve"))
            rows += [(f"`{method}`", cost, ours), ("of which the analysis", replace(cost, seconds=solving), ours)]
    print(f"{len(mesh.cells):,} cells, {mesh.points.size:,} unknowns, {2 * options.increments} increments.")
    print_table(
        ["Solver", "Time (s)", "Memory (MB)", "Times faster", "Opening at maximum (µm)", "At minimum (µm)"],
        (
            [name, f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}", f"{reference.seconds / cost.seconds:.1f}"]
            + [f"{opening:.3f}" for opening in ends]
            for name, cost, ends in rows
        ),
    )


if __name__ == "__main__":
    main()
