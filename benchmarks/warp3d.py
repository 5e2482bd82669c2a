"""Writes a node-release case in WARP3D's input language, runs it, and reads its crack openings.

It takes a solid mesh, one Armstrong-Frederick back stress and a constant yield stress: WARP3D's `cyclic` material.
Release 18.3.7 was used. One of its load steps is one of our increments, and its loads are changes.
"""

import re
import resource
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import striation
from measure import Cost, measure
from striation.inputs.loading.programme import LoadCycle
from striation.meshes.mesh import OPENING_AXIS, Floats, Mesh

RESIDUAL_PERCENT = 0.1  # of the load; loose, which favours WARP3D
PENALTY = 1e3  # the stiffness of contact, over that of a tip cell
RELEASE_STEPS = 2  # as many as ours
_NUMBER = r"\s+(-?\d?\.\d+[ED][-+]\d+)"


@dataclass(frozen=True)
class Stretch:
    """Load steps that go straight to a nominal stress, or that free the front at a steady one."""

    change: float
    steps: int
    tip_station: int  # at its end
    kind: str  # "rise", "fall" or "release"


def stretches(mesh: Mesh, cycles: Sequence[LoadCycle], increments: int) -> Iterator[Stretch]:
    """The history, from no load."""
    load, station = 0.0, mesh.tip_station
    for cycle in cycles:
        for target, kind, end in ((cycle.peak, "rise", "max"), (cycle.valley, "fall", "min")):
            yield Stretch(target - load, increments, station, kind)
            load = target
            if cycle.release_at == end:
                station += 1
                yield Stretch(0.0, RELEASE_STEPS, station, "release")


def run(program: Path, case: striation.Case, mesh: Mesh, history: list[Stretch], folder: Path) -> tuple[Cost, Floats]:
    """The cost, and at each peak the opening one cell behind the tip, at each node along the front."""
    lines = [*_structure(case, mesh), *_loads(mesh, history), *_settings(case, mesh), *_commands(mesh, history)]
    deck = folder / "warp3d.inp"
    deck.write_text("\n".join([*lines, "stop", ""]), encoding="ascii")
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))  # its work arrays are on the stack
    cost = measure([str(program)], folder, stdin=deck)
    rows = re.findall(rf"(?m)^\s*(\d+){3 * _NUMBER}\s*$", cost.output)
    behind = np.array([mesh.path[each.tip_station - 1] + 1 for each in history if each.kind == "rise"])
    if len(rows) != behind.size:
        raise RuntimeError(f"WARP3D stopped early:\n{cost.output[-1500:]}")
    openings = np.empty(behind.shape)
    for peak, nodes in enumerate(behind):
        printed = {int(row[0]): row[1 + OPENING_AXIS] for row in rows[peak * len(nodes) : (peak + 1) * len(nodes)]}
        openings[peak] = [2 * float(printed[node].replace("D", "E")) for node in nodes]
    return cost, openings


def _structure(case: striation.Case, mesh: Mesh) -> Iterator[str]:
    material = case.material
    (back_stress,) = material.kinematic
    if material.isotropic or mesh.dimension != 3 or len(mesh.tied):
        raise ValueError("give a solid mesh without tied nodes, a constant yield stress and one back stress")
    yield from ("structure specimen", "material metal")
    yield f"  properties cyclic nonlinear_hardening e {material.modulus} nu {material.poissons_ratio} rho 0.0,"
    yield f"  yld_pt {material.yield_stress} q_u 0.0 b_u 0.0 sig_tol 0.001,"
    yield f"  h_u {back_stress.rate * back_stress.saturation} gamma_u {back_stress.rate}"
    yield from (f"number of nodes {len(mesh.points)} elements {len(mesh.cells)}", "*echo off", "coordinates")
    for node, point in enumerate(mesh.points, start=1):
        yield f"{node} " + " ".join(f"{value:.12e}" for value in point)
    yield "elements"
    yield f"1-{len(mesh.cells)} type l3disop linear material metal order 2x2x2,"
    yield from ("  bbar center_output short", "incidences")
    for cell, nodes in enumerate(mesh.cells + 1, start=1):
        yield " ".join(map(str, [cell, *nodes]))
    yield from ("blocking automatic size = 128", "constraints")
    axes_of = defaultdict(set)
    for dof in [*mesh.fixed, *(3 * mesh.ligament + OPENING_AXIS)]:
        axes_of[dof // 3].add(dof % 3)
    for node, axes in sorted(axes_of.items()):
        yield f"{node + 1} " + " ".join(f"{'uvw'[axis]} 0.0" for axis in sorted(axes))


def _loads(mesh: Mesh, history: list[Stretch]) -> Iterator[str]:
    yield from ("loading unit", "nodal loads")
    for node, axis in zip(*np.nonzero(mesh.forces), strict=True):
        yield f"{node + 1} force_{'xyz'[axis]} {mesh.forces[node, axis]:.12e}"
    yield from ("loading history", "nonlinear")
    done = 0
    for stretch in history:
        # It refuses a step without a load.
        yield f"step {done + 1}-{done + stretch.steps} unit {stretch.change / stretch.steps or 1e-10:.12e}"
        done += stretch.steps


def _settings(case: striation.Case, mesh: Mesh) -> Iterator[str]:
    yield from ("nonlinear analysis parameters", "solution technique sparse direct", "time step 1.0e06")
    yield from ("minimum iterations 1", "maximum iterations 20", f"convergence test norm res tol {RESIDUAL_PERCENT}")
    yield from ("nonconvergent solutions stop", "adaptive on", "line search on", "extrapolate on")
    yield from ("divergence check off", "batch messages off", "material messages off", "trace solution on")
    yield from ("bbar stabilization factor 0.0", "consistent q-matrix off", "contact surfaces", "surface 1 plane")
    (left, _, back), (right, _, front) = mesh.points.min(axis=0) - 1, mesh.points.max(axis=0) + 1
    for x, z in ((left, back), (left, front), (right, back)):  # in this order its normal is +y
        yield f"point {x:.6f} 0.0 {z:.6f}"
    yield f"stiffness {PENALTY * case.material.modulus * mesh.tip_size:.6e}"


def _commands(mesh: Mesh, history: list[Stretch]) -> Iterator[str]:
    done = 0
    for stretch in history:
        behind = " ".join(map(str, mesh.path[stretch.tip_station - 1] + 1))
        if stretch.kind == "release":
            yield from (f"release constraints steps {stretch.steps}", f"{behind} v")
        if done:  # the last step says nothing of one that turns
            yield from ("nonlinear analysis parameters", "extrapolate off next step")
        done += stretch.steps
        yield f"compute displacements for loading history step {done}"
        if stretch.kind == "rise":
            yield f"output wide eformat precision noheader displacements {behind}"
