"""A `life` case, made ready for the kernels."""

import math
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from striation.inputs.loading.load import Load
from striation.inputs.loading.programme import Schedule
from striation.inputs.problem import Problem
from striation.inputs.spectra.spectrum import Spectrum, one_level, spectrum_of
from striation.inputs.studies.constraint import AUTO, auto_constraint
from striation.inputs.studies.life import USUAL_SHUT_OFF_RATIO, Life
from striation.inputs.units import ROOT_MM_PER_ROOT_M
from striation.meshes.mesh import Floats
from striation.solvers.life.crack import GrowingCrack
from striation.solvers.life.opening import opening_ratio
from striation.solvers.life.rates import lowest_growing_k, rate_law
from striation.solvers.life.state import CLOSURES, RETARDATIONS, STATE
from striation.solvers.strip_yield.bars import Bars, new_bars
from striation.solvers.strip_yield.readings import analogous_width

UNBOUNDED = 1e30  # a strength that is not given
BLOCK_STEP = 0.004  # over the count of bars: the share of the crack that equal blocks may add in one go
ROUGH_BLOCK_STEP = 0.003
LEAST_TOUGHNESS = 1e-9  # the share that is left to the load where the residual K alone would break the part


class Change(NamedTuple):
    """Cycles that are applied once at a crack length, or from it on."""

    at: float
    spectrum: Spectrum
    lasts: bool


class Settings(NamedTuple):
    """What may differ between the lives of one case, beside the load and the flaw."""

    elements: int = 0  # none without strip-yield closure
    update_interval: int | None = None  # or in every cycle that can change the opening load
    constraint: float | None = None  # in place of the case's, for a rough comparison


class LifeModel:
    """The crack, its law and its loads. Loads stay in the user's unit, be it force, stress or K."""

    def __init__(self, problem: Problem, study: Life, crack: GrowingCrack | None = None) -> None:
        assert problem.material.growth is not None, "Life.check refuses a material without it"
        self.problem, self.study, self.growth_law = problem, study, problem.material.growth
        self.crack, self.law = crack or GrowingCrack(problem.specimen), rate_law(self.growth_law)
        self.spectrum, self.dimension = spectrum_of(problem.loading)
        self.block_cycles, self.changes = self.spectrum.cycles, self._changes()
        self.closure = study.closure_model(self.growth_law)
        self.openings = np.array([load.value for load in study.opening or ()], float)
        self.max_cycles = study.max_cycles
        self.settings = Settings()
        self.final_length = study.final_crack_length or self.crack.longest
        self.final_reason = "final-crack-length" if study.final_crack_length else "end-of-geometry"
        self._last_per_load = (math.nan, math.nan), (0.0, 0.0, 0.0, 0.0)

    def at_peak(self, peak: float) -> "LifeModel":
        """The same with the block, and any fixed opening load, scaled to a highest peak."""
        scaled, factor = copy(self), peak / self.spectrum.peaks.max()
        scaled.spectrum, scaled.openings = self.spectrum.scaled(factor), self.openings * factor
        return scaled

    def with_settings(self, settings: Settings) -> "LifeModel":
        """The same crack and loads, to be solved in another way."""
        other = copy(self)
        other.settings = settings
        return other

    @property
    def update_interval(self) -> int:
        """The most cycles between solutions of the bars."""
        return self.settings.update_interval or 1

    @property
    def uses_constraint(self) -> bool:
        """Whether α bears on the life."""
        by_closure = self.closure in ("strip-yield", "equation") or self.study.corrects_for_plasticity(self.growth_law)
        return by_closure or bool(self.study.retardation)

    @property
    def has_residual_stress(self) -> bool:
        """Whether Kmin and Kmax are shifted."""
        return self.problem.specimen.residual_stress is not None

    def residual_k(self, length: float, depth: float) -> tuple[float, float]:
        """At the ends of the length and the depth."""
        return self.crack.residual_k_at_ends(length, depth) if self.has_residual_stress else (0.0, 0.0)

    def follow_residual_stress(self, state: Any, spectrum: Spectrum, linear_k: Floats) -> None:
        """Fits the bars to the shifted loads for an increment.

        They follow the end of the length. The end of the depth opens sooner or later by as much as it would under
        the block's widest cycle, in the steady state.
        """
        if not self.has_residual_stress or self.closure != "strip-yield":
            return
        (along, down, _, *residual), peak = linear_k[:, 0], spectrum.peaks.max()
        analogy = along / (math.sqrt(math.pi * state["length"]) * state["flow"])

        def opening(shift: float) -> float:
            if (high := peak + shift) <= 0:
                return -shift
            ratio = (spectrum.valleys.min() + shift) / high
            return float(high * opening_ratio(ratio, float(state["constraint"]), high * analogy) - shift)

        shift = residual[0] / along
        shifted = spectrum._replace(valleys=spectrum.valleys + shift, peaks=spectrum.peaks + shift)
        state["typical_peak"], state["typical_range"] = typical_cycle(shifted)
        state["deeper_opening"] = opening(residual[1] / down) - opening(shift) if down else 0.0

    def follow_thickness(self, state: Any, spectrum: Spectrum, length: float, depth: float) -> None:
        """Sets α for an increment under a repeated block, if it is "auto"."""
        if self.study.constraint == AUTO and self.uses_constraint and not self.settings.constraint:
            k_max = self.per_load(length, depth)[0] * spectrum.peaks.max() + self.residual_k(length, depth)[0]
            found = auto_constraint(self.problem, k_max, part_through=depth > 0)
            state["constraint"] = state["first_constraint"] = state["last_constraint"] = found

    def start(self, length: float) -> tuple[Any, Bars]:
        """The kernels' state, and the bars, of a crack that has seen no load."""
        study, law, states = self.study, self.growth_law, np.zeros(1, STATE)
        state, (elements, interval, constraint) = states[0], self.settings
        constraints = (constraint,) if constraint else study.constraints(self.problem)
        if constraint or (elements and not interval):
            state["block_step"] = BLOCK_STEP / elements if elements else ROUGH_BLOCK_STEP
        state["varied_cycles"] = self.block_cycles if len(self.spectrum.peaks) > 1 else 0
        state["closure"], state["corrected"] = CLOSURES[self.closure], study.corrects_for_plasticity(law)
        state["update_interval"], state["flow"] = self.update_interval, self.problem.material.flow_stress or UNBOUNDED
        state["constraint"] = state["first_constraint"] = constraints[0]
        state["last_constraint"], state["first_rate"] = constraints[-1], math.inf
        if len(constraints) == 2:
            state["first_rate"], state["last_rate"] = np.array(getattr(law, "constraint_rates", ())) * law.rate_scale
        state["law_has_closure"] = law.includes_ratio and self.closure == "strip-yield"
        state["keeps_valleys"] = bool(state["law_has_closure"] or self.has_residual_stress or study.retardation)
        state["retardation"], state["wheeler_exponent"] = RETARDATIONS[study.retardation], study.wheeler_exponent or 0
        state["yield_stress"] = self.problem.material.yield_strength or UNBOUNDED
        state["shut_off_ratio"] = study.shut_off_ratio or USUAL_SHUT_OFF_RATIO
        state["k_threshold"] = lowest_growing_k(self.law) if study.retardation == "willenborg" else 0.0
        # Without closure a crack is still shut in compression, unless the law or the equation says how far.
        by_law = law.includes_ratio and self.closure == "none"
        state["opening"] = -math.inf if by_law or self.closure == "equation" else 0.0
        if self.closure == "strip-yield" and self.has_residual_stress:
            depth = self.crack.depth * length / self.crack.specimen.crack_length
            state["opening"] = -self.residual_k(length, depth)[0] / self.per_load(length, depth)[0]
        state["typical_peak"], state["typical_range"] = typical_cycle(self.spectrum)
        for name in ("low_before", "low_after", "seen_low", "bar_size", "previous_valley", "last_opening"):
            state[name] = math.inf
        for name in ("high", "record_high", "interval_high"):
            state[name] = -math.inf
        return states, new_bars(length, analogous_width(self.crack.specimen), elements)

    def per_load(self, length: float, depth: float) -> tuple[float, float, float, float]:
        """At a unit load: K at both ends, the share of the strength, and the nominal stress."""
        size, found = self._last_per_load  # the end of an increment is asked for three times
        if size != (length, depth):
            stress = self.crack.stress_per_load(self.dimension, length)
            along, down = self.crack.k_at_ends(length, depth)
            found = along * stress, down * stress, stress / self.strength(length, depth, (along, down)), stress
            self._last_per_load = (length, depth), found
        return found

    def linearised(self, length: float, depth: float, step: float, depth_step: float) -> tuple[Floats, float]:
        """The first three of `per_load` and the residual K, with their slopes over an increment.

        Also d ln(geometry factor) / d ln(size).
        """
        here, longer = self._at(length, depth), self._at(length + step, depth)
        deeper = self._at(length, depth + depth_step) if depth else here
        linear_k = np.column_stack([here, (longer - here) / step, (deeper - here) / (depth_step or 1)])[[0, 1, 2, 4, 5]]
        slope = math.log(longer[0] / longer[3] * here[3] / here[0]) / math.log1p(step / length)
        slope += math.log(deeper[0] / here[0]) / math.log1p(depth_step / depth) if depth else 0.0
        return np.ascontiguousarray(linear_k), slope - 0.5

    def _at(self, length: float, depth: float) -> Floats:
        return np.array([*self.per_load(length, depth), *self.residual_k(length, depth)])

    def strength(self, length: float, depth: float, k_at_ends: tuple[float, float] | None = None) -> float:
        """The nominal stress at which the crack runs or the section collapses; infinite if the material has neither."""
        return min(self.fracture_stress(length, depth, k_at_ends), self.collapse_stress(length, depth))

    def fracture_stress(self, length: float, depth: float, k_at_ends: tuple[float, float] | None = None) -> float:
        """That at which either end runs. The residual K uses up part of the toughness."""
        material, fracture = self.problem.material, self.problem.material.fracture
        if fracture is None:
            return math.inf
        toughness, lowest = fracture.toughness * ROOT_MM_PER_ROOT_M, math.inf
        ends = zip(k_at_ends or self.crack.k_at_ends(length, depth), self.residual_k(length, depth), strict=True)
        for k, residual in ((k, residual) for k, residual in ends if k > 0):
            left = max(toughness - residual, LEAST_TOUGHNESS * toughness)
            if material.tensile_strength and material.yield_strength:
                section = self.crack.section(length, depth)
                left = fracture.elastic_toughness(k, section, material.yield_strength, material.tensile_strength, left)
            lowest = min(lowest, left / k)
        return lowest

    def collapse_stress(self, length: float, depth: float) -> float:
        """That at which the net section fails, whatever the residual stress."""
        if (strength := self.problem.material.tensile_strength) is None:
            return math.inf
        section = self.crack.section(length, depth)
        return section.hinge * strength / section.stress

    def failure(self, length: float, depth: float) -> str:
        """How a crack of this size fails."""
        runs = self.fracture_stress(length, depth) < (1 - 1e-9) * self.collapse_stress(length, depth)
        return "fracture" if runs else "collapse"

    def _changes(self) -> list[Change]:
        if not self.problem.loading.max:
            return []
        schedule = Schedule(self.problem.loading, self.crack.specimen)
        cycles = [(schedule.usual(step.at), 0) for step in schedule.steps]
        cycles += [(schedule.during(event, event.at), event.cycles) for event in schedule.events]
        changes = []
        for cycle, count in cycles:
            unit = Load(1.0, self.dimension).nominal_stress(self.crack.specimen, cycle.crack_length)
            level = one_level(cycle.valley / unit, cycle.peak / unit, count or 1)
            changes.append(Change(cycle.crack_length, level, lasts=not count))
        return sorted(changes, key=lambda change: change.at)


def typical_cycle(spectrum: Spectrum) -> tuple[float, float]:
    """The peak and range of the cycles that do the most damage, taking it to go with the cube of the range."""
    peaks = np.maximum(spectrum.peaks, 0)
    ranges = peaks - np.clip(spectrum.valleys, 0, peaks)
    weights = spectrum.repeats * (ranges / (ranges.max() or 1)) ** 3
    if not weights.any():
        return float(np.abs(spectrum.peaks).max()), 0.0
    return float(np.average(peaks, weights=weights)), float(np.average(ranges, weights=weights))
