"""A market from one or two matrices of ranks or scores."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pairwell.model.building.choices import Choices, build_market
from pairwell.model.errors import InputError
from pairwell.model.graph import NO_PREFERENCES, Floats, Ints, Preferences
from pairwell.model.market import MarketData
from pairwell.model.words import did_you_mean, quoted
from pairwell.reading.files.cells import text_of
from pairwell.reading.layouts.grades import (
    MEANING,
    are_listed,
    as_scores,
    best_end,
    runs_down,
    share_in_order,
)
from pairwell.reading.memory.matrix_values import Labels, Matrix, matrix_of
from pairwell.reading.options import Options
from pairwell.reading.spelling import key as name_key


def market_from_matrix(
    matrix: Any,
    second: Any = None,
    *,
    names: Iterable[Hashable] | None = None,
    second_names: Iterable[Hashable] | None = None,
    best: str | None = None,
    transposed: bool | str | None = None,
    two_sided: bool | None = None,
    capacities: Mapping[Any, int] | None = None,
    unlisted: str = "refuse",
) -> MarketData:
    Options.of(best=best, transposed=transposed, two_sided=two_sided, unlisted=unlisted)
    first = matrix_of(matrix, "matrix")
    _refuse_lists(first)
    turn = _runs_down(first.values) if transposed is None else transposed is True
    first = first.turned() if turn else first
    if second is not None or second_names is not None:
        if two_sided is False:
            raise InputError("A second side is given, but two_sided is False. Leave out one.")
        two_sided = True
    elif two_sided is None:
        two_sided = _has_two_sides(first)
    notes = ["The matrix has one column per chooser."] if turn else []
    if not two_sided:
        everyone, square = _pool(first, names)
        preferences = _wishes(square, first.title, best, notes)
        return build_market(Choices(everyone, preferences, None, capacities, notes=notes), unlisted)

    a = _names(first.rows, first.values, names)
    b = _names(first.columns, first.values.T, second_names)
    other = None if second is None else matrix_of(second, "second matrix")
    if other and _has_first_side_as_rows(other, first, turn, transposed):
        other = other.turned()
        notes.append("The second matrix has one column per chooser.")
    preferences = _both_sides_wishes(first, other, best, notes)
    return build_market(Choices(a + b, preferences, len(a), capacities, notes=notes), unlisted)


def _both_sides_wishes(
    first: Matrix, second: Matrix | None, best: str | None, notes: list[str]
) -> Preferences:
    offset = len(first.values)
    answers = None if second is None else _aligned(second, first)
    who, whom, score = _wishes(first.values, first.title, best, notes)
    back = NO_PREFERENCES if answers is None else _wishes(answers, "second matrix", best, notes)
    return Preferences(
        np.r_[who, back.who + offset], np.r_[whom + offset, back.whom], np.r_[score, back.score]
    )


def _refuse_lists(matrix: Matrix) -> None:
    """Recognise complete lists of the others' numbers, which is how R's matchingR takes them."""
    for values, turn in (matrix.values, ""), (matrix.values.T, ".T"):
        n, length = values.shape
        if n == length + 1 > 3 and (start := values.min()) in (0, 1):
            with_owner = np.sort(np.column_stack([values - start, np.arange(n)]))
            if (with_owner == np.arange(n)).all():
                call = f"Market.from_lists(matrix{turn}{' - 1' if start else ''})"
                raise InputError(f"The matrix holds lists of choices, not ranks. Use {call}.")


def _in_order(values: Floats) -> float:
    listed = values > 0
    return share_in_order(np.nonzero(listed)[0], values[listed])


def _runs_down(values: Floats) -> bool:
    rows, columns = np.nonzero(values > 0)
    return runs_down(rows, columns, values[rows, columns])


def _keys(labels: Labels) -> list[str]:
    """Return names in a form in which 1, 1.0 and "1" are alike."""
    return [name_key(text_of(label)) for label in labels or ()]


def _has_two_sides(matrix: Matrix) -> bool:
    rows, columns = set(_keys(matrix.rows)), set(_keys(matrix.columns))
    if not rows or not columns:
        return len(matrix.values) != len(matrix.values.T)
    if rows != columns and rows & columns:
        raise InputError(
            f"{quoted(min(rows & columns))} names a row and a column, but "
            f"{quoted(min(rows ^ columns))} only one. Correct the names, or say whether the rows "
            "and the columns are two sides with two_sided=True or False."
        )
    return rows != columns


def _names(labels: Labels, rows: Floats, given: Iterable[Hashable] | None) -> list[Hashable]:
    """Return one name per row: as given, or the frame's own, or numbers from 0."""
    if given is not None and (isinstance(given, str) or not isinstance(given, Iterable)):
        raise InputError(f"The names are {given!r:.60}. Give a list.")
    names = list(labels or range(len(rows)) if given is None else given)
    names = [name.item() if isinstance(name, np.generic) else name for name in names]
    if len(names) != len(rows):
        raise InputError(f"There are {len(names):,} names for {len(rows):,} agents. Give one each.")
    if not all(isinstance(name, Hashable) for name in names):
        raise InputError("A name must be hashable, like text or a number.")
    _refuse_repeats(names, names)
    return names


def _refuse_repeats(keys: Sequence[Hashable], names: Sequence[Hashable]) -> None:
    first: dict[Hashable, int] = {}
    for at, key in enumerate(keys):
        if first.setdefault(key, at) != at:
            raise InputError(f"Two agents are called {quoted(names[at])}. Make the names differ.")


def _pool(matrix: Matrix, given: Iterable[Hashable] | None) -> tuple[list[Hashable], Floats]:
    """Return everyone's name, and a square matrix in that order with an empty diagonal."""
    _, values, rows, columns = matrix
    if rows and columns:
        chooses = set(_keys(rows))
        silent = [x for x, key in zip(columns, _keys(columns), strict=True) if key not in chooses]
        rows = [*rows, *silent]
        square = np.full((len(rows), len(rows)), np.nan)
        square[: len(values), _positions(columns, rows, matrix.title)] = values
        values = square
    elif values.shape[0] != values.shape[1]:
        raise InputError(f"The matrix has shape {values.shape}, but one pool takes a square one.")
    np.fill_diagonal(values, np.nan)
    return _names(rows or columns, values, given), values


def _positions(labels: Sequence[Hashable], among: Sequence[Hashable], title: str) -> Ints:
    for names in labels, among:
        _refuse_repeats(_keys(names), names)
    index = {key: at for at, key in enumerate(_keys(among))}
    for label, key in zip(labels, _keys(labels), strict=True):
        if key not in index:
            hint = did_you_mean(label, among) or " Give both matrices the same names."
            raise InputError(f"In the {title}, {quoted(label)} is not a known name.{hint}")
    return np.array([index[key] for key in _keys(labels)])


def _has_first_side_as_rows(
    other: Matrix, first: Matrix, first_turned: bool, transposed: bool | str | None
) -> bool:
    rows, own, theirs = (set(_keys(x)) for x in (other.rows, first.rows, first.columns))
    if len(rows & own) != len(rows & theirs) and own != theirs:
        return len(rows & own) - len(own - rows) > len(rows & theirs) - len(theirs - rows)
    if other.values.shape[0] != other.values.shape[1]:
        return len(other.values) == len(first.values)
    if transposed is not None:
        return bool(transposed)
    if _runs_down(other.values) or _runs_down(other.values.T):
        return _runs_down(other.values)
    listed, answered = first.values > 0, other.values > 0
    alike, mirrored = np.array_equal(listed, answered), np.array_equal(listed.T, answered)
    if alike != mirrored:
        return bool(alike)
    are_rankings = _in_order(first.values) == _in_order(other.values) == 1
    if are_rankings or first_turned or np.array_equal(other.values, other.values.T, equal_nan=True):
        return first_turned
    raise InputError(
        "Both matrices are square, so it is not clear whose numbers each row of the second holds. "
        'Use transposed=False if they are the second side\'s, or transposed="second" if the '
        "second matrix is the same way round as the first."
    )


def _aligned(other: Matrix, first: Matrix) -> Floats:
    """Return the second side's numbers, with agents in the order of the first matrix."""
    height, width = first.values.T.shape
    if other.rows and other.columns and first.rows and first.columns:
        rows = _positions(other.rows, first.columns, other.title)
        columns = _positions(other.columns, first.rows, other.title)
    elif other.values.shape == (height, width):
        rows, columns = (
            _positions(own, theirs, other.title) if own and theirs else np.arange(count)
            for own, theirs, count in (
                (other.rows, first.columns, height),
                (other.columns, first.rows, width),
            )
        )
    else:
        raise InputError(
            f"The second matrix must have {height:,} rows and {width:,} columns, or the reverse, "
            "to go with the first. Give each side a row or a column for everyone on the other."
        )
    values = np.full((height, width), np.nan)
    values[np.ix_(rows, columns)] = other.values
    return values


def _wishes(values: Floats, title: str, best: str | None, notes: list[str]) -> Preferences:
    if best != "high" and _are_ranks_from_zero(values):
        raise InputError(
            f"Each row of the {title} runs 0, 1, 2, but 0 means not listed. Add 1 if these are "
            "ranks from 0. If they are lists of choices, use Market.from_lists."
        )
    listed = are_listed(values)
    who, whom = np.nonzero(listed)
    given = values[listed]
    best = best or best_end([], [], who, given, values.shape[1])
    if best is None:
        raise InputError(
            f"The {title} could hold ranks (1 is best) or scores (high is best). "
            'Say which with best="low" or best="high".'
        )
    left_out = np.count_nonzero(~listed & ~np.isnan(values))
    unlisted = f", and {left_out:,} of 0 or less mean not listed" if left_out else ""
    notes.append(f"In the {title}, {MEANING[best]}{unlisted}.")
    return Preferences(who, whom, as_scores(given, best))


def _are_ranks_from_zero(values: Floats) -> bool:
    one_zero_each = ((values == 0).sum(axis=1) == 1).all()
    return bool(one_zero_each and (values > 1).any(axis=1).all()) and _in_order(values + 1) == 1
