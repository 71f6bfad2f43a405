"""The sections of a matching's text that list names. Each returns its lines, or none."""

import numpy as np

from pairwell.goals.table import GOALS
from pairwell.model.graph import Ints
from pairwell.model.messages import Mention, Message
from pairwell.model.result import Result
from pairwell.model.sides import has_places, hosts_of, taking_part
from pairwell.model.words import counted, listing, number, ordinal, party, printable
from pairwell.output.columns import IN_FULL, aligned, how_many, section
from pairwell.output.roster import closed_places, free_places, roster, side_noun


def capacity_changes(result: Result) -> list[str]:
    capacity, changes = result.market.graph.capacity, sorted(result.capacity_changes.items())
    rows = [
        [
            _name(result, v),
            f"{change:+}",
            f"from {capacity[v]:,} to {capacity[v] + change:,} places",
        ]
        for v, change in changes
    ]
    return section("CAPACITIES CHANGED, so that the couples can be placed stably:", rows, len(rows))


def groups(result: Result) -> list[str]:
    hosts = np.flatnonzero(hosts_of(result.market) & taking_part(result.market))
    if not len(hosts) or _is_one_each(result):
        return []
    load, free = result.shares.load(result.market.graph), free_places(result)
    closed = closed_places(result)
    shown = hosts[: how_many(len(hosts))]
    titles = [
        [
            _name(result, v),
            "closed"
            if closed[v]
            else f"{number(load[v])} of {counted(load[v] + free[v], 'place')} filled",
            f"{number(free[v])} free" if free[v] > 0 else "",
        ]
        for v in shown.tolist()
    ]
    if _is_long(result) or len(shown) < len(hosts):
        heading = "Places filled (a saved result says who is where):"
        return section(heading, titles, len(hosts))

    host, guest, share, given, got = roster(result)
    ends = [end for end in np.lexsort((got, given)).tolist() if host[end] in hosts]
    chooses, ranks = _has_preferences(result, guest[ends]), _has_preferences(result, host[ends])
    members = aligned(
        [
            [
                _name(result, guest[end]),
                _rank(got[end], "their {} choice", "not on their list") if chooses else "",
                _rank(given[end], "ranked {} here", "not ranked here") if ranks else "",
                "(half)" if share[end] < 1 else "",
            ]
            for end in ends
        ]
    )
    lines = []
    for v, (name, *places) in zip(shown, titles, strict=True):
        lines.append(f"{name}: {', '.join(filter(None, places))}")
        lines += [line for end, line in zip(ends, members, strict=True) if host[end] == v]
    return lines


def pairs(result: Result) -> list[str]:
    graph, (edges, share) = result.market.graph, result.shares
    (a, b), hosts = graph.ends(edges), hosts_of(result.market)
    hosts = hosts & (not _is_one_each(result))
    in_cycle = (share < 1) & np.isin(a, np.concatenate([a[:0], *result.cycles]))
    matches = np.flatnonzero(~(hosts[a] | hosts[b] | in_cycle))
    rank_a, rank_b = result.match_ranks
    joiner = {member: third for third, *pair in result.trios for member in pair}
    a_ranks, b_ranks = (_has_preferences(result, ends[matches]) for ends in (a, b))
    rows = [
        [
            _name(result, a[i]),
            _rank(rank_a[i]) if a_ranks else "",
            "+",
            _name(result, b[i]),
            _rank(rank_b[i]) if b_ranks else "",
            "(half)" if share[i] < 1 else "",
            _contract(result, edges[i]),
            f"+  {_name(result, joiner[a[i]])}" if a[i] in joiner else "",
        ]
        for i in matches[: how_many(len(matches))].tolist()
    ]
    heading = "Pairs, with the rank each gave the other:" if a_ranks or b_ranks else "Pairs:"
    return section(heading, rows, len(matches))


def cycles(result: Result) -> list[str]:
    found = result.cycles
    if not found:
        return []
    take = result.market.names.take
    shown = found[: how_many(len(found), briefly=_is_long(result))]
    rows = [[listing(take(cycle), how_many(len(cycle)))] for cycle in shown]
    loss = GOALS[result.goal].cycle_cost
    return [
        *section("Odd cycle:" if len(found) == 1 else "Odd cycles:", rows, len(found)),
        "An odd cycle is a ring in which each is half paired with both neighbours. It cannot be",
        f"split into pairs, and leaving one out can leave {loss}.",
        Message(
            "For whole pairs only, add ",
            Mention("whole"),
            " (in Python, whole=True); it says what that costs.",
        ),
    ]


def blocking(result: Result) -> list[str]:
    found = result.blocking
    trios = [[result.market.names[v] for v in trio] for trio in result.trios]
    rows = [
        [
            printable(party(a)),
            "+",
            printable(party(b)),
            "(both are in the trio)" if any(a in trio and b in trio for trio in trios) else "",
        ]
        for a, b in found[: how_many(len(found))]
    ]
    heading = "Blocking pairs, who would both rather be together:"
    if has_places(result.market) and result.market.couples is None:
        heading = "Blocking pairs, each a person and a better choice that would take them:"
    return section(heading, rows, len(found))


def unmatched(result: Result) -> list[str]:
    graph = result.market.graph
    hosts = hosts_of(result.market)
    agents = result.unmatched[~hosts[result.unmatched]]
    shown = agents[: how_many(len(agents), briefly=_is_long(result))]
    if not len(shown):
        return []
    had_a_chance = graph.degrees > 0
    wanted = "place" if has_places(result.market) else "partner"
    side = None if hosts.any() else graph.side
    rows = [
        [
            _name(result, v),
            "" if side is None else f"({side_noun(result.market, bool(side[v])).one})",
            "" if had_a_chance[v] else f"(no possible {wanted})",
        ]
        for v in shown.tolist()
    ]
    return section("Unmatched:", rows, len(agents))


SECTIONS = capacity_changes, groups, pairs, cycles, blocking, unmatched


def _has_preferences(result: Result, agents: Ints) -> bool:
    """Whether the ranks that these agents gave mean anything: not if their side ranks nobody."""
    market, graph = result.market, result.market.graph
    if graph.side is None or not len(agents):
        return True
    second = graph.side[agents[0]]
    if market.silent_side == second:
        return False
    scores = graph.scores(graph.outline)[int(second)]
    return bool(np.ptp(scores) > 0 or (graph.side[market.one_way.who] == second).any())


def _is_one_each(result: Result) -> bool:
    """Whether even the places take one partner each, so that a list of pairs says it all."""
    return result.market.couples is None and bool((result.market.graph.capacity <= 1).all())


def _is_long(result: Result) -> bool:
    return len(result.shares.edges) > IN_FULL


def _name(result: Result, agent: int) -> str:
    return printable(result.market.names[agent])


def _rank(rank: int, wording: str = "{}", unlisted: str = "not listed") -> str:
    return wording.format(ordinal(rank)) if rank else unlisted


def _contract(result: Result, edge: int) -> str:
    ids = result.market.edge_ids
    return f"id {printable(ids[edge])}" if ids and ids[edge] else ""
