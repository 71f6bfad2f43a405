"""From each table's answers to the market's choices, in one pool or on two sides."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.graph import Preferences
from pairwell.model.words import listing
from pairwell.reading.layouts.applying.answers import NO_MENTIONS, Answers, Mentions
from pairwell.reading.layouts.applying.people import SEVERAL, People
from pairwell.reading.layouts.applying.resolving import NOBODY, Side, find, resolve, resolve_own
from pairwell.reading.options import Options
from pairwell.reading.spelling import corrected, key


def sides_of(sheets: Sequence[Answers], places: Answers | None, two_sided: bool) -> list[Side]:
    """Those chosen are a sheet's people, those with capacities, or known only from the choices."""
    for at, each in enumerate(sheets):
        each.agents, each.side = each.people.of_row, at if two_sided else 0
    if not two_sided:
        for other in sheets[1:]:
            _merge(sheets[0], other)
        return [Side(sheets[0].people)]
    sides = [Side(each.people, _source(each)) for each in sheets]
    if len(sides) == 1:
        sides.append(Side(places.people, "capacities") if places else Side(People(), "choices"))
        sheets[0].remark += "; those chosen are a second side" * (places is None)
    return sides


def _source(answers: Answers) -> str:
    if answers.reading.layout != "list":
        return "answers"
    return "capacities" if answers.capacities and not answers.reading.sheet.part else "list"


def _merge(first: Answers, second: Answers) -> None:
    """Make the people of two sheets one pool."""
    pool, offset = first.people, len(first.people.labels)
    if twice := [label for label in second.people.labels if key(label) in pool.by_key]:
        message = f"{listing(twice)} also answered in {first.table.file}. Keep one row each."
        second.problems.append(second.table.problem(message))
    pool.labels += second.people.labels
    for name, person in second.people.by_key.items():
        pool.by_key[name] = SEVERAL if person == SEVERAL else person + offset
    for name, people in second.people.shared.items():
        pool.shared[name] |= dict.fromkeys(person + offset for person in people)
    pool.notes += second.people.notes
    pool.problems += second.people.problems
    second.people = pool
    second.choices = second.choices._replace(who=second.choices.who + offset)
    second.avoided = second.avoided._replace(who=second.avoided.who + offset)
    second.together = second.together._replace(who=second.together.who + offset)
    second.friends = second.friends._replace(who=second.friends.who + offset)
    second.agents = np.where(second.agents < 0, -1, second.agents + offset)
    second.capacities = {person + offset: seats for person, seats in second.capacities.items()}


def choices_of(sheets: Sequence[Answers], sides: Sequence[Side], options: Options) -> Choices:
    """Resolve every name. Each sheet's people are those of one of the sides."""
    own = [each.side for each in sheets]
    other = [len(sides) - 1 - at for at in own]
    apart = [_take_own_side(each, sides) for each in sheets]
    resolved = [resolve(each, sides[at], options) for each, at in zip(sheets, other, strict=True)]
    start = [0, len(sides[0].people.labels)]

    for each, named in zip(sheets, apart, strict=True):
        pairs, at = resolve_own(each, named, sides[each.side]), start[each.side]
        each.apart_pairs = sorted({(min(pair) + at, max(pair) + at) for pair in pairs})

    wishes, avoid = [], []
    seats: dict[tuple[int, int], int] = {}
    for each, (chosen, avoided), mine, theirs in zip(sheets, resolved, own, other, strict=True):
        each.chosen, found = chosen, chosen >= 0
        wishes.append(
            (
                each.choices.who[found] + start[mine],
                chosen[found] + start[theirs],
                each.choices.score[found],
            )
        )
        bars = zip((each.avoided.who + start[mine]).tolist(), avoided.tolist(), strict=True)
        avoid += [(who, whom + start[theirs]) for who, whom in bars if whom >= 0]
        seats |= {(mine, person): n for person, n in each.capacities.items()}
        by_key = sides[theirs].people.by_key
        together, each.friend_pairs = (
            [(v + start[mine], w + start[mine]) for v, w in resolve_own(each, named, sides[mine])]
            for named in (each.together, each.friends)
        )
        each.pairs = sorted({(min(pair), max(pair)) for pair in together})
        if each.reading.transposed:  # so that its rows are those of the other side
            rows = [by_key.get(key(label), -1) for label in each.reading.identity.labels]
            each.agents, mine = np.array(rows, np.int32), theirs
        each.agents = np.where(each.agents < 0, -1, each.agents + start[mine])
        seats |= {
            (theirs, by_key[key(name)]): n
            for name, n in each.offered_capacities.items()
            if key(name) in by_key
        }
    return Choices(
        [label for side in sides for label in side.people.labels],
        Preferences(*map(np.concatenate, zip(*wishes, strict=True))),
        start[1] if len(sides) == 2 else None,
        {_qualified(sides, at, person): n for (at, person), n in seats.items()} or None,
        avoid=[pair for pair in dict.fromkeys(avoid) if pair[0] != pair[1]],
        notes=[note for side in sides for note in side.note(options)],
    )


def _take_own_side(answers: Answers, sides: Sequence[Side]) -> Mentions:
    """Take out the requests to avoid someone of the same side, such as another pupil."""
    found = answers.avoided
    if len(sides) < 2 or not found.names:
        return NO_MENTIONS
    own, other = sides[answers.side].people, sides[1 - answers.side].people
    chosen = {*map(key, {*answers.choices.names, *answers.offered.names})}
    meant = corrected(found.names, answers.options.corrections)
    are_left = np.array([key(n) not in chosen and find(n, other) == NOBODY for n in meant])
    if all(find(name, own) < 0 for name in compress(meant, are_left)):
        return NO_MENTIONS
    answers.avoided = found.taking(np.flatnonzero(~are_left))
    return found.taking(np.flatnonzero(are_left))


def _qualified(sides: Sequence[Side], at: int, person: int) -> str:
    """A bare name that both sides have would mean the second."""
    label = sides[at].people.labels[person]
    return f"a:{label}" if at < len(sides) - 1 and key(label) in sides[1].people.by_key else label
