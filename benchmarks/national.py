"""A market of national size: what couples cost, and what large hospitals cost."""

from functools import partial

import numpy as np
from measure import peak_bytes, ratios, report

import pairwell as pw

RESIDENTS, LIST_LENGTH, COUPLES, HOSPITALS, SEATS, GRADES = 45_000, 12, 1_200, 6_000, 7, 5


def national(hospitals=HOSPITALS, couples="joint", residents=RESIDENTS, seed=0):
    """Return a made-up market. Residents rank strictly, and hospitals in a few grades."""
    rng = np.random.default_rng(seed)
    appeal = rng.lognormal(0, 0.5, hospitals)
    draws = rng.choice(hospitals, (residents, 8 * LIST_LENGTH), p=appeal / appeal.sum())
    lists = [list(dict.fromkeys(row))[:LIST_LENGTH] for row in draws.tolist()]
    merit = rng.random((residents, 1)) + rng.random((residents, LIST_LENGTH))
    grades = (merit * GRADES / 2).astype(int).tolist()
    graded = [[[] for _ in range(GRADES)] for _ in range(hospitals)]
    for resident, (choices, marks) in enumerate(zip(lists, grades, strict=True)):
        for hospital, mark in zip(choices, marks, strict=True):
            graded[hospital][mark].append(f"r{resident}")

    pairs = [(2 * i, 2 * i + 1) for i in range(COUPLES * residents // RESIDENTS)] if couples else []
    joint = {(f"r{u}", f"r{v}"): joint_list(lists[u], lists[v], couples) for u, v in pairs}
    first_own = 0 if couples == "own" else 2 * len(pairs)
    return pw.Market.from_rankings(
        {f"r{r}": lists[r] for r in range(first_own, residents)},
        dict(enumerate(graded)),
        dict.fromkeys(range(hospitals), SEATS * HOSPITALS * residents // (RESIDENTS * hospitals)),
        joint or None,
    )


def joint_list(first, second, kind):
    if kind == "own":
        return None
    if kind == "in step":  # outside the class
        return list(zip(first, second, strict=True))
    by_sum = [[] for _ in range(2 * LIST_LENGTH)]
    for i, h in enumerate(first):
        for j, k in enumerate(second):
            by_sum[i + j].append((h, k))
    return by_sum


def solve_and_check(market):
    assert pw.check(market, pw.stable(market, rounds=0)).ok


def warmed(hospitals):
    """Load the kernels on a smaller market, so that they do not count as memory."""
    solve_and_check(national(HOSPITALS // 10, residents=RESIDENTS // 10))
    return national(hospitals)


def main():
    def against(market, yardstick):
        solve_and_check(yardstick)
        return ratios(partial(solve_and_check, market), partial(solve_and_check, yardstick), 9)

    singles, joint = national(couples=None), national()
    report("time with joint lists, against no couples", against(joint, singles), at_most=2)
    own = national(couples="own")
    report("time with own lists, against no couples", against(own, singles), at_most=2)
    few = HOSPITALS // 100
    report("time with 60 hospitals, against 6,000", against(national(few), joint), at_most=1.5)
    peaks = [peak_bytes(partial(warmed, count), solve_and_check) for count in (few, HOSPITALS)]
    report("memory with 60 hospitals, against 6,000", peaks[0] / peaks[1], at_most=1.5)

    for title, market in ("joint lists", joint), ("lists in step", national(couples="in step")):
        for setting, rounds in ("rounds=0", 0), ("default", None):
            result = pw.stable(market, rounds)
            print(
                f"{title}, {setting}: {result.size:,.0f} placed of at most "
                f"{result.upper_bound:,.0f}, {len(result.capacity_changes)} capacity changes, "
                f"{len(result.blocking)} blocking pairs"
            )


if __name__ == "__main__":
    main()
