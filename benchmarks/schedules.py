"""A day of workshops for 3,000 students: what a rule or a late change costs beside the plain run."""

import time

import numpy as np
from measure import report

import pairwell as pw
from pairwell.api import unwrap

SLOTS = 3


def school(people=3_000, places=300, seats=12):
    """Return a made-up market in which everyone lists six places, some far more wanted."""
    chance, titles = np.random.default_rng(0), [f"Workshop {place}" for place in range(places)]
    appeal = chance.lognormal(0, 0.5, places)
    lists = {
        f"Student {person}": chance.choice(titles, 6, False, appeal / appeal.sum()).tolist()
        for person in range(people)
    }
    return pw.Market.from_rankings(lists, titles).with_rules(capacity=seats)


def timed(market, **options):
    began = time.process_time()
    return pw.schedule(market, SLOTS, **options), time.process_time() - began


def ranks(schedule):
    return np.concatenate([unwrap(slot).match_ranks[0] for slot in schedule.slots])


def changes(plain):
    """Yield changes that the plain schedule breaks."""
    pairs = plain.slots[0].pairs
    place = pairs[0][1]
    one, other, *_ = (person for person, at in pairs if at == place)
    yield "one apart", {"apart": [(one, other)]}, {}
    yield "keep, without a student", {"without": [one]}, {"keep": plain}
    yield "keep, without a workshop", {"without": [place]}, {"keep": plain}


def main():
    market = school()
    plain, _ = timed(market)
    for title, rules, options in changes(plain):
        changed = market.with_rules(**rules)
        found, _ = timed(changed, **options)
        ratios = [timed(changed, **options)[1] / timed(market)[1] for _ in range(3)]
        report(f"{title}: time over the plain run's", ratios, at_most=5)
        total = ranks(found).sum() / ranks(plain).sum()
        report(f"{title}: rank total over the plain run's", total, at_most=1.01)
        report(f"{title}: seats filled over the plain run's", len(ranks(found)) / len(ranks(plain)))


if __name__ == "__main__":
    main()
