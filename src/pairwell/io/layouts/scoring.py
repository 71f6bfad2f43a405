"""From ranks or scores as typed to scores: which way round a grid is, and which end is good."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pairwell.graph import Floats, Ints
from pairwell.io import hints
from pairwell.io.layouts.answers import HEADER, Answers, Mentions
from pairwell.io.layouts.grades import MEANING, WHICH_END, as_scores, best_end, share_in_order
from pairwell.io.layouts.people import People
from pairwell.io.options import Options
from pairwell.io.spelling import key
from pairwell.words import counted


def oriented(sides: Sequence[Answers], options: Options) -> list[Answers]:
    """Turn the grids in which each column, and not each row, is one chooser's."""
    if len(sides) == 2 and sides[0].layout == sides[1].layout == "grid" and not sides[0].role:
        first, second = sides
        turn = options.transposed is True or (
            options.transposed is None
            and _ranks_run_down(first)
            and _ranks_run_down(second) != _same_way_round(first, second, options, ask=False)
        )
        turns = [turn, turn != _same_way_round(first, second, options)]
    else:
        turns = [
            side.layout == "grid"
            and (
                _ranks_run_down(side) if options.transposed is None else is_transposed(at, options)
            )
            for at, side in enumerate(sides)
        ]
    return [_turned(side) if turn else side for side, turn in zip(sides, turns, strict=True)]


def is_transposed(at: int, options: Options) -> bool:
    return options.transposed is True or (options.transposed == "second" and at == 1)


def _ranks_run_down(grid: Answers) -> bool:
    """Whether each column is a ranking 1, 2, 3 and the rows are not."""
    found = grid.choices
    listed = found.score > 0
    down, across = (
        share_in_order(by[listed], found.score[listed]) for by in (found.columns, found.who)
    )
    several = np.count_nonzero(np.bincount(found.columns[listed]) > 1) > 2
    return (
        several and down == 1 and across <= 0.5 and not (grid.grading and grid.grading.is_question)
    )


def _same_way_round(first: Answers, second: Answers, options: Options, ask: bool = True) -> bool:
    """Whether two grids have the same people as their rows."""
    rows = [set(map(key, grid.people.labels)) for grid in (first, second)]
    columns = [set(map(key, grid.offered.names)) for grid in (first, second)]

    def alike(a: set[str], b: set[str]) -> float:
        return len(a & b) / max(len(a | b), 1)

    same = alike(rows[0], rows[1]) + alike(columns[0], columns[1])
    crosswise = alike(rows[0], columns[1]) + alike(columns[0], rows[1])
    if same != crosswise:
        return same > crosswise
    if options.transposed is not None:
        return options.transposed == "second"
    # Both sides are numbered alike.
    corners = [hints.spaced(grid.table.headings[0]) for grid in (first, second)]
    if all(hints.PERSON.within(corner) or "\\" in first.table.headings[0] for corner in corners):
        return corners[0] == corners[1]
    if _ranks_run_down(first) != _ranks_run_down(second):
        return True
    pairs = [
        {
            (key(grid.people.labels[who]), key(name))
            for who, name, score in zip(*grid.choices[:3], strict=True)
            if score > 0
        }
        for grid in (first, second)
    ]
    mirrored = {(b, a) for a, b in pairs[1]}
    if (pairs[0] == pairs[1]) != (pairs[0] == mirrored):
        return pairs[0] == pairs[1]
    ranked = all(
        share_in_order(g.choices.who[g.choices.score > 0], g.choices.score[g.choices.score > 0])
        == 1
        for g in (first, second)
    )
    if ask and not ranked and not _ranks_run_down(first) and same:
        message = (
            "both sides have the same ids, so it is not clear whose choices each row holds. Use "
            "--no-transposed if the rows are this side's, or --second-transposed if its columns are."
        )
        second.problems.append(second.table.problem(message))
    return False


def _turned(grid: Answers) -> Answers:
    people = People(notes=grid.people.notes, problems=grid.people.problems)
    owner = {name: people.including(name) for name in grid.offered.names}

    def turn(found: Mentions) -> Mentions:
        who = np.array([owner.get(name, HEADER) for name in found.names], np.int32)
        names = [grid.people.labels[person] for person in found.who.tolist()]
        return found._replace(who=who, names=names).taking(np.flatnonzero(who >= 0))

    rows = np.flatnonzero(grid.people.of_row >= 0).astype(np.int32)
    labels = [grid.people.labels[person] for person in grid.people.of_row[rows].tolist()]
    name_column = next(column for column, role in grid.roles.items() if role == "name")
    return replace(
        grid,
        people=people,
        how=grid.how.replace("each row with that person's numbers for", "one column per chooser:"),
        choices=turn(grid.choices),
        avoided=turn(grid.avoided),
        offered=Mentions(rows, labels, np.zeros(len(rows)), rows, np.full(len(rows), name_column)),
        capacities={owner[name]: seats for name, seats in grid.offered_capacities.items()},
        offered_capacities={grid.people.labels[at]: seats for at, seats in grid.capacities.items()},
    )


def score(answers: Answers, options: Options) -> None:
    """Replace the numbers as typed by scores, and drop those that mean "not listed"."""
    if answers.grading is None:
        return
    found = answers.choices
    values = found.score + 1 if _ranks_from_zero(answers, options) else found.score
    # Only negative numbers: these are utilities, and none of them is a refusal.
    listed = values > 0 if (values > 0).any() or len(np.unique(values)) < 3 else values < 0
    best = options.best or _best(answers, found.who[listed], values[listed])
    if best is None:
        answers.problems.append(answers.table.problem(WHICH_END))
        best = "high"
    refused = np.flatnonzero(~listed & (values < 0))
    if options.unlisted == "last" and answers.layout == "ratings" and best == "high":
        answers.avoided = Mentions.joined([answers.avoided, found.taking(refused)])
    answers.choices = found.taking(np.flatnonzero(listed))._replace(
        score=as_scores(values[listed], best)
    )
    answers.how += f"; {MEANING[best]} (--best)"
    if answers.layout == "ratings" and not listed.all():
        answers.notes.append(
            f"Set aside as refusals: {counted(int((~listed).sum()), 'rating')} of 0 or less."
        )
    elif not listed.all():
        answers.how += f", and {'0 or less' if len(refused) else '0'} means not listed"


def _best(answers: Answers, who: Ints, values: Floats) -> str | None:
    assert answers.grading is not None
    texts, cells, is_question = answers.grading
    best = best_end(texts, cells, who, values, len(set(answers.choices.names)))
    # No survey asks people to share out points as 1, 2, 3.
    is_ranking = is_question and answers.layout == "grid" and share_in_order(who, values) > 0.9
    return best or ("low" if is_ranking else None)


def _ranks_from_zero(answers: Answers, options: Options) -> bool:
    """Whether each list runs 0, 1, 2, and blanks rather than 0 stand for those not listed."""
    found = answers.choices
    if options.best == "high" or not (found.score == 0).any() or found.score.min() < 0:
        return False
    zeros = np.flatnonzero(found.score == 0).tolist()
    own = any(
        key(found.names[at]) == key(answers.people.labels[found.who[at]]) for at in zeros[:50]
    )
    has_blanks = len(found.who) < len(answers.people.labels) * len(set(found.names))
    return has_blanks and not own and share_in_order(found.who, found.score + 1) == 1
