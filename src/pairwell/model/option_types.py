"""The types of options: what a job may hold for each, and how its flag is typed and understood."""

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple


def _as_typed(typed: Any) -> Any:
    return typed


class ValueType(NamedTuple):
    """Only the form of a value is judged here. Whoever uses it judges whether it makes sense."""

    wanted: str  # to follow "Give", in a job file
    fits: Callable[[Any], bool]
    typed_as: Any = str  # of the flag; a list may be repeated
    # From what was typed to what a job holds. A ValueError holds the faulty text and the way out.
    parsed: Callable[[Any], Any] = _as_typed
    words: tuple[str, ...] = ()  # if it is one of a few


def _of(*kinds: type) -> Callable[[Any], bool]:
    """Test for the very types, since Python takes True for a number too."""
    return lambda value: type(value) in kinds


def _list_of(*kinds: type) -> Callable[[Any], bool]:
    return lambda value: type(value) is list and all(type(item) in kinds for item in value)


def _table_of(*kinds: type) -> Callable[[Any], bool]:
    return lambda value: type(value) is dict and all(type(v) in kinds for v in value.values())


def _either(*tests: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: any(test(value) for test in tests)


def _size(text: str) -> int | list[int]:
    found = re.fullmatch(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?", text.strip())
    if not found:
        raise ValueError(text, "Write it like 4 or 3-5.")
    return [int(found[1]), int(found[2])] if found[2] else int(found[1])


def _seats(text: str) -> int | str:
    if text == "fit":
        return text
    if not re.fullmatch(r"[0-9]{1,100}", text):
        raise ValueError(text, "Give a number, or fit.")
    return int(text)


def one_of(*words: str) -> ValueType:
    wanted = " or ".join(f'"{word}"' for word in words)
    return ValueType(wanted, lambda value: value in words, Literal[words], words=words)


def mapping_like(example: str) -> ValueType:
    """A table of texts. Its flag is repeated, with one "KEY=VALUE" each time."""

    def parsed(texts: list[str]) -> dict[str, str]:
        mapping = {}
        for text in texts:
            key, sign, value = text.partition("=")
            if not sign or not key.strip():
                raise ValueError(text, f'Write it as "{example}".')
            mapping[key.strip()] = value.strip()
        return mapping

    key, _, value = example.partition("=")
    return ValueType(
        f'a table like {{"{key}" = "{value}"}}', _table_of(str, int), list[str], parsed
    )


def table_like(example: str, *kinds: type) -> ValueType:
    return ValueType(f"a table like {example}", _table_of(*kinds), list[str])


def list_like(example: str, *kinds: type) -> ValueType:
    return ValueType(f"a list in square brackets, like {example}", _list_of(*kinds), list[str])


SWITCH = ValueType("true or false, with no quotes", _of(bool), bool)
WHOLE_NUMBER = ValueType("a whole number, with no quotes", _of(int), int)
NUMBER = ValueType("a number, with no quotes", _of(int, float), float)
TEXT = ValueType("text in quotes", _of(str))
PATH = ValueType('a path, like "responses.xlsx"', _of(str))
COLUMN = ValueType("a heading or letter in quotes, or a number", _of(str, int))
SEVERAL = ValueType(
    'text in quotes or a list of them, like ["B", "C"]',
    _either(_of(str, int), _list_of(str, int)),
    list[str],
)
WORDS = ValueType('words like ["Yes", "Maybe"]', _either(_of(str), _list_of(str, int)))
NAMES = list_like('["Ann", "Bo"]', str, int, float, list)
PAIRS = list_like('[["Ann", "Bo"]]', str, list)
SIZE = ValueType(
    "a number or the least and the most, like 4 or [3, 5]",
    _either(_of(int), lambda value: _list_of(int)(value) and len(value) == 2),
    parsed=_size,
)
CAPACITY = ValueType(
    'a whole number, "fit", or a table like {Clay = 3}',
    _either(_of(int, float), _table_of(int, float), lambda value: value == "fit"),
    parsed=_seats,
)
MINIMUM = ValueType(
    "a whole number, or a table like {Clay = 3}",
    _either(_of(int, float), _table_of(int, float)),
    int,
)
ALL_OR_SOME = ValueType(
    'true, false, or a list like ["Clay"]', _either(_of(bool), NAMES.fits), bool
)
TRANSPOSED = ValueType(
    'true, false or "second"', _either(_of(bool), lambda value: value == "second"), bool
)
PATH_OR_NAMES = ValueType('a path, like "pairs.xlsx"', _of(str, list, dict))
