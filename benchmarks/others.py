"""How many times faster than `matching` and `algmatch`, from dictionaries, on the same markets."""

import sys
import warnings
from functools import partial

import numpy as np
from algmatch import StableMarriageProblem, StableRoommatesProblem
from matching.exceptions import NoStableMatchingWarning
from matching.games import StableMarriage, StableRoommates
from measure import report, seconds
from speed import complete_lists

import pairwell as pw

N = 400


def our_pairs(*lists):
    result = pw.stable(pw.Market.from_rankings(*lists))
    return None if result.cycles else result.pairs


def matching_pairs(*lists):
    one_pool = len(lists) == 1
    game = (
        StableRoommates.create_from_dictionary
        if one_pool
        else StableMarriage.create_from_dictionaries
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NoStableMatchingWarning)
        partners = game(*lists).solve()
    if None in partners.values():
        return None
    return {player.name: partner.name for player, partner in partners.items()}


def algmatch_pairs(*lists):
    if len(lists) == 1:
        partners = StableRoommatesProblem(dictionary=lists[0]).get_stable_matching()
    else:
        problem = StableMarriageProblem(dictionary={"men": lists[0], "women": lists[1]})
        partners = problem.get_stable_matching()["man_sided"]
    return partners and {int(a[1:]): int(b[1:]) for a, b in partners.items() if b}


def compare(lists, solver):
    """Return the speed-up, and whether their answer is right. If it is, ours must agree."""
    answers = []
    theirs = seconds(lambda: answers.append(solver(*lists)))
    ours = min(seconds(partial(our_pairs, *lists)) for _ in range(3))
    pairs, answer = our_pairs(*lists), answers[0]
    if answer is None:
        return theirs / ours, pairs is None  # our pairs are checked, so they refute "none exists"
    if not pw.check(pw.Market.from_rankings(*lists), answer).ok:
        return theirs / ours, False
    # One pool may have several stable matchings; two sides have one that is best for the first.
    assert pairs is not None
    assert len(lists) == 1 or dict(pairs) == answer
    return theirs / ours, True


def main():
    sys.setrecursionlimit(100_000)  # `matching` copies its players recursively
    chance = np.random.default_rng(0)
    pools = [[dict(enumerate(complete_lists(N, seed).tolist()))] for seed in range(5)]
    sides = [
        [{v: chance.permutation(N // 2).tolist() for v in range(N // 2)} for _ in "ab"]
        for _ in range(5)
    ]
    for kind, markets in (f"one pool of {N}", pools), (f"two sides of {N // 2}", sides):
        for name, solver in ("matching", matching_pairs), ("algmatch", algmatch_pairs):
            speedups, right = zip(*(compare(lists, solver) for lists in markets), strict=True)
            target = 50 if (markets, name) == (pools, "matching") else None
            title = f"{kind}, {name} (right and agreed: {sum(right)} of {len(right)})"
            report(title, speedups, at_least=target, unit=" x")
