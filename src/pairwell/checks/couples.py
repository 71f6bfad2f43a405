"""Weak stability with couples, after McDermid and Manlove.

A hospital *takes* a resident if it has a free seat or prefers them to someone it holds. A seat that
the partner is about to leave does not count as free.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.given import Given, capacity_problems
from pairwell.checks.stability import SHARE_TOLERANCE, blocking_edges
from pairwell.checks.verdict import Verdict
from pairwell.model.couples import NOWHERE, Couples, all_pairs, places_of
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.result import Pair
from pairwell.model.words import listing, number, quoted


class Blocking(NamedTuple):
    singles: Ints  # edges
    couple: Ints
    options: Ints  # for each of `couple`, the two edges that it would move to

    @property
    def total(self) -> int:
        return len(self.singles) + len(self.couple)


class _Seats(NamedTuple):
    """Per hospital: its free seats, and its two lowest scores for those it holds (or infinity)."""

    free: Ints
    worst: Floats
    next_worst: Floats


def check_couples(market: MarketData, given: Given) -> Verdict:
    """Check a matching at the market's capacities, as moved by the result's own changes."""
    couples = market.couples
    assert couples is not None
    changes, problems = _stored_changes(market, couples, given.stored.get("capacity_changes"))
    capacity = market.graph.capacity.copy()
    capacity[list(changes)] += np.array(list(changes.values()), np.int32)
    jobs = replace(couples.residents_first(market.graph), capacity=capacity)
    moved = [f"{market.names[h]} {change:+}" for h, change in changes.items()]
    notes = [f"Checked with the result's own capacity changes: {listing(moved)}."] if moved else []
    problems = (
        problems
        or _split_places(market, jobs, given.shares)
        or capacity_problems(market, jobs, given.shares)
        or _unlisted_places(market, jobs, couples, given.shares.edges)
    )
    if problems:
        return Verdict(False, "stable", problems, notes=notes)
    blocking = named_blocking(market, couples, find_blocking(jobs, couples, given.shares.edges))
    return Verdict(not blocking, "stable", blocking=blocking, notes=notes)


def find_blocking(jobs: Graph, couples: Couples, matched: Ints) -> Blocking:
    """Return all that blocks a valid matching. `jobs` has the residents first."""
    couple_of = couples.of_agents(jobs.n)
    singles = blocking_edges(jobs, Shares(matched, np.ones(len(matched))))
    singles = singles[couple_of[jobs.a[singles]] < 0]

    held, seats = _held(jobs, couples, matched), _seats(jobs, matched)
    holding = _rows_held(couples, held)
    have = np.full(len(couples), -np.inf)
    have[couples.couple[holding]] = couples.score[holding]
    better = couples.score > have[couples.couple]
    own_couple, own_options = _own_candidates(jobs, couples, held, seats)
    couple = np.r_[couples.couple[better], own_couple]
    options = np.concatenate([couples.edges[better], own_options])
    blocks = _can_move(jobs, seats, held[couple], options)
    return Blocking(singles, couple[blocks], options[blocks])


def named_blocking(market: MarketData, couples: Couples, blocking: Blocking) -> list[Pair]:
    jobs, take = couples.residents_first(market.graph), market.names.take
    singles = blocking.singles
    pairs: list[tuple[Any, Any]] = list(
        zip(take(jobs.a[singles]), take(jobs.b[singles]), strict=True)
    )
    for couple, places in zip(blocking.couple, places_of(jobs, blocking.options), strict=True):
        pairs.append((tuple(take(couples.members[couple])), _named_places(market, places)))
    flipped = couples.side(market.graph)
    return [Pair(b, a) if flipped else Pair(a, b) for a, b in pairs]


def _can_move(jobs: Graph, seats: _Seats, held: Ints, options: Ints) -> Bools:
    """Whether the hospitals agree, for each couple that holds two edges and wants two others."""
    if not len(options):
        return np.zeros(0, bool)
    stays = options == held
    agreed: Bools = (stays | (options == NOWHERE) | _takes(jobs, seats, options)).all(axis=1)
    places = places_of(jobs, options)
    together = np.flatnonzero(agreed & (places[:, 0] == places[:, 1]))

    hospital, score, stays = places[together, 0], jobs.score_b[options[together]], stays[together]
    free, worst, next_worst = (column[hospital] for column in seats)
    low, high = score.min(axis=1), score.max(axis=1)
    both_get_in = (free >= 2) | np.where(
        free == 1, high > worst, (low > worst) & (high > next_worst)
    )
    # One member joins the other, who must not be the one displaced.
    there, joining = np.where(stays[:, 0], score.T, score.T[::-1])
    joins = (free > 0) | (joining > np.where(there == worst, next_worst, worst))
    agreed[together] = np.where(stays.any(axis=1), joins, both_get_in)
    return agreed


def _takes(jobs: Graph, seats: _Seats, edges: Ints) -> Bools:
    hospital = jobs.b[edges]
    return (seats.free[hospital] > 0) | (jobs.score_b[edges] > seats.worst[hospital])


def _own_candidates(jobs: Graph, couples: Couples, held: Ints, seats: _Seats) -> tuple[Ints, Ints]:
    """Return the options that own-list couples prefer, of the places that would have each member.

    There are few unless many block, so a stable matching is checked in linear time.
    """
    slot = np.full(jobs.n, -1, np.int32)  # 2 * couple + member
    own = np.flatnonzero(couples.own_lists)
    slot[couples.members[own]] = 2 * own[:, None] + np.arange(2)
    edges = np.flatnonzero((slot >= 0)[jobs.a])
    edges = edges[np.argsort(slot[jobs.a[edges]], kind="stable")]
    now = held.reshape(-1)[slot[jobs.a[edges]]]
    is_open = (edges == now) | _takes(jobs, seats, edges)
    edges, now = edges[is_open], now[is_open]
    gains = (now == NOWHERE) | (jobs.score_a[edges] > jobs.score_a[now])
    slots = slot[jobs.a[edges]]
    start = np.searchsorted(slots, np.arange(2 * len(couples) + 1))

    found, options = [np.empty(0, np.int32)], [np.empty((0, 2), np.int32)]
    gainers = np.unique(slots[gains] // 2)
    for couple in gainers[np.diff(start).reshape(-1, 2)[gainers].all(axis=1)].tolist():
        u, v = (slice(start[i], start[i + 1]) for i in (2 * couple, 2 * couple + 1))
        options.append(all_pairs(edges[u][gains[u]], edges[v]))
        options.append(all_pairs(edges[u][~gains[u]], edges[v][gains[v]]))
        found.append(np.full(len(options[-1]) + len(options[-2]), couple))
    return np.concatenate(found), np.concatenate(options)


def _held(jobs: Graph, couples: Couples, matched: Ints) -> Ints:
    """Return each couple's two edges."""
    edge = np.full(jobs.n, NOWHERE, np.int32)
    edge[jobs.a[matched]] = matched
    return edge[couples.members]


def _rows_held(couples: Couples, held: Ints) -> Ints:
    rows = np.flatnonzero(couples.edges[:, 0] == held[:, 0][couples.couple])
    both: Bools = couples.edges[rows, 1] == held[couples.couple[rows], 1]
    return rows[both]


def _seats(jobs: Graph, matched: Ints) -> _Seats:
    hospital, score = jobs.b[matched], jobs.score_b[matched]
    worst, next_worst = np.full(jobs.n, np.inf), np.full(jobs.n, np.inf)
    np.minimum.at(worst, hospital, score)
    lowest = score == worst[hospital]
    np.minimum.at(next_worst, hospital[~lowest], score[~lowest])
    shared = np.bincount(hospital[lowest], minlength=jobs.n) > 1
    free = jobs.capacity - np.bincount(hospital, minlength=jobs.n)
    return _Seats(free, worst, np.where(shared, worst, next_worst))


def _stored_changes(
    market: MarketData, couples: Couples, stored: Any
) -> tuple[dict[int, int], list[str]]:
    """Return the allowed changes by hospital, and what is wrong with the others."""
    if not isinstance(stored, Mapping | None):
        raise InputError('The "capacity_changes" of the result are damaged. Solve again.')
    changes, problems = {}, []
    for name, change in (stored or {}).items():
        hospital = market.names.index(name, 1 - couples.side(market.graph), "capacity_changes")
        if isinstance(change, bool) or change not in (1, -1):
            problems.append(
                f"The capacity of {quoted(name)} is changed by {change!r:.60}, not by +1 or -1."
            )
        elif market.graph.capacity[hospital] + change < 0:
            problems.append(f"The capacity of {quoted(name)} is 0, and cannot be lowered.")
        else:
            changes[hospital] = int(change)
    return changes, problems


def _split_places(market: MarketData, jobs: Graph, shares: Shares) -> list[str]:
    split = shares.share < 1 - SHARE_TOLERANCE
    return [
        f"{quoted(market.names[jobs.a[edge]])} has a share of {number(share)} at "
        f"{quoted(market.names[jobs.b[edge]])}, but with couples every place is whole."
        for edge, share in zip(shares.edges[split], shares.share[split].tolist(), strict=True)
    ]


def _unlisted_places(market: MarketData, jobs: Graph, couples: Couples, matched: Ints) -> list[str]:
    held = _held(jobs, couples, matched)
    placed = held != NOWHERE
    allowed = ~placed.any(axis=1) | (couples.own_lists & placed.all(axis=1))
    allowed[couples.couple[_rows_held(couples, held)]] = True
    problems = []
    for couple in np.flatnonzero(~allowed).tolist():
        u, v = map(quoted, market.names.take(couples.members[couple]))
        places = _named_places(market, places_of(jobs, held[couple]))
        h, k = ("no place" if place is None else quoted(place) for place in places)
        wish = "asked for both or neither" if couples.own_lists[couple] else "did not list that"
        problems.append(f"{u} has {h} and {v} has {k}, but the couple {wish}.")
    return problems


def _named_places(market: MarketData, places: Ints) -> tuple[Hashable, ...]:
    return tuple(None if h == NOWHERE else market.names[h] for h in places.tolist())
