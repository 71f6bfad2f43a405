"""What is said about couples, against the definition of blocking for couples."""

import re
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.couples import NOWHERE
from pairwell.output.explaining.couple_reasons import CoupleFacts, JointKind, TiedToPartner
from pairwell.output.explaining.explain import _stored_explainer
from pairwell.output.explaining.reasons import Kind

PLACES, RESIDENTS = "HK", "stuv"


@st.composite
def cases(draw):
    """A couple (u, v), two singles, two places whose capacity may have moved, and any matching."""
    score = {h: {r: draw(st.integers(1, 3)) for r in RESIDENTS} for h in PLACES}
    hospitals = {h: [[r for r in score[h] if score[h][r] == s] for s in (3, 2, 1)] for h in PLACES}
    residents = {r: draw(st.permutations(PLACES)) for r in RESIDENTS}
    capacity = {h: draw(st.integers(0, 3)) for h in PLACES}
    changes = {h: draw(st.sampled_from([0, 0, -1, 1][: 3 + bool(capacity[h])])) for h in PLACES}
    stated = {h: capacity[h] - changes[h] for h in PLACES}
    if draw(st.booleans()):
        joint, options = None, list(product(PLACES, repeat=2))
    else:
        pairs = list(product([*PLACES, None], repeat=2))[:-1]
        joint = options = draw(st.lists(st.sampled_from(pairs), min_size=1, unique=True))
        del residents["u"], residents["v"]
    market = pw.Market.from_rankings(residents, hospitals, stated, {("u", "v"): joint})
    fits = [o for o in options if all(o.count(h) <= capacity[h] for h in PLACES)]
    at = dict(zip("uv", draw(st.sampled_from([*fits, (None, None)])), strict=True))
    for single in "st":
        room = [h for h in PLACES if list(at.values()).count(h) < capacity[h]]
        at[single] = draw(st.sampled_from([*room, None]))
    if joint is None:
        better = [
            option
            for option in options
            if at["u"] is None
            or any(
                residents[r].index(h) < residents[r].index(at[r])
                for r, h in zip("uv", option, strict=True)
            )
        ]
    else:
        now = at["u"], at["v"]
        better = joint[: joint.index(now)] if now in joint else joint
    return market, score, capacity, changes, at, better


def would_be_taken(option, score, capacity, at):
    """Whether each mover can have a free seat, or that of a different, lower-ranked resident."""
    movers = [(r, h) for r, h in zip("uv", option, strict=True) if h not in (None, at[r])]
    staying = [r for r, h in zip("uv", option, strict=True) if h == at[r]]
    seats = []
    for r, h in movers:
        there = [s for s in RESIDENTS if at[s] == h]
        free = [(h, seat) for seat in range(capacity[h] - len(there))]
        seats.append(free + [s for s in there if s not in staying and score[h][s] < score[h][r]])
    return any(len(set(taken)) == len(taken) for taken in product(*seats))


@given(cases())
def test_the_reasons_for_a_couple_hold(case):
    market, score, capacity, changes, at, better = case
    matching = {
        "format": 1,
        "matches": [(r, h) for r, h in at.items() if h],
        "capacity_changes": {h: change for h, change in changes.items() if change},
    }
    situation, name = _stored_explainer(unwrap(market), matching).situation, market.agents
    facts = CoupleFacts(situation, unwrap(market).couples)

    def places(option):
        return tuple(None if edge == NOWHERE else name[facts.place(edge)] for edge in option)

    def assert_refuses(reason):
        r, h = name[reason.who], name[reason.by[0]]
        there = [score[h][s] for s in RESIDENTS if at[s] == h]
        assert len(there) == capacity[h]
        if reason.kind is Kind.NO_PLACES:
            assert not there
        else:
            assert min(there) >= score[h][r]
            assert (reason.kind is Kind.TIE) == (min(there) == score[h][r])

    joint = []
    if not unwrap(market).couples.own_lists[0]:
        joint = [facts.reason_for_option(0, option) for option in facts.missed(0)]
        assert [places(reason.option) for reason in joint] == better
    for (slot, r), h in product(enumerate("uv"), PLACES):
        member, place = name.index(r), name.index(h)
        for choice in situation.between(member, place) if at[r] != h else ():
            reason = facts.reason_for(member, choice)
            blocks = any(o[slot] == h and would_be_taken(o, score, capacity, at) for o in better)
            options = reason.options if isinstance(reason, TiedToPartner) else []
            assert blocks == any(option.kind is JointKind.BLOCKS for option in options)
            joint += options
            if not isinstance(reason, TiedToPartner) and reason.by == (place,):
                assert_refuses(reason)
            elif not blocks and isinstance(reason, TiedToPartner):
                assert {places(o.option) for o in options} == {o for o in better if o[slot] == h}
    for reason in joint:
        option = places(reason.option)
        assert option in better
        assert (reason.kind is JointKind.BLOCKS) == would_be_taken(option, score, capacity, at)
        if reason.kind is JointKind.REFUSED:
            assert_refuses(reason.refusal)
        elif reason.kind is JointKind.NO_ROOM_FOR_BOTH:
            assert option[0] == option[1]

    said = " ".join(str(pw.explain(market, matching, who)) for who in market.agents)
    assert ("blocking pair" in said) == (not pw.check(market, matching).ok)
    for h, seats in re.findall(r"([HK]) is full \((\d)", said):
        assert int(seats) == capacity[h] == list(at.values()).count(h)
    for h, change in changes.items():
        way = "raised" if change > 0 else "lowered"
        moved = [(way, str(capacity[h] - change), str(capacity[h]))] if change else []
        summary = pw.explain(market, matching, h).summary
        assert re.findall(r"capacity was (\w+) from (\d) to (\d)", summary) == moved
