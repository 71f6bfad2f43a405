"""The files and the reading options, declared once for every command that reads a market."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from typer import Argument, Option

from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.words import quoted

_MARKET = "The market"
_READING = "If the file is misread"
_FILES = "capacities", "couples", "roster", "supervisors"
_ANSWERS = "If the answers need mending"


def option(help: str, *flags: str, value: str | None = None, panel: str | None = None) -> Any:
    """Declare an option. `value` names what it takes, and `panel` is its group in the help."""
    return Option(*flags, help=help, metavar=value, rich_help_panel=panel, show_default=False)


def switch(help: str, *flags: str, panel: str | None = None) -> Any:
    """Declare an option that takes no value."""
    return option(help, *flags, value="", panel=panel)


def _column(help: str, *flags: str) -> Any:
    return option(help, *flags, value="COLUMN", panel=_READING)


@dataclass(frozen=True)
class Inputs:
    """The fields are named as the keywords of `read`, and are None where not given."""

    file: Annotated[
        str,
        Argument(
            metavar="FILE",
            help="The choices: a spreadsheet, survey export or edge table; - for standard input.",
        ),
    ]
    file_b: Annotated[
        str | None,
        Argument(metavar="FILE_B", help="The other side's choices, if they have a file."),
    ] = None
    capacities: Annotated[
        str | None,
        option("How many each can take: columns name, capacity.", value="FILE", panel=_MARKET),
    ] = None
    couples: Annotated[
        str | None, option("The couples who apply together.", value="FILE", panel=_MARKET)
    ] = None
    roster: Annotated[
        str | None,
        option(
            "The class list: all on it take part, and nobody else.", value="FILE", panel=_MARKET
        ),
    ] = None
    supervisors: Annotated[
        str | None,
        option("Supervisors, each with a limit over their places.", value="FILE", panel=_MARKET),
    ] = None
    unlisted: Annotated[
        Literal["refuse", "last"] | None,
        option(
            "refuse (the default): pair only those who list each other. "
            "last: anyone may be paired, with those not listed as a last resort.",
            panel=_MARKET,
        ),
    ] = None
    two_sided: Annotated[
        bool | None,
        switch(
            "Two sides, which may share names (both numbered from 1, say), or one pool.",
            "--two-sided/--one-pool",
            panel=_MARKET,
        ),
    ] = None
    layout: Annotated[
        str | None,
        option("The layout or format, such as choices or grid.", value="NAME", panel=_READING),
    ] = None
    sheet: Annotated[
        list[str] | None,
        option("The sheet, by name or number. Twice for two sides.", value="NAME", panel=_READING),
    ] = None
    encoding: Annotated[
        str | None, option("The text encoding, such as gbk.", value="NAME", panel=_READING)
    ] = None
    separator: Annotated[
        str | None,
        option("What separates cells: a character, tab or space.", value="SIGN", panel=_READING),
    ] = None
    header_row: Annotated[
        int | None, option("The row of the headings; 0 for none.", value="N", panel=_READING)
    ] = None
    first_row: Annotated[
        int | None, option("The first row of answers.", value="N", panel=_READING)
    ] = None
    numbered_from: Annotated[
        int | None, option("The first number in a table without names.", value="N", panel=_READING)
    ] = None
    name_column: Annotated[
        list[str] | None,
        _column("Who is choosing: a heading, letter or number. Twice for first and last name."),
    ] = None
    choice_columns: Annotated[
        list[str] | None,
        _column(
            "A column of choices, or a range like D:R. Repeat it, best first.", "--choice-column"
        ),
    ] = None
    avoid_columns: Annotated[
        list[str] | None, _column("A column of people to avoid. Repeatable.", "--avoid-column")
    ] = None
    id_columns: Annotated[
        list[str] | None, _column("An id or address by which choices name people.", "--id-column")
    ] = None
    together_columns: Annotated[
        list[str] | None, _column("With whom someone must be placed.", "--together-column")
    ] = None
    place_columns: Annotated[
        list[str] | None,
        _column("Where each place begins, if a row has several. Repeatable.", "--place-column"),
    ] = None
    ignore_columns: Annotated[
        list[str] | None, _column("A column to pass over. Repeatable.", "--ignore-column")
    ] = None
    minimum_column: Annotated[str | None, _column("How many each place needs.")] = None
    supervisor_column: Annotated[str | None, _column("Each place's supervisor.")] = None
    supervisor_limit_column: Annotated[str | None, _column("How many that one takes in all.")] = (
        None
    )
    capacity_column: Annotated[str | None, _column("How many each can take.")] = None
    role_column: Annotated[str | None, _column("The question that splits the two sides.")] = None
    best: Annotated[
        Literal["high", "low"] | None,
        option("Which numbers are good: high for scores, low for ranks.", panel=_READING),
    ] = None
    scale: Annotated[
        str | None,
        option(
            'For grades in words, those that allow a pairing, best first: "Yes > Maybe".',
            value="WORDS",
            panel=_READING,
        ),
    ] = None
    in_cell: Annotated[
        Literal["ranked", "tied"] | None,
        option("What several names in one cell mean.", panel=_READING),
    ] = None
    parted_by: Annotated[
        str | None,
        option(
            "What parts those names: comma, space, none or a sign.", value="SIGN", panel=_READING
        ),
    ] = None
    transposed: Annotated[
        bool | None,
        switch("Each chooser has a column, not a row.", panel=_READING),
    ] = None
    second_transposed: Annotated[
        bool | None,
        switch("The same, but only in the second file.", "--second-transposed", panel=_READING),
    ] = None
    per_table: Annotated[
        list[str] | None,
        option(
            "One of these options for one file, sheet or role: 2:best=low. Repeatable.",
            "--for",
            value="TABLE:OPTION=VALUE",
            panel=_READING,
        ),
    ] = None
    corrections: Annotated[
        list[str] | None,
        option(
            'Mend a name: "Jon Smith=John Smith". "X=X" says X is someone else, '
            'and "X=" ignores the entry. Repeatable.',
            "--correct",
            value="TYPED=MEANT",
            panel=_ANSWERS,
        ),
    ] = None
    absent: Annotated[
        Literal["keep", "drop"] | None,
        option("Keep or leave out those who were chosen but never answered.", panel=_ANSWERS),
    ] = None
    repeated: Annotated[
        Literal["first", "last"] | None,
        option("Which answer counts when someone answered twice.", panel=_ANSWERS),
    ] = None
    keep_unfinished: Annotated[
        bool | None,
        switch("Use unfinished survey answers too.", "--keep-unfinished", panel=_ANSWERS),
    ] = None
    skip_faulty_rows: Annotated[
        bool | None,
        switch("Leave out the rows that have faults.", "--skip-faulty-rows", panel=_ANSWERS),
    ] = None
    ignore_lower_quotas: Annotated[
        bool | None,
        switch(
            "Go on without the minimums that the files give.",
            "--ignore-lower-quotas",
            panel=_ANSWERS,
        ),
    ] = None

    @property
    def keywords(self) -> dict[str, Any]:
        """The options that were given, as `read` takes them."""
        given = {name: value for name, value in vars(self).items() if value not in (None, [])}
        if self.corrections:
            given["corrections"] = dict(map(_correction, self.corrections))
        if self.per_table:
            given["per_table"] = _per_table(self.per_table)
        if given.pop("second_transposed", False):
            if self.transposed:
                raise InputError("Use --transposed for both files, or else --second-transposed.")
            given["transposed"] = "second"
        return {name: value for name, value in given.items() if name not in ("file", "file_b")}

    def job(self) -> Job:
        reading = self.keywords
        named = {"source": self.file, "second": self.file_b}
        named |= {role: reading.pop(role, None) for role in _FILES}
        return Job({role: file for role, file in named.items() if file is not None}, reading)


def require_one_stdin(files: list[str]) -> None:
    if files.count("-") > 1:
        raise InputError('Only one file can be "-", the standard input. Name the others.')


def _per_table(texts: list[str]) -> dict[str, dict[str, Any]]:
    """Turn "2:choice-column=B:D" into {"2": {"choice_columns": ["B:D"]}}."""
    from pairwell.reading.options import SEVERAL

    tables: dict[str, dict[str, Any]] = {}
    for text in texts:
        found = re.fullmatch(r"(.+?): ?-{0,2}([a-z_-]+)(?:=(.*))?", text)
        if not found:
            raise InputError(f'--for is {quoted(text)}. Write it as "2:best=low".')
        own, name, value = tables.setdefault(found[1], {}), found[2].replace("-", "_"), found[3]
        name += "s" * (f"{name}s" in SEVERAL)
        if name in SEVERAL:
            own.setdefault(name, []).append(value or "")
        elif name.endswith(("_row", "_from")) and value and value.isdecimal():
            own[name] = int(value[:18])
        elif name in ("transposed", "keep_unfinished", "skip_faulty_rows", "ignore_lower_quotas"):
            own[name] = {None: True, "yes": True, "no": False}.get(value, value)
        else:
            own[name] = value or ""
    return tables


def _correction(text: str) -> tuple[str, str]:
    typed, sign, meant = text.partition("=")
    if not sign or not typed.strip():
        raise InputError(f'--correct is {quoted(text)}. Write it as "Jon Smith=John Smith".')
    return typed.strip(), meant.strip()
