"""The best matching under those rules and wishes that a flow can hold, or a heaviest matching.

A flow holds counts whose sets of edges are nested or disjoint at each agent: each is a node on the
way from the agent to its edges. No matching under all the rules is better than the result.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeGuard

import numpy as np

from pairwell.goals.engine.flow import Shortfall, Supervisors, best_flow
from pairwell.goals.engine.nesting import nested
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.tallies import JOINT, Tallies
from pairwell.goals.ranks.pool import BestMatching, best_in_pool
from pairwell.goals.rules.instance import Instance
from pairwell.goals.rules.objectives import Objectives
from pairwell.model.graph import Ints
from pairwell.rules.limits import Count

_NONE = -1


class Branch(NamedTuple):
    """One way to meet a tally that the flow breaks: insist on its low end, or bar some edges."""

    tally: int
    barred: Ints | None = None


class Relaxation:
    def __init__(self, instance: Instance, objectives: Objectives, seed: int, watch: Watch) -> None:
        self.instance, self.objectives, self.seed, self.watch = instance, objectives, seed, watch

    def best(
        self, branches: Sequence[Branch] = (), *, break_ties: bool = False
    ) -> BestMatching | None:
        """Return None if even these rules cannot be met."""
        instance, objectives = self.instance, self.objectives
        tie_breaks = objectives.tie_breaks if break_ties else None
        costs, _ = instance.wish_costs
        if instance.graph.side is not None:
            edges = self._by_flow(branches, tie_breaks)
            return None if edges is None else BestMatching(edges, len(edges), True)
        wishes = [costs - costs.min()] if costs.any() else []
        in_turn = [*objectives.before_wishes, *wishes, *objectives.ranks, *(tie_breaks or ())]
        fixed, (graph, edges) = np.flatnonzero(instance.is_fixed), instance.unfixed()
        found = best_in_pool(graph, (cost[edges] for cost in in_turn), self.seed, self.watch)
        return BestMatching(
            np.union1d(edges[found.edges], fixed), found.bound + len(fixed), found.is_best
        )

    def values(self, edges: Ints) -> tuple[int, ...]:
        """Return a matching's values, with the shortfall of only those wishes that are held."""
        instance = self.instance
        costs, shortfall = instance.wish_costs
        shortfall += int(costs[edges].sum())
        if instance.graph.side is not None and instance.other_wishes:
            held = self._layout.tallies[self._layout.is_class & self._layout.tallies.is_wish]
            shortfall += int(held.shortfalls(instance.marked(edges), instance.loads(edges)).sum())
        return self.objectives.values(edges, shortfall)

    @cached_property
    def _layout(self) -> "_Layout":
        return _Layout(self.instance)

    def _by_flow(
        self, branches: Sequence[Branch], tie_breaks: Sequence[Ints] | None
    ) -> Ints | None:
        instance, layout, objectives = self.instance, self._layout, self.objectives
        graph, tallies = instance.graph, layout.tallies
        row, edge = tallies.total.row, tallies.total.variable
        is_insisted = ~tallies.may_be_empty & ~tallies.is_wish
        usable, fixed = np.ones(graph.m, bool), instance.is_fixed.copy()
        for branch in branches:
            if branch.barred is None:
                is_insisted[branch.tally] = True
            else:
                usable[branch.barred] = False
        for hopeless in np.flatnonzero(tallies.may_be_empty & layout.is_out_of_reach).tolist():
            usable[tallies.to_empty(graph, hopeless)] = False
        if (is_insisted & layout.is_out_of_reach).any():
            return None
        fixed[edge[(is_insisted & layout.needs_all)[row]]] = True
        low = np.where(is_insisted, np.maximum(tallies.low, 0), 0)
        high = np.where(tallies.is_wish, tallies.most, np.minimum(tallies.high, tallies.most))
        minimum, capacity = np.zeros(graph.n, np.int64), graph.capacity.astype(np.int64)
        np.maximum.at(minimum, tallies.holder[layout.is_load], low[layout.is_load])
        np.minimum.at(capacity, tallies.holder[layout.is_load], layout.most_load)
        classes = layout.classes._replace(
            minimum=low[layout.is_class], capacity=high[layout.is_class]
        )
        edges = best_flow(
            graph,
            [*objectives.before_wishes, *layout.shortfall, *objectives.ranks],
            self.seed,
            edges=np.flatnonzero(usable),
            minimum=minimum,
            capacity=capacity,
            supervisors=layout.supervisors,
            classes=classes if len(classes.agent) else None,
            above_size=[-fixed.astype(np.int64)] if fixed.any() else (),
            even=tie_breaks is not None,
            below_even=tie_breaks or (),
        )
        return None if edges is None or fixed[edges].sum() < fixed.sum() else edges


class _Layout:
    """Where in the network each tally stands. The instance's come first, and then the wishes'."""

    def __init__(self, instance: Instance) -> None:
        graph = instance.graph
        counts = [wish for wish in instance.other_wishes if _is_plain_range(wish)]
        self.tallies = tallies = instance.tallies.joined(Tallies.of(graph, counts))
        is_firm, is_own = ~tallies.is_wish, tallies.is_unweighted & (tallies.holder != JOINT)
        is_own &= tallies.leeway <= 0
        self.is_out_of_reach = is_firm & (tallies.low > tallies.most) & (tallies.leeway <= 0)
        self.needs_all = is_own & is_firm & (tallies.low >= tallies.sizes)
        self.is_load = is_own & is_firm & tallies.counts_all
        self.most_load = tallies.high[self.is_load]
        has_a_most = tallies.high < tallies.most
        wanted = is_own & ~self.is_load & (has_a_most | ~self.needs_all)
        self.is_class, self.classes = nested(graph, tallies, wanted)
        if (wanted & is_firm & ~self.is_class).any() and counts:
            self.is_class, self.classes = nested(graph, tallies, wanted & is_firm)
        self.supervisors = _supervisors(instance)
        is_wish, (costs, _) = tallies.is_wish[self.is_class], instance.wish_costs
        low, high = (end[self.is_class][is_wish] for end in (tallies.low, tallies.high))
        self.shortfall = []
        if costs.any() or is_wish.any():
            self.shortfall.append(Shortfall(costs, np.flatnonzero(is_wish), low, high))


def _is_plain_range(wish: object) -> TypeGuard[Count]:
    """Whether its shortfall is the distance from a range, which a flow can pay for."""
    if not isinstance(wish, Count) or wish.weights is not None or wish.unit != 1:
        return False
    return wish.leeway is None and not wish.may_close and not wish.is_joint


def _supervisors(instance: Instance) -> Supervisors:
    """Take each joint count whose places have no supervisor yet."""
    of, ranges = np.full(instance.graph.n, _NONE), list[tuple[int, int]]()
    for count in instance.limits.musts(Count):
        is_load = count.members is None and count.weights is None and count.leeway is None
        places = list(count.holders or ()) if count.is_joint and is_load else []
        if places and (of[places] == _NONE).all():
            of[places] = len(ranges)
            ranges.append((count.high, count.low))
    return Supervisors(of, *np.array(ranges, np.int64).reshape(-1, 2).T)
