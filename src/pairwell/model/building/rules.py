"""Adding rules to a market, and writing them down again."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pairwell.model.building.rules_sizes import stored_sizes, with_sizes
from pairwell.model.building.rules_supervisors import stored_supervisor, with_supervisors
from pairwell.model.earlier import earlier_rounds
from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of, items_of, pairs_of
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.model.rules import Pairs, Rules, Trait
from pairwell.model.words import counted, did_you_mean, listing, quoted

# The title of a trait that was given as a mapping.
_UNTITLED = "value"


def with_rules(
    market: MarketData,
    *,
    capacity: Any = None,
    minimum: Any = None,
    may_close: bool | None = None,
    supervisors: Mapping[Any, Any] | None = None,
    together: Any = None,
    apart: Any = None,
    without: Any = None,
    same: Any = None,
    different: Any = None,
    not_again: Any = None,
) -> MarketData:
    """`Market.with_rules` documents these. Giving a rule a second time changes nothing."""
    if may_close not in (None, True, False):
        raise InputError(f"may_close is {may_close!r:.60}. Give True or False.")
    names, old = market.names, market.rules
    rounds = [*old.not_again, *earlier_rounds(market, not_again)]
    rules = replace(
        old,
        may_close=old.may_close if may_close is None else bool(may_close),
        together=_once([*old.together, *pairs_of(names, together, "together")]),
        apart=_once([*old.apart, *pairs_of(names, apart, "apart")]),
        without=_once([*old.without, *agents_of(names, items_of(names, without), "without")]),
        same=_once([*old.same, *_traits(market, same, "same")]),
        different=_once([*old.different, *_traits(market, different, "different")]),
        not_again=tuple(rounds),
    )
    market = with_supervisors(replace(market, rules=rules), supervisors)
    market = with_sizes(market, capacity, minimum)
    notes = [*market.notes, *_notes(market)]
    return replace(market, rules=_forgetting(market.rules), notes=_once(notes))


def stored_rules(market: MarketData) -> dict[str, Any]:
    """Return, as JSON values, the keywords that give the market as it was read these rules."""
    rules, key = market.rules, market.names.key

    def written(pairs: Pairs) -> list[list[str]]:
        return [[key(v), key(w)] for v, w in pairs]

    stored = {
        **stored_sizes(market),
        "may_close": rules.may_close,
        "supervisors": {str(s.name): stored_supervisor(market, s) for s in rules.supervisors},
        "together": written(rules.together),
        "apart": written(rules.apart),
        "without": [key(v) for v in rules.without],
        "same": [_stored_trait(market, trait) for trait in rules.same],
        "different": [_stored_trait(market, trait) for trait in rules.different],
        "not_again": [written(pairs) for pairs in rules.not_again],
    }
    return {rule: value for rule, value in stored.items() if value or type(value) is int}


def _once(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))


def _forgetting(rules: Rules) -> Rules:
    """Remove every mention of those who are out."""
    gone = set(rules.without)

    def staying(pairs: Pairs) -> Pairs:
        return tuple(pair for pair in pairs if gone.isdisjoint(pair))

    # An earlier result that is given twice counts at its later date.
    newest_first = _once(filter(None, map(staying, reversed(rules.not_again))))
    return replace(
        rules,
        minimum={v: least for v, least in rules.minimum.items() if v not in gone},
        supervisors=tuple(
            s._replace(places=tuple(v for v in s.places if v not in gone))
            for s in rules.supervisors
        ),
        together=staying(rules.together),
        apart=staying(rules.apart),
        not_again=newest_first[::-1],
    )


def _traits(market: MarketData, given: Any, rule: str) -> list[Trait]:
    if given is None:
        return []
    items = [given] if isinstance(given, str) or hasattr(given, "items") else given
    if not isinstance(items, Iterable):
        items = [given]
    return [
        _mapped(market, item, rule) if hasattr(item, "items") else _column(market, item, rule)
        for item in items
    ]


def _column(market: MarketData, heading: Any, rule: str) -> Trait:
    titles = list(market.columns)
    found = [t for t in titles if t == heading] or [t for t in titles if loose(t) == loose(heading)]
    if not found:
        way_out = (
            did_you_mean(heading, titles) or f" It has {listing(list(map(quoted, titles)))}."
            if titles
            else ' Add one to the file, or give a mapping like {"Ann": "red", "Bo": "blue"}.'
        )
        raise InputError(f"{rule}: the market has no column {quoted(heading)}.{way_out}")
    trait, side = _trait(found[0], market.columns[found[0]]), market.graph.side
    if side is not None and len({side[v] for v, value in enumerate(trait.values) if value}) == 1:
        raise InputError(
            f"{rule}: only one side has a {quoted(found[0])}, and this rule compares each with "
            "their partner or place. Add the column for the other side too. For two who would "
            "share a place, use together or apart."
        )
    return trait


def _mapped(market: MarketData, values: Any, rule: str) -> Trait:
    values = dict(values.items())
    cells = dict(zip(agents_of(market.names, values, rule), values.values(), strict=True))
    return _trait(_UNTITLED, [cells.get(v) for v in range(market.n_agents)])


def _trait(title: str, cells: Iterable[Any]) -> Trait:
    """Values that differ only in letter case or spaces are one, as it was first written."""
    texts = ["" if cell is None or cell != cell else str(cell).strip() for cell in cells]
    spelling: dict[str, str] = {}
    return Trait(title, tuple(spelling.setdefault(loose(text), text) for text in texts))


def _stored_trait(market: MarketData, trait: Trait) -> str | dict[str, str]:
    cells = market.columns.get(trait.title)
    if cells is not None and trait == _trait(trait.title, cells):
        return trait.title
    return {market.names.key(v): value for v, value in enumerate(trait.values) if value}


def _notes(market: MarketData) -> list[str]:
    rules, names, gone = market.rules, market.names, set(market.rules.without)
    notes = [
        f"{names[v]} and {names[w]} are no longer kept together, as {names[v if v in gone else w]} "
        "is left out."
        for v, w in rules.together
        if gone & {v, w}
    ]
    notes += [
        f"{names[v]} and {names[w]} must be both together and apart, so neither can be placed."
        for v, w in sorted({*rules.together} & {*rules.apart})
        if gone.isdisjoint((v, w))
    ]
    for trait in (*rules.same, *rules.different):
        if blank := [names[v] for v, value in enumerate(trait.values) if not value]:
            notes.append(
                f"{quoted(trait.title)} is blank for {counted(len(blank), 'name')} "
                f"({listing(blank, 5)}), and a blank bars nothing."
            )
    return notes
