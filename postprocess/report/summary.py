"""The top of a report: title, headline, warnings and results."""

from itertools import repeat

from striation.inputs.display.values import values_in
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.findings import main_and_other_results, sweep_headline
from striation.postprocess.labels import name_and_unit, shown, with_unit
from striation.postprocess.report.markup import Html, joined, prose, tag
from striation.postprocess.result import Result
from striation.postprocess.tables import rows_where

MOST_POINT_RESULTS = 3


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


def point_results(result: Result) -> dict[str, list[str]]:
    """The few results that tell a sweep's points apart, by name: each point's value with its error bar."""
    stored, names = result.tables["sweep"], result.summary["point_results"]
    table, ran = values_in(stored, result.units), stored["status"] == "ok"
    main, _ = main_and_other_results(result.study, rows_where(stored, ran), names)
    distinct: dict[tuple[str, ...], str] = {}  # blocks, for one, often repeat the cycles
    for name in [*main, *names]:
        distinct.setdefault(tuple(map(shown, table[name][ran].tolist())), name)
    differing = [name for values, name in distinct.items() if len(set(values)) > 1]
    chosen = (differing or list(distinct.values()))[:MOST_POINT_RESULTS]
    bars = {name: table[UNCERTAINTY + name].tolist() for name in chosen if UNCERTAINTY + name in table}
    return {name: list(map(shown, table[name].tolist(), bars.get(name) or repeat(None))) for name in chosen}
