"""A life whose growth law is a prediction: the curves are made first, and the life gets their band."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.materials.predicted import PredictedLaw
from striation.inputs.measurements.measured import steady_ratios
from striation.inputs.studies.life import Life
from striation.inputs.studies.marching import (
    BEYOND_SMALL_STRAINS,
    CALIBRATED_CONSTRAINT,
    CALIBRATED_CYCLES,
    LARGE_STRAIN,
)
from striation.inputs.units import UM_PER_MM
from striation.outcome import Outcome
from striation.postprocess.error_bars import add_band_of_cycles
from striation.simulation.context import Context

type Run = Callable[[Case[Life], Context], Outcome]

NOTABLE_SHARE = 0.1  # of the life


def with_prediction(run: Run) -> Run:
    """Gives `run` an ordinary table of rates in place of a law that is to be predicted."""

    @wraps(run)
    def predicting(case: Case[Life], context: Context) -> Outcome:
        law = case.material.growth
        if isinstance(law, PredictedLaw):
            return _run_predicted(run, case, law, context)
        outcome = run(case, context)
        if band := getattr(law, "band_factor", None):
            _add_band(outcome, band)
        return outcome

    return predicting


def _run_predicted(run: Run, case: Case[Life], law: PredictedLaw, context: Context) -> Outcome:
    from striation.solvers.damage.calibration import SCORED_RATES  # which ordinary lives need not load
    from striation.studies.growth_curve.as_law import predict, rate_curves
    from striation.studies.growth_curve.calibration import ratio_warnings

    calibration, table = predict(case, law, context)
    material = case.material.model_copy(
        update={"growth": law.with_curves(rate_curves(table, calibration.curve.threshold))}
    )
    outcome = run(case.model_copy(update={"material": material}), context)
    outcome.tables["predicted_law"] = table
    outcome.headline += (
        f" The growth law is predicted, with a tip radius of {calibration.curve.radius * UM_PER_MM:.3g} µm set by "
        f"{calibration.source}, {CALIBRATED_CYCLES} cycle at each load and closure at α = {CALIBRATED_CONSTRAINT:g}."
    )
    _add_band(outcome, calibration.band)
    calibration.add_to(outcome)
    outcome.warnings += ratio_warnings(steady_ratios(case.loading))
    outcome.notes.append("The predicted law has the closure of constant amplitude in it, and no overloads of its own.")
    history = outcome.tables["history"]
    large = calibration.curve.family.k_max_at_strain(LARGE_STRAIN, calibration.curve.radius)
    if history[outputs.K_MAX].max() > large:
        outcome.warnings.append(f"From Kmax = {large:.3g} MPa√m {BEYOND_SMALL_STRAINS}.")
    spent = np.diff(history["cycles"])
    share = spent[history[outputs.RATE][1:] < SCORED_RATES[0]].sum() / max(spent.sum(), 1)
    if share > NOTABLE_SHARE:
        mend = "" if law.threshold else " The life may be far too long; give a measured material.growth.threshold."
        outcome.warnings.append(
            f"About {share:.0%} of the life is spent below {SCORED_RATES[0]:g} m/cycle, where the band is not tested."
            + mend
        )
    return outcome


def _add_band(outcome: Outcome, factor: float) -> None:
    """Without load interaction a life goes inversely as the rates. A run-out has only its lower end."""
    ended = outcome.results[outputs.STOP_REASON] != "run-out"
    outcome.headline += add_band_of_cycles(outcome.results, factor, ended)
    for table in (outcome.tables[name] for name in ("history", "sn_curve") if name in outcome.tables):
        cycles = table["cycles"]
        longest = np.where(table.get(outputs.STOP_REASON, np.array("")) == "run-out", np.nan, cycles * factor)
        table |= {outputs.LOW_CYCLES: cycles / factor, outputs.HIGH_CYCLES: longest}
