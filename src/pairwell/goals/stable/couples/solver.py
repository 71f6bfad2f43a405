"""`stable` for a market with couples: which steps run, and what can be said of the result."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from pairwell.checks.couples import check_couples
from pairwell.checks.given import Given
from pairwell.goals.engine.progress import Watch
from pairwell.goals.stable.couples.exact import model_size
from pairwell.goals.stable.couples.rounding import ADJUSTMENTS, Placement
from pairwell.goals.stable.couples.run import LARGEST_MODEL, Run
from pairwell.goals.stable.couples.search import most_placed
from pairwell.goals.stable.options import Options
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.result import Result
from pairwell.model.words import listing


def solve_couples(market: MarketData, given: Options, watch: Watch) -> Result:
    """Return a matching that is stable once capacities move by at most 1, or the least blocked."""
    rounds, exact, seed, adjust = given.rounds, given.exact, given.seed, given.adjust or "up"
    couples, options = market.couples, given.stored
    assert couples is not None
    jobs = couples.residents_first(market.graph)
    _refuse_options(options, adjust, exact and model_size(jobs, couples) > LARGEST_MODEL)
    run = Run(jobs, couples, rounds, seed, watch)
    run.near_feasible(adjust)
    needs_stabilising = bool(couples.outside or run.best.changes)
    if exact or couples.outside:
        run.restore_capacities()
    if exact or couples.outside or rounds != 0:
        with watch.interruptible():
            if needs_stabilising:
                run.stabilise()
            run.solve_exactly(math.inf if exact else None)
    return _checked(market, run, options)


def _checked(market: MarketData, run: Run, options: Mapping[str, Any]) -> Result:
    edges, changes = run.best
    shares = Shares(edges, np.ones(len(edges)))
    stored = {"capacity_changes": {market.names[h]: by for h, by in changes.items()}}
    verdict = check_couples(market, Given(shares, stored=stored))
    if verdict.problems or len(verdict.blocking) != run.blocking:
        raise SelfCheckError("The result is not stable")
    return Result(
        market,
        shares,
        "stable",
        run.seed,
        _bound(run),
        options,
        proved=verdict.ok,
        blocking=tuple(verdict.blocking),
        capacity_changes=dict(sorted(changes.items())),
        whole_exists=False if run.blocking and run.none_is_stable else None,
        own_notes=(*_notes(run, options), *run.watch.notes),
    )


def _bound(run: Run) -> float | Callable[[], float]:
    """Bound the stable matchings at the original capacities, and at the changed ones too."""
    edges, changes = run.best
    if changes or run.blocking or run.proved_bound == math.inf:
        roomier = Placement(edges, {h: by for h, by in changes.items() if by > 0})
        return partial(most_placed, roomier.applied_to(run.jobs), edges)
    return min(run.seat_bound, math.floor(run.proved_bound + 1e-6))


def _notes(run: Run, options: Mapping[str, Any]) -> list[str]:
    notes = []
    if run.best.changes and run.none_is_stable:
        notes.append("No stable matching exists at the original capacities.")
    elif run.best.changes:
        notes.append(
            Message(
                "A stable matching at the original capacities may exist: ",
                Mention("exact"),
                " decides.",
            )
        )
    if run.blocking and run.fewest_blocking:
        notes.append("No matching has fewer blocking pairs.")
    elif run.blocking:
        way_out = (
            "" if options.get("exact") else Message(" ", Mention("exact"), " searches to the end.")
        )
        notes.append("A matching with fewer blocking pairs may exist." + way_out)
    if options.get("adjust") and (options.get("exact") or run.couples.outside):
        notes.append(
            Message(
                Mention("adjust"),
                " had no effect: the exact model keeps the capacities as they are.",
            )
        )
    notes.append(
        "The guarantee of placing at least 2/3 of the most possible does not carry over to couples."
    )
    return notes


def _refuse_options(options: Mapping[str, Any], adjust: object, too_large: bool) -> None:
    if not isinstance(adjust, str) or adjust not in ADJUSTMENTS:
        raise InputError(f"adjust is {adjust!r}. Use {listing(list(ADJUSTMENTS), joint='or')}.")
    if any(name in options for name in ("gamma", "delta", "unmatched_score")):
        raise InputError("Thresholds are not supported with couples. Leave them out.")
    if "favour" in options:
        raise InputError(
            "With couples, neither side has a best stable matching to favour. Leave it out."
        )
    if too_large:
        raise InputError(
            Message(
                f"The exact model would have over {LARGEST_MODEL:,} pairings and pairs of "
                "places. Leave out ",
                Mention("exact"),
                ", or shorten the couples' lists.",
            )
        )
