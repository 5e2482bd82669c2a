"""Constants that no metal has."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from striation.inputs.materials.material import Material

MODULI = (30e3, 500e3)  # MPa; magnesium has 45 GPa and tungsten 410
USUAL_MODULI = (30.0, 470.0)  # GPa; the upper is below aluminium's 69,000 MPa, if that is typed as ksi
STRENGTHS = (5.0, 4000.0)  # MPa; from annealed pure aluminium to drawn wire
YIELD_STRAINS = (1e-4, 0.025)
MOST_HARDENING = 20  # the tensile strength over the yield stress
TOUGHNESSES = (2.0, 500.0)  # MPa√m
HIGHEST_DUCTILE_TOUGHNESS = 3000.0  # KF of the two-parameter criterion, which is far above any Kc
LARGE_STRAIN = 0.2  # at which a hardening law is taken to have reached its strength
_STRESS_CONSTANTS = (("fatigue", "strength_coefficient"), ("isotropic", "coefficient"), ("isotropic", "saturation"))


def material_doubts(material: "Material") -> Iterator[str]:
    """One for each slip, where that can be told."""
    modulus, strength, tensile = material.youngs_modulus, material.yield_strength, material.tensile_strength
    key = "material.yield_stress" if material.yield_stress else "The yield stress of material.isotropic"
    if modulus and (doubt := outside("material.youngs_modulus", modulus / 1e3, "GPa", *USUAL_MODULI)):
        modulus = None  # so that nothing else is blamed for it
        yield doubt
    if strength and (doubt := outside(key, strength, "MPa", *STRENGTHS)):
        strength = None
        yield doubt
    if modulus and strength and not YIELD_STRAINS[0] <= strength / modulus <= YIELD_STRAINS[1]:
        yield (
            f"{key} ({strength:.4g} MPa) over material.youngs_modulus is a yield strain of "
            f"{100 * strength / modulus:.2g}%, where metals have {YIELD_STRAINS[0]:.2%} to {YIELD_STRAINS[1]:.1%}; "
            "check the units of both."
        )
    if strength and material.yield_stress and material.isotropic:
        first = material.isotropic.initial_yield
        if not 1 / (5 * MOST_HARDENING) < first / strength < MOST_HARDENING / 4:
            yield f"material.isotropic yields at {first:.4g} MPa, far from {key} ({strength:.4g} MPa); check both."
    if tensile and (doubt := outside("material.tensile_strength", tensile, "MPa", *STRENGTHS)):
        yield doubt
    elif tensile and strength and tensile > MOST_HARDENING * strength:
        yield f"material.tensile_strength is {tensile / strength:.3g} times the yield stress; check the units of both."
    if fracture := material.fracture:
        highest = HIGHEST_DUCTILE_TOUGHNESS if fracture.ductility else TOUGHNESSES[1]
        if doubt := outside("material.fracture.toughness", fracture.toughness, "MPa√m", TOUGHNESSES[0], highest):
            yield doubt
    for name, constant in _STRESS_CONSTANTS:
        law = getattr(material, name)
        stress = getattr(law, constant, None) if law and law.built_in_form else None
        if stress and not STRENGTHS[0] <= stress <= (modulus or MODULI[1]) / 4:
            yield f"material.{name}.{constant} is {stress:.4g} MPa, which no metal has; check its unit."


def outside(key: str, value: float, unit: str, low: float, high: float) -> str:
    """Says so if a constant is not a metal's, and by which slip of a prefix it would be. Else nothing."""
    if low <= value <= high:
        return ""
    slips = [factor for factor in (1e3, 1e6, 1e9) if low <= value / factor <= high or low <= value * factor <= high]
    slip = f" Is it {slips[0]:,.0f} times too {'large' if value > high else 'small'}?" if slips else ""
    return f"{key} is {value:.6g} {unit}, where metals have {low:g} to {high:g} {unit}; check its unit.{slip}"


def highest_stress(material: "Material", meshed: bool) -> tuple[float, str]:
    """The most that the material can carry, and what that is called. Cells follow the hardening law alone."""
    if material.tensile_strength and not (meshed and material.hardening):
        return material.tensile_strength, "the tensile strength"
    if law := material.hardening:
        back = sum(term.saturation * min(term.rate * LARGE_STRAIN, 1) for term in material.kinematic)
        return law.stress_at(LARGE_STRAIN) + back, "the stress at which the material flows"
    return STRENGTHS[1], "the strength of any metal"
