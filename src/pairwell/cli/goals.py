"""The options that belong to one goal, shared by `solve` and `check`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pairwell.cli.inputs import option
from pairwell.errors import InputError
from pairwell.words import listing

STABLE = "For a stable goal"
POPULAR = "For a popular goal"

Gamma = Annotated[
    float | None,
    option(
        "Two people leave their partners only if both gain at least this much in score.",
        value="G",
        panel=STABLE,
    ),
]
Delta = Annotated[
    float | None,
    option("... and only if one of them gains at least this much.", value="D", panel=STABLE),
]
UnmatchedScore = Annotated[
    float | None,
    option(
        "The score of having no partner, for --gamma and --delta. Default: minus infinity.",
        value="S",
        panel=STABLE,
    ),
]
Among = Annotated[
    Literal["all", "max-size", "max-weight"] | None,
    option(
        "Popular among all arrangements (the default), the largest, or the heaviest by weight.",
        panel=POPULAR,
    ),
]
Critical = Annotated[
    list[str] | None,
    option("Someone who must be placed. Repeatable.", value="NAME", panel=POPULAR),
]


def given(**options: Any) -> dict[str, Any]:
    """Keep the options that the user gave."""
    return {k: v for k, v in options.items() if v is not None and v is not False and v != []}


def for_goal(goal: str, stable: Mapping[str, Any], popular: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the options of this goal, and refuse those of the other."""
    own, foreign = (stable, popular) if goal == "stable" else (popular, stable)
    # Among all arrangements is what stability means anyway.
    flags = [flag(name) for name, value in foreign.items() if (name, value) != ("among", "all")]
    if flags:
        verb, them = ("has", "it") if len(flags) == 1 else ("have", "them")
        other = "popular" if goal == "stable" else "stable"
        raise InputError(
            f"{listing(flags)} {verb} no meaning for the {goal} goal. "
            f"Leave {them} out, or use --goal {other}."
        )
    return own


def flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"
