"""Ranked lists of words, read from bytes without making an object of each word."""

from pairwell.kernels.runtime import Array, inner, int32s, kernel

# What a byte is. The kinds from OPENS on are brackets: each closing one follows its opening one.
LETTER, SPACE, END_OF_LIST, FORBIDDEN, OPENS = range(5)


@inner
def _slot(text: Array, start: int, end: int, digest: int, table: Array, bounds: Array) -> int:
    """Return where this word stands in the hash table, or the free slot where it would."""
    slot = (digest ^ (digest >> 15)) & (len(table) - 1)
    while table[slot] >= 0:
        other = bounds[table[slot]]
        if bounds[table[slot] + 1] - 1 - other == end - start:
            at = 0
            while at < end - start and text[other + at] == text[start + at]:
                at += 1
            if at == end - start:
                break
        slot = (slot + 1) & (len(table) - 1)
    return slot


@kernel
def read_lists(
    text: Array, kinds: Array, slots: int, most_faults: int, whom: Array, ranks: Array, ends: Array
) -> Array:
    """Fill in each word's number and rank, and where each list ends. Return the faulty lists.

    The text opens with the known words, which are distinct and each followed by one space, and
    then END_OF_LIST. `slots` is a power of two, well above their number.
    """
    table, bounds = int32s(slots, -1), int32s(slots, 0)
    faulty = int32s(most_faults, 0)
    known = count = faults = rank = tie_from = closing = at = 0
    row, is_faulty = -1, False
    while at < len(text) and faults < most_faults:
        kind = kinds[text[at]]
        if kind == LETTER:
            start, digest = at, 2166136261
            while kinds[text[at]] == LETTER:
                digest = ((digest ^ text[at]) * 16777619) & 0xFFFFFFFF
                at += 1
            slot = _slot(text, start, at, digest, table, bounds)
            if row < 0:
                table[slot] = known
                known += 1
                bounds[known] = at + 1
            else:
                whom[count], ranks[count] = table[slot], rank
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
