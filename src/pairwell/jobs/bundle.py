"""A job with its inputs and its result in one file, as the page saves it."""

from collections.abc import Mapping
from pathlib import PureWindowsPath

from pairwell.jobs.archive import JOB_MEMBER, packed, unpacked
from pairwell.jobs.files import File, HeldFile
from pairwell.jobs.job import Job
from pairwell.jobs.toml import job_from_text, job_text
from pairwell.model.errors import InputError, Problem
from pairwell.model.words import quoted


def bundle_bytes(job: Job, extras: Mapping[str, bytes]) -> bytes:
    """Every file of the job must be held in memory. `extras` are members such as the result."""
    members: dict[str, bytes] = {}

    def stored(file: File) -> str:
        assert isinstance(file, HeldFile)
        # A folder for each keeps apart two files of one name.
        path = f"inputs/{len(members) + 1}/{PureWindowsPath(file.name).name.strip('.') or 'file'}"
        members[path] = file.data
        return path

    text = job_text(job.with_files(stored))
    return packed({JOB_MEMBER: text.encode(errors="replace"), **members, **extras})


def open_bundle(file: HeldFile) -> tuple[Job, dict[str, bytes]]:
    """Return the job, whose files are all in memory, and the other members by name."""
    members = unpacked(file)
    text = members.pop(JOB_MEMBER)

    def inside(path: File) -> HeldFile:
        if path not in members:
            message = f"it names {quoted(path)}, which is not inside it. Save the job again."
            raise InputError(Problem(message, file.name))
        return HeldFile(str(path).rpartition("/")[2], members[str(path)])

    job = job_from_text(text, file.name).with_files(inside)
    return job, {name: data for name, data in members.items() if not name.startswith("inputs/")}
