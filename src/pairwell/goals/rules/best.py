"""`stable` and `best_ranks` under any mix of rules, with `keep`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pairwell.checks.moves import blocking_under_rules
from pairwell.checks.rules import matching_findings
from pairwell.checks.stability import overfull_agents
from pairwell.goals.engine.progress import Watch
from pairwell.goals.ranks.solver import refuse_unsupported
from pairwell.goals.rules.exact import EFFORT, find_any
from pairwell.goals.rules.instance import Instance, is_edge_cost
from pairwell.goals.rules.objectives import BLOCKING, FIRST_COST, SIZE, Objectives
from pairwell.goals.rules.passes import efforts, search_freely, search_stably
from pairwell.goals.rules.reduction import Reduction, joining
from pairwell.goals.rules.relaxation import Relaxation
from pairwell.goals.rules.reporting import on_moves
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stabilising import offer_stable_starts
from pairwell.goals.rules.supervised import Supervised, side_optimal_result
from pairwell.goals.stable import plain
from pairwell.goals.stable.options import Options
from pairwell.model.earlier import Earlier
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Bools, Ints
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs
from pairwell.rules.in_force import require_supported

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
        self._has_silent_side = self.is_stable and _has_silent_side(market)
        self._refuse_unsupported()

    def solve(self, fresh: Result | None = None, *, repeats: bool = False) -> Result | None:
        """Return None if the rules cannot be met. `fresh` is a result that has no repeats."""
        if (instance := Instance.of(self.market, repeats=repeats)) is None:
            return None
        instance.refuse_contracts(is_stable=self.is_stable)
        supervised, options = self._supervised(instance), self.options
        if supervised and supervised.has_side_optimum(options, self.objective):
            return side_optimal_result(instance, supervised, options)
        is_kept = self._is_kept(instance) if self.earlier else None
        objectives = Objectives.of(instance, self.objective, is_kept)
        search = free = Search(instance, objectives, options.seed, self.watch)
        effort = EFFORT if options.rounds is None else options.rounds / _ROUNDS_PER_EFFORT
        is_unlimited = options.exact or (options.time_limit is not None and options.rounds is None)
        passes = efforts(effort, is_unlimited=is_unlimited)
        if not self.is_stable:
            search_freely(free, passes)
        else:
            if self.earlier:  # to say how few would move without stability
                search_freely(free, [effort])
            search = search_stably(
                free,
                partial(self._offer_starts, supervised, fresh),
                passes,
                is_best_nearly_stable=self._has_silent_side and not self.earlier,
            )
        if free.is_infeasible:
            return None
        if search.best is None:
            raise InputError(
                "The search ended before it found an arrangement that meets the rules, or that "
                "there is none. Give it more time."
            )
        return self._result(search, free)

    def _offer_starts(
        self, supervised: Supervised | None, fresh: Result | None, search: Search
    ) -> Ints | None:
        if supervised is None:
            return offer_stable_starts(search, self._once_stable(search.instance, fresh))
        search.offer(supervised.searched(search, self.options.rounds))
        return None

    def _once_stable(self, instance: Instance, fresh: Result | None) -> Iterator[Ints]:
        """Yield matchings that are stable, or once were, but may break a rule."""
        if self.earlier:
            yield np.flatnonzero(self._is_kept(instance))
        elif fresh is None and (reduction := Reduction.of(self.market)):
            options = replace(self.options, whole=True, exact=False, time_limit=None)
            fresh = reduction.lifted(plain.solve(reduction.market, options, self.watch))
        if fresh is not None:
            yield instance.own(fresh.shares.edges[fresh.shares.share == 1])

    def _supervised(self, instance: Instance) -> Supervised | None:
        if not self.is_stable or self.earlier:
            return None
        return Supervised.of(instance) or (
            None if self._has_silent_side else Supervised.of_quotas(instance)
        )

    def _is_kept(self, instance: Instance) -> Bools:
        return joining(instance.graph, self.earlier.pairs if self.earlier else ())

    def _result(self, search: Search, free: Search) -> Result:
        assert search.best is not None
        market, options, shares = self.market, self.options, search.instance.shares(search.best)
        if len(overfull_agents(market.graph, shares)):
            raise SelfCheckError("The result is not a matching")
        objectives, notes, exists = search.objectives, self.watch.notes, None
        is_blocked = search.values[BLOCKING] > 0
        if self.is_stable and (options.whole or market.graph.side is None or is_blocked):
            exists = False if search.lower_bound(BLOCKING) else None if is_blocked else True
            if is_blocked and search.n_proved > BLOCKING:
                notes.append("No arrangement in whole pairs has fewer blocking pairs.")
            if market.graph.side is None and not options.whole:
                if is_blocked:
                    notes.append("With keep or these rules, only whole pairs are made.")
                options = replace(options, whole=True)
        shortfall = search.values[objectives.wishes_at]
        found = matching_findings(market, shares) if search.instance.limits.wishes else None
        if found and found.shortfall != shortfall:
            raise SelfCheckError("The wishes fall short by another amount than was reckoned")
        blocking = blocking_under_rules(market, shares) if is_blocked or not self.is_stable else ()
        result = Result(
            market,
            shares,
            self.goal,
            options.seed,
            search.largest if is_blocked else -search.lower_bound(SIZE),
            options.stored,
            proved=not is_blocked,
            blocking=tuple(named_pairs(market, np.asarray(blocking))),
            whole_exists=exists,
            ranks=self._rank_proof(search),
            wishes_proved=search.n_proved > objectives.wishes_at,
            own_notes=tuple(notes),
        )
        if self.earlier is None:
            return result
        unstable = None if free is search or free.best is None else free.instance.numbers[free.best]
        is_fewest = search.n_proved >= FIRST_COST + len(objectives.changes)
        return on_moves(self.finish(result), self.earlier, is_fewest, unstable)

    def _rank_proof(self, search: Search) -> RankProof:
        proof = RankProof(self.objective.order, self.objective.favour, search.is_optimal)
        is_total = proof.order == "total" and self.market.unlisted_score is None
        at = search.objectives.wishes_at + 1
        if is_total and at < len(search.values) and search.lower_bound(at):
            return proof._replace(gap=search.values[at] - search.lower_bound(at) or None)
        return proof

    def _refuse_unsupported(self) -> None:
        if not self.is_stable:
            refuse_unsupported(self.market)
        elif self.options.adjust is not None:
            raise InputError(
                "adjust moves capacities for couples, and there are none. Leave it out."
            )
        elif not self._has_silent_side:
            graph = self.market.graph
            require_supported(
                self.market,
                f"Where {'everyone ranks' if graph.side is None else 'both sides rank'}, "
                "the stable goal",
                lambda limit: not limit.is_wish or is_edge_cost(graph, limit),
                Message("Ask for the best ranks instead", Aside(Mention("goal", "ranks")), "."),
            )


def _has_silent_side(market: MarketData) -> bool:
    """Whether one side ranks nobody, or everyone alike."""
    graph = market.graph
    if graph.side is None:
        return False
    is_level = (len(np.unique(scores)) < 2 for scores in (graph.score_b, graph.score_a))
    return market.silent_side is not None or any(is_level)


def could_place_more(market: MarketData, size: float) -> bool:
    """Whether a larger matching might meet the rules, were earlier pairs allowed again."""
    instance = Instance.of(market, repeats=True)
    if instance is None or instance.most_pairs <= size:
        return False
    found = Relaxation(instance, Objectives(), 0, Watch()).best()
    return found is not None and found.bound > size


def is_feasible(market: MarketData, *, may_repeat: bool) -> bool | None:
    """Whether the rules can be met in pairs; None if a little work does not tell."""
    if (instance := Instance.of(market, repeats=may_repeat)) is None:
        return False
    if instance.allows(np.flatnonzero(instance.is_fixed)):
        return True
    search = Search(instance, Objectives(), 0, Watch())
    search.relax()
    search.dive(is_thorough=False)
    find_any(search, _TRIAL_EFFORT)
    return True if search.best is not None else False if search.is_infeasible else None
