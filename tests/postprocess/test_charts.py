"""Charts put values where their axes say, as SVG and in matplotlib."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg

from report_support import words
from striation.postprocess.charts.chart import Axis, grid, panels
from striation.postprocess.charts.editable import as_figure, save
from striation.postprocess.charts.scales import ticks
from striation.postprocess.charts.svg import as_svg
from striation.postprocess.charts.svg_marks import MOST_CELLS

RED = "#ff0000"


def read(label):
    """A tick's number, from its text or its element."""
    if not isinstance(label, str):
        label = (label.text or "") + "".join(f"^{span.text}" for span in label)
    plain = re.sub(r"\$|\\mathregular|[{},]", "", label).replace("−", "-")
    return float(re.sub(r"^10\^", "1e", plain).replace("×10^", "e"))


@given(low=st.floats(-11, 7), decades=st.floats(0.001, 9), log=st.sampled_from(["", "x", "xy"]))
@example(low=-7.9, decades=0.1, log="xy")
def test_a_curve_read_off_the_ticks_gives_its_values(low, decades, log):
    values = np.geomspace(10**low, 10 ** (low + decades), 3)
    chart, (panel,) = panels()
    panel.plot(values, values[::-1], "-", RED)
    panel.label("", "", log)
    image = ElementTree.fromstring(as_svg(chart))
    drawn = np.array(image.find(f".//{{*}}path[@stroke='{RED}']").get("d")[1:].split(), float).reshape(-1, 2)
    for name, anchor, places, wanted in zip("xy", ("middle", "end"), drawn.T, (values, values[::-1]), strict=True):
        ticks = image.findall(f".//{{*}}text[@text-anchor='{anchor}']")
        scaled = np.log if name in log else np.asarray
        first, last = scaled([read(ticks[0]), read(ticks[-1])])
        start, end = (float(tick.get(name)) - 3.3 * (name == "y") for tick in (ticks[0], ticks[-1]))
        expected = start + (end - start) * (scaled(wanted) - first) / (last - first)
        assert places[[0, -1]] == pytest.approx(expected[[0, -1]], abs=0.7)


@settings(max_examples=4)
@given(low=st.floats(-11, 7), decades=st.floats(0.01, 9))
@example(low=0.9, decades=0.7)
@example(low=-7.9, decades=0.1)
def test_in_matplotlib_a_log_axis_has_true_labels_that_do_not_touch(low, decades):
    chart, (panel, *_) = grid(3)
    panel.plot(*[[10**low, 10 ** (low + decades)]] * 2)
    panel.label("", "", log="xy")
    figure = as_figure(chart)
    FigureCanvasAgg(figure).draw()
    for axis in (figure.axes[0].xaxis, figure.axes[0].yaxis):
        boxes = [label.get_window_extent() for label in axis.get_ticklabels(which="both") if label.get_text()]
        assert len(boxes) >= 2 and not any(one.overlaps(other) for one, other in pairwise(boxes))
        labelled = [read(label.get_text()) for label in axis.get_ticklabels()]
        assert labelled == pytest.approx(axis.get_ticklocs(), abs=0, rel=1e-9)


def test_any_words_make_a_sound_image(tmp_path):
    text = "$\\x$ --> <b>& \x1b\0 日本"
    chart, (panel,) = panels()
    panel.plot([1, 2], [1, 2], label=f"_{text}")
    panel.title = chart.footnote = text
    panel.legend = True
    assert words(as_svg(chart)).count("$\\x$ --> <b>&    日本") == 2
    before = dict(matplotlib.rcParams)
    save(chart, tmp_path / "words.pdf")
    assert (tmp_path / "words.pdf").read_bytes().startswith(b"%PDF") and dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    "values", [[], [np.nan], [0, 0], [5], [-1, np.inf], [1e-300, 1e300], [0, 5e-324], [1e-320, 1e-310]]
)
@pytest.mark.parametrize("log", ["", "xy"])
def test_any_values_can_be_drawn(values, log):
    chart, (panel,) = panels()
    panel.plot(values, values, "o-")
    panel.band("y", values, 0, values, RED)
    panel.label("a", "b", log)
    assert not re.search("nan|inf", as_svg(chart))


def test_an_image_does_not_grow_with_its_data():
    random = np.random.default_rng(0)
    chart, (curve, mesh) = panels(2)
    x = np.linspace(0, 1, 500_000)
    curve.plot(x, x**2, "o-")
    curve.plot(x, random.random(len(x)))
    mesh.cells(random.normal(size=(10 * MOST_CELLS, 1, 2)) ** 9 + 1e-6 * random.random((1, 4, 2)))
    assert len(as_svg(chart)) < 400_000


def corners_of(chart):
    """Those of the red path, and the frame's top and bottom."""
    image = ElementTree.fromstring(as_svg(chart))
    path = next(each for each in image.findall(".//{*}path") if RED in (each.get("stroke"), each.get("fill")))
    frame = image.find(".//{*}clipPath/{*}rect")
    top = float(frame.get("y"))
    return np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(-1, 2), top, top + float(frame.get("height"))


def test_a_long_curve_keeps_its_spikes():
    chart, (panel,) = panels()
    y = np.zeros(100_000)
    y[[12_345, 67_891]] = 1, -1
    panel.plot(np.arange(len(y)), y, "-", RED)
    panel.limit(y=(-1, 1))
    corners, top, bottom = corners_of(chart)
    assert (corners[:, 1].min(), corners[:, 1].max()) == pytest.approx((top, bottom), abs=0.11)


@pytest.mark.parametrize("kind", ["bar", "band"])
def test_an_error_wider_than_its_value_runs_off_a_log_axis(kind):
    chart, (panel,) = panels()
    panel.plot([1, 2], [1, 100])
    panel.bars("y", 1, 1, 3, RED) if kind == "bar" else panel.band("y", [1, 2], [-2, 50], [4, 150], RED)
    panel.label("", "", log="y")
    corners, top, bottom = corners_of(chart)
    assert top < corners[:, 1].min() < bottom < corners[:, 1].max()
    axes = as_figure(chart).axes[0]
    drawn = axes.lines[1].get_ydata() if kind == "bar" else axes.patches[0].get_xy()[:, 1]
    assert 0 < np.nanmin(drawn) < axes.get_ylim()[0]


def test_a_point_that_a_log_axis_hides_does_not_stretch_the_other():
    chart, (panel,) = panels()
    panel.plot([0, 1, 10], [1000, 2, 1])
    panel.label("", "", log="x")
    assert as_figure(chart).axes[0].get_ylim()[1] < 2.1


def test_a_short_log_axis_has_two_ticks():
    assert len(ticks(Axis(log=True), 0.0501, 0.1992, 160, across=True)[0]) >= 2


def test_long_names_stay_distinct_in_a_legend():
    chart, (panel,) = panels()
    for end in "AB":
        panel.plot([1, 2], [1, 2], label=f"SI-{'疲' * 80}-{end}")
    panel.legend = True
    assert [(name[:4], name[-2:]) for name in words(as_svg(chart))[-2:]] == [("SI-疲", "-A"), ("SI-疲", "-B")]
    assert "tspan" not in as_svg(chart)  # SI is no symbol


def test_the_two_faces_of_a_crack_do_not_cancel():
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], dtype=float)
    chart, (panel,) = panels()
    panel.cells(np.array([square, square[::-1]]), fills=np.array([RED, RED]))
    steps = corners_of(chart)[0].reshape(2, 4, 2)
    turns = steps[:, 1, 0] * steps[:, 2, 1] - steps[:, 1, 1] * steps[:, 2, 0]
    assert turns[0] * turns[1] > 0  # as SVG's rule of filling needs


def test_a_fine_even_mesh_makes_a_small_image_of_the_same_field():
    places = np.mgrid[:400, :200].reshape(2, -1).T
    chart, (panel, _) = panels(2)
    corners = places[:, None] + np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])
    panel.cells(corners, fills=np.where(places[:, 0] < 100, RED, "#0000ff"), edges=0)
    image = as_svg(chart)
    red, blue = (re.search(f'd="([^"]*)" fill="{fill}"', image)[1].count("z") for fill in (RED, "#0000ff"))
    assert len(image) < 500_000 and red / (red + blue) == pytest.approx(0.25, abs=0.02)
