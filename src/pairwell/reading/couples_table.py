"""The table of couples: two members a row, alone or with one pair of places that they rank."""

import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from pairwell.model.errors import InputError, Problem
from pairwell.model.names import loose
from pairwell.model.words import counted, did_you_mean, quoted
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table

_MOST_REPORTED = 100
_NO_PLACE = ("", "-", "–", "—", "none", "no place", "unplaced", "unmatched")
# What a heading's words say about its column; the first that fits counts.
_ROLES = {
    "place": r"place|placement|hospital|project|program|programme|site|post",
    "member": r"member|partner|resident|name|person|student|applicant|doctor|spouse",
    "rank": r"rank|ranking|choice|preference|order|priority",
    "score": r"score|rating|points",
    "other": r"couple|id|notes?|comments?|timestamp",
}
_SHAPE = (
    "Give two columns of members, for couples who use their own lists. For joint lists add a "
    "column for each member's place and, if you like, one for the rank."
)

_Places = tuple[str | None, str | None]


class _Columns(NamedTuple):
    members: list[int]
    places: list[int]
    rank: int | None
    high_is_best: bool = False


def read_couples(table: Table, known: Iterable[Hashable] = ()) -> dict[tuple[str, str], Any]:
    """Return the value for `couples`. The `known` names tell a header from a first row."""
    names = {loose(name): str(name) for name in known}
    table = _with_true_header(table, names)
    if not table.height:
        raise InputError(Problem(f"there are no couples in this table. {_SHAPE}", table.file))
    columns = _columns(table)
    problems: list[Problem] = []
    lists: dict[tuple[str, str], Any] = {}
    for members, rows in _rows_by_couple(table, columns, problems).items():
        if any(table.columns[c][row] for row, _ in rows for c in columns.places):
            lists[members] = _joint_list(table, columns, rows, names, problems)
        else:
            lists[members] = None
            for column in columns.members:
                _require_known(table, rows[0][0], column, names, problems)
    if problems:
        raise InputError(*problems)
    return lists


def _with_true_header(table: Table, names: dict[str, str]) -> Table:
    # A couple without places, above longer rows, passes for a title.
    for number, cells in table.titles:
        if sum(loose(cell) in names for cell in cells) >= 2:
            return table.headless(number)
    if table.heading_row is None or _is_header(table, names):
        return table
    return table.headless()


def _is_header(table: Table, names: dict[str, str]) -> bool:
    cells = [cell for cell in table.headings if cell]
    pairs = zip(table.headings[:2], table.columns, strict=False)
    if any(cell and cell in column for cell, column in pairs):
        return False
    if sum(names.get(loose(cell)) == cell for cell in cells) >= 2:
        return False
    if all(map(_role, cells)) or [loose(cell) for cell in cells[:2]] == ["a", "b"]:
        return not any(loose(cell) in names for cell in cells[2:])
    if table.width == 5 and table.headings[4]:
        return number_in(table.headings[4]) is None
    if not names:
        return [cell[-2:].upper() for cell in cells] in ([" 1", " 2"] * 2, [" A", " B"] * 2)
    return not any(loose(cell) in names or did_you_mean(cell, names.values()) for cell in cells)


def _role(heading: str) -> str | None:
    words = re.findall(r"[^\W\d_]+", loose(heading))
    return next(
        (role for role, pattern in _ROLES.items() if any(re.fullmatch(pattern, w) for w in words)),
        None,
    )


def _columns(table: Table) -> _Columns:
    """Go by the headings if they explain every column, and otherwise by position."""
    roles = [_role(heading) for heading in table.headings]
    members, places, ranks = (
        [column for column, role in enumerate(roles) if role in wanted]
        for wanted in (["member"], ["place"], ["rank", "score"])
    )
    if all(roles) and len(members) == 2 and (len(places), len(ranks)) in ((0, 0), (2, 0), (2, 1)):
        return _Columns(members, places, ranks[0] if ranks else None, "score" in roles)
    if table.width not in (2, 3, 4, 5) or (table.width == 3 and table.heading_row is not None):
        message = f"the table of couples has {counted(table.width, 'column')}. {_SHAPE}"
        raise InputError(Problem(message, table.file))
    rank = 4 if table.width == 5 else None
    return _Columns([0, 1], [2, 3][: table.width - 2], rank, roles[4:] == ["score"])


def _rows_by_couple(
    table: Table, columns: _Columns, problems: list[Problem]
) -> dict[tuple[str, str], list[tuple[int, bool]]]:
    """Return each couple's rows, and whether each row has the members the other way round."""
    rows: dict[tuple[str, str], list[tuple[int, bool]]] = {}
    spelling: dict[str, str] = {}
    members = ("", "")
    for row, cells in enumerate(zip(*(table.columns[c] for c in columns.members), strict=True)):
        # A row without names goes on with the couple above, as under merged cells.
        if any(cells):
            members = (
                spelling.setdefault(loose(cells[0]), cells[0]),
                spelling.setdefault(loose(cells[1]), cells[1]),
            )
        if not all(members):
            column = columns.members[members.index("")]
            problems.append(table.problem("a member is missing. Name both.", row, column))
        elif members not in rows and members[::-1] in rows:
            rows[members[::-1]].append((row, True))
        else:
            rows.setdefault(members, []).append((row, False))
    return rows


def _joint_list(
    table: Table,
    columns: _Columns,
    rows: Sequence[tuple[int, bool]],
    names: dict[str, str],
    problems: list[Problem],
) -> list[list[_Places]]:
    ranked = []
    for row, swapped in rows:
        places: list[str | None] = [None, None]
        for member, column in enumerate(columns.places):
            cell = table.columns[column][row]
            if loose(cell) in names or loose(cell) not in _NO_PLACE:
                _require_known(table, row, column, names, problems)
                places[member ^ swapped] = cell
        ranked.append((_rank(table, columns, row, problems), (places[0], places[1])))
    ranked.sort(key=lambda item: item[0])
    return [[pair for _, pair in tie] for _, tie in groupby(ranked, lambda item: item[0])]


def _rank(table: Table, columns: _Columns, row: int, problems: list[Problem]) -> float:
    if columns.rank is None:
        return row
    cell = table.columns[columns.rank][row]
    value = number_in(cell)
    if value is None:
        fault = f"{quoted(cell)} is not a number" if cell else "the rank is missing"
        way_out = "Give one in every row, or remove the column to rank by row order."
        problems.append(table.problem(f"{fault}. {way_out}", row, columns.rank))
        return row
    return -value if columns.high_is_best else value


def _require_known(
    table: Table, row: int, column: int, names: dict[str, str], problems: list[Problem]
) -> None:
    cell = table.columns[column][row]
    if names and loose(cell) not in names and len(problems) < _MOST_REPORTED:
        hint = did_you_mean(cell, names.values()) or " Check the spelling."
        problems.append(table.problem(f"nobody is called {quoted(cell)}.{hint}", row, column))
