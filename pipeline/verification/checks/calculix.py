"""The decks that `striation export` writes, run by CalculiX on the same mesh.

CalculiX expands plane cells to bricks, has no B-bar and takes contact as stiff gap elements, so openings are compared
some cells behind the tip.
"""

import math
import tempfile
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from striation.export.deck import export_case, make_deck, plan_of
from striation.inputs import outputs
from striation.inputs.units import MM_PER_M, UM_PER_MM
from striation.meshes.mesh import Floats, Mesh
from striation.solvers.damage.steady import steady_rate
from striation.verification.cases import Base, build, solve
from striation.verification.claims import Comparison, Row, absolute, check, percent
from striation.verification.references import calculix
from striation.verification.references.calculix import SOURCE, needs_calculix
from striation.verification.references.specimens import BAR, PLATE, through_crack

TITLE = "CalculiX"
COMPARES = "J, crack opening and growth rates, with CalculiX on the same mesh"

COARSE_SOLID = {"mesh.grading": 0.5, "mesh.layers": 4, "mesh.tip_size": "50 um"}


def _openings(base: Base, changes: Mapping[str, Any], contact: bool = True) -> tuple[Mesh, Floats]:
    """In µm, by step, station and column."""
    case = build(base, changes)
    deck = make_deck(case, plan_of(case), "calculix", contact)
    with tempfile.TemporaryDirectory() as name:
        export_case(case, Path(name, "job.inp"), "calculix", contact, force=False)
        calculix.run_job(Path(name))
        return deck.mesh, calculix.read_openings(Path(name), deck) * UM_PER_MM


def _at_the_mouth(base: Base, changes: Mapping[str, Any], tolerance: float) -> Iterator[Row]:
    (theirs, *_, closed), ours = _openings(base, changes)[1][:, 0, 0], solve(base, changes).results
    yield Comparison("Opening at the mouth (µm)", SOURCE, theirs, ours[outputs.CTOD_MAX], percent(tolerance))
    yield Comparison("The same in compression (µm)", SOURCE, closed, ours[outputs.CTOD_MIN], absolute(theirs / 100))


@check(seconds=20)
@needs_calculix("K where it differs from the handbook")
def energy_release() -> Iterator[Row]:
    """Where K from J differs from the handbook. CalculiX's K is from its compliance at two crack lengths."""
    corner = {"specimen.crack_length": "2.8 mm", "mesh.tip_size": "20 um", "mesh.layers": 8}
    for name, base, changes, key in [
        ("double edge crack, 2a/W = 0.3", PLATE, through_crack("double-edge-crack", 0.3), outputs.J_MAX),
        ("C(T), a/W = 0.2", PLATE, through_crack("compact", 0.2), outputs.J_MAX),
        ("bend bar, a/W = 0.1", PLATE, through_crack("three-point-bend", 0.1), outputs.J_MAX),
        ("corner crack of 2.8 mm, mean along the front", BAR, corner, outputs.MEAN_J),
    ]:
        ratio = math.sqrt(solve(base, changes).results[key] / calculix.energy_release(build(base, changes)))
        yield Comparison(f"K from J over CalculiX's: {name}", SOURCE, 1, ratio, percent(1 if base is BAR else 0.2))


@check(seconds=2, quick=True)
@needs_calculix("Openings with parallel ends and contact")
def parallel_ends() -> Iterator[Row]:
    """An elastic edge crack in plane strain, between parallel ends, at R = −1."""
    changes = {"specimen.ends": "parallel", "specimen.state": "plane-strain", "loading.ratio": -1}
    changes |= {"study.ctod_distance": "3 mm", "mesh.tip_size": "20 um", "mesh.grading": 0.2}
    yield from _at_the_mouth(PLATE, changes, tolerance=1)


@check(seconds=4)
@needs_calculix("Openings of a growing crack")
def growing_crack() -> Iterator[Row]:
    """A C(T) in plane stress with Voce hardening and contact, over two releases, read four cells behind the tip."""
    voce = {"law": "voce", "yield_stress": "800 MPa", "saturation": "1200 MPa", "rate": 20}
    changes = {"material.kinematic": [], "material.isotropic": voce, "solver.increments": 5, "mesh.grading": 0.35}
    changes |= {"study.releases": 2, "study.cycles_per_release": 1, "study.ctod_distance": "32 um"}
    changes |= {"mesh.tip_size": "8 um"}
    yield from _over_two_releases("ti6al4v-crack-advance", changes, 0.02)


@check(seconds=6)
@needs_calculix("Openings of a crack that grows through a residual stress")
def residual_stress() -> Iterator[Row]:
    """The same at the hole of `cold-worked-hole`, under 200 MPa and with a yield stress of 350 MPa. CalculiX has an
    initial stress too. The tolerance is the 5% by which its bricks may open less than plane stress."""
    material = {"youngs_modulus": "70 GPa", "poissons_ratio": 0.3, "yield_stress": "350 MPa"}
    changes = {"material": material, "solver.increments": 5, "mesh": {"grading": 0.35, "tip_size": "30 um"}}
    changes |= {"study.releases": 2, "study.cycles_per_release": 1, "study.ctod_distance": "120 um"}
    changes |= {"loading.max": "200 MPa"}
    yield from _over_two_releases("cold-worked-hole", changes, 0.05)


def _over_two_releases(base: Base, changes: Mapping[str, Any], share: float) -> Iterator[Row]:
    mesh, openings = _openings(base, changes)
    openings, traces = openings[-8:], solve(base, changes).tables["ctod_traces"]
    tolerance = absolute(share * traces[outputs.CTOD].max())
    for grown in range(3):  # each is a step up, a step down and a release
        ours = traces[outputs.CTOD][traces["cycle"] == grown + 1]
        high, low = openings[3 * grown : 3 * grown + 2, mesh.tip_station + grown - 4, 0]
        yield Comparison(f"Opening at maximum load, cycle {grown + 1} (µm)", SOURCE, high, ours.max(), tolerance)
        yield Comparison(f"Opening at minimum load, cycle {grown + 1} (µm)", SOURCE, low, ours[-1], tolerance)


@check(seconds=1)
@needs_calculix("Openings of a corner crack")
def corner_crack() -> Iterator[Row]:
    """An elastic corner crack on a coarse mesh, between parallel ends, at R = −1."""
    changes = {"specimen.ends": "parallel", "specimen.height": "30 mm", "loading.ratio": -1}
    yield from _at_the_mouth(BAR, COARSE_SOLID | changes | {"study.ctod_distance": "1.4 mm"}, tolerance=3)


@check(seconds=1)
@needs_calculix("Openings after a 3D front is released")
def released_front() -> Iterator[Row]:
    """An elastic centre crack in a plate 2 mm thick, after two releases, read 3 mm behind the front."""
    changes = COARSE_SOLID | {"specimen.kind": "centre-crack", "specimen.state": "3d", "specimen.thickness": "2 mm"}
    changes |= {"study.kind": "crack-advance", "study.releases": 2, "study.cycles_per_release": 1}
    changes |= {"mesh.layers": 2, "mesh.tip_size": "200 um", "study.ctod_distance": "3 mm", "loading.ratio": 0.5}
    mesh, openings = _openings(PLATE, changes, contact=False)
    along, front = mesh.points[mesh.path[:, 0], 0], solve(PLATE, changes).tables["front"]
    for column, place in [(0, "mid-thickness"), (-1, "the surface")]:
        high, low = (np.interp(along[mesh.tip_station + 2] - 3, along, each[:, column]) for each in openings[-2:])
        ours = front[outputs.CTOD_RANGE][column]
        yield Comparison(f"Range of the opening at {place} (µm)", SOURCE, float(high - low), ours, percent(3))


@check(seconds=3)
@needs_calculix("Stresses and the growth rate at a notch")
def growth_rate() -> Iterator[Row]:
    """The notch of the quickstart with free ends, at Kmax = 25.8 MPa√m and R = 0, on a coarse mesh. CalculiX's stresses
    are its reactions along the ligament, and its rate is the same sum of damage over those."""
    changes = {"specimen.ends": "free", "loading": {"max": "25.8 MPa√m", "ratio": 0}, "solver.increments": 8}
    changes |= {"mesh": {"tip_size": "1 um", "grading": 0.25}}
    case, tables = build("quickstart", changes), solve("quickstart", changes).tables
    ahead, (high, low) = calculix.ligament_stresses(case)
    theirs = {outputs.DISTANCE: ahead, outputs.STRESS_MAX: high, outputs.STRESS_MIN: low}
    theirs |= dict.fromkeys(
        (outputs.STRAIN_MAX, outputs.STRAIN_MIN), np.zeros(len(ahead))
    )  # the law is of stress alone
    for load, distance in product(("max", "min"), (10, 50)):
        reference, found = (
            float(np.interp(distance / UM_PER_MM, table[outputs.DISTANCE], table[f"stress_{load}_MPa"]))
            for table in (theirs, tables["profiles"])
        )
        claim = f"Stress {distance} µm ahead at {load}imum load (MPa)"
        yield Comparison(claim, SOURCE, reference, found, absolute(round(0.02 * high.max())))
    rate = steady_rate(case.material, theirs, 1 / UM_PER_MM, 0.3) / MM_PER_M
    yield Comparison("da/dN (m/cycle)", SOURCE, rate, tables["growth_curve"][outputs.RATE][0], percent(10))
