# Written by tools/write_schema.py from the classes in inputs/. Edit those, and run it again.
# A field holds a number, but is given as text with a unit, so type checkers are told here what each class takes.
# These classes do not derive from the real ones, or jedi would take their signatures from the fields.
import os
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, Literal

from striation.inputs.schema.section import Section
from striation.inputs.specimens.base import Specimen as _OwnSpecimen
from striation.inputs.errors import InputError as InputError
from striation.inputs.errors import RunError as RunError
from striation.postprocess.result import Result as Result
from striation.postprocess.result import open_result as open_result

__all__ = ["Case", "CentreCrack", "Compact", "CornerCrack", "DoubleEdgeCrack", "EdgeCrack", "InputError", "Loading", "Material", "Result", "RunError", "ThreePointBend", "load_case", "open_result", "run"]

class _Table:
    def __getattr__(self, name: str) -> Any: ...

class _Specimen(_Table): ...

type Specimen = _Specimen | _OwnSpecimen

class Case(_Table):
    r"""Everything that a run needs. Building a case checks it, and raises `InputError` if it is not valid.

    Each argument is a table of a case file, given as a dictionary or as a class such as `Compact` or `Loading`.
    `study` and `specimen` are always needed. So are `material` and `loading`, unless the specimen is an Abaqus or
    CalculiX deck that supplies them. `sweep` maps dotted keys to lists of values, such as
    `{"loading.ratio": [0, 0.5]}`, and may supply keys that the other tables lack."""

    def __init__(
        self,
        *,
        specimen: Specimen | Mapping[str, Any],
        study: Section | Mapping[str, Any],
        material: Material | Mapping[str, Any] | None = None,
        loading: Loading | Mapping[str, Any] | None = None,
        mesh: Section | Mapping[str, Any] | None = None,
        solver: Section | Mapping[str, Any] | None = None,
        measured: Section | Mapping[str, Any] | None = None,
        convergence: Section | Mapping[str, Any] | None = None,
        output: Section | Mapping[str, Any] | None = None,
        sweep: Mapping[str, Any] | None = None,
    ) -> None:
        r"""Everything that a run needs. Building a case checks it, and raises `InputError` if it is not valid.

        Args:
            specimen: A [specimen] table gives the kind and size.
            study: A [study] table gives the kind of study.
            material: A [material] table gives a library name or the constants, unless a deck does.
            loading: A [loading] table gives the load cycle, unless a deck does.
            mesh: How fine the mesh is.
            solver: How the equations are solved.
            measured: Test data to compare the results with.
            convergence: What to refine, and how far.
            output: The units in which results are shown.
            sweep: Dotted keys and lists of their values.
        """

    def to_table(self) -> dict[str, Any]:
        """The case as dictionaries, with defaults and library constants written out unless it is a sweep.

        A case cannot change once it is built. To vary one, edit this table and give it to `Case(**table)`.
        """

    def to_toml(self) -> str:
        """The text of a case file. Library constants and defaults are written out, unless it is a sweep."""

class CentreCrack(_Specimen):
    r"""A plate in tension with a central crack, M(T). `crack_length` is half its length."""

    def __init__(
        self,
        *,
        width: str,
        crack_length: str,
        thickness: str | None = None,
        tip_radius: str = '0 mm',
        state: Literal["plane-stress", "plane-strain", "3d"] = 'plane-stress',
        residual_stress: Section | Mapping[str, Any] | None = None,
        stress_gradient: Section | Mapping[str, Any] | None = None,
        sides: Literal["free", "held"] | None = None,
        front_depth: str | None = None,
        height: str | None = None,
        ends: Literal["free", "parallel"] = 'free',
        kind: Literal["centre-crack"] = 'centre-crack',
    ) -> None:
        r"""A plate in tension with a central crack, M(T). `crack_length` is half its length.

        Args:
            width: The full width W, such as "36 mm".
            crack_length: The crack length a, notch included, such as "16 mm".
            thickness: The full thickness B; needed for a force, and in 3D.
            tip_radius: The radius of a round tip; zero is a sharp crack.
            state: A plane model in either state, or a solid one.
            residual_stress: The residual stress along the crack plane.
            stress_gradient: The load's stress along the crack plane.
            sides: In 3D: the side faces are free (the default), or held so that the plate cannot thin.
            front_depth: In 3D: how far below the surface results are read; by default mid-thickness, or 0 in bending.
            height: The full length between the ends; four times `width` by default.
            ends: Free ends carry a uniform stress; parallel ends stay straight and level.
        """

class Compact(_Specimen):
    r"""The compact specimen, C(T). `width` and `crack_length` run from the load line.

    The nominal stress is P / (B W)."""

    def __init__(
        self,
        *,
        width: str,
        crack_length: str,
        thickness: str | None = None,
        tip_radius: str = '0 mm',
        state: Literal["plane-stress", "plane-strain", "3d"] = 'plane-stress',
        residual_stress: Section | Mapping[str, Any] | None = None,
        stress_gradient: Section | Mapping[str, Any] | None = None,
        sides: Literal["free", "held"] | None = None,
        front_depth: str | None = None,
        kind: Literal["compact"] = 'compact',
    ) -> None:
        r"""The compact specimen, C(T). `width` and `crack_length` run from the load line.

        Args:
            width: The full width W, such as "36 mm".
            crack_length: The crack length a, notch included, such as "16 mm".
            thickness: The full thickness B; needed for a force, and in 3D.
            tip_radius: The radius of a round tip; zero is a sharp crack.
            state: A plane model in either state, or a solid one.
            residual_stress: The residual stress along the crack plane.
            stress_gradient: The load's stress along the crack plane.
            sides: In 3D: the side faces are free (the default), or held so that the plate cannot thin.
            front_depth: In 3D: how far below the surface results are read; by default mid-thickness, or 0 in bending.
        """

class CornerCrack(_Specimen):
    r"""A bar in tension with a quarter-elliptical crack at one corner. The nominal stress is the gross one.

    `crack_length` runs along the width and `crack_depth` through the thickness. As the crack
    grows, both grow by the same amount."""

    def __init__(
        self,
        *,
        width: str,
        crack_length: str,
        thickness: str,
        tip_radius: str = '0 mm',
        state: Literal["3d"] = '3d',
        residual_stress: Section | Mapping[str, Any] | None = None,
        stress_gradient: Section | Mapping[str, Any] | None = None,
        height: str | None = None,
        ends: Literal["free", "parallel"] = 'free',
        crack_depth: str | None = None,
        front_angle: str = '45 deg',
        kind: Literal["corner-crack"] = 'corner-crack',
    ) -> None:
        r"""A bar in tension with a quarter-elliptical crack at one corner. The nominal stress is the gross one.

        Args:
            width: The full width W, such as "36 mm".
            crack_length: The crack length a, notch included, such as "16 mm".
            thickness: The other side of the section, such as "7 mm".
            tip_radius: The radius of a round tip; zero is a sharp crack.
            state: A corner crack is always three-dimensional.
            residual_stress: The residual stress along the crack plane.
            stress_gradient: The load's stress along the crack plane.
            height: The full length between the ends; four times `width` by default.
            ends: Free ends carry a uniform stress; parallel ends stay straight and level.
            crack_depth: The crack's depth through the thickness; `crack_length` by default.
            front_angle: Where on the front K is meant and results are read: 0 deg at the end of `crack_length`.
        """

class DoubleEdgeCrack(_Specimen):
    r"""A plate in tension with two equal edge cracks, DEN(T). `crack_length` is the depth of each."""

    def __init__(
        self,
        *,
        width: str,
        crack_length: str,
        thickness: str | None = None,
        tip_radius: str = '0 mm',
        state: Literal["plane-stress", "plane-strain", "3d"] = 'plane-stress',
        residual_stress: Section | Mapping[str, Any] | None = None,
        stress_gradient: Section | Mapping[str, Any] | None = None,
        sides: Literal["free", "held"] | None = None,
        front_depth: str | None = None,
        height: str | None = None,
        ends: Literal["free", "parallel"] = 'free',
        kind: Literal["double-edge-crack"] = 'double-edge-crack',
    ) -> None:
        r"""A plate in tension with two equal edge cracks, DEN(T). `crack_length` is the depth of each.

        Args:
            width: The full width W, such as "36 mm".
            crack_length: The crack length a, notch included, such as "16 mm".
            thickness: The full thickness B; needed for a force, and in 3D.
            tip_radius: The radius of a round tip; zero is a sharp crack.
            state: A plane model in either state, or a solid one.
            residual_stress: The residual stress along the crack plane.
            stress_gradient: The load's stress along the crack plane.
            sides: In 3D: the side faces are free (the default), or held so that the plate cannot thin.
            front_depth: In 3D: how far below the surface results are read; by default mid-thickness, or 0 in bending.
            height: The full length between the ends; four times `width` by default.
            ends: Free ends carry a uniform stress; parallel ends stay straight and level.
        """

class EdgeCrack(_Specimen):
    r"""A plate in tension with one edge crack, SEN(T). A stress load is the gross stress.
    Bending is in the plane of the plate, and pulls the cracked edge."""

    def __init__(
        self,
        *,
        width: str,
        crack_length: str,
        thickness: str | None = None,
        tip_radius: str = '0 mm',
        state: Literal["plane-stress", "plane-strain", "3d"] = 'plane-stress',
        residual_stress: Section | Mapping[str, Any] | None = None,
        stress_gradient: Section | Mapping[str, Any] | None = None,
        sides: Literal["free", "held"] | None = None,
        front_depth: str | None = None,
        height: str | None = None,
        ends: Literal["free", "parallel"] = 'free',
        kind: Literal["edge-crack"] = 'edge-crack',
    ) -> None:
        r"""A plate in tension with one edge crack, SEN(T). A stress load is the gross stress.
        Bending is in the plane of the plate, and pulls the cracked edge.

        Args:
            width: The full width W, such as "36 mm".
            crack_length: The crack length a, notch included, such as "16 mm".
            thickness: The full thickness B; needed for a force, and in 3D.
            tip_radius: The radius of a round tip; zero is a sharp crack.
            state: A plane model in either state, or a solid one.
            residual_stress: The residual stress along the crack plane.
            stress_gradient: The load's stress along the crack plane.
            sides: In 3D: the side faces are free (the default), or held so that the plate cannot thin.
            front_depth: In 3D: how far below the surface results are read; by default mid-thickness, or 0 in bending.
            height: The full length between the ends; four times `width` by default.
            ends: Free ends carry a uniform stress; parallel ends stay straight and level.
        """

class Loading(_Table):
    r"""The load cycle, and what varies it. Each study says which of these keys it takes."""

    def __init__(
        self,
        *,
        temperature: str | None = None,
        hold: str = '0 s',
        rise_time: str = '0 s',
        fall_time: str = '0 s',
        hold_at_min: str = '0 s',
        sequence: float | Iterable[float] | None = None,
        file: str | PathLike[str] | None = None,
        format: Literal["list", "table", "blocks", "fastran"] | None = None,
        columns: str | Iterable[Any] | Mapping[str, Any] | None = None,
        units: str | Iterable[Any] | Mapping[str, Any] | None = None,
        scale: str | None = None,
        overloads: Section | Mapping[str, Any] | Iterable[Section | Mapping[str, Any]] | None = None,
        underloads: Section | Mapping[str, Any] | Iterable[Section | Mapping[str, Any]] | None = None,
        steps: Section | Mapping[str, Any] | Iterable[Section | Mapping[str, Any]] | None = None,
        blocks: Section | Mapping[str, Any] | Iterable[Section | Mapping[str, Any]] | None = None,
        max: str | Iterable[str] | None = None,
        ratio: float | Iterable[float] | None = None,
        min: str | None = None,
        tension_ratio: float = 1.0,
        bending_ratio: float = 0.0,
        bearing_ratio: float = 0.0,
    ) -> None:
        r"""The load cycle, and what varies it. Each study says which of these keys it takes.

        Args:
            temperature: The temperature at which the material creeps, such as "500 °C".
            hold: The time at the peak load in each cycle, when the material creeps.
            rise_time: The time from the minimum load to the peak; it adds to the duration only.
            fall_time: The time from the peak load to the minimum; it adds to the duration only.
            hold_at_min: The time at the minimum load; it adds to the duration only.
            sequence: One block of a `life`: its loads in order, as multiples of `scale`.
            file: A spectrum file, in place of `sequence`.
            format: The layout of `file`, if it cannot be told from the file.
            columns: What the columns of `file` are, if the header does not tell.
            units: The units of those columns, if the header does not tell.
            scale: The load for which 1 stands in `sequence` or `file`, such as "150 MPa".
            overloads: Cycles to a higher peak, each at a crack length.
            underloads: Cycles to a lower minimum, each at a crack length.
            steps: Changes of the usual cycle, each from a crack length on.
            blocks: In place of `max` and `steps`: blocks of equal cycles, which follow one another and repeat.
            max: The peak load, such as "200 MPa", unless `blocks`, `sequence` or `file` gives the loads. A K is held constant as the crack grows. Only a growth curve takes several.
            ratio: R, the minimum load over the maximum, from −100 to below 1; 0 by default. Only a growth curve takes several.
            min: The minimum load, in place of `ratio`.
            tension_ratio: The gross tension over the stress that is given as the load. Give 0 for pure bending or bearing.
            bending_ratio: The outer-fibre bending stress over that stress; positive where the crack starts.
            bearing_ratio: A pin's bearing stress, P / (D B), over that stress. The tension is what bypasses the hole.
        """

class Material(_Table):
    r"""The constants of the material. With neither `isotropic` nor `yield_stress` it is elastic."""

    def __init__(
        self,
        *,
        name: str | None = None,
        file: str | PathLike[str] | None = None,
        description: str | None = None,
        source: str | None = None,
        validity: str | None = None,
        stand_in: str | None = None,
        youngs_modulus: str | None = None,
        poissons_ratio: float | None = None,
        yield_stress: str | None = None,
        tensile_strength: str | None = None,
        isotropic: Section | Mapping[str, Any] | None = None,
        kinematic: Section | Mapping[str, Any] | Iterable[Section | Mapping[str, Any]] | None = None,
        cyclic_curve: Section | Mapping[str, Any] | Literal["from-fatigue"] | None = None,
        fatigue: Section | Mapping[str, Any] | None = None,
        creep: Section | Mapping[str, Any] | None = None,
        growth: Section | Mapping[str, Any] | None = None,
        fracture: Section | Mapping[str, Any] | None = None,
    ) -> None:
        r"""The constants of the material. With neither `isotropic` nor `yield_stress` it is elastic.

        Args:
            name: A material of the library; keys beside it override its own.
            file: A TOML file of these keys, such as `striation fit` writes; keys beside it override its own.
            description: What the material is.
            source: Where the constants come from.
            validity: The conditions under which they hold.
            stand_in: If some are not measured, a note that says so in the results.
            youngs_modulus: E, such as "200 GPa". Finite elements need it.
            poissons_ratio: ν, such as 0.3. Finite elements need it.
            yield_stress: Without `isotropic`, the constant size of the yield surface. With it, the yield stress of the size criteria, the flow stress and fracture.
            tensile_strength: The ultimate tensile strength.
            isotropic: Isotropic hardening.
            kinematic: Up to 100 back stresses.
            cyclic_curve: K′ and n′, in place of `yield_stress`, `isotropic` and `kinematic`. Or "from-fatigue", to take them from a strain-life law.
            fatigue: The smooth-specimen fatigue law.
            creep: The creep law.
            growth: The crack growth law.
            fracture: The fracture toughness.
        """

class ThreePointBend(_Specimen):
    r"""The bend bar, SE(B), on a span of four widths. A stress load is the outer-fibre stress of the uncracked beam."""

    def __init__(
        self,
        *,
        width: str,
        crack_length: str,
        thickness: str | None = None,
        tip_radius: str = '0 mm',
        state: Literal["plane-stress", "plane-strain", "3d"] = 'plane-stress',
        residual_stress: Section | Mapping[str, Any] | None = None,
        stress_gradient: Section | Mapping[str, Any] | None = None,
        sides: Literal["free", "held"] | None = None,
        front_depth: str | None = None,
        kind: Literal["three-point-bend"] = 'three-point-bend',
    ) -> None:
        r"""The bend bar, SE(B), on a span of four widths. A stress load is the outer-fibre stress of the uncracked beam.

        Args:
            width: The full width W, such as "36 mm".
            crack_length: The crack length a, notch included, such as "16 mm".
            thickness: The full thickness B; needed for a force, and in 3D.
            tip_radius: The radius of a round tip; zero is a sharp crack.
            state: A plane model in either state, or a solid one.
            residual_stress: The residual stress along the crack plane.
            stress_gradient: The load's stress along the crack plane.
            sides: In 3D: the side faces are free (the default), or held so that the plate cannot thin.
            front_depth: In 3D: how far below the surface results are read; by default mid-thickness, or 0 in bending.
        """

def load_case(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None=None) -> Case:
    """Reads a case file and checks it.

    Args:
        path: The case file. The data files that it names are found from its folder.
        overrides: Values to use in place of the file's, by their dotted keys: `{"loading.max": "12 kN"}`.

    Raises:
        InputError: If the file cannot be read, or the case is not valid.
    """

def run(case: Case | str | os.PathLike[str], out: str | os.PathLike[str] | None=None, *, jobs: int | None=None, force: bool=False, report: bool=True, progress: Callable[[float, str], None] | None=None, estimate: bool=True, tolerance: str | float | None=None) -> Result:
    """Runs a case, writes its result folder and returns the result.

    Work that the folder already holds is not done again: a finished case returns at once, and one that was stopped
    resumes. Under `mpiexec`, call this on every rank.

    Args:
        case: A `Case`, or the path of a case file.
        out: The result folder. By default it is `results/NAME`, named after the case file or else the kind of study,
            and a different run that is there moves to `results/NAME.earlier/`. A folder that you name is never
            moved, and is refused if it holds anything else.
        jobs: The most cores to use. By default all are used.
        force: Runs a finished case afresh, and allows `out` to be a folder that holds something else.
        report: Whether to write `report.html`.
        progress: A function that is called with the fraction done and a few words on the current step.
            In a notebook the default is a progress bar.
        estimate: Whether to compute error bars and try other modelling choices, which may double the time.
        tolerance: Refines the model until the error bars of the headline results are within this, such as `"2%"`.

    Returns:
        The result. In a sweep, a point that fails is recorded in the table `sweep` and raises nothing.

    Raises:
        InputError: If the case or an argument is not valid.
        RunError: If the run could not finish.
    """
