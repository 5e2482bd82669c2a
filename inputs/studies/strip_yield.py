"""Settings of the `strip-yield` study."""

import math
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field

from striation.inputs.errors import InputError
from striation.inputs.loading.changes import CHANGE_KEYS
from striation.inputs.loading.programme import LoadCycle, Schedule
from striation.inputs.problem import Problem
from striation.inputs.schema.values import LIST, Count, Length
from striation.inputs.studies import Study
from striation.inputs.studies.constraint import AUTO, ConstraintOrAuto, auto_constraint, check_auto

USUAL_ELEMENTS = 40
MOST_ELEMENTS = 200
MOST_ZONES = 2000
MOST_PROFILES = 50
HIGHEST_SHARE = 0.9  # of the load at which the whole section yields


class StripYield(Study):
    """Closure, crack profiles and stresses by the strip-yield model (Wang, Chen, Tiu and Xu)."""

    kind: Literal["strip-yield"] = "strip-yield"
    final_crack_length: Length = Field(description='The length to grow the crack to, such as "6 mm".')
    constraint: ConstraintOrAuto | None = Field(
        None,
        description='α: strips ahead of the tip yield at α times the flow stress. "auto" takes it from the thickness, '
        "the plastic zone and the kind of crack. By default 1 in plane stress, else 3.",
    )
    elements: Count = Field(
        USUAL_ELEMENTS,
        ge=8,
        le=MOST_ELEMENTS,
        description="About how many strips lie in the plastic zone; the wake and the step follow.",
    )
    profiles_at: Annotated[tuple[Length, ...], LIST] | None = Field(
        None,
        max_length=MOST_PROFILES,
        description="Crack lengths at which to keep profiles, beside the first, the last and the first overload. "
        "By default, a quarter of that overload's plastic zone past it.",
    )

    has_mesh = False
    loading_keys = (*Study.loading_keys, *CHANGE_KEYS)

    def constraint_under(self, problem: Problem, usual: LoadCycle) -> float:
        """α where this is the usual cycle. An overload has the same."""
        specimen = problem.specimen
        if self.constraint != AUTO:
            return float(self.constraint or specimen.usual_constraint)
        k_max = usual.peak * specimen.k_per_stress(usual.crack_length)
        return auto_constraint(problem, k_max, part_through=specimen.depth > 0)

    def check(self, problem: Problem) -> None:
        specimen, final = problem.specimen, self.final_crack_length
        check_auto(self.constraint, problem)
        problem.material.require_elasticity(("youngs_modulus",))
        if specimen.state != "plane-stress":
            problem.material.require_elasticity()
        specimen.check_final_length(final)
        if any(not specimen.crack_length <= length <= final for length in self.profiles_at or ()):
            raise InputError(f"must lie from {specimen.crack_length:g} to {final:g} mm; change it", "study.profiles_at")
        schedule = Schedule(problem.loading, specimen)
        schedule.check(final)
        for step in schedule.steps:
            self._check_cycle(problem, schedule, schedule.usual(step.at), "loading.steps")
        for event in schedule.events:
            self._check_cycle(problem, schedule, schedule.during(event, event.at), event.key)
        evenly = (specimen.crack_length + (final - specimen.crack_length) * part / 100 for part in range(101))
        lengths = sorted([*evenly, *(step.at for step in schedule.steps)])
        zones = [self._check_cycle(problem, schedule, schedule.usual(length), "loading.max") for length in lengths]
        crossed = sum((end - start) / zone for (start, end), zone in zip(pairwise(lengths), zones, strict=False))
        # The steps in a zone, and each side of the matrix, go with the count of bars.
        most = MOST_ZONES * min(USUAL_ELEMENTS / self.elements, 1) ** 3
        if crossed > most:
            raise InputError(
                f"takes the crack through {crossed:.4g} plastic zones, and the limit with {self.elements} elements is "
                f"{most:.0f}; lower it. Closure is steady after about five",
                "study.final_crack_length",
            )

    def _check_cycle(self, problem: Problem, schedule: Schedule, cycle: LoadCycle, key: str) -> float:
        """Refuses a cycle that yields the whole section. Returns its small-scale plastic zone."""
        specimen, length, flow = problem.specimen, cycle.crack_length, problem.material.require_flow_stress()
        strength = flow * self.constraint_under(problem, schedule.usual(length))
        k_per_stress = specimen.k_per_stress(length)
        factor, section = k_per_stress / math.sqrt(math.pi * length), 1.0
        if specimen.strip_yield_width:
            factor, section = 1.0, 1 - length / specimen.longest_crack
        if factor * cycle.peak > HIGHEST_SHARE * strength * section or factor * cycle.valley < -HIGHEST_SHARE * flow:
            raise InputError(
                f"yields the whole section at a crack length of {length:.4g} mm; lower the load or the final length",
                key,
            )
        return math.pi / 8 * (cycle.peak * k_per_stress / strength) ** 2
