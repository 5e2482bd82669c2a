"""Where damage marching is outside its range, in a growth curve or a damage history."""

from collections.abc import Callable, Sequence

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.studies.marching import BEYOND_SMALL_STRAINS, LARGE_STRAIN, MarchingStudy
from striation.postprocess.fracture.profiles import with_stress
from striation.postprocess.tables import Table
from striation.simulation.long_cells import long_cell_warnings
from striation.simulation.profile_family import Cycle
from striation.solvers.damage.steady import damage_ahead, rate_left_out, steady_rate

FEWEST_CELLS_PER_RADIUS = 5
LARGE_ZONE = 0.25  # of the ligament
LARGE_OMISSION = 0.1  # of a rate
STABLE_DRIFT = 0.02  # of a rate, from one cycle to the next


def tip_warnings(case: Case[MarchingStudy], tip_size: float, stress: str = "opening") -> list[str]:
    """Of the tip, its mesh and the material."""
    radius, warnings = case.specimen.tip_radius, []
    if not radius:
        warnings.append("The stress at a sharp tip depends on the mesh, and so do the rates; give specimen.tip_radius.")
    elif tip_size > radius / FEWEST_CELLS_PER_RADIUS:
        size = "the cells there" if case.specimen.mesh_file else "mesh.tip_size"
        warnings.append(f"The mesh is coarse for the notch root; keep {size} below a fifth of the radius.")
    if case.specimen.state != "plane-stress" and stress == "opening" and not case.study.rate_factor:
        warnings.append(
            "Constraint raises the opening stress far above that of a smooth specimen, and the rates with it; "
            'compare plane stress, or a growth curve with study.stress = "von-mises".'
        )
    if case.material.hardening is None:
        warnings.append(
            "The material is elastic, so the tip stresses and the rates are far too high; give it a yield law."
        )
    return warnings


def load_warnings(case: Case[MarchingStudy], cycles: Sequence[Cycle], stress: str = "opening") -> list[str]:
    """Each names the lowest load that it concerns."""
    study, material = case.study, case.material
    literal = not study.rate_factor  # a calibrated tip is a fitted length, whose own life is not claimed

    def rate(profiles: Table) -> float:
        return steady_rate(material, with_stress(profiles, stress), study.marching_step, study.marching_distance)

    def left_out(profiles: Table) -> float:
        return rate_left_out(material, with_stress(profiles, stress), study.marching_distance)

    def drift(cycle: Cycle) -> float:
        now, before = rate(cycle.profiles), rate(cycle.earlier or cycle.profiles)
        return abs(now - before) / (max(now, before) or 1)

    limits: dict[str, Callable[[Cycle], bool]] = {
        "the plastic zone covers over a quarter of the ligament, so the rates do not depend on ΔK alone": (
            lambda cycle: cycle.monotonic.radius > LARGE_ZONE * cycle.profiles[outputs.DISTANCE][-1]
        ),
        f"the strain at the tip exceeds {LARGE_STRAIN:.0%}; the model assumes small strains and leaves out blunting": (
            lambda cycle: literal and cycle.profiles[outputs.STRAIN_MAX].max() > LARGE_STRAIN
        ),
        BEYOND_SMALL_STRAINS: (lambda cycle: not literal and cycle.profiles[outputs.STRAIN_MAX].max() > LARGE_STRAIN),
        f"damage beyond study.marching_distance would add over {LARGE_OMISSION:.0%} to the rate": (
            lambda cycle: left_out(cycle.profiles) > LARGE_OMISSION * rate(cycle.profiles)
        ),
        "the fatigue law gives the tip a life of under one cycle, which is tearing rather than fatigue": (
            lambda cycle: literal and damage_ahead(material, with_stress(cycle.profiles, stress), np.zeros(1))[0] > 1
        ),
    }
    warnings = [
        f"From Kmax = {min(cycle.k_max for cycle in beyond):.3g} MPa√m {text}."
        for text, passed in limits.items()
        if (beyond := list(filter(passed, cycles)))
    ]
    for fields in filter(None, (cycle.fields for cycle in cycles)):
        warnings += long_cell_warnings(material, *fields)
    if (worst := max(map(drift, cycles))) > STABLE_DRIFT:
        warnings.append(
            f"The loops are not stable: a rate changed by {worst:.1%} in the last cycle. "
            "Raise study.cycles to see how far it goes."
        )
    return warnings
