"""Run each kernel as plain Python on small inputs, and through Numba on large ones.

A kernel is a function of arrays and numbers that gives the same result both ways. To that end:
- it allocates with `int32s` and its like, and calls only `@inner` functions, `min` and `max`;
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
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from pairwell.kernels.waiting import result_of

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

    from pairwell.kernels.cache import KernelCache

# What a kernel sees: a NumPy array when compiled, a memoryview of one otherwise.
Array = Any
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel runs as Python until that has cost as much as loading Numba. Compiling it serves later
# runs too, so that starts once Python has cost half as much.
_LOAD_SECONDS = 0.5
_COMPILE_SECONDS_PER_LINE = 0.012
_COMPILE_FROM_WORK = 100_000
_MISSED_FROM_SECONDS = 0.1
_PACE_FROM_WORK = 1_000  # the time of fewer steps says little about that of more
# Below this many steps, starting a thread costs more than it saves.
_SPLIT_FROM_WORK = 400_000
_SLOW_FROM_WORK = 5_000_000

# How many steps early to `prefetch`.
AHEAD = 24

_inner_functions: set[Callable[..., Any]] = set()
_unregistered: list[Callable[..., Any]] = []
_compiling: set[object] = set()
_lock = threading.Lock()
_forced: bool | None = None
_python_seconds = 0.0
_on_miss: list[Callable[[str], None]] = []
_this_thread = threading.local()


class Kernel(Generic[Result]):
    def __init__(self, function: Callable[..., Result]) -> None:
        self._function = function
        self._dispatcher: Any = None
        self._ready = False  # compiled already, in this process or on disk
        self._cache: KernelCache | None = None
        self._python_seconds = 0.0
        self._python_work = 0

    def __call__(self, *args: Any, work: int | None = None) -> Result:
        """Run the kernel. `work` estimates the turns of its innermost loops, all told.

        By default it is the size of the largest array.
        """
        global _python_seconds
        work = _largest(args) if work is None else work
        if self._runs_compiled(work):
            return self._run_compiled(args, work)
        began = time.thread_time()
        result = self._as_python(*args)
        spent = time.thread_time() - began
        self._python_seconds += spent
        self._python_work += work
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
            return [run(0), *map(result_of, others)]

    def _runs_compiled(self, work: int) -> bool:
        """Pay for loading Numba, and for compiling, only once Python would cost about as much."""
        if _forced is not None:
            return _forced
        if self._ready or work >= _COMPILE_FROM_WORK:
            return True
        expected = work * self._python_seconds / max(self._python_work, _PACE_FROM_WORK)
        if "numba" not in sys.modules and _python_seconds + expected < _LOAD_SECONDS:
            return False
        self._numba()
        as_python = self._python_seconds + expected
        if as_python > _MISSED_FROM_SECONDS:
            self._look_in_cache()
        return self._ready or as_python > self._compile_seconds / 2

    def _look_in_cache(self) -> None:
        """Another process may have compiled the kernel by now. If not, one might start to."""
        if self._cache and not self._ready:
            self._ready = self._cache.is_filled()
            if not self._ready:
                _report_miss(self._function.__module__)

    @cached_property
    def _compile_seconds(self) -> float:
        return _COMPILE_SECONDS_PER_LINE * len(_lines(self._function))

    def _run_compiled(self, args: tuple[Any, ...], work: int) -> Result:
        run: Callable[..., Result] = self._numba()
        if not self._ready:
            self._look_in_cache()
            _compiling.add(self)
        try:
            is_slow = work >= _SLOW_FROM_WORK
            if is_slow and threading.current_thread() is threading.main_thread():
                result = _interruptibly(run, args)
            else:
                result = run(*args)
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
        from pairwell.kernels.compiling import dispatcher_of

        if numba.config.DISABLE_JIT:
            return self._as_python
        dispatcher = dispatcher_of(self._function)
        with suppress(RuntimeError, OSError):
            dispatcher._cache = self._cache = KernelCache(self._function)
            self._ready = self._cache.is_filled()
        return dispatcher

    def _as_python(self, *args: Any) -> Result:
        result: Result = _as_arrays(self._function(*_as_views(args)))
        return result


def kernel(function: Callable[..., Result]) -> Kernel[Result]:
    """Mark a function that Python calls and that Numba may compile."""
    return Kernel(function)


def inner(function: Function) -> Function:
    """Mark a function that only kernels call. It may neither allocate nor return an array."""
    _inner_functions.add(function)
    _unregistered.append(function)
    return function


def _register_inner_functions() -> None:
    from pairwell.kernels import compiling

    while _unregistered:
        function = _unregistered[0]
        if function is prefetch:
            compiling.declare_prefetch(function)
        elif function in _ALLOCATORS:
            compiling.declare_allocator(function, np.dtype(_ALLOCATORS[function]))
        else:
            compiling.declare_inner(function)
        del _unregistered[0]  # only now, or another thread might start compiling without it


def is_compiling() -> bool:
    """Whether a kernel is being compiled, which happens once on a machine and takes a while."""
    return bool(_compiling)


@contextmanager
def on_first_miss(action: Callable[[str], None]) -> Iterator[None]:
    """Call `action` once, with the module of the first busy kernel that the cache lacks."""
    _on_miss.append(action)
    try:
        yield
    finally:
        _on_miss.clear()


def _report_miss(module: str) -> None:
    with _lock:
        if _on_miss:
            _on_miss.pop()(module)


def _lines(function: Callable[..., Any]) -> set[tuple[str, int | None]]:
    """Return the lines of a function, and of the inner functions that it calls."""
    code = function.__code__
    lines = {(code.co_filename, line) for _, _, line in code.co_lines()}
    for name in code.co_names:
        called = function.__globals__.get(name)
        if callable(called) and called in _inner_functions:
            lines |= _lines(called)
    return lines


def _interruptibly(run: Callable[..., Result], args: tuple[Any, ...]) -> Result:
    """Compiled code cannot see Ctrl-C, but a main thread that only waits for it can."""
    aside = _threads(1)
    running = aside.submit(run, *args)
    aside.shutdown(wait=False)
    return result_of(running)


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


def int32s(count: int, fill: int) -> Array:
    return np.full(count, fill, np.int32).data


def int64s(count: int, fill: int) -> Array:
    return np.full(count, fill, np.int64).data


def floats(count: int, fill: float) -> Array:
    return np.full(count, fill, np.float64).data


def flags(count: int) -> Array:
    """Return zeroed int8s."""
    return np.zeros(count, np.int8).data


def indices(count: int) -> Array:
    """Return zeroed uint32s. Compiled code indexes by those faster, as they cannot be negative."""
    return np.zeros(count, np.uint32).data


def prefetch(array: Array, index: int) -> None:
    """Start loading an element that will be needed soon. Any index is harmless."""


_ALLOCATORS: dict[Callable[..., Any], str] = {
    int32s: "int32",
    int64s: "int64",
    floats: "float64",
    flags: "int8",
    indices: "uint32",
}
_unregistered += [*_ALLOCATORS, prefetch]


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
