"""Whole pairs from a popular half-matching, and what that costs."""

import math
from dataclasses import replace

import numpy as np

from pairwell.building.demand import Demand
from pairwell.checks.contest import critical_contest
from pairwell.checks.stability import overfull_agents
from pairwell.errors import SelfCheckError
from pairwell.graph import Bools, Graph, Ints, Shares
from pairwell.matching import Matching
from pairwell.solvers.cycles import Cycle, odd_cycles
from pairwell.solvers.rounding import round_down
from pairwell.words import counted, listing, quoted

_ALSO_LOST = {
    "all": "",
    "max-size": ", and another may place more",
    "max-weight": ", and another may weigh more",
}


def made_whole(result: Matching, demand: Demand) -> Matching:
    """Take one member out of each odd cycle: one with another free partner, or else by lot."""
    graph, shares = result.market._graph, result._shares
    cycles = odd_cycles(graph, shares)
    usable = critical_contest(graph, demand.critical).allowed
    if demand.among == "max-weight" and graph.weight is not None:
        usable = usable & (graph.weight >= 0)
    lots = np.random.PCG64(result.seed).random_raw(graph.n).view(np.int64)
    bridges = _bridges(graph, shares, cycles, usable, demand.critical, lots)
    stays = np.ones(graph.n, bool)
    stays[graph.a[bridges]] = stays[graph.b[bridges]] = False
    leavers = [
        int(np.lexsort((lots[agents], demand.critical[agents], stays[agents]))[0])
        for agents, _ in cycles
    ]
    edges = np.union1d(round_down(shares, cycles, leavers).edges, bridges)
    whole = Shares(edges, np.ones(len(edges)))
    if len(overfull_agents(graph, whole)):
        raise SelfCheckError("The whole pairs overlap")
    # Where the bound is not known yet, it is that of any matching at all.
    bound = result._bound if callable(result._bound) else math.floor(result._bound)
    made = replace(result, _shares=whole, _bound=bound, _proved=False, _certificate=None)
    return made._noting(*_losses(made, len(cycles), demand))


def _bridges(
    graph: Graph, shares: Shares, cycles: list[Cycle], usable: Bools, critical: Bools, lots: Ints
) -> Ints:
    """Choose edges between odd cycles and unmatched agents, at most one at each."""
    group = np.where(shares.load(graph) == 0, np.arange(graph.n), -1)
    needy = np.zeros(graph.n, np.int8)  # in a cycle that has nobody to spare
    for agents, _ in cycles:
        group[agents], needy[agents] = agents[0], critical[agents].all()
    one, other = group[graph.a], group[graph.b]
    edges = np.flatnonzero(usable & (one >= 0) & (other >= 0) & (one != other))
    a, b = graph.a[edges], graph.b[edges]
    chosen, served = [], set[int]()
    for edge in edges[np.lexsort((lots[a] ^ lots[b], -needy[a] - needy[b]))].tolist():
        if served.isdisjoint(groups := (int(one[edge]), int(other[edge]))):
            served.update(groups)
            chosen.append(edge)
    return np.array(chosen, np.int32)


def _losses(result: Matching, cycles: int, demand: Demand) -> list[str]:
    notes = [
        f"To make whole pairs, {counted(cycles, 'odd cycle')} had to be cut. That loses the "
        f"guarantee: another arrangement may win a vote against this one{_ALSO_LOST[demand.among]}."
    ]
    unplaced = result._unmatched[demand.critical[result._unmatched]]
    if len(unplaced):
        names = listing([quoted(name) for name in result.market._names.take(unplaced)])
        notes.append(
            f"It also leaves out {counted(len(unplaced), 'critical agent')}: {names}. "
            "With halves allowed, all of them are placed."
        )
    return notes
