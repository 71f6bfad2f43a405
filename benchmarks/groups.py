"""Groups of four among thousands: the default search against a longer one, and how it grows."""

import time

import numpy as np
from measure import report

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.groups import tally
from pairwell.goals.groups.solver import plan_pool

LONGER = 20


def pool(people, reach):
    """Everyone names three others at random, from up to `reach` places away in a ring."""
    rng = np.random.default_rng(0)
    steps = np.r_[-reach:0, 1 : reach + 1]
    others = [(v + rng.choice(steps, 3, replace=False)) % people for v in range(people)]
    return unwrap(pw.Market.from_lists(others))


def timed(market, effort=1):
    began = time.process_time()
    plan = plan_pool(market, "groups", 1, 4, None, None, 0, effort)
    return tally(plan), time.process_time() - began


def quality(kind, reach):
    market = pool(2_000, reach)
    (usual, _), (longer, _) = timed(market), timed(market, LONGER)
    for title, figure in (("with someone they named", "content"), ("choices met", "met")):
        got, best = getattr(usual, figure), getattr(longer, figure)
        title = f"{kind}: {title}, {got:,} of {best:,}"
        report(title, 100 * got / best, at_least=98, unit="%")


def growth():
    small, large = pool(2_000, 999), pool(20_000, 9_999)
    timed(small)  # warms the kernel
    (few, before), (many, long), (_, after) = map(timed, (small, large, small))
    report("With someone they named, of 2,000", few.content / 20, unit="%")
    report("With someone they named, of 20,000", many.content / 200, unit="%")
    report("Seconds of CPU for 2,000 people", [before, after])
    report("20,000 people against 2,000", [long / before, long / after], at_most=15)


def main():
    print(f"2,000 people in fours, against a search {LONGER} times as long:")
    quality("Anyone", 999)
    quality("Circles of friends", 8)
    growth()


if __name__ == "__main__":
    main()
