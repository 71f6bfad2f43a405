"""Strong and super stability against `algmatch`, and super stability and trading in units of Y."""

import sys
from contextlib import suppress
from functools import partial
from itertools import product

import numpy as np
from algmatch import HospitalResidentsProblemWithTies
from measure import ratios, report, seconds
from speed import random_arrays, yardstick

import pairwell as pw


def tied_lists(chance, count, others, length, ties):
    """Each entry is tied with the one before it with probability `ties`."""
    return {v: tied(chance, chance.permutation(others)[:length], ties) for v in range(count)}


def tied(chance, names, ties):
    breaks = np.flatnonzero(chance.random(len(names)) >= ties)
    return [tie.tolist() for tie in np.split(names, breaks) if len(tie)]


def random_market(chance, applicants, places, length, ties, most_seats=1):
    first = tied_lists(chance, applicants, places, length, ties)
    applied = [[] for _ in range(places)]
    for v, ranking in first.items():
        for place in (place for tie in ranking for place in tie):
            applied[place].append(v)
    second = {p: tied(chance, chance.permutation(who), ties) for p, who in enumerate(applied)}
    return first, second, chance.integers(1, most_seats + 1, places).tolist()


def our_market(first, second, seats):
    return pw.Market.from_rankings(first, second, {f"b:{p}": k for p, k in enumerate(seats)})


def ours(lists, stability):
    with suppress(pw.InfeasibleError):
        return dict(pw.stable(our_market(*lists), stability=stability, favour="a").pairs)
    return None


def theirs(lists, stability):
    first, second, seats = lists
    places = {p: {"capacity": seats[p], "preferences": ranking} for p, ranking in second.items()}
    market = {"residents": first, "hospitals": places}
    problem = HospitalResidentsProblemWithTies(dictionary=market, stability_type=stability)
    found = problem.get_stable_matching()
    return found and {int(v[1:]): int(p[1:]) for v, p in found["resident_sided"].items() if p}


def agree(lists, mine, other):
    """Matchings that are best for the applicants may differ within ties."""
    if mine is None or other is None:
        return mine is other

    def ranks(placed):
        return {v: [p in tie for tie in lists[0][v]] for v, p in placed.items()}

    return ranks(mine) == ranks(other)


def exists(lists, stability):
    """Try every matching."""
    market = our_market(*lists)
    choices = [[None, *(p for tie in ranking for p in tie)] for ranking in lists[0].values()]
    every = ([(v, p) for v, p in enumerate(got) if p is not None] for got in product(*choices))
    return any(pw.check(market, pairs, stability) for pairs in every)


def agreement(count=2000):
    chance = np.random.default_rng(0)
    for stability in "strong", "super":
        found = differing = wrong = 0
        for _ in range(count):
            lists = random_market(chance, 6, 4, 3, chance.choice([0.1, 0.3, 0.6]), 3)
            mine = ours(lists, stability)
            found += mine is not None
            if not agree(lists, mine, theirs(lists, stability)):
                differing += 1
                wrong += (mine is not None) != exists(lists, stability)
        title = (
            f"{stability}, {count:,} markets: {found:,} have one, {differing} differ; ours wrong"
        )
        report(title, wrong, at_most=0)


def against_algmatch(length, ties):
    lists = random_market(np.random.default_rng(0), 1000, 1000, length, ties)
    for stability in "strong", "super":
        mine, answers = ours(lists, stability), []
        slow = seconds(lambda s=stability, answers=answers: answers.append(theirs(lists, s)))
        speedups = [slow / seconds(partial(ours, lists, stability)) for _ in range(3)]
        outcome = "none" if mine is None else "found"
        outcome += ", agreed" if agree(lists, mine, answers[0]) else ", DIFFERENT"
        title = f"{stability}, 1,000 a side, lists of {length}, ties {ties} ({outcome})"
        report(title, speedups, at_least=30, unit=" x")


def million_edges():
    def run(solver, arrays, two_sided):
        with suppress(pw.InfeasibleError):
            solver(pw.Market.from_edges(*arrays, two_sided=two_sided))

    super_stable = partial(pw.stable, stability="super")
    for grades, lists in (None, "strict"), (4, "4 grades"):
        a, b, *scores = random_arrays(10**6, grades)
        pool, sides = (a, b, *scores), (a // 2, b // 2, *scores)
        for title, solver, arrays in (
            ("super, one pool", super_stable, pool),
            ("super, two sides", super_stable, sides),
            ("trade", pw.trade, sides),
        ):
            figures = ratios(partial(run, solver, arrays, arrays is sides), yardstick(10**6))
            report(f"{title}, {lists}, m = 10^6", figures, at_most=3, unit=" Y")


def main():
    sys.setrecursionlimit(100_000)  # algmatch augments recursively
    agreement()
    for length, ties in (15, 0.001), (50, 0.1):
        against_algmatch(length, ties)
    million_edges()
