"""The K of `notch-crack` is Striation's own formula, so it is checked against K from J on meshes of quadratic cells.
The plate is 20 mm wide and 6.35 mm thick, with a notch of 3 mm radius unless stated. The tolerance is 5%, as is usual
for such formulas, and 1% on Kt."""

import math
from collections.abc import Iterator

from striation.inputs.specimens.notched import NotchCrack
from striation.verification.claims import Comparison, Evidence, Known, Row, check, percent
from striation.verification.references.notch_meshes import k_from_j

TITLE = "Cracks at a notch"
COMPARES = "The formula for K at a notch, with finite elements"

_EDGE_FACTOR = 1.1215  # of a short edge crack
_THICKNESS = 6.35
_J = "K from J"


def _crack(shape: str, loaded_in: str, **sizes: float) -> NotchCrack:
    sizes = {"width": 20, "thickness": _THICKNESS, "notch_radius": 3} | sizes
    return NotchCrack(shape=shape, loaded_in=loaded_in, **{key: f"{size} mm" for key, size in sizes.items()})


@check(seconds=5)
def concentration() -> Iterator[Row]:
    """The root stress is read from the K of an edge crack 1/2000 of the radius long."""
    for way in ("tension", "bending"):
        for radius in (0.2, 3, 8):
            crack = _crack("through", way, notch_radius=radius, crack_length=radius / 2000)
            root = k_from_j(crack, 50, 0.2)[0] / (_EDGE_FACTOR * math.sqrt(math.pi * crack.crack_length))
            yield Comparison(f"Kt in {way}, radius {radius} mm", _J, root, crack.concentration, percent(1))


@check(seconds=3, quick=True)
def through_crack() -> Iterator[Row]:
    """K at a unit stress of the unnotched section."""
    for way in ("tension", "bending"):
        for length in (0.06, 0.3, 1, 6):
            crack = _crack("through", way, crack_length=length)
            claim = f"{length} mm, in {way} (√mm)"
            yield Comparison(claim, _J, k_from_j(crack, 50, 0.2)[0], crack.k_per_stress(), percent(5))


@check(seconds=12)
def surface_crack() -> Iterator[Row]:
    """K at both ends of a crack in the middle of the root, in 3D. Its size is given as length × depth."""
    cause = (
        "This crack spans 0.82 of the thickness, where Newman and Raju's equation ends at 0.5; a life warns of that. "
        "In a plate twice as thick it agrees."
    )
    too_deep = Known(3.481, cause, shown_by=Evidence("12.7 mm thick"))
    yield from _both_ends("surface", "bending", 0.06, 0.06)
    yield from _both_ends("surface", "bending", 0.6, 0.6)
    yield from _both_ends("surface", "bending", 0.6, 1.5)
    yield from _both_ends("surface", "tension", 1.5, 1.5)
    yield from _both_ends("surface", "bending", 1.7, 2.6, cells=26, known=(None, too_deep))
    yield from _both_ends("surface", "bending", 1.7, 2.6, thickness=12.7)


@check(seconds=8)
def corner_crack() -> Iterator[Row]:
    """The same for a crack where the root meets a face."""
    face = (
        "The formula takes the root stress to be the same through the thickness, but in a thick plate it is lower at "
        "the faces. The difference goes in a thin plate, and with a Poisson's ratio of 0. A life warns of it."
    )
    large = (
        "The formula overrates the stress at the end of a crack this long beside the notch's radius. The difference "
        "goes when the crack and the thickness are a tenth of the size. A life warns of it."
    )
    uneven, smaller = Evidence("ν = 0"), Evidence("0.635 mm thick")
    near_face = Known(1.607, face, shown_by=uneven), Known(1.704, face, shown_by=uneven)
    yield from _both_ends("corner", "tension", 0.15, 0.15, known=near_face)
    yield from _both_ends("corner", "tension", 0.06, 0.06, thickness=0.6)
    yield from _both_ends("corner", "tension", 0.15, 0.15, poissons_ratio=0)
    yield from _both_ends("corner", "tension", 2.4, 2.4, known=(Known(4.176, large, shown_by=smaller), None))
    yield from _both_ends("corner", "tension", 0.24, 0.24, thickness=0.635)


def _both_ends(
    shape: str,
    way: str,
    length: float,
    depth: float,
    *,
    thickness: float = _THICKNESS,
    poissons_ratio: float = 0.3,
    cells: int = 16,
    known: tuple[Known | None, Known | None] = (None, None),
) -> Iterator[Row]:
    crack = _crack(shape, way, crack_length=length, crack_depth=depth, thickness=thickness)
    case = f"{length} × {depth} mm, in {way}" + f", {thickness} mm thick" * (thickness != _THICKNESS)
    case += ", ν = 0" * (not poissons_ratio)
    meshed, formula = k_from_j(crack, cells, 0.45, poissons_ratio), crack.k_at_ends(length, depth)
    for end, name in enumerate(("length", "depth")):
        yield Comparison(f"{case}: end of the {name} (√mm)", _J, meshed[end], formula[end], percent(5), known[end])
