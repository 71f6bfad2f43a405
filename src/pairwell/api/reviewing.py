"""Questions about a matching, from anywhere: is it right, is it better, and why is it so?"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from pairwell.api.market import Market, market_data
from pairwell.api.wrapping import result_data
from pairwell.checks import compare as comparing
from pairwell.checks.compare import Comparison
from pairwell.checks.verdict import Verdict
from pairwell.jobs import reviewing
from pairwell.output.explaining.explain import Explanation


def check(
    market: Market,
    matching: Any,
    goal: str = "stable",
    *,
    gamma: float | None = None,
    delta: float | None = None,
    unmatched_score: float | None = None,
    among: str | None = None,
    critical: Iterable[Any] | None = None,
    ranks: str | None = None,
    favour: str | None = None,
    owners: Mapping[Any, Any] | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Decide from the definitions whether a fractional matching meets a goal.

    `matching` is a result or its dict, a dict of partners, pairs, or (a, b, share) triples; add the
    edge as a fourth item where two agents have several contracts. `goal` is "stable", "strong",
    "super", "ranks", "trade", "popular", "popular-mixed" or "extra-popular". The other options are
    those of the goals; left out, they are taken from the result. Every rule is checked too.
    Popularity can take long to decide: after `time_limit` seconds, it fails as "Not decided".

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings({"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": ["Ann"]})
    >>> pw.check(market, [("Ann", "Cy")]).blocking
    [Pair(a='Ann', b='Bo')]
    """
    return reviewing.check(
        market_data(market),
        result_data(matching),
        goal,
        gamma=gamma,
        delta=delta,
        unmatched_score=unmatched_score,
        among=among,
        critical=critical,
        ranks=ranks,
        favour=favour,
        owners=owners,
        time_limit=time_limit,
    )


def compare(market: Market, m: Any, n: Any) -> Comparison:
    """Count the votes for `m` against `n`, each in any form that `check` takes (Csáji, 2.2, 2.3).

    An agent votes for the matching that gives it the better partner, and abstains in a tie.

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings({"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": ["Ann"]})
    >>> vote = pw.compare(market, [("Ann", "Bo")], [("Ann", "Cy")])
    >>> print(vote)
    The first wins by 1 vote.
    >>> vote.per_agent["Cy"].worst_feasible
    -1.0
    """
    return comparing.compare(market_data(market), result_data(m), result_data(n))


def explain(
    market: Market, result: Any, who: Hashable, other: Hashable | None = None
) -> Explanation:
    """Say why `who` did not get each choice that they ranked higher, or is not with `other`.

    `result` is a result, its dict, or any other form that `check` takes; it need not be stable.
    Where the two sides share a name, write "a:NAME" or "b:NAME".

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings({"Ann": ["Bo"], "Bo": ["Cy", "Ann"], "Cy": ["Bo"]})
    >>> print(pw.explain(market, pw.stable(market), "Ann"))
    Ann is unmatched.
    Why not Bo (1st choice)? Bo is with Cy (1st choice), and ranked Ann lower (2nd).
    """
    return reviewing.explain(market_data(market), result_data(result), who, other)
