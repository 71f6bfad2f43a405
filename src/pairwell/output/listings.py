"""The tables that follow from the rules: what is broken, the unmet wishes, and the make-up."""

from itertools import islice
from typing import Any

from pairwell.model.result import Listing
from pairwell.output.make_up import peoples_heading
from pairwell.output.view import View


def all_listings(view: View, most_rooms: int | None = None) -> list[Listing]:
    """Return the rules' tables and then the result's own, as people are to read them."""
    return [*rule_listings(view, most_rooms), *own_listings(view)]


def own_listings(view: View) -> list[Listing]:
    """Return the result's own tables, with the names that rooms were given."""
    return [_renamed(view, listing) for listing in view.outcome.listings]


def rule_listings(view: View, most_rooms: int | None = None) -> list[Listing]:
    """Return those that have any rows. The make-up is of the first `most_rooms` in each slot."""
    found = [
        Listing("faults", "Rules that are broken", ("fault",), [[x] for x in view.faults]),
        Listing("unmet", "Wishes that are not met", ("wish",), [[x] for x in view.unmet]),
        _make_up(view, most_rooms),
    ]
    return [listing for listing in found if listing.rows]


def _renamed(view: View, listing: Listing) -> Listing:
    """Who moved between groups is stored by their numbers."""
    if listing.key != "moved" or not (view.has_groups and view.room_names):
        return listing
    rows = [
        [*who, *(number and view.renamed(f"Group {number}") for number in (before, after))]
        for *who, before, after in listing.rows
    ]
    return listing._replace(rows=rows)


def _make_up(view: View, most_rooms: int | None) -> Listing:
    rows: list[list[Any]] = []
    largest = 0
    for slot, title in enumerate(view.slot_titles if view.columns else []):
        for room in islice(view.each_room(slot), most_rooms):
            largest = max(largest, len(room.members) + (room.place is not None))
            cells = [str(view.make_up(room, column)) for column in view.columns]
            if room.members:
                where = f"{title}, {room.title}" if title else room.title
                rows.append([where, len(room.members), *cells])
    headings = ["Place" if view.has_places else "Group", "People"]
    for column in view.columns:
        title = peoples_heading(column.title)
        while title in headings:
            title += " "
        headings.append(title)
    # That two in a pair share a value, or do not, is no news.
    return Listing("make_up", "Make-up", tuple(headings), rows, on_screen=largest > 2)
