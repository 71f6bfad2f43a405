"""The options of `read` in plain words, and messages reworded for people with no terminal."""

import re
from typing import Any

from pairwell.model.market import MarketData
from pairwell.model.sides import place_side
from pairwell.output.roster import Noun, side_noun
from pairwell.reading.pipeline import LAYOUTS

_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}

# Each option that has a few values: its question, and the words for each value.
SETTINGS: dict[str, tuple[str, dict[Any, str]]] = {
    "best": ("Which numbers are best?", {"low": "Low, as in ranks", "high": "High, as in scores"}),
    "in_cell": ("Several names in one cell are", {"ranked": "In order", "tied": "Equally good"}),
    "transposed": (
        "Who does the choosing?",
        {False: "Each row", True: "Each column", "second": "Each column of the second table"},
    ),
    "two_sided": ("Who is paired?", {False: "Anyone with anyone", True: "Two separate sides"}),
    "absent": ("People chosen who never answered", {"keep": "Keep them", "drop": "Leave them out"}),
    "repeated": ("If a name has several rows", {"first": "Use the first", "last": "Use the last"}),
    "keep_unfinished": ("Unfinished answers", {True: "Use them"}),
    "skip_faulty_rows": ("Rows with faults", {True: "Skip those rows"}),
    "ignore_lower_quotas": ("Lower quotas", {True: "Ignore lower quotas"}),
    "header_row": ("The headings are in", {0: "No row"} | {r: f"Row {r}" for r in range(1, 21)}),
    "encoding": ("Text encoding", _ENCODINGS),
    "layout": ("Layout", {layout: layout for layout in LAYOUTS}),
}


def _flag(name: str, value: Any = True) -> str:
    dashed = name.replace("_", "-")
    return {True: f"--{dashed}", False: f"--no-{dashed}"}.get(value, f"--{dashed} {value}")


# Each flag that a message may name: the option whose control stands for it, and what that shows.
_CONTROLS = {
    **{_flag(name): (name, question) for name, (question, _) in SETTINGS.items()},
    **{
        _flag(name, value): (name, words)
        for name, (_, values) in SETTINGS.items()
        for value, words in values.items()
        if isinstance(value, bool | str)
    },
    "--one-pool": ("two_sided", SETTINGS["two_sided"][1][False]),
    "--second-transposed": ("transposed", SETTINGS["transposed"][1]["second"]),
    "--name-column": ("columns", "Name"),
    "--choice-column": ("columns", "1st choice, 2nd choice, …"),
    "--avoid-column": ("columns", "To avoid"),
    "--capacity-column": ("columns", "Capacity"),
    "--role-column": ("columns", "Side"),
    "--sheet": ("columns", "Sheet of the workbook"),
    "--scale": ("scale", "Words of the scale"),
    "--capacities": ("files", "Add a file"),
    "--ignore-column": ("columns", "To ignore"),
    "--minimum-column": ("columns", "Minimum"),
    "--supervisor-column": ("columns", "Supervisor"),
    "--place-column": ("columns", "Place"),
    "--roster": ("files", "Class list"),
    "--supervisors": ("files", "Supervisors"),
    "--unlisted last": ("job", "Yes, place everyone"),
    "--capacity": ("job", "At most"),
    "--may-close": ("job", "One with too few may close"),
    "--group-size": ("job", "Groups of"),
    "--whole": ("job", "Whole pairs"),
    "--trio": ("job", "Whoever is left over joins a pair"),
    "--together": ("job", "Keep together"),
}
# What stands in double quotes is the user's own text, and is passed over.
_QUOTED = '("[^"]*")'
_FLAG = re.compile(f"{_QUOTED}|{'|'.join(sorted(_CONTROLS, key=len, reverse=True))}")
_ASIDE = re.compile(rf'{_QUOTED}| \((?:[^()"]* )?--[a-z][^()"]*\)')
_TERMS = {
    "--exact": "the command’s exact search",
    "agents on one side": "on one side",
    "the roster": "the class list",
    "one pool": "one set of people",
    "this market": "this job",
}
_TERM = re.compile(rf"{_QUOTED}|(?:{'|'.join(_TERMS)})\b")
_ONE_WAY = re.compile(r"[\d,]+ one-way choice")


def without_flags(message: str) -> str:
    """Drop asides such as "(--best changes that)", and name a control in place of other flags."""
    message = _TERM.sub(lambda found: found[1] or _TERMS[found[0]], message)
    message = _ASIDE.sub(lambda found: found[1] or "", message)
    return _FLAG.sub(lambda found: found[1] or f"“{_CONTROLS[found[0]][1]}”", message)


def nouns(market: MarketData) -> tuple[Noun, Noun]:
    """Return the words for those who are placed, and for where they go."""
    second = bool(place_side(market))
    guests = side_noun(market, not second) if market.nouns[not second] else Noun("person", "people")
    hosts = side_noun(market, second) if market.nouns[second] else Noun("place", "places")
    return guests, hosts


def reading_notes(market: MarketData) -> list[str]:
    """Return the notes on the files, without what depends on answers that are still to come."""
    notes = [note.replace(", and so left unmatched:", ":") for note in market.notes]
    return [note for note in notes if not _ONE_WAY.match(note)]


def controls_named(message: str) -> set[str]:
    return {_CONTROLS[found[0]][0] for found in _FLAG.finditer(message) if not found[1]}
