"""Runs one fit, and writes its material file and its report."""

import json
import math
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Any

from striation.fitting import kinds
from striation.fitting.destination import Destination
from striation.fitting.hardening.stress_strain import MODULUS
from striation.fitting.job import FOR_MISSING_COLUMNS, Fitted, Job
from striation.fitting.left_out import MOST_WRONG, try_law
from striation.fitting.material_file import MaterialFile
from striation.inputs import outputs
from striation.inputs.display.current import Units
from striation.inputs.display.values import number_in, unit_of
from striation.inputs.doubts.material import MODULI
from striation.inputs.errors import InputError, RunError, quote, suggest
from striation.lab.folder import spare_sources, written_in
from striation.outcome import Outcome
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.labels import shown
from striation.postprocess.result import Result
from striation.postprocess.tables import from_rows
from striation.solvers.runtime.timing import Timings
from striation.storage.claim import claimed
from striation.storage.folder import store

_HARDENING = {"isotropic", "kinematic", "cyclic_curve", "youngs_modulus", "tensile_strength"}


def run_fit(job: Job, file: MaterialFile, out: Path, force: bool) -> tuple[Path, Result]:
    """The material file that is written, and the result beside it."""
    place = Destination.of(out, job.kind)
    place.check(file.path, force)
    fitted = fit_material(job, file)
    verdict = try_law(fitted.trial)
    if verdict.fault:
        _overrule(f"over {MOST_WRONG:g} times wrong inside its own tested range: {verdict.fault}", fitted, file, force)
    if verdict.table:
        fitted.tables["left_out"] = verdict.table
    stand_ins = file.material().stand_ins()
    results = {}
    for row in fitted.parameters:
        results[row["parameter"]] = row["value"]
        if not math.isnan(row[outputs.STANDARD_ERROR]):
            results[UNCERTAINTY + row["parameter"]] = row[outputs.STANDARD_ERROR]
    outcome = Outcome(
        f"{fitted.headline} {verdict.sentence} The material is in {place.path.name}.",
        results | fitted.results | verdict.results,
        {"parameters": from_rows(fitted.parameters)} | fitted.tables,
        stand_ins + fitted.warnings + verdict.warnings,
        [*fitted.notes, "Each ± is one standard error; parameters.csv also has 95% intervals.", *job.remarks],
    )
    facts = {
        "study": "fit",
        "kind": job.kind,
        "source": ", ".join(path.name for path in job.sources),
        "title": f"Material constants: {job.kind} fit",
        "stand_ins": stand_ins,
        "inputs": _inputs(job, fitted),
        "charts": [asdict(chart) for chart in fitted.charts],
    }
    spare_sources(job.sources, [place.path, *written_in(place.folder, outcome)])
    with claimed(place.folder, "fit", force=True):  # `check` has settled what may be replaced
        result = store(place.folder, None, outcome, Timings(), True, **facts)
        place.write_material(file.text())
    return place.path, result


def _inputs(job: Job, fitted: Fitted) -> dict[str, Any]:
    """The options and the law that was fitted, as the tables of a case, for the report."""
    options = {name.replace("-", "_"): getattr(value, "name", value) for name, value in job.options.items()}
    given = {key: value for key, value in job.material.to_table().items() if key not in fitted.keys}
    fit = {"kind": job.kind, **options, "held": ", ".join(job.held) or None}
    tables = {"fit": fit, "material": given, "fitted": fitted.keys}
    return dict(json.loads(json.dumps(tables, default=str)))


def _overrule(problem: str, fitted: Fitted, file: MaterialFile, force: bool) -> None:
    """Refuses a wrong law, or marks it. --force may have been given only to replace a file, so the mark stays."""
    if not force:
        raise RunError(
            f"the law is {problem}. Nothing was written. Check those tests, the units and any --hold, or fit a "
            "narrower range; to write it anyway and see its plots, add --force (with a new -o, to replace no file)"
        )
    file.mark(fitted.keys, problem)


def fit_material(job: Job, file: MaterialFile) -> Fitted:
    """Fits the job's tables, and puts what it finds in the file's keys. Nothing is written."""
    module = import_module(f"striation.fitting.{kinds()[job.kind]}")
    for option in sorted(job.options.keys() - set(module.OPTIONS)):
        raise InputError(f"has no effect on a {job.kind} fit; leave it out", f"--{option}")
    asked = set(job.held)
    if "youngs_modulus" in file.given:
        job.held[MODULUS] = job.require("youngs_modulus")
    fitted: Fitted = module.fit(job)
    constants = [row["parameter"] for row in fitted.parameters if row["status"] != "measured"]
    for name in sorted(asked - set(constants)):
        raise InputError(f"{quote(name)} is not a constant of this fit; {suggest(name, constants)}", "--hold")
    for key in file.given:
        if "." in key and key.split(".")[0] in fitted.keys:
            raise InputError(f"{key} is part of what is being fitted; fix it with --hold instead", "--set")

    keys = {key: value for key, value in fitted.keys.items() if key not in file.given}
    names = ", ".join(path.name for path in job.sources)
    replaced = file.add(keys, job.kind, names, [described(row) for row in fitted.parameters])
    modulus = next((row["value"] for row in fitted.parameters if row["parameter"] == MODULUS), None)
    if modulus and not MODULI[0] < modulus < MODULI[1]:
        fitted.warnings.append(
            f"A modulus of {modulus:.4g} MPa is not a metal's; check the units and the strain gauge."
        )
    try:
        material = file.material()
    except InputError as error:
        raise RunError(f"the fit gives a material that cannot be used ({error}); check the data's units") from None
    for option in (option for option in FOR_MISSING_COLUMNS if option in job.options and option not in job.used):
        fitted.warnings.append(f"--{option} is not used, since the table's own columns serve.")
    if replaced:
        fitted.notes.append(f"This fit replaced the material's {', '.join(replaced)}.")
    if _HARDENING & set(replaced) and material.fatigue and "fatigue" not in keys:
        fitted.warnings.append("The fatigue law was found with constants that this fit changed; fit it again.")
    for status in ("at its limit", "poorly determined"):
        if doubtful := [row["parameter"] for row in fitted.parameters if row["status"] == status]:
            fitted.warnings.append(f"{status.capitalize()}: {', '.join(doubtful)}. Add data, or fix with --hold.")
    return fitted


def described(row: dict[str, Any], units: Units = "si") -> str:
    """A constant and its uncertainty, in a line. It is as the material file and --hold have it, and then in `units`."""
    text = f"{row['parameter']} = {shown(row['value'])}"
    if not math.isnan(row[outputs.STANDARD_ERROR]):
        error = float(f"{row[outputs.STANDARD_ERROR]:.2g}")
        text += f" ± {shown(error)} (95%: {shown(row[outputs.LOW_95])} to {shown(row[outputs.HIGH_95])})"
    if (unit := unit_of(row["parameter"])) != unit_of(row["parameter"], units):
        text += f", or {shown(number_in(row['value'], unit, units))} {unit_of(row['parameter'], units)}"
    return text if row["status"] == "fitted" else f"{text}, {row['status']}"
