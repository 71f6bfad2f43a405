"""Polars in a forked process, where it would wait for good for threads that stayed behind."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_SERVE = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
function, args, keywords = pickle.load(sys.stdin.buffer)
try:
    answer = function(*args, **keywords), None
except Exception as error:
    answer = None, error
pickle.dump(answer, sys.stdout.buffer)
"""


def _after_fork() -> None:
    global _is_inherited
    _is_inherited = "polars" in sys.modules


def _is_forked_worker() -> bool:
    processes = sys.modules.get("multiprocessing")
    if not processes or not processes.parent_process():
        return False
    return bool(processes.get_start_method(allow_none=True) != "spawn")


# A worker may first import this module after the fork.
_is_inherited = "polars" in sys.modules and _is_forked_worker()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def uses_polars(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Run a function in a new interpreter if Polars came into this one through a fork."""

    @wraps(function)
    def run(*args: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        if not _is_inherited:
            return function(*args, **keywords)
        import pickle
        import subprocess

        request = pickle.dumps(sys.path) + pickle.dumps((run, args, keywords))
        command = [sys.executable, "-P", "-c", _SERVE]
        answer = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=True).stdout
        value: Value
        value, error = pickle.loads(answer)
        if error:
            raise error
        return value

    return run
