"""Several names in one cell."""

import re
from collections.abc import Callable

from pairwell.reading import hints
from pairwell.reading.layouts.sheet import RANKED, Column

_TIED = re.compile(r"\s*[,，、┋]\s*")
_NUMBERING = re.compile(r"^\d+[.):] +(?=\D)")
_FIRST = re.compile(r"1[.)] +\D")
_BEFORE_NUMBERING = re.compile(r",? (?=\d+[.)] +\D)")
_PRINTED_LIST = re.compile(r"""\[['"][^\[\]]*\]""")  # as a data frame writes one
_QUOTED = re.compile(r"""(['"])(.*?)\1""")
_LONGEST_NAME = 4  # in pieces between commas


def names_in(cell: str, is_known: Callable[[str], bool], commas: bool) -> list[list[str]]:
    """Split a cell into groups at semicolons and line breaks, and those at commas."""
    if is_known(cell):
        return [[cell]]
    if _PRINTED_LIST.fullmatch(cell):
        return [[name] for _, name in _QUOTED.findall(cell) if name]
    groups = []
    for part in _ranked_parts(cell):
        text = part.strip()
        text = text if is_known(text) else _NUMBERING.sub("", text)
        names = [text] if is_known(text) or not commas else between_commas(text, is_known)
        groups.append([n for n in names if n and (is_known(n) or not hints.means_nobody(n))])
    return [group for group in groups if group]


def _ranked_parts(cell: str) -> list[str]:
    """Split where an order is meant: at a mark, or before each number of "1. Bo 2. Cy"."""
    return RANKED.split(_BEFORE_NUMBERING.sub(";", cell) if _FIRST.match(cell) else cell)


def between_commas(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """Split at commas, but keep "Ruiz, Ana" whole if that is someone's name."""
    pieces, names = _TIED.split(text), list[str]()
    start = 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _LONGEST_NAME), start + 1, -1)
        end = next((end for end in ends if is_known(", ".join(pieces[start:end]))), start + 1)
        name = ", ".join(pieces[start:end])
        joined = [name] if is_known(name) else re.split(" and | or | & | ?/ ?", name)
        names += joined if all(map(is_known, joined)) else [name]
        start = end
    return names


def splits_at_commas(columns: list[Column], is_known: Callable[[str], bool]) -> bool:
    """Whether commas separate names, rather than being part of them as in "Ruiz, Ana"."""
    cells = {cell for column in columns for cell in column.sample}
    parts = {part.strip() for cell in cells for part in RANKED.split(cell)}
    pieces = {
        piece
        for part in parts
        if not is_known(part) and _TIED.search(part)
        for piece in _TIED.split(part)
    }
    if any(piece in parts or is_known(piece) for piece in pieces):
        return True
    whole = sum("," in part and is_known(part) for part in parts)
    return (
        len(columns) == 1 and parts == cells and (not whole or any(p.count(",") > 1 for p in parts))
    )


def order_in_cell(column: Column) -> str:
    """Say whether one cell's names are "ranked" or "tied". Commas mark a checkbox question."""
    if hints.UNORDERED.within(column.words):
        return "tied"
    ranked = hints.ORDERED.within(column.words) or any(
        len(_ranked_parts(cell)) > 1 or _PRINTED_LIST.fullmatch(cell) for cell in column.sample
    )
    return "ranked" if ranked else "tied"
