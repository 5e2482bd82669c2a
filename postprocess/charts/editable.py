"""A chart as a matplotlib figure, to edit in Python or to save as PDF. It is laid out as its SVG is."""

import warnings
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import Formatter, Locator, NullFormatter
from matplotlib.transforms import blended_transform_factory

from striation.postprocess.charts import layout
from striation.postprocess.charts.chart import Axis, Chart
from striation.postprocess.charts.layout import LABEL_SIZE, Frame, Legend, Scale
from striation.postprocess.charts.lettering import FONTS, runs
from striation.postprocess.charts.marks import GREY, GRID, WHITE, Area, Cells, Line, Mark, Note
from striation.postprocess.charts.scales import TICK_SIZE, tick_labels, ticks
from striation.postprocess.charts.shading import SHADES, scale_ends
from striation.postprocess.charts.svg_marks import MOST_CELLS, SHAPES

POINTS_PER_INCH = 72
_FONTS = sorted(set(FONTS) & {font.name for font in fontManager.ttflist}, key=FONTS.index)
_SHRINK = 1 if _FONTS[1:] else 0.88  # matplotlib's own font is wider than those that charts are laid out for


def as_figure(chart: Chart) -> Figure:
    """A figure that pyplot does not know of."""
    page = layout.lay_out(chart)
    size = np.array([chart.width, page.height])
    with _house_style():
        figure = Figure(figsize=tuple(size / POINTS_PER_INCH))
        handles: dict[int, Any] = {}
        for frame in page.frames:
            axes = _add_axes(figure, size, frame, frame.left, frame.width)
            handles |= {id(mark): _draw(axes, frame, mark) for mark in frame.panel.marks}
            _set_axes(axes, frame)
            _add_legend(axes, frame.legend, handles, size)
        for frame in page.frames:
            _add_colour_bar(figure, size, frame)
        _add_legend(figure, page.legend, handles, size)
        if page.footnote:
            words = "\n".join(map(_typeset, page.footnote))
            figure.text(
                0.5, 3 / page.height, words, size=layout.FOOTNOTE_SIZE * _SHRINK, color=GREY, ha="center", va="bottom"
            )
    return figure


def save(chart: Chart, path: Path) -> None:
    """Writes any format that matplotlib knows by the ending, with its fonts embedded as journals ask."""
    with _house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"(?s)Glyph \d+ .*missing from font")
        as_figure(chart).savefig(path, dpi=300 if path.suffix == ".pdf" else 110)


def _house_style() -> Any:
    """Over the defaults, since a user's matplotlibrc may ask for LaTeX."""
    settings = {"font.family": _FONTS, "pdf.fonttype": 42}
    return matplotlib.style.context(["default", settings])


def _typeset(text: str) -> str:
    """Users' words are text, whatever dollar signs they hold."""
    scripts = {-1: r"$_\mathregular{%s}$", 1: r"$^\mathregular{%s}$"}
    return "".join(scripts[level] % piece if level else piece.replace("$", r"\$") for piece, level in runs(text))


def _add_axes(figure: Figure, size: Any, frame: Frame, left: float, width: float) -> Axes:
    bottom = size[1] - frame.top - frame.height
    return figure.add_axes((left / size[0], bottom / size[1], width / size[0], frame.height / size[1]))


def _draw(axes: Axes, frame: Frame, mark: Mark) -> Any:
    look: dict[str, Any] = {"color": mark.colour, "label": mark.label or None, "zorder": 2}
    if mark.of_frame:
        look["transform"] = blended_transform_factory(
            *(axes.transAxes if name in mark.of_frame else axes.transData for name in "xy")
        )
    if isinstance(mark, Line):
        look |= {"linestyle": mark.dashes or "none", "linewidth": mark.width, "marker": mark.marker or "none"}
        if mark.marker == "→":  # from its point, to the right
            look["marker"] = SHAPES["→"]
        return axes.plot(
            mark.x,
            mark.y,
            ms=mark.size * (8 if mark.marker == "→" else 1),
            mfc="none" if mark.hollow else mark.colour,
            **look,
        )[0]
    if isinstance(mark, Area):
        return axes.fill(*(v if len(v) else [np.nan] for v in (mark.x, mark.y)), alpha=mark.opacity, lw=0, **look)[0]
    if isinstance(mark, Note):
        look |= {
            "size": mark.size * _SHRINK,
            "ha": mark.align,
            "va": "center",
            "rotation": 90 * mark.upright,
            "zorder": 3,
        }
        return axes.text(mark.x[0], mark.y[0], _typeset(mark.text), **look)
    assert isinstance(mark, Cells)
    look = {"facecolors": WHITE if mark.fills is None else mark.fills}
    if mark.values is not None:
        look = {"array": mark.values, **_colouring(frame)}
    look |= {"edgecolors": mark.colour if mark.edges else "face", "linewidths": mark.edges or 0.5}
    corners: Any = np.stack([mark.x, mark.y], axis=-1)
    return axes.add_collection(PolyCollection(corners, rasterized=len(corners) > MOST_CELLS, **look))


def _set_axes(axes: Axes, frame: Frame) -> None:
    panel = frame.panel
    for name, axis, scale in (("x", panel.x, frame.x), ("y", panel.y, frame.y)):
        getattr(axes, f"set_{name}lim")((scale.low, scale.high)[:: -1 if axis.reverse else 1])
        if axis.log:
            getattr(axes, f"set_{name}scale")("log", nonpositive="mask")
        _set_ticks(getattr(axes, f"{name}axis"), axis, scale)
    axes.set_title(_typeset(panel.title), size=LABEL_SIZE * _SHRINK, color=panel.title_colour, pad=5)
    axes.tick_params(which="both", direction="in", labelsize=TICK_SIZE * _SHRINK, labelfontfamily=_FONTS)
    if not panel.to_scale:
        axes.grid(color=GRID)
    if not panel.framed:
        axes.set_axis_off()


def _set_ticks(drawn: Any, axis: Axis, scale: Scale) -> None:
    drawn.set_label_text("\n".join(map(_typeset, scale.lines)), size=LABEL_SIZE * _SHRINK)
    drawn.set_minor_formatter(NullFormatter())
    if axis.ticks is None:
        drawn.set_major_locator(_Round(axis))
        drawn.set_major_formatter(_Plain())
        return
    slant = {"rotation": layout.SLANT, "ha": "right", "rotation_mode": "anchor"} if scale.slanted else {}
    drawn.set_ticks(scale.ticks, list(map(_typeset, scale.names)), **slant)
    drawn.set_ticks([], minor=True)


class _Round(Locator):
    """The report's ticks, also after the reader has changed the limits or the scale."""

    def __init__(self, axis: Axis) -> None:
        self._whole = axis.whole

    def __call__(self) -> list[float]:
        drawn: Any = self.axis
        across, box = drawn.axis_name == "x", drawn.axes.bbox
        length = (box.width if across else box.height) * POINTS_PER_INCH / drawn.axes.figure.dpi
        low, high = sorted(drawn.get_view_interval())
        return ticks(Axis(log=drawn.get_scale() == "log", whole=self._whole), low, high, length, across)[0]


class _Plain(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        return list(map(_typeset, tick_labels(values)))


def _add_legend(owner: Axes | Figure, entries: Legend, handles: dict[int, Any], size: Any) -> None:
    if not entries:
        return
    rows = sorted({entry[1] for entry in entries})
    middle = (owner.get_position().x0 + owner.get_position().x1) / 2 if isinstance(owner, Axes) else 0.5
    columns = -(-len(entries) // len(rows))
    widest = max(layout.entry_width(entry[3]) for entry in entries)
    owner.legend(
        [handles[id(entry[2])] for entry in entries],
        [_typeset(entry[3]) for entry in entries],
        loc="center",
        bbox_to_anchor=(middle, 1 - np.mean(rows) / size[1]),
        bbox_transform=owner.figure.transFigure,
        ncols=columns,
        # Its entries stand in columns, which may need more room than the rows that were laid out.
        fontsize=layout.LEGEND_SIZE
        * _SHRINK
        * (min(1, 2 * min(middle, 1 - middle) * size[0] / (columns * widest)) if rows[1:] else 1),
        frameon=False,
        columnspacing=1,
        handletextpad=0.5,
        labelspacing=0.3,
    )


def _colouring(frame: Frame) -> dict[str, Any]:
    scale = frame.panel.colour_scale
    return {
        "cmap": ListedColormap(SHADES),
        "norm": (LogNorm if scale and scale.log else Normalize)(*scale_ends(frame.panel)),
    }


def _add_colour_bar(figure: Figure, size: Any, frame: Frame) -> None:
    if scale := frame.panel.colour_scale:
        bar = _add_axes(figure, size, frame, frame.left + frame.width + 10, 9)
        figure.colorbar(ScalarMappable(**_colouring(frame)), cax=bar)
        _set_ticks(bar.yaxis, scale, Scale(0, 1, lines=[scale.label]))
        bar.tick_params(which="both", length=0, labelsize=TICK_SIZE * _SHRINK, labelfontfamily=_FONTS)
