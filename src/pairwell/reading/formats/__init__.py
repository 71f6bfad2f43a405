"""The formats that programs write, as opposed to the layouts of organisers' spreadsheets.

Every input passes through here, so each format is recognised from its opening, and the code that
reads it is imported only then.
"""

import re

from pairwell.model.building.choices import Choices
from pairwell.model.market import MarketData
from pairwell.reading.files.documents import Document
from pairwell.reading.formats.edge_header import edge_table_in
from pairwell.reading.formats.opening import OPENING_SIZE, opening, opening_lines
from pairwell.reading.reader import Reader, Request

INSTANCE_LAYOUTS = (
    "glasgow-hrt",
    "glasgow-smti",
    "glasgow-hrtc",
    "iain",
    "algmatch-hr",
    "algmatch-sm",
    "algmatch-sr",
    "roommates",
    "roommates-from-0",
    "graphmatching",
    "cooper-sm",
    "cooper-hr",
    "cooper-spa",
    "algmatch-spa",
)

_SECTION_MARKS = ("@PartitionA", "@PartitionB", "@PreferenceListsA", "@PreferenceListsB")
_COUNTS = re.compile(r"[0-9]+(\s+[0-9]+){0,2}")
_PREFLIB = re.compile(r"^ *#\s?\s?(ALTERNATIVE\sNAME\s\d|NUMBER\sALTERNATIVES\s?:)", re.I | re.M)
_NUMBERS = re.compile(r"[0-9({\[][0-9\s,:(){}\[\]]*")
_PREFLIB_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_JSON = re.compile(r'\{|\[\s*([\[{"]|$)')
# YAML has only indented lines, items and keys, and somewhere a list or an indented key.
_YAML_LINE = re.compile(r"[ \]%]|-(--| |$)|.*:( |$)")
_YAML_LIST = re.compile(
    r"^ *- |^[^:\n]*: +(\[|&\w|\{(?![^:{}\n]+\}))|:( +#.*)? *\n +[^:\n]*:", re.MULTILINE
)
# A separator outside any brackets.
_TYPED_LIST = re.compile(r"^\w[^:\n]*: +([^\[{# \n].*|[\[{][^\[\]{}\n]*[\]}] *)[,;>]", re.MULTILINE)


def _rankings(request: Request) -> Choices | None:
    if request.options.layout is None and not _is_nested(request.first):
        return None
    from pairwell.reading.formats.rankings import read_rankings

    return read_rankings(request)


def _is_nested(document: Document) -> bool:
    """Whether this is JSON or YAML."""
    lines = opening_lines(document, 20)
    if not lines:
        return False
    name, text = document.name.lower(), "\n".join(lines)
    is_json = _JSON.match(lines[0].lstrip()) or (name.endswith(".json") and "{" in text)
    if is_json or name.endswith((".yaml", ".yml")):
        return True
    # `Ann: Bo, Cy` is a typed list, and a survey's header may well hold `Choice: [Bo]`.
    is_yaml = all(map(_YAML_LINE.match, lines)) and ":" in text and _YAML_LIST.search(text)
    return bool(is_yaml) and not _TYPED_LIST.search(text)


def _preflib(request: Request) -> Choices | None:
    document = request.first
    is_named = document.kind == "text" and document.name.lower().endswith(_PREFLIB_SUFFIXES)
    if request.options.layout is None and not (is_named or _PREFLIB.search(opening(document))):
        return None
    from pairwell.reading.formats.preflib import read_preflib

    return read_preflib(request)


def _instance(request: Request) -> Choices | None:
    if request.options.layout is None and not _is_instance(request.first):
        return None
    from pairwell.reading.formats.instances.recognise import read_instance

    return read_instance(request)


def _is_instance(document: Document) -> bool:
    """Whether this opens like another solver's file, and not like a table under a title."""
    lines = [line.partition("#")[0].strip() for line in opening_lines(document, 20)]
    if any(line.startswith(_SECTION_MARKS) for line in lines):
        return True
    if not (lines and _COUNTS.fullmatch(lines[0]) and all(map(_NUMBERS.fullmatch, lines[1:2]))):
        return False
    if len(counts := lines[0].split()) == 3:
        return len(lines) > 1 and (":" in lines[1] or _has_three_blocks(document, counts))
    return len(counts) == 1 or not _is_pool_of_ids(document)


def _has_three_blocks(document: Document, counts: list[str]) -> bool:
    """Whether the ids start again where the counts say, or the lines are as many as they say."""
    students, *others = (int(count[:12]) for count in counts)
    lines = (line.partition("#")[0].split(maxsplit=3) for line in document.text.split("\n"))
    rows = [*filter(None, lines)][1:]
    ids = [row[0] for row in rows[: students + 1]]
    if 0 < students == len(set(ids)) < len(ids) and ids[0] == ids[-1] and all(others):
        return len(rows) > students + 1 and ids[0] in "01"
    is_table = len({row[0] for row in rows}) == len(rows) or len({*map(len, rows)}) == 1
    return len(rows) == students + sum(others) and not is_table


def _is_pool_of_ids(document: Document) -> bool:
    """Whether each line is another person's, who lists others. Two sides would repeat an id."""
    if len(document.data) >= OPENING_SIZE:
        return False
    rows = [cells for line in document.text.split("\n") if (cells := line.split())]
    ids = {own for own, *_ in rows}
    return len(ids) == len(rows) and all(
        own not in others and ids.issuperset(others) for own, *others in rows
    )


def _edges(request: Request) -> MarketData | None:
    found = edge_table_in(request)
    if found is None:
        return None
    from pairwell.reading.formats.edge_table import read_edge_table

    return read_edge_table(request, found)


READERS = (
    Reader("preflib", _preflib, ("scale",)),
    Reader("rankings", _rankings, ("corrections", "absent", "ignore_lower_quotas")),
    # Unless one is asked for, the first of these settles on the format itself.
    *(Reader(layout, _instance, ("ignore_lower_quotas",)) for layout in INSTANCE_LAYOUTS),
    Reader("edges", _edges, ("corrections", "best", "sheet", "separator", "header_row")),
)
