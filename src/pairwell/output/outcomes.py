"""What a front does with whatever a job gives back: pairs, places, groups or a schedule.

Each function takes the keywords of `View`: `title`, `room_names`, `handout` and `wording`.
"""

from functools import partial
from typing import Any

from pairwell.model.grouping import Plan
from pairwell.model.result import Result
from pairwell.output.files.replacing import Location
from pairwell.output.view import View


def describe(outcome: Result | Plan, *, notes: bool = True, **shown: Any) -> str:
    from pairwell.output.text import text_of

    return text_of(View(outcome, **shown), notes=notes)


def to_dict(outcome: Result | Plan, **shown: Any) -> dict[str, Any]:
    from pairwell.output.files.result_json import stored_result

    return stored_result(View(outcome, **shown))


def render(outcome: Result | Plan, suffix: str, **shown: Any) -> bytes:
    """Return the content of a file that ends with one of `RESULT_SUFFIXES`."""
    from pairwell.output.files.write import content_of

    return content_of(View(outcome, **shown), suffix)


def save(outcome: Result | Plan, *paths: Location, **shown: Any) -> None:
    from pairwell.output.files.write import content_of, save_files

    save_files(outcome.market, paths, partial(content_of, View(outcome, **shown)))
