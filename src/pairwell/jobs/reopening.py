"""The result that a saved job holds. Opening it, even after an upgrade, moves nobody.

A file can claim anything, so its proofs are never taken on trust. If solving again gives the same
arrangement, that brings the proofs. Otherwise only what a check of it finds is claimed.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from pairwell.checks.given import read_given, trios_of
from pairwell.checks.groups import is_plan, plan_of
from pairwell.checks.verdict import Verdict
from pairwell.goals.engine.progress import Progress
from pairwell.goals.plan_reporting import Proved, reported
from pairwell.goals.rules.reporting import with_listings
from pairwell.goals.table import GOALS
from pairwell.jobs import reviewing
from pairwell.jobs.files import HeldFile, opened
from pairwell.jobs.job import Job
from pairwell.model.errors import InfeasibleError, InputError, Problem
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.messages import Message
from pairwell.model.read_back import named_slots
from pairwell.model.result import Result, trio_listing
from pairwell.model.words import counted
from pairwell.output.by_hand import by_hand_from
from pairwell.output.outcomes import to_dict
from pairwell.output.rooms import number_by_name
from pairwell.output.view import View
from pairwell.reading.results import read_result

_SECONDS_TO_CHECK = 20.0  # for a goal whose check may not end
_AS_SAVED = Message(
    "This is the result that was saved with the job. Only what could be checked again is claimed.",
    kind="as_saved",
)


def stored_in(file: HeldFile) -> dict[str, Any]:
    """Read the result that a bundle holds."""
    saved = read_result(opened(file))
    if not saved.settings or saved.tables:
        message = "the result in this saved job is damaged. Start from its inputs."
        raise InputError(Problem(message, file.name))
    return saved.settings


def reopened(
    job: Job,
    market: MarketData,
    stored: Mapping[str, Any],
    progress: Callable[[Progress], object] | None = None,
) -> Result | Plan:
    """`stored` is a result's JSON. One that was edited by hand may break rules, and says so."""
    if stored.get("edited"):
        return by_hand_from(market, stored)
    again = _solved_again(job, market, progress)
    if again and _arrangement(market, to_dict(again)) == _arrangement(market, stored):
        return again
    verdict = _checked(job, market, stored)
    if verdict.problems:
        return _failing(market, stored, verdict)
    outcome: Result | Plan
    if is_plan(stored):
        outcome = reported(replace(plan_of(market, stored), seed=_seed(job)), [], Proved())
        outcome = replace(outcome, claims=(verdict.finding, *outcome.claims))
    else:
        outcome = _matching(job, market, stored, verdict)
    return replace(outcome, own_notes=(_AS_SAVED, *outcome.own_notes))


def _solved_again(
    job: Job, market: MarketData, progress: Callable[[Progress], object] | None
) -> Result | Plan | None:
    """A search that only the clock or its user ends need not end where it did before."""
    if job.options.get("exact") or job.options.get("time_limit") is not None:
        return None
    try:
        return job.solve(market, progress)
    except (InputError, InfeasibleError):
        return None


def _arrangement(market: MarketData, stored: Mapping[str, Any]) -> list[Any]:
    """Return who is with whom, and under which numbers, in a form that can be compared."""
    slots = []
    for slot in named_slots(market, stored, "The saved result"):
        groups = [sorted(map(str, group)) for group in slot.groups]
        slots.append(groups if is_plan(stored) and market.graph.side is None else sorted(groups))
    if is_plan(stored):
        return slots
    edges, share = read_given(market, stored).shares
    return [slots, edges.tolist(), share.tolist(), stored.get("rooms")]


def _checked(job: Job, market: MarketData, stored: Mapping[str, Any]) -> Verdict:
    if is_plan(stored) or job.goal not in GOALS:
        return reviewing.check(market, stored, "groups")
    goal = GOALS[job.goal]
    notion = job.options.get("stability")
    limit = {"time_limit": _SECONDS_TO_CHECK} if "time_limit" in goal.check_options else {}
    return reviewing.check(market, stored, notion if notion in goal.notions else goal.name, **limit)


def _failing(market: MarketData, stored: Mapping[str, Any], verdict: Verdict) -> Result | Plan:
    """Show it as it is, with its faults, as one that was edited would be."""
    fault = f"The saved result no longer passes its check: {verdict.problems[0]}"
    if not is_plan(stored) and (read_given(market, stored).shares.share != 1).any():
        raise InputError(f"{fault} Start from the job's inputs.")
    outcome = by_hand_from(market, stored)
    return replace(outcome, own_notes=(Message(fault, kind="fails_check"), *outcome.own_notes))


def _matching(job: Job, market: MarketData, stored: Mapping[str, Any], verdict: Verdict) -> Result:
    given, names = read_given(market, stored), market.names
    trios = trios_of(market, given)
    changes = stored.get("capacity_changes", {}) if market.couples is not None else {}
    rooms = stored.get("rooms")
    result = Result(
        market,
        given.shares,
        job.goal,
        _seed(job),
        bound=float(market.graph.capacity.sum(dtype=float) / 2),
        options=stored.get("options", {}),
        proved=verdict.ok,
        blocking=tuple(verdict.blocking),
        capacity_changes={names.index(name): change for name, change in changes.items()},
        certificate=stored.get("certificate") if verdict.ok else None,
        claims=(_finding(verdict),),
        listings=(trio_listing(market, trios),) if trios else (),
        trios=tuple(trios),
        earlier_rooms=number_by_name(rooms) if isinstance(rooms, Mapping) else {},
        is_restored=True,
    )
    unmet = tuple(violation.sentence for violation in View(result).findings.unmet)
    return with_listings(replace(result, unmet=unmet), None)


def _finding(verdict: Verdict) -> str:
    if verdict.blocking and not verdict.finding:
        pairs = counted(len(verdict.blocking), "pair")
        return f"Checked again: every rule holds, but {pairs} would rather be together."
    return f"Checked again: every rule holds. {str(verdict).splitlines()[0].rstrip(':.')}."


def _seed(job: Job) -> int:
    return int(job.options.get("seed", 0))
