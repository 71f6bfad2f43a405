"""Numba, without the work that kernels do not need.

Left to itself, Numba optimises every function that a kernel calls and makes machine code of it,
and then does both again in each caller. Here an inner function is only translated, and the rest is
done once, in the kernel. What kernels call most (the allocators, `min`,
`max` and `prefetch`) is written straight as LLVM instructions.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from inspect import signature as python_signature
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

Function = Callable[..., Any]

_ALIGNMENT = 32


def dispatcher_of(kernel: Function) -> Any:
    """Return what compiles the kernel for the types that it is called with, and runs it."""
    options = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return numba.njit(pipeline_class=_KernelCompiler, **options)(kernel)


def load_without_blas() -> None:
    """Keep Numba from importing SciPy's linear algebra, in 0.3 s, just to see that it is there.

    This is for pairwell's own processes: a user's compiled code might want it.
    """
    from numba.np import linalg

    def missing() -> None:
        raise ImportError

    with suppress(AttributeError, ImportError):
        ensure_blas, linalg.ensure_blas = linalg.ensure_blas, missing
        try:
            import_module("numba.np.arraymath")
        finally:
            linalg.ensure_blas = ensure_blas


class _InnerLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Function) -> Any:
        return super().compile_extra(_with_own_extremes(function))


def declare_inner(function: Function) -> None:
    parameters = python_signature(function)

    def typed(*args: Any, **keywords: Any) -> Any:
        given = parameters.bind(*args, **keywords)
        given.apply_defaults()
        translated = _translated(function, tuple(map(_widened, given.arguments.values())))
        return translated.signature.replace(pysig=parameters)

    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        translated = _translated(function, signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, args)

    _declare(function, typed, call)


def _widened(kind: Any) -> Any:
    """Return the type of an argument or a default, so that one translation serves all integers."""
    kind = types.unliteral(kind) if isinstance(kind, types.Type) else numba.typeof(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind


@cache
def _translated(function: Function, args: tuple[Any, ...]) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    # Otherwise each call copies its arrays' headers and counts references to them.
    flags.forceinline, flags.nrt = True, False
    flags.error_model = "numpy"
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _InnerLibrary(target.codegen(), function.__qualname__)
    function = _with_own_extremes(function)
    return compiler.compile_extra(typing, target, function, args, None, flags, {}, library)


def declare_allocator(function: Function, dtype: Any) -> None:
    """Compile `function(count, fill=0)` as a new array of that type."""
    element = numba.from_dtype(dtype)

    def allocate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count = args[0]
        fill = args[1] if len(args) > 1 else context.get_constant(element, 0)
        step = context.get_constant(types.intp, dtype.itemsize)
        memory = context.nrt.meminfo_alloc_aligned(builder, builder.mul(count, step), _ALIGNMENT)
        data = builder.bitcast(context.nrt.meminfo_data(builder, memory), fill.type.as_pointer())
        with cgutils.for_range(builder, count) as loop:
            builder.store(fill, builder.gep(data, [loop.index]))
        array = context.make_array(signature.return_type)(context, builder)
        context.populate_array(
            array, data=data, shape=[count], strides=[step], itemsize=step, meminfo=memory
        )
        return array._getvalue()

    _declare(
        function, lambda count, *fill: element[::1](types.intp, *(element for _ in fill)), allocate
    )


def declare_prefetch(function: Function) -> None:
    def prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        word = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        instruction = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(instruction, [address, word(0), word(3), word(1)])  # read, keep, data
        return context.get_dummy_value()

    _declare(function, lambda array, index: types.void(array, types.intp), prefetch)


def _with_own_extremes(function: Function) -> Function:
    """Return a copy in which `min` and `max` are one comparison each, with nothing to compile."""
    names = function.__globals__ | _EXTREMES
    return FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)


def _extreme(beats: Function) -> Function:
    def extreme(*numbers: Any) -> None:
        """Only stands for the code below."""

    def typed(*numbers: Any) -> Any:
        kind = cpu_target.typing_context.unify_types(*map(types.unliteral, numbers))
        return kind(*(kind for _ in numbers)) if kind else None

    def choose(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        compare = context.get_function(beats, types.boolean(*signature.args[:2]))
        best, *others = args
        for other in others:
            best = builder.select(compare(builder, (other, best)), other, best)
        return best

    _declare(extreme, typed, choose)
    return extreme


def _declare(function: Function, typed: Function, generate: Function) -> None:
    """Tell Numba the signature of a call, given its arguments' types, and the code for it."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, args: Any, keywords: Any) -> Any:
            return typed(*args, **keywords)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(generate)


_EXTREMES = {"min": _extreme(operator.lt), "max": _extreme(operator.gt)}
