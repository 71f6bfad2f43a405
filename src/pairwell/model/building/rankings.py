"""Dictionaries of ranked lists, to and from a market."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Preferences
from pairwell.model.market import MarketData
from pairwell.model.words import did_you_mean, quoted

_MOST_SUGGESTIONS = 100


def choices_from_rankings(
    first: Mapping[Any, Iterable[Any]],
    second: Mapping[Any, Iterable[Any]] | Iterable[Any] | None = None,
    capacities: Mapping[Any, Any] | None = None,
    couples: Mapping[Any, Any] | Iterable[Any] | None = None,
    avoid: Iterable[tuple[Any, Any]] = (),
) -> Choices:
    """Resolve names. A first choice scores the length of the longest list, a second one less."""
    if not isinstance(first, Mapping):
        raise InputError('Rankings must map each name to a list, like {"Ann": ["Bo", "Cy"]}.')
    if second is None and isinstance(capacities, Mapping) and _only_chosen(capacities, first):
        second = list(capacities)
    if isinstance(second, str) or not isinstance(second, Iterable | None):
        raise InputError("The second side must map each name to a list, or be a list of names.")
    if couples is not None:
        from pairwell.model.building.couples import members_of

        couples = couples if isinstance(couples, Mapping | str) else list(couples)
        first = {**first, **{name: [] for name in members_of(couples) if name not in first}}

    sides = [first]
    if second is not None:
        sides.append(second if isinstance(second, Mapping) else dict.fromkeys(second, ()))
    names = [name for rankings in sides for name in rankings]
    numbers = [
        dict(zip(rankings, range(offset, offset + len(rankings)), strict=True))
        for rankings, offset in zip(sides, (0, len(first)), strict=False)
    ]
    problems: list[Problem | str] = []
    lists = [
        _resolved(owner, ranking, known, problems)
        for rankings, known in zip(sides, reversed(numbers), strict=True)
        for owner, ranking in rankings.items()
    ]
    avoided = [_avoided(pair, numbers, problems) for pair in avoid]
    if problems:
        raise InputError(*problems)

    who = np.repeat(np.arange(len(names), dtype=np.int32), [len(whom) for whom, _ in lists])
    whom, rank = (np.concatenate([np.empty(0, np.int32), *(x[i] for x in lists)]) for i in (0, 1))
    preferences = Preferences(who, whom, (rank.max(initial=0) + 1 - rank).astype(np.float64))
    first_side = None if second is None else len(first)
    return Choices(names, preferences, first_side, capacities, couples, avoided)


def rankings_of(market: MarketData, side: str | None) -> dict[Hashable, list[Any]]:
    graph, names = market.graph, market.names
    if side not in (None, "a", "b") or (side and graph.side is None):
        raise InputError(f'side is {side!r}. A two-sided market takes "a" or "b"; one pool, none.')
    if side is None and len(set(names.all)) < graph.n:
        raise InputError('The two sides share names. Ask for rankings("a") or rankings("b").')
    who, whom, score = Preferences._make(column[: 2 * graph.m] for column in market.preferences())
    order = np.lexsort((whom, -score, who))
    lists: list[list[Any]] = [[] for _ in range(graph.n)]
    rows = zip(who[order].tolist(), score[order].tolist(), names.take(whom[order]), strict=True)
    for (agent, _), group in groupby(rows, lambda row: row[:2]):
        tie = [row[2] for row in group]
        lists[agent].append(tie if len(tie) > 1 else tie[0])
    return {
        names[agent]: ranking
        for agent, ranking in enumerate(lists)
        if side is None or graph.side is None or graph.side[agent] == (side == "b")
    }


def _only_chosen(capacities: Mapping[Any, Any], first: Mapping[Any, Any]) -> bool:
    """Whether the capacities name a second side: places that are chosen and choose nobody."""
    if not capacities or any(name in first for name in capacities):
        return False
    entries = (
        e for ranking in first.values() if isinstance(ranking, list | tuple) for e in ranking
    )
    return any(name in capacities for entry in entries for name in _tie(entry, capacities)[:1])


def _tie(entry: Any, known: Mapping[Any, Any]) -> list[Any]:
    """Return the names in one entry of a list. A tuple is a tie unless it is someone's name."""
    if isinstance(entry, set | frozenset) and not _is_known(entry, known):
        return sorted(entry, key=repr)  # a set's own order differs from run to run
    if isinstance(entry, list | tuple | np.ndarray) and not _is_known(entry, known):
        return [name if isinstance(name, Hashable) else repr(name) for name in entry]
    return [entry if isinstance(entry, Hashable) else repr(entry)]


def _is_known(name: Any, known: Mapping[Any, Any]) -> bool:
    try:
        return name in known
    except TypeError:
        return False


def _resolved(
    owner: Any, ranking: Any, known: dict[Any, int], problems: list[Problem | str]
) -> tuple[Any, Any]:
    """Return whom one list names, and the rank of each, from 0."""
    place = f"The list of {quoted(owner)}"
    if isinstance(ranking, str | bytes | Mapping | set) or not isinstance(ranking, Iterable):
        problems.append(f'{place} is {ranking!r:.60}. Give a list, best first, like ["Bo", "Cy"].')
        ranking = []
    entries = ranking.tolist() if isinstance(ranking, np.ndarray) else list(ranking)
    try:
        strict = np.fromiter(map(known.__getitem__, entries), np.int32, len(entries))
        return strict, np.arange(len(strict), dtype=np.int32)
    except (KeyError, TypeError):
        pass
    whom, ranks = [], []
    for rank, tie in enumerate(filter(None, (_tie(entry, known) for entry in entries))):
        for name in tie:
            if _is_known(name, known):
                whom.append(known[name])
                ranks.append(rank)
            else:
                problems.append(f"{place}: {_unknown(name, known, len(problems))}")
    return np.array(whom, np.int32), np.array(ranks, np.int32)


def _unknown(name: Any, known: Iterable[Any], earlier_problems: int) -> str:
    hint = did_you_mean(name, known) if earlier_problems < _MOST_SUGGESTIONS else ""
    way_out = hint or " Correct the name, or add them with a list of their own (it may be empty)."
    return f"nobody is called {quoted(name)}.{way_out}"


def _avoided(
    pair: Any, numbers: list[dict[Any, int]], problems: list[Problem | str]
) -> tuple[int, int]:
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        problems.append(f'avoid holds {pair!r:.60}. Give pairs of names, like ("Ann", "Bo").')
        return 0, 0
    for own, other in (numbers[0], numbers[-1]), (numbers[-1], numbers[0]):
        if _is_known(pair[0], own) and _is_known(pair[1], other):
            return own[pair[0]], other[pair[1]]
    everyone = numbers[0] | numbers[-1]
    strangers = [name for name in pair if not _is_known(name, everyone)]
    problems.extend(f"avoid: {_unknown(name, everyone, len(problems))}" for name in strangers)
    if not strangers:
        problems.append(f"avoid: {pair!r} are on the same side. Name one from each side.")
    return 0, 0
