"""Rows of text for a terminal: lined up, and cut short where they are many."""

from collections.abc import Sequence

from pairwell.model.result import Listing
from pairwell.model.words import cell

# A list of up to `IN_FULL` entries is shown whole; of a longer one, only a sample.
IN_FULL = 200
# Where even the pairs are cut short, other lists must not push the outcome off the screen.
_IN_BRIEF = 15
SAMPLE = 10
# One very long name does not push every other row across the screen.
_WIDEST_COLUMN = 40


def how_many(count: int, *, briefly: bool = False) -> int:
    """Return how many of a list's entries to show."""
    return count if count <= (_IN_BRIEF if briefly else IN_FULL) else SAMPLE


def listing_lines(listing: Listing) -> list[str]:
    if not listing.on_screen or not listing.rows:
        return []
    rows = [list(map(cell, row)) for row in listing.rows[: how_many(len(listing.rows))]]
    headings = [[key.replace("_", " ") for key in listing.headings]] * (len(listing.headings) > 1)
    return section(f"{listing.title}:", headings + rows, len(headings) + len(listing.rows))


def section(heading: str, rows: Sequence[Sequence[str]], total: int) -> list[str]:
    lines = [heading, *aligned(rows)] if total else []
    if total > len(rows):
        lines.append(f"  ... and {total - len(rows):,} more (a saved result has them all)")
    return lines


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Indent the rows and line up their cells, leaving out empty columns."""
    columns = []
    for cells in zip(*rows, strict=True):
        widths = list(map(_width, cells))
        widest = min(max(widths), _WIDEST_COLUMN)
        if widest:
            columns.append([c + " " * (widest - w) for c, w in zip(cells, widths, strict=True)])
    return [
        "  " + "  ".join(column[row] for column in columns).rstrip() for row in range(len(rows))
    ]


def _width(text: str) -> int:
    """Return how many columns of a terminal the text takes."""
    if max(text, default="") < "\u0300":  # Latin letters, each one column wide
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
