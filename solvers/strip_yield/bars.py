"""The bars of the model, and how they are laid out again as the crack grows."""

import math
from typing import Any, NamedTuple

import numpy as np

from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import hot
from striation.solvers.strip_yield.influence import displacements, prepare, zone_end

INFINITE_WIDTH = 1e12
COMPRESSED, LOCKED, RELEASED = -1, 0, 1  # a released bar yields in tension or, in the wake, is out of contact
FOCUS_SIZE = 0.1  # of the bars at the end of an overload's reversed zone, over that of the bars at the tip

_STATE = np.dtype(
    [
        ("width", "f8"),
        ("elements", "f8"),  # about how many bars lie in the plastic zone
        ("count", "i8"),
        ("wake", "i8"),  # how many of them lie behind the tip
        ("applied", "f8"),
        ("just_cut", "?"),  # whether the last bar of the wake was cut in this cycle
        ("stretch_before_cut", "f8"),
        ("remembers", "?"),  # whether bars keep the detail of earlier loads; not in a run that release 0.1.0 began
        ("leapt", "?"),  # whether the last peak took the plastic zone well past its old end
        ("factored", "i8"),  # how many of the last bars `locked` has eliminated since they were laid out
    ]
)


class Bars(NamedTuple):
    """From the centre of the crack to the end of the furthest plastic zone so far."""

    state: Any  # one record of _STATE
    edges: Floats
    stretch: Floats
    stress: Floats
    modes: Any  # of each bar at the last valley and the last peak, which are the first guesses at the next
    remote: Floats  # the opening of each bar under a unit remote stress
    compliance: Floats  # its closing under a unit stress in each bar
    terms: Floats
    opening: Floats  # the displacement of the crack face at each bar
    matrix: Floats  # from here on, work space
    scratch: Floats
    indices: Any


def new_bars(crack_length: float, width: float, elements: int) -> Bars:
    """A crack that has never been loaded."""
    room = 12 * elements + 100
    state = np.zeros(1, _STATE)
    state[0] = (width, elements, 0, 0, 0.0, False, 0.0, True, False, 0)
    edges = np.zeros(room + 1)
    edges[0] = crack_length  # until `lay_out` first runs there are no bars, and this is the tip
    vectors = [np.zeros(room) for _ in range(4)]
    return Bars(
        state,
        edges,
        vectors[0],
        vectors[1],
        np.ones((2, room), np.int64),
        vectors[2],
        np.zeros((room, room)),
        np.zeros((3, room + 1)),
        vectors[3],
        _work_matrix(room),
        np.zeros((3, room + 1)),
        np.zeros((2, room), np.int64),
    )


def _work_matrix(room: int) -> Floats:
    return np.zeros(2 * room * (room + 1))


def with_fields(records: Any, dtype: np.dtype) -> Any:
    """Records that an earlier release stored, with zero in the fields that have been added since."""
    whole = np.zeros(len(records), dtype)
    for name in records.dtype.names:
        whole[name] = records[name]
    return whole


def restored(bars: Bars) -> Bars:
    """Bars from a checkpoint of any release."""
    state = with_fields(bars.state, _STATE)
    state["factored"] = 0
    return bars._replace(state=state, matrix=_work_matrix(len(bars.stretch)))


@hot
def tip_of(bars: Bars) -> float:
    """The half-length of the physical crack."""
    return bars.edges[bars.state[0].wake]


@hot
def tip_size(tip: float, elements: float, peak: float, swing: float, constraint: float) -> float:
    """The width of the bars at the tip, which resolves the reversed zone of a cycle of range `swing`."""
    forward = zone_end(tip, INFINITE_WIDTH, min(peak / constraint, 0.9)) - tip
    effective = min(max(swing, 0.2 * peak), 0.6 * peak)  # closure takes the rest of a large range
    reverse = zone_end(tip, INFINITE_WIDTH, min(effective / (1 + constraint), 0.9)) - tip
    return max(4 * min(reverse, forward, tip / 2) / elements, 1e-8 * tip)


@hot
def face_displacement(bars: Bars, position: float) -> float:
    """The displacement of the elastic plate's edge, at the load last applied."""
    state, row = bars.state[0], bars.scratch[2]
    if state.count == 0 or position >= bars.edges[state.count]:
        return 0.0
    total = state.applied * displacements(position, bars.edges, state.count, state.width, bars.terms, row)
    for index in range(state.count):
        total -= row[index] * bars.stress[index]
    return total


@hot
def lay_out(bars: Bars, tip: float, end: float, size: float, focus: float) -> None:
    """Moves the tip and the end of the zone. The bars are finest at the tip, and at `focus` unless that is zero.

    A bar that is still whole is as long as the plate's edge is displaced, so new bars take their stretch from that.
    """
    state, edges, stretch, source = bars.state[0], bars.scratch[0], bars.scratch[1], bars.indices[0]
    growth, old_tip = 2.5 / state.elements, tip_of(bars)
    count = kept = _merge_wake(bars, tip, size, 2 * growth)
    if tip > edges[count]:
        count = _grade(edges, count, tip, size, 2 * growth, True)
    wake = count
    if focus:
        count = _grade(edges, count, (tip + focus) / 2, size, growth, False)
        count = _grade(edges, count, focus, FOCUS_SIZE * size, growth, True)
        count = _grade(edges, count, end, FOCUS_SIZE * size, growth, False)
    elif state.remembers and state.count and tip + 4 * size < end <= bars.edges[state.count]:
        count = _split_zone(bars, count, size, growth)
    else:
        count = _grade(edges, count, max(end, tip + size), size, growth, False)
    for index in range(kept, count):
        middle = (edges[index] + edges[index + 1]) / 2
        stretch[index] = face_displacement(bars, middle) if middle > old_tip else 0.0
        source[index] = max(min(state.wake + max(index - wake, -1), state.count - 1), 0)
    for side in range(2):
        for index in range(count):
            bars.indices[1, index] = bars.modes[side, source[index]]
        for index in range(count):
            bars.modes[side, index] = bars.indices[1, index]
    bars.edges[0] = 0.0
    for index in range(count):
        bars.edges[index + 1], bars.stretch[index] = edges[index + 1], stretch[index]
    state.count, state.wake, state.factored = count, wake, 0
    prepare(bars.edges, count, state.width, bars.terms)
    for index in range(count):
        middle = (bars.edges[index] + bars.edges[index + 1]) / 2
        bars.remote[index] = displacements(middle, bars.edges, count, state.width, bars.terms, bars.compliance[index])


@hot
def _merge_wake(bars: Bars, tip: float, size: float, growth: float) -> int:
    """Starts the new layout with the wake, whose bars stay with the material and merge as they fall behind.

    An edge at which the contact stress jumps, as where an overload's hump begins, is kept. Returns the count.
    """
    state, edges, stretch, source = bars.state[0], bars.scratch[0], bars.scratch[1], bars.indices[0]
    count, edges[0] = 0, 0.0
    for old in range(state.wake):
        outer = bars.edges[old + 1]
        fill = (outer - edges[count - 1]) / (size + growth * (tip - outer)) if count else 1.0
        guarded = state.remembers and 0 < count < len(edges) // 3
        if fill >= 1 or (guarded and fill * abs(bars.stress[old] - bars.stress[old - 1]) > growth / 4):
            stretch[count], source[count] = bars.stretch[old], old
            count += 1
        elif state.remembers and max(bars.stress[old], bars.stress[source[count - 1]]) < 0:
            # Faces that touch fit the plate's edge, which is curved: the mean stretch would relieve them.
            stretch[count - 1] = face_displacement(bars, (outer + edges[count - 1]) / 2)
        else:
            share = (outer - edges[count]) / (outer - edges[count - 1])
            stretch[count - 1] += share * (bars.stretch[old] - stretch[count - 1])
        edges[count] = outer
    return count


@hot
def _split_zone(bars: Bars, count: int, size: float, growth: float) -> int:
    """Adds the bars of an earlier, larger zone, which keep their edges and are split as the tip comes near.

    That leaves their residual stress as it was. Grading them anew at each step would smear it, and the error of the
    closure behind an overload would then fall only as the root of the bars' width.
    """
    state, edges = bars.state[0], bars.scratch[0]
    tip = edges[count]
    for old in range(state.wake + 1, state.count + 1):
        outer, local = bars.edges[old], size + growth * (edges[count] - tip)
        crowded = count + 4 * state.elements + 30 > len(edges)
        if old == state.count or (
            outer > tip + 2.5 * size and outer - edges[count] > (local if crowded else size / 50)
        ):
            count = _grade(edges, count, outer, local, growth, False)
    return count


@hot
def _grade(edges: Floats, first: int, end: float, size: float, growth: float, finest_at_end: bool) -> int:
    """Adds edges up to `end`, whose spacing grows from about `size`. Returns the index of the last."""
    span = end - edges[first]
    spread = math.log1p(growth * span / size)
    number = max(1, min(int(spread / math.log1p(growth) + 0.5), (len(edges) - first) // 2))
    for step in range(1, number):
        distance = size / growth * math.expm1(spread * (number - step if finest_at_end else step) / number)
        edges[first + step] = end - distance if finest_at_end else edges[first] + distance
    edges[first + number] = end
    return first + number
