"""Results to standard output; notes, progress and errors to standard error."""

from __future__ import annotations

import io
import os
import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TextIO

from pairwell.model.errors import InputError
from pairwell.model.words import counted, number, printable

if TYPE_CHECKING:
    from pairwell.goals.engine.progress import Progress

# A step that ends sooner than this shows nothing, and never loads Rich.
_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2
# Kernels compile one after another, and the notice should not flicker between them.
_LINGER_SECONDS = 1.0


def prepare() -> None:
    """Spell out the characters that a stream's encoding lacks, instead of failing on them."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str) -> bool:
    """Print a result, with no control characters but line ends. Return whether anyone reads it."""
    with _standard_output() as stream:
        print(text.removesuffix("\n"), file=stream, flush=True)
        return True
    return False


def show_prose(text: str) -> None:
    """Print a result that is made of sentences."""
    show(_fitted(text, sys.stdout))


def show_result(text: str) -> None:
    """Print sentences with tables between them. The tables are indented, and are left whole."""
    lines = text.split("\n")
    show("\n".join(x if x.startswith(" ") else _fitted(x, sys.stdout) for x in lines))


def show_bytes(pieces: Iterable[bytes]) -> None:
    with _standard_output() as stream:
        stream.buffer.writelines(pieces)


def tell(message: str) -> None:
    # Where even errors cannot be written, there is nobody left to tell.
    if sys.stderr is not None:
        try:
            print(_fitted(message, sys.stderr), file=sys.stderr, flush=True)
        except OSError:
            _discard(sys.stderr)


def tell_notes(notes: Sequence[str]) -> None:
    for note in notes:
        tell(f"Note: {printable(note)}")
    if notes and _is_terminal(sys.stderr):
        tell("")  # the result follows on the same screen


@contextmanager
def working(task: str | Callable[[], str]) -> Iterator[Callable[[Progress], None] | None]:
    """Show on a terminal that a long step is under way. Yields a callback for a search."""
    if not _is_terminal(sys.stderr):
        yield None
        return
    latest: list[Progress] = []
    done = threading.Event()

    def update(progress: Progress) -> None:
        latest[:] = [progress]

    display = threading.Thread(target=_display, args=(task, latest, done), daemon=True)
    display.start()
    try:
        yield update
    finally:
        done.set()
        display.join()


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _fitted(text: str, stream: TextIO | None) -> str:
    """Break long lines between words for a terminal. A file or a pipe gets them whole."""
    if not _is_terminal(stream):
        return text
    width = shutil.get_terminal_size().columns
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(map(wrapper.fill, text.split("\n")))


def _display(task: str | Callable[[], str], latest: list[Progress], done: threading.Event) -> None:
    began = time.monotonic()
    if done.wait(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.live import Live

    from pairwell.kernels.runtime import is_compiling
    from pairwell.output.text import COMPILING

    compiling_until = 0.0
    console = Console(stderr=True, highlight=False)
    with Live(console=console, transient=True, auto_refresh=False, redirect_stdout=False) as live:
        while not done.wait(_REFRESH_SECONDS):
            now = time.monotonic()
            clock = f"{now - began:.0f} s"
            doing = task() if callable(task) else task
            line = _searching(latest[0], clock) if latest else f"{doing}... {clock}"
            if is_compiling():
                compiling_until = now + _LINGER_SECONDS
            live.update(f"{line}\n{COMPILING}" if now < compiling_until else line)
            live.refresh()


def _searching(progress: Progress, clock: str) -> str:
    if not progress.upper_bound:
        return f"Searching... {clock}. Ctrl-C stops with the best so far."
    size, bound = counted(progress.size, "pair"), number(progress.upper_bound)
    return f"{size} so far, at most {bound}; {clock}. Ctrl-C stops with this result."


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    """Yield the stream. A reader that has seen enough, such as `head`, is no error."""
    if sys.stdout is None:
        with open(os.devnull, "w") as nowhere:
            yield nowhere
        return
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        _discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            cause = error.strerror or error
            raise InputError(f"Standard output cannot be written ({cause}). Use -o.") from None


def _discard(stream: TextIO) -> None:
    # Python flushes once more as it exits, and would complain again.
    with suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
