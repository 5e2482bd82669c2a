"""Models as users build them: of several materials, with couplings and oblique supports, and with slanted cracks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from striation.inputs.materials.material import Material
from striation.meshes.constraints import Linkage
from striation.meshes.mesh import Floats, Mesh
from striation.own_mesh.elastic_k import ElasticK, elastic_k
from striation.postprocess.fracture.j_integral import j_on_rings
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.model import Model
from striation.solvers.fe.stepping import Steps
from striation.verification.claims import Comparison, Row, absolute, check, percent
from striation.verification.references import grid_plates as plates
from striation.verification.references.calculix import SOURCE, needs_calculix
from striation.verification.references.specimens import STEEL

TITLE = "Several materials, constraints and slanted cracks"
COMPARES = "K and J of slanted cracks and of models in several materials, with independent solutions"

STIFF, SOFT = Material(**STEEL), Material(youngs_modulus="70 GPa", poissons_ratio=0.33)
X, Y = np.eye(2)


def elastic(mesh: Mesh, materials: Sequence[Material] = (STIFF,), state: str = "plane-strain") -> ElasticK:
    """K at a unit load."""
    return elastic_k(Analysis(Model(plates.steadied(mesh), tuple(materials), state)), [0], 0.0)


def _modes(mesh: Mesh, state: str = "plane-strain") -> Floats:
    modes = elastic(mesh, state=state).modes
    assert modes is not None
    return modes[:, 0]


@check(seconds=2)
def slanted_centre_crack() -> Iterator[Row]:
    """A crack of length 2a at an angle β to the normal of a stress σ, in a plate 100 times as wide.

    KI = σ√(πa) cos²β and KII = σ√(πa) sin β cos β. Under compression the faces touch, and slide without friction.
    """
    plate, source = plates.grid_plate([-101, 99], [-100, 100], 0.004, other_tip=-2), "Closed form"
    angle = math.radians(30)
    way = np.array([math.sin(angle), math.cos(angle)])
    stress = np.outer(way, way)
    sliding, opening = math.sqrt(math.pi) * stress[1]
    for name, mesh, state in (
        ("remote tension, plane strain", plates.stressed(plate, stress), "plane-strain"),
        ("the same traction on its faces, plane stress", plates.pressed(plate, stress[1]), "plane-stress"),
    ):
        for label, exact, ours in zip(("KI", "KII"), (opening, sliding), _modes(mesh, state), strict=True):
            yield Comparison(f"{label} at 30°, {name} (√mm)", source, exact, ours, percent(0.3))
    shut = _modes(plates.stressed(plate, -stress))
    yield Comparison("KI in compression (√mm)", source, 0.0, shut[0], absolute(opening / 1000))
    yield Comparison("KII in compression (√mm)", source, -sliding, shut[1], percent(0.3))


@check(seconds=1)
def layered_strip() -> Iterator[Row]:
    """A long strip of two layers, cracked along its middle, whose edges are moved apart by rigid grips.

    J is the energy of a unit length far ahead of the tip (Rice 1968). The outer layers are softer and thicker.
    """
    inner, outer, thicker = 0.4, 0.6, 1.5
    mesh = plates.grid_plate([-8, 12], [0, inner, inner + outer], 0.002)
    mesh, linkage = plates.divided(mesh, lambda x, y: y > inner, (1, thicker)), Linkage(mesh.points)
    grip = linkage.reference_point(np.array([3.0, 2.0]))
    linkage.couple_rigidly(grip, plates.shares_at(mesh, 1, inner + outer)[0])
    for motion, value in ((linkage.along(grip, X), 0), (linkage.along(grip, Y), 1), (linkage.about(grip), 0)):
        linkage.hold(motion, value)
    k = elastic(linkage.applied_to(mesh), (STIFF, SOFT), "plane-stress").from_j[0, 0]
    compliance = inner / STIFF.effective_modulus("plane-strain") + outer / thicker / SOFT.effective_modulus("3d")
    yield Comparison("J at 1 mm (N/mm)", "Closed form", 1 / compliance, k**2 / STIFF.modulus, percent(0.3))


@check(seconds=1)
def couplings() -> Iterator[Row]:
    """A double cantilever whose arm is bent by a moment M on a reference point: J = 12 M² / (E h³) (Rice 1968).

    When the point is turned in place of that, a longer arm of the same section adds M L / (E I) to the angle.
    """
    for name, rigid in (("kinematic", True), ("distributing", False)):
        ks = []
        for length, turned in ((6, False), (6, True), (9, True)):
            mesh = plates.grid_plate([-length, 8], [0, 1], 0.002)
            linkage, (end, weights) = Linkage(mesh.points), plates.shares_at(mesh, 0, -length)
            point = linkage.reference_point(np.array([-length - 1, 0.2]))
            linkage.couple_rigidly(point, end, X[None]) if rigid else linkage.distribute(point, end, weights)
            (linkage.hold if turned else linkage.load)(linkage.about(point), -1.0)
            ks.append(elastic(linkage.applied_to(mesh), state="plane-stress").from_j[0, 0])
        yield Comparison(f"K of a unit moment, {name}", "Closed form", math.sqrt(12), ks[0], percent(0.3))
        added = math.sqrt(12) * (1 / ks[2] - 1 / ks[1]) * STIFF.modulus / 12
        yield Comparison(f"Length that the angle implies, {name} (mm)", "Closed form", 3.0, added, percent(0.3))


def slanted_on_rollers(size: float = 0.004) -> Mesh:
    """An edge crack at 30° in a plate that stands on rollers and is pulled at its top, in the crack's frame."""
    mesh, angle = plates.grid_plate([-4, 2, 7], [-12, 12], size), math.radians(30)
    mesh = plates.divided(mesh, lambda x, y: x > 2)
    (bottom, _), (top, lengths) = (plates.shares_at(mesh, 1, height) for height in (-12, 12))
    along, across = np.array([math.sin(angle), math.cos(angle)]), np.array([math.cos(angle), -math.sin(angle)])
    x, y = mesh.points.T
    points = np.outer(x, X) + np.outer(y - x * math.sin(angle) * np.abs(y) / 12, along)
    linkage = Linkage(points)
    for node in bottom:
        linkage.hold(linkage.along(node, along))
    linkage.hold(linkage.along(top[0], across))
    for node, length in zip(top, lengths, strict=True):
        linkage.load(linkage.along(node, along), length * math.cos(angle))
    return linkage.applied_to(replace(mesh, points=points, clearance=3.0))


@check(seconds=2)
@needs_calculix("K of a slanted crack in two materials")
def slanted_crack_in_two_materials() -> Iterator[Row]:
    """An edge crack at 30° in steel, just short of a softer metal. The plate stands on rollers oblique to the crack.

    CalculiX gives J by the energy released, and KII / KI by how the faces slide and open just behind the tip.
    """
    mesh = slanted_on_rollers(0.001)
    found = elastic_k(Analysis(Model(mesh, (STIFF, SOFT), "plane-strain")), [0], 0.0)
    assert found.modes is not None and mesh.opposite is not None
    j, moved = plates.calculix_j(mesh, (STIFF, SOFT), [1.0], 1.5)
    near = np.argmin(np.abs(mesh.points[mesh.face, 0] + 0.03))
    apart = moved[mesh.face[near]] - moved[mesh.opposite.nodes[near, 0]]
    k = math.sqrt(j * STIFF.effective_modulus("plane-strain"))
    sliding, opening = k * apart / np.linalg.norm(apart)
    yield Comparison("K from J (√mm)", SOURCE, k, found.from_j[0, 0], percent(0.5))
    yield Comparison("KI (√mm)", SOURCE, opening, found.modes[0, 0], percent(0.5))
    yield Comparison("KII (√mm)", SOURCE, sliding, found.modes[1, 0], percent(2))


@check(seconds=5)
@needs_calculix("J in two materials that yield")
def two_materials_that_yield() -> Iterator[Row]:
    """An edge crack in a strong steel between two weak ones, which yield right across. J is the energy released."""
    strong, weak = (
        Material(**STEEL, isotropic={"law": "table", "plastic_strain": [0, 0.5], "stress": [f"{s} MPa" for s in ends]})
        for ends in ((900, 5900), (120, 10120))
    )
    mesh = plates.divided(plates.grid_plate([-3, 7], [-12, -2, 2, 12], 0.03, 0.9), lambda x, y: np.abs(y) > 2)
    mesh, loads = plates.steadied(plates.stressed(mesh, np.outer(Y, Y))), np.linspace(0, 170, 7)[1:]
    analysis = Analysis(Model(mesh, (strong, weak), "plane-strain"))
    analysis.ramp(loads[-1], Steps(count=len(loads)))
    fields, (j, moved) = analysis.fields(), plates.calculix_j(mesh, (strong, weak), list(loads), 1.9)
    theirs, ours = (np.vdot(mesh.forces, each) / 10 for each in (moved, fields.displacement))
    yield Comparison("Stretch (mm)", SOURCE, theirs, ours, percent(1))
    yield Comparison("J (N/mm)", SOURCE, j, j_on_rings(fields).value, percent(3))
