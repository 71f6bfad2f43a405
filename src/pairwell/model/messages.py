"""Messages that name options, which each front words in its own way.

>>> low, scale = Mention("best", "low"), Mention("scale")
>>> message = Message("Say which with ", low, Aside("see ", scale), ".")
>>> message
'Say which with --best low (see --scale).'
>>> worded(message, Mention.as_keyword)
'Say which with best="low" (see scale).'
>>> worded(message, lambda mention: "“Low”", asides=False)
'Say which with “Low”.'
"""

from __future__ import annotations

import json
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Self

from pairwell.model.option_table import FLAGGED, Option
from pairwell.model.option_types import TEXT


class Mention(NamedTuple):
    """An option, by its keyword. Any value is the one that a job would hold for it."""

    keyword: str
    value: Any = None

    def as_flag(self) -> str:
        return " ".join(_flags(self.keyword, self.value))

    def as_keyword(self) -> str:
        return self.keyword if self.value is None else f"{self.keyword}={_in_python(self.value)}"


class Aside:
    """A remark in brackets, after a space. A front that shows the control itself leaves it out."""

    def __init__(self, *parts: str | Mention) -> None:
        self.message = Message(" (", *parts, ")")


Part = str | Mention | Aside


class Message(str):
    """A note, an error or a remedy. As text, which is what programs see, it names flags.

    `+` and `joined` keep its parts, whereas an f-string leaves only the text. `kind` is for a
    front that treats some messages in a way of their own.
    """

    parts: tuple[Part, ...]
    kind: str

    def __new__(cls, *parts: Part, kind: str = "") -> Self:
        message = super().__new__(cls, "".join(_worded(part, Mention.as_flag) for part in parts))
        message.parts = parts
        message.kind = kind or next(filter(None, map(kind_of, parts)), "")
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts

    def __add__(self, other: str) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)


def worded(message: str, name: Callable[[Mention], str], *, asides: bool = True) -> str:
    """Return the text with each option called as `name` calls it. Plain text stays as it is."""
    return _worded(message, name, asides)


def mentions(message: Part) -> list[Mention]:
    if isinstance(message, Mention):
        return [message]
    if isinstance(message, Aside):
        return mentions(message.message)
    parts = message.parts if isinstance(message, Message) else ()
    return [mention for part in parts for mention in mentions(part)]


def kind_of(message: Part) -> str:
    return message.kind if isinstance(message, Message) else ""


def joined(separator: str, parts: Iterable[Part]) -> Message:
    """Do what `separator.join` does."""
    separated = [each for part in parts for each in (separator, part)]
    return Message(*separated[1:])


def listed(parts: Iterable[Part], joint: str = "and") -> Message:
    """Write "A, B and C"."""
    *first, last = parts
    return Message(joined(", ", first), f" {joint} ", last) if first else Message(last)


def as_flags(options: Mapping[str, Any]) -> str:
    """Return what to type for these keywords."""
    return " ".join(flag for keyword, value in options.items() for flag in _flags(keyword, value))


def _worded(part: Part, name: Callable[[Mention], str], asides: bool = True) -> str:
    if isinstance(part, Mention):
        return name(part)
    if isinstance(part, Aside):
        return _worded(part.message, name) if asides else ""
    if isinstance(part, Message):
        return "".join(_worded(inner, name, asides) for inner in part.parts)
    return part


def _option(keyword: str) -> Option:
    """A command also has flags of its own, such as --goal."""
    return FLAGGED.get(keyword) or Option(keyword, TEXT, "")


def _flags(keyword: str, value: Any) -> Iterator[str]:
    option = _option(keyword)
    flag = option.flag
    if value is None or value is True:
        yield flag
    elif value is False:
        yield option.opposite_flag
    elif option.shortcut and value == option.shortcut.value:
        yield option.shortcut.flag
    elif keyword == "per_table":
        yield from (f"{flag} {_shell_word(text)}" for text in _for_tables(value))
    else:
        yield from (f"{flag} {_shell_word(text)}" for text in _typed(keyword, value))


def _for_tables(tables: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    for table, options in tables.items():
        for keyword, value in options.items():
            name = _option(keyword).flag.removeprefix("--")
            yield from (f"{table}:{name}={text}" for text in _typed(keyword, value))


def _typed(keyword: str, value: Any) -> list[str]:
    """Return what follows the flag, for each time that it is given."""
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    if isinstance(value, Mapping):
        return [f"{key}={item}" for key, item in value.items()]
    if not isinstance(value, list | tuple):
        return [str(value)]
    if _option(keyword).is_repeatable:
        return ["+".join(map(str, x)) if isinstance(x, list | tuple) else str(x) for x in value]
    is_range = all(isinstance(item, int) for item in value)
    return [("-" if is_range else " > ").join(map(str, value))]


def _shell_word(text: str) -> str:
    """Quote for a shell: with double quotes where they are safe, as Windows knows no others."""
    safe = shlex.quote(text)
    return safe if safe == text or any(sign in text for sign in '"$`\\!') else f'"{text}"'


def _in_python(value: Any) -> str:
    if isinstance(value, Mapping):
        items = (f"{_in_python(key)}: {_in_python(item)}" for key, item in value.items())
        return f"{{{', '.join(items)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_in_python, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
