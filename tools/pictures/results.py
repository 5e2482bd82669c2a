"""Figures from the reports of real runs."""

from contextlib import chdir

import numpy as np
from source_tree import ROOT

import striation
from striation.cli import build_app
from striation.postprocess.charts.chart import panels
from striation.postprocess.figures.catalogue import plots_of

WORKFLOWS, RUNS = ROOT / "workflows", ROOT / "build" / "pictures"
# For each ready case, the name of each picture and of the report's figure that it is.
_SHOWN = {
    "quickstart": {},
    "spectrum-life": {},
    "stationary": {},
    "ti6al4v-crack-advance": {},
    "strip-yield-overload": {},
    "rr1000-overload-17p3": {},
    "creep-fatigue": {},
    "own-mesh": {},
    "tutorial/closure": {},
    "tutorial/hole": {},
    "tutorial/link": {},
    "tutorial/link-life": {},
}


def charts():
    for case, shown in _SHOWN.items():
        plots = plots_of(_run(case))
        yield from ((name, plots[figure].chart) for name, figure in shown.items())
    yield "result-fit", plots_of(_fit())["fit"].chart
    yield "tutorial-hole-spectrum", _spectrum()


def _run(case):
    RUNS.mkdir(parents=True, exist_ok=True)
    with chdir(RUNS):
        folder = striation.run(WORKFLOWS / f"{case}.toml", jobs=1, report=False, estimate=False).folder.resolve()
    return striation.open_result(folder)


def _fit():
    """Steps 5 and 6 of the first tutorial."""
    alloy, tables = RUNS / "alloy.toml", WORKFLOWS / "tutorial"
    for words in (
        ("tensile", tables / "tensile.csv", "--set", "poissons_ratio=0.3", "--set", "stand_in=Synthetic data."),
        ("walker-stress", tables / "lcf.csv", "--material", alloy),
    ):
        build_app()(["fit", *map(str, words), "-o", str(alloy), "--force"], standalone_mode=False)
    return striation.open_result(RUNS / "alloy-walker-stress")


def _spectrum():
    stresses = np.loadtxt(WORKFLOWS / "tutorial" / "flights.csv", skiprows=2)
    chart, (panel,) = panels(height=190)
    panel.plot(np.linspace(0, 20, len(stresses), endpoint=False), stresses, width=0.7)
    panel.label("Flights", "Stress (MPa)")
    chart.width = 560
    return chart
