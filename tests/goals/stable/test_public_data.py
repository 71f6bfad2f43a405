"""Sizes on public data sets, with default options."""

import pytest

import pairwell as pw


def read(folder, name):
    capacities = folder / "edges" / f"{name}-capacities.csv"
    return pw.read(
        folder / "edges" / f"{name}.csv", capacities=capacities if capacities.exists() else None
    )


@pytest.mark.parametrize(("name", "about"), [("bitcoin-alpha", 767), ("glasgow-smti", 9880)])
def test_the_papers_algorithm_alone(public_data, name, about):
    assert pw.stable(read(public_data, name), rounds=0).size == pytest.approx(about, abs=10)


@pytest.mark.parametrize(
    ("name", "least", "bound"),
    [
        ("bitcoin-alpha", 780, 820),
        ("glasgow-smti", 9933, 9941),
        ("wpi", 921, 928),
        ("glasgow-hrt", 756, 759),
    ],
)
def test_the_default_search(public_data, name, least, bound):
    market = read(public_data, name)
    for seed in range(5):
        result = pw.stable(market, seed=seed)
        assert least <= result.size <= result.upper_bound <= bound
