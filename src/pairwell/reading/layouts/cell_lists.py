"""Several names in one cell."""

import re
from collections.abc import Callable

from pairwell.reading import hints

# Ids such as "h1 h2" need only a space between them.
_ID = r"(?:[a-zA-Z]?\d+(?: |$))"
RANKED = re.compile(rf"[;\n>→；|]|(?<=\d) (?={_ID}{{4}}|{_ID}{{1,3}}$)|(?<=[}}\]]) ?(?=[{{\[])")
PIECES = re.compile(rf"[,，、┋{{}}]|{RANKED.pattern}")
_CONJUNCTION = re.compile(r"(?:^| )(?:and|or|und|et|y|&|\+) | ?/ ?")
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


def pieces_of(cell: str) -> list[str]:
    """Part a cell at every usual mark, as if no name held one."""
    if cell.isalnum():
        return [cell]
    return [name for group in names_in(cell, lambda _: False, ",") for name in group]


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
        # One known name is enough, so that a slip in another is judged on its own.
        joined = [name] if is_known(name) else _CONJUNCTION.split(name)
        names += joined if any(map(is_known, joined)) else [name]
        start = end
    return names
