"""What a front does with whatever a job gives back."""

from typing import Any

from pairwell.model.result import Result
from pairwell.output.files.replacing import Location


def describe(outcome: Result, *, notes: bool = True) -> str:
    from pairwell.output import text

    return text.describe(outcome, notes=notes)


def to_dict(outcome: Result) -> dict[str, Any]:
    from pairwell.output.files.result_json import result_to_dict

    return result_to_dict(outcome)


def render(outcome: Result, suffix: str, *, handout: bool = False) -> bytes:
    from pairwell.output.files.write import render_result

    return render_result(outcome, suffix, handout=handout)


def save(outcome: Result, path: Location, *, handout: bool = False) -> None:
    from pairwell.output.files.write import save_files

    save_files(outcome.market, [path], lambda suffix: render(outcome, suffix, handout=handout))
