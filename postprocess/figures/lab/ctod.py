"""The figures of `striation ctod`."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import rows_where


def draw(result: Result) -> Iterator[Plot]:
    """The loops with their elastic part, beside the share and closure of each cycle."""
    history, traces, values = result.tables["history"], result.tables["ctod_traces"], result.results
    load_key = list(traces)[1]
    used = rows_where(traces, np.isin(traces["cycle"], history["cycle"][history["used"]]))
    loads, chart, (loops, cycles) = used[load_key], *panels(2, height=290)
    rising = np.append(np.diff(loads) > 0, False)
    for rows, name, colour in ((rising, "Loading", COLOURS[0]), (~rising, "Unloading", COLOURS[4])):
        loops.plot(loads[rows], used[outputs.CTOD][rows], "o", colour, size=2, label=name)
    peak = np.mean([loads[used["cycle"] == cycle].max() for cycle in np.unique(used["cycle"])])
    opening = values[outputs.OPENING_RATIO] * peak
    loops.plot([opening, peak], [0, values[outputs.CTOD_ELASTIC]], "--", BLACK, label="Elastic part")
    loops.plot(
        [peak, peak],
        [values[outputs.CTOD_ELASTIC], values[outputs.CTOD_RANGE]],
        colour=COLOURS[1],
        label="Plastic part",
    )
    spread = 2 * values["uncertainty_of_opening_ratio"] * peak
    loops.bars("x", opening, 0, spread, COLOURS[2])
    loops.plot(opening, 0, "^", COLOURS[2], size=7, label="Opens")
    loops.label(label(load_key), label(outputs.CTOD))
    loops.legend = True

    shares = ((outputs.ELASTIC_SHARE, "Elastic share"), (outputs.CLOSURE, "Closure U*"))
    for (key, name), marker, colour in zip(shares, MARKERS, COLOURS, strict=False):
        cycles.plot(history["cycle"], history[key], marker, colour, label=name)
        cycles.bars("y", history["cycle"], history[key], 2 * history[f"uncertainty_of_{key}"], colour)
    for limit, name, side in ((SSY_SHARE, "SSY", 1), (LSY_SHARE, "LSY", -1)):
        cycles.rule("y", limit, ":")
        cycles.note(0.99, limit + 3.5 * side, name, colour=GREY, align="right", of_frame="x")
    cycles.label("Cycle", "Share of the range (%)")
    cycles.limit((history["cycle"][0] - 0.8, history["cycle"][-1] + 0.8), (-2, 102))
    cycles.x.whole = True
    cycles.legend = True
    yield Plot(
        "ctod",
        chart,
        "CTOD in the cycles that are averaged, from its level at minimum load, and the results of each cycle. "
        "Bars are two standard deviations, and the dotted lines are the limits of the verdict.",
    )
