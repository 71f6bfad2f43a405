"""One function per goal."""

from collections.abc import Callable, Iterable
from typing import Any, Literal

from pairwell.api.market import Market, market_data
from pairwell.api.matching import Matching
from pairwell.goals.engine.progress import Progress
from pairwell.goals.solving import solve


def stable(
    market: Market,
    rounds: int | None = None,
    exact: bool = False,
    whole: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    gamma: float | None = None,
    delta: float | None = None,
    unmatched_score: float | None = None,
    favour: Literal["a", "b"] | None = None,
    adjust: Literal["up", "down", "balanced"] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Matching:
    """Return a checked stable half-matching that places as many as can be found.

    Csáji's algorithm (Theorems 1 and 2) takes linear time after sorting the lists. With strict
    lists its result is a largest one, and otherwise at least 2/3 of it. A search then improves it.

    Args:
        rounds: The search's budget. 0 is the paper's algorithm alone; the default is counted in
            work, so it repeats on any machine.
        exact: Go on with CP-SAT until the result is proved best. This can take very long.
        whole: Allow only whole pairs. If stability cannot be kept, `blocking` lists the pairs.
        time_limit: Seconds after which searching ends with the best result so far, as Ctrl-C does.
        seed: Decides the lottery that breaks ties.
        gamma, delta: A pair blocks only if one of the two gains `gamma` and the other `delta`.
            `gamma` alone means `delta = gamma`, and `delta` alone lets any gain do for `gamma`.
        unmatched_score: The score of having no partner, for those gains; by default, -infinity.
        favour: The side that gets its best stable matching, if lists are strict. By default, the
            side whose members take one partner each, or else side "a".
        adjust: With couples, which way capacities may move by 1; "up" by default.
        progress: Called with a `Progress` as the search goes on.

    >>> import pairwell as pw
    >>> lists = {"Ann": [["Bo", "Cy"]], "Bo": [["Ann", "Di"]], "Cy": ["Ann"], "Di": ["Bo"]}
    >>> result = pw.stable(pw.Market.from_rankings(lists))
    >>> result.pairs, result.optimal
    ([('Ann', 'Cy'), ('Bo', 'Di')], True)
    """
    return _solved("stable", **locals())


def popular(
    market: Market,
    among: str = "all",
    critical: Iterable[Any] | None = None,
    seed: int = 0,
    *,
    break_ties: bool = False,
    whole: bool = False,
) -> Matching:
    """Return a largest half-matching that no other would beat in a vote.

    `among="max-size"` or `"max-weight"` admits only the largest or the heaviest matchings to the
    vote, and `critical` only those that place all these agents; if none does, `InfeasibleError`
    names some who have too few possible partners. The result carries a proof, which is verified
    before it is returned.

    Lists must be strict: `break_ties` orders each tie by lot, from `seed`. `whole` cuts odd cycles
    down to whole pairs, at the cost of the guarantee. Capacities are supported for the plain goal,
    on one side of a two-sided market.

    The plain goal takes linear time (Csáji, Theorem 3). The others take that for each level they
    need (Theorem 4): few as a rule, and never more than the number of agents who must be placed.

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings(
    ...     {"Ann": ["Bo", "Cy"], "Bo": ["Ann", "Di"], "Cy": ["Ann"], "Di": ["Bo"]}
    ... )
    >>> pw.stable(market).pairs
    [('Ann', 'Bo')]
    >>> pw.popular(market).pairs
    [('Ann', 'Cy'), ('Bo', 'Di')]
    """
    return _solved("popular", **locals())


def _solved(goal: str, market: Market, **options: Any) -> Matching:
    return Matching(solve(market_data(market), goal, **options), market)
