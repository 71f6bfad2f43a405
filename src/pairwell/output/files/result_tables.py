"""A result as tables: each is a dict from heading to column, with None for an empty cell."""

from collections import defaultdict
from itertools import compress
from typing import Any

import numpy as np

from pairwell.model.graph import Bools, Ints
from pairwell.model.result import Result
from pairwell.model.sides import has_applicants, has_places, hosts_of, taking_part
from pairwell.model.words import listing
from pairwell.output.roster import free_places, roster, shown_pairs
from pairwell.output.view import View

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
    return _with_trio(table, result)


def handout_table(result: Result) -> Columns:
    """Who is with whom, by name: the order of the edges could give preferences away."""
    *ends, share = shown_pairs(result)
    a, b = map(result.market.names.take, ends)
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


def _with_trio(table: Columns, result: Result) -> Columns:
    """Add a column that names whoever joins a pair, in that pair's row."""
    if not result.trios:
        return table
    firsts, _ = result.market.graph.ends(result.shares.edges)
    joiner = {v: result.market.names[third] for third, *pair in result.trios for v in pair}
    return table | {"joined_by": [joiner.get(a) for a in firsts.tolist()]}


def unmatched_table(result: Result, *, handout: bool) -> Columns:
    agents = result.unmatched
    return _named(result, agents[~_places(result)[agents]] if handout else agents)


def rooms_table(view: View) -> tuple[str, Columns]:
    """Return a title, and one row for each person under their room or place."""
    title = "Places" if has_applicants(view.market) else "Rooms"
    rows: list[tuple[str, Any]] = []
    for room in view.rooms():
        label = room.title if room.is_settled else f"{room.title} (half paired)"
        names = [view.names[member] for member in room.members] or ["(nobody)"]
        rows += [(label, name) for name in names]
    hosts = hosts_of(view.market)
    left_out = [view.names[v] for v in view.left_out() if not hosts[v]]
    rows += [("Unmatched", name) for name in sorted(left_out, key=str)]
    return title, {title[:-1]: [label for label, _ in rows], "Name": [name for _, name in rows]}


def seat_table(view: View) -> Columns:
    """One row for each person and slot of a plan. This is the table that is read back."""
    names, side = view.names, view.market.graph.side
    rows: list[dict[str, Any]] = []
    for slot, assignment in enumerate(view.assignments):
        when = {"slot": slot + 1} if view.outcome.goal == "slots" else {}
        if side is None:
            for room in view.rooms(slot):
                for v in room.members:
                    met = len(view.choices[v].keys() & assignment.partners(v).keys())
                    rows.append(when | {"group": room.number, "name": names[v], "choices_met": met})
            continue
        # Side a's column stands first.
        ends = ("place", "name") if side[view.people].all() else ("name", "place")
        for v in view.people if view.places else [v for v in view.people if not side[v]]:
            for w in view.partners(v, slot) or [-1]:
                cells = {"name": names[v], "place": names[w] if w >= 0 else None}
                rows.append(when | {e: cells[e] for e in ends} | {"rank": view.rank(v, w) or None})
    headings = [*rows[0]] if rows else ["slot", "name", "place", "rank"]
    table = {key: [row[key] for row in rows] for key in headings[: -1 if view.handout else None]}
    return with_group_names(table, view)


def with_group_names(table: Columns, view: View) -> Columns:
    """Add the names that groups were given. Their numbers stay, as those are read back."""
    if not view.room_names or "group" not in table:
        return table
    return table | {"group_name": [view.room_names.get(str(number)) for number in table["group"]]}


def _places(result: Result) -> Bools:
    return hosts_of(result.market) & has_places(result.market)


def people_table(result: Result, *, handout: bool) -> Columns:
    """One row per agent."""
    graph, (own, others, share, rank_given, _) = result.market.graph, roster(result)
    partners = defaultdict(list)
    for agent, other in zip(own.tolist(), result.market.names.take(others), strict=True):
        partners[agent].append(other)
    count = np.bincount(own, minlength=graph.n)
    for trio in result.trios:
        for agent in trio:
            partners[agent] = [result.market.names[v] for v in trio if v != agent]
            count[agent] = 2
    status = np.where(count > 0, "paired", "unmatched").astype(object)
    status[own[share < 1]] = "half paired"
    if handout:
        status[(count == 0) & _places(result)] = "empty"

    table = _named(result, np.arange(graph.n))
    table["partner"] = [_in_one_cell(partners.get(agent, [])) for agent in range(graph.n)]
    table["status"] = status.tolist()
    if not handout:
        rank = np.zeros(graph.n, int)
        rank[own] = rank_given
        table["rank_given"] = [r or None for r in np.where(count == 1, rank, 0).tolist()]
    if graph.has_capacities:
        table["free_places"] = free_places(result).tolist()
    if result.market.rules.without:
        present = taking_part(result.market)
        table = {key: list(compress(column, present)) for key, column in table.items()}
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
