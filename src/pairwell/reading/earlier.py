"""Files of names that are not choices: results from before the market changed, and owners."""

import base64
import json
import re
import zlib
from html import unescape
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.reading.files.documents import Document, Source, load
from pairwell.reading.results import is_report, saved_result

_MOST_UNPACKED = 2**30


def read_earlier(source: Source, market: MarketData) -> Any:
    """Return a saved result by its names, some of which may have left the market since."""
    document = load(source)
    if is_report(document):
        return _pairs_in_report(document)
    matching, _ = saved_result(document).matching(market, strangers=True)
    return matching


def read_owners(source: Source, market: MarketData) -> dict[str, list[str]]:
    """Return the first column's names, each with those beside it."""
    table = load(source).tables[0]
    if table.width != 2:
        raise InputError(table.problem("give two columns: the owner, and what they own."))
    if any(map(market.names.find, table.headings)):
        table = table.headless()
    owners: dict[str, list[str]] = {}
    for row, (one, other) in enumerate(zip(*table.columns, strict=True)):
        if other and not one:
            raise InputError(
                table.problem("a name is missing. Fill it in, or remove the row.", row, 0)
            )
        if other:
            owners.setdefault(one, []).append(other)
    return owners


def _pairs_in_report(document: Document) -> list[list[str]]:
    """Each row of the table of everyone holds a name and then the partners', a line each."""
    try:
        if packed := re.search(r'<div class="people[^"]*" data-rows="([^"]*)"', document.text):
            text = zlib.decompressobj(31).decompress(base64.b64decode(packed[1]), _MOST_UNPACKED)
            rows = [str(names) for names, _ in json.loads(text)]
        else:
            rows = list(map(unescape, re.findall(r'<tr data-names="([^"]*)"', document.text)))
    except (ValueError, TypeError, RecursionError, zlib.error):
        rows = []
    if not rows:
        raise document.error("this page holds no result. Use the .json, .csv or .xlsx result.")
    pairs: dict[frozenset[str], list[str]] = {}
    for own, *partners in (row.removesuffix("\n").split("\n") for row in rows):
        for partner in partners:
            pairs.setdefault(frozenset((own, partner)), [own, partner])
    return list(pairs.values())
