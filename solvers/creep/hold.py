"""Time stepping at a constant load, while the material creeps."""

import math

import numpy as np

from striation.meshes.mesh import Floats, Indices
from striation.solvers.creep.laws import VARIABLES, creep_constants_of
from striation.solvers.creep.points import begin_step, end_step, linearise, make_creep_points
from striation.solvers.fe import points as rate_independent
from striation.solvers.fe.crack import ContactHistory, Crack
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.newton import Response
from striation.solvers.fe.points import Points
from striation.solvers.fe.stepping import NotConverged, Ramp
from striation.solvers.materials.constants import Constants
from striation.solvers.runtime.timing import Timings

TIME_ERROR = 0.05  # see `end_step`; the error that a whole hold gathers is some fifty times smaller
FASTEST_GROWTH = 3  # of one step over the last
MOST_REJECTIONS = 25  # in a row
MOST_STEPS = 20_000


class Hold(Ramp):
    """A ramp along which time passes in place of load. Every cell must be watched.

    `variables` are the creep variables to start from, by the mesh's cells; by default, those of virgin material.
    """

    def __init__(
        self,
        equations: Equations,
        crack: Crack,
        load: float,
        timings: Timings,
        temperature: float | None,
        variables: Floats | None = None,
    ) -> None:
        super().__init__(equations, crack, load, load, ContactHistory(), timings)
        self._model = model = equations.model
        assert model.material.creep is not None, "a study that holds has checked that the material creeps"
        assert len(model.laws.constants) == 1, "only handbook specimens are held"
        start = np.zeros((*model.volume.shape, VARIABLES)) if variables is None else variables[model.cells]
        law = creep_constants_of(model.material.creep, temperature)
        self._creep = make_creep_points(law, start, len(model.constants.moduli))
        self._response = Response(self._take_step, self._step_back)
        self.tolerance, self._steps = TIME_ERROR, 0
        self._size = self._last_size = 0.0
        self._last_change = np.zeros_like(equations.points.strain)
        self._next_size = math.inf
        self.time = 0.0

    @property
    def variables(self) -> Floats:
        """The creep variables now, by the mesh's cells."""
        return self._model.gather(self._creep.variables)

    def wait(self, duration: float) -> None:
        """Lets a time pass, in as many steps as it needs."""
        end = self.time + duration
        while end - self.time > 1e-12 * end:
            self.step(end - self.time)

    def step(self, longest: float) -> None:
        """Takes one time step, as long as its error allows. Raises NotConverged if there is none."""
        self._size = min(longest, self._next_size if self._steps else self._first_size(longest))
        for _ in range(MOST_REJECTIONS if self._steps < MOST_STEPS else 0):
            if not (self._predict() and self._attempt(1.0)):
                self._reject()
                self._size /= 4
                continue
            points, constants = self._equations.points, self._model.constants
            error = self._model.largest(end_step(points, constants, self._creep, self._size, abs(self._end) / 10))
            ideal = self._size * min(max(math.sqrt(self.tolerance / (error + 1e-300)), 0.2), FASTEST_GROWTH)
            if error > 2 * self.tolerance:
                self._reject()
                self._size = ideal
                continue
            self._last_change, self._last_size = points.strain - points.settled, self._size
            self._creep.variables[:] = self._creep.trial
            self._accept(1.0)
            self.time, self._steps, self._next_size = self.time + self._size, self._steps + 1, ideal
            return
        raise NotConverged

    def _first_size(self, size: float) -> float:
        """A step in which no stress could relax by much."""
        points, constants = self._equations.points, self._model.constants
        wanted = math.sqrt(self.tolerance) / 3
        for _ in range(100):
            relaxation = self._model.largest(begin_step(points, constants, self._creep, size))
            if relaxation <= wanted:
                break
            size *= max(0.8 * wanted / relaxation, 1e-3)
        return size

    def _predict(self) -> bool:
        """Starts Newton's method from the strain that the last step points to."""
        points, constants = self._equations.points, self._model.constants
        begin_step(points, constants, self._creep, self._size)
        # Creep slows as it goes, so a longer step adds less than its share.
        growth = self._size / self._last_size if self._steps else 0.0
        points.strain[:] = points.settled + min(growth, math.sqrt(growth)) * self._last_change
        return self._model.largest(linearise(points, constants, self._creep, self._size)[0]) < math.inf

    def _take_step(
        self, points: Points, constants: Constants, cells: Indices, slack: float
    ) -> tuple[float, float, float]:
        first_slope = rate_independent.take_step(points, constants, cells, slack)[2]
        return *linearise(points, constants, self._creep, self._size), first_slope

    def _step_back(self, points: Points, constants: Constants, cells: Indices, share: float) -> float:
        rate_independent.step_back(points, constants, cells, share)
        return linearise(points, constants, self._creep, self._size)[1]
