"""Looking for a stable matching by letting those who block have their way.

Nothing guarantees that this ends, as a stable matching may not exist. But it serves any joint
lists, and markets far too large for the exact model.
"""

from dataclasses import replace

import numpy as np

from pairwell.checks.couples import Blocking, find_blocking
from pairwell.goals.engine.progress import Watch
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.graph import Bools, Floats, Graph, Ints

# Of 256 who could move, so many do in one step. Were it all, they could circle in step for ever.
_ACTIVE = 224


def by_lottery(jobs: Graph, couples: Couples, seed: int) -> Graph:
    """Break the hospitals' ties, with one lot per single or couple."""
    lottery = np.random.PCG64(seed).random_raw(jobs.n)
    lottery[couples.members[:, 1]] = lottery[couples.members[:, 0]]
    score = np.empty(jobs.m)
    score[np.lexsort((lottery[jobs.a], jobs.score_b))] = np.arange(jobs.m)
    return replace(jobs, score_b=score)


def stabilise(
    jobs: Graph, couples: Couples, matched: Ints, steps: int, seed: int, bound: float, watch: Watch
) -> Ints:
    """Return the matching with the fewest blocking pairs among those met on the way."""
    chance = np.random.PCG64([seed, 1])
    best = matched
    with watch.interruptible():
        blocking = find_blocking(jobs, couples, matched)
        fewest = blocking.total
        for _ in range(steps):
            if not fewest or watch.over():
                break
            active = chance.random_raw(jobs.n) % 256 < _ACTIVE
            matched = _step(jobs, couples, matched, blocking, active)
            blocking = find_blocking(jobs, couples, matched)
            if (blocking.total, -len(matched)) < (fewest, -len(best)):
                best, fewest = matched, blocking.total
            watch.report(len(best), bound)
    return best


def _step(jobs: Graph, couples: Couples, matched: Ints, blocking: Blocking, active: Bools) -> Ints:
    """Let each apply for the best that they block with. Those turned down stay where they are."""
    singles = blocking.singles[active[jobs.a[blocking.singles]]]
    singles = singles[_best_of_each(jobs.a[singles], jobs.score_a[singles])]
    movers, options = _couples_applications(jobs, couples, blocking, active)
    # A member may displace someone ranked above their partner, so a couple can block and yet not
    # be among the best. It gets its way once the singles are at rest.
    if not len(blocking.singles):
        matched = matched[~np.isin(jobs.a[matched], couples.members[movers])]
        entering = options[options != NOWHERE]
        kept = _admitted(jobs, np.r_[matched, entering], first=len(entering))
        return _without_split_couples(jobs, couples, np.r_[matched, entering], kept)

    entering = np.setdiff1d(options[options != NOWHERE], matched)
    applied = np.r_[matched, singles, entering]
    welcome = np.isin(options, np.r_[applied[_admitted(jobs, applied)], NOWHERE]).all(axis=1)
    movers, options = movers[welcome], options[welcome]
    matched = matched[~np.isin(jobs.a[matched], couples.members[movers])]
    applied = np.r_[matched, singles, options[options != NOWHERE]]
    kept = _admitted(jobs, applied)
    moved = jobs.a[singles[kept[len(matched) : len(matched) + len(singles)]]]
    kept[: len(matched)] &= ~np.isin(jobs.a[matched], moved)
    return _without_split_couples(jobs, couples, applied, kept)


def _couples_applications(
    jobs: Graph, couples: Couples, blocking: Blocking, active: Bools
) -> tuple[Ints, Ints]:
    rows = active[couples.members[blocking.couple, 0]]
    movers, options = blocking.couple[rows], blocking.options[rows]
    # A joint list's options come best first.
    liking = np.where(couples.own_lists[movers], (jobs.score_a[options] / 2).sum(axis=1), 0)
    best = _best_of_each(movers, liking)
    return movers[best], options[best]


def _best_of_each(owners: Ints, scores: Floats) -> Ints:
    order = np.lexsort((-scores, owners))
    return order[np.unique(owners[order], return_index=True)[1]]


def _admitted(jobs: Graph, applied: Ints, first: int = 0) -> Bools:
    """Mark whom each hospital keeps: the last `first` edges, then by score, then by seniority."""
    hospital = jobs.b[applied]
    rows = np.flatnonzero((np.bincount(hospital, minlength=jobs.n) > jobs.capacity)[hospital])
    waits = rows < len(applied) - first
    rows = rows[np.lexsort((-jobs.score_b[applied[rows]], waits, hospital[rows]))]
    crowded = hospital[rows]
    admitted = np.ones(len(applied), bool)
    admitted[rows] = (
        np.arange(len(rows)) - np.searchsorted(crowded, crowded) < jobs.capacity[crowded]
    )
    return admitted


def _without_split_couples(jobs: Graph, couples: Couples, applied: Ints, kept: Bools) -> Ints:
    """Return the edges kept, less those of anyone whose partner was displaced."""
    couple = couples.of_agents(jobs.n)[jobs.a[applied]]
    split = (couple >= 0) & np.isin(couple, couple[~kept])
    return np.sort(applied[kept & ~split])
