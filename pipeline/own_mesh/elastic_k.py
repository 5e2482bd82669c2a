"""What stands in for a handbook on the user's own mesh: K from an elastic J, and on a full model KI and KII."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from striation.inputs.errors import RunError
from striation.inputs.materials.material import Material
from striation.meshes.front import front_of
from striation.meshes.mesh import Flags, Floats, Indices, Mesh
from striation.postprocess.fracture.interaction import mode_intensities
from striation.postprocess.fracture.j_integral import Domains, advanced, j_on_rings, spread_warnings
from striation.solvers.fe.analysis import Analysis
from striation.solvers.fe.crack import update_contact
from striation.solvers.fe.fields import Fields, make_fields
from striation.solvers.fe.model import Model
from striation.solvers.fe.newton import GAP_TOLERANCE, MOST_ITERATIONS
from striation.solvers.materials.constants import PLASTIC_STRAIN
from striation.solvers.runtime.parallel import on_root

MIXED = 0.05  # KII over KI. From here on a crack would turn by more than 5°, by the largest hoop stress.


@dataclass(frozen=True)
class ElasticK:
    """In MPa√mm at a nominal stress of 1 MPa."""

    from_j: Floats  # by station and node of the front
    modes: Floats | None  # KI and KII by node of the initial front; None of a half model, or where sections meet there
    warnings: list[str]


def unloaded(mesh: Mesh, material: Material | tuple[Material, ...], state: str) -> Analysis:
    """Equations for when no study has any to lend."""
    return Analysis(Model(mesh, material, state), "whole")


def elastic_k(analysis: Analysis, stations: list[int], tip_radius: float) -> ElasticK:
    """K after each count of releases, of which the first is 0. Rank 0 alone has the fields, and reads them."""
    model, mesh = analysis.model, analysis.model.mesh
    rows, modes, warnings = [], None, []
    main, gauge = front_of(mesh).main, analysis.gauge(mesh.clearance / 2)
    for grown in stations:
        station, bonded = mesh.tip_station + grown, analysis.crack.bonded.copy()
        bonded[model.place_on_plane[mesh.path[mesh.tip_station : station]]] = False
        gaps = _solve(analysis, bonded)
        fields, opens = _fields(analysis, station), gauge.read(gaps[gauge.nodes])[main] > 0
        if mesh.opposite is not None:
            modes = on_root(model.comm, partial(_modes, model, fields, tip_radius, np.empty(0, np.int64)))
            if modes is not None:  # its faces may slide, even if they touch
                opens |= abs(modes[1, main]) > MIXED * abs(modes[0, main])
            if opens and gaps.min() < -GAP_TOLERANCE * mesh.tip_size:
                touching, fields = _settle_contact(analysis), _fields(analysis, station)
                modes = on_root(model.comm, partial(_modes, model, fields, tip_radius, touching))
        k, found = on_root(model.comm, partial(_k_from_j, model, fields, tip_radius, opens, not grown))
        rows.append(k)
        warnings += found
    return ElasticK(np.array(rows), modes, list(dict.fromkeys(warnings)) + _mode_warnings(modes))


def _solve(analysis: Analysis, held: Flags) -> Floats:
    """The elastic displacements on the plane at a unit load."""
    plane = analysis.equations.solve(1.0, held, analysis.crack.forces)
    assert plane is not None, "the analysis has solved these equations already"
    return plane.copy()


def _fields(analysis: Analysis, station: int) -> Fields | None:
    """Those of the last solve, on rank 0."""
    model, equations = analysis.model, analysis.equations
    displacement, strain = equations.displacement(), model.gather_on_root(equations.points.solved)
    if model.comm.rank:
        return None
    unyielded = np.broadcast_to(0.0, (len(model.mesh.cells), model.volume.shape[1], PLASTIC_STRAIN + 6))
    fields = make_fields(model, displacement, unyielded, strain)
    if fields.law_of_cell is not None:  # materials that differ only in how they yield are one here
        alike = np.unique(model.laws.moduli, axis=0, return_inverse=True)[1]
        fields = replace(fields, law_of_cell=alike[fields.law_of_cell])
    return advanced(fields, station)


def _settle_contact(analysis: Analysis) -> Indices:
    """Solves a full model whose faces touch without friction. Returns the nodes that do."""
    model, crack = analysis.model, analysis.crack.copy()
    for _ in range(5 * MOST_ITERATIONS):
        plane = _solve(analysis, crack.held)
        if not update_contact(plane, crack.bonded, GAP_TOLERANCE * model.mesh.tip_size, crack.held, crack.gaps):
            return model.plane_nodes[crack.held & ~crack.bonded]
    raise RunError("the contact of the crack's faces did not settle; check the loads and supports")


def _modes(model: Model, fields: Fields | None, tip_radius: float, touching: Indices) -> Floats | None:
    """KI and KII of a full model, unless sections meet at its tip."""
    assert fields
    domains = Domains(fields, tip_radius, one_section=True)
    if domains.crosses_interface:
        return None
    # The pressure between the faces adds to the integral for KI, as a load would. It does no work in that for KII.
    modes = mode_intensities(fields, domains, model.material, model.state)
    for column in range(model.mesh.path.shape[1]):
        beside = touching[np.abs(domains.frame.column[touching] - column) < 1]
        clear = domains.outer <= domains.frame.distance[beside].min(initial=np.inf)
        modes[0, :, column] = modes[0, clear, column].mean() if clear.any() else 0.0
    return modes.mean(axis=1)


def _k_from_j(
    model: Model, fields: Fields | None, tip_radius: float, opens: bool, is_first: bool
) -> tuple[Floats, list[str]]:
    """K along the front, and what there is to warn of."""
    assert fields
    rings = j_on_rings(fields, tip_radius)
    if rings.value <= 0 or not opens:
        raise RunError("the load does not open the crack; check specimen.load_direction and the supports")
    laws = model.laws.of_material[model.material_of_cell]  # which the rings of a body that yields must heed
    warnings = _section_warnings(
        Domains(fields, tip_radius, one_section=True), Domains(replace(fields, law_of_cell=laws), tip_radius)
    )
    k = np.sqrt(np.maximum(rings.front, 0) * model.material.effective_modulus(model.state))
    return k, warnings + (spread_warnings(rings) if is_first else [])


def _section_warnings(in_one_section: Domains, for_j: Domains) -> list[str]:
    warnings = []
    if in_one_section.crosses_interface:
        warnings.append(
            "Two materials or thicknesses meet at or next to the tip, so its field may not be that of K. K from J "
            "takes the modulus of the section that the crack grows into, and KI and KII are not given."
        )
    if for_j.crosses_interface:
        warnings.append(
            "Another material or thickness lies so near the tip that every ring for J crosses into it, so J is not "
            "that of the tip alone; refine the mesh between them."
        )
    return warnings


def _mode_warnings(modes: Floats | None) -> list[str]:
    if modes is None or np.abs(modes[1]).max() <= MIXED * np.abs(modes[0]).max():
        return []
    share = np.abs(modes[1]).max() / np.hypot(*modes).max()
    return [
        f"The crack is under mixed modes: KII is {share:.0%} of √(KI² + KII²), which K from J stands for. The growth "
        "studies assume mode I and a crack that grows straight ahead, where this one would turn."
    ]
