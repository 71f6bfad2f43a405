"""Who the names in an edge table's columns a and b are, and whether they form two sides."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairwell.model.building.edges import evident_sides
from pairwell.model.graph import Bools, Ints
from pairwell.model.names import loose
from pairwell.model.words import listing, quoted
from pairwell.reading.formats.edge_cells import Texts


class Ends(NamedTuple):
    names: list[str]
    a: Ints
    b: Ints
    side: Bools | None
    notes: list[str]


def ends_of(a: Texts, b: Texts, two_sided: bool | None) -> Ends:
    if two_sided or (two_sided is None and _capitals_against_small(a.distinct, b.distinct)):
        (first, (ends_a,), notes), (second, (ends_b,), more) = _agents(a), _agents(b)
        side = np.arange(len(first) + len(second)) >= len(first)
        return Ends(first + second, ends_a, ends_b + len(first), side, notes + more)
    names, (ends_a, ends_b), notes = _agents(a, b)
    sides = evident_sides(len(names), ends_a, ends_b) if two_sided is None else None
    return Ends(names, ends_a, ends_b, sides, notes)


def _capitals_against_small(a: Sequence[str], b: Sequence[str]) -> bool:
    """Whether these are a textbook's sides: A, B and C against a, b and c."""
    if any(len(name) > 1 for column in (a, b) for name in column):
        return False
    first, second = "".join(a), "".join(b)
    return (first.isupper() and second.islower()) or (first.islower() and second.isupper())


def _agents(*columns: Texts) -> tuple[list[str], list[Ints], list[str]]:
    """Number the agents as they appear. Each keeps the commonest of its spellings."""
    spellings: dict[str, int] = {}
    recoded = [
        np.array([spellings.setdefault(cell, len(spellings)) for cell in column.distinct], np.int32)
        for column in columns
    ]
    names = list(spellings)
    spelt = [codes[column.codes] for codes, column in zip(recoded, columns, strict=True)]
    uses = sum((np.bincount(codes, minlength=len(names)) for codes in spelt), np.int64(0))
    used = np.flatnonzero(uses).tolist()
    agents: dict[str, int] = {}
    agent = np.zeros(len(names), np.int32)
    agent[used] = [agents.setdefault(loose(names[at]), len(agents)) for at in used]
    if len(agents) == len(names):
        return names, spelt, []
    by_use = np.argsort(-uses, kind="stable")[: len(used)]
    _, first, counts = np.unique(agent[by_use], return_index=True, return_counts=True)
    kept = [names[at] for at in by_use[first].tolist()]
    merged = listing([quoted(kept[at]) for at in np.flatnonzero(counts > 1).tolist()])
    notes = [f"Spellings that differ only in case were taken for one name: {merged}."]
    return kept, [agent[codes] for codes in spelt], notes if merged else []
