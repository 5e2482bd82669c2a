"""One material point under uniaxial stress, as in a smooth specimen."""

import numpy as np
from scipy.optimize import brentq

from striation.inputs.materials.material import Material
from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import compiled
from striation.solvers.materials.constants import PLASTIC_STRAIN, Constants, constants_of, virgin_state
from striation.solvers.materials.plasticity import return_map, yields

LARGEST_STRAIN = 1.0


class Bar:
    """Uniaxial stress is a single mode, of stiffness E and von Mises weight 1. A step of any size is exact."""

    def __init__(self, material: Material) -> None:
        plate = constants_of(material.model_copy(update={"poissons_ratio": 0.0}), "plane-stress")
        self._constants = plate._replace(moduli=(material.modulus,), weights=(1.0,))
        self._state = virgin_state(self._constants, 1)[0]

    def strain_through(self, strains: Floats) -> Floats:
        """The stress at each of the strains in turn; NaN from where the return map fails."""
        return _follow(self._constants, np.ascontiguousarray(strains, dtype=float), self._state)

    def load_to(self, stress: float) -> float:
        """The strain at which the stress is reached; NaN if the material cannot carry it."""

        def excess(strain: float) -> float:
            return float(_follow(self._constants, np.array([strain]), self._state.copy())[0]) - stress

        elastic = self._state[PLASTIC_STRAIN] + stress / self._constants.moduli[0]
        strain = elastic
        if abs(short := excess(elastic)) > 1e-9 * self._constants.moduli[0]:
            far = elastic - np.sign(short) * LARGEST_STRAIN
            if not excess(far) * short < 0:
                return np.nan
            strain = brentq(excess, elastic, far, xtol=1e-14)
        self.strain_through(np.array([strain]))
        return float(strain)


@compiled
def _follow(constants: Constants, strains: Floats, state: Floats) -> Floats:
    stresses = np.full(len(strains), np.nan)
    trial, stress, tangent = state.copy(), np.zeros(1), np.zeros((1, 1))
    for step in range(len(strains)):
        strain = strains[step : step + 1]
        if yields(constants, strain, state):
            if not return_map(constants, strain, state, trial, stress, tangent):
                break
            for column in range(len(state)):
                state[column] = trial[column]
        stresses[step] = constants.moduli[0] * (strain[0] - state[PLASTIC_STRAIN])
    return stresses
