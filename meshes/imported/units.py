"""The unit of a deck's stresses, which no deck states. That of its forces follows from it and the unit of length."""

import math

from striation.inputs.doubts.material import MODULI
from striation.inputs.errors import InputError
from striation.inputs.specimens.mesh_file import MeshFile
from striation.inputs.units import STRESS, convert
from striation.meshes.imported.conditions.choice import Choice
from striation.meshes.imported.deck import DeckModel
from striation.meshes.imported.sections import Part

# By the unit of length in mm: the units of stress that go with it by custom.
_CUSTOMARY = {1e-3: ("MPa",), 1.0: ("MPa",), 1e3: ("Pa",), 25.4: ("psi", "ksi")}
_METRIC = ("Pa", "kPa", "MPa", "GPa")
# Judgements, not measurements: moduli in MPa of any solid, and the ν that marks a polymer.
SOLIDS, POLYMER = (10.0, 1.5e6), 0.4


def size_of(unit: str) -> float:
    """A unit of stress in MPa."""
    return convert(1.0, unit, STRESS)


def stress_unit_of(
    deck: DeckModel, specimen: MeshFile, parts: list[Part], tip: int, stated_modulus: float | None, choice: Choice
) -> tuple[str | None, list[str]]:
    """The unit, unless nothing needs it; and a warning if it is in doubt."""
    used = [deck.materials[part.material] for part in (parts[tip], *parts) if part.material in deck.materials]
    at_tip = deck.materials.get(parts[tip].material or "")
    needed = (choice.deck_load and deck.has_forces) or any(each is not at_tip or not stated_modulus for each in used)
    if specimen.stress_unit or not needed:
        return specimen.stress_unit, []
    known = next((each for each in used if each.modulus), None)
    try:
        elasticity = (known.modulus, known.poisson) if known else (None, None)
        unit, doubt = _inferred(specimen.scale, *elasticity, stated_modulus if known is at_tip else None)
    except InputError:
        if not choice.case_suffices:
            raise
        return None, []
    return unit, [doubt] if doubt else []


def _inferred(
    scale: float, modulus: float | None, poisson: float | None, stated_modulus: float | None
) -> tuple[str, str | None]:
    """The unit, and a warning if it rests on custom alone. `stated_modulus` is the case's, for the same material."""
    usual = next((units for size, units in _CUSTOMARY.items() if math.isclose(size, scale)), ())
    doubt = "The deck's stresses are taken to be in {}, as is usual with its lengths; if not, set specimen.stress_unit."
    if not modulus or modulus < 0:
        if len(usual) == 1:
            return usual[0], doubt.format(usual[0])
        raise InputError("is missing, and the deck has no modulus to tell it by; add it", "specimen.stress_unit")
    every = list(dict.fromkeys([*usual, *_METRIC]))
    for unit in every if stated_modulus else ():
        if 1 / 3 < modulus * size_of(unit) / (stated_modulus or 1) < 3:
            return unit, None
    metals = [unit for unit in every if MODULI[0] <= modulus * size_of(unit) <= MODULI[1]]
    if metals and metals[0] in usual:
        return metals[0], None
    solid = len(usual) == 1 and SOLIDS[0] <= modulus * size_of(usual[0]) <= SOLIDS[1]
    if solid and (not metals or (poisson or 0) >= POLYMER):
        return usual[0], doubt.format(usual[0]) if metals else None
    likely = " or ".join(f'"{unit}"' for unit in dict.fromkeys([*metals, *usual])) or '"MPa"'
    raise InputError(
        f"is missing, and the deck's modulus of {modulus:g} does not settle it for this unit of length; "
        f"check specimen.length_unit, and give the unit of the deck's stresses, such as {likely}",
        "specimen.stress_unit",
    )
