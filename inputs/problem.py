"""The physical problem and its numerical settings: every table of a case but `[study]`."""

from typing import Annotated

from pydantic import Field, SerializeAsAny

from striation.inputs.errors import InputError
from striation.inputs.loading.loading import Loading
from striation.inputs.materials.material import Material
from striation.inputs.mesh_size import check_cell_count
from striation.inputs.numerics import MeshSettings, SolverSettings, tip_size_range
from striation.inputs.schema.section import Section
from striation.inputs.specimens import SPECIMENS, Specimen

CELLS_PER_RADIUS_IN_3D = 6  # of a round tip, by default


class Problem(Section):
    """What a study is run on."""

    supplied_by_a_deck = ("material", "loading")

    specimen: Annotated[SerializeAsAny[Specimen], SPECIMENS.validator()] = Field(
        description="A [specimen] table gives the kind and size."
    )
    material: Material = Field(
        description="A [material] table gives a library name or the constants, unless a deck does."
    )
    loading: Loading = Field(description="A [loading] table gives the load cycle, unless a deck does.")
    # Given a class as the factory, pydantic would ask for its signature, which is slow to make.
    mesh: MeshSettings = Field(default_factory=lambda: MeshSettings(), description="How fine the mesh is.")
    solver: SolverSettings = Field(
        default_factory=lambda: SolverSettings(), description="How the equations are solved."
    )

    def loaded_specimen(self, meshed: bool) -> Specimen:
        """The specimen under the loading's tension, bending and bearing, and as finite elements take it if they do."""
        loaded = self.specimen.loaded_by(self.loading.mix)
        solid = loaded.as_meshed() if meshed else loaded
        if solid.state != loaded.state and "state" in loaded.model_fields_set:
            cause = "a part-through crack" if loaded.depth else "bending across the thickness"
            raise InputError(f'cannot model {cause}; set it to "3d", or remove it', "specimen.state")
        return solid

    def check_finite_elements(self) -> None:
        """The checks that every finite-element study needs."""
        self.specimen.require_mesh()
        self.specimen.check_meshable()
        self.material.require_elasticity()
        low, high = tip_size_range(self.specimen)
        if low > high:
            key = "tip_radius" if 0 < self.specimen.tip_radius < 2 * low else "crack_length"
            raise InputError("is too small to mesh beside the width; raise it", f"specimen.{key}")
        self.mesh.check(self.specimen)
        check_cell_count(self.specimen, self.tip_size(low), self.mesh.grading, self.mesh.layers)
        for peak in self.loading.max:
            peak.check(self.specimen, "loading.max")

    def tip_size(self, default: float) -> float:
        """The user's tip size, or else the study's default brought within what can be meshed."""
        low, high = tip_size_range(self.specimen)
        if self.specimen.state == "3d":
            default = max(default, self.specimen.tip_radius / CELLS_PER_RADIUS_IN_3D)
        return self.mesh.tip_size or min(max(default, low), high)
