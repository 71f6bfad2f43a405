"""From who listed whom to a market: only choices that are returned become pairings."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwell.model.building.capacities import capacity_array, stated_capacities
from pairwell.model.complete import CompleteGraph
from pairwell.model.errors import InputError
from pairwell.model.graph import MOST_EDGES, Bools, Graph, Ints, Preferences
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.names import Names
from pairwell.model.unlisted import AllPairs, Grid, UnlistedGraph
from pairwell.model.words import counted, listing


@dataclass(frozen=True)
class Choices:
    """What people wrote down, with names already resolved to numbers. Every reader can make one."""

    names: Sequence[Hashable]  # side a first, if there are two
    # High scores are good. Choices of oneself, and repeats, are set aside later.
    preferences: Preferences
    first_side: int | None = None  # how many are on side a; None for one pool
    capacities: Mapping[Any, Any] | None = None  # by name
    couples: Mapping[Any, Any] | Iterable[Any] | None = None  # by name, as `from_rankings` takes
    avoid: Sequence[tuple[int, int]] = ()  # (who asked, whom to avoid)
    notes: Sequence[str] = ()


def build_market(choices: Choices, unlisted: str = "refuse") -> MarketData:
    if unlisted not in ("refuse", "last"):
        raise InputError(f'unlisted is {unlisted!r}. Use "refuse" or "last".')
    n = len(choices.names)
    if n == 0:
        raise InputError("The market has nobody in it. Give at least one agent.")
    side = None if choices.first_side is None else np.arange(n) >= choices.first_side
    names = Names(choices.names, side)
    if choices.couples:
        choices = _with_joint_lists(choices, names, side)

    if complete := _complete_graph(choices):
        return MarketData(complete, names, tuple(choices.notes))

    notes = list(choices.notes)
    preferences = _without_repeats(choices.preferences, names, notes)
    silent = None if side is None else _silent_side(preferences, side)
    if silent is not None:
        who = listing(names.take(np.flatnonzero(side == silent)), 3)
        ranks = "does not rank" if np.count_nonzero(side == silent) == 1 else "do not rank"
        note = f"{who} {ranks} anyone in return, so all who chose them are equally welcome."
        notes.append(Message(note, kind="silent_side"))
        preferences = _joined(
            preferences,
            Preferences(preferences.whom, preferences.who, np.ones(len(preferences.who))),
        )
    avoided = np.array(choices.avoid, np.int32).reshape(-1, 2)
    set_aside = np.zeros(len(preferences.who), bool)
    if len(avoided):
        both_ways = np.concatenate([avoided, avoided[:, ::-1]])
        ruled_out = _position_of(both_ways[:, 0], both_ways[:, 1], preferences, n)
        set_aside[ruled_out[ruled_out >= 0]] = True

    stated = stated_capacities(choices.capacities, names, side)
    capacity = capacity_array(stated, n)
    unlisted_score = score_below(preferences.score) if unlisted == "last" else None
    if unlisted_score is None:
        answer = _answers(preferences, n)
        if count := int((answer < 0).sum()):
            notes.append(_one_way_note(count))
        set_aside |= answer < 0
        forward = np.flatnonzero(~set_aside & (preferences.who < preferences.whom))
        graph = Graph(
            n, *_taken(preferences, forward), preferences.score[answer[forward]], capacity, side
        )
    else:
        grid = Grid(n, choices.first_side)
        usable = _taken(preferences, ~set_aside)
        graph = _with_unlisted(usable, grid, avoided, unlisted_score, capacity, side)
        if choices.couples:  # their solver works on the arrays
            graph = replace(graph, a=graph.a)
    if len(avoided):
        notes.append(f"{counted(len(avoided), 'request')} to avoid someone will be honoured.")
    market = MarketData(
        graph,
        names,
        tuple(notes),
        one_way=_taken(preferences, set_aside),
        avoided=avoided if len(avoided) else None,
        unlisted_score=unlisted_score,
        silent_side=silent,
        stated_capacities=stated,
    )
    if choices.couples:
        from pairwell.model.building.couples import with_couples

        market = with_couples(market, choices.couples)
    return market


def refuse_too_many(edges: int, cause: str, way_out: str) -> None:
    """Raise before memory is spent on more edges than the stated limit."""
    if edges > MOST_EDGES:
        raise InputError(
            cause + f" {edges:,} possible pairings, and the limit is {MOST_EDGES:,}. {way_out}"
        )


def score_below(scores: Any) -> float:
    """Return a score for those not listed: one below the lowest given."""
    lowest = float(scores.min()) if len(scores) else 1.0
    return min(lowest - 1, float(np.nextafter(lowest, -np.inf)))


def _with_joint_lists(choices: Choices, names: Names, side: Bools | None) -> Choices:
    from pairwell.model.building.couples import resolved_couples, with_members_choices

    stated = stated_capacities(choices.capacities, names, side)
    capacity = capacity_array(stated, len(choices.names))
    lists, notes = resolved_couples(choices.couples, names, side, capacity), list(choices.notes)
    preferences = with_members_choices(choices.preferences, lists, names, notes)
    return replace(choices, preferences=preferences, couples=lists, notes=notes)


def _complete_graph(choices: Choices) -> CompleteGraph | None:
    """Recognise one pool in which everyone ranks all the others, in order and without ties."""
    n, (who, whom, score) = len(choices.names), choices.preferences
    extras = choices.first_side, choices.capacities, choices.couples, choices.avoid or None
    if not 0 < len(who) == n * (n - 1) or any(extra is not None for extra in extras):
        return None
    in_rows = (np.reshape(who, (n, -1)) == np.arange(n)[:, None]).all()
    if not in_rows or (np.reshape(score, (n, -1)) != np.arange(n - 1, 0, -1)).any():
        return None
    return CompleteGraph.of(np.reshape(whom, (n, -1)))


def _one_way_note(count: int) -> str:
    return Message(
        f"{counted(count, 'one-way choice')} {'was' if count == 1 else 'were'} set aside: "
        "a pair needs both to list each other",
        Aside(Mention("unlisted", "last"), " allows any pair"),
        ".",
        kind="one_way",
    )


def _taken(preferences: Preferences, which: Ints | Bools) -> Preferences:
    return Preferences(preferences.who[which], preferences.whom[which], preferences.score[which])


def _joined(first: Preferences, second: Preferences) -> Preferences:
    return Preferences._make(np.concatenate(parts) for parts in zip(first, second, strict=True))


def _answers(preferences: Preferences, n: int) -> Ints:
    """Return where each choice is returned, or -1. No choice may be there twice."""
    who, whom, _ = preferences
    if n * n <= 8 * len(who):
        return _position_of(whom, who, preferences, n)
    pair = np.minimum(who, whom).astype(np.int64) * n + np.maximum(who, whom)
    order = np.argsort(pair)
    mutual = np.flatnonzero(np.diff(pair[order]) == 0)
    one, other = order[mutual], order[mutual + 1]
    answer = np.full(len(who), -1, np.int32)
    answer[one], answer[other] = other, one
    return answer


def _position_of(who: Ints, whom: Ints, preferences: Preferences, n: int) -> Ints:
    """Return where each (who, whom) stands in `preferences`, or -1."""
    have = preferences.who.astype(np.int64) * n + preferences.whom
    wanted = who.astype(np.int64) * n + whom
    if n * n <= 8 * len(have):
        table = np.full(n * n, -1, np.int32)
        table[have] = np.arange(len(have), dtype=np.int32)
        return table.take(wanted)
    if not len(have):
        return np.full(len(wanted), -1)
    # Searching for sorted keys stays in the cache, and is several times as fast.
    order, asked = np.argsort(have), np.argsort(wanted)
    found = np.empty(len(wanted), np.intp)
    found[asked] = order[np.searchsorted(have[order], wanted[asked]).clip(max=len(have) - 1)]
    return np.where(have[found] == wanted, found, -1)


def _without_repeats(preferences: Preferences, names: Names, notes: list[str]) -> Preferences:
    """Set aside choices of oneself, and all but the best mention of one person."""
    preferences = Preferences(
        np.asarray(preferences.who, np.int32),
        np.asarray(preferences.whom, np.int32),
        np.asarray(preferences.score, np.float64),
    )
    own = preferences.who == preferences.whom
    if own.any():
        who = listing(names.take(np.unique(preferences.who[own])))
        notes.append(f"A choice of oneself was set aside for {who}.")
        preferences = _taken(preferences, ~own)
    if np.diff(np.sort(preferences.who.astype(np.int64) * len(names.all) + preferences.whom)).all():
        return preferences
    order = np.lexsort((-preferences.score, preferences.whom, preferences.who))
    repeat = np.zeros(len(order), bool)
    repeat[order[1:]] = (np.diff(preferences.who[order]) == 0) & (
        np.diff(preferences.whom[order]) == 0
    )
    who = listing(names.take(np.unique(preferences.who[repeat])))
    notes.append(f"{who} listed someone twice; the better place counts.")
    return _taken(preferences, ~repeat)


def _silent_side(preferences: Preferences, side: Bools) -> int | None:
    from_second = side[preferences.who]
    if not len(from_second) or from_second.any() != from_second.all():
        return None
    return int(not from_second[0])


def _with_unlisted(
    preferences: Preferences,
    grid: Grid,
    avoided: Ints,
    score: float,
    capacity: Ints,
    side: Bools | None,
) -> Graph:
    """Allow every pair that is not avoided. Each choice that was not made gets one low score."""
    skipped = np.unique(grid.position(*avoided[grid.holds(*avoided.T)].T))
    positions, edge = np.unique(
        grid.position(preferences.who, preferences.whom), return_inverse=True
    )
    scores = np.full((2, len(positions)), score)
    scores[(preferences.who > preferences.whom).astype(np.intp), edge] = preferences.score
    listed = Graph(grid.n, *grid.ends(positions), scores[0], scores[1], capacity, side)
    numbers = positions - np.searchsorted(skipped, positions)
    return UnlistedGraph.of(AllPairs(grid, listed, numbers, score, skipped))
