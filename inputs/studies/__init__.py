"""The `[study]` table. Each module here holds the settings of the study that it is named after."""

from collections.abc import Iterator
from typing import Any, ClassVar

from pydantic import Field

from striation.inputs.doubts.loads import Peak, compression_doubts, load_doubts
from striation.inputs.loading.loading import MIX_KEYS
from striation.inputs.problem import Problem
from striation.inputs.schema.kinds import Kinds
from striation.inputs.schema.section import Section
from striation.inputs.schema.values import Text


class Study(Section):
    """What to compute."""

    kind: str
    title: Text | None = Field(None, description="The heading of the report.")

    has_mesh: ClassVar[bool] = True  # then its module has a `plan`, and [convergence] can refine that
    loading_keys: ClassVar[tuple[str, ...]] = ("max", "ratio", "min", *MIX_KEYS)  # the ones that this study heeds
    profile_keys: ClassVar[tuple[str, ...]] = ()  # likewise, of the specimen's stress profiles

    def check(self, problem: Problem) -> None:
        """Raises InputError if the study cannot be run on the problem."""
        raise NotImplementedError

    def doubts(self, problem: Problem) -> Iterator[str]:
        """What looks like a slip in the loads, or in what only this study uses."""
        loading, specimen = problem.loading, problem.specimen
        key, loads = "loading.max", loading.max
        if loading.blocks:
            key, loads = "loading.blocks", tuple(block.max for block in loading.blocks)
        peaks = [Peak(key, load, specimen.crack_length) for load in loads]
        yield from (found := [*load_doubts(problem, peaks, self.has_mesh)] if peaks else [])
        if len(loading.max) == 1 and not found:
            yield from compression_doubts(problem, peaks[0], min(loading.ratios), self.has_mesh)

    def range_warnings(self, problem: Problem) -> Iterator[str]:
        """Where the crack starts or ends outside the range of its handbook K."""
        specimen, final = problem.specimen, getattr(self, "final_crack_length", None)
        at_start = specimen.handbook_warnings()
        # How deep a part-through crack will then be is for the run to find.
        yield from at_start or (specimen.handbook_warnings(final) if final and not specimen.depth else ())

    def cell_size(self, problem: Problem) -> float | None:
        """That at the tip, unless the study is left to suit it to the load."""
        return problem.mesh.tip_size

    @property
    def released_cells(self) -> int:
        """How many cells the crack grows through."""
        return 0

    def solved_cycles(self, problem: Problem) -> int:
        """About the fewest cycles that finite elements will solve."""
        return 1

    def named_keys(self, keys: dict[str, Any]) -> dict[str, Any]:
        """Of the keys that are not at their defaults, those that name the case: not those at an earlier default."""
        return keys

    def is_answered_by(self, model: dict[str, Any]) -> bool:
        """Whether a stored run with this `model` is of these keys, where `named_keys` gives two cases one name."""
        return True


def module_name(kind: str) -> str:
    """The name of a study's modules: its settings here, its run, and its figures."""
    return kind.replace("-", "_")


STUDIES = Kinds("kind", Study)
