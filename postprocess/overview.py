"""A result at a glance, as a notebook shows it: the headline, the values with their error bars, and the warnings."""

from collections.abc import Callable
from html import escape
from typing import Any

from striation.inputs.errors import InputError, printable
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.labels import label, shown
from striation.postprocess.report.summary import headline_of, point_results, result_rows
from striation.postprocess.result import Result

MOST_POINTS_SHOWN = 20
_CELL = "text-align:left;padding-right:1.5em"

type Rows = list[list[str]]  # the first is the heading


def as_text(result: Result) -> str:
    """For a terminal, or a notebook that shows no HTML."""
    rows = _rows(result)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [text for text in (result.summary.get("title"), _headline(result)) if text]
    lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines += [f"Warning: {text}" for text in result.warnings] + _remarks(result)
    return "\n".join(printable(str(line)) for line in lines)


def as_html(result: Result) -> str:
    """It sets no colour of text or background, so that it suits a dark theme as well as a light one."""

    def cells(tag: str, row: list[str]) -> str:
        return "<tr>" + "".join(f'<{tag} style="{_CELL}">{escape(cell)}</{tag}>' for cell in row) + "</tr>"

    heading, *rows = _rows(result)
    parts = [f"<p><strong>{escape(str(title))}</strong></p>"] if (title := result.summary.get("title")) else []
    parts.append(f"<p>{escape(_headline(result))}</p>")
    marked = '<p style="border-left:4px solid #E69F00;padding-left:0.6em"><strong>Warning:</strong> {}</p>'
    parts += [marked.format(escape(text)) for text in result.warnings]
    parts += [f"<table><thead>{cells('th', heading)}</thead><tbody>", *(cells("td", row) for row in rows)]
    parts += ["</tbody></table>", f"<p><small>{'<br>'.join(map(escape, _remarks(result)))}</small></p>"]
    # The classes stop Jupyter from typesetting what stands between two dollar signs.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"


def point_columns(result: Result, heading: Callable[[str], str]) -> dict[str, list[Any]]:
    """A sweep's swept values, and the main results that differ between its points, with their error bars."""
    table = result.tables["sweep"]
    columns = {name: table[name].tolist() for name in ("point", *result.summary["swept"])}
    return columns | {heading(name): cells for name, cells in point_results(result).items()}


def _headline(result: Result) -> str:
    try:
        return headline_of(result)
    except InputError:  # a sweep's table is gone
        return result.worded(str(result.summary.get("headline", "")))


def _rows(result: Result) -> Rows:
    try:
        if result.summary.get("series") == "sweep":
            return _points(result)
        if result.summary.get("series") == "convergence":
            return _limits(result)
    except InputError:  # the tables are gone, but the summary is at hand
        pass
    return _values(result)


def _values(result: Result) -> Rows:
    names = [name for name in result.results if not name.startswith(UNCERTAINTY)]
    rows = ([*row, name] for row, name in zip(result_rows(result), names, strict=True))
    return [["Result", "Value", "Name in .results"], *(row for row in rows if result.results[row[-1]] is not None)]


def _points(result: Result) -> Rows:
    columns = point_columns(result, lambda name: label(name, result.units))
    rows = list(zip(*columns.values(), strict=True))
    rest = [["…"] * len(columns)] * (len(rows) > MOST_POINTS_SHOWN)
    return [list(columns), *(list(map(shown, row)) for row in rows[:MOST_POINTS_SHOWN]), *rest]


def _limits(result: Result) -> Rows:
    from striation.postprocess.richardson import convergence_lines

    table = result.tables["convergence"]
    lines = convergence_lines(table, result.units)
    names = (label(name, result.units) for name in table["result"].tolist())
    return [["Result", "At the finest level"], *map(list, zip(names, lines.values(), strict=True))]


def _remarks(result: Result) -> list[str]:
    """A fit's notes say what its ± means."""
    notes = [result.worded(note) for note in result.summary.get("notes", [])] if result.study == "fit" else []
    stored = ["The values in .results, .tables and .dataframes are in SI."] * (result.units != "si")
    return [*notes, *stored, f"Folder: {result.folder}. Tables: {', '.join(result.tables) or 'none'}."]
