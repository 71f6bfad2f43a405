"""From names as typed to people: the known, the misspelt, and those who never answered."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pairwell.errors import Problem
from pairwell.graph import Ints
from pairwell.io.layouts.answers import Answers, Mentions
from pairwell.io.layouts.people import SEVERAL, People, corrected
from pairwell.io.options import Options
from pairwell.io.spelling import Misspelt, key, near_misses
from pairwell.words import listing, quoted

NOBODY = -1


@dataclass
class Side:
    """Those who can be chosen.

    `source` is "answers", "list" or "capacities", or "choices" if nothing else names them.
    """

    people: People
    source: str = "answers"
    absent: list[str] = field(default_factory=list)

    def note(self, options: Options) -> list[str]:
        if not self.absent or self.source == "choices":
            return []
        who = listing(self.absent)
        if options.absent == "drop":
            return [f"Left out, having been chosen but given no row: {who}."]
        if self.source != "answers":
            return [f"No capacity is given for {who}, so it is 1."]
        fate = "open to anyone" if options.unlisted == "last" else "left unmatched"
        return [f"Named by others but never answered, and so {fate}: {who}."]


def resolve(answers: Answers, side: Side, options: Options) -> tuple[Ints, Ints]:
    """Return whom each choice means, and whom each request to avoid. Strangers join the side."""
    counts = Counter(answers.choices.names)
    wanted = list(dict.fromkeys([*answers.offered.names, *counts]))
    typed = list(dict.fromkeys([*wanted, *answers.avoided.names]))
    meant = dict(zip(typed, corrected(typed, options), strict=True))
    person = {text: _find(name, side.people) for text, name in meant.items()}
    faults = {text: Problem(_ambiguous(text)) for text, found in person.items() if found == SEVERAL}

    strangers = [text for text in wanted if person[text] == NOBODY and meant[text]]
    faults |= _faults(
        answers,
        side,
        [t for t in strangers if not _is_vouched(t, meant[t], options)],
        counts,
        options,
    )
    # The commonest spelling names them, whichever row came first.
    spelling: dict[str, str] = {}
    for text in sorted(strangers, key=lambda text: (-counts[text], text)):
        spelling.setdefault(key(meant[text]), meant[text])
    dropped = options.absent == "drop" and side.source != "choices"
    newcomers = list(dict.fromkeys(spelling[key(meant[t])] for t in strangers if t not in faults))
    side.absent += newcomers
    for name in [] if dropped else newcomers:
        side.people.including(name)
    person |= {
        text: _find(meant[text], side.people) for text, found in person.items() if found == NOBODY
    }

    lost = [
        text
        for text in dict.fromkeys(answers.avoided.names)
        if person[text] == NOBODY and meant[text]
    ]
    slips = near_misses(
        [t for t in lost if not _is_vouched(t, meant[t], options)], _spellings(side.people)
    )
    faults |= {text: _misspelt(text, name) for text, name in slips.items()}
    if ignored := [quoted(text) for text in lost if text not in faults]:
        answers.notes.append(f"Set aside, as naming nobody here to avoid: {listing(ignored)}.")
    _report(answers, faults)
    return _people_of(answers.choices, person), _people_of(answers.avoided, person)


def _find(name: str, people: People) -> int:
    """Find a name, or what a menu made of it: "Ana Ruiz (ana@example.org)", "12 - Ana Ruiz"."""
    found = people.by_key.get(key(name), NOBODY)
    if found != NOBODY:
        return found
    parts = re.fullmatch(r"(.+?) ?[(<](.+)[)>]|(.+?) [-–] (.+)", name)
    each = [
        people.by_key.get(key(part), NOBODY)
        for part in filter(None, parts.groups() if parts else ())
    ]
    return (
        each[-1]
        if SEVERAL in each[:1]
        else max(each)
        if len(set(each) - {SEVERAL}) == 1
        else NOBODY
    )


def _is_vouched(text: str, meant: str, options: Options) -> bool:
    """Whether the options say that this really is another person."""
    return options.absent is not None or text != meant or key(text) in map(key, options.corrections)


def _spellings(people: People) -> list[str]:
    shown = set(map(key, people.labels))
    return [*people.labels, *(name for name in people.by_key if name not in shown)]


def _faults(
    answers: Answers, side: Side, strangers: Sequence[str], counts: Counter[str], options: Options
) -> dict[str, Problem]:
    if side.source == "choices":
        return _rare_spellings(strangers, counts, answers.offered.names)
    faults = {
        text: _misspelt(text, name)
        for text, name in near_misses(strangers, _spellings(side.people)).items()
    }
    for text in strangers:
        if (
            side.people is not answers.people
            and key(text) in answers.people.by_key
            and not text.isdecimal()
        ):
            if counts[text]:
                faults[text] = Problem(
                    f"{quoted(text)} is on the same side. Choose from the other, or use --one-pool."
                )
        elif side.source == "list" and text not in faults:
            faults[text] = Problem(
                f"{quoted(text)} is not on the list of the other side. "
                "Add it there, or use --absent keep or --absent drop."
            )
    return faults


def _rare_spellings(
    names: Sequence[str], counts: Counter[str], offered: Iterable[str]
) -> dict[str, Problem]:
    """With no list to go by, suspect a name that is seldom chosen and much like a commoner one."""
    total = Counter[str]()
    for name, count in counts.items():
        total[key(name)] += count
    sure = set(offered)
    distinct = list({key(name): name for name in sorted(counts, key=counts.__getitem__)}.values())
    slips = near_misses([name for name in names if name not in sure], distinct, strict=True)
    return {
        text: _misspelt(text, name)
        for text, name in slips.items()
        if (total[key(text)], text) < (total[key(name)], name)
        and key(text) != key(name)
        and (total[key(text)] <= 2 or 5 * total[key(text)] <= total[key(name)])
    }


def _misspelt(text: str, name: str) -> Problem:
    message = (
        f"nobody is called {quoted(text)}. Did you mean {quoted(name)}? Correct the cell, or use "
        f"--correct {quoted(f'{text}={name}')}. If this is someone else, use --absent keep."
    )
    return Misspelt(message, typed=text, meant=name)


def _ambiguous(text: str) -> str:
    return f"{quoted(text)} could mean several people. Make their names differ, or choose by id."


def _report(answers: Answers, faults: dict[str, Problem]) -> None:
    """Place each fault: once if it is in a heading, and otherwise in every cell that has it."""
    if not faults:
        return
    in_headings = set(answers.offered.names) if answers.layout == "grid" else set()
    places: dict[Problem, None] = {}
    for found in answers.offered, answers.choices, answers.avoided:
        for at, text in enumerate(found.names):
            if text in faults and (found is answers.offered or text not in in_headings):
                places[answers.problem_at(found, at, faults[text])] = None
    answers.problems += places


def _people_of(found: Mentions, person: dict[str, int]) -> Ints:
    return np.fromiter(map(person.__getitem__, found.names), np.int32, len(found.names))
