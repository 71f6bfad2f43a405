"""The flags for rules and for goals. Each field is named as the keyword that it fills."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pairwell.cli.inputs import option, switch
from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError
from pairwell.model.words import quoted

_RULES = "Rules"
_SHAPE = "Groups, rounds and late changes"
_RANKS = "Which choices count"
_STABLE = "For a stable goal"
_SEARCH = "How hard to search"
_OTHERS = "For the popular goal and for trading"


def one_of(names: Iterable[str]) -> Any:
    """Return the type of an option that takes one of these."""
    return Literal[tuple(names)]


def given(options: dict[str, Any]) -> dict[str, Any]:
    """Keep the options that the user gave."""
    return {k: v for k, v in options.items() if v is not None and v is not False and v != []}


def _rule(help: str, value: str) -> Any:
    return option(help, value=value, panel=_RULES)


@dataclass(frozen=True)
class RuleFlags:
    capacity: Annotated[
        str | None, _rule("How many each place takes; fit seats everyone.", "N|fit")
    ] = None
    minimum: Annotated[int | None, _rule("The fewest that each place needs.", "N")] = None
    may_close: Annotated[
        bool, switch("A place may stay empty instead.", "--may-close", panel=_RULES)
    ] = False
    together: Annotated[list[str] | None, _rule("Keep these two together.", '"A+B"')] = None
    apart: Annotated[list[str] | None, _rule("Keep these two apart.", '"A+B"')] = None
    without: Annotated[list[str] | None, _rule("Leave this one out.", "NAME")] = None
    same: Annotated[list[str] | None, _rule("Join only those alike in this.", "COLUMN")] = None
    different: Annotated[
        list[str] | None, _rule("Join only those who differ in this.", "COLUMN")
    ] = None
    not_again: Annotated[
        list[str] | None, _rule("Repeat no pair of this saved result.", "RESULT")
    ] = None

    @property
    def keywords(self) -> dict[str, Any]:
        rules = given(vars(self))
        if self.capacity not in (None, "fit"):
            if not re.fullmatch(r"[0-9]{1,100}", str(self.capacity)):
                raise InputError(f"--capacity is {quoted(self.capacity)}. Give a number, or fit.")
            rules["capacity"] = int(str(self.capacity))
        return rules


@dataclass(frozen=True)
class CheckFlags:
    """The options that say what a goal means, and so matter to `check` too."""

    ranks: Annotated[
        Literal["total", "first", "worst", "score"] | None,
        option(
            "Best is the least total of ranks (the default), the most first choices, "
            "the fewest of the worst, or the highest score.",
            value="total|first|worst|score",
            panel=_RANKS,
        ),
    ] = None
    favour: Annotated[
        Literal["a", "b", "both"] | None,
        option(
            "Whose choices count first: a, the first side; b; or both. Default: the applicants'.",
            panel=_RANKS,
        ),
    ] = None
    gamma: Annotated[
        float | None,
        option(
            "Two people leave their partners only if both gain at least this much in score.",
            value="G",
            panel=_STABLE,
        ),
    ] = None
    delta: Annotated[
        float | None,
        option("... and only if one of them gains at least this much.", value="D", panel=_STABLE),
    ] = None
    unmatched_score: Annotated[
        float | None,
        option(
            "The score of having no partner, for --gamma and --delta. Default: minus infinity.",
            value="S",
            panel=_STABLE,
        ),
    ] = None
    among: Annotated[
        Literal["all", "max-size", "max-weight"] | None,
        option(
            "Popular among all arrangements (the default), the largest, or the heaviest by weight.",
            panel=_OTHERS,
        ),
    ] = None
    critical: Annotated[
        list[str] | None,
        option("Someone who must be placed. Repeatable.", value="NAME", panel=_OTHERS),
    ] = None
    owners: Annotated[
        str | None,
        option("Who owns what before trading: two columns of names.", value="FILE", panel=_OTHERS),
    ] = None


_PROMISES = " ".join(
    f"{name}{' (the default)' * (name == DEFAULT_GOAL)}: {goal.promise}"
    for name, goal in GOALS.items()
)


@dataclass(frozen=True)
class GoalFlags:
    goal: Annotated[one_of(GOALS) | None, option(_PROMISES, value="GOAL")] = None  # type: ignore[valid-type]
    whole: Annotated[bool, switch("Only whole pairs, as rooms need.", "--whole")] = False
    seed: Annotated[
        int | None, option("Breaks ties. The same seed gives the same result.", value="N")
    ] = None
    size: Annotated[
        str | None,
        option("Make groups of this size, not pairs.", "--group-size", value="N|N-M", panel=_SHAPE),
    ] = None
    trio: Annotated[bool, switch("Whoever is left over joins a pair.", "--trio", panel=_SHAPE)] = (
        False
    )
    slots: Annotated[
        int | None, option("This many rounds, with no repeats.", value="N", panel=_SHAPE)
    ] = None
    keep: Annotated[
        str | None,
        option("Change this saved result as little as possible.", value="RESULT", panel=_SHAPE),
    ] = None
    stability: Annotated[
        Literal["weak", "strong", "super"] | None,
        option(
            "A pair blocks if both gain (weak, the default), if one gains and neither loses "
            "(strong), or if neither loses (super).",
            panel=_STABLE,
        ),
    ] = None
    adjust: Annotated[
        Literal["up", "down", "balanced"] | None,
        option("Which way a capacity may move by 1 for couples. Default: up.", panel=_STABLE),
    ] = None
    break_ties: Annotated[
        bool,
        switch(
            "Break ties by lottery: for the stable goal, one under which honest ranking is safe.",
            "--break-ties",
            panel=_RANKS,
        ),
    ] = False
    rounds: Annotated[
        int | None,
        option("Rounds of search for a better result; 0 for none.", value="N", panel=_SEARCH),
    ] = None
    exact: Annotated[
        bool, switch("Go on until the result is proved the best.", "--exact", panel=_SEARCH)
    ] = False
    time_limit: Annotated[
        float | None,
        option("Stop after this long, with the best so far.", value="SECONDS", panel=_SEARCH),
    ] = None

    @property
    def keywords(self) -> dict[str, Any]:
        """The options that were given, without the goal."""
        options = given(vars(self) | {"goal": None})
        if self.size is not None:
            sizes = re.fullmatch(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?", self.size.strip())
            if not sizes:
                raise InputError(f"--group-size is {quoted(self.size)}. Write it like 4 or 3-5.")
            options["size"] = [int(sizes[1]), int(sizes[2])] if sizes[2] else int(sizes[1])
        return options
