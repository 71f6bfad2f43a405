"""From names as typed to people: the known, the misspelt, and those who never answered."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.graph import Ints
from pairwell.model.messages import Mention, Message
from pairwell.model.words import listing, quoted
from pairwell.reading.layouts.applying.answers import Answers, Mentions
from pairwell.reading.layouts.applying.people import SEVERAL, People
from pairwell.reading.options import Options
from pairwell.reading.spelling import (
    GARBLED,
    Misspelt,
    code_and_title,
    corrected,
    correction,
    key,
    near_misses,
)

NOBODY = -1
_LONGEST_NAME = 1000
_TWO_PARTS = re.compile(r"(.+?) ?[(<](.+)[)>]|(.+?) [-–] (.+)")


@dataclass
class Side:
    """Those who can be chosen.

    `source` is "answers", "list" or "capacities", or "choices" if nothing else names them.
    """

    people: People
    source: str = "answers"
    absent: list[str] = field(default_factory=list)
    has_roster: bool = False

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
    offered, avoided = answers.offered.names, answers.avoided.names
    person = dict.fromkeys(chain(offered, counts, avoided), NOBODY)
    every = corrected([*person], options.corrections)
    meant: dict[str, str] = {}  # of those that are not simply someone's name
    for text, name in zip(person, every, strict=True):
        person[text] = side.people.by_key.get(key(name), NOBODY)
        if person[text] < 0:
            meant[text], person[text] = name, find(name, side.people)
    faults = {text: _ambiguous(text, side.people) for text in meant if person[text] == SEVERAL}
    vouched = set(map(key, options.corrections))

    def unknown(texts: Iterable[str]) -> list[str]:
        return [text for text in texts if person[text] == NOBODY and meant[text]]

    def doubtful(texts: list[str]) -> list[str]:
        """Leave out those who, by the options, really are other people."""
        return [] if options.absent else [text for text in texts if key(text) not in vouched]

    on_offer = set(offered)
    strangers = unknown(text for text in meant if text in counts or text in on_offer)
    faults |= _faults(answers, side, doubtful(strangers), counts)
    _admit([(meant[t], counts[t]) for t in strangers if t not in faults], side, options)
    person |= {text: find(meant[text], side.people) for text in unknown(meant)}

    lost = unknown(dict.fromkeys(answers.avoided.names))
    faults |= _slips(doubtful(lost), side, eager=True)  # a request must not get lost
    if ignored := [quoted(text) for text in lost if text not in faults]:
        answers.notes.append(f"Set aside, as naming nobody here to avoid: {listing(ignored)}.")
    _report(answers, faults)
    return _people_of(answers.choices, person), _people_of(answers.avoided, person)


def resolve_own(answers: Answers, found: Mentions, side: Side) -> list[tuple[int, int]]:
    """Return who named whom, where people name others of their own side."""
    meant = dict(zip(found.names, corrected(found.names, answers.options.corrections), strict=True))
    person = {text: find(name, side.people) for text, name in meant.items()}
    lost = [text for text in meant if person[text] < 0 and meant[text]]
    slips = _slips(lost, side, eager=True)
    for at, text in enumerate(found.names if lost else ()):
        if text in lost:
            cause = f"nobody here is called {quoted(text)}. Correct the cell, or leave it out with "
            message = Message(cause, correction(text, ""), ".")
            fault = slips.get(text) or Misspelt(message, typed=text)
            answers.problems.append(answers.problem_at(found, at, fault))
    pairs = zip(found.who.tolist(), _people_of(found, person).tolist(), strict=True)
    return sorted({pair for pair in pairs if 0 <= pair[1] != pair[0]})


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


def find(name: str, people: People) -> int:
    """Find a name, or what a menu made of it: "Ana Ruiz (ana@example.org)", "12 - Ana Ruiz"."""
    found = people.by_key.get(key(name), NOBODY)
    if found != NOBODY or len(name) > _LONGEST_NAME:
        return found
    coded, split = code_and_title(name), _TWO_PARTS.fullmatch(name)
    parts = coded or (split.groups() if split else ())
    each = [people.by_key.get(key(part), NOBODY) for part in filter(None, parts)]
    if SEVERAL in each:
        return max(each) if max(each) >= 0 else SEVERAL
    # Beside a code, either part is enough, unless the list gives that code to another title.
    if coded and (each[0] == NOBODY or people.labels[each[0]] == coded[0]):
        return each[1] if each[1] != NOBODY else each[0]
    return each[0] if len(set(each)) == 1 else NOBODY


def _slips(typed: Sequence[str], side: Side, *, eager: bool = False) -> dict[str, Problem]:
    """Compare with the names, and with ids and addresses too if any of the typed could be one."""
    people = side.people
    known = people.labels
    if any(re.search(r"[@\d]", text) for text in typed):
        shown = set(map(key, known))
        known = [*known, *(name for name in people.by_key if name not in shown)]
    slips = near_misses(typed, known, eager=eager, people=side.source == "answers")
    return {text: Misspelt.of(text, meant) for text, meant in slips.items()}


def _faults(
    answers: Answers, side: Side, strangers: Sequence[str], counts: Counter[str]
) -> dict[str, Problem]:
    if side.source == "choices":
        rare = _rare_spellings(strangers, counts, answers.offered.names)
        return rare | _garbled(strangers, [*answers.offered.names, *counts])
    faults = _slips(strangers, side) | _garbled(strangers, side.people.labels)
    # Among full names, a lone word is likelier a nickname than somebody else.
    labels, offered = side.people.labels[:200], set(answers.offered.names)
    has_full_names = side.source == "answers" and all(" " in label for label in labels)
    for text in strangers:
        if key(text) in answers.people.by_key and not text.isdecimal():
            if counts[text]:
                way_out = Message(
                    "Choose from the other, or use ", Mention("two_sided", False), "."
                )
                faults[text] = Problem(f"{quoted(text)} is on the same side. " + way_out)
        elif text in faults:
            continue
        elif side.has_roster:
            faults[text] = Misspelt.of(text, (), f"{quoted(text)} is not on the roster.")
        elif side.source == "list":
            way_out = Message(
                "Add it there, or use ",
                Mention("absent", "keep"),
                " or ",
                Mention("absent", "drop"),
                ".",
            )
            message = f"{quoted(text)} is not on the list of the other side. " + way_out
            faults[text] = Misspelt(message, typed=text)
        elif has_full_names and text.isalpha() and text not in offered:
            faults[text] = Misspelt.of(text, [n for n in labels if n[0] == text[0].upper()])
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
    distinct = [name for name in distinct if not GARBLED.search(name)]
    slips = near_misses([name for name in names if name not in sure], distinct, strict=True)
    return {
        text: Misspelt.of(text, [name, *others])
        for text, (name, *others) in slips.items()
        if (total[key(text)], text) < (total[key(name)], name)
        and key(text) != key(name)
        and (total[key(text)] <= 2 or 5 * total[key(text)] <= total[key(name)])
    }


def _garbled(typed: Sequence[str], known: Sequence[str]) -> dict[str, Problem]:
    """Find names that differ from another only where one of them was decoded wrongly."""

    def skeleton(name: str) -> str:
        return re.sub(r"[^a-z0-9 ]+", "?", name.lower())

    garbled = [text for text in typed if GARBLED.search(text)]
    alike = defaultdict(list)
    for name in dict.fromkeys(known) if garbled else ():
        if not GARBLED.search(name):
            alike[skeleton(name)].append(name)
    return {
        text: Misspelt.of(text, meant, f"{quoted(text)} looks garbled.", absent=False)
        for text in garbled
        if (meant := alike[skeleton(text)])
    }


def _ambiguous(text: str, people: People) -> Problem:
    meant = people.sharing(text)
    who = f": {listing([*map(quoted, meant)], 20, 'or')}" if meant else ""
    message = f"{quoted(text)} could mean several people{who}. Write in the cell which it is."
    return Misspelt(message, typed=text, candidates=tuple(meant))


def _report(answers: Answers, faults: dict[str, Problem]) -> None:
    """Place each fault: once if it is in a heading, and otherwise in every cell that has it."""
    if not faults:
        return
    in_headings = set(answers.offered.names) if answers.reading.layout == "grid" else set()
    places: dict[Problem, None] = {}
    for found in answers.offered, answers.choices, answers.avoided:
        for at, text in enumerate(found.names):
            if text in faults and (found is answers.offered or text not in in_headings):
                places[answers.problem_at(found, at, faults[text])] = None
    answers.problems += places


def _people_of(found: Mentions, person: dict[str, int]) -> Ints:
    return np.fromiter(map(person.__getitem__, found.names), np.int32, len(found.names))
