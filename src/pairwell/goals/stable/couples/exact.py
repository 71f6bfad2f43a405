"""The exact model for couples with any lists, at the original capacities."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from pairwell.goals.engine.cpsat import CpSat, objective_of, setting_of, weighted
from pairwell.goals.engine.exact import Outcome, Setting, minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.graph import Graph, Ints

# A CP-SAT variable, or a sum of some.
Term = Any

# Within a fixed effort, the count is minimised if it is not among the first so many.
_MOST_IN_TURN = 4


class Answer(NamedTuple):
    edges: Ints | None  # None if nothing better than the start was found
    finished: bool  # nothing is better still
    bound: float = math.inf  # on the residents placed by any stable matching


def model_size(jobs: Graph, couples: Couples) -> int:
    """Count the edges and the couples' options, which the model is linear in."""
    lengths = np.bincount(jobs.a, minlength=jobs.n)[couples.members[couples.own_lists]]
    return jobs.m + len(couples.couple) + int(lengths.prod(axis=1).sum())


def largest_stable(
    jobs: Graph,
    couples: Couples,
    start: Ints,
    at_least: int,
    bound: float,
    effort: float,
    seed: int,
    watch: Watch,
) -> Answer:
    """Look for a largest stable matching, if it places `at_least` residents."""
    model = CouplesModel(jobs, couples, allow_blocking=False)
    if not model.build(watch):
        return Answer(None, False)
    model.cp.add(model.size >= at_least)

    def report(_turn: int, value: float, lower_bound: float) -> None:
        size = max(-value, at_least - 1, 0)
        watch.report(size, max(size, min(-lower_bound, bound)))

    most_placed, hint = weighted(model.used, -1), model.setting(start)
    outcome = minimise_in_turn(
        CpSat(model.cp), [most_placed], None, effort, watch, seed, hint=hint, report=report
    )
    if outcome.is_infeasible:
        return Answer(None, True, at_least - 1)
    upper_bound = max(-outcome.lower_bounds[0], at_least - 1)
    return Answer(model.matched(outcome.solution), outcome.is_optimal, upper_bound)


def least_blocked(
    jobs: Graph,
    couples: Couples,
    start: Ints,
    counts: range,
    bound: float,
    effort: float,
    seed: int,
    watch: Watch,
) -> Answer:
    """Look for the fewest blocking pairs, one of `counts`, and with those the most placed.

    Asking for each count in turn is far quicker than minimising it.
    """
    model = CouplesModel(jobs, couples, allow_blocking=True)
    if not model.build(watch):
        return Answer(None, False)
    blocked, hint = _total(model.blocks), model.setting(start)

    def report(_turn: int, value: float, _lower_bound: float) -> None:
        watch.report(-value % (jobs.n + 1) if math.isfinite(value) else len(start), bound)

    def minimise(cp: Any, expression: Term, budget: float) -> Outcome:
        objectives = [objective_of(cp, expression)]
        return minimise_in_turn(
            CpSat(cp), objectives, None, budget, watch, seed, hint=hint, report=report
        )

    for count in counts if effort == math.inf else counts[:_MOST_IN_TURN]:
        asking = model.cp.clone()
        asking.add(blocked <= count)
        outcome = minimise(asking, -model.size, effort / 2)
        if outcome.solution is not None:
            return Answer(model.matched(outcome.solution), outcome.is_optimal)
        if not outcome.is_infeasible:
            break
    outcome = minimise(model.cp, (jobs.n + 1) * blocked - model.size, effort)
    return Answer(model.matched(outcome.solution), outcome.is_optimal)


class CouplesModel:
    """Every option needs a reason not to block: its owner is content, or a hospital refuses."""

    def __init__(self, jobs: Graph, couples: Couples, allow_blocking: bool) -> None:
        from ortools.sat.python import cp_model

        self._jobs, self._couples, self._allow_blocking = jobs, couples, allow_blocking
        self.cp: Any = cp_model.CpModel()
        self.blocks: list[Term] = []
        # Per edge: whether it is used. These come first, so an edge is its variable's index.
        self.used: list[Term] = []
        # Per edge: those held who rank at least as high, less the seats; and whether that is 0.
        self._excess: dict[int, Term] = {}
        self._full: dict[int, Term] = {}
        self._refusals: dict[int, Term] = {}

    @property
    def size(self) -> Term:
        return _total(self.used)

    def matched(self, solution: Ints | None) -> Ints | None:
        return None if solution is None else np.flatnonzero(solution[: self._jobs.m])

    def setting(self, edges: Ints) -> Setting:
        return setting_of(self.used, np.isin(np.arange(self._jobs.m), edges))

    def build(self, watch: Watch) -> bool:
        """Return whether the model was completed before the run was over."""
        with watch.interruptible():
            return not any(watch.over() for _ in self._steps())
        return False

    def _steps(self) -> Iterator[None]:
        jobs, couples = self._jobs, self._couples
        for _ in range(jobs.m):
            self.used.append(self.cp.new_bool_var(""))
            yield
        for hospital, edges in _edges_by(jobs.b).items():
            self._add_hospital(int(jobs.capacity[hospital]), edges)
            yield
        lists = _edges_by(jobs.a)
        for couple, members in enumerate(couples.members.tolist()):
            edges_of = [lists.pop(member, []) for member in members]
            if couples.own_lists[couple]:
                yield from self._add_own_lists(*edges_of)
            else:
                self._add_joint_list(couple, edges_of)
                yield
        for resident, edges in lists.items():
            self._add_single(int(jobs.capacity[resident]), edges)
            yield

    def _add_hospital(self, capacity: int, edges: list[int]) -> None:
        seats, held, applicants = min(capacity, len(edges) + 2), 0, 0
        for tie in _ties(edges, self._jobs.score_b[edges].tolist()):
            applicants += len(tie)
            above, held = held, self.cp.new_int_var(0, min(seats, applicants), "")
            self.cp.add(held == above + _total([self.used[edge] for edge in tie]))
            full = self.cp.new_bool_var("")
            self.cp.add(held >= seats * full)
            self.cp.add(held <= seats - 1 + full)
            self._excess |= dict.fromkeys(tie, held - seats)
            self._full |= dict.fromkeys(tie, full)

    def _add_single(self, capacity: int, edges: list[int]) -> None:
        self.cp.add(_total([self.used[edge] for edge in edges]) <= capacity)
        if capacity:
            for edge, content in self._content(edges).items():
                self._forbid([content], [self._full[edge]])

    def _add_own_lists(self, first: list[int], second: list[int]) -> Iterator[None]:
        placed = [_total([self.used[edge] for edge in edges]) for edges in (first, second)]
        self.cp.add(placed[0] == placed[1])
        content = self._content(first) | self._content(second)
        for e in first:
            for f in second:
                self._forbid([content[e], content[f]], self._refused(e, f))
            yield

    def _add_joint_list(self, couple: int, edges_of: list[list[int]]) -> None:
        _, edges, scores = self._couples.options(self._jobs, couple)
        options = edges.tolist()
        chosen = [self.cp.new_bool_var("") for _ in options]
        uses = defaultdict(list)
        for option, variable in zip(options, chosen, strict=True):
            for edge in option:
                uses[edge].append(variable)
        for edge in edges_of[0] + edges_of[1]:
            self.cp.add(self.used[edge] == _total(uses[edge]))
        for row, content in self._at_least_as_good(chosen, scores[:, 0].tolist()).items():
            self._forbid([content], self._refused(*options[row]))

    def _content(self, edges: list[int]) -> dict[int, Term]:
        """Return, for each of a resident's edges, whether they have one at least as good."""
        used, scores = [self.used[edge] for edge in edges], self._jobs.score_a[edges].tolist()
        return {edges[i]: flag for i, flag in self._at_least_as_good(used, scores).items()}

    def _at_least_as_good(self, chosen: list[Term], scores: list[float]) -> dict[int, Term]:
        """Sum the choices tie by tie. The sums are Boolean, so at most one can be made."""
        flags: dict[int, Term] = {}
        flag = 0
        for tie in _ties(list(range(len(chosen))), scores):
            above, flag = flag, self.cp.new_bool_var("")
            self.cp.add(flag == above + _total([chosen[i] for i in tie]))
            flags |= dict.fromkeys(tie, flag)
        return flags

    def _refused(self, e: int, f: int) -> list[Term]:
        """Return the ways in which the hospitals can turn down a couple's two edges."""
        jobs = self._jobs
        if NOWHERE in (e, f) or jobs.b[e] != jobs.b[f]:
            return [self._refuses(edge) for edge in (e, f) if edge != NOWHERE]
        high, low = (e, f) if jobs.score_b[e] >= jobs.score_b[f] else (f, e)
        # All seats but one are held by others who rank at least as high as the better member.
        own = self.used[high] + self.used[low] * bool(jobs.score_b[e] == jobs.score_b[f])
        room_for_one = self.cp.new_bool_var("")
        self.cp.add(self._excess[high] - own >= -1).only_enforce_if(room_for_one)
        return [self._refuses(low), room_for_one]

    def _refuses(self, edge: int) -> Term:
        """Whether the hospital is full of others that it ranks at least as high."""
        if edge not in self._refusals:
            self._refusals[edge] = refuses = self.cp.new_bool_var("")
            self.cp.add_bool_and(self._full[edge], ~self.used[edge]).only_enforce_if(refuses)
        return self._refusals[edge]

    def _forbid(self, all_content: list[Term], refusals: list[Term]) -> None:
        if self._allow_blocking:
            self.blocks.append(self.cp.new_bool_var(""))
            refusals = [*refusals, self.blocks[-1]]
        for content in all_content:
            self.cp.add_bool_or(content, *refusals)


def _total(terms: list[Term]) -> Term:
    from ortools.sat.python import cp_model

    return cp_model.LinearExpr.sum(terms)


def _edges_by(agents: Ints) -> dict[int, list[int]]:
    edges = defaultdict(list)
    for edge, agent in enumerate(agents.tolist()):
        edges[agent].append(edge)
    return edges


def _ties(items: list[int], scores: list[float]) -> list[list[int]]:
    """Group the items by score, best first."""
    ranked = sorted(zip(scores, items, strict=True), reverse=True)
    return [[item for _, item in tie] for _, tie in groupby(ranked, lambda pair: pair[0])]
