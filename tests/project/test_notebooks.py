"""Striation in a real Jupyter kernel: the notebooks that are shipped, and what a cell shows."""

import base64
import os
import re
import sys
import tomllib

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

import striation
from striation.inputs.display.caller import for_caller, keeping_flags
from support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
STORED = sorted(path.parent for path in (ROOT / "tests" / "releases").rglob("summary.json"))
LIFE = """
import striation
def life(**changes):
    return striation.Case(**{
        "study": {"kind": "life", "final_crack_length": "0.3 in", "title": "<b>$1 and $2"},
        "specimen": striation.CentreCrack(width="40 in", crack_length="0.2 in"),
        "material": {"growth": {"law": "paris", "coefficient": 1e-10, "exponent": 3} | PER},
        "loading": striation.Loading(max="10 ksi"),
    } | changes)
PER = {"rate_unit": "m", "k_unit": "MPa√m"}
"""


class Kernel:
    """Of this Python, whatever kernels the user has installed."""

    def __init__(self, folder):
        self.folder = folder
        self.manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        self.manager.start_kernel(cwd=folder, env=os.environ | {"IPYTHONDIR": str(folder / ".ipython")})
        self.client = self.manager.blocking_client()

    def __enter__(self):
        self.client.start_channels()
        self.client.wait_for_ready(120)
        return self

    def __exit__(self, *_):
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)

    def run(self, code, fails=False, hear=lambda content: None):
        """The contents of the cell's messages."""
        heard = []

        def hook(message):
            if message["msg_type"] not in ("status", "execute_input"):
                heard.append(message["content"])
                hear(heard[-1])

        reply = self.client.execute_interactive(code, output_hook=hook, timeout=400, stop_on_error=False)["content"]
        assert (reply["status"] == "error") == fails, "\n".join(reply.get("traceback", [code]))
        return heard


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    with Kernel(tmp_path_factory.mktemp("kernel")) as started:
        started.run(LIFE)
        yield started


def said(outputs):
    return "".join(output.get("text", "") for output in outputs)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_what_it_says(path, tmp_path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count or cell.metadata for cell in cells)
    claims = {
        "closure-study": "assert (opening.diff().dropna() > 0).all().all() and opening.notna().all().all()",
        "fit-and-spectrum-life": "assert life.results['cycles'] > clipped.results['cycles']",
    }
    with Kernel(tmp_path) as started:
        outputs = [output for cell in cells for output in started.run(cell.source)]
        started.run(claims[path.stem])
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert not re.search(r"error:|Warning:|Traceback", said(outputs))


def test_a_result_shows_itself_in_the_units_of_its_case(kernel):
    outputs = kernel.run("result = striation.run(life(), report=False); result")
    assert any("<progress" in output.get("data", {}).get("text/html", "") for output in outputs)
    text, html = (outputs[-1]["data"][form] for form in ("text/plain", "text/html"))
    result = striation.open_result(kernel.folder / "results" / "life")
    for form in (text, html):
        assert "0.3 in" in form and " mm" not in form and re.search(r"\d ± \d", form)
        assert result.worded(result.summary["headline"]) in form
    assert "&lt;b&gt;$1" in html


def test_a_figure_shows_inline_with_its_edits_and_leaves_matplotlib_alone(kernel):
    kernel.run("import sys, matplotlib; matplotlib.rcParams['font.size'] = 23; before = matplotlib.rcParams.copy()")
    kernel.run("result = striation.run(life(), report=False)")
    first, edited = (
        base64.b64decode(kernel.run(f"{edit}; result.figures['growth']")[-1]["data"]["image/png"])
        for edit in ("pass", "result.figures['growth'].axes[0].set_title('Mine')")
    )
    assert first.startswith(b"\x89PNG") and first != edited
    kernel.run("result.figures['growth'].savefig('mine.pdf')")
    kernel.run("assert 'matplotlib.pyplot' not in sys.modules")
    kernel.run("assert dict.__eq__(before, matplotlib.rcParams)")
    kernel.run("axis = result.figures['growth'].axes[0].get_ylabel(); assert '(in)' in axis, axis")


def test_an_error_is_the_users_line_and_a_message_that_names_arguments(kernel):
    (error,) = kernel.run("x = 1\nstriation.run(life(), estimate=False, tolerance='2%')", fails=True)
    line, message = error["traceback"]
    assert line.startswith("line 2: striation.run(") and message.endswith("remove it, or estimate=False")


def test_an_interrupt_stops_the_run_with_a_word_and_the_kernel_goes_on(kernel):
    def interrupt(content):
        if not stopped and re.match(r"\d+% after .* cycles", content.get("data", {}).get("text/plain", "")):
            stopped.append(kernel.manager.interrupt_kernel())

    stopped = []
    endless = """life(
        study={"kind": "life", "closure": "strip-yield", "final_crack_length": "5 in"},
        specimen=striation.CentreCrack(width="40 in", thickness="0.2 in", crack_length="0.2 in"),
        material={"name": "9310-steel"},
        loading={"sequence": [0, 1, 0.2, 0.8], "scale": "8 ksi"},
    )"""
    outputs = kernel.run(f"case = {endless}\nstriation.run(case, 'endless')", fails=True, hear=interrupt)
    assert len(outputs[-1]["traceback"]) == 2 and "run the cell again to resume" in outputs[-1]["evalue"]
    kernel.run("striation.run(life(), 'endless', force=True, report=False)")  # so the lock was given up


def test_a_sweep_of_a_law_from_a_cell_runs_and_says_why_it_takes_one_core(kernel):
    outputs = kernel.run("""
from striation.extend import GrowthLaw
class Steady(GrowthLaw):
    law: str = "steady"
    def rate_at(self, delta_k, ratio):
        return 1e-6
case = life(material={"growth": {"law": "steady"} | PER}, sweep={"specimen.crack_length": ["0.1 in", "0.2 in"]})
cycles = striation.run(case, "steady", jobs=2, report=False, estimate=False).dataframes["sweep"]["cycles"]
assert abs(cycles - [5080, 2540]).max() <= 1, cycles
""")
    assert "one at a time, since other processes cannot import Steady" in said(outputs)


@pytest.mark.parametrize("folder", [folder for folder in STORED if "points" not in folder.parts], ids=lambda p: p.name)
def test_a_folder_of_an_earlier_release_shows_itself(folder):
    result = striation.open_result(folder)
    assert "<table>" in result._repr_html_() and (result.summary["headline"] in str(result) or "sweep" in result.tables)
    assert list(result.figures)
    assert all(warning in str(result) for warning in result.warnings)
    for name, table in result.tables.items():
        assert list(result.dataframes[name]) == list(table)


def test_a_dataframe_is_a_copy_and_pandas_is_optional(monkeypatch):
    result = striation.open_result(STORED[0])
    name = next(iter(result.tables))
    frame = result.dataframes[name]
    frame.iloc[0] = frame.iloc[-1]
    assert not frame.equals(result.dataframes[name])
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        _ = result.dataframes
    assert "pandas" not in str(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("choose another with -o, or add --force.", "choose another with `out`, or add force=True."),
        ("run with --tolerance 0.5% (--jobs)", 'run with tolerance="0.5%" (`jobs`)'),
        ('my-old "--force" a -o.csv --forced', 'my-old "--force" a -o.csv --forced'),
    ],
)
def test_flags_become_arguments_except_on_the_command_line(written, read):
    assert for_caller(written) == read
    with keeping_flags():
        assert for_caller(written) == written
