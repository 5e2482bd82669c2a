"""The figures of `striation rates`."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, MARKERS
from striation.postprocess.comparison import ratio_label
from striation.postprocess.figures.curves import draw_paris_fits
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.result import Result
from striation.postprocess.tables import Table, rows_where

_MOST_DRAWN = 50_000


def draw(result: Result) -> Iterator[Plot]:
    """The readings, beside the rates and their Paris fit."""
    readings, rates = _thinned(result.tables["readings"]), _thinned(result.tables["rates"])
    against = outputs.DELTA_K if outputs.DELTA_K in rates else outputs.CRACK_LENGTH
    chart, (growth, curve) = panels(2, height=300)
    names = list(dict.fromkeys(readings["specimen"].tolist()))
    few = len(names) <= len(COLOURS)
    for index, name in enumerate(names[:500]):
        own, colour = rows_where(readings, readings["specimen"] == name), COLOURS[index if few else 0]
        marker = MARKERS[index if few else 0]
        text = (f"Specimen {name:.10g}" if isinstance(name, float) else f"Specimen {name}")[:40]
        own_rates = rows_where(rates, rates["specimen"] == name)
        if len(ratios := np.unique(own_rates.get("ratio", np.zeros(0)).round(2))) == 1:
            text += f", {ratio_label(ratios[0])}"
        growth.plot(own["cycles"], own[outputs.CRACK_LENGTH], f"{marker * few}-", colour, width=0.6, size=3, label=text)
        valid = rows_where(own_rates, own_rates["valid"])
        curve.plot(valid[against], valid[outputs.RATE], marker, colour, hollow=True)
    invalid = rows_where(rates, ~rates["valid"] & (rates[outputs.RATE] > 0))
    if len(invalid[against]):
        curve.plot(invalid[against], invalid[outputs.RATE], "x", colour=GREY, label="Not valid")
        curve.legend = True
    growth.label(label("cycles"), label(outputs.CRACK_LENGTH))
    growth.legend = few and len(names) > 1
    curve.label(label(against), label(outputs.RATE))
    caption = f"The readings, and the rates by the {result.results['method']} method."
    if (rates[outputs.RATE] > 0).any():
        curve.x.log = curve.y.log = True
        if "paris_fits" in result.tables:
            draw_paris_fits(curve, result.tables["paris_fits"], reach=1.05, colour=BLACK)
            caption += " A dotted line is the Paris fit at one load ratio."
    yield Plot("rates", chart, caption)


def _thinned(table: Table) -> Table:
    count = len(table["cycles"])
    return rows_where(table, np.arange(0, count, -(-count // _MOST_DRAWN)))
