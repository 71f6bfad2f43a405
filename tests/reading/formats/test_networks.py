"""Markets from NetworkX graphs."""

import networkx as nx
import pytest
from formats_support import edge_rows

import pairwell as pw
from pairwell.api import unwrap

from_networkx = pw.Market.from_networkx


def graph_of(kind, *edges, **nodes):
    graph = kind()
    graph.add_nodes_from(nodes.items())
    graph.add_edges_from(edges)
    return graph


@pytest.mark.parametrize(
    ("attribute", "options", "best"),
    [
        ("score", {}, "z"),
        ("weight", {}, "z"),
        ("rank", {}, "y"),
        ("km", {"score": "km", "best": "low"}, "y"),
    ],
)
def test_each_arc_is_a_choice(attribute, options, best):
    arcs = [("x", "y", 1), ("x", "z", 2), ("y", "x", 1), ("z", "x", 1), ("y", "z", 5)]
    graph = graph_of(nx.DiGraph, *((u, v, {attribute: value}) for u, v, value in arcs))
    market = from_networkx(graph, **options)
    assert (market.rankings()["x"][0], market.n_edges) == (best, 2)
    assert from_networkx(graph, unlisted="last", **options).n_edges == 3


def test_nodes_come_back_as_given_even_if_isolated():
    graph = nx.grid_2d_graph(1, 2)
    graph.add_node(frozenset({1}))
    result = pw.stable(from_networkx(graph))
    assert (result.pairs, result.unmatched) == ([((0, 0), (0, 1))], [frozenset({1})])
    assert from_networkx(graph, unlisted="last").n_edges == 3


def test_parallel_edges_are_contracts_with_one_score_or_one_for_each_end():
    edges = (1, 2, {"score": {2: 5, 1: 3}, "weight": 7}), (2, 1, {"score": 4})
    market = from_networkx(graph_of(nx.MultiGraph, *edges))
    assert edge_rows(market) == [(1, 2, 3, 5), (1, 2, 4, 4)]
    assert unwrap(market).graph.weight.tolist() == [7, 1]


@pytest.mark.parametrize(("kind", "scores"), [(nx.Graph, (1, 2)), (nx.DiGraph, (2, 1))])
def test_sides_and_capacities_come_from_the_nodes(kind, scores):
    edge = "h", "r", {"score_a": 1, "score_b": 2}
    graph = graph_of(kind, edge, h={"bipartite": 1, "capacity": 2}, r={"bipartite": 0})
    market = from_networkx(graph, capacities={"r": 3})
    assert market.sides == (("r",), ("h",))
    assert edge_rows(market) == [("r", "h", *scores)]
    assert unwrap(market).graph.capacity.tolist() == [3, 2]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ({"x": ["y"]}, "Expected a NetworkX graph"),
        (nx.Graph(), "nobody in it"),
        (graph_of(nx.Graph, (1, 1)), "themselves"),
        (graph_of(nx.Graph, (1, 2, {"liking": 1})), 'have "liking", but no score'),
        (graph_of(nx.Graph, (1, 2, {"score": 1}), (2, 3)), 'from "2" to "3": "score" is None'),
        (graph_of(nx.DiGraph, (1, 2, {"score": float("nan")})), '"score" is nan'),
        (graph_of(nx.Graph, (1, 2, {"score": {1: 1}})), 'is None for "2"'),
        (graph_of(nx.Graph, (1, 2, {"score_a": 1, "score_b": 2})), "could belong to either"),
        (graph_of(nx.MultiDiGraph, (1, 2), (1, 2)), "Parallel arcs"),
        (graph_of(nx.Graph, ("x", "y"), x={"bipartite": 0}), 'neither 0 nor 1 for "y"'),
        (graph_of(nx.Graph, ("x", "y"), x={"bipartite": 0}, y={"bipartite": 0}), "on one side"),
        (graph_of(nx.Graph, x={"capacity": "two"}), 'The capacity of "x"'),
    ],
)
def test_faults_are_named(graph, message):
    with pytest.raises(pw.InputError, match=message):
        from_networkx(graph)
