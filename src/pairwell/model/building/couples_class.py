"""Recognising the joint lists for which a near-feasible stable matching always exists.

Sub-complete: the list holds every combination of the places that it gives each member.
Sub-responsive: each member has one ranking, with no place last, and moving that member alone does
to the couple what it does to the member (Csáji, Manlove, McBride and Trimble).
"""

from itertools import product

import numpy as np

from pairwell.model.building.joint_lists import couple_title
from pairwell.model.couples import NOWHERE, Couples, places_of
from pairwell.model.graph import Bools, Graph, Ints
from pairwell.model.names import Names
from pairwell.model.words import counted, printable


def outside_the_class(
    jobs: Graph, couples: Couples, names: Names
) -> tuple[tuple[int, ...], list[str]]:
    """Return the couples outside the class, and a note that says why the first of them is."""
    incomplete = _incomplete(couples)
    clashes = [_clashes(jobs, couples, member) for member in (0, 1)]
    is_outside = incomplete.copy()
    for rows in clashes:
        is_outside[couples.couple[rows[:, 0]]] = True
    outside = tuple(np.flatnonzero(is_outside).tolist())
    if not outside:
        return (), []

    first = outside[0]
    places = places_of(jobs, couples.edges)
    own = couples.couple == first
    listed = dict(zip(map(tuple, places[own].tolist()), couples.score[own].tolist(), strict=True))
    if incomplete[first]:
        why = _why_incomplete(listed, names)
    else:
        member = 0 if own[clashes[0][:, 0]].any() else 1
        rows = clashes[member][own[clashes[member][:, 0]]][0]
        why = _why_unresponsive(listed, places[rows].tolist(), member, names)
    others = f" ({counted(len(outside), 'couple')} have one)" if outside[1:] else ""
    return outside, [
        f"{couple_title(names.take(couples.members[first]))} {why}. With such a list{others} a "
        "stable matching is not guaranteed even if capacities move, so they stay as they are."
    ]


def _incomplete(couples: Couples) -> Bools:
    k, edges = len(couples), couples.edges
    combinations, both_may_stay_out = np.ones(k, np.int64), np.ones(k, bool)
    for column in edges.T:
        _, first = np.unique(column, return_index=True)
        first = first[column[first] != NOWHERE]
        may_stay_out = np.bincount(couples.couple[column == NOWHERE], minlength=k) > 0
        combinations *= np.bincount(couples.couple[first], minlength=k) + may_stay_out
        both_may_stay_out &= may_stay_out
    short: Bools = np.bincount(couples.couple, minlength=k) < combinations - both_may_stay_out
    return short


def _clashes(jobs: Graph, couples: Couples, member: int) -> Ints:
    """Return pairs of rows that differ in this member's place, and rank it unlike the member."""
    mine, partners = couples.edges[:, member], couples.edges[:, 1 - member]
    liking = couples.members_scores(jobs.m)[mine]
    order = np.lexsort((-liking, partners, couples.couple))
    above, below = order[:-1], order[1:]
    alike = (couples.couple[above] == couples.couple[below]) & (partners[above] == partners[below])
    gap = couples.score[above] - couples.score[below]
    wrong = alike & np.where(liking[above] > liking[below], gap <= 0, gap != 0)
    return np.column_stack([above[wrong], below[wrong]])


def _why_incomplete(listed: dict[tuple[int, ...], float], names: Names) -> str:
    with_first = {pair[0]: pair for pair in reversed(listed)}
    with_second = {pair[1]: pair for pair in reversed(listed)}
    h, k = next(
        pair
        for pair in product(reversed(with_first), reversed(with_second))
        if pair not in listed and pair != (NOWHERE, NOWHERE)
    )
    one, other, missing = (_written(p, names) for p in (with_first[h], with_second[k], (h, k)))
    return f"lists {one} and {other} but not {missing}, so its list is not sub-complete"


def _why_unresponsive(
    listed: dict[tuple[int, ...], float], clash: list[list[int]], member: int, names: Names
) -> str:
    above, below = map(tuple, clash)

    def compared(one: tuple[int, ...], other: tuple[int, ...]) -> str:
        gap = listed[one] - listed[other]
        relation = "above" if gap > 0 else "below" if gap < 0 else "level with"
        return f"{_written(one, names)} {relation} {_written(other, names)}"

    why = f"ranks {compared(above, below)}"
    if below[member] != NOWHERE:
        # Some other place for the partner puts these two places in another order.
        order = np.sign(listed[above] - listed[below])
        for pair in listed:
            rival = (below[0], pair[1]) if member == 0 else (pair[0], below[1])
            if pair[member] == above[member] and np.sign(listed[pair] - listed[rival]) != order:
                why += f" but {compared(pair, rival)}"
                break
    return f"{why}, so its list is not sub-responsive"


def _written(pair: tuple[int, ...], names: Names) -> str:
    return f"({', '.join('no place' if h == NOWHERE else printable(names[h]) for h in pair)})"
