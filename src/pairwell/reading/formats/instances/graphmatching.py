"""GraphMatching's instances: two partitions with quotas, and two blocks of lists.

Statements end with ";" wherever lines end, so a line's number is counted only for a message.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading.formats.instances.instance import Instance, Side, require_distinct
from pairwell.reading.formats.instances.lines import Line, Text, each, leading_words, whole_number

_SECTIONS = ("@PartitionA", "@PartitionB", "@PreferenceListsA", "@PreferenceListsB")
_MARKER = re.compile(r"@(?<![^\s;]@)\w*")
_MEMBER = re.compile(r"([^\s,;:()]+)\s*(\([^();]*\))?|([:()])")
_NO_PLAIN_NAME = re.compile(r"[:(){}\[\]]")


class _Part(NamedTuple):
    file: str
    number: int  # of the line on which it begins
    text: str

    def line_at(self, offset: int) -> Line:
        """Return the line of the first thing that is written from here on."""
        rest = self.text[offset:].lstrip()
        number = self.number + self.text.count("\n", 0, len(self.text) - len(rest))
        return Line(self.file, number, rest.partition("\n")[0].rstrip())


def instance(text: Text) -> Instance:
    sections = _sections(text)
    first, second = (
        _with_lists(_members(sections[f"@Partition{x}"]), sections[f"@PreferenceLists{x}"], x)
        for x in "AB"
    )
    return Instance(first, second)


def _sections(text: Text) -> dict[str, _Part]:
    sections: dict[str, _Part] = {}
    current, part = None, None
    for piece, is_marker in _pieces(text):
        if current is None and piece.text.strip():
            if piece.text not in _SECTIONS or piece.text in sections:
                missing = [name for name in _SECTIONS if name not in sections]
                expected, line = listing(missing, joint="or"), piece.line_at(0)
                found = quoted(line.text[:30])
                raise line.error(
                    f"expected {expected or 'the end of the file'}, but found {found}."
                )
            current = piece.text
        elif not is_marker:
            part = piece
        elif piece.text == "@End" and current and part:
            sections[current], current = part, None
            end = part.text.rfind(";") + 1
            if part.text[end:].strip():
                raise part.line_at(end).error('this never ends with ";". Add it.')
        else:
            raise piece.line_at(0).error(f"expected @End, but found {quoted(piece.text[:30])}.")
    if current is not None:
        raise text.filled[-1].error("the last section has no @End. Is the file cut short?")
    if missing := [name for name in _SECTIONS if name not in sections]:
        raise text.filled[-1].error(f"the file ends without {listing(missing)}. Is it cut short?")
    return sections


def _pieces(text: Text) -> Iterator[tuple[_Part, bool]]:
    """Yield the markers, and what stands around them."""
    content, start, number = re.sub("#.*", "", text.content), 0, 1
    for marker in _MARKER.finditer(content):
        yield _Part(text.file, number, content[start : marker.start()]), False
        start, number = marker.end(), number + content.count("\n", start, marker.start())
        yield _Part(text.file, number, marker[0]), True
    yield _Part(text.file, number, content[start:]), False


def _members(part: _Part) -> Side:
    """Read `name`, `name (upper)` and `name (lower, upper)`."""
    starts = cache(lambda: [member.start() for member in _MEMBER.finditer(part.text)])

    def line_of(at: int) -> Line:
        return part.line_at(starts()[at])

    if not any(mark in part.text for mark in ":(){}[]"):
        names, quotas = part.text.replace(",", " ").replace(";", " ").split(), []
    else:
        found = _MEMBER.findall(part.text)
        names, quotas = [name for name, _, _ in found], [quota for _, quota, _ in found]
        if not all(names) or _NO_PLAIN_NAME.search("".join(names)):
            at = next(at for at, x in enumerate(names) if not x or _NO_PLAIN_NAME.search(x))
            rest = quoted(line_of(at).text[:20])
            raise line_of(at).error(
                f"expected a name, as in h1, h2 (2), h3 (0, 2), but found {rest}."
            )
    require_distinct(names, line_of)
    read = {"": [0, 1]}
    for at, quota in enumerate(quotas):
        if quota not in read:
            words = [word.strip() for word in quota[1:-1].split(",", 1)]
            if not all(word.isascii() and word.isdigit() and len(word) < 30 for word in words):
                for word in words:
                    whole_number(line_of(at), word, f"a quota of {quoted(names[at])}")
            read[quota] = [0, *map(int, words)][-2:]
    given = {name: read[quota] for name, quota in zip(names, quotas, strict=False) if quota}
    capacities = {name: upper for name, (_, upper) in given.items() if upper != 1}
    minimums = {name: lower for name, (lower, _) in given.items() if lower}
    return Side(names, (), line_of, capacities, minimums)


def _with_lists(members: Side, part: _Part, side: str) -> Side:
    statements = part.text.split(";")[:-1]
    starts = cache(lambda: [0, *(found.end() for found in re.finditer(";", part.text))])

    def line_at(at: int) -> Line:
        return part.line_at(starts()[at])

    where = cache(lambda: _statement_of_each(members.names, statements, line_at, side))
    lists = _usual_lists(members.names, statements)
    if lists is None:
        lists = [where().get(name, (0, ""))[1] for name in members.names]
    return members._replace(lists=lists, line_of=lambda at: line_at(where()[members.names[at]][0]))


def _usual_lists(names: Sequence[str], statements: Sequence[str]) -> list[str] | None:
    """Return each member's list, if each statement is another member, a colon and a list."""
    lists: dict[str, str | None] = dict.fromkeys(names)
    for statement in statements:
        name, _, choices = statement.partition(":")
        lists[name.strip()] = choices
    found = [*lists.values()]
    is_usual = len(found) == len(names) == len(statements) + found.count(None)
    return [choices or "" for choices in found] if is_usual else None


def _statement_of_each(
    names: Sequence[str], statements: Sequence[str], line_at: Callable[[int], Line], side: str
) -> dict[str, tuple[int, str]]:
    """Return the number of each member's statement, and the list in it."""
    known = dict.fromkeys(names)
    found: dict[str, tuple[int, str]] = {}

    def enter(at: int) -> None:
        name, _, choices = statements[at].partition(":")
        if (name := name.strip()) not in known:  # the colon may be left out
            if not (text := statements[at].strip()):
                return
            name = text.split(maxsplit=1)[0]
            choices = text[len(name) :]
        if name in found or name not in known:
            line = line_at(at)
            (name,), _ = leading_words(line, "an id")
            if name in found:
                raise line.error(f"{quoted(name)} has a list already. Keep only one.")
            hint = did_you_mean(name, known) or " Add it there, and a colon after it here."
            raise line.error(f"{quoted(name)} is not in @Partition{side}.{hint}")
        found[name] = at, choices

    each(enter, range(len(statements)))
    return found
