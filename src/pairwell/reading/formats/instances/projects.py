"""Students, projects and lecturers, as Cooper and algmatch write them, and Cooper's other two."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from pairwell.model.words import counted, quoted
from pairwell.reading.formats.instances.instance import (
    Agent,
    Instance,
    each,
    hospital,
    numbered,
    plain_agent,
    refuse_strangers,
)
from pairwell.reading.formats.instances.lines import (
    Line,
    Ranked,
    filled,
    header,
    leading_words,
    ranked,
    require_length,
    whole_number,
)

_LIST_LINE = re.compile(r"[0-9]+([\s,:(][0-9\s,:(){}\[\]]*)?")


def cooper_marriage(lines: Sequence[Line]) -> Instance:
    top, *body = filled(lines)
    (count,) = header([top], ["agents on each side"])
    first, second = _blocks(top, body, {"agent": count, "partner": count})
    return Instance(each(plain_agent, first), each(plain_agent, second))


def cooper_hospitals(lines: Sequence[Line]) -> Instance:
    top, *body = filled(lines)
    residents, hospitals = header([top], ["residents", "hospitals"])
    first, second = _blocks(top, body, {"resident": residents, "hospital": hospitals})
    return Instance(each(plain_agent, first), each(_with_quotas, second))


def cooper_projects(lines: Sequence[Line]) -> Instance:
    return _projects(lines, _with_quotas, _lecturer)


def algmatch_projects(lines: Sequence[Line]) -> Instance:
    return _projects(lines, hospital, hospital)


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
    return Agent(line, name, ranked(line, rest), capacity, minimum)


def _lecturer(line: Line) -> Agent:
    """Read `id: lower: target: upper: list`."""
    quotas = "lower quota", "target", "upper quota"
    (name, *words), rest = leading_words(line, "an id", *(f"the {quota}" for quota in quotas))
    lower, target, upper = (
        whole_number(line, word, f"the {quota}") for word, quota in zip(words, quotas, strict=True)
    )
    return Agent(line, name, ranked(line, rest), upper, lower, target)


def _projects(
    lines: Sequence[Line], project: Callable[[Line], Agent], lecturer: Callable[[Line], Agent]
) -> Instance:
    top, *body = filled(lines)
    counts = header([top], ["students", "projects", "lecturers"])
    blocks = _blocks(top, body, dict(zip(("student", "project", "lecturer"), counts, strict=True)))
    students, projects, lecturers = map(each, (plain_agent, project, lecturer), blocks)
    known, ranks = numbered(students, 0), dict[str, dict[str, int]]()
    numbered(lecturers, 0)

    def enter(one: Agent) -> None:
        refuse_strangers(one, known)
        ranks[one.name] = dict(zip(*one.choices, strict=True))
        if len(ranks[one.name]) < len(one.choices.names):
            raise one.line.error(f"{quoted(one.name)} lists a student twice. Remove one.")

    each(enter, lecturers)
    applicants, offered = defaultdict(list), defaultdict(list)
    for student in students:
        for name in dict.fromkeys(student.choices.names):
            applicants[name].append(student.name)

    def with_list(one: Agent) -> Agent:
        """A project ranks its applicants as its lecturer does."""
        if len(one.choices.names) != 1 or one.choices.names[0] not in ranks:
            raise one.line.error(f"the project {quoted(one.name)} must end with a lecturer's id.")
        (owner,) = one.choices.names
        offered[owner].append(one.name)
        rank = ranks[owner]
        names = sorted(filter(rank.__contains__, applicants[one.name]), key=rank.__getitem__)
        return one._replace(choices=Ranked(names, [rank[name] for name in names]))

    projects = each(with_list, projects)
    return Instance(students, projects, lecturers=[(x, offered[x.name]) for x in lecturers])
