"""The cut-off search with couples: among them if they are linked, and otherwise around them.

A *pin* is an edge to an agent without seats. That agent is never matched and always wants to be, so
the search keeps the other end full of partners at least as good as the pin.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from pairwell.checks.stability import standing
from pairwell.goals.engine import meta
from pairwell.goals.engine.bound import largest_size
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.cheapest import RankSearch
from pairwell.goals.stable.costs import Costs
from pairwell.goals.stable.couples.links import Linked
from pairwell.goals.stable.search import Budget, Search
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares

_RANK_UNIT = 16


def most_placed(jobs: Graph, matched: Ints) -> float:
    """Return how many residents could be placed, were it not for stability and the couples."""
    return largest_size(Space.of(jobs, 0), Shares(matched, np.ones(len(matched))))


def fewer_cycles(
    linked: Linked, start: Shares, rounds: int | None, seed: int, watch: Watch
) -> Shares:
    """Look for a stable half-matching of the linked graph with fewer odd cycles."""
    space = Space.of(linked.graph, seed)
    search = Search(space, start, math.inf, Budget.of(space, rounds), watch)
    search.shed_cycles(at_any_size=True)
    return search.best


def search_linked(
    linked: Linked, start: Shares, rounds: int | None, seed: int, watch: Watch
) -> list[Shares]:
    """Return a larger stable half-matching of the linked graph, then one with better ranks too."""
    # A link counts as a pair, so the search would gladly trade a couple for two singles. To prevent
    # that, the links of those who have not withdrawn become pins.
    graph, first_link = linked.graph, len(linked.jobs)
    used = start.edges[start.edges >= first_link]
    idle = ~np.isin(graph.a[first_link:], np.r_[graph.a[used], graph.b[used]])
    a = graph.a.copy()
    a[first_link:][idle] = graph.n
    capacity = np.append(graph.capacity, np.int32(0))
    return _search(
        replace(graph, n=graph.n + 1, a=a, capacity=capacity), start, rounds, seed, watch
    )


def search_around(
    jobs: Graph, couples: Couples, matched: Ints, rounds: int | None, seed: int, watch: Watch
) -> Ints:
    """Place more singles in a stable matching, leaving every couple where it is."""
    graph, original = _pinned(jobs, couples, matched)
    moving = np.isin(matched, original)
    start = Shares(np.searchsorted(original, matched[moving]), np.ones(moving.sum()))
    best = _search(graph, start, rounds, seed, watch)[-1]
    return np.sort(np.r_[matched[~moving], original[best.edges]])


def _search(
    graph: Graph, start: Shares, rounds: int | None, seed: int, watch: Watch
) -> list[Shares]:
    """Grow, then improve the ranks. Only whole edges move, so no odd cycle is added."""
    lists = meta.preference_lists(replace(graph, capacity=np.ones_like(graph.capacity)), seed)
    space = Space(graph, lists, meta.proposing_side(graph), seed)
    if space.is_strict:
        return [start]
    search = Search(space, start, largest_size(space, start), Budget.of(space, rounds), watch)
    found, ranking = [], None
    with watch.interruptible():
        search.grow(whole=True)
        found.append(search.best)
        tick = partial(watch.report, search.best.size, search.bound)
        ranking = RankSearch(space, search.best, Costs([_rank_costs(space)]), watch, tick)
        ranking.descend(rounds)
    return [*found, (ranking or search).best]


def _rank_costs(space: Space) -> Ints:
    """Per edge, both ends' ranks of it. With q seats, the first q ranks count as one."""
    lists = space.lists
    seats = np.maximum(space.graph.capacity, 1)[lists.owners()]
    cost = (lists.ranks() - np.int64(1)) * _RANK_UNIT // seats
    return np.bincount(lists.end >> 1, cost, space.graph.m).astype(np.int64)


def _pinned(jobs: Graph, couples: Couples, matched: Ints) -> tuple[Graph, Ints]:
    """Return the market of those who may move, and the old number of each of its first edges.

    The members lose their seats, and pin the hospitals that must go on refusing them. One more
    agent pins the singles who could claim a member's seat.
    """
    assert jobs.side is not None
    lowest = standing(jobs, Shares(matched, np.ones(len(matched))))
    refused, delicate = _refusals(jobs, couples, matched, lowest)
    in_couple = couples.of_agents(jobs.n) >= 0
    fixed = in_couple.copy()
    fixed[jobs.a[matched[delicate[jobs.b[matched]]]]] = True
    refused |= (fixed & ~in_couple)[jobs.a] & (jobs.score_a > lowest[jobs.a])

    held = matched[fixed[jobs.a[matched]]]
    seats = jobs.capacity - np.bincount(jobs.b[held], minlength=jobs.n)
    seats[fixed | delicate] = 0
    claimable = np.where(delicate, lowest, np.inf)
    np.minimum.at(claimable, jobs.b[held], jobs.score_b[held])
    edges = np.flatnonzero(((seats > 0)[jobs.a] | refused) & (seats > 0)[jobs.b])
    claims = np.flatnonzero((seats > 0)[jobs.a] & (jobs.score_b > claimable[jobs.b]))
    both = np.r_[edges, claims]
    graph = Graph(
        jobs.n + 1,
        jobs.a[both],
        np.r_[jobs.b[edges], np.full(len(claims), jobs.n, np.int32)],
        jobs.score_a[both],
        jobs.score_b[both],
        np.r_[seats, 0].astype(np.int32),
        np.r_[jobs.side, True],
    )
    return graph, edges


def _refusals(jobs: Graph, couples: Couples, matched: Ints, lowest: Floats) -> tuple[Bools, Bools]:
    """Mark one refused edge in each option that a couple prefers to its lot.

    Also mark the *delicate* hospitals, which would take either member but not both.
    """
    held = np.full(jobs.n, NOWHERE)
    held[jobs.a[matched]] = matched
    refusing = np.r_[jobs.score_b <= lowest[jobs.b], False]  # the last item is for NOWHERE
    refusing[matched] = False
    refused, delicate = np.zeros(jobs.m, bool), np.zeros(jobs.n, bool)
    for couple, members in enumerate(couples.members):
        places, edges, scores = couples.options(jobs, couple)
        have = scores[(edges == held[members]).all(axis=1)].max(axis=0, initial=-np.inf)
        better = (scores > have).any(axis=1)
        first, second = refusing[edges].T & better
        refused[edges[first, 0]] = refused[edges[second & ~first, 1]] = True
        delicate[places[better & ~first & ~second, 0]] = True
    return refused, delicate
