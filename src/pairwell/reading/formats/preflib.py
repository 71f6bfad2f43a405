"""PrefLib's orders (.soc, .soi, .toc, .toi) and bids (.cat).

Voters, numbered from 1, rank alternatives, or sort them into categories.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.escaping import tidy
from pairwell.model.graph import Preferences
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import counted, listing, quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.formats.instances.lines import Line, Ranked, each, ranked, whole_number
from pairwell.reading.reader import Request

# One short line can stand for any number of voters.
MOST_NAMES = 10**6
MOST_CHOICES = 10**7

_SET = re.compile(r"\{[^{}]*\}|[^\s,{}]+")
_ORDERS = ("soc", "soi", "toc", "toi")


def read_preflib(request: Request) -> Choices:
    document = request.first
    if request.second is not None:
        raise document.error(
            Message(
                "this file holds the whole market. Give it without a second file",
                Aside("a .dat file of supervisors goes in ", Mention("supervisors")),
                ".",
            )
        )
    if request.options.two_sided is False:
        raise document.error(
            Message("this file has two sides. Leave out ", Mention("two_sided", False), ".")
        )
    facts, body = _parts(document)
    kind = facts.get("DATA TYPE")
    categories = _categories(document, facts)
    if kind and kind.text.lower() not in (*_ORDERS, "cat"):
        raise kind.error(
            f"{quoted(kind.text)} holds no orders. Give a soc, soi, toc, toi or cat file."
        )
    names = _alternatives(document, facts)
    kept = _kept(categories, request.options.scale, document)
    orders = each(lambda line: _order(line, names, len(categories), kept), body)
    voters = sum(count for count, _ in orders)
    stated = facts.get("NUMBER VOTERS")
    if stated and whole_number(stated, stated.text, "the number of voters") != voters:
        raise stated.error(
            f"the header announces {stated.text} voters, but the file has {voters:,}. "
            "Correct the header. Is the file cut short?"
        )
    if not voters:
        raise document.error('there are no voters here. Give lines like "1: 3,1,2".')
    if voters > MOST_NAMES or sum(n * len(order.names) for n, order in orders) > MOST_CHOICES:
        raise document.error(
            f"the counts stand for {voters:,} voters, and the limit is {MOST_NAMES:,} voters "
            f"with {MOST_CHOICES:,} choices in all. Lower the counts."
        )
    note = (
        f"Read {document.name} as PrefLib {'bids' if categories else 'orders'}: "
        f"{counted(voters, 'voter')}, numbered from 1, "
        f"on one side and {counted(len(names), 'alternative')} on the other."
    )
    agents = [*map(str, range(1, voters + 1)), *names.values()]
    numbers = {name: number for number, name in enumerate(names, voters)}
    return Choices(
        agents, _wishes(orders, numbers), voters, notes=[note, *_scale_note(categories, kept)]
    )


def _parts(document: Document) -> tuple[dict[str, Line], list[Line]]:
    """Return what the `# KEY: value` lines say, and the other lines."""
    facts, body = dict[str, Line](), list[Line]()
    for number, text in enumerate(map(str.strip, document.text.split("\n")), 1):
        if text.startswith("#"):
            key, _, value = text[1:].partition(":")
            key, line = " ".join(key.upper().split()), Line(document.name, number, value.strip())
            if facts.setdefault(key, line).text != line.text and key.startswith("ALTERNATIVE N"):
                raise line.error("this alternative has another name already. Keep one.")
        elif text:
            body.append(Line(document.name, number, text))
    return facts, body


def _alternatives(document: Document, facts: dict[str, Line]) -> dict[str, str]:
    """Return the name that each number stands for."""
    found = (re.fullmatch("ALTERNATIVE NAME ([0-9]+)", key) for key in facts)
    names = {x[1]: tidy(facts[x[0]].text) or x[1] for x in found if x}
    if stated := facts.get("NUMBER ALTERNATIVES"):
        count = whole_number(stated, stated.text, "the number of alternatives")
        if count > MOST_NAMES or (names and count != len(names)):
            raise stated.error(
                f"the header announces {count:,} alternatives, but names {len(names):,}. "
                "Correct the header."
            )
        names = names or {str(number): str(number) for number in range(1, count + 1)}
    if not names:
        raise document.error(
            'a PrefLib file opens with lines like "# ALTERNATIVE NAME 1: Kites". Add them, or '
            "download the file in PrefLib's present format."
        )
    uses = Counter(map(loose, names.values()))
    return {n: name if uses[loose(name)] == 1 else f"{name} ({n})" for n, name in names.items()}


def _categories(document: Document, facts: dict[str, Line]) -> list[str]:
    """Return the names of the categories, best first, or nothing if the file holds orders."""
    kind = facts.get("DATA TYPE")
    if not (kind.text.lower() == "cat" if kind else document.name.lower().endswith(".cat")):
        return []
    names = list[str]()
    while line := facts.get(f"CATEGORY NAME {len(names) + 1}"):
        names.append(tidy(line.text))
    if not names:
        raise document.error(
            'the categories have no names. Add lines like "# CATEGORY NAME 1: Yes".'
        )
    return names


def _kept(categories: list[str], scale: Sequence[str], document: Document) -> list[int]:
    """Return the categories that allow a pairing, best first."""
    known = [loose(name) for name in categories]
    for word in scale:
        if loose(word) not in known:
            there = (
                f"Use {listing([*map(quoted, categories)], joint='or')}."
                if known
                else "Leave it out."
            )
            message = Message(
                f"there is no category {quoted(word)}, which ", Mention("scale"), f" names. {there}"
            )
            raise document.error(message)
    return [*dict.fromkeys(known.index(loose(word)) for word in scale)] or [*range(len(known))]


def _scale_note(categories: list[str], kept: list[int]) -> list[str]:
    names = ", ".join(quoted(categories[at]) for at in kept)
    note = Message(
        f"The bids run, best first: {names}", Aside(Mention("scale"), " keeps fewer"), "."
    )
    return [note + " Whatever is in none of them is never paired."] if categories else []


def _bids(line: Line, text: str, categories: int, kept: list[int]) -> Ranked:
    """Read a set for each category: {1,2}, {} or a bare number."""
    sets = [re.findall(r"[^\s,{}]+", found) for found in _SET.findall(text)]
    if len(sets) != categories or _SET.sub("", text).strip(", "):
        raise line.error(
            f"expected {counted(categories, 'set')}, each like {{1,2}} or {{}}. Correct the line."
        )
    names = [name for at in kept for name in sets[at]]
    return Ranked(names, [rank for rank, at in enumerate(kept) for _ in sets[at]])


def _order(
    line: Line, names: dict[str, str], categories: int, kept: list[int]
) -> tuple[int, Ranked]:
    count, colon, rest = line.text.partition(":")
    if not colon:
        raise line.error('expected a count and an order, like "2: 3,1,{2,4}". Add the count.')
    order = _bids(line, rest, categories, kept) if categories else ranked(line, rest)
    for name in order.names:
        if name not in names:
            raise line.error(f"{quoted(name)} is not the number of an alternative. Correct it.")
    return whole_number(line, count.strip(), "the count"), order


def _wishes(orders: list[tuple[int, Ranked]], numbers: dict[str, int]) -> Preferences:
    lists = [order for count, order in orders for _ in range(count)]
    who = np.repeat(np.arange(len(lists)), [len(order.names) for order in lists])
    names = chain.from_iterable(order.names for order in lists)
    rank = np.fromiter(chain.from_iterable(order.ranks for order in lists), np.float64)
    whom = np.fromiter(map(numbers.__getitem__, names), np.int32)
    return Preferences(who, whom, rank.max(initial=0) + 1 - rank)
