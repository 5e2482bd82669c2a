"""The strips of the strip-yield model, against closed forms and against two solutions of the same model that share no
code with it. All are at R = 0 in plane stress. The tolerance on a ratio is 0.01, or 0.02 where the reference has cells
of its own."""

import math
from collections.abc import Iterator

import numpy as np

from striation.inputs import outputs
from striation.verification.cases import solve
from striation.verification.claims import Comparison, Row, absolute, check, percent
from striation.verification.references.closure import after_growth, steady_state
from striation.verification.references.strip_yield_cases import (
    CENTRE_CRACK,
    FLOW,
    START,
    ZONE,
    grown_by,
    overloaded,
    past_overload,
)

TITLE = "The strip-yield model"
COMPARES = "The strip-yield model, with closed forms and two independent solutions"

_NAMES = {
    outputs.OPENING_RATIO: "Opening load over peak load",
    outputs.MIN_CTOD_RATIO: "CTOD at the minimum over that at the peak",
    outputs.REVERSED_ZONE_RATIO: "Reversed zone over plastic zone",
}


@check(seconds=0.3, quick=True)
def first_cycle() -> Iterator[Row]:
    """A 5 mm centre crack in a very wide plate, loaded once and unloaded."""
    for level in (0.1, 0.7):
        changes = {"specimen.width": "100 m", "loading.max": f"{level * FLOW} MPa"}
        history = solve(CENTRE_CRACK, changes | {"study.final_crack_length": "5.001 mm"}).tables["history"]
        # Unloading is loading of a material twice as strong.
        loaded, unloaded = (1 / math.cos(math.pi / 2 * level / strength) for strength in (1, 2))
        um = 8 * FLOW * START / (math.pi * 72)
        for name, column, source, reference, tolerance in (
            ("Plastic zone", outputs.MONOTONIC_ZONE, "Dugdale 1960", START * (loaded - 1), 0.1),
            ("CTOD", outputs.CTOD_MAX, "Dugdale 1960", um * math.log(loaded), 0.1),
            ("Reversed zone", outputs.CYCLIC_ZONE, "Dugdale, at twice the strength", START * (unloaded - 1), 5),
            ("ΔCTOD", outputs.CTOD_RANGE, "Dugdale, at twice the strength", 2 * um * math.log(unloaded), 1),
        ):
            claim = f"{name} at {level} of the flow stress ({'µm' if column.endswith('um') else 'mm'})"
            yield Comparison(claim, source, reference, history[column][0], percent(tolerance))


@check(seconds=1, quick=True)
def steady_closure() -> Iterator[Row]:
    """Growth through 20 plastic zones with 20 strips, against the steady state of a semi-infinite crack, which is
    solved here as an integral equation."""
    results, source = grown_by(20, elements=20), "Budiansky and Hutchinson 1978, solved again"
    for key, reference in steady_state()._asdict().items():
        yield Comparison(_NAMES[key], source, reference, results[key], absolute(0.01))


@check(seconds=1, quick=True)
def young_wake() -> Iterator[Row]:
    """Growth through a quarter of a plastic zone, against displacement discontinuities 1/200 of a zone long."""
    results = grown_by(0.25)
    for key, reference in after_growth(0.25)._asdict().items():
        yield Comparison(_NAMES[key], "A second solver", reference, results[key], absolute(0.02))


@check(seconds=18)
def refinement() -> Iterator[Row]:
    """The opening ratio around a 100% overload, with the default 40 strips and with 80."""
    usual, fine = (overloaded((0.53, 1), elements) for elements in (40, 80))
    for claim, zones in (("Just before it", -0.01), ("0.53 of its zone after it", 0.53), ("One zone after it", 1)):
        result, reference = (past_overload(outcome, zones)[outputs.OPENING_RATIO] for outcome in (usual, fine))
        yield Comparison(claim, "80 strips", reference, result, absolute(0.01))


@check(seconds=1, quick=True)
def overload_peak() -> Iterator[Row]:
    """After a 100% overload the new wake is crushed at the flow stress for a quarter of the overload's zone ro. So the
    opening ratio is 2 √(Δa/ro) up to there, where it peaks at 1."""
    overload = {"loading.overloads": [{"at": f"{START} mm", "max": "4 MPa√m"}]}
    overload_and_end = overload | {"study.final_crack_length": f"{START + 1.15 * ZONE} mm"}
    for elements in (20, 40):
        outcome = solve(CENTRE_CRACK, overload_and_end | {"study.elements": elements})
        peak = outcome.results[outputs.HIGHEST_OPENING_RATIO]
        yield Comparison(f"Highest opening ratio, {elements} strips", "Closed form", 1, peak, absolute(0.01))
    history = outcome.tables["history"]
    early = float(np.interp(START + ZONE / 4, history[outputs.CRACK_LENGTH], history[outputs.OPENING_RATIO]))
    yield Comparison("Opening ratio at ro/16, 40 strips", "Closed form", 0.5, early, absolute(0.01))
