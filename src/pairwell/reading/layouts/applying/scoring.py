"""From ranks or scores as typed to each chooser's scores."""

from dataclasses import replace

import numpy as np

from pairwell.model.graph import Floats
from pairwell.model.words import counted
from pairwell.reading.layouts.applying.answers import Answers, Mentions
from pairwell.reading.layouts.applying.people import People
from pairwell.reading.layouts.grades import are_listed, as_scores, share_in_order
from pairwell.reading.spelling import key


def scored(answers: Answers) -> Answers:
    answers = _turned(answers) if answers.reading.transposed else answers
    if answers.reading.best:
        _score(answers, answers.reading.best)
    return answers


def _turned(grid: Answers) -> Answers:
    people = People(notes=grid.people.notes, problems=grid.people.problems)
    named = [*grid.offered.names, *grid.choices.names, *grid.avoided.names]
    owner = {name: people.including(name) for name in dict.fromkeys(named)}

    def turn(found: Mentions) -> Mentions:
        who = np.array([owner[name] for name in found.names], np.int32)
        names = [grid.people.labels[person] for person in found.who.tolist()]
        return found._replace(who=who, names=names)

    rows = np.flatnonzero(grid.people.of_row >= 0).astype(np.int32)
    labels = [grid.people.labels[person] for person in grid.people.of_row[rows].tolist()]
    name_column = grid.reading.identity.name[0].index
    return replace(
        grid,
        people=people,
        choices=turn(grid.choices),
        avoided=turn(grid.avoided),
        offered=Mentions(rows, labels, np.zeros(len(rows)), rows, np.full(len(rows), name_column)),
        capacities={people.including(name): n for name, n in grid.offered_capacities.items()},
        offered_capacities={grid.people.labels[at]: seats for at, seats in grid.capacities.items()},
    )


def _score(answers: Answers, best: str) -> None:
    """Replace the numbers as typed by scores, and drop those that mean "not listed"."""
    found, values = answers.choices, values_of(answers)
    listed, is_ratings = are_listed(values), answers.reading.layout == "ratings"
    refused = np.flatnonzero(~listed & (values < 0))
    if answers.options.unlisted == "last" and is_ratings and best == "high":
        answers.avoided = Mentions.joined([answers.avoided, found.taking(refused)])
    answers.choices = found.taking(np.flatnonzero(listed))._replace(
        score=as_scores(values[listed], best)
    )
    if is_ratings and not listed.all():
        answers.notes.append(
            f"Set aside as refusals: {counted(int((~listed).sum()), 'rating')} of 0 or less."
        )
    elif not listed.all():
        answers.remark += f", and {'0 or less' if len(refused) else '0'} means not listed"


def values_of(answers: Answers) -> Floats:
    return answers.choices.score + _ranks_from_zero(answers)


def _ranks_from_zero(answers: Answers) -> bool:
    """Whether each list runs 0, 1, 2, and blanks rather than 0 stand for those not listed."""
    found, best = answers.choices, answers.reading.best or answers.options.best
    if best == "high" or not (found.score == 0).any() or found.score.min() < 0:
        return False
    zeros = np.flatnonzero(found.score == 0).tolist()
    own = any(
        key(found.names[at]) == key(answers.people.labels[found.who[at]]) for at in zeros[:50]
    )
    has_blanks = len(found.who) < len(answers.people.labels) * len(set(found.names))
    return has_blanks and not own and share_in_order(found.who, found.score + 1) == 1
