"""`stable` and `best_ranks` under any mix of rules, with `keep`."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.checks.moves import blocking_under_rules
from pairwell.checks.stability import overfull_agents
from pairwell.goals.engine.progress import Watch
from pairwell.goals.ranks.solver import refuse_unsupported, spread
from pairwell.goals.rules.flows import relaxed
from pairwell.goals.rules.problem import Problem
from pairwell.goals.rules.reduction import Reduction, joining
from pairwell.goals.rules.reporting import on_moves
from pairwell.goals.rules.search import BLOCKING, EFFORT, FIRST_TIER, SIZE, Aims, Search
from pairwell.goals.rules.settling import offer_stable_starts
from pairwell.goals.rules.supervised import Supervised, side_optimal_result
from pairwell.goals.rules.thinning import thinned
from pairwell.goals.stable import plain
from pairwell.goals.stable.options import Options
from pairwell.model.earlier import Earlier
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Bools, Ints
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Count

_ROUNDS_PER_EFFORT = 10
_TRIAL_EFFORT = 1.0


class Task:
    """One call of `stable` or `best_ranks`."""

    def __init__(
        self,
        market: MarketData,
        goal: str,
        earlier: Earlier | None,
        given: dict[str, Any],
        watch: Watch,
        finish: Callable[[Result], Result],
    ) -> None:
        """`finish` is a last step that may move someone, so `keep` counts after it."""
        self.finish = finish
        self.market, self.goal, self.earlier, self.watch = market, goal, earlier, watch
        self.options = Options.of(**{k: v for k, v in given.items() if k != "progress"})
        self.objective = Objective.of(market, self.options.ranks, self.options.favour)
        self.is_stable = goal == "stable"
        self._refuse_unsupported()

    def solve(self, fresh: Result | None = None, *, repeats: bool = False) -> Result | None:
        """Return None if the rules cannot be met. `fresh` is a result that has no repeats."""
        if (whole := Problem.of(self.market, repeats=repeats)) is None:
            return None
        supervised, options = self._supervised(whole), self.options
        if supervised and supervised.is_strict and not options.ranks and options.favour != "both":
            return side_optimal_result(whole, supervised, options)
        problem = whole
        if self._effort < math.inf:
            problem = thinned(whole, self._is_kept(whole), self.options.seed)
        search, free = self._search(problem, fresh, is_thinned=problem is not whole)
        if search.is_infeasible and problem is not whole:
            search, free = self._search(problem := whole, fresh)
        if search.is_infeasible:
            return None
        if search.best is None:
            raise InputError(
                "The search ended before it found an arrangement that meets the rules, or that "
                "there is none. Give it more time."
            )
        if problem is not whole:
            search.forget_proofs(whole.most_pairs)
        return self._result(search, free)

    @property
    def _effort(self) -> float:
        options = self.options
        if options.exact or (options.time_limit is not None and not self.is_stable):
            return math.inf
        return EFFORT if options.rounds is None else options.rounds / _ROUNDS_PER_EFFORT

    def _supervised(self, problem: Problem) -> Supervised | None:
        return Supervised.of(problem) if self.is_stable and not self.earlier else None

    def _is_kept(self, problem: Problem) -> Bools:
        return joining(problem.graph, self.earlier.pairs if self.earlier else ())

    def _before_ranks(self, problem: Problem) -> list[Ints]:
        """Return the tiers that count for more than any ranks: repeats, and then moves."""
        tiers = [np.sign(problem.recency), problem.recency] if problem.recency.any() else []
        return tiers + ([1 - self._is_kept(problem).astype(np.int64)] if self.earlier else [])

    def _search(
        self, problem: Problem, fresh: Result | None, *, is_thinned: bool = False
    ) -> tuple[Search, Search]:
        """Return the search for the goal, and the one without stability that it went on from."""
        first = self._before_ranks(problem)
        tiers = [*first, *self.objective.tiers(problem.numbers)]
        last = [tier[problem.numbers] for tier in spread(self.objective)]
        aims = Aims(tiers, last, ranks_from=len(first))
        free = Search(problem, aims, self.options.seed, self.watch, self._effort)
        with self.watch.interruptible():
            free.by_flows()
            # Where places rank nobody, the best of all is stable anyway, and far easier to find.
            is_needed = not self.is_stable or self.earlier is not None
            if is_needed or free.best is None or not len(free.blocking(free.best)):
                free.exactly()
        if not self.is_stable or free.best is None:
            return free, free
        search = free.with_stability()
        if is_thinned:  # two who are left over would block by an edge that the model lacks
            search.least_size = len(free.best)
        if not search.is_optimal:
            with self.watch.interruptible():
                if supervised := self._supervised(problem):
                    limits = search.largest, self.options.rounds, self.options.seed, self.watch
                    search.offer(supervised.searched(tiers, *limits))
                search.exactly(
                    None
                    if supervised
                    else offer_stable_starts(search, self._starts(problem, fresh))
                )
        return search, free

    def _starts(self, problem: Problem, fresh: Result | None) -> Iterator[Ints]:
        """Yield matchings that are stable, or once were, but may break a rule."""
        if self.earlier:
            yield np.flatnonzero(self._is_kept(problem))
        elif fresh is None and (reduction := Reduction.of(self.market)):
            options = replace(self.options, whole=True, exact=False)
            fresh = reduction.lifted(plain.solve(reduction.market, options, self.watch))
        if fresh is not None:
            yield problem.own(fresh.shares.edges[fresh.shares.share == 1])

    def _result(self, search: Search, free: Search) -> Result:
        assert search.best is not None
        market, options, shares = self.market, self.options, search.problem.shares(search.best)
        if len(overfull_agents(market.graph, shares)):
            raise SelfCheckError("The result is not a matching")
        ranks_at = FIRST_TIER + search.aims.ranks_from
        is_blocked, notes, exists = search.figures[BLOCKING] > 0, self.watch.notes, None
        if self.is_stable and (options.whole or market.graph.side is None or is_blocked):
            exists = False if search.floor(BLOCKING) else None if is_blocked else True
            if is_blocked and search.settled > BLOCKING:
                notes.append("No arrangement in whole pairs has fewer blocking pairs.")
            if market.graph.side is None and not options.whole:
                notes += ["With keep or these rules, only whole pairs are made."] * is_blocked
                options = replace(options, whole=True)
        result = Result(
            market,
            shares,
            self.goal,
            options.seed,
            search.largest if is_blocked else -search.floor(SIZE),
            options.stored,
            proved=not is_blocked,
            blocking=tuple(named_pairs(market, blocking_under_rules(market, shares))),
            whole_exists=exists,
            ranks=self._rank_proof(search, ranks_at),
            own_notes=tuple(notes),
        )
        if self.earlier is None:
            return result
        unstable = None if free is search or free.best is None else free.problem.numbers[free.best]
        return on_moves(self.finish(result), self.earlier, search.settled >= ranks_at, unstable)

    def _rank_proof(self, search: Search, at: int) -> RankProof:
        proof = RankProof(self.objective.order, self.objective.favour, search.is_optimal)
        is_total = proof.order == "total" and self.market.unlisted_score is None
        if is_total and at < len(search.figures) and search.floor(at):
            return proof._replace(gap=search.figures[at] - search.floor(at) or None)
        return proof

    def _refuse_unsupported(self) -> None:
        graph = self.market.graph
        has_minimums = any(count.low for count in limits_of(self.market).musts(Count))
        if not self.is_stable:
            refuse_unsupported(self.market)
        elif self.options.adjust is not None:
            raise InputError(
                "adjust moves capacities for couples, and there are none. Leave it out."
            )
        elif has_minimums and len(np.unique(graph.pair_keys(graph.a, graph.b))) < graph.m:
            raise InputError(
                "The stable goal cannot honour minimums where two have several contracts. "
                "Keep one contract for each pair, or use the ranks goal."
            )


def could_place_more(market: MarketData, size: float) -> bool:
    """Whether a larger matching might meet the rules, were earlier pairs allowed again."""
    problem = Problem.of(market, repeats=True)
    if problem is None or problem.most_pairs <= size:
        return False
    found = relaxed(problem, [], 0, Watch())
    return found is not None and found.bound > size


def is_feasible(market: MarketData, *, may_repeat: bool) -> bool | None:
    """Whether the rules can be met in pairs; None if a little work does not tell."""
    if (problem := Problem.of(market, repeats=may_repeat)) is None:
        return False
    if not problem.broken(np.flatnonzero(problem.is_fixed)):
        return True
    return Search(problem, Aims([]), 0, Watch(), _TRIAL_EFFORT).is_feasible()
