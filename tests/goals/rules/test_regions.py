"""Markets too large to write out, made small here so that the exact answer is known."""

import numpy as np
import pytest
from all_rules_oracle import arrangement_of

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.rules import regions


def survey(n, seed, **options):
    chance = np.random.default_rng(seed)
    lists = [(v + chance.choice([-3, -2, -1, 1, 2, 3], 2, False)) % n for v in range(n)]
    return pw.Market.from_lists(lists, unlisted="last", **options)


def moved(result):
    return sum(row["change"] == "moved" for row in result.to_dict().get("moved", ()))


@pytest.fixture
def in_regions(monkeypatch):
    monkeypatch.setattr(regions, "_MOST_SEARCHED", 0)
    monkeypatch.setattr(regions, "_MOST_WRITTEN_OUT", 0)
    monkeypatch.setattr(regions, "_REGION", 12)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("solve", [pw.stable, pw.best_ranks])
def test_a_late_change_moves_as_few_as_the_exact_search(solve, seed, request):
    before = pw.stable(survey(26, seed), whole=True)
    market = before.market.with_rules(without=[3, 17], apart=[before.pairs[5]])
    exact = solve(market, keep=before)
    request.getfixturevalue("in_regions")
    found = solve(market, keep=before)
    assert (len(found.blocking) if solve is pw.stable else 0) == 0 or exact.blocking
    assert (found.size, moved(found)) == (exact.size, moved(exact))
    assert not pw.check(market, found).problems


@pytest.mark.parametrize("capacity", [1, 2])
def test_every_rule_holds_and_everyone_is_placed(in_regions, capacity):
    floor = {v: v % 3 for v in range(42)}
    market = survey(42, 0, capacities=dict.fromkeys(range(42), capacity))
    earlier = [(v, v + 3) for v in range(3)]
    market = market.with_rules(same=[floor], together=[(0, 21)], not_again=[earlier])
    result = pw.best_ranks(market)
    (pairs,) = arrangement_of(result)
    assert len(pairs) == 21 * capacity
    assert all(floor[u] == floor[v] for u, v in pairs)
    assert (0, 21) in pairs
    assert pairs.isdisjoint(earlier)
    assert not result.ranks_optimal


def test_fixed_pairs_that_cannot_be_get_their_conflict(in_regions):
    with pytest.raises(pw.InfeasibleError, match="0 takes 1 partner"):
        pw.stable(survey(20, 0).with_rules(together=[(0, 1), (0, 2)], apart=[(4, 5)]))


def test_no_time_still_places_everyone(in_regions):
    result = pw.stable(survey(40, 0).with_rules(without=[1, 2]), time_limit=0)
    assert result.size == 19
    assert "time limit" in result.notes[-1]


def test_the_pairs_of_a_large_market_are_never_written_out():
    market = survey(3000, 0)
    before = [(v, v + 1) for v in range(0, 3000, 2)]
    result = pw.best_ranks(market.with_rules(without=[7, 2000]), keep=before)
    assert (result.size, moved(result)) == (1499, 2)
    assert "no arrangement that places as many keeps more" in str(result)
    assert "could not rule them out" in str(pw.check(result.market, result, "ranks"))
    assert "arrays" not in vars(unwrap(market).graph.pairs)
