"""Figures from the reports of real runs."""

from contextlib import chdir

import numpy as np
from source_tree import ROOT

import striation
from striation.cli import build_app
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import Line
from striation.postprocess.figures.catalogue import plots_of

WORKFLOWS, RUNS = ROOT / "workflows", ROOT / "build" / "pictures"
# For each ready case, the name of each picture and of the report's figure that it is.
_SHOWN = {
    "quickstart": {"result-growth-curve": "growth-curve"},
    "spectrum-life": {"result-life": "growth"},
    "stationary": {"result-stationary": "profiles", "result-stationary-zones": "tip-fields"},
    "ti6al4v-crack-advance": {"result-crack-advance": "closure"},
    "strip-yield-overload": {"result-strip-yield": "closure"},
    "rr1000-overload-17p3": {"result-damage-history": "retardation"},
    "creep-fatigue": {"result-process-zone": "growth"},
    "own-mesh": {"result-own-mesh": "specimen"},
    "tutorial/radii": {"result-sweep": "curves"},
    "tutorial/closure": {"tutorial-closure": "closure", "tutorial-closure-loop": "ctod-loops"},
    "tutorial/hole": {
        "tutorial-hole-specimen": "specimen",
        "tutorial-hole-growth": "growth",
        "tutorial-hole-strength": "residual-strength",
    },
    "tutorial/link": {"tutorial-deck-model": "specimen"},
    "tutorial/link-life": {"tutorial-deck-k": "k-solution"},
}
_RUNS_OF_POINTS = 300  # to which a long curve is thinned, to keep the files small


def charts():
    for case, shown in _SHOWN.items():
        plots = plots_of(_run(case))
        yield from ((name, _thinned(plots[figure].chart)) for name, figure in shown.items())
    yield "result-fit", next(iter(plots_of(_fit()).values())).chart
    yield "tutorial-hole-spectrum", _spectrum()


def _thinned(chart):
    """Keeps the ends, the lowest and the highest of each run of points, and so any spike or oscillation."""
    for mark in (mark for panel in chart.panels for mark in panel.marks):
        if isinstance(mark, Line) and len(mark.y) > 3 * _RUNS_OF_POINTS:
            runs = np.array_split(np.arange(len(mark.y)), _RUNS_OF_POINTS)
            extremes = [run[pick(mark.y[run])] for run in runs for pick in (np.argmin, np.argmax)]
            kept = np.unique([0, *extremes, len(mark.y) - 1])
            mark.x, mark.y = mark.x[kept], mark.y[kept]
    return chart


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
