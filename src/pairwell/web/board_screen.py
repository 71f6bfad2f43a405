"""What the screen of the board shows: the result, what needs a look, and the last change."""

from typing import Any

from pairwell.goals.table import EVERY_GOAL
from pairwell.model.messages import kind_of
from pairwell.model.result import Result
from pairwell.model.words import counted, listing, party, printable
from pairwell.output.difference import Difference
from pairwell.output.remedies import remedies
from pairwell.output.summary import headline, proofs
from pairwell.output.view import View
from pairwell.rules.friends import Friends
from pairwell.web import rule_list
from pairwell.web.board import Board, can_edit
from pairwell.web.colours import Colouring
from pairwell.web.effects import effects_of
from pairwell.web.estimates import names_to_pick
from pairwell.web.steps import Step
from pairwell.web.traits import Trait, traits_of, used_by_rules
from pairwell.web.workspace import Workspace

_MOST_ON_BOARD = 5000
_MOST_CHOICES = 6
# The listings that the board shows in its own way.
_SHOWN_OTHERWISE = ("trio", "unmet")


def screen(workspace: Workspace) -> dict[str, Any]:
    step = workspace.step()
    job, view, market = step.job, step.view, step.view.market
    before = step.before if step.before and step.before.n_slots == view.n_slots else None
    in_use = used_by_rules(market)
    traits = [trait for trait in traits_of(market) if _can_colour(trait)]
    colouring = _colouring(workspace.colour_by, traits, in_use)
    others = [
        Colouring(t)
        for t in in_use
        if _can_colour(t) and t.title != (colouring and colouring.title)
    ]
    board = Board(step, before, colouring, others)
    is_small = market.n_agents * view.n_slots <= _MOST_ON_BOARD
    longest = max((len(view.choices[v]) for v in view.people), default=0)
    exempt = {v for agents in view.exempt.values() for v in agents if view.is_person[v]}
    return {
        **_proved(view),
        **_last_change(step, before),
        "headline": headline(view),
        "warning": next((n for n in view.outcome.own_notes if kind_of(n) == "as_saved"), ""),
        "faults": view.faults,
        "disappointed": _named(view, view.disappointed.tolist()),
        "exempt": _named(view, list(exempt)),
        "unmet": view.unmet,
        "slots": [board.cards(slot) for slot in range(view.n_slots)] if is_small else [],
        "n_slots": view.n_slots,
        "slot_word": view.slot_word,
        "has_marks": longest > 0,
        "colourable": [trait.title for trait in traits],
        "colouring": colouring,
        "bars": [bar for bar in view.bars(before) if bar.amount or bar.gain or bar.is_choice],
        "entries": rule_list.entries(job, workspace.market(job)),
        "pins": {rule_list.key_of("together", rule) for rule in step.pins.rules},
        "job_title": view.title,
        "can_edit": can_edit(step),
        "can_undo": len(workspace.steps) > 1,
        "can_keep": market.couples is None,
        "is_edited": view.outcome.is_edited,
        "is_kept": "keep" in job.options,
        "loses_goal": "keep" not in EVERY_GOAL[job.goal].options,
        "names": names_to_pick(market),
        "rule_traits": in_use,
        "choice_count": min(_MOST_CHOICES, longest),
        "has_friends": bool(market.rules.of(Friends)),
    }


def _can_colour(trait: Trait) -> bool:
    return trait.is_kind or trait.is_measure


def _colouring(wanted: str | None, traits: list[Trait], in_use: list[Trait]) -> Colouring | None:
    """Until the organiser chooses, it is by a column that a rule uses."""
    if wanted is None:
        wanted = next((trait.title for trait in in_use if _can_colour(trait)), "")
    return next((Colouring(trait) for trait in traits if trait.title == wanted), None)


def _named(view: View, people: list[int]) -> list[tuple[str, str]]:
    return [(view.names.key(v), view.name(v)) for v in view.sorted(people)]


def _proved(view: View) -> dict[str, Any]:
    outcome, market = view.outcome, view.market
    found: dict[str, Any] = {
        "proved": proofs(view),
        "notes": outcome.notes,
        "listings": [each for each in outcome.listings if each.key not in _SHOWN_OTHERWISE],
    }
    if not isinstance(outcome, Result) or outcome.is_edited:
        return found | {"remedies": [], "blocking": [], "seats_moved": []}
    return found | {
        "remedies": remedies(view),
        "blocking": [printable(f"{party(a)} and {party(b)}") for a, b in outcome.blocking],
        "seats_moved": [
            (view.name(v), market.capacity_of(v), market.capacity_of(v) + change)
            for v, change in sorted(outcome.capacity_changes.items())
        ],
    }


def _last_change(step: Step, before: View | None) -> dict[str, Any]:
    """A change by hand is told in the dock, and what solving again did in a table."""
    if before is None or step.deed:
        effects = effects_of(before, step.view) if before else []
        return {"title": step.deed, "effects": effects, "moves": None}
    difference = Difference(before, step.view)
    moved = counted(len(difference.moves), "move") if difference.moves else "Nobody moved"
    summary = [f"{moved}."]
    if difference.left:
        summary.append(f"No longer here: {listing(difference.left, 20)}.")
    for people, words in (difference.losers, "A worse"), (difference.gainers, "A better"):
        if people:
            summary.append(f"{words} choice than before for {len(people):,}.")
    return {
        "title": f"Solved again. {summary[0]}",
        "effects": effects_of(before, step.view),
        "moves": [*difference.moves, *difference.joined],
        "summary": " ".join(summary),
        "could_move_fewer": "fewer_would_move" in map(kind_of, step.view.outcome.claims),
    }
