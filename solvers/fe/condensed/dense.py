"""Partial Cholesky factorisation of one front, in square tiles of WIDTH rows.

The unknowns to eliminate, and then the rest, are each padded to whole tiles; a place among those is a slot.
The panel, of the rows to eliminate, is stored in columns one tile wide, with the inverse of each pivot.
The rest, which ends as their Schur complement, is stored by rows, each from its tile on the diagonal.
What lies below the diagonal may hold anything.
"""

import math
from typing import NamedTuple

from numpy import uint64

from striation.meshes.mesh import Floats, Indices
from striation.solvers.fe.condensed.team import Seat, wait_in_stage
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH, load, spread, store, total
from striation.solvers.jit.tiles import TILES, store_spaced_sum, subtract_tiles

ALL_LANES = 2**WIDTH - 1
_SHIFT = WIDTH.bit_length() - 1  # quicker than a division, which allows for negative numbers


class Front(NamedTuple):
    """Where a front is stored, and its size."""

    panel: int
    schur: int
    own: int  # the unknowns to eliminate
    pivots: int  # in tiles, as is the next
    tiles: int


class Child(NamedTuple):
    """A Schur complement that goes into a front."""

    schur: int
    tiles: int
    # Where its entries start in the array of spacings. Each stands for a tile of the front: a bit
    # for every slot that the child has, and above those bits the number that it has before them.
    spacing: int


@inlined
def row_start(schur: int, tiles: int, row: int) -> int:
    """Where column 0 of a row of a Schur complement would be stored."""
    strip = row >> _SHIFT
    return schur + WIDTH * (WIDTH // 2 * strip * (strip + 1) + row * (tiles - strip) - strip)


@inlined
def row_of(front: Front, slot: int) -> tuple[int, int]:
    """Where a row's tile 0 would be stored, and the step to the next."""
    height = front.pivots * WIDTH
    if slot < height:
        return front.panel + slot * WIDTH, height * WIDTH
    return row_start(front.schur, front.tiles - front.pivots, slot - height) - height, WIDTH


@inlined
def in_panel(front: Front, row: int, slot: int) -> int:
    """Where an entry of the panel is stored."""
    return front.panel + ((slot >> _SHIFT) * front.pivots * WIDTH + row) * WIDTH + (slot & WIDTH - 1)


@inlined
def slot_of(front: Front, place: int) -> int:
    """The slot of an unknown, from its place in the front."""
    return place if place < front.own else place + front.pivots * WIDTH - front.own


@hot
def fill(values: Floats, front: Front, square: Floats) -> None:
    """Fills a front from a flat square matrix."""
    for strip in range(front.tiles):
        for slot in range(strip * WIDTH, (strip + 1) * WIDTH):
            at, step = row_of(front, slot)
            for tile in range(strip, front.tiles):
                store(values, at + tile * step, load(square, (slot * front.tiles + tile) * WIDTH, spread(0.0)))


@hot
def gather(values: Floats, spacings: Indices, front: Front, one: Child, other: Child, first: int, end: int) -> None:
    """Fills the rows of some tiles with the sum of two children."""
    for strip in range(first, end):
        of_one, of_other = spacings[uint64(one.spacing + strip)], spacings[uint64(other.spacing + strip)]
        next_one, next_other = of_one >> WIDTH, of_other >> WIDTH
        for lane in range(WIDTH):
            in_one, in_other = of_one >> lane & 1, of_other >> lane & 1
            at, step = row_of(front, strip * WIDTH + lane)
            from_one, from_other = (
                row_start(one.schur, one.tiles, next_one),
                row_start(other.schur, other.tiles, next_other),
            )
            for tile in range(strip, front.tiles):
                a, b = spacings[uint64(one.spacing + tile)], spacings[uint64(other.spacing + tile)]
                store_spaced_sum(
                    values,
                    at + tile * step,
                    (from_one + (a >> WIDTH), a & ALL_LANES * in_one),
                    (from_other + (b >> WIDTH), b & ALL_LANES * in_other),
                )
            next_one, next_other = next_one + in_one, next_other + in_other


@hot
def factor_columns(values: Floats, front: Front, first: int, seat: Seat) -> bool:
    """Finishes TILES columns of the panel. False if a pivot is not positive.

    Each TILES columns before them must be done, or be the earlier tasks of the team's present stage.
    """
    step, end, positive = front.pivots * WIDTH**2, min(first + TILES, front.tiles), True
    for strip in range(min(end, front.pivots)):
        if strip < first and strip % TILES == 0:
            wait_in_stage(seat, strip // TILES + 1)
        begin, down, rows = max(first, strip), strip * WIDTH**2, min(front.own - strip * WIDTH, WIDTH)
        left, right = front.panel + strip * step, front.panel + begin * step
        if strip:
            subtract_tiles(values, (right + down, WIDTH, step), left, (right, step), end - begin, strip * WIDTH)
        if begin == strip:
            positive &= _factor_tile(values, left + down, rows)
            begin += 1
        for tile in range(begin, end):
            if rows == WIDTH:  # for the compiler to unroll
                _solve_tile(values, left + down, front.panel + tile * step + down, WIDTH)
            else:
                _solve_tile(values, left + down, front.panel + tile * step + down, rows)
    return positive


@hot
def update_rows(values: Floats, front: Front, first: int, end: int) -> None:
    """Takes the finished panel out of the rows of some tiles of the rest."""
    step, rest = front.pivots * WIDTH**2, front.tiles - front.pivots
    for column in range(first, front.tiles if front.own else first, TILES):
        last = min(column + TILES, front.tiles)
        for strip in range(first, min(end, last)):
            begin = max(column, strip)
            corner = row_start(front.schur, rest, (strip - front.pivots) * WIDTH) + (begin - front.pivots) * WIDTH
            target, right = (corner, (front.tiles - strip) * WIDTH, WIDTH), (front.panel + begin * step, step)
            subtract_tiles(values, target, front.panel + strip * step, right, last - begin, front.own)


@inlined
def back_substitute(values: Floats, front: Front, known: Floats) -> None:
    """Solves for the first slots of `known` from the later ones. Past those it needs room for a column of the panel."""
    step, sums, zero = front.pivots * WIDTH**2, front.tiles * WIDTH, spread(0.0)
    for row in range(front.own):
        store(known, sums + row * WIDTH, zero)
    for tile in range(front.pivots, front.tiles, 2):
        second = min(tile + 1, front.tiles - 1)
        a, b = load(known, tile * WIDTH, zero), load(known, second * WIDTH, zero) if second > tile else zero
        for at in range(0, front.own * WIDTH, WIDTH):
            one, other = (
                load(values, front.panel + tile * step + at, a),
                load(values, front.panel + second * step + at, a),
            )
            store(known, sums + at, load(known, sums + at, a) + one * a + other * b)
    for tile in range(front.pivots - 1, -1, -1):
        column, first = front.panel + tile * step, tile * WIDTH
        end = min(first + WIDTH, front.own)
        store(known, first, zero)
        for row in range(end - 1, first - 1, -1):
            start, value = column + row * WIDTH - first, total(load(known, sums + row * WIDTH, zero))
            for later in range(end - 1, row, -1):
                value += values[uint64(start + later)] * known[uint64(later)]
            known[uint64(row)] = -value * values[uint64(start + row)]
        for at in range(0, first * WIDTH, WIDTH):
            store(
                known,
                sums + at,
                load(known, sums + at, zero) + load(values, column + at, zero) * load(known, first, zero),
            )


@hot
def back_substitute_together(values: Floats, front: Front, known: Floats) -> None:
    """The same for WIDTH right-hand sides, which lie side by side for each slot."""
    step, zero = front.pivots * WIDTH**2, spread(0.0)
    for row in range(front.pivots * WIDTH):
        store(known, row * WIDTH, zero)
    for tile in range(front.tiles - 1, -1, -1):
        column, first = front.panel + tile * step, tile * WIDTH
        for row in range(min(first + WIDTH, front.own) - 1, -1, -1):
            start, lanes = column + row * WIDTH, load(known, row * WIDTH, zero)
            if row < first:
                for lane in range(WIDTH):
                    lanes = lanes - spread(values[uint64(start + lane)]) * load(known, (first + lane) * WIDTH, zero)
            else:
                for lane in range(WIDTH - 1, row - first, -1):
                    lanes = lanes - spread(values[uint64(start + lane)]) * load(known, (first + lane) * WIDTH, zero)
                lanes = lanes * spread(values[uint64(start + row - first)])
            store(known, row * WIDTH, lanes)


@inlined
def _factor_tile(values: Floats, corner: int, rows: int) -> bool:
    positive = True
    for row in range(rows):
        at = corner + row * WIDTH
        lanes, pivot = load(values, at, spread(0.0)), values[uint64(at + row)]
        for above in range(corner, at, WIDTH):
            factor = values[uint64(above + row)]
            lanes, pivot = lanes - spread(factor) * load(values, above, lanes), pivot - factor * factor
        positive &= pivot > 0
        inverse = 1 / math.sqrt(pivot)
        store(values, at, spread(inverse) * lanes)
        values[uint64(at + row)] = inverse
    return positive


@inlined
def _solve_tile(values: Floats, diagonal: int, corner: int, rows: int) -> None:
    for row in range(rows):
        lanes = load(values, corner + row * WIDTH, spread(0.0))
        for above in range(row):
            factor = spread(values[uint64(diagonal + above * WIDTH + row)])
            lanes = lanes - factor * load(values, corner + above * WIDTH, lanes)
        store(values, corner + row * WIDTH, spread(values[uint64(diagonal + row * WIDTH + row)]) * lanes)
