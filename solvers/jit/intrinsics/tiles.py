"""The two innermost steps of a factorisation, written for the registers of the processor in use. See `lanes`."""

from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from striation.solvers.jit.intrinsics.lanes import intrinsic
from striation.solvers.jit.lanes import WIDTH
from striation.solvers.jit.tiles import TILES

_DOUBLE, _INT, _INDEX = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_ALIGNMENT = 8


@intrinsic
def subtract_tiles(_: Any, values: Any, target: Any, left: Any, right: Any, tiles: Any, depth: Any) -> Any:
    """Takes leftᵀ · right from a row of at most TILES square tiles, each WIDTH wide.

    `left` is where `depth` rows of WIDTH values start. `right` is where the first such column starts, and the step to
    the next. `target` is its corner, the step to the next row, and the step to the next tile.
    """

    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        data = context.make_array(values)(context, builder, given[0]).data
        places = cgutils.unpack_tuple(builder, given[1]), given[2], cgutils.unpack_tuple(builder, given[3])
        side = WIDTH if _is_wide(context) else WIDTH // 2
        for count in range(1, TILES + 1):
            with builder.if_then(builder.icmp_signed("==", given[4], _INDEX(count))):
                for row, first in product(range(0, WIDTH, side), range(0, count * WIDTH, TILES * side)):
                    columns = range(first, min(first + TILES * side, count * WIDTH), side)
                    _subtract(builder, data, *places, given[5], range(row, row + side), columns)

    index = types.intp
    return types.void(values, types.UniTuple(index, 3), index, types.UniTuple(index, 2), index, index), build


@intrinsic
def store_spaced_sum(_: Any, values: Any, at: Any, one: Any, other: Any) -> Any:
    """Writes WIDTH lanes that sum two stretches. Each is where it starts, and a bit for each lane that it fills."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        data, vector = context.make_array(values)(context, builder, given[0]).data, ir.VectorType(_DOUBLE, WIDTH)
        terms = [_spaced(context, builder, data, *cgutils.unpack_tuple(builder, each)) for each in given[2:]]
        address = builder.bitcast(builder.gep(data, [given[1]]), vector.as_pointer())
        builder.store(builder.fadd(*terms), address, align=_ALIGNMENT)

    stretch = types.UniTuple(types.intp, 2)
    return types.void(values, types.intp, stretch, stretch), build


def _is_wide(context: Any) -> bool:
    """Whether there are 32 registers of WIDTH lanes."""
    return "+avx512f" in context.codegen().magic_tuple()[2]


def _subtract(
    builder: Any, data: Any, target: Any, left: Any, right: Any, depth: Any, rows: range, columns: range
) -> None:
    """As much of the product as the registers hold."""
    vector = ir.VectorType(_DOUBLE, columns.step)
    multiply_add = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(vector, [vector] * 3), f"llvm.fmuladd.v{columns.step}f64"
    )

    def lanes_at(start: Any, tile_step: Any, column: int) -> Any:
        within = builder.add(builder.mul(tile_step, _INDEX(column // WIDTH)), _INDEX(column % WIDTH))
        return builder.bitcast(builder.gep(data, [builder.add(start, within)]), vector.as_pointer())

    sums = {entry: cgutils.alloca_once_value(builder, vector(None)) for entry in product(rows, columns)}
    with cgutils.for_range(builder, depth) as loop:
        down = builder.mul(loop.index, _INDEX(WIDTH))
        start, factors = builder.add(right[0], down), builder.gep(data, [builder.add(left, down)])
        lanes = {column: builder.load(lanes_at(start, right[1], column), align=_ALIGNMENT) for column in columns}
        for row in rows:
            factor = builder.insert_element(vector(None), builder.load(builder.gep(factors, [_INDEX(row)])), _INT(0))
            factor = builder.shuffle_vector(factor, factor, ir.VectorType(_INT, columns.step)(None))
            for column in columns:
                total = sums[row, column]
                builder.store(builder.call(multiply_add, [factor, lanes[column], builder.load(total)]), total)
    for (row, column), total in sums.items():
        address = lanes_at(builder.add(target[0], builder.mul(target[1], _INDEX(row))), target[2], column)
        left_over = builder.fsub(builder.load(address, align=_ALIGNMENT), builder.load(total))
        builder.store(left_over, address, align=_ALIGNMENT)


def _spaced(context: Any, builder: Any, data: Any, at: Any, bits: Any) -> Any:
    vector, address = ir.VectorType(_DOUBLE, WIDTH), builder.gep(data, [at])
    mask = builder.bitcast(builder.trunc(bits, ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
    expand = cgutils.get_or_insert_function(
        builder.module,
        ir.FunctionType(vector, [address.type, mask.type, vector]),
        f"llvm.masked.expandload.v{WIDTH}f64",
    )
    if _is_wide(context):
        return builder.call(expand, [address, mask, vector(None)])
    # Other processors go lane by lane, which the usual cases of all and none are spared.
    lanes = cgutils.alloca_once_value(builder, vector(None))
    with builder.if_else(builder.icmp_signed("==", bits, _INDEX(2**WIDTH - 1))) as (full, partial):
        with full:
            builder.store(builder.load(builder.bitcast(address, vector.as_pointer()), align=_ALIGNMENT), lanes)
        with partial, builder.if_then(builder.icmp_signed("!=", bits, _INDEX(0))):
            builder.store(builder.call(expand, [address, mask, vector(None)]), lanes)
    return builder.load(lanes)
