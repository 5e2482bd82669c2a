"""The error of a life, and whether it hangs on an α that nobody chose."""

from dataclasses import dataclass, field

import numpy as np

from striation.estimates.choices import MUCH, differs_much
from striation.estimates.margins import OR_TOLERANCE
from striation.inputs import outputs
from striation.inputs.studies.constraint import AUTO, other_usual_constraint
from striation.postprocess.error_bars import bar
from striation.solvers.life.growth import HISTORY_COLUMNS, Growth
from striation.solvers.life.model import Settings
from striation.studies.life.lives import (
    INTEGRATION_ERROR,
    SAFETY_FACTOR,
    USUAL_TOLERANCE,
    Converged,
    End,
    Lives,
    same_fate,
    work_of,
)

WIDE_BAR = 0.05  # with the count of bars that the case gives, a life with a wider one has not converged
ROUGH_ELEMENTS = 6  # enough to tell a life to about a tenth
SPARE_WORK = 1e7  # that any run can afford beside its start-up: a few tenths of a second
MANY_BLOCKS = 10  # a life of so many ends at a high peak, so the least error may move it by a whole block
LEAST_COVERED = 0.1  # of a life, for the error so far to stand for that of the whole
LENGTH_DECIMALS = 9  # in mm: two lengths that differ by less differ by round-off
RESULTS = {"cycles": "cycles", "length": outputs.FINAL_CRACK_LENGTH, "breakthrough": outputs.CYCLES_TO_BREAKTHROUGH}


@dataclass
class LifeError:
    """The half-widths of one life's results, and what must be said of them."""

    bars: dict[str, float] = field(default_factory=dict)
    warning: str = ""


def life_error(lives: Lives, peak: float | None, flaw: float, life: Converged, companion: bool) -> LifeError:
    """From the coarser life that led to this one. Where the case's keys leave none, from a companion if allowed."""
    end, (elements, interval, _) = life.end, life.settings
    if not elements:
        return LifeError(_integration_bars(end))
    others = list(life.coarser[-1:])
    if companion and (not others or (interval or 1) > 1):
        coarse = Settings(round(elements / 1.5), 1 if interval == 1 else None)
        others.append(_companion(lives, peak, flaw, life, coarse))
    if not others:
        return LifeError()
    keys = lives.model.study.given_settings
    mend = f"leave out {keys}, and the life converges by itself" if keys else f"raise study.elements{OR_TOLERANCE}"
    if not all(other.stop_reason for other in others):
        return LifeError(warning=f"The error of the life could not be estimated in the time allowed; {mend}.")
    bars = {
        result: max(life.error(other, name) for other in others)
        for name, result in RESULTS.items()
        if all(getattr(each, name) for each in (end, *others))
    }
    if peak is None and all(other.stop_reason == end.stop_reason for other in others):
        change = max(SAFETY_FACTOR * abs(end.length - other.length) for other in others)
        bars[outputs.FINAL_CRACK_LENGTH] = round(max(change, _least_length_error(lives, life)), LENGTH_DECIMALS)
    worst = max(others, key=life.error)
    widest = WIDE_BAR if keys or lives.begun_earlier else max(USUAL_TOLERANCE, lives.context.tolerance or 0)
    converged = same_fate(end, worst) and bars["cycles"] <= max(widest * end.cycles, SAFETY_FACTOR)
    if bars["cycles"] and end.cycles >= MANY_BLOCKS * lives.model.block_cycles:
        bars["cycles"] = max(bars["cycles"], float(lives.model.block_cycles))
    if converged:
        near = peak is None and end.stop_reason == "run-out"
        return LifeError(bars, _doubtful_run_out(lives, end, bars[outputs.FINAL_CRACK_LENGTH]) if near else "")
    by_chance = SAFETY_FACTOR * abs(end.cycles - worst.cycles) < life.error(worst)
    return LifeError(
        bars,
        f"The life{_at(lives, peak)} has not converged to {100 * widest:g}%, and may be off by "
        f"{bar(100 * bars['cycles'] / end.cycles)}%: it is {_told(end)} with {elements} strips, and {_told(worst)} "
        f"with fewer{' solved in every cycle' * ((interval or 1) > 1)}"
        f"{', but so few strips can agree by chance' * by_chance}; {mend}.",
    )


def _least_length_error(lives: Lives, life: Converged) -> float:
    """Of the reported life's final length, which two counts of bars may give alike by chance."""
    growth, end = lives.reported, life.end
    assert growth, "the life at the case's own loads is kept"
    if end.stop_reason == "run-out":  # a life that is off by a share is that share of its cycles ahead or behind
        cycles, lengths = np.array(growth.rows).T[:2]
        share = life.scatter / life.settings.elements
        late = end.length - float(np.interp((1 - share) * end.cycles, cycles, lengths))
        return max(late, share * (end.length - float(lengths[0])))
    if end.stop_reason in ("fracture", "collapse"):  # past its critical size, a crack waits for the next high peak
        return float(growth.states["block_growth"][0]) if growth.states["varied_cycles"][0] else 0.0
    return 0.0


def _doubtful_run_out(lives: Lives, end: End, error: float) -> str:
    """A warning if the crack, were it larger by its error, would have ended the life."""
    growth, model = lives.reported, lives.model
    assert growth, "the life at the case's own loads is kept"
    length, depth = end.length + error, min(growth.depth * (1 + error / end.length), model.crack.deepest)
    peak = growth.rows[-1][HISTORY_COLUMNS.index("k_max")] / model.per_load(end.length, growth.depth)[0]
    if length < model.final_length and peak * model.per_load(length, depth)[2] < 1:
        return ""
    return (
        f"The crack is within its error bar of the end of its life, so it may not last {end.cycles:,} cycles; "
        "raise study.max_cycles to see the life and its error bar."
    )


def _integration_bars(end: End) -> dict[str, float]:
    bars = {result: INTEGRATION_ERROR * value for name, result in RESULTS.items() if (value := getattr(end, name))}
    if end.stop_reason == "run-out":
        return bars | {"cycles": 0.0}
    return bars | (
        {outputs.FINAL_CRACK_LENGTH: 0.0} if end.stop_reason in ("final-crack-length", "end-of-geometry") else {}
    )


def _companion(lives: Lives, peak: float | None, flaw: float, life: Converged, settings: Settings) -> End:
    """A life solved in every cycle may cost far more than the case's. If so, its start stands for the whole."""
    allowed = max(life.work / 2, SPARE_WORK)
    other = lives.end(peak, flaw, settings, stop=lambda growth: work_of(growth) > allowed)
    if other.stop_reason or peak is not None or lives.model.changes or lives.reported is None:
        return other
    cycles, lengths = np.array(lives.reported.rows).T[:2]
    so_far = float(np.interp(other.length, lengths, cycles))
    if so_far < LEAST_COVERED * life.end.cycles:
        return other
    return life.end._replace(cycles=round(life.end.cycles * other.cycles / so_far), breakthrough=None)


def constraint_warning(lives: Lives, flaw: float, found: dict[float | None, Converged]) -> list[str]:
    """Where α is left at its default: the life, of those at each peak, that the other usual α changes most."""
    model = lives.model
    if not (model.uses_constraint and model.study.assumes_constraint(model.problem)):
        return []
    assumed = model.problem.specimen.usual_constraint
    other = other_usual_constraint(assumed)
    ends = {peak: _with_constraint(lives, peak, flaw, life, other) for peak, life in found.items()}
    changed = [peak for peak, end in ends.items() if _changes_much(found[peak].end, end)]
    if not changed:
        return []
    peak = None if None in changed else max(changed, key=lambda peak: _factor(found[peak].end, ends[peak]))
    rough = "about " * (model.closure == "strip-yield" or model.block_cycles > 1)
    return [
        f"The life{_at(lives, peak)} hangs on the constraint factor, which was left at its default: "
        f"{_told(found[peak].end)} with α = {assumed:g}, but {_told(ends[peak], rough)} with α = {other:g}. "
        f'Set study.constraint to the α of the growth curve, or to "{AUTO}".'
    ]


def _with_constraint(lives: Lives, peak: float | None, flaw: float, life: Converged, constraint: float) -> End:
    """Broken off once it is both costly and known to be much longer."""
    allowed, longer = max(life.work / 2, SPARE_WORK), MUCH * life.end.cycles

    def known(growth: Growth) -> bool:
        return growth.cycles > longer and (work_of(growth) > allowed or growth.cycles > 10 * longer)

    elements = ROUGH_ELEMENTS if life.settings.elements else 0
    return lives.end(peak, flaw, Settings(elements, life.settings.update_interval, constraint), stop=known)


def _factor(one: End, other: End) -> float:
    return max(one.cycles / other.cycles, other.cycles / one.cycles)


def _changes_much(one: End, other: End) -> bool:
    return differs_much(one.cycles, other.cycles) or not same_fate(one, other)


def _at(lives: Lives, peak: float | None) -> str:
    return "" if peak is None else f" at {peak:.4g} {lives.model.dimension.unit}"


def _told(end: End, rough: str = "") -> str:
    if end.stop_reason == "run-out":
        return f"a run-out at {end.cycles:,} cycles"
    if not end.stop_reason:
        return f"over {end.cycles:,} cycles"
    broken = f" to {end.stop_reason}" * (end.stop_reason in ("fracture", "collapse"))
    return f"{rough}{end.cycles:,} cycles{broken}"
