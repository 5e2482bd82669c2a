"""The sketch that opens a report."""

from collections.abc import Iterator
from typing import Any

from striation.inputs import outputs
from striation.inputs.display.current import Units
from striation.inputs.errors import InputError
from striation.inputs.files import paths_relative_to
from striation.inputs.loading.load import read_load
from striation.inputs.loading.loading import MIX_KEYS
from striation.inputs.schema.section import lower_keys
from striation.inputs.specimens import SPECIMENS, Specimen
from striation.inputs.specimens.mix import PLAIN, LoadMix
from striation.inputs.specimens.tabulated import GeometryTable
from striation.inputs.table.account import ledger
from striation.inputs.units import FORCE, INTENSITY, LENGTH, STRESS, parse_quantity
from striation.postprocess.figures.plot import Plot
from striation.postprocess.figures.sketch.plate import Plate
from striation.postprocess.figures.sketch.specimen import sketch
from striation.postprocess.labels import quantity, shown
from striation.postprocess.result import FIELDS, Result
from striation.postprocess.stored_case import case_tables, first_point

_SYMBOLS = {STRESS: "S", FORCE: "P", INTENSITY: "K"}
_PROFILES = ("residual_stress", "stress_gradient")


def specimen_plots(result: Result) -> Iterator[Plot]:
    """Its specimen with the loads, if it has one."""
    tables = lower_keys(case_tables(result))
    keys, loading = (lower_keys(tables.get(name, {})) for name in ("specimen", "loading"))
    series = result.summary.get("series")
    if "length_unit" in keys:
        yield from _own_mesh(first_point(result) if series else result)
    elif specimen := _specimen(result, keys, loading):
        symbol, values = _load(loading, result.units)
        on_ends = "P" if symbol == "P" and specimen.mix == PLAIN else "S"
        caption = f"The specimen and its load{', at the first point' * (series == 'sweep')}."
        if values.startswith("Smax"):
            caption += " S is its nominal stress."
        if not Plate.of(specimen).is_known:
            caption += " Only its K is known, so the dashed plate stands for its shape."
        caption += "".join(f" Its {key.replace('_', ' ')} is not drawn." for key in _PROFILES if key in keys)
        chart = sketch(specimen, on_ends, units=result.units, note=values)
        is_small = specimen.crack_length < specimen.width / 20
        yield Plot("specimen", chart, caption + " A crack that would be too small to see is enlarged." * is_small)


def _own_mesh(result: Result | None) -> Iterator[Plot]:
    if result and (result.folder / FIELDS).exists():
        from striation.postprocess.figures.fields import stored_fields  # which loads meshio
        from striation.postprocess.figures.understood import understood_plot

        if outputs.ROLE in (grid := stored_fields(result)).point_data:
            yield understood_plot(grid, result.summary["model"])


def _specimen(result: Result, keys: dict[str, Any], loading: dict[str, Any]) -> Specimen | None:
    mix = LoadMix(*(loading.get(key, usual) for key, usual in zip(MIX_KEYS, PLAIN, strict=False)))
    try:
        with ledger(), paths_relative_to(result.folder):
            specimen: Specimen = SPECIMENS({key: value for key, value in keys.items() if key not in _PROFILES})
        return specimen.loaded_by(mix)
    except InputError:  # a user's own kind whose file is not loaded, or a table that is elsewhere
        pass
    try:
        sizes: dict[str, Any] = {key: parse_quantity(keys.get(key), LENGTH) for key in ("width", "crack_length")}
    except InputError:
        return None
    return GeometryTable.model_construct(**sizes) if 0 < sizes["crack_length"] < sizes["width"] else None


def _load(loading: dict[str, Any], units: Units) -> tuple[str, str]:
    """The symbol of the load as it was given, and its values in a line."""
    peaks, ratios = (_listed(loading.get(key)) for key in ("max", "ratio"))
    try:
        loads = sorted(map(read_load, peaks), key=lambda load: load.value)
        least = read_load(loading["min"]) if "min" in loading else None
    except InputError:
        return "S", ""
    if not loads or loads[0].dimension not in _SYMBOLS:
        return "S", "The load varies from cycle to cycle" * bool(loading)
    symbol, ends = _SYMBOLS[loads[0].dimension], (loads[0], loads[-1])
    words = f"{symbol}max = " + " to ".join(
        dict.fromkeys(quantity(load.value, load.dimension.unit, units) for load in ends)
    )
    if least:
        return symbol, f"{words}, {symbol}min = {quantity(least.value, least.dimension.unit, units)}"
    return symbol, words + f", R = {', '.join(map(shown, ratios[:5]))}".replace("-", "−") * bool(ratios)


def _listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]
