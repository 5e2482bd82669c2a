"""The elastic solves of one mesh: K at each end of its front, under the load and under pressures on its faces."""

import numpy as np

from striation.inputs.errors import RunError
from striation.inputs.materials.material import Material
from striation.k_table import face_loads
from striation.k_table.columns import FORCE, LOAD, LOG_PRESSED, MOMENT, START, UNEVEN, column_count, polynomial_columns
from striation.meshes.elements import shape_gradients
from striation.meshes.front import front_frame, front_of
from striation.meshes.mesh import OPENING_AXIS, Floats, Mesh
from striation.meshes.plane_facets import plane_facets
from striation.postprocess.fracture.signed_k import Elastic, MutualEnergy, cells_moved, virtual_advance
from striation.simulation.finite_elements import suits_condensed
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.model import Model
from striation.solvers.materials.modes import to_tensors

END_SHARE = 1 / 6  # of a front: the weight of K falls from an end to nothing over 15° of a quarter ellipse


def solve_mesh(
    mesh: Mesh,
    materials: tuple[Material, ...],
    state: str,
    length: float,
    ends: int,
    axes: tuple[int, ...],
    *others: Mesh,
) -> Floats:
    """The `columns` at each end that is read. `axes` are those along which face loads vary.

    `others` is the mesh as seen from a second tip; the tip with the higher K is then kept.
    `ends` is 2 for a curved front, that of the length first; 1 for a straight one's first; 0 for its mean.
    The faces are free to pass through each other, so that the solutions add.
    """
    tips = (mesh, *others)
    model = Model(mesh, materials, state, linear_solver="direct")
    equations, count = _equations(model), len(mesh.points)
    held = np.arange(len(model.plane_nodes)) >= len(mesh.face)
    faces = plane_facets(mesh, np.union1d(mesh.face, [tip.path[tip.tip_station] for tip in tips]))
    advances = [virtual_advance(tip, weights) for tip in tips for weights in _end_weights(mesh, ends)]
    cells = [cells_moved(mesh, advance) for advance in advances]
    moduli = model.laws.moduli[model.laws.of_material[model.material_of_cell], None]

    def solved(load: float, pressure: Floats | float) -> tuple[list[Elastic], Floats]:
        if equations.solve(load, held, faces.forces(pressure, count)[model.plane_nodes] * ~held) is None:
            raise RunError("the stiffness matrix is singular; check that the specimen is supported")
        stress, displacement = moduli * model.gather(equations.points.solved), equations.displacement()
        stresses = (to_tensors(state, stress[some]) for some in cells)
        return [Elastic(displacement, each, pressure, mesh.body_force if load else None) for each in stresses], stress

    readers = [
        MutualEnergy(mesh, faces, advance, pressed, materials[model.material_of_cell[some[0]]].effective_modulus(state))
        for advance, pressed, some in zip(advances, solved(0.0, 1.0)[0], cells, strict=True)
    ]
    if not all(reader.pressed_k > 0 for reader in readers):
        raise RunError("the cells round the crack's front are too distorted for K; lower mesh.grading")

    def ratios(solutions: list[Elastic]) -> list[float]:
        return [reader.ratio(each) for reader, each in zip(readers, solutions, strict=True)]

    table = np.zeros((len(readers), column_count(axes)))
    table[:, LOG_PRESSED] = np.log([reader.pressed_k for reader in readers])
    loaded, stress = solved(1.0, 0.0)
    table[:, LOAD] = ratios(loaded)
    if mesh.dimension == 2:
        table[:, [FORCE, MOMENT]] = [_ligament_loads(tip, state, stress) for tip in tips]
    corners, positions = mesh.points[faces.nodes], faces.positions
    if len(tips) > 1:  # distances run both ways from the middle
        middle = np.mean([tip.tip for tip in tips], axis=0)
        corners, positions = corners - middle, np.abs(positions - middle)
        corners = np.abs(corners) if (corners[:, 0, 0] * corners[:, 1, 0] > 0).all() else corners.clip(0)
    corners = corners.reshape(-1, mesh.dimension)
    table[:, START] = length - np.ptp(corners[:, 0])
    for axis in axes:
        pressures = face_loads.polynomials(positions[..., axis], corners[:, axis].min(), corners[:, axis].max())
        table[:, polynomial_columns(axes, axis)] = np.transpose([ratios(solved(0.0, each)[0]) for each in pressures])
    if len(tips) == 1:
        return table
    k = table[:, LOAD] * np.exp(table[:, LOG_PRESSED])
    table[:, UNEVEN] = np.ptp(k) / (np.abs(k).max() or 1.0)
    return table[[np.abs(k).argmax()]]


def _equations(model: Model) -> Equations:
    """`condensed` is the quicker on a solid. On a plane mesh it would not repay the compiling of its kernels."""
    if model.mesh.dimension == 3 and suits_condensed(model.mesh):
        from striation.solvers.fe.condensed.equations import Condensed

        return Condensed(model)
    from striation.solvers.fe.whole.equations import Whole

    return Whole(model)


def _end_weights(mesh: Mesh, ends: int) -> list[Floats]:
    """By node of the front."""
    positions = front_of(mesh).positions
    if not ends:
        return [np.ones(len(positions))]
    along_length = front_frame(mesh).forward[mesh.path[mesh.tip_station, [0, -1]], 0]
    first = positions[[0, -1]][np.argsort(-np.abs(along_length))] if ends == 2 else positions[:1]
    return [np.maximum(1 - np.abs(positions - end) / (END_SHARE * np.ptp(positions)), 0) for end in first]


def _ligament_loads(mesh: Mesh, state: str, stress: Floats) -> tuple[float, float]:
    """The force across a plane mesh's ligament, and its moment about the far end."""
    ligament = mesh.path[mesh.tip_station :, 0]
    on_it = np.isin(mesh.cells, ligament)
    cells = np.flatnonzero(on_it.any(axis=1) & (mesh.centroids()[:, OPENING_AXIS] > 0))
    gradients, volume = shape_gradients(mesh, cells)
    across = to_tensors(state, stress[cells])[..., OPENING_AXIS, :2] * mesh.cell_thickness[cells, None, None]
    forces = -np.einsum("cqnj,cqj,cq->cn", gradients, across, volume) * on_it[cells]
    arms = np.abs(mesh.points[ligament[-1], 0] - mesh.points[mesh.cells[cells], 0])
    return float(forces.sum()), float((forces * arms).sum())
