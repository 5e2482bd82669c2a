"""K from finite elements along a life, beside the handbook's."""

import numpy as np

from striation.inputs import outputs
from striation.inputs.units import MM_PER_M
from striation.postprocess.charts.chart import panels
from striation.postprocess.charts.marks import COLOURS, GREY
from striation.postprocess.figures.plot import Plot
from striation.postprocess.labels import label
from striation.postprocess.tables import Table

_ENDS = (
    ("End of the length", outputs.K, outputs.HANDBOOK_K),
    ("End of the depth", outputs.DEPTH_K, outputs.DEPTH_HANDBOOK_K),
)


def k_solution(table: Table) -> Plot:
    """The geometry factor at each end of the crack, and how far the handbook is from it."""
    lengths, compared = table[outputs.CRACK_LENGTH], outputs.HANDBOOK_K in table
    chart, every = panels(1 + compared)
    root = np.sqrt(np.pi * lengths / MM_PER_M)
    ends = [end for end in _ENDS if end[1] in table]
    for (name, solved, handbook), colour in zip(ends, COLOURS, strict=False):
        name = name if ends[1:] else "Finite elements"
        every[0].plot(lengths, table[solved] / root, colour=colour, label=name)
        if compared:
            every[0].plot(lengths, table[handbook] / root, "--", colour=colour, label="Handbook")
            k = np.where(table[solved] == 0, np.nan, table[solved])
            every[1].plot(lengths, 100 * (table[handbook] / k - 1), colour=colour)
    every[0].label(label(outputs.CRACK_LENGTH), "K / (S √(π × length))")
    every[0].legend = True
    if compared:
        every[1].rule("y", 0, colour=GREY, width=0.8)
        every[1].label(label(outputs.CRACK_LENGTH), "Handbook above finite elements (%)")
    beside = ", and the handbook's for the same cracks" * compared
    return Plot("k-solution", chart, f"K from the finite elements along the life{beside}. S is the nominal stress.")
