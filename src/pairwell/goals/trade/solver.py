"""Top trading cycles, from owners or from the places' priorities."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.efficiency import improving_moves, worse_off
from pairwell.checks.stability import overfull_agents
from pairwell.goals.engine import meta
from pairwell.goals.engine.bound import largest_size
from pairwell.goals.engine.lottery import lottery_listing
from pairwell.goals.engine.rounding import whole_shares
from pairwell.goals.engine.space import Space
from pairwell.goals.trade.terms import Terms
from pairwell.kernels.lists import Lists, build_lists
from pairwell.kernels.lottery import in_lottery_order, lottery_numbers
from pairwell.kernels.trading import top_trading_cycles
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed
from pairwell.model.result import Listing, Result


class Trading(NamedTuple):
    """One item per placed applicant, cycle by cycle. Each takes the seat that the next gives."""

    cycle: Ints
    applicant: Ints
    gave: Ints  # the place that it owned, or at which it was first in line
    got: Ints
    edge: Ints


def solve(market: MarketData, owners: Any = None, seed: int = 0) -> Result:
    graph, seed, terms = market.graph, checked_seed(seed), Terms.of(market, owners)
    trading = run_cycles(market, terms, seed)
    shares = whole_shares(trading.edge)
    edges = shares.edges
    if len(overfull_agents(graph, shares)) or len(improving_moves(graph, terms.applicants, edges)):
        raise SelfCheckError("The result is not an efficient matching")
    if len(worse_off(graph, terms.applicants, terms.own_edges(market), edges)):
        raise SelfCheckError("An owner ends worse off")

    names = map(market.names.take, (trading.applicant, trading.gave, trading.got))
    rows = list(zip(trading.cycle.tolist(), *names, strict=True))
    headings = "cycle", "applicant", "gave", "got"
    listings = (
        Listing("trades", "Trades", headings, rows, on_screen=len(terms.owners) > 0),
        lottery_listing(market, lottery_numbers(graph.n, graph.side, seed)),
    )
    bound = partial(_most_placed, graph, shares)
    return Result(market, shares, "trade", seed, bound, terms.stored(market), listings=listings)


def run_cycles(market: MarketData, terms: Terms, seed: int) -> Trading:
    graph = market.graph
    number = lottery_numbers(graph.n, graph.side, seed)
    lists = in_lottery_order(meta.preference_lists(graph, seed), number)
    queues = _queues(market, terms, lists, number)
    applicants = np.flatnonzero(terms.applicants)
    applicants = applicants[np.argsort(number[applicants])]
    entry, order, cycle, gave = top_trading_cycles(
        lists, graph.capacity, (queues.start, queues.other), applicants, number
    )
    return Trading(cycle, order, gave, lists.other[entry[order]], lists.end[entry[order]] >> 1)


def _queues(market: MarketData, terms: Terms, lists: Lists, number: Ints) -> Lists:
    """Return whom each place points at: its owners, and then everyone whom it ranked.

    That includes those who did not list the place. Otherwise, listing a place that one does not
    want would earn a priority to trade with.
    """
    owners = terms.owners
    places, whom, score = terms.owned[owners], owners.astype(np.int32), np.full(len(owners), np.inf)
    if _has_priorities(market, ~terms.applicants):
        if not len(owners) and not len(market.one_way.who) and market.unlisted_score is None:
            return lists
        wishes = market.listed_preferences()
        theirs = ~terms.applicants[wishes.who]
        places, whom, score = (
            np.concatenate([first, ranked[theirs]])
            for first, ranked in zip((places, whom, score), wishes, strict=True)
        )
    return in_lottery_order(build_lists(market.n_agents, places, whom, score, score, 0), number)


def _has_priorities(market: MarketData, places: Bools) -> bool:
    """Places that treat all alike go by the lottery alone, whoever applied to them."""
    if market.silent_side is not None:
        return not places[market.graph.side == market.silent_side].any()
    if market.unlisted_score is not None:
        return True
    who, _, score = market.listed_preferences()
    given = score[places[who]]
    return bool((given != given[:1]).any())


def _most_placed(graph: Graph, shares: Shares) -> float:
    return largest_size(Space.of(replace(graph, thresholds=None), 0), shares)
