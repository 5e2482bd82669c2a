"""Taking the bars through peaks and valleys, and the load at which the crack then opens."""

import math

from striation.solvers.jit.compiled import hot
from striation.solvers.strip_yield.bars import COMPRESSED, Bars, lay_out, tip_of
from striation.solvers.strip_yield.contact import PEAK, VALLEY, settle
from striation.solvers.strip_yield.influence import displacements, k_share, prepare, stress_for_zone, zone_end

LOWEST_STRESS = -0.95  # at −1 the whole plate yields
LONGEST_ZONE = 0.9  # of the ligament
LONGEST_ZONE_IN_CRACKS = 10.0
LEAP = 1.1  # a peak whose zone is this much longer than what was left of the old one is an overload


@hot
def highest_stress(tip: float, width: float, constraint: float) -> float:
    """The stress beyond which the model has no meaning, since the section yields."""
    zone = min(LONGEST_ZONE * (width / 2 - tip), LONGEST_ZONE_IN_CRACKS * tip)
    return constraint * stress_for_zone(tip, width, tip + zone)


@hot
def apply_peak(bars: Bars, peak: float, constraint: float, tip: float, size: float) -> bool:
    """Loads to the peak, and there cuts the bars up to `tip`. False if there was no solution."""
    state, old_tip = bars.state[0], tip_of(bars)
    end, old_end = zone_end(tip, state.width, max(peak, 0.0) / constraint), bars.edges[state.count]
    state.leapt = state.remembers and end - tip > LEAP * (old_end - tip)
    # Displacements are stationary in the length of the zone, so a slightly short one is harmless.
    if state.count == 0 or tip > old_tip or end - tip > 1.01 * (old_end - tip):
        lay_out(bars, tip, max(end, old_end), size, 0.0)
    state.just_cut = tip > old_tip
    if state.just_cut:
        wake, state.stretch_before_cut = state.wake, bars.stretch[state.wake - 1]
        while bars.edges[state.wake] > old_tip:
            state.wake -= 1
        solved = settle(bars, peak, constraint, PEAK)
        state.wake = wake
        if not solved:
            return False
    return settle(bars, peak, constraint, PEAK)


@hot
def apply_valley(bars: Bars, valley: float, constraint: float) -> bool:
    """Unloads to the valley. False if there was no solution.

    In continuous growth a point is crushed just as it passes the tip. A bar is crushed half its width ahead of the tip
    before the cut, and half behind after it. Either stretch errs at first order in the width; their mean does not.
    """
    state, at_peak = bars.state[0], bars.scratch[0]
    if state.just_cut:
        state.just_cut = False
        for index in range(state.count):
            at_peak[index] = bars.stretch[index]
        if not settle(bars, valley, constraint, VALLEY):
            return False
        at_peak[state.wake - 1] = (bars.stretch[state.wake - 1] + state.stretch_before_cut) / 2
        for index in range(state.count):
            bars.stretch[index] = at_peak[index]
    return settle(bars, valley, constraint, VALLEY)


@hot
def sharpen(bars: Bars, peak: float, valley: float, constraint: float, size: float) -> bool:
    """After a peak that has `leapt` and its valley, repeats them with fine bars where the reversed zone ends.

    Closure will peak in a cusp as the tip passes there. False if there was no solution.
    """
    state, tip = bars.state[0], tip_of(bars)
    for _ in range(2):  # the first finds that end only to within a coarse bar
        last = state.wake
        while last < state.count and bars.modes[VALLEY, last] == COMPRESSED:
            last += 1
        if last == state.count or bars.edges[last] - tip < 0.75 * state.elements * size:  # three usual reversed zones
            break
        if not settle(bars, peak, constraint, PEAK):  # where the stretch is smooth, whatever the bars
            return False
        lay_out(bars, tip, bars.edges[state.count], size, bars.edges[last])
        if not (settle(bars, peak, constraint, PEAK) and settle(bars, valley, constraint, VALLEY)):
            return False
    return True


@hot
def opening_by_contact(bars: Bars) -> float:
    """The load whose K above the present valley equals the K of the contact stresses."""
    state, tip = bars.state[0], tip_of(bars)
    opening = state.applied
    for index in range(state.wake):
        if bars.stress[index] < 0:
            opening -= bars.stress[index] * k_share(bars.edges[index], bars.edges[index + 1], tip, state.width)
    return opening


@hot
def opening_by_displacement(bars: Bars) -> float:
    """The load at which the last bar of the wake parts; below the present valley if none touches.

    Until then the bars ahead stay locked, so the plate responds as one with an elastic crack of the physical length.
    """
    state, terms, row = bars.state[0], bars.scratch, bars.matrix[-len(bars.stress) :]
    prepare(bars.edges, state.wake, state.width, terms)
    rise = -math.inf
    for index in range(state.wake):
        middle = (bars.edges[index] + bars.edges[index + 1]) / 2
        remote = displacements(middle, bars.edges, state.wake, state.width, terms, row)
        overlap = bars.stretch[index] - bars.opening[index]
        for other in range(state.wake):
            overlap -= row[other] * bars.stress[other]
        rise = max(rise, overlap / remote)
    return state.applied + rise
