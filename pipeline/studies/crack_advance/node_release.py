"""Grows a crack through a load history, one cell at a time, and keeps a record of a few cycles and of each jump."""

import math
from dataclasses import dataclass, field, replace

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.loading.programme import Cursor, Event, LoadCycle, Schedule
from striation.inputs.studies.crack_advance import USUAL_ARREST_RATE, CrackAdvance
from striation.inputs.units import MM_PER_M
from striation.meshes.front import front_of
from striation.postprocess.closure.ctod import closing_load, split_ctod
from striation.postprocess.tables import Row, Table
from striation.simulation.context import Context
from striation.simulation.finite_elements import reported_k_per_stress, steps_for, trace_table
from striation.solvers.fe.analysis import Analysis, Trace
from striation.solvers.fe.fields import Fields
from striation.solvers.fe.jumping.control import FEWEST_EQUAL_CYCLES, Goal, Jumper
from striation.solvers.fe.stepping import Steps
from striation.solvers.fe.tip_strain import TipStrain
from striation.studies.crack_advance.jumps import jump_row

RELEASE_STEPS = Steps(largest=0.5)
CYCLES_KEPT = 4  # at the start of each crack length; its last and those of events are kept too
CYCLES_TO_ARREST = 10  # the fewest over which a rate is judged
NEAR_ARREST = 4  # times the pace of arrest, below which every cycle is solved so that the arrest is not passed


@dataclass(frozen=True)
class Rule:
    """Release after a number of usual cycles, or else at an accumulated plastic strain."""

    releases: int
    cycles: int | None = None
    strain: float | None = None


@dataclass
class Record:
    """A run so far; with a snapshot, all that is needed to go on."""

    cursor: Cursor = field(default_factory=Cursor)
    cycle: int = 0
    released: int = 0
    cycles_here: int = 0
    usual_cycles_here: int = 0
    strain: float = 0.0  # at the tip, when last read
    judged: tuple[int, float] = (0, 0.0)  # the cycle and strain at which the present test for arrest began
    stop_reason: str | None = None
    history: list[Row] = field(default_factory=list)
    traces: list[Table] = field(default_factory=list)
    lengths: list[Row] = field(default_factory=list)  # one for each crack length that was completed
    jumps: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Growth:
    """A finished run, with its last cycle in full."""

    record: Record
    at_max: Fields | None  # on rank 0
    front: list[Row]


class NodeRelease:
    """Follows one schedule under one rule. `name` keys its checkpoint and heads its progress."""

    def __init__(
        self, case: Case[CrackAdvance], context: Context, analysis: Analysis, schedule: Schedule, rule: Rule, name: str
    ) -> None:
        self._case, self._study, self._context, self._analysis = case, case.study, context, analysis
        self._schedule, self._rule, self._name = schedule, rule, name
        self._size, self._front = case.study.tip_size(case), front_of(analysis.model.mesh)
        self._tip, self._record = TipStrain(analysis), Record()
        self._jumper = Jumper(analysis, self._tip, case.study.jump_tolerance)

    def run(self) -> Growth:
        """Cycles until the last crack length is completed, the crack arrests or the cycles run out."""
        checkpoint, model = self._context.checkpoint, self._analysis.model
        if saved := checkpoint.load(self._name):
            self._record, snapshot, *memory = saved  # release 0.1.0 did not jump
            if memory:
                self._jumper.memory = memory[0].with_arrays(lambda values: values[model.cells])
            self._analysis.restore(snapshot)
        while True:
            record = self._record
            self._context.progress(
                record.released / (self._rule.releases + 1),
                f"{self._name}: cycle {record.cycle + 1:,}, {record.released} of {self._rule.releases} releases",
            )
            if not self._jump() and (growth := self._cycle()):
                return growth
            checkpoint.save(
                self._name,
                lambda: (
                    self._record,
                    self._analysis.snapshot(on_root=True),
                    self._jumper.memory.with_arrays(model.gather_on_root),
                ),
            )

    @property
    def _length(self) -> float:
        return self._case.specimen.crack_length + self._size * self._record.released

    def _room(self) -> int:
        """The equal cycles from the next on that need not be solved: all but the last before anything else happens."""
        record, rule = self._record, self._rule
        if record.stop_reason or not self._study.jump_tolerance:
            return 0
        left = self._schedule.equal_cycles(record.cursor, self._length)
        if rule.cycles is None:
            left = min(left, self._study.max_cycles - record.cycle)
        elif not self._schedule.is_due(record.cursor, self._length):
            left = min(left, rule.cycles - record.usual_cycles_here)
        return int(left) - 1

    def _jump(self) -> bool:
        """Jumps over equal cycles and solves a few after them, unless that is too soon or proves wrong."""
        if self._jumper.memory.change is None or self._record.stop_reason:
            return False
        analysis, record, length, critical = self._analysis, self._record, self._length, self._rule.strain
        cycle, event = self._schedule.take(replace(record.cursor), length)
        steps, at_min, readings = steps_for(self._case), self._study.release_at == "min", []
        tabled: list[tuple[Trace, Trace, float]] = []

        def solve_cycle(may_release: bool) -> None:
            # A cycle that will not be tabled is spared the search for the loads of opening and closing.
            gauge = analysis.gauge(self._study.ctod_distance) if may_release else None
            rising, at_peak = analysis.ramp(cycle.peak, steps, gauge), self._tip.read()
            slope = float(analysis.elastic_slope(gauge)[self._front.main]) if gauge else math.nan
            tabled[:] = [(rising, analysis.ramp(cycle.valley, steps, gauge), slope)]
            readings.append(self._tip.read() if at_min else at_peak)

        # A release at the peak comes in mid-cycle, so there a jump must end a cycle before it.
        goal = Goal(critical, at_min, NEAR_ARREST * self._arrest_pace(critical)) if critical else Goal()
        jump = self._jumper.jump(solve_cycle, self._room(), goal)
        if jump is None:
            return False
        record.jumps.append(jump_row(jump, record.cycle, length))
        self._schedule.skip(record.cursor, length, jump.jumped + jump.solved)
        self._count(jump.jumped + jump.solved, event)
        record.strain = readings[-2 if at_min else -1] + jump.correction
        if at_min:
            tip, completed = self._judge(counted=False)
            if completed:
                self._keep(cycle, event, *tabled[0], tip, completed)
                self._jumper.start_again()
        return True

    def _count(self, cycles: int, event: Event | None) -> None:
        record = self._record
        record.cycle += cycles
        record.cycles_here += cycles
        record.usual_cycles_here += cycles * (event is None)

    def _cycle(self) -> Growth | None:
        analysis, record, rule = self._analysis, self._record, self._rule
        length, room = self._length, self._room()
        may_jump = room > 0 and self._jumper.memory.age + room + 1 >= FEWEST_EQUAL_CYCLES
        before = analysis.equations.points.state.copy() if may_jump else None
        cycle, event = self._schedule.take(record.cursor, length)
        self._count(1, event)
        counted = record.usual_cycles_here == rule.cycles
        # The strain cannot say beforehand which cycle is the last, so one more is run to be plotted.
        last = record.stop_reason is not None or (counted and record.released == rule.releases)
        steps, gauge = steps_for(self._case, plotted=last), analysis.gauge(self._study.ctod_distance)

        if cycle.peak <= analysis.load:  # a block that lies wholly below the one before
            analysis.ramp(cycle.valley, steps)
        rising = analysis.ramp(cycle.peak, steps, gauge)
        slopes = analysis.elastic_slope(gauge)
        at_max = analysis.fields_on_root() if last else None
        if self._study.release_at == "max":
            tip, completed = self._judge(counted)
            gauge = analysis.gauge(self._study.ctod_distance)
        falling = analysis.ramp(cycle.valley, steps, gauge)
        if self._study.release_at == "min":
            tip, completed = self._judge(counted)
        if completed or room <= 0:
            self._jumper.start_again()
        else:
            self._jumper.note_cycle(before)

        bounds_event = event is not None and record.cursor.event_cycles <= 1  # its first cycle, or its last
        if last or completed or bounds_event or 0 < record.cycles_here <= CYCLES_KEPT:
            self._keep(cycle, event, rising, falling, float(slopes[self._front.main]), tip, completed)
        if not last:
            return None
        record.stop_reason = record.stop_reason or "final-crack-length"
        specimen, positions = self._case.specimen, self._front.positions
        front = []
        for column, position in enumerate(positions if analysis.model.mesh.dimension == 3 else ()):
            k_per_load = reported_k_per_stress(self._case, length) * (
                specimen.k_along_front(position, length) / specimen.k_per_stress(length)
            )
            row = _cycle_row(rising, falling, column, float(slopes[column]), k_per_load)
            front.append({self._front.key: position} | row)
        return Growth(record, at_max, front)

    def _judge(self, counted: bool) -> tuple[float, Row | None]:
        """Releases the tip if its time has come. Returns its strain, and the facts of a length that is completed."""
        record, rule = self._record, self._rule
        before, strain = record.strain, self._tip.read()
        record.strain = strain
        if record.stop_reason:
            return strain, None
        if rule.strain is not None and record.cycle >= self._study.max_cycles:
            record.stop_reason = "run-out"
        if not (counted or (rule.strain is not None and strain >= rule.strain)):
            if rule.strain is not None and self._is_arrested(rule.strain):
                record.stop_reason = "arrest"
            return strain, None

        completed: Row = {outputs.CYCLES_AT_LENGTH: record.cycles_here, outputs.STRAIN_PER_CYCLE: strain - before}
        if rule.strain is not None:
            # The part of the last cycle that was not needed is taken off, so that rates do not come in steps.
            spare = (strain - rule.strain) / (strain - before) if strain > before else 1.0
            completed[outputs.RATE] = self._size / max(record.cycles_here - spare, 1) / MM_PER_M
        if record.released == rule.releases:
            record.stop_reason = "final-crack-length"
        else:
            self._analysis.release(RELEASE_STEPS)
            record.released += 1
            record.cycles_here = record.usual_cycles_here = 0
            record.strain = self._tip.read()
            record.judged = record.cycle, record.strain
        return strain, completed

    def _is_arrested(self, critical: float) -> bool:
        """Whether, at its pace over a whole pass of the loads, the tip would reach the critical strain too slowly."""
        record, (since, strain) = self._record, self._record.judged
        if record.cursor.event_cycles or record.cycle - since < max(CYCLES_TO_ARREST, self._schedule.period):
            return False
        record.judged = record.cycle, record.strain
        pace = (record.strain - strain) / (record.cycle - since)
        return pace < self._arrest_pace(critical)

    def _arrest_pace(self, critical: float) -> float:
        return (self._study.arrest_rate or USUAL_ARREST_RATE) * (critical - self._record.strain) / self._size

    def _keep(
        self,
        cycle: LoadCycle,
        event: Event | None,
        rising: Trace,
        falling: Trace,
        slope: float,
        tip_strain: float,
        completed: Row | None,
    ) -> None:
        record, column = self._record, self._front.main
        k_per_load = reported_k_per_stress(self._case, cycle.crack_length)
        row = {"cycle": record.cycle, outputs.CRACK_LENGTH: cycle.crack_length}
        row |= _cycle_row(rising, falling, column, slope, k_per_load) | {outputs.TIP_PLASTIC_STRAIN: tip_strain}
        record.history.append(row | {"kind": event.kind if event else "usual"})
        record.traces.append(trace_table(record.cycle, rising, falling, k_per_load, column))
        if completed:
            record.lengths.append(row | completed)


def _cycle_row(rising: Trace, falling: Trace, column: int, slope: float, k_per_load: float) -> Row:
    split = split_ctod(rising.loads, rising.openings[:, column], slope, rising.exact)
    return {
        "regime": split.regime,
        **split.columns(),
        outputs.K_MAX: split.max_load * k_per_load,
        outputs.DELTA_K: (split.max_load - falling.loads[-1]) * k_per_load,
        outputs.K_OPEN: split.opening_load * k_per_load,
        outputs.K_CLOSE: closing_load(falling.loads, falling.openings[:, column], falling.exact) * k_per_load,
        outputs.OPENING_RATIO: split.opening_load / split.max_load,
    }
