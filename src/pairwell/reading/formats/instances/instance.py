"""What every instance file comes down to: one list per agent, capacities, and perhaps couples."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, groupby, repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Ints, Wishes
from pairwell.model.words import did_you_mean, quoted
from pairwell.reading.formats.instances.lines import (
    Line,
    Ranked,
    leading_words,
    ranked,
    whole_number,
)

_MOST_REPORTED = 100

Item = TypeVar("Item")
Parsed = TypeVar("Parsed")


class Agent(NamedTuple):
    line: Line
    name: str
    choices: Ranked
    capacity: int = 1
    minimum: int = 0
    target: int = 0


class Couple(NamedTuple):
    """Two residents. Their lists run in step: each position is one joint choice."""

    first: Agent
    second: Agent


class Instance(NamedTuple):
    first: Sequence[Agent]  # the couples' members too
    second: Sequence[Agent] | None = None
    couples: Sequence[Couple] = ()
    lecturers: Sequence[tuple[Agent, list[str]]] = ()  # each with their projects


def each(parse: Callable[[Item], Parsed], items: Iterable[Item]) -> list[Parsed]:
    """Parse every item, and report all that fail at once."""
    parsed, problems = [], list[Problem]()
    for item in items:
        try:
            parsed.append(parse(item))
        except InputError as error:
            problems += error.problems
            if len(problems) >= _MOST_REPORTED:
                break
    if problems:
        raise InputError(*problems)
    return parsed


def plain_agent(line: Line) -> Agent:
    """Read `id list`."""
    (name,), rest = leading_words(line, "an id")
    return Agent(line, name, ranked(line, rest))


def hospital(line: Line) -> Agent:
    """Read `id capacity list`."""
    (name, capacity), rest = leading_words(line, "an id", "a capacity")
    return Agent(line, name, ranked(line, rest), whole_number(line, capacity, "the capacity"))


def choices_of(instance: Instance) -> Choices:
    """Resolve the names. A couple's members each list every hospital in their joint list."""
    sides = [instance.first] if instance.second is None else [instance.first, instance.second]
    numbers = list(map(numbered, sides, (0, len(instance.first))))
    members = {agent.name for couple in instance.couples for agent in couple}
    sides[0] = [_each_once(agent) if agent.name in members else agent for agent in sides[0]]
    agents = list(chain(*sides))
    whom = np.concatenate(list(map(_chosen, sides, reversed(numbers))))
    who = np.repeat(np.arange(len(agents)), [len(agent.choices.names) for agent in agents])
    rank = np.fromiter(chain.from_iterable(agent.choices.ranks for agent in agents), np.int32)
    wishes = Wishes(who, whom, (rank.max(initial=0) + 1 - rank).astype(np.float64))
    # A bare name means the second side's agent, where the sides share names.
    capacities = {
        f"{prefix}{agent.name}": agent.capacity
        for prefix, side in zip(("", "a:"), reversed(sides), strict=False)
        for agent in side
        if agent.capacity != 1
    }
    couples = {(u.name, v.name): _joint_list(u.choices, v.choices) for u, v in instance.couples}
    return Choices(
        [agent.name for agent in agents],
        wishes,
        None if instance.second is None else len(instance.first),
        capacities or None,
        couples or None,
    )


def rules_of(instance: Instance) -> dict[str, Any]:
    """Return the keywords of `with_rules`."""
    sides = zip("ab", (instance.first, instance.second or ()), strict=True)
    minimum = {f"{side}:{x.name}": x.minimum for side, agents in sides for x in agents if x.minimum}
    they_rank = any(lecturer.choices.names for lecturer, _ in instance.lecturers)
    supervisors = {
        lecturer.name: {"places": projects, "capacity": lecturer.capacity}
        | ({"minimum": lecturer.minimum} if lecturer.minimum else {})
        | ({"ranking": _ties(*lecturer.choices)} if they_rank else {})
        for lecturer, projects in instance.lecturers
    }
    return {k: x for k, x in (("minimum", minimum), ("supervisors", supervisors)) if x}


def numbered(agents: Sequence[Agent], offset: int) -> dict[str, int]:
    numbers: dict[str, int] = {}

    def enter(agent: Agent) -> None:
        if agent.name in numbers:
            earlier = agents[numbers[agent.name] - offset].line.number
            raise agent.line.error(
                f"{quoted(agent.name)} is on line {earlier} as well. Give each agent its own id."
            )
        numbers[agent.name] = offset + len(numbers)

    each(enter, agents)
    return numbers


def refuse_strangers(agent: Agent, known: dict[str, int]) -> None:
    for name in agent.choices.names:
        if name not in known:
            hint = "" if name.isdigit() else did_you_mean(name, known)
            raise agent.line.error(
                f"{quoted(agent.name)} lists {quoted(name)}, which is not the id of anyone it "
                f"could choose.{hint or ' Correct it or remove it.'}"
            )


def _chosen(agents: Sequence[Agent], known: dict[str, int]) -> Ints:
    names = chain.from_iterable(agent.choices.names for agent in agents)
    whom = np.fromiter(map(known.get, names, repeat(-1)), np.int32)
    if (whom < 0).any():
        each(lambda agent: refuse_strangers(agent, known), agents)
    return whom


def _each_once(member: Agent) -> Agent:
    names = list(dict.fromkeys(member.choices.names))
    return member._replace(choices=Ranked(names, range(len(names))))


def _ties(items: Iterable[Item], ranks: Sequence[int]) -> list[Item | list[Item]]:
    runs = groupby(zip(ranks, items, strict=True), lambda option: option[0])
    ties = ([item for _, item in run] for _, run in runs)
    return [tie if len(tie) > 1 else tie[0] for tie in ties]


def _joint_list(first: Ranked, second: Ranked) -> list[tuple[str, str] | list[tuple[str, str]]]:
    return _ties(zip(first.names, second.names, strict=True), first.ranks)
