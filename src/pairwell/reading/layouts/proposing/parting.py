"""What could stand between several names in one cell."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from pairwell.reading.layouts.cell_lists import PIECES, RANKED, TIED, between_commas
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

_FEWEST_CELLS = 3  # in which two pieces must stand together, to be taken for one name


def lists_in(column: Column, known: frozenset[str]) -> list[list[str]]:
    """Return the keys of the names in each sampled row, where one column holds a whole list."""
    sign = next((sign for sign in " /" if _is_parted_by(sign, column, known)), None)
    return [
        [said] if said in known else said.split(sign) if said and sign else pieces
        for said, pieces in zip(column.said, column.lists, strict=True)
    ]


def parting_sign(columns: Sequence[Column], known: frozenset[str]) -> str:
    """Say what parts names. A comma may be part of them, as in "Ruiz, Ana"."""
    for sign, name in ((" ", "space"), ("/", "/")) if len(columns) == 1 else ():
        if _is_parted_by(sign, columns[0], known):
            return name

    def is_known(name: str) -> bool:
        return key(name) in known

    cells = {cell for column in columns for cell in column.sample}
    parts = {part.strip() for cell in cells for part in RANKED.split(cell)}
    lists = [between_commas(part, is_known) for part in parts if not is_known(part)]
    pieces = {piece.strip("{}[]") for names in lists if len(names) > 1 for piece in names}
    if any(piece in parts or is_known(piece) for piece in pieces):
        return "comma"
    whole = sum("," in part and is_known(part) for part in parts)
    is_list = parts == cells and (not whole or any(p.count(",") > 1 for p in parts))
    return "comma" if len(columns) == 1 and is_list else "none"


def names_with_commas(column: Column, known: frozenset[str]) -> set[str]:
    """Find the keys of titles such as "Law, ethics and AI", whose pieces never stand apart."""
    lists = [TIED.split(cell) for cell in set(column.cells[:2000]) if cell]
    counts = Counter(piece for pieces in lists for piece in pieces)
    together = Counter(pair for pieces in lists for pair in pairwise(pieces))
    follower: dict[str, str] = defaultdict(str)
    for (left, right), count in together.items():
        is_sure = count >= _FEWEST_CELLS or (right[:1].islower() and left[:1].isupper())
        is_free = key(left) not in known and key(right) not in known
        if counts[left] == counts[right] == count and is_sure and is_free and left != right:
            follower[left] = right
    names = set()
    for first in follower.keys() - follower.values():
        pieces = [first]
        while pieces[-1] in follower:
            pieces.append(follower[pieces[-1]])
        names.add(key(", ".join(pieces)))
    return names


def _is_parted_by(sign: str, column: Column, known: frozenset[str]) -> bool:
    """Whether cells hold names with only this sign between them: known, or in changing orders."""
    cells = set(column.sample) if column.kind == "text" else set()
    lists = [cell.split(sign) for cell in cells if sign in cell]
    if not lists or any(
        PIECES.search(c) or "(" in c or (sign in c and key(c) in known) for c in cells
    ):
        return False
    words = Counter(word for cell in cells for word in cell.split(sign))
    if 10 * sum(n for word, n in words.items() if key(word) in known) >= 9 * words.total():
        return True
    moving = {first for first, *_ in lists} & {word for _, *rest in lists for word in rest}
    return 2 * len(words) <= words.total() and 2 * len(moving) >= max(len(words), 3)
