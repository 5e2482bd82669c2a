"""Observed order, Richardson extrapolation and Roache's grid convergence index."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.display.current import Units
from striation.inputs.display.values import name_in, value_in
from striation.postprocess.labels import shown
from striation.postprocess.tables import Table

SAFETY_FACTOR = 1.25  # Roache 1998, for three or more grids
# This project's rules of thumb.
UNCHANGED = 1e-6  # a relative change that the solver's tolerance could cause
SETTLED = 1e-3  # one too small to matter, whatever its trend
SCATTER = 0.01  # a change back and forth that is too small to matter
WIDEST_INDEX = 0.05  # beyond it the finest level is far from the limit, and the extrapolation is not to be trusted
LOWEST_ORDER = 0.3  # below it, a result cannot be told from one that grows like a logarithm
DOUBTFUL = ("unconverged", "oscillating", "not converging")


@dataclass(frozen=True)
class Estimate:
    """What the three finest levels say of one result."""

    verdict: str  # converging, unconverged, unchanged, settled, oscillating or not converging
    spread: float  # the range of the three values over the largest of them
    order: float | None = None
    extrapolated: float | None = None
    index: float | None = None  # as a share of the finest value

    @property
    def in_doubt(self) -> bool:
        """Whether the result still depends much on the level."""
        return self.verdict in DOUBTFUL


def estimate(values: Sequence[float], factor: float) -> Estimate:
    """From values at levels that each are `factor` times finer, if they follow f = f₀ + C hᵖ."""
    coarse, medium, fine = three = values[-3:]
    earlier, later = medium - coarse, fine - medium
    size, width = max(map(abs, three)), max(three) - min(three)
    spread = width / size if size else 0.0
    if width <= UNCHANGED * size:
        return Estimate("unchanged", spread)
    # Equal values at the last two levels, as of a count or a zone measured in cells, give no order.
    shrinks = earlier / later if abs(later) > 1e-12 * size else 0.0
    if shrinks > factor**LOWEST_ORDER:
        error = later / (shrinks - 1)
        index = SAFETY_FACTOR * abs(error / fine) if fine else None
        verdict = "unconverged" if index and index > WIDEST_INDEX else "converging"
        return Estimate(verdict, spread, math.log(shrinks, factor), fine + error, index)
    if width <= (SCATTER if shrinks < 0 else SETTLED) * size or abs(later) <= 1e-12 * size:
        return Estimate("settled", spread)
    if shrinks < 0:
        return Estimate("oscillating", spread)
    return Estimate("not converging", spread, math.log(shrinks, factor) if shrinks else None)


def convergence_in(table: Table, units: Units) -> dict[str, Any]:
    """`convergence.csv`, whose rows each have a unit of their own, with its values in these units."""
    names = table["result"].tolist()
    converted = dict(table)
    for column in ("finest", "extrapolated"):
        values = dict(zip(names, table[column].tolist(), strict=True))
        beside = dict(zip(names, table["finest"].tolist(), strict=True))
        converted[column] = np.array([value_in(name, value, units, beside) for name, value in values.items()])
    return converted


def convergence_lines(table: Table, units: Units = "si") -> dict[str, str]:
    """Each row of `convergence.csv` in words."""
    lines = {}
    for values in zip(*(column.tolist() for column in convergence_in(table, units).values()), strict=True):
        row = dict(zip(table, values, strict=True))
        words = f"{shown(row['finest'])}, {row['verdict']}"
        if row["verdict"] in ("converging", "unconverged"):
            words += ", heading" * (row["verdict"] == "unconverged")
            words += f" to {shown(row['extrapolated'])} at order {row['order']:.2f}, GCI {row[outputs.GCI]:.2g}%"
        elif row["verdict"] != "unchanged":
            words += f", spread {row[outputs.SPREAD]:.2g}%"
        lines[name_in(row["result"], units)] = words
    return lines
