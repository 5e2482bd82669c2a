"""The specimen and loads of a crack growth test, from options or from the tables of a case file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from striation.inputs.errors import InputError
from striation.inputs.files import paths_relative_to, read_toml
from striation.inputs.loading.load import Load, read_load
from striation.inputs.loading.loading import Loading
from striation.inputs.materials.material import Material
from striation.inputs.schema.options import check_ratio, positive_quantity
from striation.inputs.schema.section import Section, as_choice, lower_keys
from striation.inputs.specimens import SPECIMENS, Specimen
from striation.inputs.units import LENGTH

_OPTIONS = {"specimen.kind": "--specimen", "specimen.width": "--width", "specimen.thickness": "--thickness"}


@dataclass(frozen=True)
class Conditions:
    """What is known of a test. `peak` and `ratio` replace the loads in its table, and `loading` fills in for them."""

    specimen: Specimen | None = None
    peak: Load | None = None
    ratio: float | None = None
    yield_stress: float | None = None
    loading: Loading | None = None

    def to_tables(self, crack_length: float) -> dict[str, Any]:
        """As a case would hold them, with the crack at its first reading."""
        loading = self.loading.model_dump(mode="json", exclude_defaults=True) if self.loading else {}
        given = {"max": self.peak and str(self.peak), "ratio": self.ratio}
        if self.ratio is not None:
            loading.pop("min", None)
        return {
            "specimen": self.specimen.grown_to(crack_length).to_table() if self.specimen else {},
            "loading": loading | {key: value for key, value in given.items() if value is not None},
            "material": {"yield_stress": self.yield_stress and f"{self.yield_stress:.13g} MPa"},
        }


class _Tables(Section):
    specimen: Annotated[Specimen, SPECIMENS.validator()] | None = None
    material: Material | None = None
    loading: Loading | None = None


def read_conditions(
    case: Path | None,
    specimen: dict[str, str | None],
    peak: str | None,
    ratio: float | None,
    yield_stress: float | None,
) -> Conditions:
    """The options, laid over the case file if there is one. It needs no `[study]`."""
    tables = {
        key: table for key, table in lower_keys(read_toml(case) if case else {}).items() if key in _Tables.model_fields
    }
    given = {key: value for key, value in specimen.items() if value is not None}
    check_ratio(ratio)
    if not given and "specimen" not in tables and (peak or ratio is not None or yield_stress):
        raise InputError("is missing; loads give ΔK only with the specimen's kind and --width", "--specimen")
    try:
        if given or "specimen" in tables:
            tables["specimen"] = _with_a_crack(tables.get("specimen", {}), given)
        if isinstance(tables.get("material"), dict):  # its growth law may be the table that is yet to be made
            tables["material"] = {
                key: value for key, value in lower_keys(tables["material"]).items() if key != "growth"
            }
        with paths_relative_to(case.parent if case else Path()):
            known = _Tables(**tables)
    except InputError as error:
        raise (error if case else InputError(error.problem, _OPTIONS.get(error.key, error.key))) from None
    if known.specimen and not known.specimen.k_follows_length:
        key = "specimen.kind" if case and "kind" not in given else "--specimen"
        raise InputError("has no K that follows from one crack length; choose another kind, or leave it out", key)
    try:
        load = None if peak is None else read_load(peak)
    except InputError as error:
        raise InputError(error.problem, "--max") from None
    if load and load.value <= 0:
        raise InputError("must be greater than zero; give a tensile load", "--max")
    strength = known.material.yield_strength if known.material else None
    loaded = known.specimen.loaded_by(known.loading.mix) if known.specimen and known.loading else known.specimen
    return Conditions(loaded, load, ratio, yield_stress or strength, known.loading)


def _with_a_crack(table: Any, given: dict[str, str]) -> Any:
    """A specimen needs some crack length to be built, though the readings give the ones that count."""
    if not isinstance(table, dict):
        return table
    keys = lower_keys(table) | given
    if "crack_length" not in keys and "width" in keys:
        sizes = SPECIMENS.by_name().get(as_choice(keys.get("kind")), Specimen).bounding_keys
        least = min(positive_quantity(keys[key], LENGTH, f"specimen.{key}") for key in sizes if key in keys)
        keys["crack_length"] = f"{least / 4} mm"
    return keys
