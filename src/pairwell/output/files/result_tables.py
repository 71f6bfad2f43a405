"""A result as tables: each is a dict from heading to column, with None for an empty cell."""

from collections import defaultdict
from typing import Any

import numpy as np

from pairwell.model.graph import Ints
from pairwell.model.result import Result
from pairwell.model.words import listing
from pairwell.output.roster import free_places, roster

Columns = dict[str, list[Any]]

# With names of ordinary length, this many fit in one cell of a spreadsheet.
_MOST_PARTNERS = 500


def match_table(result: Result) -> Columns:
    """One row per match. A rank is None where the partner was not listed."""
    edges, share = result.shares
    a, b = result.market.named_ends(edges)
    table: Columns = {"a": a, "b": b, "share": share.tolist(), "edge": edges.tolist()}
    for heading, ranks in zip(("rank_a", "rank_b"), result.match_ranks, strict=True):
        table[heading] = [rank or None for rank in ranks.tolist()]
    if (ids := result.market.edge_ids) is not None:
        table["id"] = [ids[edge] for edge in table["edge"]]
    return table


def handout_table(result: Result) -> Columns:
    """Who is with whom, by name: the order of the edges could give preferences away."""
    edges, share = result.shares
    a, b = result.market.named_ends(edges)
    halves = {} if (share == 1).all() else {"share": share.tolist()}
    return _by_name({"a": a, "b": b, **halves}, "a", "b")


def with_unmatched(table: Columns, result: Result) -> Columns:
    """Add a row for each one who has no partner, with the name under their own side."""
    names = result.market.names.take(result.unmatched)
    sides = _sides(result, result.unmatched) or ["a"] * len(names)
    added: Columns = {
        end: [name if side == end else None for name, side in zip(names, sides, strict=True)]
        for end in "ab"
    }
    added["share"] = [0] * len(names)
    return {key: column + added.get(key, [None] * len(names)) for key, column in table.items()}


def unmatched_table(result: Result) -> Columns:
    return _named(result, result.unmatched)


def people_table(result: Result, *, handout: bool) -> Columns:
    """One row per agent, for a mail merge."""
    graph, (own, others, share, rank_given, _) = result.market.graph, roster(result)
    partners = defaultdict(list)
    for agent, other in zip(own.tolist(), result.market.names.take(others), strict=True):
        partners[agent].append(other)
    count = np.bincount(own, minlength=graph.n)
    status = np.where(count > 0, "paired", "unmatched").astype(object)
    status[own[share < 1]] = "half paired"

    table = _named(result, np.arange(graph.n))
    table["partner"] = [_in_one_cell(partners.get(agent, [])) for agent in range(graph.n)]
    table["status"] = status.tolist()
    if not handout:
        rank = np.zeros(graph.n, int)
        rank[own] = rank_given
        table["rank_given"] = [r or None for r in np.where(count == 1, rank, 0).tolist()]
    if graph.has_capacities:
        table["free_places"] = free_places(result).tolist()
    return _by_name(table, "name") if handout else table


def _by_name(table: Columns, *headings: str) -> Columns:
    keys = list(zip(*([str(name).casefold() for name in table[h]] for h in headings), strict=True))
    order = sorted(range(len(keys)), key=keys.__getitem__)
    return {heading: [column[row] for row in order] for heading, column in table.items()}


def _named(result: Result, agents: Ints) -> Columns:
    table: Columns = {"name": result.market.names.take(agents)}
    if result.market.graph.side is not None:
        table["side"] = _sides(result, agents)
    return table


def _sides(result: Result, agents: Ints) -> list[str]:
    side = result.market.graph.side
    return [] if side is None else ["ab"[second] for second in side[agents].tolist()]


def _in_one_cell(names: list[Any]) -> Any:
    if len(names) > 1:
        return listing(sorted(names, key=lambda name: str(name).casefold()), _MOST_PARTNERS)
    return names[0] if names else None
