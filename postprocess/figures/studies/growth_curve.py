"""The figures of a `growth-curve` study."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.figures.curves import draw_paris_fits, draw_rates, profile_plot, spread_out
from striation.postprocess.figures.fields import field_plots
from striation.postprocess.figures.front import front_plot
from striation.postprocess.figures.plot import Plot
from striation.postprocess.result import Result
from striation.postprocess.tables import rows_where


def draw(result: Result) -> Iterator[Plot]:
    """The curve with its fits, profiles at some of the loads, and the fields at the highest."""
    curve, fits = result.tables["growth_curve"], result.tables["paris_fits"]
    chart, (by_range, by_peak) = panels(2, height=300)
    draw_rates(by_range, curve)
    draw_rates(by_peak, curve, outputs.K_MAX)
    draw_paris_fits(by_range, fits, reach=1.4)
    chart.legend = True
    caption = "Predicted growth rates. Dotted lines are the Paris fits. ΔK is the full range, also at negative R."
    caption += " The shading is the 90% band." * (outputs.LOW_RATE in curve)
    if (curve[outputs.RATE] < outputs.LOWEST_TESTED_RATE).any():
        caption += f" Rates below {outputs.LOWEST_TESTED_RATE:g} m/cycle are beyond any test, and are left out."
    yield Plot("growth-curve", chart, caption)

    if "front" in result.tables:
        caption = "The handbook K and the predicted rate along the front, at the highest load and the first ratio."
        yield front_plot(result.tables["front"], [outputs.K_MAX, outputs.RATE], caption)

    ratio, profiles = curve["ratio"][0], result.tables["profiles"]
    profiles = rows_where(profiles, profiles["ratio"] == ratio)
    peaks = spread_out(list(np.unique(profiles[outputs.K_MAX])), 4)
    named = {f"Kmax = {peak:.3g} MPa√m": rows_where(profiles, profiles[outputs.K_MAX] == peak) for peak in peaks}
    yield profile_plot(named, f"Stress and strain along the ligament at R = {ratio:g}.")
    for plot in field_plots(result):
        yield replace(plot, caption=f"{plot.caption} (Kmax = {peaks[-1]:.3g} MPa√m, R = {ratio:g})")
