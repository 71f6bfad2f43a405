"""Stability with every tie broken by one lottery, and no search, so that honest ranking is safe."""

from dataclasses import replace

from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.goals.engine import meta
from pairwell.goals.engine.lottery import applying_side, lottery_listing
from pairwell.goals.engine.progress import Watch
from pairwell.goals.stable import plain
from pairwell.goals.stable.options import Options
from pairwell.goals.stable.refusing import refuse_market, refuse_options
from pairwell.kernels.lottery import in_lottery_order, lottery_numbers
from pairwell.kernels.partition import stable_partition
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.sides import applicants, has_applicants, hosts_of
from pairwell.model.words import counted, number


def solve(market: MarketData, options: Options, watch: Watch) -> Result:
    graph, seed = market.graph, options.seed
    refuse_market("break_ties", market)
    refuse_options("break_ties", options, "exact")
    if graph.side is None:
        refuse_options("In one pool, break_ties", options, "whole")
    favour = options.favour or (None if graph.side is None else applying_side(market))
    proposers = meta.proposing_side(graph, favour)
    numbers = lottery_numbers(graph.n, graph.side, seed)
    lists = in_lottery_order(meta.preference_lists(graph, seed), numbers)
    held = stable_partition(lists.links, graph.capacity, proposers=proposers, seed=seed).entry
    shares = meta.project(lists, held)
    if len(overfull_agents(graph, shares)) or len(blocking_edges(graph, shares)):
        raise SelfCheckError("The lottery's result is not stable")

    default = plain.solve(market, replace(options, break_ties=False), watch)
    return Result(
        market,
        shares,
        "stable",
        seed,
        default.bound,
        options.stored,
        whole_exists=True if options.whole else None,
        claims=(
            f"One lottery (seed {seed}) broke every tie; the saved result lists its numbers.",
            _honesty(market, proposers),
            _price(graph, default.size - shares.size),
        ),
        listings=(lottery_listing(market, numbers),),
        own_notes=tuple(watch.notes),
    )


def _honesty(market: MarketData, proposers: Bools | None) -> str:
    """Only proposers who take one partner each never gain by lying (Dubins and Freedman)."""
    if proposers is None:
        return "In one pool that does not make honest ranking safe."
    if (market.graph.capacity[proposers] > 1).any():
        return "That does not make honest ranking safe, as the favoured side takes several each."
    side = int(proposers[market.graph.side].any())
    apply = has_applicants(market) and not hosts_of(market)[proposers].any()
    who = "the applicants" if apply else f"the {('first', 'second')[side]} side"
    if market.unlisted_score is not None and market.silent_side == 1 - side:
        return (
            f"An honest order is safe for {who}, but a longer list can help: "
            "those who listed a place come before those who did not."
        )
    return f"Honest ranking is safe for {who}: none of them can gain by a false list."


def _price(graph: Graph, more: float) -> str:
    if more <= 0:
        gain = "place no more"
    elif applicants(graph):
        gain = f"place {number(more)} more"
    else:
        gain = f"make {counted(more, 'more pair')}"
    return f"Without the lottery, the default would {gain}."
