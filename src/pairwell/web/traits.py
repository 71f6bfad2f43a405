"""Which of the files' columns a rule could use, going by their cells."""

from functools import cached_property
from itertools import pairwise

from pairwell.model.columns import Column
from pairwell.model.market import MarketData
from pairwell.model.quantities import looks_like_dates, number_in
from pairwell.model.sides import is_place
from pairwell.rules.priority import Priority

_MOST_KINDS = 30
_LONGEST_LABEL = 25  # on average; longer cells are remarks
_MOST_WORDS = 3
_NEARLY_ALL = 0.8
_FEWEST_COUNTED = 10
_MOST_DISTINCT = 0.7  # of the filled cells, as each kind must have several members


class Trait:
    """A column, with the cells of the people or of the places alone."""

    def __init__(self, column: Column, holders: int) -> None:
        self.column, self.title = column, column.title
        self.filled = [cell for cell in column.cells if cell]
        self._holders = holders

    @cached_property
    def is_number(self) -> bool:
        return all(number_in(cell) is not None for cell in set(self.filled))

    @cached_property
    def is_date(self) -> bool:
        return looks_like_dates(self.column)

    @cached_property
    def is_kind(self) -> bool:
        """Whether it sorts them into kinds, unlike a time, an address or a remark."""
        distinct = set(self.filled)
        if len(distinct) > max(1, _MOST_DISTINCT * len(self.filled)):
            return False
        values = self.column.values
        if len(values) == 1:  # a mark, such as "Y", that only some have
            return (
                len(self.filled) < _NEARLY_ALL * self._holders and self._most_words <= _MOST_WORDS
            )
        is_short = sum(map(len, values)) <= _LONGEST_LABEL * len(values)
        # Many leave a remark blank. So they do a code, such as "K" or "E", but that is one word.
        is_filled = self.is_mostly_filled or self._most_words <= _MOST_WORDS
        return is_short and is_filled and len(values) <= _MOST_KINDS

    @cached_property
    def is_likely(self) -> bool:
        """Whether to suggest it unasked: a word or two that nearly all have, or else a code."""
        if not self.is_kind:
            return False
        is_common = len(self.filled) >= _NEARLY_ALL * self._holders
        return self._most_words <= (_MOST_WORDS if is_common else 1)

    @cached_property
    def is_measure(self) -> bool:
        """Whether it holds numbers that say something, unlike those that only count the rows."""
        if not self.is_number or len(set(self.filled)) < 2:
            return False
        steps = [(number_in(b) or 0) - (number_in(a) or 0) for a, b in pairwise(self.filled)]
        return len(steps) < _FEWEST_COUNTED or steps.count(1) < _NEARLY_ALL * len(steps)

    @property
    def is_halving(self) -> bool:
        """Whether it parts nearly everyone into two kinds of like size, as gender does."""
        sizes = sorted(map(len, self.column.having.values()), reverse=True)[:2]
        is_nearly_all = sum(sizes) >= _NEARLY_ALL * self._holders
        return self.is_likely and is_nearly_all and len(sizes) == 2 and 2 * sizes[1] >= sizes[0]

    @cached_property
    def _most_words(self) -> int:
        return max(len(value.split()) for value in self.column.values)

    @property
    def is_mostly_filled(self) -> bool:
        return 2 * len(self.filled) > self._holders


def traits_of(market: MarketData, *, of_places: bool = False) -> list[Trait]:
    """Return the columns of one side, the likeliest for a rule first: few kinds, and short."""
    side = is_place(market) == of_places
    traits = [
        Trait(Column.of(market, title, cells).only(side), int(side.sum()))
        for title, cells in market.columns.items()
    ]

    def unlikeliness(trait: Trait) -> tuple[bool, bool, bool, int]:
        length = sum(map(len, set(trait.filled)))
        return not trait.is_likely, not trait.is_kind, not trait.is_mostly_filled, length

    return sorted((trait for trait in traits if trait.filled), key=unlikeliness)


def used_by_rules(market: MarketData) -> list[Trait]:
    """Return the people's columns that the rules use. A rule may join two, as "Year=Open to"."""
    titles = {column.title for rule in market.rules for column in rule.columns}
    titles |= {rule.column.title for rule in market.rules.of(Priority)}
    titles |= {title[2:] for title in titles if title[:2] in ("a:", "b:")}

    def is_used(heading: str) -> bool:
        return any(
            title == heading or title.startswith(f"{heading}=") or title.endswith(f"={heading}")
            for title in titles
        )

    return [trait for trait in traits_of(market) if is_used(trait.title)] if titles else []
