"""The `pairwell` command: it builds a job, runs it and shows what comes back."""

import atexit
import gc
import os
from collections.abc import Sequence

from pairwell.cli import terminal
from pairwell.model.errors import InfeasibleError, InputError, NotFoundError
from pairwell.model.words import printable

_FAILED = 1
_BAD_INPUT = 2
_BUG = 70
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. No error leaves as a traceback."""
    terminal.prepare()
    if arguments is None:
        _tune_process()
    try:
        from pairwell.cli.app import app
        from pairwell.kernels.ahead import compiling_ahead

        with compiling_ahead():
            app(arguments, prog_name="pairwell")
    except SystemExit as end:
        if end.code != _INTERRUPTED:
            return int(end.code or 0)
        return _fail("Interrupted.", _INTERRUPTED)
    except KeyboardInterrupt:
        return _fail("Interrupted.", _INTERRUPTED)
    except InputError as error:
        count = len(error.problems)
        head = "Error: " if count == 1 else f"Error: there are {count:,} problems.\n"
        return _fail(f"{head}{error}", _BAD_INPUT)
    except NotFoundError as error:
        return _fail(printable(error), _FAILED)
    except InfeasibleError as error:
        return _fail(f"Impossible: {printable(error)}", _FAILED)
    except MemoryError:
        way_out = "Use a smaller market, or a machine with more."
        return _fail(f"Error: there is not enough memory. {way_out}", _BAD_INPUT)
    except Exception as error:
        return _fail(_bug_report(error), _BUG)
    return 0


def _tune_process() -> None:
    """Save start-up time in ways that only suit a process which is nothing but the command."""
    # Nearly all objects live until the end, so looking for garbage seldom pays.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # NumPy would start a busy thread on each core, for algebra that nothing here uses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _fail(message: str, code: int) -> int:
    terminal.tell(message)
    return code


def _bug_report(error: Exception) -> str:
    import traceback

    last = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{os.path.basename(last.filename)}, line {last.lineno}"
    return (
        f"Internal error ({where}): {type(error).__name__}: {printable(error)}\n"
        "The fault is pairwell's. Please report it, with the command and the input."
    )
