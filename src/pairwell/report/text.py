"""A result in plain words: the outcome, what was proved, and who is with whom."""

from collections.abc import Mapping
from typing import Any

from pairwell.matching import Matching
from pairwell.report import text_lists as lists
from pairwell.report.roster import free_places, has_applicants, hosts_of
from pairwell.words import counted, listing, number, printable

COMPILING = "Compiling for this computer: a one-time wait of up to a minute."

# On a market this large, a bound that the run did not need would take longer than the run did.
_COSTLY_BOUND_EDGES = 300_000
_NO_BOUND = "How many could be placed at most was not worked out; --json (upper_bound) gives it."


def describe(result: Matching, *, notes: bool = True) -> str:
    """Return the text for a terminal. Long lists are cut short."""
    costly = callable(result._bound) and result.market.n_edges > _COSTLY_BOUND_EDGES
    sections = [
        [headline(result), *_claims(result), *([_NO_BOUND] if costly else _gap(result))],
        lists.capacity_changes(result),
        lists.groups(result),
        lists.pairs(result),
        lists.cycles(result),
        lists.blocking(result),
        lists.unmatched(result),
        lists.choices_met(result),
        [f"Note: {printable(note)}" for note in result.notes if notes],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def headline(result: Matching) -> str:
    """Return the outcome in a sentence."""
    graph, (edges, share) = result.market._graph, result._shares
    if has_applicants(result.market):
        hosts = hosts_of(result.market)
        applicants = counted(graph.n - int(hosts.sum()), "applicant")
        free = float(free_places(result)[hosts].sum())
        left = f"{counted(free, 'place')} {_is(free)} free" if free else "every place is filled"
        changes = len(result._capacity_changes)
        after = f", after {counted(changes, 'change')} of capacity" if changes else ""
        return f"{number(result.size)} of {applicants} {_is(result.size)} placed{after}; {left}."

    halves = edges[share < 1]
    halved = len({*graph.a[halves].tolist(), *graph.b[halves].tolist()})
    alone = len(result._unmatched)
    paired = graph.n - alone - halved
    everyone = counted(graph.n, "person", "people")
    parts = [f"{paired:,} of {everyone} {_is(paired)} paired"]
    if paired:
        parts[0] += f" ({counted(len(edges) - len(halves), 'pair')})"
    if halved:
        cycles = len(result._cycles)
        where = "in an odd cycle" if cycles == 1 else f"in {cycles:,} odd cycles"
        in_cycles = sum(map(len, result._cycles)) == halved
        parts.append(f"{halved:,} are {where if in_cycles else 'half paired'}")
    if alone:
        parts.append(f"{alone:,} {_is(alone)} unmatched")
    return f"{listing(parts)}."


def guarantees(result: Matching) -> list[str]:
    """Return what was proved about the result, and how far its size may be from the best."""
    return [*_claims(result), *_gap(result)]


def _claims(result: Matching) -> list[str]:
    return _stability(result) if result.goal == "stable" else _popularity(result)


def _stability(result: Matching) -> list[str]:
    couples = result.market._couples is not None
    if result._proved:
        limits = " at the changed capacities" if result._capacity_changes else ""
        if couples:
            return [f"Stable{limits}: no applicant or couple prefers places that would take them."]
        if _has_thresholds(result):
            return ["Stable within the thresholds: no two would gain enough by being together."]
        return ["Stable: no two would both rather be with each other."]
    blocking = counted(len(result._blocking), "pair")
    wanted = "at these capacities" if couples else "in whole pairs"
    if result._whole_exists is False:
        why = f"It is proved that no stable arrangement exists {wanted}."
    else:
        way_out = "a longer search" if result._options.get("exact") else "--exact"
        why = f"No stable arrangement was found {wanted}, but one may exist ({way_out} can tell)."
    return [f"Not fully stable: {blocking} would rather be together.", why]


def _popularity(result: Matching) -> list[str]:
    if not result._proved:
        return ["Not proved popular: making the pairs whole loses that guarantee."]
    rivals = f"arrangement{demands(result._options)}"
    claims = [f"Popular: no other {rivals} would win a vote against this one."]
    if result._certificate.lottery is not None:
        claims.append(f"That holds for the lists with their ties broken by seed {result.seed}.")
    return claims


def demands(options: Mapping[str, Any]) -> str:
    """Say which arrangements a popular result was measured against, if not all: " that ..."."""
    among = {"max-size": "is as large as possible", "max-weight": "has the greatest weight"}
    said = [among[name] for name in among if options.get("among") == name]
    if options.get("critical"):
        said.append("includes everyone who must be placed")
    return f" that {listing(said)}" if said else ""


def _gap(result: Matching) -> list[str]:
    rivals = _bounded(result)
    if rivals is None:
        return []
    if has_applicants(result.market) or not result.market._graph.has_capacities:
        per_pair = 1 if has_applicants(result.market) else 2
        done, verb = f"Placed {number(per_pair * result.size)}", "places"
    else:
        per_pair, done, verb = 1, f"Made {counted(result.size, 'pair')}", "makes"
    done += ", counting half pairs" if (result._shares.share < 1).any() else ""
    bound = result.upper_bound
    limit = "" if bound == result.size else f" than {number(per_pair * bound)}"
    return [f"{done}; no {rivals} {verb} more{limit}."]


def _bounded(result: Matching) -> str | None:
    """Name the arrangements that the upper bound is about, if it says anything."""
    if result.goal == "popular":
        sense = " in this sense" if demands(result._options) else ""
        return f"arrangement that is popular{sense}" if result._proved else None
    if result.market._couples is not None:
        where = " at these capacities" if result._capacity_changes else ""
        return f"stable arrangement{where}" if result._proved else None
    if not result._proved:
        return "arrangement at all"
    return f"stable arrangement{' in whole pairs' if result._options.get('whole') else ''}"


def _has_thresholds(result: Matching) -> bool:
    given = any(name in result._options for name in ("gamma", "delta", "unmatched_score"))
    return given or result.market._graph.thresholds is not None


def _is(count: float) -> str:
    return "is" if count == 1 else "are"
