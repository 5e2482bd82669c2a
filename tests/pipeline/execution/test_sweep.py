import os
import signal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import striation
from striation.case import sweep_cases
from striation.execution.series_outcomes import Point, sweep_outcome
from striation.inputs.schema.overrides import with_overrides
from striation.postprocess.figures.series import sweep as sweep_figures
from striation.storage.identity import case_digest
from support import COARSE, CRACK_ADVANCE, GROWTH_CURVE, ROOT, STATIONARY, case, case_file, cli

QUICK = with_overrides(STATIONARY, COARSE | {"mesh.tip_size": "0.1 mm"})
LENGTHS = {"specimen.crack_length": ["2 mm", "3 mm"]}


def points(base, sweep):
    return [point for _, _, point in sweep_cases(striation.Case(**base, sweep=sweep))]


@given(st.lists(st.integers(1, 90), min_size=1, max_size=3), st.lists(st.floats(-1, 0.9), min_size=1, max_size=3))
def test_a_product_has_every_combination_in_order(loads, ratios):
    found = points(STATIONARY, {"loading": {"max": {"values": loads, "unit": "MPa"}, "ratio": np.array(ratios)}})
    expected = [(load, ratio) for load in loads for ratio in ratios]
    assert [(point.loading.max[0].value, point.loading.ratios[0]) for point in found] == expected


@pytest.mark.parametrize(
    "content",
    [
        b"specimen.crack_length,loading.ratio\n2.5 mm,0.1\n3 mm,0.5\n",
        "Specimen.Crack_Length (µm);loading.ratio;\r\n2500;0,1;\r\n;0,5;\r\n;;\r\n".encode("cp1252"),
        "# two points\nspecimen.crack_length [mm]\tloading.ratio\n2,5\t.1\n3\t5E-01".encode("utf-16"),
    ],
)
def test_rows_of_a_file_however_saved_match_zipped_lists(content, tmp_path):
    (tmp_path / "points.csv").write_bytes(content)
    swept = striation.load_case(case_file(tmp_path, STATIONARY | {"sweep": {"file": "points.csv"}}))
    zipped = {"mode": "zip", "specimen.crack_length": ["2.5 mm", "3 mm"], "loading.ratio": [0.1, 0.5]}
    assert [point for _, _, point in sweep_cases(swept)] == points(STATIONARY, zipped)
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "case.toml").write_text(swept.to_toml(), encoding="utf-8")
    assert striation.load_case(tmp_path / "elsewhere" / "case.toml") == swept


def test_library_constants_follow_a_swept_material():
    base = CRACK_ADVANCE | {"material": striation.Material(name="304l", poissons_ratio=0.25)}
    (point,) = points(base, {"material.name": ["7050-t6"], "material.kinematic.1.rate": [90.0]})
    library = striation.Material(name="7050-t6")
    assert (point.material.youngs_modulus, point.material.poissons_ratio) == (library.youngs_modulus, 0.25)
    assert point.material.kinematic[0].rate == 90
    assert point.material.kinematic[0].saturation == library.kinematic[0].saturation


def test_a_materials_file_is_found_from_any_folder(tmp_path):
    (tmp_path / "alloy.toml").write_text('youngs_modulus = "70 GPa"\npoissons_ratio = 0.3')
    swept = striation.load_case(
        case_file(tmp_path, STATIONARY | {"material": {"file": "alloy.toml"}, "sweep": LENGTHS})
    )
    assert [point.material.youngs_modulus for _, _, point in sweep_cases(swept)] == [70e3, 70e3]


def test_a_swept_key_need_not_be_in_the_case():
    (point,) = points({key: table for key, table in STATIONARY.items() if key != "loading"}, {"loading.max": "100 MPa"})
    assert point == case(STATIONARY)


def test_a_value_that_the_sweep_replaces_may_contradict_other_keys_but_not_be_malformed():
    sweep = LENGTHS | {"loading.max": ["50 MPa"]}
    base = STATIONARY | {"loading": {}}
    assert len(points(with_overrides(base, {"specimen.crack_length": "30 mm"}), sweep)) == 2
    with pytest.raises(striation.InputError, match=r"^specimen.crack_length: 3 needs a unit"):
        points(with_overrides(base, {"specimen.crack_length": 3}), sweep)


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"specimen.crack_lenght": ["2 mm"]}, "sweep.specimen.crack_lenght: .* crack_length"),
        ({"specimen.crack_length": ["2 mm", 3]}, "sweep.specimen.crack_length: 3 needs a unit"),
        ({"specimen.crack_length": ["20 mm", "30 mm"]}, "specimen.crack_length: "),
        ({"crack_length": ["2 mm"]}, "sweep.crack_length: .* in full"),
        ({"loading.ratio": []}, "sweep.loading.ratio: has 0 values"),
        ({"mode": "zip", "loading.ratio": [0], **LENGTHS}, "different lengths"),
        ({"loading.ratio": [0] * 1000, "study.cycles": [1] * 1000}, "1,000,000 points"),
        ({"study.cycles": range(1, 10**9)}, "999,999,999 values"),
        ({"file": "absent.csv"}, "sweep.file: there is no file"),
        ({}, "sweep: is empty"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_runs(sweep, message):
    with pytest.raises(striation.InputError, match=message):
        striation.Case(**STATIONARY, sweep=sweep)


@pytest.mark.parametrize(
    ("key", "values", "column", "numbers"),
    [
        ("specimen.width", ["1 in", "2 cm"], "specimen.width_mm", [25.4, 20]),
        ("loading.temperature", ["500 °C", "800 K"], "loading.temperature_K", [773.15, 800]),
        ("study.sampling_angle", ["0 rad", "30 deg"], "study.sampling_angle_deg", [0, 30]),
    ],
)
def test_swept_quantities_come_again_as_numbers(key, values, column, numbers):
    swept = striation.load_case(ROOT / "workflows" / "creep-fatigue.toml", {f"sweep.{key}": values})
    outcome, _ = sweep_outcome(swept, [Point(number, each) for number, each in enumerate(swept.sweep)])
    assert outcome.tables["sweep"][column].tolist() == pytest.approx(numbers)


def test_a_case_is_known_by_its_content():
    assert case_digest(case(STATIONARY)) == case_digest(case(STATIONARY, {"specimen.width": "1 cm"}))
    assert case_digest(case(STATIONARY)) != case_digest(case(STATIONARY, {"specimen.width": "11 mm"}))


def test_data_files_count_by_their_content_wherever_they_are(tmp_path):
    def digests(folder, *stresses):
        folder.mkdir(exist_ok=True)
        for name, stress in zip("ab", stresses, strict=True):
            (folder / f"{name}.csv").write_text(f"distance (mm),stress max (MPa)\n0.1,{stress}\n0.2,300\n")
        swept = striation.load_case(case_file(folder, QUICK | {"sweep": {"measured.file": ["a.csv", "b.csv"]}}))
        return [case_digest(point) for _, _, point in sweep_cases(swept)]

    first, second = digests(tmp_path, 500, 600)
    assert first != second and digests(tmp_path / "moved", 600, 500) == [second, first]
    assert [digest in (first, second) for digest in digests(tmp_path, 500, 601)] == [True, False]


def test_serial_jobs_and_ranks_give_one_table_and_failures_are_recorded(tmp_path):
    sweep = {"specimen.crack_length": ["2 mm", "3 mm", "12 mm"], "material.yield_stress": ["60 MPa", "2 GPa"]}
    path = case_file(tmp_path, QUICK | {"sweep": sweep})
    result = striation.run(path, tmp_path / "serial", jobs=1, report=False)
    striation.run(path, tmp_path / "jobs", jobs=2, report=False)
    done = cli("run", path, "-o", tmp_path / "ranks", "--no-report", ranks=2)
    assert done.returncode == 1 and "2 of 6 points finished" in done.stdout, done.stderr
    assert len({(tmp_path / way / "sweep.csv").read_bytes() for way in ("serial", "jobs", "ranks")}) == 1

    table = result.tables["sweep"]
    assert table["status"].tolist() == ["failed", "ok", "failed", "ok", "failed", "failed"]
    assert "beyond collapse" in table["reason"][0] and table["reason"][4].startswith("specimen.crack_length")
    alone = striation.run(case(QUICK, {"material.yield_stress": "2 GPa"}), tmp_path / "alone", report=False)
    assert striation.open_result(result.folder / table["folder"][3]).results == pytest.approx(alone.results)
    line = next(sweep_figures.draw(result)).chart.panels[0].marks[0]
    np.testing.assert_allclose(
        np.column_stack([line.x, line.y]), [[2, table["k_from_j_MPa_sqrt_m"][1]], [3, table["k_from_j_MPa_sqrt_m"][3]]]
    )


def test_a_longer_sweep_runs_only_what_is_new_and_a_fatigue_law_reuses_the_profiles(tmp_path):
    base = with_overrides(GROWTH_CURVE, COARSE | {"mesh.tip_size": "4 um", "loading": {"max": ["8 MPa√m", "12 MPa√m"]}})
    key = "material.tensile_strength"
    striation.run(striation.Case(**base, sweep={key: ["1600 MPa"]}), tmp_path / "out", jobs=1, report=False)
    longer = striation.Case(**base, sweep={key: ["1.6 GPa", "1500 MPa"]})
    result = striation.run(longer, tmp_path / "out", jobs=1)
    assert "The growth curve of each point" in result.report.read_text(encoding="utf-8")
    assert (result.summary["model"]["points_run"], result.summary["model"]["points_reused"]) == (1, 1)
    new = striation.open_result(result.folder / result.tables["sweep"]["folder"][1])
    assert new.summary["reused_profiles"]
    assert new.results == pytest.approx(
        striation.run(case(base, {key: "1500 MPa"}), tmp_path / "b", report=False).results
    )
    with pytest.raises(striation.InputError, match="force=True"):
        striation.run(striation.Case(**QUICK, sweep=LENGTHS), tmp_path / "out")


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="finds the worker through /proc")
def test_a_worker_that_dies_costs_one_point(tmp_path):
    killed = []

    def kill_the_worker(done, doing):
        for listing in Path("/proc/self/task").glob("*/children"):
            for child in listing.read_text().split():
                if not killed and b"striation.execution.worker" in Path("/proc", child, "cmdline").read_bytes():
                    killed.append(os.kill(int(child), signal.SIGKILL))

    long_second = striation.Case(**QUICK, sweep={"study.cycles": [1, 10_000, 2]})
    table = striation.run(
        long_second, tmp_path, jobs=1, report=False, progress=lambda *told: told[0] and kill_the_worker(*told)
    )
    table = table.tables["sweep"]
    assert table["status"].tolist() == ["ok", "failed", "ok"]
    assert "process died (signal 9" in table["reason"][1]
