"""This version and release 0.1.0 side by side, on that release's own cases: whole commands, one after the other.

    .venv/bin/python benchmarks/against_release.py PYTHON [JOB ...]

PYTHON is the interpreter of an environment that has 0.1.0. That release has no error bars, so ours are left out.
A first run fills the caches. Short jobs are repeated in turn, and the median is taken.
start_up.py does the same for runs that are nearly all start-up.
"""

import argparse
import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import striation
from corner_speed import CORNER_KEYS, SMALL_CORNER_KEYS
from measure import Cost, as_settings, measure, print_table
from measure import striation as command

HERE = Path(__file__).resolve().parent
RELEASED = HERE.parent / "tests" / "releases" / "0.1.0" / "cases"
ADVANCE = RELEASED / "ti6al4v-crack-advance.toml"
FIXED: dict[str, object] = {"solver.increments": 20}
ONE_RELEASE: dict[str, object] = {"study.releases": 1, "solver.increments": 2}


@dataclass(frozen=True)
class Job:
    """A case, the result that both versions should share, and the ratio of times that is wanted."""

    case: Path
    answer: str
    target: float
    keys: dict[str, object] = field(default_factory=dict)
    warm: dict[str, object] = field(default_factory=lambda: ONE_RELEASE)
    repeats: int = 1
    on_two_cores: bool = False


_FEW_CYCLES: dict[str, object] = {"study.max_cycles": 40}
JOBS = {
    "one-layer": Job(HERE / "one-layer.toml", "ctod_range_um", 2),
    "plane-stress": Job(ADVANCE, "ctod_range_um", 2, FIXED, repeats=3),
    "304l": Job(ADVANCE, "ctod_range_um", 2.5, FIXED | {"material.name": "304l", "study.releases": 20}, repeats=3),
    "corner-crack": Job(RELEASED / "corner-crack.toml", "ctod_max_um", 3, CORNER_KEYS, SMALL_CORNER_KEYS, 3, True),
    "sheet-closure": Job(RELEASED / "sheet-closure.toml", "ctod_range_um", 3, on_two_cores=True),
    "overload-1p5": Job(RELEASED / "ti6al4v-overload-1p5.toml", "cycles", 5, warm=_FEW_CYCLES, repeats=3),
    "overload-2": Job(RELEASED / "ti6al4v-overload-2.toml", "cycles", 5, warm=_FEW_CYCLES),
}


def rows(name: str, baseline: str, folder: Path) -> Iterator[list[object]]:
    """The job on one core, and perhaps ours on two."""
    job, ours = JOBS[name], [*command("run"), "--no-estimate"]
    ways = {"old": [baseline, "-P", "-m", "striation", "run", "--jobs", "1"], "new": [*ours, "--jobs", "1"]}
    if job.on_two_cores:
        ways["two"] = [*ours, "--jobs", "2"]

    def run(way: str, keys: dict[str, object]) -> Cost:
        return measure([*ways[way], str(job.case), "-o", str(folder / way), "--force", *as_settings(keys)])

    for way in ways:
        run(way, job.keys | job.warm if way == "old" else job.keys)  # ours has kernels that only large runs call
    rounds = [{way: run(way, job.keys) for way in ways} for _ in range(job.repeats)]
    seconds = {way: statistics.median(each[way].seconds for each in rounds) for way in ways}
    shown = {way: f"{seconds[way]:.2f} s, {rounds[-1][way].megabytes:.0f} MB" for way in ways}
    answers = {way: striation.open_result(folder / way).results[job.answer] for way in ways}
    for label, before, after, target in [(name, "old", "new", job.target), ("two cores over one", "new", "two", 1.5)]:
        if after in ways:
            ratio, change = seconds[before] / seconds[after], answers[after] / answers[before] - 1
            yield [label, shown[before], shown[after], f"{ratio:.2f}", target, f"{job.answer} {change:+.1e}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python")
    parser.add_argument("jobs", nargs="*", choices=list(JOBS))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as place:
        table = (row for name in options.jobs or JOBS for row in rows(name, options.python, Path(place, name)))
        print_table(["Job", "0.1.0", "Now", "Times faster", "Target", "Change in the answer"], table)
