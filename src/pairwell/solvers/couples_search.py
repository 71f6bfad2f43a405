"""The cut-off search with couples: among them if they are linked, and otherwise around them."""

from dataclasses import replace

import numpy as np

from pairwell.checks.stability import standing
from pairwell.couples import NOWHERE, Couples
from pairwell.graph import Bools, Floats, Graph, Ints, Shares
from pairwell.kernels.lists import Lists
from pairwell.solvers import meta
from pairwell.solvers.bound import largest_size, pruned_with_bound
from pairwell.solvers.progress import Watch
from pairwell.solvers.search import Budget, Search
from pairwell.solvers.space import Space


def most_placed(jobs: Graph, matched: Ints) -> float:
    """Return how many residents could be placed, were it not for stability and the couples."""
    return largest_size(Space.of(jobs, 0), Shares(matched, np.ones(len(matched))))


def search_linked(
    graph: Graph, lists: Lists, start: Shares, rounds: int | None, seed: int, watch: Watch
) -> Shares:
    """Improve a stable half-matching of the linked graph: fewer odd cycles first, then size.

    A couple that withdraws uses one edge and a placed one two, so size counts the right way.
    """
    space, bound = pruned_with_bound(Space.of(graph, seed, lists), start)
    search = Search(space, start, bound, Budget.of(space, rounds), watch)
    with watch.interruptible():
        search.shed_cycles(at_any_size=True)
        search.grow(whole=True)
        search.polish(start, favoured=False)
    return search.best


def search_around(
    jobs: Graph, couples: Couples, matched: Ints, rounds: int | None, seed: int, watch: Watch
) -> Ints:
    """Place more singles in a stable matching, leaving every couple where it is."""
    graph, original = _pinned(jobs, couples, matched)
    lists = meta.preference_lists(replace(graph, capacity=np.ones_like(graph.capacity)), seed)
    if not lists.tied.any():
        return matched
    moving = np.isin(matched, original)
    start = Shares(np.searchsorted(original, matched[moving]), np.ones(moving.sum()))
    space = Space.of(graph, seed, lists)
    search = Search(space, start, largest_size(space, start), Budget.of(space, rounds), watch)
    with watch.interruptible():
        search.grow()
        search.polish(start, favoured=False)
    return np.sort(np.r_[matched[~moving], original[search.best.edges]])


def _pinned(jobs: Graph, couples: Couples, matched: Ints) -> tuple[Graph, Ints]:
    """Return the market of those who may move, and the old number of each of its first edges.

    An agent without seats is never matched and always wants to be, so an edge to one holds the
    other end at least that high. The members become such agents, to keep hospitals refusing them.
    One more stands for the members' seats, to keep content the singles who could claim those.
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
