"""Monotonic and cyclic plastic zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from striation.inputs.irwin import FEWEST_CELLS_IN_CYCLIC_ZONE
from striation.meshes.elements import element
from striation.meshes.front import front_frame, front_of
from striation.meshes.mesh import OPENING_AXIS, Flags, Mesh
from striation.meshes.pieces import pieces_of
from striation.solvers.fe.fields import Fields


@dataclass(frozen=True)
class Zone:
    """The extent of a plastic zone, to the nearest quadrature point."""

    length: float  # along the ligament
    radius: float  # the furthest point ahead of the tip, at any angle
    crosses_ligament: bool


def monotonic_points(at_max: Fields) -> Flags:
    """The points that have yielded by the maximum load."""
    return at_max.accumulated_strain > 0


def cyclic_points(at_max: Fields, at_min: Fields) -> Flags:
    """The points that yield again on the way down."""
    return at_min.accumulated_strain > at_max.accumulated_strain + 1e-7


def measure_zone(mesh: Mesh, yielded: Flags, station: int | None = None) -> Zone:
    """The zone of yielded points that is joined to the tip; in 3D, at the front's main node."""
    return zones_along_front(mesh, yielded, station, [front_of(mesh).main])[0]


def zones_along_front(
    mesh: Mesh, yielded: Flags, station: int | None = None, columns: Sequence[int] | None = None
) -> list[Zone]:
    """The zone in the cells beside each node of the front. A yielded back face is not part of it."""
    ahead, frame = mesh.path[mesh.tip_station if station is None else station :], front_frame(mesh, station)
    cells = np.flatnonzero(yielded.any(axis=1))
    nodes = mesh.cells[cells]
    region = pieces_of(np.column_stack([np.repeat(nodes[:, 0], nodes.shape[1]), nodes.ravel()]), len(mesh.points))
    cells = cells[np.isin(region[nodes[:, 0]], region[ahead[:3]])]
    nodes = mesh.cells[cells]
    coordinates = np.stack([frame.ahead, mesh.points[:, OPENING_AXIS] - mesh.tip[OPENING_AXIS], frame.column])
    forward, height, place = coordinates[:, nodes] @ element(mesh.cell_type).values.T
    on_ligament = np.isin(nodes, ahead).any(axis=1)[:, None]
    zones = []
    for column in range(ahead.shape[1]) if columns is None else columns:
        in_front = yielded[cells] & (forward > 0) & (np.abs(place - column) <= 0.5)
        zones.append(
            Zone(
                length=float(forward[in_front & on_ligament].max(initial=0)),
                radius=float(np.hypot(forward, height)[in_front].max(initial=0)),
                crosses_ligament=bool(forward[in_front].max(initial=0) > 0.9 * frame.ahead[ahead[-1, column]]),
            )
        )
    return zones


def coarse_mesh_warnings(mesh: Mesh, cyclic: Zone) -> list[str]:
    """Says so if too few cells span the cyclic zone."""
    cells = cyclic.radius / mesh.tip_size
    if cells >= FEWEST_CELLS_IN_CYCLIC_ZONE:
        return []
    return [
        f"The mesh is coarse for the cyclic plastic zone, which spans {cells:.1f} tip cells where "
        f"{FEWEST_CELLS_IN_CYCLIC_ZONE} or more are advised; see if the results change with a finer one "
        "(mesh.tip_size, if it is generated)."
    ]
