"""The options of `read` in plain words, and messages reworded for people with no terminal."""

from collections.abc import Iterable
from typing import Any

from pairwell.model.errors import Problem, placed
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, kind_of, mentions, worded
from pairwell.model.sides import place_side
from pairwell.output.roster import Noun, side_noun
from pairwell.reading.options import COLUMNS
from pairwell.reading.pipeline import LAYOUTS
from pairwell.web.methods import METHODS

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
    "two_sided": (
        "Who is paired?",
        {False: "People with each other", True: "People with places or mentors"},
    ),
    "absent": ("People chosen who never answered", {"keep": "Keep them", "drop": "Leave them out"}),
    "repeated": ("If a name has several rows", {"first": "Use the first", "last": "Use the last"}),
    "keep_unfinished": ("Unfinished answers", {True: "Use them"}),
    "skip_faulty_rows": ("Rows with faults", {True: "Skip those rows"}),
    "ignore_lower_quotas": ("The least that each place needs", {True: "Ignore those minimums"}),
    "header_row": ("The headings are in", {0: "No row"} | {r: f"Row {r}" for r in range(1, 21)}),
    "encoding": ("Text encoding", _ENCODINGS),
    "layout": ("Layout", {layout: layout for layout in LAYOUTS}),
}


# What the page calls the other options that a message may name.
_CONTROLS: dict[str, str] = {
    "scale": "Words of the scale",
    "sheet": "Sheet of the workbook",
    "capacities": "Add a file",
    "roster": "Class list",
    "supervisors": "Supervisors",
    "corrections": "Who is meant?",
    "row_roles": "Use this row",
    "unlisted": "Yes, place everyone",
    "capacity": "At most",
    "minimum": "At least",
    "may_close": "One with too few may close",
    "size": "Groups of a size",
    "count": "A number of groups",
    "slots": "Several periods",
    "each": "Up to",
    "whole": "Whole pairs",
    "trio": "Whoever is left over joins a pair",
    "together": "Keep two together",
    "apart": "Keep two apart",
    "without": "Leave someone out",
    "if_possible": "If possible",
    "keep": "Move as few as possible",
}
# The roles in a column's menu, besides the choices.
PEOPLE_ROLES = {
    "friend": "A friend, if possible",
    "together": "Must be with",
    "avoid": "Must not be with",
    "team": "Team, kept together",
    "id": "E-mail or number",
    "role": "Which side they are on",
}
PLACE_ROLES = {
    "capacity": "Takes at most",
    "minimum": "Needs at least",
    "offered": "When it runs",
    "optional": "May close",
    "supervisor": "Supervisor",
    "supervisor's limit": "Supervisor’s limit",
    "place": "Place that they offer",
}
_ROLES = {"name": "Name", "choice": "1st choice", "unused": "Other information"}
COLUMN_WORDS = {COLUMNS[role]: text for role, text in (_ROLES | PEOPLE_ROLES | PLACE_ROLES).items()}


def plainly(message: str | Problem) -> str:
    """Word a message for the page: it names a control wherever the command names a flag."""
    text = placed(message) if isinstance(message, Problem) else message
    return worded(text, _control, asides=False)


def _control(mention: Mention) -> str:
    keyword, value = mention
    if keyword in COLUMN_WORDS:
        return f"“{COLUMN_WORDS[keyword]}” in the menu over a column"
    if keyword == "goal" and value in METHODS:
        return f"“{METHODS[value].title}”"
    if keyword == "layout":
        return f"the “Layout” {value or ''}".strip()
    if keyword in SETTINGS:
        question, values = SETTINGS[keyword]
        return f"“{values.get(True if value is None else value, question)}”"
    if keyword in _CONTROLS:
        return f"“{_CONTROLS[keyword]}”"
    return f"the command’s {mention.as_flag()}"


def controls_named(problems: Iterable[Problem]) -> set[str]:
    """Return the options that are the way out of these, with "columns" for any column's role."""
    keywords = (mention.keyword for problem in problems for mention in mentions(problem.message))
    return {"columns" if keyword in COLUMN_WORDS else keyword for keyword in keywords}


def nouns(market: MarketData) -> tuple[Noun, Noun]:
    """Return the words for those who are placed, and for where they go."""
    second = bool(place_side(market))
    guests = side_noun(market, not second) if market.nouns[not second] else Noun("person", "people")
    hosts = side_noun(market, second) if market.nouns[second] else Noun("place", "places")
    return guests, hosts


def reading_notes(market: MarketData) -> list[str]:
    """Return the notes on the files, without what depends on answers that are still to come."""
    return [note for note in market.notes if kind_of(note) != "one_way"]
