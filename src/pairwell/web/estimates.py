"""What follows the answers on the screen of rules: their list, and what each method would give."""

from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import counted, number
from pairwell.output.rooms import in_order
from pairwell.output.view import View
from pairwell.rules.priority import Priority
from pairwell.web import changes, demand, rule_list
from pairwell.web.methods import METHODS, jobs_to_compare
from pairwell.web.rule_offers import Offers
from pairwell.web.runs import Run, Task
from pairwell.web.workspace import Workspace

_MOST_COSTED = 5
_MOST_NAMES = 5000


def started(workspace: Workspace, *, every: bool, keep: bool) -> dict[str, Any]:
    """Start each method, and the first once more without each wish. Return what the page shows."""
    job, read = workspace.job, workspace.market()
    try:
        market = job.ruled(workspace.market(job))
    except InputError:  # the runs say why
        market = read
    jobs = jobs_to_compare(job, market, every=every)
    before = workspace.step() if keep else None
    if before:
        kept = {key: changes.keeping(each, before.view) for key, each in jobs.items()}
        jobs = {key: each for key, each in kept.items() if each.goal == jobs[key].goal}
    tasks = {key: Task(each) for key, each in jobs.items()}

    entries = rule_list.entries(job, read)
    wishes = [entry for entry in entries if entry.is_wish][:_MOST_COSTED]
    costs = {entry: f"without-{at}" for at, entry in enumerate(wishes)}
    first = next(iter(jobs.values()))
    tasks |= {key: Task(first, entry.rules) for entry, key in costs.items()}
    workspace.start(tasks, before)

    offers, slots = Offers(job, market), job.options.get("slots", 1)
    has_demand = market.graph.side is not None and market.couples is None
    wanted = demand.demand_for_places(market, slots) if has_demand else []
    return {
        "methods": {key: METHODS[key] for key in jobs},
        "entries": entries,
        "costs": costs,
        "suggestions": offers.suggestions(),
        "rule_forms": offers.forms,
        "slots": slots,
        "names": names_to_pick(market),
        "demand": wanted,
        "takes_several": slots > 1 or "each" in job.rules,
        "is_demand_cut": len(wanted) == demand.MOST_SHOWN,
    }


def names_to_pick(market: MarketData) -> list[str]:
    if market.n_agents > _MOST_NAMES:
        return []
    return sorted(map(market.names.key, range(market.n_agents)), key=in_order)


def of_run(workspace: Workspace, run: Run) -> dict[str, Any]:
    """Return what is shown of a run that is done."""
    assert run.view
    view, first = run.view, next(iter(workspace.runs.values()))
    if run.task.ignoring:
        return {"cost": _cost(first.view, view) if first.view else ""}
    remarks = (
        [f"Everyone counts {view.n_slots} times: once for each {view.slot_word}."]
        if view.is_schedule
        else []
    )
    if unmet := len(view.unmet):
        remarks.append(f"{counted(unmet, 'wish is', 'wishes are')} not met.")
    if rivals := len(getattr(view.outcome, "blocking", ())):
        remarks.append(f"In {counted(rivals, 'case')}, two would rather be with each other.")
    if view.market.rules.of(Priority) and run.job.goal != "stable":
        remarks.append("Here “Who goes first” only decides between equally good results.")
    return {"bars": [bar for bar in view.bars() if bar.amount or bar.is_choice], "remarks": remarks}


def _cost(view: View, without: View) -> str:
    ours, theirs = _figures(view), _figures(without)
    changed = [
        f"{name}: {number(ours[name])} with it, {number(theirs[name])} without."
        for name in ours
        if ours[name] != theirs[name]
    ]
    return " ".join(changed) or "It costs nothing: people get the same choices without it."


def _figures(view: View) -> dict[str, float]:
    ranks = [
        rank
        for assignment in view.assignments
        for v in view.people
        for other, rank in view.choices[v].items()
        if assignment.are_together(v, other)
    ]
    figures: dict[str, float] = {"People with none of their choices": len(view.disappointed)}
    if not view.has_sides:
        return figures | {"Choices met": len(ranks)}
    average = round(sum(ranks) / max(1, len(ranks)), 2)
    return figures | {"First choices": ranks.count(1), "Average choice": average}
