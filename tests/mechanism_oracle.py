"""Strong and super stability, efficiency and textbook trading, straight from the definitions."""

import math
from itertools import pairwise, permutations

from stable_oracle import Case


def tied_case(chance, kind):
    """A small multigraph. `kind` is "pool", "one-to-one", "many-to-one" or "many-to-many"."""
    n, top = chance.randint(4, 8), chance.choice([2, 3, 5, 9, 100])
    half = chance.randint(n // 2, n - 2)
    if kind == "pool":
        every = [(a, b) for a in range(n) for b in range(a)]
    else:
        every = [(a, b) for a in range(half) for b in range(half, n)]
    pairs = chance.sample(every, min(len(every), chance.randint(4, 11)))
    pairs += chance.sample(pairs, chance.choice([0, 0, 0, 1]))
    case = Case([(a, b, chance.randint(1, top), chance.randint(1, top)) for a, b in pairs])
    if chance.random() < 0.5:  # opposed tastes leave many stable matchings to choose from
        case.edges = [(a, b, score, top + 1 - score) for a, b, score, _ in case.edges]
    agents = sorted({agent for pair in pairs for agent in pair})
    if kind == "many-to-one":
        case.capacities = {v: chance.choice([0, 1, 1, 2, 2, 3]) for v in agents if v >= half}
    elif kind == "many-to-many" or (kind == "pool" and chance.random() < 0.4):
        case.capacities = {v: chance.choice([0, 1, 1, 1, 2, 2, 2, 3]) for v in agents}
    return case


def blocking(case, shares, stability):
    found = []
    for index, (a, b, score_a, score_b) in enumerate(case.edges):
        gains = score_a - case.standing(a, shares), score_b - case.standing(b, shares)
        if not shares[index] and min(gains) >= 0 and (stability == "super" or max(gains) > 0):
            found.append(index)
    return found


def stable_matchings(case, stability):
    return [m for m in case.matchings(whole=True) if not blocking(case, m, stability)]


def applicants_scores(case, shares):
    held = {a: score for (a, _, score, _), share in zip(case.edges, shares, strict=True) if share}
    return [held.get(a, -math.inf) for a in sorted({edge[0] for edge in case.edges})]


def dominates(new, old):
    return new != old and all(x >= y for x, y in zip(new, old, strict=True))


def is_efficient(case, shares):
    now = applicants_scores(case, shares)
    return not any(dominates(applicants_scores(case, m), now) for m in case.matchings(whole=True))


def textbook_trade(lists, priorities, seats):
    """Abdulkadiroğlu and Sönmez's cycles, for strict lists and complete strict priorities."""
    seats, left, placed = dict(seats), list(lists), {}
    while True:
        wants = {a: next((p for p in lists[a] if seats[p]), None) for a in left}
        left = [a for a in left if wants[a] is not None]
        if not left:
            return placed
        path = [left[0]]
        while (first := next(a for a in priorities[wants[path[-1]]] if a in left)) not in path:
            path.append(first)
        for a in path[path.index(first) :]:
            placed[a] = wants[a]
            seats[wants[a]] -= 1
            left.remove(a)


def every_list(places):
    """Every ranking of some of these places, as a list of ties."""
    found = {()}
    for size in range(1, len(places) + 1):
        for order in permutations(places, size):
            for breaks in range(2 ** (size - 1)):
                ends = [0, *(i + 1 for i in range(size - 1) if breaks >> i & 1), size]
                found.add(tuple(tuple(sorted(order[i:j])) for i, j in pairwise(ends)))
    return [[list(tie) for tie in ranking] for ranking in sorted(found)]


def random_list(chance, names, ties):
    ranking = []
    for name in chance.sample(names, max(1, len(names) - chance.choice([0, 0, 1]))):
        if ranking and chance.random() < ties:
            ranking[-1].append(name)
        else:
            ranking.append([name])
    return ranking


def position(ranking, place):
    """Lower is better. No place beats a place that is not listed."""
    if place is None:
        return len(ranking)
    return next((k for k, tie in enumerate(ranking) if place in tie), math.inf)


def helpful_lies(lists, places, run, wishes=None):
    """Try every false list of every applicant. `run` maps lists to {applicant: place}.

    `wishes` are what the honest lists stand for, if that is more than they say.
    """
    honest = run(lists)
    return [
        (a, lie)
        for a, truth in (wishes or lists).items()
        if position(truth, honest.get(a)) > 0
        for lie in every_list(places)
        if position(truth, run({**lists, a: lie}).get(a)) < position(truth, honest.get(a))
    ]
