"""The return map at one point against closed forms, and the `condensed` method against `whole`.
The material of the point has E = 200 GPa, ν = 0.3 and a yield stress of 300 MPa.
Its two back stresses, where it has them, saturate at 100 and 150 MPa at rates of 400 and 30."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.optimize import brentq

from striation.inputs import outputs
from striation.inputs.materials.material import Material
from striation.postprocess.tables import Table
from striation.solvers.materials.modes import MODES
from striation.verification.cases import solve
from striation.verification.claims import Comparison, Evidence, Known, Row, absolute, check, percent
from striation.verification.references.material_point import MaterialPoint

TITLE = "Plasticity and the solver"
COMPARES = "Hardening laws, with closed forms; the two solvers, with each other"

MODULUS, POISSON, YIELD = 200e3, 0.3, 300.0
TERMS = ((400, 100), (30, 150))
KINEMATIC = [{"rate": rate, "saturation": f"{saturation} MPa"} for rate, saturation in TERMS]
LAWS: dict[str, tuple[dict[str, Any], Callable[[float], float]]] = {
    "A table": (
        {"law": "table", "plastic_strain": [0, 0.01, 0.1], "stress": ["300 MPa", "400 MPa", "450 MPa"]},
        lambda flow: float(np.interp(flow, [0, 0.01, 0.1], [300, 400, 450])),
    ),
    "Voce": (
        {"law": "voce", "yield_stress": "300 MPa", "saturation": "500 MPa", "rate": 30},
        lambda flow: 300 + 200 * (1 - math.exp(-30 * flow)),
    ),
    "Swift": (
        {"law": "swift", "yield_stress": "300 MPa", "coefficient": "800 MPa", "exponent": 0.2},
        lambda flow: 800 * ((300 / 800) ** 5 + flow) ** 0.2,
    ),
}
_STATES = {"plane-stress": "plane stress", "plane-strain": "plane strain", "3d": "3D"}
_UNIAXIAL = ("plane-stress", "3d")
_EXACT = percent(1e-4)  # proportional loading has no step error
_COARSE = {"mesh.grading": 0.35}
_SHORT = _COARSE | {"study.releases": 4, "solver.increments": 6}


def point(state: str, **keys: Any) -> MaterialPoint:
    """A point of the steel that these checks use."""
    return MaterialPoint(Material(youngs_modulus=f"{MODULUS} MPa", poissons_ratio=POISSON, **keys), state)


def _stress_at(strain: float, curve: Callable[[float], float]) -> float:
    """Where a curve of stress against plastic strain reaches a total strain."""
    return curve(brentq(lambda flow: flow + curve(flow) / MODULUS - strain, 0, strain, xtol=1e-15))


@check(seconds=1, quick=True)
def tension() -> Iterator[Row]:
    """Uniaxial stress with each isotropic law and both back stresses: σ = Y(p) + Σ S (1 − exp(−γ p))."""
    for name, (law, size) in LAWS.items():

        def curve(flow: float, size: Callable[[float], float] = size) -> float:
            return size(flow) + sum(saturation * (1 - math.exp(-rate * flow)) for rate, saturation in TERMS)

        for state in _UNIAXIAL:
            specimen = point(state, isotropic=law, kinematic=KINEMATIC)
            for strain in (0.004, 0.15):
                claim = f"{name}, {_STATES[state]}: stress at a strain of {strain:.1%} (MPa)"
                yield Comparison(claim, "Closed form", _stress_at(strain, curve), specimen.pull(strain), _EXACT)


@check(seconds=1, quick=True)
def reversals() -> Iterator[Row]:
    """Uniaxial cycles. Back stresses settle to an amplitude of Y + Σ S tanh(γ Δεp/2), and isotropic hardening
    goes on growing with the strain of both directions."""
    settled = _stress_at(0.02, lambda flow: YIELD + sum(size * math.tanh(rate * flow) for rate, size in TERMS))
    law, curve = LAWS["Voce"]
    forward = 0.01 - _stress_at(0.01, curve) / MODULUS
    reverse = -_stress_at(0.01 + forward, lambda flow: curve(forward + flow))
    for state in _UNIAXIAL:
        specimen = point(state, yield_stress=f"{YIELD} MPa", kinematic=KINEMATIC)
        stresses = [specimen.pull(strain, steps=4) for strain in (-0.02, 0.02) * 12]
        claim = f"Back stresses, {_STATES[state]}: peak of the 12th loop at ±2% (MPa)"
        yield Comparison(claim, "Closed form", settled, stresses[-1], _EXACT)
        specimen = point(state, isotropic=law)
        specimen.pull(0.01)
        claim = f"Voce, {_STATES[state]}: stress at −1% after +1% (MPa)"
        yield Comparison(claim, "Closed form", reverse, specimen.pull(-0.01), _EXACT)


@check(seconds=1, quick=True)
def turning_path() -> Iterator[Row]:
    """Without hardening, a point yields under σxx = −σyy and is then sheared in 1,000 steps to twice the yield
    strain in shear. The stress turns as τ = k tanh(G γ / k), where k = Y / √3."""
    strength, shear_modulus = YIELD / math.sqrt(3), MODULUS / (2 * (1 + POISSON))
    yielding = strength / (2 * shear_modulus) * np.array([np.diag([1.0, -1, 0]), [[0, 1, 0], [1, 0, 0], [0, 0, 0]]])
    for state, words in _STATES.items():
        specimen = point(state, yield_stress=f"{YIELD} MPa")
        for share in np.linspace(0, 2, 1001):
            stress = specimen.move(np.tensordot(MODES[state], yielding[0] + share * yielding[1]))
        found = float(stress @ MODES[state][:, 0, 1])
        yield Comparison(f"Shear stress, {words} (MPa)", "Closed form", strength * math.tanh(2), found, percent(0.1))


@check(seconds=1, quick=True)
def tangent() -> Iterator[Row]:
    """Swift's law with both back stresses, in the second of two random steps of about 1% in every component."""
    for state, words in _STATES.items():
        specimen = point(state, isotropic=LAWS["Swift"][0], kinematic=KINEMATIC)
        first, second = np.random.default_rng(0).normal(0, 0.01, (2, len(specimen.strain)))
        specimen.move(first)
        claim = f"Largest error of the tangent over 2G, {words}"
        yield Comparison(claim, "Central differences", 0, specimen.tangent_error(second), absolute(1e-5))


def largest_difference(tables: dict[str, Table], others: dict[str, Table]) -> float:
    """In the stress profiles and the CTOD traces, each over its own largest value."""
    columns = [("profiles", outputs.STRESS_MAX), ("profiles", outputs.STRESS_MIN), ("ctod_traces", outputs.CTOD)]
    pairs = [(tables[name][column], others[name][column]) for name, column in columns if name in tables]
    return float(np.max([np.abs(one - other).max() / np.abs(other).max() for one, other in pairs]))


def _both_methods(name: str, workflow: str, changes: dict[str, Any]) -> Comparison:
    condensed, whole = (solve(workflow, changes | {"solver.method": method}) for method in ("condensed", "whole"))
    assert (condensed.model["method"], whole.model["method"]) == ("condensed", "whole")
    difference = largest_difference(condensed.tables, whole.tables)
    return Comparison(f"{name}: largest relative difference", "`whole`", 0, difference, absolute(1e-4))


@check(seconds=3, quick=True)
def condensed() -> Iterator[Row]:
    """Stress profiles and CTOD traces by both methods, for four releases of `ti6al4v-crack-advance` on a coarse
    mesh. Tables hold ten figures, so a smaller difference reads as 0."""
    yield _both_methods("Plane stress", "ti6al4v-crack-advance", _SHORT)


@check(seconds=6)
def condensed_elsewhere() -> Iterator[Row]:
    """The same comparison in other states, loads and specimens."""
    growing: dict[str, dict[str, Any]] = {
        "Plane strain, release at maximum load": {"specimen.state": "plane-strain", "study.release_at": "max"},
        "A gauge 5 mm behind the tip": {"study.releases": 1, "study.ctod_distance": "5 mm"},
    }
    for name, changes in growing.items():
        yield _both_methods(name, "ti6al4v-crack-advance", _SHORT | changes)
    reversing = _COARSE | {"study.releases": 2, "loading.ratio": -0.5}
    yield _both_methods("R = −0.5, steps set by the error", "ti6al4v-crack-advance", reversing)
    notch = {"loading.max": "20 MPa√m", "loading.ratio": -1, "mesh.tip_size": "2 um", "specimen.ends": "parallel"}
    yield _both_methods("A notch at R = −1, with parallel ends", "quickstart", _COARSE | notch)


@check(seconds=3)
def error_control() -> Iterator[Row]:
    """The default steps against 200 equal ones in each half cycle, for eight releases of `ti6al4v-crack-advance`
    on a coarse mesh."""
    changes = _COARSE | {"study.releases": 8}
    steps: list[dict[str, int]] = [{}, {"solver.increments": 50}, {"solver.increments": 200}]
    usual, between, fine = (solve("ti6al4v-crack-advance", changes | each).results for each in steps)
    names = {outputs.CTOD_RANGE: "CTOD range (µm)", outputs.CTOD_PLASTIC: "Plastic CTOD range (µm)"}
    names |= {outputs.K_OPEN: "K at opening (MPa√m)", outputs.K_CLOSE: "K at closing (MPa√m)"}
    cause = (
        "The plastic range is what is left of the total, so the error of 0.4% in the opening load, 0.002 µm of elastic "
        "CTOD, is 1% of it. It is step error, and goes with smaller steps."
    )
    known = {outputs.CTOD_PLASTIC: Known(0.2011, cause, percent(0.3), Evidence("with 50 increments"))}
    for key, claim in names.items():
        yield Comparison(claim, "200 increments", fine[key], usual[key], percent(1), known.get(key))
    for key, claim in ((outputs.CLOSURE, "Closure U* (%)"), (outputs.ELASTIC_SHARE, "Elastic share (%)")):
        yield Comparison(claim, "200 increments", fine[key], usual[key], absolute(0.5))
    claim, key = "Plastic CTOD range with 50 increments (µm)", outputs.CTOD_PLASTIC
    yield Comparison(claim, "200 increments", fine[key], between[key], percent(0.25))
