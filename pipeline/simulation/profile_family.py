"""Stress profiles for many peak loads and load ratios, from one mesh and one loading path."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from striation.case import Case
from striation.postprocess.fracture.profiles import ligament_profiles
from striation.postprocess.fracture.zones import Zone, cyclic_points, measure_zone, monotonic_points
from striation.postprocess.tables import Table
from striation.simulation.context import Context
from striation.simulation.finite_elements import reported_k_per_stress, solver_method, steps_for, take_cycle
from striation.solvers.fe.analysis import Analysis, Snapshot
from striation.solvers.fe.fields import Fields
from striation.storage.archive import digest


@dataclass(frozen=True)
class Cycle:
    """The last of some cycles between a peak nominal stress and `ratio` times it. The first starts from zero."""

    peak: float
    k_max: float
    ratio: float
    profiles: Table
    monotonic: Zone
    cyclic: Zone
    fields: tuple[Fields, Fields] | None  # at both extremes; kept for the highest peak only
    earlier: Table | None  # the profiles of the cycle before, if there was one
    first: Table | None  # and those of the first


def solve_cycles(
    case: Case, context: Context, analysis: Analysis, peaks: Sequence[float], ratios: Sequence[float], count: int = 1
) -> list[Cycle]:
    """Every pairing of a peak and a ratio, by ratio as given and then by rising peak, after `count` cycles.

    The specimen is loaded once, through all the peaks. From each a copy is unloaded once, through
    all the ratios. The kernels release the interpreter, so with `condensed` copies run on threads.
    The cycles are kept for any case with the same mechanics, so the state that `analysis` is left in is not defined.
    """
    rising, unique, model = sorted(set(map(float, peaks))), list(dict.fromkeys(map(float, ratios))), analysis.model
    laws = model.laws
    constants = model.constants if len(laws.constants) == 1 else (laws.constants, laws.of_material)
    mechanics = (model.mesh, model.state, constants, case.solver.increments)
    name = "cycles-" + digest((mechanics, analysis.snapshot(), rising, unique, count, reported_k_per_stress(case)))
    # A checkpoint serves any method, but finished work must be that of the method which is reported with it.
    method = solver_method(case, context, model.mesh)
    finished = f"{name}-{method}-{model.linear_solver}"
    return context.checkpoint.once(finished, lambda: _solve(case, context, analysis, rising, unique, count, name))


def _solve(
    case: Case, context: Context, analysis: Analysis, peaks: list[float], ratios: list[float], count: int, name: str
) -> list[Cycle]:
    method = solver_method(case, context, analysis.model.mesh)
    threaded = context.jobs > 1 and method == "condensed" and len(peaks) > 1
    if threaded:
        analysis.equations.threads = 1  # the copies have the cores
    copies, finished = threading.local(), [0.0]

    def advance(peak: float, share: float) -> None:
        finished[0] += share * peak / sum(peaks)
        context.progress(finished[0], f"cycling ({len(peaks)} × {len(ratios)} loads and ratios)")

    def unload(start: Snapshot, at_max: Fields) -> list[Cycle]:
        if not hasattr(copies, "analysis"):
            copies.analysis = Analysis(analysis.model, method, context.timings, 1 if threaded else context.threads)
        cycles = _unload(case, copies.analysis, start, at_max, ratios, count, keep_fields=start.load == peaks[-1])
        advance(start.load, 0.7)
        return cycles

    def keep(start: Snapshot, found: list[Cycle]) -> None:
        cycles.extend(found)
        context.checkpoint.save(name, lambda: (start, cycles))

    cycles: list[Cycle] = []
    if saved := context.checkpoint.load(name):
        reached, cycles = saved
        analysis.restore(reached)
    done = len(cycles) // len(ratios)
    finished[0] = sum(peaks[:done]) / sum(peaks)
    waiting: list[tuple[Snapshot, Future[list[Cycle]]]] = []
    pool = ThreadPoolExecutor(context.jobs)
    try:
        for peak in peaks[done:]:
            analysis.ramp(peak, steps_for(case, share=1 - analysis.load / peak))
            advance(peak, 0.3)
            start = analysis.snapshot()
            if threaded:
                waiting.append((start, pool.submit(unload, start, analysis.fields())))
            else:
                keep(start, unload(start, analysis.fields()))
            while waiting and (peak == peaks[-1] or len(waiting) > 2 * context.jobs or waiting[0][1].done()):
                start, unloading = waiting.pop(0)
                keep(start, unloading.result())
    finally:
        pool.shutdown(cancel_futures=True)
    return sorted(cycles, key=lambda cycle: (ratios.index(cycle.ratio), cycle.peak))


def _unload(
    case: Case, analysis: Analysis, start: Snapshot, at_max: Fields, ratios: list[float], count: int, keep_fields: bool
) -> list[Cycle]:
    analysis.restore(start)
    mesh, peak, k_max = at_max.mesh, start.load, start.load * reported_k_per_stress(case)
    monotonic = measure_zone(mesh, monotonic_points(at_max))
    cycles = []
    for ratio in sorted(ratios, reverse=True):
        analysis.ramp(ratio * peak, steps_for(case, share=(analysis.load / peak - ratio) / (1 - ratio)))
        last, earlier, first = (at_max, analysis.fields()), None, None
        if count > 1:
            first = ligament_profiles(*last)
            last, earlier = _repeat(case, analysis, last, peak, count - 1)
        cyclic = measure_zone(mesh, cyclic_points(*last))
        fields = last if keep_fields and ratio == ratios[0] else None
        cycles.append(Cycle(peak, k_max, ratio, ligament_profiles(*last), monotonic, cyclic, fields, earlier, first))
    return cycles


def _repeat(
    case: Case, analysis: Analysis, last: tuple[Fields, Fields], peak: float, count: int
) -> tuple[tuple[Fields, Fields], Table]:
    """The extremes after more cycles from the present valley, and the profiles of the cycle before. Then goes back."""
    valley, before = analysis.snapshot(), last
    for _ in range(count):
        before, last = last, take_cycle(case, analysis, peak, valley.load)
    analysis.restore(valley)
    return last, ligament_profiles(*before)
