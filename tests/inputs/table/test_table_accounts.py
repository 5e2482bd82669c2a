"""Laboratory tables give the right value through the commands, which say what they read and what they left out."""

import re
import shlex
import tomllib

import numpy as np
import pytest
from fit_support import command, fit, text_file
from hypothesis import given, settings
from hypothesis import strategies as st

from striation import InputError, load_case, open_result
from striation.case import sweep_cases, tables_read
from striation.fitting.creep import curves as creep_curves
from striation.fitting.fatigue.tests import read_tests
from striation.fitting.hardening.stress_strain import read_record
from striation.fitting.job import Job
from striation.inputs.materials.rate_curves import read_curves
from striation.inputs.measurements.sn_data import read_lives
from striation.inputs.spectra.files import read_history
from striation.inputs.table.account import ledger
from striation.postprocess.rates.rainflow import count_cycles
from support import ROOT, STATIONARY, case_file

TABLES = ROOT / "tests" / "tables"
LIFE = tomllib.loads((TABLES / "life.toml").read_text("utf-8"))
STEEL = ("youngs_modulus=200 GPa", "yield_stress=600 MPa", "tensile_strength=800 MPa")


def counted(capsys, *arguments):
    """The rows that `rainflow` prints, and what it says beside them."""
    command("rainflow", *arguments)
    out, said = capsys.readouterr()
    return [tuple(map(float, line.split(","))) for line in out.split()[1:]], said


def advice(error, option="columns"):
    """Each value that a message offers for an option or key."""
    found = re.findall(rf'{option}(?: = |[ =])("[^"]*[=,][^"]*"|\S*[=,]\S*[^\s,.;])', str(error.value))
    return [shlex.split(text)[0] for text in found]


def test_a_count_column_under_another_name_gives_the_right_life_and_is_reported(tmp_path, capsys):
    arguments = (TABLES / "life.toml", "--set", "loading.file=occurrences.csv")
    command("check", *arguments)
    line = '"Min stress (MPa)" as min in MPa, "Occurrences" as cycles. Nothing is left out.'
    assert line in capsys.readouterr().err
    command("run", *arguments, "-o", tmp_path, "--jobs", 1, draw=True)
    assert capsys.readouterr().err.count(line) == 1
    result = open_result(tmp_path)
    assert result.results["blocks"] == pytest.approx(602.3, abs=0.1)
    assert "Occurrences&quot; as cycles" in result.report.read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "total"),
    [("histogram.csv", 111_010), ("range-mean-count.csv", 1010), ("blocks.spc", 2040), ("wrapped-levels.txt", 9.5)],
)
def test_rainflow_counts_each_layout(name, total, capsys):
    rows, said = counted(capsys, TABLES / name)
    assert sum(row[2] for row in rows) == total
    assert f"read: {name}" in said


def test_a_histogram_keeps_its_ranges_and_says_what_mean_it_is_given(capsys):
    rows, said = counted(capsys, TABLES / "histogram.csv")
    assert rows == [(20, 10, 100_000), (40, 20, 10_000), (60, 30, 1000), (80, 40, 10)]
    assert "warning: histogram.csv: No mean is given" in said
    rows, said = counted(capsys, TABLES / "histogram.csv", "--ratio", -1)
    assert rows[0] == (20, 0, 100_000) and "warning" not in said


def test_a_trailing_comment_is_left_out_with_a_word(capsys):
    rows, said = counted(capsys, TABLES / "trailing-comment.txt", "--columns=-,load,-")
    assert [row[0] for row in rows] == [5, 9]
    assert 'Left out: "time", "Pb"; line 3' in said


def test_a_flag_for_fracture_marks_the_run_outs(tmp_path):
    keys = [word for key in STEEL for word in ("--set", key)]
    _, result = fit(tmp_path / "m.toml", "walker-stress", TABLES / "sn-fracture-column.csv", "--ratio", -1, *keys)
    assert (result.results["threshold"], result.results["exponent"]) == pytest.approx((0.285, -0.160), abs=1e-3)
    assert "Run-outs: lines 8–11" in result.summary["read"][0]


@pytest.mark.parametrize(
    ("name", "lives"),
    [("lcf-hash-name.csv", [4000, 1800, 1100, 820, 300, 140]), ("lcf-two-row-header.csv", [4000, 1800, 820, 300, 140])],
)
def test_every_low_cycle_test_is_fitted(name, lives, tmp_path):
    _, result = fit(tmp_path / "m.toml", "coffin-manson", TABLES / name, "--set", "youngs_modulus=153 GPa")
    tests = next(table for table in result.tables.values() if "strain_range" in table)
    assert sorted(tests["cycles"], reverse=True) == lives
    assert (tests["strain_range"].max(), tests["stress_min_MPa"].min()) == pytest.approx((0.03, -305))


def test_conditions_on_the_first_row_hold_for_the_whole_curve():
    (curve,) = creep_curves.read_curves(Job("theta-projection", [TABLES / "creep-first-row.csv"], None))
    assert (curve.stress, curve.temperature, len(curve.hours)) == (50, 1123.15, 21)


WIDE = {
    "a column of cycles for each": (TABLES / "a-n-wide.csv").read_text(),
    "names alone": "a (mm),CT-1,CT-2\n9,0,0\n10,20000,23000\n11,36000,41000\n12,49000,56000\n",
    "codes under one name": "a (mm),Cycles,\n,S1,S2\n9,0,0\n10,20000,23000\n11,36000,41000\n12,49000,56000\n",
    "pairs": "N1,a1 (mm),N2,a2 (mm)\n0,9,0,9\n20000,10,23000,10\n36000,11,41000,11\n49000,12,56000,12\n",
    "pairs under names": "Panel A,,Panel B,\nCycles,Crack length,Cycles,Crack length\n-,mm,-,mm\n"
    "0,9,0,9\n20000,10,23000,10\n36000,11,41000,11\n49000,12,56000,12\n",
    "a column of lengths for each": "Cycles;a A (mm);a B (mm)\n0;9;9\n20000;10;\n23000;;10\n36000;11;\n41000;;11\n"
    "49000;12;\n56000;;12\n",
    "pairs under codes": "CT1,,CT2,\nN,a (mm),N,a (mm)\n0,9,0,9\n"
    "20000,10,23000,10\n36000,11,41000,11\n49000,12,56000,12\n",
    "codes over lengths": ",S1,,S2\nN,a (mm),N,a (mm)\n0,9,0,9\n"
    "20000,10,23000,10\n36000,11,41000,11\n49000,12,56000,12\n",
    "in thousands": "a (mm),N1 x 10^3,N2 x 10^3\n9,0,0\n10,20,23\n11,36,41\n12,49,56\n",
    "letters": "N,A (mm),B (mm)\n0,9,9\n20000,10,\n23000,,10\n36000,11,\n41000,,11\n49000,12,\n56000,,12\n",
    "a name on the first row": "Specimen,N,a (mm)\n#1,0,9\n,20000,10\n,36000,11\n,49000,12\n"
    "#2,0,9\n,23000,10\n,41000,11\n,56000,12\n",
}


@pytest.mark.parametrize("layout", WIDE)
def test_specimens_side_by_side_give_their_own_rates(layout, tmp_path):
    command("rates", text_file(tmp_path / "wide.csv", WIDE[layout]), "-o", tmp_path / "out")
    result = open_result(tmp_path / "out")
    assert result.results["specimens"] == 2
    cycles_per_mm = [20_000, 16_000, 13_000, 23_000, 18_000, 15_000]
    assert result.tables["rates"]["rate_m_per_cycle"] == pytest.approx(1e-3 / np.array(cycles_per_mm))


@pytest.mark.parametrize("header", ["N,a front (mm),a back (mm),R", "N,a1 (mm),a2 (mm),a avg (mm)"])
def test_two_readings_of_one_crack_are_not_taken_for_two_specimens(header, tmp_path):
    path = text_file(tmp_path / "sides.csv", f"{header}\n0,9,9.2,9.1\n500,10,10.2,10.1\n")
    with pytest.raises(InputError, match="no column is called crack_length"):
        command("rates", path, "-o", tmp_path / "out")


def test_a_growth_file_takes_the_columns_that_its_message_offers_and_the_units_of_its_comment(tmp_path):
    def curve(**keys):
        growth = {"law": "table", "file": str(TABLES / "steel.dadn")} | keys
        table = LIFE | {"loading": {"max": "100 MPa"}, "material": {"growth": growth}}
        return read_curves(load_case(case_file(tmp_path, table)).material.growth)[0]

    with pytest.raises(InputError, match=r"material\.growth\.columns") as error:
        curve()
    (columns,) = advice(error)
    for found in (curve(columns=columns), curve(columns=["delta_k", "rate"], units="MPa√mm,mm/cycle")):
        assert (found.delta_k, found.rate) == (pytest.approx([150, 400, 1500]), pytest.approx([1e-7, 1e-5, 3e-3]))
    assert curve(columns=columns, units={"rate": "m/cycle"}).rate[0] == pytest.approx(1e-4)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Crack lengths, second series\n\nspecimen.crack_length (mm),loading.ratio\n2.5,0.1\n3,0.5\n", {}),
        ("specimen.crack_length;loading.ratio\nmm;-\n2,5;0,1\n3;0,5\n", {}),
        (
            'Case,specimen.crack_length,loading.ratio,Remarks\n#1,2.5 mm,0.1,"a, b"\n#2,3 mm,0.5,\nTotal,5.5,0.6,\n',
            {},
        ),
        ("specimen.crack_length (mm)  loading.ratio\n2.5  0.1  # first\n3  0.5\n", {}),
        ("2.5,0.1\n3,0.5\n", {"columns": ["specimen.crack_length", "loading.ratio"], "units": "mm,-"}),
        ("a (mm),R\n2.5,0.1\n3,0.5\n", {"columns": {"specimen.crack_length": "a", "loading.ratio": 2}}),
    ],
)
def test_a_sweeps_file_is_read_as_other_tables_are(text, keys, tmp_path):
    text_file(tmp_path / "points.csv", text)
    swept = load_case(case_file(tmp_path, STATIONARY | {"sweep": {"file": "points.csv"} | keys}))
    for case in (swept, load_case(text_file(tmp_path / "stored.toml", swept.to_toml()))):
        found = [(point.specimen.crack_length, *point.loading.ratios) for *_, point in sweep_cases(case)]
        assert found == [(2.5, 0.1), (3, 0.5)]
    assert "as specimen.crack_length" in tables_read(swept).lines()[0]


def test_a_sweep_stops_at_values_under_a_heading_that_is_no_key(tmp_path):
    text_file(tmp_path / "points.csv", "loading.max (MPa),ratio\n100,0.1\n120,0.5\n")
    with pytest.raises(InputError, match='"ratio" is not a case key') as error:
        load_case(case_file(tmp_path, STATIONARY | {"sweep": {"file": "points.csv"}}))
    swept = load_case(case_file(tmp_path, STATIONARY | {"sweep": {"file": "points.csv", "columns": advice(error)[1]}}))
    assert swept.sweep.keys == ["loading.max"]


BLOCK = [(90, 55, 1000), (140, 80, 50)]  # range, mean and count


def levels(path, **options):
    history = read_history(path, **options)
    lows, highs = history.loads.reshape(-1, 2).T
    return np.column_stack([highs - lows, (highs + lows) / 2, history.repeats])


@pytest.mark.parametrize(
    "text",
    [
        "Smax,Smin,No. of cycles\n100,10,1000\n150,10,50\n",
        "Step,max,min,cycle,Frequency (Hz),R\n1,100,10,1000,5,0.1\n2,150,10,50,1,0.067\n",
        "Amplitude,Mean,Repetitions,Cumulative cycles\n45,55,1000,1000\n70,80,50,1050\n",
        "max,min,Occurrences (x1000)\n100,10,1\n150,10,0.05\n",
        "max,R,count\n100,0.1,1000\n150,0.0666666667,50\n",
        "n,Stress range,Min stress\n1000,90,10\n50,140,10\n",
        "Stress (MPa),,Cycles\nMax,Min,\n100,10,1000\n150,10,50\n",
        "# Loads in GPa\nmax min cycles\n0.1 0.01 1000 ! taxi\n0.15 0.01 50 #gust\n",
        "Units: N/mm²\nmax;min;count\n100;10;1000;# taxi\n150;10;50\n",
    ],
)
def test_levels_in_any_two_measures_are_the_same_block(text, tmp_path):
    assert levels(text_file(tmp_path / "block.csv", text)) == pytest.approx(np.array(BLOCK))


@pytest.mark.parametrize(
    ("text", "cause", "totals"),
    [
        ("max,min,Häufigkeit\n100,10,1000\n150,10,50\n", "may count", [1050, 2]),
        ("max,min,\n100,10,1000\n150,10,50\n", "may count", [1050, 2]),
        ("max,min,Elapsed cycles\n100,10,100\n150,10,200\n", "may count", [300, 2]),
        ("max,min,No.\n100,10,1000\n150,10,50\n", "may count", [1050, 2]),
        ("max,min,Exceedances\n100,10,1000\n150,10,50\n", "may be cumulative", [2]),
        ("Stress (MPa),Count\n10,1\n20,1\n30,2\n40,3\n", "peak, range or amplitude", [7] * 3),
        ("max,min,Cycle\n100,10,1\n101,10,2\n102,10,5\n103,10,10\n", "may count", [18, 4]),
        ("max,min,Count\n100,10,1\n101,10,2\n99,10,3\n103,10,4\n", "only rises", [4, 10]),
        ("No.,max,min\n1000,100,0\n100,140,0\n10,160,0\n", "may count", [1110, 3]),
        ("max,min,Cycles,Flights\n100,10,3,200\n150,10,1,7\n", "may multiply", [4]),
        ("Stress (MPa),Cycles\n20,1000\n40,100\n60,1\n", "peak, range or amplitude", [1101] * 3),
        ("20 1000\n40 100\n60 120\n80 1\n", "could be a histogram", [1221, 1.5]),
        ("Klasse,Anzahl\n20,30\n40,100\n60,10\n", "could be a histogram", [140, 1]),
        ("Range (MPa),Anzahl\n60,30\n40,100\n20,10\n", "may count", [140, 3]),
        ("Cycle,Load (kN)\n1,0\n1,5\n2,0\n2,5\n9,0\n9,5\n", "jumps from 2 to 9", [2.5]),
        ("Cycle Label,Load\nCycle 1,0\nCycle 1,5\n9% Nf: Cycle 40-41,0\n", "jumps from 1 to 40", [1]),
        ("Time (s),Cell (kN),Stroke (mm)\n0,0,1\n1,5,2\n2,0,1\n", "no column is called load", [1]),
    ],
)
def test_a_column_that_may_count_cycles_stops_the_run_and_each_advice_works(text, cause, totals, tmp_path):
    path = text_file(tmp_path / "block.csv", text)
    with pytest.raises(InputError, match=cause) as error:
        read_history(path)
    assert [count_cycles(read_history(path, columns=each))["cycles"].sum() for each in advice(error)] == totals


@pytest.mark.parametrize(
    "text",
    [
        "0 0\n1 70\n2 20\n3 90\n4 0\n",
        "Index,Load\n1,0\n2,70\n3,20\n4,90\n5,0\n",
        "Count,Load,Temperature\n1,0,20\n2,70,20\n3,20,21\n4,90,21\n5,0,20\n",
        "Cycles,Stress\n0,0\n0.5,70\n1,20\n1.5,90\n2,0\n",
        "Time,Load,Max load,Status\n0,0,0,3\n1,70,70,3\n2,20,70,7\n3,90,90,3\n4,0,90,3\n",
        "Time (s),Gauge 3\n1,0\n2,70\n3,20\n4,90\n5,0\n",
        "Sample,Load,Counter\n1,0,100\n2,70,200\n3,20,300\n4,90,400\n5,0,500\n",
        "Load,Sensor\n0,512\n70,700\n20,530\n90,900\n0,510\n",
        "t,Amplitude\n0,0\n1,70\n2,20\n3,90\n4,0\n",
        "My list\n0, 70, 20,\n90, 0\n",
        "Flight,Stress\n1,0\n1,70\n2,20\n2,90\n4,0\n",
    ],
)
def test_a_history_beside_harmless_columns_still_runs(text, tmp_path):
    assert read_history(text_file(tmp_path / "history.csv", text)).loads.tolist() == [0, 70, 20, 90, 0]


def test_a_given_ratio_does_not_hide_a_column_of_means(tmp_path, capsys):
    path = text_file(tmp_path / "block.csv", "Amplitude;Mittelspannung;Cycles\n45;55;1000\n70;80;50\n")
    _, said = counted(capsys, path, "--ratio", 0.1)
    assert '"Mittelspannung" is left out' in said and "--columns mean=2" in said
    assert levels(path, columns="mean=2") == pytest.approx(np.array(BLOCK))


def test_a_ragged_histogram_without_a_header_has_a_warning_whose_advice_works(tmp_path, capsys):
    path = text_file(tmp_path / "bins.txt", "50 900\n100 300\n150 400\n200 30\n250 45\n300 2\n")
    assert "--columns range,cycles" in counted(capsys, path)[1]
    assert sum(row[2] for row in counted(capsys, path, "--columns", "range,cycles")[0]) == 1677


def test_rainflow_reads_its_own_table_back_but_a_life_needs_whole_cycles(tmp_path, capsys):
    first, _ = counted(capsys, TABLES / "wrapped-levels.txt")
    command("rainflow", TABLES / "wrapped-levels.txt", "-o", tmp_path / "counted.csv")
    capsys.readouterr()
    assert counted(capsys, tmp_path / "counted.csv")[0] == first
    with pytest.raises(InputError, match="whole number"):
        read_history(tmp_path / "counted.csv", hints="loading.")


@pytest.mark.parametrize(
    "text",
    ["0\n5\n#DIV/0!\n1\n", "0 5 1 6\n2 7 1 6\n#DIV/0! 3\n", "t,load\n0,1\n#NV,2\n2,0\n3,4\n"]
    + [f"0\n5\n{error}\n1\n" for error in ("#NV", "#N/D", "#¡VALOR!", "#ИМЯ?")],
)
def test_a_spreadsheets_error_is_no_comment(text, tmp_path):
    layout, columns = ("list", None) if " " in text else (None, "load=1")
    with pytest.raises(InputError, match="line 3"):
        read_history(text_file(tmp_path / "history.csv", text), layout, columns)


LIVES = [(400, 11_000), (400, 15_000), (350, 52_000), (350, 70_000), (300, 450_000), (260, 2e6), (240, 2e6)]
RUN_OUTS = [False] * 5 + [True] * 2


def lives_file(folder, heading, broken, stopped, separator=","):
    rows = [
        f"{s},{n:.0f}{separator}{stopped if flag else broken}" for (s, n), flag in zip(LIVES, RUN_OUTS, strict=True)
    ]
    return text_file(folder / "sn.csv", "\n".join([f"Max stress (MPa),Cycles{heading}", *rows]))


@pytest.mark.parametrize(
    "marks",
    [
        (",Fractured?", "yes", "no"),
        (",is_runout", "0", "1"),
        (",Comment", "Failure", "RunOut"),
        (",Result", "broke in the gauge", "did not fail"),
        ("", "", "# run-out", " "),
        ("", "", "(run-out)", " "),
        ("", "", "+", ""),
    ],
)
def test_marks_that_can_mean_one_thing_give_the_run_outs(marks, tmp_path):
    assert read_lives(lives_file(tmp_path, *marks), None, None).run_out.tolist() == RUN_OUTS


@pytest.mark.parametrize(
    "marks",
    [
        (",Remarks", "polished", "test stopped at the limit"),
        (",Ergebnis", "Bruch", "Durchläufer"),
        (",Flag", "1", "0"),
        (",Origin", "surface", ""),
        (",", "", "→"),
    ],
)
def test_marks_in_doubt_stop_the_run_and_each_advice_works(marks, tmp_path):
    path = lives_file(tmp_path, *marks)
    with pytest.raises(InputError, match="may mark run-outs") as error:
        read_lives(path, None, None)
    assert [read_lives(path, each, None).run_out.tolist() for each in advice(error)] == [RUN_OUTS, [False] * 7]


def test_equal_longest_lives_without_a_mark_bring_a_warning_whose_advice_works(tmp_path):
    path = lives_file(tmp_path, "", "", "", "")
    with ledger() as read:
        read_lives(path, None, None)
    (columns,) = re.findall(r'study.columns = "(.*)"', read.warnings()[0])
    assert read_lives(path, columns, None).run_out.tolist() == RUN_OUTS


def test_a_run_out_beside_a_short_life_stops_the_run_and_a_remark_beside_the_longest_only_warns(tmp_path):
    rows = "400,11000,{0}\n350,52000,{1}\n300,310000,{0}\n260,1370000,{2}\n"
    for heading, *cells in (("Bruch", "1", "0", "1"), ("Essai", "rompu", "non rompu", "rompu")):
        path = text_file(tmp_path / "sn.csv", f"Max stress (MPa),Cycles,{heading}\n" + rows.format(*cells))
        with pytest.raises(InputError, match="may mark run-outs") as error:
            read_lives(path, None, None)
        assert read_lives(path, advice(error)[0], None).run_out.tolist() == [False, True, False, False]
    path = text_file(tmp_path / "sn.csv", "Max stress (MPa),Cycles,Remarks\n" + rows.format("", "", "see photo"))
    with ledger() as read:
        assert not read_lives(path, None, None).run_out.any()
    assert "may mark run-outs" in read.warnings()[0]


def test_cycle_numbers_with_gaps_in_comments_are_not_left_out(tmp_path):
    loops = "".join(f"# Cycle {number}\n" + "0.01,300\n-0.01,-300\n" * 2 for number in (1, 2, 5))
    with pytest.raises(InputError, match="comments number cycles"):
        command("fit", "loops", text_file(tmp_path / "a.csv", "strain,stress (MPa)\n" + loops), "-o", tmp_path / "o")


def test_advice_keeps_what_was_given_already(tmp_path):
    path = text_file(tmp_path / "sn.csv", "S (MPa),N,Flag\n" + "".join(f"{s},{n},{int(n > 1e6)}\n" for s, n in LIVES))
    columns = None
    for cause in ("could be max", "may mark run-outs"):
        with pytest.raises(InputError, match=cause) as error:
            read_lives(path, columns, None)
        columns = advice(error)[0]
    assert read_lives(path, columns, None).run_out.tolist() == RUN_OUTS


def test_a_value_given_once_is_carried_down_but_one_that_is_missing_is_not(tmp_path):
    grouped = text_file(tmp_path / "sn.csv", "max (MPa),N\n400,11\n,15\n350,52\n,70\n,81\n")
    assert read_lives(grouped, None, None).peaks.tolist() == [400, 400, 350, 350, 350]
    with pytest.raises(InputError, match=r"line 4: .* has no value"):
        read_lives(text_file(tmp_path / "sn.csv", "max (MPa),N\n400,11\n400,15\n,52\n350,70\n,81\n"), None, None)


@pytest.mark.parametrize(
    ("text", "peaks", "said"),
    [
        ("ID,max (MPa),N\n#1,400,11\n#2,350,52\n#3,300,99\n", [400, 350, 300], "The # on lines 2–4"),
        ("Probe,max (MPa),N\n1,400,11\n#2,350,52\n3,300,99\n", [400, 350, 300], "The # on line 3"),
        ("ID,max (MPa),N\nA,400,11\n# B,350,52\nC,300,99\n", [400, 300], "line 3 (a row that is commented out)"),
        ("max (MPa),N\n400,11\n#350,52\n300,99\nTotal,110\n", [400, 300], "line 5 (total or closing remark); line 3"),
        ("#Area,28.3,1\nID,max (MPa),N\nA,400,11\nC,300,99\n", [400, 300], "line 1 (comment)"),
    ],
)
def test_a_line_that_starts_with_a_hash_is_a_row_or_is_reported(text, peaks, said, tmp_path):
    with ledger() as read:
        assert read_lives(text_file(tmp_path / "sn.csv", text), None, None).peaks.tolist() == peaks
    assert said in read.lines()[0]


def test_rows_that_a_remark_rejects_stop_the_run(tmp_path):
    path = text_file(tmp_path / "sn.csv", "max (MPa),N,Note\n400,11,\n350,2,invalid: grip slipped\n300,99,\n")
    with pytest.raises(InputError, match=r"line 3: .* not to be used") as error:
        read_lives(path, None, None)
    assert len(read_lives(path, advice(error)[0], None).cycles) == 3


def test_the_advice_for_a_machines_own_names_gives_the_tensile_record(tmp_path):
    rows = "".join(f"{n + 1};{n / 10};{2 * n};{n / 100}\n" for n in range(12))
    path = text_file(tmp_path / "t.csv", "S/No;C1_Zeit[s];C1_Kraft[kN];C1_Weg[mm]\n" + rows)
    job = Job("tensile", [path], None, options={"area": "100 mm^2", "gauge-length": "50 mm"})
    with pytest.raises(InputError, match="no column is called extension or force") as error:
        read_record(job, *job.tables())
    (job.columns,) = advice(error)
    record = read_record(job, *job.tables())
    assert (record.strain[-1], record.stress[-1]) == pytest.approx((0.11 / 50, 220))


def test_a_remark_of_several_lines_and_a_shorter_neighbour_lose_no_row(tmp_path):
    rows = [f"{400 - n / 10},{1000 + n},{'x' * 30},{n}" for n in range(900)] + [",,,1"] * 5
    rows[800] = '320,1800,"hot,\n\nthen cooled\n",800'
    with ledger() as read:
        found = read_lives(text_file(tmp_path / "sn.csv", "\n".join(["max (MPa),N,Note,Other", *rows])), None, None)
    assert found.cycles.tolist() == list(range(1000, 1900))
    assert "lines 905–909 (empty in the columns used)" in read.lines()[0]


def test_cycle_numbers_with_gaps_under_an_unknown_heading_stop_a_fit_of_loops(tmp_path):
    def record(cycles, columns=None):
        rows = "".join(f"{cycle},{e},{200 * e}\n" for cycle in cycles for e in (0, 1, 0.5, -1, -0.5))
        job = Job("loops", [text_file(tmp_path / "t.csv", "Zyklus,Strain (%),Stress (MPa)\n" + rows)], None)
        job.columns = columns
        return read_record(job, *job.tables())

    assert record([1, 2, 3]).cycle is None
    with pytest.raises(InputError, match="may number cycles") as error:
        record([1, 2, 5])
    named, skipped = (record([1, 2, 5], columns).cycle for columns in advice(error))
    assert named[-1] == 5 and skipped is None


@pytest.mark.parametrize(
    ("text", "cause", "column", "value"),
    [
        ("Sa (MPa),Sm (MPa),N\n300,100,5000\n", "may give the mean", "stress_max_MPa", 400),
        ("Sa (MPa),R-value1,N\n300,0,5000\n", "may be the load ratio", "stress_max_MPa", 600),
        ("Applied strain (%),Sa (MPa),N\n0.5,300,5000\n", "may be the strain", "strain_range", 0.01),
        ("Stress S [MPa],Cycles N [-]\n300,5000\n", "has no strain_amplitude", "stress_max_MPa", 300),
    ],
)
def test_a_fatigue_table_stops_at_a_load_under_an_unknown_heading(text, cause, column, value, tmp_path):
    job = Job("walker-stress", [text_file(tmp_path / "t.csv", text)], None)
    with pytest.raises(InputError, match=cause) as error:
        read_tests(job, 1, ())
    job.columns = advice(error)[0]
    assert read_tests(job, 1, ())[0][column] == pytest.approx([value])


HEADINGS = st.one_of(
    st.sampled_from(["Occurrences", "Anzahl", "Frequency", "Qty", "fracture", "Flag", "Notes", "n", "V3", "Cycle"]),
    st.text("abcdefgxyz", min_size=3, max_size=8),
)
EXTRAS = {
    "Specimen": lambda row: f"#{row + 1}",
    "Temperature (°C)": lambda row: 20 + row % 2,
    "Operator": lambda row: "AB"[row % 2],
    "Date": lambda row: f"2024-03-{row + 1:02}",
    "Weight": lambda row: 3 + row * row,
}


@st.composite
def rearranged(draw, columns):
    """The text of a table with columns added, renamed and reordered, and rows reordered and added; and those rows."""
    count = len(next(iter(columns.values())))
    order = draw(st.permutations(range(count)))
    table = [
        (draw(st.one_of(st.just(name), st.just(name), HEADINGS)), [cells[row] for row in order])
        for name, cells in columns.items()
    ]
    table += [
        (name, list(map(EXTRAS[name], range(count))))
        for name in draw(st.sets(st.sampled_from(sorted(EXTRAS))).map(sorted))
    ]
    table = draw(st.permutations(table))
    separator = draw(st.sampled_from(",;\t"))
    lines = [separator.join(map(str, row)) for row in zip(*([name, *cells] for name, cells in table), strict=True)]
    for extra in draw(st.lists(st.sampled_from(["", "# checked twice", lines[0]]), max_size=2)):
        lines.insert(draw(st.integers(2, len(lines))), extra)
    return "\n".join(draw(st.sampled_from([[], ["Series 4"]])) + lines), order


def names_a_cause(error, text):
    """Whether a message points at a heading of the table, or at a column that it lacks."""
    return any(f'"{cell}"' in str(error) for cell in re.split(r"[,;\t\n]", text) if cell) or "column" in str(error)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(rearranged({"Max (MPa)": [100, 150, 200, 120], "Min (MPa)": [10, 20, -5, 0], "Cycles": [1000, 50, 1, 7]}))
def test_a_rearranged_spectrum_gives_the_clean_block_or_a_message(tmp_path_factory, drawn):
    text, order = drawn
    try:
        found = levels(text_file(tmp_path_factory.getbasetemp() / "block.csv", text))
    except InputError as error:
        assert names_a_cause(error, text)
    else:
        assert np.array_equal(found, np.array([(90, 55, 1000), (130, 85, 50), (205, 97.5, 1), (120, 60, 7)])[order])


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from([("no", "yes"), ("0", "1"), ("", "x"), ("failed", "run-out")]).flatmap(
        lambda words: rearranged(
            {
                "Max stress (MPa)": [stress for stress, _ in LIVES],
                "Cycles": [int(cycles) for _, cycles in LIVES],
                "Run-out": [words[flag] for flag in RUN_OUTS],
            }
        )
    )
)
def test_rearranged_lives_give_the_clean_tests_or_a_message(tmp_path_factory, drawn):
    text, order = drawn
    try:
        found = read_lives(text_file(tmp_path_factory.getbasetemp() / "sn.csv", text), None, None)
    except InputError as error:
        assert names_a_cause(error, text)
    else:
        assert np.array_equal(np.column_stack(found[:3]), np.column_stack([LIVES, RUN_OUTS])[order])
