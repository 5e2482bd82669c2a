"""The figures of a `stationary` study."""

from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import COLOURS, GREY
from striation.postprocess.figures.curves import draw_loops, profile_plot, spread_out
from striation.postprocess.figures.fields import field_plots
from striation.postprocess.figures.front import draw_along_front, front_profile_plot
from striation.postprocess.figures.plot import Plot
from striation.postprocess.result import Result
from striation.postprocess.tables import Table


def draw(result: Result) -> Iterator[Plot]:
    """Profiles, J by ring, the CTOD loop and the fields."""
    if "front" in result.tables:
        yield _front(result.tables["front"])
    yield profile_plot({"": result.tables["profiles"]}, "Stress and strain along the ligament, in the last cycle.")
    if "front_profiles" in result.tables:
        yield front_profile_plot(result.tables["front_profiles"])

    chart, (by_ring, loops) = panels(2)
    rings, j = result.tables["j_rings"], result.results[outputs.J_MAX]
    radius = np.sqrt(rings[outputs.INNER_RADIUS] * rings[outputs.OUTER_RADIUS])
    by_ring.rule("y", j, colour=GREY, width=0.9, label="Reported")
    for keep, name, hollow in (
        (rings["elastic"], "Elastic ring", False),
        (~rings["elastic"], "Ring that yields", True),
    ):
        if keep.any():
            by_ring.plot(radius[keep], rings[outputs.J][keep], "o", colour=COLOURS[0], hollow=hollow, label=name)
    reach = max(0.02 * j, 1.3 * np.abs(rings[outputs.J] - j).max())
    by_ring.label("Radius of the ring (mm)", "J (kJ/m²)", log="x")
    by_ring.limit(y=(j - reach, j + reach))
    by_ring.legend = True
    traces = result.tables["ctod_traces"]
    draw_loops(loops, traces, spread_out(list(range(1, int(traces["cycle"].max()) + 1)), 3))
    yield Plot("j-and-ctod", chart, "J at the first maximum load on each ring, and the opening behind the tip.")
    yield from field_plots(result)


def _front(front: Table) -> Plot:
    chart, (intensity, second) = panels(2)
    draw_along_front(intensity, front, outputs.K, "From J")
    if outputs.HANDBOOK_K in front:
        draw_along_front(intensity, front, outputs.HANDBOOK_K, "Handbook", "--")
    intensity.y.margin = 0.4
    intensity.legend = True
    if not front[outputs.MONOTONIC_ZONE_RADIUS].any():
        draw_along_front(second, front, outputs.CTOD_MAX)
        second.y.margin = 0.4
        return Plot("front", chart, "K and the opening behind the front, at maximum load.")
    second.y.label = "Radius of the plastic zone (mm)"
    draw_along_front(second, front, outputs.MONOTONIC_ZONE_RADIUS, "Monotonic")
    if outputs.CYCLIC_ZONE_RADIUS in front:
        draw_along_front(second, front, outputs.CYCLIC_ZONE_RADIUS, "Cyclic", "s-")
    second.y.low = 0
    second.legend = True
    return Plot("front", chart, "K at the first maximum load, and the plastic zones, along the front.")
