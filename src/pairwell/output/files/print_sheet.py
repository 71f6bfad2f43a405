"""The sheet to print: rooms side by side, a name to a cell, one page wide."""

from collections.abc import Iterator, Sequence
from typing import Any

from pairwell.output.boards import Board, Card
from pairwell.output.files.workbook import write_text

_PAGE_WIDTH = 100  # in characters; a wider sheet is shrunk to fit
_PAGE_ROWS = 50
_LONGEST_COLUMN = _PAGE_ROWS - 5  # a longer list goes on in the next column
_NARROWEST, _WIDEST = 14, 33


def add_print_sheet(book: Any, title: str, boards: Sequence[Board]) -> None:
    sheet = book.add_worksheet("To print")
    sheet.activate()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(0.5, 0.5, 0.5, 0.5)
    sheet.hide_gridlines(2)
    sheet.ignore_errors({"number_stored_as_text": "A:Z"})

    def style(**looks: Any) -> Any:
        return book.add_format({"num_format": "@", **looks})

    plain, large = style(shrink=True), style(bold=True, font_size=14)
    heading = style(bold=True, bottom=1, text_wrap=True)
    longest = max((len(x) for b in boards for card in b.cards for x in card.names), default=0)
    width = min(max(longest + 2, _NARROWEST), _WIDEST)
    sheet.set_column(0, _PAGE_WIDTH // width - 1, width, plain)
    write_text(sheet, 0, 0, title, large)
    row, breaks = 2, [0]
    for board in boards:
        for at, band in enumerate(_bands(board.cards, _PAGE_WIDTH // width)):
            is_titled = at == 0 and bool(board.title)
            height = is_titled + 1 + max(len(card.names) for card in band)
            if row + height > breaks[-1] + _PAGE_ROWS:
                breaks.append(row)
            if is_titled:
                write_text(sheet, row, 0, board.title, large)
            for column, card in enumerate(band):
                write_text(sheet, row + is_titled, column, card.title, heading)
                for below, name in enumerate(card.names, 1):
                    write_text(sheet, row + is_titled + below, column, name, plain)
            row += height + 1
    sheet.set_h_pagebreaks(breaks[1:])


def _with_directions(card: Card) -> tuple[str, list[str]]:
    return f"{card.title} ({card.directions})" if card.directions else card.title, card.names


def _bands(cards: Sequence[Card], across: int) -> Iterator[list[Card]]:
    columns = [
        Card(f"{title}, continued" if start else title, names[start : start + _LONGEST_COLUMN])
        for title, names in map(_with_directions, cards)
        for start in range(0, max(len(names), 1), _LONGEST_COLUMN)
    ]
    for start in range(0, len(columns), across):
        yield columns[start : start + across]
