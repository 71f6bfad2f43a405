"""Small pieces of English, and users' text made safe for a terminal."""

import re
from collections.abc import Iterable, Sequence

# Control characters, line separators, the marks that reorder text, and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_QUOTED = re.compile('"[^"]*"')


def printable(value: object) -> str:
    """Return the value as one line of text, with control characters spelt out."""
    if isinstance(value, str) and not _UNPRINTABLE.search(value):
        return value  # itself, so that a `Message` keeps its parts
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(value))


def quoted(name: object) -> str:
    return f'"{printable(name)}"'


def number(value: float) -> str:
    """Write 1234.5 as 1,234.5 and 2.0 as 2."""
    return f"{value:,.15g}"


def plural(noun: str) -> str:
    if noun in ("person", "child"):
        return "people" if noun == "person" else "children"
    if re.search("[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "x", "ch", "sh")) else f"{noun}s"


def counted(count: float, singular: str, several: str | None = None) -> str:
    return f"{number(count)} {singular if count == 1 else several or singular + 's'}"


def verb_is(count: float) -> str:
    return "is" if count == 1 else "are"


def ordinal(rank: int) -> str:
    suffix = "th" if 11 <= rank % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{suffix}"


def separator(items: Iterable[str]) -> str:
    """Return a comma, or a semicolon if an item such as Wright, Mia has one outside quotes."""
    return "; " if any(", " in _QUOTED.sub("", item) for item in items) else ", "


def listing(items: Sequence[object], most: int = 8, joint: str = "and") -> str:
    """Write "A, B and C", or "A, B and 7 more" beyond `most` items."""
    shown = [printable(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    if len(shown) < 2:
        return "".join(shown)
    between = separator(shown)
    return f"{between.join(shown[:-1])}{' ' if between == ', ' else between}{joint} {shown[-1]}"


def cell(value: object) -> str:
    """Write one value in a table: nothing for None, and a list as "A and B"."""
    if isinstance(value, list):
        return listing(value, len(value))
    return "" if value is None else printable(value)


def party(name: object) -> str:
    """Write one side of a blocking pair: a name, or a couple's two names or places."""
    if isinstance(name, tuple):
        return f"({', '.join('no place' if part is None else str(part) for part in name)})"
    return str(name)


def did_you_mean(name: object, known: Iterable[object]) -> str:
    """Return ' Did you mean "X"?' for the closest known name, or nothing if none is close."""
    from rapidfuzz import fuzz, process

    best = process.extractOne(
        str(name), map(str, known), scorer=fuzz.ratio, processor=str.casefold, score_cutoff=65
    )
    return f" Did you mean {quoted(best[0])}?" if best else ""
