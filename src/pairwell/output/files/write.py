"""A result as a file or a data frame."""

import json
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError
from pairwell.model.escaping import csv_bytes, csv_cell
from pairwell.model.grouping import PLAN_FORMAT, Plan
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.stored import RESULT_FORMAT
from pairwell.output.files.replacing import Location, refuse_overwriting, replacing, suffix_of
from pairwell.output.files.result_json import json_text, settings_of, stored_result
from pairwell.output.files.result_tables import (
    Columns,
    handout_table,
    match_table,
    seat_table,
    with_unmatched,
)
from pairwell.output.view import View

RESULT_SUFFIXES = (".csv", ".xlsx", ".html", ".json")

# The options without which a check would ask another question than the one that was answered.
_OPTIONS_TO_CHECK = ("break_ties", "stability", "keep")
_SETTINGS_TO_KEEP = ("read_options", "rules", "rooms", "capacity_changes", "edited", "room_names")


def save_files(
    market: MarketData, paths: Iterable[Location], render: Callable[[str], bytes]
) -> None:
    """Write each file in the format that its name ends with, replacing none until all are ready."""
    with ExitStack() as drafts:
        for path in paths:
            suffix = suffix_of(path, RESULT_SUFFIXES)
            refuse_overwriting(path, (name for name, _ in market.sources))
            file = drafts.enter_context(replacing(path))
            file.write(render(suffix))
            file.flush()


def content_of(view: View, suffix: str) -> bytes:
    suffix = suffix_of(f"result{suffix}", RESULT_SUFFIXES)
    if suffix == ".csv":
        return csv_bytes(_csv_text(view))
    if suffix == ".xlsx":
        from pairwell.output.files.result_xlsx import workbook_bytes

        return workbook_bytes(view)
    if suffix == ".html":
        from pairwell.output.report.html import render_report

        text = render_report(view)
    else:
        text = json_text(stored_result(view))
    return text.encode(errors="backslashreplace")


def result_to_frame(result: Result, library: str) -> Any:
    table = match_table(result)
    if library == "polars":
        import polars as pl

        types = {"share": pl.Float64, "edge": pl.Int64, "rank_a": pl.Int64, "rank_b": pl.Int64}
        for end in "ab":
            # A Polars column has one type.
            if not any(set(map(type, table[end])) <= {kind} for kind in (str, int, float)):
                table[end] = list(map(str, table[end]))
        return pl.DataFrame(table, schema_overrides=types)
    if library != "pandas":
        raise InputError(f'library is {library!r}. Use "pandas" or "polars".')
    try:
        import pandas as pd
    except ImportError:
        raise InputError(
            'pandas is not installed. Install it, or use to_frame("polars").'
        ) from None
    kinds = {"share": "float64", "edge": "int64", "rank_a": "Int64", "rank_b": "Int64"}
    return pd.DataFrame(table).astype(kinds)


def _csv_text(view: View) -> str:
    result = view.outcome
    if isinstance(result, Plan):
        table = seat_table(view)
    else:
        table = with_unmatched((handout_table if view.handout else match_table)(result), result)
    if not view.handout and (settings := _settings_to_check(view)):
        rows = len(next(iter(table.values())))
        table["settings"] = [json.dumps(settings, ensure_ascii=False), *[None] * rows][:rows]
    lines = map(",".join, zip(*(_cells(table, heading) for heading in table), strict=True))
    return "\n".join([",".join(table), *lines, ""])


def _cells(table: Columns, heading: str) -> Iterable[str]:
    column = table[heading]
    if heading in ("share", "rank_a", "rank_b"):  # few distinct values, and none to escape
        texts = {x: f"{x:g}" if heading == "share" else csv_cell(x) for x in set(column)}
        return map(texts.__getitem__, column)
    return [
        x if type(x) is str and x[:1].isalpha() and x.replace(" ", "").isalnum() else csv_cell(x)
        for x in column
    ]


def _settings_to_check(view: View) -> dict[str, Any]:
    """Return what `check` cannot tell from the rows alone. For pairs there is usually nothing."""
    result, stored = view.outcome, settings_of(view)
    if isinstance(result, Plan):
        return {"format": PLAN_FORMAT, "goal": result.goal, **stored}
    needed = (*GOALS[result.goal].check_options, *_OPTIONS_TO_CHECK)
    options = {k: v for k, v in stored["options"].items() if k in needed}
    goal = {} if result.goal == DEFAULT_GOAL else {"goal": result.goal, "seed": result.seed}
    parts = {"options": options} | {key: stored.get(key) for key in _SETTINGS_TO_KEEP}
    settings = goal | {key: part for key, part in parts.items() if part}
    return settings and {"format": RESULT_FORMAT, **settings}
