"""The loop over cycles, with rainflow on the fly (Newman 2021, Section 3)."""

import math
from typing import Any

from striation.inputs.spectra.spectrum import Spectrum
from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import hot
from striation.solvers.life.closure import is_repeat, note_peak, update, update_is_due
from striation.solvers.life.damage import constraint_at, cycle_growth
from striation.solvers.life.rates import RateLaw
from striation.solvers.life.retardation import longest_step, note_zones
from striation.solvers.life.state import FIXED, FRACTURED, GOING, STRIP_YIELD, UNSOLVED
from striation.solvers.strip_yield.bars import Bars, tip_of

LARGEST_BATCH = 1e-5  # equal cycles are taken together until they grow the crack by this share


@hot
def grow(
    states: Any,
    law: RateLaw,
    spectrum: Spectrum,
    openings: Floats,
    linear_k: Floats,
    loops: Floats,
    trace: Floats,
    bars: Bars | None,
) -> int:
    """Applies cycles until the increment ends.

    `linear_k` has the two K, the severity and the two residual K, each with two slopes.
    Without `bars`, the strip-yield model is not compiled, which is most of the wait in a first run.
    """
    state, levels, tip = states[0], len(spectrum.peaks), 0.0
    if bars is not None:
        tip = tip_of(bars)
    alike, tip_before, before = -1, tip, _totals(state)  # whole blocks since the tip moved; as the last one began
    while state.cycles < state.last_cycle and state.updates_left > 0:
        longer, deeper = state.grown_length, state.grown_depth
        if longer >= state.length_step or deeper >= state.depth_step:
            break
        valley, peak = spectrum.valleys[state.level], spectrum.peaks[state.level]
        state.k_length = linear_k[0, 0] + linear_k[0, 1] * longer + linear_k[0, 2] * deeper
        state.k_depth = linear_k[1, 0] + linear_k[1, 1] * longer + linear_k[1, 2] * deeper
        state.severity = linear_k[2, 0] + linear_k[2, 1] * longer + linear_k[2, 2] * deeper
        state.residual_length = linear_k[3, 0] + linear_k[3, 1] * longer + linear_k[3, 2] * deeper
        state.residual_depth = linear_k[4, 0] + linear_k[4, 1] * longer + linear_k[4, 2] * deeper
        shift = state.residual_length / state.k_length
        state.analogy = state.k_length / (math.sqrt(math.pi * (state.length + longer)) * state.flow)
        if peak * state.severity >= 1:
            state.cycles += 1
            return FRACTURED
        steady = valley == state.previous_valley and peak == state.previous_peak
        if state.closure == FIXED:
            state.opening = openings[min(state.level, len(openings) - 1)]
        elif bars is not None:
            state.low_after = min(state.low_after, valley)
            if update_is_due(state, tip):
                if not update(state, bars):
                    return UNSOLVED
                tip = tip_of(bars)
            steady = steady and (state.high == -math.inf or is_repeat(state))

        growth, deepening, low, beyond, whole = _rise(state, law, loops, valley, peak)
        count = 1
        if 0 <= state.traced < len(trace) and (state.traced or (state.level == 0 and state.repeat == 0)):
            row = trace[state.traced]
            row[0], row[1], row[2], row[4] = state.cycles + 1, valley, peak, growth
            row[5], _, own_low, _ = cycle_growth(
                state, law, valley if state.keeps_valleys else max(valley, state.opening), peak
            )
            opening = state.opening - (0.0 if state.closure == STRIP_YIELD else shift)
            row[3] = own_low if opening == -math.inf and peak > max(valley, -shift) else opening
            state.traced += 1
        elif steady:
            count = _batch(state, spectrum, peak, growth, deepening)
        if state.retardation:
            note_zones(state, peak)
        state.grown_length += count * growth
        state.grown_in_block += count * growth
        state.grown_depth += count * deepening
        state.grown_beyond_table += count * growth * beyond
        state.weighted_opening += count * growth * (low + shift) / (peak + shift) if growth else 0.0
        constraint = constraint_at(state, whole)
        state.weighted_constraint += count * growth * constraint
        if state.closure == STRIP_YIELD:
            note_peak(state, peak, whole)
            state.waited += count
            state.uncut_growth += count * growth
            state.uncut_range += count * growth * (peak - low)
            state.uncut_closed += count * growth * max(state.opening - valley, 0.0)
        else:
            state.constraint = constraint
        state.previous_valley, state.previous_peak = valley, peak
        state.cycles, state.repeat = state.cycles + count, state.repeat + count
        if state.repeat >= spectrum.repeats[state.level]:
            state.repeat = state.repeat % spectrum.repeats[state.level]
            state.level = state.level + 1 if state.level + 1 < levels else 0
            if state.level == 0:
                state.block_growth, state.grown_in_block = state.grown_in_block, 0.0
            if state.level == 0 and levels > 1 and state.block_step:
                alike = alike + 1 if tip == tip_before else 0
                if alike >= 2:  # the bars shake down within one block
                    _repeat_block(state, before, tip)
                tip_before, before = tip, _totals(state)
    return GOING


@hot
def _totals(state: Any) -> tuple[float, ...]:
    sizes = float(state.cycles), state.grown_length, state.grown_depth, state.grown_beyond_table
    uncut = state.uncut_growth, state.uncut_range, state.uncut_closed
    return sizes + (state.weighted_opening, state.weighted_constraint) + uncut  # noqa: RUF005


@hot
def _repeat_block(state: Any, before: tuple[float, ...], tip: float) -> None:
    """Adds what the last block did, for as many blocks as would do the same. `before` is `_totals` at its start."""
    cycles, longer, deeper = state.cycles - before[0], state.grown_length - before[1], state.grown_depth - before[2]
    most = (state.last_cycle - state.cycles) / cycles
    if longer:
        uncut = state.length + state.grown_length - tip if state.closure == STRIP_YIELD else 0.0
        room = min(state.length_step - state.grown_length, state.bar_size - uncut)
        most = min(most, min(room, state.block_step * state.length) / longer)
    if deeper:
        most = min(most, min(state.depth_step - state.grown_depth, state.block_step * state.depth) / deeper)
    count = max(int(most), 0)
    state.cycles += count * int(cycles)
    state.grown_length += count * longer
    state.grown_depth += count * deeper
    state.zone_end, state.depth_zone_end = state.zone_end + count * longer, state.depth_zone_end + count * deeper
    state.grown_beyond_table += count * (state.grown_beyond_table - before[3])
    state.weighted_opening += count * (state.weighted_opening - before[4])
    state.weighted_constraint += count * (state.weighted_constraint - before[5])
    state.uncut_growth += count * (state.uncut_growth - before[6])
    state.uncut_range += count * (state.uncut_range - before[7])
    state.uncut_closed += count * (state.uncut_closed - before[8])


@hot
def _rise(
    state: Any, law: RateLaw, loops: Floats, valley: float, peak: float
) -> tuple[float, float, float, bool, float]:
    """The growth in length and depth on loading, then the effective valley, table flag and rate of the whole rise.

    `loops` holds the valley and peak of each earlier rise that could yet be resumed. On passing such a peak, the
    inner loop is closed, and the rise goes on from that earlier valley, less the growth that it has already had.
    """
    if not state.keeps_valleys:
        if valley < state.opening:
            valley, state.open_loops = state.opening, 0
    elif state.closure == STRIP_YIELD:
        # Bars that do not touch give the valley as their opening load, which must not cut short an earlier rise.
        state.last_opening = state.opening if valley < state.opening else min(state.last_opening, valley)
        if valley <= state.last_opening + min(state.deeper_opening, 0.0):
            state.open_loops = 0
    while state.open_loops and valley <= loops[state.open_loops - 1, 0]:
        state.open_loops -= 1
    growth = deepening = 0.0
    while state.open_loops and peak >= loops[state.open_loops - 1, 1]:
        state.open_loops -= 1
        earlier, passed = loops[state.open_loops, 0], loops[state.open_loops, 1]
        inner, had = cycle_growth(state, law, valley, passed), cycle_growth(state, law, earlier, passed)
        growth, deepening, valley = growth + inner[0] - had[0], deepening + inner[1] - had[1], earlier
    whole, whole_deepening, low, beyond = cycle_growth(state, law, valley, peak)
    if peak > valley and state.open_loops < len(loops):
        loops[state.open_loops, 0], loops[state.open_loops, 1] = valley, peak
        state.open_loops += 1
    return max(growth + whole, 0.0), max(deepening + whole_deepening, 0.0), low, beyond, whole


@hot
def _batch(state: Any, spectrum: Spectrum, peak: float, growth: float, deepening: float) -> int:
    """How many times over the present cycle may be taken."""
    most = float(state.last_cycle - state.cycles)
    if len(spectrum.peaks) > 1:
        most = min(most, spectrum.repeats[state.level] - state.repeat)
    if growth:
        most = min(most, min(LARGEST_BATCH * state.length, state.bar_size / 10) / growth)
    if deepening:
        most = min(most, LARGEST_BATCH * state.depth / deepening)
    if state.retardation and growth:
        k_max, left = peak * state.k_length + state.residual_length, state.zone_end - state.length - state.grown_length
        most = min(most, longest_step(state, k_max, left) / growth)
    if state.retardation and deepening:
        k_max, left = (
            peak * state.k_depth + state.residual_depth,
            state.depth_zone_end - state.depth - state.grown_depth,
        )
        most = min(most, longest_step(state, k_max, left) / deepening)
    return max(int(most), 1)
