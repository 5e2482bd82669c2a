"""Says what was taken from a user's mesh or deck, and what was left."""

from collections.abc import Iterator, Sequence

from striation.inputs.loading.load import Load
from striation.inputs.materials.material import Material
from striation.inputs.specimens.mesh_file import MeshFile
from striation.inputs.table.account import Account, counted, listed, record
from striation.inputs.units import FORCE, STRESS, convert
from striation.meshes.imported.build import Imported


class _Sentence(Account):
    def __str__(self) -> str:
        return f"{self.file}: {self.size}"


def record_reading(
    specimen: MeshFile, imported: Imported, materials: Sequence[Material], origins: Sequence[str]
) -> None:
    """Enters the account in the open ledger, from which `check`, `run` and the report print it."""
    record(*(_Sentence(specimen.file.name, line) for line in _lines(specimen, imported, materials, origins)))


def _lines(
    specimen: MeshFile, imported: Imported, materials: Sequence[Material], origins: Sequence[str]
) -> Iterator[str]:
    mesh, deck, unit = imported.mesh, imported.deck, imported.stress_unit
    units = f"lengths in {specimen.length_unit}"
    if unit:
        force = Load(convert(1.0, unit, STRESS) * specimen.scale**2, FORCE)
        forces = "N" if f"{force.value:.6g}" == "1" else f"units of {force.value:.6g} N"
        units += f", stresses in {unit} and forces in {forces}"
        units += "" if specimen.stress_unit else " (inferred; specimen.stress_unit sets them)"
    yield f"{counted(len(mesh.cells), 'cell')}, {units}."
    sections = []
    for at, (part, material, origin) in enumerate(zip(imported.parts, materials, origins, strict=True)):
        facts = [origin, f"E = {material.modulus:.6g} MPa", f"ν = {material.poisson:.4g}", _hardening(material)]
        if imported.thickness:
            facts.append(f"{imported.thickness * (mesh.sections.thickness[at] if mesh.sections else 1):.6g} mm thick")
        where = f"{part.name}{' at the tip' * (at == mesh.tip_section)}, " * (len(imported.parts) > 1)
        sections.append(f"{where}{counted(part.cells, 'cell')} ({', '.join(facts)})")
    yield f"Sections: {listed(sections)}."
    yield from imported.taken
    several = not specimen.materials and any(each != materials[0] for each in materials)
    if imported.choice.case_suffices and (imported.goes_beyond_groups or several):
        yield "Release 0.1.0 took only a file's cells and groups, as they stood, so its answer here may differ."
    if load := imported.deck_load:
        yield f"That load counts as {load.value:.6g} {load.dimension.unit}; loading.max scales all of it."
    used = {part.material for part in imported.parts}
    left = [*deck.left, *imported.left, *(each.keyword for each in deck.obstacles)]
    left += [f"*Material {each.name} (unused)" for name, each in deck.materials.items() if name not in used]
    replaced = {
        deck.materials[p.material].name
        for p, o in zip(imported.parts, origins, strict=True)
        if p.material in deck.materials and o[0] != "*"
    }
    left += [f"*Material {name} (the case gives another)" for name in sorted(replaced)]
    if left:
        yield f"Left out: {', '.join(dict.fromkeys(left))}."
    yield from deck.notes


def _hardening(material: Material) -> str:
    if material.hardening is None:
        return "elastic"
    return f"yields at {material.hardening.initial_yield:.6g} MPa" + (
        f" with {len(material.kinematic)} back stress{'es' * (len(material.kinematic) > 1)}" * bool(material.kinematic)
    )
