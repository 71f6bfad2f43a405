"""Which of the stable goal's solvers a market and its options call for."""

from collections.abc import Callable
from typing import Any

from pairwell.goals.engine.progress import Progress, Watch
from pairwell.goals.stable import plain
from pairwell.goals.stable.options import Options
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.result import Result


def solve(
    market: MarketData, progress: Callable[[Progress], object] | None = None, **given: Any
) -> Result:
    options = Options.of(**given)
    watch = Watch(options.time_limit, progress)
    if options.stability != "weak":
        from pairwell.goals.stable.stronger import solver as stronger

        return stronger.solve(market, options, watch)
    if options.break_ties:
        from pairwell.goals.stable import lottery

        return lottery.solve(market, options, watch)
    if market.couples is not None:
        from pairwell.goals.stable.couples.solver import solve_couples

        return solve_couples(market, options, watch)
    if options.adjust is not None:
        raise InputError("adjust moves capacities for couples, and there are none. Leave it out.")
    if market.unlisted_score is not None:
        from pairwell.goals.stable.unlisted import solver as unlisted

        if unlisted.applies(market, options):
            return unlisted.solve(market, options, watch)
    return plain.solve(market, options, watch)
