"""Schedules of places under old and new rules, against enumeration and the exact model."""

import random
from dataclasses import replace

import numpy as np
import pytest
from all_rules_oracle import arrangement_of, random_job

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.slots import nesting, search
from pairwell.goals.slots.day import Day


def both_ways(solve):
    """Return the result as for a small market, and with the steps for larger ones."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_SMALL", 4)
        patch.setattr(search, "_NARROW", 6)
        patch.setattr(search, "_SPLITS_WITH_CLOSINGS", 2)
        patch.setattr(search, "_PATIENCE", 1)
        as_larger = solve()
    return solve(), as_larger


def assert_impossible(solve):
    with pytest.raises(pw.InfeasibleError):
        solve()


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_rules_and_wishes_agrees_with_enumeration(seed):
    job = random_job(seed, "places", slots=2, places_rank=False)
    if (best := job.best("slots")) is None:
        both_ways(lambda: assert_impossible(lambda: job.solve("slots")))
        return
    for found in both_ways(lambda: job.solve("slots")):
        arrangement = arrangement_of(found)
        assert job.allows(arrangement)
        assert job.objective(arrangement, "slots") == best
        assert found.optimal
        assert bool(found.unmet) == bool(job.shortfall(arrangement))


@pytest.mark.parametrize("seed", range(200, 220))
def test_a_late_change_fills_the_most_seats_and_then_moves_the_fewest(seed):
    job = random_job(seed, "places", slots=2, places_rank=False)
    every = list(job.arrangements())
    earlier, allowed = random.Random(seed).choice(every), list(filter(job.allows, every))

    def solve():
        return pw.schedule(job.market, 2, keep=job.as_result(earlier))

    def objective(arrangement):
        _, size, *rest = job.objective(arrangement, "slots")
        moves = sum(len(was - now) for was, now in zip(earlier, arrangement, strict=True))
        return size, moves, *rest

    if not allowed:
        both_ways(lambda: assert_impossible(solve))
        return
    best = min(map(objective, allowed))
    for found in both_ways(solve):
        assert objective(arrangement_of(found)) == best
        assert found.optimal


def school(people=60, places=8, unlisted=None, **rules):
    chance, titles = np.random.default_rng(0), [f"w{place}" for place in range(places)]
    appeal = 1 / np.arange(1.5, places + 1)
    lists = {
        f"s{person}": chance.choice(titles, 4, False, appeal / appeal.sum()).tolist()
        for person in range(people)
    }
    columns = {"Year": {name: str(chance.integers(7, 10)) for name in lists}}
    market = pw.Market.from_rankings(lists, titles, **({"unlisted": unlisted} if unlisted else {}))
    return market.with_rules(columns=columns, **({"capacity": 10} | rules))


def figures(schedule):
    slots = [unwrap(slot) for slot in schedule.slots]
    ranks = np.concatenate([slot.match_ranks[0] for slot in slots])
    return len(ranks), ranks.sum()


@pytest.mark.parametrize(
    "rules", [{"apart": [("s0", "s1"), ("s2", "s3")]}, {"quota": ["Year:1-4"], "minimum": 4}]
)
def test_limits_that_nest_need_no_search_and_give_the_exact_optimum(monkeypatch, rules):
    with monkeypatch.context() as patch:
        patch.delattr(search, "_Search")
        by_flow = pw.schedule(school(**rules), 3)
    relaxed = nesting.Nesting.of(Day.of(unwrap(school()), 3))
    monkeypatch.setattr(nesting.Nesting, "of", lambda _: replace(relaxed, is_complete=False))
    searched = pw.schedule(school(**rules), 3)
    assert searched.optimal
    assert by_flow.optimal
    assert figures(by_flow) == figures(searched)


@pytest.mark.parametrize(
    "rules",
    [
        {"minimum": 7, "may_close": True},
        {"together": [(f"s{person}", f"s{person + 1}") for person in range(0, 40, 2)]},
        {"offered": {"w0": [1], "w1": [1, 2]}, "balance": ["Year"]},
    ],
)
def test_with_no_time_the_schedule_keeps_the_rules_and_is_nearly_full(rules):
    market = school(unlisted="last", **rules)
    found = pw.schedule(market, 3, time_limit=0)
    assert pw.check(market, found).ok
    assert figures(found)[0] >= 0.9 * 180


def test_a_search_of_only_some_unlisted_places_proves_no_more_than_the_flow(monkeypatch):
    market = school(10, unlisted="last", minimum=4, may_close=True)
    whole = pw.schedule(market, 2)
    monkeypatch.setattr(search, "_HUGE", 100)
    monkeypatch.setattr(search, "_UNLISTED_EACH", 1)
    monkeypatch.setattr(search, "_PATIENCE", 1)
    part = pw.schedule(market, 2)
    assert (whole.optimal, part.optimal) == (True, False)
    assert figures(part)[0] == figures(whole)[0] == 20


def test_a_conflict_names_only_rules_that_play_a_part():
    together = [("s0", "s1"), ("s1", "s2"), ("s10", "s11")]
    market = school(12, unlisted="last", capacity=2, together=together, apart=[("s5", "s6")])
    with pytest.raises(pw.InfeasibleError) as error:
        pw.schedule(market.with_rules(minimum={"s0": 1, "w3": 1}), 2)
    assert all(name in str(error.value) for name in ("s0", "s1", "s2"))
    assert not any(name in str(error.value) for name in ("s5", "s10", "w3"))


def test_an_offer_beyond_the_last_slot_gets_a_note():
    found = pw.schedule(school(12, offered={"w0": [2, 4]}), 3)
    assert any("w0" in note and "--slots 4" in note for note in found.notes)
