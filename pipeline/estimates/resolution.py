"""The keys that make a finite-element model coarser or finer."""

import math
from typing import TYPE_CHECKING, Any

from striation.case import Case
from striation.estimates.companion import length
from striation.inputs.mesh_size import default_grading, layer_count
from striation.inputs.numerics import COARSEST_GRADING, FINEST_GRADING, tip_size_range

if TYPE_CHECKING:  # a life has error bars too, and should not wait for dolfinx
    from striation.simulation.finite_elements import Plan

FEWEST_HALVED_INCREMENTS = 4  # fewer say nothing of the error; error-controlled steps then stand beside them
FIRST_REFINED_INCREMENTS = 20
FINER_GRADING = math.sqrt(2)  # the cells go as its square


def grading_of(case: Case, plan: "Plan") -> float:
    """As given, or the default."""
    return case.mesh.grading or default_grading(layer_count(case.specimen, case.mesh.layers), plan.grading)


def fewer_layers(case: Case, share: float = 0.5) -> int | None:
    """In 3D, a share of the cells along the front, as far as it can do with so few."""
    layers = layer_count(case.specimen, case.mesh.layers)
    fewest = max(case.specimen.front_layers.fewest, 2)
    return max(math.ceil(share * layers), fewest) if layers > fewest else case.mesh.layers


def coarser(case: Case, plan: "Plan") -> dict[str, Any] | None:
    """Every cell and step twice as large, or None if the cells at the tip can be no larger."""
    if 2 * plan.tip_size > tip_size_range(case.specimen)[1] * (1 + 1e-9):
        return None
    keys: dict[str, Any] = {
        "mesh.tip_size": length(2 * plan.tip_size * (1 - 1e-8)),
        "mesh.grading": min(2 * grading_of(case, plan), COARSEST_GRADING),
        "mesh.layers": fewer_layers(case),
    }
    if count := case.solver.increments:
        keys["solver.increments"] = count // 2 if count >= FEWEST_HALVED_INCREMENTS else None
    return keys


def finer(case: Case, plan: "Plan") -> dict[str, Any]:
    """The next level towards a tolerance; nothing if the cells at the tip can be no smaller."""
    if plan.tip_size / 2 < tip_size_range(case.specimen)[0]:
        return {}
    keys: dict[str, Any] = {
        "mesh.tip_size": length(plan.tip_size / 2),
        "mesh.grading": max(round(grading_of(case, plan) / FINER_GRADING, 4), FINEST_GRADING),
    }
    if (layers := layer_count(case.specimen, case.mesh.layers)) > 1:
        keys["mesh.layers"] = math.ceil(layers * FINER_GRADING)
    if case.material.hardening:
        keys["solver.increments"] = 2 * case.solver.increments if case.solver.increments else FIRST_REFINED_INCREMENTS
    return keys


def first_cell_shortfall(case: Case, plan: "Plan", distance: float) -> float:
    """How far an opening may read low, over its value, where it is interpolated inside the first cell.

    The line to the first node falls short of an elastic crack's parabola, and further short of a blunted tip.
    """
    return float(max(plan.tip_size / distance, 1) ** (1 if case.material.hardening else 0.5) - 1)


def no_estimate_warning(case: Case, keys: str = "mesh.tip_size") -> str:
    """For a model that has no coarser companion. Lowering `keys` would give it one."""
    low, high = tip_size_range(case.specimen)
    if low == high:
        return (
            "These results have no error bars, since the mesh in specimen.file cannot be coarsened; "
            "run a finer mesh too, and compare."
        )
    return f"These results have no error bars, since a coarser model cannot be run beside this one; lower {keys}."
