"""Settings of the `process-zone` study, and the lengths that follow from them."""

import math
from typing import ClassVar, Literal

from pydantic import Field

from striation.inputs.errors import InputError
from striation.inputs.irwin import irwin_cyclic_zone, open_share
from striation.inputs.loading.wave import Wave
from striation.inputs.materials.hardening import PROOF_STRAIN
from striation.inputs.numerics import tip_size_range
from striation.inputs.problem import Problem
from striation.inputs.schema.values import Count, Length, Number, Stress
from striation.inputs.specimens import Specimen
from striation.inputs.specimens.corner import FrontAngle
from striation.inputs.studies import Study

CELLS_IN_ZONE, FEWEST_CELLS_IN_ZONE = 100, 8
SAMPLING_ANGLE = 45.0  # degrees: between the crack plane, which barely yields in plane strain, and the lobe


class ProcessZone(Study):
    """Growth by one cyclic plastic zone at a time, with creep in the holds (Hurley et al. 2007)."""

    kind: Literal["process-zone"] = "process-zone"
    final_crack_length: Length | None = Field(
        None, description="Where to stop; by default, halfway along the ligament."
    )
    solved_lengths: Count = Field(
        6, ge=2, le=2000, description="How many crack lengths are meshed and solved; at most one for each increment."
    )
    cyclic_yield_stress: Stress | None = Field(
        None, description="σ0 in the size of the zone; by default, the 0.2% proof stress of the stabilised loops."
    )
    k_max_weight: Number = Field(
        0.0, ge=0, le=1, description="p in Kmax^p ΔK^(1−p), the K that sizes an increment; 0 gives the cyclic zone."
    )
    sampling_angle: FrontAngle | None = Field(
        None,
        description="The direction from the crack plane in which the middle of the zone is sampled, from 0 to 90 deg; "
        "by default 45 deg, with a warning, since the rate depends heavily on it.",
    )
    max_stabilising_cycles: Count = Field(
        40, ge=2, le=1000, description="The most cycles spent on stabilising each loop."
    )

    loading_keys: ClassVar[tuple[str, ...]] = (*Study.loading_keys, *Wave.model_fields)

    def check(self, problem: Problem) -> None:
        problem.loading.require_one_cycle()
        _check_specimen(problem.specimen)
        _check_material(problem)
        start = problem.specimen.crack_length
        problem.specimen.check_final_length(self.end(problem))
        problem.model_copy(update={"specimen": problem.specimen.plane_section(start)}).check_finite_elements()
        mend = f"check the load, its ratio and the cyclic yield stress ({self.yield_stress(problem):.4g} MPa)"
        if (zone := self.zone(problem, start)) < FEWEST_CELLS_IN_ZONE * tip_size_range(problem.specimen)[0]:
            raise InputError(f"the cyclic zone, {zone:.2g} mm, is too small to mesh; {mend}", "loading.max")
        if self.increment(problem, start) > problem.specimen.ligament / 4:
            raise InputError(f"an increment is over a quarter of the ligament; {mend}", "loading.max")
        if (problem.mesh.tip_size or 0) > zone / FEWEST_CELLS_IN_ZONE:
            raise InputError(
                f"is too coarse for a cyclic zone of {zone:.3g} mm; "
                f"keep it below {zone / FEWEST_CELLS_IN_ZONE:.2g} mm, or leave it out",
                "mesh.tip_size",
            )

    def solved_cycles(self, problem: Problem) -> int:
        return 2 * self.solved_lengths

    @property
    def angle(self) -> float:
        """The sampling angle in degrees."""
        return SAMPLING_ANGLE if self.sampling_angle is None else self.sampling_angle

    @staticmethod
    def k_max(problem: Problem, crack_length: float) -> float:
        """The handbook K at the peak load, in MPa√mm."""
        return problem.loading.max[0].nominal_stress(problem.specimen) * problem.specimen.k_per_stress(crack_length)

    def end(self, problem: Problem) -> float:
        """The final crack length."""
        return self.final_crack_length or problem.specimen.crack_length + problem.specimen.ligament / 2

    def crack_lengths(self, problem: Problem) -> list[float]:
        """Where to solve: in geometric progression, but never less than an increment apart."""
        start, end = problem.specimen.crack_length, self.end(problem)
        lengths = [start]
        while lengths[-1] < end * (1 - 1e-9):
            planned = start * (end / start) ** (len(lengths) / (self.solved_lengths - 1))
            lengths.append(max(planned, lengths[-1] + self.increment(problem, lengths[-1])))
        return [*lengths[: max(len(lengths) - 1, 1)], end]

    def yield_stress(self, problem: Problem) -> float:
        """The cyclic yield stress. A symmetric loop swings each back stress to S tanh(γ × plastic amplitude)."""
        material, law = problem.material, problem.material.hardening
        assert law is not None, "`check` refuses an elastic material"
        if law.saturated_stress:
            size = law.saturated_stress
        else:  # beside back stresses, a `yield_stress` that is a proof stress already holds their share
            size = law.initial_yield if material.kinematic else material.yield_stress or law.initial_yield
        back = sum(term.saturation * math.tanh(term.rate * PROOF_STRAIN) for term in material.kinematic)
        return self.cyclic_yield_stress or size + back

    def zone(self, problem: Problem, crack_length: float) -> float:
        """The cyclic plastic zone of the paper's Eq. 2, from the part of the cycle for which the crack is open."""
        k_max, ratio = self.k_max(problem, crack_length), problem.loading.ratios[0]
        return irwin_cyclic_zone(k_max, ratio, self.yield_stress(problem), problem.specimen.usual_constraint)

    def increment(self, problem: Problem, crack_length: float) -> float:
        """How far the crack grows when its zone fails."""
        share = open_share(problem.loading.ratios[0])
        return float(self.zone(problem, crack_length) / share ** (2 * self.k_max_weight))

    def tip_size(self, problem: Problem, crack_length: float) -> float:
        """The tip cells keep their proportion to the zone, so that every length is resolved alike."""
        first = self.zone(problem, problem.specimen.crack_length)
        size = (problem.mesh.tip_size or first / CELLS_IN_ZONE) * self.zone(problem, crack_length) / first
        low, high = tip_size_range(problem.specimen.plane_section(crack_length))
        return min(max(size, low), high)


def _check_specimen(specimen: Specimen) -> None:
    if specimen.mix.bending and not specimen.depth:
        raise InputError("bends a through crack out of the plane of a process zone; remove it", "loading.bending_ratio")
    specimen.require_mesh()
    if specimen.plane_section(specimen.crack_length).state == "3d":
        raise InputError('a process zone is plane; choose "plane-strain" or "plane-stress"', "specimen.state")
    if specimen.tip_radius:
        raise InputError("a process zone needs a sharp crack; remove this key", "specimen.tip_radius")


def _check_material(problem: Problem) -> None:
    material = problem.material
    if material.hardening is None:
        raise InputError("is missing; add it, since the process zone is a plastic one", "material.yield_stress")
    material.require_fatigue('add a [material.fatigue] table with law = "walker-strain"')
    if not problem.loading.hold:
        return
    if material.creep is None:
        raise InputError('is missing; add a [material.creep] table, or set loading.hold = "0 s"', "material.creep")
    if material.creep.failure_strain is None:
        raise InputError("is missing; add it, since creep damage is a share of it", "material.creep.failure_strain")
    material.creep.check_at(problem.loading.temperature)
