"""Popular among maximum-weight matchings against OR-Tools, and critical agents on a long path."""

from functools import partial

import numpy as np
from measure import peak_bytes, ratios, report
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import pairwell as pw
from pairwell.kernels.runtime import forced

AGENTS, EDGES = 10**5, 10**6
PATH = 10_001


def weighted_edges(agents=AGENTS, edges=EDGES):
    rng = np.random.default_rng(0)
    a = rng.integers(0, agents, edges)
    b = (a + rng.integers(1, agents, edges)) % agents
    return a, b, rng.random(edges), rng.random(edges), rng.integers(1, 1001, edges)


def popular_weight(edges):
    result = pw.popular(pw.Market.from_edges(*edges), "max-weight")
    return sum(match.share * edges[-1][match.edge] for match in result.matches)


def flow_weight(edges):
    """Return the maximum weight alone, from a minimum-cost flow on the double cover."""
    a, b, _, _, weight = edges
    agents = np.arange(AGENTS)
    # An arc from v to its own copy leaves v unmatched, at no cost.
    tails, heads = np.r_[a, b, agents], np.r_[b, a, agents] + AGENTS
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        tails, heads, np.ones_like(tails), np.r_[-weight, -weight, np.zeros_like(agents)]
    )
    flow.set_nodes_supplies(np.arange(2 * AGENTS), np.repeat([1, -1], AGENTS))
    assert flow.solve() == flow.OPTIMAL
    return -flow.optimal_cost() / 2


def path(agents):
    """The inner agents all prefer the pairs that leave the first one out: the most levels."""
    left = np.arange(agents - 1)
    return pw.Market.from_edges(left, left + 1, left % 2, left % 2, two_sided=False)


def fill_path(market):
    assert pw.popular(market, critical=range(market.n_agents - 1)).unmatched == [
        market.n_agents - 1
    ]


def warm_path(agents):
    with forced(compiled=True):
        fill_path(path(101))
    return path(agents)


def main():
    edges, ours, theirs = weighted_edges(), set(), set()
    times = ratios(
        lambda: ours.add(popular_weight(edges)), lambda: theirs.add(flow_weight(edges)), repeats=3
    )
    assert ours == theirs
    report("popular among maximum-weight, 10^6 edges / OR-Tools", times, at_most=1.5)
    peak = peak_bytes(weighted_edges, popular_weight)
    report("popular among maximum-weight, peak memory", peak / 1e6, at_most=1000, unit=" MB")
    for agents in PATH // 2 + 1, PATH:
        peak = peak_bytes(partial(warm_path, agents), fill_path)
        title = f"critical path of {agents:,}, peak memory per agent"
        report(title, peak / agents, at_most=1000, unit=" bytes")


if __name__ == "__main__":
    main()
