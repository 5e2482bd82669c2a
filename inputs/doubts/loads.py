"""Sizes and loads that the specimen cannot have been meant to have."""

from collections.abc import Iterator
from typing import NamedTuple

from striation.inputs.doubts.material import highest_stress
from striation.inputs.loading.load import Load
from striation.inputs.problem import Problem
from striation.inputs.specimens import Specimen
from striation.inputs.units import FORCE, INTENSITY, ROOT_MM_PER_ROOT_M

SIZES = {"width": (0.5, 1e4), "thickness": (0.01, 1500.0), "crack_length": (1e-3, 2000.0)}  # mm
MOST_THICKNESS_OVER_WIDTH = 50
# What constraint may add to the collapse load of beam theory: 2/√3 in plane stress, and 1.7 in a thick C(T).
PLANE_STRESS_MARGIN, CONSTRAINED_MARGIN = 1.2, 2.0
FAR_PAST_YIELD = 10  # a nominal stress over the yield stress, at which even the smallest step may be too much
LOWEST_K = 0.1  # MPa√m; a fifth of the lowest thresholds, those of magnesium at a high R


class Peak(NamedTuple):
    """A load that the crack meets at a known length."""

    key: str
    load: Load
    crack_length: float


def size_doubts(specimen: Specimen) -> Iterator[str]:
    """Metres for millimetres, and the other way round."""
    for key, (low, high) in SIZES.items():
        size = getattr(specimen, key)
        if size and not low <= size <= high:
            unless = ", unless it stands for an infinite plate" * (key == "width" and size > high)
            yield (
                f"specimen.{key} is {size:g} mm, which is very {'large' if size > high else 'small'}; check "
                f"{'specimen.length_unit' if specimen.mesh_file and key != 'thickness' else 'its unit'}{unless}."
            )
            return
    if (times := (specimen.thickness or 0) / specimen.width) > MOST_THICKNESS_OVER_WIDTH:
        yield f"specimen.thickness is {times:,.0f} times specimen.width; check the units of both."


def load_doubts(problem: Problem, usual: list[Peak], meshed: bool) -> Iterator[str]:
    """Of the usual peaks at the initial crack, and of the overloads and steps."""
    loading, specimen = problem.loading, problem.specimen
    later = [
        Peak(f"loading.{name}[{number}].max", change.max, change.at)
        for name in ("overloads", "steps")
        for number, change in enumerate(getattr(loading, name), start=1)
    ]
    if specimen.mesh_file:  # whose K takes a solve, and which has no net section
        yield from _on_own_mesh(problem, usual)
        return
    strength, words = highest_stress(problem.material, meshed)
    constrained = meshed and specimen.state != "plane-stress"
    worst = max(usual + later, key=lambda peak: _net_stress(specimen, peak))
    if (net := _net_stress(specimen, worst)) > strength * (CONSTRAINED_MARGIN if constrained else PLANE_STRESS_MARGIN):
        sizes = ", specimen.thickness" * (worst.load.dimension == FORCE)
        yield (
            f"{worst.key} is past net-section collapse: it puts {net:.4g} MPa on the ligament of a crack of "
            f"{worst.crack_length:.4g} mm, which is {net / strength:,.1f} times {words} ({strength:.4g} MPa); "
            f"check its unit{sizes} and specimen.width."
        )
    elif not (specimen.stress_gradient or specimen.residual_stress):
        yield from _k_doubts(problem, usual)


def compression_doubts(problem: Problem, peak: Peak, ratio: float, meshed: bool) -> Iterator[str]:
    """Of the lowest load, which the whole section carries once the crack has shut."""
    specimen = problem.specimen
    if ratio < 0 and specimen.has_remote_stress and not specimen.mesh_file:
        stress = ratio * peak.load.nominal_stress(specimen)
        strength, words = highest_stress(problem.material, meshed)
        if -stress > CONSTRAINED_MARGIN * strength:
            yield (
                f"The lowest load is past collapse in compression: its stress of {stress:.4g} MPa is "
                f"{-stress / strength:,.1f} times {words} ({strength:.4g} MPa); check it, or the load ratio."
            )


def k_at_start(specimen: Specimen, load: Load) -> float:
    """In MPa√m, at the end of the initial crack where it is highest."""
    per_stress = max(specimen.k_at_ends(specimen.crack_length, specimen.depth))
    return load.nominal_stress(specimen) * per_stress / ROOT_MM_PER_ROOT_M


def _net_stress(specimen: Specimen, peak: Peak) -> float:
    """The stress on the ligament once all of it is plastic."""
    section = specimen.section_left(peak.crack_length, specimen.depth_at(peak.crack_length))
    return peak.load.nominal_stress(specimen, peak.crack_length) * section.stress / section.hinge


def _k_doubts(problem: Problem, usual: list[Peak]) -> Iterator[str]:
    material, found = problem.material, [k_at_start(problem.specimen, peak.load) for peak in usual]
    if material.fracture and min(found) >= material.fracture.toughness:
        yield (
            f"Kmax is {min(found):.3g} MPa√m at the initial crack, above the toughness of "
            f"{material.fracture.toughness:.3g} MPa√m, so the first cycle would break it; check {usual[0].key} and "
            "specimen.crack_length."
        )
    if 0 < max(found) < LOWEST_K and (material.hardening or material.growth):
        yield (
            f"Kmax is only {max(found):.3g} MPa√m at the initial crack, far below the threshold of any metal; "
            f"check the units of {usual[0].key} and of the sizes."
        )


def _on_own_mesh(problem: Problem, usual: list[Peak]) -> Iterator[str]:
    specimen, strength = problem.specimen, problem.material.yield_strength
    if strength and specimen.stress_per_displacement is None:
        stresses = [peak.load.nominal_stress(specimen) for peak in usual if peak.load.dimension != INTENSITY]
        if (stress := max(stresses, default=0)) > FAR_PAST_YIELD * strength:
            yield (
                f"{usual[0].key} is far past collapse: its nominal stress of {stress:.4g} MPa is "
                f"{stress / strength:,.0f} times the yield stress; check its unit, and specimen.thickness."
            )
