"""Groups and schedules in plain words, for a terminal."""

from pairwell.model.grouping import Plan
from pairwell.model.words import printable
from pairwell.output.columns import how_many, listing_lines, section
from pairwell.output.groups.view import View


def describe_plan(plan: Plan, *, notes: bool = True) -> str:
    """Long lists are cut short."""
    view = View(plan)
    lonely = view.names(view.lonely, 15)
    sections = [
        [view.headline, *plan.claims, *view.profile],
        *([_timetables(view), _loads(view)] if plan.has_places else _groups(view)),
        [f"With nobody they named: {lonely}."] if lonely else [],
        *map(listing_lines, plan.listings),
        [f"Note: {printable(note)}" for note in plan.notes if notes],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _groups(view: View) -> list[list[str]]:
    sections = []
    for slot, title in enumerate(view.slot_titles):
        cards = view.cards(slot)
        shown = cards[: how_many(len(cards) * len(view.slot_titles))]
        rows = [[card.title, view.names(card.members, 50)] for card in shown]
        sections.append(section(f"{title}:" if view.is_schedule else "Groups:", rows, len(cards)))
    return sections


def _timetables(view: View) -> list[str]:
    slots = range(len(view.slot_titles))
    rows = [
        [printable(view.name(v)), *(view.entry(v, slot) for slot in slots)]
        for v in view.people[: how_many(len(view.people))]
    ]
    return section("Timetables:", [["", *view.slot_titles], *rows], 1 + len(view.people))


def _loads(view: View) -> list[str]:
    capacity = view.plan.market.graph.capacity
    rows = [
        [printable(view.name(v)), *(f"{len(c[v]):,} of {capacity[v]:,}" for c in view.plan.company)]
        for v in view.places[: how_many(len(view.places))]
    ]
    table = [["", *view.slot_titles], *rows]
    return section("Seats filled:", table, 1 + len(view.places)) if rows else []
