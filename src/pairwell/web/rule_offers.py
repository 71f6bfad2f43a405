"""The rules that a job could have, from its own columns and in the organiser's words.

Each offer is a keyword of `with_rules` and an item for it, so nothing is typed but numbers and
names.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import permutations, product
from typing import NamedTuple

from pairwell.jobs.columns import rule_columns
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.sides import is_place, place_agents, place_side
from pairwell.output.rooms import in_order
from pairwell.rules.comparing import Same
from pairwell.rules.table import RULES
from pairwell.web.traits import Trait, traits_of
from pairwell.web.wording import nouns

_MOST_SUGGESTED = 5
_MOST_TRAITS = 12
_MOST_PERMUTED = 3
_LARGEST_ROOM = 8  # larger groups are more often balanced than kept to one kind
_MOST_PLACES = 500


class RuleForm(NamedTuple):
    keyword: str
    title: str
    items: dict[str, str]  # the words for each item on offer

    @property
    def may_be_wish(self) -> bool:
        return RULES[self.keyword].may_be_wish


class Suggestion(NamedTuple):
    keyword: str
    item: str
    words: str


class _Overlap(NamedTuple):
    item: str
    of_places: str
    words: str
    is_likely: bool  # whether most of the values are shared


class Offers:
    def __init__(self, job: Job, market: MarketData) -> None:
        self._job, self._market = job, market
        self._people = traits_of(market)
        self._places = traits_of(market, of_places=True)
        self._kinds = [trait for trait in self._people if trait.is_kind][:_MOST_TRAITS]
        self._has_places = market.graph.side is not None
        self.forms = [form for form in self._forms() if form.items]

    def _forms(self) -> Iterator[RuleForm]:
        guests, hosts = nouns(self._market)
        numbers = [t for t in self._people if t.is_measure and not t.is_kind]
        yield RuleForm("balance", "Balance by", _by_title([*self._kinds, *numbers]))
        if self._has_places:
            shared = {each.item: each.words for each in self._overlaps}
            yield RuleForm("same", "Only for those who match", shared)
            yield RuleForm("different", "Never for those who match", shared)
        else:
            several = _by_title([t for t in self._kinds if len(t.column.values) > 1])
            yield RuleForm("same", "Only with the same", several)
            yield RuleForm("different", "Never with the same", _by_title(self._kinds))
        where = hosts.one if self._has_places else "group"
        yield RuleForm("quota", f"At least or at most, for each {where}", _values(self._kinds))
        if not self._has_places:
            return
        yield RuleForm("priority", "Who goes first", dict(self._orders()))
        yield RuleForm("friends", "With a friend named in", self._friend_columns())
        if slots := self._job.options.get("slots"):
            names, places = self._market.names, place_agents(self._market)[:_MOST_PLACES]
            keys = sorted(map(names.key, places), key=in_order)
            yield RuleForm("offered", "Runs only in some periods", {key: key for key in keys})
        if slots or "each" in self._job.rules:
            kinds = [trait for trait in self._places if trait.is_kind and not trait.is_number]
            prefix = "b:" if place_side(self._market) else "a:"
            yield RuleForm(
                "quota", f"At least or at most, for each {guests.one}", _values(kinds, prefix)
            )

    def suggestions(self) -> list[Suggestion]:
        """Return the likeliest rules that the job does not have yet."""
        forms = {form.keyword: form.items for form in self.forms}
        found = [
            Suggestion("friends", title, f"With a friend from “{title}”")
            for title in forms.get("friends", ())
        ]
        likely = [trait.title for trait in self._kinds if trait.is_likely]
        balance = [Suggestion("balance", title, f"Balance by “{title}”") for title in likely]
        if self._has_places:
            # One for each column of the places, so that a rule on it ends the suggestions.
            overlaps = {x.of_places: x for x in reversed(self._overlaps) if x.is_likely}
            used = rule_columns(self._job.rules)
            new = (each for title, each in overlaps.items() if title not in used)
            found += [Suggestion("same", x.item, f"Only where {x.words} match") for x in new]
        elif self._largest_group() <= _LARGEST_ROOM:
            halving = [trait.title for trait in self._kinds if trait.is_halving]
            found += [Suggestion("same", title, f"Same “{title}”") for title in halving[:1]]
        if self._largest_group() > 2:
            found += balance
        rules = self._job.rules
        ruled = [*rules.get("same", ()), *rules.get("different", ()), *rules.get("balance", ())]
        return [each for each in found if each.item not in ruled][:_MOST_SUGGESTED]

    def _largest_group(self) -> int:
        market, options = self._market, self._job.options
        if self._has_places:
            return market.n_agents // max(1, len(place_agents(market))) + 1
        if "count" in options:
            return int(market.n_agents // options["count"])
        size = options.get("size", 2)
        return int(size[-1] if isinstance(size, list | tuple) else size)

    @cached_property
    def _overlaps(self) -> list[_Overlap]:
        """Each column of the people's, with one of the places' that has some of its values."""
        places, host = is_place(self._market), nouns(self._market)[1].one
        found = []
        for own, other in product(self._people[:_MOST_TRAITS], self._places[:_MOST_TRAITS]):
            item = own.title if own.title == other.title else f"{own.title}={other.title}"
            if not (own.is_kind or own.title == other.title):
                continue
            with suppress(InputError):
                (column,) = Same.add(self._market, [item]).rules.of(Same)[-1].columns
                sides = [places[agents] for agents in column.having.values()]
                if shared := sum(side.any() and not side.all() for side in sides):
                    words = f"“{own.title}” and the {host}’s “{other.title}”"
                    found.append(_Overlap(item, other.title, words, 2 * shared > len(sides)))
        return found

    def _orders(self) -> Iterator[tuple[str, str]]:
        for trait in self._people:
            title, values = trait.title, sorted(trait.column.values, key=in_order)
            if trait.is_date:
                yield f"{title}:low", f"{title}: the earliest"
                yield f"{title}:high", f"{title}: the latest"
            elif trait.is_number:
                yield f"{title}:high", f"{title}: the highest"
                yield f"{title}:low", f"{title}: the lowest"
            elif trait.is_kind:
                few = len(values) <= _MOST_PERMUTED
                for order in permutations(values) if few else (values, values[::-1]):
                    yield f"{title}:{'>'.join(order)}", f"{title}: {', then '.join(order)}"

    def _friend_columns(self) -> dict[str, str]:
        """Return the columns in which people mostly name each other."""
        names, places = self._market.names, is_place(self._market)

        def names_another(agent: int, values: tuple[str, ...]) -> bool:
            return any(v != agent and not places[v] for name in values for v in names.find(name))

        found = {}
        for trait in self._people:
            own = [(v, cell) for v, cell in enumerate(trait.column.cells) if cell][:50]
            naming = sum(names_another(v, (cell, *cell.split(","))) for v, cell in own)
            if 2 * naming > len(own):
                found[trait.title] = trait.title
        has_friends = any(rule.keyword == "friends" for rule in self._market.rules)
        return {} if has_friends else found


def _by_title(traits: list[Trait]) -> dict[str, str]:
    return {trait.title: trait.title for trait in traits}


def _values(traits: list[Trait], prefix: str = "") -> dict[str, str]:
    found: dict[str, str] = {}
    for trait in traits:
        title, values = trait.title, sorted(trait.column.values, key=in_order)
        found |= {f"{prefix}{title}={value}": f"with {title}: {value}" for value in values}
        if len(values) > 1:
            found[f"{prefix}{title}"] = f"of each {title}"
    return found
