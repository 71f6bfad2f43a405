"""Each fact that an explanation states, against the input as it was written and the matches."""

import math
import re
from collections import defaultdict

from hypothesis import given, reject
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.output.explaining.explain import _stored_explainer
from pairwell.output.explaining.reasons import Kind, reason_for, reason_without_choice

NAMES = "ABCDEF"
CAPACITIES = st.sampled_from([1, 1, 1, 1, 1, 1, 2, 2, 0])


class Truth:
    """A market and a matching in plain Python. `offers[v][edge]` is (other, v's score)."""

    def __init__(self, market, offers, capacity, thresholds=None, nothing=-math.inf):
        self.market, self.offers, self.capacity = market, offers, capacity
        self.thresholds, self.nothing = thresholds, nothing
        self.options = {}

    def use(self, matches):
        self.share = defaultdict(float, {edge: share for *_, share, edge in matches})
        rows = [dict(zip(["a", "b", "share", "edge"], match, strict=True)) for match in matches]
        self.stored = {"format": 1, "matches": rows, "options": self.options}

    def held(self, v):
        return [score for edge, (_, score) in self.offers[v].items() if self.share[edge]]

    def is_full(self, v):
        return sum(self.share[edge] for edge in self.offers[v]) == self.capacity[v]

    def gain(self, v, edge):
        have = min(self.held(v), default=math.inf) if self.is_full(v) else self.nothing
        return self.offers[v][edge][1] - have

    def blocks(self, u, v, edge):
        low, high = sorted([self.gain(u, edge), self.gain(v, edge)])
        gamma, delta = self.thresholds or (0, 0)
        return (
            self.share[edge] < 1 and low > 0 and low >= gamma and delta <= high and delta < math.inf
        )


@st.composite
def any_matching(draw, truth):
    """Mostly any half-matching at all, and now and then a stable one."""
    if draw(st.integers(0, 3)) == 3:
        return pw.stable(truth.market, rounds=0, **truth.options).matches
    room, matches = dict(truth.capacity), []
    ends = {edge: (v, other) for v in truth.offers for edge, (other, _) in truth.offers[v].items()}
    for edge in draw(st.permutations(sorted(ends))):
        share = draw(st.sampled_from([0, 0.5, 1, 1, 1]))
        if share and all(room[v] >= share for v in ends[edge]):
            room.update({v: room[v] - share for v in ends[edge]})
            matches.append((*ends[edge], share, edge))
    return matches


@st.composite
def contracts(draw):
    """Scored multigraphs with thresholds."""
    pair = st.permutations(NAMES[:5]).map(lambda names: names[:2])
    edges = draw(st.lists(st.tuples(pair, st.integers(1, 4), st.integers(1, 4)), min_size=5))
    capacity = {v: draw(CAPACITIES) for v in NAMES[:5]}
    offers = {v: {} for v in capacity}
    for edge, ((a, b), for_a, for_b) in enumerate(edges):
        offers[a][edge], offers[b][edge] = (b, for_a), (a, for_b)
    columns = zip(*((*pair, *scores) for pair, *scores in edges), strict=True)
    market = pw.Market.from_edges(*columns, capacities=capacity, two_sided=False, agents=[*offers])
    thresholds = draw(st.sampled_from([(2, 2), (0, 2), (1, 3), (2, math.inf), None]))
    truth = Truth(market, offers, capacity, thresholds, draw(st.sampled_from([0, 1, -math.inf])))
    truth.options = dict(zip(["gamma", "delta"], thresholds or (), strict=False))
    truth.options["unmatched_score"] = truth.nothing
    truth.use(draw(any_matching(truth)))
    return truth


@st.composite
def surveys(draw, capacities=CAPACITIES):
    """Ranked lists with ties, one-way choices, people to avoid and people not listed."""
    sides = draw(st.sampled_from([[NAMES], [NAMES[:4], NAMES[4:]]]))
    rank, lists = {}, []
    for own, others in zip(sides, reversed(sides), strict=True):
        lists.append({})
        for v in own:
            known = [other for other in others if other != v]
            grade = draw(st.dictionaries(st.sampled_from(known), st.integers(1, 3), min_size=1))
            ties = [[u for u in grade if grade[u] == g] for g in sorted(set(grade.values()))]
            lists[-1][v] = ties
            rank[v] = {u: place for place, tie in enumerate(ties, 1) for u in tie}
    capacity = {v: draw(capacities) for v in NAMES}
    avoid = draw(st.sampled_from([[], [("A", "F")], [("E", "B")]]))
    unlisted = draw(st.sampled_from(["refuse", "last"]))
    market = pw.Market.from_rankings(*lists, capacities=capacity, unlisted=unlisted, avoid=avoid)
    offers = {v: {} for v in NAMES}
    for edge, ends in enumerate(zip(unwrap(market).graph.a, unwrap(market).graph.b, strict=True)):
        for v, other in (ends, ends[::-1]):
            offers[NAMES[v]][edge] = NAMES[other], -rank[NAMES[v]].get(NAMES[other], 9)
    truth = Truth(market, offers, capacity)
    truth.rank, truth.avoid, truth.sides = rank, [set(pair) for pair in avoid], sides
    truth.use(draw(any_matching(truth)))
    return truth


def assert_true(reason, truth):
    name = truth.market.agents
    who, other, edge = name[reason.who], name[reason.choice.other], reason.choice.edge
    by = [name[v] for v in reason.by]
    assert set(by) <= {who, other}
    if edge >= 0:
        assert truth.offers[who][edge][0] == other
        assert (reason.kind is Kind.BOTH_PREFER) == truth.blocks(who, other, edge)
        assert (reason.kind is Kind.TOGETHER) == (truth.share[edge] == 1)
        gains = [truth.gain(v, edge) for v in (who, other)]
    else:
        assert other not in [partner for partner, _ in truth.offers[who].values()]
    match reason.kind:
        case Kind.PART:
            assert 0 < truth.share[edge] < 1
        case Kind.SAME_SIDE:
            assert len(truth.sides) == 2
            assert (who in truth.sides[0]) == (other in truth.sides[0])
        case Kind.RULED_OUT:
            assert {who, other} in truth.avoid
        case Kind.NOT_LISTED:
            silent = {v for v, u in [(who, other), (other, who)] if u not in truth.rank[v]}
            assert set(by) == silent != set()
        case Kind.NO_PLACES:
            assert {truth.capacity[v] for v in by} == {0}
        case Kind.HAS_BETTER:
            assert by
            assert all(truth.is_full(v) and truth.held(v) and truth.gain(v, edge) < 0 for v in by)
        case Kind.TIE:
            assert {(truth.is_full(v), truth.gain(v, edge)) for v in by} == {(True, 0)}
            assert min(gains) == 0, "a tie is not the reason where one of them has better"
        case Kind.NO_GAIN:
            assert {(truth.is_full(v), truth.gain(v, edge)) for v in by} == {(False, 0)}
        case Kind.SMALL_GAIN:
            assert min(gains) > 0
            assert truth.share[edge] == 0


def all_reasons(truth, *, with_strangers):
    situation = _stored_explainer(unwrap(truth.market), truth.stored).situation
    n = truth.market.n_agents
    for who in range(n):
        for other in set(range(n)) - {who}:
            choices = situation.between(who, other)
            yield from (reason_for(situation, who, choice) for choice in choices)
            if with_strangers and not choices:
                yield reason_without_choice(situation, who, other)


@given(contracts())
def test_reasons_hold_with_scores_thresholds_and_contracts(truth):
    for reason in all_reasons(truth, with_strangers=False):
        assert_true(reason, truth)


@given(surveys())
def test_reasons_hold_with_ties_one_way_choices_and_people_not_listed(truth):
    for reason in all_reasons(truth, with_strangers=True):
        assert_true(reason, truth)


@given(contracts())
def test_every_better_contract_is_asked_about_and_every_stated_gain_is_right(truth):
    for who, offers in truth.offers.items():
        worst = min(truth.held(who), default=math.inf) if truth.is_full(who) else -math.inf
        better = [e for e, (_, score) in offers.items() if score > worst and truth.share[e] < 1]
        better.sort(key=lambda edge: -offers[edge][1])
        said = pw.explain(truth.market, truth.stored, who).reasons
        asked = [line for line in said if line.startswith("Why not")]
        assert len(asked) == len(better)
        for line in asked:
            other, edge = re.match(
                r"Why not (?:wholly with )?(\w) \((?:contract (\d+))?", line
            ).groups()
            (edge,) = [int(edge)] if edge else [e for e in offers if offers[e][0] == other]
            assert edge in better
            for v, gain in re.findall(r"(\w) would gain (\d+|a partner)", line):
                assert truth.gain(v, edge) == (math.inf if gain == "a partner" else int(gain))


@given(surveys(st.just(1)), st.data())
def test_what_is_said_of_a_popular_result_holds(truth, data):
    market, seed = truth.market, data.draw(st.integers(0, 9))
    goals = [{}, {"among": "max-size"}, {"critical": [data.draw(st.sampled_from(NAMES))]}]
    goal, whole = data.draw(st.sampled_from(goals)), data.draw(st.booleans())
    try:
        result = pw.popular(market, seed=seed, break_ties=True, whole=whole, **goal)
    except pw.InfeasibleError:
        reject()
    truth.use(result.matches)
    truth.stored = result.to_dict()
    for reason in all_reasons(truth, with_strangers=True):
        assert_true(reason, truth)
        names = market.agents[reason.who], market.agents[reason.choice.other]
        said = str(pw.explain(market, result, *names))
        assert "blocking" not in said
        assert (f"lottery (seed {seed})" in said) == (reason.kind is Kind.TIE)
        is_claimed = reason.kind is Kind.BOTH_PREFER and "certificate" in truth.stored
        assert ("would win a vote" in said) == is_claimed
        if is_claimed:
            assert said == str(pw.explain(market, truth.stored, *names))
            assert ("as large as possible" in said) == ("among" in goal)
            assert ("must be placed" in said) == ("critical" in goal)


@given(surveys())
def test_the_names_and_ranks_in_the_sentences_are_right(truth):
    partners = {v: {u for e, (u, _) in truth.offers[v].items() if truth.share[e]} for v in NAMES}
    for who in NAMES:
        explanation = pw.explain(truth.market, truth.stored, who)
        text = "\n".join(explanation.reasons)
        assert set(re.findall(r"\b[A-F]\b", explanation.summary)) == {who, *partners[who]}

        worst = min(truth.held(who), default=math.inf) if truth.is_full(who) else -math.inf
        whole = {u for e, (u, _) in truth.offers[who].items() if truth.share[e] == 1}
        higher = {u for u, rank in truth.rank[who].items() if -rank > worst} - whole
        asked = dict(re.findall(r"Why not (?:wholly with )?([A-F])(?: \((\d|not listed))?", text))
        assert {u for u in asked if u in truth.rank[who]} == higher
        assert all(
            said in ("", str(truth.rank[who].get(u, "not listed"))) for u, said in asked.items()
        )

        for v, u, rank in re.findall(r"([A-F]) is with ([A-F]) \((\d)", text):
            assert (partners[v], truth.rank[v][u]) == ({u}, int(rank))
        for v, rank in re.findall(r"([A-F]) is [^.]*, and ranked . lower \((\d)", text):
            assert truth.rank[v][who] == int(rank)
        for v in re.findall(r"([A-F])(?: is [^.]*, and)? did not list", text):
            assert who not in truth.rank[v]
        if "Everyone else" in text:
            rest = [(e, u) for e, (u, _) in truth.offers[who].items() if u not in {*asked, *whole}]
            assert all(truth.is_full(u) and truth.gain(u, edge) <= 0 for edge, u in rest)
        if not partners[who] and truth.capacity[who]:
            assert explanation.reasons, "everyone unmatched is told why"
