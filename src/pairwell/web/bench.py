"""What the workbench shows: the result, what the last change did, and one person's lot."""

from typing import Any

from pairwell.goals.table import EVERY_GOAL
from pairwell.jobs.reviewing import explain
from pairwell.model.result import Result
from pairwell.model.words import party, printable
from pairwell.output.difference import Difference
from pairwell.output.remedies import remedies
from pairwell.output.rooms import in_order
from pairwell.output.summary import proofs
from pairwell.web.board import Board
from pairwell.web.changes import changes_in, destinations, pending
from pairwell.web.workspace import Workspace

_MOST_ON_BOARD = 5000
_MOST_CHOICES = 6


def screen(workspace: Workspace) -> dict[str, Any]:
    job, board, before = workspace.step()
    outcome, market = board.outcome, board.market
    if before and before.n_slots != board.n_slots:
        before = None
    waiting = pending(job, workspace.job)
    longest = max((len(board.choices[v]) for v in board.people), default=0)
    return _words(board) | {
        "board": board,
        "is_small": market.n_agents * board.n_slots <= _MOST_ON_BOARD,
        "difference": before and Difference(before, board),
        "bars": board.bars(before),
        "pending": waiting,
        "changes": [change for change in changes_in(workspace.job) if change not in waiting],
        "can_keep": market.couples is None,
        "loses_goal": "keep" not in EVERY_GOAL[job.goal].options,
        "could_move_fewer": any("--goal ranks" in claim for claim in outcome.claims),
        "can_undo": len(workspace.steps) > 1,
        "names": _keys(board) if market.n_agents <= _MOST_ON_BOARD else [],
        "choice_count": min(_MOST_CHOICES, longest),
    }


def _words(board: Board) -> dict[str, list[Any]]:
    outcome = board.outcome
    if not isinstance(outcome, Result):
        return {"proved": [*outcome.claims], "remedies": [], "blocking": [], "seats_moved": []}
    market = outcome.market
    return {
        "proved": proofs(board),
        "remedies": remedies(board),
        "blocking": [printable(f"{party(a)} and {party(b)}") for a, b in outcome.blocking],
        "seats_moved": [
            (printable(market.names[v]), market.capacity_of(v), market.capacity_of(v) + change)
            for v, change in sorted(outcome.capacity_changes.items())
        ],
    }


def person(board: Board, who: str) -> dict[str, Any]:
    v = board.names.index(who.strip())
    key = board.names.key(v)
    return {
        "board": board,
        "agent": v,
        "key": key,
        "explanation": explain(board.market, board.outcome, key),
        "destinations": destinations(board, v),
    }


def _keys(board: Board) -> list[str]:
    return sorted(map(board.names.key, range(board.market.n_agents)), key=in_order)
