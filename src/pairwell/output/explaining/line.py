"""One line of an explanation."""

from typing import NamedTuple


class Line(NamedTuple):
    """An answer, and its question if it has one."""

    question: str
    answer: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))
