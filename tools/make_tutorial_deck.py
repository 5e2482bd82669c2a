"""Writes the tutorial's Abaqus deck: the upper half of a waisted link, with an edge crack at its waist.

python tools/make_tutorial_deck.py
"""

from pathlib import Path

import numpy as np

DECK = Path(__file__).parents[1] / "workflows" / "tutorial" / "link.inp"
WAIST, END, HALF_HEIGHT, CRACK = 30.0, 50.0, 60.0, 4.0  # mm
BEHIND, AHEAD, ABOVE = 6, 10, 12  # elements
_MODEL = """\
*Solid Section, elset=Link, material=Aluminium
4.
*Material, name=Aluminium
*Elastic
71000., 0.33
*Step, name=Pull
*Static
*Boundary
Ligament, YSYMM
Anchor, 1, 1
*Dsload
End, P, -60.
*Contour Integral, contours=5, symm
Tip, 1., 0.
*End Step
"""


def deck() -> str:
    """Eight-node quadrilaterals on a grid that closes in on the tip."""
    across = np.concatenate([CRACK - _graded(CRACK, BEHIND)[:0:-1], CRACK + _graded(WAIST - CRACK, AHEAD)])
    heights = _graded(HALF_HEIGHT, ABOVE)
    widths = WAIST + (END - WAIST) * np.sin(np.pi / 2 * np.minimum(heights / 40, 1)) ** 2

    def node(column: int, row: int) -> int:
        return 100 * row + column + 1

    lines = ["*Heading", "Upper half of a waisted link with a 4 mm edge crack. An invented part, in mm, N and MPa."]
    lines.append("*Node")
    for row, (y, width) in enumerate(zip(heights, widths, strict=True)):
        xs = WAIST / 2 + (across - WAIST / 2) * width / WAIST
        lines += [f"{node(column, row)}, {x:.3f}, {y:.3f}" for column, x in enumerate(xs) if not row % 2 & column % 2]
    lines.append("*Element, type=CPS8, elset=Link")
    corners = [(column, row) for row in range(0, 2 * ABOVE, 2) for column in range(0, len(across) - 1, 2)]
    offsets = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    for number, (column, row) in enumerate(corners, start=1):
        lines.append(", ".join(map(str, [number, *(node(column + i, row + j) for i, j in offsets)])))
    tip, far = node(2 * BEHIND, 0), node(len(across) - 1, 0)
    lines += ["*Nset, nset=Tip", f"{tip}", "*Nset, nset=Anchor", f"{far}"]
    lines += ["*Nset, nset=Ligament, generate", f"{tip}, {far}, 1"]
    lines += ["*Elset, elset=Top, generate", f"{len(corners) - BEHIND - AHEAD + 1}, {len(corners)}, 1"]
    return "\n".join([*lines, "*Surface, name=End", "Top, S3", _MODEL])


def _graded(length: float, count: int) -> np.ndarray:
    """Corner and midside nodes of elements that each are 1.5 times the one before."""
    ends = 1.5 ** np.arange(count + 1) - 1
    return np.interp(np.arange(0, count + 0.25, 0.5), np.arange(count + 1), ends * length / ends[-1])


if __name__ == "__main__":
    DECK.write_text(deck(), encoding="utf-8")
