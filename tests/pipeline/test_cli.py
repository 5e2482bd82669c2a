import base64
import os
import re
import subprocess

import meshio
import numpy as np
import pytest

import striation
from striation.cli.commands import new
from striation.postprocess.labels import label
from support import COARSE, CRACK_ADVANCE, STATIONARY, case, case_file, cli, command


def figures(report):
    return [
        base64.b64decode(image).decode() for image in re.findall(r'base64,([^"]+)', report.read_text(encoding="utf-8"))
    ]


def test_a_newcomer_gets_a_growth_curve(tmp_path):
    assert cli("new", cwd=tmp_path).returncode == 0
    assert cli("new", cwd=tmp_path).returncode == 2
    assert cli("check", "quickstart.toml", cwd=tmp_path).returncode == 0
    done = cli("run", "quickstart.toml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    result = striation.open_result(tmp_path / "results" / "quickstart")
    curve = result.tables["growth_curve"]
    assert (np.diff(curve["rate_m_per_cycle"][curve["ratio"] == 0]) > 0).all()
    assert "stand-in" in done.stderr
    assert "da/dN (m/cycle)" in figures(result.report)[0]
    assert all("stand-ins" in figure for figure in figures(result.report)[:-1])  # the last is the sketch


def test_the_folder_holds_everything_and_text_stays_text(tmp_path):
    title = "<script>alert(1)</script> $x^$"
    checked = case(CRACK_ADVANCE, COARSE | {"study.releases": 2, "study.title": title})
    result = striation.run(checked, tmp_path)
    assert striation.load_case(tmp_path / "case.toml") == checked
    assert striation.open_result(tmp_path).results == result.results
    assert result.tables["history"]["regime"][-1] == result.results["regime"]
    assert set(meshio.read(tmp_path / "fields.vtu").cell_data["plastic_zone"][0]) == {0, 1, 2}
    first = result.report.read_text(encoding="utf-8")
    assert "<script>alert" not in first and "&lt;script&gt;" in first
    result.report.unlink()
    assert cli("report", tmp_path).returncode == 0
    assert len(figures(result.report)) == first.count("<figure>") == 6


def test_a_short_sweep_prints_the_results_that_differ(tmp_path):
    path = case_file(tmp_path, STATIONARY, COARSE)
    loads = 'sweep.loading.max=["10 MPa√m", "12 MPa√m"]'
    done = cli("run", path, "-o", tmp_path / "out", "--set", loads, "--jobs", "1", "--no-report")
    rows = re.search(
        r"loading.max +k_from_j_MPa_sqrt_m .*\n +1 +10 MPa√m +(\S+) .*\n +2 +12 MPa√m +(\S+) ", done.stdout
    )
    assert list(map(float, rows.groups())) == pytest.approx([10, 12], rel=0.02)


def test_a_decimal_point_does_not_make_a_result_a_case_key():
    assert label("stress_at_0.2_percent_MPa") == "Stress at 0.2% (MPa)"
    assert label("specimen.tip_radius_mm") == "Tip radius (mm)"


def test_set_changes_a_key(tmp_path):
    path = case_file(tmp_path, STATIONARY, COARSE)
    done = cli("run", path, "-o", tmp_path / "out", "--set", "loading.max=12 MPa√m", "--set", "loading.ratio=0.5")
    assert done.returncode == 0, done.stderr
    results = striation.open_result(tmp_path / "out").results
    assert results["k_max_MPa_sqrt_m"] == pytest.approx(12)
    assert results["ctod_min_um"] == pytest.approx(results["ctod_max_um"] / 2)


@pytest.mark.parametrize(
    "setting", ["specimen.widht=1 mm", "specimen.width=7", "specimen.crack_length=1 m", "loading.min=1 GPa"]
)
def test_bad_input_exits_2_with_one_line_and_writes_nothing(setting, tmp_path):
    done = cli("run", case_file(tmp_path, STATIONARY), "--set", setting, cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith(f"error: {setting.split('=')[0]}: ") and done.stderr.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]


def test_collapse_exits_1_and_reports_no_result(tmp_path):
    path = case_file(tmp_path, STATIONARY, COARSE | {"material.yield_stress": "100 MPa", "mesh.tip_size": "0.2 mm"})
    done = cli("run", path, "-o", tmp_path / "out")
    assert done.returncode == 1
    assert "beyond collapse" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out" / "summary.json").exists()


def test_other_files_are_not_overwritten_unasked(tmp_path):
    (tmp_path / "profiles.csv").write_text("mine")
    with pytest.raises(striation.InputError, match="force=True"):
        striation.run(case(STATIONARY), tmp_path)
    assert (tmp_path / "profiles.csv").read_text() == "mine"


def test_materials_and_doctor():
    assert "ti6al4v-hip" in cli("materials").stdout
    assert "Table 3" in cli("materials", "304L").stdout
    assert cli("materials", "unobtainium").returncode == 2
    assert cli("doctor").returncode == 0


def test_a_terminal_obeys_nothing_in_a_case_and_may_lack_unicode(tmp_path):
    path = case_file(tmp_path, STATIONARY, {"material.stand_in": "\x1b[2J√"})
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run(command("check", path, "--set", "loading.max=9 MPa√m"), env=ascii_only, capture_output=True)
    assert (done.returncode, done.stderr) == (0, rb"warning: \x1b[2J\u221a" + b"\n")


def test_a_closed_pipe_changes_no_exit_status():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command("materials"), stdout=writer, stderr=subprocess.PIPE, env=dict(os.environ))
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_new_keeps_the_files_that_are_there(tmp_path, capsys):
    (tmp_path / "own-mesh.msh").write_text("mine")
    new.command("own-mesh", tmp_path)
    assert "own-mesh.msh, which was there already" in capsys.readouterr().err
    (tmp_path / "own-mesh.toml").write_text("edited")
    with pytest.raises(striation.InputError, match="exists already"):
        new.command("own-mesh", tmp_path)
    assert [(tmp_path / f"own-mesh.{ending}").read_text() for ending in ("msh", "toml")] == ["mine", "edited"]
