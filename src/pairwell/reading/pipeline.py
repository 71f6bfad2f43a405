"""The steps of reading: find the reader, then add capacities and couples to what it found."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from os import PathLike
from typing import Any

from pairwell.model.building.choices import Choices, build_market
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading import formats, layouts
from pairwell.reading.files.documents import Document, Source, is_source, load
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options
from pairwell.reading.reader import Request

READERS = (*layouts.READERS, *formats.READERS)
LAYOUTS = tuple(reader.name for reader in READERS)
_FOR_EVERY_INPUT = "unlisted", "two_sided", "layout", "encoding"
_FOR_CAPACITIES = "capacity_column", "corrections", "absent", "ignore_lower_quotas"


def read_market(
    source: Source,
    second: Source | None = None,
    *,
    capacities: Any = None,
    couples: Any = None,
    **options: Any,
) -> MarketData:
    """Take the arguments of `pairwell.read`."""
    return market_from(request_for(source, second, Options.of(**options)), capacities, couples)


def request_for(
    source: Source | Document, second: Source | Document | None, options: Options
) -> Request:
    names = [reader.name for reader in READERS]
    if options.layout not in (None, *names):
        hint = did_you_mean(options.layout, names) or f" Use {listing(names, len(names), 'or')}."
        raise InputError(f"There is no layout {quoted(options.layout)}.{hint}")
    if isinstance(source, str) and source == second == "-":
        raise InputError("Standard input can be read only once. Give one side as a file.")
    request = Request(
        load(source, options), None if second is None else load(second, options), options
    )
    if request.second and request.second.name == request.first.name:
        if request.second.data == request.first.data and isinstance(source, str | PathLike):
            raise request.first.error("this file is given twice. Give it once, or a file per side.")
        request.second.name += " (second)"  # problems are placed by the file's name
    return request


def market_from(request: Request, capacities: Any = None, couples: Any = None) -> MarketData:
    options = request.options
    extras = [_document(value, options) for value in (capacities, couples)]
    capacity_file, couples_file = extras
    request.capacities = _capacity_table(capacity_file, capacities)
    request.members = _members(couples_file, couples)

    found = _with_capacities(request, capacity_file is not None, capacities)
    if couples_file:
        from pairwell.reading.couples_table import read_couples

        request.use(couples_file.tables[0], "", [])
        couples = read_couples(couples_file.tables[0], [*_names(found), *request.members])
    market = _built(found, couples, request)

    documents = [*request.documents, *filter(None, extras)]
    notes = [note for document in documents for note in document.notes]
    return replace(
        market.noting(*notes, *_unused_sheets(request), *_unused_options(request)),
        sources=tuple((d.name, sha256(d.data).hexdigest()) for d in documents if d.data),
        read_options=options.changed(),
    )


def _document(value: Any, options: Options) -> Document | None:
    """Load capacities or couples, unless they are a Python value."""
    if not is_source(value) and not isinstance(value, Document):
        return None
    return load(value, Options(encoding=options.encoding))


def _capacity_table(file: Document | None, value: Any) -> Table | None:
    if file:
        from pairwell.reading.capacities import capacity_table

        return capacity_table(file)
    if not isinstance(value, Mapping) or not value:
        return None
    names = [str(name).removeprefix("b:") for name in value]
    return Table("capacities", ["name"], [names], range(1, len(names) + 1), 0)


def _members(file: Document | None, couples: Any) -> list[str]:
    """Return the members of couples who have a joint list."""
    if file is None and couples is None:
        return []
    from pairwell.model.building.couples import members_of
    from pairwell.reading.couples_table import read_couples

    if file:
        with suppress(InputError):  # it is read again, and its faults told, once names are known
            return [*map(str, members_of(read_couples(file.tables[0])))]
        return []
    return [*map(str, members_of(couples))] if isinstance(couples, Mapping) else []


def _recognised(request: Request) -> Choices | MarketData:
    # The layouts come last, since they take whatever is left.
    for reader in (*formats.READERS, *layouts.READERS):
        if request.options.layout in (None, reader.name):
            before, request.layout = request.layout, reader.name
            if (found := reader.read(request)) is not None:
                return found
            request.layout = before
    raise request.first.error(f"this is not in the layout {quoted(request.options.layout)}.")


def _with_capacities(request: Request, from_file: bool, value: Any) -> Choices | MarketData:
    books = [document for document in request.documents if document.kind == "workbook"]
    if value is None and not books and request.second is None:
        return _recognised(request)
    from pairwell.reading import capacities

    try:
        found = _recognised(request)
    except InputError as error:
        also = (
            capacities.faults(request.capacities, request.options)
            if from_file and request.capacities
            else []
        )
        raise InputError(*error.problems, *also) from None
    for table in _unused_tables(request):
        if capacities.is_capacity_sheet(table, found, request.options):
            found = capacities.with_table(found, table, request)
    if from_file and request.capacities:
        return capacities.with_table(found, request.capacities, request)
    return found if value is None else capacities.with_mapping(found, value)


def _unused_tables(request: Request) -> list[Table]:
    has_sheets = any(document.kind == "workbook" for document in request.documents)
    is_survey = any(reader.name == request.layout for reader in layouts.READERS)
    if not has_sheets and not (is_survey and request.second):
        return []
    return [table for table in request.tables() if table.file not in request.used]


def _unused_sheets(request: Request) -> list[str]:
    unused = _unused_tables(request)
    for table in unused:
        if (request.second and not table.sheet) or any(
            d.tables == [table] for d in request.documents
        ):
            message = (
                "nobody here is chosen in the other file. Give one file, or one for each side."
            )
            raise InputError(table.problem(message))
    return [f"Sheets not used: {listing([quoted(table.sheet) for table in unused])}."] * bool(
        unused
    )


def _unused_options(request: Request) -> list[str]:
    heeded = next(reader.options for reader in READERS if reader.name == request.layout)
    if heeded is None:
        return []
    heeded += _FOR_EVERY_INPUT + (_FOR_CAPACITIES if request.capacities else ())
    unused = [name.replace("_", " ") for name, _ in request.options.changed() if name not in heeded]
    if not unused:
        return []
    return [f"Options that do not apply to this format, and changed nothing: {listing(unused)}."]


def _names(found: Choices | MarketData) -> list[Any]:
    return list(found.names if isinstance(found, Choices) else found.agents)


def _built(found: Choices | MarketData, couples: Any, request: Request) -> MarketData:
    if isinstance(found, Choices):
        if couples is not None:
            found = replace(found, couples=couples)
        return build_market(found, request.options.unlisted)
    if couples is None:
        return found
    from pairwell.model.building.couples import with_couples

    return with_couples(found, couples)
