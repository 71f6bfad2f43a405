"""Merged cells. A workbook keeps the value in the first one, but its owner sees it in all."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from pairwell.model.errors import InputError
from pairwell.reading.files.table import Table

Merge = tuple[tuple[int, int], tuple[int, int]]  # its first and last (row, column), from 0


def with_merged_cells(table: Table, merges: Sequence[Merge]) -> Table | None:
    """Fill in what is merged below the header, or return None if that changes nothing.

    Titles, headings over several columns and banners across the sheet are one text each.
    """
    if not merges or not table.height:
        return None
    rows = dict(table.all_rows())
    columns = [list(column) for column in table.columns]
    first = next(at for at, column in enumerate(columns) if any(column))
    room, is_changed = table.width * table.height, False
    for (top, left), (bottom, right) in merges:
        cells = rows.get(top + 1, ())
        if left >= min(len(cells), table.width) or not cells[left]:
            continue
        start, end = (bisect_left(table.numbers, number) for number in (top + 1, bottom + 2))
        if top + 1 < table.numbers[0]:
            # A second row of headings has nothing under "Name". With a name there, both are data.
            if top + 1 != table.heading_row or not table.columns[first][0]:
                continue
        elif right > left and cells.count("") == len(cells) - 1:
            continue
        for column in columns[left : right + 1]:
            if (room := room - max(end - start, 1)) < -table.width * len(rows):
                raise InputError(table.problem("merged cells overlap. Save the workbook again."))
            is_changed |= "" in column[start:end]
            column[start:end] = [cell or cells[left] for cell in column[start:end]]
    return replace(table, columns=[*map(tuple, columns)]) if is_changed else None
