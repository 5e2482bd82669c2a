"""The HTML report: one file that needs no other, made from the result folder alone."""

import base64
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.display.values import value_in, values_in
from striation.postprocess.charts.svg import as_svg
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.figures.catalogue import plots_of
from striation.postprocess.figures.plot import Plot
from striation.postprocess.findings import VERDICTS
from striation.postprocess.labels import label, name_and_unit, shown, with_unit
from striation.postprocess.report.equations import definitions_of
from striation.postprocess.report.inputs import Group, Row, input_groups
from striation.postprocess.report.markup import Content, Html, joined, prose, tag
from striation.postprocess.report.mathml import mathml
from striation.postprocess.report.summary import headline_and_warnings, point_results, result_rows, title_of
from striation.postprocess.result import Result
from striation.postprocess.richardson import convergence_in
from striation.postprocess.stored_case import case_text
from striation.postprocess.tables import Table

MOST_ROWS_SHOWN, MOST_ROWS_OPEN = 100, 8
MOST_POINTS_LISTED = 16
LONGEST_VALUE = 48  # letters; a longer one is set as a paragraph
_BARS = (
    "± is the estimated numerical error: how far a result may move when the model is refined. "
    "It does not cover the material data or the method."
)


def render_report(result: Result) -> str:
    """The text of the report."""
    plots, groups = plots_of(result), input_groups(result)
    sketch = plots.pop("specimen", None)
    figures = [(plot.is_main, _figure(plot, f"Figure {number}. ")) for number, plot in enumerate(plots.values(), 1)]
    main, folded = ([figure for is_main, figure in figures if is_main == wanted] for wanted in (True, False))
    more = folded and tag("details", tag("summary", "The other results that change"), folded)
    sections: dict[str, Content] = {
        "Results": [_results(result), _groups([group for group in groups if group.is_fitted and group.equation])],
        "Figures": [main, more],
        "Inputs": [_figure(sketch) if sketch else None, _inputs(result, groups)],
        "Definitions": _definitions(result),
        "Tables": [_table(name, table, result) for name, table in result.tables.items()],
        "Provenance": _provenance(result),
    }
    filled = {name: html for name, content in sections.items() if (html := joined(content))}
    links = tag("nav", (tag("a", name, href=f"#{name.lower()}") for name in filled))
    top = [tag("h1", title_of(result)), _quiet(f"Striation, {_subtitle(result)}"), links, headline_and_warnings(result)]
    body = joined([top, ([Html("\n"), tag("h2", name, id=name.lower()), html] for name, html in filled.items())])
    return _in_frame(title_of(result), body)


def _in_frame(title: str, body: Html) -> str:
    """The page may run its own script, which is known by its digest, and nothing else."""
    frame = (Path(__file__).parent / "page.html").read_text(encoding="utf-8")
    script = frame.partition("<script>")[2].partition("</script>")[0]
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    parts = {"title": joined(title), "digest": digest, "body": body}
    return re.sub(r"\$(title|digest|body)\b", lambda found: parts[found[1]], frame)


def _subtitle(result: Result) -> str:
    if source := result.summary.get("source"):
        return f"{result.study} from {source}"
    series = {"sweep": "sweep of a ", "convergence": "convergence of a "}.get(result.summary.get("series", ""), "")
    return f"{series}{result.study} study"


def _quiet(*content: Content) -> Html:
    return tag("p", content, class_="quiet")


def _results(result: Result) -> Iterator[Content]:
    summary = result.summary
    if summary.get("series") == "sweep":  # whose own results only count its points, as its headline does
        yield _main_results(result)
    elif rows := result_rows(result):
        pairs = (tag("div", tag("dt", prose(name)), tag("dd", prose(value))) for name, value in rows)
        yield tag("dl", pairs, class_="results")
    if any(result.uncertainty.values()) and "source" not in summary:
        yield _quiet(_BARS)
    yield from (_quiet(prose(result.worded(note))) for note in summary.get("notes", ()))


def _main_results(result: Result) -> Content:
    """Those of each point of a short sweep, with their error bars."""
    table, units = values_in(result.tables["sweep"], result.units), result.units
    ran = table["status"] == "ok"
    if len(ran) > MOST_POINTS_LISTED or not ran.any():
        return None
    found = point_results(result)
    after = [name for name in VERDICTS if name in table] + ["status"] * (not ran.all())
    names = dict.fromkeys(["point", *result.summary["swept"].values(), *found, *after])
    return _grid([(label(name, units), found.get(name) or list(map(shown, table[name].tolist()))) for name in names])


def _grid(columns: list[tuple[str, list[str]]]) -> Html:
    headings = tag("tr", (tag("th", prose(heading)) for heading, _ in columns))
    rows = zip(*(map(joined, cells) for _, cells in columns), strict=True)
    body = Html("".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>\n" for row in rows))
    return tag("div", tag("table", headings, body), class_="scroll")


def _figure(plot: Plot, lead: str = "") -> Html:
    image = "data:image/svg+xml;base64," + base64.b64encode(as_svg(plot.chart).encode()).decode()
    caption = tag("figcaption", lead, prose(plot.caption))
    return tag("figure", tag("img", src=image, alt=plot.caption, id=f"figure-{plot.name}"), caption)


def _inputs(result: Result, groups: list[Group]) -> Iterator[Content]:
    yield _groups([group for group in groups if not group.is_fitted])
    if groups and result.summary.get("series") == "sweep":
        yield _quiet("What follows from a swept key, such as a library material's constants, is the first point's.")
    if source := result.summary.get("source"):
        yield _quiet(f"The data are from {source}.")
    yield from (_quiet(f"Read {result.worded(line)}") for line in result.summary.get("read", ()))


def _groups(groups: list[Group]) -> Content:
    return tag("div", map(_group, groups), class_="inputs") if groups else None


def _group(group: Group) -> Html:
    equation = group.equation and tag("div", map(mathml, group.equation.formula.splitlines()), class_="scroll")
    return tag("section", tag("h3", group.title), equation, tag("dl", map(_row, group.rows)))


def _row(row: Row) -> Html:
    name = tag("dt", prose(row.words), row.symbol and [", ", mathml(row.symbol, block=False)], title=row.key)
    value = tag(
        "dd",
        row.value if row.is_own_text else prose(row.value),
        [" ", tag("small", row.mark)] * (row.mark == "default"),
    )
    return tag("div", name, value, class_="long" if len(row.value) > LONGEST_VALUE else row.mark)


def _definitions(result: Result) -> Content:
    equations = definitions_of(result.study, result.summary.get("series"), result.summary.get("inputs", {}))
    cards = [tag("div", _quiet(name), mathml(formula), class_="scroll") for name, formula in equations]
    return cards and tag("div", cards, class_="definitions")


def _table(name: str, table: Table, result: Result) -> Content:
    summary, count = result.summary, len(next(iter(table.values())))
    if not 0 < count <= MOST_ROWS_SHOWN:
        return tag("div", f"{name}.csv, beside this report, has {count:,} rows.", class_="quiet")
    # A swept value with a unit is there twice: as typed, and as a number.
    table = {key: column for key, column in table.items() if summary.get("swept", {}).get(key, key) == key}
    table = {key: column for key, column in table.items() if not key.startswith(UNCERTAINTY) or (column > 0).any()}
    columns = [
        (
            label(key, result.units),
            [result.worded(cell) if isinstance(cell, str) else shown(cell) for cell in column.tolist()],
        )
        for key, column in _in_units(name, table, result).items()
    ]
    is_open = count <= MOST_ROWS_OPEN or name == summary.get("series")
    return tag("details", tag("summary", f"{name}.csv"), _grid(columns), open=is_open)


def _in_units(name: str, table: Table, result: Result) -> Table:
    """In two tables each row has a unit of its own, which its name gives."""
    units = result.units
    if name == "convergence":
        return convergence_in(table, units) | {"result": np.array([label(key, units) for key in table["result"]])}
    if name == "parameters":
        keys = table["parameter"].tolist()
        numbers = {
            column: np.array(
                [value_in(key, value, units, result.results) for key, value in zip(keys, values.tolist(), strict=True)]
            )
            for column, values in table.items()
        }
        return numbers | {"parameter": np.array([label(key, units) for key in keys])}
    return values_in(table, units)


def _provenance(result: Result) -> Iterator[Html]:
    summary = result.summary
    if case := case_text(result):
        written_out = ", with defaults and library constants written out" * (summary.get("series") != "sweep")
        yield tag("details", tag("summary", f"The case as it is stored{written_out}"), tag("pre", case))
    facts = {
        "Model": [_fact(key, value, result) for key, value in summary.get("model", {}).items() if key != outputs.TIP],
        "Time": [f"{name} {seconds:.2f} s" for name, seconds in summary.get("timings_s", {}).items()],
        "Versions": [f"{name} {version}" for name, version in summary.get("versions", {}).items()],
    }
    yield from (_quiet(f"{heading}: {', '.join(listed)}.") for heading, listed in facts.items() if listed)


def _fact(key: str, value: Any, result: Result) -> str:
    name, unit = name_and_unit(key, result.units)
    return with_unit(f"{name} {shown(value_in(key, value, result.units))}", unit)
