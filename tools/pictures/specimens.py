"""A dimensioned drawing of each kind of specimen, by the code that sketches it in a report."""

from striation.inputs.specimens import SPECIMENS
from striation.inputs.specimens.mix import LoadMix
from striation.postprocess.figures.sketch.specimen import sketch

_PLATE = {"width": "50 mm", "crack_length": "12 mm", "thickness": "8 mm"}
_TALL = _PLATE | {"height": "80 mm"}
_PART_THROUGH = _TALL | {"thickness": "16 mm", "crack_depth": "8 mm"}
_HOLE = {"kind": "hole-crack", "hole_diameter": "14 mm", "crack_length": "8 mm"}
_DRAWN = {
    "edge-crack": _TALL,
    "centre-crack": _TALL,
    "double-edge-crack": _TALL,
    "compact": _PLATE | {"crack_length": "22 mm"},
    "three-point-bend": _PLATE | {"crack_length": "22 mm", "thickness": "20 mm"},
    "geometry-table": _PLATE | {"crack_lengths": ["1 mm", "20 mm"], "geometry_factors": [1, 2]},
    "surface-crack": _PART_THROUGH,
    "corner-crack": _PART_THROUGH | {"thickness": "30 mm", "crack_length": "18 mm", "crack_depth": "14 mm"},
    "notch-crack": _PLATE
    | {"thickness": "16 mm", "notch_radius": "9 mm", "crack_length": "8 mm", "crack_depth": "5 mm"},
    "hole-through": _TALL | _HOLE | {"cracks": 2},
    "hole-corner": _PART_THROUGH | _HOLE,
}


def charts():
    for name, keys in _DRAWN.items():
        specimen = SPECIMENS({"kind": name} | keys)
        if name == "hole-corner":
            specimen = specimen.loaded_by(LoadMix(tension=1, bending=0.5, bearing=2))
        yield f"specimen-{name}", sketch(specimen, keys=True)
