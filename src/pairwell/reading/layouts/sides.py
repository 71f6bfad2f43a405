"""Whether answers are one pool or two sides, and the market's choices either way."""

from collections.abc import Sequence

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError
from pairwell.model.graph import Wishes
from pairwell.model.words import listing
from pairwell.reading import hints
from pairwell.reading.layouts.answers import Answers
from pairwell.reading.layouts.people import SEVERAL
from pairwell.reading.layouts.resolving import Side, resolve
from pairwell.reading.options import Options
from pairwell.reading.spelling import key, near_misses


def chosen_by(answers: Answers) -> set[str]:
    return set(map(key, dict.fromkeys([*answers.choices.names, *answers.offered.names])))


def are_numbers(names: set[str]) -> bool:
    return 2 * sum(map(str.isdecimal, names)) > len(names)


def choose_from_own(answers: Answers, listed: set[str], options: Options) -> bool:
    """Whether the people of one sheet choose each other. `listed` are those of some other list."""
    chosen, own = chosen_by(answers), answers.people.by_key.keys()
    inside = chosen & own
    if options.two_sided is False or not chosen:
        return not options.two_sided
    if are_numbers(chosen) and inside:
        return not options.two_sided and _numbers_are_own(answers, chosen, listed)
    if len(chosen & listed - inside) > len(inside) and not 2 * len(listed & own) > len(own):
        return False
    if options.two_sided and 2 * len(inside) > len(chosen):
        message = (
            "these people choose each other, so they are one pool. For two sides, name the column "
            "that tells them apart with --role-column, or give a file per side."
        )
        raise InputError(answers.table.problem(message))
    # A project may share its name with a student, whereas in one pool many are chosen.
    if (
        inside
        and not options.two_sided
        and 4 * len(inside) <= len(chosen) <= len(answers.people.labels)
    ):
        message = (
            "hardly any of those chosen have answered, so they could be a second side. "
            "Say which with --one-pool or --two-sided."
        )
        answers.problems.append(answers.table.problem(message))
    if options.two_sided or inside:
        return not options.two_sided
    # First names alone, say, are slips to report, and not a second side.
    sample = sorted(chosen)[:200]
    slips = near_misses(sample, answers.people.labels[:2000])
    return 2 * len(slips) >= len(sample) or any(
        hints.PEER.within(h) and not hints.PLACE.within(h)
        for h in _headings(answers, "choice", "score")
    )


def _headings(answers: Answers, *roles: str) -> list[str]:
    headings = answers.table.headings
    return [hints.spaced(headings[at]) for at, role in answers.roles.items() if role in roles][:5]


def _numbers_are_own(answers: Answers, chosen: set[str], listed: set[str]) -> bool:
    """Two sides may both be numbered from 1, and then only circumstances tell."""
    people, found = answers.people, answers.choices
    rows = set(map(key, people.labels))
    if listed and 10 * len(chosen & listed) >= 9 * len(chosen) and not rows <= listed:
        return False
    if any(map(hints.PLACE.within, _headings(answers, "choice", "score"))) or (
        answers.layout == "grid" and hints.PLACE.within(hints.spaced(answers.table.headings[0]))
    ):
        return False
    whom = {name: people.by_key.get(key(name), -1) for name in set(found.names)}
    own = found.who == np.array([whom[name] for name in found.names])
    constant_diagonal = (
        answers.layout == "grid"
        and chosen == rows
        and len(set(found.score[own])) == 1
        and own.sum() == len(rows)
    )
    many_own = own.sum() > max(1, len(chosen) // 20) and not constant_diagonal
    if many_own or (len(rows) > 5 and 2 * len(chosen) < len(rows)):
        message = (
            "the numbers chosen could be these same people, or a second side with numbers of its "
            "own. Say which with --one-pool or --two-sided."
        )
        answers.problems.append(answers.table.problem(message))
    answers.how += "; the ids chosen are these same people's (--two-sided if not)"
    return True


def merged(first: Answers, second: Answers) -> None:
    """Make the people of two sheets one pool."""
    pool, offset = first.people, len(first.people.labels)
    if twice := [label for label in second.people.labels if key(label) in pool.by_key]:
        message = f"{listing(twice)} also answered in {first.table.file}. Keep one row each."
        second.problems.append(second.table.problem(message))
    pool.labels += second.people.labels
    for name, person in second.people.by_key.items():
        pool.by_key[name] = SEVERAL if person == SEVERAL else person + offset
    pool.notes += second.people.notes
    pool.problems += second.people.problems
    second.people = pool
    second.choices = second.choices._replace(who=second.choices.who + offset)
    second.avoided = second.avoided._replace(who=second.avoided.who + offset)
    second.capacities = {person + offset: seats for person, seats in second.capacities.items()}


def choices_of(sheets: Sequence[Answers], sides: Sequence[Side], options: Options) -> Choices:
    """Resolve every name. Each sheet's people are those of one of the sides."""
    own = [
        next(at for at, side in enumerate(sides) if side.people is each.people) for each in sheets
    ]
    other = [len(sides) - 1 - at for at in own]
    resolved = [resolve(each, sides[at], options) for each, at in zip(sheets, other, strict=True)]
    start = [0, len(sides[0].people.labels)]

    wishes, avoid = [], []
    seats: dict[tuple[int, int], int] = {}
    for each, (chosen, avoided), mine, theirs in zip(sheets, resolved, own, other, strict=True):
        found = chosen >= 0
        wishes.append(
            (
                each.choices.who[found] + start[mine],
                chosen[found] + start[theirs],
                each.choices.score[found],
            )
        )
        pairs = zip((each.avoided.who + start[mine]).tolist(), avoided.tolist(), strict=True)
        avoid += [(who, whom + start[theirs]) for who, whom in pairs if whom >= 0]
        seats |= {(mine, person): n for person, n in each.capacities.items()}
        by_key = sides[theirs].people.by_key
        seats |= {
            (theirs, by_key[key(name)]): n
            for name, n in each.offered_capacities.items()
            if key(name) in by_key
        }
    return Choices(
        [label for side in sides for label in side.people.labels],
        Wishes(*map(np.concatenate, zip(*wishes, strict=True))),
        start[1] if len(sides) == 2 else None,
        {_qualified(sides, at, person): n for (at, person), n in seats.items()} or None,
        avoid=[pair for pair in dict.fromkeys(avoid) if pair[0] != pair[1]],
        notes=[note for side in sides for note in side.note(options)],
    )


def _qualified(sides: Sequence[Side], at: int, person: int) -> str:
    """A bare name that both sides have would mean the second."""
    label = sides[at].people.labels[person]
    return f"a:{label}" if at < len(sides) - 1 and key(label) in sides[1].people.by_key else label
