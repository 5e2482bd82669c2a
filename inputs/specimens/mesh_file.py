"""A specimen that is the user's own mesh. The case reads the file, and fills in what it measures there."""

import re
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Protocol, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from striation.inputs.errors import InputError, quote
from striation.inputs.files import DataFile
from striation.inputs.materials.material import Material
from striation.inputs.schema.section import Section
from striation.inputs.schema.values import LIST, Length, LengthOrZero, Text
from striation.inputs.specimens.base import Specimen
from striation.inputs.specimens.net_section import NetSection
from striation.inputs.units import LENGTH, STRESS, convert

ENDINGS = (".msh", ".inp", ".xdmf", ".xmf")
BROKEN = "The mesh looks broken"  # how such a warning begins
_MEASURED = ("width", "crack_length", "other_files")


def _as_name(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _read_axes(text: str) -> str:
    letters = "xyz" if text.strip().lower() == "all" else re.sub(r"[\s,]", "", text.lower())
    if not letters or set(letters) - set("xyz"):
        raise InputError(f'{quote(text)} should be the axes that are held, such as "y" or "xz", or "all"')
    return "".join(sorted(set(letters)))


def _read_direction(text: str) -> str:
    direction = text.lower().replace(" ", "").replace("−", "-").removeprefix("+")
    if not re.fullmatch("-?[xyz]", direction):
        raise InputError(f'{quote(text)} should be an axis of the mesh, such as "y" or "-x"')
    return direction


def _check_unit(unit: str) -> str:
    convert(1.0, unit, LENGTH)
    return unit


def _check_stress_unit(unit: str) -> str:
    convert(1.0, unit, STRESS)
    return unit


Name = Annotated[Text, BeforeValidator(_as_name)]
Names = Annotated[tuple[Name, ...], LIST]


class Groups(Section):
    """The mesh's own name, or names, for each role. By default a role's group is the one named after it."""

    crack_face: Names | None = Field(
        None, description="The face of the crack, up to the tip; both of a full model. Left out, it is found."
    )
    ligament: Names | None = Field(
        None, description="The crack plane ahead of the tip. A half model needs it, or a support there."
    )
    crack_front: Names | None = Field(
        None, description="The tip or front to study; by default that of *Contour Integral."
    )
    symmetry: Names | None = Field(
        None, description="Planes of symmetry other than the crack's; by default, every group whose name begins so."
    )
    load: Names | None = Field(None, description="Where the force, stress or displacement acts.")


class Measurements(Protocol):
    """What a case learns from the mesh."""

    given: "MeshFile"  # the specimen as the user wrote it
    mesh: Any
    materials: tuple[Any, ...]  # one for each of the mesh's sections, if it has any
    force_per_stress: float
    stress_per_displacement: float | None  # None unless the load is a displacement
    carries_stress: bool
    loads_once: bool  # whether the load is a deck's own, which the case does not cycle
    overruled: tuple[str, ...]
    warnings: list[str]
    notes: list[str]

    @property
    def has_mirrors(self) -> bool:
        """Whether it has a plane of symmetry beside the crack's."""

    @property
    def other_path(self) -> Any:
        """The nodes that the second of two tips would grow through; or None."""

    def calibrate(self, analysis: Any = None) -> None:
        """Finds the elastic K, with the equations of an analysis that has not been loaded."""

    def k_per_stress(self, crack_length: float | None, position: float | None) -> float:
        """The elastic K from J, in MPa√mm at a nominal stress of 1 MPa."""


class MeshFile(Specimen):
    """A 2D or 3D mesh from gmsh or XDMF, or an Abaqus or CalculiX deck. Its K is that of an elastic J."""

    filled_in = ("width", "crack_length", "other_files")

    kind: Literal["mesh"] = "mesh"
    file: DataFile = Field(description='The mesh: a .msh, .xdmf or .inp file, such as "plate.msh".')
    length_unit: Annotated[Text, AfterValidator(_check_unit)] = Field(
        description='The unit of the mesh\'s coordinates, such as "mm" or "m".'
    )
    groups_file: DataFile | None = Field(None, description="A second XDMF file, if the facets' tags are in one.")
    groups: Groups = Field(default_factory=Groups, description="The mesh's own names for its groups.")
    supports: dict[Text, Annotated[Text, AfterValidator(_read_axes)]] | None = Field(
        None,
        description='The axes along which each group is held, such as { roller = "y" }. '
        "By default a deck's *Boundary holds, or else a group named `support` is held along all.",
    )
    load_direction: Annotated[Text, AfterValidator(_read_direction)] | None = Field(
        None,
        description='An axis of the mesh, such as "-x", for the whole load group. '
        "By default the load pulls away from the crack plane; "
        "both ends of a plate with a slanted crack are pulled straight apart.",
    )
    state: Literal["plane-stress", "plane-strain", "3d"] = Field(
        "plane-stress", description="Of a 2D mesh. Left out, it is that of an Abaqus deck's elements, if they say."
    )
    thickness: Length | None = Field(
        None, description="Of a 2D mesh; by default that of a deck's section. Its other sections keep their proportion."
    )
    thicknesses: dict[Text, Length] | None = Field(
        None, description='Those of groups of cells that differ from `thickness`, such as { pad = "8 mm" }.'
    )
    materials: dict[Text, Material] | None = Field(
        None,
        description="For a group of cells, or a deck's material, the keys of [material]. "
        "Without both elastic constants, they are laid over what those cells would have.",
    )
    stress_unit: Annotated[Text, AfterValidator(_check_stress_unit)] | None = Field(
        None,
        description='That of a deck, such as "MPa" or "psi"; its forces are in this times the square of '
        "`length_unit`. Left out, it is inferred from the modulus.",
    )
    deck_loads: bool | None = Field(
        None,
        description="Whether a deck's own loads are the pattern of load. By default they are, "
        "unless the case gives the load a group or direction, or needs nothing of the deck but its mesh.",
    )
    leave_out: Annotated[tuple[Text, ...], LIST] | None = Field(
        None, description='Keywords of a deck to run without, such as ["*Contact Pair"].'
    )
    tip_radius: LengthOrZero = Field(0.0, description="The radius of a round tip. Left out, it is measured.")
    width: Length = 0.0
    crack_length: Length = 0.0
    other_files: tuple[Path, ...] = ()  # that the file refers to, and so that the result depends on

    handbook: ClassVar[str] = "an elastic J"
    k_follows_length = False
    _measurements: Measurements | None = None

    @property
    def has_mesh(self) -> bool:
        return True

    @property
    def mesh_file(self) -> Path:
        return self.file

    @property
    def is_deck(self) -> bool:
        """Whether its file is an Abaqus or CalculiX input deck."""
        return self.file.suffix.lower() == ".inp"

    @property
    def measurements(self) -> Measurements:
        if self._measurements is None:
            raise InputError("is read when the specimen is put in a Case; use case.specimen", "specimen.file")
        return self._measurements

    @property
    def given(self) -> "MeshFile":
        """The specimen without what was measured."""
        return self if self._measurements is None else self._measurements.given

    @property
    def overruled(self) -> tuple[str, ...]:
        return self.measurements.overruled

    @property
    def unnamed_files(self) -> tuple[Path, ...]:
        return self.other_files

    @property
    def scale(self) -> float:
        """The mesh's unit of length, in mm."""
        return convert(1.0, self.length_unit, LENGTH)

    @property
    def half_height(self) -> float:
        return float(abs(self.measurements.mesh.points[:, 1]).max())

    @property
    def has_remote_stress(self) -> bool:  # type: ignore[override]
        return self.measurements.carries_stress

    @property
    def stress_per_displacement(self) -> float | None:
        return self.measurements.stress_per_displacement

    def measured(self, measurements: Measurements, **keys: Any) -> "MeshFile":
        """A copy that knows its mesh."""
        copy = self.model_copy(update=keys)
        copy._measurements = measurements
        return copy

    def k_per_stress(self, crack_length: float | None = None) -> float:
        return self.measurements.k_per_stress(crack_length, None)

    def k_along_front(self, position: float, crack_length: float | None = None) -> float:
        return self.measurements.k_per_stress(crack_length, position)

    def force_per_stress(self) -> float:
        return self.measurements.force_per_stress

    def handbook_warnings(self, crack_length: float | None = None) -> list[str]:
        return self.measurements.warnings if crack_length in (None, self.crack_length) else []

    def net_section(self, crack_length: float) -> NetSection:
        raise InputError("has no net section, which a life needs; choose a handbook specimen", "specimen.kind")

    def front_notes(self) -> list[str]:
        return self.measurements.notes

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MeshFile) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(self.file)

    @model_serializer(mode="wrap")
    def _write_what_was_given(self, write: Any) -> dict[str, Any]:
        kept = self.given.model_fields_set | {"kind"}
        return {key: value for key, value in write(self.given).items() if key in kept}

    @model_validator(mode="after")
    def _check_crack(self) -> Self:
        for key in self.given.model_fields_set.intersection(_MEASURED):
            raise InputError("is measured from the mesh; remove it", key)
        if self.file.suffix.lower() not in ENDINGS:
            raise InputError(f"{quote(self.file.name)} is not a known format; give a .msh, .xdmf or .inp file", "file")
        if self.groups_file and self.file.suffix.lower() not in ENDINGS[2:]:
            raise InputError("goes only with an XDMF mesh; remove it", "groups_file")
        for key in ("stress_unit", "deck_loads", "leave_out"):
            if getattr(self, key) is not None and not self.is_deck:
                raise InputError("goes only with an .inp deck; remove it", key)
        if self.deck_loads and (self.groups.load or self.load_direction):
            raise InputError("is set beside a group or direction for the load; remove one of them", "deck_loads")
        return self
