"""The rotation poset, as switches: each of their settings is one stable matching.

On two sides, a switch is a rotation, and is on once that has been eliminated.

One pool is solved on its double cover, whose symmetric stable matchings are the pool's (Dean and
Munshi). There each rotation has a *dual*, its mirror image run backwards, and a matching is
symmetric if exactly one of the two has been eliminated. So a switch is a dual pair. A rotation that
is its own dual is an odd cycle: it stays as halves, and the settings are the stable half-matchings
that have no other halves.
"""

from dataclasses import dataclass

import numpy as np

from pairwell.goals.engine.space import Space
from pairwell.goals.stable.strict.switches import Switches
from pairwell.kernels.rotations import AT_START, NEVER, Rotations, find_rotations
from pairwell.model.graph import Bools, Floats, Ints, Shares


@dataclass(frozen=True, eq=False)
class Poset:
    """An edge is in use while its literal `comes` holds and its literal `goes` does not.

    One more switch, after the others, is always on: its literals stand for true and false.
    """

    switches: Switches  # none of them is forced
    edges: Ints  # those that some stable matching uses, ascending
    share: Floats  # which is 1/2 in an odd cycle, and otherwise 1
    comes: Ints
    goes: Ints

    @classmethod
    def of(cls, space: Space) -> "Poset":
        lists, graph, proposers = space.lists, space.graph, space.proposers
        everyone = np.ones(graph.n, bool)
        rotations = find_rotations(
            lists.links, graph.capacity, everyone if proposers is None else proposers
        )
        entries = np.flatnonzero(rotations.comes != NEVER)
        if proposers is None:
            switches, literal = _dual_pairs(rotations, entries, lists.mirror[entries])
        else:
            switches = Switches(rotations.total, 2 * rotations.later, 2 * rotations.earlier)
            literal = 2 * np.arange(rotations.total)
        literal = np.r_[literal, 0, 0]
        literal[[AT_START, NEVER]] = 2 * switches.count, 2 * switches.count + 1
        comes, goes = literal[rotations.comes[entries]], literal[rotations.goes[entries]]
        used = comes != goes
        # In one pool, a whole edge is here once from each end, with conditions that mean the same.
        edges, first, ends = np.unique(
            lists.end[entries[used]] >> 1, return_index=True, return_counts=True
        )
        share = ends / 2 if proposers is None else np.ones(len(edges))
        return cls(switches, edges, share, comes[used][first], goes[used][first])

    @property
    def has_odd_cycle(self) -> bool:
        return bool((self.share < 1).any())

    def shares(self, on: Bools) -> Shares:
        """Return the matching in which these switches are on."""
        on = np.append(on, True)
        holds = np.column_stack([on, ~on]).reshape(-1)
        used = holds[self.comes] & ~holds[self.goes]
        return Shares(self.edges[used], self.share[used])

    def prices(self, cost: Ints) -> Ints:
        """Return what turning each switch on adds to a matching's cost. `cost` is per `edges`."""
        by_literal = np.zeros(2 * self.switches.count + 2, cost.dtype)
        np.add.at(by_literal, self.comes, cost)
        np.subtract.at(by_literal, self.goes, cost)
        return by_literal[:-2:2] - by_literal[1:-2:2]


def _dual_pairs(rotations: Rotations, entries: Ints, mirrors: Ints) -> tuple[Switches, Ints]:
    """Return the pairs that leave a choice, and per rotation the literal that it is eliminated."""
    own = np.arange(rotations.total)
    dual, moved = own.copy(), rotations.comes[entries] != AT_START
    dual[rotations.comes[entries[moved]]] = rotations.goes[mirrors[moved]]
    # A pair has its later rotation's number, and is on if that is the one eliminated.
    literal = 2 * np.maximum(own, dual) + (own < dual)
    cycles = literal[own == dual]  # these stay off
    later, earlier = literal[rotations.later], literal[rotations.earlier]
    pairs = Switches(rotations.total, np.r_[later, cycles], np.r_[earlier, cycles ^ 1])
    free = (own > dual) & pairs.can_be_on()
    switches = pairs.keeping(free)
    renamed = np.where(free, 2 * np.cumsum(free) - 2, 2 * switches.count + 1)
    return switches, renamed[literal >> 1] ^ (literal & 1)
