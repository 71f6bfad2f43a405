"""`popular`: a largest popular half-matching, with its proof (Csáji, 3.2 and 3.3)."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from pairwell.checks.certificate import Certificate, certificate_fault
from pairwell.goals.engine import meta
from pairwell.goals.engine.bound import largest_size
from pairwell.goals.engine.space import Space
from pairwell.goals.popular.candidates import candidates
from pairwell.goals.popular.levels import fill_by_levels
from pairwell.goals.popular.ties import lottery_note, refuse_ties, scored_as_drawn
from pairwell.goals.popular.whole import made_whole
from pairwell.model.building.demand import read_demand, stored_name
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph, Shares
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed, stored_options
from pairwell.model.result import Result


def popular(
    market: MarketData,
    among: str = "all",
    critical: Iterable[Any] | None = None,
    seed: int = 0,
    *,
    break_ties: bool = False,
    whole: bool = False,
) -> Result:
    """Return a largest popular half-matching, with its verified certificate."""
    seed = checked_seed(seed)
    demand = read_demand(market, among, critical)
    graph = market.graph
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
    result = Result(market, shares, "popular", seed, bound, options, certificate=certificate)
    if whole and (shares.share < 1).any():
        result = made_whole(result, lists, demand)
    return result if lottery is None else result.noting(lottery_note(result, lottery))


def _most_placed(graph: Graph, allowed: Bools, start: Shares) -> float:
    """Return the size of a largest half-matching on these edges, whatever the preferences."""
    space = Space.of(graph, 0)
    return largest_size(space.keeping(allowed[space.lists.end >> 1]), start)
