"""What every specimen offers. Loads are held as one nominal stress, which each specimen defines.

Code outside this folder asks a specimen what it needs to know, and never tests its class or kind.
"""

import math
from abc import abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self, cast

from pydantic import Field, model_validator

from striation.inputs.crack_plane import CrackPlane
from striation.inputs.errors import InputError
from striation.inputs.irwin import irwin_zone
from striation.inputs.schema.plugins import is_outside
from striation.inputs.schema.section import Section, refuse_capitals
from striation.inputs.schema.values import Length, LengthOrZero
from striation.inputs.specimens.mix import PLAIN, THROUGH_BENDING_WARNING, LoadMix, is_shut, shut_warnings
from striation.inputs.specimens.net_section import NetSection
from striation.inputs.specimens.outline import Outline
from striation.inputs.specimens.own_methods import guard
from striation.inputs.stress_profile import ResidualStress, StressGradient, StressProfile

if TYPE_CHECKING:
    from striation.inputs.specimens.mesh_file import Measurements

BLUNT = 0.05  # the tip radius, over the room round the tip, past which a notch's K parts from a crack's


class Layers(NamedTuple):
    """Counts of cells along a 3D front."""

    usual: int
    fewest: int  # that can follow its shape
    coarse: int  # enough for J far from the tip


STRAIGHT_FRONT, CURVED_FRONT = Layers(usual=5, fewest=1, coarse=3), Layers(usual=12, fewest=4, coarse=6)
BENT_FRONT = Layers(usual=10, fewest=4, coarse=6)  # through the whole thickness


class Specimen(Section):
    """A cracked body."""

    kind: str
    width: Length = Field(description='The full width W, such as "36 mm".')
    crack_length: Length = Field(description='The crack length a, notch included, such as "16 mm".')
    thickness: Length | None = Field(None, description="The full thickness B; needed for a force, and in 3D.")
    tip_radius: LengthOrZero = Field(0.0, description="The radius of a round tip; zero is a sharp crack.")
    state: Literal["plane-stress", "plane-strain", "3d"] = Field(
        "plane-stress", description="A plane model in either state, or a solid one."
    )
    residual_stress: ResidualStress | None = Field(None, description="The residual stress along the crack plane.")
    stress_gradient: StressGradient | None = Field(None, description="The load's stress along the crack plane.")

    handbook: ClassVar[str]  # the source of its K
    has_remote_stress: ClassVar[bool] = True  # whether a load may be given as the nominal stress
    k_follows_length: ClassVar[bool] = True  # whether a measured length alone gives K, as `rates` needs
    bounding_keys: ClassVar[tuple[str, ...]] = ("width",)  # the sizes that the crack must fit within
    front_layers: ClassVar[Layers] = STRAIGHT_FRONT
    profiles_along: ClassVar[str] = "length"  # the way in which a stress profile runs, unless it says

    further_loads: ClassVar[tuple[str, ...]] = ()  # of "bending" and "bearing", those that its K and mesh include
    _mix: LoadMix = PLAIN

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """Refuses a kind that leaves out what has no safe default, where it is defined and not midway in a run."""
        super().__pydantic_init_subclass__(**options)
        missing = sorted({*cls.__abstractmethods__, *(name for name in cls.__class_vars__ if not hasattr(cls, name))})
        if missing and not cls.model_fields["kind"].is_required():
            raise TypeError(f"{cls.__name__} must define {', '.join(missing)}")
        if is_outside(cls):
            guard(cls)
            cls.further_loads = vars(cls).get("further_loads", ())  # its own K may know nothing of its parent's
            if "kind" in cls.__annotations__:  # programs for 0.1.0 may add anything to its kinds
                refuse_capitals(cls)

    # Its size

    @property
    def longest_crack(self) -> float:
        """The crack length at which no ligament is left. Two equal tips leave half of the width to each."""
        return self.width

    @property
    def growth_limit(self) -> float:
        """The crack length past which a life is not followed."""
        return 0.99 * self.longest_crack

    @property
    def ligament(self) -> float:
        """The uncracked length ahead of the tip."""
        return self.longest_crack - self.crack_length

    @property
    def tip_room(self) -> float:
        """The least length round the tip, against which the tip and its cells must be small."""
        return min(self.crack_length, self.ligament)

    @property
    def half_height(self) -> float:
        """From the crack plane to the end of the specimen; infinite if only its K is known."""
        return math.inf

    @property
    def hole_radius(self) -> float:
        """That of a hole from whose edge the crack grows; zero if there is none."""
        return 0.0

    @property
    def gross_area(self) -> float:
        """W B."""
        assert self.thickness is not None, "Load.check refuses a force without a thickness"
        return self.width * self.thickness

    @property
    def depth(self) -> float:
        """The initial crack's extent along the thickness; zero for a through crack."""
        return 0.0

    @property
    def deepest_crack(self) -> float:
        """The depth at which the crack becomes a through crack."""
        return math.inf

    def depth_at(self, crack_length: float | None) -> float:
        """The depth at a length, in a study that follows the length alone."""
        return 0.0

    def grown_to(self, crack_length: float) -> Self:
        """An unchecked copy with a longer crack."""
        return self.model_copy(update={"crack_length": crack_length})

    def with_crack(self, length: float, depth: float) -> Self:
        """An unchecked copy with a sharp crack of any size. A depth of zero is for a through crack."""
        fields = type(self).model_fields
        plain = {key: fields[key].default for key in ("tip_radius", "front_angle", "front_depth") if key in fields}
        return self.grown_to(length).model_copy(update=plain | ({"crack_depth": depth} if depth else {}))

    def through_crack(self) -> "Specimen":
        """What it is once its crack has broken through the thickness."""
        return self

    def _as[T: Specimen](self, other: type[T]) -> T:
        """Another kind, plane and sharp, with every size that the two share."""
        shared = other.model_fields.keys() - {"kind", "state", "tip_radius"}
        changed = other.model_construct(**{key: value for key, value in self if key in shared})
        changed._mix = self._mix
        return cast(T, changed)

    # Its loads and its strength

    @property
    def mix(self) -> LoadMix:
        """The stresses that make up its load. Its K, net section and mesh include them all."""
        private: Any = self.__pydantic_private__  # a life asks thousands of times, and `self._mix` is slow
        return cast(LoadMix, private["_mix"])

    def loaded_by(self, mix: LoadMix) -> Self:
        """A copy under those loads, if they have a meaning on it. A case does this with its `[loading]` table."""
        if mix == self._mix:
            return self
        for name, served in (("bending", "edge, centre, surface, corner and hole cracks"), ("bearing", "hole-crack")):
            if getattr(mix, name) and name not in self.further_loads:
                raise InputError(f"is for {served}, and not for {self.kind}; remove it", f"loading.{name}_ratio")
        loaded = self.model_copy()
        loaded._mix = self._own_mix(mix)
        if mix.bending and is_shut(max(loaded.k_at_ends(self.crack_length, self.depth)), self.crack_length):
            raise InputError("holds the whole crack shut; raise it", "loading.bending_ratio")
        return loaded

    def _own_mix(self, mix: LoadMix) -> LoadMix:
        """The loads as it understands them. Refuses those that its other keys rule out."""
        return mix

    def mix_warnings(self, length: float, depth: float) -> list[str]:
        """What its bending gives cause to warn of."""
        if not (self.mix.bending or self.mix.in_plane_bending):
            return []
        estimated = [THROUGH_BENDING_WARNING] if self.mix.bending and not depth else []
        return estimated + shut_warnings(self.k_at_ends(length, depth), length, depth)

    @abstractmethod
    def force_per_stress(self) -> float:
        """The force in N at a nominal stress of 1 MPa: `gross_area` in tension."""

    @property
    def stress_per_displacement(self) -> float | None:
        """The nominal stress of 1 mm; None unless it is loaded by a displacement."""
        return None

    def notch_root_stress(self, nominal_stress: float) -> float | None:
        """The elastic stress where the crack starts, if that is at a notch."""
        return None

    def runs_in_depth(self, profile: StressProfile) -> bool:
        """Whether a profile's distance runs along the crack's depth, and not its length."""
        return (profile.along or self.profiles_along) == "depth"

    @abstractmethod
    def net_section(self, crack_length: float) -> NetSection:
        """The section ahead of a through crack: `pulled_section` or `bent_section`, for most."""

    def section_left(self, length: float, depth: float) -> NetSection:
        """The same for any crack. A part-through one counts as a through crack of the same area."""
        return self.through_crack().net_section(length * math.pi / 4 * depth / self.deepest_crack if depth else length)

    def e647_lengths(self, crack_length: float, stress: float, yield_stress: float) -> tuple[float, float]:
        """The uncracked length that ASTM E647 requires, and the one that is left. Here, its rule for the C(T)."""
        return 4 * irwin_zone(stress * self.k_per_stress(crack_length), yield_stress), self.longest_crack - crack_length

    @property
    def usual_constraint(self) -> float:
        """α: 1 in plane stress, and else Irwin's 3."""
        return 1.0 if self.state == "plane-stress" else 3.0

    @property
    def strip_yield_width(self) -> float | None:
        """The width of the centre-cracked plate that the strip-yield model solves; None if only K is matched."""
        return None

    # Its K

    @abstractmethod
    def k_per_stress(self, crack_length: float | None = None) -> float:
        """The handbook K in MPa√mm at a nominal stress of 1 MPa."""

    def k_along_front(self, position: float, crack_length: float | None = None) -> float:
        """The same at a position on a 3D front: an angle in degrees, or a depth."""
        return self.k_per_stress(crack_length)

    def k_at_ends(self, length: float, depth: float) -> tuple[float, float]:
        """The same at the end of the length, and of the depth. A depth of zero means a through crack."""
        return self.k_per_stress(length), 0.0

    def geometry_factor(self, k_per_stress: float) -> float:
        """K made dimensionless as the specimen's handbook does it; here K / (S √(π a))."""
        return k_per_stress / math.sqrt(math.pi * self.crack_length)

    def handbook_holds(self, crack_lengths: Any) -> Any:
        """Whether a length, or each of an array, is in the range of lengths that the handbook states, if it does."""
        return True

    @abstractmethod
    def handbook_warnings(self, crack_length: float | None = None) -> list[str]:
        """Where the specimen lies outside the range of its handbook K."""

    def range_warnings(self, length: float, depth: float) -> list[str]:
        """The same for a crack of any depth."""
        return self.handbook_warnings(length)

    def notch_warnings(self, crack_length: float | None) -> list[str]:
        """Says so, of the initial crack, if its tip is too blunt for the handbook K."""
        if crack_length not in (None, self.crack_length) or self.tip_radius <= BLUNT * self.tip_room:
            return []
        return ["The handbook K is for a sharp crack; with a tip this blunt, K from J is some percent higher."]

    # Its weight function

    @property
    def crack_plane(self) -> CrackPlane | None:
        """The plate whose weight function its through crack has; None if it has none."""
        return None

    @property
    def has_weight_function(self) -> bool:
        """Whether K can be found from a stress profile without finite elements."""
        own_k = is_outside(type(self)) and "crack_plane" not in vars(type(self))  # which may not be its parent's
        return not own_k and self.through_crack().crack_plane is not None

    def reference_k(self, length: float, depth: float) -> tuple[float, float]:
        """K at both ends of a part-through crack under `reference_stress`, to which its weight function is fitted."""
        return self.loaded_by(PLAIN).k_at_ends(length, depth)

    def reference_stress(self, distances: Any) -> Any:
        """The stress along the length in the uncracked part, for that K."""
        return 1.0

    @property
    def ends_on_faces(self) -> tuple[bool, bool]:
        """Whether the end of a part-through crack's length, and that of its depth, lies on a free face."""
        return True, True

    # Its mesh

    def outline(self) -> Outline | None:
        """Its edges and loads above the crack plane, which is a plane of symmetry; None if only its K is known."""
        return None

    @property
    def has_mesh(self) -> bool:
        """Whether finite elements can be run on it."""
        return False

    @property
    def mesh_file(self) -> Path | None:
        """The file that holds its mesh. Such a mesh is measured by the case, and cannot be made anew."""
        return None

    @property
    def measurements(self) -> "Measurements | None":
        """What the case learnt from that file."""
        return None

    @property
    def unnamed_files(self) -> tuple[Path, ...]:
        """The files that it depends on, and that the case does not name."""
        return ()

    @property
    def overruled(self) -> tuple[str, ...]:
        """The keys that are given at their defaults, where its file has another value."""
        return ()

    def require_mesh(self) -> None:
        """Refuses a shape that has a handbook K but no mesh."""
        if not self.has_mesh:
            raise InputError(
                f"{self.kind} has a K but no mesh, so it serves only the life and strip-yield studies; choose another",
                "specimen.kind",
            )

    def check_meshable(self) -> None:
        """Refuses proportions that its mesher cannot serve."""

    def as_meshed(self) -> Self:
        """The specimen as finite elements take it: solid, if no plane model has its crack or its load."""
        return self.model_copy(update={"state": "3d"}) if self.mix.bending and self.state != "3d" else self

    def simplest_model(self) -> Self:
        """The specimen that gives the same answers with the fewest cells."""
        return self

    def plane_section(self, crack_length: float) -> "Specimen":
        """The plane body that stands for it at a crack length, in a study that cannot be solid."""
        return self.grown_to(crack_length)

    # What a result says of it

    def size_notes(self) -> list[str]:
        """How its crack's length and depth are measured, where that is not plain."""
        return []

    def front_notes(self) -> list[str]:
        """What is modelled in 3D, and where on the front the single results are read."""
        return []

    def front_k_notes(self) -> list[str]:
        """How its handbook K compares with K along a 3D front."""
        return []

    def plane_section_notes(self) -> list[str]:
        """How `plane_section` differs from it."""
        return []

    def deck_notes(self) -> list[str]:
        """What part of it an exported deck holds, beyond the half above the crack plane."""
        return []

    # Its checks

    def check_crack_length(self, crack_length: float, key: str) -> None:
        """Refuses a crack that leaves next to no ligament."""
        if crack_length > 0.99 * self.longest_crack:
            raise InputError(
                f"a crack of {crack_length:g} mm cuts through the specimen; keep it below "
                f"{0.99 * self.longest_crack:g} mm or raise specimen.width",
                key,
            )

    def check_final_length(self, length: float, longest: float | None = None) -> None:
        """Refuses a `study.final_crack_length` that the crack cannot grow to. `longest` replaces the usual limit."""
        key = "study.final_crack_length"
        if length <= self.crack_length:
            raise InputError(f"is not beyond specimen.crack_length ({self.crack_length:g} mm); raise it", key)
        if longest is None:
            self.check_crack_length(length, key)
        elif length > longest:
            raise InputError(f"is beyond the specimen; keep it within {longest:g} mm, or leave it out", key)

    @model_validator(mode="after")
    def _check_crack(self) -> Self:
        self.check_crack_length(self.crack_length, "crack_length")
        room = self.tip_room / 4
        if self.tip_radius > room:
            raise InputError(f"is too large for this specimen; keep it below {room:g} mm", "tip_radius")
        return self
