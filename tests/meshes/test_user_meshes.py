"""Users' meshes: every format and type of cell against the handbook, and what is wrong named."""

import re
import tomllib

import meshio
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from user_meshes import generated, write_cae, write_dolfinx, write_focused, write_grid, write_xdmf

from striation import Case, open_result, run
from striation.export.deck import plan_of
from striation.inputs.errors import InputError, RunError
from striation.meshes.generated.session import gmsh_session
from striation.meshes.imported.msh import read_msh
from striation.simulation.finite_elements import make_mesh
from striation.solvers.fe import model
from striation.storage.identity import case_digest
from striation.verification.references.specimens import MIXED, WIDTH, write_msh
from support import COARSE, CRACK_ADVANCE, GROWTH_CURVE, STATIONARY, case, case_file, cli, solve

HANDBOOK = 1.660  # Brown and Srawley's factor at a/W = 0.3, good to 0.5%
SLICE = {"specimen.supports": {"far side": "z"}}
PLASTIC = {"material": {"name": "7050-t6"}, "loading.max": "120 MPa", "loading.ratio": -1, "solver.increments": 2}


def on(path, base=STATIONARY, **keys):
    return base | {"specimen": {"kind": "mesh", "file": str(path), "length_unit": "mm", **keys}}


def own_mesh(base, changes):
    checked = case(base, changes)
    return make_mesh(checked, plan_of(checked))


@pytest.fixture(scope="module")
def edge():
    return generated(own_mesh(STATIONARY, COARSE))


@pytest.mark.parametrize(
    "cells", [{"layers": -1, "quads": False}, {"layers": 1, "options": MIXED}], ids=["tetra10", "hexahedron20-wedge15"]
)
def test_k_is_even_along_a_held_front(tmp_path, cells):
    outcome = solve(on(write_msh(tmp_path / "plate.msh", order=2, tip=0.1, grading=0.5, **cells)), SLICE)
    assert outcome.tables["front"]["k_MPa_sqrt_m"] == pytest.approx(HANDBOOK * 100 * (np.pi * 0.003) ** 0.5, rel=0.015)
    assert not outcome.warnings and "handbook_geometry_factor" not in outcome.results


def test_pyramids_join_tetrahedra_to_quadrilateral_faces(tmp_path):
    path = write_msh(tmp_path / "plate.msh", layers=-1, tip=0.15, grading=0.4)
    assert {"pyramid", "tetra"} <= {block.cell_type for block in read_msh(path).blocks}
    outcome = solve(on(path), SLICE | {"loading.ratio": -1})
    # Shut, the plate is under a uniform stress, which any sound cell gives exactly. Open, linear ones are stiff.
    assert outcome.tables["profiles"]["stress_min_MPa"] == pytest.approx(-100, rel=1e-6)
    assert 0.9 * HANDBOOK < outcome.results["geometry_factor"] < HANDBOOK and "are stiff" in outcome.warnings[0]


def test_quarter_points_on_a_collapsed_ring_give_the_singular_opening(tmp_path):
    def errors(fraction):
        found = solve(on(write_focused(tmp_path / f"{fraction}.inp", fraction)), {"study.ctod_distance": "60 um"})
        opening = 1e3 * 8 * HANDBOOK * 100 * np.sqrt(np.pi * 3) / 200e3 * np.sqrt(0.06 / (2 * np.pi))
        return found.results["geometry_factor"] / HANDBOOK - 1, found.results["ctod_max_um"] / opening - 1

    (in_k, singular), (_, plain) = errors(0.25), errors(0.5)
    assert abs(in_k) < 0.005 and abs(singular) < 0.015 < abs(plain)


def test_included_files_are_read_and_watched(tmp_path, edge):
    whole = write_cae(tmp_path / "whole.inp", edge[0], "CPS4", *edge[1:])
    head, nodes, cells, rest = re.split(r"(?<=\*Node)\n|(?=\*Element)|(?=\*Nset)", whole.read_text(), maxsplit=3)
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts" / "nodes.txt").write_text(nodes)
    (tmp_path / "my parts" / "cells.inp").write_text(cells)
    deck = tmp_path / "job.inp"
    deck.write_text(f'{head}, input=my parts/nodes.txt\n*INCLUDE, INPUT="my parts\\cells.inp"\n{rest}')
    assert solve(on(deck)).results == solve(on(whole)).results
    digest = case_digest(case(on(deck)))
    (tmp_path / "my parts" / "cells.inp").write_text(cells.replace("CPS4", "CPE4") + "\n")
    assert case(on(deck)).specimen.state == "plane-strain" and case_digest(case(on(deck))) != digest
    for included, message in [("job.inp", "includes itself"), ("lost.inp", "there is no file")]:
        deck.write_text(f"*Include, input={included}")
        with pytest.raises(InputError, match=message):
            case(on(deck))


def test_the_tags_of_facets_may_be_in_a_second_file(tmp_path):
    source = write_msh(tmp_path / "plate.msh", quads=False)
    grid, body, facets = meshio.gmsh.read(source), tmp_path / "body.xdmf", tmp_path / "facets.xdmf"
    for path, kind in [(body, "triangle"), (facets, "line")]:
        write_grid(path, grid.points[:, :2], kind, grid.cells_dict[kind], grid.cell_data_dict["gmsh:physical"][kind])
    groups = {name: int(grid.field_data[name][0]) for name in ("crack_face", "ligament", "load")}
    found = solve(on(body, groups_file=str(facets), groups=groups)).results
    assert found == pytest.approx(solve(on(source)).results)
    with pytest.raises(InputError, match="has no group"):
        case(on(body, groups=groups))


def test_a_sweep_runs_over_files_and_loads(tmp_path):
    files = [str(write_msh(tmp_path / f"{tip}.msh", tip=tip)) for tip in (0.1, 0.01)]
    sweep = {"specimen.file": files, "loading.max": ["50 MPa", "100 MPa"]}
    table = run(Case(**on(files[0]), sweep=sweep), tmp_path / "out", jobs=1, report=False).tables["sweep"]
    (coarse, fine), (doubled, _) = table["k_from_j_MPa_sqrt_m"].reshape(2, 2).T
    assert doubled == pytest.approx(2 * coarse) and coarse < fine < HANDBOOK * 50 * (np.pi * 0.003) ** 0.5


def test_linear_triangles_warn_that_they_lock(tmp_path):
    checked = case(on(write_msh(tmp_path / "plate.msh", quads=False), state="plane-strain"), PLASTIC)
    assert "lock" in checked.specimen.handbook_warnings()[0]


@pytest.mark.parametrize("load", ["120 MPa", "40 um"])
def test_both_methods_join_collapsed_cells_alike(tmp_path, load):
    path = write_msh(tmp_path / "plate.msh", options=MIXED)
    assert {block.cell_type for block in read_msh(path).blocks} == {"quad", "triangle"}
    condensed, whole = (
        solve(on(path, state="plane-strain"), PLASTIC | {"loading.max": load, "solver.method": method})
        for method in ("condensed", "whole")
    )
    assert whole.results["cyclic_zone_radius_mm"] > 0
    assert whole.results == pytest.approx(condensed.results, rel=1e-4, abs=1e-6)


def test_a_turned_full_model_equals_its_half_through_yield_and_contact(tmp_path):
    turn = np.c_[Rotation.from_rotvec([0, 0, 2]).as_matrix(), [5, 6, 0]]
    half = solve(on(write_msh(tmp_path / "half.msh")), PLASTIC)
    full = solve(on(write_msh(tmp_path / "full.msh", full=True, turn=turn)), PLASTIC)
    for key in ("j_max_kJ_per_m2", "ctod_max_um", "ctod_min_um", "displacement_max_mm"):
        assert full.results[key] == pytest.approx(half.results[key], rel=1e-4, abs=1e-6)
    stress = half.tables["profiles"]["stress_min_MPa"]
    assert full.tables["profiles"]["stress_min_MPa"] == pytest.approx(stress, abs=0.1)


@pytest.mark.parametrize("full", [False, True])
def test_j_under_displacement_is_the_fall_of_stored_energy(tmp_path, edge, full):
    def pulled(shift):
        points, cells, groups = edge
        points = points + np.outer(np.interp(points[:, 0], [0, 2, 4, WIDTH], [0, shift, shift, 0]), [1, 0])
        if full:
            twin = np.where(np.isin(np.arange(len(points)), groups["ligament"]), 0, len(points))
            twin += np.arange(len(points))
            points, cells = np.r_[points, points * [1, -1]], np.r_[cells, twin[cells][:, ::-1]]
            groups = {"crack_face": groups["crack_face"], "load": np.r_[groups["load"], twin[groups["load"]]]}
        path = write_xdmf(tmp_path / f"{shift}.xdmf", points, cells, groups)
        return solve(on(path, thickness="2 mm"), {"loading.max": "10 um"}).results

    shorter, longer = pulled(-0.02), pulled(0.02)
    assert shorter["displacement_max_mm"] == pytest.approx(0.01)
    released = (shorter["force_max_N"] - longer["force_max_N"]) * 0.01 / (0.04 * 2)  # two ends store F u / 2 each
    assert (shorter["j_max_kJ_per_m2"] + longer["j_max_kJ_per_m2"]) / 2 == pytest.approx(released, rel=0.005)


def test_a_deck_from_cae_in_metres_equals_the_generated_specimen(tmp_path, edge):
    points, cells, groups = edge
    placement = "0.5, 0.25, 0.\n0., 0., 0., 0., 0., 1., 90."
    deck = write_cae(tmp_path / "Job-1.inp", points / 1000, "CPE4R", cells, groups, placement, thickness=0.002)
    imported = solve(on(deck, length_unit="m"), {"loading.max": "2 kN"})
    expected = solve(STATIONARY, COARSE | {"specimen.state": "plane-strain"})
    for key in ("j_max_kJ_per_m2", "ctod_max_um"):
        assert imported.results[key] == pytest.approx(expected.results[key], rel=1e-5)


def test_a_corner_crack_deck_equals_the_generated_specimen(tmp_path):
    corner = STATIONARY | {
        "specimen": {"kind": "corner-crack", "width": "7 mm", "thickness": "7 mm", "crack_length": "1.4 mm"},
        "mesh": {"layers": 6, "grading": 0.5, "tip_size": "0.05 mm"},
    }
    points, cells, groups = generated(own_mesh(corner, {}))
    imported = solve(on(write_cae(tmp_path / "bar.inp", points, "C3D8R", cells, groups))).tables["front"]
    assert imported["k_MPa_sqrt_m"] == pytest.approx(solve(corner).tables["front"]["k_MPa_sqrt_m"], rel=0.01)


def test_a_bend_bar_stands_on_its_roller(tmp_path):
    bend = STATIONARY | {
        "specimen": {"kind": "three-point-bend", "width": "10 mm", "thickness": "2 mm", "crack_length": "5 mm"},
        "loading": {"max": "1 kN"},
    }
    mesh = own_mesh(bend, COARSE)
    points, cells, groups = generated(mesh)

    groups["roller"] = [np.linalg.norm(points - [0, 20], axis=1).argmin()]
    groups["load"] = mesh.path[-1]
    path = write_xdmf(tmp_path / "bar.xdmf", points, cells, groups)
    keys = {"thickness": "2 mm", "load_direction": "-x"}
    with pytest.raises(InputError, match="nothing balances the load"):
        case(on(path, bend, **keys))
    found = solve(on(path, bend, supports={"roller": "x"}, **keys), {"loading.max": "500 N"}).results
    span = points[groups["roller"][0], 1] / 20
    assert found["k_max_MPa_sqrt_m"] == pytest.approx(span * solve(bend, COARSE).results["k_from_j_MPa_sqrt_m"], 0.01)
    with pytest.raises(RunError, match="does not open the crack"):
        solve(on(path, bend, supports={"roller": "x"}, **keys | {"load_direction": "x"}))


def test_the_other_studies_equal_those_on_the_generated_mesh(tmp_path):
    advance = CRACK_ADVANCE | {"specimen": STATIONARY["specimen"], "loading": {"max": "120 MPa"}}
    short = {"study.releases": 3, "solver.increments": 4}
    points, cells, groups = generated(own_mesh(advance, short | COARSE))
    path = write_xdmf(tmp_path / "strip.xdmf", points, cells, groups)
    found, expected = solve(on(path, advance), short).results, solve(advance, short | COARSE).results
    assert found["ctod_range_um"] == pytest.approx(expected["ctod_range_um"], rel=1e-5)
    assert found["delta_k_MPa_sqrt_m"] == pytest.approx(expected["delta_k_MPa_sqrt_m"], rel=0.02)
    with pytest.raises(InputError, match=r"study.releases: the mesh has room for \d+ releases"):
        case(on(path, advance), {"study.releases": 100})

    curve = GROWTH_CURVE | {"loading": {"max": "200 MPa"}}
    points, cells, groups = generated(own_mesh(curve, COARSE | {"mesh.tip_size": "2 um"}))
    root = np.flatnonzero(np.linalg.norm(points - [1.39, 0], axis=1) < 0.01001)
    groups["crack_face"] = np.union1d(groups["crack_face"], root)
    notched = on(write_xdmf(tmp_path / "notch.xdmf", points, cells, groups), curve)
    assert case(notched).specimen.tip_radius == pytest.approx(0.01)
    rates = solve(notched).tables, solve(curve, COARSE | {"mesh.tip_size": "2 um"}).tables
    assert rates[0]["growth_curve"]["rate_m_per_cycle"] == pytest.approx(rates[1]["growth_curve"]["rate_m_per_cycle"])


def test_two_ranks_and_multigrid_equal_one_rank_in_3d(tmp_path):
    path = write_msh(tmp_path / "full.msh", full=True, layers=2, tip=0.15, grading=0.6, options=MIXED)
    changes = PLASTIC | {"loading.max": "32 MPa√m", "solver.increments": 1}
    iterative = case_file(tmp_path, on(path), changes | {"solver.linear_solver": "iterative"})
    done = cli("run", iterative, "-o", tmp_path / "out", "--no-report", ranks=2)
    assert done.returncode == 0, done.stderr
    two, one = open_result(tmp_path / "out"), solve(on(path), changes)
    assert (two.summary["model"]["ranks"], two.summary["model"]["linear_solver"]) == (2, "iterative")
    assert one.model["method"] == "condensed" and one.results["monotonic_zone_radius_mm"] > 0
    for table, column in [("front", "j_kJ_per_m2"), ("profiles", "stress_min_MPa"), ("ctod_traces", "ctod_um")]:
        expected = one.tables[table][column]
        assert two.tables[table][column] == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


def test_a_case_reloads_and_follows_the_data_behind_its_file(tmp_path):
    keys = on(write_dolfinx(tmp_path / "plate.xdmf"), groups={"crack_face": 1, "ligament": 2, "load": 3})
    first = case(keys)
    digest = case_digest(first)
    assert (first.specimen.crack_length, first.specimen.width) == pytest.approx((3, 10))
    assert Case(**tomllib.loads(first.to_toml())) == first and "crack_length" not in first.to_toml()
    write_dolfinx(tmp_path / "plate.xdmf", scale=2)
    assert case(keys).specimen.crack_length == pytest.approx(6) and case_digest(case(keys)) != digest


@pytest.mark.parametrize(
    ("edit", "changes", "message"),
    [
        (("", ""), {"specimen.groups.load": "lod"}, 'specimen.groups.load: the mesh has no group "lod".*Load'),
        (("LIGAMENT", "Other"), {}, "specimen.groups.ligament: .* a half model needs one"),
        (("", ""), {"specimen.groups.load": "RP"}, 'the group "RP" has no node that belongs to a cell'),
        (("CPS4", "CAX4"), {}, r'plate.inp: line \d+, \*Element: the element type "CAX4" is not supported'),
        (("*Node\r\n      1,", "*Node\r\n      1, x"), {}, r"line 7, \*Node: its data should be numbers"),
        (("", ""), {"specimen.state": "3d"}, "specimen.state: does not suit a 2D mesh"),
        (("", ""), {"mesh.tip_size": "1 um"}, "mesh.tip_size: has no effect"),
        (("", ""), {"specimen.crack_length": "3 mm"}, "specimen.crack_length: is measured"),
        (("", ""), {"loading.max": "1 kN"}, "specimen.thickness: is missing"),
    ],
)
def test_what_is_wrong_is_named(tmp_path, edge, edit, changes, message):
    path = write_cae(tmp_path / "plate.inp", edge[0], "CPS4", *edge[1:])
    path.write_bytes(path.read_bytes().replace(*map(str.encode, edit)))
    with pytest.raises(InputError, match=message):
        case(on(path), changes)


def test_an_inverted_cell_is_named_and_a_mirrored_mesh_is_not(tmp_path, edge):
    points, cells, groups = edge
    assert case(on(write_cae(tmp_path / "mirrored.inp", points * [1, -1], "CPS4", cells, groups))).specimen.width == 10
    cells = cells.copy()
    cells[41] = cells[41, ::-1]
    with pytest.raises(InputError, match="element 42 of instance Plate-1 is inverted"):
        case(on(write_cae(tmp_path / "plate.inp", points, "CPS4", cells, groups)))


@pytest.mark.parametrize("name", ["plate.msh", "plate.inp", "plate.xdmf"])
def test_a_file_cut_short_or_of_another_kind_is_refused(tmp_path, edge, name):
    path = tmp_path / name
    writers = {
        ".msh": lambda: write_msh(path),
        ".inp": lambda: write_cae(path, edge[0], "CPS4", *edge[1:]),
        ".xdmf": lambda: write_xdmf(path, edge[0], *edge[1:]),
    }
    content = writers[path.suffix]().read_bytes()
    for broken in (content[: len(content) // 2], b"", b"Point(1) = {0, 0, 0};"):
        path.write_bytes(broken)
        with pytest.raises(InputError, match=f"specimen.file: {name}: "):
            case(on(path))


def test_a_msh_file_is_read_however_it_was_saved_but_not_with_a_false_count(tmp_path):
    path = write_msh(tmp_path / "plate.msh", tip=0.1, grading=0.5)
    text, cells = path.read_text(), case(on(path)).specimen.measurements.mesh.cells
    for saved in (text.encode("utf-16"), text.replace("\n", "\r").encode("utf-8-sig")):
        path.write_bytes(saved)
        assert np.array_equal(case(on(path)).specimen.measurements.mesh.cells, cells)
    path.write_text(re.sub(r"(\$Nodes\n\d+) \d+", r"\1 1000000000", text))
    with pytest.raises(InputError, match="more nodes or cells than it holds"):
        case(on(path))
    binary = write_msh(path, tip=0.1, grading=0.5, options={"Binary": 1})
    assert np.array_equal(case(on(binary)).specimen.measurements.mesh.cells, cells)


def test_a_centre_crack_opened_by_the_gmsh_plugin_has_two_tips(tmp_path):
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        crack = occ.addLine(occ.addPoint(0, -3, 0), occ.addPoint(0, 3, 0))
        occ.fragment([(2, occ.addRectangle(-30, -10, 0, 60, 20))], [(1, crack)])
        occ.synchronize()
        boxes = {"crack_face": [(-1, -4, 1, 4)], "load": [(-31, -11, -29, 11), (29, -11, 31, 11)]}
        for number, (name, own) in enumerate(boxes.items(), start=1):
            found = [gmsh.model.getEntitiesInBoundingBox(a, b, -1, c, d, 1, 1)[0][1] for a, b, c, d in own]
            gmsh.model.addPhysicalGroup(1, found, number, name)
        gmsh.model.addPhysicalGroup(2, [tag for _, tag in gmsh.model.getEntities(2)])
        gmsh.model.mesh.setSizeCallback(lambda _, __, x, y, *rest: 0.03 + 0.4 * np.hypot(x, abs(y) - 3))
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        gmsh.write(str(tmp_path / "shut.msh"))
        gmsh.plugin.setNumber("Crack", "Dimension", 1)
        gmsh.plugin.setNumber("Crack", "PhysicalGroup", 1)
        gmsh.plugin.run("Crack")
        gmsh.write(str(tmp_path / "open.msh"))
    outcome = solve(on(tmp_path / "open.msh"))
    secant = np.cos(np.pi * 0.3 / 2) ** -0.5  # Feddersen's factor
    assert outcome.results["geometry_factor"] == pytest.approx(secant, rel=0.005)
    assert "2 tips" in outcome.warnings[0]
    with pytest.raises(InputError, match="Crack plugin"):
        case(on(tmp_path / "shut.msh"))


def test_the_linear_solver_is_chosen_by_size(tmp_path, monkeypatch):
    path = write_msh(tmp_path / "plate.msh")
    direct = solve(on(path), {"solver.method": "whole"})
    monkeypatch.setitem(model.MOST_DIRECT_UNKNOWNS, 2, 100)
    iterative = solve(on(path), {"solver.method": "whole"})
    assert (direct.model["linear_solver"], iterative.model["linear_solver"]) == ("direct", "iterative")
    assert iterative.results == pytest.approx(direct.results, rel=1e-5)
