"""Settings of the `stationary` study."""

from typing import Literal

from pydantic import Field

from striation.inputs.errors import InputError
from striation.inputs.numerics import tip_size_range
from striation.inputs.problem import Problem
from striation.inputs.profile_checks import check_cover
from striation.inputs.schema.values import Count, Length
from striation.inputs.studies import Study

USUAL_CTOD_DISTANCE = 0.008  # mm; where Marques et al. 2021 set their limits


class Stationary(Study):
    """J, K, profiles, CTOD and plastic zones of a crack that does not grow."""

    kind: Literal["stationary"] = "stationary"
    cycles: Count = Field(1, ge=1, le=10_000, description="Load cycles. J is of the first; the rest is of the last.")
    ctod_distance: Length | None = Field(
        None, description="How far behind the tip CTOD is read; by default 8 µm, or where a round tip meets the flank."
    )

    profile_keys = ("residual_stress",)

    def check(self, problem: Problem) -> None:
        problem.check_finite_elements()
        problem.loading.require_one_cycle()
        if problem.specimen.residual_stress and problem.specimen.tip_radius:
            raise InputError("needs a sharp crack; remove it, or specimen.tip_radius", "specimen.residual_stress")
        check_cover(problem.specimen, problem.specimen.crack_length)
        low, high = problem.specimen.tip_radius, problem.specimen.crack_length
        if self.ctod_distance is not None and not low <= self.ctod_distance <= high:
            raise InputError(
                f"is not on the crack flank; keep it between {low:g} and {high:g} mm", "study.ctod_distance"
            )

    def solved_cycles(self, problem: Problem) -> int:
        return self.cycles

    def gauge_distance(self, problem: Problem) -> float:
        """How far behind the tip CTOD is read."""
        specimen = problem.specimen
        usual = max(USUAL_CTOD_DISTANCE, tip_size_range(specimen)[0])  # a user's mesh may have no node so near
        return self.ctod_distance or specimen.tip_radius or min(usual, specimen.crack_length / 2)
