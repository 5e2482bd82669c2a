"""`life`: cycles to failure under a repeated block (Newman 2021)."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.measurements.sn_data import Lives as MeasuredLives
from striation.inputs.measurements.sn_data import read_lives
from striation.inputs.spectra.files import UNIT_ENDINGS
from striation.inputs.studies.life import FIRST_RELEASE_DEFAULTS, Life
from striation.inputs.units import UM_PER_MM
from striation.outcome import Outcome
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.tables import Table, from_rows
from striation.simulation.context import Context
from striation.solvers.life.model import LifeModel
from striation.solvers.strip_yield.readings import BEGUN_EARLIER
from striation.studies.life.estimates import LifeError, constraint_warning, life_error
from striation.studies.life.lives import LADDER, SAFETY_FACTOR, Converged, Lives
from striation.studies.life.predicted import with_prediction
from striation.studies.life.results import (
    cycles_table,
    history_table,
    life_headline,
    life_results,
    method_notes,
    service_per_cycle,
)
from striation.studies.life.strength import residual_strength
from striation.studies.life.warnings import life_warnings

HEADLINE = ("cycles",)
SN_LEVELS = 8
MOST_DOUBTS = 3  # about the lives of an S–N curve, whose table has the bar of each


@dataclass
class _Fit:
    """The initial flaw, and how the lives from it compare with measured ones."""

    flaw: float
    results: dict[str, Any] = field(default_factory=dict)
    bars: dict[str, float] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)


@with_prediction
def run(case: Case[Life], context: Context) -> Outcome:
    """Fits the initial flaw if there are data, then gives the S–N curve if one is wanted, and the life."""
    study = case.study
    solved = None
    if study.k_solution == "finite-elements":
        from striation.studies.life.solved_k import SolvedK  # which other lives need not load

        solved = SolvedK(case, context)
    model = LifeModel(case, study, solved.crack if solved else None)
    lives, flaw = Lives(model, context), case.specimen.crack_length
    fit = _Fit(flaw)
    with context.timings.phase("solve"):
        data = read_lives(study.sn_data, study.columns, study.units) if study.sn_data else None
        if data:
            fit = _compare(study, lives, data, flaw)
        found = {peak: lives.converged(peak, fit.flaw) for peak in [*_sn_peaks(study, data), None]}
    growth = lives.reported
    assert growth, "the last of those lives is kept"
    with context.timings.phase("estimate"):
        errors = {peak: life_error(lives, peak, fit.flaw, life, context.estimate) for peak, life in found.items()}
        if solved and context.estimate:
            errors = {peak: solved.with_error(errors[peak], peak, fit.flaw, life) for peak, life in found.items()}
        doubts = [error.warning for error in reversed(errors.values()) if error.warning][:MOST_DOUBTS]
        doubts += constraint_warning(lives, fit.flaw, found) if context.estimate else []
    strength = residual_strength(model, growth)
    bars = errors[None].bars | fit.bars | strength.bars if context.estimate else {}
    if "cycles" in bars:
        bars["blocks"] = bars["cycles"] / model.block_cycles
        bars |= {name: bars["cycles"] * size for name, size in service_per_cycle(model).items()}
    tables = (
        {"history": history_table(model, growth), "cycles": cycles_table(model, growth)} | fit.tables | strength.tables
    )
    if len(found) > 1:
        tables["sn_curve"] = _sn_curve(model, found, errors if context.estimate else {})
    outcome = Outcome(
        headline=life_headline(model, growth, fit.results, bars),
        results=life_results(model, growth) | strength.results | fit.results,
        tables=tables,
        warnings=doubts + _idle_keys(study, model) + life_warnings(model, growth),
        notes=[
            "A cycle is one rise from a valley to a peak. K is that of the block's highest peak and widest range, and "
            "a rate is the mean since the row before. Kop/Kmax is the effective minimum over the peak of "
            "each cycle, weighted by its growth."
        ],
        model={"closure": model.closure, "cycles_per_block": model.block_cycles},
        uncertainty=bars,
    )
    outcome.notes += case.specimen.size_notes() + method_notes(model) + strength.notes
    if solved:
        solved.describe(outcome, growth)
    if study.retardation:
        outcome.model["retardation"] = study.retardation
    if model.closure == "strip-yield":
        outcome.model |= {
            "elements": found[None].settings.elements,
            "update_interval": lives.update_interval or 1,
            "chosen_automatically": study.left_to_choose,
            "strip_yield_solutions": int(growth.states["updates"][0]),
        }
    if lives.begun_earlier:
        outcome.warnings.append(BEGUN_EARLIER)
    if data and (tables["sn_data"][outputs.PREDICTED_CYCLES][~data.run_out] > 0.999 * model.max_cycles).any():
        outcome.warnings.append("Some tests that failed are predicted to run out, and count as study.max_cycles.")
    return outcome


def refined(case: Case[Life], outcome: Outcome) -> str | dict[str, Any]:
    """Why a tolerance was missed. Each life has gone towards it by itself, so only the mesh of K can be finer."""
    study, block = case.study, outcome.model["cycles_per_block"]
    if outcome.model.get("k_error_leads"):
        from striation.studies.life.solved_k import finer_keys

        return finer_keys(case, outcome)
    if outcome.model["closure"] != "strip-yield":
        return "only strip-yield closure has a setting to refine"
    if outcome.uncertainty.get("cycles", math.inf) <= max(block, SAFETY_FACTOR):
        return f"the life may move by a whole {'block' if block > 1 else 'cycle'}, however fine the model"
    if study.given_settings:
        return f"the case gives {study.given_settings}"
    if outcome.model["elements"] == LADDER[-1]:
        return f"{LADDER[-1]} strips are the most that are tried"
    return f"more than {outcome.model['elements']} strips would take too long, unless study.elements asks for them"


def _idle_keys(study: Life, model: LifeModel) -> list[str]:
    """A warning of keys that the closure model does not read. Release 0.1.0 wrote its defaults into every case."""
    idle = ["constraint"] if study.constraint and not model.uses_constraint else []
    if model.closure != "strip-yield":
        idle += [key for key, first in FIRST_RELEASE_DEFAULTS.items() if getattr(study, key) not in (None, first)]
    if not idle:
        return []
    keys, (verb, them) = " and ".join(f"study.{key}" for key in idle), ("have", "them") if idle[1:] else ("has", "it")
    other = "" if study.retardation else ', or set study.closure = "strip-yield"'
    return [f'The closure is "{model.closure}", so {keys} {verb} no effect; remove {them}{other}.']


def _compare(study: Life, lives: Lives, data: MeasuredLives, flaw: float) -> _Fit:
    from striation.solvers.life import sn_curve  # scipy.optimize is slow to import

    def life_at(peak: float, flaw: float) -> float:
        return lives.converged(peak, flaw).end.cycles

    def longest_at(peak: float, flaw: float) -> float:
        life = lives.converged(peak, flaw)
        return life.end.cycles + life_error(lives, peak, flaw, life, lives.context.estimate).bars.get(
            "cycles", math.nan
        )

    fit, peaks = _Fit(flaw), data.peaks[~data.run_out]
    if study.fit_flaw:
        fit.flaw, slope = sn_curve.fit_flaw(lives.model, data, life_at)
        fit.results[outputs.INITIAL_FLAW] = fit.flaw * UM_PER_MM
    predicted = np.full(len(data.peaks), np.nan)
    predicted[~data.run_out] = sn_curve.lives_at(peaks, fit.flaw, life_at)
    logs = np.log(predicted / data.cycles)[~data.run_out]
    fit.results |= {"mean_life_ratio": np.exp(logs.mean()), "life_scatter_factor": np.exp(logs.std())}
    error = float(np.log(sn_curve.lives_at(peaks, fit.flaw, longest_at) / predicted[~data.run_out]).mean())
    if math.isfinite(error):
        fit.bars["mean_life_ratio"] = error * fit.results["mean_life_ratio"]
        if study.fit_flaw:
            fit.bars[outputs.INITIAL_FLAW] = (error / abs(slope) + sn_curve.FLAW_TOLERANCE) * fit.flaw * UM_PER_MM
    fit.tables["sn_data"] = {
        f"max{UNIT_ENDINGS[data.dimension]}": data.peaks,
        "cycles": data.cycles,
        "run_out": data.run_out,
        outputs.PREDICTED_CYCLES: predicted,
    }
    return fit


def _sn_peaks(study: Life, data: MeasuredLives | None) -> list[float]:
    peaks = [peak.value for peak in study.sn_peaks or ()]
    if data and not peaks:
        peaks = np.geomspace(0.95 * data.peaks.min(), 1.05 * data.peaks.max(), SN_LEVELS).tolist()
    return sorted(set(peaks))


def _sn_curve(model: LifeModel, found: dict[float | None, Converged], errors: dict[float | None, LifeError]) -> Table:
    rows = []
    for peak, life in found.items():
        end = life.end
        row: dict[str, Any] = {f"max{UNIT_ENDINGS[model.dimension]}": peak, "cycles": end.cycles}
        row |= {"blocks": end.cycles / model.block_cycles, outputs.STOP_REASON: end.stop_reason}
        row |= {name: end.cycles * size for name, size in service_per_cycle(model).items()}
        rows.append(row | ({f"{UNCERTAINTY}cycles": errors[peak].bars.get("cycles")} if errors else {}))
    return from_rows(rows[:-1])  # the last is at the case's own loads
