"""The popular goal's entry in the table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pairwell.goals.goal import Aim, Goal
from pairwell.model.errors import InfeasibleError, InputError
from pairwell.model.words import listing

if TYPE_CHECKING:
    from pairwell.checks.given import Given
    from pairwell.checks.verdict import Verdict
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result


class Popular(Goal):
    name = "popular"
    promise = "no other arrangement would win a vote; it can place more people."
    options = ("whole", "among", "critical", "break_ties")
    notions = ("popular", "popular-mixed", "extra-popular")
    check_options = ("among", "critical", "time_limit")
    own_options = "among, critical and time_limit belong to the popular goals. Choose one of those."
    cycle_cost = "a more popular rival"

    def solve(self, market: MarketData, **options: Any) -> Result:
        from pairwell.goals.popular.solver import popular

        options.pop("progress", None)  # there is no search to report on
        return popular(market, **options)

    def check(
        self, market: MarketData, given: Given, notion: str, options: Mapping[str, Any]
    ) -> Verdict:
        from pairwell.checks.popularity import check_popularity

        among, critical = options.get("among"), options.get("critical")
        return check_popularity(market, given, notion, among, critical, options.get("time_limit"))

    def is_proved(self, market: MarketData, given: Given) -> bool:
        if not given.stored.get("certificate"):
            return False  # the check could take hours
        if market.rules:
            from pairwell.goals.rules import judging

            return judging.check(market, self, given, self.name, {}).ok
        return self.check(market, given, self.name, {}).ok

    def with_proof(
        self, market: MarketData, matching: dict[str, Any], settings: Mapping[str, Any]
    ) -> dict[str, Any]:
        """A table holds neither the certificate nor the lottery: make them again."""
        options = settings.get("options", {})
        demand = {k: v for k, v in options.items() if k in ("among", "critical", "break_ties")}
        try:
            again = self._under_rules(market, seed=settings.get("seed", 0), **demand)
        except (InputError, InfeasibleError):
            return matching  # the market has changed since
        used = {(match["edge"], match["share"]) for match in matching["matches"]}
        if not options.get("break_ties") and used != {(m.edge, m.share) for m in again.matches}:
            return matching
        from pairwell.checks.certificate_json import certificate_to_json

        return matching | {
            "certificate": certificate_to_json(market, again.certificate),
            "redrawn": True,
        }

    def _under_rules(self, market: MarketData, **options: Any) -> Result:
        if not market.rules:
            return self.solve(market, **options)
        from pairwell.goals.rules import solver

        return solver.solve(market, self, None, False, **options)

    def claims(self, result: Result) -> list[str]:
        if not result.proved:
            return ["Not proved popular: making the pairs whole loses that guarantee."]
        ruled = " under the rules" if result.market.rules else ""
        rivals = f"arrangement{ruled}{_demands(result.options)}"
        claims = [f"Popular: no other {rivals} would win a vote against this one."]
        if result.certificate.lottery is not None:
            claims.append(f"That holds for the lists with their ties broken by seed {result.seed}.")
        return claims

    def rivals(self, result: Result) -> str | None:
        sense = " in this sense" if _demands(result.options) else ""
        if result.market.rules:
            sense += " under the rules"
        return f"arrangement that is popular{sense}" if result.proved else None

    def despite(self, aim: Aim) -> str:
        said = "The goal was popularity, which allows this"
        if not aim.is_proved():
            return f"{said}. Nothing here proves that the result is popular, though."
        rivals = f"arrangement{_demands(aim.options)}"
        lists = (
            ", on the lists with ties broken by lottery" if aim.options.get("break_ties") else ""
        )
        return f"{said}: no other {rivals} would win a vote of everyone against this one{lists}."


def _demands(options: Mapping[str, Any]) -> str:
    """Say which arrangements a popular result was measured against, if not all: " that ..."."""
    among = {"max-size": "is as large as possible", "max-weight": "has the greatest weight"}
    said = [among[name] for name in among if options.get("among") == name]
    if options.get("critical"):
        said.append("includes everyone who must be placed")
    return f" that {listing(said)}" if said else ""
