"""The organiser's rules, held against a matching one by one."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

import numpy as np

from pairwell.checks.stability import SHARE_TOLERANCE
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.words import number, quoted


class Bars:
    """The rules that speak of one pairing alone."""

    def __init__(self, market: MarketData) -> None:
        self.market, rules = market, market.rules
        self._gone = set(rules.without)
        self._apart = set(map(frozenset, rules.apart))
        self._together = set(map(frozenset, rules.together))
        self._met = {
            frozenset(p): age for age, pairs in enumerate(rules.not_again, 1) for p in pairs
        }
        self._accepted: dict[int, tuple[Hashable, set[int]]] = {}
        for supervisor in rules.supervisors:
            if supervisor.ranking is not None and market.unlisted_score is None:
                ranked = {v for tie in supervisor.ranking for v in tie}
                self._accepted |= dict.fromkeys(supervisor.places, (supervisor.name, ranked))

    def against(self, u: int, v: int) -> str:
        """Say which rule bars this pairing, if any does."""
        rules, names = self.market.rules, self.market.names
        for one, other in (u, v), (v, u):
            if one in self._gone:
                return f"{names[one]} is left out"
            if one in self._accepted and other not in self._accepted[one][1]:
                return f"the supervisor {self._accepted[one][0]} did not rank {names[other]}"
        if frozenset((u, v)) in self._apart:
            return f"{names[u]} and {names[v]} must be apart"
        for traits, must_agree in (rules.same, True), (rules.different, False):
            for title, values in traits:
                if values[u] and values[v] and (values[u] == values[v]) != must_agree:
                    wanted = "the same" if must_agree else "a different"
                    return f"{names[u]} and {names[v]} must have {wanted} {quoted(title)}"
        return ""

    def is_fixed(self, u: int, v: int) -> bool:
        return frozenset((u, v)) in self._together

    def against_anew(self, u: int, v: int) -> str:
        """Name what keeps two from becoming partners, which an earlier result does too."""
        names = self.market.names
        met = f"{names[u]} and {names[v]} were together before" if self.last_met(u, v) else ""
        return self.against(u, v) or met

    def last_met(self, u: int, v: int) -> int:
        """Return the last earlier result that paired these two, counting from 1, or 0."""
        return 0 if self.is_fixed(u, v) else self._met.get(frozenset((u, v)), 0)


def is_across(market: MarketData, u: int, v: int) -> bool:
    """Whether two could be partners. Two of one side can only share a partner."""
    side = market.graph.side
    return side is None or bool(side[u] != side[v])


def needs_whole_pairs(market: MarketData) -> bool:
    """Whether some rule counts heads, and so says nothing about shares."""
    rules = market.rules
    one_side = (not is_across(market, *pair) for pair in (*rules.together, *rules.apart))
    return bool(rules.minimum or rules.supervisors or any(one_side))


def rows(market: MarketData, edges: Ints) -> Iterator[tuple[int, int, int]]:
    """Yield each edge with its two ends."""
    a, b = market.graph.ends(edges)
    return zip(edges.tolist(), a.tolist(), b.tolist(), strict=True)


def repeats(market: MarketData, edges: Ints) -> list[int]:
    """Return those of the edges that an earlier result had."""
    bars = Bars(market)
    return [edge for edge, u, v in rows(market, edges) if bars.last_met(u, v)]


def broken_rules(market: MarketData, shares: Shares) -> list[str]:
    """Say how a matching breaks the rules. `not_again` can give way, so see `repeats` for it."""
    if needs_whole_pairs(market) and (shares.share < 1 - SHARE_TOLERANCE).any():
        return ["Some pairings are only partly in use, and these rules are about whole pairs."]
    bars = Bars(market)
    partners: dict[int, dict[int, float]] = defaultdict(dict)
    problems = []
    for (_, u, v), share in zip(rows(market, shares.edges), shares.share.tolist(), strict=True):
        partners[u][v] = partners[v][u] = partners[u].get(v, 0) + share
        if bar := bars.against(u, v):
            problems.append(f"{market.names[u]} is with {market.names[v]}, but {bar}.")
    load = np.round(shares.load(market.graph), 9)
    return [*problems, *_of_pairs(market, partners), *_of_loads(market, load.tolist())]


def _of_pairs(market: MarketData, partners: dict[int, dict[int, float]]) -> Iterator[str]:
    names = market.names
    for u, v in market.rules.together:
        if is_across(market, u, v):
            holds = partners[u].get(v, 0) >= 1 - SHARE_TOLERANCE
        else:
            holds = partners[u].keys() == partners[v].keys()
        if not holds:
            yield f"{names[u]} and {names[v]} must be together, and are not."
    for u, v in market.rules.apart:
        if not is_across(market, u, v) and (shared := partners[u].keys() & partners[v].keys()):
            yield f"{names[u]} and {names[v]} must be apart, but both have {names[min(shared)]}."


def _of_loads(market: MarketData, load: list[float]) -> Iterator[str]:
    rules = market.rules
    for v, least in rules.minimum.items():
        if load[v] < least and (load[v] or not rules.may_close):
            yield f"{market.names[v]} needs {least:,}, but has {number(load[v])}."
    for supervisor in rules.supervisors:
        name, _, most, least, *_ = supervisor
        total = sum(load[v] for v in supervisor.places)
        if total > most:
            yield f"{name} takes at most {most:,}, but has {number(total)}."
        if total < least:
            yield f"{name} needs {least:,}, but has {number(total)}."
