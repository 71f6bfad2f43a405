"""Adding couples to a market of residents and hospitals."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.model.building.couples_class import outside_the_class
from pairwell.model.building.joint_lists import Entry, JointLists, entries_of, joint_lists
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Graph, Ints, Preferences
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.names import Names
from pairwell.model.words import counted, listing, quoted


def members_of(couples: Any) -> list[Hashable]:
    """Return those who have a joint list, and so need no list of their own."""
    listed = [entry for entry in entries_of(couples) if entry.ranking is not None]
    return [name for entry in listed for name in entry.members]


def resolved_couples(couples: Any, names: Names, side: Bools | None, capacity: Ints) -> JointLists:
    lists = _resolved(entries_of(couples), names, side, capacity)
    if side is not None and side[lists.members[0, 0]]:
        _refuse_members_on_both_sides(lists, names)
    return lists


def with_members_choices(
    preferences: Preferences, lists: JointLists, names: Names, notes: list[str]
) -> Preferences:
    """Let each member choose the places that the joint list gives them, and no others."""
    n = len(names.all)
    who, whom, score = (np.asarray(column) for column in preferences)
    replaced = np.isin(who, lists.members[~lists.own_lists])
    if replaced.any():
        owners = listing(names.take(np.unique(who[replaced])))
        notes.append(f"The own list of {owners} was set aside: the couple's joint list counts.")

    # A place is as good as the best option that has it. Rows run best first, so that is its first.
    placed = lists.places != NOWHERE
    member, place = lists.members[lists.couple][placed], lists.places[placed]
    _, first = np.unique(member.astype(np.int64) * n + place, return_index=True)
    rank = lists.rank[np.nonzero(placed)[0][first]]
    return Preferences(
        np.r_[who[~replaced], member[first]],
        np.r_[whom[~replaced], place[first]],
        np.r_[score[~replaced], rank.max(initial=0) + 1.0 - rank],
    )


def with_couples(market: MarketData, couples: Any) -> MarketData:
    """Add couples, given by name or as `resolved_couples` returns them."""
    graph, names = market.graph, market.names
    if isinstance(couples, JointLists):
        lists = couples
    elif entries := entries_of(couples):
        lists = _resolved(entries, names, graph.side, graph.capacity)
    else:
        return market
    if graph.thresholds is not None:
        raise InputError(
            "Thresholds are not supported with couples. Remove the gamma and delta columns."
        )
    score = -lists.rank.astype(np.float64)
    found = Couples(lists.members, lists.own_lists, lists.couple, lists.places, score)
    jobs = found.residents_first(graph)
    _refuse_capacities(jobs, lists.members, names)
    edges = _edges_of(jobs, lists, names)
    accepted = ((edges != NOWHERE) == (lists.places != NOWHERE)).all(axis=1)
    found = replace(
        found, couple=found.couple[accepted], edges=edges[accepted], score=found.score[accepted]
    )
    outside, why = outside_the_class(jobs, found, names)
    notes = [*lists.notes, *_notes(market, jobs, found, int((~accepted).sum())), *why]
    found = replace(found, outside=outside, member_ranks=_member_ranks(lists))
    return replace(market, couples=found).noting(*notes)


def _member_ranks(lists: JointLists) -> dict[tuple[int, int], int]:
    members, places = lists.members[lists.couple].ravel(), lists.places.ravel()
    rows = zip(
        members.tolist(), places.tolist(), np.repeat(lists.rank + 1, 2).tolist(), strict=True
    )
    # Rows run best first, and the best must be written last.
    return {(member, place): rank for member, place, rank in reversed(list(rows))}


def _resolved(entries: list[Entry], names: Names, side: Bools | None, capacity: Ints) -> JointLists:
    if side is None:
        raise InputError(
            "Couples need a market with two sides, such as residents and hospitals, and this is "
            "one pool. Give the second side too."
        )
    members = [name for entry in entries for name in entry.members]
    found = [sum(bool(names.find(name, s)) for name in members) for s in (0, 1)]
    # Where both sides have these names, the residents are the side without capacities.
    several = [bool((capacity[side == s] > 1).any()) for s in (0, 1)]
    second = found[1] > found[0] or (found[1] == found[0] and several == [True, False])
    try:
        return joint_lists(entries, names, int(second))
    except InputError as error:
        if found[0] == found[1] and not any(several):
            with suppress(InputError):
                return joint_lists(entries, names, 1)
        raise error from None


def _refuse_members_on_both_sides(lists: JointLists, names: Names) -> None:
    # Readers put the members that the first side lacks on that side.
    members = names.take(lists.members[~lists.own_lists].reshape(-1))
    if members and all(names.find(name, 0) for name in members):
        raise InputError(
            "The couples are on the second side. With joint lists, give their side first and the "
            "places second."
        )


def _refuse_capacities(jobs: Graph, members: Ints, names: Names) -> None:
    assert jobs.side is not None
    wrong = ~jobs.side & (jobs.capacity > 1)
    wrong[members] = jobs.capacity[members] != 1
    if wrong.any():
        raise InputError(
            "With couples, everyone on their side takes one place, but another capacity is given "
            f"for {listing(names.take(np.flatnonzero(wrong)))}. Remove it."
        )


def _edges_of(jobs: Graph, lists: JointLists, names: Names) -> Ints:
    """Return the edge for each listed place, or NOWHERE if there is none."""
    edges = np.flatnonzero(np.isin(jobs.a, lists.members, kind="table"))
    keys = jobs.a[edges].astype(np.int64) * jobs.n + jobs.b[edges]
    order = np.argsort(keys)
    edges, keys = edges[order], keys[order]
    for edge in edges[1:][keys[1:] == keys[:-1]][:1].tolist():
        raise InputError(
            f"{quoted(names[jobs.a[edge]])} is in a couple and has several contracts with "
            f"{quoted(names[jobs.b[edge]])}. Keep one, or make each contract a place of its own."
        )
    wanted = lists.members[lists.couple].astype(np.int64) * jobs.n + lists.places
    at = np.searchsorted(keys, wanted)
    exists = (np.append(keys, -1)[at] == wanted) & (lists.places != NOWHERE)
    return np.where(exists, np.append(edges, NOWHERE)[at], NOWHERE).astype(np.int32)


def _notes(market: MarketData, jobs: Graph, couples: Couples, dropped: int) -> list[str]:
    notes = []
    if dropped:
        notes.append(
            f"{counted(dropped, 'pair')} of places in couples' lists "
            f"{'was' if dropped == 1 else 'were'} set aside: a place must list the member too."
        )
    if market.unlisted_score is not None and not couples.own_lists.all():
        notes.append(
            Message(
                "A couple with a joint list is placed only as listed, even with ",
                Mention("unlisted", "last"),
                ".",
            )
        )
    has_edges = np.bincount(jobs.a, minlength=jobs.n)[couples.members].all(axis=1)
    has_rows = np.bincount(couples.couple, minlength=len(couples)) > 0
    hopeless = couples.members[~np.where(couples.own_lists, has_edges, has_rows)]
    if len(hopeless):
        who = listing([" with ".join(map(str, market.names.take(pair))) for pair in hopeless])
        notes.append(f"No pair of places is open to {who}. Check their names and their lists.")
    return notes
