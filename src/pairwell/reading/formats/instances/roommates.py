"""Numbered roommates: n, then one list per agent, in order and without an id."""

import re

from pairwell.model.words import counted
from pairwell.reading.formats.instances.instance import Agent, Instance, side_of
from pairwell.reading.formats.instances.lines import (
    MisfitError,
    Text,
    header,
    ranked,
    require_length,
)


def instance(text: Text, start: int) -> Instance:
    """Read agents numbered from `start`."""
    top, *body = text.lines
    (count,) = header([top], ["agents"])
    # An empty line is an empty list, unless the lists are all there without it.
    if len(text.filled) > count:
        body = text.filled[1:]
    while len(body) > count and not body[-1].text:
        body.pop()
    require_length(top, body, count, counted(count, "agent"))
    agents = [Agent(line, str(number), line.text) for number, line in enumerate(body, start)]
    if agents and all(ranked(x.line, x.choices).names[:1] == [x.name] for x in agents):
        raise MisfitError(top.problem("the lists start with their owners' ids. Remove those."))
    # Someone who lists n shows as much, and sooner.
    telling = re.compile(rf"\b(0|{count})\b")
    if start == 0 and body and body[0].text and not any(telling.search(x.text) for x in body):
        raise MisfitError(top.problem("nobody lists agent 0, so the numbers seem to start at 1."))
    return Instance(side_of(agents))
