"""The accumulated plastic strain at the crack tip."""

import numpy as np

from striation.meshes.elements import quadrature_positions
from striation.meshes.mesh import Floats
from striation.solvers.fe.analysis import Analysis
from striation.solvers.materials.constants import ACCUMULATED


class TipStrain:
    """Reads the mean over the quadrature point nearest the tip in each cell that touches it; in 3D, the whole front."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, model = analysis, analysis.model
        self._positions = quadrature_positions(model.mesh)[model.cells]
        self._on_plane = np.flatnonzero((model.place_on_plane[model.cell_nodes] >= 0).any(axis=1))
        self._station = -1

    def read(self) -> float:
        """The strain at the present tip, summed over all reversals since the first loading."""
        return self.mean(self._analysis.equations.points.state[..., ACCUMULATED])

    def mean(self, values: Floats) -> float:
        """The same mean of any values by cell and point."""
        return self.average(self.pick(values))

    def pick(self, values: Floats) -> Floats:
        """Those of the values that are at this rank's points of the tip."""
        model, station = self._analysis.model, self._analysis.crack.station
        if station != self._station:
            self._station = station
            touching, corners = np.nonzero(np.isin(model.cell_nodes[self._on_plane], model.mesh.path[station]))
            self._cells = self._on_plane[touching]
            nodes = model.mesh.points[model.cell_nodes[self._cells, corners]]
            self._points = np.linalg.norm(self._positions[self._cells] - nodes[:, None], axis=-1).argmin(axis=1)
        return np.asarray(values[self._cells, self._points])

    def average(self, picked: Floats) -> float:
        """The mean over all ranks of values that were picked."""
        total = self._analysis.model.total
        return total(float(picked.sum())) / total(len(picked))
