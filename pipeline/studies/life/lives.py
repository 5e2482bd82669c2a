"""The lives of a case: each with as many bars as it needs, and all kept in one checkpoint."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from striation.inputs.studies.life import FIRST_RELEASE_DEFAULTS
from striation.simulation.context import Context
from striation.solvers.life.growth import Growth, growth_increments, new_growth
from striation.solvers.life.model import LifeModel, Settings

LADDER = (8, 12, 18, 27, 40, 60, 90)  # counts of bars, each about 1.5 times the last
USUAL_TOLERANCE = 0.03  # of a life's error bar
MOST_WORK = 1.5e9  # of one life that is begun unasked: some seconds
MOST_ASKED_WORK = 20 * MOST_WORK  # the same, while a tolerance is not met
PIVOTING_BARS = 30  # with more, the work goes as their cube
WORK_GROWTH = 8.0  # from one rung of the ladder to the next
LAYOUT_WORK = 3  # at constant amplitude each solution also lays out the bars
# Calibrated on seeds below 1000 of benchmarks/campaign/lives.py.
SAFETY_FACTOR = 1.5  # on the change from two thirds as many bars
SCATTER, BLOCK_SCATTER = 0.18, 0.52  # over the count of bars: the least error, and that under a varied block
INTEGRATION_ERROR = 1e-3  # of a life without bars, to which `striation verify life` holds it

Stop = Callable[[Growth], bool]


class End(NamedTuple):
    """How one life ended; with no reason if it was broken off."""

    cycles: int
    stop_reason: str
    length: float
    breakthrough: int | None = None
    work: float = 0.0


class Converged(NamedTuple):
    """The life that is reported, how it was solved, and the coarser ones that led to it."""

    settings: Settings
    end: End
    coarser: tuple[End, ...] = ()
    scatter: float = SCATTER

    @property
    def work(self) -> float:
        """Of them all."""
        return self.end.work + sum(each.work for each in self.coarser)

    def error(self, coarse: End, name: str = "cycles") -> float:
        """The half-width of a result's error, given a life with two thirds as many bars."""
        fine, other = getattr(self.end, name), getattr(coarse, name)
        if name == "cycles" and self.end.stop_reason == coarse.stop_reason == "run-out":
            return 0.0
        return float(max(SAFETY_FACTOR * abs(fine - other), self.scatter / self.settings.elements * fine))


def same_fate(one: End, other: End) -> bool:
    """Whether both lives are run-outs, or neither is."""
    return (one.stop_reason == "run-out") == (other.stop_reason == "run-out")


def work_of(growth: Growth) -> float:
    """A measure of the time that a life has taken which, unlike the clock, is the same in every run."""
    state, bars = growth.states[0], float(growth.bars.state["count"][0])
    return float(state["updates"]) * bars**2 * max(bars / PIVOTING_BARS, 1 if state["varied_cycles"] else LAYOUT_WORK)


class Lives:
    """Runs lives, none of them twice. A `peak` of None stands for the case's own loads."""

    def __init__(self, model: LifeModel, context: Context) -> None:
        self.model, self.context = model, context
        self.elements, self.update_interval = model.study.elements, model.study.update_interval
        self.reported: Growth | None = None  # the finest life at the case's own loads
        self.begun_earlier = False  # by release 0.1.0, whose bars it must keep
        self._ends: dict[tuple[Any, ...], End] = {}
        self._under_way: tuple[tuple[Any, ...], Growth] | None = None
        if saved := context.checkpoint.load("life"):
            self._take_up(saved if len(saved) > 2 else self._from_first_release(*saved))

    def converged(self, peak: float | None, flaw: float) -> Converged:
        """The life with the bars that the case gives, or else with more and more until its error is small."""
        if self.model.closure != "strip-yield":
            return Converged(Settings(), self.end(peak, flaw, Settings(), keep=peak is None))
        ends = list[End]()
        scatter = BLOCK_SCATTER if len(self.model.spectrum.peaks) > 1 else SCATTER
        for elements in (self.elements,) if self.elements else LADDER:
            settings = Settings(elements, self.update_interval)
            life = Converged(settings, self.end(peak, flaw, settings, keep=peak is None), tuple(ends), scatter)
            if ends and _is_enough(life, self.context.tolerance):
                break
            ends.append(life.end)
        return life

    def end(
        self, peak: float | None, flaw: float, settings: Settings, stop: Stop | None = None, keep: bool = False
    ) -> End:
        """One life, to its end or until `stop` says so. With `keep` it becomes the one that is reported."""
        key = (peak, flaw, *settings)
        if key not in self._ends:
            model = (self.model if peak is None else self.model.at_peak(peak)).with_settings(settings)
            growth = self._grow(key, model, stop)
            self._ends[key] = End(
                growth.cycles, growth.stop_reason, growth.length, growth.breakthrough, work_of(growth)
            )
            self.reported = growth if keep else self.reported
        return self._ends[key]

    def _grow(self, key: tuple[Any, ...], model: LifeModel, stop: Stop | None) -> Growth:
        peak, flaw, elements = key[:3]
        growth = self._under_way[1] if self._under_way and self._under_way[0] == key else new_growth(model, flaw)
        self._under_way = key, growth
        where = "" if peak is None else f" at {peak:.4g} {model.dimension.unit} from {flaw:.3g} mm"
        where += f" with {elements} strips" * (elements > 0)
        for _ in growth_increments(model, growth):
            if stop and not growth.stop_reason and stop(growth):
                break
            share = math.log(growth.length / flaw) / math.log(model.final_length / flaw)
            share = max(share, growth.cycles / model.max_cycles)
            self.context.progress(share, f"{growth.cycles:,} cycles{where}, crack length {growth.length:.4g} mm")
            self.context.checkpoint.save("life", self._state)
        return growth

    def _state(self) -> tuple[Any, ...]:
        return self._ends, self._under_way, self.reported, self.begun_earlier

    def _take_up(self, saved: tuple[Any, ...]) -> None:
        self._ends, self._under_way, self.reported, self.begun_earlier = saved
        if self.begun_earlier:
            self.elements, self.update_interval = self._first_settings()[:2]
        if self._under_way:
            self._under_way[1].restore()

    def _from_first_release(self, done: list[list[Any]], under_way: Any) -> tuple[Any, ...]:
        has_bars = self.model.closure == "strip-yield"
        settings = self._first_settings() if has_bars else Settings()
        ends = {(peak, flaw, *settings): End(cycles, reason, math.nan) for peak, flaw, cycles, reason in done}
        return ends, ((*under_way[0], *settings), under_way[1]), None, has_bars

    def _first_settings(self) -> Settings:
        return Settings(*(getattr(self.model.study, key) or value for key, value in FIRST_RELEASE_DEFAULTS.items()))


def _is_enough(life: Converged, asked: float | None) -> bool:
    """Whether the life has converged, or the next count of bars would take too long."""
    allowed = MOST_ASKED_WORK if asked and not _agree(life, asked) else MOST_WORK
    return _agree(life, min(asked or 1.0, USUAL_TOLERANCE)) or WORK_GROWTH * life.end.work > allowed


def _agree(life: Converged, tolerance: float) -> bool:
    coarse = life.coarser[-1]
    return same_fate(life.end, coarse) and life.error(coarse) <= max(tolerance * life.end.cycles, SAFETY_FACTOR)
