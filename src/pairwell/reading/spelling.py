"""When two spellings are one name, and when one may be a slip for the other."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pairwell.model.errors import Problem
from pairwell.model.escaping import tidy
from pairwell.model.messages import Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import listing, quoted
from pairwell.reading.hints import plain

_TYPOGRAPHY = str.maketrans("‘’ʼ`‐‑‒–—“”", "''''-----\"\"")
# What a wrong encoding makes of a letter.
GARBLED = re.compile(r"[\ufffd\x80-\x9f]|[ÃÂÅÄÐÑ][^\x00-\x7f]|â€|\?\w")
_DIGITS = re.compile(r"\d+")
_LETTERS = re.compile(r"[^\W\d_]+")
_WHOLE = re.compile(r"(\d+)[.,]0+")
_EXPONENT = re.compile(r"\d([.,]\d{1,15})?[eE]\+0?\d")
_CODED = re.compile(
    r"[\[(#]?([^\W\d]{0,6}[-_]?\d[\w.-]{0,8}?)(?:[.):\]]+ ?| [-–|] | (?!\S*\d))([^\W\d].+)"
)
# Short forms that do not begin as the full name does.
_PET_NAMES = {
    "bill": "wil", "billy": "wil", "bob": "rob", "bobby": "rob", "dick": "ric", "liz": "eli",
    "lizzie": "eli", "betty": "eli", "peggy": "marg", "meg": "marg", "ted": "ed", "jack": "john",
    "tony": "ant", "sasha": "ale", "pepe": "jose", "paco": "fran", "sepp": "jose",
}  # fmt: skip
_MOST_COMPARISONS = 10_000
_END = 5  # letters
_MOST_PER_CLUE = 8


@dataclass(frozen=True)
class Misspelt(Problem):
    """A problem that the option `corrections` can mend."""

    typed: str = ""
    candidates: tuple[str, ...] = ()  # who could be meant, the likeliest first
    is_name: bool = True  # or else a number in doubt, such as "2 or 3"

    @property
    def meant(self) -> str:
        return self.candidates[0] if self.candidates else ""

    @classmethod
    def of(
        cls, typed: str, candidates: Sequence[str], cause: str = "", absent: bool = True
    ) -> "Misspelt":
        cause = cause or f"nobody is called {quoted(typed)}."
        if candidates:
            cause += f" Did you mean {listing([*map(quoted, candidates)], 20, 'or')}?"
        meant = candidates[0] if len(candidates) == 1 else "NAME"
        other = Mention("absent", "keep") if absent else correction(typed, typed)
        message = Message(
            f"{cause} Correct the cell, or use ",
            correction(typed, meant),
            ". If this is someone else, use ",
            other,
            ".",
        )
        return cls(message, typed=typed, candidates=tuple(candidates))

    def at(self, place: Problem) -> "Misspelt":
        return replace(self, file=place.file, row=place.row, column=place.column)


def correction(typed: str, meant: str) -> Mention:
    return Mention("corrections", {typed: meant})


def key(name: str) -> str:
    """Return what identifies a tidy name: not its case, its kind of apostrophe or a final ".0"."""
    if name.isascii() and "\n" not in name:
        return (without_decimals(name) if name[-1:] == "0" or "+" in name else name).lower()
    return loose(name).translate(_TYPOGRAPHY)


def corrected(names: Sequence[str], corrections: Mapping[str, str]) -> Sequence[str]:
    """Return what each name means by the option `corrections`: "" if it is to be left out."""
    if not corrections:
        return names
    meant = {key(tidy(typed)): tidy(name) for typed, name in corrections.items()}
    return [meant.get(key(name), name) for name in names]


def code_and_title(name: str) -> tuple[str, ...]:
    """Split "P12 - Tides" or "4. Tides" in two, or return nothing if no code stands in front."""
    found = _CODED.fullmatch(name)
    return found.groups() if found else ()


def without_decimals(name: str) -> str:
    whole = _WHOLE.fullmatch(name)
    if (
        not whole
        and _EXPONENT.fullmatch(name)
        and (number := float(name.replace(",", "."))) % 1 == 0
    ):
        return f"{number:.0f}"
    return whole[1] if whole else name


class _Spelling(NamedTuple):
    name: str
    words: list[str]  # without accents and punctuation
    numbers: list[str]  # without leading zeros

    @classmethod
    def of(cls, name: str) -> "_Spelling":
        text = plain(name)
        if text.replace(" ", "").isalpha():
            return cls(name, text.split(), [])
        numbers = [digits.lstrip("0") for digits in _DIGITS.findall(text)]
        return cls(name, _LETTERS.findall(text.partition("@")[0]), numbers)

    def clues(self) -> list[str]:
        """Return strings of which a near miss shares one: a word, or one end of the letters."""
        letters = "".join(self.words)
        clues = [*self.words, letters[:_END], letters[-_END:]]
        if len(letters) < 2 * _END + 4:  # a slip may spoil both its ends
            clues.append("")
        return self.numbered(clues)

    def fine_clues(self) -> list[str]:
        """Return strings that few share, but of which a slip of one letter still shares one."""
        letters = "".join(self.words)
        shorter = [letters[:at] + letters[at + 1 :] for at in range(min(len(letters), 40))]
        return self.numbered([letters, *shorter, *(word[:3] for word in self.words[:1])])

    def numbered(self, clues: list[str]) -> list[str]:
        prefix = " ".join(self.numbers)
        return [prefix + clue for clue in clues] if prefix else clues


def near_misses(
    unknown: Sequence[str],
    known: Sequence[str],
    *,
    strict: bool = False,
    eager: bool = False,
    people: bool = False,
) -> dict[str, list[str]]:
    """Return, for each unknown name that may be a slip, the known ones, the closest first.

    Unless `strict`, "Anna Ruiz", "Ana" and "Ana R." are all slips for "Ana Ruiz".
    `eager` allows two wrong letters even in a short name, as in "Bo Woo" for "Bo Wu".
    Among `people`, "Ben" and "Kate Birch" are slips for "Benjamin Alder" and "Katherine Birch".
    """
    if not unknown or not known:
        return {}
    from rapidfuzz.distance import OSA

    found = defaultdict(set)
    for typed, real in _candidates([*map(_Spelling.of, unknown)], known):
        if typed.name == real.name:
            continue
        is_close = _is_slip(typed, real, OSA.distance, 5 if strict else 3, eager) or (
            not strict and _is_shortened(typed, real)
        )
        if is_close or (people and _is_short_form(typed, real, OSA.distance)):
            distance = OSA.distance(plain(typed.name), plain(real.name))
            found[typed.name].add((not is_close, distance, real.name))
    return {name: [meant for *_, meant in sorted(each)] for name, each in found.items()}


def _candidates(
    unknown: list[_Spelling], known: Sequence[str]
) -> Iterable[tuple[_Spelling, _Spelling]]:
    """Yield all pairs if they are few, and otherwise those that share a clue, in linear time."""
    spellings = map(_Spelling.of, known)
    if len(unknown) * len(known) <= _MOST_COMPARISONS:
        yield from ((typed, real) for real in spellings for typed in unknown)
        return
    rough = {clue for typed in unknown for clue in typed.clues()}
    # A lone word may be short for anyone, so then all are looked at closely.
    has_short_forms = any(len(typed.words) == 1 for typed in unknown)
    index = defaultdict(list)
    for at, typed in enumerate(unknown):
        for clue in (*typed.numbered(typed.words), *typed.fine_clues()):
            index[clue].append(at)
    telling = {clue for clue, some in index.items() if len(some) <= _MOST_PER_CLUE}
    for real in spellings:
        if has_short_forms or len(real.words) == 1 or not rough.isdisjoint(real.clues()):
            clues = telling.intersection((*real.numbered(real.words), *real.fine_clues()))
            for at in {at for clue in clues for at in index[clue]}:
                yield unknown[at], real


def _is_slip(
    typed: _Spelling,
    real: _Spelling,
    distance: Callable[[str, str], int],
    shortest: int,
    eager: bool,
) -> bool:
    if typed.numbers != real.numbers:  # "Student 12" is not "Student 13"
        return False
    own = "".join(word for word in typed.words if word not in real.words)
    other = "".join(word for word in real.words if word not in typed.words)
    if not own or not other:
        return own == other and bool(typed.words or typed.numbers)
    # Only the words that differ count, so "Project A" is not "Project B".
    length = max(len(own), len(other))
    partly_same = not set(typed.words).isdisjoint(real.words)
    allowed = 0 if length < shortest else 1 if length < (6 if partly_same else 8) else 2
    return distance(own, other) <= (2 if eager and partly_same and allowed else allowed)


def _is_short_form(typed: _Spelling, real: _Spelling, distance: Callable[[str, str], int]) -> bool:
    """Whether one given name may stand for the other, and the rest of the name fits."""
    if typed.numbers != real.numbers or not typed.words or not real.words:
        return False
    (given, *rest), (other, *others) = typed.words, real.words
    if not all(any(word.startswith(part) for word in others) for part in rest) and others:
        return False
    short, full = sorted((given, other), key=len)
    stem = re.sub(r"(.)\1?(?:ie|ey|[eiy])$", r"\1", short)  # as in Kate, Benny and Maddie
    begins = full.startswith((stem if len(stem) > 2 else short, _PET_NAMES.get(short, short)))
    if len(short) > 1 and (begins or (len(short) > 2 and full.endswith(short))):
        return True
    # Jim and James, Mike and Michael: a first letter is enough beside the same family name.
    if rest and others:
        return short[0] == full[0] and len(short) < min(len(full), 6)
    return len(short) > 2 and distance(given, other) == 1


def _is_shortened(typed: _Spelling, real: _Spelling) -> bool:
    """Whether one name is the other with words left out or cut short."""
    if typed.numbers and real.numbers and typed.numbers != real.numbers:
        return False
    for short, full in (typed.words, real.words), (real.words, typed.words):
        whole = [word for word in short if word in full]
        rest = [word for word in full if word not in short]
        if whole and rest:
            cut = (word for word in short if word not in full)
            if all(any(other.startswith(word) for other in rest) for word in cut):
                return True
    return False
