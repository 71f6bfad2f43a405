"""The columns that could hold the choices, in each layout."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations, groupby
from typing import TypeVar

from pairwell.reading.decisions import total
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.scoring.grids import Grid, question_of
from pairwell.reading.layouts.scoring.lists import Block
from pairwell.reading.layouts.scoring.measures import (
    is_ranking,
    is_worded,
    mean,
)
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

_MOST_SEEDS = 24
_MOST_RATED = 8
_WIDEST_LIST_OF_NUMBERS = 12

T = TypeVar("T")
Columns = Sequence[Column]


def lists(context: Context) -> Iterator[Block]:
    """Grow a block from each series of headings, and from each column that is left."""
    if given := context.sheet.given("choice"):
        yield Block(context, given)
        return
    free = [column for column in context.free if column.filled or column.heading]
    series = [group for group in _grouped(free, lambda c: c.stem) if group[0].heading]
    seeds = [group for group in series if len(group) > 1]
    seeds += [[c] for c in sorted(free, key=lambda c: (not c.asks_for_choice, c.kind == "number"))]
    blocks: list[Block] = []
    for seed in seeds:
        is_used = len(seed) == 1 and any(seed[0] in block.columns for block in blocks)
        if not is_used and len(blocks) < _MOST_SEEDS and _may_name(seed, context):
            blocks.append(_grown(Block(context, seed), free))
    yield from blocks
    after = [column for column in free if column.index > context.identity.name[-1].index]
    if after and all(not c.heading and c.kind == "number" for c in after):
        yield Block(context, after)
    # Where the survey branches, each has answered only one of the questions.
    several = [block for block in blocks if len(block.columns) > 1][:6]
    for first, second in combinations(several, 2):
        if _answered(first.columns).isdisjoint(_answered(second.columns)):
            yield Block(context, [*first.columns, *second.columns])


def _may_name(seed: Columns, context: Context) -> bool:
    """Numbers name options only under a series of headings, or under none."""
    first = seed[0]
    if not any(column.filled for column in seed) or first.is_checkbox:
        return False
    if len(seed) == 1 and first.is_beside_the_point and not first.asks_for_choice:
        return False
    if first.kind != "number":
        return True
    is_plain = len(seed) > 1 or first.asks_for_choice or not first.heading
    is_narrow = len(context.free) < _WIDEST_LIST_OF_NUMBERS
    return is_plain or (is_narrow and first.share(context.known) > 0.5)


def _grown(block: Block, free: Columns) -> Block:
    seed, start = block.columns, block.columns[0].index
    nearest_first = sorted(free, key=lambda c: (c.index < start, abs(c.index - start)))
    # A column may come to fit once those beyond it have brought their values.
    for _ in range(2):
        before = len(block.columns)
        for column in nearest_first:
            if column not in block.columns and total(block.fit(column)) > 0:
                block.add(column)
        if len(block.columns) == before:
            break
    worst = min(block.columns, key=lambda column: total(block.fit(column)))
    if total(block.fit(worst)) < 0 and len(seed) == 1:
        return Block(block.context, [column for column in block.columns if column is not worst])
    return block


def _answered(columns: Columns) -> set[int]:
    return {row for column in columns for row, said in enumerate(column.said) if said}


def grids(context: Context) -> Iterator[Grid]:
    """Yield each question of a survey tool, each run of grades, and each run of rankings."""
    sheet = context.sheet
    is_nameless_matrix = sheet.is_reshaped and any(sheet.table.headings)
    if given := sheet.given("choice") or (sheet.columns[1:] if is_nameless_matrix else []):
        yield Grid(context, given)
        return
    graded = [c for c in context.free if c.is_graded or (c.heading and is_worded(c))]
    answered = {context.frame(column).words for column in graded if column.filled}
    graded = [column for column in graded if context.frame(column).words in answered]
    questions = [g for g in _grouped(graded, lambda c: question_of(c, context)) if len(g) > 1]
    questions = [group for group in questions if question_of(group[0], context)]
    runs = [run for kind in _grouped(graded, _is_in_words) for run in _runs(kind)]
    named = [column for column in graded if key(column.heading) in context.known]
    seeds: list[Columns] = [*questions, *_same_options(questions, context), *runs, named]
    seeds += [part for run in runs if len(run) > 2 for part in _rankings_in(run)]
    is_told = context.sheet.options.layout == "grid"
    seen = set()
    for seed in [seed for seed in seeds if len(seed) > (not is_told)][:_MOST_SEEDS]:
        is_one_of_several = seed in questions and len(questions) > 1
        grid = _settled(Grid(context, seed), seed if is_one_of_several else context.free)
        if len(grid.columns) > (not is_told) and tuple(grid.columns) not in seen:
            seen.add(tuple(grid.columns))
            yield grid


def _is_in_words(column: Column) -> bool:
    return column.kind == "text" and not column.is_checkbox and column.values.isdisjoint("123")


def _same_options(questions: Sequence[Columns], context: Context) -> Iterator[list[Column]]:
    """Yield the questions together that offer the same names, as blocks of ticks do."""
    offers = _grouped(questions, lambda group: frozenset(map(context.about, group)))
    for alike in offers:
        if len(alike) > 1:
            yield [column for group in alike for column in group]


def _settled(grid: Grid, free: Columns) -> Grid:
    """Drop the columns that do not fit, and then add those that do."""
    for _ in range(3):
        fits = {column: total(grid.fit(column)) for column in grid.columns}
        kept = [column for column, fit in fits.items() if fit > 0]
        if not kept:
            return Grid(grid.context, [])
        if len(kept) == len(fits):
            kept += [c for c in free if c not in fits and total(grid.fit(c)) > 0]
        if len(kept) == len(fits):
            break
        grid = Grid(grid.context, kept)
    return grid


def _rankings_in(run: Columns) -> Iterator[Columns]:
    """Yield the longest parts of a run in which most rows run 1, 2, 3."""
    start = 0
    while start < len(run) - 1:
        rows: list[list[float]] = [[] for _ in run[start].listed]
        end = start
        for column in run[start:]:
            pairs = [(row, grade) for row, grade in zip(rows, column.listed, strict=True) if grade]
            if mean(grade in row for row, grade in pairs) > 0.15:
                break
            for row, grade in pairs:
                row.append(grade)
            end += 1
        is_ranked = mean(is_ranking(row) for row in rows if len(row) > 1) > 0.6
        if is_ranked:
            yield run[start:end]
        start = end if is_ranked or end == len(run) else start + 1


def ratings(context: Context) -> Iterator[Columns]:
    """Yield who is rated, with each column that could be the rating."""
    sheet, labels = context.sheet, context.identity.shown
    given = sheet.given("choice")
    if len(given) == 2:
        yield given
    if len(given) > 1 or len(context.identity.name) > 1:
        return
    if len(set(labels)) < 2 and not sheet.options.layout:
        return
    free = [column for column in context.free if column.filled]
    # A wide table repeats what it knows of a rater in each of their rows.
    varying = [c for c in free if len({*zip(labels, c.shown, strict=True)}) > len({*labels})]
    free = (varying or (free if len(free) <= 3 else []))[:_MOST_RATED]
    for whom in given or free:
        pairs = {*zip(labels, whom.shown, strict=True)}
        if not sheet.options.layout and 3 * len(pairs) < 2 * len(labels):
            continue
        yield [whom]
        grades = (c for c in free if c is not whom and (c.is_graded or is_worded(c)))
        yield from ([whom, grade] for grade in grades)


def _runs(columns: Columns) -> Iterator[list[Column]]:
    for _, run in groupby(enumerate(columns), lambda pair: pair[1].index - pair[0]):
        yield [column for _, column in run]


def _grouped(items: Iterable[T], by: Callable[[T], Hashable]) -> list[list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[by(item)].append(item)
    return [*groups.values()]
