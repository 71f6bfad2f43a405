"""Which way round a grid is, and which end of its numbers is good."""

from collections.abc import Sequence
from dataclasses import replace

from pairwell.model.messages import Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import Judge
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.scoring import values_of
from pairwell.reading.layouts.grades import (
    WHICH_END,
    are_listed,
    best_end,
    runs_down,
    share_in_order,
)
from pairwell.reading.options import Options
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.spelling import key


def settle(sides: Sequence[Answers], options: Options, judge: Judge) -> None:
    """Complete each reading, by the numbers that a first pass through the table found."""
    doubts = judge.doubts
    for side, turn in zip(sides, _turns(sides, options, doubts), strict=True):
        side.reading = replace(side.reading, transposed=turn)
    graded = [(side, _best(side)) for side in sides if side.reading.has_grades]
    for side, best in graded:
        side.reading = replace(side.reading, best=best or "high")
        if best is None:
            ways: list[Way] = [{"best": "low"}, {"best": "high"}]
            if len(sides) == 1 and _may_be_turned(side):
                ways.append({"best": "low", "transposed": True})
            elif not any(column.heading for column in side.reading.choices):
                ways.append({"layout": "choices"})
            doubt = side.reading.sheet.doubt(WHICH_END, *ways)
            doubts.append(doubt if any(b for _, b in graded) else replace(doubt, table=""))


def _may_be_turned(grid: Answers) -> bool:
    """Whether there are more columns than rows, as there are usually more people than places."""
    reading = grid.reading
    is_open = (
        reading.layout == "grid" and not reading.transposed and grid.options.transposed is None
    )
    return is_open and len(reading.choices) > 1.3 * grid.table.height and not any(_wordings(grid))


def _turns(sides: Sequence[Answers], options: Options, doubts: list[Doubt]) -> list[bool]:
    """Mark the tables in which each column, and not each row, is one chooser's."""
    layouts = [side.reading.layout for side in sides if not side.reading.sheet.part]
    told = [is_transposed(at, side.options) for at, side in enumerate(sides)]
    turns = [
        side.reading.layout == "grid" and _ranks_run_down(side)
        if turn is None
        else side.reading.layout in ("grid", "ratings") and turn
        for side, turn in zip(sides, told, strict=True)
    ]
    is_own = any("transposed" in own for own in options.per_table.values())
    if options.two_sided is False or (is_own and None not in told):
        return turns
    if layouts == ["grid", "grid"]:
        same = _same_way_round(sides[0], sides[1], turns, told != [None, None], doubts)
        turns[0] &= bool(told[0]) or turns[1] != same
        turns[1] = turns[0] != same
    elif layouts == ["ratings", "ratings"]:
        turns[1] |= not turns[0] and _same_raters(sides[0], sides[1])
    return turns


def _same_raters(first: Answers, second: Answers) -> bool:
    """Whether two tables of ratings both lead with one side, as in Student, Project, Score."""
    headings = [each.reading.identity.name[0].words for each in (first, second)]
    return (
        headings[0] == headings[1]
        and hints.PERSON.within(headings[0])
        and not (hints.CHOOSER.within(headings[0]))
        and not first.people.by_key.keys().isdisjoint(second.people.by_key)
    )


def is_transposed(at: int, options: Options) -> bool | None:
    return at == 1 if isinstance(options.transposed, str) else options.transposed


def _ranks_run_down(grid: Answers) -> bool:
    found, is_question = grid.choices, all(_wordings(grid))
    return not is_question and runs_down(found.who, found.columns, found.score)


def _same_way_round(
    first: Answers, second: Answers, turns: list[bool], told: bool, doubts: list[Doubt]
) -> bool:
    """Whether two grids have the same people as their rows."""
    rows = [set(map(key, grid.people.labels)) for grid in (first, second)]
    columns = [set(map(key, grid.offered.names)) for grid in (first, second)]
    same = _overlap(rows[0], rows[1]) + _overlap(columns[0], columns[1])
    crosswise = _overlap(rows[0], columns[1]) + _overlap(columns[0], rows[1])
    if same != crosswise or not same:
        return same > crosswise and columns[0] != rows[0]
    # Both sides are numbered alike, so only circumstances tell.
    if told or any(turns):
        return turns[0] != turns[1]
    corners = [hints.spaced(grid.table.headings[0]) for grid in (first, second)]
    if all(map(hints.PERSON.within, corners)):
        return corners[0] == corners[1]
    listed, returned = _pairs(first), _pairs(second)
    mirrored = {(b, a) for a, b in returned}
    if (listed == returned) != (listed == mirrored):
        return listed == returned
    if not (_rows_are_rankings(first) and _rows_are_rankings(second)):
        message = Message(
            "both sides have the same ids, so it is not clear whose choices each row holds. Use ",
            Mention("transposed", False),
            " if the rows are this side's, or ",
            Mention("transposed", "second"),
            " if the columns.",
        )
        doubt = second.reading.sheet.doubt(message, {"transposed": False}, {"transposed": "second"})
        doubts.append(replace(doubt, table=""))
    return False


def _overlap(first: set[str], second: set[str]) -> float:
    return len(first & second) / max(len(first | second), 1)


def _pairs(grid: Answers) -> set[tuple[str, str]]:
    found = zip(grid.choices.who.tolist(), grid.choices.names, grid.choices.score, strict=True)
    return {(key(grid.people.labels[who]), key(name)) for who, name, score in found if score > 0}


def _rows_are_rankings(grid: Answers) -> bool:
    listed = grid.choices.score > 0
    return share_in_order(grid.choices.who[listed], grid.choices.score[listed]) == 1


def _wordings(answers: Answers) -> list[str]:
    """Return what the headings of the numbers say besides whom they are for."""
    reading = answers.reading
    if reading.layout == "ratings":
        return [reading.choices[-1].heading]
    parts = (column.heading.rpartition(reading.about[column]) for column in reading.choices)
    return [*dict.fromkeys(f"{before} {after}".strip() for before, _, after in parts)]


def _best(answers: Answers) -> str | None:
    reading, wordings = answers.reading, _wordings(answers)
    if reading.places or reading.best or answers.options.best:
        return "low" if reading.places else reading.best or answers.options.best
    values = values_of(answers)
    listed = are_listed(values)
    choosers = (
        answers.choices.columns
        if reading.transposed and reading.layout == "grid"
        else answers.choices.who
    )
    who, values = choosers[listed], values[listed]
    corner = [column.heading for column in reading.identity.name if "" in wordings]
    graded = reading.graded[:50]
    cells = sorted({cell for column in graded for cell in column.sample})
    options = len(answers.people.labels) if reading.transposed else len(set(answers.choices.names))
    best = best_end([*wordings, *corner, *reading.sheet.titles], cells, who, values, options)
    # No survey asks people to share out points as 1, 2, 3.
    is_ranking = reading.layout == "grid" and all(wordings) and share_in_order(who, values) > 0.9
    return best or ("low" if is_ranking else None)
