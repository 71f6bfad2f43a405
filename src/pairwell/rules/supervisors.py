"""`supervisors`: a limit over several places, and perhaps one ranking for them all."""

from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of, is_name, items_of
from pairwell.model.graph import Bools, Floats, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.options import UNLIMITED, count_of
from pairwell.model.sides import place_side
from pairwell.model.stored import json_name
from pairwell.model.words import did_you_mean, number, quoted
from pairwell.rules.limits import Bar, Count, Limit
from pairwell.rules.rule import Remedy, Rule, Violation, Works, changing, replacing
from pairwell.rules.shared_rankings import SharedRanking, with_rankings

_KEYS = ("places", "capacity", "minimum", "ranking")
_EXAMPLE = '{"Vale": {"places": ["Tides", "Dunes"], "capacity": 2}}'
_MOST_TRIED = 6


@dataclass(frozen=True)
class Supervisor(Rule):
    name: Hashable
    places: tuple[int, ...]
    capacity: int = UNLIMITED
    minimum: int = 0
    # Best first, a tuple per tie. The places take nobody else, unless unlisted="last".
    ranking: tuple[tuple[int, ...], ...] | None = None

    keyword = "supervisors"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        """What is given of a supervisor whom the market has already replaces only that."""
        if not isinstance(given, Mapping):
            raise InputError(f"supervisors is {given!r:.60}. Give a mapping like {_EXAMPLE}.")
        if market.graph.side is None:
            raise InputError(
                "Supervisors look after places, and this market is one pool of people."
            )
        before = set(market.rules.of(Supervisor))
        known = {str(old.name): old for old in market.rules.of(Supervisor)}
        for name, entry in given.items():
            known[str(name)] = _supervisor(market, name, entry, known.get(str(name)))
        supervisors = list(known.values())
        _refuse_overlaps(market, supervisors)
        rankings = [
            SharedRanking(supervisor.places, supervisor.ranking)
            for supervisor in supervisors
            if supervisor.ranking is not None and supervisor not in before
        ]
        places = [place for supervisor in supervisors for place in supervisor.places]
        if places and not market.graph.has_capacities:
            market = replace(market, stated_place_side=int(market.graph.side[places[0]]))
        return replacing(with_rankings(market, rankings), cls, supervisors)

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return {str(rule.name): rule.as_given(market) for rule in rules}

    def as_given(self, market: MarketData) -> dict[str, Any]:
        names = market.names
        stored: dict[str, Any] = {"places": [names.key(v) for v in self.places]}
        if self.capacity < UNLIMITED:
            stored["capacity"] = self.capacity
        if self.minimum:
            stored["minimum"] = self.minimum
        if self.ranking is not None:
            ties = ([json_name(names[v]) for v in tie] for tie in self.ranking)
            stored["ranking"] = [tie if len(tie) > 1 else tie[0] for tie in ties]
        return stored

    def forgetting(self, gone: Collection[int]) -> Self:
        return replace(self, places=tuple(place for place in self.places if place not in gone))

    @property
    def ranks(self) -> bool:
        return self.ranking is not None

    @property
    def agents(self) -> Sequence[int]:
        return self.places

    def limits(self, market: MarketData) -> Iterator[Limit]:
        yield Count(
            self.places, self.minimum, self.capacity, is_joint=True, shares_ranking=self.ranks
        )
        if self.ranks and market.unlisted_score is None:
            choosers = market.graph.neighbours(self.places)
            yield Bar(tuple((place, v) for place, v in choosers if v not in self._ranked))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        market, name = assignment.market, self.name
        total = sum(assignment.load(place) for place in self.places)
        if total > self.capacity:
            demand = f"{name} takes at most {self.capacity:,}"
            yield Violation(f"{demand}, but has {number(total)}.", demand, self.places)
        if total < self.minimum:
            sentence = f"{name} needs {self.minimum:,}, but has {number(total)}."
            yield Violation(sentence, f"{name} needs at least {self.minimum:,}", self.places)
        for place in self.places if self.ranks else ():
            for person in assignment.partners(place):
                if demand := self.against(market, place, person):
                    sentence = (
                        f"{market.names[person]} is with {market.names[place]}, but {demand}."
                    )
                    yield Violation(sentence, demand, (person, place))

    def against(self, market: MarketData, u: int, v: int) -> str:
        if self.ranks and market.unlisted_score is None:
            for place, person in (u, v), (v, u):
                if place in self.places and person not in self._ranked:
                    return f"the supervisor {self.name} did not rank {market.names[person]}"
        return ""

    @classmethod
    def surely_refuse(
        cls, market: MarketData, rules: Sequence[Self], shares: Shares, edges: Ints
    ) -> Bools | bool:
        """A full supervisor who ranks turns down a stranger who is no better than their worst."""
        graph = market.graph
        ranking = [rule for rule in rules if rule.ranks and rule.places]
        if not ranking or graph.side is None:
            return False
        supervisor_of, count = np.full(graph.n, len(ranking)), len(ranking) + 1
        for at, rule in enumerate(ranking):
            supervisor_of[list(rule.places)] = at
        end = int(graph.side[ranking[0].places[0]])

        def described(some: Ints) -> tuple[Ints, Ints, Floats]:
            ends = graph.ends(some)
            supervisor = supervisor_of[ends[end]]
            return supervisor, supervisor * graph.n + ends[1 - end], graph.scores(some)[end]

        supervisor, own_students, score = described(shares.edges)
        worst = np.full(count, np.inf)
        np.minimum.at(worst, supervisor, score)
        capacities = np.array([*(rule.capacity for rule in ranking), np.inf], float)
        is_full = np.bincount(supervisor, np.floor(shares.share), count) >= capacities
        supervisor, student, score = described(edges)
        refused: Bools = is_full[supervisor] & (score <= worst[supervisor])
        return refused & ~np.isin(student, own_students)

    @classmethod
    def unranked(cls, market: MarketData, rules: Sequence[Self], who: Ints, whom: Ints) -> Bools:
        ranking = [rule for rule in rules if rule.ranks]
        n, number_of = market.n_agents, np.full(market.n_agents, -1, np.int64)
        for at, rule in enumerate(ranking):
            number_of[list(rule.places)] = at
        ranked = [at * n + person for at, rule in enumerate(ranking) for person in rule._ranked]
        marks: Bools = (number_of[who] >= 0) & ~np.isin(number_of[who] * n + whom, ranked)
        return marks

    def worded(self, market: MarketData) -> str:
        if self.minimum and self.capacity < UNLIMITED:
            return f"{self.name} takes {self.minimum:,} to {self.capacity:,}"
        if self.minimum:
            return f"{self.name} needs {self.minimum:,}"
        if self.capacity < UNLIMITED:
            return f"{self.name} takes at most {self.capacity:,}"
        return f"{self.name} takes only those whom they ranked"

    @classmethod
    def remedies(cls, market: MarketData, core: Sequence[Self], works: Works) -> list[Remedy]:
        return [remedy for rule in core[:_MOST_TRIED] for remedy in rule._loosened(market, works)]

    def _loosened(self, market: MarketData, works: Works) -> Iterator[Remedy]:
        def works_with(**change: Any) -> bool:
            return works(changing(market, {self: replace(self, **change)}))

        if self.minimum and works_with(minimum=0):
            most = bisect_left(
                range(1, self.minimum), True, key=lambda n: not works_with(minimum=n)
            )
            yield Remedy(self.minimum - most, f"lower the minimum of {self.name} to {most:,}")
        if self.capacity < UNLIMITED and works_with(capacity=UNLIMITED):
            larger = range(self.capacity + 1, self.capacity + market.n_agents * len(self.places))
            more = 1 + bisect_left(larger, True, key=lambda n: works_with(capacity=n))
            yield Remedy(more, f"raise the capacity of {self.name} to {self.capacity + more:,}")

    @cached_property
    def _ranked(self) -> frozenset[int]:
        return frozenset(v for tie in self.ranking or () for v in tie)


def _supervisor(market: MarketData, name: Any, entry: Any, old: Supervisor | None) -> Supervisor:
    title, names = f"supervisor {quoted(name)}", market.names
    if not isinstance(entry, Mapping) or (old is None and "places" not in entry):
        raise InputError(f"The {title} has no places. Write it like {_EXAMPLE}.")
    for key in entry:
        if key not in _KEYS:
            hint = did_you_mean(key, _KEYS) or " Use places, capacity, minimum or ranking."
            raise InputError(f"The {title} has {quoted(key)}, which is no setting.{hint}")
    found = old or Supervisor(name, ())
    if "places" in entry:
        given = items_of(names, entry["places"])
        places = agents_of(names, given, f"The places of {title}", place_side(market))
        found = replace(found, places=tuple(dict.fromkeys(places)))
    if entry.get("capacity") is not None:
        found = replace(found, capacity=count_of(entry["capacity"], f"The capacity of {title}"))
    if entry.get("minimum") is not None:
        found = replace(found, minimum=count_of(entry["minimum"], f"The minimum of {title}"))
    if entry.get("ranking") is not None and found.places:
        ranking = _ranking(market, entry["ranking"], found.places[0], f"The ranking of {title}")
        found = replace(found, ranking=ranking)
    return found


def _ranking(market: MarketData, given: Any, place: int, title: str) -> tuple[tuple[int, ...], ...]:
    names, side = market.names, market.graph.side
    assert side is not None
    if isinstance(given, Mapping | set) or (not isinstance(given, list) and is_name(names, given)):
        raise InputError(f'{title} is {given!r:.60}. Give a list, best first, like ["Bo", "Cy"].')
    ties = [[item] if is_name(names, item) else items_of(names, item) for item in given]
    agents = agents_of(names, (name for tie in ties for name in tie), title, int(not side[place]))
    seen: set[int] = set()
    for v in agents:
        if side[v] == side[place] or v in seen:
            fault = "twice. Remove one" if v in seen else "but that is a place. Rank the applicants"
            raise InputError(f"{title} names {quoted(names[v])}{'' if v in seen else ','} {fault}.")
        seen.add(v)
    in_turn = iter(agents)
    return tuple(tuple(next(in_turn) for _ in tie) for tie in ties if tie)


def _refuse_overlaps(market: MarketData, supervisors: list[Supervisor]) -> None:
    names, side = market.names, market.graph.side
    first: dict[int, Supervisor] = {}
    for supervisor in supervisors:
        for place in supervisor.places:
            one = next(iter(first), place)
            if side is not None and side[place] != side[one]:
                raise InputError(
                    f"supervisors: {quoted(names[one])} and {quoted(names[place])} are on "
                    "different sides. Name only places."
                )
            other = first.setdefault(place, supervisor)
            if other is not supervisor and (other.ranks or supervisor.ranks):
                raise InputError(
                    f"{quoted(names[place])} has two supervisors, {quoted(other.name)} and "
                    f"{quoted(supervisor.name)}, and one of them ranks. Give it to one only."
                )
