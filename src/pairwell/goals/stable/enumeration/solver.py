"""`all_stable` and `count_stable`: rotations where lists are strict, and otherwise a model."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.given import Given
from pairwell.checks.rules import matching_findings
from pairwell.goals.engine.bound import stable_bound
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.rules import judging
from pairwell.goals.rules.instance import Instance
from pairwell.goals.rules.reduction import Reduction
from pairwell.goals.rules.reporting import with_listings
from pairwell.goals.rules.solver import beyond_pairs, limited_to_pairs, refuse_unsupported
from pairwell.goals.rules.stability import add_stability, is_modelled
from pairwell.goals.stable.couples.exact import CouplesModel
from pairwell.goals.stable.couples.search import most_placed
from pairwell.goals.stable.enumeration.formula import Formula
from pairwell.goals.stable.exact import StabilityModel
from pairwell.goals.stable.goal import Stable
from pairwell.goals.stable.plain import paper_matching
from pairwell.goals.stable.strict.counting import count_settings
from pairwell.goals.stable.strict.poset import Poset
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.options import whole_number
from pairwell.model.result import Result
from pairwell.rules.in_force import require_supported

Report = Callable[[int], object]
_GOAL = Stable()


class _Matchings(NamedTuple):
    """A market's whole stable matchings. Neither listing nor counting has begun."""

    each: Iterator[Result]
    how_many: Callable[[Report], int]


_NONE = _Matchings(iter(()), lambda _: 0)


def all_stable(market: MarketData, limit: int | None = None) -> Iterator[Result]:
    """Yield each whole stable matching once, checked, in an order that repeats."""
    if limit is not None:
        limit = whole_number("The limit", limit, 0, sys.maxsize)
    return map(_checked, islice(_matchings(market).each, limit))


def count_stable(market: MarketData, progress: Report | None = None) -> int:
    """Count the whole stable matchings. `progress` is told, often, how many there are at least."""
    return _matchings(market).how_many(progress or (lambda _: None))


def _checked(result: Result) -> Result:
    market, given = result.market, Given(result.shares)
    check = partial(judging.check, market, _GOAL) if market.rules else partial(_GOAL.check, market)
    if _GOAL.faults(market, given) or not check(given, "stable", {}).ok:
        raise SelfCheckError("A listed matching is not stable")
    if not market.rules:
        return result
    unmet = tuple(wish.sentence for wish in matching_findings(market, result.shares).unmet)
    return with_listings(replace(result, unmet=unmet), None)


def _matchings(market: MarketData) -> _Matchings:
    if market.rules:
        return _under_rules(market)
    if market.couples is not None:
        return _with_couples(market)
    space = Space.of(market.graph, 0)
    space = space if space.is_strict else space.pruned()
    return _by_rotations(market, space) if space.is_strict else _with_ties(market, space)


def _by_rotations(market: MarketData, space: Space) -> _Matchings:
    poset = Poset.of(space)
    if poset.has_odd_cycle:
        return _NONE
    each = map(poset.shares, poset.switches.settings())
    results = (Result(market, shares, _GOAL.name, 0, shares.size) for shares in each)
    return _Matchings(results, partial(count_settings, poset.switches))


def _with_ties(market: MarketData, space: Space) -> _Matchings:
    def modelled(space: Space) -> _Matchings:
        paper = paper_matching(space)
        model = StabilityModel(space, 1, Watch())
        bound = partial(stable_bound, space.graph, paper, False)
        return _by_model(market, model.cp, model.share, lambda _: bound)

    def each() -> Iterator[Result]:
        yield from modelled(space).each

    def how_many(report: Report) -> int:
        # A tie in one corner of a market must not send all the rest to the model.
        part = space.component[space.lists.other]
        is_tied = np.isin(part, part[space.lists.tied != 0]) | (space.graph.thresholds is not None)
        strict = _by_rotations(market, space.keeping(~is_tied))
        tied = 0 if strict is _NONE else modelled(space.keeping(is_tied)).how_many(report)
        return tied and tied * strict.how_many(lambda count: report(tied * count))

    return _Matchings(each(), how_many)


def _with_couples(market: MarketData) -> _Matchings:
    assert market.couples is not None
    jobs = market.couples.residents_first(market.graph)
    model = CouplesModel(jobs, market.couples, allow_blocking=False)
    if not model.build(Watch()):
        raise KeyboardInterrupt
    used = dict(enumerate(model.used))
    return _by_model(market, model.cp, used, lambda edges: partial(most_placed, jobs, edges))


def _under_rules(market: MarketData) -> _Matchings:
    """Earlier pairs are barred outright: a list has no best to weigh a repeat against."""
    refuse_unsupported(market, limited_to_pairs(market, _GOAL, {}))
    if beyond_pairs(market):
        require_supported(market, "A list of stable matchings", partial(is_modelled, market.graph))
        if (instance := Instance.of(market)) is None:
            return _NONE
        instance.refuse_contracts(is_stable=True)
        add_stability(instance, Watch())
        cp = CpSat.of(instance.compiled.program).model
        used = map(cp.get_int_var_from_proto_index, range(instance.graph.m))
        by_edge = dict(zip(instance.numbers.tolist(), used, strict=True))
        return _by_model(
            market, cp, by_edge, lambda edges: partial(most_placed, market.graph, edges)
        )
    if (reduction := Reduction.of(market)) is None:
        return _NONE
    rest = _matchings(reduction.market)
    return _Matchings(map(reduction.lifted, rest.each), rest.how_many)


def _by_model(
    market: MarketData, cp: Any, used: dict[int, Any], bound: Callable[[Ints], Callable[[], float]]
) -> _Matchings:
    """`used` has the model's Boolean for each edge, and `bound` bounds the size from a matching."""
    edges = np.array(sorted(used), int)
    formula = Formula(cp, [used[edge].index for edge in edges.tolist()])
    each = (Shares(edges[on], np.ones(on.sum())) for on in formula.solutions())
    results = (Result(market, shares, _GOAL.name, 0, bound(shares.edges)) for shares in each)
    return _Matchings(results, formula.count)
