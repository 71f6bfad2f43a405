"""The public way from files to a market."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from pairwell.api.market import Market
from pairwell.model.market import Unlisted
from pairwell.reading.files.documents import Source
from pairwell.reading.pipeline import read_market


def read(
    source: Source,
    second: Source | None = None,
    *,
    capacities: Source | Mapping[Any, int] | None = None,
    couples: Source | Mapping[Any, Any] | Iterable[Any] | None = None,
    unlisted: Unlisted = "refuse",
    two_sided: bool | None = None,
    layout: str | None = None,
    sheet: str | Sequence[str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header_row: int | None = None,
    name_column: str | Sequence[str] | None = None,
    choice_columns: Sequence[str] | None = None,
    avoid_columns: Sequence[str] | None = None,
    capacity_column: str | None = None,
    role_column: str | None = None,
    best: Literal["high", "low"] | None = None,
    scale: str | Sequence[str] | None = None,
    in_cell: Literal["ranked", "tied"] | None = None,
    transposed: bool | Literal["second"] | None = None,
    corrections: Mapping[str, str] | None = None,
    absent: Literal["keep", "drop"] | None = None,
    repeated: Literal["first", "last"] | None = None,
    keep_unfinished: bool = False,
    ignore_lower_quotas: bool = False,
    roster: Source | Sequence[str] | None = None,
    supervisors: Source | None = None,
    first_row: int | None = None,
    numbered_from: int | None = None,
    id_columns: Sequence[str] | None = None,
    together_columns: Sequence[str] | None = None,
    minimum_column: str | None = None,
    supervisor_column: str | None = None,
    supervisor_limit_column: str | None = None,
    place_columns: Sequence[str] | None = None,
    ignore_columns: Sequence[str] | None = None,
    parted_by: str | None = None,
    skip_faulty_rows: bool = False,
    friend_columns: Sequence[str] | None = None,
    team_column: str | None = None,
    offered_columns: Sequence[str] | None = None,
    optional_column: str | None = None,
    accept_suggestions: bool = False,
    row_roles: Mapping[int, str] | None = None,
    per_table: Mapping[str | int, Mapping[str, Any]] | None = None,
) -> Market:
    """Read a market from a file, or from one file per side.

    A source is a path, "-" for standard input, or an open binary file. The layout is recognised
    from the content, and `Market.notes` says how it was read and what was set aside. `InputError`
    lists every fault that could change who is paired or, where the file can be read in several
    ways, gives the likely ones with the options that select them.

    `capacities` and `couples` are each a source, or a value as `Market.from_rankings` takes it.
    `roster` is the class list: all on it take part, and any other name is a fault. `supervisors`
    has a row for each, with a limit over their places.
    `unlisted="last"` ties everyone not listed below those listed. Each other option overrides a
    guess. A column is given by its heading, its letter or its number from 1, and several by a
    range such as "D:R".

    two_sided: whether there are two sides, or one pool.
    layout: "choices", "grid", "ratings", "typed", "list", "edges", "rankings" or another solver's
        format.
    sheet: the name or number of the sheet to read, or of one per side.
    encoding, separator: those of a text file.
    header_row: the row of the headings, or 0 for none.
    name_column: the column of names, or those of the given and the family name.
    choice_columns: the columns of choices, best first.
    avoid_columns, capacity_column: those of people to avoid, and of capacities.
    role_column: the column that splits one sheet into two sides.
    best: whether "high" or "low" numbers are good.
    scale: for grades in words, those that allow a pairing, best first; or "Yes > Maybe".
    in_cell: whether several names in one cell are "ranked" or "tied".
    transposed: whether each column is one chooser's; "second" if only in the second matrix.
    corrections: what was meant by each name as typed; "" leaves the entry out.
    absent: "keep" or "drop" those who are chosen but never answered, even if they look misspelt.
    repeated: whether the "first" or the "last" of one name's rows counts.
    keep_unfinished: use the choices in a survey's unfinished rows.
    ignore_lower_quotas: go on without the lower quotas that the file gives.
    first_row: the first row of answers, if others stand above it.
    numbered_from: the first number, 0 or 1, in a table without names.
    id_columns: ids or addresses by which choices may refer to people.
    together_columns: those that say with whom someone must be placed.
    minimum_column, supervisor_column, supervisor_limit_column: those of these rules.
    place_columns: in a row with several places, the column at which each begins.
    ignore_columns: those that are none of the above.
    parted_by: what stands between names in one cell: "comma", "space", "none" or a sign.
    skip_faulty_rows: leave out the rows that have faults, with a note.
    friend_columns: those in which people name friends, to be with one of them if possible.
    team_column: all who share a value in it stay together.
    offered_columns: one with the slots in which each place runs; or one for each slot, with yes,
        no or that slot's seats.
    optional_column: whether each place may stay empty instead of reaching its minimum.
    accept_suggestions: correct every name that has just one likely meaning, with a note.
    row_roles: by a row's number, "answer" or "ignore"; in a matrix also "capacity" or "minimum".
    per_table: options for one table, like {2: {"best": "low"}}. A table goes by 1 or 2, its
        sheet's name, its role, "capacities", "roster" or "supervisors".

    >>> from io import BytesIO
    >>> market = read(BytesIO(b"Name,1st,2nd\\nAnn,Bo,Cy\\nBo,Ann,\\nCy,Bo,Ann"))
    >>> market.rankings()
    {'Ann': ['Bo', 'Cy'], 'Bo': ['Ann'], 'Cy': ['Ann']}
    """
    return Market(read_market(**locals(), needs_choices=False))
