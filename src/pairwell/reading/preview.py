"""Reading that shows its work, so that a page can let people correct it."""

from typing import Any, NamedTuple

from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.reading.files.documents import Source
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options
from pairwell.reading.pipeline import market_from, request_for
from pairwell.reading.spelling import Misspelt


class Preview(NamedTuple):
    market: MarketData | None  # None if there are problems
    problems: tuple[Problem, ...]
    layout: str | None
    # Each table as read, and what its columns were used for. Choices run best first.
    tables: list[tuple[Table, dict[int, str]]]

    @property
    def misspelt(self) -> dict[str, str]:
        """What may have been meant by each name that `corrections` could mend."""
        return {p.typed: p.meant for p in self.problems if isinstance(p, Misspelt)}


def preview(
    source: Source,
    second: Source | None = None,
    *,
    capacities: Any = None,
    couples: Any = None,
    **options: Any,
) -> Preview:
    """Do what `read` does, but return its problems instead of raising them."""
    try:
        request = request_for(source, second, Options.of(**options))
    except InputError as error:
        return Preview(None, error.problems, None, [])
    try:
        market, problems = market_from(request, capacities, couples), tuple[Problem, ...]()
    except InputError as error:
        market, problems = None, error.problems
        if request.capacities and any(p.file == request.capacities.file for p in problems):
            request.use(request.capacities, "", [])
    return Preview(market, problems, request.layout, list(request.used.values()))
