"""Where each part of a chart goes, in points from its top left corner."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from striation.postprocess.charts.chart import Chart, Panel, legend_entries
from striation.postprocess.charts.lettering import text_width, wrapped
from striation.postprocess.charts.marks import Area, Line, Mark
from striation.postprocess.charts.scales import TICK_SIZE, ends, ticks

LABEL_SIZE, LEGEND_SIZE, FOOTNOTE_SIZE = 10.5, 9.5, 8
LINE = 13.5  # from one line of words to the next
SAMPLE = 26  # the room of a legend's sample
COLOUR_BAR = 72  # and that of a colour scale
SLANT = 30  # degrees, of names that do not fit abreast
_ALONG_BAR = {"|": "x", "_": "y"}  # the axis of an error bar, by its caps

Legend = list[tuple[float, float, Mark, str]]  # where each entry starts, and its words


@dataclass
class Scale:
    """An axis as it is drawn."""

    low: float
    high: float
    ticks: list[float] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # of its label
    room: float = 0  # that the names take, away from the frame
    slanted: bool = False


@dataclass
class Frame:
    """A panel's rectangle, and what stands round it."""

    panel: Panel
    x: Scale
    y: Scale
    left: float = 0
    top: float = 0
    width: float = 0
    height: float = 0
    legend: Legend = field(default_factory=list)


@dataclass
class Layout:
    """A whole chart."""

    frames: list[Frame]
    legend: Legend
    footnote: list[str]
    height: float


def lay_out(chart: Chart) -> Layout:
    """Places the frames, so that those of a row are level and no words touch."""
    frames = list(map(_frame, chart.panels))
    entries = legend_entries(*(frame.panel for frame in frames)) if chart.legend else []
    legend = _legend(entries, chart.width / 2, chart.width - 20)
    width, top = chart.width / chart.columns, _height(legend)
    for first in range(0, len(frames), chart.columns):
        top = _place_row(frames[first : first + chart.columns], top, width, chart.height / chart.rows)
    footnote = wrapped(chart.footnote, FOOTNOTE_SIZE, chart.width - 20, most_lines=4)
    return Layout(frames, legend, footnote, top + 10.5 * len(footnote) + 3 * bool(footnote))


def _frame(panel: Panel) -> Frame:
    """An error bar or a band that reaches zero runs off a logarithmic axis, and does not vanish from it."""
    x, y = Scale(*ends(panel.x, panel.values("x"))), Scale(*ends(panel.y, panel.values("y")))
    marks = []
    for mark in panel.marks:
        reaches = "xy" if isinstance(mark, Area) else _ALONG_BAR.get(mark.marker, "") if isinstance(mark, Line) else ""
        floors: dict[str, Any] = {
            name: np.where(getattr(mark, name) <= 0, scale.low / 10, getattr(mark, name))
            for name, axis, scale in (("x", panel.x, x), ("y", panel.y, y))
            if axis.log and name in reaches and name not in mark.of_frame
        }
        marks.append(replace(mark, **floors) if floors else mark)
    return Frame(replace(panel, marks=marks), x, y)


def _place_row(row: list[Frame], top: float, width: float, height: float) -> float:
    """Returns the bottom of the row."""
    for column, frame in enumerate(row):
        _fit(frame, column * width, width, height)
    above = max(_height(frame.legend) + LINE * bool(frame.panel.title) + 8 * frame.panel.framed for frame in row)
    tallest = max(frame.height for frame in row)
    for frame in row:
        frame.top = top + above + (tallest - frame.height) / 2
        start = frame.top - 5 - LINE * bool(frame.panel.title) - _height(frame.legend)
        frame.legend = [(x, start + y, mark, words) for x, y, mark, words in frame.legend]
    return max(f.top + f.height + (f.x.room + LINE * len(f.x.lines) + 10) * f.panel.framed for f in row)


def _fit(frame: Frame, start: float, width: float, height: float) -> None:
    """Sizes a frame within its share of the chart."""
    panel, x, y = frame.panel, frame.x, frame.y
    left = right = 0.0
    if panel.framed:
        height -= 45
        y.names = ticks(panel.y, y.low, y.high, height, across=False)[1]
        y.lines = wrapped(panel.y.label, LABEL_SIZE, height + 20)
        left, right = _widest(y.names) + LINE * len(y.lines) + 14, COLOUR_BAR if panel.colour_scale else 22
    frame.width, frame.height = width - left - right, height
    if panel.to_scale:
        scale = min(frame.width / (x.high - x.low), height / (y.high - y.low))
        frame.width, frame.height = scale * (x.high - x.low), scale * (y.high - y.low)
    frame.left = start + left + (width - left - right - frame.width) / 2
    if panel.framed:
        y.ticks, y.names = ticks(panel.y, y.low, y.high, frame.height, across=False)
        x.ticks, x.names = ticks(panel.x, x.low, x.high, frame.width, across=True)
        x.lines = wrapped(panel.x.label, LABEL_SIZE, width - left)
        x.slanted = panel.x.ticks is not None and len(x.names) * (_widest(x.names) + 4) > frame.width
        x.room, y.room = LINE + 3 + x.slanted * _widest(x.names) / 2, _widest(y.names) + 5
    if panel.legend:
        middle = frame.left + frame.width / 2
        frame.legend = _legend(legend_entries(panel), middle, 2 * min(middle - start, start + width - middle) - 4)


def entry_width(words: str) -> float:
    """Of an entry of a legend, with the gap after it."""
    return SAMPLE + text_width(words, LEGEND_SIZE) + 10


def _legend(entries: list[Mark], middle: float, room: float) -> Legend:
    """Entries in centred rows."""
    rows: list[list[tuple[float, Mark, str]]] = []
    for mark in entries:
        words = wrapped(mark.label, LEGEND_SIZE, room - SAMPLE, most_lines=1)[0]
        width = entry_width(words)
        if not rows or sum(entry[0] for entry in rows[-1]) + width - 10 > room:
            rows.append([])
        rows[-1].append((width, mark, words))
    placed = []
    for number, row in enumerate(rows):
        x = middle - (sum(entry[0] for entry in row) - 10) / 2
        for width, mark, words in row:
            placed.append((x, (number + 0.5) * LINE + 1, mark, words))
            x += width
    return placed


def _height(legend: Legend) -> float:
    return LINE * len({entry[1] for entry in legend})


def _widest(names: list[str]) -> float:
    return max((text_width(name, TICK_SIZE) for name in names), default=0)
