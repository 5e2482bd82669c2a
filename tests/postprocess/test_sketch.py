"""The sketch of a specimen states its true sizes and loads."""

import numpy as np
import pytest

from report_support import words
from striation.inputs.specimens import SPECIMENS
from striation.inputs.specimens.mix import PLAIN, LoadMix
from striation.inputs.specimens.outline import Outline
from striation.postprocess.charts.svg import as_svg
from striation.postprocess.figures.sketch.pen import CRACK
from striation.postprocess.figures.sketch.specimen import sketch

SIZES = {"width": "50 mm", "crack_length": "2 mm", "thickness": "6 mm"}
HOLE = {"kind": "hole-crack", "hole_diameter": "10 mm"}
NOTCH = {"kind": "notch-crack", "notch_radius": "3 mm"}
TABLE = {"kind": "geometry-table", "crack_lengths": ["1 mm", "9 mm"], "geometry_factors": [1, 2]}
DRAWN = [
    ({"kind": "compact"}, PLAIN, {"a = 2 mm", "B = 6 mm", "H = 60 mm", "P"}),
    ({"kind": "three-point-bend"}, PLAIN, {"Span = 200 mm", "P", "P/2"}),
    ({"kind": "edge-crack"}, LoadMix(1, 0.5), {"Tension S, bending 0.5 S", "H = 200 mm"}),
    ({"kind": "centre-crack", "height": "70 mm"}, LoadMix(0, 1), {"Bending S", "H = 70 mm"}),
    ({"kind": "double-edge-crack", "ends": "parallel"}, PLAIN, {"a = 2 mm", "S"}),
    ({"kind": "corner-crack", "crack_depth": "1 mm"}, PLAIN, {"c = 2 mm", "a = 1 mm", "t = 6 mm"}),
    ({"kind": "surface-crack", "crack_depth": "1 mm"}, PLAIN, {"c = 2 mm", "a = 1 mm"}),
    # The pin's force is 2 × 10 mm over the width of 50 mm.
    (HOLE, LoadMix(1, 0, 2), {"D = 10 mm", "Bearing 2 S", "Bypass S", "Bypass and pin 1.4 S"}),
    (HOLE | {"cracks": 2, "crack_depth": "1 mm"}, PLAIN, {"c = 2 mm", "a = 1 mm"}),
    (NOTCH | {"crack_depth": "1 mm"}, PLAIN, {"r = 3 mm", "a = 2 mm", "c = 1 mm"}),
    (NOTCH | {"stress_at": "root", "stress_concentration": 4}, PLAIN, {"0.25 S"}),
    (NOTCH | {"shape": "through", "loaded_in": "bending"}, PLAIN, {"Span = 200 mm", "P", "P/2"}),
    (TABLE, PLAIN, {"a = 2 mm", "S"}),
]


def texts(chart):
    return set(words(as_svg(chart)))


@pytest.mark.parametrize(("keys", "mix", "wanted"), DRAWN)
def test_a_sketch_names_sizes_and_loads(keys, mix, wanted):
    assert wanted | {"W = 50 mm"} <= texts(sketch(SPECIMENS(SIZES | keys).loaded_by(mix)))


def test_every_built_in_kind_is_tried():
    built_in = {name for name, kind in SPECIMENS.by_name().items() if kind.__module__.startswith("striation.inputs")}
    assert built_in - {keys["kind"] for keys, *_ in DRAWN} == {"mesh"}


def test_a_faulty_outline_is_drawn_as_an_unknown_shape(monkeypatch):
    specimen = SPECIMENS(SIZES | {"kind": "edge-crack"})
    monkeypatch.setattr(type(specimen), "outline", lambda self: Outline([(50, 0), (1, None)], []))
    assert {"W = 50 mm", "a = 2 mm"} <= texts(sketch(specimen))


def test_the_manual_gets_keys_in_place_of_values():
    found = texts(sketch(SPECIMENS(SIZES | HOLE), keys=True))
    assert {"W (width)", "D (hole_diameter)", "a (crack_length)"} <= found and not any("mm" in text for text in found)


@pytest.mark.parametrize(("kind", "tips"), [("edge-crack", [0, 10]), ("double-edge-crack", [0, 10, 40, 50])])
def test_cracks_are_drawn_to_scale(kind, tips):
    (panel,) = sketch(SPECIMENS({"kind": kind, "width": "50 mm", "crack_length": "10 mm"})).panels
    ends = np.sort(np.concatenate([mark.x for mark in panel.marks if mark.colour == CRACK]))
    plate = np.concatenate([mark.x for mark in panel.marks if mark.colour == "#000000" and len(mark.x) > 1])
    assert 50 * (ends - np.nanmin(plate)) / (np.nanmax(plate) - np.nanmin(plate)) == pytest.approx(tips)
