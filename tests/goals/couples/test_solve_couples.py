import pickle
import random

import pytest
from couples_oracle import EVERY_KIND, IN_CLASS, instances, random_instance
from hypothesis import given, settings
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap

ADJUST = st.sampled_from(["up", "down", "balanced"])
FEWER = settings(max_examples=settings().max_examples // 2)


def assert_honest(instance, result):
    """Check everything that a result claims against enumeration."""
    matching, changes = dict(result.pairs), result.capacity_changes
    changed = instance.changed(changes)
    assert result.size == len(matching)
    assert set(changes.values()) <= {1, -1}
    assert changed.is_matching(matching)
    assert set(result.blocking) == changed.blocking(matching)
    for market in [instance, changed][: 1 + bool(changes)]:
        stable = [m for m in market.matchings() if len(m) > result.upper_bound]
        assert all(map(market.blocking, stable))
    assert result.optimal == (not result.blocking and result.size == result.upper_bound)


def best_possible(instance):
    return min((len(instance.blocking(m)), -len(m)) for m in instance.matchings())


@given(instances(IN_CLASS), ADJUST, st.integers(0, 5))
def test_the_single_pass_is_stable_once_capacities_move(instance, adjust, seed):
    result = pw.stable(instance.market(), rounds=0, adjust=adjust, seed=seed)
    assert not result.blocking
    assert_honest(instance, result)
    moves = list(result.capacity_changes.values())
    assert len(moves) <= len(instance.couples)
    assert {"up": set(moves) <= {1}, "down": set(moves) <= {-1}, "balanced": sum(moves) in (0, 1)}[
        adjust
    ]


@given(instances(IN_CLASS), ADJUST)
@FEWER
def test_by_default_a_small_market_gets_no_needless_change(instance, adjust):
    result = pw.stable(instance.market(), adjust=adjust)
    assert not result.blocking
    assert_honest(instance, result)
    blocking, size = best_possible(instance)
    assert bool(result.capacity_changes) == bool(blocking)
    assert blocking or (result.size == -size and result.optimal)


@given(instances())
def test_exact_is_largest_stable_or_least_blocked(instance):
    result = pw.stable(instance.market(), exact=True)
    assert not result.capacity_changes
    assert_honest(instance, result)
    assert (len(result.blocking), -result.size) == best_possible(instance)
    assert result.optimal == (not result.blocking)
    assert unwrap(result).whole_exists == (False if result.blocking else None)


@given(instances(("arbitrary", "together")))
@FEWER
def test_lists_outside_the_class_keep_the_capacities(instance):
    market = instance.market()
    result = pw.stable(market)
    assert_honest(instance, result)
    if unwrap(market).couples.outside:
        assert not result.capacity_changes
        assert (len(result.blocking), -result.size) == best_possible(instance)


@pytest.fixture
def without_exact_model(monkeypatch):
    """What a market too large for the exact model gets."""
    monkeypatch.setattr("pairwell.goals.stable.couples.run.model_size", lambda *_: 10**6)


@pytest.mark.usefixtures("without_exact_model")
@pytest.mark.parametrize("kinds", [IN_CLASS, EVERY_KIND])
def test_the_searches_are_sound_and_never_worse_than_the_single_pass(kinds):
    for seed in range(25):
        instance = random_instance(seed, kinds, scale=5)
        merits = []
        for rounds in 0, None:
            result = pw.stable(instance.market(), rounds, seed=seed)
            changed, matching = instance.changed(result.capacity_changes), dict(result.pairs)
            assert changed.is_matching(matching)
            assert set(result.blocking) == changed.blocking(matching)
            merits.append((-len(result.capacity_changes), result.size))
        assert merits[1] >= merits[0]


@pytest.mark.usefixtures("without_exact_model")
@pytest.mark.parametrize("in_step", [False, True])
def test_the_search_places_more_where_hospitals_are_indifferent(in_step):
    rng, places = random.Random(0), list(range(100))
    lists = {f"r{i}": [rng.sample(places, 3)] for i in range(200)}
    couples = {(f"r{i}", f"r{i + 1}"): None for i in range(0, 20, 2)}
    if in_step:
        couples = {(u, v): list(zip(*lists[u], *lists[v], strict=True)) for u, v in couples}
    market = pw.Market.from_rankings(lists, places, dict.fromkeys(places, 2), couples)
    assert pw.stable(market).size > pw.stable(market, rounds=0).size


@pytest.mark.usefixtures("both_ways")
def test_the_single_pass_compiled_or_not():
    instance = random_instance(3, IN_CLASS, scale=10)
    result = pw.stable(instance.market(), rounds=0)
    assert not instance.changed(result.capacity_changes).blocking(dict(result.pairs))


def first_example():
    hospitals = {"A": ["u", "s"], "B": ["s", "v"]}
    return pw.Market.from_rankings({"s": ["A", "B"]}, hospitals, couples={("u", "v"): [("A", "B")]})


@pytest.mark.parametrize("rounds", [0, None])
def test_a_market_without_a_stable_matching_has_four_answers(rounds):
    up, down = (pw.stable(first_example(), rounds, adjust=adjust) for adjust in ("up", "down"))
    assert (up.capacity_changes, dict(up.pairs)) in [
        ({"A": 1}, {"s": "A", "u": "A", "v": "B"}),
        ({"B": 1}, {"s": "B", "u": "A", "v": "B"}),
    ]
    assert (down.capacity_changes, down.pairs) in [
        ({"A": -1}, [("s", "B")]),
        ({"B": -1}, [("s", "A")]),
    ]
    assert ("No stable matching exists at the original capacities." in up.notes) == (rounds is None)
    assert any("does not carry over" in note for note in up.notes)
    assert not down.optimal


def test_its_least_blocked_matching_places_the_couple():
    result = pw.stable(first_example(), exact=True)
    assert sorted(result.pairs) == [("u", "A"), ("v", "B")]
    assert result.blocking == [("s", "B")]


def test_both_at_one_hospital():
    couples = {("u", "v"): [("A", "A")]}
    market = pw.Market.from_rankings({"s": ["A"]}, {"A": ["u", "s", "v"]}, {"A": 2}, couples)
    up, down = (pw.stable(market, adjust=adjust) for adjust in ("up", "down"))
    assert (up.capacity_changes, up.size) == ({"A": 1}, 3)
    assert (down.capacity_changes, down.pairs) == ({"A": -1}, [("s", "A")])
    assert pw.stable(market, exact=True).blocking == [("s", "A")]


@pytest.mark.parametrize("rounds", [0, None])
def test_a_change_is_dropped_where_the_checker_shows_it_needless(rounds):
    market = pw.Market.from_rankings({}, {"A": ["u", "v"]}, couples={("u", "v"): [("A", "A")]})
    result = pw.stable(market, rounds)
    assert (result.capacity_changes, result.pairs) == ({}, [])


@pytest.mark.parametrize("seed", range(6))
def test_copies_of_the_jobs_place_all_three(seed):
    couples, hospitals = {("u", "v"): [("A", "B")]}, {"A": [["s", "u"]], "B": ["v"]}
    market = pw.Market.from_rankings({"s": ["A", "C"]}, hospitals | {"C": ["s"]}, couples=couples)
    assert pw.stable(market, rounds=0, seed=seed).size == 3
    # Without C the single pass may place half of what is possible, and the default mends that.
    market = pw.Market.from_rankings({"s": ["A"]}, hospitals, couples=couples)
    assert pw.stable(market, seed=seed).size == 2


@pytest.mark.parametrize("seed", range(8))
def test_the_search_does_not_trade_a_couple_for_two_singles(seed):
    hospitals = {"A": [["u", "s"]], "B": [["v", "t"]]}
    singles = {"s": ["A"], "t": ["B"]}
    market = pw.Market.from_rankings(singles, hospitals, couples={("u", "v"): [("A", "B")]})
    before, after = (dict(pw.stable(market, rounds, seed=seed).pairs) for rounds in (0, None))
    assert "u" in after or "u" not in before


def test_couples_outside_the_class_do_not_lose_every_tie():
    couples = {("u", "v"): [("A", "A"), ("B", "B")]}
    market = pw.Market.from_rankings({"s": ["A"], "t": ["A"]}, None, {"A": 2, "B": 0}, couples)
    winners = {min(dict(pw.stable(market, seed=seed).pairs)) for seed in range(20)}
    assert winners == {"s", "u"}


def test_balanced_changes_add_up_to_nothing():
    copies = range(4)
    market = pw.Market.from_rankings(
        {f"s{i}": [f"A{i}"] for i in copies},
        {f"A{i}": [f"u{i}", f"s{i}", f"v{i}"] for i in copies},
        {f"A{i}": 2 for i in copies},
        {(f"u{i}", f"v{i}"): [(f"A{i}", f"A{i}")] for i in copies},
    )
    assert sorted(pw.stable(market, adjust="balanced").capacity_changes.values()) == [-1, -1, 1, 1]


def interrupt(_):
    raise KeyboardInterrupt


def stop(_):
    raise StopIteration


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("ending", [{"time_limit": 0}, {"progress": interrupt}, {"progress": stop}])
def test_a_search_cut_short_still_gives_a_checked_result(exact, ending):
    cut_short = 0
    for seed in range(6):
        instance = random_instance(seed, (IN_CLASS, EVERY_KIND)[seed % 2], scale=4)
        result = pw.stable(instance.market(), exact=exact, **ending)
        changed, matching = instance.changed(result.capacity_changes), dict(result.pairs)
        assert changed.is_matching(matching)
        assert set(result.blocking) == changed.blocking(matching)
        assert not (exact and result.capacity_changes)
        cut_short += any("best result it had found" in note for note in result.notes)
    assert cut_short


def test_results_repeat_and_survive_pickling_and_saving():
    for market in first_example(), random_instance(1, scale=5).market():
        result = pw.stable(market, rounds=0, seed=7)
        copy = pickle.loads(pickle.dumps(result))
        assert copy.to_dict() == result.to_dict() == pw.stable(market, rounds=0, seed=7).to_dict()
        assert pw.check(market, result.to_dict()).blocking == result.blocking


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"adjust": "sideways"}, "balanced"),
        ({"gamma": 1}, "not supported with couples"),
        ({"favour": "b"}, "favour"),
    ],
)
def test_options_that_do_not_apply_are_refused(option, message):
    with pytest.raises(pw.InputError, match=message):
        pw.stable(first_example(), **option)


@pytest.mark.parametrize(("name", "placed"), [("hrtc-iain", 105), ("test2", 4)])
def test_glasgow_instances(public_data, name, placed):
    result = pw.stable(pw.read(public_data / "glasgow" / f"{name}.instance"))
    assert (result.size, result.optimal) == (placed, True)
