"""Cells that were corrected on the page. The job holds them, and the file stays as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pairwell.model.words import quoted
from pairwell.reading.files.table import Table, letter


def corrected(
    tables: Sequence[Table], cells: Sequence[Mapping[str, Any]]
) -> tuple[list[Table], list[str]]:
    """Return the tables with these cells changed, and a note on each.

    A cell is changed only if it still says what it `was`, as a newer export may have other rows.
    """
    found, notes = list(tables), []
    for cell in cells:
        place, was, now = f"{cell['column']}{cell['row']}", quoted(cell["was"]), quoted(cell["now"])
        for at, table in enumerate(found):
            if (changed := _with_cell(table, cell)) is not None:
                found[at] = changed
                notes.append(f"In {table.file}, cell {place} was corrected from {was} to {now}.")
                break
        else:
            notes.append(f"Cell {place} no longer says {was}, so it was not corrected to {now}.")
    return found, notes


def _with_cell(table: Table, cell: Mapping[str, Any]) -> Table | None:
    letters = [letter(column) for column in range(table.width)]
    if cell.get("sheet", table.sheet) != table.sheet:
        return None
    if cell["column"] not in letters or cell["row"] not in table.numbers:
        return None
    column, row = letters.index(cell["column"]), table.numbers.index(cell["row"])
    old = table.columns[column]
    if old[row] != cell["was"]:
        return None
    columns = list(table.columns)
    columns[column] = (*old[:row], cell["now"], *old[row + 1 :])
    return replace(table, columns=columns)
