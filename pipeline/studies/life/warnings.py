"""Where a life leaves the range of its K, its growth law or its closure model."""

import math
import re
from collections import Counter

from striation.solvers.life.growth import HISTORY_COLUMNS, Growth
from striation.solvers.life.model import LifeModel
from striation.solvers.life.opening import HIGHEST_STRESS_OVER_FLOW
from striation.solvers.life.retardation import zone_size
from striation.studies.life.stress_warnings import NOTABLE_SHARE, stress_warnings


def life_warnings(model: LifeModel, growth: Growth) -> list[str]:
    """Each says how much of the life it bears on, where that can be told."""
    warnings = _outside_handbook(model, growth) + _yielding(model, growth) + _outside_closure(model, growth)
    warnings += stress_warnings(model, growth) + _blind_to_ratio(model) + _shut_off(model, growth)
    if (share := growth.cycles_beyond_table / growth.cycles) > NOTABLE_SHARE:
        warnings.append(f"About {share:.0%} of the life is spent beyond the rates or load ratios of the growth table.")
    if model.problem.material.fracture is None and not model.study.final_crack_length:
        warnings.append("The material has no [material.fracture], so the crack may break sooner than this.")
    if growth.changes_done < len(model.changes):
        warnings.append("The life ended before the crack reached every overload, underload and step.")
    return warnings


def _blind_to_ratio(model: LifeModel) -> list[str]:
    """A residual stress and Willenborg's model both act through R, which a curve of ΔKeff feels only by its closure."""
    shifts = ["the residual stress"] * model.has_residual_stress
    shifts += ["Willenborg's retardation"] * (model.study.retardation == "willenborg")
    if not shifts or model.closure != "none" or model.growth_law.includes_ratio:
        return []
    return [
        f"A {model.growth_law.law} law without closure has no effect of R, so {' and '.join(shifts)} can change ΔK "
        'only where Kmin is below zero; use a walker, nasgro or table law, or study.closure = "equation".'
    ]


def _shut_off(model: LifeModel, growth: Growth) -> list[str]:
    if model.study.retardation != "willenborg" or growth.stop_reason != "run-out" or not growth.changes_done:
        return []
    state = growth.states[0]
    k_max = growth.rows[-1][HISTORY_COLUMNS.index("k_max")] + model.residual_k(growth.length, growth.depth)[0]
    reach = max(state["zone_end"] - growth.length, 0.0)
    if k_max <= 0 or (ratio := math.sqrt(reach / zone_size(state, k_max))) <= 1:
        return []
    return [
        f"The crack runs out within the zone of an overload of {ratio:.3g} times its Kmax. Willenborg's model stops a "
        f"crack at {state['shut_off_ratio']:g} times, so the result hangs on study.shut_off_ratio."
    ]


def _outside_handbook(model: LifeModel, growth: Growth) -> list[str]:
    """Each of the specimen's warnings once: as it reads for the initial crack, or else when it last applies."""
    first: dict[str, str] = {}
    last: dict[str, str] = {}
    spent, before = Counter[str](), 0
    for cycles, length, depth, *_ in growth.rows:
        for warning in model.crack.warnings(length, depth):
            topic = re.sub(r"[-+]?[\d.]+(e[-+]\d+)?", "", warning)
            (last if cycles else first)[topic] = warning
            spent[topic] += int(cycles) - before
        before = int(cycles)
    warnings = []
    for topic, warning in (last | first).items():
        share = spent[topic] / growth.cycles
        warnings.append(
            f"{warning} That bears on {f'{share:.0%}' if share > NOTABLE_SHARE else 'under 1%'} of the life."
        )
    return warnings


def _yielding(model: LifeModel, growth: Growth) -> list[str]:
    if not (strength := model.problem.material.yield_strength):
        return []
    for cycles, length, depth, k_max, *_ in growth.rows:
        net = k_max / model.crack.k_at_ends(length, depth)[0] * model.crack.section(length, depth).stress
        if net > strength and (share := 1 - cycles / growth.cycles) > NOTABLE_SHARE:
            return [
                f"The net section reaches the yield stress at a crack length of {length:.4g} mm, with {share:.0%} of "
                "the life to go; K is doubtful from there."
            ]
    return []


def _outside_closure(model: LifeModel, growth: Growth) -> list[str]:
    if 0 < (first := growth.states["overstressed_at"][0]) < (1 - NOTABLE_SHARE) * growth.cycles:
        return [
            f"From cycle {first:,} some loads yield the whole section of the strip-yield model, "
            "and were cut back to find the opening load."
        ]
    stress = max(k_max / math.sqrt(math.pi * length) for _, length, _, k_max, *_ in growth.rows)
    level = stress / (model.problem.material.flow_stress or math.inf)
    if model.closure == "equation" and level > HIGHEST_STRESS_OVER_FLOW:
        return [
            f"Newman's equation holds up to {HIGHEST_STRESS_OVER_FLOW} of the flow stress, and was held there; "
            f"this crack reaches {level:.2g}."
        ]
    return []
