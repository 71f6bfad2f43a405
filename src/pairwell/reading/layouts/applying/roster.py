"""Those who take part without a row: everyone on the class list, and latecomers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.words import listing, quoted
from pairwell.reading.layouts.applying.answers import HEADER, Answers, Mentions
from pairwell.reading.layouts.applying.resolving import Side
from pairwell.reading.spelling import Misspelt, key, near_misses


def add_latecomers(
    latecomers: Mapping[str, Sequence[str]], sheets: Sequence[Answers], sides: Sequence[Side]
) -> None:
    """Add each, with their choices, to the first table that has any."""
    answers = next((each for each in sheets if each.choices.names), sheets[0])
    own, other = sides[answers.side].people, sides[len(sides) - 1 - answers.side].people
    found, people = answers.choices, [*map(own.including, latecomers)]
    known = other.by_key.keys() | map(key, {*found.names, *answers.offered.names})
    for person, (name, chosen) in zip(people, latecomers.items(), strict=True):
        if not name or person < 0 or (found.who == person).any():
            raise InputError(f"{quoted(name)} has answered already. Change that row in the file.")
        for unknown in (each for each in chosen if key(each) not in known):
            raise InputError(f"{quoted(name)} cannot choose {quoted(unknown)}. Check the spelling.")
        scores = max(found.score.max(initial=0), len(chosen)) - np.arange(len(chosen), dtype=float)
        who, nowhere = (np.full(len(chosen), value, np.int32) for value in (person, HEADER))
        added = Mentions(who, chosen, scores, nowhere, np.zeros_like(who))
        answers.choices = Mentions.joined([answers.choices, added])
    answers.notes.append(f"Added later: {listing([*latecomers])}.")


def enrol(roster: Answers, sheets: Sequence[Answers], sides: Sequence[Side]) -> list[str]:
    """Add those who never answered to their side, and return them. This sets `roster.agents`."""
    listed, options = roster.people, sheets[0].options
    spellings = defaultdict(list)
    for spelling, entry in listed.by_key.items():
        spellings[entry].append(spelling)
    # By side, who each on the roster is. An address or an id is as good as the name.
    found = [
        {
            entry: person
            for name, person in reversed(side.people.by_key.items())
            if (entry := listed.by_key.get(name, -1)) >= 0 <= person
        }
        for side in sides
    ]
    answering = sorted({each.side for each in sheets})
    covered = [at for at in answering if 2 * len(found[at]) > len(sides[at].people.labels)]
    covered = covered or [max(answering, key=lambda at: len(found[at]))]
    missing = [entry for entry in range(len(listed.labels)) if all(entry not in f for f in found)]
    vouched = set(map(key, [*options.corrections.values(), *options.latecomers]))
    for at in covered:
        sides[at].has_roster = True
        names, on_it = sides[at].people.labels, set(found[at].values())
        strangers = [n for v, n in enumerate(names) if v not in on_it and key(n) not in vouched]
        _report(strangers, listed.labels, [each for each in sheets if each.side == at])
    chosen = {key(name): 1 - each.side for each in sheets for name in set(each.choices.names)}
    for entry in missing:
        label = listed.labels[entry]
        at = covered[0] if len(covered) == 1 else chosen.get(key(label), -1)
        if at < 0:
            message = f"{quoted(label)} has no row and is not chosen, so could be on either side."
            roster.problems.append(roster.table.problem(f"{message} List only one side here."))
        else:
            found[at][entry] = sides[at].people.add(label)
    for at in covered:
        for entry, person in found[at].items():
            if sides[at].people.by_key.get(key(listed.labels[entry]), person) == person:
                sides[at].people.labels[person] = listed.labels[entry]
            for spelling in spellings[entry]:
                sides[at].people.by_key.setdefault(spelling, person)
    roster.side = covered[0]
    roster.agents = np.array(
        [found[covered[0]].get(e, -1) for e in listed.of_row.tolist()], np.int32
    )
    roster.avoided, roster.together, roster.friends = (
        _as_of_side(roster, named) for named in (roster.avoided, roster.together, roster.friends)
    )
    absent = [listed.labels[entry] for entry in missing]
    if absent:
        roster.notes.append(f"On the roster, but never answered: {listing(absent)}.")
    return absent


def _as_of_side(roster: Answers, found: Mentions) -> Mentions:
    """Make the requests on the roster those of the people whom its rows stand for."""
    who = roster.agents[found.rows]
    for at in np.flatnonzero(who < 0).tolist():
        message = "a roster can hold requests for one side only. Move this to the answers."
        roster.problems.append(roster.table.problem(message, found.rows[at], found.columns[at]))
    return found._replace(who=who).taking(np.flatnonzero(who >= 0))


def with_names_turned(roster: Answers) -> Answers:
    """Let "Lee, Ann" on the roster answer to "Ann Lee"."""
    people = roster.people
    turned = {
        entry: " ".join(part.strip() for part in reversed(label.split(",")))
        for entry, label in enumerate(people.labels)
        if label.count(",") == 1
    }
    for entry, name in turned.items():
        people.by_key.setdefault(key(name), entry)
    for entry, name in [*turned.items()][:1]:
        written = quoted(people.labels[entry])
        roster.notes.append(f"On the roster, {written} is the same as {quoted(name)}, and so on.")
    return roster


def _report(strangers: list[str], listed: list[str], sheets: Sequence[Answers]) -> None:
    slips = near_misses(strangers, listed, people=True)
    rows = {
        key(name): (each, row)
        for each in (sheets if strangers else ())
        for row, name in enumerate(each.reading.identity.labels)
    }
    for name in strangers:
        cause = f"{quoted(name)} is not on the roster."
        each, row = rows.get(key(name), (sheets[0], None))
        place = each.table.problem("", row, each.reading.identity.name[0].index)
        each.problems.append(Misspelt.of(name, slips.get(name, ()), cause, absent=False).at(place))
