"""Reading text as a file, and comparing markets by what they hold."""

from io import BytesIO
from random import Random

import pytest
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap


def file_of(content, name="market.txt"):
    file = BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def read(content, name="market.txt", **options):
    return pw.read(file_of(content, name), **options)


def refusal(content, name="market.txt", **options):
    with pytest.raises(pw.InputError) as caught:
        read(content, name, **options)
    return str(caught.value)


def as_sets(rankings):
    return {
        owner: [set(entry) if isinstance(entry, list) else {entry} for entry in ranking]
        for owner, ranking in rankings.items()
    }


def contents(market):
    """Each side's lists, capacities and couples, whatever the order of agents and edges."""
    graph, names, couples = unwrap(market).graph, unwrap(market).names, unwrap(market).couples
    sides = [None] if market.sides is None else ["a", "b"]
    capacities = {
        (graph.side is not None and bool(graph.side[v]), names[v]): int(graph.capacity[v])
        for v in range(graph.n)
    }
    joint = {}
    for at in range(len(couples) if couples else 0):
        places, _, scores = couples.options(graph, at)
        levels = sorted({tuple(row) for row in scores.tolist()}, reverse=True)
        joint[tuple(names.take(couples.members[at]))] = {
            tuple(None if place < 0 else names[place] for place in pair): levels.index(tuple(score))
            for pair, score in zip(places.tolist(), scores.tolist(), strict=True)
        }
    return [as_sets(market.rankings(side)) for side in sides], capacities, joint


def edge_rows(market):
    graph, take = unwrap(market).graph, unwrap(market).names.take
    scores = graph.score_a.tolist(), graph.score_b.tolist()
    return list(zip(take(graph.a), take(graph.b), *scores, strict=True))


def _ranking(names, chance):
    groups = []
    for name in chance.sample(names, len(names)):
        if groups and chance.random() < 0.3:
            groups[-1].append(name)
        else:
            groups.append([name])
    return [group if len(group) > 1 else group[0] for group in groups]


@st.composite
def mutual_sides(draw, first, second):
    """Lists for two sides, or twice the same lists if `second` is `first`."""
    chance = Random(draw(st.integers(0, 10**6)))
    pairs = [(u, v) for u in first for v in second if first is not second or u < v]
    pairs = chance.sample(pairs, chance.randint(1, len(pairs)))
    if first is second:
        pairs += [(v, u) for u, v in pairs]
    a = {u: _ranking([y for x, y in pairs if x == u], chance) for u in first}
    if first is second:
        return a, a
    return a, {v: _ranking([x for x, y in pairs if y == v], chance) for v in second}


_DEBRIS = [
    *(bytes([byte]) for byte in b"\n\r\t \"',;:()[]{}#@&*-!?|>%\\0179.e\0\xff\xc3"),
    *(b"", b"null", b"true", b"inf", b"nan", b"1e999", b"9" * 40, b"\\ud800", "²٣\u2028".encode()),
]


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        span = draw(st.sampled_from([0, 0, 1, 1, 2, 8, 1000]))
        patch = draw(st.sampled_from([*_DEBRIS, data[at : at + span] * 2]))
        data = data[:at] + patch + data[at + span :]
    return data
