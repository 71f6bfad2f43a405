"""One function per goal."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal

from pairwell.api.market import Market, market_data
from pairwell.api.matching import Matching
from pairwell.api.wrapping import result_data
from pairwell.goals.engine.progress import Progress
from pairwell.jobs.solving import solve

Order = Literal["total", "first", "worst", "score"]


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
    favour: Literal["a", "b", "both"] | None = None,
    adjust: Literal["up", "down", "balanced"] | None = None,
    progress: Callable[[Progress], object] | None = None,
    ranks: Order | None = None,
    keep: Any = None,
    stability: Literal["weak", "strong", "super"] = "weak",
    break_ties: bool = False,
) -> Matching:
    """Return a checked stable half-matching that places the most, with the best ranks found.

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
        favour: The side whose ranks count first, or "both". By default, the applicants in a
            many-to-one market; otherwise both sides or, if lists are strict, side "a".
        adjust: With couples, which way capacities may move by 1; "up" by default.
        progress: Called with a `Progress` as the search goes on.
        ranks: What the best ranks are; see `best_ranks`. With ties the default is "total". With
            strict lists it is the favoured side's best stable matching, in linear time.
        keep: An earlier result, its dict, or its pairs. As few as possible are moved from it.
        stability: A pair blocks if both would gain ("weak"), if one would gain and neither lose
            ("strong"), or if neither would lose ("super"). The last two raise `InfeasibleError` if
            no matching has them.
        break_ties: Break ties by one lottery, and do not search. Honest ranking is then safe for
            applicants with strict lists, but fewer may be placed.

    >>> import pairwell as pw
    >>> lists = {"Ann": [["Bo", "Cy"]], "Bo": [["Ann", "Di"]], "Cy": ["Ann"], "Di": ["Bo"]}
    >>> result = pw.stable(pw.Market.from_rankings(lists))
    >>> result.pairs, result.optimal
    ([('Ann', 'Cy'), ('Bo', 'Di')], True)
    """
    return _solved("stable", **locals())


def best_ranks(
    market: Market,
    ranks: Order = "total",
    *,
    favour: Literal["a", "b", "both"] | None = None,
    keep: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Matching:
    """Return a checked matching in whole pairs that places the most, with the best ranks.

    It need not be stable: `blocking` lists those who would rather be together. `ranks` is "total"
    for the least sum of ranks; "first" for the most 1st choices, then 2nd, and so on; "worst" for
    the fewest at the last rank, then at the one before; or "score" for the greatest sum of scores.
    The other options are those of `stable`.

    >>> import pairwell as pw
    >>> market = pw.read("examples/four-people.json")
    >>> result = pw.best_ranks(market)
    >>> result.pairs, result.blocking
    ([('Ann', 'Cy'), ('Bo', 'Di')], [Pair(a='Ann', b='Bo')])
    """
    return _solved("ranks", **locals())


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

    Lists must be strict: `break_ties` orders each tie by lot, from `seed`, and the result is then
    popular for the lists as drawn. `whole` cuts odd cycles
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


def trade(market: Market, owners: Mapping[Any, Any] | None = None, seed: int = 0) -> Matching:
    """Return the result of top trading cycles: nobody can do better unless another does worse.

    `owners` maps applicants to the place that each holds beforehand; no owner ends worse off.
    Without it, the places' rankings are priorities. Honest ranking is safe, and `seed` breaks ties.

    >>> import pairwell as pw
    >>> lists = {"Ann": ["Loft", "Den"], "Bo": ["Den", "Loft"]}
    >>> market = pw.Market.from_rankings(lists, ["Den", "Loft"])
    >>> pw.trade(market, owners={"Ann": "Den", "Bo": "Loft"}).pairs
    [('Ann', 'Loft'), ('Bo', 'Den')]
    """
    return _solved("trade", **locals())


def all_stable(market: Market, limit: int | None = None) -> Iterator[Matching]:
    """Yield each stable matching in whole pairs once, in a repeatable order, up to `limit`.

    >>> import pairwell as pw
    >>> [result.pairs for result in pw.all_stable(pw.read("examples/four-people.json"))]
    [[('Ann', 'Bo')]]
    """
    from pairwell.goals.stable.enumeration import solver

    return (Matching(result, market) for result in solver.all_stable(market_data(market), limit))


def count_stable(market: Market) -> int:
    """Return the number of stable matchings in whole pairs, without making them."""
    from pairwell.goals.stable.enumeration import solver

    return solver.count_stable(market_data(market))


def _solved(goal: str, market: Market, **options: Any) -> Matching:
    if "keep" in options:
        options["keep"] = result_data(options["keep"])
    return Matching(solve(market_data(market), goal, **options), market)
