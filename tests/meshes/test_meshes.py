import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array, csgraph

from striation import CentreCrack, Compact, DoubleEdgeCrack, EdgeCrack, InputError, ThreePointBend
from striation.inputs.mesh_size import estimate_cells
from striation.meshes.elements import shape_gradients
from striation.meshes.generated.planar import mesh_plate
from striation.meshes.pieces import pieces_of
from support import CRACK_ADVANCE, STATIONARY, case

AREAS = {EdgeCrack: 2, CentreCrack: 1, DoubleEdgeCrack: 1, ThreePointBend: 2.25, Compact: 1.25 * 0.6 - np.pi / 64}


@settings(max_examples=30)
@given(
    kind=st.sampled_from(list(AREAS)),
    width=st.sampled_from([2, 50, 10_000]),
    depth=st.floats(0.02, 0.9),
    fineness=st.floats(-4.5, -1.7),
    round_tip=st.booleans(),
)
def test_a_mesh_fills_its_specimen_with_sound_quads(kind, width, depth, fineness, round_tip):
    span = width / 2 if kind in (CentreCrack, DoubleEdgeCrack) else width
    size = span * min(depth, 1 - depth) * 10**fineness
    radius = 8 * size if round_tip else 0
    specimen = kind(width=f"{width} mm", crack_length=f"{depth * span} mm", tip_radius=f"{radius} mm")
    mesh = mesh_plate(specimen, size, grading=0.25)
    volume = shape_gradients(mesh, np.arange(len(mesh.cells)))[1]
    notch = radius * (depth * span + (width / 4 if kind is Compact else 0))
    assert volume.min() > 0
    assert 0.5 < estimate_cells(specimen, size, 0.25, 0, 0) / len(mesh.cells) < 2
    assert volume.sum() == pytest.approx(AREAS[kind] * width**2 - notch, rel=4e-3)
    assert mesh.tip == pytest.approx([depth * span, 0], abs=1e-3 * size)
    assert mesh.points[mesh.ligament[1], 0] - mesh.tip[0] == pytest.approx(size, rel=1e-3)
    assert mesh.forces[:, 0].sum() == pytest.approx(0, abs=1e-9 * width)


def test_the_release_strip_is_regular_and_the_mesh_repeatable():
    specimen = Compact(width="36 mm", crack_length="16 mm")
    mesh, again = (mesh_plate(specimen, 0.008, 0.2, releases=31) for _ in range(2))
    strip = mesh.points[mesh.path[mesh.tip_station - 2 : mesh.tip_station + 34, 0], 0]
    assert np.diff(strip) == pytest.approx(0.008, rel=1e-6)
    assert np.array_equal(mesh.points, again.points)


SOLID = {"specimen.state": "3d", "specimen.thickness": "2 mm"}


@pytest.mark.parametrize(
    ("base", "changes", "key"),
    [
        (STATIONARY, {"mesh.tip_size": "1e-9 mm"}, "mesh.tip_size"),
        (STATIONARY, {"mesh.grading": 1e-4}, "mesh.grading"),
        (STATIONARY, SOLID | {"mesh.layers": 10**9}, "mesh.layers"),
        (STATIONARY, SOLID | {"mesh.layers": 400, "mesh.grading": 0.02}, "mesh"),
        (
            STATIONARY,
            SOLID
            | {
                "specimen.kind": "corner-crack",
                "specimen.crack_length": "1 mm",
                "mesh.layers": 400,
                "mesh.grading": 0.05,
            },
            "mesh",
        ),
        (CRACK_ADVANCE, SOLID | {"mesh.layers": 100, "mesh.tip_size": "0.1 um", "study.releases": 20_000}, "mesh"),
        (STATIONARY, {"specimen.height": "1 mm", "mesh.tip_size": "0.37 mm"}, "mesh.tip_size"),  # gmsh would never end
    ],
)
def test_a_mesh_that_cannot_be_made_is_refused_with_the_case(base, changes, key):
    with pytest.raises(InputError) as refusal:
        case(base, changes)
    assert refusal.value.key == key


@pytest.mark.parametrize("links", [0, 40, 300, 2000])
def test_pieces_are_those_that_scipy_finds(links):
    pairs = np.random.default_rng(links).integers(500, size=(links, 2))
    graph = coo_array((np.ones(links), tuple(pairs.T)), shape=(500, 500))
    assert pieces_of(pairs, 500).tolist() == csgraph.connected_components(graph, directed=False)[1].tolist()
