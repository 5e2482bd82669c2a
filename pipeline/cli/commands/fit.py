"""`striation fit`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from striation.cli.console import complain, say, say_values
from striation.cli.table_options import Columns, OutputUnits, Units, in_users_units
from striation.fitting import KINDS, OTHER_NAMES, kinds
from striation.inputs.errors import InputError, quote, suggest
from striation.inputs.schema.options import check_ratio, parse_settings
from striation.inputs.schema.section import as_choice


def _option(metavar: str, text: str, *names: str, **limits: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **limits)


def command(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help=f"One of {', '.join(KINDS)}, or a fatigue law of your own.")
    ],
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The tables of test results.")],
    out: Annotated[
        Path | None,
        _option("PATH", "The material file (NAME.toml), or a folder for it and the report.", "--out", "-o"),
    ] = None,
    material: Annotated[str | None, _option("FILE", "The material file, or library name, to build on.")] = None,
    settings: Annotated[
        list[str] | None, _option("KEY=VALUE", 'Give a key of the material: youngs_modulus="208 GPa".', "--set")
    ] = None,
    hold: Annotated[list[str] | None, _option("NAME=VALUE", "Fix a constant of the fit: threshold=0.")] = None,
    columns: Columns = None,
    units: Units = None,
    output_units: OutputUnits = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force",
            help="Replace a material file that exists, write among other files, or write a law that fails its tests.",
        ),
    ] = False,
    law: Annotated[
        str | None,
        _option(
            "NAME",
            "tensile: table, voce or swift. loops: voce, swift or none. "
            "growth: newman, nasgro, paris or walker. Or a law of your own.",
        ),
    ] = None,
    area: Annotated[str | None, _option("VALUE", "tensile, loops: the section, if the table has forces.")] = None,
    gauge_length: Annotated[str | None, _option("VALUE", "tensile, loops: if the table has extensions.")] = None,
    back_stresses: Annotated[int | None, _option("N", "loops: how many; 1 by default.", min=0, max=6)] = None,
    ratio: Annotated[float | None, _option("R", "Fatigue laws, growth: the ratio, if no column gives it.")] = None,
    cycles: Annotated[int | None, _option("N", "Fatigue laws: the cycle that is analysed.", min=1, max=200)] = None,
    paris: Annotated[Path | None, _option("FILE", "Fatigue laws: growth rates to fit as well.")] = None,
    paris_columns: Annotated[str | None, _option("NAMES", "As --columns, for the file of --paris.")] = None,
    paris_units: Annotated[str | None, _option("UNITS", "As --units, for the file of --paris.")] = None,
    case: Annotated[Path | None, _option("FILE", "With --paris: the growth-curve case that models the tip.")] = None,
    stress: Annotated[
        list[str] | None, _option("VALUE", "theta-projection: the stress, once or for each file.")
    ] = None,
    temperature: Annotated[list[str] | None, _option("VALUE", "theta-projection: the temperature, likewise.")] = None,
    ruptured: Annotated[
        bool, typer.Option("--ruptured", help="theta-projection: every curve ends at rupture.")
    ] = False,
    table_points: Annotated[int | None, _option("N", "growth: the length of the table.", min=2, max=30)] = None,
    stress_over_flow: Annotated[float | None, _option("X", "growth: Smax/σ0 of the tests.", min=0, max=0.8)] = None,
    constraint_rates: Annotated[str | None, _option("LOW,HIGH", "growth: the rates of constraint loss.")] = None,
    specimen: Annotated[str | None, _option("KIND", "fracture: the kind of specimen, such as compact.")] = None,
) -> None:
    """Fit material constants to test data, and write a material file and a report.

    \b
    Each kind needs these columns; the manual's page on fitting has the others.
      tensile, loops    strain and stress, or extension and force
      a fatigue law     cycles, and strain or stress as _amplitude, _range or _max
      theta-projection  time, strain and stress
      growth            delta_k, rate and ratio
      fracture          width, crack_length and failure_load

    `striation new tutorial` gives a synthetic table for each.
    """
    name = OTHER_NAMES.get(as_choice(kind), as_choice(kind))
    if name not in kinds():
        raise InputError(f"{quote(kind)} is not a kind of fit; {suggest(kind, kinds())}")
    check_ratio(ratio)
    if stress_over_flow is not None and math.isnan(stress_over_flow):
        raise InputError("is not a number; give one from 0 to 0.8", "--stress-over-flow")
    options = {
        "law": law,
        "area": area,
        "gauge-length": gauge_length,
        "back-stresses": back_stresses,
        "ratio": ratio,
        "cycles": cycles,
        "paris": paris,
        "paris-columns": paris_columns,
        "paris-units": paris_units,
        "case": case,
        "stress": stress or None,
        "temperature": temperature or None,
        "ruptured": ruptured or None,
        "table-points": table_points,
        "stress-over-flow": stress_over_flow,
        "constraint-rates": constraint_rates,
        "specimen": specimen,
    }
    changes = {
        key.lower(): value for key, value in parse_settings(settings, "--set", 'youngs_modulus="208 GPa"').items()
    }
    held = parse_settings(hold, "--hold", "threshold=0")
    for key, value in held.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            raise InputError(f"{key} needs a plain number, in the unit that ends its name", "--hold")

    from striation.fitting.job import Job
    from striation.fitting.material_file import MaterialFile
    from striation.fitting.runner import described, run_fit
    from striation.postprocess.error_bars import UNCERTAINTY

    with in_users_units(output_units, changes, stress, area, gauge_length):
        file = MaterialFile(material, changes)
        given = {key: value for key, value in options.items() if value is not None}
        job = Job(
            name, files, file.material(), {key: float(value) for key, value in held.items()}, given, columns, units
        )
        path, result = run_fit(job, file, out or Path("results", f"{files[0].stem}-{name}"), force)
        say(result.worded(result.summary["headline"]))
        table = result.tables["parameters"]
        for values in zip(*table.values(), strict=True):
            say(f"  {described(dict(zip(table, values, strict=True)), result.units)}")
        others = (key for key in result.results if key.removeprefix(UNCERTAINTY) not in table["parameter"])
        say_values({key: result.results[key] for key in others if result.results[key] is not None}, units=result.units)
        for note in result.summary["notes"]:
            complain(note, "note")
        for warning in result.warnings:
            complain(warning, "warning")
        say(f'Wrote {path}. Use it in a case with: [material] file = "{path.as_posix()}"')
        say(f"Report: {result.report.resolve()}")
