"""Figures of a sweep that set its points beside one another, for the studies that have such a view."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.inputs.errors import InputError
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
from striation.postprocess.figures.curves import profile_plot
from striation.postprocess.figures.series.validity_map import validity_map
from striation.postprocess.charts.chart import Axis, Panel, grid, panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS, WHITE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result, open_result
from striation.postprocess.tables import Table, rows_where

MOST_PROFILES = 4


def across_points(result: Result, table: Table) -> Iterator[Plot]:
    """`table` holds the points that ran."""
    yield from validity_map(table)
    if outputs.CTOD_ELASTIC in table and "regime" in table and (table[outputs.CTOD_RANGE] > 0).any():
        yield _yielding_map(rows_where(table, table[outputs.CTOD_RANGE] > 0))
    if outputs.HIGHEST_RATE in table and 1 < len(table["folder"]) <= MOST_PROFILES:
        yield from _growth_curves(result, table)


def _yielding_map(table: Table) -> Plot:
    """Figures 5 to 9 of Marques et al. 2021 in one."""
    chart, (ranges, counts) = panels(2, height=340)
    total, share = table[outputs.CTOD_RANGE], table[outputs.ELASTIC_SHARE]
    alloys, states = (table.get(key, np.full(len(total), "")) for key in ("material.name", "specimen.state"))
    invalid = table["e647_met"].astype(str) if "e647_met" in table else np.full(len(total), "")
    invalid = np.char.lower(invalid) == "false"
    for number, alloy in enumerate(dict.fromkeys(alloys)):
        colour = COLOURS[number % len(COLOURS)]
        for marker, state in zip(MARKERS, dict.fromkeys(states), strict=False):
            for valid in (True, False):
                rows = (alloys == alloy) & (states == state) & (invalid != valid)
                face = colour if valid else "none"
                ranges.plot(total[rows], table[outputs.CTOD_ELASTIC][rows], marker, colour=colour, mfc=face, ms=5.5)
        ranges.plot([], [], colour=colour, width=5, label=alloy)
    for marker, state in zip(MARKERS, dict.fromkeys(states), strict=False):
        ranges.plot([], [], marker, colour=BLACK, label=state)
    if invalid.any():
        ranges.plot([], [], "o", colour=BLACK, mfc="none", label="Open: E647 not met")
    span = np.array([total.min() / 1.3, total.max() * 1.3])
    for limit, line in ((100, "-"), (SSY_SHARE, "--"), (LSY_SHARE, ":")):
        ranges.plot(span, span * limit / 100, line, colour=GREY, width=1, label=f"{limit:g}% elastic")
    ranges.set(xscale="log", yscale="log", xlabel=label(outputs.CTOD_RANGE), ylabel="Elastic CTOD range (µm)")
    chart.legend = True

    edges = list(range(5 * int(share.min() // 5) - 5, 101, 5))
    names = ["E647 not met", "E647 met"]
    counts.hist([share[invalid], share[~invalid]], edges, stacked=True, colour=COLOURS[1::-1], label=names, rwidth=0.9)
    for limit, line in ((SSY_SHARE, "--"), (LSY_SHARE, ":")):
        counts.rule("x", limit, colour=GREY, style=line, width=1)
    counts.label("Elastic share of CTOD (%)", "Cases")
    counts.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    counts.margins(y=0.2)
    counts.legend = True
    return Plot(figure, "Elastic against total CTOD. Above the dashed line is SSY, and below the dotted one LSY.")


def _growth_curves(result: Result, table: Table) -> Iterator[Plot]:
    """Each point's growth curve at its first ratio, and its profiles at the highest load."""
    chart, (panel,) = panels()
    profiles = {}
    for row, folder in enumerate(table["folder"]):
        # A run draws its report from a folder within its own, before the tables move into place.
        home = result.folder if (result.folder / str(folder)).is_dir() else result.folder.parent
        try:
            tables = open_result(home / str(folder)).tables
            curve, every = tables["growth_curve"], tables["profiles"]
        except InputError:  # the points' folders may have been left behind
            return
        name = ", ".join(f"{key} = {table[key][row]}" for key in result.summary["swept"])[:80]
        curve = rows_where(curve, (curve["ratio"] == curve["ratio"][0]) & (curve[outputs.RATE] > 0))
        panel.loglog(curve[outputs.DELTA_K], curve[outputs.RATE], marker=MARKERS[row], label=name)
        every = rows_where(every, every["ratio"] == every["ratio"][0])
        profiles[name] = rows_where(every, every[outputs.K_MAX] == every[outputs.K_MAX].max())
    if (table[outputs.HIGHEST_RATE] > 0).any():
        panel.label(label(outputs.DELTA_K), label(outputs.RATE))
        panel.legend = True
        yield Plot(figure, "The growth curve of each point, at its first load ratio.")
    yield profile_plot(profiles, "Stress and strain along the ligament, at each point's highest load.")
