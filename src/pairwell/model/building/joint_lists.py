"""The Python value for couples, with its names resolved."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.couples import NOWHERE
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Bools, Ints
from pairwell.model.names import Names
from pairwell.model.words import listing, quoted

_MOST_REPORTED = 100
_BOTH_OR_NEITHER = ("both", "both or neither")
_FORMS = (
    'Give joint lists, like {("Ann", "Bo"): [("A", "B"), ("A", None)]}, or pairs of names who use '
    'their own lists, like [("Ann", "Bo")].'
)


class Entry(NamedTuple):
    """One couple as it was given. `ranking` is None for own lists, both or neither."""

    members: tuple[Hashable, Hashable]
    ranking: list[Any] | None

    @property
    def title(self) -> str:
        return couple_title(self.members)


class JointLists(NamedTuple):
    """`Couples` before the hospitals have their say: a row of `places` per listed option."""

    members: Ints
    own_lists: Bools
    couple: Ints
    places: Ints
    rank: Ints  # from 0
    notes: tuple[str, ...]


def couple_title(members: Iterable[object]) -> str:
    return f"The couple {' and '.join(map(quoted, members))}"


def entries_of(couples: Any) -> list[Entry]:
    """Check the outer shape of the value."""
    if isinstance(couples, str | bytes) or not isinstance(couples, Iterable):
        raise InputError(f"couples is {couples!r:.60}. {_FORMS}")
    items = couples.items() if isinstance(couples, Mapping) else ((key, None) for key in couples)
    entries, problems = [], []
    for key, value in items:
        members, ranking = _plain(key), _plain(value)
        if not _is_two(members) or not all(map(_is_name, members)):
            problems.append(f"couples holds {key!r:.60}, which is not two names. {_FORMS}")
        elif ranking is None or (isinstance(ranking, str) and ranking in _BOTH_OR_NEITHER):
            entries.append(Entry(tuple(members), None))
        elif isinstance(ranking, str | bytes | Mapping | set) or not isinstance(ranking, Iterable):
            problems.append(f"{couple_title(members)} has the list {ranking!r:.60}. {_FORMS}")
        else:
            entries.append(Entry(tuple(members), list(ranking)))
    if problems:
        raise InputError(*problems)
    return entries


def joint_lists(entries: list[Entry], names: Names, side: int) -> JointLists:
    """Find the members on this side, and their places on the other."""
    resolver = _Resolver(names, side)
    members = [resolver.members(entry) for entry in entries]
    lists = [resolver.ranks(entry) for entry in entries]
    if resolver.problems:
        raise InputError(*resolver.problems)
    places = [place for ranks in lists for pair in ranks for place in pair]
    notes = []
    if resolver.repeaters:
        who = listing(list(resolver.repeaters))
        notes.append(f"A pair of places was listed twice by {who}; the better rank counts.")
    return JointLists(
        np.array(members, np.int32),
        np.array([entry.ranking is None for entry in entries]),
        np.repeat(np.arange(len(lists), dtype=np.int32), [len(ranks) for ranks in lists]),
        np.array(places, np.int32).reshape(-1, 2),
        np.array([rank for ranks in lists for rank in ranks.values()], np.int32),
        tuple(notes),
    )


class _Resolver:
    """Turns names into agents, and gathers every fault on the way."""

    def __init__(self, names: Names, side: int) -> None:
        self._names, self._side = names, side
        self._places: dict[Any, int] = {None: NOWHERE}
        self._coupled: set[int | None] = set()
        self.problems: list[Problem | str] = []
        self.repeaters: dict[str, None] = {}

    def members(self, entry: Entry) -> list[int | None]:
        agents = [self._agent(name, self._side, entry) for name in entry.members]
        if agents[0] is not None and agents[0] == agents[1]:
            self.problems.append(f"{entry.title} is one person twice. Name two people.")
        self.problems.extend(
            f"{quoted(name)} is in two couples. Keep one of them."
            for name, agent in zip(entry.members, agents, strict=True)
            if agent is not None and agent in self._coupled
        )
        self._coupled.update(agents)
        return agents

    def ranks(self, entry: Entry) -> dict[tuple[int, int], int]:
        """Return the rank of each pair of places, best first."""
        ranks: dict[tuple[int, int], int] = {}
        for rank, item in enumerate(entry.ranking or ()):
            for pair in self._tie(item, entry):
                if pair in ranks:
                    self.repeaters[" with ".join(map(str, entry.members))] = None
                ranks.setdefault(pair, rank)
        unplaced = ranks.pop((NOWHERE, NOWHERE), None)
        if unplaced is not None and any(rank >= unplaced for rank in ranks.values()):
            self.problems.append(
                f"{entry.title} ranks no place for either as high as a pair of places. "
                "Remove that entry, and any pairs that they would not take."
            )
        return ranks

    def _tie(self, item: Any, entry: Entry) -> list[tuple[int, int]]:
        if type(item) is tuple:
            try:  # nearly every item is a pair of places that were seen before
                first, second = item
                return [(self._places[first], self._places[second])]
            except (KeyError, TypeError, ValueError):
                pass
        item = _plain(item)
        if isinstance(item, set | frozenset) and all(map(_is_two, item)):
            item = sorted(item, key=repr)  # a set's own order differs from run to run
        tie = [item] if self._is_pair(item) or not isinstance(item, list | tuple) else item
        if not all(map(self._is_pair, tie)):
            self.problems.append(
                f"{entry.title} lists {item!r:.60}. Give a place for each of them, "
                'like ("A", "B"), with None for no place.'
            )
            return []
        pairs = [(self._place(pair[0], entry), self._place(pair[1], entry)) for pair in tie]
        return [(h, k) for h, k in pairs if h is not None and k is not None]

    def _is_pair(self, item: Any) -> bool:
        """A tuple inside makes it a tie of pairs, unless that is some place's name."""
        return _is_two(item) and all(
            self._names.find(name, 1 - self._side) if isinstance(name, tuple) else _hashable(name)
            for name in item
        )

    def _place(self, name: Any, entry: Entry) -> int | None:
        if name not in self._places:
            place = self._agent(name, 1 - self._side, entry)
            if place is None:
                return None
            self._places[name] = place
        return self._places[name]

    def _agent(self, name: Any, side: int, entry: Entry) -> int | None:
        if len(self.problems) >= _MOST_REPORTED:
            return None
        try:
            return self._names.index(name, side, entry.title)
        except InputError as error:
            self.problems.extend(p for p in error.problems if p not in self.problems)
            return None


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value


def _is_two(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


def _hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _is_name(value: Any) -> bool:
    return value is not None and _hashable(value)
