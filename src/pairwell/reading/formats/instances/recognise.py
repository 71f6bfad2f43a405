"""Which format an instance file is in: the one under which its lists are mutual."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Preferences
from pairwell.model.messages import Aside, Mention, Message, listed
from pairwell.model.words import counted
from pairwell.reading.formats.instances import (
    algmatch,
    glasgow,
    graphmatching,
    iain,
    projects,
    roommates,
)
from pairwell.reading.formats.instances.instance import (
    Instance,
    choices_of,
    hospital,
    plain_agent,
    rules_of,
)
from pairwell.reading.formats.instances.lines import Line, MisfitError, Text, counts_on
from pairwell.reading.formats.opening import opening_lines
from pairwell.reading.formats.rankings_rules import add_rules
from pairwell.reading.reader import Request

_QUOTAS = re.compile(r"[0-9]+\s*:\s*[0-9]+\s*:\s*[0-9]+\s*:")


class Format(NamedTuple):
    title: str
    parse: Callable[[Text], Instance]


FORMATS = {
    "glasgow-hrt": Format(
        "a Glasgow instance with capacities",
        partial(glasgow.without_couples, second_agent=hospital),
    ),
    "glasgow-smti": Format(
        "a Glasgow instance without capacities",
        partial(glasgow.without_couples, second_agent=plain_agent),
    ),
    "glasgow-hrtc": Format("a Glasgow instance with couples", glasgow.with_couples),
    "iain": Format('an instance in the "Iain" format', iain.instance),
    "algmatch-hr": Format(
        "an algmatch instance with capacities", partial(algmatch.two_sided, second_agent=hospital)
    ),
    "algmatch-sm": Format(
        "an algmatch instance without capacities",
        partial(algmatch.two_sided, second_agent=plain_agent),
    ),
    "roommates": Format("roommates numbered from 1", partial(roommates.instance, start=1)),
    "roommates-from-0": Format("roommates numbered from 0", partial(roommates.instance, start=0)),
    "algmatch-sr": Format("roommates with an id before each list", algmatch.one_pool),
    "graphmatching": Format("a GraphMatching instance", graphmatching.instance),
    "cooper-sm": Format("a marriage instance in Cooper's format", projects.cooper_marriage),
    "cooper-hr": Format("a hospitals instance in Cooper's format", projects.cooper_hospitals),
    "cooper-spa": Format("a projects instance in Cooper's format", projects.cooper_projects),
    "algmatch-spa": Format("an algmatch instance with lecturers", projects.algmatch_projects),
}


class Reading(NamedTuple):
    layout: str
    instance: Instance
    choices: Choices


def read_instance(request: Request) -> Choices:
    document, options = request.first, request.options
    if request.second is not None:
        raise document.error("this file holds the whole market. Give it without a second file.")
    text = Text(document.name, document.text)
    top = [line.partition("#")[0].strip() for line in opening_lines(document, 20)]
    if not top:
        raise document.error(
            Message(
                "there are no lists here. Give a text file, or leave out ", Mention("layout"), "."
            )
        )
    if options.layout or any(line.startswith("@P") for line in top):
        readings = _readings(text, [options.layout or "graphmatching"])
    else:
        readings = _readings(text, _candidates(text))
    layout, instance, choices = _most_mutual(readings, document.name)
    if options.two_sided == (instance.second is None):
        kind = "one pool" if instance.second is None else "two sides"
        raise document.error(
            Message(
                f"this file has {kind}. Leave out ",
                Mention("two_sided", True),
                " and ",
                Mention("two_sided", False),
                ".",
            )
        )
    notes = [f"Read {document.name} as {FORMATS[layout].title}: {_contents(instance)}."]
    notes += add_rules(request, rules_of(instance))
    notes += instance.notes
    return replace(_without_members_lists(choices, instance), notes=notes)


def _without_members_lists(choices: Choices, instance: Instance) -> Choices:
    """Those lists only served to judge the reading: the joint lists say it all."""
    members = {agent.name for couple in instance.couples for agent in couple[:2]}
    if not members:
        return choices
    agents = [at for at, name in enumerate(instance.first.names) if name in members]
    who, whom, score = choices.preferences
    kept = ~np.isin(who, agents)
    return replace(choices, preferences=Preferences(who[kept], whom[kept], score[kept]))


def _candidates(text: Text) -> list[str]:
    """Return the formats that could open like this. The first has the say if none fits."""
    lines, top = text.filled, text.filled[:20]
    counts = counts_on(top[0])
    has_quotas = len(counts) > 1 and any(_QUOTAS.match(line.text) for line in lines)
    if len(counts) == 3:
        return ["cooper-spa" if has_quotas else "algmatch-spa"]
    if len(counts) == 2:
        return ["cooper-hr"] if has_quotas else ["algmatch-hr", "algmatch-sm"]
    if len(top) > 6 and top[6].text.lower() in ("true", "false"):
        return ["iain"]
    # Agent n exists only if they are numbered from 1. One mention of it might be a slip.
    is_from_1 = sum(top[0].text in line.text.split() for line in top[1:]) > 2
    one_pool = ["roommates"] if is_from_1 else ["roommates", "roommates-from-0"]
    if _could_have_ids(lines[1:]):
        one_pool.append("algmatch-sr")
    if counts and len(lines) > counts[0] + 1 and top[1].text.partition(":")[1]:
        return ["cooper-sm", *one_pool]
    if [len(counts_on(line)) for line in top[:3]] != [1, 1, 1]:
        return one_pool
    no_couples = ["glasgow-hrt", "glasgow-smti"] if counts_on(top[0]) == [0] else []
    return [*no_couples, "glasgow-hrtc", "iain", *one_pool]


def _could_have_ids(body: Sequence[Line]) -> bool:
    """Whether the lines start with each number from 0 or from 1, once."""
    firsts = {line.text.split(maxsplit=1)[0].removesuffix(":") for line in body}
    return any(firsts == {*map(str, range(start, start + len(body)))} for start in (0, 1))


def _readings(text: Text, layouts: Sequence[str]) -> list[Reading]:
    """Return every reading that succeeds, or raise the complaint of the one that came closest."""
    readings, failures = [], []
    for layout in layouts:
        try:
            instance = FORMATS[layout].parse(text)
            readings.append(Reading(layout, instance, choices_of(instance)))
        except InputError as error:
            failures.append(error)
    if readings:
        return readings
    close = [error for error in failures if not isinstance(error, MisfitError)]
    raise InputError(*min(close or failures[:1], key=lambda error: len(error.problems)).problems)


def _most_mutual(readings: Sequence[Reading], file: str) -> Reading:
    if len(readings) == 1:
        return readings[0]
    grades = [_mutuality(reading.choices) for reading in readings]
    best = [
        reading for reading, grade in zip(readings, grades, strict=True) if grade == max(grades)
    ]
    if len(best) == 1:
        return best[0]
    ways = [
        Message(f"as {FORMATS[x.layout].title}", Aside(Mention("layout", x.layout))) for x in best
    ]
    way_out = ", and who lists whom does not settle it. Say which it is."
    raise InputError(
        Problem(
            Message("this could be read ", listed(ways, "or"), way_out),
            file,
        )
    )


def _mutuality(choices: Choices) -> int:
    """Grade a reading: 2 if all is mutual, 1 if some is and no applicant goes unranked, else 0."""
    who, whom = (ends.astype(np.int64) for ends in choices.preferences[:2])
    n = len(choices.names)
    made = np.sort(who * n + whom)
    if not len(made) or (who == whom).any() or (made[1:] == made[:-1]).any():
        return 0
    returned = np.isin(whom * n + who, made, assume_unique=True)
    if returned.all():
        return 2
    return int(returned.any() and returned[who < (choices.first_side or 0)].all())


def _contents(instance: Instance) -> str:
    if instance.second is None:
        return counted(len(instance.first.names), "agent")
    couples = f" (with {counted(len(instance.couples), 'couple')})" if instance.couples else ""
    first = counted(len(instance.first.names), "agent")
    lecturers = f" (with {counted(len(instance.supervisors), 'lecturer')})" * bool(
        instance.supervisors
    )
    return (
        f"{first} on one side{couples} and {len(instance.second.names):,} on the other{lecturers}"
    )
