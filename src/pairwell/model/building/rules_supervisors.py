"""Supervisors: a limit over several places, and perhaps one ranking for them all."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.model.building.rules_sizes import count_of
from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of, is_name, items_of
from pairwell.model.graph import MOST_EDGES, Preferences
from pairwell.model.market import MarketData
from pairwell.model.rules import Supervisor
from pairwell.model.sides import place_side
from pairwell.model.stored import json_name
from pairwell.model.words import did_you_mean, quoted

UNLIMITED = MOST_EDGES + 1

_KEYS = ("places", "capacity", "minimum", "ranking")
_EXAMPLE = '{"Vale": {"places": ["Tides", "Dunes"], "capacity": 2}}'


def with_supervisors(market: MarketData, given: Any) -> MarketData:
    """What is given of a supervisor whom the market has already replaces only that."""
    if given is None:
        return market
    if not isinstance(given, Mapping):
        raise InputError(f"supervisors is {given!r:.60}. Give a mapping like {_EXAMPLE}.")
    if given and market.graph.side is None:
        raise InputError("Supervisors look after places, and this market is one pool of people.")
    known = {str(s.name): s for s in market.rules.supervisors}
    for name, entry in given.items():
        known[str(name)] = _supervisor(market, name, entry, known.get(str(name)))
    supervisors = tuple(known.values())
    _refuse_overlaps(market, supervisors)
    market = _with_rankings(market, [s for s in supervisors if s not in market.rules.supervisors])
    return replace(market, rules=replace(market.rules, supervisors=supervisors))


def stored_supervisor(market: MarketData, supervisor: Supervisor) -> dict[str, Any]:
    names = market.names
    stored: dict[str, Any] = {"places": [names.key(v) for v in supervisor.places]}
    if supervisor.capacity < UNLIMITED:
        stored["capacity"] = supervisor.capacity
    if supervisor.minimum:
        stored["minimum"] = supervisor.minimum
    if supervisor.ranking is not None:
        ties = ([json_name(names[v]) for v in tie] for tie in supervisor.ranking)
        stored["ranking"] = [tie if len(tie) > 1 else tie[0] for tie in ties]
    return stored


def _supervisor(market: MarketData, name: Any, entry: Any, old: Supervisor | None) -> Supervisor:
    title, names = f"supervisor {quoted(name)}", market.names
    if not isinstance(entry, Mapping) or (old is None and "places" not in entry):
        raise InputError(f"The {title} has no places. Write it like {_EXAMPLE}.")
    for key in entry:
        if key not in _KEYS:
            hint = did_you_mean(key, _KEYS) or " Use places, capacity, minimum or ranking."
            raise InputError(f"The {title} has {quoted(key)}, which is no setting.{hint}")
    found = old or Supervisor(name, (), UNLIMITED)
    if "places" in entry:
        given = items_of(names, entry["places"])
        places = agents_of(names, given, f"The places of {title}", place_side(market))
        found = found._replace(places=tuple(dict.fromkeys(places)))
    if entry.get("capacity") is not None:
        found = found._replace(capacity=count_of(entry["capacity"], f"The capacity of {title}"))
    if entry.get("minimum") is not None:
        found = found._replace(minimum=count_of(entry["minimum"], f"The minimum of {title}"))
    if entry.get("ranking") is not None and found.places:
        ranking = _ranking(market, entry["ranking"], found.places[0], f"The ranking of {title}")
        found = found._replace(ranks=True, ranking=ranking)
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


def _refuse_overlaps(market: MarketData, supervisors: tuple[Supervisor, ...]) -> None:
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


def _with_rankings(market: MarketData, supervisors: list[Supervisor]) -> MarketData:
    """Make each supervisor's ranking that of their places."""
    ranking = [s for s in supervisors if s.ranking is not None]
    if not ranking:
        return market
    graph, n, lone = market.graph, market.n_agents, market.one_way
    lowest = 0.0 if market.unlisted_score is None else market.unlisted_score
    rows = [
        (number * n + v, lowest + len(s.ranking or ()) - rank)
        for number, s in enumerate(ranking)
        for rank, tie in enumerate(s.ranking or ())
        for v in tie
    ]
    scores = dict(rows)
    number_of = np.full(n, -1, np.int64)
    for number, supervisor in enumerate(ranking):
        number_of[list(supervisor.places)] = number

    def given(places: Any, people: Any, otherwise: Any) -> Any:
        at, result = np.flatnonzero(number_of[places] >= 0), np.array(otherwise, float)
        keys = (number_of[places[at]] * n + people[at]).tolist()
        result[at] = [scores.get(key, lowest) for key in keys]
        return result

    avoided = set() if market.avoided is None else set(map(frozenset, market.avoided.tolist()))
    refused = given(lone.whom, lone.who, np.full(len(lone.who), lowest)) > lowest
    for person, place in zip(lone.who[refused].tolist(), lone.whom[refused].tolist(), strict=True):
        if {person, place} not in avoided:
            raise InputError(
                f"{quoted(market.names[place])} has a list of its own, without "
                f"{quoted(market.names[person])}, whom its supervisor ranks. Give one list only."
            )
    graph = replace(
        graph,
        score_a=given(graph.a, graph.b, graph.score_a),
        score_b=given(graph.b, graph.a, graph.score_b),
    )
    others = number_of[lone.who] < 0
    return replace(market, graph=graph, one_way=Preferences._make(part[others] for part in lone))
