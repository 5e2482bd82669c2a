"""A life's results, tables and headline."""

import math
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.loading.load import Load
from striation.inputs.spectra.files import UNIT_ENDINGS
from striation.inputs.studies.life import USUAL_SHUT_OFF_RATIO
from striation.inputs.units import MM_PER_M, ROOT_MM_PER_ROOT_M, UM_PER_MM
from striation.meshes.mesh import Floats
from striation.postprocess.error_bars import with_bar
from striation.postprocess.labels import shown
from striation.postprocess.tables import Table, stacked
from striation.solvers.life.growth import HISTORY_COLUMNS, Growth
from striation.solvers.life.model import LifeModel
from striation.solvers.life.state import TRACE_COLUMNS

SECONDS_PER_HOUR = 3600
ALL_BUT_SHUT = 0.5  # of the load's Kmax
_ENDS = {
    "final-crack-length": "The crack reaches {:.4g} mm",
    "end-of-geometry": "The crack reaches the end of its geometry, {:.4g} mm,",
    "fracture": "The specimen fractures, with a crack of {:.4g} mm,",
    "collapse": "The section collapses, with a crack of {:.4g} mm,",
}


def life_results(model: LifeModel, growth: Growth) -> dict[str, Any]:
    """How and when it ended."""
    results: dict[str, Any] = {
        "cycles": growth.cycles,
        "blocks": growth.cycles / model.block_cycles,
        outputs.FINAL_CRACK_LENGTH: growth.length,
        outputs.STOP_REASON: growth.stop_reason,
        "final_k_max_MPa_sqrt_m": growth.rows[-1][HISTORY_COLUMNS.index("k_max")] / ROOT_MM_PER_ROOT_M,
        "constraint": _constraints(model, growth)[0],
    }
    results |= {name: growth.cycles * size for name, size in service_per_cycle(model).items()}
    if model.has_residual_stress:
        last = _residual(model, growth.rows[-1:])
        results |= {f"final_{name}": None if math.isnan(k) else float(k) for name, (k,) in last.items()}
    if model.crack.depth:
        results["final_crack_depth_mm"] = growth.depth or model.crack.deepest
        results[outputs.CYCLES_TO_BREAKTHROUGH] = growth.breakthrough
    specimen = model.crack.specimen
    nominal = Load(model.spectrum.peaks.max(), model.dimension).nominal_stress(specimen)
    if (at_root := specimen.notch_root_stress(nominal)) is not None:
        results["notch_root_stress_MPa"] = at_root
    return results


def service_per_cycle(model: LifeModel) -> dict[str, float]:
    """The flights and the hours of a mean cycle, where the case gives those of a block."""
    flights, seconds = model.study.flights_per_block, model.study.block_duration
    per_block = {"flights": flights, "duration_h": seconds and seconds / SECONDS_PER_HOUR}
    return {name: size / model.block_cycles for name, size in per_block.items() if size}


def _residual(model: LifeModel, rows: list[tuple[float, ...]]) -> Table:
    along, down = np.array([model.residual_k(*row[1:3]) for row in rows]).T / ROOT_MM_PER_ROOT_M
    _, _, depths, k_max, *_ = np.array(rows).T
    table = {outputs.K_RESIDUAL: along, outputs.TOTAL_K_MAX: k_max / ROOT_MM_PER_ROOT_M + along}
    return table | ({outputs.DEPTH_K_RESIDUAL: np.where(depths > 0, down, np.nan)} if model.crack.depth else {})


def _constraints(model: LifeModel, growth: Growth) -> tuple[float | None, str]:
    """The α that was used, as a mean over the cycles; and in words, with its range if it changed."""
    if (own := model.growth_law.own_constraint) and not model.uses_constraint:
        return own, f"α = {own:g}"
    if not model.uses_constraint:
        return None, ""
    rows = np.array(growth.rows)
    used, cycles = rows[1:, HISTORY_COLUMNS.index("constraint")], np.diff(rows[:, 0])
    known = np.isfinite(used) & (cycles > 0)
    if not known.any():  # the crack never grew
        used, cycles, known = growth.states["constraint"], np.ones(1), np.array([True])
    lowest, highest = (f"{end(used[known]):.3g}" for end in (np.min, np.max))
    words = f"α = {highest}" + f" down to {lowest}" * (lowest != highest)
    return round(float(np.average(used[known], weights=cycles[known])), 6), words


def history_table(model: LifeModel, growth: Growth) -> Table:
    """A row for each 1% or so of growth."""
    columns = dict(zip(HISTORY_COLUMNS, np.array(growth.rows).T, strict=True))
    table = {
        "cycles": columns["cycles"].astype(np.int64),
        "blocks": columns["cycles"] / model.block_cycles,
        outputs.CRACK_LENGTH: columns["length"],
        outputs.K_MAX: columns["k_max"] / ROOT_MM_PER_ROOT_M,
        outputs.DELTA_K: columns["k_range"] / ROOT_MM_PER_ROOT_M,
        outputs.RATE: columns["rate"] / MM_PER_M,
    }
    table |= {name: columns["cycles"] * size for name, size in service_per_cycle(model).items()}
    if model.has_residual_stress:
        table |= _residual(model, growth.rows)
    if model.crack.depth:
        table[outputs.CRACK_DEPTH] = np.where(columns["depth"] > 0, columns["depth"], np.nan)
    if model.closure != "none":
        table[outputs.OPENING_RATIO] = columns[outputs.OPENING_RATIO]
    if model.closure in ("strip-yield", "equation"):
        table["constraint"] = columns["constraint"]
    return table


def cycles_table(model: LifeModel, growth: Growth) -> Table:
    """The start of the first block, and of the one nearest half-life."""
    first, *later = growth.traces
    middle = sorted(later, key=lambda trace: abs(trace[0, 0] - growth.cycles / 2))[:1]
    tables = []
    for trace in (first, *middle):
        columns, ending = dict(zip(TRACE_COLUMNS, trace.T, strict=True)), UNIT_ENDINGS[model.dimension]
        opening = np.where(np.isfinite(columns["opening"]) & (model.closure != "none"), columns["opening"], np.nan)
        if model.closure == "strip-yield":
            opening = _held_while_open(opening, columns["min"])
        tables.append(
            {
                "block": (columns["cycle"].astype(np.int64) - 1) // model.block_cycles + 1,
                "cycle": np.arange(1, len(trace) + 1),
                f"min{ending}": columns["min"],
                f"max{ending}": columns["max"],
                f"opening{ending}": opening,
                outputs.GROWTH_UM: columns["growth"] * UM_PER_MM,
                outputs.LINEAR_GROWTH: columns["linear_growth"] * UM_PER_MM,
            }
        )
    return stacked(tables)


def _held_while_open(opening: Floats, valleys: Floats) -> Floats:
    """Bars that do not touch give the valley as the opening load. The last one found says more, if it is lower."""
    held = opening.copy()
    for cycle in range(1, len(held)):
        if held[cycle] <= valleys[cycle]:
            held[cycle] = min(held[cycle], held[cycle - 1])
    return held


def life_headline(model: LifeModel, growth: Growth, fitted: dict[str, Any], bars: dict[str, float]) -> str:
    """The life in a sentence, after the flaw if that was fitted."""
    bar = math.ceil(bars["cycles"]) if bars.get("cycles", 0) >= 0.5 else None
    life = f"{with_bar(growth.cycles, bar, ',')} cycle{'s' * (growth.cycles != 1)}"
    counts = {"blocks": 1 / model.block_cycles} if model.block_cycles > 1 else {}
    counts |= {name.removeprefix("duration_"): size for name, size in service_per_cycle(model).items()}
    life += f" ({', '.join(f'{shown(growth.cycles * size)} {name}' for name, size in counts.items())})" * bool(counts)
    flaw = ""
    if outputs.INITIAL_FLAW in fitted:
        size = with_bar(fitted[outputs.INITIAL_FLAW], bars.get(outputs.INITIAL_FLAW))
        flaw = f"The equivalent initial flaw is {size} µm. "
    if model.study.sn_peaks or model.study.sn_data:  # one life among several
        life += f" at {shown(float(model.spectrum.peaks.max()))} {model.dimension.unit}"
    constraint = f", with {words}" if (words := _constraints(model, growth)[1]) else ""
    if model.study.retardation == "willenborg" and not model.study.shut_off_ratio:
        constraint += f" and a shut-off ratio of {USUAL_SHUT_OFF_RATIO:g}"
    if growth.stop_reason == "run-out":
        length = with_bar(growth.length, bars.get(outputs.FINAL_CRACK_LENGTH) or None, ".4g")
        return f"{flaw}Run-out: after {life} the crack is {length} mm long{constraint}.{_held_shut(model, growth)}"
    return f"{flaw}{_ENDS[growth.stop_reason].format(growth.length)} after {life}{constraint}."


def _held_shut(model: LifeModel, growth: Growth) -> str:
    """Says so if the residual stress is why a crack has stopped."""
    if not model.has_residual_stress:
        return ""
    size, ends = (growth.length, growth.depth), 2 if growth.depth else 1
    per_load = np.array(model.per_load(*size)[:ends])
    loaded = per_load * growth.rows[-1][HISTORY_COLUMNS.index("k_max")] / per_load[0] / ROOT_MM_PER_ROOT_M
    total = loaded + np.array(model.residual_k(*size)[:ends]) / ROOT_MM_PER_ROOT_M
    end = total.argmax()
    if total[end] > ALL_BUT_SHUT * loaded[end] or loaded[end] <= 0:
        return ""
    how = "holds the crack shut" if total[end] <= 0 else "holds the crack nearly shut"
    return f" The residual stress {how}: it lowers Kmax from {loaded[end]:.3g} to {total[end]:.3g} MPa√m."


def method_notes(model: LifeModel) -> list[str]:
    """The defaults and conventions that decide this life."""
    specimen, study, notes = model.crack.specimen, model.study, []
    if study.closure is None and not study.opening:
        notes.append(
            f'The closure model is "{model.closure}", the default for this case; study.closure chooses another.'
        )
    if study.plastic_zone_correction is None and study.corrects_for_plasticity(model.growth_law):
        notes.append("A quarter of the cyclic plastic zone is added to the crack, as is the default with this closure.")
    for profile in filter(None, (specimen.residual_stress, specimen.stress_gradient)):
        if specimen.runs_in_depth(profile):
            way = "in depth; once the crack is through, its mean over the thickness acts"
        else:
            way = "along the crack's length, from where that is measured"
        notes.append(f"The distance of specimen.{profile.key} runs {way}.")
    if model.has_residual_stress:
        notes.append("Kmax and ΔK are the load's alone. The residual K is added to Kmin and Kmax, and does not relax.")
    if study.retardation:
        shut_off = f"a shut-off ratio of {study.shut_off_ratio or USUAL_SHUT_OFF_RATIO:g}"
        constant = f"m = {study.wheeler_exponent:g}" if study.wheeler_exponent is not None else shut_off
        name = study.retardation.capitalize()
        notes.append(f"Retardation is {name}'s, with {constant} and a plastic zone of (Kmax/σys)²/2πα.")
    if model.closure == "strip-yield" and model.growth_law.includes_ratio:
        notes.append("Each cycle has the law's rate for the steady cycle of the same R and ΔKeff.")
    return notes
