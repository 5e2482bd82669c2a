"""Short vectors of floats that kernels keep in registers, which LLVM fits to any processor.

numba vectorises a loop only if it is long and its arrays cannot overlap, which it cannot know of a small front.
An array is addressed by its flat index, without a check of bounds. These functions exist only inside kernels.
"""

import math
from collections.abc import Callable
from operator import add, mul, sub, truediv
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic as _intrinsic
from numba.extending import models, overload, register_model

from striation.solvers.jit.lanes import WIDTH

_DOUBLE, _INT = ir.DoubleType(), ir.IntType(32)
_ALIGNMENT = 8

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        self.width, self.vector = width, ir.VectorType(_DOUBLE, width)
        super().__init__(f"Lanes({width})")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, kind.vector)


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """A float in each of WIDTH lanes, or the floats of a tuple in a lane each."""
    kind = _Lanes(len(value) if isinstance(value, types.UniTuple) else WIDTH)

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        if not isinstance(value, types.UniTuple):
            return _repeat(builder, given[0], WIDTH)
        lanes = kind.vector(None)
        for lane in range(kind.width):
            lanes = builder.insert_element(lanes, builder.extract_value(given[0], lane), _INT(lane))
        return lanes

    return (kind(value), build) if getattr(value, "dtype", value) == types.float64 else None


@intrinsic
def load(_: Any, array: Any, at: Any, like: Any) -> Any:
    """As many values as `like` has lanes."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(_address(context, builder, array, given, like), align=_ALIGNMENT)

    return like(array, types.intp, like), build


@intrinsic
def store(_: Any, array: Any, at: Any, lanes: Any) -> Any:
    """Writes every lane."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.store(given[2], _address(context, builder, array, given, lanes), align=_ALIGNMENT)

    return types.void(array, types.intp, lanes), build


@intrinsic
def load_first(_: Any, array: Any, at: Any, count: Any) -> Any:
    """WIDTH lanes, of which at most `count` are read and the rest are zero."""
    kind = _Lanes(WIDTH)

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        address, mask = _address(context, builder, array, given, kind), _first(builder, given[2])
        return _call(
            builder, f"masked.load.v{WIDTH}f64.p0", kind.vector, address, _INT(_ALIGNMENT), mask, kind.vector(None)
        )

    return kind(array, types.intp, types.intp), build


@intrinsic
def store_first(_: Any, array: Any, at: Any, count: Any, lanes: Any) -> Any:
    """Writes at most `count` of WIDTH lanes."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        address, mask = _address(context, builder, array, given, lanes), _first(builder, given[2])
        _call(builder, f"masked.store.v{WIDTH}f64.p0", ir.VoidType(), given[3], address, _INT(_ALIGNMENT), mask)

    return types.void(array, types.intp, types.intp, lanes), build


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        name = f"vector.reduce.fadd.v{lanes.width}f64"
        return _call(builder, name, _DOUBLE, _DOUBLE(-0.0), given[0], fastmath=("reassoc",))

    return types.float64(lanes), build


@intrinsic
def largest(_: Any, lanes: Any) -> Any:
    """The largest of lanes that are all numbers."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return _call(builder, f"vector.reduce.fmax.v{lanes.width}f64", _DOUBLE, given[0], fastmath=("nnan",))

    return types.float64(lanes), build


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    """One of the lanes."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.extract_element(*given)

    return types.float64(lanes, types.intp), build


@intrinsic
def magnitude(_: Any, lanes: Any) -> Any:
    """The absolute values."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return _call(builder, f"fabs.v{lanes.width}f64", lanes.vector, given[0])

    return lanes(lanes), build


@intrinsic
def logarithm(_: Any, lanes: Any) -> Any:
    """Of lanes that are positive, finite and not subnormal, to a few units in the last place."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        def each(value: float, kind: Any = lanes.vector) -> Any:
            return kind([value] * lanes.width)

        # x = 2ⁿ m, with m within a factor of √2 of one. The exponent's bits start at the 52nd.
        integers = ir.VectorType(ir.IntType(64), lanes.width)
        bits, shift = builder.bitcast(given[0], integers), each(52, integers)
        power = builder.ashr(builder.sub(bits, builder.bitcast(each(math.sqrt(0.5)), integers)), shift)
        rest = builder.bitcast(builder.sub(bits, builder.shl(power, shift)), lanes.vector)
        # ln m = 2 (s + s³/3 + s⁵/5 + …), with s = (m − 1)/(m + 1). Its square is below 0.03, so ten terms do.
        small = builder.fdiv(builder.fsub(rest, each(1.0)), builder.fadd(rest, each(1.0)))
        square, series, fused = builder.fmul(small, small), each(2 / 19), f"fmuladd.v{lanes.width}f64"
        for odd in range(17, 0, -2):
            series = _call(builder, fused, lanes.vector, series, square, each(2 / odd))
        whole = builder.sitofp(builder.trunc(power, ir.VectorType(_INT, lanes.width)), lanes.vector)
        return _call(builder, fused, lanes.vector, whole, each(math.log(2)), builder.fmul(series, small))

    return lanes(lanes), build


def _address(context: Any, builder: Any, array: Any, given: Any, kind: _Lanes) -> Any:
    if array.layout != "C" or array.dtype != types.float64:
        raise TypeError(f"lanes need a contiguous array of floats, not {array}")
    data = context.make_array(array)(context, builder, given[0]).data
    return builder.bitcast(builder.gep(data, [given[1]]), kind.vector.as_pointer())


def _repeat(builder: Any, value: Any, width: int) -> Any:
    one = builder.insert_element(ir.VectorType(value.type, width)(None), value, _INT(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_INT, width)(None))


def _first(builder: Any, count: Any) -> Any:
    lanes = ir.VectorType(_INT, WIDTH)(list(range(WIDTH)))
    return builder.icmp_signed("<", lanes, _repeat(builder, builder.trunc(count, _INT), WIDTH))


def _call(builder: Any, name: str, result: Any, *arguments: Any, fastmath: tuple[str, ...] = ()) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(get_or_insert_function(builder.module, kind, f"llvm.{name}"), arguments, fastmath=fastmath)


def _define(operator: Callable[..., Any], instruction: str) -> None:
    """The left operand may be a float, which then stands in every lane."""

    @intrinsic
    def by_lane(_: Any, one: Any, other: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            left = given[0] if one == other else _repeat(builder, given[0], other.width)
            return getattr(builder, instruction)(left, given[1], flags=("contract",))

        return other(one, other), build

    def choose(one, other):  # type: ignore[no-untyped-def]  # numba wants the same signature as the lambda's
        fits = isinstance(other, _Lanes) and one in (other, types.float64)
        return (lambda one, other: by_lane(one, other)) if fits else None

    overload(operator, jit_options={"_nrt": False})(choose)


for _operator, _instruction in ((add, "fadd"), (sub, "fsub"), (mul, "fmul"), (truediv, "fdiv")):
    _define(_operator, _instruction)
