"""What `check` sees without solving, and what it must not cry wolf over."""

import subprocess
import sys

import pytest

from striation import Material, load_case, open_result
from striation.case import sweep_cases
from striation.inputs import library
from striation.inputs.doubts.case import doubts_of
from striation.inputs.doubts.growth import law_doubts
from striation.inputs.doubts.material import material_doubts
from support import COARSE, CRACK_ADVANCE, ROOT, STATIONARY, case, case_file, cli, solve

PARIS = {"law": "paris", "coefficient": 1e-11, "exponent": 3, "rate_unit": "m", "k_unit": "MPa√m"}
STEEL = {"youngs_modulus": "200 GPa", "poissons_ratio": 0.3, "yield_stress": "400 MPa", "tensile_strength": "600 MPa"}
LIFE = {
    "study": {"kind": "life", "final_crack_length": "20 mm"},
    "specimen": {"kind": "centre-crack", "width": "100 mm", "thickness": "5 mm", "crack_length": "10 mm"},
    "material": STEEL | {"growth": PARIS, "fracture": {"toughness": "80 MPa√m"}},
    "loading": {"max": "100 MPa"},
}
NASGRO = PARIS | {"law": "nasgro", "threshold_exponent": 0.5, "fracture_exponent": 0.5, "threshold": "6 MPa√m"}
NASGRO |= {"constraint": 2.5, "stress_over_flow": 0.3, "threshold_fanning": 0.25}


def slips(checked):
    doubts = doubts_of(checked, checked.study)
    return doubts.lasting + doubts.forecasts


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"material.youngs_modulus": "200000 GPa"}, "1,000 times too large"),
        ({"material.youngs_modulus": "10400 MPa"}, "material.youngs_modulus is 10.4 GPa"),
        ({"material.youngs_modulus": "69000 ksi"}, "material.youngs_modulus is 475.7"),
        ({"loading.min": "-3000 MPa"}, "collapse in compression: its stress of -3000 MPa is 5.0 times"),
        ({"material.yield_stress": "400 psi", "material.tensile_strength": None}, "material.yield_stress is 2.7579"),
        (
            {
                "material.youngs_modulus": "70 GPa",
                "material.yield_stress": "500 ksi",
                "material.tensile_strength": None,
            },
            "a yield strain of 4.9%",
        ),
        ({"material.tensile_strength": "600 GPa"}, "material.tensile_strength"),
        ({"material.fracture.toughness": "2500 MPa√m"}, "material.fracture.toughness"),
        ({"material.growth.coefficient": 1e-8}, "too fast for a metal: it reaches 1e-07 m/cycle at ΔK = 2.15 MPa√m"),
        ({"material.growth.rate_unit": "mm"}, "too slow"),
        ({"material.growth.k_unit": "MPa√mm"}, "too fast"),
        ({"material.growth.threshold": "190 MPa√m"}, "above any metal's"),
        # 1 MN on (100 − 20) × 5 mm²
        ({"loading.max": "1000 kN"}, "puts 2500 MPa on the ligament of a crack of 10 mm, which is 4.2 times"),
        ({"loading.overloads": {"at": "15 mm", "max": "1400 MPa"}}, "loading.overloads[1].max is past net-section"),
        ({"loading": {"sequence": [0, 1, 0.2, 0.5], "scale": "100 GPa"}}, "loading.scale is past net-section"),
        ({"loading.max": "500 MPa"}, "at the initial crack, above the toughness of 80 MPa√m"),
        ({"loading.max": "50 N"}, "far below the threshold of any metal"),
        ({"loading.max": "20 MPa", "material.growth.threshold": "5 MPa√m"}, "will not grow"),
        ({"specimen.width": "100 m"}, "specimen.width is 100000 mm"),
        ({"specimen.thickness": "0.005 mm"}, "specimen.thickness"),
    ],
)
def test_a_slip_is_named(changes, words):
    assert not slips(case(LIFE))
    assert words in slips(case(LIFE, changes))[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"loading.max": "44.05 kN"}, "past net-section collapse"),
        ({"mesh.tip_size": "0.9 mm", "study.releases": 5}, "far larger than the whole cyclic plastic zone"),
        ({"study.releases": 1500, "study.cycles_per_release": 20, "study.jump_tolerance": 0}, "very large run"),
    ],
)
def test_so_is_one_in_a_mesh(changes, words):
    assert [words in doubt for doubt in slips(case(CRACK_ADVANCE, changes))] == [True]


def test_so_is_a_compression_that_crushes_a_mesh():
    keys = {"material.yield_stress": "400 MPa"}
    assert not slips(case(STATIONARY, keys | {"loading.ratio": -3}))
    assert "collapse in compression" in slips(case(STATIONARY, keys | {"loading.ratio": -20}))[0]


@pytest.mark.parametrize("law", [PARIS | {"threshold": "5 MPa√m"}, NASGRO], ids=["paris", "nasgro"])
@pytest.mark.parametrize("ratio", [-1, 0.7])
def test_a_crack_that_is_said_not_to_grow_does_not(law, ratio):
    def changes(peak):
        return {"material.growth": law, "loading": {"max": f"{peak} MPa", "ratio": ratio}, "study.max_cycles": 1000}

    highest = next(peak for peak in range(150, 0, -1) if "will not grow" in "".join(slips(case(LIFE, changes(peak)))))
    assert solve(LIFE, changes(highest)).results["final_crack_length_mm"] == 10


@pytest.mark.parametrize(
    ("modulus", "strength", "tensile"),
    [(42, 21, 90), (45, 300, 380), (69, 12, 45), (117, 33, 210), (105, 1400, 1500), (190, 2400, 2450), (411, 750, 980)],
    ids=["cast magnesium", "ZK60", "pure aluminium", "annealed copper", "β titanium", "maraging steel", "tungsten"],
)
def test_real_metals_raise_no_doubt(modulus, strength, tensile):
    keys = {"youngs_modulus": f"{modulus} GPa", "yield_stress": f"{strength} MPa", "tensile_strength": f"{tensile} MPa"}
    assert not list(material_doubts(Material(**keys)))


def test_nor_do_the_library_and_the_ready_cases():
    for material in (Material(name=name) for name in library.names()):
        assert not list(material_doubts(material))
        assert not (material.growth and list(law_doubts(material.growth, material.youngs_modulus)))
    for path in (ROOT / "workflows").glob("*.toml"):
        if "own-mesh" not in path.name:
            ready = load_case(path)
            points = [point for _, _, point in sweep_cases(ready)] if ready.sweep else [ready]
            assert not [doubt for point in points for doubt in slips(point)], path


def test_check_names_the_points_of_a_sweep_and_loads_no_solver(tmp_path):
    path = case_file(tmp_path, CRACK_ADVANCE, {"sweep": {"loading.max": ["40 N", "40 kN", "50 kN"]}})
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from striation.cli import main; main()"
    done = subprocess.run([sys.executable, "-P", "-c", script, "check", path], capture_output=True, text=True)
    assert done.returncode == 0 and "looks amiss" in done.stdout and "is sound" not in done.stdout
    assert "warning: Point 2 (and likewise 3). loading.max is past net-section collapse" in done.stderr
    assert not {"numpy", "numba", "scipy", "dolfinx", "gmsh"} & set(done.stdout.split())


def test_a_run_says_it_once_before_it_starts_and_keeps_it(tmp_path):
    path = case_file(tmp_path, STATIONARY, COARSE | {"material.youngs_modulus": "200000 GPa"})
    done = cli("run", path, "-o", tmp_path / "out", "--no-report", "--no-estimate")
    assert done.returncode == 0 and done.stderr.count("1,000 times too large") == 1
    assert done.stderr.index("too large") < done.stderr.index("meshing")
    assert "1,000 times too large" in open_result(tmp_path / "out").warnings[0]
