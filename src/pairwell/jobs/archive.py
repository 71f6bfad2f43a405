"""The ZIP archive that a .pairwell file is, apart from what its job means."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress

from pairwell.jobs.files import File, HeldFile, held
from pairwell.model.errors import InputError, Problem

JOB_MEMBER = "pairwell-job.toml"
RESULT_MEMBER = "result.json"

_MOST_UNPACKED = 200 * 2**20
_MOST_MEMBERS = 1000
# Other methods cannot be unpacked within a limit.
_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError


def packed(members: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unpacked(file: HeldFile) -> dict[str, bytes]:
    """Return the members by name. The job is among them."""
    fault = "this saved job is damaged. Save it again, or start from its inputs."
    with suppress(*_DAMAGE), zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        entries = archive.infolist()
        if len(entries) > _MOST_MEMBERS or sum(e.file_size for e in entries) > _MOST_UNPACKED:
            fault = "this unpacks to over 200 MB or 1,000 files. Give the inputs themselves."
        elif JOB_MEMBER in archive.namelist() and all(e.compress_type in _METHODS for e in entries):
            return {e.filename: archive.open(e).read(e.file_size + 1) for e in entries}
    raise InputError(Problem(fault, file.name))


def result_inside(file: File) -> HeldFile:
    bundle = held(file)
    result = unpacked(bundle).get(RESULT_MEMBER)
    if result is None:
        message = "this job was saved before it had a result. Solve it, and save it again."
        raise InputError(Problem(message, bundle.name))
    return HeldFile(f"{bundle.name}.json", result)
