"""All the doubts of one case."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from striation.inputs.doubts.effort import coarse_cells, enormous_run
from striation.inputs.doubts.loads import size_doubts
from striation.inputs.doubts.material import material_doubts
from striation.inputs.errors import InputError
from striation.inputs.problem import Problem
from striation.inputs.studies import Study
from striation.inputs.table.account import ledger


class Doubts(NamedTuple):
    """Warnings that need no solve."""

    lasting: list[str]  # which go with the results too
    forecasts: list[str]  # which the run then measures for itself, or makes idle
    ranges: list[str]  # of the handbook's K or a user's mesh, which the run gives too. They are no sign of a slip

    def before_running(self, is_long: bool) -> list[str]:
        """What a run says at once."""
        return self.lasting + self.forecasts + self.ranges * is_long


def doubts_of(problem: Problem, study: Study) -> Doubts:
    """Those of a sound case that is no sweep."""
    with ledger():  # its files have been accounted for
        lasting = _found(material_doubts(problem.material), study.doubts(problem))
        forecasts = _found(size_doubts(problem.specimen), enormous_run(problem, study))
        forecasts += [] if lasting else _found(coarse_cells(problem, study))
        return Doubts(lasting, forecasts, _found(study.range_warnings(problem)))


def _found(*kinds: Iterable[str]) -> list[str]:
    """A user's own law or specimen may fail where it is tried here. That is for the run to say, if it gets there."""
    found: list[str] = []
    for kind in kinds:
        with suppress(InputError, ArithmeticError):
            found.extend(kind)
    return list(dict.fromkeys(found))
