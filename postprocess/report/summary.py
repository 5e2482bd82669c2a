"""The top of a report: title, headline, warnings and results."""

from striation.inputs.display.values import values_in
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.findings import sweep_headline
from striation.postprocess.labels import name_and_unit, shown, with_unit
from striation.postprocess.report.markup import Html, joined, prose, tag
from striation.postprocess.result import Result


def title_of(result: Result) -> str:
    """The user's, or else the study's name."""
    return str(result.summary.get("title") or result.study.replace("-", " ").capitalize())


def headline_of(result: Result) -> str:
    """In the result's units."""
    summary = result.summary
    if summary.get("series") == "sweep":  # found again, since release 0.1.0 stored only a count of the points
        return result.worded(
            sweep_headline(result.study, result.tables["sweep"], summary["swept"], summary["point_results"])
        )
    return result.worded(summary.get("headline") or "")


def headline_and_warnings(result: Result) -> Html:
    """Whichever it has."""
    headline, warnings = headline_of(result), [tag("li", prose(warning)) for warning in result.warnings]
    return joined(
        [headline and tag("p", prose(headline), class_="headline"), warnings and tag("ul", warnings, class_="warnings")]
    )


def result_rows(result: Result) -> list[tuple[str, str]]:
    """Each result's name, and its value with its error bar and unit."""
    stored = result.results
    bars = {key.removeprefix(UNCERTAINTY): bar for key, bar in stored.items() if key.startswith(UNCERTAINTY)}
    bars = values_in(bars | result.uncertainty, result.units, beside=stored)
    rows = []
    for key, value in values_in(stored, result.units).items():
        if not key.startswith(UNCERTAINTY):
            name, unit = name_and_unit(key, result.units)
            rows.append((name, with_unit(shown(value, bars.get(key)), "" if value is None else unit)))
    return rows
