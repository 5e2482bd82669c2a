"""KI and KII of a stationary crack in a full model."""

from typing import TYPE_CHECKING, cast

from striation.inputs import outputs
from striation.inputs.specimens import Specimen
from striation.inputs.units import ROOT_MM_PER_ROOT_M
from striation.meshes.front import front_of
from striation.outcome import Outcome

if TYPE_CHECKING:
    from striation.own_mesh.measure import MeshMeasurements

NOTE = (
    "KI and KII are those of an elastic body under the same load, by the interaction integral. With the crack growing "
    "along x, KII is positive when the face on the side of +y slides towards the tip, relative to the other."
)


def add_modes(outcome: Outcome, specimen: Specimen, peak: float) -> None:
    """Adds them to the results and, in 3D, to `front.csv`."""
    measured = cast("MeshMeasurements", specimen.measurements)
    if measured.elastic_k is None or measured.elastic_k.modes is None:
        return
    modes = peak * measured.elastic_k.modes / ROOT_MM_PER_ROOT_M
    opening, sliding = map(float, modes[:, front_of(measured.mesh).main])
    outcome.results |= {outputs.K_I: opening, outputs.K_II: sliding}
    outcome.tables.get("front", {}).update({outputs.K_I: modes[0], outputs.K_II: modes[1]})
    if abs(sliding) > abs(opening) / 1000:
        outcome.headline += f" KI is {opening:.4g} MPa√m and KII {sliding:.4g} MPa√m."
    outcome.notes.append(NOTE)
