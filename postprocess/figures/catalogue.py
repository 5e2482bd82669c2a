"""The finished figures of a result: by name, and in its units."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from striation.inputs.studies import module_name
from striation.postprocess.charts.conversion import chart_in
from striation.postprocess.charts.svg import as_svg
from striation.postprocess.figures.measured import measured_plots
from striation.postprocess.figures.plot import Plot
from striation.postprocess.figures.sketch.of_result import specimen_plots
from striation.postprocess.result import Result

_OF_THE_LABORATORY = ("ctod", "fit", "rates")
LONGEST_FOOTNOTE = 400


def plots_of(result: Result) -> dict[str, Plot]:
    """In the order of the report. Stand-in constants are noted under each, so that the note travels with it."""
    plots, counts = {}, Counter[str]()
    for plot in _drawn(result):
        counts[plot.name] += 1
        name = plot.name + f"-{counts[plot.name]}" * (counts[plot.name] > 1)
        if plot.name != "specimen":
            plot.chart.footnote = " ".join(result.summary.get("stand_ins", []))[:LONGEST_FOOTNOTE]
        chart = chart_in(plot.chart, result.units, result.worded)
        plots[name] = replace(plot, name=name, chart=chart, caption=result.worded(plot.caption))
    return plots


def save_figures(result: Result, folder: Path, ending: str) -> list[Path]:
    """Writes each figure as NAME.svg or NAME.pdf."""
    files = {folder / f"{name}.{ending}": plot.chart for name, plot in plots_of(result).items()}
    folder.mkdir(exist_ok=True)
    for path, chart in files.items():
        if ending == "svg":
            path.write_text(as_svg(chart), encoding="utf-8")
        else:
            from striation.postprocess.charts.editable import save

            save(chart, path)
    return list(files)


def _drawn(result: Result) -> Iterator[Plot]:
    # A sweep or a convergence study has figures of its own, whatever its points are.
    series = result.summary.get("series")
    folder = "series" if series else "lab" if result.study in _OF_THE_LABORATORY else "studies"
    own = import_module(f"striation.postprocess.figures.{folder}.{module_name(series or result.study)}")
    yield from specimen_plots(result)
    yield from measured_plots(result)
    yield from own.draw(result)
