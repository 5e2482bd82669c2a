"""From a user's file, and what the case says of it, to the solver's `Mesh`."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from striation.inputs.display.current import keep_as_typed
from striation.inputs.errors import InputError
from striation.inputs.loading.load import Load
from striation.inputs.specimens.mesh_file import MeshFile
from striation.meshes.cell_types import CELL_TYPES
from striation.meshes.front import front_of
from striation.meshes.imported import faults
from striation.meshes.imported import path as paths
from striation.meshes.imported.abaqus.read import read_inp
from striation.meshes.imported.body import Body, make_body
from striation.meshes.imported.boundary import Boundary, boundary_of
from striation.meshes.imported.conditions import supports
from striation.meshes.imported.conditions.choice import Asked, Choice, Conditions, choose, conditions_of
from striation.meshes.imported.conditions.links import deck_holds
from striation.meshes.imported.conditions.loads import Grip
from striation.meshes.imported.conditions.ties import merge_ties
from striation.meshes.imported.crack import Crack, find_crack
from striation.meshes.imported.deck import DeckModel, joined
from striation.meshes.imported.locate import named_crack
from striation.meshes.imported.msh import read_msh
from striation.meshes.imported.raw import RawMesh, find_group, role_group, without_repeats
from striation.meshes.imported.sections import Part, divide, thickness_of
from striation.meshes.imported.units import stress_unit_of
from striation.meshes.imported.xdmf import read_xdmf
from striation.meshes.mesh import OPENING_AXIS, Floats, Indices, Mesh, Sections

FEWEST_CELLS_FOR_J = 3  # between the tip and the nearest edge, load or support


@dataclass(frozen=True, eq=False)
class Imported:
    """A user's mesh, and what was learnt in reading it. In 2D an area is for 1 mm of the thickness at the tip."""

    mesh: Mesh  # where the load is a displacement, that of 1 mm
    crack_length: float
    ligament: float
    tip_radius: float
    area: float  # that the nominal stress acts on
    grip: Grip
    even_rows: int  # of cells that the crack can grow through
    has_ligament: bool
    has_mirrors: bool
    fronts: int
    tips: Indices  # the nodes of every front
    other_path: Indices | None  # in 2D: from the second of two tips to the edge, as its crack would grow
    simplex_share: float
    state: str | None
    thickness: float | None
    warnings: list[str]
    other_files: list[Path]
    deck: DeckModel
    choice: Choice
    parts: list[Part]  # one for each of the mesh's sections
    stress_unit: str | None  # the deck's, if anything needs it
    deck_load: Load | None  # the size of its load, if that is the pattern
    taken: list[str]  # sentences on the crack, the supports and the load
    left: list[str]
    marks: dict[str, Floats]  # by node, for a drawing
    goes_beyond_groups: bool  # whether the model has more than its cells and the groups that the case names


def import_mesh(specimen: MeshFile, asked: Asked) -> Imported:
    """Reads and checks a specimen's file."""
    with _naming_the_file(specimen):
        raw, repeats = without_repeats(_read(specimen))
        choice = choose(raw, specimen, asked)
    try:
        return _imported(raw, repeats, specimen, asked, choice)
    except InputError as error:
        if choice.case_suffices and (len(raw.deck.holds) or len(raw.deck.joints())):
            # Such a case is whole without them, so it still runs.
            warning = f"The model is without the deck's supports and constraints, which do not fit the case ({error})."
            choice = replace(choice, warnings=[warning, *choice.warnings])
            with suppress(InputError):
                return _imported(replace(raw, deck=raw.deck.unheld()), repeats, specimen, asked, choice)
        raise


@contextmanager
def _naming_the_file(specimen: MeshFile) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error if error.key else InputError(f"{specimen.file.name}: {error}", "specimen.file") from None


def _imported(raw: RawMesh, repeats: int, specimen: MeshFile, asked: Asked, choice: Choice) -> Imported:
    keep_as_typed(*raw.groups, *raw.regions, *raw.deck.materials)
    with _naming_the_file(specimen):
        raw, merged = merge_ties(raw)
        body = make_body(raw, specimen.scale, merged)
    body, boundary, crack, ligament, found, warnings = _with_crack(body, specimen, choice)
    mesh = _unloaded(body, boundary, crack, ligament)
    of_cell, parts = divide(raw, specimen)
    sections = Sections(of_cell, tuple(part.name for part in parts), np.ones(len(parts)))
    tip, thickness = replace(mesh, sections=sections).tip_section, None
    if mesh.dimension == 2:
        blank = raw.deck.sections and (not choice.case_suffices or any(part.deck_thickness for part in parts))
        every = thickness_of(parts, tip, specimen, specimen.scale if blank or choice.deck_load else None)
        if thickness := every[tip]:
            sections = replace(sections, thickness=np.array(every) / thickness)
    mesh = replace(mesh, sections=sections if len(parts) > 1 else None)
    boundary = replace(boundary, areas=boundary.areas * mesh.cell_thickness[boundary.cells, None])
    unit, doubts = stress_unit_of(raw.deck, specimen, parts, tip, asked.modulus, choice)
    conditions = conditions_of(body, boundary, crack, mesh, specimen, choice, unit, thickness or 1.0)
    if choice.case_suffices:  # so that it stays the same model as with any other file of its cells
        conditions = conditions.without_idle_supports(mesh)

    path, station, points = mesh.path, mesh.tip_station, mesh.points
    main, degree = front_of(mesh).main, CELL_TYPES[body.cell_type].degree
    along = (points[path[:, main]] - points[path[station, main]]) @ crack.growth[main]
    size = float(along[min(station + degree, len(along) - 1)])
    radius = specimen.tip_radius or paths.root_radius(points, path[station::-1, main])
    area = conditions.pattern.grip.area or _section(mesh)
    room = _room(body, boundary, crack, mesh, conditions, radius, -along[0])
    if size <= 0 or room < FEWEST_CELLS_FOR_J * size:
        raise InputError(
            f"{specimen.file.name}: an edge, a load or a support lies {room:.3g} mm from the tip, where the cells "
            f"are {size:.3g} mm, which leaves no room for J; refine the mesh there, or check the groups",
            "specimen.file",
        )
    mesh = replace(supports.steadied(conditions.applied(mesh, area)), tip_size=size, clearance=room)
    rows = 0 if mesh.opposite is not None or degree == 2 else paths.even_rows(mesh, boundary)
    if mesh.dimension == 3 and not asked.whole_front:
        kept = paths.resolved_columns(mesh)
        mesh = replace(mesh, path=path[:, kept], growth=crack.growth[kept])
    if mesh.dimension == 3:
        mesh = replace(mesh, main_column=_main_column(body, mesh, conditions.mirrored if choice.deck_load else None))
    repeated = f"{repeats:,} cells that repeat others"
    return Imported(
        mesh=mesh,
        crack_length=_crack_length(mesh, boundary, crack, path[0, main], -along[0]),
        ligament=float(along[-1]),
        tip_radius=radius,
        area=area,
        grip=conditions.pattern.grip,
        even_rows=rows,
        has_ligament=ligament is not None or np.abs(points[path[station:], OPENING_AXIS]).max() < 1e-4 * along[-1],
        has_mirrors=conditions.has_mirrors,
        fronts=found.fronts,
        tips=crack.tips,
        other_path=paths.other_path(body, crack, ligament),
        simplex_share=body.simplex_share,
        state="3d" if mesh.dimension == 3 else raw.state,
        thickness=thickness,
        warnings=choice.warnings
        + warnings
        + doubts
        + conditions.warnings
        + [f"The deck has {repeated}; each is taken once."] * bool(repeats and raw.state),
        other_files=raw.other_files,
        deck=raw.deck,
        choice=choice,
        parts=parts,
        stress_unit=unit,
        deck_load=conditions.deck_load(area, thickness or 1.0) if choice.deck_load else None,
        taken=[found.sentence, *conditions.taken],
        left=[repeated] * bool(repeats) + conditions.left,
        marks=conditions.marks(boundary.nodes_of(crack.upper | crack.lower), ligament),
        goes_beyond_groups=bool(repeats or len(merged) or conditions.from_deck),
    )


@dataclass(frozen=True)
class _Found:
    sentence: str
    fronts: int  # that the results might have been for


def _read(specimen: MeshFile) -> RawMesh:
    if specimen.file.suffix.lower() == ".msh":
        return read_msh(specimen.file)
    if specimen.is_deck:
        return read_inp(specimen.file, specimen.leave_out or ())
    return read_xdmf(specimen.file, specimen.groups_file)


def _with_crack(
    body: Body, specimen: MeshFile, choice: Choice
) -> tuple[Body, Boundary, Crack, Indices | None, _Found, list[str]]:
    """The body and its boundary in the crack's frame, the crack, its ligament, how it was found, and doubts of it."""
    boundary, deck = boundary_of(body), body.raw.deck
    holds = joined(
        [deck_holds(body), supports.stated_holds(body, specimen, choice.case_suffices)], body.points.shape[1]
    )
    rollers, sliding = supports.rollers_of(body, boundary, holds)
    mirrors = role_group(body.groups, specimen, "symmetry")
    named = named_crack(body, boundary, specimen, rollers, sliding, [] if choice.case_suffices else deck.tips)
    warnings = faults.mouth_warnings(body, boundary, named.face, choice)
    body, boundary, crack = find_crack(
        body, boundary, named.face, named.ligament, named.tip, np.union1d(mirrors, boundary.nodes_of(sliding))
    )
    ligament = named.face[:0] if named.ligament is None else named.ligament
    tied = np.concatenate([ligament[:0], *(body.nodes(np.append(t.nodes, t.main.nodes)) for t in deck.ties)])
    held = rollers | boundary.within(ligament) | boundary.within(mirrors) | boundary.within(tied)
    tips = np.concatenate([ligament[:0], *(body.nodes(tip.nodes) for tip in deck.tips)])
    warnings += [] if crack.lower.any() else faults.overlap_warnings(body, boundary, named.face, ligament)
    warnings += faults.opening_warnings(body, boundary, crack, held, tips, named.by_supports, choice)
    if named.contour:
        warnings += faults.contour_warnings(body, crack, named.contour)
    ends = body.name_nodes(crack.front[[0, -1]] if len(crack.front) > 1 else crack.front, each_once=True)
    sentence = (
        f"Crack: a {'full' if crack.lower.any() else 'half'} model with its "
        f"{'tip at' if len(crack.front) == 1 else 'front between'} {ends}, found from {named.source}."
    )
    if np.isin(body.node_of, crack.front).sum() > len(crack.front):
        sentence += " The nodes that coincide there move as one, so the tip does not blunt."
    return body, boundary, crack, named.ligament, _Found(sentence, crack.fronts if named.tip is None else 1), warnings


def _main_column(body: Body, mesh: Mesh, mirrored: Indices | None) -> int | None:
    """Where on the front single results are read, unless that is its middle."""
    front = mesh.path[mesh.tip_station]
    if (named := find_group(body.groups, "front_point")) is not None and len(named):
        return int(np.linalg.norm(mesh.points[front] - body.all_points[named].mean(axis=0), axis=1).argmin())
    ends = np.isin(front[[0, -1]], [] if mirrored is None else mirrored)
    return int(ends[1]) * (len(front) - 1) if ends.sum() == 1 else None  # that end is the middle of the whole front


def _unloaded(body: Body, boundary: Boundary, crack: Crack, ligament: Indices | None) -> Mesh:
    points, full, none = body.points, bool(crack.lower.any()), np.empty(0, np.int64)
    face = np.setdiff1d(boundary.nodes_of(crack.upper), crack.tips)
    path, station = paths.trace_path(body, crack, face, ligament)
    return Mesh(
        points=points,
        cells=body.cells,
        cell_type=body.cell_type,
        face=face,
        ligament=np.unique(path[station:]) if full or ligament is None else ligament,
        path=path,
        tip_station=station,
        fixed=none,
        tied=none,
        forces=np.zeros_like(points),
        tip_size=0.0,
        clearance=0.0,
        opposite=paths.opposite_face(points, face, boundary.nodes_of(crack.lower)) if full else None,
        growth=crack.growth,
    )


def _room(
    body: Body, boundary: Boundary, crack: Crack, mesh: Mesh, conditions: Conditions, radius: float, length: float
) -> float:
    """From the front to the nearest edge, load or support that carries a force."""
    busy, pinned = conditions.acted_on(boundary, crack)
    room = min(paths.clearance(body, boundary, crack, radius, busy), length)
    near = [
        node for node in pinned if np.linalg.norm(mesh.points[crack.front] - mesh.points[node], axis=1).min() < room
    ]
    if near and not conditions.only_steady(mesh, np.isin(conditions.holds.nodes, near)):
        return min(paths.clearance(body, boundary, crack, radius, np.union1d(busy, pinned)), length)
    return room


def _crack_length(mesh: Mesh, boundary: Boundary, crack: Crack, last: int, length: float) -> float:
    """The length of the face behind the tip; or half of it if its last node is beside another tip."""
    beyond = np.intersect1d(boundary.nodes_of(crack.upper & (boundary.nodes == last).any(axis=1)), crack.tips)
    if crack.fronts == 1 or not len(beyond):
        return float(length)
    return float(length + np.linalg.norm(mesh.points[beyond] - mesh.points[last], axis=1).min()) / 2


def _section(mesh: Mesh) -> float:
    """The area of the rectangle round the crack and its ligament."""
    nodes = np.concatenate([mesh.face, mesh.ligament])
    return float(np.delete(np.ptp(mesh.points[nodes], axis=0), OPENING_AXIS).prod())
