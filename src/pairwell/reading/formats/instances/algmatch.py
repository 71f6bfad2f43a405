"""The instances of the algmatch package: one line of counts, then `id list` for each agent."""

from collections.abc import Callable

from pairwell.model.words import counted
from pairwell.reading.formats.instances.glasgow import two_sides
from pairwell.reading.formats.instances.instance import Agent, Instance, plain_agent, side_of
from pairwell.reading.formats.instances.lines import Line, Text, each, header, require_length


def two_sided(text: Text, second_agent: Callable[[Line], Agent]) -> Instance:
    top, *body = text.filled
    first, second = header([top], ["residents", "hospitals"])
    return two_sides(top, body, first, second, second_agent)


def one_pool(text: Text) -> Instance:
    top, *body = text.filled
    (count,) = header([top], ["agents"])
    require_length(top, body, count, counted(count, "agent"))
    return Instance(side_of(each(plain_agent, body)))
