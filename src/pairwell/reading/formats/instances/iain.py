"""The "Iain" format: nine header lines, each couple on two lines, the singles, the hospitals."""

from collections.abc import Sequence

from pairwell.model.words import counted, quoted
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
    MisfitError,
    Text,
    each,
    header,
    ranked,
    require_length,
)

# After the three counts come the settings of the generator that made the file.
_HEADER_LINES = 9


def instance(text: Text) -> Instance:
    lines = text.filled
    residents, hospitals, pairs = header(lines, ["residents"], ["hospitals"], ["couples"])
    if len(lines) < _HEADER_LINES or any(len(x.text.split()) > 1 for x in lines[:_HEADER_LINES]):
        raise MisfitError(lines[0].problem("the header must be nine lines of one value each."))
    body = lines[_HEADER_LINES:]
    announced = f"{counted(residents, 'resident')} and {counted(hospitals, 'hospital')}"
    require_length(lines[0], body, residents + hospitals, announced)
    if 2 * pairs > residents:
        raise lines[2].error(f"{announced} cannot hold {counted(pairs, 'couple')}. Correct it.")
    first = each(plain_agent, body[:residents])
    couples = each(_couple, (first[at : at + 2] for at in range(0, 2 * pairs, 2)))
    first[: 2 * pairs] = (member for couple in couples for member in couple[:2])
    return Instance(side_of(first), side_of(each(hospital, body[residents:])), couples)


def _couple(members: Sequence[Agent]) -> Couple:
    first, second = members
    one, other = (ranked(member.line, member.choices) for member in members)
    if list(one.ranks) != list(other.ranks):
        raise second.line.error(
            f"{quoted(first.name)} and {quoted(second.name)} are a couple, whose two lists are "
            "read in step. Make them equally long."
        )
    return couple_of(first, second, [*zip(one.names, other.names, strict=True)], one.ranks)
