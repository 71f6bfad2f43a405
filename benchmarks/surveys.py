"""Surveys in which everyone names three roommates, solved with `unlisted="last"` in whole pairs."""

import math
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import peak_bytes, ratios, report, seconds
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import lil_array

import pairwell as pw

CLASS = 30
NAMED = 3
RETURNED = 0.2


def survey(n, seed=0):
    """Everyone names three from about their own class, and a fifth of the choices are returned."""
    rng = np.random.default_rng(seed)
    lists = [[] for _ in range(n)]

    def near(who):
        while True:
            other = (who + round(rng.normal(0, CLASS / 2))) % n
            if other != who and other not in lists[who] and who not in lists[other]:
                return other

    friendships = round(RETURNED * NAMED * n / 2)
    while friendships:
        who = int(rng.integers(n))
        if max(len(lists[who]), len(lists[other := near(who)])) < NAMED:
            lists[who].append(other)
            lists[other].append(who)
            friendships -= 1
    for who in rng.permutation(n).tolist():
        while len(lists[who]) < NAMED:
            lists[who].append(near(who))
    return rng.permuted(lists, axis=1)


def rooms(lists, **options):
    return pw.stable(pw.Market.from_lists(lists, unlisted="last"), whole=True, **options)


def named(lists, result):
    """Count those whose partner is on their list."""
    return sum(int(m.b in lists[m.a]) + int(m.a in lists[m.b]) for m in result.matches)


def limits(lists, blocking):
    """Bound the fewest blocking pairs, and the most with a named partner if `blocking` may block.

    This is HiGHS on a model of its own. It counts only pairs who named each other as blocking, so
    its bounds can only be too hard to meet.
    """
    ranks = {(u, v): rank for u, row in enumerate(lists.tolist()) for rank, v in enumerate(row)}
    column = {pair: at for at, pair in enumerate({frozenset(pair) for pair in ranks})}
    mutual = [(u, v) for u, v in ranks if u < v and (v, u) in ranks]
    n, m = len(lists), len(column)
    rows = lil_array((n + len(mutual), m + len(mutual)))
    for pair, at in column.items():
        rows[list(pair), at] = 1
    for at, (u, v) in enumerate(mutual):
        rows[n + at, m + at] = 1
        for who, whom in (u, v), (v, u):
            for other in lists[who, : ranks[who, whom] + 1].tolist():
                rows[n + at, column[frozenset((who, other))]] = 1
    is_seat = np.arange(rows.shape[0]) < n
    rules = [LinearConstraint(rows, 1 - is_seat, np.where(is_seat, 1, np.inf))]
    blocks = np.arange(rows.shape[1]) >= m
    happy = np.bincount([column[frozenset(pair)] for pair in ranks], minlength=len(blocks))

    def least(cost, **options):
        found = milp(cost, integrality=1, bounds=(0, 1), constraints=rules, options=options)
        return math.ceil(found.mip_dual_bound - 1e-6)

    fewest = least(blocks) if blocking else 0
    rules.append(LinearConstraint(blocks, 0, blocking))
    return fewest, -least(-happy, node_limit=1, time_limit=30)


def against_the_optimum(sizes):
    for n in sizes:
        lists = survey(n)
        result = rooms(lists)
        fewest, most = limits(lists, len(result.blocking))
        share, extra = 100 * named(lists, result) / most, len(result.blocking) - fewest
        report(f"{n:,} people: with a named partner, of the most", share, at_least=98, unit="%")
        report(f"{n:,} people: blocking pairs over the fewest", extra, at_most=2 * (n > 1000))


def growth():
    small, large = survey(2000), survey(20_000)
    rooms(small)
    ratio = seconds(partial(rooms, large)) / seconds(partial(rooms, small))
    report("20,000 people: time, over that of 2,000", ratio, at_most=20)


def memory():
    peak = peak_bytes(partial(survey, 20_000), rooms)
    report("20,000 people: memory", peak / 1e6, at_most=1000, unit=" MB")


def late_change(lists):
    """Return the seconds of a first solve, and of keeping it when two drop out."""
    market = pw.Market.from_lists(lists, unlisted="last")
    results = []
    first = seconds(lambda: results.append(pw.stable(market, whole=True)))
    fewer = market.with_rules(without=[5, len(lists) // 2])
    return first, seconds(partial(pw.stable, fewer, whole=True, keep=results[0]))


def under_rules(lists):
    floors = {person: person // 100 % 2 for person in range(len(lists))}
    market = pw.Market.from_lists(lists, unlisted="last").with_rules(same=[floors], apart=[(0, 1)])
    pw.stable(market.with_rules(without=[5, 9]), keep=pw.stable(market, whole=True))


def late_changes():
    for n in 2000, 20_000:
        first, late = late_change(survey(n))
        report(f"{n:,} people, two drop out: time, over the first solve's", late / first, at_most=1)
    peak = peak_bytes(partial(survey, 20_000), under_rules)
    report("20,000 people, rules and a late change: memory", peak / 1e6, at_most=1000, unit=" MB")


def start_up():
    def python(*arguments):
        return partial(
            subprocess.run, [sys.executable, *arguments], check=True, capture_output=True
        )

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.csv")
        rows = [",".join(f"P{v}" for v in (who, *row)) for who, row in enumerate(survey(30))]
        path.write_text("\n".join(["Name,First choice,Second choice,Third choice", *rows]))
        solve = python("-m", "pairwell", "solve", path, "--whole", "--unlisted", "last")
        times = ratios(solve, python("-c", "import numpy"))
    report("30 people, with the exact solver: time, over import numpy", times, at_most=12)


def main():
    against_the_optimum((60, 250, 1000, 1001, 3000, 10_000))
    growth()
    memory()
    late_changes()
    start_up()


if __name__ == "__main__":
    main()
