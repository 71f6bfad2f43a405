"""From names as typed to people: the known, the misspelt, and those who never answered."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.graph import Ints
from pairwell.model.words import listing, quoted
from pairwell.reading.layouts.answers import Answers, Mentions
from pairwell.reading.layouts.people import SEVERAL, People
from pairwell.reading.options import Options
from pairwell.reading.spelling import Misspelt, corrected, key, near_misses

NOBODY = -1
_TWO_PARTS = re.compile(r"(.+?) ?[(<](.+)[)>]|(.+?) [-–] (.+)")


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
    meant = dict(zip(typed, corrected(typed, options.corrections), strict=True))
    person = {text: _find(name, side.people) for text, name in meant.items()}
    faults = {text: _ambiguous(text) for text, found in person.items() if found == SEVERAL}
    vouched = set(map(key, options.corrections))

    def unknown(texts: Iterable[str]) -> list[str]:
        return [text for text in texts if person[text] == NOBODY and meant[text]]

    def doubtful(texts: list[str]) -> list[str]:
        """Leave out those who, by the options, really are other people."""
        return [] if options.absent else [text for text in texts if key(text) not in vouched]

    strangers = unknown(wanted)
    faults |= _faults(answers, side, doubtful(strangers), counts)
    _admit([(meant[t], counts[t]) for t in strangers if t not in faults], side, options)
    person |= {text: _find(meant[text], side.people) for text in unknown(typed)}

    lost = unknown(dict.fromkeys(answers.avoided.names))
    faults |= _slips(doubtful(lost), side.people, eager=True)  # a request must not get lost
    if ignored := [quoted(text) for text in lost if text not in faults]:
        answers.notes.append(f"Set aside, as naming nobody here to avoid: {listing(ignored)}.")
    _report(answers, faults)
    return _people_of(answers.choices, person), _people_of(answers.avoided, person)


def _admit(counts: list[tuple[str, int]], side: Side, options: Options) -> None:
    """Add strangers under their commonest spelling, whichever row came first."""
    spelling: dict[str, str] = {}
    for name, _ in sorted(counts, key=lambda item: (-item[1], item[0])):
        spelling.setdefault(key(name), name)
    newcomers = list(dict.fromkeys(spelling[key(name)] for name, _ in counts))
    side.absent += newcomers
    if options.absent != "drop" or side.source == "choices":
        for name in newcomers:
            side.people.including(name)


def _find(name: str, people: People) -> int:
    """Find a name, or what a menu made of it: "Ana Ruiz (ana@example.org)", "12 - Ana Ruiz"."""
    found = people.by_key.get(key(name), NOBODY)
    if found != NOBODY or not (parts := _TWO_PARTS.fullmatch(name)):
        return found
    each = {people.by_key.get(key(part), NOBODY) for part in filter(None, parts.groups())}
    if SEVERAL in each:
        return max(each) if max(each) >= 0 else SEVERAL
    return each.pop() if len(each) == 1 else NOBODY


def _slips(typed: Sequence[str], people: People, *, eager: bool = False) -> dict[str, Problem]:
    """Compare with the names, and with ids and addresses too if any of the typed could be one."""
    known = people.labels
    if any(re.search(r"[@\d]", text) for text in typed):
        shown = set(map(key, known))
        known = [*known, *(name for name in people.by_key if name not in shown)]
    return {
        text: _misspelt(text, name) for text, name in near_misses(typed, known, eager=eager).items()
    }


def _faults(
    answers: Answers, side: Side, strangers: Sequence[str], counts: Counter[str]
) -> dict[str, Problem]:
    if side.source == "choices":
        return _rare_spellings(strangers, counts, answers.offered.names)
    faults = _slips(strangers, side.people)
    for text in strangers:
        if key(text) in answers.people.by_key and not text.isdecimal():
            if counts[text]:
                way_out = "Choose from the other, or use --one-pool."
                faults[text] = Problem(f"{quoted(text)} is on the same side. {way_out}")
        elif side.source == "list" and text not in faults:
            way_out = "Add it there, or use --absent keep or --absent drop."
            faults[text] = Problem(
                f"{quoted(text)} is not on the list of the other side. {way_out}"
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


def _ambiguous(text: str) -> Problem:
    way_out = "Make their names differ, or choose by id."
    return Problem(f"{quoted(text)} could mean several people. {way_out}")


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
