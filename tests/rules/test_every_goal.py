"""No goal may ignore a rule: it holds by the oracle, or is refused."""

from dataclasses import dataclass

import numpy as np
import pytest
from all_rules_oracle import arrangement_of, has_meaning, random_job

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.table import EVERY_GOAL
from pairwell.rules.limits import Bar, Count, Limit
from pairwell.rules.rule import Rule, Violation, adding
from pairwell.rules.table import RULES

SOLVERS = {
    "stable": lambda market: pw.stable(market, whole=True),
    "ranks": pw.best_ranks,
    "popular": lambda market: pw.popular(market, break_ties=True),
    "trade": pw.trade,
    "groups": lambda market: pw.groups(market, (2, 3)),
    "slots": lambda market: pw.schedule(market, 2, None if market.sides else (2, 3)),
}
# A keyword that only qualifies others is tried with one of those.
COMPANIONS = {
    "columns": "same",
    "capacity": "apart",
    "may_close": "minimum",
    "if_possible": "apart",
    "not_again": "apart",
}
# These four goals must take every rule that has a meaning for them.
FULL = ("stable", "ranks", "groups", "slots")


def kinds_of(goal):
    return {"groups": ["groups"], "slots": ["places", "groups"]}.get(goal, ["places", "pairs"])


def job_with(keyword, goal, kind, seed):
    job = random_job(seed, kind, 1 + (goal == "slots"), [COMPANIONS.get(keyword, keyword)], False)
    job.size = (2, 3) if kind == "groups" else None
    job.rules.pop("if_possible", None)
    first = sorted(max(job.single_slots(), key=len))
    if keyword == "capacity":
        job.seats["q"] = 2
    job.rules |= {
        "capacity": {"capacity": {"q": 2}},
        "may_close": {"may_close": True},
        "if_possible": {"if_possible": ["apart"]},
        "not_again": {"not_again": [first[:1]]},
    }.get(keyword, {})
    return job


@pytest.mark.parametrize("goal", EVERY_GOAL)
@pytest.mark.parametrize("keyword", RULES)
def test_each_rule_holds_under_each_goal_or_is_refused(keyword, goal):
    rule = {"capacity": "minimum"}.get(keyword, COMPANIONS.get(keyword, keyword))
    for kind, seed in ((kind, seed) for kind in kinds_of(goal) for seed in range(2)):
        if kind != "places" and not has_meaning(rule, kind) and rule not in ("quota", "balance"):
            continue
        job = job_with(keyword, goal, kind, seed)
        is_possible = any(map(job.allows, job.arrangements()))
        try:
            result = SOLVERS[goal](job.market)
        except pw.InputError:
            assert goal not in FULL or not has_meaning(rule, kind, job.slots)
            continue
        except pw.InfeasibleError:
            assert not is_possible
            continue
        if isinstance(result, pw.Matching) and any(match.share < 1 for match in result.matches):
            assert not pw.check(job.market, result, goal).problems
            continue
        found = arrangement_of(result)
        assert job.allows(found)
        assert bool(result.unmet) == bool(job.shortfall(found))


@pytest.mark.parametrize("keyword", ["minimum", "supervisors", "priority", "each", "offered"])
def test_groups_refuse_the_rules_about_places(keyword):
    given = {
        "minimum": {"A": 1},
        "supervisors": {"Vale": {"places": ["A"]}},
        "priority": ["Skill:high"],
        "each": 2,
        "offered": {"A": [1]},
    }
    with pytest.raises(pw.InputError):
        pw.groups(random_job(0, "groups", rules=[]).market.with_rules(**{keyword: given[keyword]}))


@dataclass(frozen=True)
class Toy(Rule):
    """A rule that pairwell has never heard of: no two of these may be with each other."""

    members: tuple[int, ...]
    as_limit: str = "known"

    keyword = "toy"

    @classmethod
    def add(cls, market, given):
        return adding(market, [cls(tuple(map(market.names.index, given)))])

    @classmethod
    def stored(cls, market, rules):
        return [market.names.key(agent) for agent in rules[0].members]

    def worded(self, market):
        return "the toys must not meet"

    def limits(self, market):
        if self.as_limit == "unknown":
            yield Limit()
        elif market.sides is None:
            yield Bar(tuple((u, v) for u in self.members for v in self.members if u < v))
        else:
            places = np.flatnonzero(market.graph.side).tolist()
            yield Count(tuple(places), high=1, members=np.array(self.members))

    def violations(self, assignment):
        for group in assignment.groups():
            if len(set(group.members) & set(self.members)) > 1:
                yield Violation("Two toys meet.", self.worded(assignment.market))


def toy_market(kind, **toy):
    """A and B would be together, but for the toy rule."""
    if kind == "places":
        lists = {person: ["p", "q", "r"] for person in "AB"} | {"C": ["r", "q"], "D": ["r", "q"]}
        market = pw.Market.from_rankings(lists, list("pqr"), capacities=dict.fromkeys("pqr", 2))
    else:
        market = pw.Market.from_rankings(
            {row[0]: list(row[1:]) for row in ("ABCD", "BADC", "CDAB", "DCBA")}
        )
    return pw.Market(adding(unwrap(market), [Toy((0, 1), **toy)]))


CASES = [(goal, kind) for goal in EVERY_GOAL for kind in kinds_of(goal)]


@pytest.mark.parametrize(("goal", "kind"), CASES)
def test_a_new_rule_is_honoured_or_refused_and_then_checked(goal, kind):
    market = toy_market(kind)
    try:
        result = SOLVERS[goal](market)
    except pw.InputError as error:
        refusal = str(error)
    else:
        refusal = None
    if refusal:
        assert goal not in FULL
        assert "toy" in refusal or (goal, kind) == ("trade", "pairs")
        return
    for slot in arrangement_of(result):
        places = [{place for who, place, *_ in slot if who == toy} for toy in "AB"]
        assert places[0].isdisjoint(places[1]) if kind == "places" else ("A", "B") not in slot
    assert result.to_dict()["rules"]["toy"] == ["A", "B"]
    slot = [["A", "p"], ["B", "p"]] if kind == "places" else [["A", "B"], ["C", "D"]]
    wrong = {"groups": {"groups": slot}, "slots": {"slots": [slot]}}.get(goal, slot)
    assert "Two toys meet." in str(pw.check(market, wrong, goal))


@pytest.mark.parametrize(("goal", "kind"), CASES)
def test_a_kind_of_limit_that_no_solver_knows_is_refused_by_all(goal, kind):
    with pytest.raises(pw.InputError, match="cannot honour toy"):
        SOLVERS[goal](toy_market(kind, as_limit="unknown"))


@pytest.mark.parametrize(("goal", "kind"), [case for case in CASES if case[0] in FULL])
def test_a_new_rule_is_named_in_a_conflict_and_a_bystander_is_not(goal, kind):
    forced = {"minimum": {"A": 1}} if kind == "places" else {}
    market = toy_market(kind).with_rules(together=[("A", "B")], apart=[("A", "D")], **forced)
    with pytest.raises(pw.InfeasibleError) as raised:
        SOLVERS[goal](market)
    assert "the toys must not meet" in str(raised.value)
    assert "A and B must be together" in str(raised.value)
    assert "apart" not in str(raised.value)
