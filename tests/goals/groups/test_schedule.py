from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from groups_oracle import lawful, meetings, naming, pools, ruled, strangers
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.groups import check_plan, tally
from pairwell.goals.slots.solver import solve_slots
from pairwell.kernels.runtime import forced


@pytest.fixture
def compiled():
    with forced(compiled=True):
        yield


@pytest.mark.parametrize("n", range(2, 31, 2))
def test_everyone_meets_everyone(n):
    found = pw.schedule(strangers(n), n - 1)
    assert sorted(p for slot in found.slots for p in slot.pairs) == list(combinations(range(n), 2))
    assert found.optimal


@pytest.mark.parametrize("seed", range(3))
def test_32_in_fours_go_six_slots_without_a_repeat(compiled, seed):
    found = pw.schedule(strangers(32), 6, 4, seed=seed)
    assert len(set().union(*(meetings(slot.groups) for slot in found.slots))) == 6 * 8 * 6


@pytest.mark.parametrize(("n", "slots"), [(5, 2), (7, 4), (7, 7), (9, 3), (11, 5), (21, 12)])
def test_people_take_turns_in_the_trio_or_at_sitting_out(compiled, n, slots):
    trios = [max(slot.groups, key=len) for slot in pw.schedule(strangers(n), slots, 2).slots]
    alone = [slot.unmatched for slot in pw.schedule(strangers(n), slots).slots]
    for odd, size in ((trios, 3), (alone, 1)):
        turns = np.bincount(np.ravel(odd), minlength=n)
        assert turns.sum() == size * slots
        assert np.ptp(turns) <= 1


def test_a_schedule_without_repeats_comes_before_fair_turns(compiled):
    # After one trio, any three of the other four include a pair.
    assert tally(unwrap(pw.schedule(strangers(7), 2, 2))).repeats == 0


def test_a_monthly_rota_avoids_earlier_pairs_and_trios():
    rounds, trios = [], []
    for _ in range(3):
        (month,) = pw.schedule(ruled(strangers(15), not_again=tuple(rounds)), 1, 2).slots
        rounds.append(tuple(map(tuple, meetings(month.groups))))
        trios += max(month.groups, key=len)
    assert len({frozenset(pair) for pairs in rounds for pair in pairs}) == 3 * 9
    assert len(set(trios)) == 9


def test_partners_need_not_have_named_each_other(compiled):
    market = naming(10, 0)
    slot = pw.schedule(market, 2).slots[0]
    lists = unwrap(pw.schedule(market, 2)).choices
    assert len(slot.pairs) == 5
    ranks = [rank.tolist() for rank in unwrap(slot).match_ranks]
    assert ranks[0] == [lists[a].get(b, 0) for a, b in slot.pairs]
    assert "stable" not in str(slot).lower()


@settings(max_examples=40)
@given(pools(most=6), st.sampled_from([2, 3, (2, 3)]))
def test_two_slots_have_the_fewest_repeats_and_keep_their_bounds(pool, size):
    lists, rules = pool
    rules.pop("together", None)
    market, options = (
        ruled(pw.Market.from_rankings(lists), **rules),
        lawful(len(lists), rules, size),
    )
    if not options:
        with pytest.raises(pw.InfeasibleError):
            pw.schedule(market, 2, size)
        return
    earlier = {frozenset(pair) for pairs in rules.get("not_again", ()) for pair in pairs}

    def figures(one, other):
        one, other = meetings(one), meetings(other)
        met = sum(w in lists[v] for pair in [*one, *other] for v in pair for w in pair)
        return len(one & earlier) + len(other & (one | earlier)), met

    with forced(compiled=True):
        found = pw.schedule(market, 2, size)
    repeats, met = figures(*(slot.groups for slot in found.slots))
    every = [figures(*slots) for slots in product(options, repeat=2)]
    assert all(sorted(slot.groups) in map(sorted, options) for slot in found.slots)
    assert found.to_dict()["upper_bounds"]["met"] >= max(met for _, met in every)
    if size != 2 or sum(map(len, options[0])) % 2 == 0:
        assert repeats == min(every)[0]
    if found.optimal:
        assert met == max(met for _, met in every)


def workshops(seed, people, places, most):
    chance = np.random.default_rng(seed)
    titles = [f"w{place}" for place in range(places)]
    lists = {v: chance.permutation(titles)[: chance.integers(1, 6)].tolist() for v in range(people)}
    seats = dict(zip(titles, chance.integers(1, most + 1, places).tolist(), strict=True))
    return lists, seats | {"w0": most}, chance


@pytest.mark.parametrize("batch", range(4))
def test_places_reach_the_optimum_of_the_linear_program(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        lists, seats, chance = workshops(seed, people=6 + seed % 9, places=3 + seed % 4, most=5)
        slots, least = 2 + seed % 3, {w: int(chance.random() < 0.25) for w in seats}
        market = pw.Market.from_rankings(lists, list(seats), seats)
        market = ruled(market, minimum={market.agents.index(w): k for w, k in least.items()})

        # A variable for each choice and slot. A seat filled outweighs all ranks.
        cells = [(v, w, t) for v in lists for w in lists[v] for t in range(slots)]
        v, w, t = (np.array(column) for column in zip(*cells, strict=True))
        rows = [((v == x) & (t == s), 1) for x in lists for s in range(slots)]
        rows += [((v == x) & (w == y), 1) for x in lists for y in lists[x]]
        for y, s in product(seats, range(slots)):
            rows += [((w == y) & (t == s), seats[y]), (-1 * ((w == y) & (t == s)), -least[y])]
        costs = [lists[x].index(y) - 1000 for x, y, _ in cells]
        best = linprog(costs, *map(np.array, zip(*rows, strict=True)))
        if best.status == 2:
            with pytest.raises(pw.InfeasibleError):
                pw.schedule(market, slots)
            continue
        found = pw.schedule(market, slots)
        pairs = [pair for slot in found.slots for pair in slot.pairs]
        assert sum(lists[x].index(y) - 1000 for x, y in pairs) == round(best.fun)
        assert found.optimal


@settings(max_examples=60)
@given(st.integers(0, 999), st.sets(st.integers(0, 6), max_size=3))
def test_places_under_any_rules_agree_with_enumeration(seed, chosen):
    lists, seats, _ = workshops(seed, people=3, places=3, most=2)
    kinds = [
        {"together": ((0, 1),)},
        {"together": ((2, 3),)},
        {"apart": ((1, 2), (0, 4))},
        {"minimum": {3: 1}},
        {"minimum": {3: 2}, "may_close": True},
        {"supervisors": {"Vale": {"places": ["w0", "w1"], "capacity": 2, "minimum": 1}}},
        {"without": (1,)},
    ]
    rules = {name: rule for at in sorted(chosen) for name, rule in kinds[at].items()}
    market = ruled(pw.Market.from_rankings(lists, list(seats), seats), **rules)

    def is_lawful(places):
        load = Counter(places)
        return (
            all(load[w] <= seats[w] for w in seats)
            and (rules.get("together") != ((0, 1),) or 6 in chosen or places[0] == places[1])
            and (
                2 not in chosen or (places[0] != "w1" and (not places[1] or places[1] != places[2]))
            )
            and (load["w0"] != 1 if 4 in chosen else 3 not in chosen or load["w0"] > 0)
            and (5 not in chosen or 1 <= load["w0"] + load["w1"] <= 2)
            and (6 not in chosen or not places[1])
        )

    def total(pairs):
        return sum(lists[v].index(w) - 1000 for v, w in pairs)

    one = [
        places for places in product(*([None, *own] for own in lists.values())) if is_lawful(places)
    ]
    days = [[(v, w) for slot in day for v, w in enumerate(slot) if w] for day in product(one, one)]
    days = [day for day in days if len(set(day)) == len(day)]
    days = [day for day in days if 1 not in chosen or (2, "w0") in day]
    if not days:
        with pytest.raises(pw.InfeasibleError):
            pw.schedule(market, 2)
        return
    found = pw.schedule(market, 2)
    assert total(pair for slot in found.slots for pair in slot.pairs) == min(map(total, days))


def test_good_choices_and_free_slots_are_spread_over_people():
    market = pw.Market.from_rankings({v: list("wxyz") for v in "ABCD"}, list("wxyz"))
    for seed in range(5):
        got = [pair for slot in pw.schedule(market, 2, seed=seed).slots for pair in slot.pairs]
        assert [sum(v == x and w in "wx" for x, w in got) for v in "ABCD"] == [1] * 4
        short = pw.Market.from_rankings({v: list("wx") for v in "ABCD"}, list("wx"))
        got = [v for slot in pw.schedule(short, 2, seed=seed).slots for v, _ in slot.pairs]
        assert sorted(got) == list("ABCD")


def test_places_keep_an_earlier_schedule_and_avoid_an_earlier_day():
    lists, seats, _ = workshops(3, people=8, places=5, most=3)
    market = pw.Market.from_rankings(lists, list(seats), seats)
    before = pw.schedule(market, 2)
    after = solve_slots(unwrap(market), 2, keep=before.to_dict(), seed=5)
    assert after.slots == unwrap(before).slots
    alone = pw.Market.from_rankings({"Ann": ["Art", "Clay"]}, ["Art", "Clay"])
    assert pw.schedule(ruled(alone, not_again=(((0, 1),),)), 1).slots[0].pairs == [("Ann", "Clay")]


def test_a_minimum_that_too_few_can_fill_is_named():
    market = pw.Market.from_rankings({v: ["Art"] for v in "ABC"}, ["Art"], {"Art": 3})
    with pytest.raises(pw.InfeasibleError, match="Art needs 2 in each of 2 slots, but only 3"):
        pw.schedule(ruled(market, minimum={3: 2}), 2)


@pytest.mark.parametrize(
    ("slots", "fault"),
    [
        ([[["Ann", "Art"]], [["Ann", "Art"]]], "Ann has Art 2 times"),
        ([[["Ann", "Art"], ["Ann", "Clay"]]], "Slot 1: Ann has 2, but takes at most 1"),
        ([[["Ann", "Art"], ["Bo", "Art"]]], "Slot 1: Art has 2, but takes at most 1"),
        ([[["Bo", "Clay"]]], "no possible pairing"),
    ],
)
def test_the_check_rejects_wrong_schedules(slots, fault):
    market = pw.Market.from_rankings({"Ann": ["Art", "Clay"], "Bo": ["Art"]}, ["Art", "Clay"])
    verdict = check_plan(unwrap(market), {"slots": slots})
    assert not verdict.ok
    assert fault in str(verdict)


def test_a_school_day_with_places_that_may_close_is_proved():
    rng, places = np.random.default_rng(0), [f"w{i}" for i in range(14)]
    wanted = 1 / np.arange(1.5, 15)
    lists = {v: rng.choice(places, 4, False, wanted / wanted.sum()).tolist() for v in range(120)}
    market = pw.Market.from_rankings(lists, places)
    market = market.with_rules(capacity=10, minimum=8, may_close=True)
    found = pw.schedule(market, 3)
    assert found.optimal
    assert pw.check(market, found).ok


def test_whoever_loses_a_cancelled_place_is_listed_as_moved():
    places = ["Art", "Clay", "Judo"]
    market = pw.Market.from_rankings({"Ann": places}, places)
    before = pw.schedule(market, 2).to_dict()
    after = solve_slots(unwrap(market.with_rules(without=["Art"])), 2, keep=before)
    assert [row[1:] for row in after.listings[0].rows] == [("Ann", "Art", "Judo")]
    assert "1 move, the fewest possible." in after.claims
