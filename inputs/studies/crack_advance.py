"""Settings of the `crack-advance` study."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from striation.inputs.errors import InputError
from striation.inputs.loading.changes import CHANGE_KEYS
from striation.inputs.loading.programme import SAME_LENGTH, Schedule
from striation.inputs.mesh_size import check_cell_count
from striation.inputs.problem import Problem
from striation.inputs.profile_checks import check_cover
from striation.inputs.schema.values import POSITIVE, Count, Length, Number, reads, writes
from striation.inputs.studies import Study
from striation.inputs.studies.stationary import USUAL_CTOD_DISTANCE
from striation.inputs.units import GROWTH_RATE, MM_PER_M, STRAIN, parse_quantity

USUAL_CYCLES_PER_RELEASE = 2
USUAL_ARREST_RATE = 1e-10 * MM_PER_M  # where ASTM E647 places the threshold
USUAL_MAX_CYCLES = 100_000
LARGEST_CRITICAL_STRAIN = 20
SOLVED_BETWEEN_JUMPS = 10  # about the fewest at a crack length, however many are jumped over
USUAL_JUMP_TOLERANCE = 0.03
LARGEST_JUMP_TOLERANCE = 0.1


def _read_strain(value: object) -> object:
    """A number in quotes is passed on, to be refused: adding "%" to it would mend the wrong fault."""
    has_unit = isinstance(value, str) and not value.strip()[-1:].isdigit()
    return parse_quantity(value, STRAIN) if has_unit else value


Rate = Annotated[float, reads(GROWTH_RATE), writes(GROWTH_RATE), POSITIVE]
Strain = Annotated[Number, BeforeValidator(_read_strain), POSITIVE]
Share = Annotated[Number, BeforeValidator(_read_strain), Field(ge=0)]


class CrackAdvance(Study):
    """Closure, CTOD and the small-scale-yielding verdict by node release (Marques et al. 2021)."""

    kind: Literal["crack-advance"] = "crack-advance"
    releases: Count = Field(20, ge=0, le=20_000, description="How many cells the crack grows by, one at a time.")
    cycles_per_release: Count | None = Field(
        None, ge=1, le=1000, description="Load cycles at each crack length; 2 by default, unless the strain decides."
    )
    release_at: Literal["min", "max"] = Field(
        "min", description="The end of the load cycle at which the tip is released."
    )
    ctod_distance: Length = Field(USUAL_CTOD_DISTANCE, description="How far behind the tip the full opening is read.")
    critical_strain: Strain | None = Field(
        None,
        description="In place of `cycles_per_release`: the accumulated plastic strain at which the tip is released, "
        'such as 1.533 or "153.3 %".',
    )
    measured_rate: Rate | None = Field(
        None, description="In place of `critical_strain`: da/dN at the first crack length and load, to calibrate it."
    )
    ctod_coefficient: Annotated[Number, POSITIVE] | None = Field(
        None, description="Gives da/dN as this multiple of the plastic CTOD range, both in one unit."
    )
    arrest_rate: Rate | None = Field(
        None, description="With release by strain, a slower crack is arrested; 1e-10 m/cycle by default."
    )
    max_cycles: Count = Field(
        USUAL_MAX_CYCLES,
        ge=1,
        le=10**8,
        description="Release by strain ends here as a run-out, and a fixed count of more cycles is refused.",
    )
    jump_tolerance: Share = Field(
        USUAL_JUMP_TOLERANCE,
        description="Where many equal cycles follow one another, most are jumped over. This is the error that a jump "
        'aims at, in the tip\'s strain per cycle and so in da/dN, such as 0.03 or "3 %", and at most 10%. '
        "0 solves every cycle.",
    )

    loading_keys: ClassVar[tuple[str, ...]] = (*Study.loading_keys, *CHANGE_KEYS, "blocks")
    profile_keys = ("residual_stress",)

    @property
    def by_strain(self) -> bool:
        """Whether the strain at the tip decides when it is released."""
        return self.critical_strain is not None or self.measured_rate is not None

    @property
    def cycles_at_length(self) -> int:
        """The usual cycles at each crack length, unless the strain decides."""
        return self.cycles_per_release or USUAL_CYCLES_PER_RELEASE

    def planned_cycles(self, schedule: Schedule) -> int:
        """The cycles of the whole run, unless the strain decides."""
        return self.cycles_at_length * (self.releases + 1) + sum(event.cycles for event in schedule.events)

    @model_validator(mode="after")
    def _check_release(self) -> Self:
        if self.critical_strain and self.measured_rate:
            raise InputError("is given beside study.critical_strain, which it would set; remove one", "measured_rate")
        if self.by_strain and self.cycles_per_release:
            raise InputError("has no effect when the strain decides each release; remove it", "cycles_per_release")
        if self.arrest_rate and not self.by_strain:
            raise InputError(
                "has no effect without study.critical_strain or study.measured_rate; remove it", "arrest_rate"
            )
        if (self.critical_strain or 0) > LARGEST_CRITICAL_STRAIN:
            raise InputError(
                f'is over {LARGEST_CRITICAL_STRAIN:.0%}; write a fraction, or a percentage like "153.3 %"',
                "critical_strain",
            )
        if self.jump_tolerance > LARGEST_JUMP_TOLERANCE:
            raise InputError(
                f'is over {LARGEST_JUMP_TOLERANCE:.0%}; write a fraction, or a percentage like "1 %"', "jump_tolerance"
            )
        return self

    def check(self, problem: Problem) -> None:
        problem.check_finite_elements()
        specimen = problem.specimen
        if specimen.tip_radius:
            raise InputError("node release needs a sharp crack; remove this key", "specimen.tip_radius")
        flank = min(specimen.crack_length, specimen.depth or specimen.crack_length)
        if self.ctod_distance > flank:
            raise InputError(f"is not on the crack flank; keep it below {flank:g} mm", "study.ctod_distance")
        size = self.tip_size(problem)
        room = int(0.75 * specimen.ligament / size) - 2
        if self.releases > room:
            raise InputError(
                f"{self.releases} cells of {size:g} mm use up the ligament; ask for at most {room} "
                "or lower mesh.tip_size",
                "study.releases",
            )
        check_cell_count(specimen, size, problem.mesh.grading, problem.mesh.layers, self.releases)
        check_cover(specimen, specimen.crack_length + size * self.releases)
        # A change may come at the last crack length too, since that has its cycles like the others.
        schedule = Schedule(problem.loading, specimen)
        schedule.check(specimen.crack_length + size * self.releases + 2 * SAME_LENGTH)
        if not self.by_strain and (cycles := self.planned_cycles(schedule)) > self.max_cycles:
            raise InputError(
                f"is {self.max_cycles:,}, but this case has {cycles:,} cycles; lower "
                "study.releases or the counts of cycles, or raise it",
                "study.max_cycles",
            )
        if self.by_strain and problem.material.hardening is None:
            key = "measured_rate" if self.measured_rate else "critical_strain"
            raise InputError("needs a material that yields; give it a yield law", f"study.{key}")
        if self.measured_rate:
            self._check_calibration(problem, size / self.measured_rate)

    def _check_calibration(self, problem: Problem, cycles: float) -> None:
        if problem.loading.blocks:
            raise InputError(
                "needs a constant-amplitude cycle; calibrate in a case with loading.max, and give its critical_strain",
                "study.measured_rate",
            )
        if cycles < 1:
            raise InputError(
                "is over one cell in a cycle; check its unit, or raise mesh.tip_size", "study.measured_rate"
            )
        if cycles * (self.releases + 1) > self.max_cycles:
            raise InputError(
                f"means {cycles:,.0f} cycles for each cell, and more than study.max_cycles in all; raise that, "
                "lower study.releases or calibrate on a faster rate",
                "study.measured_rate",
            )

    def cell_size(self, problem: Problem) -> float:
        return self.tip_size(problem)

    @property
    def released_cells(self) -> int:
        return self.releases

    def solved_cycles(self, problem: Problem) -> int:
        each = min(self.cycles_at_length, SOLVED_BETWEEN_JUMPS) if self.jump_tolerance else self.cycles_at_length
        return each * (self.releases + 1)

    def tip_size(self, problem: Problem) -> float:
        """The length of one release. By default CTOD is read at the first node behind the tip."""
        return problem.tip_size(default=min(self.ctod_distance, USUAL_CTOD_DISTANCE))
