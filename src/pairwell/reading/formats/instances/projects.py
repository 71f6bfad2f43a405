"""Students, projects and lecturers, as Cooper and algmatch write them, and Cooper's other two."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, pairwise

from pairwell.model.words import counted, quoted
from pairwell.reading.formats.instances.instance import (
    Agent,
    Instance,
    hospital,
    plain_agent,
    side_of,
    ties,
)
from pairwell.reading.formats.instances.lines import (
    Line,
    Text,
    each,
    header,
    leading_words,
    ranked,
    require_length,
    whole_number,
)
from pairwell.reading.formats.instances.lists import resolved

_LIST_LINE = re.compile(r"[0-9]+([\s,:(][0-9\s,:(){}\[\]]*)?")


def cooper_marriage(text: Text) -> Instance:
    top, *body = text.filled
    (count,) = header([top], ["agents on each side"])
    first, second = _blocks(top, body, {"agent": count, "partner": count})
    return Instance(side_of(each(plain_agent, first)), side_of(each(plain_agent, second)))


def cooper_hospitals(text: Text) -> Instance:
    top, *body = text.filled
    residents, hospitals = header([top], ["residents", "hospitals"])
    first, second = _blocks(top, body, {"resident": residents, "hospital": hospitals})
    return Instance(side_of(each(plain_agent, first)), side_of(each(_with_quotas, second)))


def cooper_projects(text: Text) -> Instance:
    targets = []

    def lecturer(line: Line) -> Agent:
        """Read `id: lower: target: upper: list`."""
        quotas = "the lower quota", "the target", "the upper quota"
        (name, *words), rest = leading_words(line, "an id", *quotas)
        lower, target, upper = map(partial(whole_number, line), words, quotas)
        targets.append(target)
        return Agent(line, name, rest, upper, lower)

    instance = _projects(text, _with_quotas, lecturer)
    note = "The lecturers' targets were not used: only their quotas bind."
    return instance._replace(notes=[note] * any(targets))


def algmatch_projects(text: Text) -> Instance:
    return _projects(text, hospital, hospital)


def _blocks(top: Line, body: Sequence[Line], counts: dict[str, int]) -> list[Sequence[Line]]:
    """Return the lines of each kind. Free text may follow them, but no further list."""
    total = sum(counts.values())
    is_list = [bool(_LIST_LINE.fullmatch(line.text)) for line in body[total:]]
    kept = [*body[:total], *(line for line, x in zip(body[total:], is_list, strict=True) if x)]
    while kept and not kept[-1].text[0].isdigit() and kept[0].text[0].isdigit():
        kept.pop()
    require_length(top, kept, total, ", ".join(counted(n, kind) for kind, n in counts.items()))
    ends = [*accumulate(counts.values(), initial=0)]
    return [kept[start:end] for start, end in pairwise(ends)]


def _with_quotas(line: Line) -> Agent:
    """Read `id: lower: upper: list`."""
    (name, lower, upper), rest = leading_words(line, "an id", "a lower quota", "an upper quota")
    capacity = whole_number(line, upper, "the upper quota")
    minimum = whole_number(line, lower, "the lower quota")
    return Agent(line, name, rest, capacity, minimum)


def _projects(
    text: Text, project: Callable[[Line], Agent], lecturer: Callable[[Line], Agent]
) -> Instance:
    top, *body = text.filled
    counts = header([top], ["students", "projects", "lecturers"])
    blocks = _blocks(top, body, dict(zip(("student", "project", "lecturer"), counts, strict=True)))
    students, projects, lecturers = map(each, (plain_agent, project, lecturer), blocks)
    first, second, third = map(side_of, (students, projects, lecturers))
    for side, known in (first, second), (third, first):
        resolved(side.lists, known.names, side.line_of, side.names)
    ranks = dict(zip(third.names, each(_ranks, lecturers), strict=True))
    applicants, offered = defaultdict(list), defaultdict(list)
    for student in students:
        for name in dict.fromkeys(ranked(student.line, student.choices).names):
            applicants[name].append(student.name)

    def own_list(one: Agent) -> str:
        """A project ranks its applicants as its lecturer does."""
        if (rank := ranks.get(one.choices)) is None:
            raise one.line.error(f"the project {quoted(one.name)} must end with a lecturer's id.")
        offered[one.choices].append(one.name)
        names = sorted(filter(rank.__contains__, applicants[one.name]), key=rank.__getitem__)
        return "".join(f"({' '.join(tie)})" for tie in ties(names, map(rank.__getitem__, names)))

    second, they_rank = second._replace(lists=each(own_list, projects)), any(ranks.values())
    supervisors = {
        one.name: {"places": offered[one.name], "capacity": one.capacity}
        | ({"minimum": one.minimum} if one.minimum else {})
        | ({"ranking": ties(rank, rank.values())} if they_rank else {})
        for one, rank in zip(lecturers, ranks.values(), strict=True)
    }
    return Instance(first, second, supervisors=supervisors)


def _ranks(lecturer: Agent) -> dict[str, int]:
    names, ranks = ranked(lecturer.line, lecturer.choices)
    if len(set(names)) < len(names):
        raise lecturer.line.error(f"{quoted(lecturer.name)} lists a student twice. Remove one.")
    return dict(zip(names, ranks, strict=True))
