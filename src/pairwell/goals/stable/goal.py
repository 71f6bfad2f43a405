"""The stable goal's entry in the table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pairwell.goals.claims import under_the_rules, what_stable_means, who_blocks
from pairwell.goals.goal import Aim, Goal, Reasons
from pairwell.model.errors import InputError
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.words import listing

if TYPE_CHECKING:
    from pairwell.checks.given import Given
    from pairwell.checks.verdict import Verdict
    from pairwell.model.graph import Graph, Shares
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result

_THRESHOLDS = ("gamma", "delta", "unmatched_score")


class Stable(Goal):
    name = "stable"
    promise = "no two would both rather be with each other."
    options = (
        *("whole", "ranks", "favour", "keep", "rounds", "exact", "time_limit"),
        *(*_THRESHOLDS, "stability", "break_ties", "adjust"),
    )
    notions = ("stable", "strong", "super")
    check_options = _THRESHOLDS
    own_options = "Thresholds belong to the stable goal. Leave them out, or check that goal."

    def solve(self, market: MarketData, **options: Any) -> Result:
        from pairwell.goals.stable.solver import solve

        return solve(market, **options)

    def faults(self, market: MarketData, given: Given) -> list[str]:
        # With couples the capacities may move, so their own check looks at them.
        return [] if market.couples is not None else super().faults(market, given)

    def check(
        self, market: MarketData, given: Given, notion: str, options: Mapping[str, Any]
    ) -> Verdict:
        from pairwell.checks.stability import blocking_edges
        from pairwell.checks.verdict import Verdict
        from pairwell.model.building.thresholds import stored_thresholds, with_thresholds
        from pairwell.model.result import named_pairs

        if notion != "stable" or _is_stronger(given.stored.get("options", {})):
            from pairwell.goals.stable.stronger import judging

            return judging.check(market, given, notion, options)
        thresholds = {name: options.get(name) for name in _THRESHOLDS}
        has_thresholds = any(name in options for name in _THRESHOLDS)
        if market.couples is not None:
            from pairwell.checks.couples import check_couples

            if has_thresholds:
                raise InputError("Thresholds are not supported with couples. Leave them out.")
            return check_couples(market, given)
        notes = []
        if not has_thresholds:
            thresholds = stored_thresholds(given.stored.get("options", {}))
            used = [f"{name} = {value}" for name, value in thresholds.items() if value is not None]
            if used:
                notes.append(f"Checked with the result's own thresholds: {listing(used)}.")
        graph = with_thresholds(market.graph, **thresholds)
        if market.rules:
            from pairwell.checks.moves import blocking_under_rules

            blocking = blocking_under_rules(market, given.shares, graph)
        else:
            blocking = blocking_edges(graph, given.shares)
        pairs = named_pairs(market, blocking)
        return Verdict(not pairs, notion, blocking=pairs, notes=notes)

    def judged(self, graph: Graph, options: Mapping[str, Any]) -> Graph:
        from pairwell.model.building.thresholds import stored_thresholds, with_thresholds

        return with_thresholds(graph, **stored_thresholds(options))

    def reasons(self, market: MarketData, shares: Shares, aim: Aim) -> Reasons:
        from pairwell.goals.stable.stronger.judging import StrongerReasons

        return (StrongerReasons if _is_stronger(aim.options) else Reasons)(market, shares, aim)

    def claims(self, result: Result) -> list[str]:
        if _is_stronger(result.options):
            from pairwell.goals.stable.stronger.judging import claim

            return [claim(result.options["stability"])]
        return _stability(result)

    def rivals(self, result: Result) -> str | None:
        rivals = self._rivals(result)
        return f"{rivals} under the rules" if rivals and result.market.rules else rivals

    def _rivals(self, result: Result) -> str | None:
        if _is_stronger(result.options):
            return "equally stable arrangement"
        if result.market.couples is not None:
            where = " at these capacities" if result.capacity_changes else ""
            return f"stable arrangement{where}" if result.proved else None
        if not result.proved:
            return "arrangement in whole pairs"
        return f"stable arrangement{' in whole pairs' if result.options.get('whole') else ''}"

    def despite(self, aim: Aim) -> str:
        whole = " Insisting on whole pairs can leave these." if aim.options.get("whole") else ""
        return f"This is a blocking pair, so the result is not fully stable.{whole}"


def _is_stronger(options: Mapping[str, Any]) -> bool:
    return bool(options.get("stability", "weak") != "weak")


def _stability(result: Result) -> list[str]:
    couples = result.market.couples is not None
    if result.proved:
        limits = " at the changed capacities" if result.capacity_changes else ""
        if couples:
            return [f"Stable{limits}: no applicant or couple prefers places that would take them."]
        if _has_thresholds(result):
            return ["Stable within the thresholds: no two would gain enough by being together."]
        return [f"Stable{under_the_rules(result.market)}: {what_stable_means(result.market)}."]
    wanted = "at these capacities" if couples else "in whole pairs"
    if result.market.rules and not couples:
        wanted = f"{'in whole pairs ' * (result.market.graph.side is None)}under these rules"
    if result.whole_exists is False:
        why = f"It is proved that no stable arrangement exists {wanted}."
    else:
        way_out = "a longer search" if result.options.get("exact") else Mention("exact")
        found = f"No stable arrangement was found {wanted}, but one may exist"
        why = Message(found, Aside(way_out, " can tell"), ".")
    return [f"Not fully stable: {who_blocks(result)}.", why]


def _has_thresholds(result: Result) -> bool:
    given = any(name in result.options for name in _THRESHOLDS)
    return given or result.market.graph.thresholds is not None
