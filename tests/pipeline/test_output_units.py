"""`[output] units`. The factors here are those of NIST SP 811."""

import ast
import json
import re

import pytest
from fit_support import TUTORIAL, command, table_file, text_file

from report_support import words
from striation import Case, InputError, load_case, open_result, run
from striation.case import shown_in
from striation.execution import farm
from striation.execution.worker import run_task
from striation.inputs.display import current
from striation.inputs.display.messages import message_in
from striation.inputs.display.values import name_in, value_in, values_in
from striation.inputs.specimens.tension import CentreCrack
from striation.postprocess.charts.svg import as_svg
from striation.postprocess.figures.catalogue import plots_of
from striation.storage.identity import case_digest
from support import ROOT, case, case_file, cli

KSI, KSI_ROOT_IN = 6.894757, 1.098843
SI_UNIT = re.compile(r"(?<![A-Za-z])(?:mm|[µu]m|[MG]Pa|kN|kJ|m/cycle|m_per_cycle|°C)(?![A-Za-z])|\d [Nm]\b")
PLATE = {"kind": "centre-crack", "width": "6 in", "thickness": "0.09 in", "crack_length": "0.125 in"}
LIFE = {
    "study": {"kind": "life", "final_crack_length": "1.25 in"},
    "specimen": PLATE,
    "material": {"name": "2024-t3"},
    "loading": {"max": "15 ksi", "ratio": 0.1},
}
COMPACT = ["--specimen", "compact", "--width", "2 in", "--thickness", "0.5 in", "--max", "2 kip", "--ratio", "0.1"]
EDGE = {"kind": "edge-crack", "width": "0.3 in", "crack_length": "0.06 in"}
BLUNT = {"specimen": EDGE | {"tip_radius": "0.4 mil"}, "material": {"name": "rr1000-fine-grain"}}
BLUNT |= {"mesh": {"tip_size": "0.1 mil", "grading": 0.4}}
SHARP = {"specimen": EDGE, "mesh": {"tip_size": "0.4 mil", "grading": 0.4}, "loading": {"max": "15 ksi√in"}}
STUDIES = {
    "life": LIFE,
    "strip-yield": LIFE | {"study": {"kind": "strip-yield", "final_crack_length": "0.14 in", "elements": 10}},
    "stationary": SHARP | {"study": {"kind": "stationary"}, "material": {"name": "ti6al4v-hip"}},
    "crack-advance": SHARP | {"study": {"kind": "crack-advance", "releases": 2}, "material": {"name": "ti6al4v-hip"}},
    "growth-curve": BLUNT
    | {"study": {"kind": "growth-curve"}, "loading": {"max": {"values": [14, 20, 28], "unit": "ksi√in"}}},
    "damage-history": BLUNT
    | {"study": {"kind": "damage-history", "final_crack_length": "0.062 in"}, "loading": {"max": "20 ksi√in"}},
    "process-zone": {
        "study": {"kind": "process-zone", "solved_lengths": 2, "max_stabilising_cycles": 2},
        "specimen": EDGE,
        "material": {"name": "illustrative-titanium"},
        "loading": {"max": "25 ksi"},
        "mesh": {"grading": 0.4},
    },
}


@pytest.mark.parametrize(
    ("si", "us"),
    [
        ("from 3.175 to 31.75 mm.", "from 0.125 to 1.25 in."),
        ("at 15.88 mm, 689.5 MPa and 8 µm", "at 0.625 in, 100 ksi and 0.315 mil"),
        ("K is 25.3 ± 0.11 MPa√m", "K is 23 ± 0.11 ksi√in"),
        ("1.2e-07 m/cycle at 500 °C, -200 MPa", "4.72e-06 in/cycle at 932 °F, -29 ksi"),
        ("(200,000 MPa), 70 GPa, 44.05 N, 2 kJ/m²", "(29008 ksi), 10.2 Msi, 9.903 lbf, 11.4 in·lbf/in²"),
        ("da/dN = 1e-11 ΔK^3 m/cycle", "da/dN = 5.22e-10 ΔK^3 in/cycle"),
        ("Paris coefficient runs from 1e-11 to 2e-11 m/cycle",) * 2,  # which has no exponent to be converted by
        ("a radius of 10.2 µm", "a radius of 0.4 mil"),  # and not 0.402, which the message does not know
        ("C is for ΔK in MPa√m.", "C is for ΔK in ksi√in as shown here, and in SI in the stored files."),
        ("R = 0.1 and 5 mm", "R = 0.1 and 0.197 in"),
        ("keep it below 10 mm", "keep it below 0.393 in"),
        ("raise it to 11 mm", "raise it to 0.434 in"),
        ("keep it between 11 and 20 mm", "keep it between 0.434 and 0.787 in"),
        ('"7 MPa" is wrong; write it like "10 kN"', '"7 MPa" is wrong; write it like "2.2 kip"'),
        ("plate-5 mm.csv and tests/5 mm/a.csv", "plate-5 mm.csv and tests/5 mm/a.csv"),
    ],
)
def test_a_message_is_converted(si, us):
    assert message_in(si, "us") == us == message_in(us, "us")
    assert message_in(si, "si") == si


def test_a_message_agrees_with_the_results_that_it_cites():
    results = {"k_MPa_sqrt_m": 25.349, "paris_coefficient_m_per_cycle": 1e-11, "paris_exponent": 3.0}
    assert message_in("k_MPa_sqrt_m is 25.3 MPa√m", "us", results) == "k_ksi_sqrt_in is 23.1 ksi√in"
    assert message_in("Paris coefficient is 1e-11 m/cycle", "us", results).endswith(" 5.224e-10 in/cycle")


def test_values_are_converted_by_their_names():
    results = {"k_max_MPa_sqrt_m": KSI_ROOT_IN, "scatter_MPa": KSI, "ctod_um": 25.4, "cycles": 5}
    assert values_in(results, "us") == pytest.approx(dict.fromkeys(results, 1) | {"cycles": 5}, rel=1e-6)
    assert value_in("heat_K", 373.15, "us") == pytest.approx(212) and value_in("uncertainty_of_heat_K", 5, "us") == 9
    assert name_in("k_max_MPa_sqrt_m", "us") == "k_max_ksi_sqrt_in" and value_in("a_mm", None, "us") is None
    coefficient = value_in("paris_coefficient_m_per_cycle", 2e-11, "us", {"paris_exponent": 3.3})
    assert coefficient * 20**3.3 * 0.0254 == pytest.approx(2e-11 * (20 * KSI_ROOT_IN) ** 3.3, rel=1e-5)


def test_no_message_writes_a_unit_that_the_conversion_would_miss():
    """After a value, an SI unit must follow one space, and be one that is known."""
    missed = []
    for floor in ("inputs", "meshes", "solvers", "postprocess", "pipeline"):
        for path in (path for path in (ROOT / floor).rglob("*.py") if "verification" not in path.parts):
            source = path.read_text(encoding="utf-8")
            for node in ast.walk(ast.parse(source if re.search(r"\}\s*(?:mm|µm|[MG]Pa|kN|kJ|m/)", source) else "")):
                for part in node.values[1:] if isinstance(node, ast.JoinedStr) else ():
                    text = str(part.value) if isinstance(part, ast.Constant) else ""
                    unit = re.match(r"\s*(?:mm|µm|[MG]Pa|kN|kJ|m/)\S*", text)
                    if unit and SI_UNIT.search(message_in(f"1.5{unit[0]}", "us")):
                        missed.append((path.name, text))
    assert not missed


@pytest.mark.parametrize(
    ("changes", "units"),
    [
        ({}, "us"),
        ({"specimen.thickness": "2 mm"}, "us"),
        ({"specimen.thickness": "2 mm", "loading.max": "100 MPa"}, "si"),
        ({"output.units": "SI"}, "si"),
        ({"sweep": {"loading.max": ["10 ksi", "12 ksi"]}}, "us"),
    ],
)
def test_the_default_is_what_most_of_the_case_is_typed_in(tmp_path, changes, units):
    typed = case(LIFE, changes)
    (tmp_path / "stored.toml").write_text(typed.to_toml(), encoding="utf-8")
    assert shown_in(typed) == shown_in(load_case(tmp_path / "stored.toml")) == units
    assert case_digest(typed) == case_digest(case(LIFE, changes | {"output.units": "us" if units == "si" else "si"}))


def test_python_objects_and_their_errors_are_in_the_units_typed():
    assert shown_in(Case(**LIFE | {"specimen": CentreCrack(**PLATE), "loading": {"max": "100 MPa"}})) == "us"
    with pytest.raises(InputError, match=r"a crack of 4 in cuts through the specimen; keep it below 2\.97 in"):
        CentreCrack(**PLATE | {"crack_length": "4 in"})
    with pytest.raises(InputError, match='like "5 in"'):
        case(LIFE, {"specimen.width": 5})
    for fraction in ("1/8 in", "1 1/2 in", "1-1/2 in"):
        with pytest.raises(InputError, match=f'"{fraction}" has a fraction; write it as a decimal'):
            case(LIFE, {"specimen.thickness": fraction})


def test_a_suggested_range_can_be_typed():
    with pytest.raises(InputError) as refusal:
        case(STUDIES["stationary"], {"study.ctod_distance": "1 in", "specimen.crack_length": "1.7 mm"})
    highest = re.search(r"and (\S+ in)", str(refusal.value))[1]
    assert float(highest.split()[0]) == pytest.approx(1.7 / 25.4, rel=0.005)
    case(STUDIES["stationary"], {"study.ctod_distance": highest, "specimen.crack_length": "1.7 mm"})


def test_the_users_own_words_are_left_alone(tmp_path):
    with pytest.raises(InputError, match="the 5 mm plate"):
        case(LIFE, {"loading": {"file": str(tmp_path / "the 5 mm plate.txt"), "scale": "10 ksi"}})
    note = "Taken from 3 mm sheet at 100 MPa."
    run(case(LIFE, {"material.stand_in": note}), tmp_path / "out", report=False, estimate=False)
    assert open_result(tmp_path / "out").summary["own_words"] == [note]
    assert note in open_result(tmp_path / "out").warnings


def test_a_quantity_in_a_table_is_still_converted_in_later_messages():
    current.keep_as_typed("254 mm", "254 mm sheet")
    assert current.spoken("254 mm sheet is 254 mm wide", "us") == "254 mm sheet is 10 in wide"


def test_names_in_a_sweep_and_a_table_are_left_alone_when_another_process_draws_them(tmp_path, monkeypatch):
    names = ["lot of 3 mm sheet", "lot of 6 mm sheet"]
    swept = case(LIFE, {"sweep": {"material.description": names, "loading.ratio": [0, 0.5]}})
    monkeypatch.setattr(farm, "with_farm", lambda comm, jobs, peers, lead: lead(farm.in_turn(run_task)))
    run(swept, tmp_path / "sweep", report=False, estimate=False)
    rows = [(name, 1000 * row, 0.5 + 0.01 * row + 0.001 * row**2) for name in names for row in range(12)]
    text = "specimen,cycles,crack_length (in)\n" + "".join(f"{name},{n},{a}\n" for name, n, a in rows)
    command("rates", text_file(tmp_path / "test.csv", text), *COMPACT, "-o", tmp_path / "rates")
    for folder in ("sweep", "rates"):
        monkeypatch.setattr(current, "_own_words", set())
        drawn = [
            word for plot in plots_of(open_result(tmp_path / folder)).values() for word in words(as_svg(plot.chart))
        ]
        assert any("6 mm sheet" in word for word in drawn) and not any("in sheet" in word for word in drawn)


def words_of(report):
    """All that a report shows, in its figures too, but for the stored case file."""
    page = re.sub(r"<(pre|style|script)\b.*?</\1>", "", report.read_text(encoding="utf-8"), flags=re.DOTALL)
    return re.split(r"<[^>]*>", page)


@pytest.mark.parametrize("kind", STUDIES)
def test_no_si_unit_is_left_in_what_a_study_says(tmp_path, kind):
    said = []
    typed = case(STUDIES[kind])
    result = run(typed, tmp_path, estimate=False, progress=lambda _, doing: said.append(doing))
    stored = [result.summary["headline"], *result.summary["notes"]]
    assert SI_UNIT.search(" ".join([*stored, *result.results]))
    said += [*map(result.worded, stored), *result.warnings, *(name_in(name, "us") for name in result.results)]
    said += words_of(result.report)
    assert not [text for text in said if SI_UNIT.search(text)]


def test_other_units_change_what_is_shown_and_nothing_that_is_stored(tmp_path):
    path, out = case_file(tmp_path, LIFE), tmp_path / "out"
    us = cli("run", path, "-o", out, "--no-estimate")
    stored = {each.name: each.read_bytes() for each in out.glob("*.*") if each.suffix in (".json", ".csv")}
    k_max = json.loads(stored["summary.json"])["results"]["final_k_max_MPa_sqrt_m"]
    assert re.search(rf"final_k_max_ksi_sqrt_in +{k_max / KSI_ROOT_IN:.4g}", us.stdout)
    assert "reaches 1.25 in" in us.stdout and not SI_UNIT.search(us.stdout + us.stderr)
    si = cli("run", path, "-o", out, "--no-estimate", "--set", "output.units=si")
    assert "finished already" in si.stderr and "reaches 31.75 mm" in si.stdout
    assert "reaches 31.75 mm" in (out / "report.html").read_text(encoding="utf-8")
    command("report", out, "--output-units", "us")
    assert open_result(out).units == "us"
    assert stored == {name: (out / name).read_bytes() for name in stored}


def test_a_sweep_stores_its_failures_in_si_and_tells_them_in_us(tmp_path):
    changes = {"sweep": {"specimen.crack_length": ["0.5 in", "4 in"]}}
    result = run(case(LIFE, changes), tmp_path, jobs=1, report=False, estimate=False)
    assert "101.6 mm" in result.tables["sweep"]["reason"][1] and "a crack of 4 in" in result.warnings[0]
    again = run(case(LIFE, changes | {"output.units": "si"}), tmp_path, jobs=1, report=False, estimate=False)
    assert again.summary == result.summary and "a crack of 101.6 mm" in again.warnings[0]


@pytest.mark.parametrize("law", ["paris", "walker"])
def test_a_fitted_growth_law_gives_back_the_coefficient_of_us_data(tmp_path, law):
    rows = [(k, r, 3e-9 * k**3.4 * (1 + 0.001 * (-1) ** k)) for r in (0.1, 0.5) for k in range(5, 25)]
    table = table_file(tmp_path / "rates.csv", "delta_k (ksi√in),ratio,rate (in/cycle)", *zip(*rows, strict=True))
    command("fit", "growth", table, "--law", law, "-o", tmp_path / "out")
    given = re.search(r"For in/cycle and ksi√in, the coefficient would be (\S+)\.", str(open_result(tmp_path / "out")))
    assert float(given[1]) == pytest.approx(3e-9, rel=0.005)


def test_what_was_read_from_a_deck_is_told_in_the_units_of_its_case(capsys):
    command("check", TUTORIAL / "link.toml", "--set", "output.units=us")
    said = capsys.readouterr().err
    assert f"E = {71000 / KSI:.0f} ksi" in said and "0.157 in thick" in said


def test_a_reduction_speaks_in_the_units_of_its_table(tmp_path, capsys):
    rows = "".join(f"{1000 * row},{0.5 + 0.01 * row + 0.001 * row**2:.4f}\n" for row in range(12))
    (tmp_path / "test.csv").write_text(f"cycles,crack_length (in)\n{rows}", encoding="utf-8")
    command("rates", tmp_path / "test.csv", *COMPACT, "-o", tmp_path / "out")
    said = "".join(capsys.readouterr())
    assert "in/cycle" in said and not SI_UNIT.search(said)
