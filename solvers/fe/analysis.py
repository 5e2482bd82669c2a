"""A cracked specimen taken through load ramps, holds and node releases."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from striation.inputs.doubts.loads import FAR_PAST_YIELD
from striation.inputs.errors import RunError
from striation.meshes.mesh import Floats, Indices
from striation.solvers.fe.crack import ContactHistory, Crack, Gauge, update_contact
from striation.solvers.fe.equations import Equations
from striation.solvers.fe.fields import Fields, make_fields, with_initial_stress
from striation.solvers.fe.model import Model
from striation.solvers.fe.newton import GAP_TOLERANCE
from striation.solvers.fe.points import discard, put_state
from striation.solvers.fe.stepping import NotConverged, Ramp, Steps
from striation.solvers.runtime.timing import Timings

if TYPE_CHECKING:
    from striation.solvers.creep.hold import Hold

# Displacement at the loads over the elastic one. A hardening material never stops converging,
# but past the second figure its strains are far from small.
SOFTENED, COLLAPSED = 1.5, 25
CUTTING_STEPS = Steps(largest=0.5)
NO_GAUGE = Gauge(np.empty((0, 2), int), np.empty((0, 2)))


class Collapse(RunError):
    """The load is more than the specimen can carry."""


@dataclass(frozen=True)
class Trace:
    """A gauge's readings at the start of a ramp and after each increment."""

    loads: Floats
    openings: Floats  # (loads, readings)
    exact: bool  # an increment ends wherever the gauge opens or closes


@dataclass(frozen=True)
class Snapshot:
    """All that is needed to go on, by the mesh's own cells and so for any method or number of ranks."""

    load: float
    peak: float  # the highest load so far
    crack: Crack
    state: Floats
    strain: Floats


class Analysis:
    """Loads are nominal stresses. On several ranks, every rank makes every call."""

    def __init__(
        self, model: Model, method: str = "condensed", timings: Timings | None = None, threads: int = 1
    ) -> None:
        self.model, self.timings = model, timings or Timings()
        self.equations = _equations(model, method, self.timings, threads)
        self.crack = Crack.unloaded(model)
        self.load = self._peak = 0.0
        self._contact: dict[float, ContactHistory] = {}  # of the last ramp in each direction
        self._last_gauge: dict[tuple[int, float], Gauge] = {}
        self._at_rest = 0.0  # the displacement at the loads that cutting the crack makes
        if model.mesh.initial_stress:
            put_state(
                self.equations.points, model.laws, model.virgin_state()[model.cells], self.equations.points.settled
            )
            self._solve_linear(0.0)
            self._at_rest = self._load_displacement()
        self._solve_linear(1.0)
        self._compliance = self._load_displacement() - self._at_rest

    def cut(self) -> None:
        """Takes any initial stress off the faces of the unloaded crack. They part, or bear on each other."""
        if self.model.mesh.initial_stress:
            self.crack.forces[:] = -self.model.cut_forces * ~self.crack.bonded
            self.ramp(self.load, CUTTING_STEPS)

    def ramp(self, load: float, steps: Steps, gauge: Gauge | None = None) -> Trace:
        """Changes the load. Raises RunError, and never returns, if it cannot be reached."""
        equations = self.equations
        # A plastic tangent predicts well only onwards; a ramp may well turn back.
        equations.on_watched(discard)
        gauge = gauge or NO_GAUGE
        moves = load != self.load
        for again in (False, True) if moves else ():
            cells = equations.narrow(self.load, load, self.crack.bonded, gauge.nodes.ravel(), again)
            if cells is not None and (trace := self._run_narrowed(cells, load, steps, gauge)):
                return trace
        equations.watch_all()
        try:
            trace = self._run(load, steps, gauge)
        except NotConverged:
            raise self._failure(load) from None
        self._survey(moves)
        return trace

    @contextmanager
    def holding(self, temperature: float | None = None, variables: Floats | None = None) -> Iterator["Hold"]:
        """Keeps the load where it is, for the material to creep from the given creep variables."""
        from striation.solvers.creep.hold import Hold  # only a study with creep loads its kernels

        equations = self.equations
        equations.watch_all()
        equations.on_watched(discard)
        hold = Hold(equations, self.crack, self.load, self.timings, temperature, variables)
        try:
            yield hold
        except NotConverged:
            raise RunError(
                f"the solver did not converge {hold.time:.4g} s into a hold, even in very small steps; the whole "
                "ligament may be rupturing, so check the creep constants and loading.temperature, or lower the load"
            ) from None
        equations.forget()

    def release(self, steps: Steps) -> None:
        """Grows the crack by one cell at the present load."""
        self.crack.unbond(self.model.place_on_plane[self.model.mesh.path[self.crack.station]], self.model)
        self.equations.follow_tip(self.crack.station)
        if self.crack.forces.any():
            self.ramp(self.load, steps)

    def gauge(self, distance: float) -> Gauge:
        """A gauge at a distance behind the present tip."""
        place = self.crack.station, distance
        if place not in self._last_gauge:
            self._last_gauge = {place: Gauge.behind_tip(self.model, *place)}
        return self._last_gauge[place]

    def elastic_slope(self, gauge: Gauge) -> Floats:
        """The gauge's change per unit load at the very start of a reversal."""
        high, low = (self._solve_linear(load)[gauge.nodes] for load in (self.load + 1, self.load))
        return gauge.read(np.where(self.crack.held[gauge.nodes], 0.0, high - low))

    def fields(self) -> Fields:
        """The present state of the whole specimen."""
        return self._fields_of(self.snapshot(), self._displacement())

    def fields_on_root(self) -> Fields | None:
        """The same on rank 0, and None on the others, whose memory it spares."""
        now, displacement = self.snapshot(on_root=True), self._displacement()
        return None if self.model.comm.rank else self._fields_of(now, displacement)

    def snapshot(self, on_root: bool = False) -> Snapshot:
        """The present state, to return to or to store. To store it, it is enough that rank 0 has the cells."""
        points, gather = self.equations.points, self.model.gather_on_root if on_root else self.model.gather
        return Snapshot(self.load, self._peak, self.crack.copy(), gather(points.state), gather(points.settled))

    def restore(self, snapshot: Snapshot) -> None:
        """Goes on from a snapshot of the same model."""
        cells = self.model.cells
        self.load, self._peak, self.crack = snapshot.load, snapshot.peak, snapshot.crack.copy()
        put_state(self.equations.points, self.model.laws, snapshot.state[cells], snapshot.strain[cells])
        self.equations.follow_tip(self.crack.station)
        self.equations.watch_all()
        self._contact.clear()
        self.equations.forget()

    def put_cells(self, cells: Indices, state: Floats) -> None:
        """Changes the state of some of this rank's cells. The next ramp brings it back into equilibrium."""
        points = self.equations.points
        points.state[cells], points.yielding[cells] = state, True
        self.equations.on_cells(cells, discard)

    def _run_narrowed(self, cells: Indices, end: float, steps: Steps, gauge: Gauge) -> Trace | None:
        """A ramp in which only these cells may yield. None, with nothing changed, if that proves wrong."""
        points = self.equations.points
        load, crack, state, strain = self.load, self.crack.copy(), points.state[cells], points.settled[cells]
        with suppress(NotConverged):
            trace = self._run(end, steps, gauge)
            if self._survey(turning=True):
                return trace
        self.timings.counts["repeated_ramps"] += 1
        self.load, self.crack, points.settled[cells] = load, crack, strain
        self.put_cells(cells, state)
        return None

    def _displacement(self) -> Floats:
        self.equations.watch_all()
        self._solve_linear(self.load)
        return self.equations.displacement()

    def _fields_of(self, now: Snapshot, displacement: Floats) -> Fields:
        fields = make_fields(self.model, displacement, now.state, now.strain, self.load)
        return with_initial_stress(fields) if self.model.mesh.initial_stress else fields

    def _run(self, end: float, steps: Steps, gauge: Gauge) -> Trace:
        crack = self.crack
        loads, gaps, held = [self.load], [crack.gaps[gauge.nodes]], [crack.held[gauge.nodes]]
        direction = np.sign(end - self.load)
        guide = self._contact.get(direction) or ContactHistory()
        ramp = Ramp(self.equations, crack, self.load, end, guide, self.timings)
        for self.load in ramp.increments(steps, gauge.nodes.ravel()):
            loads.append(self.load)
            gaps.append(crack.gaps[gauge.nodes])
            held.append(crack.held[gauge.nodes])
        self._contact[direction] = ramp.history
        return Trace(np.array(loads), gauge.read(np.where(held, 0.0, np.maximum(gaps, 0.0))), not steps.count)

    def _survey(self, turning: bool) -> bool:
        """Whether the cells and nodes that were not watched behaved as was assumed."""
        crack = self.crack
        plane = self.equations.survey(self.load, turning)
        if plane is None:
            return False
        held, gaps = crack.held.copy(), crack.gaps.copy()
        frozen = crack.bonded | (crack.gaps == 0)  # the second have only just switched
        if update_contact(plane.copy(), frozen, GAP_TOLERANCE * self.model.mesh.tip_size, held, gaps):
            return False
        crack.gaps[:] = np.where(crack.gaps == 0, 0.0, gaps)
        new_peak, self._peak = self.load > self._peak, max(self._peak, self.load)
        if new_peak and self._softening(self.load) > COLLAPSED:
            raise Collapse(
                f"the load is beyond collapse: at a nominal stress of {self.load:.4g} MPa the whole ligament flows, "
                f"and the specimen stretches over {COLLAPSED} times as far as an elastic one; lower loading.max"
            )
        return True

    def _failure(self, wanted: float) -> RunError:
        self._solve_linear(self.load)
        reached = f"a nominal stress of {self.load:.4g} MPa, on the way to {wanted:.4g} MPa"
        if self.load and self._softening(self.load) > SOFTENED:
            return Collapse(f"the load is beyond collapse: the specimen gave way at {reached}; lower the load")
        strength = self.model.material.yield_strength or np.inf
        if not self.model.mesh.is_moved and abs(wanted) > FAR_PAST_YIELD * strength:
            return Collapse(
                f"the load is beyond collapse: its nominal stress of {wanted:.4g} MPa is over {FAR_PAST_YIELD} times "
                "the yield stress; check its unit, and specimen.thickness"
            )
        return RunError(
            f"the solver did not converge at {reached}, even in very small steps; "
            "a material that softens can cause this, or try another mesh.tip_size"
        )

    def _softening(self, load: float) -> float:
        if self.model.mesh.is_moved:
            return 1.0  # a displacement cannot run away
        return abs(self._load_displacement()) / (abs(load * self._compliance) + abs(self._at_rest))

    def _load_displacement(self) -> float:
        return float(self.model.reduction.forces @ self.equations.unknowns())

    def _solve_linear(self, load: float) -> Floats:
        """Solves elastically from the committed state, with the contact as it is."""
        self.equations.on_watched(discard)
        plane = self.equations.solve(load, self.crack.held, self.crack.forces + self.model.cut_forces)
        if plane is None:
            raise RunError("the stiffness matrix is singular; check that the specimen is supported")
        return plane.copy()


def _equations(model: Model, method: str, timings: Timings, threads: int) -> Equations:
    # Imported here so that each method loads only its own libraries and kernels.
    if method == "whole":
        from striation.solvers.fe.whole.equations import Whole

        return Whole(model, timings)
    from striation.solvers.fe.condensed.equations import Condensed

    return Condensed(model, threads)
