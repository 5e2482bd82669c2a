"""Marks and words as elements of SVG, from their places on the page in points."""

from dataclasses import replace
from html import escape

import numpy as np

from striation.postprocess.charts.lettering import SMALLER, runs
from striation.postprocess.charts.marks import BLACK, DASHES, Area, Cells, Line, Numbers

MOST_CELLS = 12_000  # beyond these, cells that cover the same points of the page are drawn once
MOST_SMALL_CELLS, GRAIN = 30_000, 2.0  # beyond these, cells under so many points are merged into squares of that side
MOST_POINTS = 2_000  # beyond these, a curve keeps only its extremes within each narrow strip of the page
STRIP = 0.25  # points
FAR = 1e5  # points off the page, which a viewer can still hold

# Polygons of a marker 2 across, from its centre
SHAPES = {
    "s": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    "D": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)],
    "^": [(0, -1.2), (1.1, 0.9), (-1.1, 0.9)],
    "v": [(0, 1.2), (1.1, -0.9), (-1.1, -0.9)],
    "<": [(-1.2, 0), (0.9, 1.1), (0.9, -1.1)],
    ">": [(1.2, 0), (-0.9, 1.1), (-0.9, -1.1)],
    "x": [(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1), (0, 0)],
    "→": [(1, 0), (8, 0), (6, 1), (8, 0), (6, -1), (8, 0)],
    "_": [(-1, 0), (1, 0)],
    "|": [(0, -1), (0, 1)],
}


def text(x: float, y: float, words: str, size: float, align: str = "center", colour: str = BLACK, turn: int = 0) -> str:
    """Words whose letters are centred on the height `y`, and turned anticlockwise about that point."""
    spans, height = "", 0.0
    for piece, level in runs(words):
        wanted = size * (0, -0.38, 0.2)[level]
        font = f' font-size="{SMALLER * size:.3g}"' * bool(level)
        spans += (
            f'<tspan dy="{wanted - height:.3g}"{font}>{escape(piece)}</tspan>' if level or height else escape(piece)
        )
        height = wanted
    anchor = {"left": "start", "center": "middle", "right": "end"}[align]
    more = f' transform="rotate({-turn} {x:.1f} {y:.1f})"' * bool(turn) + f' fill="{colour}"' * (colour != BLACK)
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:g}" text-anchor="{anchor}"{more}>{spans}</text>'
    )


def curve(mark: Line, x: Numbers, y: Numbers) -> str:
    """A line with its markers."""
    drawn = ""
    if mark.dashes and (path := _path(x, y)):
        pattern = " ".join(f"{mark.width * length:.3g}" for length in DASHES[mark.dashes])
        dashes = f' stroke-dasharray="{pattern}"' * bool(pattern)
        drawn = f'<path d="{path}" fill="none" stroke="{mark.colour}" stroke-width="{mark.width:g}"{dashes}/>'
    return drawn + _markers(mark, x, y) if mark.marker else drawn


def area(mark: Area, x: Numbers, y: Numbers) -> str:
    """A polygon."""
    known = np.isfinite(x) & np.isfinite(y)
    path = _path(x[known], y[known])
    return f'<path d="{path}z" fill="{mark.colour}" fill-opacity="{mark.opacity:g}"/>' if path else ""


def cells(mark: Cells, x: Numbers, y: Numbers, fills: np.ndarray) -> str:
    """A mesh. However many cells it has, the size of its text is bounded by that of the page."""
    small = np.maximum(np.ptp(x, axis=1), np.ptp(y, axis=1)) < GRAIN
    if small.sum() <= MOST_SMALL_CELLS or mark.overlap:
        return _polygons(mark, x, y, fills)
    touched = (np.floor(x[small] / GRAIN) + 1j * np.floor(y[small] / GRAIN)).ravel()
    squares, first = np.unique(touched, return_index=True)
    across, up = GRAIN * (squares.real[:, None] + [0, 1, 1, 0]), GRAIN * (squares.imag[:, None] + [0, 0, 1, 1])
    colours = fills[small][first // x.shape[1]]
    if mark.edges:  # which would run together; outlined squares would pass for the mesh
        colours = np.array([_halfway(colour, mark.colour) for colour in colours.tolist()])
    merged = _polygons(replace(mark, edges=0), across, up, colours)
    return merged + _polygons(mark, x[~small], y[~small], fills[~small])


def _halfway(one: str, other: str) -> str:
    return (
        "#" + bytes((a + b) // 2 for a, b in zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)).hex()
    )


def _polygons(mark: Cells, x: Numbers, y: Numbers, fills: np.ndarray) -> str:
    """One path for each colour, unless they overlap."""
    # Within one path, polygons that lie on one another and turn opposite ways would cancel.
    turned = (x * np.roll(y, 1, axis=1) - y * np.roll(x, 1, axis=1)).sum(axis=1, keepdims=True) > 0
    x, y = (np.where(turned, values[:, ::-1], values) for values in (x, y))
    corners = np.stack([x, y], axis=-1).reshape(len(x), 2 * x.shape[1]).clip(-FAR, FAR)
    if len(corners) > MOST_CELLS:
        last = (
            len(corners)
            - 1
            - np.unique(np.sort(corners[::-1].round().reshape(*x.shape, 2), axis=1), axis=0, return_index=True)[1]
        )
        corners, fills = corners[np.sort(last)], fills[np.sort(last)]
    # In whole twentieths of a point, from corner to corner, which halves the text.
    steps = (20 * corners).round().astype(int)
    steps[:, 2:] -= steps[:, :-2].copy()
    polygon = "M%d %dl" + " ".join(["%d %d"] * (x.shape[1] - 1)) + "z"
    if mark.overlap:
        groups = [(fill, polygon % tuple(row)) for fill, row in zip(fills.tolist(), steps.tolist(), strict=True)]
    else:
        chosen = ((fill, steps[fills == fill]) for fill in dict.fromkeys(fills.tolist()))
        groups = [(fill, polygon * len(rows) % tuple(rows.ravel().tolist())) for fill, rows in chosen]
    # Without an outline of its own colour, the page would show between cells.
    paths = "".join(
        f'<path d="{d}" fill="{fill}"' + f' stroke="{fill}"' * (not mark.edges) + "/>" for fill, d in groups
    )
    return f'<g transform="scale(.05)" stroke="{mark.colour}" stroke-width="{20 * (mark.edges or 0.5):g}">{paths}</g>'


def _path(x: Numbers, y: Numbers) -> str:
    known = np.isfinite(x) & np.isfinite(y)
    starts = (known & ~np.r_[False, known[:-1]])[known] if len(x) else known
    points = np.column_stack([x[known], y[known]]).clip(-FAR, FAR).round(1)
    if len(points) > MOST_POINTS:
        outline = _extremes(points, starts)
        points, starts = points[outline], starts[outline]
    keep = starts | np.r_[True, np.diff(points, axis=0).any(axis=1)][: len(points)]
    return "".join(np.where(starts[keep], "M%g %g", " %g %g").tolist()) % tuple(points[keep].ravel().tolist())


def _extremes(points: Numbers, starts: np.ndarray) -> np.ndarray:
    """The first, lowest, highest and last point of each stay in a strip, which together ink what all of them do."""
    begins = starts | np.r_[True, np.diff(np.floor(points[:, 0] / STRIP)) != 0]
    first = np.flatnonzero(begins)
    last = np.r_[first[1:], len(points)] - 1
    by_height = np.lexsort((points[:, 1], np.cumsum(begins)))
    return np.unique(np.r_[first, last, by_height[first], by_height[last]])


def _markers(mark: Line, x: Numbers, y: Numbers) -> str:
    points = np.column_stack([x, y])[np.isfinite(x) & np.isfinite(y)].clip(-FAR, FAR)
    points = points[np.unique(points.round() @ (1, 1j), return_index=True)[1]]  # one to a point of the page
    radius = mark.size / (4 if mark.marker == "." else 2)
    if mark.marker in SHAPES:
        steps = np.diff(radius * np.array(SHAPES[mark.marker]), axis=0, prepend=0).ravel()
        shape = "m{:.3g} {:.3g}l".format(*steps[:2]) + " ".join(f"{step:.3g}" for step in steps[2:]) + "z"
    else:
        arc = f"a{radius:g} {radius:g} 0 1 0"
        shape = f"m{-radius:g} 0{arc} {2 * radius:g} 0{arc} {-2 * radius:g} 0z"
    path = f"M%.1f %.1f{shape}" * len(points) % tuple(points.ravel().tolist())
    fill = "none" if mark.hollow else mark.colour
    return f'<path d="{path}" fill="{fill}" stroke="{mark.colour}" stroke-width=".9"/>' if path else ""
