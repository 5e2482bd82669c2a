"""The `stationary` study in two dimensions, against handbook formulas and closed forms.

Y is the geometry factor of K from J, as the page on specimens defines it. Unless a check says otherwise the material
is elastic, the state is plane stress and the mesh is the default one.
"""

import math
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import quad

from striation.export.deck import plan_of
from striation.inputs import outputs
from striation.inputs.materials.material import Material
from striation.inputs.specimens import CentreCrack, Compact, EdgeCrack
from striation.inputs.units import MM_PER_M, UM_PER_MM
from striation.meshes.generated.planar import mesh_plate
from striation.postprocess.fracture.j_integral import j_on_rings
from striation.postprocess.fracture.zones import measure_zone, monotonic_points
from striation.postprocess.labels import label
from striation.simulation.finite_elements import make_mesh
from striation.solvers.fe.analysis import Analysis, Collapse
from striation.solvers.fe.model import Model
from striation.solvers.fe.stepping import Steps
from striation.verification.cases import build, solve
from striation.verification.claims import Comparison, Evidence, Known, Row, absolute, check, percent
from striation.verification.references.specimens import (
    CRACK,
    MIXED,
    MODULUS,
    PLATE,
    STEEL,
    STRESS,
    WIDTH,
    through_crack,
    write_msh,
)

TITLE = "Stationary cracks"
COMPARES = "K, J, plastic zones and limit loads, with handbooks and closed forms"

BROWN_SRAWLEY, TADA, E399 = "Brown and Srawley 1966", "Tada, Paris and Irwin 2000", "ASTM E399"
HALF_PLANE = 1.1215  # Y of an edge crack in a half plane
POLYNOMIAL = (
    "The handbook's polynomial reads high at these depths. The same handbook's tangent formula agrees with K from J, "
    "as do finer meshes (`handbooks.extrapolated`) and CalculiX (`calculix.energy-release`)."
)
PIN = (
    "So near the holes, K depends on how the pin bears. The model spreads the force over half of the hole, so that "
    "soft metals do not yield there. On an arc of 40° the same mesh agrees with the formula."
)
BEAM = (
    "For shallow cracks the formula tends to the stress of beam theory, but opposite a roller the true stress is 4.4% "
    "lower. With that stress the closed form agrees. Finer meshes (`handbooks.extrapolated`) and "
    "CalculiX (`calculix.energy-release`) give the same K as J does."
)


def _brown_srawley(x: float) -> float:
    return 1.12 - 0.231 * x + 10.55 * x**2 - 21.72 * x**3 + 30.39 * x**4


def _tada_centre(x: float) -> float:
    return (1 - 0.025 * x**2 + 0.06 * x**4) / math.sqrt(math.cos(math.pi * x / 2))


def _tada_polynomial(x: float) -> float:
    return (1.122 - 0.561 * x - 0.205 * x**2 + 0.471 * x**3 - 0.190 * x**4) / math.sqrt(1 - x)


def _tada_tangent(x: float) -> float:
    angle = math.pi * x / 2
    return (1 + 0.122 * math.cos(angle) ** 4) * math.sqrt(math.tan(angle) / angle)


def _e399_compact(x: float) -> float:
    return (2 + x) * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4) / (1 - x) ** 1.5


def _e399_bend(x: float) -> float:
    return 1.5 * math.sqrt(x) * (1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)) / (1 + 2 * x) / (1 - x) ** 1.5


def _factors(kind: str, depths: Iterable[float]) -> dict[float, float]:
    return {depth: solve(PLATE, through_crack(kind, depth)).results["geometry_factor"] for depth in depths}


def _beside(
    factors: Mapping[float, float],
    ratio: str,
    source: str,
    formula: Callable[[float], float],
    tolerance: float = 1.0,
    known: Mapping[float, float] | None = None,
    cause: str = "",
    shown_by: str = "",
) -> Iterator[Row]:
    for depth, found in factors.items():
        excuse = Known(known[depth], cause, percent(0.2), Evidence(shown_by)) if known and depth in known else None
        yield Comparison(f"Y at {ratio} = {depth}", source, formula(depth), found, percent(tolerance), excuse)


@check(seconds=3, quick=True)
def edge_crack() -> Iterator[Row]:
    """An edge crack with free ends. With parallel ends, the reference is less the moment that a beam would restrain."""
    yield from _beside(_factors("edge-crack", (0.1, 0.2, 0.3, 0.4, 0.5)), "a/W", BROWN_SRAWLEY, _brown_srawley, 0.5)
    results = solve(PLATE, through_crack("edge-crack", 0.5) | {"specimen.ends": "parallel"}).results
    expected, found = results[outputs.HANDBOOK_GEOMETRY_FACTOR], results["geometry_factor"]
    yield Comparison("Y at a/W = 0.5, parallel ends", f"{BROWN_SRAWLEY}, with a beam", expected, found, percent(1))


@check(seconds=1, quick=True)
def centre_crack() -> Iterator[Row]:
    """The M(T) specimen."""
    yield from _beside(_factors("centre-crack", (0.1, 0.5, 0.8)), "2a/W", TADA, _tada_centre)


@check(seconds=2, quick=True)
def double_edge_crack() -> Iterator[Row]:
    """Two edge cracks, against both of the handbook's formulas. `k_max_MPa_sqrt_m` is from the polynomial."""
    factors, known = _factors("double-edge-crack", (0.1, 0.2, 0.3, 0.5, 0.7)), {0.2: 1.1112, 0.3: 1.1144, 0.5: 1.1688}
    yield from _beside(
        factors,
        "2a/W",
        f"{TADA}, polynomial",
        _tada_polynomial,
        known=known,
        cause=POLYNOMIAL,
        shown_by="tangent formula",
    )
    yield from _beside(factors, "2a/W", f"{TADA}, tangent formula", _tada_tangent)


@check(seconds=2, quick=True)
def compact() -> Iterator[Row]:
    """The C(T) specimen."""
    factors = _factors("compact", (0.2, 0.3, 0.5, 0.7))
    yield from _beside(factors, "a/W", E399, _e399_compact, known={0.2: 4.3385}, cause=PIN, shown_by="arc of 40°")
    found = solve(PLATE, through_crack("compact", 0.5) | {"specimen.state": "plane-strain"}).results["geometry_factor"]
    yield Comparison("Y at a/W = 0.5, plane strain", "NAFEMS R0020, test 6", 9.659, found, percent(1))

    case = build(PLATE, through_crack("compact", 0.2))
    assert isinstance(case.specimen, Compact)
    mesh, hole = make_mesh(case, plan_of(case)), case.specimen.outline().hole
    assert hole is not None
    on_arc = np.abs(mesh.points[:, 0]) < hole[1] * math.sin(math.radians(20))
    forces = mesh.forces * on_arc[:, None]
    analysis = Analysis(Model(replace(mesh, forces=forces * WIDTH / forces.sum()), case.material, "plane-stress"))
    analysis.ramp(1.0, Steps(1))
    found = case.specimen.geometry_factor(math.sqrt(j_on_rings(analysis.fields()).value * MODULUS))
    yield Comparison("Y at a/W = 0.2, pin on an arc of 40°", E399, _e399_compact(0.2), found, percent(1))


def _stress_opposite_a_roller(span: float) -> float:
    """Over that of beam theory, in a strip of unit depth: the sum of Airy's solutions for loads that go as cos kx."""

    def beyond_the_beam(k: float) -> float:
        return 2 * k * math.sinh(k) / (math.sinh(k) ** 2 - k**2) - 6 / k**2

    least, most = 0.01, 50  # below the first the integrand is level, and above the second only the beam's part is left
    excess = least * beyond_the_beam(least) + quad(beyond_the_beam, least, most)[0] - 6 / most
    return float(1 + excess / math.pi / (1.5 * span))


@check(seconds=2, quick=True)
def three_point_bend() -> Iterator[Row]:
    """The SE(B) specimen on a span of 4 W. Below a/W = 0.2 its results carry a warning."""
    factors, known = _factors("three-point-bend", (0.1, 0.2, 0.3, 0.5, 0.7)), {0.1: 0.8224, 0.2: 1.1599}
    yield from _beside(factors, "a/W", E399, _e399_bend, known=known, cause=BEAM, shown_by="exact stress")
    stress = _stress_opposite_a_roller(span=4)
    yield from _beside(
        _factors("three-point-bend", [0.001]),
        "a/W",
        "An edge crack in a half plane, under the exact stress of the uncracked strip",
        lambda depth: 1.5 * HALF_PLANE * stress * math.sqrt(math.pi * depth),
        tolerance=0.5,
    )


@check(seconds=12)
def extrapolated() -> Iterator[Row]:
    """A `[convergence]` study on three meshes, with tip cells from 4 to 1 µm and the grading from 0.28 to 0.07."""
    shallow = _factors("three-point-bend", [0.1])[0.1]
    for kind, depth, source, expected, tolerance in [
        ("edge-crack", 0.3, BROWN_SRAWLEY, _brown_srawley(0.3), 0.5),
        ("centre-crack", 0.5, TADA, _tada_centre(0.5), 0.5),
        ("double-edge-crack", 0.3, f"{TADA}, tangent formula", _tada_tangent(0.3), 0.5),
        ("compact", 0.5, E399, _e399_compact(0.5), 1.0),
        ("three-point-bend", 0.1, "The default mesh", shallow, 0.5),
    ]:
        table = solve("convergence", through_crack(kind, depth)).tables["convergence"]
        row, name = table["result"].tolist().index("geometry_factor"), f"`{kind}` at a depth of {depth}"
        yield Comparison(f"Extrapolated Y, {name}", source, expected, table["extrapolated"][row], percent(tolerance))
        orders = "First order at the singular tip, and second elsewhere"
        yield Comparison(f"Order of convergence, {name}", orders, (1, 2), table["order"][row], absolute(0.1))


@check(seconds=4)
def refinement() -> Iterator[Row]:
    """What the workflow `stationary` reports of a yielding bend bar, beside that with tip cells of half the size."""
    usual = solve("stationary")
    finer = solve("stationary", {"mesh.tip_size": f"{usual.model[outputs.TIP_SIZE] / 2} mm"}).results
    for key, tolerance in (
        (outputs.J_MAX, 0.5),
        (outputs.CTOD_MAX, 4),
        (outputs.CTOD_RANGE, 4),
        (outputs.MONOTONIC_ZONE, 10),
        (outputs.CYCLIC_ZONE, 10),
    ):
        yield Comparison(label(key), "Tip cells of half the size", finer[key], usual.results[key], percent(tolerance))


@check(seconds=1, quick=True)
def elastic_field() -> Iterator[Row]:
    """A centre crack 2 mm long in a plate 200 mm wide, under 100 MPa, with a grading of 0.04."""
    wide = {"kind": "centre-crack", "width": "200 mm", "crack_length": "1 mm"}
    outcome = solve(PLATE, {"specimen": wide, "study.ctod_distance": "0.2 mm", "mesh.grading": 0.04})
    profiles, source = outcome.tables["profiles"], "Westergaard 1939"
    for ahead in (0.05, 0.2, 1):
        found = float(np.interp(ahead, profiles[outputs.DISTANCE], profiles[outputs.STRESS_MAX]))
        expected = STRESS * (1 + ahead) / math.sqrt((1 + ahead) ** 2 - 1)
        yield Comparison(f"Stress {ahead} mm ahead of the tip (MPa)", source, expected, found, percent(1))
    opening = 4 * STRESS / MODULUS * math.sqrt(1 - 0.8**2) * UM_PER_MM
    yield Comparison(
        "Opening 0.2 mm behind the tip (µm)", source, opening, outcome.results[outputs.CTOD_MAX], percent(0.5)
    )
    spread = outcome.results["j_spread_percent"]
    yield Comparison("Range of J over six rings (%)", "Rice 1968: J is the same on any path", 0, spread, absolute(0.2))


@check(seconds=1, quick=True)
def plastic_zones() -> Iterator[Row]:
    """A perfectly plastic edge crack at a tenth of its yield stress and R = 0. The references are estimates."""
    results = solve(PLATE, {"material.yield_stress": f"{10 * STRESS} MPa", "mesh.grading": 0.1}).results
    irwin = MM_PER_M * (results[outputs.K_MAX] / (10 * STRESS)) ** 2 / math.pi
    monotonic, cyclic = results[outputs.MONOTONIC_ZONE], results[outputs.CYCLIC_ZONE]
    yield Comparison("Monotonic zone (mm)", "Irwin: (K/σy)²/π", irwin, monotonic, percent(25))
    yield Comparison("Cyclic zone over monotonic", "Rice 1967", 0.25, cyclic / monotonic, percent(20))


@check(seconds=2)
def plastic_j() -> Iterator[Row]:
    """An edge crack at a/W = 0.4 with Swift hardening, where J is over 1.1 times the elastic one."""
    swift = {"law": "swift", "yield_stress": "400 MPa", "coefficient": "900 MPa", "exponent": 0.15}
    size, releases = 0.01, 8
    mesh = mesh_plate(EdgeCrack(width="10 mm", crack_length="4 mm"), size, 0.15, releases)
    midway = replace(mesh, tip_station=mesh.tip_station + releases // 2)
    for state, load in [("plane-stress", 130), ("plane-strain", 170)]:
        model, loads, energies = Model(mesh, Material(**STEEL, isotropic=swift), state), np.linspace(0, load, 21), []
        for grown in (0, releases, releases // 2):
            analysis, moved = Analysis(model), [0.0]
            for _ in range(grown):
                analysis.release(Steps(1))
            for level in loads[1:]:
                analysis.ramp(level, Steps(1))
                moved.append(float(np.vdot(mesh.forces, analysis.equations.displacement())))
            energies.append(mesh.copies * float(np.trapezoid(moved, loads)))
        j, released = j_on_rings(replace(analysis.fields(), mesh=midway)).value, energies[1] - energies[0]
        source = "The energy released between two crack lengths"
        yield Comparison(f"J in {state} (kJ/m²)", source, released / (size * releases), j, percent(2))


@check(seconds=1)
def j_in_the_zone() -> Iterator[Row]:
    """A perfectly plastic edge crack in plane strain. `stationary` reports J from outside the zone for this reason."""
    mesh = mesh_plate(EdgeCrack(width="10 mm", crack_length="3 mm"), 1e-4, 0.15)
    analysis = Analysis(Model(mesh, Material(**STEEL, yield_stress=f"{5 * STRESS} MPa"), "plane-strain"))
    analysis.ramp(STRESS, Steps(20))
    fields = analysis.fields()
    deep = replace(mesh, clearance=measure_zone(mesh, monotonic_points(fields)).radius / 100)
    ratio = float(j_on_rings(replace(fields, mesh=deep)).j[-1]) / j_on_rings(fields).value
    source = "Carka and Landis: down to about 0.82 at the tip"
    yield Comparison("J at a hundredth of the zone's radius, over J outside", source, (0.82, 1), ratio)


@check(seconds=5)
def limit_loads() -> Iterator[Row]:
    """A centre crack across half of a perfectly plastic plate that yields at 400 MPa, loaded until it gives way."""
    mesh = mesh_plate(CentreCrack(width="20 mm", crack_length="5 mm"), 0.02, 0.07)
    for state, constraint, source in [
        ("plane-stress", 1, "The net section at yield"),
        ("plane-strain", 2 / math.sqrt(3), "Slip lines at 45°: 2/√3 of that"),
    ]:
        analysis = Analysis(Model(mesh, Material(**STEEL, yield_stress="400 MPa"), state))
        with suppress(Collapse):
            analysis.ramp(300, Steps(10))
        yield Comparison(
            f"Gross stress at collapse in {state} (MPa)", source, constraint * 200, analysis.load, percent(2)
        )


def _imported(cells: Mapping[str, Mapping[str, Any]]) -> Iterator[Row]:
    for name, settings in cells.items():
        with tempfile.TemporaryDirectory() as folder:
            path = write_msh(Path(folder, "plate.msh"), **settings)
            specimen: dict[str, Any] = {"kind": "mesh", "file": str(path), "length_unit": "mm"}
            if "layers" in settings:
                specimen["supports"] = {"far side": "z"}
            found = solve(PLATE, {"specimen": specimen}).results["geometry_factor"]
        yield Comparison(f"Y on {name}", BROWN_SRAWLEY, _brown_srawley(CRACK / WIDTH), found, percent(1))


@check(seconds=2, quick=True)
def imported_plates() -> Iterator[Row]:
    """An edge crack at a/W = 0.3, meshed freely in gmsh and read from its file."""
    yield from _imported(
        {
            "linear quadrilaterals": {"tip": 0.01, "grading": 0.12},
            "quadratic triangles": {"quads": False, "order": 2, "options": {"MshFileVersion": 2.2, "Binary": 1}},
            "quadratic quadrilaterals and triangles": {"order": 2, "options": MIXED},
            "coarse triangles with quarter points": {"quads": False, "order": 2, "tip": 0.3, "quarter_points": True},
        }
    )


@check(seconds=10)
def imported_solids() -> Iterator[Row]:
    """The same plate in three dimensions, with its sides held."""
    coarse = {"order": 2, "tip": 0.1, "grading": 0.5}
    yield from _imported(
        {
            "quadratic tetrahedra": coarse | {"layers": -1, "quads": False},
            "quadratic hexahedra and wedges": coarse | {"layers": 1, "options": MIXED},
        }
    )
