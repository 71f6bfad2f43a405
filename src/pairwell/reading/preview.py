"""Reading that shows its work, so that a page can let people correct it, and a job repeat it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.reading.files.documents import Source
from pairwell.reading.files.table import Table
from pairwell.reading.pipeline import explicit_options, market_from, request_for
from pairwell.reading.questions import MendableError, Offer, Question
from pairwell.reading.spelling import Misspelt


class Preview(NamedTuple):
    market: MarketData | None  # None if there are problems
    problems: tuple[Problem, ...]
    layout: str | None
    # Each table as read, and what its columns were used for. Choices run best first.
    tables: list[tuple[Table, dict[int, str]]]
    # The options that were given, and all that was guessed: with these nothing is guessed.
    reading: Mapping[str, Any] = {}
    absent: Sequence[str] = ()  # who was chosen, or is on the roster, but never answered
    # Those of each file of a survey, by its keyword, to tell whether a newer export has the same.
    headings: Mapping[str, Sequence[str]] = {}
    # The ways on: the answers to the question, or what would settle the faults in single cells.
    offers: Sequence[Offer] = ()
    # By a table's `file`: the role of each row that is no plain answer, by the row's number.
    rows: Mapping[str, Mapping[int, str]] = {}
    keys: Mapping[str, str] = {}  # by a table's `file`: what `per_table` calls it

    @property
    def question(self) -> Question | None:
        return next((p for p in self.problems if isinstance(p, Question)), None)

    @property
    def unknown(self) -> dict[str, tuple[str, ...]]:
        """Each name that `corrections` could mend, with all who could be meant."""
        return {p.typed: p.candidates for p in self.problems if isinstance(p, Misspelt)}

    @property
    def misspelt(self) -> dict[str, str]:
        return {typed: meant[0] for typed, meant in self.unknown.items() if meant}


def preview(source: Source, second: Source | None = None, **given: Any) -> Preview:
    """Do what `read` does, but return its problems instead of raising them."""
    try:
        request = request_for(source, second, **given)
    except InputError as error:
        return Preview(None, error.problems, None, [])
    offers: Sequence[Offer] = ()
    try:
        market, problems = market_from(request), tuple[Problem, ...]()
    except InputError as error:
        market, problems = None, error.problems
        asked = (p for p in (error, *problems) if isinstance(p, MendableError | Question))
        offers = next((each.offers for each in asked), ())
        if request.capacities and any(p.file == request.capacities.file for p in problems):
            request.use(request.capacities, "", [])
    tables, reading = list(request.used.values()), explicit_options(request)
    headings: dict[str, list[str]] = {}
    for sheet in {each.table.file: each.reading.sheet for each in request.answers}.values():
        keyword = {"1": "source", "2": "second"}.get(sheet.file, sheet.file)
        own = sheet.table.headings if sheet.is_as_in_file else ()
        headings.setdefault(keyword, []).extend(filter(None, own))
    rows: dict[str, dict[int, str]] = {}
    for each in request.answers:
        own_rows = {each.table.numbers[row]: role for row, role in each.reading.rows.items()}
        rows.setdefault(each.table.file, {}).update(own_rows)
    keys = {each.table.file: each.reading.sheet.whole for each in request.answers}
    found = Preview(market, problems, request.layout, tables, reading, request.absent, headings)
    return found._replace(offers=offers, rows=rows, keys=keys)
