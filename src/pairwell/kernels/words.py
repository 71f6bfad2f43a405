"""Ranked lists of words, read from bytes without making an object of each word."""

from pairwell.kernels.chance import scramble
from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel

# What a byte is. The kinds from OPENS on are brackets: each closing one follows its opening one.
LETTER, SPACE, END_OF_LIST, FORBIDDEN, OPENS = range(5)

# A word's key is its bytes as a number, cut to fit, and its length. Short words lose nothing.
_DIGEST = (1 << 54) - 1
_WHOLE_UP_TO = 6


@inner
def _slot(text: Array, start: int, end: int, key: int, table: Array, starts: Array) -> int:
    """Return where this word stands in the hash table, or the free slot where it would.

    A slot is two items: a key, or -1, and the word's number.
    """
    last = len(table) - 2
    slot = scramble(key ^ (key >> 31)) & last
    while table[slot] >= 0:
        if table[slot] == key:
            if end - start <= _WHOLE_UP_TO:
                break
            at, other = start, starts[table[slot + 1]]
            while at < end and text[other] == text[at]:
                at, other = at + 1, other + 1
            if at == end and other + 1 == starts[table[slot + 1] + 1]:
                break
        slot = (slot + 2) & last
    return slot


@kernel
def read_lists(
    text: Array, kinds: Array, slots: int, most_faults: int, whom: Array, ranks: Array, ends: Array
) -> Array:
    """Fill in each word's number and rank, and where each list ends. Return the faulty lists.

    The text opens with the known words, which are distinct and each followed by one space, and
    then END_OF_LIST. `slots` is a power of two, well above their number.
    """
    table, starts = int64s(2 * slots, -1), int32s(slots, 0)
    faulty = int32s(most_faults, 0)
    known = count = faults = rank = tie_from = closing = at = 0
    row, is_faulty = -1, False
    while at < len(text) and faults < most_faults:
        kind = kinds[text[at]]
        if kind == LETTER:
            start, digest = at, 0
            while kinds[text[at]] == LETTER:
                digest = (digest * 257 + text[at]) & _DIGEST
                at += 1
            key = 8 * digest + min(at - start, _WHOLE_UP_TO + 1)
            slot = _slot(text, start, at, key, table, starts)
            if row < 0:
                table[slot], table[slot + 1] = key, known
                known += 1
                starts[known] = at + 1
            else:
                whom[count], ranks[count] = table[slot + 1], rank
                count += 1
                rank += closing == 0
                is_faulty |= table[slot] < 0
            continue
        at += 1
        if kind == END_OF_LIST:
            if is_faulty or closing:
                faulty[faults] = row
                faults += 1
            row += 1
            ends[row] = count
            rank, closing, is_faulty = 0, 0, False
        elif kind == SPACE:
            pass
        elif kind == closing:
            rank, closing = rank + (count > tie_from), 0
        elif kind >= OPENS and (kind - OPENS) % 2 == 0 and not closing:
            tie_from, closing = count, kind + 1
        else:
            is_faulty = True
    return faulty[:faults]
