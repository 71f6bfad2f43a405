"""What a front does with whatever a job gives back: pairs, or a plan of groups or slots."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pairwell.model.result import Result
from pairwell.output import text
from pairwell.output.files.replacing import Location
from pairwell.output.files.result_json import result_to_dict
from pairwell.output.files.write import render_result, save_files

if TYPE_CHECKING:
    from pairwell.model.grouping import Plan


def describe(outcome: Result | Plan, *, notes: bool = True) -> str:
    if isinstance(outcome, Result):
        return text.describe(outcome, notes=notes)
    from pairwell.output.groups.text import describe_plan

    return describe_plan(outcome, notes=notes)


def to_dict(outcome: Result | Plan) -> dict[str, Any]:
    if isinstance(outcome, Result):
        return result_to_dict(outcome)
    from pairwell.output.groups.files import plan_to_dict

    return plan_to_dict(outcome)


def render(outcome: Result | Plan, suffix: str, *, handout: bool = False) -> bytes:
    if isinstance(outcome, Result):
        return render_result(outcome, suffix, handout=handout)
    from pairwell.output.groups.files import render_plan

    return render_plan(outcome, suffix, handout=handout)


def save(outcome: Result | Plan, path: Location, *, handout: bool = False) -> None:
    save_files(outcome.market, [path], lambda suffix: render(outcome, suffix, handout=handout))
