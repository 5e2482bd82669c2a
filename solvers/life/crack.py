"""Any specimen, as a life sees it: a crack with a length and perhaps a depth. A depth of zero is a through crack."""

from collections.abc import Callable

from striation.inputs.loading.load import Load
from striation.inputs.specimens import Specimen
from striation.inputs.specimens.mix import opening
from striation.inputs.specimens.net_section import NetSection
from striation.inputs.stress_profile import StressProfile
from striation.inputs.units import INTENSITY, ROOT_MM_PER_ROOT_M, Dimension


class GrowingCrack:
    """The K and the net section of a specimen at any size of its crack, before and after it breaks through."""

    def __init__(self, specimen: Specimen) -> None:
        self.specimen, self._through = specimen, specimen.through_crack()
        self.depth, self.deepest = specimen.depth, specimen.deepest_crack
        self.width, self.longest = self._through.longest_crack, self._through.growth_limit
        self._residual_k, self._gradient_k = map(self._weighted, (specimen.residual_stress, specimen.stress_gradient))

    def _weighted(self, profile: StressProfile | None) -> Callable[[float, float], tuple[float, float]] | None:
        if profile is None:
            return None
        from striation.solvers.weight_functions.profile_k import ProfileK  # which most lives need not load

        return ProfileK(self.specimen, profile)

    def k_at_ends(self, length: float, depth: float) -> tuple[float, float]:
        """K in MPa√mm at a nominal stress of 1 MPa, at the end of the length and of the depth."""
        if self._gradient_k:
            along, down = self._gradient_k(length, depth)
            return opening(along, length), opening(down, length) if depth else 0.0
        return (self.specimen if depth else self._through).k_at_ends(length, depth)

    def stress_per_load(self, dimension: Dimension, length: float) -> float:
        """The nominal stress of a unit load. A load that is a K is this crack's own."""
        if dimension == INTENSITY:
            return ROOT_MM_PER_ROOT_M / self.k_at_ends(length, 0.0)[0]
        return Load(1.0, dimension).nominal_stress(self.specimen, length)

    def residual_k_at_ends(self, length: float, depth: float) -> tuple[float, float]:
        """K in MPa√mm of the residual stress alone, at the same two ends. It is negative where that shuts the crack."""
        return self._residual_k(length, depth) if self._residual_k else (0.0, 0.0)

    def section(self, length: float, depth: float) -> NetSection:
        """What is left to carry the load."""
        return (self.specimen if depth else self._through).section_left(length, depth)

    def warnings(self, length: float, depth: float) -> list[str]:
        """Where a crack of this size lies outside the range of its K."""
        return (self.specimen if depth else self._through).range_warnings(length, depth)
