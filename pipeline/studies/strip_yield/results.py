"""The results and headline of a strip-yield study."""

from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.studies.strip_yield import StripYield
from striation.postprocess.error_bars import with_bar
from striation.postprocess.tables import Table, from_rows
from striation.solvers.life.opening import opening_ratio
from striation.solvers.strip_yield.influence import width_factor
from striation.studies.strip_yield.crack import StripYieldCrack


def stress_over_flow(crack: StripYieldCrack, length: float) -> float:
    """The stress of Newman's equation, in flow stresses."""
    return crack.loads(crack.schedule.usual(length))[0] * width_factor(length, crack.width)


def closure_headline(length: float, results: dict[str, Any], bars: dict[str, float]) -> str:
    """The opening load at the end, and its peak after an overload."""

    def told(name: str, form: str = ".3f") -> str:
        return with_bar(results[name], bars.get(name), form)

    headline = f"At {length:g} mm the crack opens at Kop/Kmax = {told(outputs.OPENING_RATIO)}"
    headline += f", with α = {results['constraint']:.3g}."
    if outputs.HIGHEST_OPENING_RATIO not in results:
        return headline
    highest, growth = told(outputs.HIGHEST_OPENING_RATIO), told(outputs.GROWTH_TO_HIGHEST_OPENING, ".3g")
    return f"{headline} After the overload, that ratio peaks at {highest}, {growth} mm further on."


def closure_results(crack: StripYieldCrack, study: StripYield) -> dict[str, Any]:
    """Of the last cycle, the first, and the first overload."""
    history, final = from_rows(crack.rows), study.final_crack_length
    last, constraint = crack.schedule.usual(final), crack.constraint(final)
    return {key: value for key, value in crack.rows[-1].items() if key not in (outputs.CRACK_LENGTH, "kind")} | {
        outputs.EQUATION_OPENING_RATIO: opening_ratio(
            last.valley / last.peak, constraint, stress_over_flow(crack, final)
        ),
        "first_min_ctod_ratio": history[outputs.MIN_CTOD_RATIO][0],
        "first_reversed_zone_ratio": history[outputs.REVERSED_ZONE_RATIO][0],
        **_after_overload(history),
        "constraint": constraint,
    }


def _after_overload(history: Table) -> dict[str, Any]:
    """The peak of closure between the first overload and the next."""
    overloads = np.flatnonzero(history["kind"] == "overload")
    if not len(overloads):
        return {}
    first, end = [*overloads, len(history["kind"])][:2]
    highest, zone = first + np.argmax(history[outputs.OPENING_RATIO][first:end]), history[outputs.MONOTONIC_ZONE][first]
    return {
        outputs.OVERLOAD_ZONE: zone,
        outputs.HIGHEST_OPENING_RATIO: history[outputs.OPENING_RATIO][highest],
        outputs.GROWTH_TO_HIGHEST_OPENING: history[outputs.CRACK_LENGTH][highest]
        - history[outputs.CRACK_LENGTH][first],
    }
