"""Error bars of node release, and what the cycles at each length do to its answer.

A coarser companion says little, since CTOD is read at the first node. So the cell's error comes from short trials.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from striation.case import Case
from striation.estimates.choices import MUCH_CLOSURE
from striation.estimates.margins import bar_warnings
from striation.estimates.resolution import fewer_layers, first_cell_shortfall, no_estimate_warning
from striation.inputs import outputs
from striation.inputs.irwin import FEWEST_CELLS_IN_CYCLIC_ZONE
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.inputs.units import MM_PER_M, UM_PER_MM
from striation.outcome import Outcome
from striation.postprocess.closure.ctod import regime_of
from striation.postprocess.tables import Row
from striation.simulation.context import Context
from striation.simulation.finite_elements import Plan
from striation.studies.crack_advance.node_release import Rule
from striation.studies.crack_advance.trials import Lengths, Trials

HEADLINE = (outputs.CLOSURE, outputs.ELASTIC_SHARE, outputs.CTOD_RANGE)
OTHER_CYCLES = (1, 6)
MOST_TRIAL_CYCLES = 50  # at each length, when the strain decides
SETTLED_ZONES = 3  # of growth, past which a drift is that of K and not of the wake
OF_THE_WAKE = 0.6  # of the drift over the second half of the growth
# Of the trials' difference, which is larger over a short wake than over a long one.
FACTORS = {
    outputs.CLOSURE: 1.0,
    outputs.ELASTIC_SHARE: 1.25,
    outputs.CTOD_RANGE: 0.4,
    outputs.CTOD_ELASTIC: 0.4,
    outputs.CTOD_PLASTIC: 0.8,
}
# With the gauge at the first node: in points of percent, and for the three lengths as a share of the range.
FLOORS = {
    outputs.CLOSURE: 4.5,
    outputs.ELASTIC_SHARE: 2.5,
    outputs.CTOD_RANGE: 0.075,
    outputs.CTOD_ELASTIC: 0.07,
    outputs.CTOD_PLASTIC: 0.03,
}


def add_estimates(outcome: Outcome, case: Case[CrackAdvance], context: Context, plan: Plan) -> None:
    """Adds the bars, and warns if the default count of cycles decides the answer."""
    study, results = case.study, outcome.results
    trials, cycles = Trials(case, context, plan, results), _trial_cycles(study, outcome)
    count, layers = trials.releases, fewer_layers(case) if trials.meshes else None
    others = OTHER_CYCLES if case.material.hardening and not (study.by_strain or study.cycles_per_release) else ()
    if not (trials.meshes or others):
        outcome.warnings.append(no_estimate_warning(case))
        return
    # Many cycles cost most, and show soonest.
    rules = [Rule(count, cycles), *(Rule(count if n < cycles else math.ceil(count / 2), n) for n in others)]
    usual, *by_cycles = trials.run("trial", rules, mesh_layers=layers) or [[]]
    outcome.warnings += _cycles_warnings(results, cycles, usual, dict(zip(others, by_cycles, strict=False)))
    fine = None
    if usual and trials.meshes:
        fine = trials.run("finer", [Rule(2 * count, cycles)], 2, mesh_layers=layers, solver_increments=None)
    if not fine:
        outcome.warnings.append(no_estimate_warning(case))
        return
    layered = trials.run("layers", rules[:1]) if layers != case.mesh.layers else None
    thick, (last, halfway) = layered[0] if layered else usual, _wake_rows(case, outcome, usual)
    seen = {
        name: factor * abs(fine[0][-1][name] - usual[-1][name])
        + abs(thick[-1][name] - usual[-1][name])
        + OF_THE_WAKE * abs(last[name] - halfway[name])
        for name, factor in FACTORS.items()
    }
    outcome.uncertainty = _with_derived(study, results, _with_floors(case, plan, outcome, seen))
    mend = "lower mesh.tip_size and raise study.releases in step"
    mend += ", with a critical strain for those cells" * bool(study.critical_strain)
    judged = HEADLINE if case.material.hardening else (outputs.CTOD_RANGE,)  # without yielding, the other two are exact
    outcome.warnings += bar_warnings(outcome, judged, mend, refinable=not study.critical_strain)
    if study.by_strain:
        outcome.warnings.append(
            "da/dN has no error bar: the critical strain belongs to this mesh.tip_size, so finer cells need another."
        )


def _trial_cycles(study: CrackAdvance, outcome: Outcome) -> int:
    if not study.by_strain:
        return study.cycles_at_length
    # A finer trial takes several times as long for each cycle, and has two lengths for each of the run's.
    return max(1, min(outcome.results["cycles"] // (study.releases + 1) // 2, MOST_TRIAL_CYCLES))


def needs_more_growth(case: Case[CrackAdvance], results: Row) -> bool:
    """Whether the bars hold a drift that no finer cell removes. Under varied loads, the growth is the question."""
    return not (_is_settled(case, results) or _loads_vary(case))


def _is_settled(case: Case[CrackAdvance], results: Row) -> bool:
    growth = results[outputs.FINAL_CRACK_LENGTH] - case.specimen.crack_length
    return bool(growth > SETTLED_ZONES * results[outputs.MONOTONIC_ZONE])


def _loads_vary(case: Case[CrackAdvance]) -> bool:
    loading = case.loading
    return bool(loading.overloads or loading.underloads or loading.steps or loading.blocks)


def _wake_rows(case: Case[CrackAdvance], outcome: Outcome, trial: Lengths) -> tuple[Row, Row]:
    """The last crack length and the one halfway there: of the run, unless its loads vary, and else of the trial."""
    results, growth = outcome.results, outcome.tables.get("growth")
    if _is_settled(case, results):
        return trial[-1], trial[-1]
    if growth is None or _loads_vary(case):
        return trial[-1], trial[len(trial) // 2]
    return results, {name: column[(len(column) - 1) // 2] for name, column in growth.items()}


def _with_floors(case: Case[CrackAdvance], plan: Plan, outcome: Outcome, seen: dict[str, float]) -> dict[str, float]:
    results, fineness = outcome.results, math.sqrt(plan.tip_size / case.study.ctod_distance)
    shortfall, bars = first_cell_shortfall(case, plan, case.study.ctod_distance), {}
    for name in FLOORS if case.material.hardening else (outputs.CTOD_RANGE,):
        floor = FLOORS[name] * fineness
        bars[name] = seen[name] + (
            floor
            if name in (outputs.CLOSURE, outputs.ELASTIC_SHARE)
            else (floor + shortfall) * results[outputs.CTOD_RANGE]
        )
    unresolved = results[outputs.CYCLIC_ZONE] < FEWEST_CELLS_IN_CYCLIC_ZONE * plan.tip_size
    if unresolved and outputs.CLOSURE in bars and _is_constrained(case, outcome):
        # With finer cells such a tip often stays blunt, and the faces at the gauge then do not meet at all.
        bars[outputs.CLOSURE] = max(bars[outputs.CLOSURE], results[outputs.CLOSURE])
    return bars


def _is_constrained(case: Case[CrackAdvance], outcome: Outcome) -> bool:
    """Whether closure is read in plane strain, or so deep in a solid that the crack closes clearly more elsewhere."""
    if case.specimen.simplest_model().state == "plane-strain":
        return True
    along = outcome.tables.get("front", {}).get(outputs.CLOSURE, ())
    return len(along) > 2 and bool(max(along) > outcome.results[outputs.CLOSURE] + FLOORS[outputs.CLOSURE])


def _with_derived(study: CrackAdvance, results: Row, bars: dict[str, float]) -> dict[str, float]:
    if outputs.CLOSURE not in bars:
        return bars
    k_open = bars[outputs.CLOSURE] / 100 * results[outputs.DELTA_K]
    bars |= {outputs.K_OPEN: k_open, outputs.OPENING_RATIO: k_open / results[outputs.K_MAX]}
    if study.ctod_coefficient and outputs.CTOD_RATE in results:
        bars[outputs.CTOD_RATE] = study.ctod_coefficient * bars[outputs.CTOD_PLASTIC] / UM_PER_MM / MM_PER_M
        if not study.by_strain:
            bars[outputs.RATE] = bars[outputs.CTOD_RATE]
    return bars


def _cycles_warnings(results: Row, cycles: int, usual: Lengths, others: Mapping[int, Lengths]) -> Iterator[str]:
    def carried(name: str, other: Lengths) -> Any:
        """The run's value, moved as far as the trial's was."""
        return np.clip(results[name] + other[-1][name] - usual[len(other) - 1][name], 0, 100)

    found = {
        count: (carried(outputs.CLOSURE, rows), regime_of(carried(outputs.ELASTIC_SHARE, rows)))
        for count, rows in others.items()
    }
    closure, regime = results[outputs.CLOSURE], results["regime"]
    if any(abs(other - closure) > MUCH_CLOSURE or verdict != regime for other, verdict in found.values()):
        spread = ", and ".join(f"about {other:.0f}% ({verdict}) at {n}" for n, (other, verdict) in found.items())
        yield (
            f"The answer hangs on study.cycles_per_release, which is {cycles} by default. Closure is {closure:.1f}% "
            f"({regime}) at {cycles}, {spread}. Set the key to the value that you mean."
        )
