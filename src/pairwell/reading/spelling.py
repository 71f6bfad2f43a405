"""When two spellings are one name, and when one may be a slip for the other."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pairwell.model.errors import Problem
from pairwell.model.escaping import tidy
from pairwell.model.names import loose
from pairwell.reading.hints import plain

_TYPOGRAPHY = str.maketrans("‘’ʼ`‐‑‒–—“”", "''''-----\"\"")
_DIGITS = re.compile(r"\d+")
_LETTERS = re.compile(r"[^\W\d_]+")
_WHOLE = re.compile(r"(\d+)[.,]0+")
_MOST_COMPARISONS = 10_000
_MOST_PER_CLUE = 8


@dataclass(frozen=True)
class Misspelt(Problem):
    """A problem that the option `corrections` can mend."""

    typed: str = ""
    meant: str = ""


def key(name: str) -> str:
    """Return what identifies a tidy name: not its case, its kind of apostrophe or a final ".0"."""
    if name.isascii() and "\n" not in name:
        return (without_decimals(name) if name[-1:] == "0" else name).lower()
    return loose(name).translate(_TYPOGRAPHY)


def corrected(names: Sequence[str], corrections: Mapping[str, str]) -> Sequence[str]:
    """Return what each name means by the option `corrections`: "" if it is to be left out."""
    if not corrections:
        return names
    meant = {key(tidy(typed)): tidy(name) for typed, name in corrections.items()}
    return [meant.get(key(name), name) for name in names]


def without_decimals(name: str) -> str:
    whole = _WHOLE.fullmatch(name)
    return whole[1] if whole else name


class _Spelling(NamedTuple):
    name: str
    words: list[str]  # without accents and punctuation
    numbers: list[str]  # without leading zeros

    @classmethod
    def of(cls, name: str) -> "_Spelling":
        text = plain(name)
        numbers = [digits.lstrip("0") for digits in _DIGITS.findall(text)]
        return cls(name, _LETTERS.findall(text.partition("@")[0]), numbers)

    def clues(self) -> list[str]:
        """Return strings of which a near miss is likely to share one."""
        prefix = " ".join(self.numbers)
        letters = "".join(self.words)
        shorter = [letters[:at] + letters[at + 1 :] for at in range(min(len(letters), 40))]
        clues = [letters, *self.words, *shorter]
        return [prefix + clue for clue in clues] if prefix else clues


def near_misses(
    unknown: Sequence[str], known: Sequence[str], *, strict: bool = False, eager: bool = False
) -> dict[str, str]:
    """Return, for each unknown name that may be a slip, the known name that it is closest to.

    Unless `strict`, "Anna Ruiz", "Ana" and "Ana R." are all slips for "Ana Ruiz".
    `eager` allows two wrong letters even in a short name, as in "Bo Woo" for "Bo Wu".
    """
    if not unknown or not known:
        return {}
    from rapidfuzz.distance import OSA

    best: dict[str, tuple[int, str]] = {}
    for typed, real in _candidates([*map(_Spelling.of, unknown)], known):
        if typed.name != real.name and (
            _is_slip(typed, real, OSA.distance, 5 if strict else 3, eager)
            or (not strict and _is_shortened(typed, real))
        ):
            found = OSA.distance(plain(typed.name), plain(real.name)), real.name
            best[typed.name] = min(best.get(typed.name, found), found)
    return {name: meant for name, (_, meant) in best.items()}


def _candidates(
    unknown: list[_Spelling], known: Sequence[str]
) -> Iterable[tuple[_Spelling, _Spelling]]:
    """Yield all pairs if they are few, and otherwise those that share a clue, in linear time."""
    spellings = map(_Spelling.of, known)
    if len(unknown) * len(known) <= _MOST_COMPARISONS:
        yield from ((typed, real) for real in spellings for typed in unknown)
        return
    index = defaultdict(list)
    for at, typed in enumerate(unknown):
        for clue in typed.clues():
            index[clue].append(at)
    telling = {clue for clue, some in index.items() if len(some) <= _MOST_PER_CLUE}
    for real in spellings:
        for at in {at for clue in telling.intersection(real.clues()) for at in index[clue]}:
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
