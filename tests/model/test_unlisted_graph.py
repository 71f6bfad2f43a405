"""The graph of `unlisted="last"`, against one with every pair written out."""

import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from unlisted_oracle import surveys

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.building.choices import build_market
from pairwell.model.graph import Graph
from pairwell.reading.formats.edge_unlisted import with_unlisted_last


def rows(graph):
    edges = np.arange(graph.m)
    return list(zip(*graph.ends(edges), *graph.scores(edges), strict=True))


def other_pairs(market, taken):
    side = market.graph.side
    pairs = combinations(range(market.n_agents), 2)
    return [p for p in pairs if set(p) not in taken and (side is None or side[p[0]] != side[p[1]])]


def assert_acts_as_its_arrays(graph, data):
    level = np.array([data.draw(st.sampled_from([-np.inf, 0, 1, 2])) for _ in range(graph.n)])
    u, v = np.array(
        data.draw(st.lists(st.integers(0, graph.n - 1), min_size=8, max_size=8))
    ).reshape(2, 4)

    def answers(of):
        found = of.degrees, of.edges_above(level), of.edges_between(u, v)
        fewer = of.dropping(np.arange(1, of.m, 3))
        kept = of.keeping(np.arange(of.m) % 2 == 0)
        return [*map(list, found), rows(kept), rows(fewer), list(fewer.degrees)]

    lazily = answers(pickle.loads(pickle.dumps(replace(graph, capacity=graph.capacity))))
    assert "arrays" not in vars(graph.pairs)
    ordinary = replace(graph, score_a=graph.score_a)
    assert type(ordinary) is Graph
    assert lazily == answers(ordinary)


@given(surveys(), st.data())
def test_choices_give_every_pair_that_is_not_avoided_row_by_row(choices, data):
    market = build_market(choices, "last")
    who, whom, score = market.listed_preferences()
    scores, last = dict(zip(zip(who, whom, strict=True), score, strict=True)), market.unlisted_score
    assert scores.items() >= {((u, v), s) for u, v, s in zip(*choices.preferences, strict=True)}
    assert rows(market.graph) == [
        (a, b, scores.get((a, b), last), scores.get((b, a), last))
        for a, b in other_pairs(market, [*map(set, choices.avoid)])
    ]
    assert_acts_as_its_arrays(market.graph, data)


@given(surveys(), st.data())
def test_given_edges_keep_their_numbers_and_the_rest_follow(choices, data):
    before = build_market(choices)
    twice = before.graph.keeping(np.arange(before.n_edges).repeat(2)[::-1])
    market = with_unlisted_last(replace(before, graph=twice))
    last = market.unlisted_score
    rest = other_pairs(market, [set(row[:2]) for row in rows(twice)])
    assert rows(market.graph) == rows(twice) + [(a, b, last, last) for a, b in rest]
    assert_acts_as_its_arrays(market.graph, data)


def test_the_limit_applies_only_to_what_needs_every_pair():
    n = 70_000  # more pairs than 32 bits can count
    market = pw.Market.from_lists((np.arange(n) ^ 1)[:, None], unlisted="last")
    assert market.n_edges == n * (n - 1) // 2
    assert unwrap(market).named_ends(np.array([market.n_edges - 1])) == ([n - 2], [n - 1])
    assert pw.check(market, np.arange(n).reshape(-1, 2))
    with pytest.raises(pw.InputError, match="would create 2,449,965,000 possible pairings"):
        pw.popular(market)
