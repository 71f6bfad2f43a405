"""`quota`: for each place, group or person, a bound on how many of its partners have a value."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.columns import Column, column_of_one_side, heading_named, is_of_places
from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of, items_of
from pairwell.model.graph import Bools, Floats, Ints, Shares
from pairwell.model.grouping import GroupSizes, present
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.options import count_of
from pairwell.model.quota import Quota, parsed_range, written_range
from pairwell.model.sides import is_place, taking_part
from pairwell.model.words import counted, listing, number, plural, quoted
from pairwell.rules.limits import UNBOUNDED, Count, Limit
from pairwell.rules.may_close import closing, is_closed, may_close
from pairwell.rules.rule import Remedy, Rule, Violation, Works, adding, changing, one_or_several
from pairwell.rules.supervisors import Supervisor

_FORM = 'Write it like "Gender=F:2-5", or "Institute:0-1" for each value.'
_MOST_LOOSENED = 8  # by how much a bound is moved, in search of a remedy


@dataclass(frozen=True)
class QuotaRule(Rule):
    column: Column  # with the cells of one side only
    value: str | None  # None for each value
    least: int
    most: int | None
    or_none: bool = False
    at: frozenset[int] | None = None
    binds_people: bool = False  # true for a column of the places

    keyword = "quota"
    may_be_wish = True

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        quotas = (_as_quota(market, item) for item in one_or_several(given))
        return adding(market, [cls._resolved(market, quota) for quota in quotas])

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [rule._as_given(market) for rule in rules]

    @property
    def columns(self) -> Sequence[Column]:
        return (self.column,)

    def is_over_day(self, market: MarketData) -> bool:
        return self.binds_people

    def limits(self, market: MarketData) -> Iterator[Limit]:
        holders = None if market.graph.side is None else self._holders(market)
        closable = frozenset(v for v in holders or () if self.least and may_close(market, v))
        for value in self._values(market):
            yield Count(
                holders,
                self.least,
                UNBOUNDED if self.most is None else self.most,
                members=self.column.having[value],
                leeway=0 if self.or_none else None,
                may_close=closable,
                over_day=self.binds_people,
            )

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        market, cells, parts = assignment.market, self.column.cells, self.column.parts
        needed = self._values(market) if self.least and not self.or_none else []
        for holder, title, partners in self._bound(assignment):
            counts = Counter(dict.fromkeys(needed, 0))
            for cell, count in Counter(cells[partner] for partner in partners).items():
                for value in parts[cell]:
                    counts[value] += count
            for value, count in counts.items():
                if self.value in (None, value) and (beyond := self._beyond(count)):
                    demand = f"{title} {self.must(market)} have {self._amount(value)}"
                    agents = tuple(partners) if holder is None else (holder,)
                    yield Violation(f"{demand}, but has {number(count)}.", demand, agents, beyond)

    @classmethod
    def surely_refuse(
        cls, market: MarketData, rules: Sequence[Self], shares: Shares, edges: Ints
    ) -> Bools | bool:
        """A holder at its most for a value takes no more with it, unless one of them can leave."""
        refused = np.zeros(len(edges), bool)
        if any(supervisor.ranks for supervisor in market.rules.of(Supervisor)):
            return refused  # they widen the moves
        for rule in rules:
            if rule.most is not None and market.graph.side is not None:
                refused |= rule._turned_away(market, shares, edges)
        return refused

    def worded(self, market: MarketData) -> str:
        who = "each group"
        if self.at is not None:
            who = listing([market.names[holder] for holder in sorted(self.at)])
        elif market.graph.side is not None:
            who = f"each {self._noun(market)}"
        return f"{who} {self.must(market)} have {self._amount(self.value)}"

    def notes(self, market: MarketData) -> list[str]:
        return self.column.notes()

    def shortage(self, market: MarketData, groups: GroupSizes | None) -> str:
        here, capacity = taking_part(market), market.graph.capacity.astype(np.int64)
        if groups is not None:
            (fewest, most), noun = groups.number_range(len(present(market))), "group"
        elif market.graph.side is not None:
            holders = self._holders(market)
            fewest, most = sum(not may_close(market, v) for v in holders), len(holders)
            noun = self._noun(market)
        else:
            return ""
        for value in self._values(market):
            members = self.column.having[value][here[self.column.having[value]]]
            supply = len(members) if groups else int(np.minimum(capacity[members], most).sum())
            have = f"{'has' if len(members) == 1 else 'have'} {self.column.title} = {value}"
            if not self.or_none and fewest * self.least > supply:
                need = "needs" if fewest == 1 else "need"
                seats = f", with {supply:,} seats between them" if supply != len(members) else ""
                return Message(
                    f"{counted(fewest, noun, plural(noun))} {need} {self.least:,} each, but "
                    f"only {len(members):,} {have}{seats}. Lower the quota, or let it bend",
                    Aside(Mention("if_possible", ["quota"])),
                    ".",
                )
            if groups is not None and self.most is not None and most * self.most < supply:
                return Message(
                    f"{counted(most, noun)} can take {self.most:,} each, but {supply:,} "
                    f"{have}. Raise the quota, or let it bend",
                    Aside(Mention("if_possible", ["quota"])),
                    ".",
                )
        return ""

    @classmethod
    def remedies(cls, market: MarketData, core: Sequence[Self], works: Works) -> list[Remedy]:
        found = []
        for rule in core:
            if not works(changing(market, {rule: None})):
                continue
            for size, looser in rule._loosened():
                if works(changing(market, {rule: looser})):
                    found.append(Remedy(size, f"ask only that {looser.worded(market)}"))
                    break
        may_help = any(rule.least and not rule.binds_people for rule in core)
        return found + (closing(market, works) if may_help else [])

    def _loosened(self) -> Iterator[tuple[int, Self]]:
        for size in range(1, _MOST_LOOSENED + 1):
            if size < self.least or (size == self.least and self.most is not None):
                yield size, replace(self, least=self.least - size)
            if self.most is not None:
                yield size, replace(self, most=self.most + size)

    def _values(self, market: MarketData) -> list[str]:
        if self.value is not None:
            return [self.value]
        gone = market.rules.without
        if not gone:
            return self.column.values
        return [value for value, some in self.column.having.items() if not gone.issuperset(some)]

    def _holders(self, market: MarketData) -> tuple[int, ...]:
        bound = np.flatnonzero(taking_part(market) & (is_place(market) != self.binds_people))
        return tuple(v for v in bound.tolist() if self.at is None or v in self.at)

    def _bound(self, assignment: Assignment) -> Iterator[tuple[int | None, str, Collection[int]]]:
        """Yield each place, group or person that it binds, with a title and the partners."""
        names = assignment.market.names
        if assignment.market.graph.side is None:
            for group in assignment.groups():
                yield None, f"Group {group.number}", group.members
            return
        for holder in assignment.people if self.binds_people else assignment.places:
            if (self.at is None or holder in self.at) and not is_closed(assignment, holder):
                yield holder, str(names[holder]), assignment.each_partner(holder)

    def _beyond(self, count: int) -> int:
        beyond = max(self.least - count, 0 if self.most is None else count - self.most, 0)
        return min(beyond, count) if self.or_none else beyond

    def _turned_away(self, market: MarketData, shares: Shares, edges: Ints) -> Bools:
        graph, values = market.graph, self._values(market)
        assert graph.side is not None
        is_holder = np.zeros(graph.n, bool)
        is_holder[list(self._holders(market))] = True
        end = int(graph.side[is_holder].any())
        if any(len(part) > 1 for part in self.column.parts.values()):
            return np.zeros(len(edges), bool)
        value_of = np.full(graph.n, len(values))
        for at, value in enumerate(values):
            value_of[self.column.having[value]] = at

        def described(some: Ints) -> tuple[Ints, Ints, Floats]:
            holder, member = graph.ends(some)[end], graph.ends(some)[1 - end]
            key = holder.astype(np.int64) * (len(values) + 1) + value_of[member]
            is_bound = is_holder[holder] & (value_of[member] < len(values))
            return np.where(is_bound, key, -1), key * graph.n + member, graph.scores(some)[end]

        held, pairings, held_scores = described(shares.edges)
        asked, wanted, scores = described(edges)
        keys, index = np.unique(np.concatenate([held, asked]), return_inverse=True)
        held, asked = index[: len(held)], index[len(held) :]
        worst = np.full(len(keys), np.inf)
        np.minimum.at(worst, held, held_scores)
        is_full = (np.bincount(held, minlength=len(keys)) >= (self.most or 0)) & (keys >= 0)
        refused: Bools = is_full[asked] & (scores <= worst[asked]) & ~np.isin(wanted, pairings)
        return refused

    def _noun(self, market: MarketData) -> str:
        places_are_second = bool(is_place(market)[-1])
        noun = market.nouns[places_are_second != self.binds_people]
        return noun or ("person" if self.binds_people else "place")

    def _amount(self, value: str | None) -> str:
        if self.most is None:
            amount = f"at least {self.least:,}"
        elif self.least == self.most:
            amount = f"exactly {self.most:,}" if self.most else "none"
        else:
            amount = f"{self.least:,} to {self.most:,}" if self.least else f"at most {self.most:,}"
        amount = f"none or {amount}" if self.or_none else amount
        if value is None:
            return f"{amount} of each {quoted(self.column.title)}"
        return f"{amount} with {self.column.title} = {value}"

    def _as_given(self, market: MarketData) -> str | dict[str, Any]:
        subject = self.column.title if self.value is None else f"{self.column.title}={self.value}"
        if self.at is None:
            return f"{subject}:{written_range(self.least, self.most, self.or_none)}"
        fields = {
            "column": self.column.title,
            "value": self.value,
            "minimum": self.least,
            "maximum": self.most,
            "or_none": self.or_none,
            "at": [market.names.key(holder) for holder in sorted(self.at)],
        }
        return {name: value for name, value in fields.items() if value is not None}

    @classmethod
    def _resolved(cls, market: MarketData, quota: Quota) -> Self:
        column = column_of_one_side(market, quota.column, cls.keyword)
        title = f"the quota on {quoted(column.title)}"
        value = None if quota.value is None else column.value_named(quota.value, cls.keyword)
        least = count_of(quota.minimum, f"The minimum of {title}")
        most = None if quota.maximum is None else count_of(quota.maximum, f"The maximum of {title}")
        if most is not None and most < least:
            raise InputError(f"quota: {title} is from {least} to {most}. Give the lower first.")
        if quota.or_none not in (True, False):
            raise InputError(f"quota: or_none is {quota.or_none!r:.60}. Give True or False.")
        binds_people = is_of_places(market, column)
        at = None if quota.at is None else _holders_named(market, quota.at, binds_people)
        return cls(column, value, least, most, bool(quota.or_none and least), at, binds_people)


def _holders_named(market: MarketData, given: Any, binds_people: bool) -> frozenset[int]:
    side, names = market.graph.side, market.names
    if side is None:
        raise InputError("quota: at names places, and groups have no names. Leave it out.")
    is_holder = is_place(market) != binds_people
    holders = agents_of(names, items_of(names, given), "quota", int(side[is_holder].any()))
    for holder in holders:
        if not is_holder[holder]:
            kind = "people" if binds_people else "places"
            raise InputError(f"quota: this one binds {kind}, and {quoted(names[holder])} is none.")
    return frozenset(holders)


def _as_quota(market: MarketData, given: Any) -> Quota:
    if isinstance(given, Quota):
        return given
    if isinstance(given, Mapping):
        try:
            return Quota(**given)
        except TypeError:
            raise InputError(
                f"quota is {given!r:.60}. Give its column, and any of value, minimum, maximum, "
                "or_none and at."
            ) from None
    if not isinstance(given, str) or ":" not in given:
        raise InputError(f"quota is {given!r:.60}, which has no range. {_FORM}")
    subject, _, bounds = given.rpartition(":")
    least, most, or_none = parsed_range(bounds)
    # A heading may have an "=" of its own.
    cuts = [(subject[:at].strip(), subject[at + 1 :]) for at, x in enumerate(subject) if x == "="]
    if not cuts or heading_named(market, subject):
        return Quota(subject.strip(), None, least, most, or_none)
    column, value = next((cut for cut in cuts if heading_named(market, cut[0])), cuts[0])
    return Quota(column, value, least, most, or_none)
