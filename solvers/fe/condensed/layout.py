"""Which unknowns each substructure eliminates, and which it shares with the rest."""

from typing import NamedTuple

import numpy as np

from striation.meshes.mesh import Flags, Floats, Indices
from striation.solvers.fe.condensed.tree import END, FIRST, LEFT, RIGHT
from striation.solvers.jit.compiled import hot

# The right-hand sides ride along as two more unknowns that are never eliminated:
# what does not scale with the load, and what does.
SIDES = 2
MOST_PUT_OFF = 96  # in one front


class Entries(NamedTuple):
    """The equations that each cell takes part in. A plain cell has one for each of its degrees of freedom, in turn.

    In any other, a degree of freedom is the sum of its entries' equations, each times its weight.
    """

    start: Indices  # by cell, and the end of the last
    equations: Indices
    plain: Flags
    dofs: Indices  # beside `equations`, within the cell; this and the weights are empty if all cells are plain
    weights: Floats


class Layout(NamedTuple):
    """Unknowns are numbered in the order of their elimination. A part's front lists its own
    unknowns, then those it shares with the rest of the mesh, then the right-hand sides."""

    tree: Indices
    parent: Indices
    cell_order: Indices
    leaf_of_cell: Indices
    entries: Entries  # whose equations are unknowns
    cell_places: Indices  # where each of a cell's unknowns is in its leaf's front
    owner: Indices  # the part that eliminates each unknown
    own: Indices  # how many each part eliminates
    front_start: Indices
    front: Indices
    place_in_parent: Indices  # beside `front`


def lay_out(entries: Entries, contact: Indices, cell_order: Indices, tree: Indices) -> tuple[Layout, Indices]:
    """The layout, and the unknown that each equation becomes. `contact` lists those likely to open and close."""
    parent = np.full(len(tree), -1)
    wholes = np.flatnonzero(tree[:, LEFT] >= 0)
    parent[tree[wholes, LEFT]] = parent[tree[wholes, RIGHT]] = wholes
    leaves = np.flatnonzero(tree[:, LEFT] < 0)
    leaves = leaves[np.argsort(tree[leaves, FIRST])]
    leaf_of_cell = np.empty_like(cell_order)
    leaf_of_cell[cell_order] = np.repeat(leaves, tree[leaves, END] - tree[leaves, FIRST])

    owner = np.full(entries.equations.max() + 1, -1)
    _find_owners(entries, leaf_of_cell, parent, owner)
    _delay_contact_pivots(contact, tree, parent, owner, np.zeros_like(parent))
    # Unknowns of one leaf are kept together, so that they stay side by side from front to front.
    leaf = np.empty_like(owner)
    leaf[entries.equations] = np.repeat(tree[leaf_of_cell, FIRST], np.diff(entries.start))
    by_owner = np.argsort(owner * len(cell_order) + leaf, kind="stable")
    unknown_of = np.empty_like(by_owner)
    unknown_of[by_owner] = np.arange(len(owner))
    own = np.bincount(owner, minlength=len(tree))
    entries = entries._replace(equations=unknown_of[entries.equations])
    front_start, front, place_in_parent, cell_places = _list_fronts(tree, cell_order, entries, own)
    layout = Layout(
        tree, parent, cell_order, leaf_of_cell, entries, cell_places, owner[by_owner],
        own, front_start, front, place_in_parent,
    )  # fmt: skip
    return layout, unknown_of


@hot
def _find_owners(entries: Entries, leaf_of_cell: Indices, parent: Indices, owner: Indices) -> None:
    """An equation's owner is the smallest part that holds all its cells."""
    for cell in range(len(leaf_of_cell)):
        for equation in entries.equations[entries.start[cell] : entries.start[cell + 1]]:
            one = leaf_of_cell[cell]
            other = one if owner[equation] < 0 else owner[equation]
            while one != other:
                one, other = parent[min(one, other)], max(one, other)
            owner[equation] = one


@hot
def _delay_contact_pivots(contact: Indices, tree: Indices, parent: Indices, owner: Indices, passing: Indices) -> None:
    """Eliminates contact unknowns late, at the latest where their shell joins the rest.

    A change of contact then disturbs a few fronts near the root, not a path from every leaf.
    """
    outermost = tree[-1, END]
    for equation in contact:
        part = owner[equation]
        while tree[part, END] < outermost:
            part = parent[part]
            passing[part] += 1
    for equation in contact:
        while tree[owner[equation], END] < outermost and passing[parent[owner[equation]]] <= MOST_PUT_OFF:
            owner[equation] = parent[owner[equation]]


def _list_fronts(
    tree: Indices, cell_order: Indices, entries: Entries, own: Indices
) -> tuple[Indices, Indices, Indices, Indices]:
    unknowns, cell_unknowns = int(own.sum()), entries.equations
    start = np.zeros(len(tree) + 1, np.int64)
    # No level of the tree lists more than the cells do. What is not used is never touched.
    front = np.empty(64 * cell_unknowns.size, np.int64)
    in_parent = np.empty(64 * cell_unknowns.size, np.int64)
    cell_places = np.empty_like(cell_unknowns)
    place_of = np.zeros(unknowns + SIDES, np.int64)
    _fill_fronts(tree, cell_order, entries, own, (start, front, in_parent, cell_places, place_of))
    return start, front[: start[-1]].copy(), in_parent[: start[-1]].copy(), cell_places


@hot
def _fill_fronts(tree: Indices, cell_order: Indices, entries: Entries, own: Indices, out: tuple[Indices, ...]) -> None:
    start, front, in_parent, cell_places, place_of = out
    unknowns, cell_unknowns = len(place_of) - SIDES, entries.equations
    for part in range(len(tree)):
        begin = end = start[part]
        left, right = tree[part, LEFT], tree[part, RIGHT]
        if left < 0:
            for cell in cell_order[tree[part, FIRST] : tree[part, END]]:
                for unknown in cell_unknowns[entries.start[cell] : entries.start[cell + 1]]:
                    end = _insert(front, begin, end, unknown)
            for side in range(SIDES):
                end = _insert(front, begin, end, unknowns + side)
        else:
            one, other = start[left] + own[left], start[right] + own[right]
            while one < start[left + 1]:  # both lists end with the same right-hand sides
                front[end] = min(front[one], front[other])
                one, other = one + int(front[one] == front[end]), other + int(front[other] == front[end])
                end += 1
        start[part + 1] = end
        for place in range(begin, end):
            place_of[front[place]] = place - begin
        if left < 0:
            for cell in cell_order[tree[part, FIRST] : tree[part, END]]:
                for entry in range(entries.start[cell], entries.start[cell + 1]):
                    cell_places[entry] = place_of[cell_unknowns[entry]]
        else:
            for child in (left, right):
                for place in range(start[child] + own[child], start[child + 1]):
                    in_parent[place] = place_of[front[place]]


@hot
def _insert(values: Indices, begin: int, end: int, value: int) -> int:
    """Adds a value to a sorted stretch unless it is there. Returns the stretch's new end."""
    place = end
    while place > begin and values[place - 1] > value:
        place -= 1
    if place > begin and values[place - 1] == value:
        return end
    for later in range(end, place, -1):
        values[later] = values[later - 1]
    values[place] = value
    return end + 1
