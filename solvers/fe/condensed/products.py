"""Products of small matrices, a few rows at a time."""

from numpy import uint64

from striation.meshes.mesh import Floats
from striation.solvers.jit.compiled import hot, inlined
from striation.solvers.jit.lanes import WIDTH, load_first, spread, store_first, total

ROWS = 4

type Matrix = tuple[Floats, int, int]  # an array, the flat index of the matrix's corner, and its stride


@hot
def subtract_product(target: Matrix, left: Matrix, right: Matrix, rows: int, columns: int, depth: int) -> None:
    """Takes leftᵀ · right from at most ROWS rows of the target. The left array must be flat."""
    values, corner, stride = target
    # Rows that are not wanted repeat the last one that is.
    second, third, fourth = min(1, rows - 1), min(2, rows - 1), min(3, rows - 1)
    for column in range(0, columns, WIDTH):
        at, count = corner + column, columns - column
        a, b = load_first(values, at, count), load_first(values, at + second * stride, count)
        c, d = load_first(values, at + third * stride, count), load_first(values, at + fourth * stride, count)
        for term in range(depth):
            lanes, factors = load_first(right[0], right[1] + term * right[2] + column, count), left[1] + term * left[2]
            a = a - spread(left[0][uint64(factors)]) * lanes
            b = b - spread(left[0][uint64(factors + second)]) * lanes
            c = c - spread(left[0][uint64(factors + third)]) * lanes
            d = d - spread(left[0][uint64(factors + fourth)]) * lanes
        store_first(values, at, count, a)
        store_first(values, at + second * stride, count, b)
        store_first(values, at + third * stride, count, c)
        store_first(values, at + fourth * stride, count, d)


@inlined
def times_vector(matrix: Matrix, rows: int, columns: int, vector: Floats, first: int) -> tuple[float, ...]:
    """At most ROWS rows, each times the vector from `first` on. The last row is repeated to make ROWS."""
    values, corner, stride = matrix
    second, third, fourth = min(1, rows - 1), min(2, rows - 1), min(3, rows - 1)
    a = b = c = d = spread(0.0)
    for column in range(0, columns, WIDTH):
        at, count = corner + column, columns - column
        lanes = load_first(vector, first + column, count)
        a = a + load_first(values, at, count) * lanes
        b = b + load_first(values, at + second * stride, count) * lanes
        c = c + load_first(values, at + third * stride, count) * lanes
        d = d + load_first(values, at + fourth * stride, count) * lanes
    return total(a), total(b), total(c), total(d)


@hot
def clear(values: Floats, first: int, count: int) -> None:
    """Zeroes a stretch that is too short to be worth a call to the C library."""
    for done in range(0, count, WIDTH):
        store_first(values, first + done, count - done, spread(0.0))
