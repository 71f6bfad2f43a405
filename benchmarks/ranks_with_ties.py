"""How close the default's ranks get to the best stable ones, where priorities are coarse."""

import itertools

import numpy as np
from measure import report

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.costs import Costs
from pairwell.goals.stable.exact import cheapest_stable
from pairwell.model.ranks import Objective


def school_choice(pupils, schools, choices, grades, spare=0.0, skew=0.5, seed=0):
    """Pupils rank a few unevenly wanted schools, and each school grades those who apply."""
    chance = np.random.default_rng(seed)
    appeal = -skew * np.log(np.arange(1, schools + 1))
    lists = np.argsort(-appeal - chance.gumbel(size=(pupils, schools)), axis=1)[:, :choices]
    wanted = np.unique(lists).tolist()
    seats = int(np.ceil(pupils * (1 + spare) / schools))
    return pw.Market.from_edges(
        [f"Pupil {pupil}" for pupil in np.repeat(np.arange(pupils), choices)],
        [f"School {school}" for school in lists.ravel()],
        np.tile(np.arange(choices, 0, -1), pupils),
        chance.integers(1, grades + 1, lists.size),
        capacities={f"School {school}": seats for school in wanted},
    )


def markets():
    shapes = [(3, 5, 3, 0.0, 0.0), (10, 6, 2, 0.1, 0.5), (25, 4, 4, 0.0, 0.5), (5, 8, 3, 0.2, 0.8)]
    for seed, (pupils, shape) in enumerate(itertools.product([200, 600, 2000], shapes)):
        seats, *rest = shape
        title = f"{pupils:,} pupils, {pupils // seats} schools, {rest[1]} grades"
        yield title, school_choice(pupils, pupils // seats, *rest, seed=seed)


def rank_total(market, shares):
    return int(unwrap(market).edge_ranks(shares.edges)[0].sum())


def best_total(market, start, limit=60):
    """Return the best that the exact model finds at this size, and whether it is proved."""
    data = unwrap(market)
    costs = Costs(Costs.by(Objective.of(data)).in_turn[:1])
    space = Space.of(data.graph, 0).pruned()
    best, lower_bound = cheapest_stable(
        space, start, costs, costs.nothing, Watch(limit), lambda: None, whole=True
    )
    return rank_total(market, best), costs.of(best) == lower_bound


def main():
    for title, market in markets():
        shares = unwrap(pw.stable(market)).shares
        own, (best, proved) = rank_total(market, shares), best_total(market, shares)
        title += f": {own:,} against {best:,}{', proved' if proved else ''}"
        report(title, 100 * (own / best - 1), at_most=2, unit="%")
