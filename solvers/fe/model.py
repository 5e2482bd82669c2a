"""The finite-element model on dolfinx, which both ways of solving share."""

from functools import cached_property
from typing import Any

# isort: off
from striation.meshes.signal_guard import keeping_signals
from striation.solvers.runtime.loading import without

with keeping_signals(), without("numba"):
    from mpi4py import MPI  # loads the MPI library that dolfinx is linked against
    import dolfinx
import basix.ufl
import numpy as np
import ufl
# isort: on

from striation.inputs.materials.material import Material
from striation.meshes.elements import element, quadrature_positions
from striation.meshes.initial_stress import cut_forces, initial_tensors
from striation.meshes.mesh import Floats, Indices, Mesh
from striation.solvers.fe.collapsed import loosened
from striation.solvers.fe.footprint import factor_fits
from striation.solvers.fe.reduction import reduce
from striation.solvers.jit.form_cache import compiling
from striation.solvers.materials.cell_laws import CellLaws
from striation.solvers.materials.constants import PLASTIC_STRAIN, constants_of
from striation.solvers.materials.modes import MODES

# A held degree of freedom acts as if on a spring so stiff that it is held to rounding (Irons's method).
# Its minute displacement still has all its digits, and gives the reaction.
RIGID = 1e20
# By dimension: the unknowns past which a plane factor takes gigabytes, and a solid that yields is quicker by multigrid.
MOST_DIRECT_UNKNOWNS = {2: 3_000_000, 3: 15_000}
NEARLY_INCOMPRESSIBLE = 0.48  # a Poisson's ratio at which multigrid takes about three times the iterations


def default_linear_solver(mesh: Mesh, poissons_ratio: float, comm: MPI.Comm) -> str:
    """`direct`, or `iterative` where that is faster or a factor would outgrow the job's memory."""
    suits = mesh.points.size <= MOST_DIRECT_UNKNOWNS[mesh.dimension] or poissons_ratio > NEARLY_INCOMPRESSIBLE
    return "direct" if suits and factor_fits(mesh.points.size, mesh.dimension, comm) else "iterative"


class Model:
    """A mesh and a material, or one for each of its sections, shared out over the ranks of `comm`.

    `material` and `constants` are those at the tip.
    Outside plane stress the change of volume is averaged over each quadrilateral or hexahedron (B-bar),
    so that plastic flow does not lock. A quadratic one keeps its linear part too.
    """

    def __init__(
        self,
        mesh: Mesh,
        material: Material | tuple[Material, ...],
        state: str,
        comm: MPI.Comm = MPI.COMM_SELF,
        linear_solver: str | None = None,
    ) -> None:
        self.materials = material if isinstance(material, tuple) else (material,)
        material = self.materials[mesh.tip_section if len(self.materials) > 1 else 0]
        self.mesh, self.material, self.state, self.comm = mesh, material, state, comm
        self._is_shared = comm.size > 1
        prestressed = mesh.initial_stress is not None
        self.constants = constants_of(material, state, prestressed)
        poissons_ratio = max(each.poisson for each in self.materials)
        self.linear_solver = linear_solver or default_linear_solver(mesh, poissons_ratio, comm)
        self.element = element(mesh.cell_type)
        self.averages_volume = state != "plane-stress" and self.element.pressure_degree is not None
        self.spring = RIGID * material.modulus * mesh.tip_size ** (mesh.dimension - 2)
        self.plane_nodes = np.concatenate([mesh.face, mesh.ligament])
        self.place_on_plane = np.full(len(mesh.points), -1)
        self.place_on_plane[self.plane_nodes] = np.arange(len(self.plane_nodes))
        self.reduction = reduce(mesh)

        lagrange = basix.ufl.element("Lagrange", self.element.shape, self.element.degree, shape=(mesh.dimension,))
        given = slice(None if comm.rank == 0 else 0)
        loose = loosened(mesh.points, mesh.cells)
        points, cells = loose or (mesh.points, mesh.cells)
        cells = np.ascontiguousarray(cells[given][:, self.element.basix_order])
        self.domain = dolfinx.mesh.create_mesh(comm, cells, lagrange, points[given])
        self.space = dolfinx.fem.functionspace(self.domain, lagrange)
        # dolfinx numbers cells and nodes its own way; these give the mesh's number for each of this rank's.
        self.cells: Indices = np.array(self.domain.topology.original_cell_index, dtype=np.int64)
        self.cell_nodes: Indices = mesh.cells[self.cells][:, self.element.basix_order]
        self.has_loose_cells = loose is not None
        self.local_cells = np.arange(len(self.cells), dtype=np.int32)
        jacobian = abs(ufl.JacobianDeterminant(self.domain))
        self.volume: Floats = self._tabulate(jacobian) * self.element.weights
        self.thickness = mesh.cell_thickness[self.cells]
        self.volume *= self.thickness[:, None]
        sections = mesh.sections if len(self.materials) > 1 else None
        self.material_of_cell = sections.of_cell if sections else np.zeros(len(mesh.cells), np.int64)
        self.laws = CellLaws(self.materials, state, self.material_of_cell[self.cells], prestressed)

    @cached_property
    def least_yield_stress(self) -> float | None:
        """The lowest stress at which any cell first yields; None if all are elastic."""
        return min((each.hardening.initial_yield for each in self.materials if each.hardening), default=None)

    def virgin_state(self) -> Floats:
        """The state of the mesh's points before any load."""
        by_cell = self.laws.virgin_states()[self.laws.of_material[self.material_of_cell]]
        state = np.repeat(by_cell[:, None], self.volume.shape[1], axis=1)
        if self.mesh.initial_stress:
            modes = MODES[self.state]
            first = PLASTIC_STRAIN + len(modes)
            state[..., first : first + len(modes)] = -np.tensordot(initial_tensors(self.mesh), modes, ((2, 3), (1, 2)))
        return state

    @cached_property
    def cut_forces(self) -> Floats:
        """What the initial stress puts on each node of the plane. A held node's reaction is then the whole of it."""
        return cut_forces(self.mesh)[self.plane_nodes] if self.mesh.initial_stress else np.zeros(len(self.plane_nodes))

    def strain(self, displacement: Any) -> Any:
        """The modes of a displacement's strain, in UFL."""
        axes = self.mesh.dimension
        gradient = ufl.grad(displacement)
        return ufl.as_vector(
            [ufl.inner(ufl.as_matrix(mode[:axes, :axes].tolist()), gradient) for mode in MODES[self.state]]
        )

    def expression(self, formula: Any) -> Any:
        """A UFL formula compiled for the quadrature points."""
        with compiling(self.comm) as options:
            return dolfinx.fem.Expression(formula, self.element.points, comm=self.comm, jit_options=options)

    def average_volume_change(self, strain: Floats) -> None:
        """Applies B-bar, in place, to an array by cell, point and mode."""
        if self.averages_volume:
            parts = np.einsum("cqk,cq,cq...->ck...", self.pressure_modes, self.volume, strain[:, :, 0])
            strain[:, :, 0] = np.einsum("cqk,ck...->cq...", self.pressure_modes, parts)

    @cached_property
    def pressure_modes(self) -> Floats:
        """The fields that B-bar keeps, orthonormal over each cell: (cells, points, fields)."""
        fields = np.ones((*self.volume.shape, 1))
        if not self.element.pressure_degree:
            return fields / np.sqrt(self.volume.sum(axis=1))[:, None, None]
        positions = quadrature_positions(self.mesh)[self.cells]
        fields = np.concatenate([fields, positions - positions.mean(axis=1, keepdims=True)], axis=2)
        root = np.sqrt(self.volume)[..., None]
        return np.linalg.qr(root * fields)[0] / root

    @cached_property
    def strain_operator(self) -> Floats:
        """The strain from a cell's degrees of freedom: (cells, points, modes, degrees of freedom)."""
        operator = self._tabulate(self.strain(ufl.TestFunction(self.space)))
        self.average_volume_change(operator)
        return operator

    @cached_property
    def volume_operator(self) -> Floats:
        """The same for only the first mode, the change of volume: with B-bar, and then without."""
        change = self.strain(ufl.TestFunction(self.space))[0]
        operator = self._tabulate(ufl.as_vector([change, change]))
        self.average_volume_change(operator)
        return operator

    def total(self, value: float) -> float:
        """The sum over the ranks. One rank is spared MPI, which takes as long as a small solve."""
        return float(self.comm.allreduce(value)) if self._is_shared else value

    def largest(self, value: float) -> float:
        """The largest over the ranks."""
        return float(self.comm.allreduce(value, MPI.MAX)) if self._is_shared else value

    def gather(self, values: Floats) -> Floats:
        """An array by this rank's cells, as one by the mesh's cells on every rank."""
        whole = np.zeros((len(self.mesh.cells), *values.shape[1:]))
        whole[self.cells] = values
        self.comm.Allreduce(MPI.IN_PLACE, whole)
        return whole

    def gather_on_root(self, values: Floats) -> Floats:
        """The same on rank 0 alone, which spares the memory of the others. They get no cells."""
        comm = self.comm
        if comm.rank:
            comm.send(self.cells, 0)
            comm.Send(np.ascontiguousarray(values, float), 0)
            return values[:0]
        whole = np.empty((len(self.mesh.cells), *values.shape[1:]))
        whole[self.cells] = values
        for rank in range(1, comm.size):
            cells = comm.recv(source=rank)
            comm.Recv(part := np.empty((len(cells), *values.shape[1:])), rank)
            whole[cells] = part
        return whole

    def _tabulate(self, formula: Any) -> Floats:
        return np.ascontiguousarray(self.expression(formula).eval(self.domain, self.local_cells))
