"""Lets a kernel call a Python function. `numba.objmode` would tie the kernel to numba's run-time library."""

from collections.abc import Callable
from typing import Any

_functions: dict[int, Callable[[float, float], float]] = {}


def handle_of(function: Callable[[float, float], float]) -> int:
    """The number by which a kernel of this process calls the function, which is kept for ever."""
    _functions[id(function)] = function
    return id(function)


def call_python(handle: int, one: float, other: float) -> float:
    """The function's value. What it raises passes up through the kernels."""
    return _functions[handle](one, other)


def call_c(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    """Emits a call of a function of Python's C interface."""
    from llvmlite import ir

    kind = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, kind, name), arguments)


def teach_numba() -> None:
    """Gives `call_python` its compiled form."""
    from llvmlite import ir
    from numba import types
    from numba.extending import lower_builtin, type_callable

    pointer, double, status, void = ir.IntType(8).as_pointer(), ir.DoubleType(), ir.IntType(32), ir.VoidType()
    size = ir.IntType(64)

    @type_callable(call_python)
    def _type(_: Any) -> Any:
        return lambda handle, one, other: types.float64

    @lower_builtin(call_python, types.int64, types.float64, types.float64)
    def _build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        lock = call_c(builder, "PyGILState_Ensure", status)
        arguments = call_c(builder, "PyTuple_New", pointer, size(2))
        for place, value in enumerate(given[1:]):
            number = call_c(builder, "PyFloat_FromDouble", pointer, value)
            call_c(builder, "PyTuple_SetItem", status, arguments, size(place), number)
        result = call_c(builder, "PyObject_CallObject", pointer, builder.inttoptr(given[0], pointer), arguments)
        call_c(builder, "Py_DecRef", void, arguments)
        with builder.if_then(builder.icmp_unsigned("==", result, pointer(None)), likely=False):
            call_c(builder, "PyGILState_Release", void, lock)
            context.call_conv.return_exc(builder)
        value = call_c(builder, "PyFloat_AsDouble", double, result)
        call_c(builder, "Py_DecRef", void, result)
        call_c(builder, "PyGILState_Release", void, lock)
        return value
