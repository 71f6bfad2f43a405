"""Jobs on disk: a TOML file that names its inputs, or a bundle that holds them."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from pairwell.jobs.files import BUNDLE_SUFFIX, File, HeldFile, held, is_bundle
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError

if TYPE_CHECKING:
    from pairwell.model.grouping import Plan
    from pairwell.model.result import Result

SUFFIXES = (".toml", BUNDLE_SUFFIX)


class SavedJob(NamedTuple):
    job: Job
    result: HeldFile | None = None  # as JSON, from a bundle that has one


def open_if_job(path: str) -> SavedJob | None:
    """Return the job in this file, or None if it is an ordinary input."""
    path = os.path.expanduser(path)
    if is_bundle(path):
        from pairwell.jobs.archive import RESULT_MEMBER
        from pairwell.jobs.bundle import open_bundle

        job, members = open_bundle(held(path))
        result = members.get(RESULT_MEMBER)
        return SavedJob(job, None if result is None else HeldFile(path, result))
    if not path.lower().endswith(".toml"):
        return None
    from pairwell.jobs.toml import job_from_text

    folder = os.path.dirname(path)
    job = job_from_text(held(path).data, path)
    return SavedJob(job.with_files(lambda file: os.path.normpath(os.path.join(folder, str(file)))))


def ready_to_save(job: Job, path: str) -> Job:
    """Refuse a path that will not do. For a bundle, hold the files, so that each is read once."""
    from pairwell.output.files.replacing import require_output

    if "-" in job.paths:
        raise InputError("A saved job cannot read standard input again. Give the input as a file.")
    if path.lower().endswith(BUNDLE_SUFFIX):
        # It may replace the bundle whose result it keeps, as it then holds that result.
        require_output(path, SUFFIXES, [file for file in job.paths if not is_bundle(file)])
        return job.with_files(_for_bundle)
    require_output(path, SUFFIXES, job.paths)
    job.with_files(lambda file: _relative(file, path))
    return job


def save(job: Job, path: str, result: Result | Plan) -> None:
    """The job is saved as it is, so pin it first."""
    from pairwell.jobs.toml import job_text
    from pairwell.output.files.replacing import replacing

    if path.lower().endswith(BUNDLE_SUFFIX):
        content = bundled(job, result)
    else:
        named = job.with_files(lambda file: _relative(file, path))
        content = job_text(named).encode(errors="replace")
    with replacing(path) as file:
        file.write(content)


def bundled(job: Job, result: Result | Plan | None) -> bytes:
    from pairwell.jobs.archive import RESULT_MEMBER
    from pairwell.jobs.bundle import bundle_bytes
    from pairwell.output.outcomes import render

    extras = {} if result is None else {RESULT_MEMBER: render(result, ".json", **job.output)}
    return bundle_bytes(job.with_files(_for_bundle), extras)


def _for_bundle(file: File) -> HeldFile:
    """Of an earlier bundle only the result is kept, so that bundles do not nest."""
    from pairwell.jobs.archive import result_inside

    return result_inside(file) if is_bundle(file) else held(file)


def _relative(file: File, job_path: str) -> str:
    if isinstance(file, HeldFile):
        raise InputError(f"The inputs are inside the saved job. Save it as a {BUNDLE_SUFFIX} file.")
    path, start = (os.path.abspath(os.path.expanduser(name)) for name in (file, job_path))
    with suppress(ValueError):  # on Windows, another drive
        path = os.path.relpath(path, os.path.dirname(start))
    return path.replace(os.sep, "/")
