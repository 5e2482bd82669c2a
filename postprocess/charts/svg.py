"""A chart as SVG. It is written here since importing matplotlib alone costs more than most runs do."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from striation.postprocess.charts import layout, svg_marks
from striation.postprocess.charts.chart import Chart
from striation.postprocess.charts.layout import LABEL_SIZE, LINE, Frame, Legend
from striation.postprocess.charts.lettering import FONTS
from striation.postprocess.charts.marks import GREY, GRID, WHITE, Area, Cells, Line, Mark, Note, Numbers
from striation.postprocess.charts.scales import TICK_SIZE, minor_ticks, shares, ticks
from striation.postprocess.charts.shading import SHADES, scale_ends, shades
from striation.postprocess.charts.svg_marks import text


def as_svg(chart: Chart) -> str:
    """The text of an image that needs no other file, and whose words can be edited."""
    page = layout.lay_out(chart)
    width, height = round(chart.width), round(page.height)
    parts = [part for number, frame in enumerate(page.frames) for part in _panel(frame, f"frame{number}")]
    parts += _legend(page.legend)
    for number, line in enumerate(page.footnote, start=-len(page.footnote)):
        parts.append(text(width / 2, height + 10.5 * number + 3, line, layout.FOOTNOTE_SIZE, colour=GREY))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" '
        f'font-family="{", ".join(FONTS)}, sans-serif" stroke-linejoin="round">\n'
        f'<rect width="{width}" height="{height}" fill="{WHITE}"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _panel(frame: Frame, name: str) -> Iterator[str]:
    panel, middle = frame.panel, frame.left + frame.width / 2
    box = f'x="{frame.left:.1f}" y="{frame.top:.1f}" width="{frame.width:.1f}" height="{frame.height:.1f}"'
    across, up = _across(frame, np.array(frame.x.ticks)), _up(frame, np.array(frame.y.ticks))
    if not panel.to_scale:
        lines = [f"M{x:.1f} {frame.top:.1f}v{frame.height:.1f}" for x in across]
        lines += [f"M{frame.left:.1f} {y:.1f}h{frame.width:.1f}" for y in up]
        yield f'<path d="{"".join(lines)}" stroke="{GRID}" stroke-width=".8"/>'
    yield f'<clipPath id="{name}"><rect {box}/></clipPath><g clip-path="url(#{name})">' if panel.framed else "<g>"
    yield from (_mark(frame, mark) for mark in panel.marks if not isinstance(mark, Note))
    yield "</g>"
    yield from (_mark(frame, mark) for mark in panel.marks if isinstance(mark, Note))
    if panel.framed:
        yield f'<rect {box} fill="none" stroke="#000" stroke-width=".8"/>'
        yield from _axes(frame, across, up)
    if panel.title:
        yield text(middle, frame.top - 10, panel.title, LABEL_SIZE, colour=panel.title_colour)
    if panel.colour_scale:
        yield from _colour_bar(frame)
    yield from _legend(frame.legend)


def _across(frame: Frame, values: Numbers, of_frame: bool = False) -> Numbers:
    share = values if of_frame else shares(values, frame.x.low, frame.x.high, frame.panel.x.log)
    return frame.left + frame.width * (1 - share if frame.panel.x.reverse and not of_frame else share)


def _up(frame: Frame, values: Numbers, of_frame: bool = False) -> Numbers:
    share = values if of_frame else shares(values, frame.y.low, frame.y.high, frame.panel.y.log)
    return frame.top + frame.height * (1 - share)


def _mark(frame: Frame, mark: Mark) -> str:
    x, y = _across(frame, mark.x, "x" in mark.of_frame), _up(frame, mark.y, "y" in mark.of_frame)
    if isinstance(mark, Note):
        return text(x[0], y[0], mark.text, mark.size, mark.align, mark.colour, 90 * mark.upright)
    if isinstance(mark, Cells):
        fills = np.full(len(x), WHITE) if mark.fills is None else mark.fills
        if mark.values is not None and (scale := frame.panel.colour_scale):
            fills = shades(shares(mark.values, *scale_ends(frame.panel), scale.log))
        return svg_marks.cells(mark, x, y, fills)
    return _shape(mark, x, y)


def _shape(mark: Mark, x: Numbers, y: Numbers) -> str:
    if isinstance(mark, Area):
        return svg_marks.area(mark, x, y)
    assert isinstance(mark, Line)
    return svg_marks.curve(mark, x, y)


def _axes(frame: Frame, across: Numbers, up: Numbers) -> Iterator[str]:
    x, y, left, bottom = frame.x, frame.y, frame.left, frame.top + frame.height
    lines = [f"M{at:.1f} {bottom:.1f}v-3.5" for at in across] + [f"M{left:.1f} {at:.1f}h3.5" for at in up]
    if frame.panel.x.log and frame.panel.x.ticks is None:
        lines += [f"M{at:.1f} {bottom:.1f}v-2" for at in _across(frame, np.array(minor_ticks(x.low, x.high)))]
    if frame.panel.y.log:
        lines += [f"M{left:.1f} {at:.1f}h2" for at in _up(frame, np.array(minor_ticks(y.low, y.high)))]
    yield f'<path d="{"".join(lines)}" stroke="#000" stroke-width=".7"/>'
    align, turn = ("right", layout.SLANT) if x.slanted else ("center", 0)
    yield from (
        text(at, bottom + 9, name, TICK_SIZE, align, turn=turn) for at, name in zip(across, x.names, strict=True)
    )
    yield from (text(left - 4, at, name, TICK_SIZE, "right") for at, name in zip(up, y.names, strict=True))
    for number, line in enumerate(x.lines):
        yield text(left + frame.width / 2, bottom + x.room + (number + 0.55) * LINE, line, LABEL_SIZE)
    for number, line in enumerate(reversed(y.lines)):
        yield text(left - y.room - (number + 0.7) * LINE, bottom - frame.height / 2, line, LABEL_SIZE, turn=90)


def _colour_bar(frame: Frame) -> Iterator[str]:
    scale, (low, high) = frame.panel.colour_scale, scale_ends(frame.panel)
    assert scale
    left, bottom = frame.left + frame.width + 10, frame.top + frame.height
    for number, shade in enumerate(SHADES):
        height = frame.height * (1 - number / len(SHADES))
        yield f'<rect x="{left:.1f}" y="{frame.top:.1f}" width="9" height="{height:.1f}" fill="{shade}"/>'
    values, names = ticks(scale, low, high, frame.height, across=False)
    for share, name in zip(shares(np.array(values), low, high, scale.log), names, strict=True):
        yield text(left + 12, bottom - share * frame.height, name, TICK_SIZE, "left")
    yield text(left + layout.COLOUR_BAR - 19, bottom - frame.height / 2, scale.label, LABEL_SIZE, turn=90)


def _legend(entries: Legend) -> Iterator[str]:
    for x, y, mark, words in entries:
        if isinstance(mark, Line):
            yield svg_marks.curve(replace(mark, marker=""), x + np.array([0, 21]), np.array([y, y]))
            yield svg_marks.curve(replace(mark, dashes=""), np.array([x + 10.5]), np.array([y]))
        else:
            yield _shape(mark, x + np.array([3, 20, 20, 3]), y + np.array([-4, -4, 4, 4]))
        yield text(x + layout.SAMPLE - 1, y, words, layout.LEGEND_SIZE, "left")
