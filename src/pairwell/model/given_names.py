"""Names as rules give them: one, a list, or a list of pairs."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.names import Names
from pairwell.model.words import quoted

_MOST_PROBLEMS = 100


def is_name(names: Names, item: Any) -> bool:
    """A tuple is several names, unless it is someone's name."""
    if isinstance(item, (str, int, bytes)) or not isinstance(item, Iterable):
        return True
    return isinstance(item, tuple | list) and bool(names.find(item))


def items_of(names: Names, given: Any) -> list[Any]:
    """Return the items of a list. None is an empty one, and a name alone is a list of one."""
    if given is None:
        return []
    if isinstance(given, np.ndarray):
        return items_of(names, given.tolist())
    if isinstance(given, set | frozenset):
        return sorted(given, key=repr)  # a set's own order differs from run to run
    return [given] if not isinstance(given, list) and is_name(names, given) else list(given)


def agents_of(names: Names, given: Iterable[Any], rule: str, side: int | None = None) -> list[int]:
    """Resolve every name, or list the faults. A name that both sides have means `side`."""
    if (agents := names.exactly(given := list(given), side)) is not None:
        return agents
    agents = []
    problems: list[Problem] = []
    for name in given:
        try:
            agents.append(names.index(name, side if names.find(name, side) else None, rule))
        except InputError as error:
            problems.extend(error.problems)
            if len(problems) >= _MOST_PROBLEMS:
                break
    if problems:
        raise InputError(*problems)
    return agents


def pairs_of(names: Names, given: Any, rule: str) -> list[tuple[int, int]]:
    """Read pairs of names. Three or more in one entry stand for each two of them."""
    entries = list(given.items()) if isinstance(given, Mapping) else items_of(names, given)
    pairs: list[tuple[int, int]] = []
    for entry in entries:
        members = items_of(names, entry)
        if len(members) < 2:
            raise InputError(
                f'{rule} holds {entry!r:.60}. Give pairs of names, like [("Ann", "Bo")].'
            )
        if len(members) == 2 and all(len(names.find(name)) > 1 for name in members):
            # Both sides have both names, as when they are numbered: one of each is meant.
            agents = [agents_of(names, [name], rule, side)[0] for side, name in enumerate(members)]
        else:
            agents = agents_of(names, members, rule)
        if len(set(agents)) < len(agents):
            twice = next(v for v in agents if agents.count(v) > 1)
            raise InputError(
                f"{rule}: {quoted(names[twice])} is named twice in one entry. Correct one."
            )
        pairs += combinations(sorted(agents), 2)
    return pairs
