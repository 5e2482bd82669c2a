"""The figures of a `crack-advance` study."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import Panel, panels
from striation.postprocess.charts.marks import COLOURS, GREY
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
from striation.postprocess.figures.curves import draw_loops, profile_plot, spread_out
from striation.postprocess.figures.fields import field_plots
from striation.postprocess.figures.front import front_plot
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where


def draw(result: Result) -> Iterator[Plot]:
    """CTOD loops, closure and the elastic share as the crack grows, profiles and fields."""
    history = result.tables["history"]
    # The last cycle at each crack length is the settled one.
    settled = rows_where(history, np.append(np.diff(history[outputs.CRACK_LENGTH]) > 0, True))
    events = rows_where(history, history["kind"] != "usual")
    growth = result.tables.get("growth", {})
    if outputs.RATE in growth:
        yield _rates(growth, events, result.results.get(outputs.STOP_REASON) == "arrest")
    yield _loops(result, settled, events)
    yield _growth(settled, events)
    if "front" in result.tables:
        columns = [outputs.CTOD_RANGE, outputs.CLOSURE, outputs.ELASTIC_SHARE]
        plot = front_plot(result.tables["front"], columns, "CTOD, closure and the verdict along the front.")
        _shade_regimes(plot.chart.panels[2], result.tables["front"][outputs.ELASTIC_SHARE].min())
        yield plot
    yield profile_plot({"": result.tables["profiles"]}, "Stress and strain along the ligament, in the last cycle.")
    yield from field_plots(result)


def _rates(growth: Table, events: Table, arrested: bool) -> Plot:
    chart, (rate, length) = panels(2)
    lengths, rates = growth[outputs.CRACK_LENGTH], growth[outputs.RATE]
    from_ctod = growth.get(outputs.CTOD_RATE)
    by_strain = from_ctod is None or not np.array_equal(rates, from_ctod)
    if by_strain:
        rate.plot(lengths, rates, ".-", label="From the strain at the tip")
    if from_ctod is not None:
        rate.plot(lengths, np.where(from_ctod > 0, from_ctod, np.nan), ".-", label="From the plastic CTOD range")
    rate.label(label(outputs.CRACK_LENGTH), label(outputs.RATE))
    if rates.max() > 0:
        rate.y.log = True
    _mark_events(rate, events)
    rate.legend = True
    if by_strain:
        length.plot(growth["cycle"], lengths, ".-")
        length.label("Cycles", label(outputs.CRACK_LENGTH))
    else:
        length.plot(lengths, growth[outputs.CTOD_PLASTIC], ".-")
        length.label(label(outputs.CRACK_LENGTH), "Plastic CTOD range (µm)")
    return Plot(
        "rates", chart, "The growth rate at each crack length." + " The crack is arrested at the next." * arrested
    )


def _mark_events(panel: Panel, events: Table, column: str | None = None) -> None:
    """A line at each overload and underload, and a column's values in those cycles."""
    for kind, marker, colour in (("overload", "^", COLOURS[1]), ("underload", "v", COLOURS[3])):
        rows = rows_where(events, events["kind"] == kind)
        if len(rows["cycle"]):
            lengths, name = rows[outputs.CRACK_LENGTH], kind.capitalize()
            panel.rule("x", np.unique(lengths), ":", colour, 1.4, label="" if column else name)
            if column:
                panel.plot(lengths, rows[column], marker, colour, size=7, label=f"{name} cycle")


def _loops(result: Result, settled: Table, events: Table) -> Plot:
    traces, values = result.tables["ctod_traces"], result.results
    cycles = [int(cycle) for cycle in settled["cycle"]]
    chart, (last, several) = panels(2)
    draw_loops(last, traces, cycles[-1:])
    foot = traces[outputs.CTOD][traces["cycle"] == cycles[-1]][0]
    opening, peak = values[outputs.K_OPEN], values[outputs.K_MAX]
    k, ctod = (traces[column][traces["cycle"] == cycles[-1]] for column in (outputs.K, outputs.CTOD))
    top = int(np.argmax(k))
    drop = ctod[top] - ctod[top + 1]
    start = max(opening, peak - values[outputs.CTOD_ELASTIC] * (k[top] - k[top + 1]) / drop) if drop > 0 else opening
    last.plot([start, peak], [foot, foot + values[outputs.CTOD_ELASTIC]], "--", colour=GREY, label="Elastic part")
    last.plot(opening, foot, "^", colour=COLOURS[2], size=7, label="Opens")
    if values[outputs.K_CLOSE] > peak - 0.9999 * values[outputs.DELTA_K]:
        last.plot(values[outputs.K_CLOSE], 0, "v", colour=COLOURS[1], size=7, label="Closes")
    draw_loops(several, traces, sorted({*spread_out(cycles, 4), *map(int, events["cycle"][:1])}))
    caption = "CTOD in the last cycle, with its elastic part, and in earlier cycles as the wake forms."
    if len(events["cycle"]):
        caption += f" Cycle {events['cycle'][0]:.0f} is the first {events['kind'][0]}."
    return Plot("ctod-loops", chart, caption)


def _growth(settled: Table, events: Table) -> Plot:
    chart, (closure, share) = panels(2)
    length, line = settled[outputs.CRACK_LENGTH], ".-" if len(settled["cycle"]) < 60 else "-"
    closure.plot(length, settled[outputs.CLOSURE], line)
    closure.label(label(outputs.CRACK_LENGTH), label(outputs.CLOSURE))
    share.plot(length, settled[outputs.ELASTIC_SHARE], line)
    share.x.label = label(outputs.CRACK_LENGTH)
    _mark_events(closure, events, outputs.CLOSURE)
    _mark_events(share, events, outputs.ELASTIC_SHARE)
    if len(events["cycle"]):
        closure.legend = True
    _shade_regimes(share, events[outputs.ELASTIC_SHARE].min(initial=settled[outputs.ELASTIC_SHARE].min()))
    return Plot("closure", chart, "Closure and the elastic share, in the last cycle at each crack length.")


def _shade_regimes(share: Panel, lowest: float) -> None:
    low = min(50, lowest - 5)
    bands = {
        "LSY": (low, LSY_SHARE, COLOURS[1]),
        "Transition": (LSY_SHARE, SSY_SHARE, COLOURS[4]),
        "SSY": (SSY_SHARE, 101, COLOURS[2]),
    }
    for name, (bottom, top, colour) in bands.items():
        share.band("y", [0, 1], bottom, top, colour, opacity=0.1, of_frame="x")
        # Outside the frame, where no curve can cross the name
        share.note(1.035, (bottom + top) / 2, name, colour=GREY, size=9, upright=True, of_frame="x")
    share.y.label = "Elastic share of CTOD (%)"
    share.limit(y=(low, 101))
