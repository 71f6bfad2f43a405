"""The files of the page's job, and what each is taken to hold."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.names import loose

# By the keyword of `read`, or of the rules, that takes the file.
ROLES = {
    "source": "People’s choices",
    "second": "Places or mentors",
    "capacities": "How many each place takes",
    "couples": "Couples",
    "roster": "Class list",
    "supervisors": "Supervisors",
    "not_again": "An earlier result, not to be repeated",
}


class Upload(NamedTuple):
    role: str
    file: HeldFile


class _Glance(NamedTuple):
    """What a file seems to be when it is read alone."""

    names: set[str]
    roles: set[str]
    headings: list[list[str]]  # of each table

    @property
    def is_list(self) -> bool:
        return bool(self.names) and not self.roles & {"choice", "score"}

    def covers(self, other: "_Glance") -> bool:
        return 2 * len(self.names & other.names) > len(other.names)


def uploads_of(job: Job) -> list[Upload]:
    earlier = [("not_again", file) for file in job.rules.get("not_again", ())]
    each = [*job.files.items(), *earlier]
    return [Upload(role, file) for role, file in each if isinstance(file, HeldFile)]


def with_uploads(job: Job, uploads: Iterable[Upload]) -> Job:
    files: dict[str, HeldFile] = {}
    earlier = [item for item in job.rules.get("not_again", ()) if not isinstance(item, HeldFile)]
    for role, file in uploads:
        if role not in ROLES:
            raise InputError("That is not something a file can hold. Reload the page.")
        if role in files:
            raise InputError(f"Only one file can hold “{ROLES[role]}”. Change the other too.")
        if role == "not_again":
            earlier.append(file)
        else:
            files[role] = file
    if "source" not in files:
        raise InputError(f"One file must hold the “{ROLES['source']}”.")
    rules = {name: rule for name, rule in job.rules.items() if name != "not_again"}
    return replace(job, files=files, rules=rules | ({"not_again": earlier} if earlier else {}))


def replaced_role(job: Job, file: HeldFile) -> str:
    """Return the role of the file that this is a newer export of, if any. Browsers rename those."""
    new = _glance(file)
    olds = ((role, _glance(old)) for role, old in uploads_of(job) if role != "not_again")
    return next(
        (role for role, old in olds if old.headings == new.headings and new.covers(old)), ""
    )


def added(job: Job, file: HeldFile, role: str = "") -> Job:
    """Add a file, in place of one of the same name or in the given role."""
    uploads = uploads_of(job)
    if role != "not_again":  # every month's result may have the same name
        role = role or next((old.role for old in uploads if old.file.name == file.name), "")
        uploads = [old for old in uploads if old.role != role and old.file.name != file.name]
    if role or not uploads:
        return with_uploads(job, [*uploads, Upload(role or "source", file)])
    (source,) = (old.file for old in uploads if old.role == "source")
    first, other = _glance(source), _glance(file)
    # Whoever chooses comes first, and of two sides that both choose, the larger.
    is_first = (not other.is_list, len(other.names)) > (not first.is_list, len(first.names))
    if is_first and first.names and other.names and len(uploads) == 1 and not job.reading:
        uploads, file, first, other = [Upload("source", file)], source, other, first
    likely = ["second", "capacities", "couples"]
    headings = loose(other.headings)
    if "couple" in loose(file.name) or "couple" in headings:
        likely.insert(0, "couples")
    elif other.is_list and len(other.headings) == 1 and "capacit" in headings:
        likely.insert(0, "capacities")
    elif other.is_list and other.covers(first):
        likely.insert(0, "roster")
    for role in likely:
        if role not in job.files:
            return with_uploads(job, [*uploads, Upload(role, file)])
    raise InputError("It is not clear what this file holds. Add it under “Add or change files”.")


def removed(job: Job, name: str) -> Job:
    """The corrections to names are kept, and those to the columns are not."""
    uploads = [upload for upload in uploads_of(job) if upload.file.name != name]
    if uploads and all(upload.role != "source" for upload in uploads):
        uploads[0] = uploads[0]._replace(role="source")
    reading = {k: v for k, v in job.reading.items() if k in ("corrections", "latecomers")}
    return with_uploads(replace(job, reading=reading), uploads)


def _glance(file: HeldFile) -> _Glance:
    tables = Job({"source": file}, goal="groups").preview().tables
    names = {
        " ".join(sorted(loose(" ".join(cells)).replace(",", " ").split()))
        for table, roles in tables
        for cells in zip(*(table.columns[c] for c in roles if roles[c] == "name"), strict=True)
    }
    used = {role for _, roles in tables for role in roles.values()}
    return _Glance(names, used, [list(table.headings) for table, _ in tables])
