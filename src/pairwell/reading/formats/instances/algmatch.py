"""The instances of the algmatch package: one line of counts, then `id list` for each agent."""

from collections.abc import Callable, Sequence

from pairwell.model.words import counted
from pairwell.reading.formats.instances.glasgow import two_sides
from pairwell.reading.formats.instances.instance import Agent, Instance, each, plain_agent
from pairwell.reading.formats.instances.lines import Line, filled, header, require_length


def two_sided(lines: Sequence[Line], second_agent: Callable[[Line], Agent]) -> Instance:
    top, *body = filled(lines)
    first, second = header([top], ["residents", "hospitals"])
    return two_sides(top, body, first, second, second_agent)


def one_pool(lines: Sequence[Line]) -> Instance:
    top, *body = filled(lines)
    (count,) = header([top], ["agents"])
    require_length(top, body, count, counted(count, "agent"))
    return Instance(each(plain_agent, body))
