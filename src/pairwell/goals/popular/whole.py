"""Whole pairs from a popular half-matching, and what that costs."""

import math
from dataclasses import replace

import numpy as np

from pairwell.checks.contest import critical_contest
from pairwell.checks.stability import overfull_agents
from pairwell.goals.engine.rounding import pair_leftovers, round_down
from pairwell.goals.popular.blossoms import place_needed
from pairwell.kernels.lists import Lists
from pairwell.model.building.demand import Demand
from pairwell.model.cycles import Cycle, odd_cycles
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph, Ints, Shares
from pairwell.model.result import Result
from pairwell.model.words import counted, listing, quoted


def made_whole(result: Result, lists: Lists, demand: Demand) -> Result:
    """Take one member out of each odd cycle: one with another free partner, or else by lot.

    Then place the critical agents, or for the largest size everyone, as far as whole pairs can.
    """
    graph, shares = result.market.graph, result.shares
    cycles = odd_cycles(graph, shares)
    usable = critical_contest(graph, demand.critical).allowed
    if demand.among == "max-weight" and graph.weight is not None:
        usable = usable & (graph.weight >= 0)
    lottery = np.random.PCG64(result.seed).random_raw(graph.n).view(np.int64)
    bridges = _bridges(graph, shares, cycles, usable, lottery)
    stays = np.ones(graph.n, bool)
    stays[graph.a[bridges]] = stays[graph.b[bridges]] = False
    leavers = [
        int(np.lexsort((lottery[agents], demand.critical[agents], stays[agents]))[0])
        for agents, _ in cycles
    ]
    edges = np.union1d(round_down(shares, cycles, leavers).edges, bridges)
    needed = demand.critical | (demand.among == "max-size")
    if needed.any():
        edges = place_needed(graph, lists, edges, needed, np.argsort(lottery))
    whole = Shares(edges, np.ones(len(edges)))
    if demand.critical.any():  # whoever was displaced may have a free partner
        whole = pair_leftovers(graph, whole, result.seed)
    if len(overfull_agents(graph, whole)):
        raise SelfCheckError("The whole pairs overlap")
    # Where the bound is not known yet, it is that of any matching at all.
    bound = result.bound if callable(result.bound) else math.floor(result.bound)
    made = replace(result, shares=whole, bound=bound, proved=False, certificate=None)
    return made.noting(*_losses(made, len(cycles), demand))


def _bridges(
    graph: Graph, shares: Shares, cycles: list[Cycle], usable: Bools, lottery: Ints
) -> Ints:
    """Choose edges between odd cycles and unmatched agents, at most one at each."""
    group = np.where(shares.load(graph) == 0, np.arange(graph.n), -1)
    for agents, _ in cycles:
        group[agents] = agents[0]
    one, other = group[graph.a], group[graph.b]
    edges = np.flatnonzero(usable & (one >= 0) & (other >= 0) & (one != other))
    a, b = graph.a[edges], graph.b[edges]
    chosen, served = [], set[int]()
    for edge in edges[np.argsort(lottery[a] ^ lottery[b], kind="stable")].tolist():
        if served.isdisjoint(groups := (int(one[edge]), int(other[edge]))):
            served.update(groups)
            chosen.append(edge)
    return np.array(chosen, np.int32)


def _losses(result: Result, cycles: int, demand: Demand) -> list[str]:
    also = ", and another may weigh more" if demand.among == "max-weight" else ""
    notes = [
        f"To make whole pairs, {counted(cycles, 'odd cycle')} had to be cut. That loses the "
        f"guarantee: another arrangement may win a vote against this one{also}."
    ]
    unplaced = result.unmatched[demand.critical[result.unmatched]]
    if len(unplaced):
        names = listing([quoted(name) for name in result.market.names.take(unplaced)])
        notes.append(
            f"It also leaves out {counted(len(unplaced), 'critical agent')}: {names}. "
            "No whole pairs place more of them; with halves allowed, all are placed."
        )
    return notes
