"""One quadrature point, driven by its strain through the kernels that the solvers use."""

import numpy as np

from striation.inputs.materials.material import Material
from striation.meshes.mesh import Floats
from striation.solvers.materials.constants import PLASTIC_STRAIN, constants_of, virgin_state
from striation.solvers.materials.modes import MODES
from striation.solvers.materials.plasticity import return_map, yields

_ITERATIONS = 30  # far more than Newton's method needs


class MaterialPoint:
    """Strains and stresses are by mode."""

    def __init__(self, material: Material, stress_state: str) -> None:
        self.modes, self._constants = MODES[stress_state], constants_of(material, stress_state)
        self.state = virgin_state(self._constants, 1)[0]
        self.strain = np.zeros(len(self.modes))

    def respond(self, strain: Floats) -> tuple[Floats, Floats, Floats]:
        """The stress, tangent and state at a strain, which is not kept."""
        trial, tangent = self.state.copy(), np.diag(self._constants.moduli)
        stress = tangent @ (strain - self.state[PLASTIC_STRAIN : PLASTIC_STRAIN + len(strain)])
        flows = yields(self._constants, strain, self.state)
        if flows and not return_map(self._constants, strain, self.state, trial, stress, tangent):
            stress[:] = np.nan
        return stress, tangent, trial

    def move(self, strain: Floats) -> Floats:
        """Goes to a strain in one step. Returns the stress."""
        stress, _, self.state = self.respond(strain)
        self.strain = strain
        return stress

    def pull(self, axial_strain: float, steps: int = 12) -> float:
        """Goes to a strain along x, with every other stress at zero. Returns the stress along x."""
        along = self.modes[:, 0, 0]
        for axial in np.linspace(along @ self.strain, axial_strain, steps + 1)[1:]:
            strain, tangent, stress = self.strain, np.diag(self._constants.moduli), self.respond(self.strain)[0]
            for _ in range(_ITERATIONS):
                matrix = np.block([[tangent, -along[:, None]], [along, np.zeros(1)]])
                strain = strain + np.linalg.solve(matrix, [*-stress, axial - along @ strain])[:-1]
                stress, tangent, _ = self.respond(strain)
            stress = self.move(strain)
        return float(along @ stress)

    def tangent_error(self, strain: Floats) -> float:
        """The largest difference of the tangent from central differences, over twice the shear modulus."""
        nudge = 1e-7
        columns = [
            (self.respond(strain + step)[0] - self.respond(strain - step)[0]) / (2 * nudge)
            for step in nudge * np.eye(len(strain))
        ]
        return float(np.abs(self.respond(strain)[1] - np.transpose(columns)).max() / self._constants.moduli[1])
