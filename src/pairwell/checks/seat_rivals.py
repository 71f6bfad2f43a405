"""The strongest rival to a whole many-to-one matching M.

An agent with several seats sets the partners it loses against those it gains, one for one, in the
way that is worst for M. Only the difference in their number is set against empty seats.

A variable for each partner and newcomer would be too many. Instead a newcomer enters a chain of the
agent's partners, best first, and flows down to the one it replaces.
"""

from typing import NamedTuple

import numpy as np

from pairwell.checks.contest import Contest
from pairwell.checks.linear import Program
from pairwell.checks.pairings import Holdings, holdings
from pairwell.checks.rivals import add_rival, rival_from
from pairwell.graph import Graph, Ints, Shares


class _Seats(NamedTuple):
    held: Holdings
    offers: Holdings
    top: Ints  # agent v holds the items from top[v] up to top[v + 1]
    chain: Ints  # a row for each item held
    arrivals: Ints  # a row for each offer


def seat_rival(graph: Graph, m: Shares, contest: Contest) -> Shares:
    program = Program()
    share = add_rival(program, graph, contest, np.zeros(graph.m))
    new, no_room = np.setdiff1d(np.flatnonzero(contest.allowed), m.edges), np.zeros(graph.n)
    held = holdings(graph, m, no_room)
    offers = holdings(graph, Shares(new, np.zeros(len(new))), no_room)
    # Each partner is kept or replaced, and each newcomer replaces someone or takes an empty seat.
    chain, arrivals = program.rows(len(held.edge), 1, 1), program.rows(len(offers.edge), 0, 0)
    program.add(chain, share[held.edge])
    program.add(arrivals, share[offers.edge], -1.0)
    seats = _Seats(
        held, offers, np.searchsorted(held.agent, np.arange(graph.n + 1)), chain, arrivals
    )
    _add_replacements(program, seats)
    _add_empty_seats(program, seats, graph.capacity)
    return rival_from(program.maximise()[share])


def _add_replacements(program: Program, seats: _Seats) -> None:
    held, offers, top, chain, arrivals = seats
    links = np.flatnonzero(held.agent[1:] == held.agent[:-1])
    onward = program.variables(np.zeros(len(links)))
    program.add(chain[links], onward, -1.0)
    program.add(chain[links + 1], onward)
    latest = top[offers.agent + 1]
    for vote, place in _entrances(held, offers, top):
        able = np.flatnonzero(place < latest)  # a better vote for the same place makes it useless
        enters = program.variables(np.full(len(able), vote))
        program.add(arrivals[able], enters)
        program.add(chain[place[able]], enters)
        latest = place


def _add_empty_seats(program: Program, seats: _Seats, capacity: Ints) -> None:
    """A binary says whether an agent may fill empty seats or may empty some: never both."""
    count, taken = len(capacity), np.diff(seats.top)
    room, served = capacity - taken, np.flatnonzero(taken)
    grows = program.variables(np.zeros(count), room > 0, whole=(room > 0) & (taken > 0))
    filled, emptied = program.rows(count, -np.inf, 0), program.rows(count, -np.inf, taken)
    program.add(filled, grows, -room)
    program.add(emptied, grows, taken)
    fills = program.variables(np.ones(len(seats.arrivals)))
    program.add(seats.arrivals, fills)
    program.add(filled[seats.offers.agent], fills)
    leaves = program.variables(-np.ones(len(served)))
    program.add(seats.chain[seats.top[served]], leaves)
    program.add(emptied[served], leaves)


def _entrances(held: Holdings, offers: Holdings, top: Ints) -> list[tuple[int, Ints]]:
    """Return each vote a newcomer may get, and the best partner it can replace for that vote."""
    _, rank = np.unique(-np.concatenate([held.score, offers.score]), return_inverse=True)
    keys = np.concatenate([held.agent, offers.agent]).astype(np.int64) * len(rank) + rank
    partners, newcomers = keys[: len(held.agent)], keys[len(held.agent) :]
    return [
        (1, np.searchsorted(partners, newcomers, side="right")),
        (0, np.searchsorted(partners, newcomers, side="left")),
        (-1, top[offers.agent]),
    ]
