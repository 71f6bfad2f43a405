"""GraphMatching's instances: two partitions with quotas, and two blocks of lists."""

import re
from collections.abc import Iterator, Sequence

from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading.formats.instances.instance import Agent, Instance, each, numbered, plain_agent
from pairwell.reading.formats.instances.lines import Line, Ranked, filled, whole_number

_SECTIONS = ("@PartitionA", "@PartitionB", "@PreferenceListsA", "@PreferenceListsB")
_MARKER = re.compile(r"(?<![^\s;])(@\w*)")
_MEMBER = re.compile(r"[\s,]*([^\s,:()]+)\s*(?:\(([^()]*)\))?[\s,]*")
_NO_CHOICES = Ranked([], [])


def instance(lines: Sequence[Line]) -> Instance:
    sections = _sections(filled(lines))
    sides = []
    for side in "AB":
        members = [x for line in _statements(sections[f"@Partition{side}"]) for x in _members(line)]
        sides.append(_with_lists(members, sections[f"@PreferenceLists{side}"], side))
    return Instance(sides[0], sides[1])


def _sections(lines: Sequence[Line]) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {}
    current = None
    for piece in _pieces(lines):
        if current is None:
            if piece.text not in _SECTIONS or piece.text in sections:
                missing = [name for name in _SECTIONS if name not in sections]
                expected = listing(missing, joint="or") or "the end of the file"
                raise piece.error(f"expected {expected}, but found {quoted(piece.text[:30])}.")
            current = sections[piece.text] = []
        elif piece.text == "@End":
            current = None
        elif piece.text.startswith("@"):
            raise piece.error(f"expected @End, but found {quoted(piece.text[:30])}.")
        else:
            current.append(piece)
    if current is not None:
        raise lines[-1].error("the last section has no @End. Is the file cut short?")
    if missing := [name for name in _SECTIONS if name not in sections]:
        raise lines[-1].error(f"the file ends without {listing(missing)}. Is it cut short?")
    return sections


def _pieces(lines: Sequence[Line]) -> Iterator[Line]:
    """Give each marker a line of its own."""
    for line in lines:
        if "@" in line.text:
            yield from filled([line._replace(text=x.strip()) for x in _MARKER.split(line.text)])
        else:
            yield line


def _statements(lines: Sequence[Line]) -> Iterator[Line]:
    """Yield what stands before each semicolon, with the line that it starts on."""
    start, parts = None, list[str]()
    for line in lines:
        *ended, rest = line.text.split(";")
        for part in ended:
            yield Line(line.file, (start or line).number, " ".join([*parts, part]).strip())
            start, parts = None, []
        if rest.strip():
            start = start or line
            parts.append(rest)
    if start:
        raise start.error('this never ends with ";". Add it.')


def _with_lists(members: Sequence[Agent], lists: Sequence[Line], side: str) -> list[Agent]:
    names = numbered(members, 0)
    owners: dict[str, Agent] = {}

    def enter(line: Line) -> None:
        owner = plain_agent(line)
        if owner.name not in names:
            hint = did_you_mean(owner.name, names) or " Add it there."
            raise line.error(f"{quoted(owner.name)} is not in @Partition{side}.{hint}")
        if owners.setdefault(owner.name, owner) is not owner:
            raise line.error(f"{quoted(owner.name)} has a list already. Keep only one.")

    each(enter, filled(list(_statements(lists))))
    return [owners.get(x.name, x)._replace(capacity=x.capacity, minimum=x.minimum) for x in members]


def _members(line: Line) -> Iterator[Agent]:
    """Read `name`, `name (upper)` and `name (lower, upper)`."""
    position = 0
    while position < len(line.text):
        found = _MEMBER.match(line.text, position)
        if not found:
            rest = quoted(line.text[position : position + 20])
            raise line.error(f"expected a name, as in h1, h2 (2), h3 (0, 2), but found {rest}.")
        position, name = found.end(), found[1]
        words = ["1"] if found[2] is None else found[2].split(",", 1)
        quotas = [whole_number(line, word.strip(), f"a quota of {quoted(name)}") for word in words]
        yield Agent(line, name, _NO_CHOICES, quotas[-1], quotas[0] if len(quotas) == 2 else 0)
