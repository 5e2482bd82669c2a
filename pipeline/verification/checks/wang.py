"""The paper prints no load or material, so its 5 mm centre crack is taken at a constant 2 MPa√m and R = 0, with a flow
stress of 400 MPa: small-scale yielding in plane stress. δb and rb are the CTOD and the plastic zone at the usual peak.
The tolerance is mostly 0.02, which the paper calls very good agreement, or else one unit of its last digit."""

from collections.abc import Iterator
from math import inf

from striation.inputs import outputs
from striation.outcome import Outcome
from striation.verification.claims import Comparison, Evidence, Known, Row, Unchecked, absolute, check, percent
from striation.verification.references.strip_yield_cases import (
    FLOW,
    OVERLOAD_AT,
    ZONE,
    grown_by,
    overloaded,
    past_overload,
)

TITLE = "Wang, Chen, Tiu and Xu: strip-yield closure"
COMPARES = "Strip-yield closure and overloads, with the paper"
UNEXPLAINED = "The reversed plastic zone is a little larger than Budiansky and Hutchinson's steady value."

_RATIO, _ZONE, _TENTH = absolute(0.02), absolute(0.01), absolute(0.1)
_VALIDATION, _STEADY, _OVERLOAD = (f"Wang et al., section {number}" for number in ("2.3", "3.1", "3.2"))
_EXACT_STRETCH = Evidence("CTOD at the minimum", "strip-yield.steady-closure")
_EXACT_CUSP = Evidence("Highest opening ratio", "strip-yield.overload-peak")
_DUGDALE_CTOD = Evidence("CTOD", "strip-yield.first-cycle")

_GROWTH = (
    "The paper's three values are those of about twice the growth that it states: the next rows give them at 0.45 rb. "
    "At 0.25 rb a second solver agrees with ours (`strip-yield.young-wake`)."
)
_STRETCH = (
    "The exact steady state of this model is 0.856 δb at the minimum, a range of 0.144 δb, and we match it "
    "(`strip-yield.steady-closure`). So the excess is the paper's; it does not print its strips' spacing."
)
_UNSTEADY = (
    "Theirs is the steady state, which five zones do not quite reach: 80 strips give 0.096 here too, and after 20 "
    "zones it is 0.094 (`strip-yield.steady-closure`)."
)
_TAIL = (
    "The last of the rise fades slowly, with 80 strips as with 40 (`strip-yield.refinement`), and the paper does not "
    "say how near counts as back. After one zone over nine tenths of it has gone (next row)."
)
_DUGDALE = (
    "By Dugdale's solution, twice the K gives 4 δb at the peak and 2 δb at the minimum. The paper's own plastic zone "
    "of 4 rb, and its 2.2 δb a quarter of the way through that zone, belong with 4 δb and not 3."
)
_CUSP = "This peak is a cusp whose closed form is 1, and we match that (`strip-yield.overload-peak`)."
_STEP = (
    "The paper's step is 1% of the overload's zone, four times ours. With that step we get its value (next row); "
    "with half of ours nothing changes (`strip-yield.refinement`)."
)


@check(seconds=0.4, quick=True)
def young_crack() -> Iterator[Row]:
    """The first cycle, and the start of the wake."""
    early, later = grown_by(0.25), grown_by(0.45)
    yield Comparison("First cycle: CTOD at the minimum (δb)", _VALIDATION, 0.5, early["first_min_ctod_ratio"], _RATIO)
    yield Comparison("First cycle: reversed zone (rb)", _VALIDATION, 0.25, early["first_reversed_zone_ratio"], _ZONE)
    claims = (
        ("opening ratio", outputs.OPENING_RATIO, 0.44, _RATIO, 0.36),
        ("CTOD at the minimum (δb)", outputs.MIN_CTOD_RATIO, 0.75, _RATIO, 0.707),
        ("reversed zone (rb)", outputs.REVERSED_ZONE_RATIO, 0.15, _ZONE, 0.183),
    )
    for name, key, reference, tolerance, ours in claims:
        yield Comparison(
            f"After 0.25 rb: {name}",
            _STEADY,
            reference,
            early[key],
            tolerance,
            Known(ours, _GROWTH, shown_by=Evidence("after 0.45 rb")),
        )
    for name, key, reference, tolerance, _ in claims:
        yield Comparison(f"The same, but ours after 0.45 rb: {name}", _STEADY, reference, later[key], tolerance)
    yield Unchecked("Closure against R agrees with Elber's tests", _VALIDATION, "Both are only in Figure 6.")


@check(seconds=0.9, quick=True)
def steady_state() -> Iterator[Row]:
    """Growth through five plastic zones."""
    results, quoted = grown_by(5), "Budiansky and Hutchinson, as quoted there"
    least = results[outputs.MIN_CTOD_RATIO]
    yield Comparison("Opening ratio", _STEADY, 0.57, results[outputs.OPENING_RATIO], _RATIO)
    yield Comparison("Opening ratio", quoted, 0.56, results[outputs.OPENING_RATIO], _RATIO)
    yield Comparison(
        "CTOD at the minimum (δb)", _STEADY, 0.89, least, _RATIO, Known(0.853, _STRETCH, shown_by=_EXACT_STRETCH)
    )
    yield Comparison("CTOD at the minimum (δb)", quoted, 0.87, least, _RATIO)
    yield Comparison("Reversed zone (rb)", _STEADY, 0.09, results[outputs.REVERSED_ZONE_RATIO], _ZONE)
    yield Comparison(
        "Reversed zone (rb)",
        quoted,
        0.093,
        results[outputs.REVERSED_ZONE_RATIO],
        absolute(0.001),
        Known(0.0964, _UNSTEADY),
    )
    yield Comparison("ΔCTOD (δb)", _OVERLOAD, 0.11, 1 - least, _RATIO, Known(0.147, _STRETCH, shown_by=_EXACT_STRETCH))
    apart = results[outputs.DISPLACEMENT_OPENING_RATIO] - results[outputs.OPENING_RATIO]
    yield Comparison(
        "Opening ratio by displacement, less that by contact", "Wang et al., section 2.1", 0, apart, _RATIO
    )


@check(seconds=2.5, quick=True)
def overload() -> Iterator[Row]:
    """One cycle to twice the peak in the steady state, and growth through two of its plastic zones, ro."""
    outcome = overloaded((0.25, 0.53, 2))
    before, during, quarter, half, end = (past_overload(outcome, zones) for zones in (-0.01, 0, 0.25, 0.53, 2))
    history, results, tip = outcome.tables["history"], outcome.results, before[outputs.CTOD_MAX]
    high = [row[outputs.CTOD_MAX] / tip for row in (during, quarter, half, end)]
    low = [(row[outputs.CTOD_MAX] - row[outputs.CTOD_RANGE]) / tip for row in (during, quarter, half, end)]
    growth = (history[outputs.CRACK_LENGTH] - OVERLOAD_AT) / results[outputs.OVERLOAD_ZONE]
    recovered = growth[history[outputs.OPENING_RATIO] > before[outputs.OPENING_RATIO] + _RATIO.size].max()
    to_peak = results[outputs.GROWTH_TO_HIGHEST_OPENING] / results[outputs.OVERLOAD_ZONE]
    highest = results[outputs.HIGHEST_OPENING_RATIO]
    gone = (highest - past_overload(outcome, 1)[outputs.OPENING_RATIO]) / (highest - before[outputs.OPENING_RATIO])
    coarse = overloaded((0.53,), elements=9).results[outputs.OPENING_RATIO]
    for claim, reference, result, tolerance, known in (
        ("In it: plastic zone (rb)", 4, results[outputs.OVERLOAD_ZONE] / ZONE, _TENTH, None),
        ("In it: reversed zone (ro)", 0.25, during[outputs.REVERSED_ZONE_RATIO], _ZONE, None),
        ("In it: CTOD at the peak (δb)", 3, high[0], _TENTH, Known(4.0, _DUGDALE, shown_by=_DUGDALE_CTOD)),
        ("In it: CTOD at the minimum (δb)", 1.5, low[0], _TENTH, Known(2.0, _DUGDALE, shown_by=_DUGDALE_CTOD)),
        (
            "In it: the faces first touch at (peak loads)",
            (-inf, 0),
            during[outputs.DISPLACEMENT_OPENING_RATIO],
            _RATIO,
            None,
        ),
        ("Highest opening ratio", 0.98, highest, _RATIO, Known(1.0, _CUSP, shown_by=_EXACT_CUSP)),
        ("Growth to it (ro)", 0.25, to_peak, _RATIO, None),
        ("At 0.25 ro: CTOD at the peak (δb)", 2.2, high[1], _TENTH, None),
        ("At 0.25 ro: CTOD at the minimum (δb)", 2.2, low[1], _TENTH, None),
        (
            "At 0.25 ro: length that yields in tension (rb)",
            0,
            _yielding(outcome, quarter[outputs.CRACK_LENGTH]),
            _ZONE,
            None,
        ),
        ("At 0.25 ro: reversed zone (rb)", 0, quarter[outputs.REVERSED_ZONE_RATIO], _ZONE, None),
        ("At 0.53 ro: CTOD at the peak (δb)", 1.2, high[2], _TENTH, None),
        (
            "At 0.53 ro: opening ratio",
            0.72,
            half[outputs.OPENING_RATIO],
            _RATIO,
            Known(0.76, _STEP, shown_by=Evidence("9 strips")),
        ),
        ("The same with 9 strips, which gives the paper's step", 0.72, coarse, _RATIO, None),
        (
            "Growth until the opening ratio is back within 0.02 (about 1 ro)",
            1,
            recovered,
            percent(25),
            Known(1.38, _TAIL, shown_by=Evidence("Share of the rise")),
        ),
        ("Share of the rise that has gone at 1 ro", 1, gone, _TENTH, None),
        (
            "At 2 ro: opening ratio less that before",
            0,
            end[outputs.OPENING_RATIO] - before[outputs.OPENING_RATIO],
            _RATIO,
            None,
        ),
        ("At 2 ro: CTOD at the minimum (δb)", 0.9, low[3], _RATIO, Known(0.861, _STRETCH, shown_by=_EXACT_STRETCH)),
        ("At 2 ro: length that yields in tension (rb)", 1, _yielding(outcome, end[outputs.CRACK_LENGTH]), _TENTH, None),
        ("At 2 ro: reversed zone (rb)", 0.09, end[outputs.REVERSED_ZONE_RATIO], _ZONE, None),
    ):
        yield Comparison(claim, _OVERLOAD, reference, result, tolerance, known)


def _yielding(outcome: Outcome, crack_length: float) -> float:
    """How far ahead of the tip the strips yield at the peak, in plastic zones."""
    strips = outcome.tables["profiles"]
    here = (abs(strips[outputs.CRACK_LENGTH] - crack_length) < 1e-8) & (strips["load"] == "max")
    assert here.any(), "a profile is kept at each stop"
    return float(strips[outputs.DISTANCE][here & (strips[outputs.STRESS] > (1 - 1e-6) * FLOW)].max(initial=0) / ZONE)
