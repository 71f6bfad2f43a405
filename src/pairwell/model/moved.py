"""Who moved since an earlier result, and which groups go on under which numbers."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import count, permutations
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from pairwell.model.assignment import Assignment, Meeting
from pairwell.model.earlier import Earlier, Member
from pairwell.model.sides import has_places, place_side

Key = TypeVar("Key", bound=Hashable)


class Change(NamedTuple):
    """What happened to one person. A place's changes follow from those of its people."""

    who: Member
    kind: Literal["moved", "left", "new", "placed"]
    before: Sequence[Member]  # their places or partners; in groups, the group by its number
    after: Sequence[Member]


def who_moved(earlier: Earlier, now: Assignment, *, in_groups: bool = False) -> Iterator[Change]:
    """Someone has moved if they lost a place or a partner, or are out of their group.

    Groups are told by their numbers, so they must have been `renumbered`.
    """
    market = now.market
    before, after = _groups(earlier, now) if in_groups else _partners(earlier, now)
    if earlier.known is not None:
        everyone = now.people if has_places(market) else [*now.people, *now.places]
        for v in sorted(set(everyone) - earlier.known):
            after.setdefault(Member(market.names[v], v), [])
    for who in {**before, **after}:
        had, has = before.get(who, []), after.get(who, [])
        if who.agent is None:
            yield Change(who, "left", had, has)
        elif not set(had) <= set(has):
            yield Change(who, "moved", had, has)
        elif earlier.known is not None and who.agent not in earlier.known:
            yield Change(who, "new", had, has)
        elif set(had) != set(has):
            yield Change(who, "placed", had, has)


def renumbered(groups: Sequence[Meeting], earlier: Earlier) -> list[Meeting]:
    """Put groups in the order of the numbers that they go on under, with () for one not in use."""
    groups = [group for group in groups if group]
    by_number = dict(zip(continued_numbers(groups, _numbers(earlier)), groups, strict=True))
    return [by_number.get(number, ()) for number in range(1, max(by_number, default=0) + 1)]


def continued_numbers(groups: Sequence[Sequence[Key]], earlier: Mapping[Key, int]) -> list[int]:
    """Number groups so that the most keep the number that they had. New ones fill the gaps."""
    staying = Counter(
        (at, earlier[who]) for at, group in enumerate(groups) for who in group if who in earlier
    )
    numbers: dict[int, int] = {}
    taken, most = set[int](), dict[int, int]()
    for (at, number), members in staying.most_common():
        most.setdefault(at, members)
        if at not in numbers and number not in taken:
            numbers[at] = number
            taken.add(number)
    kept = sum(staying[claim] for claim in numbers.items())
    if kept < sum(most.values()):  # some group did not get the number that suits it best
        best = _heaviest_matching(staying, len(groups))
        if kept < sum(staying[claim] for claim in best.items()):
            numbers, taken = best, set(best.values())
    free = (number for number in count(1) if number not in taken)
    return [numbers[at] if at in numbers else next(free) for at in range(len(groups))]


def _heaviest_matching(weights: Mapping[tuple[int, int], int], rows: int) -> dict[int, int]:
    from scipy.sparse import csr_array, eye_array, hstack
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    row, number = np.array(list(weights)).T
    numbers, column = np.unique(number, return_inverse=True)
    # Each row also has a column to itself, and every weight is raised by 1 so that it is stored.
    real = csr_array((np.array([*weights.values()]) + 1.0, (row, column)), (rows, len(numbers)))
    matrix = hstack([real, eye_array(rows)], format="csr")
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    found = zip(*min_weight_full_bipartite_matching(matrix, maximize=True), strict=True)
    return {int(at): int(numbers[to]) for at, to in found if to < len(numbers)}


_Held = dict[Member, list[Member]]


def _numbers(earlier: Earlier) -> dict[int, int]:
    return {
        member.agent: number
        for number, group in zip(earlier.numbers, earlier.groups, strict=True)
        for member in group
        if member.agent is not None
    }


def _groups(earlier: Earlier, now: Assignment) -> tuple[_Held, _Held]:
    numbered = zip(earlier.numbers, earlier.groups, strict=True)
    before = {who: [Member(number, None)] for number, group in numbered for who in group}
    after = {
        Member(now.market.names[v], v): [Member(group.number, None)]
        for group in now.groups()
        for v in group.members
    }
    return before, after


def _partners(earlier: Earlier, now: Assignment) -> tuple[_Held, _Held]:
    market, side = now.market, now.market.graph.side
    places = place_side(market) if has_places(market) else None

    def is_person(one: Member, other: Member, position: int) -> bool:
        """The side of someone who has gone is told by their partner, or by who stands first."""
        if side is None or places is None:
            return True
        if one.agent is not None:
            return bool(side[one.agent] != places)
        return position != places if other.agent is None else bool(side[other.agent] == places)

    def held(groups: Sequence[Sequence[Member]]) -> _Held:
        found: _Held = defaultdict(list)
        for group in groups:
            for (position, one), (_, other) in permutations(enumerate(group), 2):
                is_fellow = places is not None and is_person(other, one, 1 - position)
                if is_person(one, other, position) and not is_fellow:
                    found[one].append(other)
        return found

    meetings = [[Member(market.names[v], v) for v in meeting] for meeting in now.meetings]
    return held(earlier.groups), held(meetings)
