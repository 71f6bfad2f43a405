"""`priority`: each place's ties are broken by the people's columns, in the order given.

A place that ranked nobody has one tie of all, so the stable goal serves people in that order.
The other goals let it decide among arrangements whose ranks are equally good.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from pairwell.model.columns import Column, column_of_people, heading_named
from pairwell.model.errors import InputError
from pairwell.model.graph import Graph, Ints
from pairwell.model.market import MarketData
from pairwell.model.messages import kind_of
from pairwell.model.quantities import dates_of, looks_like_dates, number_in, numbers_of
from pairwell.model.sides import is_place, place_side
from pairwell.model.words import listing, quoted
from pairwell.rules.places import with_places
from pairwell.rules.rule import Setting, adding, one_or_several
from pairwell.rules.supervisors import Supervisor

_FORMS = 'Write it like "Semester:high", "Timestamp:low" or "Year:Senior>Junior".'


@dataclass(frozen=True)
class Priority(Setting):
    """The places' scores hold it from then on. Blanks come last."""

    column: Column
    order: str  # "high", "low", or the values, as "Senior>Junior"
    # The places' lists before it broke their ties, unless they ranked nobody.
    before: Graph | None = field(default=None, compare=False, repr=False)
    _known_turns: list[int] = field(default_factory=list, compare=False, repr=False)

    keyword = "priority"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        market = with_places(market, cls.keyword)
        if market.couples is not None or market.graph.thresholds is not None:
            raise InputError("priority cannot be used with couples or thresholds. Leave it out.")
        if isinstance(given, Mapping):
            given = [f"{heading}:{order}" for heading, order in given.items()]
        return adding(market, [cls._parsed(market, text) for text in one_or_several(given)])

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [f"{rule.column.title}:{rule.order}" for rule in rules]

    @classmethod
    def refreshed(cls, market: MarketData) -> MarketData:
        """Breaking ties twice changes nothing, and a supervisor's ranking may have come since."""
        graph, lone, places = market.graph, market.one_way, is_place(market)
        assert graph.side is not None
        places_are_b = bool(graph.side[places].any())
        own = places[lone.who]
        people = np.concatenate([graph.a if places_are_b else graph.b, lone.whom[own]])
        scores = np.concatenate([graph.score_b if places_are_b else graph.score_a, lone.score[own]])
        keys = [rule._turns(market)[people] for rule in market.rules.of(cls)]
        # Where places ranked nobody, those who listed them are no more welcome than the others.
        is_silent = market.silent_side == int(places_are_b) or market.is_ranked_by_priority
        is_silent &= not any(supervisor.ranks for supervisor in market.rules.of(Supervisor))
        if not is_silent:
            keys.insert(0, -scores)
        level = _levels(keys)
        scores = (market.unlisted_score or 0) + 1.0 + level.max(initial=0) - level
        changed: dict[str, Any] = {"score_b" if places_are_b else "score_a": scores[: graph.m]}
        lone_scores = lone.score.copy()
        lone_scores[own] = scores[graph.m :]
        return replace(
            market,
            graph=replace(graph, **changed),
            one_way=lone._replace(score=lone_scores),
            is_ranked_by_priority=is_silent,
            notes=tuple(note for note in market.notes if kind_of(note) != "silent_side"),
            silent_side=None if market.silent_side == int(places_are_b) else market.silent_side,
        )

    def worded(self, market: MarketData) -> str:
        title = quoted(self.column.title)
        if self.order in ("high", "low"):
            return f"the {self.order}est {title} goes first"
        return f"people go in the order of {title}: {', then '.join(self.order.split('>'))}"

    def puts_first(self, market: MarketData, place: int, one: int, other: int) -> str:
        if not is_place(market)[place]:
            return ""
        if not self._known_turns:
            self._known_turns.extend(self._turns(market).tolist())
        if self._known_turns[one] >= self._known_turns[other]:
            return ""
        if self.before is not None:
            edges = self.before.edges_between(np.array([place, place]), np.array([one, other]))
            if np.ptp(self.before.scores(edges)[place_side(market)]):
                return ""
        last, left = (
            f"{market.names[v]} has {self.column.cells[v] or 'a blank'}" for v in (one, other)
        )
        return f"{self.worded(market)}; {left}, and of those who got in, {last}"

    def notes(self, market: MarketData) -> list[str]:
        blank = [
            market.names[v] for v in np.flatnonzero(~is_place(market)) if not self.column.cells[v]
        ]
        if not blank:
            return []
        return [
            f"{quoted(self.column.title)} is blank for {listing(blank, 5)}, and blanks go last."
        ]

    @classmethod
    def _parsed(cls, market: MarketData, text: Any) -> Self:
        if not isinstance(text, str) or ":" not in text or heading_named(market, text):
            raise InputError(f"priority is {text!r:.60}, which does not say who is first. {_FORMS}")
        heading, _, order = text.rpartition(":")
        order = ">".join(part.strip() for part in order.split(">"))
        order = order.lower() if order.lower() in ("high", "low") else order
        before = None if market.silent_side == place_side(market) else market.graph
        return cls(column_of_people(market, heading.strip(), cls.keyword), order, before)

    def _turns(self, market: MarketData) -> Ints:
        """Return each agent's turn, from 0. Those with one value share it."""
        column = self.column
        values: Mapping[int, Any]
        if self.order not in ("high", "low"):
            values = self._positions(market)
        elif looks_like_dates(column):
            values = dates_of(market, column, self.keyword)
        elif all(number_in(cell) is None for cell in set(column.cells)):
            example = f"{column.title}:{'>'.join(column.values[:3])}"
            raise InputError(
                f"priority: {quoted(column.title)} holds words, which are neither high nor low. "
                f"Give their order, like {quoted(example)}."
            )
        else:
            values = numbers_of(market, column, self.keyword)
        different: set[Any] = set(values.values())
        in_order = sorted(different, reverse=self.order == "high")
        turn_of = {value: turn for turn, value in enumerate(in_order)}
        turns = np.full(market.n_agents, len(in_order))
        turns[list(values)] = [turn_of[value] for value in values.values()]
        return turns

    def _positions(self, market: MarketData) -> dict[int, int]:
        """Values that the order does not name come after those that it does."""
        named = [self.column.value_named(name, self.keyword) for name in self.order.split(">")]
        return {
            agent: min(named.index(v) if v in named else len(named) for v in values)
            for agent in range(market.n_agents)
            if (values := self.column.values_of(agent))
        }


def _levels(keys: Sequence[Any]) -> Ints:
    """Number the different rows of these columns from 0, in their lexical order."""
    order = np.lexsort(keys[::-1])
    is_new = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    levels = np.zeros(len(order), np.int64)
    levels[order[1:]] = np.cumsum(is_new)
    return levels
