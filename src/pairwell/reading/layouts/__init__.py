"""The layouts of organisers' spreadsheets.

`guessing` makes a `Reading` of each table, `applying` obeys it, and `audit` doubts the outcome.
`spreadsheets` leads.
"""

from pairwell.model.building.choices import Choices
from pairwell.reading.reader import Reader, Request

NAMES = "choices", "grid", "ratings", "typed", "list"


def _read(request: Request) -> Choices:
    from pairwell.reading.layouts.spreadsheets import read_spreadsheets

    return read_spreadsheets(request)


# Two sides may come in different layouts, so one function weighs them all, sheet by sheet.
READERS = tuple(Reader(name, _read) for name in NAMES)
