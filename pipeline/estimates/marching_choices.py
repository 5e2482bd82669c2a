"""What the modelling choices of damage marching do to a rate: the cycles solved, the tip radius, the constraint."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from striation.case import Case
from striation.estimates.choices import differs_much
from striation.estimates.companion import length, run_companion
from striation.estimates.resolution import fewer_layers
from striation.inputs import outputs
from striation.inputs.numerics import COARSEST_GRADING, tip_size_range
from striation.inputs.studies.constraint import other_usual_constraint
from striation.inputs.studies.growth_curve import GrowthCurve
from striation.inputs.studies.marching import STABLE_CYCLES, MarchingStudy
from striation.inputs.units import UM_PER_MM
from striation.outcome import Outcome
from striation.simulation.context import Context
from striation.simulation.finite_elements import Plan

USUAL_TIP_RADIUS = 0.01  # mm; that of Williams et al. 2026
CELLS_IN_RADIUS = 4  # of a rough model


@dataclass(frozen=True)
class Point:
    """One steady rate, and the keys that make a growth curve of that load alone."""

    k_max: float
    rate: float
    keys: dict[str, Any]


def choices_used(case: Case[MarchingStudy]) -> str:
    """For the headline."""
    radius, cycles = case.specimen.tip_radius, case.study.cycles_for(case)
    tip = f"a tip radius of {radius * UM_PER_MM:.3g} µm" if radius else "a sharp tip"
    tip += f", a rate factor of {factor:.3g}" if (factor := case.study.rate_factor or 1) != 1 else ""
    closure = f", and closure at α = {case.study.constraint_for(case):.3g}" * (case.study.closure_model == "equation")
    return f"{tip} and {cycles} cycle{'s' * (cycles > 1)} at each load{closure}"


def rough_mesh(case: Case[MarchingStudy], plan: Plan, radius: float) -> dict[str, Any]:
    """The keys of a model that costs a tenth as much, and gives a rate to within some percent."""
    low, high = tip_size_range(case.specimen)
    if low == high:  # the user's own
        return {}
    keys = {"mesh.tip_size": length(radius / CELLS_IN_RADIUS or plan.tip_size), "mesh.grading": COARSEST_GRADING}
    return keys | {"mesh.layers": fewer_layers(case, 0), "solver.increments": None}


def choice_warnings(
    case: Case[MarchingStudy],
    context: Context,
    plan: Plan,
    point: Point,
    solve: Callable[[Case[GrowthCurve], Context], Outcome],
) -> list[str]:
    """Tries another usual value of each choice that is at its default. `solve` runs a growth curve."""
    warnings = []
    for key, used, other, shown in _alternatives(case):
        radius = USUAL_TIP_RADIUS if key == "specimen.tip_radius" else case.specimen.tip_radius
        keys = point.keys | rough_mesh(case, plan, radius) | {key: other}
        found = run_companion(solve, case, context, f"{key}-{other}".replace(" ", ""), keys)
        if found and differs_much(point.rate, rate := found.results[outputs.HIGHEST_RATE]):
            warnings.append(
                f"The rate hangs on {key}, which is {used} by default. At Kmax = {point.k_max:.3g} MPa√m it is "
                f"{point.rate:.3g} m/cycle, and with {shown} about {rate:.2g} m/cycle. "
                "Set the key to the value that you mean."
            )
    return warnings


def _alternatives(case: Case[MarchingStudy]) -> Iterator[tuple[str, str, Any, str]]:
    """Each key, its default in words, another value, and that in words."""
    study, (low, high) = case.study, tip_size_range(case.specimen)
    if study.cycles is None:
        other: float = 1 if study.cycles_for(case) > 1 else STABLE_CYCLES
        yield "study.cycles", str(study.cycles_for(case)), other, f"{other} cycle{'s' * (other > 1)}"
    if not case.specimen.tip_radius and low < high:
        yield "specimen.tip_radius", "zero", length(USUAL_TIP_RADIUS), f"{USUAL_TIP_RADIUS * UM_PER_MM:g} µm"
    if study.closure_model == "equation" and getattr(study, "constraint", None) is None:
        used = case.specimen.usual_constraint
        other = other_usual_constraint(used)
        yield "study.constraint", f"{used:g}", other, f"α = {other:g}"
