"""Cracks at a hole, and bending and bearing: the handbook K beside K from J, and both beside closed forms.
`benchmarks/handbook_k.py` covers the whole range, and [Specimens](specimens.md#accuracy) has its results."""

import math
from collections.abc import Iterator

import numpy as np

from striation.inputs.specimens.notched import NotchCrack
from striation.inputs.units import ROOT_MM_PER_ROOT_M
from striation.verification.claims import Comparison, Evidence, Known, Row, absolute, check, percent
from striation.verification.references.load_cases import k_of_load
from striation.verification.references.notch_meshes import k_from_j
from striation.verification.references.specimens import STRESS

TITLE = "Holes, bending and bearing"
COMPARES = "Handbook K at a hole, in bending and under a pin, with finite elements and closed forms"

_J = "K from J"
_EDGE_FACTOR = 1.1215  # of a short edge crack
_PLANE, _SOLID = {"grading": 0.15}, {"grading": 0.25, "layers": 8, "tip_size": "10 um"}
_RADIUS = 3.0
_WIDE = {"width": 600.0, "hole_diameter": 2 * _RADIUS}


def _factor(k: float, length: float) -> float:
    return float(k * ROOT_MM_PER_ROOT_M / (STRESS * math.sqrt(math.pi * length)))


@check(seconds=3, quick=True)
def bowie() -> Iterator[Row]:
    """Y of two cracks at an open hole in a wide plate. The reference is Newman's earlier fit; the handbook K has
    that of 1984.
    """
    cause = (
        "The earlier fit is low for long cracks. There the hole no longer matters, and Y must tend to that of a slit "
        "from tip to tip, √(1 + r/c); the fit is 3% below that, and both of ours agree with it."
    )
    for length in (0.3, 3, 9):
        near = 1 / (1 + length / _RADIUS)
        closed = 1 - 0.15 * near + 3.46 * near**2 - 4.47 * near**3 + 3.52 * near**4
        meshed, handbook, _ = k_of_load("tension", _PLANE, "hole-crack", cracks=2, crack_length=length, **_WIDE)
        for name, k in (("From J", meshed), ("Handbook", handbook)):
            claim = f"{name}, c/r = {length / _RADIUS:.1f}"
            found, is_long = _factor(k[0], length), length > _RADIUS
            known = Known(1.163, cause, percent(0.5), Evidence("as a slit")) if is_long else None
            yield Comparison(claim, "Newman's fit to Bowie's solution", closed, found, percent(2), known)
            if is_long:
                yield Comparison(
                    f"{claim}, as a slit", "Closed form", math.sqrt(1 + _RADIUS / length), found, percent(1)
                )


@check(seconds=3)
def pin() -> Iterator[Row]:
    """Y from J under a pin alone, on the bearing stress, at the two limits of the crack's length."""
    for length, source in ((0.01, "An edge crack in the hoop stress 8/π²"), (30, "A centre crack wedged open")):
        span, remote = _RADIUS + length, _RADIUS / _WIDE["width"]
        short, long = _EDGE_FACTOR * (8 / math.pi**2 + 3 * remote), (_RADIUS / math.pi / span + remote)
        closed = short if length < _RADIUS else long * math.sqrt(span / length)
        meshed = k_of_load("bearing", _PLANE, "hole-crack", cracks=2, crack_length=length, **_WIDE)[0]
        yield Comparison(f"c/r = {length / _RADIUS:.3g}", source, closed, _factor(meshed[0], length), percent(2))


@check(seconds=3)
def through_cracks() -> Iterator[Row]:
    """The handbook K (MPa√m) of a 5 mm crack at a hole in a plate six diameters wide, and of a bent edge crack."""
    for cracks in (1, 2):
        for load, tolerance in (("tension", 2), ("bearing", 5)):
            sizes = {"width": 36, "hole_diameter": 6, "crack_length": 5, "cracks": cracks}
            meshed, handbook, _ = k_of_load(load, _PLANE, "hole-crack", **sizes)
            yield Comparison(f"{cracks} at a hole, in {load}", _J, meshed[0], handbook[0], percent(tolerance))
    meshed, handbook, _ = k_of_load("bending", _PLANE, "edge-crack", width=10, crack_length=3)
    yield Comparison("An edge crack, a/W = 0.3, in bending", _J, meshed[0], handbook[0], percent(1))


def _along_front(name: str, load: str, kind: str, **sizes: float) -> Row:
    meshed, handbook, scale = k_of_load(load, _SOLID, kind, width=100, thickness=5, **sizes)
    apart = ((handbook - meshed) / scale)[1:-1]
    return Comparison(f"{name}, in {load}", _J, 0, float(apart[np.abs(apart).argmax()]), absolute(0.05))


@check(seconds=18)
def fronts() -> Iterator[Row]:
    """The largest difference of the handbook K along the front, off the free faces, as a share of K in tension.
    The plate is 5 mm thick. Newman and Raju claim 5%. Their K at a hole misses that for other shapes, and in bending.
    """
    half = {"crack_length": 2.5, "crack_depth": 2.5}
    for load in ("tension", "bending"):
        yield _along_front("A surface crack, a/c = 1, a/t = 0.5", load, "surface-crack", **half)
    yield _along_front("A corner crack of that size", "bending", "corner-crack", **half)
    yield _along_front("Two of them at a hole, r/t = 1", "tension", "hole-crack", hole_diameter=10, cracks=2, **half)
    yield _along_front("A centre crack, a/t = 1", "bending", "centre-crack", crack_length=5)


@check(seconds=6)
def wrapped_mesh() -> Iterator[Row]:
    """The mesh that is wrapped round a bore, beside quadratic tetrahedra that share no code with it: K (√mm) at the
    deepest point of a surface crack at a notch.
    """
    sizes = {"width": 20, "thickness": 6.35, "notch_radius": 3, "crack_length": 1.5, "crack_depth": 1.5}
    crack = NotchCrack(**{key: f"{size} mm" for key, size in sizes.items()})
    found = k_of_load("tension", _SOLID, "notch-crack", **sizes)[0][0] * ROOT_MM_PER_ROOT_M / STRESS
    yield Comparison(
        "1.5 × 1.5 mm, in tension", "Quadratic tetrahedra", k_from_j(crack, 16, 0.45)[0], found, percent(3)
    )
