"""A result as a file or a data frame."""

import json
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import Any

from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError
from pairwell.model.escaping import csv_bytes, csv_cell
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.stored import RESULT_FORMAT
from pairwell.output.files.replacing import Location, refuse_overwriting, replacing, suffix_of
from pairwell.output.files.result_json import (
    handout_to_dict,
    json_text,
    result_to_dict,
    settings_of,
)
from pairwell.output.files.result_tables import Columns, handout_table, match_table, with_unmatched

RESULT_SUFFIXES = (".csv", ".xlsx", ".html", ".json")

# The options without which a check would ask another question than the one that was answered.
_OPTIONS_TO_CHECK = ("break_ties", "stability", "keep")


def save_result(result: Result, *paths: Location, handout: bool = False) -> None:
    save_files(result.market, paths, partial(render_result, result, handout=handout))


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


def render_result(result: Result, suffix: str, *, handout: bool = False) -> bytes:
    """Return the content of a file that ends with one of `RESULT_SUFFIXES`."""
    suffix = suffix_of(f"result{suffix}", RESULT_SUFFIXES)
    if suffix == ".csv":
        return csv_bytes(_csv_text(result, handout))
    if suffix == ".xlsx":
        from pairwell.output.files.result_xlsx import workbook_bytes

        return workbook_bytes(result, handout=handout)
    if suffix == ".html":
        from pairwell.output.report.html import render_report

        text = render_report(result, handout=handout)
    else:
        text = json_text(handout_to_dict(result) if handout else result_to_dict(result))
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


def _csv_text(result: Result, handout: bool) -> str:
    table = with_unmatched(handout_table(result) if handout else match_table(result), result)
    if not handout and (settings := _settings_to_check(result)):
        text = json.dumps({"format": RESULT_FORMAT, **settings}, ensure_ascii=False)
        table["settings"] = [text] + [None] * (len(table["a"]) - 1)
    lines = map(",".join, zip(*(_cells(table, heading) for heading in table), strict=True))
    return "\n".join([",".join(table), *lines, ""])


def _cells(table: Columns, heading: str) -> Iterable[str]:
    column = table[heading]
    if heading in ("share", "rank_a", "rank_b"):  # few distinct values, and none to escape
        texts = {x: f"{x:g}" if heading == "share" else csv_cell(x) for x in set(column)}
        return map(texts.__getitem__, column)
    return [x if type(x) is str and x.isalnum() else csv_cell(x) for x in column]


def _settings_to_check(result: Result) -> dict[str, Any]:
    """Return what `check` cannot tell from the pairs alone. Usually there is nothing."""
    stored = settings_of(result)
    needed = (*GOALS[result.goal].check_options, *_OPTIONS_TO_CHECK)
    options = {k: v for k, v in stored["options"].items() if k in needed}
    goal = {} if result.goal == DEFAULT_GOAL else {"goal": result.goal, "seed": result.seed}
    parts = {key: stored.get(key) for key in ("read_options", "rules", "rooms", "capacity_changes")}
    return goal | {key: part for key, part in {"options": options, **parts}.items() if part}
