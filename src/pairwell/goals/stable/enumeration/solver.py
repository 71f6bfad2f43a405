"""`all_stable` and `count_stable`: rotations where lists are strict, and otherwise a model."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.given import Given
from pairwell.goals.engine.bound import stable_bound
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.enumeration.formula import Formula
from pairwell.goals.stable.goal import Stable
from pairwell.goals.stable.strict.counting import count_settings
from pairwell.goals.stable.strict.poset import Poset
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.options import whole_number
from pairwell.model.result import Result

Report = Callable[[int], object]


class _Matchings(NamedTuple):
    each: Iterator[Shares]
    count: Callable[[Report], int]
    bound: Callable[[Shares], float | Callable[[], float]]  # on the size, given one of them


def all_stable(market: MarketData, limit: int | None = None) -> Iterator[Result]:
    """Yield each whole stable matching once, checked, in an order that repeats."""
    if limit is not None:
        limit = whole_number("The limit", limit, 0, sys.maxsize)
    return islice(_results(market), limit)


def count_stable(market: MarketData, progress: Report | None = None) -> int:
    """Count the whole stable matchings. `progress` is told, often, how many there are at least."""
    report = progress or (lambda _: None)
    if market.couples is not None or market.rules or market.graph.thresholds is not None:
        return _matchings(market).count(report)
    # A tie in one corner of a market must not send all the rest to the model.
    space = _space(market)
    if space.is_strict:
        return _by_rotations(Poset.of(space)).count(report)
    part = space.component[space.lists.other]
    near_ties = np.isin(part, part[space.lists.tied != 0])
    poset = Poset.of(space.keeping(~near_ties))
    tied = 0 if poset.has_odd_cycle else _with_ties(space.keeping(near_ties)).count(report)
    return tied and tied * count_settings(poset.switches, lambda count: report(tied * count))


def _results(market: MarketData) -> Iterator[Result]:
    matchings, goal = _matchings(market), Stable()
    for shares in matchings.each:
        given = Given(shares)
        if goal.faults(market, given) or not goal.check(market, given, "stable", {}).ok:
            raise SelfCheckError("A listed matching is not stable")
        yield Result(market, shares, goal.name, 0, matchings.bound(shares))


def _matchings(market: MarketData) -> _Matchings:
    if market.rules:
        raise InputError("Stable matchings cannot be listed under rules. Leave the rules out.")
    if market.couples is not None:
        return _with_couples(market)
    space = _space(market)
    return _by_rotations(Poset.of(space)) if space.is_strict else _with_ties(space)


def _space(market: MarketData) -> Space:
    space = Space.of(market.graph, 0)
    return space if space.is_strict else space.pruned()


def _by_rotations(poset: Poset) -> _Matchings:
    if poset.has_odd_cycle:
        return _Matchings(iter(()), lambda _: 0, lambda _: 0)
    each = map(poset.shares, poset.switches.settings())
    return _Matchings(each, partial(count_settings, poset.switches), lambda shares: shares.size)


def _with_ties(space: Space) -> _Matchings:
    from pairwell.goals.stable.exact import StabilityModel
    from pairwell.goals.stable.plain import paper_matching

    paper = paper_matching(space)
    model = StabilityModel(space, 1, paper if (paper.share == 1).all() else None, Watch())
    bound = partial(stable_bound, space.graph, paper, False)
    return _Matchings(*_by_model(model.cp, model.share), lambda _: bound)


def _with_couples(market: MarketData) -> _Matchings:
    from pairwell.goals.stable.couples.exact import CouplesModel
    from pairwell.goals.stable.couples.search import most_placed

    assert market.couples is not None
    jobs = market.couples.residents_first(market.graph)
    model = CouplesModel(jobs, market.couples, allow_blocking=False)
    if not model.build(np.empty(0, int), Watch()):
        raise KeyboardInterrupt
    return _Matchings(
        *_by_model(model.cp, dict(enumerate(model.used))),
        lambda shares: partial(most_placed, jobs, shares.edges),
    )


def _by_model(cp: Any, used: dict[int, Any]) -> tuple[Iterator[Shares], Callable[[Report], int]]:
    """`used` has a Boolean of the model for each edge that may be in use."""
    edges = np.array(sorted(used), int)
    formula = Formula(cp, [used[edge].index for edge in edges.tolist()])
    each = (Shares(edges[on], np.ones(on.sum())) for on in formula.solutions())
    return each, formula.count
