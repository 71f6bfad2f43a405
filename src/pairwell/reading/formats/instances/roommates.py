"""Numbered roommates: n, then one list per agent, in order and without an id."""

from collections.abc import Sequence

from pairwell.model.words import counted
from pairwell.reading.formats.instances.instance import Agent, Instance, each
from pairwell.reading.formats.instances.lines import (
    Line,
    MisfitError,
    filled,
    header,
    ranked,
    require_length,
)


def instance(lines: Sequence[Line], start: int) -> Instance:
    """Read agents numbered from `start`."""
    top, *body = lines
    (count,) = header([top], ["agents"])
    # An empty line is an empty list, unless the lists are all there without it.
    if len(filled(body)) >= count:
        body = filled(body)
    while len(body) > count and not body[-1].text:
        body.pop()
    require_length(top, body, count, counted(count, "agent"))
    agents = each(_agent, enumerate(body, start))
    if agents and all(agent.choices.names[:1] == [agent.name] for agent in agents):
        raise MisfitError(top.problem("the lists start with their owners' ids. Remove those."))
    if start == 0 and body and body[0].text and not any("0" in x.choices.names for x in agents):
        raise MisfitError(top.problem("nobody lists agent 0, so the numbers seem to start at 1."))
    return Instance(agents)


def _agent(numbered: tuple[int, Line]) -> Agent:
    number, line = numbered
    return Agent(line, str(number), ranked(line, line.text))
