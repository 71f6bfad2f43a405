"""A market as the inside sees it: a graph, its names, its rules and where it came from."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from pairwell.model.graph import MOST_EDGES, NO_PREFERENCES, Floats, Graph, Ints, Preferences
from pairwell.model.names import Names
from pairwell.model.rules import NO_RULES, Rules

if TYPE_CHECKING:
    from pairwell.model.couples import Couples

Unlisted = Literal["refuse", "last"]


@dataclass(frozen=True, eq=False, repr=False)
class MarketData:
    graph: Graph
    names: Names
    notes: tuple[str, ...] = ()
    # Choices that are no edges: not returned, or ruled out by `avoided`.
    one_way: Preferences = NO_PREFERENCES
    # Rows (who, whom): who asked never to be paired with whom.
    avoided: Ints | None = None
    # The score that unlisted="last" gave to everyone not listed.
    unlisted_score: float | None = None
    couples: Couples | None = None
    rules: Rules = NO_RULES
    # The capacities that were given, by agent. The graph's stop at what any market could fill.
    stated_capacities: Mapping[int, int] = field(default_factory=dict)
    # 0 or 1 if side a or side b made no choices, and so welcomes all who chose it.
    silent_side: int | None = None
    # 0 or 1 if a rule has told which side has the places, as supervisors do.
    stated_place_side: int | None = None
    # Whether the places' scores are nothing but the people's priority, from 1 above the unlisted.
    is_ranked_by_priority: bool = False
    # The other columns of the files, by heading: a cell per agent, and "" where there is none.
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # What the files call those on side a and on side b, in the singular; "" where they do not say.
    nouns: tuple[str, str] = ("", "")
    # The name and SHA-256 of each file that was read, and the options it was read with.
    sources: tuple[tuple[str, str], ...] = ()
    read_options: tuple[tuple[str, Any], ...] = ()
    # The `id` column of an edge table.
    edge_ids: Sequence[str] | None = None

    @property
    def agents(self) -> tuple[Hashable, ...]:
        return tuple(self.names.all)

    @property
    def sides(self) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]] | None:
        side = self.graph.side
        if side is None:
            return None
        take = self.names.take
        return tuple(take(np.flatnonzero(~side))), tuple(take(np.flatnonzero(side)))

    @property
    def n_agents(self) -> int:
        return self.graph.n

    @property
    def n_edges(self) -> int:
        return self.graph.m

    def capacity_of(self, agent: int) -> int:
        seats = int(self.graph.capacity[agent])
        return self.stated_capacities.get(agent, seats) if seats > MOST_EDGES else seats

    def noting(self, *notes: str) -> MarketData:
        return replace(self, notes=(*self.notes, *notes))

    def named_ends(self, edges: Ints) -> tuple[list[Hashable], list[Hashable]]:
        a, b = self.graph.ends(edges)
        return self.names.take(a), self.names.take(b)

    def preferences(self, edges: Ints | None = None) -> Preferences:
        """Return the choices: each edge from its a end, each from its b end, then the one-way."""
        graph, lone = self.graph if edges is None else self.graph.keeping(edges), self.one_way
        return Preferences(
            np.concatenate([graph.a, graph.b, lone.who]),
            np.concatenate([graph.b, graph.a, lone.whom]),
            np.concatenate([graph.score_a, graph.score_b, lone.score]),
        )

    def listed_preferences(self) -> Preferences:
        """Return the choices that people made, returned or not."""
        if self.unlisted_score is None:
            return self.preferences()
        preferences = self.preferences(self.graph.outline)
        return Preferences._make(
            column[preferences.score != self.unlisted_score] for column in preferences
        )

    def ranks(self, agents: Ints, scores: Floats) -> Ints:
        """Return the rank that each score has in its agent's list as given, one-way choices too.

        The first choice is 1, tied choices share a rank, and 0 means not listed.
        """
        from pairwell.kernels.ranks import dense_ranks

        if getattr(self.graph, "choices", None) is not None:  # complete lists: see CompleteGraph
            return (self.graph.n - scores).astype(np.int32)
        who, _, score = self.listed_preferences()
        ranks = dense_ranks(self.graph.n, who, score, agents, scores)
        last = self.unlisted_score
        return ranks if last is None else np.where(scores == last, 0, ranks)

    def as_given(self, who: Ints, whom: Ints, ranks: Ints) -> Ints:
        """Return the ranks with 0 for those that nobody gave, and that a rule only filled in."""
        for kind in self.rules.kinds:
            ranks = np.where(kind.unranked(self, self.rules.of(kind), who, whom), 0, ranks)
        return ranks

    def edge_ranks(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the rank that a gave b, and b gave a, on each of these edges."""
        ends, scores = self.graph.ends(edges), self.graph.scores(edges)
        ranks = self.ranks(np.concatenate(ends), np.concatenate(scores))
        if self.couples is not None:
            ranks = self.couples.told_ranks(np.concatenate(ends), np.concatenate(ends[::-1]), ranks)
        return ranks[: len(edges)], ranks[len(edges) :]
