"""What small runs cost as whole commands with warm caches, beside another release.

python benchmarks/start_up.py [--baseline PYTHON] [--repeats 5]
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import tomli_w

from measure import measure, print_table

POINTS = 41
LIFE = {
    "study": {"kind": "life", "final_crack_length": "25 mm", "closure": "fixed", "opening": "50 MPa"},
    "specimen": {"kind": "centre-crack", "width": "10 m", "crack_length": "5 mm"},
    "material": {"growth": {"law": "paris", "coefficient": 5e-10, "exponent": 3, "rate_unit": "m", "k_unit": "MPa√m"}},
    "loading": {"sequence": [0, 0.6, 0.55, 0.7, 0.65, 0.8, 0.75, 1, 0.7, 0.9, 0.2, 0.8], "scale": "150 MPa"},
}
LIFE["study"]["plastic_zone_correction"] = False
PLANE = {
    "study": {"kind": "crack-advance", "releases": 0},
    "specimen": {"kind": "compact", "width": "36 mm", "thickness": "1 mm", "crack_length": "16 mm"},
    "material": {"youngs_modulus": "115 GPa", "poissons_ratio": 0.33, "yield_stress": "820 MPa"},
    "loading": {"max": "440 N", "ratio": 0.05},
    "mesh": {"tip_size": "8 um"},
    "solver": {"increments": 2},
}
PLANE["specimen"]["state"] = "plane-stress"


def sweep(points: int) -> dict[str, Any]:
    """Lives at slightly different loads."""
    return LIFE | {"sweep": {"loading.scale": [f"{150 + step / 10} MPa" for step in range(points)]}}


def seconds(pythons: list[str], case: dict[str, Any], flags: list[str], repeats: int) -> list[float]:
    """The least time of each release, taken in turn. A first round fills the caches, and is not counted."""
    times: list[list[float]] = [[] for _ in pythons]
    known = [knows_estimates(python) for python in pythons]
    with tempfile.TemporaryDirectory() as name:
        Path(name, "case.toml").write_text(tomli_w.dumps(case), encoding="utf-8")
        for _ in range(repeats + 1):
            for python, estimates, own in zip(pythons, known, times, strict=True):
                words = [flag for flag in flags if estimates or flag != "--no-estimate"]
                command = [python, "-P", "-m", "striation", "run", "case.toml", "-o", "out", "--jobs", "1", *words]
                own.append(measure(command, Path(name)).seconds)
                shutil.rmtree(Path(name, "out"))
    return [min(own[1:]) for own in times]


def knows_estimates(python: str) -> bool:
    """Release 0.1.0 made none, and has no flag for them."""
    words = [python, "-P", "-m", "striation", "run", "--help"]
    return "--no-estimate" in subprocess.run(words, capture_output=True, text=True, check=True).stdout


def row(job: str, times: list[float]) -> list[str]:
    """With the ratio, if there is a baseline."""
    return [job, *(f"{each:.3f}" for each in times), *(f"{other / times[0]:.2f}" for other in times[1:])]


def main() -> None:
    """Prints the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="PYTHON", help="the interpreter of another release")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    pythons, bare = [sys.executable, *filter(None, [options.baseline])], ["--no-report", "--no-estimate"]

    def timed(case: dict[str, Any], flags: list[str]) -> list[float]:
        return seconds(pythons, case, flags, options.repeats)

    one, many = timed(sweep(1), bare), timed(sweep(POINTS), bare)
    rows = [
        row("A life, without a report", timed(LIFE, bare)),
        row("The same with its report and error bar", timed(LIFE, [])),
        row("A sweep of one life", one),
        row("Each further point", [(more - first) / (POINTS - 1) for first, more in zip(one, many, strict=True)]),
        row("The fixed cost of a 2D run, with its report", timed(PLANE, ["--no-estimate"])),
    ]
    print_table(["Job", "Seconds", *["Baseline", "Times faster"] * bool(options.baseline)], rows)


if __name__ == "__main__":
    main()
