"""What a report says: its inputs, a sweep's finding, its units, and the files of its figures."""

import re
import shutil
import subprocess
import sys
from html import unescape

import meshio
import numpy as np
import pytest
from fit_support import command, fit
from hypothesis import given
from hypothesis import strategies as st

import striation
from report_support import LIFE, STORED, images, stored, words
from striation.cli.commands import report
from striation.inputs.materials.growth import GROWTH_LAWS
from striation.postprocess.figures.catalogue import plots_of
from striation.postprocess.figures.solid import Solid
from striation.postprocess.findings import sweep_headline
from striation.postprocess.key_words import key_words
from striation.postprocess.labels import shown
from striation.postprocess.report.equations import LAWS, equation_of
from striation.postprocess.report.inputs import input_groups
from striation.postprocess.report.markup import prose
from striation.postprocess.report.page import render_report
from striation.postprocess.report.summary import headline_of
from striation.postprocess.tables import from_rows, read_csv, write_csv
from support import ROOT

SI = re.compile(r"(?<![\w/])(mm|µm|[MG]Pa|kN|m/cycle|kJ/m²|°C)(?!\w)|\d N\b|\((N|K)\)")
KEY = re.compile(r"[a-z]_[a-z]|\b(specimen|loading|study|material|mesh)\.[a-z]")
KSI, ROOT_KSI = 6.894757, 1.098843


def run(folder, sweep=None):
    return striation.run(striation.Case(**LIFE, sweep=sweep), folder, jobs=1, estimate=False)


def inputs(result):
    return {row.key: row for group in input_groups(result) for row in group.rows}


def text_of(page):
    """All but the stored case, and the title and inputs that are quoted as they were given."""
    page = re.sub(r"<(pre|style|script|title|h1)>.*?</\1>", "", page, flags=re.DOTALL)
    page = re.sub(r'<dt title="[\w.]*(description|source|validity|_unit)">.*?</dd>', "", page)
    return unescape(re.sub(r"<[^>]*>", " ", page))


@pytest.mark.parametrize("name", STORED)
def test_us_units_leave_no_si_unit_and_no_figure_shows_a_key(name):
    pages = {units: render_report(stored(name, units)) for units in ("si", "us")}
    drawn = {
        units: " | ".join(text for image in images(page) for text in words(image)) for units, page in pages.items()
    }
    assert SI.search(drawn["si"]) and SI.search(text_of(pages["si"]))
    assert not SI.search(drawn["us"]) and not SI.search(text_of(pages["us"]))
    assert not KEY.search(drawn["si"])


def test_figures_are_converted_and_not_only_renamed():
    curve = stored("growth-curve").tables["growth_curve"]
    figures = stored("growth-curve", "us").figures
    axes = figures["growth-curve"].axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("ΔK (ksi√in)", "da/dN (in/cycle)")
    expected = np.column_stack([curve["delta_k_MPa_sqrt_m"] / ROOT_KSI, curve["rate_m_per_cycle"] / 0.0254])
    np.testing.assert_allclose(axes.lines[0].get_xydata(), expected[: len(axes.lines[0].get_xdata())], rtol=1e-6)
    si, us = (plots_of(stored("stationary", units))["tip-fields"].chart.panels[-1].marks[0] for units in ("si", "us"))
    np.testing.assert_allclose([us.values.max() * KSI, us.x.max() * 25.4], [si.values.max(), si.x.max()], rtol=1e-6)


def test_inputs_are_in_words_with_their_defaults_marked(tmp_path):
    result = run(tmp_path)
    found = {key: (row.words, row.value, row.mark) for key, row in inputs(result).items()}
    assert found["specimen.hole_diameter"] == ("Hole diameter", "0.25 in", "")
    assert found["loading.max"] == ("Peak load", "15 ksi", "")
    assert found["specimen.cracks"] == ("Number of cracks", "1", "default")
    assert found["specimen.tip_radius"] == ("Tip radius", "0 in", "default")
    assert inputs(result)["material.growth.exponent"].symbol == "n" and "loading.hold" not in found
    page = result.report.read_text(encoding="utf-8")
    assert {"Smax = 15 ksi, R = 0.1", "D = 0.25 in", "Bearing 1.5 S"} <= set(words(images(page)[-1]))
    assert not SI.search(text_of(page))
    assert "The closure model is &quot;none&quot;, the default" in page
    assert inputs(stored("process-zone"))["loading.temperature"].value == "500 °C"
    assert inputs(stored("process-zone", "us"))["loading.temperature"].value == "932 °F"


def test_the_symbols_of_an_equation_are_keys_of_its_law():
    for name, law in GROWTH_LAWS.by_name().items():
        if equation := LAWS.get(f"growth {name}"):
            assert {pair.split()[0] for pair in equation.symbols.split(", ")} <= set(law.model_fields)
    plain, full = ({"law": "paris"} | more for more in ({}, {"fracture_exponent": 2}))
    assert "K_Ie" not in equation_of("growth", plain).formula and "K_Ie" in equation_of("growth", full).formula


def test_a_sweep_says_what_it_found_and_overlays_its_curves(tmp_path):
    result = run(tmp_path, {"loading.max": ["20 ksi", "10 ksi", "15 ksi"]})
    lives = result.tables["sweep"]["cycles"]
    assert headline_of(result).startswith(
        f"The life falls from {shown(lives[1])} cycles to {shown(lives[0])} cycles "
        "as peak load goes from 10 ksi to 20 ksi."
    )
    plots = plots_of(result)
    assert list(plots)[:3] == ["specimen", "results", "curves"] and not plots["other-results"].is_main
    growth = plots["curves"].chart.panels[0]
    assert (growth.x.label, growth.y.label) == ("Cycles", "Crack length (in)")
    ends = {mark.label: mark.x[-1] for mark in growth.marks}
    assert ends == pytest.approx(
        {f"Peak load {load} ksi": life for load, life in zip((20, 10, 15), lives, strict=True)}
    )
    assert inputs(result)["loading.max"].value == "20 ksi, 10 ksi, 15 ksi"

    shutil.rmtree(tmp_path / "points")  # as when only the folder's own files are copied
    assert list(plots_of(result))[:2] == ["specimen", "results"] and "curves" not in plots_of(result)


def test_a_sweep_of_the_first_release_gets_its_finding():
    assert headline_of(stored("sweep")) == (
        "The life ranges from 3983 cycles (closure model none) to 8131 cycles (closure model equation). "
        "2 of 2 points finished."
    )


@pytest.mark.parametrize(
    ("lives", "wanted"),
    [
        ([100, 90, 10, 9], "from 9 cycles (load ratio R 0.5, number of cracks 2) to 100 cycles (load ratio R 0,"),
        ([100, 90, 10, 9], "It changes most with load ratio R."),
        ([100, 10, 90, 9], "It changes most with number of cracks."),
        ([1e8, 90, 10, 9], "to over 100,000,000 cycles ("),
        ([100, 10, 10, 1], "number of cracks 1). 4 of 4"),  # neither key leads
        ([7, 7, 7, np.nan], "is 7 cycles at every point that has one. 1 point has no such value."),
        ([7, 7, 7, 7], "The life is 7 cycles at every point."),
        ([1e8, 90, 10, 9], "Stop reason: fracture at 3 points, run-out at 1 point."),
    ],
)
def test_the_finding_of_two_keys(lives, wanted):
    points = [{"loading.ratio": ratio, "specimen.cracks": count} for ratio in (0.0, 0.5) for count in (1.0, 2.0)]
    ends = [{"cycles": float(life), "stop_reason": "run-out" if life == 1e8 else "fracture"} for life in lives]
    table = from_rows(point | end | {"status": "ok"} for point, end in zip(points, ends, strict=True))
    assert wanted in sweep_headline("life", table, {key: key for key in points[0]}, ["cycles"])


@pytest.mark.parametrize(
    ("bars", "wanted"),
    [
        (
            (0.01, 0.01),
            "K from J rises from 17.1 ± 0.01 MPa√m to 17.2 ± 0.01 MPa√m as load ratio R goes from 0 to 0.5. 2",
        ),
        ((0.06, 0.01), "K from J changes by less than its numerical error: it lies between 17.1 ± 0.06 MPa√m and"),
        ((0.06, 0.01), "MPa√m. CTOD at maximum load falls from 0.7 ± 0.01 µm to 0.6 ± 0.01 µm as"),
        ((0.06, 0.06), "and 17.2 ± 0.06 MPa√m. 2 of 2"),
    ],
)
def test_a_finding_claims_no_more_than_its_error_bars_support(bars, wanted):
    found = {"k_from_j_MPa_sqrt_m": np.array([17.1, 17.2]), "ctod_max_um": np.array([0.7, 0.6])}
    table = found | {f"uncertainty_of_{name}": np.full(2, bar) for name, bar in zip(found, bars, strict=True)}
    table |= {"loading.ratio": np.array([0, 0.5]), "status": np.array(["ok", "ok"])}
    assert wanted in sweep_headline("stationary", table, {"loading.ratio": "loading.ratio"}, list(found))


def test_a_run_out_is_marked_in_a_sweeps_figure(tmp_path):
    result = run(tmp_path, {"study.max_cycles": [1000, 100_000_000]})
    (mark,) = (mark for mark in plots_of(result)["results"].chart.panels[0].marks if mark.label == "Run-out")
    assert (mark.x.tolist(), mark.y.tolist()) == ([1000], [1000])


def test_a_growth_law_is_shown_with_the_range_that_drives_it():
    paris = {"law": "paris", "threshold": "2 MPa√m", "threshold_exponent": 1}
    assert "eff" not in equation_of("growth", paris).formula
    for equation in (equation_of("growth", paris, has_closure=True), equation_of("growth", paris | {"law": "newman"})):
        assert "(ΔK_o / ΔK_eff)" in equation.formula and not re.search("ΔK(?!_)", equation.formula)
    assert "ΔK_eff" in next(group.equation.formula for group in input_groups(stored("life")) if group.equation)


def test_only_the_crack_is_coloured_as_crack_and_not_the_ligament_across_a_hole():
    x = [-5, -4, -3, -1.5, 0, 1, 2, 3]  # the hole arches from −3 to 0, and the front is at 2
    section = ((0, 0), (1, 0), (1, 1), (0, 1))
    points = np.array([(at, y + 0.05 * (at == -1.5), z) for at in x for y, z in section])
    cells = [("hexahedron", 4 * np.arange(7)[:, None] + [0, 4, 5, 1, 3, 7, 6, 2])]
    solid = Solid(meshio.Mesh(points, cells, {"ahead_of_front_mm": points[:, 0] - 2, "front_node": points[:, 2]}))
    corners, _, cracked = solid.crack_plane(0.1, np.array([2, 0, 0.5]))
    assert len(cracked) == 5 and sorted(corners[cracked, :, 0].min(axis=1)) == [0, 1]


@given(
    keys=st.lists(
        st.sampled_from([[1, 2, 3], [0.5, None, 2.0], [True, False, True], ["a", "", "b-c"]]), min_size=1, max_size=2
    ),
    lives=st.lists(st.sampled_from([None, 0, 7, 2.5e6, -3.0]), min_size=3, max_size=3),
)
def test_the_stored_finding_is_that_of_the_report_whatever_is_swept(keys, lives, tmp_path_factory):
    swept = {f"study.key_{number}": values for number, values in enumerate(keys)}
    columns = swept | {"point": [1, 2, 3], "cycles": lives, "status": ["ok"] * 3}
    table = from_rows(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    write_csv(path := tmp_path_factory.getbasetemp() / "sweep.csv", table)
    first, again = (
        sweep_headline("life", each, {key: key for key in swept}, ["cycles"]) for each in (table, read_csv(path))
    )
    assert first == again and "nan" not in first and first.endswith("3 of 3 points finished.")


def test_keys_within_tables_are_named_in_full():
    assert key_words("loading.overloads.1.max") == "Overload 1, peak load"
    assert key_words("material.growth.coefficient") == "Growth law, coefficient"


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("da/dN = 7.8e-13 ΔK^3.4 at R = -1.", "da/dN = 7.8×10<sup>−13</sup> ΔK<sup>3.4</sup> at R = −1."),
        ("KI in SI", "K<sub>I</sub> in SI"),
        ("Kop/Kmax, σ′f (2N)^(b+c)", "K<sub>op</sub>/K<sub>max</sub>, σ′<sub>f</sub> (2N)<sup>b+c</sup>"),
        ('2024-t3 in 1e5.csv, "Kmax" <b> `a^2`', "2024-t3 in 1e5.csv, &quot;Kmax&quot; &lt;b&gt; <code>a^2</code>"),
    ],
)
def test_messages_are_typeset_but_names_are_not(text, html):
    assert prose(text) == html


def test_a_fit_shows_its_law_and_a_reduction_its_specimen(tmp_path):
    data = ROOT / "workflows" / "tutorial"
    sizes = ["--specimen", "centre-crack", "--width", "100 mm"]
    command("rates", data / "crack-lengths.csv", *sizes, "-o", tmp_path / "rates", draw=True)
    assert "W = 100 mm" in words(images((tmp_path / "rates" / "report.html").read_text("utf-8"))[-1])
    command("rates", data / "crack-lengths.csv", *sizes, "--method", "polynomial", "-o", tmp_path / "seven", draw=True)
    pages = [(tmp_path / name / "report.html").read_text("utf-8") for name in ("rates", "seven")]
    assert [("Secant rate" in page, "Parabola" in page) for page in pages] == [(True, False), (False, True)]
    _, fitted = fit(tmp_path / "law.toml", "growth", tmp_path / "rates" / "rates.csv", "--law", "walker", draw=True)
    results = fitted.report.read_text("utf-8").partition('id="figures"')[0]
    assert "<mfrac>" in results and "Walker exponent" in results


def test_a_life_on_a_users_mesh_draws_that_mesh(tmp_path):
    study = {"kind": "life", "k_solution": "finite-elements", "final_crack_length": "1.6 mm"}
    case = striation.load_case(ROOT / "workflows" / "own-mesh.toml", {"study": study, "material.name": "2024-t3"})
    plot = plots_of(striation.run(case, tmp_path, report=False, estimate=False))["specimen"]
    assert plot.chart.panels[0].title == "20 mm by 40 mm; the crack spans 1.5 mm"


def test_an_exact_result_has_no_bar():
    assert [shown(5.5, bar) for bar in (0.0, 1e-15, 0.01)] == ["5.5", "5.5", "5.5 ± 0.01"]


@pytest.mark.parametrize(("ending", "start"), [("svg", b"<svg"), ("pdf", b"%PDF")])
def test_figures_are_saved_for_a_paper(ending, start, tmp_path):
    folder = shutil.copytree(STORED["stationary"], tmp_path / "out")
    report.command(folder, figures=ending)
    files = {path.name: path.read_bytes() for path in (folder / "figures").iterdir()}
    assert set(files) == {f"{name}.{ending}" for name in ("specimen", "profiles", "j-and-ctod", "mesh", "tip-fields")}
    assert all(content.startswith(start) and b"/Type3" not in content for content in files.values())


def test_a_report_is_drawn_without_matplotlib():
    script = (
        "import sys, striation; from striation.postprocess.report.page import render_report; "
        "render_report(striation.open_result(sys.argv[1])); sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-P", "-c", script, STORED["crack-advance"]], check=True)
