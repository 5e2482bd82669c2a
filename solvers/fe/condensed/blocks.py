"""Which Schur complements are kept, and where each front is stored.

A change in a part costs at least the path from it to the root. Where all below a part costs little beside that, it is
eliminated as one clump, whose inner Schur complements pass through a stack and are not kept. Every panel is kept.
"""

from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Floats, Indices
from striation.solvers.fe.condensed.dense import Child, Front
from striation.solvers.fe.condensed.layout import Layout
from striation.solvers.fe.condensed.tree import LEFT, RIGHT
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH

# Costs are in floating-point operations.
ENTRY_COST = 40  # of gathering an entry of a front
CLUMP_SHARE = 0.2  # of the path to the root
CHEAP_PATH = 1e8  # left out of a path's cost, since small fronts save no memory worth having
CHEAP_ROOTS = 100  # the same in roots, if that is less: a plane's fronts are all small, but a long crack has many
JOINT_COST = 4e6  # of a front that threads share
MOST_THREADS = 8  # a stand-in: nothing was measured on more than two

# The columns of the table. An inner part's Schur complement is counted from the start of a stack.
# A clump is a stretch of `Blocks.sequence`, which ends with the part itself; an inner part has none.
PANEL, SCHUR, OWN, PIVOTS, SPAN, SPACING, CLUMP_FIRST, CLUMP_END, INNER, JOINT = range(10)


class Blocks(NamedTuple):
    """The storage holds what is kept, and then a stack for each thread."""

    table: Indices  # by part
    sequence: Indices  # the parts, each straight after all that it contains
    spacings: Indices  # see `Child`
    kept: int
    stack: int


def plan_blocks(layout: Layout) -> Blocks:
    """The places of a layout's fronts."""
    own, size = layout.own, np.diff(layout.front_start)
    pivots, rest = -(-own // WIDTH), -((own - size) // WIDTH)
    table = np.zeros((len(own), JOINT + 1), np.int64)
    table[:, OWN], table[:, PIVOTS], table[:, SPAN] = own, pivots, pivots + rest
    spaced = np.where(layout.tree[:, LEFT] >= 0, 2 * table[:, SPAN], 0)
    table[:, SPACING] = np.cumsum(spaced) - spaced
    sequence, spacings = np.empty_like(own), np.zeros(spaced.sum(), np.int64)
    _space(layout, table, spacings)
    cost = front_cost(own, size)
    kept, stack = _place(layout.tree, table, sequence, cost, np.zeros((2, len(own))), np.zeros_like(own))
    return Blocks(table, sequence, spacings, kept, stack)


def useful_threads(layout: Layout) -> int:
    """How many threads the least of solves, which eliminates only the root, keeps busy."""
    return min(1 + int(front_cost(layout.own, np.diff(layout.front_start))[-1] / JOINT_COST), MOST_THREADS)


def front_cost(own: Indices, size: Indices) -> Floats:
    """The work of assembling and eliminating fronts."""
    return (1.0 * size**3 - (size - own) ** 3) / 3 + ENTRY_COST * size**2 / 2


@inlined
def front_of(table: Indices, part: int, stack: int) -> Front:
    """A part's front, given where the thread's stack starts."""
    schur = table[part, SCHUR] + stack * table[part, INNER]
    return Front(table[part, PANEL], schur, table[part, OWN], table[part, PIVOTS], table[part, SPAN])


@inlined
def child_of(table: Indices, tree: Indices, part: int, side: int, stack: int) -> Child:
    """A part's LEFT or RIGHT child."""
    front = front_of(table, tree[part, side], stack)
    return Child(front.schur, front.tiles - front.pivots, table[part, SPACING] + (side - LEFT) * table[part, SPAN])


@hot
def _space(layout: Layout, table: Indices, spacings: Indices) -> None:
    for part in range(len(table)):
        if layout.tree[part, LEFT] < 0:
            continue
        own, padding = table[part, OWN], table[part, PIVOTS] * WIDTH - table[part, OWN]
        for side in range(LEFT, RIGHT + 1):
            child, start = layout.tree[part, side], child_of(table, layout.tree, part, side, 0).spacing
            first = layout.front_start[child] + layout.own[child]
            for before, place in enumerate(layout.place_in_parent[first : layout.front_start[child + 1]]):
                slot = place + padding * (place >= own)
                at = start + slot // WIDTH
                spacings[at] = (spacings[at] or before << WIDTH) | 1 << slot % WIDTH


@hot
def _place(
    tree: Indices, table: Indices, sequence: Indices, cost: Floats, sums: Floats, free: Indices
) -> tuple[int, int]:
    """Fills in the table and the sequence. Returns the sizes of what is kept and of a stack."""
    below, path, root = sums[0], sums[1], len(tree) - 1
    cheap = min(CHEAP_PATH, CHEAP_ROOTS * cost[root])
    for part in range(len(tree)):
        table[part, CLUMP_END] = 1  # for now, how many parts it holds
        for child in tree[part, LEFT : RIGHT + 1 if tree[part, LEFT] >= 0 else LEFT]:
            below[part] += below[child] + cost[child]
            table[part, CLUMP_END] += table[child, CLUMP_END]
    kept = stack = 0
    for part in range(root, -1, -1):
        left, right, first = tree[part, LEFT], tree[part, RIGHT], table[part, CLUMP_FIRST]
        table[part, CLUMP_END] += first
        sequence[table[part, CLUMP_END] - 1] = part
        table[part, PANEL] = kept
        kept += table[part, PIVOTS] * table[part, SPAN] * WIDTH**2
        if left < 0:
            continue
        table[left, CLUMP_FIRST], table[right, CLUMP_FIRST] = first, first + table[left, CLUMP_END]
        path[left] = path[right] = path[part] + cost[part]
        if table[part, INNER] or below[part] < CLUMP_SHARE * (path[left] - cheap):
            table[left, INNER] = table[right, INNER] = 1
            table[left, SCHUR] = free[part]
            table[right, SCHUR] = free[left] = free[part] + _schur_size(table, left)
            free[right] = free[left] + _schur_size(table, right)
            stack = max(stack, free[right])
        else:
            table[part, CLUMP_FIRST], table[part, JOINT] = table[part, CLUMP_END] - 1, cost[part] > JOINT_COST
    for part in range(len(tree)):
        if not table[part, INNER]:
            table[part, SCHUR] = kept
            kept += _schur_size(table, part)
        if tree[part, LEFT] >= 0:
            table[part, JOINT] |= table[tree[part, LEFT], JOINT] | table[tree[part, RIGHT], JOINT]
    return kept, stack


@hot
def _schur_size(table: Indices, part: int) -> int:
    rest = table[part, SPAN] - table[part, PIVOTS]
    return int(rest * (rest + 1) // 2 * WIDTH**2)
