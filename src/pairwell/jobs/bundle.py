"""A job with its inputs and its result in one ZIP file, as the page saves it."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import PureWindowsPath

from pairwell.jobs.files import File, HeldFile
from pairwell.jobs.job import Job
from pairwell.jobs.toml import job_from_text, job_text
from pairwell.model.errors import InputError, Problem
from pairwell.model.words import quoted

JOB_MEMBER = "pairwell-job.toml"
RESULT_MEMBER = "result.json"

_MOST_UNPACKED = 200 * 2**20
_MOST_MEMBERS = 1000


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
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in {JOB_MEMBER: text.encode(errors="replace"), **members, **extras}.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def open_bundle(file: HeldFile) -> tuple[Job, dict[str, bytes]]:
    """Return the job, whose files are all in memory, and the other members by name."""

    def fault(message: str) -> InputError:
        return InputError(Problem(message, file.name))

    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            entries = archive.infolist()
            if len(entries) > _MOST_MEMBERS or sum(e.file_size for e in entries) > _MOST_UNPACKED:
                raise fault(
                    "this unpacks to over 200 MB or 1,000 files. Give the inputs themselves."
                )
            if any(
                e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries
            ):
                raise zipfile.BadZipFile  # other methods cannot be unpacked within a limit
            members = {e.filename: archive.open(e).read(e.file_size + 1) for e in entries}
        text = members.pop(JOB_MEMBER)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError, OSError):
        raise fault("this saved job is damaged. Save it again, or start from its inputs.") from None

    def held(path: File) -> HeldFile:
        if path not in members:
            raise fault(f"it names {quoted(path)}, which is not inside it. Save the job again.")
        return HeldFile(str(path).rpartition("/")[2], members[str(path)])

    job = job_from_text(text, file.name).with_files(held)
    return job, {name: data for name, data in members.items() if not name.startswith("inputs/")}
