"""Names that the files leave in doubt, and the organiser's word on each."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.jobs.job import Job
from pairwell.model.errors import Problem
from pairwell.output.rooms import in_order
from pairwell.reading.preview import Preview
from pairwell.reading.spelling import Misspelt, key
from pairwell.web.workspace import Workspace

# No name is a space, and the empty one means that the entry is to be ignored.
UNDECIDED = " "
_MOST_SHOWN = 100
_MOST_OPTIONS = 40_000


class Doubt(NamedTuple):
    typed: str
    candidates: tuple[str, ...]
    where: list[str]
    meant: str = UNDECIDED
    has_answered: bool = False


def is_name_in_doubt(problem: Problem) -> bool:
    """A number in doubt, such as "2 or 3", is corrected in its cell instead."""
    return isinstance(problem, Misspelt) and problem.is_name


def open_names(job: Job, preview: Preview) -> dict[str, tuple[str, ...]]:
    """Return each name in doubt, with who could be meant. A class list vouches for its own."""
    corrections = job.reading.get("corrections", {})
    settled = set(map(key, [*corrections, *corrections.values()]))
    is_vouched = "roster" in job.files or "absent" in job.reading
    absent = [] if is_vouched else [name for name in preview.absent if key(name) not in settled]
    slips = {
        p.typed: p.candidates for p in preview.problems if isinstance(p, Misspelt) and p.is_name
    }
    return slips | dict.fromkeys(sorted(absent, key=in_order), ())


def corrections_from(job: Job, preview: Preview, form: QueryParams) -> dict[str, str]:
    """`rest` settles at one stroke the names that have one suggestion, or those that have none."""
    given = dict(zip(form.getlist("typed"), form.getlist("meant"), strict=False))
    found = {**job.reading.get("corrections", {}), **given}
    found = {typed: meant.strip() for typed, meant in found.items() if meant != UNDECIDED}
    rest = form.get("rest")
    for typed, candidates in open_names(job, preview).items():
        if rest == "suggested" and len(candidates) == 1:
            found.setdefault(typed, candidates[0])
        elif rest in ("real", "ignore") and not candidates:
            found.setdefault(typed, typed if rest == "real" else "")
    return found


def screen(workspace: Workspace, preview: Preview) -> dict[str, Any]:
    job, where, answered = workspace.job, defaultdict(list), set()
    for problem in preview.problems:
        if isinstance(problem, Misspelt) and problem.row:
            who = _author(problem, preview)
            where[problem.typed].append(f"{who}, row {problem.row}".removeprefix(", "))
            answered.add(who)
    unknown = open_names(job, preview)
    doubts = [Doubt(t, found, where[t], UNDECIDED, t in answered) for t, found in unknown.items()]
    corrections: Mapping[str, str] = job.reading.get("corrections", {})
    settled = [Doubt(t, (), [], meant) for t, meant in corrections.items() if t not in unknown]
    everyone = _everyone(workspace) if doubts or settled else []
    shown = len(doubts[:_MOST_SHOWN]) + len(settled[:_MOST_SHOWN])
    return {
        "doubts": doubts,
        "settled": settled,
        "most_shown": _MOST_SHOWN,
        "everyone": everyone if shown * len(everyone) <= _MOST_OPTIONS else [],
        "undecided": UNDECIDED,
        "suggested": sum(len(doubt.candidates) == 1 for doubt in doubts),
        "unheard_of": sum(not doubt.candidates for doubt in doubts),
    }


def _everyone(workspace: Workspace) -> list[str]:
    """Read the files without the names in doubt, to learn the others."""
    preview = workspace.preview()
    if preview.market is None:
        job = workspace.job
        ignored = {**job.reading.get("corrections", {}), **dict.fromkeys(preview.unknown, "")}
        preview = replace(job, reading={**job.reading, "corrections": ignored}).preview()
    names = preview.market.agents if preview.market else ()
    return sorted({str(name) for name in names}, key=in_order)


def _author(problem: Problem, preview: Preview) -> str:
    """Say whose answer it is in, as that tells which Ben is meant."""
    for table, roles in preview.tables:
        if table.file == problem.file and problem.row and problem.row in table.numbers:
            at = table.numbers.index(problem.row)
            return " ".join(table.columns[c][at] for c in roles if roles[c] == "name")
    return ""
