"""Plates with a straight crack through the thickness. One that gives its outline has a mesh, plane or solid."""

import math
from abc import abstractmethod
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from striation.inputs.errors import InputError
from striation.inputs.schema.values import LengthOrZero
from striation.inputs.specimens.base import Specimen

SOLID_THICKNESSES = (1e-4, 100)  # over the width; past them the cells are too flat or long to solve


class ThroughCrack(Specimen):
    """A plate with a straight crack through its thickness."""

    sides: Literal["free", "held"] | None = Field(
        None, description="In 3D: the side faces are free (the default), or held so that the plate cannot thin."
    )
    front_depth: LengthOrZero | None = Field(
        None,
        description="In 3D: how far below the surface results are read; by default mid-thickness, or 0 in bending.",
    )

    valid_depths: ClassVar[tuple[float, float]]  # the range of `shape_factor`

    is_plain: ClassVar[bool] = True  # whether its width and its crack are all the sizes that it needs

    @abstractmethod
    def shape_factor(self, depth: float) -> float:
        """Y in K = Y S √(π a), for a crack across the fraction `depth` of `longest_crack`."""

    @property
    def has_mesh(self) -> bool:
        return self.outline() is not None

    @property
    def half_height(self) -> float:
        return outline.height if (outline := self.outline()) else super().half_height

    def k_per_stress(self, crack_length: float | None = None) -> float:
        length = crack_length or self.crack_length
        return self.shape_factor(length / self.longest_crack) * math.sqrt(math.pi * length)

    def handbook_holds(self, crack_lengths: Any) -> Any:
        depth, (low, high) = crack_lengths / self.longest_crack, self.valid_depths
        return (depth >= low - 1e-9) & (depth <= high + 1e-9)

    def handbook_warnings(self, crack_length: float | None = None) -> list[str]:
        length, (low, high) = crack_length or self.crack_length, self.valid_depths
        if self.handbook_holds(length):
            return self.notch_warnings(crack_length)
        name = "a/W" if self.longest_crack == self.width else "2a/W"
        return [
            f"The handbook K ({self.handbook}) holds for {name} from {low:g} to {high:g}; "
            f"this one is at {length / self.longest_crack:.3g}.",
            *self.notch_warnings(crack_length),
        ]

    def simplest_model(self) -> Self:
        return self.model_copy(update={"state": "plane-strain"}) if self.sides == "held" else self

    def front_notes(self) -> list[str]:
        if self.state != "3d" or not self.thickness:
            return []
        if self.mix.bending:
            place = "that face" if self.front_depth is None else "the node nearest specimen.front_depth"
            return [f"Depths are below the face that the bending pulls. Single results are at {place}."]
        place = "mid-thickness" if self.front_depth is None else "the node nearest specimen.front_depth"
        return [
            f"Half of the thickness is modelled: {self.thickness / 2:g} mm, on a plane of symmetry. "
            f"Single results are at {place}."
        ]

    def front_k_notes(self) -> list[str]:
        if self.mix.bending:
            return ["The handbook K is linear through the thickness, and zero where the bending shuts the crack."]
        return [
            "The handbook K is two-dimensional. With free sides it matches √(E × the mean J), "
            "and K at mid-thickness lies some percent above it."
        ]

    def deck_notes(self) -> list[str]:
        if self.state != "3d" or self.mix.bending:
            return []
        return ["The deck holds half of the thickness, on a plane of symmetry at z = 0, and so half of the force."]

    def check_meshable(self) -> None:
        if (outline := self.outline()) and (fault := next(outline.faults(self.longest_crack), None)):
            raise InputError(f"the outline of {type(self).__name__} {fault}", "specimen.kind")
        low, high = (share * self.width for share in SOLID_THICKNESSES)
        if self.state == "3d" and not low <= (self.thickness or 0) <= high:
            raise InputError(
                f"cannot be meshed in 3D; keep it between {low:g} and {high:g} mm, or use plane stress or plane strain",
                "specimen.thickness",
            )

    @model_validator(mode="after")
    def _check_solid(self) -> Self:
        if self.state != "3d":
            for key in ("sides", "front_depth"):
                if getattr(self, key) is not None:
                    raise InputError(f'has no effect in {self.state}; remove it, or set state = "3d"', key)
        elif self.thickness is None:
            raise InputError('is missing; add the full thickness, since state is "3d"', "thickness")
        elif (self.front_depth or 0) > self.thickness / 2:
            raise InputError(f"is past mid-thickness; keep it within {self.thickness / 2:g} mm", "front_depth")
        return self
