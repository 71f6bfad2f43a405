"""Capacities and other whole numbers in cells."""

import re
from collections.abc import Mapping

from pairwell.model.errors import Problem
from pairwell.model.words import quoted
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table
from pairwell.reading.spelling import Misspelt, corrected


def seats_in(
    table: Table,
    row: int,
    column: int,
    problems: list[Problem],
    title: str = "capacity",
    corrections: Mapping[str, str] = {},
) -> int | None:
    """Return the capacity in one cell, or note why there is none."""
    cell = table.columns[column][row]
    seats = number_in(cell)
    if seats is None and cell:
        seats = number_in(corrected([cell], corrections)[0])
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell):
        cause = f"{quoted(cell)} could have a decimal mark or a thousands mark. Write only digits."
    elif seats is None or seats < 0 or seats % 1:
        what = f"{quoted(cell)} is not a {title}" if cell else f"the {title} is missing"
        cause = f"{what}. Give a whole number, 0 or more."
    else:
        return int(seats)
    problem = table.problem(cause, row, column)
    if seats is None and (numbers := tuple(re.findall(r"\d{1,6}", cell)[:3])):  # as in "2 or 3"
        problem = Misspelt(**vars(problem), typed=cell, candidates=numbers, is_name=False)
    problems.append(problem)
    return None
