"""The crack plane: which nodes are bonded, which touch, and how far the rest are open."""

from bisect import bisect
from dataclasses import dataclass

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.model import RIGID, Model
from striation.solvers.jit.compiled import hot


@dataclass
class Crack:
    """Arrays follow `model.plane_nodes`."""

    station: int  # the row of the mesh's path that the tip is at
    bonded: Flags
    held: Flags  # bonded or touching
    gaps: Floats  # the distance from the plane; for a held node its reaction as a length, positive in tension
    forces: Floats  # what still holds the nodes that are being released

    @classmethod
    def unloaded(cls, model: Model) -> "Crack":
        """The crack as meshed."""
        bonded = np.arange(len(model.plane_nodes)) >= len(model.mesh.face)
        return cls(model.mesh.tip_station, bonded, bonded.copy(), np.zeros(len(bonded)), np.zeros(len(bonded)))

    def copy(self) -> "Crack":
        """A copy that shares nothing."""
        return Crack(self.station, self.bonded.copy(), self.held.copy(), self.gaps.copy(), self.forces.copy())

    def unbond(self, nodes: Indices, model: Model) -> None:
        """Frees the tip's nodes. Those in tension keep their reactions as forces, to be taken off in steps."""
        pulled = nodes[self.gaps[nodes] > 0]
        self.forces[pulled] = -model.spring / RIGID * self.gaps[pulled]
        self.gaps[pulled] = 0
        self.held[pulled] = self.bonded[nodes] = False
        self.station += 1


@dataclass(frozen=True)
class Gauge:
    """Reads the full opening at points of the crack face, each between two nodes on the plane."""

    nodes: Indices  # (readings, 2)
    weights: Floats

    @classmethod
    def behind_tip(cls, model: Model, station: int, distance: float) -> "Gauge":
        """One reading for each node of the front, at a distance behind it."""
        mesh = model.mesh
        rows = mesh.path[station::-1]
        # Measured in the crack plane, since the flank of a notch stands off it.
        behind = np.linalg.norm((mesh.points[rows] - mesh.points[rows[0]])[..., ::2], axis=-1)
        place = np.array([np.interp(distance, line, np.arange(len(line))) for line in behind.T])
        place = np.where(np.abs(place - place.round()) < 1e-6, place.round(), place)
        nodes = np.take_along_axis(rows, np.array([np.floor(place), np.ceil(place)], dtype=int), axis=0).T
        return cls(model.place_on_plane[nodes], np.column_stack([1 - place % 1, place % 1]))

    def read(self, openings: Floats) -> Floats:
        """The readings from the openings of the gauge's nodes, which are on the last two axes."""
        return 2 * (openings * self.weights).sum(axis=-1)


class ContactHistory:
    """Which nodes touched at each load of one ramp: a good first guess for the next ramp that way."""

    def __init__(self) -> None:
        self._loads: list[float] = []
        self._held: list[bytes] = []  # which are quicker to compare than arrays

    def record(self, load: float, held: Flags) -> None:
        """Adds a converged state."""
        place = bisect(self._loads, load)
        self._loads.insert(place, load)
        self._held.insert(place, held.tobytes())

    def predict(self, start: float, end: float, frozen: Flags, held: Flags) -> None:
        """Switches the nodes that switched between about these loads."""
        if self._loads and (before := self._nearest(start)) != (after := self._nearest(end)):
            was, will_be = np.frombuffer(before, bool), np.frombuffer(after, bool)
            np.copyto(held, will_be, where=(was != will_be) & ~frozen)

    def _nearest(self, load: float) -> bytes:
        above = min(bisect(self._loads, load), len(self._loads) - 1)
        closer_below = above > 0 and load - self._loads[above - 1] < self._loads[above] - load
        return self._held[above - closer_below]


@hot
def update_contact(plane: Floats, frozen: Flags, tolerance: float, held: Flags, gaps: Floats) -> int:
    """Lets go of nodes in tension and holds those that cross the plane, unless frozen. Returns how many."""
    changes = 0
    for node in range(len(plane)):
        gaps[node] = RIGID * plane[node] if held[node] else plane[node]
        if not frozen[node] and (gaps[node] > tolerance if held[node] else gaps[node] < -tolerance):
            held[node] = not held[node]
            # An unwatched node is not solved for again, and must not be judged twice on this value.
            plane[node] = 0.0
            changes += 1
    return changes
