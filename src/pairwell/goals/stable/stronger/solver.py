"""A strongly stable or super-stable matching, or the proof that there is none."""

import numpy as np

from pairwell.checks.stability import overfull_agents
from pairwell.checks.stronger import TITLES, stronger_blocking
from pairwell.goals.engine import meta
from pairwell.goals.engine.progress import Watch
from pairwell.goals.stable.options import Options
from pairwell.goals.stable.refusing import refuse_market, refuse_options
from pairwell.goals.stable.stronger.exact import strongly_stable_entries
from pairwell.kernels.indifference import proposals_in_use, propose_to_ties
from pairwell.kernels.mutual import make_mutual
from pairwell.model.errors import InfeasibleError, SelfCheckError
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.result import Result


def solve(market: MarketData, options: Options, watch: Watch) -> Result:
    graph, stability = market.graph, options.stability
    refuse_market(f"{stability.title()} stability", market)
    refuse_options(f"{stability.title()} stability", options, "break_ties")
    edges = _stable_edges(graph, options, watch)
    if edges is None:
        weaker = '"strong" or "weak"' if stability == "super" else '"weak"'
        raise InfeasibleError(
            f"It is proved that no matching of this market is {TITLES[stability]}. "
            f"Set the stability to {weaker}."
        )
    shares = Shares(edges, np.ones(len(edges)))
    if len(overfull_agents(graph, shares)) or len(stronger_blocking(graph, shares, stability)):
        raise SelfCheckError(f"The result is not {TITLES[stability]}")
    # All such matchings give each agent the same number of partners.
    bound, whole = shares.size, True if options.whole else None
    return Result(market, shares, "stable", options.seed, bound, options.stored, whole_exists=whole)


def _stable_edges(graph: Graph, options: Options, watch: Watch) -> Ints | None:
    proposers = meta.proposing_side(graph, options.favour)
    lists = meta.preference_lists(graph, options.seed)
    # Without ties the two notions agree, and super stability needs no search.
    strong = options.stability == "strong" and bool(lists.tied.any())
    table = propose_to_ties(lists, graph.capacity, proposers, strong=strong)
    exists, used = proposals_in_use(table)
    if not exists:
        return None
    entries: Ints | None = np.flatnonzero(used)
    if proposers is None and not used[lists.mirror[entries]].all():
        if strong:
            entries = strongly_stable_entries(table, options.seed, watch)
        else:
            entries = np.flatnonzero(proposals_in_use(table)[1]) if make_mutual(table) else None
    return None if entries is None else meta.project(lists, entries).edges
