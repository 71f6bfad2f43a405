"""Jobs on disk: a TOML file that names its inputs, or a bundle that holds them."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING

from pairwell.jobs.files import File, HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError, Problem

if TYPE_CHECKING:
    from pairwell.model.grouping import Plan
    from pairwell.model.result import Result

BUNDLE_SUFFIX = ".pairwell"
SUFFIXES = (".toml", BUNDLE_SUFFIX)

# A bundle's first member is its job, so that it is known whatever a browser renames it to.
_BUNDLE_MARK = slice(30, 47), b"pairwell-job.toml"


def is_bundle(file: HeldFile) -> bool:
    where, mark = _BUNDLE_MARK
    return file.name.lower().endswith(BUNDLE_SUFFIX) or file.data[where] == mark


def open_if_job(path: str) -> Job | None:
    """Return the job in this file, or None if it is an ordinary input."""
    path, start = os.path.expanduser(path), b""
    # Only a regular file can be looked into and then read again.
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                start = file.read(64)
    if is_bundle(HeldFile(path, start)):
        from pairwell.jobs.bundle import open_bundle

        return open_bundle(_held(path))[0]
    if not path.lower().endswith(".toml"):
        return None
    from pairwell.jobs.toml import job_from_text

    folder = os.path.dirname(path)
    job = job_from_text(_held(path).data, path)
    return job.with_files(lambda file: os.path.normpath(os.path.join(folder, str(file))))


def require_savable(job: Job, path: str) -> None:
    from pairwell.output.files.replacing import require_output

    require_output(path, SUFFIXES, job.paths)
    if "-" in job.paths:
        raise InputError("A saved job cannot read standard input again. Give the input as a file.")
    if path.lower().endswith(".toml"):
        job.with_files(lambda file: _relative(file, path))


def save(job: Job, path: str, result: Result | Plan) -> None:
    from pairwell.jobs.toml import job_text
    from pairwell.output.files.replacing import replacing

    if path.lower().endswith(BUNDLE_SUFFIX):
        content = bundled(job.pinned(), result)
    else:
        named = job.pinned().with_files(lambda file: _relative(file, path))
        content = job_text(named).encode(errors="replace")
    with replacing(path) as file:
        file.write(content)


def bundled(job: Job, result: Result | Plan | None) -> bytes:
    from pairwell.jobs.bundle import RESULT_MEMBER, bundle_bytes
    from pairwell.output.outcomes import render

    extras = {} if result is None else {RESULT_MEMBER: render(result, ".json")}
    return bundle_bytes(job.with_files(_held), extras)


def _held(file: File) -> HeldFile:
    if isinstance(file, HeldFile):
        return file
    try:
        with open(os.path.expanduser(file), "rb") as content:
            return HeldFile(file, content.read())
    except OSError as error:
        cause = f"cannot be read ({error.strerror}). Check the name."
        raise InputError(Problem(cause, file)) from None


def _relative(file: File, job_path: str) -> str:
    if isinstance(file, HeldFile):
        raise InputError(f"The inputs are inside the saved job. Save it as a {BUNDLE_SUFFIX} file.")
    path, start = (os.path.abspath(os.path.expanduser(name)) for name in (file, job_path))
    with suppress(ValueError):  # on Windows, another drive
        path = os.path.relpath(path, os.path.dirname(start))
    return path.replace(os.sep, "/")
