"""From the difference between a run and its companion to an error bar.

The factors and floors were chosen on the seeds below 1000 of benchmarks/error_bars.py, which scores them on others.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from striation.case import Case
from striation.estimates.resolution import grading_of
from striation.inputs.numerics import COARSEST_GRADING
from striation.outcome import Outcome
from striation.postprocess.error_bars import bar, relative_error
from striation.postprocess.labels import name_and_unit

if TYPE_CHECKING:  # a life has error bars too, and should not wait for dolfinx
    from striation.simulation.finite_elements import Plan

ERROR_OVER_GRADING_SQUARED = 0.3  # of J, CTOD or a rate, at most
WIDE = 0.1  # of a result: a wider bar gets a warning
OR_TOLERANCE = ", or run with --tolerance"


@dataclass(frozen=True)
class Margin:
    """The bar is `factor` times the difference, plus `floor` times the result, since two runs may agree by chance.

    Beside a companion twice as coarse, the error is the difference at first order and a third of it at second.
    """

    factor: float
    floor: float

    def bar(self, value: Any, other: Any) -> Any:
        """Of numbers or arrays."""
        return self.factor * abs(value - other) + self.floor * abs(value)


def suited(margins: Mapping[str, Margin], case: Case, plan: "Plan") -> dict[str, Margin]:
    """The margins for a mesh. Their floors fall as it is refined, and rise if its outer cells cannot be doubled."""
    grading = grading_of(case, plan)
    unseen = ERROR_OVER_GRADING_SQUARED * grading**2 * (2 * grading > COARSEST_GRADING * (1 + 1e-9))
    fineness = min(grading / plan.grading, 1)
    return {name: Margin(margin.factor, margin.floor * fineness + unseen) for name, margin in margins.items()}


def bars(results: Mapping[str, Any], others: Mapping[str, Any], margins: Mapping[str, Margin]) -> dict[str, float]:
    """For each result that has a margin and a value in both runs."""
    return {
        name: float(margin.bar(results[name], others[name]))
        for name, margin in margins.items()
        if results.get(name) is not None and others.get(name) is not None
    }


def bar_warnings(outcome: Outcome, headline: tuple[str, ...], mend: str, refinable: bool = True) -> list[str]:
    """Says so if a headline result has no bar, or a wide one.

    `mend` names the keys that would narrow it, and `refinable` is whether a tolerance can change them.
    """
    given = [name for name in headline if outcome.results.get(name)]
    if lacking := [name for name in given if name not in outcome.uncertainty]:
        return [f"{name_and_unit(lacking[0])[0]} has no error bar, since a companion run gives no such value; {mend}."]
    errors = {name: relative_error(name, outcome.results[name], outcome.uncertainty[name]) for name in given}
    name, error = max(errors.items(), key=lambda item: item[1], default=("", 0))
    if error <= WIDE:
        return []
    size = bar(100 * error) + (" points" if name.endswith("_percent") else "%")
    subject = name_and_unit(name)[0] + (" are" if name.endswith("cycles") else " is")
    return [f"{subject} not converged, and may be off by {size}; {mend}{OR_TOLERANCE * refinable}."]
