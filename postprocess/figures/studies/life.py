"""The figures of a `life` study."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY
from striation.postprocess.figures.curves import BAND
from striation.postprocess.figures.k_solution import k_solution
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label, name_and_unit
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where

MOST_CYCLES_DRAWN = 80
_COUNTS = ((1e9, "Cycles (billions)"), (1e6, "Cycles (millions)"), (1e3, "Cycles (thousands)"))


def draw(result: Result) -> Iterator[Plot]:
    """The crack's growth, its residual K and strength, its closure, the cycles of a block, and the S–N curve."""
    history, cycles = result.tables["history"], result.tables["cycles"]
    yield _growth(history)
    if "k_solution" in result.tables:
        yield k_solution(result.tables["k_solution"])
    if outputs.K_RESIDUAL in history:
        yield _residual_k(history)
    if "residual_strength" in result.tables:
        yield _strength(result.tables["residual_strength"], result.results.get(outputs.CRITICAL_CRACK_LENGTH))
    if "constraint" in history and np.isfinite(history[outputs.OPENING_RATIO]).any():
        yield _closure(history)
    if len(cycles["cycle"]) and cycles["cycle"].max() > 1:
        yield _block(rows_where(cycles, cycles["cycle"] <= MOST_CYCLES_DRAWN))
    if "sn_curve" in result.tables:
        yield _sn_curve(result.tables["sn_curve"], result.tables.get("sn_data"))


def _spans_decades(history: Table) -> bool:
    return bool(history[outputs.CRACK_LENGTH][-1] > 30 * history[outputs.CRACK_LENGTH][0])


def _growth(history: Table) -> Plot:
    chart, (size, rates) = panels(2)
    scale, name = next((unit for unit in _COUNTS if history["cycles"][-1] >= 10 * unit[0]), (1, "Cycles"))
    size.plot(history["cycles"] / scale, history[outputs.CRACK_LENGTH], label="Length")
    if outputs.LOW_CYCLES in history:
        low, high = (history[name] / scale for name in (outputs.LOW_CYCLES, outputs.HIGH_CYCLES))
        size.band("x", history[outputs.CRACK_LENGTH], low, high, COLOURS[0], opacity=BAND, label="90% band")
        size.legend = True
    if outputs.CRACK_DEPTH in history:
        size.plot(history["cycles"] / scale, history[outputs.CRACK_DEPTH], "--", label="Depth")
        size.legend = True
    size.label(name, "Crack size (mm)" if outputs.CRACK_DEPTH in history else label(outputs.CRACK_LENGTH))
    size.x.low = 0
    if _spans_decades(history):
        size.y.log = True
    growing = rows_where(history, history[outputs.RATE] > 0)
    k_max = growing[outputs.K_MAX]
    # Against a Kmax that falls and then rises, the curve would double back on itself.
    rises = len(k_max) and np.ptp(k_max) > 0.2 * k_max.max() and (k_max > 0.9 * np.maximum.accumulate(k_max)).all()
    rises = rises and outputs.K_RESIDUAL not in history  # with which the rate no longer follows the load's K
    against = outputs.K_MAX if rises else outputs.CRACK_LENGTH
    rates.plot(growing[against], growing[outputs.RATE])
    rates.label(label(against), label(outputs.RATE))
    if len(k_max):
        rates.y.log = True
    else:
        rates.say("The crack does not grow")
    if against == outputs.K_MAX:
        rates.x.log = True
    caption = "The size of the crack, and the mean rate at which its length grows."
    if rises:
        caption += " Kmax is of the highest peak."
    if history["blocks"][-1] < history["cycles"][-1] and len(k_max) > 1 and np.median(np.diff(history["blocks"])) < 3:
        caption += " Each mean spans few blocks, or part of one, so it ripples."
    return Plot("growth", chart, caption)


def _residual_k(history: Table) -> Plot:
    chart, (sizes, ratios) = panels(2)
    length, total = history[outputs.CRACK_LENGTH], history[outputs.TOTAL_K_MAX]
    marker = "o" if np.ptp(length) == 0 else ""
    sizes.plot(length, history[outputs.K_MAX], f"{marker}--", label="Kmax of the load")
    sizes.plot(length, history[outputs.K_RESIDUAL], f"{marker}-", label="Residual K")
    sizes.plot(length, total, f"{marker}-", label="Their sum")
    if outputs.DEPTH_K_RESIDUAL in history:
        sizes.plot(length, history[outputs.DEPTH_K_RESIDUAL], f"{marker}:", label="Residual K at the depth")
    sizes.rule("y", 0, colour=GREY, width=0.8)
    sizes.label(label(outputs.CRACK_LENGTH), label(outputs.K))
    sizes.legend = True
    for k_max, line, name in ((history[outputs.K_MAX], "--", "Of the load"), (total, "-", "With the residual K")):
        ratio = 1 - history[outputs.DELTA_K] / np.where(k_max > 0, k_max, np.nan)
        ratios.plot(length, ratio, marker + line, label=name)
    ratios.label(label(outputs.CRACK_LENGTH), label("ratio"))
    ratios.limit(y=(max(np.nanmin(ratios.values("y"), initial=0.9) - 0.15, -3), 1))
    ratios.legend = True
    return Plot(
        "residual-k", chart, "The K of the residual stress, and how it moves Kmax and R of the block's widest cycle."
    )


def _strength(table: Table, critical: float | None) -> Plot:
    chart, (panel,) = panels()
    length, strength = table[outputs.CRACK_LENGTH], next(key for key in table if key.startswith("residual_strength"))
    ending = strength.removeprefix("residual_strength")
    panel.plot(length, table[strength], width=3, label="Residual strength")
    for name, line in (("fracture", "--"), ("net_section_collapse", "-."), ("net_section_yield", ":")):
        if name + ending in table:
            panel.plot(length, table[name + ending], line, width=1.2, label=name_and_unit(name)[0])
    peak = table["peak" + ending][0]
    panel.rule("y", peak, colour=GREY, width=0.9, label="Highest peak")
    if critical:
        panel.plot(critical, peak, "o", colour=BLACK, label="Critical size")
    top = 1.2 * max(min(table[strength].max(), 8 * peak if peak > 0 else np.inf), peak)
    panel.label(label(outputs.CRACK_LENGTH), f"Load ({name_and_unit(strength)[1]})")
    panel.limit(y=(0, top))
    panel.legend = True
    return Plot(
        "residual-strength",
        chart,
        "The load that breaks the part at each size of the crack, by toughness and by net section.",
    )


def _closure(history: Table) -> Plot:
    chart, both = panels(2, height=230)
    for panel, column, name in zip(
        both, (outputs.OPENING_RATIO, "constraint"), ("Opening ratio, Kop / Kmax", "Constraint α"), strict=True
    ):
        panel.plot(history[outputs.CRACK_LENGTH], history[column])
        panel.label(label(outputs.CRACK_LENGTH), name)
        if _spans_decades(history):
            panel.x.log = True
    both[1].limit(y=(0.9, 3.1))
    caption = "Opening load over peak load, and the constraint factor: means weighted by each cycle's growth."
    if (through := history[outputs.CRACK_LENGTH][np.isnan(history.get(outputs.CRACK_DEPTH, history["cycles"]))]).size:
        for panel in both:
            panel.rule("x", through[0], colour=GREY, style=":")
        caption += " At the dotted line the crack becomes a through crack, and its K steps up."
    return Plot("closure", chart, caption)


def _block(cycles: Table) -> Plot:
    low, high, opening = (next(key for key in cycles if key.startswith(name)) for name in ("min", "max", "opening"))
    blocks = [rows_where(cycles, cycles["block"] == block) for block in np.unique(cycles["block"])]
    first = blocks[0]
    chart, (loads, damage) = panels(2)
    times = np.column_stack([first["cycle"] - 0.5, first["cycle"]]).ravel()
    loads.plot(times, np.column_stack([first[low], first[high]]).ravel(), colour=GREY, width=0.9, label="Load")
    for block, colour, line in zip(blocks, (COLOURS[1], COLOURS[0]), ("--", "-"), strict=False):
        if np.isfinite(block[opening]).any():
            name = f"Opening, block {block['block'][0]:,.0f}"
            steps = np.repeat(block["cycle"] - 0.5, 2)[1:], np.repeat(block[opening], 2)[:-1]
            loads.plot(*steps, line, colour, label=name)
    loads.label("Cycle of the block", f"Load ({name_and_unit(high)[1]})")
    for column, name, marker, hollow in (
        (outputs.LINEAR_GROWTH, "Each rise alone", "o", True),
        (outputs.GROWTH_UM, "Rainflow on the fly", "D", False),
    ):
        grows = rows_where(first, first[column] > 0)
        damage.plot(grows["cycle"], grows[column], marker, hollow=hollow, size=6 if hollow else 3, label=name)
    damage.label("Cycle of the block", "Growth (µm)", log="y" if first[outputs.GROWTH_UM].any() else "")
    for panel in (loads, damage):
        panel.x.whole = True
        panel.legend = True
    return Plot(
        "block",
        chart,
        "The loads at the start of the block, and the growth in those cycles of the first block. Where the two "
        "marks differ, a rise has passed an earlier peak and completed a larger cycle.",
    )


def _sn_curve(curve: Table, data: Table | None) -> Plot:
    peak = next(iter(curve))
    chart, (panel,) = panels()
    panel.plot(curve["cycles"], curve[peak], ".-", label="Predicted")
    marks = [(rows_where(curve, curve[outputs.STOP_REASON] == "run-out"), ">", COLOURS[0], "Predicted run-out")]
    if data:
        marks.append((rows_where(data, ~data["run_out"]), "o", COLOURS[1], "Measured"))
        marks.append((rows_where(data, data["run_out"]), ">", COLOURS[1], "Measured run-out"))
    for rows, marker, colour, name in marks:
        if len(rows[peak]):
            panel.plot(rows["cycles"], rows[peak], marker, colour=colour, size=6, label=name)
    panel.label("Cycles", f"Highest load of the block ({name_and_unit(peak)[1]})", log="x")
    panel.legend = True
    return Plot("sn-curve", chart, "The S–N curve from the initial flaw.")
