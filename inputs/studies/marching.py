"""What the studies that march damage have in common."""

from typing import Annotated, Literal

from pydantic import Field

from striation.inputs.errors import InputError
from striation.inputs.materials.predicted import require_yield
from striation.inputs.problem import Problem
from striation.inputs.schema.values import POSITIVE, Count, Length, Number
from striation.inputs.studies import Study

MOST_MARCHING_STEPS = 1_000_000
STABLE_CYCLES = 10
CALIBRATED_CYCLES = 1  # on a cyclic curve the first loop is the stable one, but for the drift of its mean stress
CALIBRATED_CONSTRAINT = 2.0  # between plane stress and plane strain, as in NASGRO's fits to aluminium alloys
LARGE_STRAIN = 0.5
BEYOND_SMALL_STRAINS = (
    f"the strain at the calibrated tip exceeds {LARGE_STRAIN:.0%}, far beyond small strains; the radius is a fitted "
    "length, and the stresses and strains near it are not those of a real tip"
)


class MarchingStudy(Study):
    """Growth as the fatigue failure of the material that the tip approaches (Williams et al. 2026)."""

    marching_step: Length = Field(0.001, description="The step by which the tip moves.")
    marching_distance: Length = Field(0.3, description="How far ahead of the tip damage is done.")
    cycles: Count | None = Field(
        None,
        ge=1,
        le=1000,
        description="The cycles solved at each load, of which the last does the damage. "
        "By default 1 with `calibrate` or the walker-stress law, and else 10.",
    )
    calibrate: Literal["modulus", "measured"] | None = Field(
        None,
        description="Sets the tip radius, and so the level of the rates: from Young's modulus by one rule for all "
        "alloys, or from the rates in [measured]. Closure is then by default Newman's equation at α = 2.",
    )
    rate_factor: Annotated[Number, POSITIVE] | None = Field(
        None,
        description="Multiplies every rate. `calibrate` sets it: to 1 from measured rates and 1/3 from the modulus, "
        "or further where no radius gives the level.",
    )

    @property
    def closure_model(self) -> str:
        """Where the opening load comes from."""
        return "equation" if self.calibrate else "none"

    @property
    def given_openings(self) -> tuple[float, ...]:
        """Kop/Kmax at each load ratio, if the case fixes it."""
        return ()

    def constraint_for(self, problem: Problem) -> float:
        """α in Newman's equation."""
        return CALIBRATED_CONSTRAINT if self.calibrate else problem.specimen.usual_constraint

    def require_radius(self) -> None:
        """Refuses to plan a mesh before the radius is known."""
        if self.calibrate:
            raise InputError(
                "finds the tip radius during the run, so the mesh is not known before; run the case once, and give "
                "that specimen.tip_radius in its place",
                "study.calibrate",
            )

    def cycles_for(self, problem: Problem) -> int:
        """Stresses settle in the first cycle, which is all that Williams et al. solve; strains take longer."""
        if self.calibrate:
            return self.cycles or CALIBRATED_CYCLES
        law = problem.material.fatigue
        return self.cycles or (1 if law and not law.uses_strain else STABLE_CYCLES)

    def solved_cycles(self, problem: Problem) -> int:
        return len(problem.loading.max) * len(problem.loading.ratios) * self.cycles_for(problem)

    def check(self, problem: Problem) -> None:
        problem.check_finite_elements()
        problem.material.require_fatigue('add a [material.fatigue] table, or use name = "rr1000-fine-grain"')
        if self.calibrate:
            self._check_calibration(problem)

    def _check_calibration(self, problem: Problem) -> None:
        require_yield(problem.material)
        if problem.specimen.state == "3d" or problem.specimen.mesh_file:
            raise InputError(
                "needs a plane specimen that Striation meshes; calibrate on one, and give its radius here",
                "study.calibrate",
            )
        if self.rate_factor:
            raise InputError("is set by study.calibrate; remove one of them", "study.rate_factor")
        if self.calibrate == "measured":
            if (measured := getattr(problem, "measured", None)) is None:
                raise InputError(
                    'is missing; add a [measured] table with a file of rates, or with delta_k = "10 MPa√m", '
                    'rate = "1e-7 m/cycle" and ratio = 0.1',
                    "measured",
                )
            measured.growth_rates(problem.loading.ratios)
