"""Node release through a sheet by `whole`: time and memory on one and two ranks, and counts of how it scales.

.venv/bin/python benchmarks/large_models.py [runs] [refinement] [parts] [exchanges] [--direct]

The runs are of `sheet-closure`, cut short, without error bars. Only they need an idle machine.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# isort: off
from mpi4py import MPI
import dolfinx
import numpy as np
from petsc4py import PETSc
from scipy.sparse import csr_array
# isort: on

import striation
from measure import WORKFLOWS, measure, print_table
from measure import striation as command
from striation.export.deck import plan_of
from striation.meshes.elements import element
from striation.meshes.mesh import Mesh
from striation.simulation.finite_elements import make_mesh
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.model import Model
from striation.solvers.fe.stepping import Steps

SHEET, CORNER = "sheet-closure", "corner-crack"
RELEASE = {"study.releases": 2, "mesh.layers": 8, "mesh.grading": 0.25}
WARM_UP = {"study.releases": 1, "mesh.layers": 2, "mesh.grading": 0.5, "solver.increments": 1}
METHODS = {
    "condensed": {"solver.method": "condensed"},
    "iterative": {"solver.method": "whole", "solver.linear_solver": "iterative"},
    "direct": {"solver.method": "whole", "solver.linear_solver": "direct"},
}
COMPARED = ["closure_percent", "ctod_range_um", "ctod_plastic_um", "k_open_MPa_sqrt_m"]
REFINEMENTS = [  # the workflow, layers, tip size and grading
    (SHEET, 4, "60 um", 0.35),
    (SHEET, 8, "30 um", 0.25),
    (SHEET, 16, "15 um", 0.18),
    (CORNER, 6, "8 um", 0.5),
    (CORNER, 12, "4 um", 0.3),
    (CORNER, 24, "2 um", 0.18),
]
SHARED_OUT = (SHEET, 40, "5 um", 0.09)


def runs(folder: Path, methods: list[tuple[str, int]]) -> Iterator[list[object]]:
    """A row for each method and count of ranks. The first is the one that the others are set against."""
    launcher = shutil.which("mpiexec", path=str(Path(sys.executable).parent)) or "mpiexec"

    def run(keys: dict[str, object]) -> list[str]:
        settings = [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]
        return command("run", WORKFLOWS / f"{SHEET}.toml", "-o", folder, "--force", "--no-estimate", *settings)

    for method in ("condensed", "iterative"):
        measure([*run(WARM_UP | METHODS[method]), "--no-report"])  # fills the caches
    first = None
    for method, ranks in methods:
        words = run(RELEASE | METHODS[method])
        cost = measure([launcher, "-n", str(ranks), *words] if ranks > 1 else [*words, "--jobs", "1"])
        summary = striation.open_result(folder).summary
        model, times = summary["model"], summary["timings_s"]
        found = np.array([summary["results"][name] for name in COMPARED])
        first = found if first is None else first
        yield [
            method,
            ranks,
            f"{model['unknowns']:,}",
            model["solves"],
            model.get("linear_iterations", ""),
            model.get("multigrid_set_ups", ""),
            f"{cost.seconds:.1f}",
            f"{1 - (times['set-up'] + times['solve']) / cost.seconds:.1%}",
            f"{cost.megabytes:.0f}",
            f"{np.abs(found / first - 1).max():.0e}",
        ]


def meshed(workflow: str, layers: int, tip_size: str, grading: float) -> tuple[striation.Case, Mesh, float]:
    """The case, its mesh and its peak load."""
    keys = {"mesh.layers": layers, "mesh.tip_size": tip_size, "mesh.grading": grading}
    case = striation.load_case(
        WORKFLOWS / f"{workflow}.toml", keys | ({"study.releases": 6} if workflow == SHEET else {})
    )
    plan = plan_of(case)
    return case, make_mesh(case, plan), plan.histories[0][0].peak


def analysed(case: striation.Case, mesh: Mesh) -> Analysis:
    """Its equations, solved once elastically."""
    return Analysis(Model(mesh, case.material, "3d", linear_solver="iterative"), "whole")


def refinement() -> Iterator[list[object]]:
    """Iterations of an elastic solve from zero, and the mean of Newton's solves in one step to the peak load."""
    for settings in REFINEMENTS:
        case, mesh, peak = meshed(*settings)
        analysis = analysed(case, mesh)
        counts, solver = analysis.timings.counts, analysis.equations.solver
        elastic, entries = (
            counts["linear_iterations"],
            [each.getInfo()["nz_used"] for each in solver.multigrid.matrices],
        )
        sizes = [each.getSize()[0] for each in solver.multigrid.matrices]
        analysis.ramp(peak, Steps(count=1))
        edges = np.linalg.norm(mesh.points[mesh.cells[:, [1, 3, 4]]] - mesh.points[mesh.cells[:, :1]], axis=-1)
        yield [
            *settings[:3],
            f"{(edges.max(axis=1) / edges.min(axis=1)).max():,.0f}",
            " / ".join(f"{size:,}" for size in sizes),
            f"{sum(entries) / entries[0]:.2f}",
            elastic,
            f"{(counts['linear_iterations'] - elastic) / counts['solves']:.0f}",
        ]


def parts() -> Iterator[list[object]]:
    """What dolfinx's partitioner makes of a large mesh. A node that parts share is given to one of them at random."""
    mesh = meshed(*SHARED_OUT)[1]
    cells = np.ascontiguousarray(mesh.cells[:, element(mesh.cell_type).basix_order])
    nodes, of_cell = cells.ravel(), np.repeat(np.arange(len(cells)), cells.shape[1])
    members = csr_array((np.ones(len(nodes), bool), (nodes, of_cell)))
    graph, order = members @ members.T, np.random.default_rng(0).permutation(len(nodes))
    partition = dolfinx.mesh.create_cell_partitioner(dolfinx.mesh.GhostMode.none, 2)
    for count in (2, 4, 8, 16, 32, 64):
        part = partition(MPI.COMM_SELF, count, [dolfinx.mesh.CellType.hexahedron], [nodes]).array
        owner = np.empty(len(mesh.points), int)
        owner[nodes[order]] = part[of_cell[order]]
        owned = np.bincount(owner)
        reads, read = (csr_array((np.ones(len(owner), bool), (owner, np.arange(len(owner))))) @ graph).nonzero()
        foreign = reads != owner[read]
        halos = np.bincount(reads[foreign])
        neighbours = np.bincount(np.unique(reads[foreign] * count + owner[read[foreign]]) // count)
        yield [
            count,
            f"{mesh.points.size / count:,.0f}",
            f"{owned.max() / owned.mean():.2f}",
            f"{3 * halos.max():,}",
            f"{halos.max() / owned.mean():.0%}",
            neighbours.max(),
        ]


def exchanges() -> Iterator[list[object]]:
    """PETSc's count of the operations that pass messages, in an elastic solve on levels that are already made."""
    analysis = analysed(*meshed(*REFINEMENTS[4])[:2])
    kinds = [["VecTDot", "VecDot", "VecNorm"], ["MatMult", "MatMultAdd", "MatMultTranspose", "MatSolve"]]
    counts, crack = analysis.timings.counts, analysis.crack
    PETSc.Log.begin()
    before = counts["linear_iterations"]
    analysis.equations.solve(0.0, crack.held, np.ones(len(crack.held)))
    taken = counts["linear_iterations"] - before
    calls = [sum(PETSc.Log.Event(name).getPerfInfo()["count"] for name in names) for names in kinds]
    flops = PETSc.Log.Event("KSPSolve").getPerfInfo()["flops"] / analysis.model.mesh.points.size
    yield [len(analysis.equations.solver.multigrid.matrices), *(f"{each / taken:,.1f}" for each in (*calls, flops))]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", default=["runs", "refinement", "parts", "exchanges"])
    parser.add_argument("--direct", action="store_true", help="also run the direct solver")
    options = parser.parse_args()
    methods = [("condensed", 1), ("iterative", 1), ("iterative", 2), *[("direct", 1), ("direct", 2)] * options.direct]
    with tempfile.TemporaryDirectory() as name:
        tables = {
            "runs": (
                "Solver|Ranks|Unknowns|Solves|Iterations|Set-ups|Process (s)|Outside set-up and solve"
                "|MB, largest rank|From `condensed`",
                runs(Path(name) / "out", methods),
            ),
            "refinement": (
                "Workflow|Layers|Tip cell|Largest aspect ratio|Unknowns by level|Operator complexity"
                "|Elastic iterations|Iterations per plastic solve",
                refinement(),
            ),
            "parts": ("Parts|Unknowns in each|Largest / mean|Largest halo|Halo / mean part|Most neighbours", parts()),
            "exchanges": (
                "Levels|Reductions per iteration|Halo exchanges per iteration|Flops per unknown",
                exchanges(),
            ),
        }
        if unknown := set(options.tables) - set(tables):
            parser.error(f"no table is called {unknown.pop()}; choose from {', '.join(tables)}")
        for headings, rows in map(tables.__getitem__, options.tables):
            print_table(headings.split("|"), rows)
