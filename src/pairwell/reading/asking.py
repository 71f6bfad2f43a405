"""From doubts and faults to offers. Each has been tried on the files, and found to work."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.messages import Mention, worded
from pairwell.model.words import counted, quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.layouts import NAMES
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.people import Repeated
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.questions import Doubt, Offer, Question, Trial, Way, question_from
from pairwell.reading.reader import Request
from pairwell.reading.spelling import Misspelt

_MOST_TRIALS = 24
_FEWEST_TRIALS = 3
_CELLS_TRIED = 2_000_000
_MOST_REMEDIES = 4
_MOST_CORRECTIONS = 12  # on one line

# Reads the same files with further options, and returns that request with its problems.
Reread = Callable[[Way], tuple[Request, Sequence[Problem]] | None]
Remedy = tuple[str, Way]


def question_for(request: Request, reread: Reread) -> Question | None:
    cells = sum(table.width * table.height for table, _ in request.used.values())
    budget = iter(range(min(_MOST_TRIALS, max(_FEWEST_TRIALS, _CELLS_TRIED // (cells + 1)))))

    def attempt(way: Way, doubt: Doubt) -> Trial | None:
        found = None if next(budget, None) is None else reread(way)
        if found is None or any(p.row is None and not isinstance(p, Doubt) for p in found[1]):
            return None
        return _trial(found[0], doubt, way)

    return question_from(request.judge.doubts, attempt, _fingerprint(request))


def remedies_for(request: Request, problems: Sequence[Problem], reread: Reread) -> list[Offer]:
    """Return options that would each settle all the faults in single cells, or at least some."""
    if not all(problem.row or isinstance(problem, Misspelt) for problem in problems):
        return []
    kinds = [[*_for_names(problems)], [*_for_repeats(request, problems)], [*_for_rest(problems)]]
    each = sorted(product(*(range(len(kind)) for kind in kinds if kind)), key=sum)
    cells = sum(table.width * table.height for table, _ in request.used.values())
    offers: list[Offer] = []
    for picks in each[: 2 * _MOST_REMEDIES]:
        remedies = [kind[at] for kind, at in zip(filter(None, kinds), picks, strict=True)]
        way = {name: value for _, own in remedies for name, value in own.items()}
        if cells * len(each) < _CELLS_TRIED:
            found = reread(way)
            if found is None or len(found[1]) >= len(problems):
                continue
        summary = "; ".join(words for words, _ in remedies)
        offers.append(Offer(summary[0].upper() + summary[1:], "", way))
        if len(offers) == _MOST_REMEDIES:
            break
    return offers


def suggestions(problems: Sequence[Problem]) -> dict[str, str]:
    """Return each name that has just one likely meaning."""
    slips = (p for p in problems if isinstance(p, Misspelt) and p.is_name)
    return {slip.typed: slip.meant for slip in slips if len(slip.candidates) == 1}


def _for_names(problems: Sequence[Problem]) -> Iterator[Remedy]:
    """Each remedy settles all the names in doubt, and takes the first number in a cell."""
    doubts = {p.typed: p for p in problems if isinstance(p, Misspelt)}
    numbers = {typed: doubt.meant for typed, doubt in doubts.items() if not doubt.is_name}
    names = {typed: doubt for typed, doubt in doubts.items() if doubt.is_name}
    first = [f"take the first number in {counted(len(numbers), 'cell')}"] if numbers else []
    for words, way in _for_slips(names) if names else [("", {})] if numbers else ():
        corrections = numbers | way.get("corrections", {})
        way = {**way, "corrections": corrections} if corrections else way
        yield "; ".join(filter(None, [words, *first])), way


def _for_slips(doubts: Mapping[str, Misspelt]) -> Iterator[Remedy]:
    sure = suggestions([*doubts.values()])
    rest = [typed for typed in doubts if typed not in sure]
    accept = f"accept {counted(len(sure), 'suggestion')}, and " if sure else ""
    accepting = {"accept_suggestions": True} if sure else {}
    others = counted(len(rest), "other name" if sure else "name")
    if not rest:
        yield accept.removesuffix(", and "), accepting
    elif len(rest) > _MOST_CORRECTIONS:
        yield f"{accept}leave out {others}", {**accepting, "absent": "drop"}
    else:
        likeliest = {typed: doubts[typed].meant for typed in rest}
        if any(likeliest.values()):
            words = f"{accept}take the first suggestion, or nobody, for {others}"
            yield words, {**accepting, "corrections": likeliest}
        yield f"{accept}leave out {others}", {**accepting, "corrections": dict.fromkeys(rest, "")}
    if sure and rest:
        yield f"{accept}keep {others} as typed", {**accepting, "absent": "keep"}
    yield "keep every name as it is typed", {"absent": "keep"}
    yield "leave out every name that is not known", {"absent": "drop"}


def _for_repeats(request: Request, problems: Sequence[Problem]) -> Iterator[Remedy]:
    if not any(isinstance(problem, Repeated) for problem in problems):
        return
    yield "count the last of one name's rows", {"repeated": "last"}
    for answers in request.answers:
        if column := _telling_apart(answers):
            sheet = answers.reading.sheet
            way = {"name_column": sheet.spelt([*answers.reading.identity.name, column])}
            words = f"tell namesakes apart by {sheet.titled([column])}"
            yield words, way if len(request.answers) == 1 else {"per_table": {sheet.name: way}}
    yield "count the first of one name's rows", {"repeated": "first"}


def _telling_apart(answers: Answers) -> Column | None:
    """Find a column, such as the class, in which most of those who share a name differ."""
    reading = answers.reading
    if reading.layout == "ratings" or not any(isinstance(p, Repeated) for p in answers.faults):
        return None
    labels = reading.identity.labels
    spare = [c for c in (*reading.identity.ids, *reading.unused) if c in reading.sheet.answers[:20]]
    people = {c: len({*zip(labels, c.cells, strict=True)}) for c in spare if all(c.cells)}
    best = max(people, key=people.__getitem__, default=None)
    return best if best and 2 * people[best] > len(labels) + len(set(labels)) else None


def _for_rest(problems: Sequence[Problem]) -> Iterator[Remedy]:
    rows = {(p.file, p.row) for p in problems if not isinstance(p, Misspelt | Repeated)}
    if rows:
        yield f"leave out {counted(len(rows), 'row')} with faults", {"skip_faulty_rows": True}


def _trial(request: Request, doubt: Doubt, way: Way) -> Trial | None:
    """Describe a reading that was tried, or return None if it gave nonsense."""
    doubts = request.judge.doubts
    if any(each.is_nonsense and not each.slight for each in doubts):
        return None
    if request.layout not in NAMES and not request.answers:
        sample = request.first.text.partition("\n")[0][:60]
        return (
            Trial(way, f"Read as {request.layout}", sample, doubts) if "encoding" in way else None
        )
    if not request.answers or any(_has_many_faults(each) for each in request.answers):
        return None
    shown = max(
        request.answers,
        key=lambda each: (each.reading.sheet.name == doubt.table, each.table.file == doubt.file),
    )
    reading = shown.reading
    if any("best" in each for other in doubts for each in other.ways):
        reading = replace(reading, best=None)  # that is still to be asked
    summary = worded(reading.described(), Mention.as_flag, asides=False)
    for rule in way.get("rules", {}).get("same", ()):
        columns = " and ".join(map(quoted, rule.split("=")))
        summary += f"; a place takes only those who share a value in {columns}"
    tables = way.get("per_table", {}).values()
    for own in (way, *tables):
        summary += f"; in the encoding {own['encoding']}" if "encoding" in own else ""
    if "two_sided" in way:
        summary = f"{'two sides' if request.two_sided else 'one pool'}, from {summary}"
    if any("ignore_columns" in own for own in (way, *tables)):
        summary = f"use none of this, and read {summary}"
    if doubt.file != shown.table.file:
        summary = f"read {shown.table.file} as {summary}"
    summary = summary[0].upper() + summary[1:]
    fingerprint = _fingerprint(request, way.get("rules"))
    return Trial(fingerprint, summary, _sample_of(shown), doubts)


def _has_many_faults(answers: Answers) -> bool:
    rows = {p.row for p in answers.faults if not isinstance(p, Misspelt | Repeated)}
    return len(rows) >= max(2, 0.3 * answers.table.height)


def _fingerprint(request: Request, rules: Way | None = None) -> Way:
    """Return what tells two readings apart."""
    readings = [answers.reading for answers in request.answers]
    options, files = request.options, (*request.documents, *request.extras.values())
    return {
        "tables": [(r.sheet.shape, r.options(), r.rows, [*r.words.items()]) for r in readings],
        "options": (options.unlisted, options.absent, rules),
        "encodings": [file.options.encoding for file in files if isinstance(file, Document)],
        "sides": request.two_sided,
        "sheets": [*request.used],
    }


def _sample_of(answers: Answers) -> str:
    """Word one row as it was read, as in "Ann: Bo > Cy = Di"."""
    reading, found = answers.reading, answers.choices
    row = next((r for r, name in enumerate(reading.identity.labels) if name), 0)
    facts = [
        f"{role} {c.cells[row]}"
        for role, each in reading.others.items()
        for c in each
        if c.cells[row]
    ]
    if not found.names:
        return f"{reading.identity.labels[row]}: {', '.join(facts) or 'only a name'}"
    person = int(np.bincount(found.who).clip(max=2).argmax())
    own = sorted(np.flatnonzero(found.who == person).tolist(), key=lambda at: -found.score[at])
    text = found.names[own[0]]
    for before, at in pairwise(own[:6]):
        text += f" {'=' if found.score[before] == found.score[at] else '>'} {found.names[at]}"
    facts = facts if person == 0 and not reading.transposed else []
    return "; ".join([f"{answers.people.labels[person]}: {text}{' …' * (len(own) > 6)}", *facts])
