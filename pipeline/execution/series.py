"""Sweeps and convergence studies: many points, each kept in a folder named after its content."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from striation.case import Case, shown_in, sweep_cases
from striation.execution.farm import Farm
from striation.execution.forewarning import series_warnings
from striation.execution.levels import make_levels
from striation.execution.series_outcomes import Point, convergence_outcome, sweep_outcome
from striation.execution.workers import Task
from striation.inputs.errors import InputError
from striation.postprocess.result import Result
from striation.postprocess.whereabouts import POINTS
from striation.simulation.context import Context
from striation.storage.claim import WORK, stored_summary
from striation.storage.folder import as_accurate, finished_run, shown_again, store
from striation.storage.identity import case_digest, table_digest
from striation.versions import code_digest, other_version_warnings, own_version, writer_of


class Series:
    """The points of a case, in a result folder. With `force`, those that other code ran are run again."""

    def __init__(self, case: Case, folder: Path, force: bool = False) -> None:
        self._case, self._folder, self._force = case, folder, force
        self._files: dict[Path, str] = {}
        self._digests: list[str] | None = None
        self._levels = [] if case.sweep else make_levels(case)
        # A sweep goes by what it varies, so that its folder stays its own when values are added or data change.
        self.digest = table_digest({"sweep": case.sweep.base}) if case.sweep else case_digest(case, self._files)

    def extends(self) -> bool:
        """Whether the folder holds a series that this one mends, or has a point in common with."""
        summary = stored_summary(self._folder)
        if not (summary.get("series") or (not summary and (self._folder / WORK).is_dir())):
            return False
        if self._case.sweep and summary.get("results", {}).get("failed_points"):
            return True
        return any(case and (self._folder / POINTS / point.digest).is_dir() for point, case in self._points())

    def point_digests(self) -> list[str]:
        """Of each point in order; empty for one that is unsound."""
        if self._digests is None:
            self._digests = [point.digest for point, _ in sorted(self._points(), key=lambda each: each[0].number)]
        return self._digests

    def is_stored_in(self, summary: dict[str, Any]) -> bool:
        """Whether a summary is of this very series, and not of one with other values or data."""
        if summary.get("case_digest") != self.digest:
            return False
        return not self._case.sweep or summary.get("points_digest") == self._content(self.point_digests())

    def _content(self, digests: list[str]) -> str:
        solved = {name: table for name, table in self._case.to_table().items() if name != "output"}
        return table_digest({"case": solved, "points": digests})

    def run(self, farm: Farm, shared: Path, context: Context, report: bool) -> Result:
        """Runs the points that are not finished, and stores the table of them all."""
        case, points = self._case, list[Point]()
        total, word = (len(case.sweep), "points") if case.sweep else (len(self._levels), "levels")
        running: dict[str, list[Point]] = {}  # a sweep may list one point twice
        counts = {"points_run": 0, "points_reused": 0}
        versions: dict[str, str] = {}
        warnings: set[str] = set()

        def tell() -> None:
            ended = len(points) - sum(map(len, running.values()))
            context.progress(ended / total, f"{ended:,} of {total:,} {word}")

        def estimated(point: Point) -> bool:
            """The coarser levels of a convergence study need no bars: the levels themselves show their error."""
            return context.estimate and (not self._levels or point.number == total)

        def take_up(point: Point, resolved: Case | None = None) -> bool:
            result = finished_run(self._folder / POINTS / point.digest, point.digest)
            if not (result and as_accurate(result, estimated(point), context.tolerance)):
                return False
            if resolved and not resolved.study.is_answered_by(result.summary["model"]):
                return False
            stale = other_version_warnings([writer_of(result.summary["versions"])])
            if stale and self._force:
                return False
            point.take(result.summary)
            versions.update(result.summary["versions"] | {"striation": own_version(), "code": code_digest()})
            warnings.update(stale)
            return True

        def tasks() -> Iterator[Task]:
            for point, resolved in self._points():
                points.append(point)
                if resolved is None:
                    continue
                if point.digest in running:
                    running[point.digest].append(point)
                elif take_up(point, resolved):
                    counts["points_reused"] += 1
                    tell()
                else:
                    if not (running or counts["points_run"]):
                        for warning in series_warnings(case, resolved):
                            context.forewarn(warning)
                    running[point.digest] = [point]
                    folder = (self._folder / POINTS / point.digest).resolve()
                    asked = estimated(point), context.tolerance, self._force
                    yield Task(resolved.to_table(), point.digest, str(folder), str(shared.resolve()), *asked)

        tell()
        with context.timings.phase(word):
            for ended in farm(tasks()):
                if ended:
                    counts["points_run"] += 1
                    for point in running.pop(ended[0].digest):
                        if ended[1] or not take_up(point):
                            point.reason = ended[1] or "its results were not found; every rank must see the folder"
                tell()
        points.sort(key=lambda point: point.number)
        content = self._content([point.digest for point in points])
        before = finished_run(self._folder, self.digest)
        same = before and before.summary.get("points_digest") == content and not counts["points_run"]
        if before and same and not warnings and (before.report.exists() or not report):
            return shown_again(before, shown_in(case), report)
        outcome, facts = sweep_outcome(case, points) if case.sweep else convergence_outcome(case, points)
        outcome.model |= counts
        outcome.warnings += sorted(warnings)
        facts |= {"case_digest": self.digest, "points_digest": content} | ({"versions": versions} if versions else {})
        facts |= {"estimated": context.estimate, "tolerance": context.tolerance}
        facts["stand_ins"] = list(dict.fromkeys(note for point in points for note in point.stand_ins))
        context.progress(1, "writing the results")
        return store(self._folder, case, outcome, context.timings, report, **facts)

    def _points(self) -> Iterator[tuple[Point, Case | None]]:
        """Each point, with its case unless that is unsound."""
        if self._case.sweep:
            for number, values, case in sweep_cases(self._case):
                if isinstance(case, InputError):
                    yield Point(number, values, reason=str(case)), None
                else:
                    yield Point(number, values, case_digest(case, self._files)), case
        # The finest level takes longest, so it starts first.
        for number, level in reversed(list(enumerate(self._levels, start=1))):
            yield Point(number, level.values, case_digest(level.case, self._files)), level.case
