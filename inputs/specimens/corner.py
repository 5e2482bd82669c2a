"""The corner-crack specimen."""

import math
from typing import Literal, Self

from pydantic import Field

from striation.inputs.errors import InputError
from striation.inputs.schema.values import Length
from striation.inputs.specimens import newman_raju
from striation.inputs.specimens.base import CURVED_FRONT
from striation.inputs.specimens.handbook_error import error_warnings
from striation.inputs.specimens.mix import opening
from striation.inputs.specimens.net_section import NetSection
from striation.inputs.specimens.outline import CrackedCorner
from striation.inputs.specimens.part_through import FrontAngle, check_front, front_room
from striation.inputs.specimens.tension import EdgeCrack, Pulled

TRUSTED_REACH = 0.12  # (c/W) √(a/t), past which the finite-width factor parts from K from J


class CornerCrack(Pulled):
    """A bar in tension with a quarter-elliptical crack at one corner. The nominal stress is the gross one.

    `crack_length` runs along the width and `crack_depth` through the thickness. As the crack
    grows, both grow by the same amount.
    """

    kind: Literal["corner-crack"] = "corner-crack"
    thickness: Length = Field(description='The other side of the section, such as "7 mm".')
    state: Literal["3d"] = Field("3d", description="A corner crack is always three-dimensional.")
    crack_depth: Length | None = Field(
        None, description="The crack's depth through the thickness; `crack_length` by default."
    )
    front_angle: FrontAngle = Field(
        45.0, description="Where on the front K is meant and results are read: 0 deg at the end of `crack_length`."
    )

    handbook = "Newman and Raju 1984"
    bounding_keys = ("width", "thickness")
    front_layers = CURVED_FRONT
    further_loads = ("bending",)

    @property
    def depth(self) -> float:
        return self.crack_depth or self.crack_length

    @property
    def deepest_crack(self) -> float:
        return self.thickness

    @property
    def longest_crack(self) -> float:
        return min(self.width, self.thickness - self.depth + self.crack_length)

    @property
    def tip_room(self) -> float:
        return min(front_room(self), super().tip_room)

    def depth_at(self, crack_length: float | None) -> float:
        return self.depth + (crack_length or self.crack_length) - self.crack_length

    def grown_to(self, crack_length: float) -> Self:
        return self.model_copy(update={"crack_length": crack_length, "crack_depth": self.depth_at(crack_length)})

    def through_crack(self) -> EdgeCrack:
        return self._as(EdgeCrack)

    def net_section(self, crack_length: float) -> NetSection:
        return self.through_crack().net_section(crack_length)

    def k_per_stress(self, crack_length: float | None = None) -> float:
        return self.k_along_front(self.front_angle, crack_length)

    def k_along_front(self, position: float, crack_length: float | None = None) -> float:
        length, depth = crack_length or self.crack_length, self.depth_at(crack_length)
        return self._k(length, depth, math.radians(position))

    def k_at_ends(self, length: float, depth: float) -> tuple[float, float]:
        return self._k(length, depth, 0.0), self._k(length, depth, math.pi / 2)

    def _k(self, length: float, depth: float, angle: float) -> float:
        return opening(self.k_on_ellipse(length, depth, angle), length)

    def k_on_ellipse(self, length: float, depth: float, angle: float) -> float:
        """K per stress, with its sign, at the ellipse's parametric angle in radians."""
        sizes, (tension, bending, *_) = (depth, length, self.thickness), self.mix
        share = tension + (bending and bending * newman_raju.bending(*sizes, angle, at_corner=True))
        return share * newman_raju.corner_crack(*sizes, self.width, angle)

    def geometry_factor(self, k_per_stress: float) -> float:
        """K / (S √(π a)), where a is the depth."""
        return k_per_stress / math.sqrt(math.pi * self.depth)

    def handbook_warnings(self, crack_length: float | None = None) -> list[str]:
        length, depth = crack_length or self.crack_length, self.depth_at(crack_length)
        ranges = {
            "aspect ratio a/c": (depth / length, *newman_raju.ASPECTS),
            "relative depth a/t": (depth / self.thickness, 0, newman_raju.DEEPEST),
            "relative length c/W": (length / self.width, 0, newman_raju.LONGEST),
        }
        warnings = [
            f"The handbook K ({self.handbook}) holds for a crack's {name} from {low:g} to {high:g}; "
            f"this one is at {value:.3g}."
            for name, (value, low, high) in ranges.items()
            if not low - 1e-9 <= value <= high + 1e-9
        ]
        if length / self.width * math.sqrt(depth / self.thickness) > TRUSTED_REACH:
            warnings.append(
                f"The handbook K ({self.handbook}) reads high for a crack this large: in a square bar, K from J "
                "is lower by 4% to over 15%. A stationary study gives both."
            )
        warnings = warnings or error_warnings("corner", self, length, depth)
        if self.ends == "parallel":
            warnings.append("The handbook K is for free ends. Parallel ends stop the bar bending, which lowers K.")
        return warnings + self.height_warnings() + self.mix_warnings(length, depth) + self.notch_warnings(crack_length)

    def range_warnings(self, length: float, depth: float) -> list[str]:
        return self.model_copy(update={"crack_length": length, "crack_depth": depth}).handbook_warnings()

    @property
    def has_mesh(self) -> bool:
        return True

    def cracked_corner(self) -> CrackedCorner:
        """The solid that is meshed."""
        return CrackedCorner(self.width, self.thickness, self.mix.tension)

    def plane_section(self, crack_length: float) -> EdgeCrack:
        shared = self.model_dump(mode="json", include={"width", "thickness", "crack_length", "height", "ends"})
        return EdgeCrack(**shared, state="plane-strain").grown_to(crack_length)

    def front_notes(self) -> list[str]:
        return [f"Single results, and the handbook K, are at {self.front_angle:g}° along the front."]

    def plane_section_notes(self) -> list[str]:
        return [
            "The corner crack is modelled by a section in plane strain, loaded to the handbook K at "
            f"{self.front_angle:g}° along its front."
        ]

    def check_crack_length(self, crack_length: float, key: str) -> None:
        if (depth := self.depth_at(crack_length)) > 0.99 * self.thickness:
            raise InputError(
                f"a crack {depth:g} mm deep cuts through the bar; keep it below "
                f"{0.99 * self.thickness:g} mm or raise specimen.thickness",
                "crack_depth" if self.crack_depth and key == "crack_length" else key,
            )
        super().check_crack_length(crack_length, key)

    def check_meshable(self) -> None:
        check_front(self, self.front_angle, self.cracked_corner())
