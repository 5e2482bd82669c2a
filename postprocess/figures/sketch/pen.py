"""The conventions of an engineering drawing, on a sheet measured in points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from striation.postprocess.charts.chart import Chart, Panel
from striation.postprocess.charts.lettering import text_width
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, WHITE, Note, Numbers

METAL, CRACK, LOAD, INK = "#e9edf1", COLOURS[1], COLOURS[0], "#333333"
SIZE, HEAD = 10, 6.0  # of letters, and of an arrow's head


@dataclass(frozen=True)
class View:
    """Takes a specimen's mm to the sheet. One that lies down has its y to the right, and its x up."""

    scale: float
    origin: tuple[float, float] = (0.0, 0.0)
    lies_down: bool = False

    def __call__(self, points: Any) -> Numbers:
        return self.turn(points) * self.scale + self.origin

    def turn(self, vectors: Any) -> Numbers:
        """Directions on the sheet."""
        vectors = np.asarray(vectors, dtype=float)
        return vectors[..., ::-1] if self.lies_down else vectors


class Sheet:
    """A drawing that grows to hold what is put on it."""

    def __init__(self) -> None:
        self.panel = Panel(to_scale=True, framed=False)

    def line(self, points: Any, colour: str = INK, width: float = 0.5, style: str = "-") -> None:
        """Through points."""
        self.panel.trace(points, style, colour, width=width)

    def fill(self, points: Any, colour: str) -> None:
        """A polygon without an outline."""
        x, y = np.transpose(points)
        self.panel.fill(x, y, colour)

    def shape(self, points: Any, fill: str = METAL, edge: str = BLACK, style: str = "-") -> None:
        """A closed outline."""
        self.fill(points, fill)
        self.line([*points, points[0]], edge, 1.0, style)

    def hole(self, centre: Any, radius: float, fill: str = WHITE) -> None:
        """A circle."""
        self.shape(centre + arc(radius, radius, 0, 360), fill)

    def words(self, at: Any, text: str, align: str = "center", colour: str = BLACK, **look: Any) -> None:
        """At a point."""
        self.panel.note(at[0], at[1], text, align=align, colour=colour, **{"size": SIZE} | look)

    def words_beyond(self, at: Any, way: Any, text: str, colour: str = BLACK) -> None:
        """Next to a point, on the side to which a direction leads."""
        align = "center" if abs(way[1]) > abs(way[0]) else "left" if way[0] > 0 else "right"
        self.words(at + _unit(way) * (9 if align == "center" else 4), text, align, colour)

    def arrow(self, tail: Any, head: Any, colour: str = LOAD, width: float = 1.1) -> None:
        """With a filled head."""
        if (length := math.dist(tail, head)) < 2:
            return
        back = _unit(np.subtract(tail, head)) * min(HEAD + width, length)
        side = (0.22 + 0.12 * width) * np.array([-back[1], back[0]])
        self.line([tail, head + 0.8 * back], colour, width)
        self.fill([head, head + back + side, head + back - side], colour)

    def dimension(self, start: Numbers, end: Numbers, axis: int, level: float, text: str, before: bool = False) -> None:
        """The distance along an axis of the sheet between two points, drawn at a level of the other axis.

        Where the words do not fit they stand after its higher end, or `before` its lower one.
        """
        along, away = np.eye(2)[axis], np.eye(2)[1 - axis]
        start, end = sorted((start, end), key=lambda point: point[axis])
        low, high = (point[axis] * along + level * away for point in (start, end))
        side = math.copysign(1, level - start[1 - axis])
        for point, foot in ((start, low), (end, high)):
            self.line([point + 2 * side * away, foot + 3 * side * away], GREY, 0.4)
        length = high[axis] - low[axis]
        inside = length > 2.8 * HEAD
        self.line([low, high])
        for foot, outwards in ((low, -along), (high, along)):
            self.arrow(foot + outwards * (-8 if inside else 12), foot, INK, 0.5)
        if text_width(text, SIZE) < length + 6:
            self.words((low + high) / 2 + 8 * side * away, text, upright=bool(axis))
        else:
            foot, outwards = (low, -along) if before else (high, along)
            gap = 4 if inside else 14
            if axis:
                self.words((low + high) / 2 + 6 * side * away, text, "left" if side > 0 else "right")
            else:
                self.words(foot + gap * outwards, text, "right" if before else "left")

    def leader(self, point: Numbers, to: Any, text: str) -> None:
        """Words that point at something."""
        self.arrow(np.asarray(to), point, INK, 0.5)
        self.words_beyond(np.asarray(to), np.array([to[0] - point[0], 0]), text)

    def bounds(self) -> tuple[Numbers, Numbers]:
        """The lower left and upper right corners of all that is drawn."""
        x, y = [self.panel.values("x")], [self.panel.values("y")]
        for note in (mark for mark in self.panel.marks if isinstance(mark, Note)):
            start = {"left": 0, "center": -0.5, "right": -1}[note.align]
            spans = [text_width(note.text, note.size) * np.array([start, start + 1]), note.size * np.array([-0.7, 0.7])]
            x.append(note.x + spans[note.upright])
            y.append(note.y + spans[not note.upright])
        points = np.array([np.concatenate(x), np.concatenate(y)])
        return np.nanmin(points, axis=1), np.nanmax(points, axis=1)

    def title(self, text: str, x: float, y: float) -> None:
        """The name of a view."""
        self.words((x, y), text, colour=GREY, size=9)


def side_by_side(sheets: Sequence[Sheet], note: str) -> Chart:
    """One chart of several views, whose origins are level, under a note."""
    whole, right = Sheet(), 0.0
    for sheet in sheets:
        low, high = sheet.bounds()
        for mark in sheet.panel.marks:
            mark.x = mark.x + right - low[0]
        whole.panel.marks += sheet.panel.marks
        right += high[0] - low[0] + 26
    low, high = whole.bounds()
    if note:
        whole.words(((low[0] + high[0]) / 2, high[1] + 14), note, colour=LOAD, size=11)
        low, high = whole.bounds()
    whole.panel.limit((low[0] - 6, high[0] + 6), (low[1] - 6, high[1] + 6))
    return Chart([whole.panel], 1, *(high - low + 12))


def arc(across: float, up: float, start: float, end: float) -> Numbers:
    """Points on an ellipse round the origin, between two angles in degrees."""
    angles = np.radians(np.linspace(start, end, 2 + round(abs(end - start) / 6)))
    return np.column_stack([across * np.cos(angles), up * np.sin(angles)])


def rectangle(left: float, right: float, bottom: float, top: float) -> Numbers:
    """Its corners."""
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def _unit(vector: Any) -> Numbers:
    return np.asarray(vector) / math.hypot(*vector)
