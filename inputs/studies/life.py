"""Settings of the `life` study."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from striation.inputs.doubts.growth import law_doubts, threshold_doubts
from striation.inputs.doubts.loads import Peak, compression_doubts, load_doubts
from striation.inputs.errors import InputError
from striation.inputs.files import DataFile
from striation.inputs.loading.changes import CHANGE_KEYS
from striation.inputs.loading.load import Load, LoadValue
from striation.inputs.loading.programme import Schedule
from striation.inputs.loading.wave import Duration
from striation.inputs.materials.growth import GrowthLaw
from striation.inputs.mesh_size import check_cell_count
from striation.inputs.problem import Problem
from striation.inputs.profile_checks import check_cover
from striation.inputs.schema.values import LIST, POSITIVE, SMALLEST, Count, Length, Number
from striation.inputs.specimens.mix import PLAIN
from striation.inputs.spectra.keys import SPECTRUM_KEYS
from striation.inputs.stress_profile import PROFILE_KEYS
from striation.inputs.studies import Study
from striation.inputs.studies.constraint import AUTO, THICK, ConstraintOrAuto, check_auto
from striation.inputs.table import Hints
from striation.inputs.units import INTENSITY, Dimension

if TYPE_CHECKING:
    from striation.inputs.spectra.spectrum import Spectrum

MOST_SN_PEAKS = 200
MOST_ELEMENTS = 100
USUAL_SHUT_OFF_RATIO = 3.0  # the default of easigrow, and of NASGRO 4 as DDSim quotes it
FIRST_RELEASE_DEFAULTS = {"elements": 12, "update_interval": 5}  # which 0.1.0 wrote into each case that it stored


class Life(Study):
    """Cycles to failure under a repeated block, with rainflow on the fly (Newman 2021)."""

    kind: Literal["life"] = "life"
    final_crack_length: Length | None = Field(
        None, description="Where to stop, if the crack has not broken by then. By default, at the far side."
    )
    max_cycles: Count = Field(10**8, ge=1, le=10**12, description="A crack that lasts this long is a run-out.")
    k_solution: Literal["handbook", "finite-elements"] = Field(
        "handbook", description="Where K comes from: the specimen's formula, or elastic solves of its mesh."
    )
    closure: Literal["strip-yield", "equation", "fixed", "none"] | None = Field(
        None,
        description='Where the opening load comes from. By default "fixed" if `opening` is given, "strip-yield" for a '
        '`newman` law or a `paris` law with a `constraint` ("equation" beside a `retardation`), and else "none".',
    )
    opening: Annotated[tuple[LoadValue, ...], LIST] | None = Field(
        None, description="The fixed opening load, or one for each level of the block."
    )
    retardation: Literal["willenborg", "wheeler"] | None = Field(
        None, description="A yield-zone model of the delay after an overload, in place of strip-yield closure."
    )
    shut_off_ratio: Number | None = Field(
        None,
        gt=1,
        le=100,
        description="Willenborg's Rso or SOLR: the overload, over the peaks after it, that stops the crack. "
        "By default 3, as in easigrow and NASGRO; his original model has 2.",
    )
    wheeler_exponent: Number | None = Field(
        None, ge=0, le=20, description="Wheeler's m, which is fitted to tests under a like spectrum."
    )
    constraint: ConstraintOrAuto | None = Field(
        None,
        description='One α throughout, or "auto" for that of the thickness, the plastic zone and the kind of crack. '
        "By default the growth law's; else 1 in plane stress and 3 otherwise.",
    )
    plastic_zone_correction: bool | None = Field(
        None,
        description="Whether a quarter of the cyclic plastic zone is added to the crack in ΔKeff. By default it is, "
        'for a curve of ΔKeff with `closure` "strip-yield" or "equation".',
    )
    elements: Count | None = Field(
        None,
        ge=8,
        le=MOST_ELEMENTS,
        description="About how many strips of the strip-yield model lie in the plastic zone. "
        "By default, more and more until the life has converged.",
    )
    update_interval: Count | None = Field(
        None,
        ge=1,
        le=10**9,
        description="The most cycles between solutions of the strip-yield model. "
        "By default it is solved in every cycle that can change the opening load.",
    )
    flights_per_block: Number | None = Field(
        None, ge=SMALLEST, description="How many flights one block stands for, to give the life in flights."
    )
    block_duration: Annotated[Duration, POSITIVE] | None = Field(
        None, description='The service time of one block, such as "1000 h", to give the life in hours.'
    )
    sn_peaks: Annotated[tuple[LoadValue, ...], LIST] | None = Field(
        None, max_length=MOST_SN_PEAKS, description="Loads to scale the block's highest peak to, for an S–N curve."
    )
    sn_data: DataFile | None = Field(
        None, description="Measured lives: a table of `max`, `cycles` and perhaps `run_out`."
    )
    fit_flaw: bool = Field(True, description="Whether the initial flaw is fitted to `sn_data`, or only compared.")
    columns: Hints | None = Field(None, description="What the columns of `sn_data` are, if its header does not tell.")
    units: Hints | None = Field(None, description="The units of those columns, if the header does not tell.")

    has_mesh = False
    other_names = dict.fromkeys(("rso", "solr"), "shut_off_ratio")
    profile_keys = PROFILE_KEYS
    loading_keys = (*Study.loading_keys, *CHANGE_KEYS, "blocks", *SPECTRUM_KEYS)

    def closure_model(self, law: GrowthLaw) -> str:
        """`closure`, or its default."""
        steady = "equation" if self.retardation else "strip-yield"
        return self.closure or ("fixed" if self.opening else steady if law.needs_closure else "none")

    def corrects_for_plasticity(self, law: GrowthLaw) -> bool:
        """`plastic_zone_correction`, or its default."""
        usual = self.closure_model(law) in ("strip-yield", "equation") and not law.includes_ratio
        return usual if self.plastic_zone_correction is None else self.plastic_zone_correction

    def constraints(self, problem: Problem) -> tuple[float, ...]:
        """α, or its values before and after constraint loss."""
        if self.constraint:
            return (THICK if self.constraint == AUTO else float(self.constraint),)
        return _own_constraints(problem) or (problem.specimen.usual_constraint,)

    def assumes_constraint(self, problem: Problem) -> bool:
        """Whether neither the case nor its growth law gives α."""
        return not (self.constraint or _own_constraints(problem))

    @property
    def left_to_choose(self) -> str:
        """The keys of the strip-yield model that the case does not give."""
        return ", ".join(key for key in FIRST_RELEASE_DEFAULTS if getattr(self, key) is None) or "nothing"

    @property
    def given_settings(self) -> str:
        """Those that it does give, as they are named in a message."""
        return " and ".join(f"study.{key}" for key in FIRST_RELEASE_DEFAULTS if getattr(self, key))

    def named_keys(self, keys: dict[str, Any]) -> dict[str, Any]:
        if None in (self.elements, self.update_interval):
            return keys
        return {key: value for key, value in keys.items() if FIRST_RELEASE_DEFAULTS.get(key) != value}

    def is_answered_by(self, model: dict[str, Any]) -> bool:
        return bool(model.get("chosen_automatically", self.left_to_choose) == self.left_to_choose)

    def check(self, problem: Problem) -> None:
        # These load NumPy, which checking another study does without.
        from striation.inputs.measurements.sn_data import read_lives
        from striation.inputs.spectra.spectrum import spectrum_of

        specimen, longest = problem.specimen, problem.specimen.through_crack().growth_limit
        self._check_k_solution(problem)
        spectrum, dimension = spectrum_of(problem.loading)
        Load(1.0, dimension).check(specimen, key := _key_of_loads(problem))
        if dimension == INTENSITY and specimen.depth:
            raise InputError("K varies along this crack's front; give a stress or a force", key)
        if specimen.crack_length >= longest:
            raise InputError(f"leaves no room to grow; keep it below {longest:g} mm", "specimen.crack_length")
        if self.final_crack_length is not None:
            specimen.check_final_length(self.final_crack_length, longest)
        self._check_closure(problem, self._check_material(problem), spectrum)
        self._check_retardation(problem)
        self._check_profiles(problem, self.final_crack_length or longest)
        self._check_changes(problem, self.final_crack_length or longest, dimension)
        for name in ("opening", "sn_peaks"):
            for load in getattr(self, name) or ():
                _require_kind(load.dimension, dimension, f"study.{name}")
        for name, given in (("columns", self.columns), ("units", self.units), ("fit_flaw", not self.fit_flaw)):
            if given and not self.sn_data:
                raise InputError("has no effect without study.sn_data; remove it", f"study.{name}")
        if self.sn_data:
            _require_kind(read_lives(self.sn_data, self.columns, self.units).dimension, dimension, "study.sn_data")
        if self.sn_peaks or self.sn_data:
            name = "study.sn_peaks" if self.sn_peaks else "study.sn_data"
            if spectrum.peaks.max() <= 0 or any(peak.value <= 0 for peak in self.sn_peaks or ()):
                raise InputError("needs peaks above zero, here and in the block; correct them", name)

    def doubts(self, problem: Problem) -> Iterator[str]:
        from striation.inputs.spectra.spectrum import extremes_of

        law, specimen = problem.material.growth, problem.specimen
        assert law
        yield from law_doubts(law, problem.material.youngs_modulus)
        valley, highest = extremes_of(problem.loading)
        if highest.value <= 0:
            return
        peak = Peak(_key_of_loads(problem), highest, specimen.crack_length)
        ratio = valley / highest.value
        of_loads = [*load_doubts(problem, [peak], meshed=False)]
        yield from of_loads or compression_doubts(problem, peak, ratio, meshed=False)
        if not (of_loads or self.sn_data or self.sn_peaks):
            yield from threshold_doubts(law, specimen, peak, ratio)

    def range_warnings(self, problem: Problem) -> Iterator[str]:
        if self.k_solution == "handbook" or problem.specimen.mesh_file:
            yield from super().range_warnings(problem)

    def _check_k_solution(self, problem: Problem) -> None:
        specimen, key = problem.specimen, "study.k_solution"
        if self.k_solution == "handbook":
            if specimen.mesh_file:
                raise InputError('a mesh of your own has no handbook K; set it to "finite-elements"', key)
        elif not specimen.has_mesh:
            raise InputError(f'needs a mesh, and {specimen.kind} has none; use "handbook"', key)
        elif not specimen.mesh_file:
            specimen.loaded_by(PLAIN).check_meshable()
            meshed = specimen.as_meshed()
            problem.mesh.check(meshed)
            check_cell_count(meshed, meshed.tip_room / 1000, problem.mesh.grading, problem.mesh.layers)

    def _check_material(self, problem: Problem) -> GrowthLaw:
        material, law = problem.material, problem.material.growth
        if law is None:
            raise InputError('is missing; add a [material.growth] table, or use name = "9310-steel"', "material.growth")
        law.check_material(material)
        law.check(material.fracture.toughness if material.fracture else None)
        if law.terms.get("fracture_exponent") and material.fracture is None:
            raise InputError(
                "is missing; add its toughness, since the law has a fracture_exponent", "material.fracture"
            )
        if material.fracture and material.fracture.ductility:
            for key, value in (
                ("yield_stress", material.yield_strength),
                ("tensile_strength", material.tensile_strength),
            ):
                if value is None:
                    raise InputError("is missing; add it, since fracture.ductility needs it", f"material.{key}")
        return law

    def _check_closure(self, problem: Problem, law: GrowthLaw, spectrum: "Spectrum") -> None:
        closure = self.closure_model(law)
        if law.includes_ratio and closure not in ("none", "strip-yield"):
            raise InputError(
                f'would count closure twice, since a {law.law} law has the effect of R in it; use "none", '
                '"strip-yield", or a curve of ΔKeff (law = "newman" or "paris")',
                "study.closure",
            )
        if closure == "fixed" and not self.opening:
            raise InputError('is missing; add the opening load, such as "50 MPa"', "study.opening")
        if self.opening and closure != "fixed":
            raise InputError('has no effect unless closure is "fixed"; remove it', "study.opening")
        if self.opening and len(self.opening) not in (1, len(spectrum.peaks)):
            raise InputError(f"takes one load, or one for each of the {len(spectrum.peaks):,} levels", "study.opening")
        if law.includes_ratio and self.plastic_zone_correction:
            raise InputError(
                f"is for a curve of ΔKeff, not a {law.law} law; remove it", "study.plastic_zone_correction"
            )
        if closure in ("strip-yield", "equation") or self.corrects_for_plasticity(law):
            problem.material.require_flow_stress()
            check_auto(self.constraint, problem)

    def _check_retardation(self, problem: Problem) -> None:
        for key, model in (("shut_off_ratio", "willenborg"), ("wheeler_exponent", "wheeler")):
            if getattr(self, key) is not None and self.retardation != model:
                raise InputError(f'has no effect unless retardation is "{model}"; remove it', f"study.{key}")
        if self.retardation is None:
            return
        if self.closure == "strip-yield":
            raise InputError("would count the delay twice, beside strip-yield closure; keep one", "study.retardation")
        if self.retardation == "wheeler" and self.wheeler_exponent is None:
            raise InputError("is missing; add Wheeler's m, such as 1.4", "study.wheeler_exponent")
        if problem.material.yield_strength is None:
            raise InputError("is missing; add it, since it sizes the plastic zone", "material.yield_stress")
        check_auto(self.constraint, problem)

    def _check_profiles(self, problem: Problem, final: float) -> None:
        specimen = problem.specimen
        for key in (key for key in PROFILE_KEYS if getattr(specimen, key)):
            if self.k_solution == "handbook" and not specimen.has_weight_function:
                mend = 'set study.k_solution = "finite-elements"' if specimen.has_mesh else "choose another, or a mesh"
                raise InputError(
                    f"needs a weight function, which this {specimen.kind} lacks; {mend}"
                    + ' with study.k_solution = "finite-elements"' * (not specimen.has_mesh),
                    f"specimen.{key}",
                )
        check_cover(specimen, final)

    def _check_changes(self, problem: Problem, final: float, dimension: Dimension) -> None:
        loading = problem.loading
        for name in (name for name in CHANGE_KEYS if getattr(loading, name)):
            if not loading.max or self.sn_peaks or self.sn_data:
                raise InputError("serves only loading.max, without an S–N curve; remove it", f"loading.{name}")
            Schedule(loading, problem.specimen).check(final)
            for change in getattr(loading, name):
                load = change.min if name == "underloads" else change.max
                _require_kind(load.dimension, dimension, f"loading.{name}")


def _key_of_loads(problem: Problem) -> str:
    return "loading." + next(key for key in ("max", "blocks", "scale", "file") if getattr(problem.loading, key))


def _own_constraints(problem: Problem) -> tuple[float, ...] | None:
    law = problem.material.growth
    return law.closure_constraints if law else None


def _require_kind(given: Dimension | None, wanted: Dimension, key: str) -> None:
    if given != wanted:
        raise InputError(f'should be a {wanted.name}, as the loading is; write it like "{wanted.example}"', key)
