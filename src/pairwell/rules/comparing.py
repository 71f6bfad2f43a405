"""`same` and `different`: partners, or the members of a group, share a value or share none.

Between a person and a place, that is eligibility. A blank bars nothing.
"""

from abc import ABC
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar, Self

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.columns import Column, column_named, heading_named
from pairwell.model.errors import InputError
from pairwell.model.grouping import GroupSizes, present
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.sides import is_place
from pairwell.model.words import counted, listing, quoted
from pairwell.rules.columns import cells_by_name
from pairwell.rules.limits import Bar, Clash, Limit
from pairwell.rules.rule import Rule, Violation, adding, one_or_several

# The title of a column that was given as a mapping.
_UNTITLED = "value"
_MOST_NOTED = 5


@dataclass(frozen=True)
class _Comparison(Rule, ABC):
    column: Column
    is_named: bool = True  # whether its title finds it among the market's columns

    may_be_wish = True
    must_share: ClassVar[bool]

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        rules = []
        for item in one_or_several(given):
            if hasattr(item, "items"):
                cells = cells_by_name(market, item, cls.keyword)
                column = Column.of(market, _UNTITLED, map(cells.get, range(market.n_agents)))
                rules.append(cls(column, is_named=False))
            else:
                rules.append(cls(_compared_column(market, item, cls.keyword)))
        return adding(market, rules)

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [rule._as_given(market) for rule in rules]

    @property
    def columns(self) -> Sequence[Column]:
        return (self.column,)

    def limits(self, market: MarketData) -> Iterator[Limit]:
        column = self.column
        cell_number = {cell: at for at, cell in enumerate(column.parts)}
        value_number = {value: at for at, value in enumerate(column.values)}
        values = tuple(frozenset(value_number[v] for v in part) for part in column.parts.values())
        cells = np.array([cell_number[cell] for cell in column.cells], np.int64)
        yield Bar(clash=Clash(cells, values, self.must_share))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        market, cells = assignment.market, self.column.cells
        for meeting in assignment.meetings:
            if self.must_share and len({cells[member] for member in meeting}) == 1:
                continue
            for u, v in combinations(meeting, 2):
                if demand := self.against(market, u, v):
                    have = f"they have {quoted(cells[u])} and {quoted(cells[v])}"
                    if cells[u] == cells[v]:
                        have = f"both have {quoted(cells[u])}"
                    together = f"{market.names[u]} and {market.names[v]} are together"
                    sentence = f"{together}, but {self._wanted(market)}: {have}."
                    yield Violation(sentence, demand, (u, v))

    def against(self, market: MarketData, u: int, v: int) -> str:
        one, other = self.column.values_of(u), self.column.values_of(v)
        if one and other and any(value in other for value in one) != self.must_share:
            return f"{market.names[u]} and {market.names[v]} {self._wanted(market)}"
        return ""

    def worded(self, market: MarketData) -> str:
        if headings := self._headings(market):
            return f"{headings[0]} {self._to_match(market)} {headings[1]}"
        return f"partners {self._wanted(market)}"

    def notes(self, market: MarketData) -> list[str]:
        notes = self.column.notes()
        if blank := [market.names[v] for v, cell in enumerate(self.column.cells) if not cell]:
            notes.append(
                f"{quoted(self.column.title)} is blank for {counted(len(blank), 'name')} "
                f"({listing(blank, 5)}), and a blank bars nothing."
            )
        return notes

    def exempt(self, market: MarketData) -> list[int]:
        return [agent for agent in present(market) if not self.column.cells[agent]]

    def _headings(self, market: MarketData) -> list[str]:
        """Return the two sides' own headings, quoted, if the column joins two."""
        headings = self.column.title.split("=", 1)
        is_joined = len(headings) == 2 and all(heading_named(market, h) for h in headings)
        return list(map(quoted, headings)) if is_joined else []

    def _to_match(self, market: MarketData) -> str:
        return f"{self.must(market)} {'match' if self.must_share else 'not match'}"

    def _wanted(self, market: MarketData) -> str:
        if headings := self._headings(market):
            return f"{self._to_match(market)} in {listing(headings)}"
        kind = "the same" if self.must_share else "a different"
        return f"{self.must(market)} have {kind} {quoted(self.column.title)}"

    def _as_given(self, market: MarketData) -> str | dict[str, str]:
        if self.is_named and market.columns:
            return self.column.title
        return {market.names.key(v): cell for v, cell in enumerate(self.column.cells) if cell}


@dataclass(frozen=True)
class Same(_Comparison):
    keyword = "same"
    must_share = True

    def notes(self, market: MarketData) -> list[str]:
        """A cell that matches nothing opposite is more often a slip than a wish for no partner."""
        notes, column, side = super().notes(market), self.column, market.graph.side
        if side is None:
            return notes
        held = [
            {value for value, some in column.having.items() if on[some].any()}
            for on in (side, ~side)
        ]
        stranded: dict[str, list[Hashable]] = {}
        for agent in present(market):
            values = column.values_of(agent)
            if values and held[int(side[agent])].isdisjoint(values):
                stranded.setdefault(column.cells[agent], []).append(market.names[agent])
        return notes + [
            f"{quoted(cell)} under {quoted(column.title)} ({listing(names, 3)}) matches nothing on "
            "the other side. Correct it, or leave the cell blank to allow anyone."
            for cell, names in list(stranded.items())[:_MOST_NOTED]
        ]

    def shortage(self, market: MarketData, groups: GroupSizes | None) -> str:
        cells = [self.column.values_of(agent) for agent in present(market)]
        # Whoever has no value, or several, may fill any gap.
        if groups is None or any(len(values) != 1 for values in cells):
            return ""
        counts = Counter(values[0] for values in cells)
        if groups.can_part(list(counts.values())):
            return ""
        have = listing([f"{count:,} with {quoted(value)}" for value, count in counts.items()])
        return (
            f"{quoted(self.column.title)} must be the same within a group, but {have} cannot make "
            f"{groups}."
        )


@dataclass(frozen=True)
class Different(_Comparison):
    keyword = "different"
    must_share = False

    def shortage(self, market: MarketData, groups: GroupSizes | None) -> str:
        if groups is None:
            return ""
        people = present(market)
        counts = Counter(value for agent in people for value in self.column.values_of(agent))
        most = groups.number_range(len(people))[1]
        for value, count in counts.most_common(1):
            if count > most:
                return Message(
                    f"{quoted(self.column.title)} must differ within a group, but {count:,} "
                    f"people have {quoted(value)}, and there is room for only "
                    f"{counted(most, 'group')}. Make the groups smaller, or let the rule bend",
                    Aside(Mention("if_possible", ["different"])),
                    ".",
                )
        return ""


def _compared_column(market: MarketData, name: Any, rule: str) -> Column:
    """Return one column of both sides, or join two that are given as "Year=Open to"."""
    side = market.graph.side
    if side is not None and heading_named(market, name) is None and "=" in str(name):
        return _joined(market, str(name), rule)
    column = column_named(market, name, rule)
    if side is not None and len({side[v] for v, cell in enumerate(column.cells) if cell}) == 1:
        raise InputError(
            f"{rule}: only one side has a {quoted(column.title)}, and this rule compares each with "
            f"their partner or place. Name the other side's column too, like \"{column.title}=Open "
            'to". For two who would share a place, use together or apart; for many, a quota.'
        )
    return column


def _joined(market: MarketData, name: str, rule: str) -> Column:
    cuts = [(name[:at].strip(), name[at + 1 :].strip()) for at, x in enumerate(name) if x == "="]
    known = [cut for cut in cuts if all(heading_named(market, part) for part in cut)]
    one, other = (column_named(market, part, rule) for part in (known or cuts)[0])
    places = is_place(market)
    for of_people, of_places in (one, other), (other, one):
        if any(of_people.only(~places).cells) and any(of_places.only(places).cells):
            cells = np.where(places, np.array(of_places.cells, object), of_people.cells)
            return Column.of(market, f"{one.title}={other.title}", cells)
    raise InputError(
        f"{rule}: {quoted(one.title)} and {quoted(other.title)} are columns of the same side. "
        "Name one of the people's and one of the places'."
    )
