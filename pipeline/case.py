"""A case: one study on one problem, from a file, a table or Python objects."""

import os
from collections.abc import Container, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Generic, Self

import tomli_w
from pydantic import Field, InstanceOf, SerializeAsAny, model_validator
from typing_extensions import TypeVar

from striation.inputs.display.choice import Output, units_of_case
from striation.inputs.display.current import Units, speaking
from striation.inputs.errors import InputError
from striation.inputs.files import paths_relative_to, read_toml
from striation.inputs.loading.load import LEFT_TO_THE_FILE
from striation.inputs.loading.loading import IN_PLACE_OF_MAX
from striation.inputs.materials.material import Material
from striation.inputs.measurements.measured import Measured
from striation.inputs.problem import Problem
from striation.inputs.profile_checks import check_profiles
from striation.inputs.schema.misplaced import with_its_table
from striation.inputs.schema.overrides import key_parts, with_overrides
from striation.inputs.schema.plugins import load_plugins
from striation.inputs.schema.section import Section, lower_keys, without_defaults
from striation.inputs.studies import STUDIES, Study
from striation.inputs.sweeps.check import sound_keys
from striation.inputs.sweeps.convergence import Convergence
from striation.inputs.sweeps.levels import levels_of
from striation.inputs.sweeps.sweep import Sweep, read_sweep
from striation.inputs.table.account import Ledger, ledger, record

# As in `Case[Life]`, for the type checker alone.
StudyT = TypeVar("StudyT", bound=Study, default=Study, covariant=True)


class Case(Problem, Generic[StudyT]):
    """Everything that a run needs. Building a case checks it, and raises `InputError` if it is not valid.

    Each argument is a table of a case file, given as a dictionary or as a class such as `Compact` or `Loading`.
    `study` and `specimen` are always needed. So are `material` and `loading`, unless the specimen is an Abaqus or
    CalculiX deck that supplies them. `sweep` maps dotted keys to lists of values, such as
    `{"loading.ratio": [0, 0.5]}`, and may supply keys that the other tables lack.
    """

    study: Annotated[SerializeAsAny[StudyT], STUDIES.validator()] = Field(
        description="A [study] table gives the kind of study."
    )
    measured: Measured | None = Field(None, description="Test data to compare the results with.")
    convergence: Convergence | None = Field(None, description="What to refine, and how far.")
    output: Output = Field(default_factory=lambda: Output(), description="The units in which results are shown.")
    sweep: InstanceOf[Sweep] | None = Field(None, exclude=True, description="Dotted keys and lists of their values.")
    _read: Ledger = Ledger()
    _stated: dict[str, Any] | None = None  # the tables as they were before a user's mesh filled them in

    def __class_getitem__(cls, _: Any) -> Any:
        return cls  # pydantic would build a class for each

    def __init__(self, /, **keys: Any) -> None:
        load_plugins()  # here, so that a fault in one is not laid to a key
        keys = lower_keys(keys)
        units, output = units_of_case(keys), keys.pop("output", None) or {}
        with speaking(units), ledger() as read:
            if (table := keys.pop("sweep", None)) is not None:
                if isinstance(table, Mapping) and any(str(key).lower().startswith("output") for key in table):
                    raise InputError("changes no result, so it cannot be swept; set it in [output]", "sweep.output")
                tables = [name for name in Case.model_fields if name not in ("sweep", "output")]
                keys = sound_keys(read_sweep(table, keys, tables), Case)
            super().__init__(**_with_gaps_for_a_deck(keys) | {"output": output})
        if units == "us":  # the stored case is in SI, and would not tell
            self.__dict__["output"] = Output(units=units)
        self._read = read
        record(*read.accounts)

    @model_validator(mode="after")
    def _check_study(self) -> Self:
        if self.specimen.mesh_file:
            from striation.own_mesh.measure import measure  # which loads the mesh libraries

            peaks = tuple(peak for peak in self.loading.max if peak is not LEFT_TO_THE_FILE)
            self._stated = {"material": self.material, "loading": self.loading.model_copy(update={"max": peaks})}
            self.__dict__.update(measure(self, self.study, self.convergence))
        self.__dict__["specimen"] = self.loaded_specimen(meshed=self.study.has_mesh)
        for key in self.loading.model_dump(exclude_defaults=True):
            if key not in self.study.loading_keys:
                raise InputError(f"has no effect in a {self.study.kind} study; remove it", f"loading.{key}")
        check_profiles(self, self.study.kind, self.study.profile_keys)
        self.study.check(self)
        if self.measured:
            self.measured.check(self.study.kind, self.loading.ratios)
        if self.convergence and self.sweep is None:
            levels_of(self, self.study, self.convergence, Case[Study], {})  # as far as shows without loading the study
        return self

    def _keys_shown(self) -> dict[str, Any]:
        table = self.to_table()
        if self.sweep is None:
            stated = as_stated(self)
            table["material"] = stated.material.beyond_the_library()
            table = without_defaults(stated, table)
        return {"study": table.pop("study", {}), **table}

    def _units_shown(self) -> Units:
        return shown_in(self)

    def to_table(self) -> dict[str, Any]:
        """The case as dictionaries, with defaults and library constants written out unless it is a sweep.

        A case cannot change once it is built. To vary one, edit this table and give it to `Case(**table)`.
        """
        output = {"output": self.output.to_table()} if self.output.units else {}
        if self.sweep is not None:
            return self.sweep.to_table() | output
        stated = as_stated(self)
        table = Problem.to_table(stated)
        del table["output"]
        if self._stated and stated.material == Material():
            del table["material"]
        if self._stated and not stated.loading.model_dump(exclude_defaults=True):
            del table["loading"]
        return table | output

    def to_toml(self) -> str:
        """The text of a case file. Library constants and defaults are written out, unless it is a sweep."""
        table = self.to_table()
        ordered = {"study": table.pop("study", None), **table}
        return tomli_w.dumps({key: value for key, value in ordered.items() if value or key == "convergence"})


def load_case(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Case:
    """Reads a case file and checks it.

    Args:
        path: The case file. The data files that it names are found from its folder.
        overrides: Values to use in place of the file's, by their dotted keys: `{"loading.max": "12 kN"}`.

    Raises:
        InputError: If the file cannot be read, or the case is not valid.
    """
    if not isinstance(overrides, Mapping | None) or not all(isinstance(key, str) for key in overrides or {}):
        raise TypeError('overrides should map dotted keys to values, as in {"loading.max": "12 kN"}')
    path = Path(path)
    if not (table := read_toml(path)) and not overrides:
        raise InputError(f"{path} is empty; `striation new` writes a case to start from")
    table = with_overrides(table, overrides or {})
    with paths_relative_to(path.parent), speaking(units_of_case(lower_keys(table))):
        try:
            case = Case(**table)
        except InputError as error:
            raise with_its_table(error) from None
    for key in (".".join(key_parts(key)) for key in overrides or {}):
        if case.sweep and key in case.sweep.keys:
            raise InputError(f"is swept, so setting it changes nothing; set sweep.{key} instead", key)
    return case


def as_stated(case: Case) -> Case:
    """The case without the material and the load that it took from a user's mesh."""
    return case.model_copy(update=case._stated) if case._stated else case


def _with_gaps_for_a_deck(keys: dict[str, Any]) -> dict[str, Any]:
    """The keys, with stand-ins for the material and the peak load if a user's mesh may supply them."""
    specimen, loading = keys.get("specimen"), keys.get("loading") or {}
    if not isinstance(specimen, Mapping | Section) or "length_unit" not in lower_keys(dict(specimen)):
        return keys
    if isinstance(loading, Mapping) and not {"max", "min", *IN_PLACE_OF_MAX} & set(lower_keys(dict(loading))):
        loading = {**loading, "max": LEFT_TO_THE_FILE}
    return keys | {"material": keys.get("material") or {}, "loading": loading}


def shown_in(case: Case) -> Units:
    """The units of the case's messages and report."""
    return case.output.units or "si"


def tables_read(case: Case) -> Ledger:
    """What checking the case read from its data files."""
    return case._read


def sweep_cases(
    case: Case, only: Container[int] | None = None
) -> Iterator[tuple[int, dict[str, Any], Case | InputError]]:
    """The number and values of each point of a sweep, with its case or else what is wrong with it."""
    assert case.sweep
    for number, values in enumerate(case.sweep, start=1):
        if only is not None and number not in only:
            continue
        try:
            point: Case | InputError = Case(**case.sweep.table_at(values), output=case.output)
        except InputError as error:
            point = error
        yield number, values, point
