"""Integers in an array that several threads share. These functions exist only inside kernels."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function

from striation.solvers.jit.intrinsics.lanes import intrinsic


@intrinsic
def count_up(_: Any, array: Any, at: Any) -> Any:
    """Adds one, and returns what was there. A thread that reads the sum also sees what this one wrote before."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.atomic_rmw("add", _address(context, builder, array, given), ir.IntType(64)(1), "acq_rel")

    return types.int64(array, types.intp), build


@intrinsic
def read(_: Any, array: Any, at: Any) -> Any:
    """The value as it is now."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load_atomic(_address(context, builder, array, given), "acquire", 8)

    return types.int64(array, types.intp), build


@intrinsic
def give_way(_: Any) -> Any:
    """Lets any other thread that waits for this core have it."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.call(get_or_insert_function(builder.module, ir.FunctionType(ir.IntType(32), []), "sched_yield"), [])

    return types.void(), build


def _address(context: Any, builder: Any, array: Any, given: Any) -> Any:
    if array.layout != "C" or array.dtype != types.int64:
        raise TypeError(f"threads share a contiguous array of 64-bit integers, not {array}")
    return builder.gep(context.make_array(array)(context, builder, given[0]).data, [given[1]])
