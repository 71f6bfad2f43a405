"""Public files as they were published, against their edge tables."""

from survey_files import seats

import pairwell as pw


def lists(market, side=None):
    """Return the rankings by the digits in each name, with ties as sets."""

    def number(name):
        return int(name.lstrip("spu"))

    return {
        number(name): [{*map(number, p if isinstance(p, list) else [p])} for p in places]
        for name, places in market.rankings(side).items()
        if places
    }


def test_wpi_matrices(public_data):
    files = (f"wpi/{name}.csv" for name in ("student_preference", "project_preference"))
    market = pw.read(
        *(public_data / name for name in files), capacities=public_data / "wpi/project_capacity.csv"
    )
    edges = pw.read(
        public_data / "edges/wpi.csv", capacities=public_data / "edges/wpi-capacities.csv"
    )
    assert (market.n_agents, market.n_edges) == (974, 14_359)
    assert [lists(market, side) for side in "ab"] == [lists(edges, side) for side in "ab"]
    assert {f"p{name}": n for name, n in seats(market).items()} == seats(edges)


def test_bitcoin_ratings(public_data):
    market = pw.read(public_data / "bitcoin/soc-sign-bitcoinalpha.csv")
    assert market.n_edges == 9_678
    assert lists(market) == lists(pw.read(public_data / "edges/bitcoin-alpha.csv"))
