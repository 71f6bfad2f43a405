"""Whether answers are one pool or two sides."""

from collections.abc import Set

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.messages import Aside, Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Judge, Terms
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.resolving import find
from pairwell.reading.spelling import code_and_title, key, near_misses

_SAMPLE = 2000
_LONGER_THAN_A_NAME = 12  # letters: a title that holds a name is no slip for it


def chosen_by(answers: Answers) -> set[str]:
    """Return the keys of a sample of those chosen."""
    names = answers.choices.names
    return set(map(key, {*names[:: len(names) // _SAMPLE + 1], *answers.offered.names[:_SAMPLE]}))


def named_by(answers: Answers) -> set[str]:
    """Return those chosen, also by the code or the title alone."""
    chosen = chosen_by(answers)
    return chosen.union(*map(code_and_title, chosen))


def are_numbers(names: Set[str]) -> bool:
    return 2 * sum(map(str.isdecimal, names)) > len(names)


def is_one_pool(answers: Answers, listed: Set[str], roster: Set[str], judge: Judge) -> bool:
    """Whether the people of one sheet choose each other. `listed` are those of some other list."""
    chosen, people, told = chosen_by(answers), answers.people, answers.options.two_sided
    if not chosen or told is False:
        return not told
    inside = {name for name in chosen if name in people.by_key}
    if not inside and not are_numbers(chosen):
        named = (name for name in chosen if not "".join(code_and_title(name)[:1]).isdecimal())
        inside = {name for name in named if find(name, people) >= 0}
    pool, sides = (_by_ids if are_numbers(chosen) else _by_names)(answers, chosen, inside, listed)
    is_on_roster = 2 * len(chosen & roster) > len(chosen) and not are_numbers(chosen)
    pool |= {"they are on the roster": 6 * is_on_roster}
    sides |= {"most files with strangers have two sides": 1}
    if told and not are_numbers(chosen) and 2 * len(inside) > len(chosen) and not listed:
        message = Message(
            "these people choose each other, so they are one pool. For two sides, name "
            "the column that tells them apart with ",
            Mention("role_column"),
            ", or give a file per side.",
        )
        raise InputError(answers.table.problem(message))
    if told:
        return False
    question = answers.reading.sheet.doubt(
        Message(
            "those chosen could be these same people, or a second side. Say which with ",
            Mention("two_sided", False),
            " or ",
            Mention("two_sided", True),
            ".",
        )
    )
    candidates = [
        Candidate(True, {"two_sided": False}, pool),
        Candidate(False, {"two_sided": True}, sides),
    ]
    is_pool = judge.choose("the sides", question, candidates)
    if is_pool and are_numbers(chosen):
        answers.remark += Message(
            "; the ids chosen are these same people's", Aside(Mention("two_sided", True), " if not")
        )
    return is_pool


def _by_names(
    answers: Answers, chosen: Set[str], inside: Set[str], listed: Set[str]
) -> tuple[Terms, Terms]:
    labels, own = answers.people.labels, answers.people.by_key.keys()
    # A project may share its name with a student, whereas in one pool many are chosen.
    hardly_any = 4 * len(inside) <= min(len(chosen), len(labels))
    sample = [] if inside else sorted(chosen)[:200]
    longest = max(map(len, labels[:_SAMPLE]), default=0) + _LONGER_THAN_A_NAME
    bare = [name.partition(" (")[0] for name in sample]
    slips = near_misses([name for name in bare if len(name) < longest], labels[:_SAMPLE])
    reading = answers.reading
    headings = [c.heading.replace(reading.about.get(c, "\0"), "") for c in reading.choices[:5]]
    headings = [*map(hints.spaced, headings)]
    for_peers = any(hints.PEER.within(h) and not hints.PLACE.within(h) for h in headings)
    is_elsewhere = len(chosen & listed - inside) > len(inside) and 2 * len(listed & own) <= len(own)
    pool = {
        "those chosen have answered": 0 if not inside else 1 if hardly_any else 4,
        "they look like slips for these names": 4.0 * (2 * len(slips) > len(sample)),
        "the heading asks for peers": 3 * (for_peers and len(chosen) > 0.3 * len(labels)),
    }
    return pool, {"another table lists them": 9 * is_elsewhere}


def _by_ids(
    answers: Answers, chosen: Set[str], inside: Set[str], listed: Set[str]
) -> tuple[Terms, Terms]:
    """Two sides may both be numbered from 1, and then only circumstances tell."""
    people, found, reading = answers.people, answers.choices, answers.reading
    rows = people.by_key.keys()
    headings = [column.words for column in reading.choices[:5]]
    headings += [hints.spaced(answers.table.headings[0])] * (reading.layout == "grid")
    names = found.names[:_SAMPLE]
    own = found.who[:_SAMPLE] == np.array([people.by_key.get(key(name), -1) for name in names])
    is_diagonal = reading.layout == "grid" and len(set(found.score[:_SAMPLE][own])) == 1
    is_diagonal &= chosen == rows and own.sum() == len(set(found.who[:_SAMPLE].tolist()))
    choose_themselves = own.sum() > max(1, len(chosen) // 20) and not is_diagonal
    choosers = len(set(found.who[:_SAMPLE].tolist()))
    # Among so many choices, nearly everyone in one pool would be chosen.
    are_few = (
        choosers > 5 and 3 * len(inside) < 2 * choosers < len(names) and len(found.who) <= _SAMPLE
    )
    are_lowest = are_few and inside <= {str(number) for number in range(len(inside) + 2)}
    is_listed = 10 * len(chosen & listed) >= 9 * len(chosen) and not rows <= listed
    sides = {
        "another table lists them": 6.0 * is_listed,
        "the heading asks for places": 5 * any(map(hints.PLACE.within, headings)),
        "many would choose themselves": 3 * choose_themselves
        + 3 * (choose_themselves and own.sum() > 0.7 * choosers > 2),
        "few are chosen": 2.5 * (are_few or choosers > max(5, 2 * len(chosen)))
        + 2 * (are_lowest or choosers > max(11, 3 * len(chosen))),
        "most are not among them": 3 * (2 * len(inside) < len(chosen)),
    }
    return {"those chosen have answered": 4 * bool(inside)}, sides
