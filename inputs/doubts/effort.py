"""Meshes that are far too coarse, and runs that are far too long."""

from collections.abc import Iterator

from striation.inputs.irwin import FEWEST_CELLS_IN_CYCLIC_ZONE, irwin_cyclic_zone
from striation.inputs.mesh_size import FINEST_USUAL_GRADING, default_grading, estimate_cells, layer_count
from striation.inputs.problem import Problem
from striation.inputs.studies import Study

# Work is counted in plane cells times cycles, of which the largest ready case in 2D has a few million.
ENORMOUS_WORK = 1e8
SOLID_WORK = 10  # of a solid cell, for each layer; the fronts grow with the layers
MANY_CELLS = {False: 1e6, True: 3e5}  # by whether they are solid
USUAL_TIP_OVER_ROOM = 1e-3  # where the study chooses the size, on which the count depends only by its logarithm


def coarse_cells(problem: Problem, study: Study) -> Iterator[str]:
    """Says so if Irwin's cyclic zone is a small part of one cell. The run measures the zone, and asks for more."""
    specimen, law, size = problem.specimen, problem.material.hardening, study.cell_size(problem)
    if not (size and law and problem.loading.max) or specimen.mesh_file or specimen.tip_radius:
        return
    k_max = max(peak.nominal_stress(specimen) for peak in problem.loading.max) * specimen.k_per_stress()
    constraint = 3.0 if specimen.state == "plane-strain" else 1.0
    zone = irwin_cyclic_zone(k_max, min(problem.loading.ratios), law.initial_yield, constraint)
    if zone < size / FEWEST_CELLS_IN_CYCLIC_ZONE:
        yield (
            f"The cells at the tip ({size:.3g} mm) are far larger than the whole cyclic plastic zone, which is about "
            f"{zone:.3g} mm; check the load, or lower mesh.tip_size to {zone / FEWEST_CELLS_IN_CYCLIC_ZONE:.3g} mm."
        )


def work_of(problem: Problem, study: Study) -> float:
    """A rough measure of the time that finite elements will take."""
    if not study.has_mesh:
        return 0.0
    layers = layer_count(problem.specimen, problem.mesh.layers)
    return _cells(problem, study) * study.solved_cycles(problem) * max(SOLID_WORK * layers, 1)


def enormous_run(problem: Problem, study: Study) -> Iterator[str]:
    """Says so if the mesh or the count of cycles is out of the ordinary."""
    if not study.has_mesh:
        return
    cells, cycles = _cells(problem, study), study.solved_cycles(problem)
    if work_of(problem, study) > ENORMOUS_WORK or cells > MANY_CELLS[problem.specimen.state == "3d"]:
        yield (
            f"This is a very large run, of about {float(f'{cells:.2g}'):,.0f} cells and {cycles:,} solved "
            f"cycle{'s' * (cycles > 1)}, and may take hours or run out of memory; try a coarser mesh or fewer cycles "
            "first."
        )


def _cells(problem: Problem, study: Study) -> float:
    specimen = problem.specimen
    if specimen.measurements:
        return len(specimen.measurements.mesh.cells)
    layers = layer_count(specimen, problem.mesh.layers)
    size = study.cell_size(problem) or USUAL_TIP_OVER_ROOM * specimen.tip_room
    grading = problem.mesh.grading or default_grading(layers, FINEST_USUAL_GRADING)
    return estimate_cells(specimen, size, grading, layers, study.released_cells)
