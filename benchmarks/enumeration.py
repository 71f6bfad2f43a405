"""Counting stable matchings, and finding the best of them, against finding one."""

from functools import partial

import numpy as np
from measure import ratios, report

import pairwell as pw

SIDE = 1000


def complete_lists(n, seed):
    rng = np.random.default_rng(seed)
    first, second = (rng.permuted(np.tile(np.arange(n), (n, 1)), axis=1) for _ in "ab")
    return pw.Market.from_lists(first, second)


def main():
    markets = [complete_lists(SIDE, seed) for seed in range(3)]

    def against_stable(work):
        return [
            ratio
            for market in markets
            for ratio in ratios(partial(work, market), partial(pw.stable, market), repeats=3)
        ]

    title = f"complete lists of {SIDE:,} a side"
    report(f"{title}, stable matchings", [pw.count_stable(market) for market in markets])
    report(f"{title}, count_stable / stable", against_stable(pw.count_stable), at_most=10)
    for order in "total", "first", "worst":
        best = partial(pw.stable, ranks=order, favour="both")
        report(f"{title}, ranks={order} / stable", against_stable(best))


if __name__ == "__main__":
    main()
