"""A result in plain words: the outcome, what was proved, and who is with whom."""

import numpy as np

from pairwell.goals.table import GOALS
from pairwell.model.result import Result
from pairwell.model.sides import has_applicants, hosts_of, taking_part
from pairwell.model.words import counted, listing, number, printable
from pairwell.output import text_lists as lists
from pairwell.output.columns import listing_lines
from pairwell.output.ranks import rank_lines
from pairwell.output.remedies import remedies
from pairwell.output.roster import Noun, closed_places, free_places, side_noun

COMPILING = "Compiling for this computer: a one-time wait of up to a minute."

# On a market this large, a bound that the run did not need would take longer than the run did.
_COSTLY_BOUND_EDGES = 300_000
_NO_BOUND = "How many could be placed at most was not worked out; --json (upper_bound) gives it."


def describe(result: Result, *, notes: bool = True) -> str:
    """Return the text for a terminal. Long lists are cut short."""
    costly = callable(result.bound) and result.market.n_edges > _COSTLY_BOUND_EDGES
    gap = [_NO_BOUND] if costly else _gap(result)
    sections = [
        [headline(result), *_claims(result), *gap, *rank_lines(result)],
        remedies(result),
        lists.capacity_changes(result),
        lists.groups(result),
        lists.pairs(result),
        lists.cycles(result),
        lists.blocking(result),
        lists.unmatched(result),
        *map(listing_lines, result.listings),
        [f"Note: {printable(note)}" for note in result.notes if notes],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def headline(result: Result) -> str:
    """Return the outcome in a sentence."""
    graph, (edges, share) = result.market.graph, result.shares
    present = taking_part(result.market)
    if has_applicants(result.market):
        hosts = hosts_of(result.market)
        noun = side_noun(result.market, not hosts[graph.side].any())
        applicants = counted(int((present & ~hosts).sum()), *noun)
        free = float(free_places(result)[hosts].sum())
        left = f"{counted(free, 'place')} {_is(free)} free" if free else "every place is filled"
        if not free and closed_places(result).any():
            left = "every open place is filled"
        changes = len(result.capacity_changes)
        after = f", after {counted(changes, 'change')} of capacity" if changes else ""
        return f"{number(result.size)} of {applicants} {_is(result.size)} placed{after}; {left}."

    halves = edges[share < 1]
    in_halves = np.unique(np.concatenate(graph.ends(halves)))
    # With several seats, someone can be both in a whole pair and half paired.
    both = int(np.isin(in_halves, np.concatenate(graph.ends(edges[share == 1]))).sum())
    halved, alone = len(in_halves), len(result.unmatched)
    paired = int(present.sum()) - alone - halved + both
    parts = [f"{paired:,} of {counted(int(present.sum()), *_people(result))} {_is(paired)} paired"]
    if paired:
        trio = " and a trio" * bool(result.trio)
        parts[0] += f" ({counted(len(edges) - len(halves) - bool(trio), 'pair')}{trio})"
    if halved:
        cycles = len(result.cycles)
        where = "in an odd cycle" if cycles == 1 else f"in {cycles:,} odd cycles"
        in_cycles = sum(map(len, result.cycles)) == halved
        overlap = f" ({both:,} of them paired too)" if both else ""
        parts.append(f"{halved:,} are {where if in_cycles else 'half paired'}{overlap}")
    if alone:
        parts.append(f"{alone:,} {_is(alone)} unmatched")
    return f"{listing(parts)}."


def guarantees(result: Result) -> list[str]:
    """Return what was proved about the result, and how far its size may be from the best."""
    return [*_claims(result), *_gap(result)]


def _claims(result: Result) -> list[str]:
    return [*GOALS[result.goal].claims(result), *result.claims]


def _gap(result: Result) -> list[str]:
    rivals = GOALS[result.goal].rivals(result)
    if rivals is None:
        return []
    if has_applicants(result.market) or not result.market.graph.has_capacities:
        per_pair = 1 if has_applicants(result.market) else 2
        done, verb = f"Placed {number(per_pair * result.size)}", "places"
    else:
        per_pair, done, verb = 1, f"Made {counted(result.size, 'pair')}", "makes"
    done += ", counting half pairs" if (result.shares.share < 1).any() else ""
    done += " in pairs" if result.trio else ""
    bound = result.upper_bound
    limit = "" if bound == result.size else f" than {number(per_pair * bound)}"
    return [f"{done}; no {rivals} {verb} more{limit}."]


def _people(result: Result) -> Noun:
    is_one_pool = result.market.graph.side is None
    return side_noun(result.market, False) if is_one_pool else Noun("person", "people")


def _is(count: float) -> str:
    return "is" if count == 1 else "are"
