"""The options that belong to one goal, shared by `solve` and `check`."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pairwell.cli.inputs import option
from pairwell.goals.table import DEFAULT_GOAL, GOALS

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


def promises() -> str:
    """Say in one paragraph what each goal is."""
    return " ".join(
        f"{name}{' (the default)' * (name == DEFAULT_GOAL)}: {goal.promise}"
        for name, goal in GOALS.items()
    )


def one_of(names: Iterable[str]) -> Any:
    """Return the type of an option that takes one of these."""
    return Literal[tuple(names)]


def given(**options: Any) -> dict[str, Any]:
    """Keep the options that the user gave."""
    return {k: v for k, v in options.items() if v is not None and v is not False and v != []}
