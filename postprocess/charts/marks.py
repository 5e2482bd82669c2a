"""The four things that a panel can hold. Sizes are in points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
GREY, BLACK, WHITE = "#666666", "#000000", "#ffffff"
GRID = "#e6e6e6"
MARKERS = "os^Dv<>"
DASHES = {"-": (), "--": (3.7, 1.6), ":": (1, 1.65), "-.": (6.4, 1.6, 1, 1.6)}  # in widths of the line


@dataclass(kw_only=True)
class Mark:
    """Points along the two axes. Along an axis named in `of_frame` they are shares of the frame instead."""

    x: Numbers
    y: Numbers
    colour: str = BLACK
    label: str = ""
    of_frame: str = ""


@dataclass(kw_only=True)
class Line(Mark):
    """A curve, its markers, or both. NaN breaks it."""

    dashes: str = "-"  # none if empty
    width: float = 1.4
    marker: str = ""
    size: float = 4
    hollow: bool = False


@dataclass(kw_only=True)
class Area(Mark):
    """A filled polygon."""

    opacity: float = 1


@dataclass(kw_only=True)
class Note(Mark):
    """Text at one point, which is at its left, centre or right, and half-way up its letters."""

    text: str
    align: str = "center"
    size: float = 10
    upright: bool = False  # reads from the bottom up


@dataclass(kw_only=True)
class Cells(Mark):
    """Polygons, one to a row of `x` and `y`. They are filled by `fills`, or by `values` on the panel's scale."""

    fills: NDArray[Any] | None = None
    values: Numbers | None = None
    edges: float = 0.25  # the width of their outlines
    overlap: bool = False  # whether later ones hide earlier ones
