"""`keep` in one pool whose strict lists have no stable matching in whole pairs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pairwell.checks.moves import blocking_under_rules
from pairwell.goals.engine.space import Space
from pairwell.goals.rules.best import Task
from pairwell.goals.rules.reduction import Reduction, joining
from pairwell.goals.rules.reporting import on_moves
from pairwell.goals.stable.plain import paper_matching
from pairwell.goals.stable.strict.best import best_stable
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Ints
from pairwell.model.ranks import Objective
from pairwell.model.result import Result
from pairwell.model.rules import Pairs


@dataclass(frozen=True, eq=False)
class _Keeping(Objective):
    pairs: Pairs

    def costs(self, edges: Ints | None = None) -> Iterator[Ints]:
        is_new = 1 - joining(self.market.graph, self.pairs).astype(np.int64)
        yield is_new if edges is None else is_new[edges]
        yield from super().costs(edges)


def keeping_halves(task: Task) -> Result | None:
    """Return the stable half-matching that moves the fewest, or None if this is not the case."""
    market, options, earlier = task.market, task.options, task.earlier
    if earlier is None or market.graph.side is not None or options.whole or not task.is_stable:
        return None
    if market.unlisted_score is not None or (reduction := Reduction.of(market)) is None:
        return None
    space = Space.of(reduction.market.graph, options.seed)
    if not space.is_strict or ((paper := paper_matching(space)).share == 1).all():
        return None
    objective = _Keeping(reduction.market, task.objective.order, "both", earlier.pairs)
    shares, ranks = best_stable(space, paper, objective, task.watch)
    result = reduction.lifted(
        Result(
            reduction.market,
            shares,
            task.goal,
            options.seed,
            shares.size,
            options.stored,
            ranks=ranks._replace(gap=None),
            own_notes=tuple(task.watch.notes),
        )
    )
    if len(blocking_under_rules(market, result.shares)):
        raise SelfCheckError("The result is not stable")
    return on_moves(result, earlier, ranks.optimal, None)
