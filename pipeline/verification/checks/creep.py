"""The creep laws of the `process-zone` study, inside the finite-element solve, against closed forms.
The constants are round numbers, not those of an alloy.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from striation.inputs.materials.creep import ThetaProjection
from striation.inputs.materials.material import Material
from striation.inputs.specimens import DoubleEdgeCrack, EdgeCrack, ThroughCrack
from striation.meshes.elements import quadrature_positions
from striation.meshes.generated.planar import mesh_plate
from striation.meshes.generated.rings import with_rings
from striation.meshes.mesh import Floats, Mesh
from striation.solvers.creep.laws import (
    CREEP_STRAIN,
    DAMAGE,
    VARIABLES,
    age,
    creep_constants_of,
    named_variables,
)
from striation.solvers.creep.memory import CreepMemory
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.model import Model
from striation.solvers.fe.stepping import Steps
from striation.solvers.materials.constants import PLASTIC_STRAIN
from striation.studies.process_zone.loop import Probe
from striation.verification.cases import build
from striation.verification.claims import Comparison, Evidence, Known, Row, absolute, check, percent

TITLE = "Creep"
COMPARES = "Creep curves, relaxation and crack-tip fields, with closed forms"

ELASTIC: dict[str, Any] = {"youngs_modulus": "100 GPa", "poissons_ratio": 0.3}
PLASTIC = ELASTIC | {"yield_stress": "400 MPa", "kinematic": [{"rate": 200, "saturation": "400 MPa"}]}
NORTON = {"law": "norton", "rate": "1e-6 /s", "stress": "500 MPa", "exponent": 5}
THETA: dict[str, Any] = {
    "law": "theta-projection",
    "time_unit": "h",
    "theta1": {"a": -3, "b": 0.001},
    "theta2": {"a": -9, "b": 0.002, "c": 0.01},
    "theta3": 0.01,
    "theta4": {"a": -11, "b": 0.0004, "c": 0.01, "d": 2e-6},
    "failure_strain": 0.2,
    "tested_stresses": ["300 MPa", "800 MPa"],
}
KELVIN, HOUR = 800.0, 3600.0
RIEDEL_RICE = "Closed form (Riedel–Rice)"
FURTHER_TERMS = (
    "The exponent is that of the leading term of the field. In plane strain the further terms, which the specimen "
    "sets, are still large on the ligament at these distances. So the excess fades towards the tip, and stays when the "
    "cells are halved."
)


def thetas(stress: float) -> tuple[float, float, float, float]:
    """θ1 to θ4 of `THETA`, worked out apart from the solver, with the rates per hour."""
    second, fourth = -9 + 0.002 * stress + 0.01 * KELVIN, -11 + 0.0004 * stress + (0.01 + 2e-6 * stress) * KELVIN
    return 10 ** (-3 + 0.001 * stress), 10**second, 0.01, 10**fourth


def theta_strain(stress: float, hours: float) -> float:
    """The θ curve."""
    first, second, third, fourth = thetas(stress)
    return float(first * (1 - np.exp(-second * hours)) + third * (np.exp(fourth * hours) - 1))


def evolution_rates(stress: float) -> tuple[float, float, float, float]:
    """The virgin creep rate, and the rates of hardening, recovery and damage (Hurley et al. 2007, Eq. 11)."""
    first, second, third, fourth = thetas(stress)
    virgin = first * second + third * fourth
    return virgin, second / virgin, second * third * fourth / virgin, 1 / third


def loaded(mesh: Mesh, material: dict[str, Any], load: float, state: str, method: str = "condensed") -> Analysis:
    """A mesh that has been taken to a load."""
    analysis = Analysis(Model(mesh, Material(**material), state), method)
    analysis.ramp(load, Steps())
    return analysis


@check(seconds=2, quick=True)
def theta_curve() -> Iterator[Row]:
    """A block is held at 600 MPa through primary and tertiary creep: once elastic, and once past yield."""
    source = "Hurley et al. 2007, Eq. 10"
    for name, material in {"elastic": ELASTIC, "yielded": PLASTIC}.items():
        analysis = loaded(_blocks(2), material | {"creep": THETA}, 600, "plane-stress")
        start = analysis.fields().strain[0, 0]
        with analysis.holding(KELVIN) as hold:
            for hours in (0.1, 10, 150):
                hold.wait(HOUR * hours - hold.time)
                expected, found = theta_strain(600, hours), hold.variables[0, 0]
                claim = f"Creep strain after {hours:g} h, {name}"
                yield Comparison(claim, source, expected, found[CREEP_STRAIN], percent(0.1))
        across, along, _ = np.diag(analysis.fields().strain[0, 0] - start)
        yield Comparison(f"Stretch of the block by then, {name}", source, expected, along, percent(0.1))
        yield Comparison(f"Its strain across, {name}", "Constant volume", -expected / 2, across, percent(0.1))
    yield Comparison("Damage by then", "Strain over failure strain", expected / 0.2, found[DAMAGE], percent(0.1))


@check(seconds=0.5, quick=True)
def changing_stress() -> Iterator[Row]:
    """A point creeps at 700, 400 and 750 MPa in one step each, and its rate equations are integrated by Runge–Kutta."""

    def rates(_: float, values: Floats, stress: float) -> list[float]:
        virgin, hardening, recovery, softening = evolution_rates(stress)
        base, steady, w = virgin * (1 + values[1] + values[2]), recovery / hardening, values[3]
        return [base + steady * w, -hardening * base, recovery, softening * steady * (1 + w)]

    expected, variables = np.zeros(4), np.zeros(VARIABLES)
    law = creep_constants_of(ThetaProjection(**THETA), KELVIN)
    for stress, hours in [(700.0, 0.5), (400.0, 15), (750.0, 30)]:
        expected = solve_ivp(rates, (0, hours), expected, args=(stress,), rtol=1e-10, atol=1e-13).y[:, -1]
        age(law, stress, HOUR * hours, variables.copy(), variables)
    strain, _, *internal = named_variables(variables).values()
    names = ("Creep strain", "Hardening H", "Recovery R", "Damage W")
    for name, reference, found in zip(names, expected, [strain, *internal], strict=True):
        yield Comparison(name, "SciPy's solve_ivp", reference, float(found), percent(1e-4))


@check(seconds=2, quick=True)
def norton_relaxation() -> Iterator[Row]:
    """A block is stretched to 500 MPa and clamped for 10⁷ s, with n = 5; then again at two finer time tolerances."""
    exact, found = _relaxation()
    worst = np.abs(found / exact - 1).argmax()
    source = "Closed form, σ₀ (1 + (n − 1) E ε̇₀ t/σ₀)^(−1/(n − 1))"
    yield Comparison("Stress at the worst step (MPa)", source, exact[worst], found[worst], percent(0.5))
    errors = [np.abs(found / exact - 1) for exact, found in (_relaxation(1e-2), _relaxation(1e-4))]
    order = np.log(errors[0].max() / errors[1].max()) / np.log(len(errors[1]) / len(errors[0]))
    yield Comparison("Order of convergence in the time step", "Midpoint rule", 2, order, absolute(0.3))


def _further(slope: float) -> Known:
    return Known(slope, FURTHER_TERMS, shown_by=Evidence("Further terms"))


@check(seconds=10)
def riedel_rice() -> Iterator[Row]:
    """Cracked plates creep by Norton's law to a steady state. The slope of log stress against log distance is fitted
    from 1 to 30 µm, which is 10 to 300 tip cells, and compared with −1/(n + 1), at which the dissipation falls as 1/r.
    The edge crack has a/W = 0.3.
    """
    edge = EdgeCrack(width="10 mm", crack_length="3 mm")
    deep = DoubleEdgeCrack(width="20 mm", crack_length="9 mm")
    runs = {
        "edge crack, plane stress, n = 3": (edge, "plane-stress", 3, None),
        "edge crack, plane strain, n = 5": (edge, "plane-strain", 5, _further(-0.1879)),
        "double edge crack, 2a/W = 0.9, plane strain, n = 5": (deep, "plane-strain", 5, _further(-0.1734)),
    }
    openings: list[float] = []
    for name, (specimen, state, power, known) in runs.items():
        mises, opening = _steady_slopes(specimen, state, power, 0.3)
        exponent = -1 / (power + 1)
        openings.append(opening)
        yield Comparison(f"Von Mises stress, mean round rings: {name}", RIEDEL_RICE, exponent, mises, percent(3))
        yield Comparison(f"Opening stress on the ligament: {name}", RIEDEL_RICE, exponent, opening, percent(3), known)
    nearer = _steady_slopes(edge, "plane-strain", 5, 0.3, tip_size=1e-6)[1]
    claim = "Opening stress of the edge crack in plane strain, a hundred times nearer the tip"
    yield Comparison(claim, RIEDEL_RICE, -1 / 6, nearer, percent(3), _further(-0.180))
    claim = "Further terms fade: the excess there, over that further out"
    yield Comparison(claim, "They are of higher order in r", (0, 0.9), (nearer + 1 / 6) / (openings[1] + 1 / 6))
    finer = _steady_slopes(edge, "plane-strain", 5, 0.15)[1]
    claim = "Further terms are not an error of the mesh: the same slope with rings of cells half the size"
    yield Comparison(claim, "The coarser mesh", openings[1], finer, percent(3))


@check(seconds=3)
def remeshing() -> Iterator[Row]:
    """The specimen of the `creep-fatigue` workflow creeps for an hour at 250 MPa. Its 2 mm crack is then moved by
    0.5 mm and meshed anew, as in the paper, and the damage on the new mesh is compared with that on the old.
    """
    case = build("creep-fatigue")
    assert case.material.creep and isinstance(case.specimen, ThroughCrack)
    specimens = (case.specimen.model_copy(update={"crack_length": length}) for length in (2.0, 2.5))
    old, new = (Model(mesh_plate(specimen, 0.02, 0.08), case.material, "plane-strain") for specimen in specimens)
    analysis, memory = Analysis(old), CreepMemory()
    analysis.ramp(250, Steps())
    with analysis.holding(case.loading.temperature) as hold:
        hold.wait(HOUR)
    before, after = (quadrature_positions(model.mesh) for model in (old, new))
    memory.add(before, 0 * hold.variables, hold.variables, hold.time, np.ones((2, *before.shape[:2])))
    memory.move_on(creep_constants_of(case.material.creep, case.loading.temperature), after, 2.0, *np.empty((2, 0)))
    fields = [
        (before - old.mesh.tip, old.gather(old.volume), hold.variables[..., DAMAGE]),
        (after - old.mesh.tip, new.gather(new.volume), memory.at(after)[..., DAMAGE]),
    ]
    source = "Hurley et al. 2007, Figure 4"
    was, now = (float(np.vdot(volume, damage)) for _, volume, damage in fields)
    yield Comparison("Damage summed over the section (mm²)", source, was, now, percent(2))
    for x, y in [(0.0, 0.25), (0.25, 0.25), (0.5, 0.0), (1.0, 1.0)]:
        was, now = (Probe(points, volume, np.array([x, y])).scalar(damage) for points, volume, damage in fields)
        yield Comparison(f"Damage {x:g} mm ahead of the old tip and {y:g} mm above", source, was, now, percent(2))


def _blocks(count: int) -> Mesh:
    """Unit squares side by side under one level end, of which the load pulls with 1 MPa each."""
    nodes = np.arange(4 * count).reshape(count, 4)
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    points = np.concatenate([square + np.array([2 * index, 0]) for index in range(count)])
    bottom, top = nodes[:, :2].ravel(), nodes[:, 2:].ravel()
    forces = np.zeros_like(points)
    forces[top, 1] = 0.5
    held = 2 * nodes[:, 0]
    return Mesh(points, nodes, "quad", bottom[:0], bottom, bottom[:, None], 0, held, 2 * top + 1, forces, 1.0, 1.0)


def _relaxation(tolerance: float | None = None) -> tuple[Floats, Floats]:
    """The exact stress and the model's after each step. The clamped block starts from an inelastic strain."""
    mesh, material = _blocks(1), ELASTIC | {"creep": NORTON}
    stretched = loaded(mesh, material, 500, "plane-stress").snapshot()
    stretched.state[..., PLASTIC_STRAIN : PLASTIC_STRAIN + 3] = -stretched.strain
    stretched.strain[:] = 0
    clamped = replace(mesh, fixed=np.array([0, 5, 7]), tied=mesh.tied[:0])
    analysis = Analysis(Model(clamped, Material(**material), "plane-stress"))
    analysis.restore(stretched)
    times, stresses = [], []
    with analysis.holding() as hold:
        hold.tolerance = tolerance or hold.tolerance
        while hold.time < 1e7:
            hold.step(1e7)
            times.append(hold.time)
            stresses.append(analysis.equations.points.stress[0, 0, 0] * np.sqrt(2))  # mode 0 is (xx + yy)/√2
    return 500 * (1 + 4 * 100e3 * 1e-6 / 500 * np.array(times)) ** -0.25, np.array(stresses)


def _steady_slopes(
    specimen: ThroughCrack, state: str, power: int, grading: float, tip_size: float = 1e-4
) -> tuple[float, float]:
    """Of the von Mises stress, averaged round rings as its dissipation is, and of the ligament's opening stress."""
    mesh = with_rings(mesh_plate(specimen, 0.05, 0.4), tip_size, grading)
    assert mesh
    net_stress = 140
    load = net_stress * specimen.ligament / specimen.longest_crack
    analysis = loaded(mesh, ELASTIC | {"creep": NORTON | {"exponent": power}}, load, state)
    with analysis.holding() as hold:
        hold.tolerance = 0.5  # only the end matters
        hold.wait(1e7 * 5**power)
    fields, volume = analysis.fields(), analysis.model.gather(analysis.model.volume)
    points, radii = quadrature_positions(mesh) - mesh.tip, np.geomspace(10, 300, 12) * mesh.tip_size
    # Rings with soft edges, so that it does not matter how they cut the cells.
    rings = volume * np.maximum(1 - np.log2(np.linalg.norm(points, axis=-1) / radii[:, None, None]) ** 2, 0)
    mises = [np.average(fields.mises_stress ** (power + 1), weights=ring) ** (1 / (power + 1)) for ring in rings]
    opening = [Probe(points, volume, np.array([radius, 0])).tensor(fields.stress)[1, 1] for radius in radii]
    slopes = np.polyfit(np.log(radii), np.log([mises, opening]).T, 1)[0]
    return slopes[0], slopes[1]
