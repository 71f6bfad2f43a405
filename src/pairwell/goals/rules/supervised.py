"""Student-project allocation: a market whose only rules are supervisors who rank.

Upper quotas on one column are the same thing: a place supervises a project for each value.

Strict lists have a best stable matching for either side. With ties, one lottery gives a stable
matching, and flows within its cut-offs then make it larger and its ranks better.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwell.checks.moves import blocking_under_rules
from pairwell.checks.stability import overfull_agents
from pairwell.goals.engine.flow import Supervisors, best_flow
from pairwell.goals.engine.tallies import JOINT
from pairwell.goals.rules.instance import Instance
from pairwell.goals.rules.search import Search
from pairwell.goals.stable.options import Options
from pairwell.kernels.projects import NONE, Allocation, Queues, students_best, supervisors_best
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import MOST_EDGES, Bools, Floats, Graph, Ints
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result
from pairwell.rules.limits import Company, Count

# The search's default budget: edges visited, and rounds without a gain.
_WORK = 6_000_000
_PATIENCE = 1_000
_ROUNDS_FOR_RANKS = 30


@dataclass(frozen=True, eq=False)
class Supervised:
    """Arrays are per edge. A project with no supervisor is its own, with no limit."""

    graph: Graph
    places_side: str
    student: Ints
    project: Ints
    liking: Floats  # the student's score
    merit: Floats  # the supervisor's score
    supervisor_of: Ints  # per agent; -1 for a student
    capacity: Ints  # per supervisor
    is_of_quotas: bool = False

    @classmethod
    def of(cls, instance: Instance) -> Supervised | None:
        """Return None if the market is of another kind."""
        graph = instance.graph
        supervisors = [count for count in instance.limits.musts(Count) if count.is_joint]
        places = [place for count in supervisors for place in count.holders or ()]
        if (
            not places
            or (instance.tallies.holder != JOINT).any()
            or any(count.low or not count.shares_ranking for count in supervisors)
            or not _is_simple(instance, places[0])
        ):
            return None
        of = len(supervisors) + np.arange(graph.n)
        of[places] = np.repeat(range(len(supervisors)), [len(s.holders or ()) for s in supervisors])
        capacity = [min(s.high, MOST_EDGES) for s in supervisors] + [MOST_EDGES] * graph.n
        return cls._with(graph, places[0], of, np.array(capacity, np.int32))

    @classmethod
    def of_quotas(cls, instance: Instance) -> Supervised | None:
        """Return None unless the only rules are upper bounds on disjoint sets of applicants."""
        graph, tallies = instance.graph, instance.tallies
        if graph.side is None or not len(tallies):
            return None
        place, edges = int(tallies.holder[0]), tallies.total.variable
        is_plain = tallies.is_unweighted & (tallies.low <= 0) & (tallies.leeway <= 0)
        is_at_a_place = (tallies.holder != JOINT) & (
            graph.side[tallies.holder] == graph.side[place]
        )
        if (
            not (is_plain & is_at_a_place).all()
            or np.bincount(edges).max() > 1
            or any(count.shares_ranking for count in instance.limits.musts(Count))
            or not _is_simple(instance, place)
        ):
            return None
        end = "b" if graph.side[place] else "a"
        project = getattr(graph, end).copy()
        project[edges] = graph.n + tallies.total.row
        with_projects = replace(
            graph,
            n=graph.n + len(tallies),
            capacity=np.append(graph.capacity, tallies.high).astype(np.int32),
            side=np.append(graph.side, graph.side[tallies.holder]),
            **{end: project},
        )
        of = np.append(np.arange(graph.n), tallies.holder)
        return replace(cls._with(with_projects, place, of, graph.capacity), is_of_quotas=True)

    @classmethod
    def _with(cls, graph: Graph, place: int, of: Ints, capacity: Ints) -> Supervised:
        assert graph.side is not None
        of = np.where(graph.side == graph.side[place], of, -1)
        if graph.side[place]:
            return cls(graph, "b", graph.a, graph.b, graph.score_a, graph.score_b, of, capacity)
        return cls(graph, "a", graph.b, graph.a, graph.score_b, graph.score_a, of, capacity)

    def has_side_optimum(self, options: Options, objective: Objective) -> bool:
        """Whether the best stable matching for one side is what was asked for."""
        if options.ranks or options.favour == "both":
            return False
        if self.is_of_quotas and objective.favour in ("both", self.places_side):
            return False
        return self.is_strict

    @cached_property
    def supervisor(self) -> Ints:
        return self.supervisor_of[self.project]

    @cached_property
    def usable(self) -> Bools:
        seats = self.graph.capacity
        has_room = (seats[self.student] > 0) & (seats[self.project] > 0)
        return has_room & (self.capacity[self.supervisor] > 0)

    @cached_property
    def is_strict(self) -> bool:
        student, supervisor = self.student[self.usable], self.supervisor[self.usable]
        return not (
            _has_ties(student, self.liking[self.usable], self.project[self.usable])
            or _has_ties(supervisor, self.merit[self.usable], student)
        )

    def side_optimal(self, favour: str, seed: int) -> Ints:
        """Return the stable matching that is best for a side, once ties are broken by lot."""
        n, edges = self.graph.n, np.flatnonzero(self.usable)
        lottery = np.random.PCG64(seed).random_raw(n)
        edges = edges[
            np.lexsort((lottery[self.project[edges]], -self.liking[edges], self.student[edges]))
        ]
        student, project, supervisor = (
            column[edges].astype(np.int32)
            for column in (self.student, self.project, self.supervisor)
        )
        order = np.lexsort((student, lottery[student], -self.merit[edges], supervisor))
        rank = np.empty(len(edges), np.int32)
        rank[order] = np.cumsum(np.diff(student[order], prepend=-1) != 0)
        allocation = Allocation(
            _starts(student, n),
            student,
            rank,
            _queues(project, order, self.graph.capacity),
            _queues(supervisor, order, self.capacity),
        )
        held = (supervisors_best if favour == self.places_side else students_best)(allocation)
        return np.sort(edges[held[held != NONE]])

    def searched(self, search: Search, rounds: int | None) -> Ints:
        """Return a large stable matching with low costs."""
        objectives, bound, seed, watch = (
            search.objectives,
            search.largest,
            search.seed,
            search.watch,
        )
        costs, chance = [*objectives.before_wishes, *objectives.ranks], np.random.default_rng(seed)
        best = self.side_optimal("students", seed)
        most = max(3, _WORK // (self.graph.m + 200)) if rounds is None else rounds
        patience, done, last_gain = min(_PATIENCE, self.graph.m), 0, 0
        with watch.interruptible():
            while len(best) < bound and done < min(most, last_gain + patience) and not watch.over():
                done += 1
                size, best = len(best), self._within_cutoffs(best, [], chance)
                last_gain = done if len(best) > size else last_gain
                watch.report(len(best), bound)
            for _ in range(min(most, _ROUNDS_FOR_RANKS, self.graph.m)):
                if not watch.over():
                    other = self._within_cutoffs(best, costs, chance)
                    best = min(other, best, key=lambda edges: objectives.values(edges, 0))
        return best

    def _within_cutoffs(
        self, now: Ints, costs: Sequence[Ints], chance: np.random.Generator
    ) -> Ints:
        """Draw for each edge one reason not to block, and find the best matching that keeps all.

        The reason is its student, its project or its supervisor: full, with nobody worse than it.
        """
        graph, n = self.graph, self.graph.n
        owners = self.student, self.project, n + self.supervisor
        scores = self.liking, self.merit, self.merit
        capacity = np.r_[graph.capacity, self.capacity]
        worst, load = np.full(len(capacity), np.inf), np.zeros(len(capacity), int)
        for owner, score in zip(owners, scores, strict=True):
            np.minimum.at(worst, owner[now], score[now])
            np.add.at(load, owner[now], 1)
        worst[load < capacity] = -np.inf
        holds = np.array(
            [worst[owner] >= score for owner, score in zip(owners, scores, strict=True)]
        )
        # A full supervisor does not stop their own student from moving to a project with room.
        present = np.full(n, -1)
        present[self.student[now]] = self.supervisor[now]
        holds[2] &= holds[0] | (present[self.student] != self.supervisor)
        # Each round leans to one kind of reason or another, which reaches more than any one mix.
        priority = chance.random(len(capacity))[np.array(owners)] + 1.5 * chance.random((3, 1))
        reason = np.where(holds, priority, -1).argmax(axis=0)
        reason[~self.usable] = NONE

        cutoff = np.full(len(capacity), -np.inf)
        for kind, (owner, score) in enumerate(zip(owners, scores, strict=True)):
            np.maximum.at(cutoff, owner[reason == kind], score[reason == kind])
        allowed = self.usable & (
            self.liking >= _highest_marked(self._contact, self.liking, reason == 2)
        )
        for owner, score in zip(owners, scores, strict=True):
            allowed &= score >= cutoff[owner]
        least = np.where(cutoff > -np.inf, capacity, 0)
        found = best_flow(
            graph,
            costs,
            int(chance.integers(2**32)),
            edges=np.flatnonzero(allowed),
            minimum=least[:n],
            supervisors=Supervisors(self.supervisor_of, self.capacity, least[n:]),
            even=False,
        )
        assert found is not None  # `now` is within the cut-offs
        return found

    @cached_property
    def _contact(self) -> Ints:
        """A number for each student with each supervisor."""
        keys = self.supervisor.astype(np.int64) * self.graph.n + self.student
        return np.unique(keys, return_inverse=True)[1]


def _is_simple(instance: Instance, place: int) -> bool:
    """Whether each applicant takes one place, and the tallies are all that is left of the rules."""
    graph, limits = instance.graph, instance.limits
    if graph.side is None or limits.wishes or limits.musts(Company):
        return False
    takes_several = (graph.capacity[graph.side != graph.side[place]] > 1).any()
    is_bound = instance.is_frozen.any() or instance.recency.any()
    return not (takes_several or is_bound or instance.has_contracts)


def side_optimal_result(instance: Instance, supervised: Supervised, options: Options) -> Result:
    """For strict lists, under which every stable matching has the same size."""
    market, places = instance.market, supervised.places_side
    favour = options.favour or ("a" if places == "b" else "b")
    shares = instance.shares(supervised.side_optimal(favour, options.seed))
    if len(overfull_agents(market.graph, shares)) or len(blocking_under_rules(market, shares)):
        raise SelfCheckError("The result is not stable")
    # Ranks are shown within each project's applicants, and a supervisor's best may not be least.
    proof = RankProof("total", favour, optimal=favour != places)
    claim = "Each supervisor has the best students of any stable arrangement."
    return Result(
        market,
        shares,
        "stable",
        options.seed,
        shares.size,
        options.stored,
        ranks=proof,
        claims=() if proof.optimal else (claim,),
    )


def _highest_marked(group: Ints, score: Floats, marked: Bools) -> Floats:
    """Return for each edge the highest score of a marked edge in its group."""
    highest = np.full(len(group), -np.inf)
    np.maximum.at(highest, group[marked], score[marked])
    by_edge: Floats = highest[group]
    return by_edge


def _has_ties(owner: Ints, score: Floats, other: Ints) -> bool:
    order = np.lexsort((other, score, owner))
    is_level = (np.diff(owner[order]) == 0) & (np.diff(score[order]) == 0)
    return bool((is_level & (np.diff(other[order]) != 0)).any())


def _starts(owner: Ints, count: int) -> Ints:
    return np.cumsum(np.bincount(owner + 1, minlength=count + 1), dtype=np.int32)


def _queues(owner: Ints, by_rank: Ints, capacity: Ints) -> Queues:
    edges = by_rank[np.argsort(owner[by_rank], kind="stable")].astype(np.int32)
    return Queues(owner, _starts(owner, len(capacity)), edges, capacity.astype(np.int32))
