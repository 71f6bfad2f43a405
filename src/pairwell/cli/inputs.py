"""The files and the reading options, declared once for every command that reads a market."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from typer import Argument, Option

from pairwell.cli import terminal
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import quoted

_MARKET = "The market"
_READING = "If the file is misread"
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
    name_column: Annotated[
        list[str] | None,
        _column("Who is choosing: a heading, letter or number. Twice for first and last name."),
    ] = None
    choice_columns: Annotated[
        list[str] | None, _column("A column of choices. Repeat it, best first.", "--choice-column")
    ] = None
    avoid_columns: Annotated[
        list[str] | None, _column("A column of people to avoid. Repeatable.", "--avoid-column")
    ] = None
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
    transposed: Annotated[
        bool | None,
        switch("Each chooser has a column, not a row.", panel=_READING),
    ] = None
    second_transposed: Annotated[
        bool | None,
        switch("The same, but only in the second file.", "--second-transposed", panel=_READING),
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
    ignore_lower_quotas: Annotated[
        bool | None,
        switch(
            "Go on without the minimum group sizes, which pairwell cannot honour.",
            "--ignore-lower-quotas",
            panel=_ANSWERS,
        ),
    ] = None

    @property
    def files(self) -> list[str]:
        named = self.file, self.file_b, self.capacities, self.couples
        return [name for name in named if name is not None]

    @property
    def keywords(self) -> dict[str, Any]:
        """The options that were given, as `read` takes them."""
        given = {name: value for name, value in vars(self).items() if value not in (None, [])}
        if self.corrections:
            given["corrections"] = dict(map(_correction, self.corrections))
        if given.pop("second_transposed", False):
            if self.transposed:
                raise InputError("Use --transposed for both files, or else --second-transposed.")
            given["transposed"] = "second"
        return {name: value for name, value in given.items() if name not in ("file", "file_b")}

    def job(self, defaults: Mapping[str, Any] | None = None, **rest: Any) -> Job:
        require_one_stdin(self.files)
        reading = {**(defaults or {}), **self.keywords}
        named = {"source": self.file, "second": self.file_b}
        named |= {role: reading.pop(role, None) for role in ("capacities", "couples")}
        return Job(
            {role: file for role, file in named.items() if file is not None}, reading, **rest
        )


def read_market(job: Job) -> MarketData:
    """Read the market, and say how."""
    with terminal.working("Reading"):
        market = job.read()
    terminal.tell_notes(market.notes)
    return market


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter by the fields of `Inputs`, for Typer to see."""
    shared = inspect.signature(Inputs).parameters
    _, *own = inspect.signature(command).parameters.values()
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        command(Inputs(**{name: given.pop(name) for name in shared}), **given)

    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(run)["__signature__"] = inspect.Signature(parameters)
    return run


def require_one_stdin(files: list[str]) -> None:
    if files.count("-") > 1:
        raise InputError('Only one file can be "-", the standard input. Name the others.')


def _correction(text: str) -> tuple[str, str]:
    typed, sign, meant = text.partition("=")
    if not sign or not typed.strip():
        raise InputError(f'--correct is {quoted(text)}. Write it as "Jon Smith=John Smith".')
    return typed.strip(), meant.strip()
