"""Streams of markets, over threads and over a cluster."""

import itertools
from functools import partial

import pytest

import pairwell as pw

MAKERS = [partial(pw.generate, 40 + seed, 4, grades=3, seed=seed) for seed in range(12)]


def summary(results):
    return [(result.matches, result.upper_bound) for result in results]


def test_threads_give_the_results_in_order():
    expected = summary(pw.stable(make(), seed=5) for make in MAKERS)
    assert summary(pw.solve_many(MAKERS, workers=3, seed=5)) == expected
    assert summary(pw.solve_many((make() for make in MAKERS), seed=5)) == expected


def test_an_endless_stream_is_read_only_a_little_ahead():
    made = itertools.count()
    results = pw.solve_many((pw.generate(4, seed=seed) for seed in made), pw.popular, workers=2)
    assert [result.goal for result in itertools.islice(results, 3)] == ["popular"] * 3
    results.close()
    assert next(made) < 20


def test_an_error_arrives_in_its_turn():
    results = pw.solve_many([pw.generate(4), "not a market"])
    assert next(results).size >= 1.5
    with pytest.raises(pw.InputError, match="Expected a Market"):
        next(results)


def test_a_dask_cluster_gives_identical_results():
    from distributed import Client, LocalCluster

    markets = [*MAKERS[:4], MAKERS[4](), pw.Market.from_lists([[1, 2], [2, 0], [0, 1]])]
    with (
        LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        remote = summary(pw.solve_many(markets, executor=client.get_executor(), rounds=5))
    assert remote == summary(pw.solve_many(markets, rounds=5))
