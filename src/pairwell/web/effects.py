"""What a change did: which rules it breaks, and who gains or loses a friend or a choice."""

from collections.abc import Iterator
from typing import NamedTuple

from pairwell.model.words import counted, listing, ordinal
from pairwell.output.view import View
from pairwell.rules.friends import Friends

_ORDER = "broken", "loss", "gain"


class Effect(NamedTuple):
    kind: str  # one of _ORDER
    words: str
    is_grave: bool = False  # someone is left with nothing that they asked for


class _Lot(NamedTuple):
    """What one person has in one slot, by name, as the two results may have other people."""

    company: frozenset[str]  # their places, or those of their friends whom they are with
    rank: int  # of their best place; 0 if they did not list it
    friends: frozenset[str]


def effects_of(before: View, now: View) -> list[Effect]:
    if before.n_slots != now.n_slots:
        return []
    found = [*_on_rules(before, now), *_on_people(before, now)]
    return sorted(found, key=lambda effect: (_ORDER.index(effect.kind), not effect.is_grave))


def friends_named(view: View) -> dict[int, list[int]]:
    """Return whom each asked to be with. In one pool, choices are friends too."""
    named = {rule.who: list(rule.named) for rule in view.market.rules.of(Friends)}
    for person in () if view.has_sides else view.people:
        named[person] = list(dict.fromkeys([*view.choices[person], *named.get(person, ())]))
    return named


def _on_rules(before: View, now: View) -> Iterator[Effect]:
    old = set(before.faults)
    yield from (Effect("broken", fault) for fault in now.faults if fault not in old)
    if old and len(now.faults) < len(old):
        left = counted(len(now.faults), "thing is", "things are") if now.faults else "Nothing is"
        yield Effect("gain", f"{left} {'still' if now.faults else 'now'} against the rules.")

    def unmet(view: View) -> dict[str, tuple[int, str]]:
        """Friends are told of person by person."""
        friends = {rule.worded(view.market) for rule in view.market.rules.of(Friends)}
        found: dict[str, tuple[int, str]] = {}
        for wish in view.findings.unmet:
            if wish.demand not in friends:
                shortfall, sentence = found.get(wish.demand, (0, wish.sentence))
                found[wish.demand] = shortfall + wish.shortfall, sentence
        return found

    then, present = unmet(before), unmet(now)
    for demand, (shortfall, sentence) in present.items():
        if shortfall > then.get(demand, (0, ""))[0]:
            yield Effect("loss", now.renamed(sentence))
    for demand in then.keys() - present.keys():
        yield Effect("gain", f"Now met: {now.renamed(demand)}.")


def _on_people(before: View, now: View) -> Iterator[Effect]:
    for slot in range(now.n_slots):
        then, present = _lots(before, slot), _lots(now, slot)
        for key, lot in present.items():
            if key in then and then[key] != lot:
                yield from _on_person(now.name(now.names.index(key)), then[key], lot)


def _lots(view: View, slot: int) -> dict[str, _Lot]:
    key, assignment, named = view.names.key, view.assignments[slot], friends_named(view)
    lots = {}
    for v in view.people:
        friends = (w for w in named.get(v, ()) if assignment.are_together(v, w))
        places = assignment.partners(v) if view.has_sides and view.choices[v] else ()
        rank = view.best_rank(v, slot) if places else 0
        lots[key(v)] = _Lot(frozenset(map(key, places)), rank, frozenset(map(key, friends)))
    return lots


def _on_person(name: str, then: _Lot, now: _Lot) -> Iterator[Effect]:
    def cost(lot: _Lot) -> tuple[bool, bool, int]:
        return not lot.company, not lot.rank, lot.rank

    def choice(lot: _Lot) -> str:
        if not lot.company:
            return "no place"
        return f"{ordinal(lot.rank)} choice" if lot.rank else "none of their choices"

    if cost(then) != cost(now):
        kind = "gain" if cost(now) < cost(then) else "loss"
        yield Effect(kind, f"{name}: from {choice(then)} to {choice(now)}.", not now.rank)
    lost, gained = sorted(then.friends - now.friends), sorted(now.friends - then.friends)
    parts = [f"loses {listing(lost)}"] if lost else []
    if gained:
        parts.append(f"gains {listing(gained)}")
    if not now.friends and lost:
        parts.append("has no friend left")
    if parts:
        kind = "loss" if len(lost) > len(gained) else "gain"
        yield Effect(kind, f"{name} {', and '.join(parts)}.", not now.friends)
