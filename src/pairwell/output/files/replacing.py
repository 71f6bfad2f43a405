"""Writing a file wholly or not at all, and finding out beforehand whether it can be written."""

import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import BinaryIO

from pairwell.model.errors import InputError, Problem
from pairwell.model.words import listing, quoted

Location = str | os.PathLike[str]


def suffix_of(path: Location, known: Sequence[str]) -> str:
    """Return the ending of the file's name, which chooses its format."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in known:
        cause = f"pairwell cannot write {quoted(suffix)} here" if suffix else "no format is named"
        raise _refusal(path, f"{cause}. End the name with {listing(known, joint='or')}.")
    return suffix


def refuse_overwriting(path: Location, inputs: Iterable[Location]) -> None:
    """Raise if the path leads to one of the inputs, by whatever link."""
    for source in inputs:
        with suppress(OSError):
            read = os.stat(0 if source == "-" else os.path.expanduser(source))
            if os.path.samestat(read, os.stat(os.path.expanduser(path))):
                raise _refusal(path, "this is an input, and would be lost. Choose another name.")


def require_output(path: Location, known: Sequence[str], inputs: Iterable[Location]) -> None:
    """Raise now, before any long work, if the file would be refused later."""
    refuse_overwriting(path, inputs)
    suffix_of(path, known)
    with _explained(path), _draft(_target(path)):
        pass


@contextmanager
def replacing(path: Location) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once the block has ended without an error."""
    with _explained(path):
        target = _target(path)
        with _draft(target) as file:
            yield file
            file.close()
            os.replace(file.name, target)


def _target(path: Location) -> str:
    """Return the file that links lead to, if it is one that may be replaced."""
    target = os.path.realpath(os.path.expanduser(path))
    with suppress(FileNotFoundError):
        if not stat.S_ISREG(os.stat(target).st_mode):
            raise _refusal(path, "this is a folder or a device, not a file. Choose another name.")
        if not os.access(target, os.W_OK):
            raise _refusal(path, "the file is read-only. Choose another name.")
    return target


@contextmanager
def _draft(target: str) -> Iterator[BinaryIO]:
    # Not from `tempfile`, whose files only their owner can read.
    draft = os.path.join(os.path.dirname(target), f".pairwell-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # a new file, or a disk without permissions
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
    finally:
        with suppress(OSError):
            os.remove(draft)


@contextmanager
def _explained(path: Location) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise _refusal(path, "its folder does not exist. Create it, or choose another.") from None
    except OSError as error:
        way_out = "Close the file if it is open, or choose another place."
        raise _refusal(path, f"cannot be written ({error.strerror or error}). {way_out}") from None


def _refusal(path: Location, message: str) -> InputError:
    return InputError(Problem(message, os.fspath(path)))
