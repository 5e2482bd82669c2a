"""What every report and table shares: users' text stays text, and damage is named."""

import json

import numpy as np
import pytest

import striation
from striation.cli.commands import report
from striation.postprocess.tables import read_csv, write_csv


@pytest.mark.parametrize("start", "=+-@\t'")
def test_a_spreadsheet_cannot_run_a_cell_or_a_heading(start, tmp_path):
    table = {f"{start}name": np.array([f"{start}1+1", "plain"]), "value": np.array([-1.5, np.nan])}
    write_csv(tmp_path / "table.csv", table)
    assert (tmp_path / "table.csv").read_text().splitlines()[:2] == [f"'{start}name,value", f"'{start}1+1,-1.5"]
    np.testing.assert_equal(read_csv(tmp_path / "table.csv"), table)


def test_a_table_that_a_spreadsheet_saved_reads_the_same(tmp_path):
    (tmp_path / "table.csv").write_bytes(b"\xef\xbb\xbfrate,valid\r\n1.00E-08,TRUE\r\n2.00E-08,FALSE\r\n\r\n")
    np.testing.assert_equal(read_csv(tmp_path / "table.csv"), {"rate": [1e-8, 2e-8], "valid": [True, False]})


SWEEP = {"format": 1, "study": "life", "series": "sweep", "results": {}, "warnings": [], "tables": ["sweep"]}
SWEEP |= {"swept": {"loading.ratio": "loading.ratio"}, "point_results": ["cycles"]}
ROWS = b"loading.ratio,status,cycles\n0,failed,\n"


@pytest.mark.parametrize(
    ("changes", "rows"),
    [
        ({"series": "style"}, ROWS),
        ({"model": 3}, ROWS),
        ({"timings_s": {"points": "long"}}, ROWS),
        ({"title": "\ud800"}, ROWS),
        ({}, b""),
        ({}, b"\xff\xfe\0"),
        ({}, ROWS.replace(b",", b";")),
        ({}, ROWS[:-4]),
    ],
)
def test_a_damaged_folder_is_named_and_keeps_its_report(changes, rows, tmp_path):
    def draw(summary, table):
        (tmp_path / "summary.json").write_text(json.dumps(summary))
        (tmp_path / "sweep.csv").write_bytes(table)
        report.command(tmp_path)

    (tmp_path / "case.toml").write_text("")
    draw(SWEEP, ROWS)
    before = (tmp_path / "report.html").read_bytes()
    with pytest.raises(striation.InputError, match="damaged"):
        draw(SWEEP | changes, rows)
    assert (tmp_path / "report.html").read_bytes() == before
