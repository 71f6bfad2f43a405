"""PrefLib's orders (.soc, .soi, .toc, .toi): voters, numbered from 1, who rank alternatives."""

import re
from collections import Counter
from itertools import chain

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.escaping import tidy
from pairwell.model.graph import Preferences
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import counted, quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.formats.instances.lines import Line, Ranked, each, ranked, whole_number
from pairwell.reading.reader import Request

# One short line can stand for any number of voters.
MOST_NAMES = 10**6
MOST_CHOICES = 10**7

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
    if kind and kind.text.lower() not in _ORDERS:
        raise kind.error(f"{quoted(kind.text)} holds no orders. Give a soc, soi, toc or toi file.")
    names = _alternatives(document, facts)
    orders = each(lambda line: _order(line, names), body)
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
        f"Read {document.name} as PrefLib orders: {counted(voters, 'voter')}, numbered from 1, "
        f"on one side and {counted(len(names), 'alternative')} on the other."
    )
    agents = [*map(str, range(1, voters + 1)), *names.values()]
    numbers = {name: number for number, name in enumerate(names, voters)}
    return Choices(agents, _wishes(orders, numbers), voters, notes=[note])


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


def _order(line: Line, names: dict[str, str]) -> tuple[int, Ranked]:
    count, colon, rest = line.text.partition(":")
    if not colon:
        raise line.error('expected a count and an order, like "2: 3,1,{2,4}". Add the count.')
    order = ranked(line, rest)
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
