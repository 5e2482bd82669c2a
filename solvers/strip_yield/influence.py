"""Elastic solutions for a centre crack in a plate of finite width (Wang et al., Eqs. 2 to 7)."""

import math

from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import hot
from striation.solvers.jit.lanes import WIDTH, load_first, logarithm, magnitude, spread, store_first


@hot
def width_factor(tip: float, width: float) -> float:
    """K over that of an infinite plate."""
    return 1 / math.sqrt(math.cos(math.pi * tip / width))


@hot
def zone_end(tip: float, width: float, stress_over_strength: float) -> float:
    """Where Dugdale's plastic zone ends."""
    sine = math.sin(math.pi * tip / width) / math.cos(math.pi * stress_over_strength / 2)
    return width / math.pi * math.asin(min(sine, 1.0))


@hot
def stress_for_zone(tip: float, width: float, end: float) -> float:
    """The inverse of `zone_end`."""
    return 2 / math.pi * math.acos(math.sin(math.pi * tip / width) / math.sin(math.pi * end / width))


@hot
def k_share(inner: float, outer: float, tip: float, width: float) -> float:
    """The K of a stress on the faces between two points, over that of the same stress applied remotely."""
    return 2 / math.pi * (_angle(outer, tip, width) - _angle(inner, tip, width))


@hot
def _angle(position: float, tip: float, width: float) -> float:
    """asin(sin(πx/W) / sin(πc/W)), in a form that keeps its digits near the tip."""
    scale = math.pi / width
    rest = math.sin(scale * (tip - position)) * math.sin(scale * (tip + position))
    return math.atan2(math.sin(scale * position), math.sqrt(max(rest, 0.0)))


@hot
def prepare(edges: Floats, count: int, width: float, terms: Floats) -> None:
    """Fills the rows of `terms` with what `displacements` needs of a crack that ends at edge `count`."""
    end = edges[count]
    for index in range(count + 1):
        terms[0, index] = math.sqrt((end - edges[index]) * (end + edges[index]))
        terms[1, index] = math.atan2(edges[index], terms[0, index])
    factor, before = width_factor(end, width), 0.0
    for index in range(count):
        angle = _angle(edges[index + 1], end, width)
        terms[2, index] = 2 / math.pi * factor * (angle - before) / (terms[1, index + 1] - terms[1, index])
        before = angle


@hot
def displacements(position: float, edges: Floats, count: int, width: float, terms: Floats, row: Floats) -> float:
    """How far a unit remote stress opens a point. `row` gets how far a unit stress in each bar closes it."""
    end = edges[count]
    root, ends, here = math.sqrt((end - position) * (end + position)), spread(end), spread(position)
    for first in range(0, count, WIDTH):
        left = count - first
        edge, roots = load_first(edges, first + 1, left), root * load_first(terms, first + 1, left)
        near = (end * (end - edge) + (end - position) * edge + roots) / (end * (1e-100 + magnitude(edge - here)))
        far = (end * ends + position * edge + roots) / (end * (edge + here))
        angles = 2 * root * load_first(terms, terms.shape[1] + first + 1, left)
        store_first(row, first, left, (edge - here) * logarithm(near) + (edge + here) * logarithm(far) + angles)
    before = 0.0
    for index in range(count):
        row[index], before = terms[2, index] * (row[index] - before), row[index]
    return 2 * root * width_factor(end, width)
