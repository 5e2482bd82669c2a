"""The corner crack against its handbook, a held slice against plane strain, and closure through a sheet's thickness."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.specimens import newman_raju
from striation.inputs.units import MM_PER_M
from striation.postprocess.tables import Table
from striation.verification.cases import solve
from striation.verification.claims import (
    Comparison,
    Evidence,
    Known,
    Row,
    Unchecked,
    Unexplained,
    absolute,
    check,
    percent,
)
from striation.verification.references.specimens import BAR, MODULUS, PLATE, through_crack

TITLE = "Three dimensions"
COMPARES = "K along a front, with handbooks; closure through a sheet, with Paysan and Breitbarth 2022"
UNEXPLAINED = "Closure at the surface of a thin sheet is mostly higher than Paysan and Breitbarth found."

NEWMAN_RAJU, PAYSAN = "Newman and Raju 1984", "Paysan and Breitbarth 2022"
GAUSS_DEPTH = (1 - 1 / math.sqrt(3)) / 2  # of a cell
FINITE_WIDTH = (
    "The handbook's allowance for a finite width is too large in a square bar. The same cracks agree with it in a bar "
    "ten times as wide, and CalculiX gives the same K as J does "
    "(`calculix.energy-release`). The cracks of 1.4 by 2.8 mm and 2.8 by 1.4 mm are one crack in a turned bar, yet the "
    "handbook's K differs by 9% between them."
)


def _corner(length: float, depth: float, width: float = 7, known: float | None = None) -> Row:
    sizes = {"crack_length": length, "crack_depth": depth, "width": width}
    front = solve(BAR, {f"specimen.{key}": f"{size} mm" for key, size in sizes.items()}).tables["front"]
    ratios = (front[outputs.K] / front[outputs.HANDBOOK_K])[np.abs(front[outputs.ANGLE] - 45) < 40]
    return Comparison(
        f"K over the handbook's, c = {length} mm, a = {depth} mm",
        NEWMAN_RAJU,
        1,
        float(ratios[np.abs(ratios - 1).argmax()]),
        percent(4),
        Known(known, FINITE_WIDTH, percent(0.5), Evidence("", "three-dimensions.wide-bar")) if known else None,
    )


@check(seconds=1, quick=True)
def formulas() -> Iterator[Row]:
    """The limits of Newman and Raju's equations as they are coded here, at the deepest point of a surface crack."""
    long = newman_raju.surface_crack(1, 1e5, 1e9, 1e12, math.pi / 2) / math.sqrt(math.pi)
    yield Comparison("Y of a very long, shallow crack", "An edge crack in a half plane", 1.1215, long, percent(1))
    small = newman_raju.surface_crack(1, 1, 1e9, 1e9, math.pi / 2) / math.sqrt(math.pi)
    source = f"A penny crack, with the free-face factor 1.04 of {NEWMAN_RAJU}"
    yield Comparison("Y of a small semicircular crack", source, 1.04 * 2 / math.pi, small, percent(0.1))


@check(seconds=3, quick=True)
def small_corner_crack() -> Iterator[Row]:
    """An elastic bar 7 mm square on the default mesh. The ratio is that furthest from 1 between 5° and 85°."""
    yield _corner(1.4, 1.4)


@check(seconds=12)
def other_corner_cracks() -> Iterator[Row]:
    """The same bar with other cracks. The last three carry a warning that the handbook reads high."""
    yield _corner(0.35, 0.35)
    yield _corner(1.4, 2.8, known=0.959)
    yield _corner(2.8, 1.4, known=0.879)
    yield _corner(2.8, 2.8, known=0.839)


@check(seconds=22)
def wide_bar() -> Iterator[Row]:
    """The three large cracks in a bar 70 mm wide and 7 mm thick, where the handbook's finite-width factor is 1."""
    for length, depth in [(1.4, 2.8), (2.8, 1.4), (2.8, 2.8)]:
        yield _corner(length, depth, width=70)


@check(seconds=1, quick=True)
def free_plates() -> Iterator[Row]:
    """Elastic plates 10 mm wide and 0.5 mm thick with free sides, cracked to half. K is √(E × the mean J)."""
    thin = {"specimen.state": "3d", "specimen.thickness": "0.5 mm", "mesh.grading": 0.15, "mesh.tip_size": "10 um"}
    for kind, source in [("compact", "ASTM E399"), ("centre-crack", "Tada, Paris and Irwin 2000")]:
        results = solve(PLATE, through_crack(kind, 0.5) | thin | {"mesh.layers": 2}).results
        found = math.sqrt(results[outputs.MEAN_J] * MODULUS / MM_PER_M)
        yield Comparison(f"K of `{kind}` (MPa√m)", source, results[outputs.K_MAX], found, percent(1.5))


@check(seconds=1, quick=True)
def held_slice() -> Iterator[Row]:
    """A C(T) of Ti-6Al-4V at R = −0.5, with yield and contact: two layers of hexahedra with their sides held."""
    changes: dict[str, Any] = {"study": {"kind": "stationary"}, "loading.ratio": -0.5, "solver.increments": 3}
    changes |= {"mesh.grading": 0.5, "mesh.tip_size": "8 um"}
    flat, solid = (
        solve("ti6al4v-crack-advance", changes | model).results
        for model in (
            {"specimen.state": "plane-strain"},
            {"specimen.state": "3d", "specimen.sides": "held", "mesh.layers": 2},
        )
    )
    names = {outputs.J_MAX: "J (kJ/m²)", outputs.CTOD_RANGE: "CTOD range (µm)", outputs.CYCLIC_ZONE: "Cyclic zone (mm)"}
    for key, name in names.items():
        yield Comparison(name, "The same mesh in plane strain", flat[key], solid[key], percent(0.01))


def _gauss_point_opening(front: Table) -> float:
    """Kop/Kmax if contact acts at the outermost Gauss point of the surface cell, and not at its nodes.

    Once open, each node's gap is linear in the load. The point's gap is their weighted mean, in which the surface node
    may still overlap. The wake is the one that contact at the nodes has left.
    """
    ratios = front[outputs.OPENING_RATIO][-2:]
    slopes = front[outputs.CTOD_ELASTIC][-2:] / (1 - ratios)
    return float(np.average(ratios, weights=slopes * [GAUSS_DEPTH, 1 - GAUSS_DEPTH]))


@check(seconds=55)
def sheet_closure() -> Iterator[Row]:
    """The workflow `sheet-closure` with the steps of the authors' published model: 40 releases of 0.1 mm from 17 mm,
    and a surface cell 0.1 mm thick like theirs.

    They give one Kop for the whole front, in load steps of 0.025. We take it for the last contact to part, at the
    surface; the middle must open sooner. If their contact acts at Gauss points, the last to part is 0.02 mm below the
    surface. That reading is estimated from the gaps of the two nodes beside it.
    """
    model = {"specimen.crack_length": "17 mm", "specimen.height": "400 mm", "study.releases": 40}
    model |= {"mesh.tip_size": "0.1 mm", "study.ctod_distance": "0.1 mm", "mesh.grading": 0.5, "solver.increments": 4}
    model |= {"specimen.front_depth": "0.1 mm"}  # which puts a node there
    not_found = (
        "The authors' model files do not say how one Kop is read from the front, and the paper's text was not "
        "available. Contact at Gauss points lowers ours by only about 0.01, and no one depth matches all four. In runs "
        "that no check repeats, at 20 MPa√m, it was not the number of layers or the length of the wake, and CalculiX "
        "with other cells and large strains gave 0.575 where we gave 0.572."
    )
    for k_max, ratio, published, on_record in [
        (15, 0, 0.45, (0.468, 0.455, 0.410)),
        (20, 0, 0.50, (0.576, 0.566, 0.531)),
        (25, 0, 0.525, (0.615, 0.610, 0.592)),
        (20, 0.2, 0.56, (0.590, 0.581, 0.545)),
    ]:
        loads = {"loading.max": f"{k_max} MPa√m", "loading.ratio": ratio}
        front, name = solve("sheet-closure", model | loads).tables["front"], f"Kop/Kmax at {k_max} MPa√m, R = {ratio}"
        middle, *_, beneath, surface = front[outputs.OPENING_RATIO]
        yield Comparison(f"{name}: mid-thickness", PAYSAN, (-math.inf, published), middle)
        readings = {"surface": surface, "Gauss point": _gauss_point_opening(front), "0.1 mm deep": beneath}
        for (place, found), ours in zip(readings.items(), on_record, strict=True):
            known = Unexplained(ours, not_found)
            yield Comparison(f"{name}: {place}", PAYSAN, published, found, absolute(0.025), known)
    yield Unchecked("Closure at the surface has converged", "Finer meshes", "Such meshes cost too much for a check")
