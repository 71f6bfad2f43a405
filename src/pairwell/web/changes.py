"""Changes on the board. Nobody moves but those who are moved, until the job is solved again."""

from collections.abc import Callable
from dataclasses import replace

from starlette.datastructures import QueryParams

from pairwell.goals.table import EVERY_GOAL
from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.market import MarketData
from pairwell.model.words import listing, quoted
from pairwell.output.by_hand import by_hand
from pairwell.output.outcomes import render
from pairwell.output.view import View
from pairwell.web import rule_list
from pairwell.web.forms import name_in, position
from pairwell.web.pins import Pins, pinned, repinned
from pairwell.web.seating import SPARE, Seating, Seats
from pairwell.web.steps import Step
from pairwell.web.traits import used_by_rules

Read = Callable[[Job], MarketData]  # gives the market of a job's files, before its rules

_LONGEST_TITLE = 200


def changed(step: Step, form: QueryParams, read: Read) -> Step:
    """Return the board after the change that the form asks for."""
    kind, job, seating, pins = form.get("kind", ""), step.job, Seating.of(step.view), step.pins
    if kind in ("title", "rename"):
        job = _named(job, seating, form)
        return Step(job, View(step.view.outcome, **job.output), pins=pins)
    if kind in ("move", "swap"):
        job, pins, deed = _moved(step, seating, form)
    elif kind in ("pin", "unpin"):
        job, pins, deed = _pinned(step, seating, form)
    elif kind == "add":
        job, deed = _with_latecomer(job, seating.market, form), f"Added {name_in(form, 'who')}."
    elif kind == "cells":
        who = seating.market.names.key(seating.market.names.index(name_in(form, "who")))
        job, deed = _with_cells(job, who, form), f"Corrected the details of {who}."
    else:
        job = rule_list.changed(job, read(job), form)
        deed = f"Left out {name_in(form, 'who')}." if kind == "without" else "Changed the rules."
    seating = seating.carried_to(job.ruled(read(job)))
    if pins.people and kind == "without":  # they may have been someone's companion
        job, pins = repinned(job, pins, seating)
        seating = seating.carried_to(job.ruled(read(job)))
    return _step(step, job, seating, deed, pins)


def tried(step: Step, form: QueryParams, read: Read) -> Step:
    """Return what a move would give. Only a move may be tried."""
    if form.get("kind") not in ("move", "swap"):
        raise InputError("There is no such change. Reload the page.")
    return changed(step, form, read)


def _step(step: Step, job: Job, seating: Seating, deed: str, pins: Pins) -> Step:
    options = {k: value for k, value in job.options.items() if not isinstance(value, HeldFile)}
    seed = options.pop("seed", 0)
    outcome = by_hand(seating.market, seating.meetings(), job.goal, options, seed)
    return Step(job, View(outcome, **job.output), step.view, deed, pins)


def _moved(step: Step, seating: Seating, form: QueryParams) -> tuple[Job, Pins, str]:
    """Whoever is moved is pinned, or solving the rest would just move them back."""
    names, slot = seating.market.names, position(form, "slot")
    person = names.index(name_in(form, "who"))
    source = seating.room_of(person, slot, form.get("from", ""))
    if form["kind"] == "move":
        target = seating.room(slot, form.get("room", ""))
        moves = [(person, source, target)]
        deed = f"{names[person]} to {_title(step, slot, form['room'])}."
    else:
        other = names.index(name_in(form, "other"))
        target = seating.room_of(other, slot, form.get("room", "") if "from" in form else "")
        moves = [(person, source, target), (other, target, source)]
        deed = f"{names[person]} and {names[other]} swap."
        if source is None and target is None and person != other and not step.view.has_places:
            pair = seating.room(slot, SPARE)
            moves = [(person, None, pair), (other, None, pair)]
            deed = f"{names[person]} joins {names[other]}."
        elif source is target:
            raise InputError(f"{quoted(names[other])} is there too. Name someone from elsewhere.")
    for move in moves:
        seating.move(*move)
    pin, unpin = [(v, new) for v, _, new in moves], [(v, old) for v, old, _ in moves]
    return *repinned(step.job, step.pins, seating, pin=pin, unpin=unpin), deed


def _title(step: Step, slot: int, key: str) -> str:
    if key.isdecimal():
        return step.view.rooms(slot)[int(key)].title
    return "a new group" if key == SPARE else "nowhere"


def _pinned(step: Step, seating: Seating, form: QueryParams) -> tuple[Job, Pins, str]:
    """With no name, it is everyone in the room."""
    names, slot = seating.market.names, position(form, "slot")
    room: Seats | None
    if form.get("who") and not form.get("everyone"):
        people = [names.index(form["who"])]
        room = seating.room_of(people[0], slot, form.get("from", ""))
    else:
        room = seating.room(slot, form.get("from", ""))
        people = room.members if room else []
    seats, who = [(v, room) for v in people], listing([names[v] for v in people], 4)
    if form["kind"] == "pin":
        job, pins = repinned(step.job, step.pins, seating, pin=seats)
        if pinned(job, pins, seating).isdisjoint((v, room.place if room else None) for v in people):
            raise InputError("The rules do not allow them there, so they cannot be pinned.")
        return job, pins, f"Pinned {who}."
    return *repinned(step.job, step.pins, seating, unpin=seats), f"Unpinned {who}."


def _named(job: Job, seating: Seating, form: QueryParams) -> Job:
    """An empty name takes the old one away."""
    name = " ".join(form.get("name", "").split())[:_LONGEST_TITLE]
    if form["kind"] == "title":
        output = {**job.output, "title": name}
    else:
        room = seating.room(position(form, "slot"), form.get("from", ""))
        if room is None or room.place is not None:
            raise InputError("Only a room or a group can be renamed.")
        rooms = {**job.output.get("room_names", {}), str(room.number): name}
        if name and list(rooms.values()).count(name) > 1:
            raise InputError(f"Another is called {quoted(name)} already. Choose a new name.")
        output = {**job.output, "room_names": {k: text for k, text in rooms.items() if text}}
    return replace(job, output={key: value for key, value in output.items() if value})


def _with_latecomer(job: Job, market: MarketData, form: QueryParams) -> Job:
    names, name = market.names, name_in(form, "who")

    def named(field: str) -> list[str]:
        typed = filter(None, map(tidy, form.getlist(field)))
        return list(dict.fromkeys(str(names[names.index(text)]) for text in typed))

    if name in job.reading.get("latecomers", {}):
        raise InputError(f"{quoted(name)} has been added already. Give another name.")
    given = dict(zip(form.getlist("column"), form.getlist("value"), strict=False))
    for trait in used_by_rules(market):
        is_known = any(trait.column.cells[v] for v in names.find(name))
        if not given.get(trait.title) and not is_known:
            raise InputError(f"A rule uses {quoted(trait.title)}. Give it for {quoted(name)}.")
    late = {**job.reading.get("latecomers", {}), name: named("choice")}
    job = _with_cells(replace(job, reading={**job.reading, "latecomers": late}), name, form)
    if friends := named("friend"):
        job = rule_list.with_rule(job, "friends", {**job.rules.get("friends", {}), name: friends})
    return job


def _with_cells(job: Job, name: str, form: QueryParams) -> Job:
    columns = dict(job.rules.get("columns", {}))
    for title, value in zip(form.getlist("column"), form.getlist("value"), strict=False):
        columns[title] = {**columns.get(title, {}), name: tidy(value)}
    return rule_list.with_rule(job, "columns", columns)


def keeping(job: Job, view: View) -> Job:
    """Return the job that moves the fewest from this result."""
    goal = job.goal if "keep" in EVERY_GOAL[job.goal].options else "ranks"
    earlier = HeldFile("earlier result.json", render(view.outcome, ".json"))
    return job.changed(goal=goal, options={"keep": earlier})


def afresh(job: Job) -> Job:
    return replace(job, options={k: v for k, v in job.options.items() if k != "keep"})
