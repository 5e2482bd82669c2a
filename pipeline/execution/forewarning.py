"""What can be said of many points before they are run."""

import re
from collections.abc import Iterable

from striation.case import Case, sweep_cases
from striation.inputs.doubts.case import Doubts, doubts_of
from striation.inputs.doubts.effort import ENORMOUS_WORK, work_of
from striation.inputs.errors import InputError

MOST_NAMED, MOST_SAMPLED = 8, 50


def sweep_doubts(points: Iterable[tuple[int, Case | InputError]], total: int) -> Doubts:
    """Those of a sweep of `total` points, from all of them or from a sample, by their numbers."""
    remarks, works, seen = [list[tuple[int, str]]() for _ in Doubts._fields], list[float](), 0
    for number, point in points:
        seen += 1
        if not isinstance(point, InputError):
            for kind, texts in zip(remarks, doubts_of(point, point.study), strict=True):
                kind.extend((number, text) for text in texts)
            works.append(work_of(point, point.study))
    doubts = Doubts(*(gathered(kind, total) for kind in remarks))
    if max(works, default=0) <= ENORMOUS_WORK < sum(works) * total / max(seen, 1):
        doubts.forecasts.append(f"The {total:,} points make a very large run, which may take hours; try a few first.")
    return doubts


def series_warnings(case: Case, first: Case) -> list[str]:
    """What a series says as its first case starts. A sweep is judged by so few points that it need not wait."""
    if not case.sweep:
        return doubts_of(first, first.study).before_running(case.study.has_mesh)
    total = len(case.sweep)
    chosen = {1 + round(place * (total - 1) / (MOST_SAMPLED - 1)) for place in range(MOST_SAMPLED)}
    points = ((number, point) for number, _, point in sweep_cases(case, chosen))
    return sweep_doubts(points, total).before_running(case.study.has_mesh)


def gathered(remarks: list[tuple[int, str]], total: int) -> list[str]:
    """One line for remarks that differ only in their numbers, in the words of the first."""
    alike: dict[str, tuple[str, dict[int, None]]] = {}
    for number, text in remarks:
        alike.setdefault(re.sub(r"\d[\d.e+-]*", "", text), (text, {}))[1][number] = None
    lines = []
    for text, numbered in alike.values():
        first, *others = numbered
        named = ", ".join(map(str, others[:MOST_NAMED]))
        named += f" and {len(others) - MOST_NAMED:,} more" if len(others) > MOST_NAMED else ""
        like = " (and likewise every point)" if len(numbered) == total else f" (and likewise {named})"
        lines.append(f"Point {first}{like if others else ''}. {text}")
    return lines
