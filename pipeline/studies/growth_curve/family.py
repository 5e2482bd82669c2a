"""Solves the family of cycles from which the rates of any tip radius follow."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.materials.material import Material
from striation.inputs.schema.kinds import outside_kinds_in
from striation.inputs.schema.plugins import source_digest
from striation.inputs.units import MM_PER_M
from striation.meshes.mesh import Floats
from striation.postprocess.fracture.profiles import with_stress
from striation.postprocess.tables import Table
from striation.simulation.context import Context
from striation.solvers.damage.rate_family import RateFamily
from striation.solvers.damage.steady import limiting_rate
from striation.solvers.runtime.timing import Timings
from striation.storage.checkpoint import Checkpoint
from striation.storage.identity import table_digest

RADIUS, CRACK_LENGTH, WIDTH = 0.01, 2000.0, 10_000.0  # mm: the largest plastic zone is 2% of this crack
CELLS_IN_RADIUS, GRADING = 16, 0.25
PEAKS = 0.35 * np.sqrt(2) ** np.arange(16)  # Kmax over σys √(πρ); the tip first yields at about a half
VALLEYS = (0.9, 0.75, 0.55, 0.35, 0.0, -0.5, -1.0, -2.0)
# That mesh makes rates 2 to 4% too fast, so one middling cycle is solved again on the default mesh of a specimen.
FINE_CELLS_IN_RADIUS, FINE_GRADING, MIDDLE_PEAK, MIDDLE_VALLEY = 20, 0.1, 8, 3
_MECHANICS = ("youngs_modulus", "poissons_ratio", "yield_stress", "isotropic", "kinematic")


class Tip(NamedTuple):
    """How the tip is modelled."""

    state: str
    cycles: int
    valleys: tuple[float, ...]


def valleys_down_to(lowest: float) -> tuple[float, ...]:
    """Those to solve: as far as the first at or below the lowest that is needed."""
    return VALLEYS[: 1 + sum(valley > lowest for valley in VALLEYS)]


def rate_family(material: Material, tip: Tip, context: Context, stress: str = "opening") -> RateFamily:
    """Its cycles are solved once for all the cases of a folder that have the same mechanics."""
    name, row = family_name(material, tip), min(MIDDLE_VALLEY, len(tip.valleys) - 1)
    profiles = context.checkpoint.once(name, lambda: solve_family(material, tip, context))
    family = marched_family(material, tip, [with_stress(each, stress) for each in profiles])
    middle, peak = tip._replace(valleys=(tip.valleys[row],)), family.k_max[[MIDDLE_PEAK]]
    (fine,) = context.checkpoint.once(
        f"{name}-fine", lambda: _solve(material, middle, context, peak, FINE_CELLS_IN_RADIUS, FINE_GRADING)
    )
    fine_rate, coarse_rate = _rate(material, with_stress(fine, stress)), family.rates[row, MIDDLE_PEAK]
    strains = [each[outputs.STRAIN_MAX].max() for each in profiles[: len(PEAKS)]]  # of the first valley
    family = replace(family, tip_strains=np.array(strains))
    return replace(family, rates=family.rates * fine_rate / coarse_rate) if fine_rate and coarse_rate else family


def family_name(material: Material, tip: Tip) -> str:
    """With a digest of all that its cycles depend on."""
    keys = _mechanics(material)
    model = [tip.state, tip.cycles, tip.valleys, PEAKS.tolist(), CELLS_IN_RADIUS, GRADING]
    return "family-" + table_digest(keys | {"model": model, "code": sorted(map(source_digest, outside_kinds_in(keys)))})


def marched_family(material: Material, tip: Tip, profiles: list[Table]) -> RateFamily:
    """The rates of the profiles that `solve_family` gives."""
    rates = np.array([_rate(material, each) for each in profiles])
    return RateFamily(RADIUS, _peaks(material), np.array(tip.valleys), rates.reshape(len(tip.valleys), -1))


def solve_family(material: Material, tip: Tip, context: Context) -> list[Table]:
    """The profiles of each valley and peak, in a plate so large that only K matters."""
    return _solve(material, tip, context, _peaks(material), CELLS_IN_RADIUS, GRADING)


def _rate(material: Material, profiles: Table) -> float:
    """The damage is summed over the whole ligament and with no step, so that the radius is the only length."""
    return limiting_rate(material, profiles, WIDTH / 2 - CRACK_LENGTH) / MM_PER_M


def _solve(material: Material, tip: Tip, context: Context, k_max: Floats, cells: int, grading: float) -> list[Table]:
    # These load dolfinx, which a life that finds its family stored does without.
    from striation.simulation.finite_elements import Plan, reported_k_per_stress, start_analysis
    from striation.simulation.profile_family import solve_cycles

    sizes = {"width": WIDTH, "crack_length": CRACK_LENGTH, "tip_radius": RADIUS}
    case = Case(
        study={"kind": "stationary"},
        specimen={"kind": "centre-crack", "state": tip.state} | {key: f"{size} mm" for key, size in sizes.items()},
        material=_mechanics(material),
        loading={"max": "1 MPa", "ratio": 0},
    )
    apart = replace(
        context,
        progress=lambda _, doing: context.progress(0, f"calibrating: {doing}"),
        timings=Timings(),
        checkpoint=Checkpoint(comm=context.comm),
    )
    with context.timings.phase("calibrate"):
        analysis = start_analysis(case, apart, Plan(RADIUS / cells, grading, []))
        peaks = list(k_max / reported_k_per_stress(case))
        return [cycle.profiles for cycle in solve_cycles(case, apart, analysis, peaks, tip.valleys, tip.cycles)]


def _mechanics(material: Material) -> dict[str, Any]:
    return {key: value for key, value in material.to_table().items() if key in _MECHANICS}


def _peaks(material: Material) -> Floats:
    assert material.yield_strength, "`require_yield` refuses an elastic material"
    return np.asarray(PEAKS * material.yield_strength * math.sqrt(math.pi * RADIUS / MM_PER_M))
