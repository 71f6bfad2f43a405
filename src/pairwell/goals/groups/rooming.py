"""People, rooms and limits as the arrays that the annealing works on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from pairwell.kernels.components import components
from pairwell.kernels.grouping import (
    AMOUNT,
    BROKEN,
    OBJECTIVE,
    OBJECTIVES,
    OTHER,
    SHORTFALL,
    Clashes,
    Counts,
    Links,
    Options,
    Pool,
)
from pairwell.model.graph import Bools, Ints
from pairwell.rules.limits import Clash, Count, Limit


class Solution(NamedTuple):
    room: Ints  # per slot and person
    values: Ints  # of the objectives

    def key(self, order: Sequence[int]) -> list[int]:
        return [int(self.values[objective]) for objective in order]


class PeopleClash(NamedTuple):
    """A clash whose cells go by the people's numbers."""

    clash: Clash
    objective: int


class RoomCount(NamedTuple):
    """A count, with the people and the rooms by their numbers."""

    limit: Count
    members: Ints
    weights: Ints
    rooms: Ints
    may_close: Bools  # for each of those rooms


@dataclass(frozen=True, eq=False)
class Rooming:
    pool: Pool
    link_list: LinkList
    clashes: Sequence[PeopleClash]
    counts: Sequence[RoomCount]
    options: Options
    turns: Ints  # at the odd group, in earlier rounds
    is_whole: Bools  # per slot and room: whether all its earlier members are still here

    @cached_property
    def links(self) -> Links:
        return self.link_list.links()

    @property
    def unlinked(self) -> Ints:
        """Each objective's value in a slot in which no link is made."""
        return self.link_list.unlinked

    @property
    def need_owner(self) -> list[int]:
        return self.link_list.need_owner

    @cached_property
    def link_owner(self) -> Ints:
        return np.repeat(np.arange(self.pool.n), np.diff(self.links.start))

    @cached_property
    def clash_arrays(self) -> Clashes:
        cells = [clash.values[cell] for clash, _ in self.clashes for cell in clash.cell.tolist()]
        return Clashes(
            int32([0, *accumulate(map(len, cells))]),
            int32(list(chain.from_iterable(cells))),
            int32([clash.must_share for clash, _ in self.clashes]),
            int32([objective for _, objective in self.clashes]),
        )

    @cached_property
    def count_arrays(self) -> Counts:
        return _count_arrays(self.counts, self.pool.n, self.pool.rooms)

    def barring(self, u: Ints, v: Ints) -> Bools:
        """Mark each u[i] and v[i] who must not share a room, whoever else is in it."""
        table, n = self.links.table, self.pool.n
        is_bar = (table[:, OBJECTIVE] == BROKEN) & (table[:, AMOUNT] > 0)
        barred = np.isin(
            u.astype(np.int64) * n + v, (self.link_owner * n + table[:, OTHER])[is_bar]
        )
        for clash, objective in self.clashes:
            if objective == BROKEN:
                barred |= clash.between(u, v) & (u != v)
        return barred


@dataclass
class LinkList:
    """Collects what it costs or gains for two to share a room."""

    n: int
    unlinked: Ints = field(default_factory=lambda: np.zeros(OBJECTIVES, np.int64))
    need_owner: list[int] = field(default_factory=list)
    _rows: list[Ints] = field(default_factory=list)
    _need_objective: list[int] = field(default_factory=list)

    def add(
        self,
        pairs: Ints,
        objective: int,
        amount: Ints | int,
        rank: Ints | int = 0,
        need: Ints | int = -1,
    ) -> None:
        """A negative amount is a gain, which counts as a cost for as long as it is missed."""
        rest = [np.broadcast_to(part, len(pairs)) for part in (objective, amount, rank, need)]
        self.unlinked[objective] -= np.minimum(rest[1], 0).sum()
        pull = np.where(rest[1] > 0, -1, 1)
        self._rows += [np.column_stack([ends, *rest, pull]) for ends in (pairs, pairs[:, ::-1])]

    def needs(self, owners: Sequence[int], objectives: Sequence[int]) -> Ints:
        """Return the numbers of some new needs for company."""
        first = len(self._need_objective)
        self.need_owner += owners
        self._need_objective += objectives
        self.unlinked += np.bincount(int32(objectives), minlength=OBJECTIVES)
        return np.arange(first, len(self._need_objective))

    def add_company(self, wanted: Sequence[tuple[Limit, Sequence[int]]], number: Ints) -> None:
        """Each limit comes with an agent, followed by those of whom one is to be with them."""
        wanted = [(limit, agents) for limit, agents in wanted if number[agents[0]] >= 0]
        owners = [int(number[agents[0]]) for _, agents in wanted]
        needs = self.needs(owners, [objective_of(limit) for limit, _ in wanted])
        rows = [
            (number[who], number[other], need)
            for need, (_, (who, *others)) in zip(needs.tolist(), wanted, strict=True)
            for other in others
            if number[other] >= 0 and other != who
        ]
        table = np.array(rows, np.int64).reshape(-1, 3)
        self.add(table[:, :2], SHORTFALL, 0, need=table[:, 2])

    def links(self) -> Links:
        rows = np.concatenate([np.zeros((0, 7), np.int64), *self._rows])
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        start = np.searchsorted(rows[:, 0], np.arange(self.n + 1))
        return Links(int32(start), int32(rows[:, 1:]), int32(self._need_objective))


def objective_of(limit: Limit) -> int:
    return SHORTFALL if limit.is_wish else BROKEN


def int32(values: Ints | Bools | Sequence[int]) -> Ints:
    """The kernel is compiled for one kind of array only."""
    return np.array(values, np.int32, order="C")


def any_room(n: int) -> Options:
    return Options(np.zeros(n + 1, np.int32), int32([]), np.zeros((0, 0), np.int64), int32([]))


def numbering(agents: Ints, n_agents: int) -> Ints:
    """Return each agent's position among these, or -1."""
    number = np.full(n_agents, -1)
    number[agents] = np.arange(len(agents))
    return number


def numbered(pairs: Iterable[Sequence[int]], number: Ints) -> Ints:
    """Return the pairs of two different people who both have a number."""
    rows: Ints = number[np.array(list(pairs), int).reshape(-1, 2)]
    return rows.compress((rows >= 0).all(axis=1) & (rows[:, 0] != rows[:, 1]), axis=0)


def blocks_of(n: int, tied: Ints) -> tuple[Ints, Ints]:
    """Return for each person the next in the ring of their block, and the block's number."""
    block = components(n, *np.ascontiguousarray(tied.T))
    mate = np.arange(n)
    for v in np.flatnonzero(block != mate):
        mate[v], mate[block[v]] = mate[block[v]], v
    return int32(mate), int32(block)


def room_count(count: Count, number: Ints, rooms: Ints, may_close: Bools) -> RoomCount:
    agents = np.flatnonzero(number >= 0) if count.members is None else count.members
    weights = np.ones(len(agents), np.int64) if count.weights is None else count.weights
    is_here = number[agents] >= 0
    return RoomCount(count, number[agents[is_here]], weights[is_here], rooms, may_close)


def _count_arrays(counts: Sequence[RoomCount], n: int, rooms: int) -> Counts:
    """Counts of the same people in different rooms share a sum, so that a move updates few."""
    terms = [np.zeros((0, 3), np.int64)]
    bounding: list[Ints] = []
    sums_of: dict[bytes, list[int]] = {}
    table, waived = [], np.zeros((rooms, OBJECTIVES), np.int64)
    for row, (count, members, weights, holders, may_close) in enumerate(counts):
        alike = sums_of.setdefault(members.tobytes() + weights.tobytes(), [])
        free = next((at for at in alike if (bounding[at][holders] < 0).all()), None)
        if free is None:
            free = len(bounding)
            alike.append(free)
            bounding.append(np.full(rooms, -1))
            terms.append(np.column_stack([members, np.full(len(members), free), weights]))
        bounding[free][holders] = row
        leeway = -1 if count.leeway is None else count.leeway
        joint = holders[0] if count.is_joint and len(holders) else -1
        table.append((count.low, count.high, count.unit, leeway, joint, objective_of(count)))
        if not count.is_joint:
            waived[holders[may_close], objective_of(count)] += count.shortfall(0, 0)
    every = np.concatenate(terms)
    person, sums, weights = every[np.argsort(every[:, 0], kind="stable")].T
    return Counts(
        int32(np.searchsorted(person, np.arange(n + 1))),
        int32(sums),
        np.array(weights, np.int64),
        int32(np.reshape(bounding, (len(bounding), rooms)).T),
        np.array(table, np.int64).reshape(-1, 6),
        waived,
    )
