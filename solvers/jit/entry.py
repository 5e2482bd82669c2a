"""Builds an object file of a kernel, with an entry that Python calls. It needs only Python's C interface and libm.

The entry checks each argument against the form that the code was built for, as numba's dispatcher would.
"""

import os
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils

from striation.solvers.jit.arguments import Form, Unsupported
from striation.solvers.jit.dispatchers import for_kernels
from striation.solvers.jit.kernel import Kernel
from striation.solvers.jit.machine_code import ENTRY, Code
from striation.solvers.jit.python_calls import call_c

_OBJECT, _INT, _SIZE = ir.IntType(8).as_pointer(), ir.IntType(32), ir.IntType(64)
_DOUBLE, _VOID = ir.DoubleType(), ir.VoidType()
# The start of PyArrayObject, which is part of numpy's binary interface. Any object begins as its first two fields.
_ARRAY = ir.LiteralStructType([_SIZE, _OBJECT, _OBJECT, _INT, *[_SIZE.as_pointer()] * 2, _OBJECT, _OBJECT, _INT])
_CLASS, _DATA, _DIMENSIONS, _SHAPE, _STRIDES, _, _DTYPE, _FLAGS = range(1, 9)
_BUFFER = ir.ArrayType(_OBJECT, 10)  # Py_buffer, whose first field is the address
_EQUAL = 2  # Py_EQ


def build_entry(kernel: Kernel, arguments: tuple[Any, ...], form: Form) -> Code | None:
    """None if the kernel cannot stand alone. A kernel that does not compile raises numba's error."""
    dispatcher, kinds = for_kernels(kernel), tuple(map(numba.typeof, arguments))
    dispatcher.compile(kinds)
    try:
        module = binding.parse_assembly(str(_Entry(dispatcher, kinds, form).module))
        module.link_in(binding.parse_assembly(dispatcher.inspect_llvm(kinds)))
        return _object_file(module)
    except Unsupported:
        return None
    except Exception:  # a numba or llvmlite that has changed; numba can still run the kernel
        if os.environ.get("STRIATION_DEBUG"):
            raise
        return None


def _object_file(module: Any) -> Code:
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten(), opt=3, reloc="static", jit=True
    )
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != ENTRY:
            value.linkage = "internal"
    passes = binding.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, binding.create_pass_builder(machine, binding.create_pipeline_tuning_options()))
    module.verify()
    needed = [value.name for value in module.functions if value.is_declaration]
    held = [value.name for value in module.global_variables]
    # numba's run-time library, or the address of an object, which would mean nothing in another process.
    if any(name.startswith(("numba_", "NRT_")) for name in needed) or any("numba.dynamic" in name for name in held):
        raise Unsupported
    return Code(machine.emit_object(module), tuple(name for name in needed if name.startswith("striation_")))


class _Entry:
    """Writes `entry(arguments, expected)`, as `machine_code.Entry` describes it."""

    def __init__(self, dispatcher: Any, kinds: tuple[Any, ...], form: Form) -> None:
        self._context, compiled = dispatcher.targetctx, dispatcher.overloads[kinds]
        self.module = self._context.create_module(ENTRY)
        function = ir.Function(self.module, ir.FunctionType(_OBJECT, [_OBJECT, _OBJECT]), ENTRY)
        arguments, self._expected = function.args
        self._builder = builder = ir.IRBuilder(function.append_basic_block())
        self._mismatch = function.append_basic_block()
        with builder.goto_block(self._mismatch):
            self._call("Py_IncRef", _VOID, self._expected)
            builder.ret(self._expected)

        values = self._parts(arguments, kinds, form)
        self._leave_on_error()  # an integer may have been too large
        thread = self._call("PyEval_SaveThread", _OBJECT)
        status, result = self._context.call_internal_no_propagate(builder, compiled.fndesc, compiled.signature, values)
        self._call("PyEval_RestoreThread", _VOID, thread)
        with builder.if_then(status.is_error, likely=False):
            self._leave_on_error()
            self._raise(f"{dispatcher.__name__} failed; set NUMBA_BOUNDSCHECK=1 to see why")
        builder.ret(self._boxed(result, compiled.signature.return_type))

    def _call(self, name: str, returns: Any, *arguments: Any) -> Any:
        return call_c(self._builder, name, returns, *arguments)

    def _leave_on_error(self) -> None:
        with self._builder.if_then(cgutils.is_not_null(self._builder, self._call("PyErr_Occurred", _OBJECT)), False):
            self._builder.ret(_OBJECT(None))

    def _raise(self, message: str) -> None:
        kind = self._builder.load(ir.GlobalVariable(self.module, _OBJECT, "PyExc_RuntimeError"))
        self._call("PyErr_SetString", _VOID, kind, self._context.insert_const_string(self.module, message))
        self._builder.ret(_OBJECT(None))

    def _require(self, one: Any, other: Any) -> None:
        equal = self._builder.append_basic_block()
        self._builder.cbranch(self._builder.icmp_unsigned("==", one, other), equal, self._mismatch)
        self._builder.position_at_end(equal)

    def _item(self, items: Any, place: int) -> Any:
        return self._call("PyTuple_GetItem", _OBJECT, items, _SIZE(place))

    def _field(self, given: Any, field: int) -> Any:
        builder = self._builder
        return builder.load(builder.gep(builder.bitcast(given, _ARRAY.as_pointer()), [_INT(0), _INT(field)]))

    def _parts(self, given: Any, kinds: Any, form: Form) -> list[Any]:
        self._require(self._call("PyTuple_Size", _SIZE, given), _SIZE(len(kinds)))
        parts = enumerate(zip(kinds, form.parts, strict=True))
        return [self._unboxed(self._item(given, place), kind, part) for place, (kind, part) in parts]

    def _unboxed(self, given: Any, kind: Any, form: Form) -> Any:
        context, builder = self._context, self._builder
        self._require(self._field(given, _CLASS), self._item(self._expected, form.expected))
        match kind:
            case types.BaseTuple():
                return context.make_tuple(builder, kind, self._parts(given, kind, form))
            case types.Array():
                return self._array(given, kind, form)
            case types.Record():
                return self._record(given, kind, form)
            case types.Boolean():
                return builder.icmp_signed("!=", self._call("PyObject_IsTrue", _INT, given), _INT(0))
            case types.Integer(signed=True):
                return context.cast(builder, self._call("PyLong_AsLongLong", _SIZE, given), types.int64, kind)
            case types.Float():
                return self._call("PyFloat_AsDouble", _DOUBLE, given)
            case types.NoneType():
                return context.get_dummy_value()
        raise Unsupported

    def _is_expected_dtype(self, dtype: Any, form: Form) -> Any:
        expected = self._item(self._expected, form.expected + 1)
        return self._call("PyObject_RichCompareBool", _INT, dtype, expected, _INT(_EQUAL))

    def _array(self, given: Any, kind: Any, form: Form) -> Any:
        context, builder = self._context, self._builder
        self._require(self._field(given, _DIMENSIONS), _INT(form.dimensions))
        self._require(builder.and_(self._field(given, _FLAGS), _INT(form.heeded_flags)), _INT(form.flags))
        self._require(self._is_expected_dtype(self._field(given, _DTYPE), form), _INT(1))
        shape, strides = (
            [builder.load(builder.gep(self._field(given, field), [_INT(axis)])) for axis in range(kind.ndim)]
            for field in (_SHAPE, _STRIDES)
        )
        place = cgutils.alloca_once(builder, context.get_value_type(kind), zfill=True)
        array = context.make_array(kind)(context, builder, ref=place)
        data = builder.bitcast(self._field(given, _DATA), array.data.type)
        size = context.get_abi_sizeof(context.get_data_type(kind.dtype))
        context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=_SIZE(size), meminfo=None)
        return builder.load(place)

    def _record(self, given: Any, kind: Any, form: Form) -> Any:
        builder, name = self._builder, self._context.insert_const_string(self.module, "dtype")
        dtype = self._call("PyObject_GetAttrString", _OBJECT, given, name)
        is_expected = self._is_expected_dtype(dtype, form)
        self._call("Py_DecRef", _VOID, dtype)
        self._require(is_expected, _INT(1))
        buffer = cgutils.alloca_once(builder, _BUFFER)
        self._call("PyObject_GetBuffer", _INT, given, buffer, _INT(0))
        self._leave_on_error()
        address = builder.extract_value(builder.load(buffer), 0)
        self._call("PyBuffer_Release", _VOID, buffer)  # the record itself keeps the memory
        return builder.bitcast(address, self._context.get_value_type(kind))

    def _boxed(self, value: Any, kind: Any) -> Any:
        context, builder = self._context, self._builder
        match kind:
            case types.BaseAnonymousTuple():
                boxed = self._call("PyTuple_New", _OBJECT, _SIZE(len(kind)))
                for place, part in enumerate(kind):
                    item = self._boxed(builder.extract_value(value, place), part)
                    self._call("PyTuple_SetItem", _INT, boxed, _SIZE(place), item)
                return boxed
            case types.Boolean():
                return self._call("PyBool_FromLong", _OBJECT, builder.zext(value, _SIZE))
            case types.Integer(signed=True):
                return self._call("PyLong_FromLongLong", _OBJECT, context.cast(builder, value, kind, types.int64))
            case types.Float():
                return self._call("PyFloat_FromDouble", _OBJECT, context.cast(builder, value, kind, types.float64))
            case types.NoneType():
                none = ir.GlobalVariable(self.module, _OBJECT.pointee, "_Py_NoneStruct")  # which Py_None stands for
                self._call("Py_IncRef", _VOID, none)
                return none
        raise Unsupported
