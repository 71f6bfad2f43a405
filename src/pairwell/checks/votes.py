"""Each agent's vote between two fractional matchings, M and N. Positive votes are for M."""

import numpy as np

from pairwell.checks.linear import Program
from pairwell.checks.pairings import Holdings, add_sensible_pairing, holdings, meetings
from pairwell.kernels.runtime import Array, floats, kernel
from pairwell.model.graph import Floats, Graph, Shares


def feasible_votes(graph: Graph, m: Shares, n: Shares) -> Floats:
    """Pair what only M gives with what only N gives, in the way that is worst for M."""
    gain = n.load(graph) - m.load(graph)
    lost, won = holdings(graph, _excess(m, n), gain), holdings(graph, _excess(n, m), -gain)
    agents = np.arange(graph.n + 1)
    starts = np.searchsorted(lost.agent, agents), np.searchsorted(won.agent, agents)
    votes: Floats = _race(lost, won, *starts)
    return votes


def _excess(one: Shares, other: Shares) -> Shares:
    share = one.share.copy()
    _, here, there = np.intersect1d(one.edges, other.edges, True, True)
    share[here] -= other.share[there]
    return Shares(one.edges[share > 0], share[share > 0])


@kernel
def _race(m: Holdings, n: Holdings, m_start: Array, n_start: Array) -> Array:
    """Tian Ji's horse race: N wins best against best or worst against worst, if it can.

    Otherwise it spends its worst on M's best. This uses up the amounts.
    """
    votes = floats(len(m_start) - 1, 0.0)
    for v in range(len(votes)):
        m_best, m_worst = m_start[v], m_start[v + 1] - 1
        n_best, n_worst = n_start[v], n_start[v + 1] - 1
        while m_best <= m_worst and n_best <= n_worst:
            if n.score[n_best] > m.score[m_best]:
                i, j = m_best, n_best
            elif n.score[n_worst] > m.score[m_worst]:
                i, j = m_worst, n_worst
            else:
                i, j = m_best, n_worst
            amount = min(m.amount[i], n.amount[j])
            votes[v] += amount * (int(m.score[i] > n.score[j]) - int(m.score[i] < n.score[j]))
            m.amount[i] -= amount
            n.amount[j] -= amount
            m_best += int(m.amount[m_best] == 0)
            m_worst -= int(m.amount[m_worst] == 0)
            n_best += int(n.amount[n_best] == 0)
            n_worst -= int(n.amount[n_worst] == 0)
    return votes


def mixed_votes(graph: Graph, m: Shares, n: Shares) -> Floats:
    """Pair everything with everything, as if each matching were an independent lottery."""
    first, second = holdings(graph, m), holdings(graph, n)
    i, j, lead = meetings(first, second)
    return _per_agent(graph, first.agent[i], lead * first.amount[i] * second.amount[j])


def sensible_votes(graph: Graph, m: Shares, n: Shares, *, best: bool = False) -> Floats:
    """Use a sensible pairing whose total is the worst for M, or the best."""
    first, second = holdings(graph, m), holdings(graph, n)
    split_in_m, split_in_n = (np.bincount(h.agent, minlength=graph.n) > 1 for h in (first, second))
    if not (split_in_m & split_in_n).any():  # there is only one pairing
        return mixed_votes(graph, m, n)
    met, program = meetings(first, second), Program()
    pairing = add_sensible_pairing(program, first, second, met)
    phi = program.maximise(-1 if best else 1)[pairing.phi]
    return _per_agent(graph, first.agent[met.first], met.lead * phi)


def _per_agent(graph: Graph, agents: Array, votes: Floats) -> Floats:
    return np.bincount(agents, votes, graph.n).astype(np.float64)
