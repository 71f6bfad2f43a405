"""Whether answers are one pool or two sides."""

from collections.abc import Sequence

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.spelling import code_and_title, key, near_misses

_EITHER = {"two_sided": False}, {"two_sided": True}


def chosen_by(answers: Answers) -> set[str]:
    return set(map(key, dict.fromkeys([*answers.choices.names, *answers.offered.names])))


def named_by(answers: Answers) -> set[str]:
    """Return those chosen, also by the code or the title alone."""
    chosen = chosen_by(answers)
    return chosen.union(*map(code_and_title, chosen))


def are_numbers(names: set[str]) -> bool:
    return 2 * sum(map(str.isdecimal, names)) > len(names)


def choose_from_own(
    answers: Answers, listed: set[str], two_sided: bool | None, doubts: list[Doubt]
) -> bool:
    """Whether the people of one sheet choose each other. `listed` are those of some other list."""
    chosen, own = chosen_by(answers), answers.people.by_key.keys()
    inside = chosen & own or {n for n in named_by(answers) & own if not n.isdecimal()}
    if two_sided is False or not chosen:
        return not two_sided
    if are_numbers(chosen) and inside:
        return not two_sided and _numbers_are_own(answers, chosen, listed, doubts)
    if len(chosen & listed - inside) > len(inside) and not 2 * len(listed & own) > len(own):
        return False
    if two_sided and 2 * len(inside) > len(chosen):
        message = (
            "these people choose each other, so they are one pool. For two sides, name the column "
            "that tells them apart with --role-column, or give a file per side."
        )
        raise InputError(answers.table.problem(message))
    # A project may share its name with a student, whereas in one pool many are chosen.
    if inside and not two_sided and 4 * len(inside) <= len(chosen) <= len(answers.people.labels):
        message = (
            "hardly any of those chosen have answered, so they could be a second side. "
            "Say which with --one-pool or --two-sided."
        )
        doubts.append(answers.reading.sheet.doubt(message, *_EITHER))
    if two_sided or inside:
        return not two_sided
    # First names alone, say, are slips to report, and not a second side.
    sample = sorted(chosen)[:200]
    slips = near_misses(sample, answers.people.labels[:2000])
    return 2 * len(slips) >= len(sample) or any(
        hints.PEER.within(h) and not hints.PLACE.within(h) for h in _headings(answers)
    )


def _headings(answers: Answers) -> list[str]:
    return [column.words for column in answers.reading.choices[:5]]


def _numbers_are_own(
    answers: Answers, chosen: set[str], listed: set[str], doubts: list[Doubt]
) -> bool:
    """Two sides may both be numbered from 1, and then only circumstances tell."""
    people, found = answers.people, answers.choices
    rows = set(map(key, people.labels))
    if listed and 10 * len(chosen & listed) >= 9 * len(chosen) and not rows <= listed:
        return False
    if any(map(hints.PLACE.within, _headings(answers))) or (
        answers.reading.layout == "grid"
        and hints.PLACE.within(hints.spaced(answers.table.headings[0]))
    ):
        return False
    whom = {name: people.by_key.get(key(name), -1) for name in set(found.names)}
    own = found.who == np.array([whom[name] for name in found.names])
    constant_diagonal = (
        answers.reading.layout == "grid"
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
        doubts.append(answers.reading.sheet.doubt(message, *_EITHER))
    answers.remark += "; the ids chosen are these same people's (--two-sided if not)"
    return True


def choose_each_other(first: Answers, second: Answers) -> bool:
    """Whether two sheets are two sides, and not, say, this year's answers and last year's."""
    if are_numbers(chosen_by(first)):
        return True
    people = [set(map(key, each.people.labels)) for each in (first, second)]
    if 2 * len(people[0] & people[1]) > min(map(len, people)):
        return False
    return bool(
        named_by(first) & second.people.by_key.keys()
        or named_by(second) & first.people.by_key.keys()
    )


def which_sheets(sheets: Sequence[Sheet]) -> InputError:
    names = [sheet.table.sheet for sheet in sheets]
    ways: Sequence[Way] = _EITHER
    message = (
        f"{listing([sheet.table.file for sheet in sheets])} are not two sides that choose each "
        "other. Give one file, or say how they belong together with --one-pool or --two-sided."
    )
    if all(names) and (len(set(names)) == len(names) or len(names) > 2):
        message = (
            f"The sheets {listing([*map(quoted, names)])} each hold choices, but are not two sides "
            "of one market. Choose one with --sheet, or one for each side."
        )
        first, second = ([s.table.sheet for s in sheets if s.file == file] for file in "12")
        ways = [{"sheet": [a, b]} for a in first for b in second] or [{"sheet": n} for n in first]
    return InputError(Doubt(message, ways=ways))
