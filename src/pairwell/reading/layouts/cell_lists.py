"""Several names in one cell."""

import re
from collections.abc import Callable

from pairwell.reading import hints
from pairwell.reading.layouts.sheet import RANKED

TIED = re.compile(r"\s*[,，、┋]\s*")
_NUMBERING = re.compile(r"^\d+[.):] +(?=\D)")
_FIRST = re.compile(r"1[.)] +\D")
_BEFORE_NUMBERING = re.compile(r",? (?=\d+[.)] +\D)")
PRINTED_LIST = re.compile(r"""\[['"][^\[\]]*\]""")  # as a data frame writes one
_QUOTED = re.compile(r"""(['"])(.*?)\1""")
_PARENTHESES = re.compile(r"\([^()]+\)( ?\([^()]+\))+")
_BRACKETED = re.compile(r"\{([^{}]*)\}|\[([^\[\]]*)\]")
SIGNS = {"comma": ",", "space": " ", "none": ""}  # what the option `parted_by` spells out
_LONGEST_NAME = 4  # in pieces between commas


def names_in(cell: str, is_known: Callable[[str], bool], sign: str) -> list[list[str]]:
    """Split a cell into groups at semicolons, line breaks and braces, and those at the sign."""
    if is_known(cell):
        return [[cell]]
    if PRINTED_LIST.fullmatch(cell):
        return [[name] for _, name in _QUOTED.findall(cell) if name]
    groups = []
    for part in ranked_parts(cell):
        text = part.strip()
        if not is_known(text):
            inner = _BRACKETED.fullmatch(text)
            text = _NUMBERING.sub("", (inner[1] or inner[2] or "").strip() if inner else text)
        if is_known(text) or not sign:
            names = [text]
        else:
            names = between_commas(text, is_known) if sign == "," else text.split(sign)
        names = [name.strip() for name in names]
        groups.append([n for n in names if n and (is_known(n) or not hints.means_nobody(n))])
    return [group for group in groups if group]


def ranked_parts(cell: str) -> list[str]:
    """Split where an order is meant: at a mark, or before each number of "1. Bo 2. Cy"."""
    if _PARENTHESES.fullmatch(cell):
        return re.findall(r"\((.*?)\)", cell)
    cell = re.sub(r"(?<=\}), ?(?=\{)", ";", cell)
    return RANKED.split(_BEFORE_NUMBERING.sub(";", cell) if _FIRST.match(cell) else cell)


def between_commas(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """Split at commas, but keep "Ruiz, Ana" whole if that is someone's name."""
    pieces, names = TIED.split(text), list[str]()
    start = 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _LONGEST_NAME), start + 1, -1)
        end = next((end for end in ends if is_known(", ".join(pieces[start:end]))), start + 1)
        name = ", ".join(pieces[start:end])
        joined = [name] if is_known(name) else re.split(" and | or | & | ?/ ?", name)
        names += joined if all(map(is_known, joined)) else [name]
        start = end
    return names
