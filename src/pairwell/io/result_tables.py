"""A result as tables: each is a dict from heading to column, with None for an empty cell."""

from collections import defaultdict
from typing import Any

import numpy as np

from pairwell.graph import Bools, Floats, Graph, Ints
from pairwell.matching import Matching
from pairwell.words import listing

Columns = dict[str, list[Any]]

# With names of ordinary length, this many fit in one cell of a spreadsheet.
_MOST_PARTNERS = 500


def match_table(result: Matching) -> Columns:
    """One row per match. A rank is None where the partner was not listed."""
    edges, share = result._shares
    a, b = result.market._ends(edges)
    table: Columns = {"a": a, "b": b, "share": share.tolist(), "edge": edges.tolist()}
    for heading, ranks in zip(("rank_a", "rank_b"), result._match_ranks, strict=True):
        table[heading] = [rank or None for rank in ranks.tolist()]
    if (ids := result.market._edge_ids) is not None:
        table["id"] = [ids[edge] for edge in table["edge"]]
    return table


def handout_table(result: Matching) -> Columns:
    """Who is with whom, by name: the order of the edges could give preferences away."""
    edges, share = result._shares
    rows = zip(*result.market._ends(edges), share.tolist(), strict=True)
    ordered = sorted(rows, key=lambda row: (str(row[0]).casefold(), str(row[1]).casefold()))
    headings = ["a", "b"] if (share == 1).all() else ["a", "b", "share"]
    return {heading: [row[i] for row in ordered] for i, heading in enumerate(headings)}


def with_unmatched(table: Columns, result: Matching) -> Columns:
    """Add a row for each one who has no partner, with the name under their own side."""
    names, sides = (
        result.unmatched,
        _sides(result, result._unmatched) or "a" * len(result._unmatched),
    )
    added: Columns = {
        end: [name if side == end else None for name, side in zip(names, sides, strict=True)]
        for end in "ab"
    }
    added["share"] = [0] * len(names)
    return {key: column + added.get(key, [None] * len(names)) for key, column in table.items()}


def unmatched_table(result: Matching) -> Columns:
    return _named(result, result._unmatched)


def people_table(result: Matching, *, handout: bool) -> Columns:
    """One row per agent, for a mail merge."""
    graph, (edges, share) = result.market._graph, result._shares
    own = np.concatenate([graph.a[edges], graph.b[edges]])
    others = result.market._names.take(np.concatenate([graph.b[edges], graph.a[edges]]))
    partners = defaultdict(list)
    for agent, other in zip(own.tolist(), others, strict=True):
        partners[agent].append(other)
    count = np.bincount(own, minlength=graph.n)
    status = np.where(count > 0, "paired", "unmatched").astype(object)
    status[own[np.tile(share < 1, 2)]] = "half paired"

    table = _named(result, np.arange(graph.n))
    table["partner"] = [_in_one_cell(partners.get(agent, [])) for agent in range(graph.n)]
    table["status"] = status.tolist()
    if not handout:
        rank = np.zeros(graph.n, int)
        rank[own] = np.concatenate(result._match_ranks)
        table["rank_given"] = [r or None for r in np.where(count == 1, rank, 0).tolist()]
    if graph.has_capacities:
        table["free_places"] = free_places(result).tolist()
    return table


def free_places(result: Matching) -> Floats:
    """Return each agent's capacity, as moved for couples, less what is filled."""
    graph = result.market._graph
    free: Floats = graph.capacity - result._shares.load(graph)
    for agent, change in result._capacity_changes.items():
        free[agent] += change
    return free


def has_edge(graph: Graph) -> Bools:
    """Mark the agents who have a possible partner."""
    marked = np.zeros(graph.n, bool)
    marked[graph.a] = marked[graph.b] = True
    return marked


def _named(result: Matching, agents: Ints) -> Columns:
    table: Columns = {"name": result.market._names.take(agents)}
    if result.market._graph.side is not None:
        table["side"] = _sides(result, agents)
    return table


def _sides(result: Matching, agents: Ints) -> list[str]:
    side = result.market._graph.side
    return [] if side is None else ["ab"[second] for second in side[agents].tolist()]


def _in_one_cell(names: list[Any]) -> Any:
    if len(names) > 1:
        return listing(sorted(names, key=lambda name: str(name).casefold()), _MOST_PARTNERS)
    return names[0] if names else None
