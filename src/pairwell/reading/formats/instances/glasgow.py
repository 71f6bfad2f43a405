"""Glasgow's instances: three counts, then the residents, the couples and the hospitals."""

from collections.abc import Callable, Sequence

from pairwell.model.words import counted
from pairwell.reading.formats.instances.instance import (
    Agent,
    Couple,
    Instance,
    couple_of,
    hospital,
    plain_agent,
    side_of,
)
from pairwell.reading.formats.instances.lines import (
    Line,
    MisfitError,
    Text,
    each,
    header,
    leading_words,
    ranked,
    require_length,
)


def without_couples(text: Text, second_agent: Callable[[Line], Agent]) -> Instance:
    lines = text.filled
    zero, first, second = header(lines, ["couples"], ["residents"], ["hospitals"])
    if zero:
        raise MisfitError(lines[0].problem("a file without couples must start with 0."))
    return two_sides(lines[0], lines[3:], first, second, second_agent)


def two_sides(
    top: Line, body: Sequence[Line], first: int, second: int, second_agent: Callable[[Line], Agent]
) -> Instance:
    require_length(top, body, first + second, f"{first:,} and {second:,} agents on the two sides")
    return Instance(
        side_of(each(plain_agent, body[:first])), side_of(each(second_agent, body[first:]))
    )


def with_couples(text: Text) -> Instance:
    lines = text.filled
    singles, pairs, hospitals = header(lines, ["single residents"], ["couples"], ["hospitals"])
    body = lines[3:]
    announced = (
        f"{counted(singles, 'single resident')}, {counted(pairs, 'couple')} "
        f"and {counted(hospitals, 'hospital')}"
    )
    require_length(lines[0], body, singles + pairs + hospitals, announced)
    residents = each(plain_agent, body[:singles])
    couples = each(_couple, body[singles : singles + pairs])
    residents += (member for couple in couples for member in couple[:2])
    return Instance(side_of(residents), side_of(each(hospital, body[singles + pairs :])), couples)


def _couple(line: Line) -> Couple:
    """Read `id id h,h h,h` or `id id h h h h`."""
    (first, second), rest = leading_words(line, "an id", "the partner's id")
    names, ranks = ranked(line, rest)
    if len(names) % 2:
        raise line.error("a couple must list hospitals in pairs, like 1,2 1,3. Complete the last.")
    # A pair ties with the one before it if a bracket spans the gap between them.
    joint = [0] * (len(names) // 2)
    for pair in range(1, len(joint)):
        joint[pair] = joint[pair - 1] + (ranks[2 * pair] != ranks[2 * pair - 1])
    options = [*zip(names[0::2], names[1::2], strict=True)]
    return couple_of(Agent(line, first, ""), Agent(line, second, ""), options, joint)
