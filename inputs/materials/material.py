"""A material: its constants, given in place or taken from the library."""

from typing import Annotated, Any

from pydantic import Field, SerializeAsAny, model_validator

from striation.inputs import library
from striation.inputs.display.current import keep_as_typed
from striation.inputs.errors import InputError
from striation.inputs.files import DataFile
from striation.inputs.materials.creep import CREEP_LAWS, Creep
from striation.inputs.materials.cyclic_curve import CyclicCurve, expand_cyclic_curve
from striation.inputs.materials.fatigue import FATIGUE_LAWS, FatigueLaw
from striation.inputs.materials.fracture import Fracture
from striation.inputs.materials.growth import GROWTH_LAWS, GrowthLaw
from striation.inputs.materials.hardening import ISOTROPIC_LAWS, BackStress, Isotropic, TableHardening
from striation.inputs.materials.law import Law
from striation.inputs.materials.loops import Loops
from striation.inputs.schema.section import Section
from striation.inputs.schema.values import Number, Stress, Text


class Material(Section):
    """The constants of the material. With neither `isotropic` nor `yield_stress` it is elastic."""

    name: Text | None = Field(None, description="A material of the library; keys beside it override its own.")
    # `file` and `cyclic_curve` are written out as other keys first, so a built material has None for both.
    file: DataFile | None = Field(
        None, description="A TOML file of these keys, such as `striation fit` writes; keys beside it override its own."
    )
    description: Text | None = Field(None, description="What the material is.")
    source: Text | None = Field(None, description="Where the constants come from.")
    validity: Text | None = Field(None, description="The conditions under which they hold.")
    stand_in: Text | None = Field(None, description="If some are not measured, a note that says so in the results.")
    # A life needs no elastic constants. Whatever needs them reads `modulus` and `poisson`.
    youngs_modulus: Stress | None = Field(None, description='E, such as "200 GPa". Finite elements need it.')
    poissons_ratio: Number | None = Field(None, gt=-1, lt=0.5, description="ν, such as 0.3. Finite elements need it.")
    yield_stress: Stress | None = Field(
        None,
        description="Without `isotropic`, the constant size of the yield surface. "
        "With it, the yield stress of the size criteria, the flow stress and fracture.",
    )
    tensile_strength: Stress | None = Field(None, description="The ultimate tensile strength.")
    isotropic: Annotated[SerializeAsAny[Isotropic], ISOTROPIC_LAWS.validator()] | None = Field(
        None, description="Isotropic hardening."
    )
    kinematic: tuple[BackStress, ...] = Field((), max_length=100, description="Up to 100 back stresses.")
    cyclic_curve: CyclicCurve | None = Field(
        None,
        description="K′ and n′, in place of `yield_stress`, `isotropic` and `kinematic`. "
        'Or "from-fatigue", to take them from a strain-life law.',
    )
    fatigue: Annotated[SerializeAsAny[FatigueLaw], FATIGUE_LAWS.validator()] | None = Field(
        None, description="The smooth-specimen fatigue law."
    )
    creep: Annotated[SerializeAsAny[Creep], CREEP_LAWS.validator()] | None = Field(None, description="The creep law.")
    growth: Annotated[SerializeAsAny[GrowthLaw], GROWTH_LAWS.validator()] | None = Field(
        None, description="The crack growth law."
    )
    fracture: Fracture | None = Field(None, description="The fracture toughness.")

    @model_validator(mode="before")
    @classmethod
    def _take_from_library(cls, keys: Any) -> Any:
        return expand_cyclic_curve(library.fill_in(keys)) if isinstance(keys, dict) else keys

    @model_validator(mode="after")
    def _check_yield(self) -> "Material":
        if self.isotropic:
            self.isotropic.check()
        if self.kinematic and self.hardening is None:
            raise InputError("is missing; back stresses need it, or an isotropic law", "yield_stress")
        if self.youngs_modulus and self.hardening and self.hardening.initial_yield > 0.2 * self.youngs_modulus:
            raise InputError("is less than five times the yield stress; check both units", "youngs_modulus")
        # A flat curve's true yield stress may lie a little above its engineering strength.
        if self.tensile_strength and self.yield_stress and self.tensile_strength < 0.95 * self.yield_stress:
            raise InputError(f"is below the yield stress ({self.yield_stress:g} MPa); check both", "tensile_strength")
        return self

    def beyond_the_library(self) -> dict[str, Any]:
        """The keys that give this material: with a name, only that and those that differ from the library's."""
        named = Material.model_validate({"name": self.name}).to_table() if self.name else {}
        return {key: item for key, item in self.to_table().items() if key == "name" or item != named.get(key)}

    @property
    def modulus(self) -> float:
        """Young's modulus, for what cannot do without it."""
        return self._required("youngs_modulus")

    @property
    def poisson(self) -> float:
        """Poisson's ratio, for what cannot do without it."""
        return self._required("poissons_ratio")

    @property
    def hardening(self) -> Isotropic | None:
        """The isotropic law that the solver uses, or None if the material is elastic."""
        if self.isotropic is None and self.yield_stress is not None:
            return TableHardening.model_construct(plastic_strain=(0.0,), stress=(self.yield_stress,))
        return self.isotropic

    @property
    def yield_strength(self) -> float | None:
        """The yield stress for size criteria and estimates, or None if the material is elastic."""
        return self.yield_stress or (self.isotropic.initial_yield if self.isotropic else None)

    @property
    def overrides_yield(self) -> bool:
        """Whether `yield_stress` was given beside a library name, and differs from the library's."""
        return self.name is not None and self.yield_stress != Material.model_validate({"name": self.name}).yield_stress

    @property
    def flow_stress(self) -> float | None:
        """The mean of the yield stress and the tensile strength, or the first alone."""
        return self.yield_strength and (self.yield_strength + (self.tensile_strength or self.yield_strength)) / 2

    def require_elasticity(self, keys: tuple[str, ...] = ("youngs_modulus", "poissons_ratio")) -> None:
        """Refuses a material without its elastic constants."""
        for key in keys:
            self._required(key)

    def require_flow_stress(self) -> float:
        """The flow stress, which the strip-yield model and Newman's equations are scaled by."""
        if self.flow_stress is None:
            raise InputError(
                "is missing; add it and tensile_strength, whose mean is the flow stress", "material.yield_stress"
            )
        return self.flow_stress

    def require_fatigue(self, mend: str) -> None:
        """Refuses a material that cannot give the life of a loop. `mend` says how to add a law."""
        if self.fatigue is None:
            raise InputError(f"is missing; {mend}", "material.fatigue")
        if self.fatigue.needs_tensile_strength and self.tensile_strength is None:
            raise InputError("is missing; add it, since the fatigue law is scaled by it", "material.tensile_strength")
        if not self.fatigue.built_in_form:
            strains = [1e-2 * 10 ** (step / 10) for step in range(-20, 1)]
            peaks = [self.modulus * strain / 2 for strain in strains]
            self.fatigue.check(self.loops(peaks, [-peak for peak in peaks], strains))

    def loops(self, stress_max: Any, stress_min: Any, strain_range: Any) -> Loops:
        """Loops of this material, as its fatigue law takes them."""
        import numpy as np

        high, low, strain = np.broadcast_arrays(*(np.asarray(x, float) for x in (stress_max, stress_min, strain_range)))
        by_strain = self.fatigue is None or self.fatigue.uses_strain
        return Loops(high, low, strain if by_strain else None, self.modulus, self.tensile_strength)

    def _required(self, key: str) -> float:
        if (value := getattr(self, key)) is None:
            raise InputError(f"is missing; add it. {Material.model_fields[key].description}", f"material.{key}")
        return float(value)

    def effective_modulus(self, state: str) -> float:
        """E′ in J = K² / E′."""
        return self.modulus / (1 if state == "plane-stress" else 1 - self.poisson**2)

    def stand_ins(self) -> list[str]:
        """A note for each part that is not measured data, also if it was copied from the library."""
        notes = [self.stand_in] if self.stand_in else []
        for key, law in self:
            if isinstance(law, Law) and (note := law.stand_in or _copied_stand_in(key, law)):
                notes.append(note)
        keep_as_typed(*(note for note in notes if not library.has_text(note)))
        return list(dict.fromkeys(notes))


def _copied_stand_in(key: str, law: Law) -> str | None:
    for name in library.with_stand_ins(law.law):
        table = library.entry(name).get(key, {})
        marked = "stand_in" in table and table["law"] == law.law
        if marked and type(law)(**table).model_copy(update={"stand_in": None}) == law:
            return str(table["stand_in"])
    return None
