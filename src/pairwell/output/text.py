"""A result in plain words, for a terminal: the outcome, what was proved, and who is with whom."""

from itertools import islice

from pairwell.model.result import Result
from pairwell.model.words import printable, separator
from pairwell.output import text_lists as lists
from pairwell.output.columns import IN_FULL, how_many, listing_lines, section
from pairwell.output.listings import all_listings
from pairwell.output.remedies import remedies
from pairwell.output.summary import MOST_NAMED, first_lines, headline, proofs
from pairwell.output.view import View

COMPILING = "Compiling for this computer: a one-time wait of up to a minute."

_MOST_IN_A_GROUP = 50
_LINE_OF_NAMES = 64
_MOST_DISAPPOINTED = 30


def text_of(view: View, *, notes: bool = True) -> str:
    """Long lists are cut short."""
    listings = all_listings(view, IN_FULL + 1)
    sections = [
        [printable(view.title)] if view.title else [],
        [headline(view), *first_lines(view), *proofs(view, quickly=True)],
        remedies(view),
        *_who_is_where(view),
        _disappointed(view),
        *map(listing_lines, listings),
        [f"Note: {printable(note)}" for note in view.outcome.notes if notes],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _who_is_where(view: View) -> list[list[str]]:
    if isinstance(view.outcome, Result):
        return [lines(view.outcome) for lines in lists.SECTIONS]
    if view.has_groups:
        return [_groups(view, slot, title) for slot, title in enumerate(view.slot_titles)]
    return [_timetables(view), _loads(view)]


def _groups(view: View, slot: int, title: str) -> list[str]:
    count = sum(map(bool, view.assignments[slot].meetings))
    shown = islice(view.each_room(slot), how_many(count * view.n_slots))
    lines = [(room.title, _in_lines(view, room.members)) for room in shown]
    rows = [["" if at else name, line] for name, some in lines for at, line in enumerate(some)]
    return section(f"{title or 'Groups'}:", rows, len(rows) + count - len(lines))


def _in_lines(view: View, members: list[int]) -> list[str]:
    """Break a long list between names, so that a terminal does not break it within one."""
    between = separator(map(view.name, members[:_MOST_IN_A_GROUP]))
    first, *rest = view.listed(members, _MOST_IN_A_GROUP).split(between)
    lines = [first]
    for name in rest:
        if len(lines[-1]) + len(name) > _LINE_OF_NAMES:
            lines[-1] += between.strip()
            lines.append(name)
        else:
            lines[-1] += between + name
    return lines


def _timetables(view: View) -> list[str]:
    rows = [
        [view.name(v), *(view.entry(v, slot) for slot in range(view.n_slots))]
        for v in view.people[: how_many(len(view.people))]
    ]
    return _by_slot(view, "Timetables:" if view.is_schedule else "Places:", rows, len(view.people))


def _loads(view: View) -> list[str]:
    rows = [
        [view.name(v), *(_load(view, v, slot) for slot in range(view.n_slots))]
        for v in view.places[: how_many(len(view.places))]
    ]
    return _by_slot(view, "Seats filled:", rows, len(view.places)) if rows else []


def _load(view: View, place: int, slot: int) -> str:
    load, seats = view.assignments[slot].load(place), view.seats_at(place, slot)
    return f"{load:,.0f} of {seats:,}" if load or seats else "does not run"


def _by_slot(view: View, heading: str, rows: list[list[str]], total: int) -> list[str]:
    if not view.is_schedule:
        return section(heading, rows, total)
    return section(heading, [["", *view.slot_titles], *rows], 1 + total)


def _disappointed(view: View) -> list[str]:
    """Name those who are placed with none of their choices, unless the first lines have."""
    if isinstance(view.outcome, Result):
        return []  # the lists show each person's choice
    agents = view.disappointed.tolist()
    if len(agents) <= MOST_NAMED:
        return []
    return [f"Got nothing that they asked for: {view.listed(agents, _MOST_DISAPPOINTED)}."]
