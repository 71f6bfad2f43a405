"""`popular`: a largest popular half-matching, with its proof (Csáji, 3.2 and 3.3)."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from pairwell.building.demand import read_demand, stored_name
from pairwell.checks.certificate import Certificate, certificate_fault
from pairwell.errors import SelfCheckError
from pairwell.graph import Bools, Graph, Shares
from pairwell.market import Market, require_market
from pairwell.matching import Matching
from pairwell.options import checked_seed, stored_options
from pairwell.solvers import meta
from pairwell.solvers.bound import largest_size
from pairwell.solvers.popular.candidates import candidates
from pairwell.solvers.popular.levels import fill_by_levels
from pairwell.solvers.popular.ties import lottery_note, refuse_ties, scored_as_drawn
from pairwell.solvers.popular.whole import made_whole
from pairwell.solvers.space import Space


def popular(
    market: Market,
    among: str = "all",
    critical: Iterable[Any] | None = None,
    seed: int = 0,
    *,
    break_ties: bool = False,
    whole: bool = False,
) -> Matching:
    """Return a largest half-matching that no other would beat in a vote.

    `among="max-size"` or `"max-weight"` admits only the largest or the heaviest matchings to the
    vote, and `critical` only those that place all these agents; if none does, `InfeasibleError`
    names some who have too few possible partners. The result carries a proof, which is verified
    before it is returned.

    Lists must be strict: `break_ties` orders each tie by lot, from `seed`. `whole` cuts odd cycles
    down to whole pairs, at the cost of the guarantee. Capacities are supported for the plain goal,
    on one side of a two-sided market.

    The plain goal takes linear time (Csáji, Theorem 3). The others take that for each level they
    need (Theorem 4): few as a rule, and never more than the number of agents who must be placed.

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings(
    ...     {"Ann": ["Bo", "Cy"], "Bo": ["Ann", "Di"], "Cy": ["Ann"], "Di": ["Bo"]}
    ... )
    >>> pw.stable(market).pairs
    [('Ann', 'Bo')]
    >>> pw.popular(market).pairs
    [('Ann', 'Cy'), ('Bo', 'Di')]
    """
    require_market(market)
    seed = checked_seed(seed)
    demand = read_demand(market, among, critical)
    graph = market._graph
    lists = meta.preference_lists(graph, seed)
    lottery = lists if lists.tied.any() else None
    if lottery is not None and not break_ties:
        refuse_ties(market, lottery)

    contest, dual = candidates(market, demand)
    shares, potentials = fill_by_levels(graph, lists, contest, seed)
    certificate = Certificate(shares.edges, potentials, dual, lottery)
    strict = graph if lottery is None else scored_as_drawn(graph, lottery)
    if fault := certificate_fault(strict, shares, demand.critical, certificate):
        raise SelfCheckError(f"The proof of popularity fails: {fault}")

    # The certificate rules out a larger popular matching, but not for another draw of the lists.
    bound: float | Callable[[], float] = shares.size
    if lottery is not None and demand.among != "max-size":
        bound = partial(_most_placed, graph, contest.allowed, shares)
    options = stored_options(
        among=None if among == "all" else among,
        critical=[stored_name(market, v) for v in np.flatnonzero(demand.critical).tolist()] or None,
        break_ties=bool(break_ties),
        whole=bool(whole),
    )
    result = Matching(market, shares, "popular", seed, bound, options, _certificate=certificate)
    if whole and (shares.share < 1).any():
        result = made_whole(result, lists, demand)
    return result if lottery is None else result._noting(lottery_note(result, lottery))


def _most_placed(graph: Graph, allowed: Bools, start: Shares) -> float:
    """Return the size of a largest half-matching on these edges, whatever the preferences."""
    space = Space.of(graph, 0)
    return largest_size(space.keeping(allowed[space.lists.end >> 1]), start)
