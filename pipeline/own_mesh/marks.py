"""Stores with a result how a user's model was understood, for the report and for ParaView."""

from typing import TYPE_CHECKING, cast

import numpy as np

from striation.inputs import outputs
from striation.inputs.specimens import Specimen

if TYPE_CHECKING:  # the mesh readers would add 0.2 s to every run
    import meshio

    from striation.own_mesh.measure import MeshMeasurements


def bare_mesh(specimen: Specimen, facts: dict[str, object]) -> "meshio.Mesh":
    """The mesh without fields, for a study that keeps none, so that its report can still draw the model."""
    import meshio

    mesh = cast("MeshMeasurements", specimen.measurements).mesh
    facts[outputs.TIP] = mesh.points[mesh.path[mesh.tip_station, mesh.path.shape[1] // 2]].tolist()
    sections = {"section": [mesh.sections.of_cell]} if mesh.sections else {}
    points = np.pad(mesh.points, [(0, 0), (0, 3 - mesh.dimension)])
    return meshio.Mesh(points, [(mesh.cell_type, mesh.cells)], cell_data=sections)


def add_marks(specimen: Specimen, fields: "meshio.Mesh", facts: dict[str, object]) -> None:
    """Adds the marks of each node to the fields, and the names of the sections to the facts of the model."""
    measured = cast("MeshMeasurements", specimen.measurements)
    if len(fields.points) != len(measured.mesh.points):
        return  # the study has meshed it anew
    for name, values in measured.imported.marks.items():
        fields.point_data[name] = values if values.ndim == 1 else np.pad(values, [(0, 0), (0, 3 - values.shape[1])])
    if measured.mesh.sections:
        facts["sections"] = "; ".join(name.replace(";", ",") for name in measured.mesh.sections.names)
