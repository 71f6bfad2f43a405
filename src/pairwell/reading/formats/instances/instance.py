"""What every instance file comes down to: one list per agent, quotas, couples and lecturers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.graph import Preferences
from pairwell.model.words import quoted
from pairwell.reading.formats.instances.lines import Item, Line, each, leading_words, whole_number
from pairwell.reading.formats.instances.lists import resolved


class Agent(NamedTuple):
    line: Line
    name: str
    choices: str  # as written
    capacity: int = 1
    minimum: int = 0


class Side(NamedTuple):
    """Agents by column, as a large file has too many to make a record of each."""

    names: Sequence[str]
    lists: Sequence[str]
    line_of: Callable[[int], Line]
    capacities: Mapping[str, int]  # those that are not 1
    minimums: Mapping[str, int]  # those that are not 0


class Couple(NamedTuple):
    """Two residents. As agents, they each list every hospital that the joint list has for them."""

    first: Agent
    second: Agent
    joint: list[Any]


class Instance(NamedTuple):
    first: Side  # the couples' members too
    second: Side | None = None
    couples: Sequence[Couple] = ()
    supervisors: Mapping[str, Any] = {}  # as `with_rules` takes them
    notes: Sequence[str] = ()


def plain_agent(line: Line) -> Agent:
    """Read `id list`."""
    (name,), rest = leading_words(line, "an id")
    return Agent(line, name, rest)


def hospital(line: Line) -> Agent:
    """Read `id capacity list`."""
    (name, capacity), rest = leading_words(line, "an id", "a capacity")
    return Agent(line, name, rest, whole_number(line, capacity, "the capacity"))


def side_of(agents: Sequence[Agent]) -> Side:
    names = [agent.name for agent in agents]
    require_distinct(names, lambda at: agents[at].line)
    return Side(
        names,
        [agent.choices for agent in agents],
        lambda at: agents[at].line,
        {agent.name: agent.capacity for agent in agents if agent.capacity != 1},
        {agent.name: agent.minimum for agent in agents if agent.minimum},
    )


def require_distinct(names: Sequence[str], line_of: Callable[[int], Line]) -> None:
    first: dict[str, int] = {}

    def enter(at: int) -> None:
        if (earlier := first.setdefault(names[at], at)) != at:
            raise line_of(at).error(
                f"{quoted(names[at])} is on line {line_of(earlier).number} as well. "
                "Give each agent its own id."
            )

    if len(set(names)) < len(names):
        each(enter, range(len(names)))


def couple_of(
    first: Agent, second: Agent, options: Sequence[tuple[str, str]], ranks: Sequence[int]
) -> Couple:
    first, second = (
        member._replace(choices=" ".join(dict.fromkeys(option[at] for option in options)))
        for at, member in enumerate((first, second))
    )
    return Couple(first, second, [x if len(x) > 1 else x[0] for x in ties(options, ranks)])


def ties(items: Iterable[Item], ranks: Iterable[int]) -> list[list[Item]]:
    runs = groupby(zip(ranks, items, strict=True), lambda option: option[0])
    return [[item for _, item in run] for _, run in runs]


def choices_of(instance: Instance) -> Choices:
    first, second = instance.first, instance.second
    lengths, whom, rank = resolved(first.lists, (second or first).names, first.line_of, first.names)
    names, capacities = first.names, first.capacities
    if second:
        back = resolved(second.lists, first.names, second.line_of, second.names)
        onward = lengths, whom + len(first.names), rank
        lengths, whom, rank = map(np.concatenate, zip(onward, back, strict=True))
        names = [*names, *second.names]
        # A bare name means the second side's agent, where the sides share names.
        capacities = {**second.capacities, **{f"a:{name}": n for name, n in capacities.items()}}
    who = np.repeat(np.arange(len(names), dtype=np.int32), lengths)
    score = np.subtract(rank.max(initial=0) + 1, rank, out=rank)  # in place, as it may be large
    return Choices(
        names,
        Preferences(who, whom, score),
        len(first.names) if second else None,
        capacities or None,
        {(u.name, v.name): joint for u, v, joint in instance.couples} or None,
    )


def rules_of(instance: Instance) -> dict[str, Any]:
    """Return the keywords of `with_rules`."""
    minimum = {f"a:{name}": n for name, n in instance.first.minimums.items()}
    if instance.second:
        minimum |= {f"b:{name}": n for name, n in instance.second.minimums.items()}
    rules = {"minimum": minimum, "supervisors": instance.supervisors}
    return {rule: value for rule, value in rules.items() if value}
