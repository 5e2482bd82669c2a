"""The constants of any growth law that has a formula."""

from collections.abc import Callable
from typing import Any

import numpy as np

from striation.fitting.any_law import AnyLaw, forgiving
from striation.fitting.cracks.rate_data import by_ratio
from striation.fitting.cracks.rate_trial import rate_trial
from striation.fitting.estimate import Parameter, Values, estimate, starting_at
from striation.fitting.job import Chart, Fitted, Job
from striation.fitting.left_out import Mask
from striation.inputs import outputs
from striation.inputs.display.values import value_in
from striation.inputs.errors import InputError
from striation.inputs.materials.growth import GrowthLaw
from striation.meshes.mesh import Floats
from striation.postprocess.tables import Table


def fit_formula(job: Job, kind: type[GrowthLaw], data: Table) -> Fitted:
    """By least squares on the logarithm of rate, in m per cycle and MPa√m."""
    law = AnyLaw(kind, {"rate_unit": "m", "k_unit": "MPa√m"})
    for option in sorted(job.options.keys() - {"law", "ratio"}):
        raise InputError(f"has no effect on a fit of the {law.name} law; leave it out", f"--{option}")
    # As in a life without closure, a curve of ΔKeff is given the tensile part of the cycle.
    ratio = data["ratio"] if kind.includes_ratio else np.maximum(data["ratio"], 0)
    cycles = list(
        zip((data[outputs.DELTA_K] * (1 - ratio) / (1 - data["ratio"])).tolist(), ratio.tolist(), strict=True)
    )

    def rates(values: Values) -> Floats:
        rate_at = law.at(values).checked_rate
        return np.array([rate_at(*cycle) for cycle in cycles])

    parameters = law.parameters(job.held)
    # The built-in Walker law takes the tensile part of a cycle, so that every R up to 0 is the same to it.
    felt = np.maximum(ratio, 0) if law.at({}).built_in_form else ratio
    if np.ptp(felt) < 0.05 and "walker_exponent" in {each.name for each in parameters} - job.held.keys():
        raise InputError(
            "these load ratios cannot give the Walker exponent; add another above 0, or give --hold walker_exponent=0.5"
        )
    notes = [law.equation]
    if not kind.includes_ratio:
        notes.append('The law was fitted to the tensile part of ΔK, so it holds with closure = "none".')
    return fit_constants(job, law, data, parameters, rates, notes)


def fit_constants(
    job: Job,
    law: AnyLaw[Any],
    data: Table,
    parameters: list[Parameter],
    rates: Callable[[Values], Floats],
    notes: list[str],
) -> Fitted:
    """`rates` gives the law's rate at each row of the data."""

    def misfit(values: Values) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log10(rates(values)) - np.log10(data[outputs.RATE])

    residuals = forgiving(misfit, parameters, job.held)
    found = estimate(residuals, parameters, job.held, serial=True)

    def errors_without(out: Mask) -> Floats:
        again = estimate(lambda v: residuals(v)[~out], starting_at(parameters, found.values), job.held)
        return residuals(again.values)

    errors = misfit(found.values)
    trial, warnings = rate_trial(data, errors, errors_without)
    if found.scatter > np.log10(2):
        warnings.append(f"The rates scatter about the law by a factor of {10**found.scatter:.2g}; see the plot.")
    units = "Its plain numbers are in m per cycle and MPa√m."
    if law.at(found.values).built_in_form and {"coefficient", "exponent"} <= found.values.keys():  # C times a K^n
        exponent = {outputs.PARIS_EXPONENT: found.values["exponent"]}
        coefficient = value_in(outputs.PARIS_COEFFICIENT, found.values["coefficient"], "us", exponent)
        units += f" For in/cycle and ksi√in, the coefficient would be {coefficient:.4g}."
    return Fitted(
        f"The {len(errors):,} rates scatter about the {law.name} law by a factor of {10**found.scatter:.3g} "
        "(one standard deviation).",
        {"growth": law.table(found.values)},
        found.rows,
        {"scatter_in_log10_rate": found.scatter},
        {"data": data, "by_ratio": by_ratio(data, errors)},
        [
            Chart(
                "The rates as measured, and as the law gives them.",
                outputs.DELTA_K,
                outputs.RATE,
                lines="by_ratio",
                log="xy",
            )
        ],
        trial,
        warnings,
        [*notes, units],
    )
