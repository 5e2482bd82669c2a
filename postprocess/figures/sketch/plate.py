"""A specimen's whole plate, unfolded from the part that is meshed."""

from dataclasses import dataclass

import numpy as np

from striation.inputs.errors import InputError
from striation.inputs.specimens import Specimen
from striation.inputs.specimens.outline import Outline, Traction
from striation.postprocess.charts.marks import Numbers
from striation.postprocess.figures.sketch.pen import arc

TALLEST = 1.7  # widths; a plate pulled at its ends is drawn no longer than this


@dataclass(frozen=True)
class Plate:
    """x is along the crack from its mouth, and y along the load, as in the outline."""

    outline: Outline
    is_known: bool  # or else it is a rectangle that stands for any shape
    shrink: float  # the share of its height that is drawn

    @classmethod
    def of(cls, specimen: Specimen) -> "Plate":
        """That of its through crack."""
        if outline := _sound_outline(specimen.through_crack()):
            left, right = cls(outline, True, 1).span
            is_plain = not outline.hole and all(
                y in (0, outline.bore, outline.height) or x == right for x, y in outline.corners
            )
            is_pulled = all(traction.force[0] == 0 for traction in outline.tractions)
            return cls(
                outline, True, min(1, TALLEST * (right - left) / (2 * outline.height)) if is_plain and is_pulled else 1
            )
        # Two equal tips leave half of the width to each.
        right, top = specimen.longest_crack, 0.6 * specimen.width
        mirror = 0.0 if np.isclose(2 * right, specimen.width) else None
        left = 0.0 if mirror == 0 else min(0.0, right - specimen.width)
        return cls(Outline([(right, 0), (right, top), (left, top)], [], mirror), False, 1)

    @property
    def top(self) -> float:
        """The end, as it is drawn."""
        return self.shrink * self.outline.height

    @property
    def span(self) -> tuple[float, float]:
        """Its least and greatest x."""
        x = np.concatenate(self.sides(np.array(self.outline.corners, dtype=float)))[:, 0]
        return x.min(), x.max()

    @property
    def bore_is_hole(self) -> bool:
        """Whether its bore is a whole hole, and not a notch in an edge."""
        return bool(self.outline.bore) and self.span[0] < -1.001 * self.outline.bore

    def sides(self, points: Numbers) -> list[Numbers]:
        """The points, and their image in the plane between two tips if there is one."""
        mirror = self.outline.mirror_x
        return [points] if mirror is None else [points, points * (-1, 1) + (2 * mirror, 0)]

    def images(self, points: Numbers) -> list[Numbers]:
        """Those, and their images below the crack plane."""
        return [side * (1, sign) for side in self.sides(points) for sign in (1, -1)]

    def edges(self) -> list[Numbers]:
        """The closed line round each quarter or half that the outline stands for."""
        corners, bore = np.array(self.outline.corners, dtype=float), self.outline.bore
        corners[corners[:, 1] > bore, 1] *= self.shrink
        if not bore:
            return self.images(np.vstack([corners, (corners[-1, 0], 0)]))
        return self.images(np.vstack([corners, arc(bore, bore, 90 if corners[-1, 1] else 180, 0) - (bore, 0)]))

    def free_edges(self) -> list[Numbers]:
        """Those lines, broken by NaN where they run along a plane of symmetry."""
        lines = []
        for edge in self.edges():
            pairs = np.stack([edge, np.roll(edge, -1, axis=0), np.full_like(edge, np.nan)], axis=1)
            mirror = np.nan if self.outline.mirror_x is None else self.outline.mirror_x
            on_plane = np.isclose(pairs[:, :2], (mirror, 0), atol=1e-9 * self.top).all(axis=1).any(axis=1)
            lines.append(pairs[~on_plane].reshape(-1, 2))
        return lines

    def place_of(self, traction: Traction) -> Numbers:
        """The middle of what a force acts on."""
        if traction.edge is None:
            assert self.outline.hole
            return np.array(self.outline.hole[0], dtype=float)
        return self.edge_of(traction).mean(axis=0)

    def edge_of(self, traction: Traction) -> Numbers:
        """The two ends of the edge that it acts on, if that is not the hole."""
        corners, first = self.outline.corners, traction.edge or 0
        return np.array([*corners, (corners[-1][0], 0)][first : first + 2], dtype=float)

    def metal(self) -> list[tuple[float, float]]:
        """The stretches of x that the crack plane passes through, before it is cracked."""
        (left, right), bore = self.span, self.outline.bore
        if self.bore_is_hole:
            return [(left, -2 * bore), (0, right)]
        return [(0 if bore else left, right)]


def _sound_outline(specimen: Specimen) -> Outline | None:
    """A study without a mesh never checks a user's outline, and must not lose its report to it."""
    try:
        outline = specimen.outline()
    except InputError:
        return None
    return outline if outline and not next(outline.faults(specimen.longest_crack), None) else None
