"""`columns`: facts about people or places, for a market that was not read from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from pairwell.model.columns import cell_text, heading_named
from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of
from pairwell.model.market import MarketData
from pairwell.model.words import quoted
from pairwell.rules.rule import Setting, replacing

_EXAMPLE = '{"Gender": {"Ann": "F", "Bo": "M"}}'


@dataclass(frozen=True)
class GivenColumn(Setting):
    """The market holds the cells. This records which of them came from no file."""

    heading: str
    given_for: frozenset[int]

    keyword = "columns"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        if not hasattr(given, "items"):
            raise InputError(f"columns is {given!r:.60}. Give a mapping like {_EXAMPLE}.")
        columns = dict(market.columns)
        rules = {rule.heading: rule for rule in market.rules.of(cls)}
        for name, values in given.items():
            heading = heading_named(market, name) or str(name)
            own = cells_by_name(market, values, f"The column {quoted(heading)}")
            old = columns.get(heading, [""] * market.n_agents)
            columns[heading] = [own.get(agent, cell) for agent, cell in enumerate(old)]
            before = rules[heading].given_for if heading in rules else frozenset()
            rules[heading] = cls(heading, before.union(own))
        return replacing(replace(market, columns=columns), cls, rules.values())

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        key, columns = market.names.key, market.columns
        return {
            rule.heading: {key(v): columns[rule.heading][v] for v in sorted(rule.given_for)}
            for rule in rules
            if rule.heading in columns
        }


def cells_by_name(market: MarketData, values: Mapping[Any, Any], title: str) -> dict[int, str]:
    if not hasattr(values, "items"):
        raise InputError(f'{title} is {values!r:.60}. Give values by name, like {{"Ann": "F"}}.')
    values = dict(values.items())
    agents = agents_of(market.names, values, title)
    return dict(zip(agents, map(cell_text, values.values()), strict=True))
