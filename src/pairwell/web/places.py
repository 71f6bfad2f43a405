"""How many each place takes: one number for all, or a table with minimums and supervisors."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from starlette.datastructures import QueryParams

from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.market import MarketData
from pairwell.model.options import UNLIMITED
from pairwell.model.sides import people_agents, place_agents, place_side
from pairwell.model.words import quoted
from pairwell.output.rooms import in_order
from pairwell.rules.may_close import MayClose
from pairwell.rules.minimum import minimums
from pairwell.rules.supervisors import Supervisor
from pairwell.rules.table import with_rules
from pairwell.web.forms import whole_number

RULES = ("capacity", "minimum", "may_close", "supervisors")
_MOST_ROWS = 500


class Row(NamedTuple):
    """A number is None where the common one holds."""

    name: str
    key: str
    listed_by: int
    capacity: int | None
    minimum: int | None
    supervisor: str
    limit: int | None


class Places(NamedTuple):
    total: int
    applicants: int
    capacity: int | None  # None if the files give every place its own
    minimum: int | None
    may_close: bool
    rows: list[Row]  # none if there are too many to edit
    has_supervisors: bool  # whether one to a place is enough, so that the table can show them


def places_of(market: MarketData, rules: Mapping[str, Any]) -> Places:
    """Return what the form shows. With no capacity given, the least that seats all is proposed."""
    places, ruled = place_agents(market), market
    fixed = _with_own_capacity(market)
    given: dict[str, Any] = {"capacity": "fit"} | {
        k: rules[k] for k in (*RULES, "each") if k in rules
    }
    with suppress(InputError):  # they name a place that a newer file lacks
        ruled = with_rules(market, **given)
    seats = {v: ruled.capacity_of(v) for v in places}
    least, read = dict.fromkeys(places, 0) | minimums(ruled), minimums(market)
    capacity = _commonest([seats[v] for v in places if v not in fixed])
    minimum = _commonest([least[v] for v in places if v not in read])
    whom = market.listed_preferences().whom
    listed = np.bincount(whom, minlength=market.n_agents)
    heads = {v: s for s in ruled.rules.of(Supervisor) for v in s.places}
    rows = [
        Row(
            str(market.names[v]),
            market.names.key(v),
            int(listed[v]),
            seats[v] if v in fixed or seats[v] != capacity else None,
            least[v] if v in read or least[v] != minimum else None,
            str(heads[v].name) if v in heads else "",
            heads[v].capacity if v in heads and heads[v].capacity < UNLIMITED else None,
        )
        for v in (places if len(places) <= _MOST_ROWS else ())
    ]
    return Places(
        len(places),
        len(people_agents(market)),
        capacity,
        minimum or None,
        _all_may_close(ruled),
        sorted(rows, key=lambda row: in_order(row.name)),
        len(heads) == sum(len(s.places) for s in ruled.rules.of(Supervisor)),
    )


def place_rules(market: MarketData, old: Mapping[str, Any], form: QueryParams) -> dict[str, Any]:
    """Return the rules that make the market what the form says. What it lacks stays as it was."""
    rules = {name: old[name] for name in RULES if name in old}
    if "minimum" not in form:
        return rules
    rows = [market.names.index(name, place_side(market)) for name in form.getlist("place")]
    seats = {v: market.capacity_of(v) for v in _with_own_capacity(market)}
    for rule, read in ("capacity", seats), ("minimum", minimums(market)):
        rules[rule] = _numbers(market, rule, read, old.get(rule), rows, form)
    may_close = "may_close" in form
    if may_close != _all_may_close(market):
        rules["may_close"] = may_close
    elif isinstance(old.get("may_close"), bool):  # a list of places stays
        del rules["may_close"]
    if "supervisor" in form:
        rules["supervisors"] = _supervisors(market, old.get("supervisors"), rows, form) or None
    return {name: rule for name, rule in rules.items() if rule is not None}


def _numbers(
    market: MarketData,
    rule: str,
    read: Mapping[int, int],
    old: Any,
    rows: list[int],
    form: QueryParams,
) -> int | dict[str, int] | None:
    """Return the common number if that and the files say it all, and else a number by name."""
    names, words = market.names, "“At most”" if rule == "capacity" else "“At least”"
    common = whole_number(form.get(rule, ""), words)
    blank = 0 if common is None and rule == "minimum" else common
    plain = {v: read.get(v, blank) for v in place_agents(market)}
    # A saved job may have numbers for which the table has no row.
    by_name = old.items() if isinstance(old, Mapping) else ()
    wanted = plain | {v: number for name, number in by_name for v in names.find(name)[-1:]}
    for v, text in zip(rows, form.getlist(f"own_{rule}"), strict=False):
        own = whole_number(text, f"{words} for {quoted(names[v])}")
        wanted[v] = blank if own is None else own
    for v in (v for v, number in wanted.items() if number is None):
        raise InputError(f"Say how many {quoted(names[v])} takes, under {words}.")
    return common if wanted == plain else {names.key(v): n or 0 for v, n in wanted.items()}


def _supervisors(
    market: MarketData, old: Any, places: list[int], form: QueryParams
) -> dict[str, dict[str, Any]]:
    """Return those who differ from the files'. A limit on one of a supervisor's rows is enough."""
    read = {str(s.name): s.as_given(market) for s in market.rules.of(Supervisor)}
    found: dict[str, dict[str, Any]] = {name: {"places": []} for name in read}
    cells = zip(places, map(tidy, form.getlist("supervisor")), form.getlist("limit"), strict=False)
    for v, name, text in cells:
        limit = whole_number(text, f"The limit beside {quoted(market.names[v])}")
        if not name:
            if limit is not None:
                raise InputError(f"{quoted(market.names[v])} has a limit. Name its supervisor too.")
            continue
        entry = found.setdefault(name, {"places": []})
        entry["places"].append(market.names.key(v))
        if limit is not None and entry.setdefault("capacity", limit) != limit:
            raise InputError(f"{quoted(name)} has two limits. Give one, or the same on each row.")
    for name, was in read.items():
        entry = found[name]
        if (set(entry["places"]), entry.get("capacity")) == (
            set(was["places"]),
            was.get("capacity"),
        ):
            del found[name]
        else:
            entry.setdefault("capacity", UNLIMITED)
    # A saved job may say more of a supervisor than the table shows.
    for name, entry in old.items() if isinstance(old, Mapping) else ():
        if name in found and isinstance(entry, Mapping):
            found[name] |= {key: entry[key] for key in ("minimum", "ranking") if key in entry}
    return found


def _all_may_close(market: MarketData) -> bool:
    return MayClose() in market.rules.of(MayClose)


def _with_own_capacity(market: MarketData) -> set[int]:
    return {*market.stated_capacities, *np.flatnonzero(market.graph.capacity != 1).tolist()}


def _commonest(numbers: list[int]) -> int | None:
    return next((number for number, _ in Counter(numbers).most_common(1)), None)
