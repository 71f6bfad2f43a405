"""Placing more agents in a whole matching of one pool, by Edmonds' alternating trees."""

from collections import deque

import numpy as np

from pairwell.kernels.lists import Lists
from pairwell.model.graph import Bools, Graph, Ints

_NOBODY = -1


def place_needed(graph: Graph, lists: Lists, edges: Ints, needed: Bools, order: Ints) -> Ints:
    """Return whole pairs, changed from `edges`, that place as many needed agents as any can.

    Those left out try in this order, and may displace an agent who is not needed.
    """
    before = np.full(graph.n, _NOBODY)
    a, b = graph.ends(edges)
    before[a], before[b] = b, a
    mate: list[int] = before.tolist()
    stuck: set[int] = set()
    for root in order[(needed & (before == _NOBODY))[order]].tolist():
        if mate[root] == _NOBODY:
            tree = _Tree(lists, mate, root)
            if not tree.place_root(needed, stuck):
                # No later path can pass through this tree, so the failures cost linear time in all.
                stuck.update(tree.parent)
    after, owner = np.array(mate), lists.owners()
    new = np.flatnonzero((after != before)[owner] & (after[owner] == lists.other))
    new = new[owner[new] < lists.other[new]]
    _, one_contract = np.unique(owner[new], return_index=True)
    return np.union1d(edges[after[a] == b], lists.end[new[one_contract]] >> 1)


class _Tree:
    """The alternating paths from one agent who has no partner."""

    def __init__(self, lists: Lists, mate: list[int], root: int) -> None:
        self._lists, self._mate = lists, mate
        # The step towards the root along an edge not in use.
        self.parent: dict[int, int] = {}
        # For each agent whom a path can set free: a step towards the base of its blossom.
        self._base = {root: root}
        self._queue = deque([root])

    def place_root(self, needed: Bools, stuck: set[int]) -> bool:
        start, other, mate = self._lists.start, self._lists.other, self._mate
        while self._queue:
            v = self._queue.popleft()
            if not needed[v]:
                partner, mate[v] = mate[v], _NOBODY
                self._flip_from(partner)
                return True
            for w in other[start[v] : start[v + 1]].tolist():
                if w in self._base:
                    self._shrink(v, w)
                elif w not in self.parent and w not in stuck:
                    self.parent[w] = v
                    if mate[w] == _NOBODY:
                        self._flip_from(w)
                        return True
                    self._reach(mate[w])
        return False

    def _reach(self, v: int) -> None:
        if v not in self._base:
            self._base[v] = v
            self._queue.append(v)

    def _flip_from(self, w: int) -> None:
        mate = self._mate
        while w != _NOBODY:
            v = self.parent[w]
            mate[w], mate[v], w = v, w, mate[v]

    def _base_of(self, v: int) -> int:
        base = self._base
        while base[v] != v:
            base[v] = base[base[v]]
            v = base[v]
        return v

    def _shrink(self, one: int, other: int) -> None:
        """Make a blossom of the odd cycle that this edge closes: all in it can be set free."""
        base = self._common_base(one, other)
        members: list[int] = []
        for v, w in (one, other), (other, one):
            while self._base_of(v) != base:
                partner = self._mate[v]
                self._reach(partner)
                members += v, partner
                self.parent[v], w, v = w, partner, self.parent[partner]
        for member in members:
            self._base[self._base_of(member)] = base

    def _common_base(self, v: int, w: int) -> int:
        """Climb from both in turn, until one meets the other's trail."""
        trail = set()
        while True:
            if v != _NOBODY:
                v = self._base_of(v)
                if v in trail:
                    return v
                trail.add(v)
                v = self.parent.get(self._mate[v], _NOBODY)
            v, w = w, v
