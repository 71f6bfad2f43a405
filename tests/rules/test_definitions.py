"""The checks of every rule and wish, held against the oracle on right and wrong arrangements."""

import json
import random
from dataclasses import replace

import pytest
from all_rules_oracle import NEW_RULES, OLD_RULES, has_meaning, random_job
from hypothesis import given, settings
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.given import read_given
from pairwell.checks.moves import blocking_under_rules
from pairwell.model.assignment import Assignment
from pairwell.output.files.rankings_json import rankings_json
from pairwell.rules.in_force import findings
from pairwell.rules.table import stored_rules

SEEDS = st.integers(0, 10**9)
SHAPES = [("places", 1), ("places", 2), ("pairs", 1), ("groups", 1), ("groups", 2)]


def found_in(market, arrangement):
    market = unwrap(market)
    slots = [
        Assignment(market, [tuple(map(market.names.index, m)) for m in sorted(slot)], slot=number)
        for number, slot in enumerate(arrangement)
    ]
    return findings(slots)


def some(job, seed, count=12):
    every = list(job.arrangements())
    return random.Random(seed).sample(every, min(count, len(every)))


@pytest.mark.parametrize(("kind", "slots"), SHAPES)
@settings(max_examples=settings().max_examples // 3)
@given(seed=SEEDS)
def test_what_is_broken_and_the_shortfall_are_as_defined(kind, slots, seed):
    job = random_job(seed, kind, slots)
    for arrangement in some(job, seed):
        found = found_in(job.market, arrangement)
        assert (not found.broken) == job.allows(arrangement)
        if not found.broken:
            assert found.shortfall == job.shortfall(arrangement)


@pytest.mark.parametrize("rule", sorted({*OLD_RULES, *NEW_RULES} - {"priority"}))
def test_check_reports_a_breach_of_each_rule(rule):
    seen = 0
    for seed, (kind, slots) in zip(range(15), SHAPES * 3, strict=True):
        if not has_meaning(rule, kind, slots):
            continue
        job = random_job(seed, kind, slots, [rule])
        job.rules.pop("if_possible", None)
        for arrangement in (one for one in some(job, seed, 40) if job.breaches(one)):
            verdict, seen = pw.check(job.market, job.as_result(arrangement)), seen + 1
            if rule in ("balance", "friends"):
                assert not verdict.problems
                assert "A wish is not met" in str(verdict)
            else:
                assert verdict.problems
    assert seen


@pytest.mark.parametrize("kind", ["places", "pairs"])
@settings(max_examples=settings().max_examples // 2)
@given(seed=SEEDS)
def test_the_blocking_pairs_are_as_defined(kind, seed):
    job = random_job(seed, kind)
    market = unwrap(job.market)
    for arrangement in filter(job.allows, some(job, seed, 20)):
        shares = read_given(market, job.as_result(arrangement)).shares
        blocking = zip(*market.named_ends(blocking_under_rules(market, shares)), strict=True)
        assert sorted(blocking) == sorted(job.blocking(arrangement))


@pytest.mark.parametrize(("kind", "slots"), SHAPES[:3])
@settings(max_examples=settings().max_examples // 5)
@given(seed=SEEDS)
def test_rules_mean_the_same_after_they_were_stored(kind, slots, seed, tmp_path_factory):
    job = random_job(seed, kind, slots)
    stored = json.loads(json.dumps(stored_rules(unwrap(job.market))))
    path = tmp_path_factory.getbasetemp() / "market.json"
    path.write_bytes(rankings_json(unwrap(job.market)))
    again = replace(job, rules=stored).market
    assert stored_rules(unwrap(again)) == stored
    for market in again, pw.read(path):
        assert market.rankings() == job.market.rankings()
        for arrangement in some(job, seed, 5):
            one, other = (found_in(m, arrangement) for m in (market, job.market))
            assert (len(one.broken), one.shortfall) == (len(other.broken), other.shortfall)
