"""The plate with a cracked hole."""

import math
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from striation.inputs.crack_plane import CrackPlane
from striation.inputs.errors import InputError
from striation.inputs.schema.values import Count, Length
from striation.inputs.specimens.handbook_error import error_warnings
from striation.inputs.specimens.hole.handbook import FURTHEST, RADII, Hole
from striation.inputs.specimens.net_section import NetSection, loaded_section
from striation.inputs.specimens.outline import CrackedCorner, Outline, Traction
from striation.inputs.specimens.part_through import BROKEN_THROUGH, EllipticalCrack, newman_raju_warnings
from striation.inputs.specimens.tension import SymmetricPlate

WIDEST_HOLE = 0.95  # of the width
WIDEST_FITTED_HOLE, FURTHEST_THROUGH_CRACK = 0.5, 0.7  # D/W and (r + c)/(W/2)
SHORT_AT_A_PIN = 0.6  # c/r, up to which the pin's term is over 5% high
_SHORT_AT_A_PIN_WARNING = (
    "A pin gives most of the K of this short through crack, and the handbook's term for it is 2% to 9% above that of "
    'finite elements. A life can take study.k_solution = "finite-elements".'
)


class HoleCrack(EllipticalCrack, SymmetricPlate):
    """A plate with one or two cracks at a central hole, which is open or loaded by a pin. `crack_length` runs from the
    edge of the hole. With `crack_depth` they are corner cracks. A stress load is the gross stress.
    """

    kind: Literal["hole-crack"] = "hole-crack"
    thickness: Length | None = Field(  # type: ignore[assignment]
        None, description="The full thickness B; needed for a corner crack, a force or bending, and in 3D."
    )
    hole_diameter: Length = Field(description='The diameter D of the hole, such as "6 mm".')
    cracks: Count = Field(1, ge=1, le=2, description="One crack, or two equal ones on opposite sides of the hole.")
    crack_depth: Length | None = Field(
        None, description="A corner crack's depth along the bore. Without it the crack is through the thickness."
    )

    handbook = "Newman and Raju 1984"
    breaks_into = None
    valid_depths = (0.0, 1.0)
    is_plain = False
    further_loads = ("bending", "bearing")

    # Its size

    @property
    def radius(self) -> float:
        """Of the hole."""
        return self.hole_diameter / 2

    @property
    def hole_radius(self) -> float:
        return self.radius

    @property
    def depth(self) -> float:
        return self.crack_depth or 0.0

    @property
    def deepest_crack(self) -> float:
        return (self.thickness if self.crack_depth else None) or math.inf

    @property
    def longest_crack(self) -> float:
        return self.width / 2 - self.radius

    @property
    def tip_room(self) -> float:
        return min(super().tip_room, self.radius)

    @property
    def k_follows_length(self) -> bool:  # type: ignore[override]
        return not self.crack_depth

    def through_crack(self) -> Self:
        return self.model_copy(update=BROKEN_THROUGH) if self.crack_depth else self

    # Its loads and its strength

    @property
    def _end_stress(self) -> float:
        """The gross stress at the end that takes the pin's force."""
        return self.mix.tension + self.mix.bearing * self.hole_diameter / self.width

    def force_per_stress(self) -> float:
        return self.gross_area * self._end_stress

    def net_section(self, crack_length: float) -> NetSection:
        left = self.width - self.hole_diameter - self.cracks * crack_length
        offset = (2 - self.cracks) * crack_length * (self.radius + crack_length / 2) / left
        return loaded_section(1 - left / self.width, offset / self.width, self.mix._replace(tension=self._end_stress))

    # Its K

    @property
    def _hole(self) -> Hole:
        return Hole(self.radius, self.width, self.cracks)

    def shape_factor(self, depth: float) -> float:
        return self._hole.through_crack(depth * self.longest_crack)

    def _half_span(self, length: float) -> float:
        return self.radius + self.cracks * length / 2

    def _in_plane_share(self, length: float) -> float:
        return self.mix.tension + self.mix.bearing * self._hole.bearing(length)

    def k_on_ellipse(self, length: float, depth: float, angle: float) -> float:
        assert self.thickness
        sizes, (tension, bending, bearing, _) = (depth, length, self.thickness, angle), self.mix
        hole = self._hole
        share = tension + bearing * hole.bearing(length, angle, depth / self.thickness)
        return share * hole.corner_crack(*sizes) + (bending and bending * hole.corner_crack(*sizes, bent=True))

    def k_at_ends(self, length: float, depth: float) -> tuple[float, float]:
        return super().k_at_ends(length, depth) if depth else (self.k_below_face(length, 0.0), 0.0)

    def k_per_stress(self, crack_length: float | None = None) -> float:
        return (EllipticalCrack if self.depth else SymmetricPlate).k_per_stress(self, crack_length)

    def handbook_holds(self, crack_lengths: Any) -> Any:
        return self.radius + crack_lengths <= (FURTHEST_THROUGH_CRACK + 1e-9) * self.width / 2

    def range_warnings(self, length: float, depth: float) -> list[str]:
        reach, name = (self.radius + length) / (self.width / 2), "2(r + c)/W"
        if depth:
            assert self.thickness
            ranges = {"r/t": (self.radius / self.thickness, *RADII), name: (reach, 0, FURTHEST)}
            warnings = newman_raju_warnings(depth / length, depth / self.thickness, 0.0)
            warnings += error_warnings("hole", self, length, depth)
        else:
            wide = self.hole_diameter / self.width
            ranges, warnings = {"D/W": (wide, 0, WIDEST_FITTED_HOLE), name: (reach, 0, FURTHEST_THROUGH_CRACK)}, []
            if length < SHORT_AT_A_PIN * self.radius and self._in_plane_share(length) > 2 * self.mix.tension:
                warnings += [_SHORT_AT_A_PIN_WARNING] * bool(self.mix.bearing)
        warnings += [
            f"The handbook K of a {'corner' if depth else 'through'} crack at a hole holds where {what} is "
            f"{low:g} to {high:g}; here it reaches {value:.3g}."
            for what, (value, low, high) in ranges.items()
            if not low - 1e-9 <= value <= high + 1e-9
        ]
        return warnings + self.height_warnings() + self.mix_warnings(length, depth)

    # Its weight function

    @property
    def crack_plane(self) -> CrackPlane | None:
        return self._free_plane(
            self.longest_crack - self.width, -self.radius if self.cracks == 2 else None, self.radius
        )

    def reference_stress(self, distances: Any) -> Any:
        return self._hole.hoop_stress(distances)

    # Its mesh

    @property
    def _symmetric_stress(self) -> float:
        """The gross stress on both ends of the model, which has half of the pin's force on each side of the hole."""
        return (self.mix.tension + self._end_stress) / 2

    def outline(self) -> Outline:
        radius, right, top = self.radius, self.longest_crack, self.half_height
        left = -radius if self.cracks == 2 else right - self.width
        return Outline(
            corners=[(right, 0), (right, top), (left, top), (left, radius if self.cracks == 2 else 0)],
            tractions=[Traction(1, (0, (right - left) * self._symmetric_stress))],
            mirror_x=left if self.cracks == 2 else None,
            level_edge=1 if self.ends == "parallel" else None,
            bore=radius,
        )

    def cracked_corner(self) -> CrackedCorner:
        assert self.thickness
        return CrackedCorner(
            self.longest_crack,
            self.thickness,
            self._symmetric_stress,
            bore=self.radius,
            mirror_x=self.cracks == 2,
            whole_hole=self.cracks == 1,
        )

    def check_meshable(self) -> None:
        if self.half_height < self.width / 2:
            raise InputError(f"is too short to mesh round a hole; give at least {self.width:g} mm", "specimen.height")
        super().check_meshable()

    # What a result says of it

    def size_notes(self) -> list[str]:
        cracks = "One crack" if self.cracks == 1 else "Two equal cracks"
        return [f"{cracks}, whose length runs from the edge of the hole{', and depth along it' * bool(self.depth)}."]

    def deck_notes(self) -> list[str]:
        pin = "The pin's force is shared between both sides of the hole, so the deck holds its symmetric part."
        return ([] if self.depth else super().deck_notes()) + [pin] * bool(self.mix.bearing)

    # Its checks

    def check_crack_length(self, crack_length: float, key: str) -> None:
        if self.hole_diameter > WIDEST_HOLE * self.width:
            raise InputError(
                f"a hole of {self.hole_diameter:g} mm does not fit a plate {self.width:g} mm wide; keep it below "
                f"{WIDEST_HOLE * self.width:g} mm or raise specimen.width",
                "hole_diameter",
            )
        super().check_crack_length(crack_length, key)

    @model_validator(mode="after")
    def _check_corner(self) -> Self:
        if self.crack_depth and self.thickness is None:
            raise InputError("is missing; add it, since crack_depth makes a corner crack", "thickness")
        return self
