"""Groups and schedules by enumeration, written from the definitions."""

from collections import namedtuple
from itertools import combinations, permutations

import numpy as np
from hypothesis import strategies as st

import pairwell as pw

Trait = namedtuple("Trait", "title values")


def ruled(market, **rules):
    """Return the market with these rules, in which agents are given by their numbers."""
    name = market.agents.__getitem__
    given = {"columns": {}}
    for rule, value in rules.items():
        if rule in ("same", "different"):
            given[rule] = [f"{title} {rule}" if len(rules) > 1 else title for title, _ in value]
            for title, (_, values) in zip(given[rule], value, strict=True):
                given["columns"][title] = dict(zip(market.agents, values, strict=True))
        elif rule in ("together", "apart"):
            given[rule] = [[name(v), name(w)] for v, w in value]
        elif rule == "not_again":
            given[rule] = [[[name(v), name(w)] for v, w in pairs] for pairs in value]
        elif rule == "without":
            given[rule] = list(map(name, value))
        elif rule == "minimum":
            given[rule] = {name(v): least for v, least in value.items()}
        else:
            given[rule] = value
    return market.with_rules(**given)


def strangers(n):
    return pw.Market.from_rankings({v: [] for v in range(n)})


def naming(n, seed, each=3):
    """Return a made-up pool in which everyone names some others at random."""
    chance = np.random.default_rng(seed)
    others = (np.arange(n)[:, None] + 1 + [chance.choice(n - 1, each, False) for _ in range(n)]) % n
    return pw.Market.from_lists(others)


@st.composite
def pools(draw, most=7):
    """Draw each person's strict choices, and rules."""
    n = draw(st.integers(2, most))
    people = st.integers(0, n - 1)
    lists = {v: draw(st.lists(people.filter(v.__ne__), max_size=3, unique=True)) for v in range(n)}
    pair = st.lists(people, min_size=2, max_size=2, unique=True).map(tuple)
    pairs = st.lists(pair, min_size=1, max_size=3).map(tuple)
    trait = st.lists(st.sampled_from(["", "x", "y", "x"]), min_size=n, max_size=n)
    traits = trait.map(lambda values: (Trait("Team", tuple(values)),))
    kinds = {
        "together": pairs,
        "apart": pairs,
        "same": traits,
        "different": traits,
        "without": st.tuples(people),
        "not_again": st.lists(pairs, min_size=1, max_size=2).map(tuple),
    }
    chosen = draw(st.lists(st.sampled_from(sorted(kinds)), max_size=3, unique=True))
    return lists, {kind: draw(kinds[kind]) for kind in chosen}


def partitions(people):
    if not people:
        yield []
        return
    first, *others = people
    for rest in partitions(others):
        yield [[first], *rest]
        for at, group in enumerate(rest):
            yield [*rest[:at], [first, *group], *rest[at + 1 :]]


def lawful(n, rules, size):
    """Return every grouping that keeps the sizes and the rules."""
    people = [v for v in range(n) if v not in rules.get("without", ())]
    return [groups for groups in partitions(people) if is_lawful(groups, people, rules, size)]


def is_lawful(groups, people, rules, size):
    sizes = sorted(map(len, groups))
    if isinstance(size, tuple):
        fits = size[0] <= sizes[0] and sizes[-1] <= size[1]
    else:
        pairs = (len(people) - trios(people, rules)) // 2
        count = max(1, pairs) if size == 2 else -(-len(people) // size)
        fits = len(sizes) == count and sizes[-1] - sizes[0] <= 1
    met = meetings(groups)
    tied = {frozenset(pair) for pair in rules.get("together", ()) if set(pair) <= set(people)}
    return (
        fits
        and tied <= met
        and not met & set(map(frozenset, rules.get("apart", ())))
        and all(
            not (values[v] and values[w]) or (values[v] == values[w]) == (kind == "same")
            for kind in ("same", "different")
            for _, values in rules.get(kind, ())
            for v, w in met
        )
    )


def trios(people, rules):
    """Each odd kind has a trio, unless someone with a blank can make it even."""
    cells = [values[v] for _, values in rules.get("same", ()) for v in people]
    odd = sum(cells.count(value) % 2 for value in set(cells) - {""})
    return max(odd - cells.count(""), len(people) % 2)


def meetings(groups):
    return {frozenset(pair) for group in groups for pair in combinations(group, 2)}


def cost(groups, lists, rules, keep=()):
    """Repeats, how recent they are, moves, rooms disturbed, people with a choice, choices met and
    their ranks.
    """
    block = {v: {v} for v in lists}
    for v, w in rules.get("together", ()):
        if not {v, w} & set(rules.get("without", ())):
            block.update(dict.fromkeys(joined := block[v] | block[w], joined))
    rounds = enumerate(rules.get("not_again", ()), 1)
    age = {frozenset((v, w)): age for age, pairs in rounds for v, w in pairs if w not in block[v]}
    again = [age[pair] for pair in meetings(groups) if pair in age]
    padded = [*groups, *[[]] * len(keep)]
    stayed = max(
        sum(len(set(old) & set(new)) for old, new in zip(keep, chosen, strict=True))
        for chosen in permutations(padded, len(keep))
    )
    got = [[r for r, w in enumerate(lists[v], 1) if w in group] for group in groups for v in group]
    wishes = -sum(map(bool, got)), -sum(map(len, got)), sum(map(sum, got))
    intact = sum(set(old) in map(set, groups) for old in keep)
    return len(again), sum(again), -stayed, -intact, *wishes
