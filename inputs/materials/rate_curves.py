"""Curves of growth rate against ΔK at one or more load ratios, from a file."""

import math
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from striation.inputs.materials.growth import NewmanLaw, TableLaw
from striation.inputs.table import DataTable, open_table
from striation.inputs.table.columns import unit_factor
from striation.inputs.table.crack_columns import DELTA_K, RATE, RATIO
from striation.inputs.table.hints import parse_hints
from striation.inputs.table.left_out import refuse_load_ratios
from striation.inputs.table.stated_units import StatedUnits
from striation.inputs.units import ROOT_MM_PER_ROOT_M

if TYPE_CHECKING:  # every module of this folder is loaded with any law, and `check` should not wait for NumPy
    from numpy.typing import NDArray

MOST_RATIOS = 200
MOST_POINTS = 20_000

# A law says what unit a bare column has.
_RANGE, _RATE = (replace(column, bare_up_to=math.inf) for column in (DELTA_K, RATE))
_RATIO = replace(RATIO, carried=True)


class RateCurve(NamedTuple):
    """ΔK in MPa√mm and the rate in mm, both rising. At and below `cutoff` the crack does not grow."""

    ratio: float
    delta_k: "NDArray[Any]"
    rate: "NDArray[Any]"
    cutoff: float = 0.0


def through_points(law: NewmanLaw) -> RateCurve:
    """The curve that a law lists."""
    import numpy as np

    return RateCurve(0.0, np.array(law.delta_k) * law.k_scale, np.array(law.rate) * law.rate_scale)


def is_matrix(table: DataTable) -> bool:
    """Whether the table has rates down its side, and ΔK under a row of load ratios."""
    return table.width > 1 and all(
        re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d)?", head) for head in table.header[1:]
    )


def read_matrix(table: DataTable, default_k: str = "", default_rate: str = "") -> dict[str, "NDArray[Any]"]:
    """The ratio, ΔK and rate of each cell of such a table. Its header has no place for units."""
    import numpy as np

    ratios = [float(head.replace(",", ".")) for head in table.header[1:]]
    named = parse_hints(table.options.units)[1]
    table.headings.check_hints((DELTA_K, RATE))
    units, sizes = {}, {}
    for column, index, default in ((RATE, 0, default_rate), (DELTA_K, 1, default_k)):
        given = next((unit for name, unit in named.items() if column.factor_for(name)), "")
        units[column] = given or table.headings.at(index, column).unit or default
        sizes[column] = unit_factor(units[column] or "?", column.dimensions[0])
    if not (sizes[RATE] and sizes[DELTA_K]):
        raise table.error(
            "has ΔK under a row of ratios, and no units that fit; give them, as in --units rate=m/cycle,delta_k=MPa√m"
        )
    ranges = [table.numbers(index, role=f"delta_k in {units[DELTA_K]}") for index in range(1, table.width)]
    rates = table.numbers(0, role=f"rate in {units[RATE]}")
    return {
        "ratio": np.repeat(ratios, len(table)),
        "delta_k": np.concatenate(ranges) * sizes[DELTA_K],
        "rate": np.tile(rates, len(ratios)) * sizes[RATE],
    }


def _read_columns(table: DataTable, law: TableLaw) -> dict[str, "NDArray[Any]"]:
    import numpy as np

    data = table.read(_RATIO, _RANGE, _RATE)
    for column, unit, size in (
        (_RANGE, law.k_unit, law.k_scale / ROOT_MM_PER_ROOT_M),
        (_RATE, law.rate_unit, law.rate_scale),
    ):
        if not table.dimension(column):
            data[column.name] *= size
            table.account.used[table.position(column) or 0] = f"{column.name} in {unit} (the law's unit)"
    if "ratio" not in data:
        refuse_load_ratios(table)
        table.account.notes.append("No load ratio is given, so the curve is taken to be at R = 0.")
    return {"ratio": np.zeros(len(table))} | data


def read_curves(law: TableLaw) -> list[RateCurve]:
    """The curves by rising ratio: from columns of ratio, ΔK and rate, or from ΔK under a row of ratios."""
    import numpy as np

    table = open_table(law.file, law.columns, law.units, "material.growth.", matrix=True)
    if any(getattr(law, key) != TableLaw.model_fields[key].default for key in ("k_unit", "rate_unit")):
        table.headings.stated = StatedUnits([])  # the user's word goes before a comment
    data = read_matrix(table, law.k_unit, law.rate_unit) if is_matrix(table) else _read_columns(table, law)
    ratios, ranges, rates = data["ratio"], data["delta_k"] * ROOT_MM_PER_ROOT_M, data["rate"]
    if len(set(ratios)) > MOST_RATIOS or len(ratios) > MOST_POINTS:
        raise table.error(f"has over {MOST_RATIOS} load ratios or {MOST_POINTS:,} points; thin it out")
    if ratios.max() >= 1 or ranges.min() <= 0 or rates.min() < 0:
        raise table.error("needs load ratios below 1, positive ΔK and no negative rate; correct it")
    curves = []
    for ratio in np.unique(ratios):
        delta_k, rate = np.unique(np.column_stack([ranges, rates])[ratios == ratio], axis=0).T
        first = int(np.argmax(rate > 0)) if rate.any() else len(rate)
        if len(rate) - first < 2 or (np.diff(rate[first:]) <= 0).any() or (np.diff(delta_k) <= 0).any():
            raise table.error(
                f"at R = {ratio:g} the rate must rise with ΔK through at least two points; "
                "add points, or fit a curve to scattered data with `striation fit`"
            )
        curves.append(RateCurve(float(ratio), delta_k[first:], rate[first:], delta_k[first - 1] if first else 0.0))
    return curves
