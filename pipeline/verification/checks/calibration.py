"""A calibrated radius is found from solves at 10 µm in a very large plate, and scaled. Here specimens are solved
directly at other radii. How well the curves match real alloys is scored by `benchmarks/growth_curves.py`.
"""

from collections.abc import Iterator

from striation.inputs import outputs
from striation.verification.cases import solve
from striation.verification.claims import Comparison, Row, check, percent

TITLE = "Calibrated growth curves"
COMPARES = "Rates scaled from one tip radius, with direct solves at others"

STEEL = {"name": "1045"}
COMPACT = {"kind": "compact", "width": "50 mm", "thickness": "10 mm", "crack_length": "20 mm"}
DELTA_K, RATIO, RATE = 18.0, 0.25, 5e-8


@check(seconds=6)
def scaling() -> Iterator[Row]:
    """In small-scale yielding the radius is the only length, so four times the radius at twice the K gives four times
    the rate. The specimen and the marching distance stay as they are."""

    def rates(scale: int) -> list[float]:
        study = {
            "kind": "growth-curve",
            "cycles": 1,
            "marching_step": f"{0.02 * scale**2} um",
            "marching_distance": "2 mm",
        }
        case = {
            "study": study,
            "specimen": COMPACT | {"tip_radius": f"{2 * scale**2} um"},
            "material": STEEL,
            "loading": {"max": [f"{k_max * scale} MPa√m" for k_max in (3, 8)], "ratio": RATIO},
        }
        return list(solve(case).tables["growth_curve"][outputs.RATE])

    for k_max, small, large in zip((3, 8), rates(1), rates(2), strict=True):
        claim = f"Rate at 8 µm and Kmax = {2 * k_max} MPa√m over that at 2 µm and {k_max} MPa√m"
        yield Comparison(claim, "similitude", 4, large / small, percent(3))


@check(seconds=12)
def measured_rate() -> Iterator[Row]:
    """A rate that is made up for the purpose sets the radius. A compact specimen that is meshed with that radius
    should give it back."""
    measured = {"delta_k": f"{DELTA_K} MPa√m", "rate": f"{RATE} m/cycle", "ratio": RATIO}
    case = {
        "study": {"kind": "growth-curve", "calibrate": "measured"},
        "specimen": COMPACT,
        "material": STEEL,
        "loading": {"max": f"{DELTA_K / (1 - RATIO)} MPa√m", "ratio": RATIO},
        "measured": measured,
    }
    results = solve(case).results
    yield Comparison(
        "Rate at the measured load (m/cycle)", "the input", RATE, results[outputs.HIGHEST_RATE], percent(3)
    )
    yield Comparison("Rate factor, which is 1 if the radius alone meets it", "the method", 1, results["rate_factor"])
