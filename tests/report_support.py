"""Stored results to draw, and the words of a chart."""

import base64
import re
from xml.etree import ElementTree

import striation
from support import ROOT

STORED = {path.name: path for path in sorted((ROOT / "tests" / "releases" / "0.1.0" / "finished").iterdir())}
PLATE = {"kind": "hole-crack", "width": "2 in", "thickness": "0.25 in", "hole_diameter": "0.25 in"}
LIFE = {
    "study": {"kind": "life"},
    "specimen": PLATE | {"crack_length": "0.05 in", "crack_depth": "0.05 in"},
    "material": {
        "yield_stress": "70 ksi",
        "growth": {"law": "paris", "coefficient": 1e-9, "exponent": 3, "rate_unit": "in", "k_unit": "ksi√in"},
        "fracture": {"toughness": "60 ksi√in"},
    },
    "loading": {"max": "15 ksi", "ratio": 0.1, "bearing_ratio": 1.5, "bending_ratio": 0.2},
}


def stored(name, units="si"):
    return striation.Result(STORED[name], striation.open_result(STORED[name]).summary, units)


def words(image):
    """Each text of an SVG image."""
    return ["".join(text.itertext()) for text in ElementTree.fromstring(image).iterfind(".//{*}text")]


def images(page):
    return [base64.b64decode(image).decode() for image in re.findall(r'base64,([^"]+)', page)]
