"""Changes to a result. Each is a rule or a latecomer in the job, so the command repeats it."""

from dataclasses import replace
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.goals.table import EVERY_GOAL
from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.words import listing, quoted
from pairwell.output.view import Room
from pairwell.web.board import Board

_RULES = ("together", "apart", "without")
_WORDS = {
    "together": "Keep {} together",
    "apart": "Keep {} apart",
    "without": "Leave out {}",
    "latecomers": "Add {}",
}


class Change(NamedTuple):
    kind: str
    item: Any  # as the job has it

    def __str__(self) -> str:
        return _WORDS[self.kind].format(listing(self.names))

    @property
    def names(self) -> list[str]:
        return list(map(str, self.item if isinstance(self.item, list) else [self.item]))

    @property
    def key(self) -> str:
        return ascii(tuple(self))


def changes_in(job: Job) -> list[Change]:
    rules = [Change(kind, item) for kind in _RULES for item in job.rules.get(kind, ())]
    return rules + [Change("latecomers", name) for name in job.reading.get("latecomers", ())]


def pending(shown: Job, job: Job) -> list[Change | str]:
    """Return what the job has that the result on show does not yet follow."""
    then, now = changes_in(shown), changes_in(job)
    found: list[Change | str] = [change for change in now if change not in then]
    found += [f"No longer: {change}" for change in then if change not in now]
    inputs = [
        (each.files, each.rules.get("not_again"), {**each.reading, "latecomers": None})
        for each in (shown, job)
    ]
    return found + ["Use the files as they are now read"] * (inputs[0] != inputs[1])


def carried(shown: Job, job: Job) -> Job:
    """Return the job of the result on show, with the other's files and changes."""
    own = (*_RULES, "not_again")
    rules = {k: v for k, v in shown.rules.items() if k not in own}
    rules |= {k: v for k, v in job.rules.items() if k in own}
    reading = {k: v for k, v in job.reading.items() if k != "unlisted"}
    reading |= {k: v for k, v in shown.reading.items() if k == "unlisted"}
    return replace(shown, files=job.files, reading=reading, rules=rules)


def dropped(job: Job, key: str) -> Job:
    return _only(job, [change for change in changes_in(job) if change.key != key])


def changed(job: Job, board: Board, form: QueryParams) -> Job:
    """Add the change that the form asks for, in place of any that it overrules."""
    kind, names = form.get("kind", ""), board.names
    if kind == "add":
        return _with_latecomer(job, board, form)
    v = names.index(_given(form, "who"))
    if kind == "without":
        new = Change(kind, names.key(v))
    elif kind in ("together", "apart", "move"):
        others = _hosts(board, v, form) if kind == "move" else [names.index(_given(form, "other"))]
        if v in others:
            raise InputError(f"{quoted(names[v])} is named twice. Name someone else.")
        new = Change(kind.replace("move", "together"), [names.key(w) for w in (v, *others)])
    else:
        raise InputError("There is no such change. Reload the page.")
    kept = [
        old for old in changes_in(job) if old.kind not in _RULES or {*old.names} != {*new.names}
    ]
    if kind == "move" and len(board.slots) == 1 and board.market.graph.capacity[v] == 1:
        kept = [old for old in kept if not _is_move(old, board, v)]
    return _only(job, [*kept, new])


def destinations(board: Board, v: int) -> dict[str, Room]:
    """Return where someone can be moved to. A pair has no room for a third."""
    found = board.slots[0] if board.has_sides or len(board.slots) == 1 else []
    largest = max((len(room.members) for room in found), default=0)
    has_room = board.has_groups and largest > 2 and board.outcome.options["size"] != 2
    return {
        str(at): room
        for at, room in enumerate(found)
        if (has_room or room.place not in (None, v)) and not board.is_place[v]
        if v not in room.members or len(board.slots) > 1
    }


def keeping(job: Job, result: bytes) -> Job:
    """Return the job that moves the fewest from this result, which is JSON."""
    goal = job.goal if "keep" in EVERY_GOAL[job.goal].options else "ranks"
    return job.changed(goal=goal, options={"keep": HeldFile("earlier result.json", result)})


def afresh(job: Job) -> Job:
    return replace(job, options={k: v for k, v in job.options.items() if k != "keep"})


def _is_move(change: Change, board: Board, v: int) -> bool:
    """Whether a change is one that moving this person would have made."""
    who, *others = change.names
    if change.kind != "together" or who != board.names.key(v):
        return False
    places = [room.place for room in board.slots[0] if room.place is not None]
    return len(others) == 2 if board.has_groups else set(others) <= board.keys(places)


def _hosts(board: Board, v: int, form: QueryParams) -> list[int]:
    """Return the place, or else two of the group, who are then dearer to move than the one."""
    room = destinations(board, v).get(form.get("room", ""))
    if room is None:
        raise InputError("Choose where to move them to.")
    if room.place is not None:
        return [room.place]
    return sorted(room.members, key=lambda w: board.choices[v].get(w, len(board.choices)))[:2]


def _with_latecomer(job: Job, board: Board, form: QueryParams) -> Job:
    names, name = board.names, _given(form, "who")
    choices = [str(names[names.index(text)]) for text in map(tidy, form.getlist("choice")) if text]
    late = {**job.reading.get("latecomers", {}), name: list(dict.fromkeys(choices))}
    return replace(job, reading={**job.reading, "latecomers": late})


def _given(form: QueryParams, field: str) -> str:
    if not (text := tidy(form.get(field, ""))):
        raise InputError("Give a name first.")
    return text


def _only(job: Job, changes: list[Change]) -> Job:
    rules = {k: v for k, v in job.rules.items() if k not in _RULES}
    reading = {k: v for k, v in job.reading.items() if k != "latecomers"}
    for kind, item in changes:
        if kind in _RULES:
            rules.setdefault(kind, []).append(item)
        else:
            reading.setdefault(kind, {})[item] = job.reading[kind][item]
    return replace(job, reading=reading, rules=rules)
