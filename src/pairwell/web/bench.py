"""What the workbench shows: the result, what the last change did, and one person's lot."""

from typing import Any

from pairwell.jobs.reviewing import explain
from pairwell.model.result import Result
from pairwell.output.report.html import view_of
from pairwell.output.rooms import in_order
from pairwell.web.board import Board, Difference
from pairwell.web.changes import changes_in, destinations, pending
from pairwell.web.workspace import Workspace

_MOST_ON_BOARD = 2000
_MOST_CHOICES = 6


def screen(workspace: Workspace) -> dict[str, Any]:
    job, board, before = workspace.step()
    outcome, market = board.outcome, board.market
    if before and len(before.company) != len(board.company):
        before = None
    is_small = market.n_agents * len(board.company) <= 3 * _MOST_ON_BOARD
    waiting = pending(job, workspace.job)
    return {
        "board": board,
        "view": view_of(outcome) if isinstance(outcome, Result) else None,
        "is_small": is_small,
        "difference": before and Difference(before, board, is_kept="keep" in job.options),
        "bars": board.bars(before),
        "pending": waiting,
        "changes": [change for change in changes_in(workspace.job) if change not in waiting],
        "can_keep": market.couples is None,
        "loses_goal": job.goal in ("popular", "trade"),
        "could_move_fewer": any("--goal ranks" in claim for claim in outcome.claims),
        "can_undo": len(workspace.steps) > 1,
        "names": _keys(board) if market.n_agents <= _MOST_ON_BOARD else [],
        "choice_count": min(
            _MOST_CHOICES, max(1, *(len(board.choices[v]) for v in [0, *board.people]))
        ),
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
