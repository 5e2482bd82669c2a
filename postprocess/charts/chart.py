"""A chart: panels of marks between two axes, and how figures add to them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, Area, Cells, Line, Mark, Note, Numbers

NARROW, WIDE = 460, 720  # points
_STYLE = re.compile(r"([.os^Dv<>x→]?)(--|-\.|-|:|)")


@dataclass
class Axis:
    """A scale. The unit in brackets at the end of its label is that of the values along it."""

    label: str = ""
    log: bool = False
    low: float | None = None
    high: float | None = None
    margin: float = 0.05  # beyond the marks, where no limit is given
    ticks: Sequence[float] | None = None
    names: Sequence[str] | None = None  # of those ticks, in place of numbers
    whole: bool = False  # whether it counts something
    reverse: bool = False


@dataclass
class Panel:
    """One pair of axes."""

    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    marks: list[Mark] = field(default_factory=list)
    title: str = ""
    title_colour: str = BLACK
    legend: bool = False  # above the panel
    to_scale: bool = False  # a picture, with the same scale both ways and no grid
    framed: bool = True
    colour_scale: Axis | None = None
    _curves: int = 0

    def label(self, x: str, y: str, log: str = "") -> None:
        """Names the axes. `log` holds the letters of those that are logarithmic."""
        self.x.label, self.y.label = x, y
        self.x.log, self.y.log = self.x.log or "x" in log, self.y.log or "y" in log

    def limit(self, x: Sequence[float | None] | None = None, y: Sequence[float | None] | None = None) -> None:
        """Fixes the ends of the axes, but for those that are None."""
        for axis, ends in ((self.x, x), (self.y, y)):
            if ends is not None:
                axis.low, axis.high = ends

    def plot(self, x: Any, y: Any, style: str = "-", colour: str | None = None, **look: Any) -> None:
        """A curve. `style` is a marker, dashes or both, such as "o--". Without a colour it takes the next."""
        parts = _STYLE.fullmatch(style)
        assert parts, style
        if colour is None:
            colour, self._curves = COLOURS[self._curves % len(COLOURS)], self._curves + 1
        self.marks.append(Line(x=_numbers(x), y=_numbers(y), colour=colour, marker=parts[1], dashes=parts[2], **look))

    def trace(self, points: Any, style: str = "-", colour: str | None = None, **look: Any) -> None:
        """The same from one (x, y), or an array with one to a row."""
        x, y = np.transpose(points)
        self.plot(x, y, style, colour, **look)

    def key(self, label: str, style: str, colour: str = BLACK, **look: Any) -> None:
        """An entry of the legend alone."""
        self.plot([], [], style, colour, label=label, **look)

    def rule(self, axis: str, at: Any, style: str = "-", colour: str = GREY, width: float = 0.9, **look: Any) -> None:
        """Lines across the whole panel, at one or more values of an axis."""
        values = np.repeat(_numbers(at), 3)
        ends = np.tile([0, 1, np.nan], len(values) // 3)
        x, y, across = (values, ends, "y") if axis == "x" else (ends, values, "x")
        self.plot(x, y, style, colour, width=width, of_frame=across, **look)

    def bars(self, axis: str, x: Any, y: Any, half_widths: Any, colour: str) -> None:
        """Error bars along an axis."""
        x, y = (np.repeat(_numbers(values), 3) for values in (x, y))
        reach = np.outer(_numbers(half_widths), [-1, 1, np.nan]).ravel()
        x, y, cap = (x + reach, y, "|") if axis == "x" else (x, y + reach, "_")
        self.marks.append(Line(x=x, y=y, colour=colour, width=0.8, marker=cap))

    def fill(self, x: Any, y: Any, colour: str, **look: Any) -> None:
        """A polygon."""
        self.marks.append(Area(x=_numbers(x), y=_numbers(y), colour=colour, **look))

    def band(self, axis: str, along: Any, low: Any, high: Any, colour: str, **look: Any) -> None:
        """Fills between two values of an axis, at each place along the other."""
        along, low, high = np.broadcast_arrays(*map(_numbers, (along, low, high)))
        known = np.isfinite(along + low + high)
        there, back = np.r_[along[known], along[known][::-1]], np.r_[low[known], high[known][::-1]]
        self.fill(*((back, there) if axis == "x" else (there, back)), colour, **look)

    def cells(self, corners: Numbers, **look: Any) -> None:
        """A mesh, from the (x, y) of each corner of each cell."""
        self.marks.append(Cells(x=corners[..., 0], y=corners[..., 1], colour="#555555", **look))
        self.to_scale, self.x.margin, self.y.margin = True, 0, 0

    def note(self, x: float, y: float, text: str, **look: Any) -> None:
        """Words at a point."""
        self.marks.append(Note(x=_numbers(x), y=_numbers(y), text=text, **look))

    def say(self, text: str) -> None:
        """Words in the middle, where there is nothing to draw."""
        self.note(0.5, 0.5, text, of_frame="xy")

    def values(self, axis: str) -> Numbers:
        """All that its marks have along an axis, but for the points of a curve that the other axis cannot show."""
        other, found = "xy".replace(axis, ""), [np.zeros(0)]
        for mark in (mark for mark in self.marks if axis not in mark.of_frame and not isinstance(mark, Note)):
            values = getattr(mark, axis)
            if isinstance(mark, Line) and not mark.of_frame and getattr(self, other).log:
                values = values[getattr(mark, other) > 0]
            found.append(values.ravel())
        return np.concatenate(found)


@dataclass
class Chart:
    """Panels in rows. Its size is in points, and it grows by the height of its legends and footnote."""

    panels: list[Panel]
    columns: int
    width: float
    height: float
    legend: bool = False  # one for all the panels, above them
    footnote: str = ""

    @property
    def rows(self) -> int:
        """Of panels."""
        return math.ceil(len(self.panels) / self.columns)


def panels(count: int = 1, height: float = 270) -> tuple[Chart, list[Panel]]:
    """A chart with panels side by side."""
    chart = Chart([Panel() for _ in range(count)], count, NARROW if count == 1 else WIDE, height)
    return chart, chart.panels


def grid(count: int) -> tuple[Chart, list[Panel]]:
    """A chart with this many panels, at most three abreast."""
    if count < 3:
        return panels(count)
    columns = 2 if count == 4 else 3
    chart = Chart([Panel() for _ in range(count)], columns, WIDE, (240 if count == 4 else 205) * -(-count // columns))
    return chart, chart.panels


def legend_entries(*of: Panel) -> list[Mark]:
    """The first mark with each label."""
    entries: dict[str, Mark] = {}
    for mark in (mark for panel in of for mark in panel.marks if mark.label):
        entries.setdefault(mark.label, mark)
    return list(entries.values())


def _numbers(values: Any) -> Numbers:
    return np.atleast_1d(np.asarray(values, dtype=float))
