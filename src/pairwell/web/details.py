"""What is shown beside the board for the person or the room that is selected."""

from dataclasses import replace
from typing import Any

from starlette.datastructures import QueryParams

from pairwell.jobs.reviewing import explain
from pairwell.model.errors import InputError
from pairwell.model.words import listing, ordinal, printable
from pairwell.output.explaining.explain import Explanation
from pairwell.output.view import Room, View
from pairwell.rules.together import Together
from pairwell.web.board import can_edit, chip_id
from pairwell.web.effects import friends_named
from pairwell.web.forms import position
from pairwell.web.pins import can_pin, pinned
from pairwell.web.seating import OUTSIDE, SPARE, Seating
from pairwell.web.steps import Step
from pairwell.web.traits import used_by_rules

_MOST_MARKED = 200
_NOTHING: dict[str, Any] = {
    "marks": [],
    "asked": [],
    "wanted_by": None,
    "explanation": None,
    "destinations": {},
    "rule_traits": [],
    "pinning": "",
    "can_rename": False,
    "is_agent": False,
}


def of_selected(step: Step, form: QueryParams) -> dict[str, Any]:
    """Return what person.html shows. The form has a name, or a room, or both."""
    view, slot, key = step.view, position(form, "slot"), form.get("room", "")
    if slot >= view.n_slots:
        raise InputError("There is no such period. Reload the page.")
    rooms = {str(at): room for at, room in enumerate(view.rooms(slot))}
    if not form.get("who") and key in (*rooms, OUTSIDE, SPARE):
        return _of_room(step, slot, key, rooms.get(key))
    agent = view.names.index(form.get("who", "").strip())
    if own := [at for at, room in rooms.items() if room.place == agent]:
        return _of_room(step, slot, own[0], rooms[own[0]])
    own = [at for at, room in rooms.items() if agent in room.members]
    key = key if key in own else next(iter(own), OUTSIDE)
    return _of_person(step, agent, slot, key, rooms)


def _of_person(step: Step, who: int, slot: int, key: str, rooms: dict[str, Room]) -> dict[str, Any]:
    view, room = step.view, rooms.get(key)
    named = {other: ordinal(rank) for other, rank in view.choices[who].items()}
    named |= {other: "friend" for other in friends_named(view).get(who, ()) if other not in named}
    has_several = view.market.graph.capacity[who] > 1
    can_move = can_edit(step) and who not in view.market.rules.without
    return _NOTHING | {
        "agent": who,
        "name": view.name(who),
        "is_agent": True,
        "is_room": False,
        "button": chip_id(who, slot, room.place if room else None, has_several),
        "fields": {"who": view.names.key(who), "slot": slot, "from": key},
        "marks": list(named.items())[:_MOST_MARKED],
        "asked": [(mark, view.name(v), _where(view, who, v, slot)) for v, mark in named.items()],
        "explanation": explained(step, view.names.key(who)),
        "destinations": _destinations(view, who, rooms, room) if can_move else {},
        "rule_traits": used_by_rules(view.market),
        "pinning": _pinning(step, room, [who]),
    }


def _of_room(step: Step, slot: int, key: str, room: Room | None) -> dict[str, Any]:
    view = step.view
    found: dict[str, Any] = _NOTHING | {
        "name": "Not placed" if key == OUTSIDE else "Drag someone here to start a group",
        "is_room": True,
        "button": f"room-{slot}-{key}",
        "fields": {"slot": slot, "from": key, "everyone": "yes"},
    }
    if room is None:
        return found
    found |= {"name": printable(room.title), "pinning": _pinning(step, room, room.members)}
    if room.place is None:
        return found | {"can_rename": True, "own_name": view.room_names.get(str(room.number), "")}
    wanting = [(v, ordinal(rank)) for v in view.people if (rank := view.rank(v, room.place))]
    found["fields"]["who"] = view.names.key(room.place)
    return found | {"is_agent": True, "marks": wanting[:_MOST_MARKED], "wanted_by": len(wanting)}


def explained(step: Step, who: str, other: str | None = None) -> Explanation:
    """The rules know neither the rooms' own names, nor which of them are pins."""
    view, market = step.view, step.view.market
    found = explain(market, view.outcome, who, other)
    held = pinned(step.job, step.pins, Seating.of(view))
    in_groups = {frozenset(map(view.names.index, rule)) for rule in step.pins.rules}
    pins = {}
    for rule in market.rules.of(Together):
        u, v = rule.pair
        if (u, v) in held or (v, u) in held or frozenset(rule.pair) in in_groups:
            people = [view.name(w) for w in rule.pair if held & {(w, None), (w, u), (w, v)}]
            pins[rule.worded(market)] = f"{rule.worded(market)}, as you pinned {listing(people)}"

    def reworded(sentence: str) -> str:
        for demand, with_cause in pins.items():
            sentence = sentence.replace(demand, with_cause)
        return view.renamed(sentence)

    reasons = tuple(map(reworded, found.reasons))
    return replace(found, summary=reworded(found.summary), reasons=reasons)


def _where(view: View, who: int, other: int, slot: int) -> str:
    met = [at + 1 for at, each in enumerate(view.assignments) if each.are_together(who, other)]
    if view.is_schedule:
        return f"✓ in {view.slot_word} {listing(met)}" if met else ""
    if met:
        return "✓"
    if view.is_place[other]:
        return f"{len(view.partners(other, slot)):,} of {view.seats_at(other, slot):,}"
    room = view.room_of(other, slot)
    return f"in {printable(room.title)}" if room else "not placed"


def _destinations(view: View, who: int, rooms: dict[str, Room], own: Room | None) -> dict[str, str]:
    found = {}
    for key, room in rooms.items():
        if who in room.members:
            continue
        if room.place is None:
            found[key] = f"{room.title}: {view.listed(room.members, 3)}"
        else:
            rank = view.rank(who, room.place)
            found[key] = f"{room.title} ({ordinal(rank)} choice)" if rank else room.title
    if view.has_groups:
        found[SPARE] = "A new group"
    return found | ({OUTSIDE: "Not placed"} if own else {})


def _pinning(step: Step, room: Room | None, people: list[int]) -> str:
    """Return the change that is on offer: "pin", "unpin" or none."""
    seating = Seating.of(step.view)
    if not (room and people and can_edit(step) and can_pin(seating)):
        return ""
    if room.place is None and len(room.members) < 2:
        return ""
    found = pinned(step.job, step.pins, seating)
    return "unpin" if all((v, room.place) in found for v in people) else "pin"
