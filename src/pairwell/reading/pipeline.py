"""The steps of reading: find the reader, add what the other files give, and ask if in doubt."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from os import PathLike
from typing import Any

from pairwell.model.building.choices import Choices, build_market
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading import formats, layouts
from pairwell.reading.files.documents import Document, Source, is_source, load
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options, merged
from pairwell.reading.questions import Doubt, Way, with_offers
from pairwell.reading.reader import Reader, Request

LAYOUTS = (*layouts.NAMES, *(reader.name for reader in formats.READERS))
_MOST_ROUNDS = 3
_MOST_LISTED = 50
_FOR_EVERY_INPUT = "unlisted", "two_sided", "layout", "encoding"
_FOR_CAPACITIES = (
    "capacity_column",
    "minimum_column",
    "supervisor_column",
    "supervisor_limit_column",
    "ignore_columns",
    "corrections",
    "absent",
    "ignore_lower_quotas",
    "offered_columns",
    "optional_column",
    "per_table",
)
_EXTRAS = "capacities", "couples", "roster", "supervisors"


def _read_spreadsheets(request: Request) -> Choices:
    from pairwell.reading.layouts.spreadsheets import read_spreadsheets

    return read_spreadsheets(request)


# The layouts come last, since they take whatever is left. Two sides may come in different ones,
# so one function weighs them all.
_READERS = (*formats.READERS, *(Reader(name, _read_spreadsheets) for name in layouts.NAMES))


def read_market(source: Source, second: Source | None = None, **given: Any) -> MarketData:
    """Take the arguments of `pairwell.read`, and `needs_choices`."""
    return market_from(request_for(source, second, **given))


def request_for(
    source: Source | Document,
    second: Source | Document | None,
    *,
    needs_choices: bool = True,
    rule_columns: Sequence[str] | None = None,
    **given: Any,
) -> Request:
    extras = {name: value for name in _EXTRAS if (value := given.pop(name, None)) is not None}
    options = Options.of(**given)
    for layout in (options.at(table).layout for table in ("", *options.per_table)):
        if layout not in (None, *LAYOUTS):
            hint = did_you_mean(layout, LAYOUTS) or f" Use {listing(LAYOUTS, 99, 'or')}."
            raise InputError(f"There is no layout {quoted(layout)}.{hint}")
    if isinstance(source, str) and source == second == "-":
        raise InputError("Standard input can be read only once. Give one side as a file.")
    first = _document(source, replace(options.at("1"), header_row=options.header_row))
    own = replace(options.at("2"), header_row=options.header_row)
    other = None if second is None else _document(second, own)
    if other and other.name == first.name:
        if other.data == first.data and isinstance(source, str | PathLike):
            raise first.error("this file is given twice. Give it once, or a file per side.")
        other.name += " (second)"  # problems are placed by the file's name
    for name, value in extras.items():
        if is_source(value) or isinstance(value, Document):
            own = Options(encoding=options.encoding, per_table=options.per_table).at(name)
            extras[name] = _document(value, own)
    return Request(
        first, other, options, extras, needs_choices, rule_columns, table_names={"1", *extras}
    )


def _document(source: Source | Document, options: Options) -> Document:
    """Load a file. One that is loaded is split into cells again only if the options call for it."""
    document = load(source, options)
    asked, had = (
        (o.encoding, o.separator, o.header_row, o.sheet) for o in (options, document.options)
    )
    return (
        document
        if asked == had or not document.data
        else Document(document.name, document.data, options)
    )


def market_from(request: Request) -> MarketData:
    accepted = _accept_suggestions(request) if request.options.accept_suggestions else []
    try:
        found = _found(request)
    except InputError as error:
        _ask(request, error.problems)
        raise
    _ask(request)
    market = _built(found, request)
    if request.answers or request.supervisors or "supervisors" in request.extras:
        from pairwell.reading.other_columns import with_other_columns

        market = with_other_columns(market, request)
    if request.rules:
        from pairwell.rules.table import with_rules

        for rules in request.rules:
            market = with_rules(market, **rules)
    for table in request.options.per_table.keys() - request.table_names:
        names = listing([*map(quoted, sorted(request.table_names))], 12, "or")
        raise InputError(f"There are options for {quoted(table)}, which is no table. Use {names}.")

    documents = [d for d in (*request.documents, *request.extras.values()) if type(d) is Document]
    notes = [note for document in documents for note in document.notes]
    return replace(
        market.noting(*accepted, *notes, *_unused_sheets(request), *_unused_options(request)),
        sources=tuple((d.name, sha256(d.data).hexdigest()) for d in documents if d.data),
        read_options=request.options.changed(),
    )


def explicit_options(request: Request) -> dict[str, Any]:
    """Return the options that were given and, as further options, all that was guessed."""
    given = dict(request.options.changed())
    readings = [answers.reading for answers in request.answers]
    if not readings or not _is_survey(request):
        own = [r.sheet.shape | r.options() for r in readings if r.sheet.file == "capacities"]
        return merged(given, {"per_table": {"capacities": own[0]}}) if own else given
    from pairwell.reading.layouts.reading import options_of

    found = options_of(readings, given, request.two_sided)
    if request.supervisors and (sheets := found.get("per_table", {}).get("1", {}).get("sheet")):
        sheets.append(request.supervisors.sheet)
    return found


def _accept_suggestions(request: Request) -> list[str]:
    """Add a correction for each name that has just one likely meaning, and return a note."""
    from pairwell.reading.asking import suggestions

    accepted: dict[str, str] = {}
    for _ in range(_MOST_ROUNDS):  # one correction may bring another slip to light
        way = {"corrections": accepted, "absent": None, "accept_suggestions": False}
        found = _reread(request, way)
        new = {k: v for k, v in suggestions(found[1] if found else ()).items() if k not in accepted}
        if not new:
            break
        accepted |= new
    corrections = {**accepted, **request.options.corrections}
    request.options = replace(request.options, corrections=corrections, accept_suggestions=False)
    changes = [f"{quoted(typed)} as {quoted(meant)}" for typed, meant in accepted.items()]
    return [f"Suggestions accepted: {listing(changes, _MOST_LISTED)}."] if changes else []


def _reread(request: Request, way: Way) -> tuple[Request, Sequence[Problem]] | None:
    """Read the same files with further options. Return None if those cannot be used."""
    options = merged(dict(request.options.changed()), way)
    rules = options.pop("rules", {})
    try:
        again = request_for(request.first, request.second, **request.extras, **options)
    except InputError:
        return None
    again.needs_choices, again.rule_columns = request.needs_choices, request.rule_columns
    if named := [half for rule in rules.get("same", ()) for half in rule.split("=")]:
        again.rule_columns = [*(request.rule_columns or ()), *named]
    if again.options.accept_suggestions:
        _accept_suggestions(again)
    try:
        _found(again)
    except InputError as error:
        return again, error.problems
    return again, ()


def _ask(request: Request, problems: Sequence[Problem] = ()) -> None:
    """Raise a question if a doubt stands, in place of the faults that may only follow from it."""
    if not request.judge.doubts and not (problems and request.answers):
        return
    from pairwell.reading.asking import question_for, remedies_for

    reread = partial(_reread, request)
    if question := question_for(request, reread):
        raise InputError(question) from None
    if problems and (offers := remedies_for(request, problems, reread)):
        raise with_offers(problems, offers) from None


def _found(request: Request) -> Choices | MarketData:
    capacities, couples = request.extras.get("capacities"), request.extras.get("couples")
    try:
        request.capacities = _capacity_table(capacities)
        request.members = _members(couples)
        found = _with_capacities(request, isinstance(capacities, Document), capacities)
    except InputError as error:
        doubts = (problem for problem in error.problems if isinstance(problem, Doubt))
        request.judge.doubts += [_for_its_file(doubt, request) for doubt in doubts]
        raise
    if "roster" in request.extras and not _is_survey(request):
        raise request.first.error(
            Message("this format names everyone itself. Leave out ", Mention("roster"), ".")
        )
    if request.options.latecomers and not _is_survey(request):
        raise request.first.error("nobody can be added to this format. Add them to the file.")
    return found


def _for_its_file(doubt: Doubt, request: Request) -> Doubt:
    """A doubt that arose in decoding a file does not know which of them that is."""
    files = {"1": request.first, "2": request.second, **request.extras}
    keys = (key for key, file in files.items() if getattr(file, "name", None) == doubt.file)
    return doubt if doubt.table or not doubt.file else replace(doubt, table=next(keys, ""))


def _capacity_table(value: Any) -> Table | None:
    if isinstance(value, Document):
        from pairwell.reading.capacities import capacity_table

        return capacity_table(value)
    if not isinstance(value, Mapping) or not value:
        return None
    names = [*map(str, value)]
    return Table("capacities", ["name"], [names], range(1, len(names) + 1), 0)


def _members(couples: Any) -> list[str]:
    """Return the members of couples who have a joint list."""
    if couples is None:
        return []
    from pairwell.model.building.couples import members_of
    from pairwell.reading.couples_table import read_couples

    if isinstance(couples, Document):
        with suppress(InputError):  # it is read again, and its faults told, once names are known
            return [*map(str, members_of(read_couples(couples.tables[0])))]
        return []
    return [*map(str, members_of(couples))] if isinstance(couples, Mapping) else []


def _recognised(request: Request) -> Choices | MarketData:
    wanted = request.options.at("1").layout
    per_table = {own.get("layout") for own in request.options.per_table.values()}
    wanted = next((name for name in layouts.NAMES if name in per_table - {"list"}), wanted)
    for reader in _READERS:
        if wanted in (None, reader.name):
            before, request.layout = request.layout, reader.name
            if (found := reader.read(request)) is not None:
                return found
            request.layout = before
    raise request.first.error(f"this is not in the layout {quoted(wanted)}.")


def _with_capacities(request: Request, from_file: bool, value: Any) -> Choices | MarketData:
    books = [document for document in request.documents if document.kind == "workbook"]
    if value is None and not books and request.second is None:
        return _recognised(request)
    from pairwell.reading import capacities

    try:
        found = _recognised(request)
    except InputError as error:
        also = capacities.faults(request) if from_file else []
        raise InputError(*error.problems, *also) from None
    for table in _unused_tables(request):
        if (
            table.sheet
            and "supervisors" not in request.extras
            and capacities.is_supervisors_sheet(table, found)
        ):
            request.supervisors = table
            request.use(table, "", [])
        elif capacities.is_capacity_sheet(table, found, request):
            found = capacities.with_table(found, table, request)
    if from_file and request.capacities:
        return capacities.with_table(found, request.capacities, request)
    return found if value is None else capacities.with_mapping(found, value)


def _is_survey(request: Request) -> bool:
    return request.layout in layouts.NAMES


def _unused_tables(request: Request) -> list[Table]:
    has_sheets = any(document.kind == "workbook" for document in request.documents)
    if not has_sheets and not (_is_survey(request) and request.second):
        return []
    return [table for table in request.tables() if table.file not in request.used]


def _unused_sheets(request: Request) -> list[str]:
    unused = _unused_tables(request)
    for table in unused:
        if (request.second and not table.sheet) or any(
            d.tables == [table] for d in request.documents
        ):
            message = Message(
                "this is no second side for the other file. Give a class list with ",
                Mention("roster"),
                ". Rooms cannot have a size each: leave the file out, and give the smallest and "
                "the largest with ",
                Mention("size"),
                ".",
            )
            raise InputError(table.problem(message))
    return [f"Sheets not used: {listing([quoted(table.sheet) for table in unused])}."] * bool(
        unused
    )


def _unused_options(request: Request) -> list[str]:
    heeded = next(reader.options for reader in _READERS if reader.name == request.layout)
    if heeded is None:
        return []
    heeded += _FOR_EVERY_INPUT + (_FOR_CAPACITIES if request.capacities else ())
    unused = [name.replace("_", " ") for name, _ in request.options.changed() if name not in heeded]
    if not unused:
        return []
    return [f"Options that do not apply to this format, and changed nothing: {listing(unused)}."]


def _names(found: Choices | MarketData) -> list[Any]:
    return list(found.names if isinstance(found, Choices) else found.agents)


def _built(found: Choices | MarketData, request: Request) -> MarketData:
    couples = request.extras.get("couples")
    if isinstance(couples, Document):
        from pairwell.reading.couples_table import read_couples

        request.use(couples.tables[0], "", [])
        couples = read_couples(couples.tables[0], [*_names(found), *request.members])
    if isinstance(found, Choices):
        if couples is not None:
            found = replace(found, couples=couples)
        return build_market(found, request.options.unlisted)
    if couples is None:
        return found
    from pairwell.model.building.couples import with_couples

    return with_couples(found, couples)
