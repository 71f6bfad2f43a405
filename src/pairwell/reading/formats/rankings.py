"""Rankings in JSON or YAML: one pool, two sides in one file, or one file for each side."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pairwell.model.building.choices import Choices
from pairwell.model.building.rankings import choices_from_rankings
from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.messages import Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import counted, listing, quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.formats.rankings_rules import add_rules, numbers_of, rules_in
from pairwell.reading.formats.rankings_sections import Sections, Side, sections_of
from pairwell.reading.options import Options
from pairwell.reading.reader import Request
from pairwell.reading.spelling import corrected

Couples = dict[tuple[str, str], Any]


class _Spellings(dict[str, str]):
    """Maps a name as typed to the name as its owner has it, or to "" if it is left out.

    An unknown name maps to itself, unless the absent are dropped.
    """

    def __init__(self, names: Iterable[str], options: Options) -> None:
        self._own = {loose(name): name for name in names}
        self._options = options
        self.absent: dict[str, str] = {}

    def __missing__(self, typed: str) -> str:
        (name,) = corrected([tidy(typed)], self._options.corrections)
        found = self._own.get(loose(name))
        if found is None and name and self._options.absent:
            name = self.absent.setdefault(loose(name), name)
            found = name if self._options.absent == "keep" else ""
        self[typed] = name if found is None else found
        return self[typed]

    def knows(self, typed: str) -> bool:
        return loose(self[typed]) in self._own


def read_rankings(request: Request) -> Choices:
    document, options = request.first, request.options
    sides, extras = _sections(request)
    rules = rules_in(document, extras.get("rules", {}))
    capacities = _capacities(document, extras.get("capacities"))
    if isinstance(rules.get("capacity"), dict):
        capacities |= rules.pop("capacity")
    sides = _with_everyone(request, sides, capacities)
    if options.two_sided == (len(sides) == 1):
        kind = "one pool" if len(sides) == 1 else "two sides"
        raise document.error(
            Message(
                f"these rankings have {kind}. Leave out ",
                Mention("two_sided", True),
                " and ",
                Mention("two_sided", False),
                ".",
            )
        )
    entries = _couple_entries(document, extras.get("couples"))
    members = [name for pair, joint in entries if joint is not None for name in pair]
    first = _Spellings([*members, *sides[0].lists], options)
    second = _Spellings(sides[1].lists, options) if len(sides) > 1 else first
    rankings = [
        {owner: _ranking(side.document, owner, x, known) for owner, x in side.lists.items()}
        for side, known in zip(sides, (second, first), strict=False)
    ]
    absent = [[*known.absent.values()] for known in (first, second)[: len(sides)]]
    if options.absent == "keep":
        for lists, names in zip(rankings, absent, strict=True):
            lists.update({name: [] for name in names})
    couples = _couples(document, entries, first)
    avoid = _avoid(document, extras.get("avoid"), first, second)
    try:
        choices = choices_from_rankings(
            rankings[0], rankings[1] if rankings[1:] else None, None, couples or None, avoid
        )
    except InputError as error:
        raise InputError(*(replace(p, file=_files(request)) for p in error.problems)) from None
    notes = [_note(request, sides, choices), *add_rules(request, rules)]
    if any(absent):
        who = listing([name for names in absent for name in names])
        fate = "kept" if options.absent == "keep" else "left out"
        notes.append(f"Chosen but given no list, and {fate}: {who}.")
    return replace(choices, capacities=capacities or None, notes=notes)


def _files(request: Request) -> str:
    return " and ".join(document.name for document in request.documents)


def _sections(request: Request) -> Sections:
    sides, extras = sections_of(request.first)
    if request.second is None:
        return Sections(sides, extras)
    more = sections_of(request.second, is_second=True)
    if len(sides) + len(more.sides) > 2:
        whole = request.first if len(sides) > 1 else request.second
        raise whole.error("this file holds both sides. Give it alone.")
    for key in sorted(extras.keys() & more.extras.keys()):
        raise request.second.error(f'"{key}" is in both files. Give it in one.')
    return Sections(sides + more.sides, extras | more.extras)


def _with_everyone(request: Request, sides: list[Side], capacities: Iterable[str]) -> list[Side]:
    """Tidy the owners' names, and add those who need no list: places, and members of couples."""
    sides = [
        side._replace(lists={_name(side.document, owner): x for owner, x in side.lists.items()})
        for side in sides
    ]
    lists, two_sided = sides[0].lists, request.options.two_sided
    if len(sides) == 1 and two_sided is not False:
        places = _silent_side(lists, [*capacities, *_with_capacity(request, lists)], two_sided)
        if places:
            sides.append(Side(request.first, "", dict.fromkeys(places)))
    owners = {*map(loose, lists)}
    lists.update({name: None for name in request.members if loose(name) not in owners})
    return sides


def _name(document: Document, typed: str) -> str:
    name = tidy(typed)
    # JSON can spell half of a character, which no output could hold.
    if not name or name.encode(errors="replace").decode() != name:
        raise document.error(f"{quoted(typed)} is no usable name. Give one.")
    return name


def _with_capacity(request: Request, lists: dict[str, Any]) -> list[str]:
    """Return the names in a table of capacities: the column that has most of those chosen."""
    if request.capacities is None or not request.capacities.width:
        return []
    chosen = {*map(loose, _chosen(lists))}
    return [*max(request.capacities.columns, key=lambda x: len(chosen & {*map(loose, x)}))]


def _silent_side(lists: dict[str, Any], places: list[str], two_sided: bool | None) -> list[str]:
    """Return a second side that ranks nobody, if the capacities or `two_sided` tell of one."""
    if places:
        is_side = two_sided or {*map(loose, lists)}.isdisjoint(map(loose, places))
        chosen = {*map(loose, _chosen(lists))} if is_side else set()
        return [*_distinct(places)] if chosen.intersection(map(loose, places)) else []
    return [*_distinct(_chosen(lists))] if two_sided else []


def _chosen(lists: dict[str, Any]) -> Iterable[str]:
    entries = (entry for ranking in lists.values() for entry in _as_list(ranking))
    return (name for entry in entries for name in _as_list(entry) if isinstance(name, str))


def _distinct(names: Iterable[str]) -> Iterable[str]:
    spellings = [*dict.fromkeys(map(tidy, names))]
    first = {loose(name): name for name in reversed(spellings)}
    return (name for name in spellings if name and first[loose(name)] == name)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _shown(value: Any) -> str:
    return f"{json.dumps(value, ensure_ascii=False):.60}"


def _ranking(document: Document, owner: str, ranking: Any, known: _Spellings) -> list[Any]:
    entries: list[Any] = []
    for entry in _as_list(ranking):
        if isinstance(entry, str):
            entries.append(known[entry] or [])
        elif isinstance(entry, list) and all(isinstance(name, str) for name in entry):
            entries.append([known[name] for name in entry if known[name]])
        else:
            raise document.error(
                f"the list of {quoted(owner)} holds {_shown(entry)}. Give names, best first, "
                'with each tie in a list of its own, like ["Bo", ["Cy", "Di"]].'
            )
    return entries


def _capacities(document: Document, given: Any) -> dict[str, Any]:
    """Turn text into numbers. Whatever is not one stays, to be refused with the other faults."""
    if not isinstance(given, dict | None):
        raise document.error('"capacities" must map names to numbers, like {"Lab A": 2}.')
    return {_name(document, name): seats for name, seats in numbers_of(given or {}).items()}


def _is_pair(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(isinstance(x, str) for x in value)


def _couple_entries(document: Document, given: Any) -> list[tuple[list[str], Any]]:
    """Return each couple's members, and its joint list or None."""
    entries = []
    for couple in _as_list(given):
        fields = couple if isinstance(couple, dict) else {"members": couple}
        fields = {loose(key): value for key, value in fields.items()}
        if not _is_pair(fields.get("members")) or fields.keys() - {"members", "choices"}:
            raise document.error(
                f'"couples" holds {_shown(couple)}. Write each couple like '
                '{"members": ["Ann", "Bo"], "choices": [["A", "B"], ["A", null]]}.'
            )
        entries.append(([_name(document, x) for x in fields["members"]], fields.get("choices")))
    return entries


def _couples(
    document: Document, entries: list[tuple[list[str], Any]], known: _Spellings
) -> Couples:
    couples: Couples = {}
    for (first, second), joint in entries:
        if (known[first], known[second]) in couples:
            raise document.error(
                f"the couple {quoted(first)} and {quoted(second)} is given twice. Keep one."
            )
        couples[known[first], known[second]] = joint
    return couples


def _avoid(
    document: Document, given: Any, first: _Spellings, second: _Spellings
) -> list[tuple[str, str]]:
    """Read a list of pairs, or a mapping from each name to those it avoids."""
    if isinstance(given, dict):
        given = [[who, whom] for who, others in given.items() for whom in _as_list(others)]
    pairs = []
    for pair in _as_list(given):
        if not _is_pair(pair):
            raise document.error(f'"avoid" holds {_shown(pair)}. Give pairs, like [["Ann", "Bo"]].')
        who, whom = pair
        in_order = first.knows(who) and second.knows(whom)
        pairs.append((first[who], second[whom]) if in_order else (second[who], first[whom]))
    return [pair for pair in pairs if all(pair)]


def _note(request: Request, sides: list[Side], choices: Choices) -> str:
    total, first = len(choices.names), choices.first_side
    if first is None:
        contents = f"{counted(total, 'name')} in one pool"
    else:
        a, b = (f" ({quoted(x.title)})" if len(x.title) > 1 else "" for x in sides)
        contents = f"{counted(first, 'name')} on one side{a} and {total - first:,} on the other{b}"
    return f"Read {_files(request)} as rankings, best first: {contents}."
