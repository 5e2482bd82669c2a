"""Draws docs/growth-curve.png: blind predictions beside the rates that were measured in a steel and an aluminium alloy.

python benchmarks/readme_figure.py
"""

import tempfile

import numpy as np
from alloy_rates import reference_curves

import striation
from measure import WORKFLOWS
from striation.inputs import outputs
from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.charts.editable import save
from striation.postprocess.charts.marks import BLACK, COLOURS, MARKERS
from striation.postprocess.comparison import ratio_label
from striation.postprocess.figures.curves import BAND, draw_band
from striation.postprocess.labels import label
from striation.postprocess.tables import rows_where

# Each alloy's title, load ratios, and the span of Kmax in MPa√m.
ALLOYS = {
    "s355": ("S355 steel; tests by De Jesus et al. 2012", [0.0, 0.5], (13, 56)),
    "2024-t3": ("2024-T3 aluminium; tests by Virkler et al. 1979", [0.2], (7, 33)),
}


def draw(panel: Panel, alloy: str) -> None:
    """One alloy's curves, bands and points."""
    title, ratios, span = ALLOYS[alloy]
    loading = {"max": {"values": np.geomspace(*span, 10).tolist(), "unit": "MPa√m"}, "ratio": ratios}
    case = striation.load_case(WORKFLOWS / "s355-growth-curve.toml", {"material.name": alloy, "loading": loading})
    with tempfile.TemporaryDirectory() as folder:
        curve = striation.run(case, folder, jobs=1, report=False, estimate=False).tables["growth_curve"]
    tests = {each.ratio: each for each in reference_curves() if each.alloy == alloy and each.kind == "points"}
    for ratio, colour, marker in zip(ratios, COLOURS, MARKERS, strict=False):
        rows, test = rows_where(curve, curve["ratio"] == ratio), tests[ratio]
        draw_band(panel, rows, outputs.DELTA_K, colour)
        panel.plot(rows[outputs.DELTA_K], rows[outputs.RATE], colour=colour, label=f"Predicted, {ratio_label(ratio)}")
        panel.plot(test.delta_k, test.rate, marker, colour=colour, label=f"Measured, {ratio_label(ratio)}")
    panel.fill([], [], BLACK, opacity=BAND, label="90% band")
    panel.label(label(outputs.DELTA_K), label(outputs.RATE), log="xy")
    panel.title, panel.legend = title, True


def main() -> None:
    """Writes the figure."""
    chart, both = panels(2, height=260)
    for panel, alloy in zip(both, ALLOYS, strict=True):
        draw(panel, alloy)
    save(chart, WORKFLOWS.parent / "docs" / "growth-curve.png")


if __name__ == "__main__":
    main()
