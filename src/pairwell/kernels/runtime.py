"""Run each kernel as plain Python on small inputs, and through Numba on large ones.

A kernel is a function of arrays and numbers that gives the same result both ways. To that end:
- it allocates with `int32s`, `int64s`, `floats` and `flags`, and calls only `@inner` functions;
- it reads and writes single elements: as Python it sees memoryviews, which index far faster than
  arrays do and yield Python numbers;
- its integers stay within 63 bits.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

# What a kernel sees: a NumPy array when compiled, a memoryview of one otherwise.
Array = Any
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

# Loading Numba takes about a second, and compiling a kernel for the first time a few more.
_LOAD_AFTER_SECONDS = 0.5  # spent as Python, by all kernels
_COMPILE_AFTER_SECONDS = 1.0  # spent as Python, by one kernel
_COMPILE_FROM_WORK = 100_000
# Below this many steps, starting a thread costs more than it saves.
_SPLIT_FROM_WORK = 400_000
_SLOW_FROM_WORK = 5_000_000

# How many steps early to `prefetch`.
AHEAD = 24

_unregistered: list[tuple[Callable[..., Any], Callable[..., Any] | None]] = []
_compiling: set[object] = set()
_lock = threading.Lock()
_forced: bool | None = None
_python_seconds = 0.0
_this_thread = threading.local()


class Kernel(Generic[Result]):
    def __init__(self, function: Callable[..., Result]) -> None:
        self._function = function
        self._dispatcher: Any = None
        self._ready = False  # compiled already, in this process or on disk
        self._python_seconds = 0.0

    def __call__(self, *args: Any, work: int | None = None) -> Result:
        """Run the kernel. `work` estimates its steps; by default, the size of its largest array."""
        global _python_seconds
        work = _largest(args) if work is None else work
        if self._runs_compiled(work):
            return self._run_compiled(args, work)
        began = time.thread_time()
        result = self._as_python(*args)
        spent = time.thread_time() - began
        self._python_seconds += spent
        _python_seconds += spent
        return result

    def over(self, count: int, *args: Any, work: int | None = None) -> list[Result]:
        """Run `kernel(low, high, *args)` on parts of range(count), in threads if that pays."""
        work = _largest(args) if work is None else work
        parts = threads_for(work)
        if parts == 1:
            return [self(0, count, *args, work=work)]

        def run(part: int) -> Result:
            return self(count * part // parts, count * (part + 1) // parts, *args, work=work)

        with _threads(parts - 1) as pool:
            others = [pool.submit(run, part) for part in range(1, parts)]
            return [run(0), *(future.result() for future in others)]

    def _runs_compiled(self, work: int) -> bool:
        """Pay for loading Numba, and for compiling, only once Python would cost about as much."""
        if _forced is not None:
            return _forced
        if "numba" in sys.modules or _python_seconds > _LOAD_AFTER_SECONDS:
            self._numba()
        return (
            self._ready
            or self._python_seconds > _COMPILE_AFTER_SECONDS
            or work >= _COMPILE_FROM_WORK
        )

    def _run_compiled(self, args: tuple[Any, ...], work: int) -> Result:
        run: Callable[..., Result] = self._numba()
        if not self._ready:
            _compiling.add(self)
        try:
            if work < _SLOW_FROM_WORK or threading.current_thread() is not threading.main_thread():
                result = run(*args)
            else:
                # Compiled code cannot see Ctrl-C, but a main thread that only waits for it can.
                aside = _threads(1)
                running = aside.submit(run, *args)
                aside.shutdown(wait=False)
                result = running.result()
        finally:
            _compiling.discard(self)
        self._ready = True
        return result

    def _numba(self) -> Any:
        if self._dispatcher is None or _unregistered:
            with _lock:
                _register_inner_functions()
                self._dispatcher = self._dispatcher or self._wrapped()
        return self._dispatcher

    def _wrapped(self) -> Any:
        import numba

        from pairwell.kernels.cache import KernelCache

        if numba.config.DISABLE_JIT:
            return self._as_python
        dispatcher = numba.njit(nogil=True, error_model="numpy")(self._function)
        with suppress(RuntimeError, OSError):
            dispatcher._cache = cache = KernelCache(self._function)
            self._ready = cache.is_filled()
        return dispatcher

    def _as_python(self, *args: Any) -> Result:
        result: Result = _as_arrays(self._function(*_as_views(args)))
        return result


def kernel(function: Callable[..., Result]) -> Kernel[Result]:
    """Mark a function that Python calls and that Numba may compile."""
    return Kernel(function)


def inner(function: Function) -> Function:
    """Mark a function that only kernels call. It may neither allocate nor return an array."""
    _unregistered.append((function, None))
    return function


def _register_inner_functions() -> None:
    from numba.extending import overload, register_jitable

    while _unregistered:
        function, compiled = _unregistered[0]
        if compiled:
            overload(function, {"forceinline": True}, strict=False)(compiled)
        else:
            # Otherwise each call copies its arrays' headers and counts references to them.
            register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function)
        del _unregistered[0]  # only now, or another thread might start compiling without it


def is_compiling() -> bool:
    """Whether a kernel is being compiled, which happens once on a machine and takes a while."""
    return bool(_compiling)


def _threads(count: int) -> "ThreadPoolExecutor":
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(count)


def threads_for(work: int) -> int:
    """Return how many threads a step of this size should use."""
    if work < _SPLIT_FROM_WORK or getattr(_this_thread, "alone", False):
        return 1
    return min(cores(), 4)


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


@contextmanager
def on_one_core() -> Iterator[None]:
    """Keep this thread's kernels from starting threads, as its caller already uses every core."""
    before, _this_thread.alone = getattr(_this_thread, "alone", False), True
    try:
        yield
    finally:
        _this_thread.alone = before


@contextmanager
def forced(*, compiled: bool) -> Iterator[None]:
    """Run every kernel one way, whatever its size. For tests and benchmarks."""
    global _forced
    before, _forced = _forced, compiled
    try:
        yield
    finally:
        _forced = before


def either_way(compiled: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a function that kernels call another body for when they are compiled."""

    def register(function: Function) -> Function:
        _unregistered.append((function, compiled))
        return function

    return register


@either_way(lambda count, fill: lambda count, fill: np.full(count, fill, np.int32))
def int32s(count: int, fill: int) -> Array:
    return np.full(count, fill, np.int32).data


@either_way(lambda count, fill: lambda count, fill: np.full(count, fill, np.int64))
def int64s(count: int, fill: int) -> Array:
    return np.full(count, fill, np.int64).data


@either_way(lambda count, fill: lambda count, fill: np.full(count, fill, np.float64))
def floats(count: int, fill: float) -> Array:
    return np.full(count, fill, np.float64).data


@either_way(lambda count: lambda count: np.zeros(count, np.int8))
def flags(count: int) -> Array:
    """Return zeroed int8s."""
    return np.zeros(count, np.int8).data


def _prefetch_instruction(array: Any, index: Any) -> Any:
    from llvmlite import ir
    from numba import types
    from numba.core.cgutils import get_or_insert_function, int32_t, voidptr_t
    from numba.extending import intrinsic

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [voidptr_t, int32_t, int32_t, int32_t])
        function = get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, int32_t(0), int32_t(3), int32_t(1)])

    fetch = intrinsic(lambda context, array, index: (types.void(array, types.intp), generate))
    return lambda array, index: fetch(array, index)


@either_way(_prefetch_instruction)
def prefetch(array: Array, index: int) -> None:
    """Start loading an element that will be needed soon. Any index is harmless."""


def _largest(value: Any) -> int:
    if isinstance(value, tuple):
        return max(map(_largest, value), default=0)
    return value.size if isinstance(value, np.ndarray) else 0


def _rebuilt(group: tuple[Any, ...], convert: Callable[[Any], Any]) -> Any:
    return getattr(type(group), "_make", tuple)(map(convert, group))


def _as_views(value: Any) -> Any:
    if isinstance(value, tuple):
        return _rebuilt(value, _as_views)
    if isinstance(value, np.ndarray):
        # Arrays that came through a socket may be unaligned, which a memoryview cannot index.
        return value.data if value.flags.aligned else value.data.cast("B").cast(value.dtype.char)
    return value.item() if isinstance(value, np.generic) else value


def _as_arrays(value: Any) -> Any:
    if isinstance(value, tuple):
        return _rebuilt(value, _as_arrays)
    return np.asarray(value) if isinstance(value, memoryview) else value
