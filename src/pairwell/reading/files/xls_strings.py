"""How much text the cells of an xls file hold, once each has its own copy of a shared string."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress

_STRING_TABLE = re.compile(rb"\xfc\x00(?=..(?:...\x00){2})", re.DOTALL)
_CONTINUED = b"\x3c\x00"
_STRING_CELL = re.compile(rb"\xfd\x00\x0a\x00.{6}(.{4})", re.DOTALL)
_MOST_TRIED = 20


def text_size(data: bytes) -> int:
    """The records are found by their look, so this is an estimate."""
    lengths: list[int] = []
    for table, _ in zip(_STRING_TABLE.finditer(data), range(_MOST_TRIED), strict=False):
        found: list[int] = []
        with suppress(struct.error, IndexError, StopIteration):
            _add_lengths(_records(data, table.start()), found)
        lengths = max(lengths, found, key=sum)
    uses = (int.from_bytes(index, "little") for index in _STRING_CELL.findall(data))
    return sum(lengths[index] for index in uses if index < len(lengths))


def _records(data: bytes, at: int) -> Iterator[bytes]:
    while True:
        end = at + 4 + int.from_bytes(data[at + 2 : at + 4], "little")
        yield data[at + 4 : end]
        if data[end : end + 2] != _CONTINUED:
            return
        at = end


def _add_lengths(records: Iterator[bytes], lengths: list[int]) -> None:
    record, at = next(records), 8
    while True:
        while at >= len(record):
            at, record = at - len(record), next(records)
        length, flags = struct.unpack_from("<HB", record, at)
        extras = struct.Struct("<" + ("H" if flags & 8 else "0H") + ("I" if flags & 4 else ""))
        runs, phonetic, *_ = [0] * (not flags & 8) + [*extras.unpack_from(record, at + 3), 0, 0]
        at, left = at + 3 + extras.size, length
        # A string that runs on into the next record says there again how wide its characters are.
        while left > (fitting := (len(record) - at) >> (flags & 1)):
            record, at, left = next(records), 1, left - fitting
            flags = record[0]
        at += (left << (flags & 1)) + 4 * runs + phonetic
        lengths.append(length)
