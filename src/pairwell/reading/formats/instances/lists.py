"""Many ranked lists at once. `lines.ranked` reads one the same way, and can word its faults."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from pairwell.kernels import words
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Ints
from pairwell.model.words import did_you_mean, quoted
from pairwell.reading.formats.instances.lines import MOST_REPORTED, Line, each, ranked

# Documents refuse text with a zero byte, so no list holds one.
_END = "\0"
_KINDS = np.array([words.SPACE * (chr(b).isspace() and b < 128) for b in range(256)], np.int32)
_KINDS[[*f",{_END}:".encode()]] = words.SPACE, words.END_OF_LIST, words.FORBIDDEN
_KINDS[[*b"(){}[]"]] = words.OPENS + np.arange(6)
_WIDE_SPACE = re.compile(r"[^\S\0-\x7f]")
_MOST_BYTES = 2**31 - 1
_FEWEST_SLOTS = 1 << 14  # a table this small costs nothing, and then words seldom collide


def resolved(
    lists: Sequence[str],
    known: Sequence[str],
    line_of: Callable[[int], Line],
    owners: Sequence[str],
) -> tuple[Ints, Ints, Ints]:
    """Return each list's length, and for every entry its position in `known` and its rank."""
    text = _END.join([" ".join([*known, ""]), *lists, ""])
    data = (text if text.isascii() else _WIDE_SPACE.sub(" ", text)).encode(errors="surrogatepass")
    if len(data) > _MOST_BYTES:
        raise InputError(Problem("the lists take over 2 GB. Split the market.", line_of(0).file))
    # Pages that are never written cost nothing.
    whom, ranks = (np.empty(len(data) // 2, np.int32) for _ in range(2))
    ends = np.zeros(len(lists) + 1, np.int32)
    slots = max(2 << len(known).bit_length(), _FEWEST_SLOTS)
    arguments = np.frombuffer(data, np.uint8), _KINDS, slots, MOST_REPORTED, whom, ranks, ends
    faulty = words.read_lists(*arguments, work=len(data) // 4)

    if len(faulty):
        names = dict.fromkeys(known)

        def refuse(row: int) -> None:
            line = line_of(row)
            stranger = next(name for name in ranked(line, lists[row]).names if name not in names)
            hint = (
                "" if stranger.isdigit() or row > faulty[:5][-1] else did_you_mean(stranger, names)
            )
            raise line.error(
                f"{quoted(owners[row])} lists {quoted(stranger)}, which is not the id of anyone it "
                f"could choose.{hint or ' Correct it or remove it.'}"
            )

        each(refuse, faulty.tolist())
    return np.diff(ends), whom[: ends[-1]], ranks[: ends[-1]]
