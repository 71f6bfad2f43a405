"""The stable matching with the best ranks, for strict lists."""

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.strict.cheapest import ByCuts, ByModel
from pairwell.goals.stable.strict.poset import Poset
from pairwell.model.graph import Shares
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof

# In CP-SAT's deterministic seconds. Any of the best will do, so the lottery may be cut short.
_LOTTERY_EFFORT = 1.0


def best_stable(
    space: Space, paper: Shares, objective: Objective, watch: Watch
) -> tuple[Shares, RankProof]:
    """Return the best stable half-matching. It has the size and the odd cycles of `paper`.

    Other halves never help: an even cycle of them is the mean of two stable ways to round it.
    """
    best, proof = paper, RankProof(objective.order, objective.favour)
    with watch.interruptible():
        poset = Poset.of(space)
        switches = poset.switches
        if not switches.count:
            return paper, proof._replace(optimal=True)
        is_pool = space.proposers is None
        search = ByModel(switches, paper.size, watch, space.seed) if is_pool else ByCuts(switches)
        for cost in objective.costs(poset.edges):
            gap = search.minimise(poset.prices(cost))
            best = poset.shares(search.on)
            if gap:
                # In one pool with everyone listed, the total is the only cost.
                is_total = objective.order == "total" and objective.market.unlisted_score is None
                return best, proof._replace(gap=gap if is_total else None)
        proof = proof._replace(optimal=True)
        lottery = np.random.default_rng(space.seed).integers(-(2**20), 2**20, switches.count)
        search.minimise(lottery, _LOTTERY_EFFORT)
        best = poset.shares(search.on)
    return best, proof
