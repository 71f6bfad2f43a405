"""The files of a job: on disk for the command, and in memory for the page."""

import io
import os
from contextlib import suppress
from dataclasses import dataclass, field

from pairwell.model.errors import InputError, Problem

BUNDLE_SUFFIX = ".pairwell"
# A bundle's first member is its job, so that it is known whatever a browser renames it to.
_BUNDLE_MARK = slice(30, 47), b"pairwell-job.toml"


@dataclass(frozen=True)
class HeldFile:
    name: str
    data: bytes = field(repr=False)


# A path, "-" for standard input, or the content itself.
File = str | HeldFile


def opened(file: File) -> str | io.BytesIO:
    if isinstance(file, str):
        return file
    content = io.BytesIO(file.data)
    content.name = file.name
    return content


def held(file: File) -> HeldFile:
    if isinstance(file, HeldFile):
        return file
    try:
        with open(os.path.expanduser(file), "rb") as content:
            return HeldFile(file, content.read())
    except OSError as error:
        cause = f"cannot be read ({error.strerror}). Check the name."
        raise InputError(Problem(cause, file)) from None


def is_bundle(file: File) -> bool:
    name, start = (file, _start_of(file)) if isinstance(file, str) else (file.name, file.data)
    where, mark = _BUNDLE_MARK
    return name.lower().endswith(BUNDLE_SUFFIX) or start[where] == mark


def _start_of(path: str) -> bytes:
    path = os.path.expanduser(path)
    # Only a regular file can be looked into and then read again.
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(64)
    return b""
