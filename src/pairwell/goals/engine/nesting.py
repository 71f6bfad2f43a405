"""Which counts a flow can hold: those whose edges are nested or disjoint at each agent."""

import numpy as np

from pairwell.goals.engine.flow import Classes
from pairwell.goals.engine.tallies import Tallies
from pairwell.model.graph import Bools, Graph

_NONE = -1


def nested(graph: Graph, tallies: Tallies, wanted: Bools) -> tuple[Bools, Classes]:
    """Mark some of the wanted tallies that nest, and return them as classes.

    Line up the tallies at each end of an edge from the largest to the smallest. They nest if each
    tally follows the same other one at all of its edges.
    """
    assert graph.side is not None
    terms = wanted[tallies.total.row]
    row, edge = tallies.total.row[terms], tallies.total.variable[terms]
    end = 2 * edge + graph.side[tallies.holder][row]
    if np.bincount(end).max(initial=0) > 1:
        order = np.lexsort((row, -tallies.sizes[row], end))
        row, end = row[order], end[order]
    is_class = wanted.copy()
    while True:
        is_inner = np.append(False, end[1:] == end[:-1])[: len(end)]
        outer, parent = np.where(is_inner, np.roll(row, 1), _NONE), np.full(len(tallies), _NONE)
        parent[row] = outer
        if not len(crossing := row[parent[row] != outer]):
            break
        is_class[crossing] = False
        row, end = row[is_class[row]], end[is_class[row]]
    number, innermost = np.append(np.cumsum(is_class) - 1, _NONE), np.full(2 * graph.m, _NONE)
    is_last = ~np.roll(is_inner, -1)
    innermost[end[is_last]] = number[row[is_last]]
    agent, low, high = (own[is_class] for own in (tallies.holder, tallies.low, tallies.high))
    at_a, at_b = innermost.reshape(-1, 2).T
    return is_class, Classes(at_a, at_b, agent, number[parent[is_class]], low, high)
