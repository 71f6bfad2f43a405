"""The layouts of organisers' spreadsheets.

`spreadsheets` leads: header -> identity -> the layout with the best evidence -> scoring -> sides.
"""

from pairwell.model.building.choices import Choices
from pairwell.reading.reader import Reader, Request


def _read(request: Request) -> Choices:
    from pairwell.reading.layouts.spreadsheets import read_spreadsheets

    return read_spreadsheets(request)


# Two sides may come in different layouts, so one function weighs them all, sheet by sheet.
READERS = tuple(Reader(name, _read) for name in ("choices", "grid", "ratings", "typed"))
