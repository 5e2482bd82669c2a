"""What the load stepping asks of a way to solve the linear equations."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.model import Model
from striation.solvers.fe.points import make_points


class Equations(ABC):
    """Equilibrium of the points' linear laws. Arrays "on the plane" follow `model.plane_nodes`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.threads = 1  # that it may use; set it to 1 while other work has the cores
        self.points = make_points(model.laws, model.volume)
        self.watched: Indices = np.arange(len(model.cells))  # the cells whose strain a solve returns
        self._load = 0.0  # of the last solve

    def on_watched[T](self, kernel: Callable[..., T], *more: float) -> list[T]:
        """What a kernel of `points` returns for the watched cells of each material."""
        return self.on_cells(self.watched, kernel, *more)

    def on_cells[T](self, cells: Indices, kernel: Callable[..., T], *more: object) -> list[T]:
        """The same for any cells."""
        if len(laws := self.model.laws.constants) == 1:
            return [kernel(self.points, laws[0], cells, *more)]
        return [kernel(self.points, law, of_law, *more) for law, of_law in self.model.laws.split(cells)]

    @abstractmethod
    def solve(self, load: float, held: Flags, forces: Floats) -> Floats | None:
        """Fills `points.solved` and returns the displacements on the plane, or None if singular.

        `held` marks the nodes that lie on the plane, and `forces` act on the others.
        """

    @abstractmethod
    def unknowns(self) -> Floats:
        """The value of every unknown of `model.reduction`, from the last solve."""

    def displacement(self) -> Floats:
        """The displacement of every node of the mesh, from the last solve."""
        return self.model.reduction.expand(self.unknowns(), self._load).reshape(self.model.mesh.points.shape)

    # The rest matters only to equations that leave part of the specimen out of a solve.

    def follow_tip(self, station: int) -> None:  # noqa: B027
        """Hears where the crack tip is."""

    def narrow(self, start: float, end: float, bonded: Flags, read: Indices, again: bool) -> Indices | None:
        """May watch fewer cells along a ramp, taking the rest as elastic. Returns those cells if it does.

        `read` lists the nodes on the plane whose displacement is needed all the same.
        It is asked `again` if its first choice proved wrong.
        """
        return None

    def expect(self, start: float, end: float, held: Flags) -> None:  # noqa: B027
        """Hears of a step between two loads that is to be tried, from a guess at the contact."""

    def note_step(self, start: float, end: float, was_held: Flags, held: Flags) -> None:  # noqa: B027
        """Hears that the last solve ended a step."""

    def watch_all(self) -> None:  # noqa: B027
        """Watches every cell again."""

    def forget(self) -> None:  # noqa: B027
        """Hears that the state was replaced, so that earlier loads are no guide."""

    @abstractmethod
    def survey(self, load: float, remember: bool) -> Floats | None:
        """Brings the unwatched cells up to date; `remember` marks a turning point of the load.

        Returns the displacements on the plane, or None if one of those cells yields.
        """
