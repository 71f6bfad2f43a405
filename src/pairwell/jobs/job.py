"""One job: its files, how to read them, its rules and its goal."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError
from pairwell.model.words import listing

if TYPE_CHECKING:
    from pairwell.goals.engine.progress import Progress
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result
    from pairwell.reading.preview import Preview


class HeldFile(NamedTuple):
    """A file in memory, as the page has them."""

    name: str
    data: bytes


# A path, "-" for standard input, or the content itself.
File = str | HeldFile


@dataclass(frozen=True)
class Job:
    """Each mapping holds only what the user gave, under the keywords of the public functions."""

    files: Mapping[str, File]  # by the keyword of `read` that takes the file
    reading: Mapping[str, Any] = field(default_factory=dict)
    rules: Mapping[str, Any] = field(default_factory=dict)
    goal: str = DEFAULT_GOAL
    options: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        refuse_foreign(self.goal, self.options, ("seed", *GOALS[self.goal].options))

    @property
    def paths(self) -> list[str]:
        return [file for file in self.files.values() if isinstance(file, str)]

    def read(self) -> MarketData:
        from pairwell.reading.pipeline import read_market

        return read_market(**self._opened(), **self.reading)

    def preview(self) -> Preview:
        """Read the files, but return the problems and how far it got instead of raising them."""
        from pairwell.reading.preview import preview

        return preview(**self._opened(), **self.reading)

    def solve(
        self, market: MarketData, progress: Callable[[Progress], object] | None = None
    ) -> Result:
        from pairwell.goals.solving import solve

        own = ("seed", *GOALS[self.goal].options)
        options = {name: value for name, value in self.options.items() if name in own}
        return solve(market, self.goal, progress=progress, **options)

    def _opened(self) -> dict[str, Any]:
        return {role: opened(file) for role, file in self.files.items()}


def opened(file: File) -> str | io.BytesIO:
    if isinstance(file, str):
        return file
    content = io.BytesIO(file.data)
    content.name = file.name
    return content


def refuse_foreign(goal: str, options: Mapping[str, Any], own: tuple[str, ...]) -> None:
    """Refuse the options of other goals."""
    # Among all arrangements is what the other goals mean anyway.
    foreign = [k for k, value in options.items() if k not in own and (k, value) != ("among", "all")]
    if foreign:
        verb, them = ("has", "it") if len(foreign) == 1 else ("have", "them")
        others = [name for name, other in GOALS.items() if set(foreign) <= set(other.options)]
        instead = f", or use --goal {listing(others, joint='or')}" if others else ""
        raise InputError(
            f"{listing([flag(name) for name in foreign])} {verb} no meaning for the {goal} goal. "
            f"Leave {them} out{instead}."
        )


def flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"
