"""One life, by increments of growth. K is found here for each increment, and the compiled loop applies its cycles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from striation.inputs.spectra.spectrum import Spectrum
from striation.meshes.mesh import Floats
from striation.solvers.life.cycles import grow
from striation.solvers.life.model import LifeModel, typical_cycle
from striation.solvers.life.state import FRACTURED, STATE, TRACE_COLUMNS, UNSOLVED
from striation.solvers.strip_yield.bars import Bars, restored, with_fields
from striation.solvers.strip_yield.contact import require_solved

INCREMENT = 0.01  # of the crack or the ligament
LARGEST_SAG, MOST_HALVINGS = 1e-4, 6  # of Kmax; and of an increment, until K is that straight along it
MOST_LEVELS_AT_ONCE = 2_000_000  # of the block, whose equal cycles are taken together
MOST_UPDATES_AT_ONCE = 5000
TRACED_CYCLES = 200
BISECTIONS = 40
ARREST = 1e-3  # a crack that would grow by less than this share before the run-out is taken straight there
HISTORY_COLUMNS = (
    "cycles",
    "length",
    "depth",
    "k_max",
    "k_range",
    "rate",
    "opening_ratio",
    "constraint",
)


@dataclass
class Growth:
    """A life so far, which is all that a checkpoint needs."""

    states: Any
    bars: Bars
    loops: Floats
    trace: Floats
    length: float
    depth: float
    changes_done: int = 0
    stop_reason: str = ""
    breakthrough: int | None = None
    cycles_beyond_table: float = 0.0
    watched: tuple[int, float] = (0, 0.0)  # the cycles and size when arrest was last looked for
    rows: list[tuple[float, ...]] = field(default_factory=list)
    traces: list[Floats] = field(default_factory=list)

    @property
    def cycles(self) -> int:
        """How many have been applied."""
        return int(self.states["cycles"][0])

    def restore(self) -> None:
        """Makes one that any release stored fit to go on."""
        self.states, self.bars = with_fields(self.states, STATE), restored(self.bars)


def new_growth(model: LifeModel, flaw: float | None = None) -> Growth:
    """The specimen's crack before any load; or one of its shape whose length is `flaw`."""
    initial = model.crack.specimen.crack_length
    length = flaw or initial
    depth = model.crack.depth * length / initial
    states, bars = model.start(length)
    loops = np.zeros((len(model.spectrum.peaks) + len(model.changes) + 2, 2))
    trace = np.zeros((min(model.block_cycles, TRACED_CYCLES), len(TRACE_COLUMNS)))
    model.follow_thickness(states[0], model.spectrum, length, depth)
    growth = Growth(states, bars, loops, trace, length, depth)
    growth.rows.append(_row(model, growth, model.spectrum, math.nan))
    return growth


def growth_increments(model: LifeModel, growth: Growth) -> Iterator[None]:
    """Grows the crack to its end, pausing wherever it could be taken up again."""
    while not growth.stop_reason:
        done = model.changes[: growth.changes_done]
        spectrum = next((change.spectrum for change in reversed(done) if change.lasts), model.spectrum)
        change = model.changes[len(done)] if len(done) < len(model.changes) else None
        model.follow_thickness(growth.states[0], spectrum, growth.length, growth.depth)
        if change and change.at <= growth.length:
            end = growth.cycles + (0 if change.lasts else change.spectrum.cycles)
            while growth.cycles < end and not growth.stop_reason:
                _grow_one_increment(model, growth, change.spectrum, model.final_length, end)
            growth.changes_done, growth.watched = growth.changes_done + 1, (growth.cycles, growth.length + growth.depth)
            growth.states["repeat"] = 0
            if change.lasts:
                growth.states["typical_peak"], growth.states["typical_range"] = typical_cycle(change.spectrum)
        else:
            _grow_one_increment(model, growth, spectrum, change.at if change else model.final_length, model.max_cycles)
            _look_for_arrest(model, growth, spectrum)
        yield
    if not growth.traces:
        growth.traces.append(growth.trace[: growth.states["traced"][0]].copy())


def _grow_one_increment(
    model: LifeModel, growth: Growth, spectrum: Spectrum, stop_length: float, last_cycle: int
) -> None:
    state, crack, length, depth, before = growth.states[0], model.crack, growth.length, growth.depth, growth.cycles
    step, depth_step = min(INCREMENT * length, 2 * INCREMENT * (crack.width - length)), INCREMENT * depth
    linear_k, state["shape_slope"] = model.linearised(length, depth, step, depth_step)
    for _ in range(MOST_HALVINGS if crack.specimen.residual_stress or crack.specimen.stress_gradient else 0):
        half = model.linearised(length, depth, step / 2, depth_step / 2)
        if _is_straight(linear_k, half[0], spectrum, step, depth_step):
            break
        (linear_k, state["shape_slope"]), step, depth_step = half, step / 2, depth_step / 2
    state["length"], state["length_step"] = length, min(step, stop_length - length)
    state["depth"], state["depth_step"] = depth, min(depth_step, crack.deepest - depth) if depth else math.inf
    model.follow_residual_stress(state, spectrum, linear_k)
    for name in ("grown_length", "grown_depth", "grown_beyond_table", "weighted_opening", "weighted_constraint"):
        state[name] = 0.0
    at_once = MOST_LEVELS_AT_ONCE * spectrum.repeats.mean() if len(spectrum.peaks) > 1 else math.inf
    state["last_cycle"] = min(last_cycle, model.max_cycles, before + min(at_once, max(before, 10_000)))
    state["updates_left"] = max(MOST_UPDATES_AT_ONCE, 8 * len(spectrum.peaks))  # enough blocks to see them repeat
    bars = growth.bars if model.closure == "strip-yield" else None
    status = grow(growth.states, model.law, spectrum, model.openings, linear_k, growth.loops, growth.trace, bars)
    require_solved(status != UNSOLVED, length)

    grown, cycles = float(state["grown_length"]), growth.cycles - before
    reached = grown >= stop_length - length
    growth.length = min(max(length + grown, stop_length * reached), model.final_length)
    growth.depth = min(depth + float(state["grown_depth"]), crack.deepest)
    if grown + state["grown_depth"] > 0 and _stop_at_toughness(model, growth, length, depth):
        status = FRACTURED
    elif depth and state["grown_depth"] >= crack.deepest - depth:
        growth.depth, growth.breakthrough = 0.0, growth.cycles
    if status == FRACTURED:
        growth.stop_reason = model.failure(growth.length, growth.depth)
    elif growth.length >= model.final_length:
        growth.stop_reason = model.final_reason
    elif growth.cycles >= model.max_cycles:
        growth.stop_reason = "run-out"
    growth.cycles_beyond_table += cycles * state["grown_beyond_table"] / grown if grown else 0.0
    last_cycles, last_length = growth.rows[-1][:2]
    ended = growth.stop_reason or reached or growth.length > (1 + INCREMENT / 2) * last_length
    if ended or growth.cycles > 1.02 * last_cycles or growth.depth >= depth + depth_step / 2 > 0 or grown >= step:
        rate = (growth.length - last_length) / max(growth.cycles - last_cycles, 1)
        rate = math.nan if status == FRACTURED else rate
        growth.rows.append(_row(model, growth, spectrum, rate))
    _keep_trace(growth)


def _is_straight(whole: Floats, half: Floats, spectrum: Spectrum, step: float, depth_step: float) -> bool:
    """Whether Kmax at the middle of an increment lies on its chord. It bends where a stress profile has a step."""
    peak = np.abs(spectrum.peaks).max()
    k_max = peak * whole[:2, 0] + whole[3:, 0]
    sag = np.abs(half - whole)[:, 1:] @ (step / 2, depth_step / 2)
    return bool((peak * sag[:2] + sag[3:]).max() <= LARGEST_SAG * max(k_max.max(), 0.01 * peak * whole[0, 0]))


def _stop_at_toughness(model: LifeModel, growth: Growth, length: float, depth: float) -> bool:
    """Whether the increment's last cycle grew the crack past its critical size. If so, takes it back to that size."""
    peak, (longer, deeper) = growth.states["previous_peak"][0], (growth.length - length, growth.depth - depth)

    def breaks(share: float) -> bool:
        return bool(peak * model.per_load(length + share * longer, depth + share * deeper)[2] >= 1)

    if not breaks(1.0):
        return False
    whole, broken = 0.0, 1.0
    for _ in range(BISECTIONS):
        middle = (whole + broken) / 2
        whole, broken = (whole, middle) if breaks(middle) else (middle, broken)
    growth.length, growth.depth = length + broken * longer, depth + broken * deeper
    return True


def _row(model: LifeModel, growth: Growth, spectrum: Spectrum, rate: float) -> tuple[float, ...]:
    k, high = model.per_load(growth.length, growth.depth)[0], spectrum.peaks.max()
    state = growth.states[0]
    means = [state[name] / (state["grown_length"] or math.nan) for name in ("weighted_opening", "weighted_constraint")]
    sizes = growth.cycles, growth.length, growth.depth
    return *sizes, k * high, k * (high - spectrum.valleys.min()), rate, *means


def _keep_trace(growth: Growth) -> None:
    """Keeps the first block, and later ones a tenth of the life apart, of which one will be near half-life."""
    state = growth.states[0]
    if state["traced"] == len(growth.trace):
        growth.traces[1:] = [trace for trace in growth.traces[1:] if trace[0, 0] > 0.4 * growth.cycles]
        growth.traces.append(growth.trace.copy())
        state["traced"] = -1
    if state["traced"] < 0 and growth.cycles > 1.1 * growth.traces[-1][0, 0]:
        state["traced"] = 0


def _look_for_arrest(model: LifeModel, growth: Growth, spectrum: Spectrum) -> None:
    """Ends as a run-out if whole blocks show that the crack would hardly move in the cycles that are left."""
    (then, size_then), size = growth.watched, growth.length + growth.depth
    if growth.stop_reason or growth.cycles - then < 3 * max(model.block_cycles, 1000, model.update_interval):
        return
    growth.watched = growth.cycles, size
    rate = (size - size_then) / (growth.cycles - then)
    to_come = rate * (model.max_cycles - growth.cycles)
    next_stop = min([model.final_length, *(change.at for change in model.changes[growth.changes_done :])])
    if then and 0 <= to_come < min(ARREST * growth.length, next_stop - growth.length):
        growth.length, growth.depth = (part * (1 + to_come / size) for part in (growth.length, growth.depth))
        growth.states["cycles"], growth.stop_reason = model.max_cycles, "run-out"
        growth.rows.append(_row(model, growth, spectrum, rate))
