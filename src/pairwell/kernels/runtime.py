"""Run each kernel as plain Python on small inputs, and through Numba on large ones.

A kernel is a function of arrays and numbers that gives the same result both ways. To that end:
- it allocates with `int32s`, `int64s`, `floats` and `flags`, and calls only `@inner` functions;
- it reads and writes single elements: as Python it sees memoryviews, which index far faster than
  arrays do and yield Python numbers;
- its integers stay within 63 bits.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import numpy as np

# What a kernel sees: a NumPy array when compiled, a memoryview of one otherwise.
Array = Any
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

# Up to this many steps, Python is done before Numba has loaded.
_COMPILE_FROM_WORK = 60_000
# A kernel that has run as Python for this long in all is worth compiling too.
_COMPILE_AFTER_SECONDS = 1.0
# Below this many steps, starting a thread costs more than it saves.
_SPLIT_FROM_WORK = 400_000

_unregistered: list[tuple[Callable[..., Any], Callable[..., Any] | None]] = []
_lock = threading.Lock()
_forced: bool | None = None
_this_thread = threading.local()


class Kernel(Generic[Result]):
    def __init__(self, function: Callable[..., Result]) -> None:
        self._function = function
        self._compiled: Callable[..., Result] | None = None
        self._python_seconds = 0.0

    def __call__(self, *args: Any, work: int | None = None) -> Result:
        """Run the kernel. `work` estimates its steps; by default, the size of its largest array."""
        if self._wants_compiling(_largest(args) if work is None else work):
            return self._compile()(*args)
        began = time.thread_time()
        result: Result = _as_arrays(self._function(*_as_views(args)))
        self._python_seconds += time.thread_time() - began
        return result

    def over(self, count: int, *args: Any, work: int | None = None) -> list[Result]:
        """Run `kernel(low, high, *args)` on parts of range(count), in threads if that pays."""
        work = _largest(args) if work is None else work
        parts = threads_for(work)
        if parts == 1:
            return [self(0, count, *args, work=work)]
        from concurrent.futures import ThreadPoolExecutor

        def run(part: int) -> Result:
            return self(count * part // parts, count * (part + 1) // parts, *args, work=work)

        with ThreadPoolExecutor(parts - 1) as pool:
            others = [pool.submit(run, part) for part in range(1, parts)]
            return [run(0), *(future.result() for future in others)]

    def _wants_compiling(self, work: int) -> bool:
        if _forced is not None:
            return _forced
        return (
            self._compiled is not None
            or work >= _COMPILE_FROM_WORK
            or self._python_seconds > _COMPILE_AFTER_SECONDS
        )

    def _compile(self) -> Callable[..., Result]:
        with _lock:
            if self._compiled is None:
                import numba

                _register_inner_functions()
                options = {"nogil": True, "error_model": "numpy"}
                try:
                    self._compiled = numba.njit(cache=True, **options)(self._function)
                except RuntimeError:  # no folder to cache in can be written
                    self._compiled = numba.njit(**options)(self._function)
            return self._compiled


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
        function, compiled = _unregistered.pop()
        if compiled:
            overload(function, strict=False)(compiled)
        else:
            # Without this, each call counts references to its arrays, atomically.
            register_jitable(_nrt=False, error_model="numpy")(function)


def threads_for(work: int) -> int:
    """Return how many threads a step of this size should use."""
    if work < _SPLIT_FROM_WORK or getattr(_this_thread, "alone", False):
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)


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


def _either_way(compiled: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a function that kernels call another body for when they are compiled."""

    def register(function: Function) -> Function:
        _unregistered.append((function, compiled))
        return function

    return register


@_either_way(lambda count, fill: lambda count, fill: np.full(count, fill, np.int32))
def int32s(count: int, fill: int) -> Array:
    return np.full(count, fill, np.int32).data


@_either_way(lambda count, fill: lambda count, fill: np.full(count, fill, np.int64))
def int64s(count: int, fill: int) -> Array:
    return np.full(count, fill, np.int64).data


@_either_way(lambda count, fill: lambda count, fill: np.full(count, fill, np.float64))
def floats(count: int, fill: float) -> Array:
    return np.full(count, fill, np.float64).data


@_either_way(lambda count: lambda count: np.zeros(count, np.int8))
def flags(count: int) -> Array:
    """Return zeroed int8s."""
    return np.zeros(count, np.int8).data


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
        return value.data
    return value.item() if isinstance(value, np.generic) else value


def _as_arrays(value: Any) -> Any:
    if isinstance(value, tuple):
        return _rebuilt(value, _as_arrays)
    return np.asarray(value) if isinstance(value, memoryview) else value
