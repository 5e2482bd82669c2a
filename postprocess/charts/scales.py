"""An axis's ends and ticks: round numbers, as many as have room, over any range."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

import numpy as np

from striation.postprocess.charts.chart import Axis
from striation.postprocess.charts.lettering import RAISED, text_width
from striation.postprocess.charts.marks import Numbers

MOST_TICKS, TICK_SIZE = 9, 9.5
PLAIN = (1e-4, 1e7)  # outside this, labels are powers of ten

_POWERS = 200  # of ten, within which sums and steps neither overflow nor vanish
_FLAT = 1e-7  # a relative change below which labels would not differ
_MARKS = ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 3, 5), (1, 2, 5), (1, 3))


def ends(axis: Axis, values: Numbers) -> tuple[float, float]:
    """The lowest and highest value shown."""
    given = [
        end if end is not None and math.isfinite(end) and (end > 0 or not axis.log) else None
        for end in (axis.low, axis.high)
    ]
    values = np.r_[values, [end for end in given if end is not None]]
    values = np.log10(values[values > 0]) if axis.log else values
    values = values[np.isfinite(values)]
    values = values.clip(-_POWERS, _POWERS) if axis.log else values.clip(-(10.0**_POWERS), 10.0**_POWERS)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = axis.margin * (high - low)
    if high - low <= _FLAT * (1 if axis.log else max(abs(low), abs(high), 10.0**-_POWERS)):
        margin = 0.3 if axis.log else 0.05 * abs(high) if abs(high) > 10.0**-_POWERS else 1.0
    low, high = (10 ** min(max(end, -300), 300) if axis.log else end for end in (low - margin, high + margin))
    first, last = (found if end is None else end for found, end in zip((low, high), given, strict=True))
    return (first, last) if first < last else (low, high)


def shares(values: Numbers, low: float, high: float, log: bool) -> Numbers:
    """How far each value is from `low` to `high`; NaN for one that a logarithmic axis cannot show."""
    if log:
        values, low, high = np.log(np.where(values > 0, values, np.nan)), math.log(low), math.log(high)
    return (values - low) / (high - low)


def ticks(axis: Axis, low: float, high: float, length: float, across: bool) -> tuple[list[float], list[str]]:
    """The finest round values whose labels do not touch along an axis of this length, and those labels."""
    if axis.ticks is not None:
        return list(axis.ticks), list(axis.names or tick_labels([float(f"{tick:.3g}") for tick in axis.ticks]))
    slack = 1e-9 * (low if axis.log else high - low)

    def have_room(values: list[float]) -> bool:
        sizes = [text_width(label, TICK_SIZE) + 12 if across else 2.1 * TICK_SIZE for label in tick_labels(values)]
        gaps = length * np.diff(shares(np.array(values), low, high, axis.log))
        return all(gap >= sum(pair) / 2 for gap, pair in zip(gaps, pairwise(sizes), strict=True))

    finer: list[float] = []
    for choice in _logarithmic(low, high) if axis.log else _even(low, high, axis.whole):
        values = [value for value in choice if low - slack <= value <= high + slack]
        if len(values) <= MOST_TICKS and have_room(values):
            break
        finer = values
    if len(values) < 2 and finer:  # a scale cannot be read from one tick
        outermost = [finer[0], finer[-1]]
        values = outermost if have_room(outermost) else values or [finer[len(finer) // 2]]
    return values, tick_labels(values)


def minor_ticks(low: float, high: float) -> list[float]:
    """Of a logarithmic axis, unless they would run together."""
    powers = _decades(low, high)
    values = [mark * 10.0**power for power in powers for mark in range(1, 10)] if len(powers) < 11 else []
    return [value for value in values if low <= value <= high]


def tick_labels(values: Sequence[float]) -> list[str]:
    """Plain numbers, or else all as powers of ten."""
    if all(PLAIN[0] <= abs(value) < PLAIN[1] for value in values if value):
        return [(f"{value:,.10g}" if abs(value) >= 1e4 else f"{value:.10g}").replace("-", "−") for value in values]
    return list(map(_power, values))


def _even(low: float, high: float, whole: bool = False) -> Iterator[list[float]]:
    """Sets of ticks, from the finest to ever coarser ones."""
    finest = math.floor(math.log10((high - low) / MOST_TICKS))
    for power in count(max(finest, 0) if whole else finest):
        for mark in (1, 2, 5):
            step = mark * 10.0**power
            yield [float(f"{mark * n}e{power}") for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _logarithmic(low: float, high: float) -> Iterator[list[float]]:
    if high < 3 * low:
        yield from _even(low, high)
    # Over several decades the powers of ten say enough.
    for marks in _MARKS if high < 200 * low else ():
        yield [float(f"{mark}e{power}") for power in _decades(low, high) for mark in marks]
    for stride in count(1):
        yield [float(f"1e{power}") for power in _decades(low, high) if power % stride == 0]


def _decades(low: float, high: float) -> range:
    return range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)


def _power(value: float) -> str:
    digits, _, exponent = f"{value:.9e}".partition("e")
    text = f"{float(digits):.10g}×10{str(int(exponent)).translate(RAISED)}"
    return text.removeprefix("1×").replace("-", "−") if value else "0"
