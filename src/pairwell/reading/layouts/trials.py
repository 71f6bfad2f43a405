"""What came of reading in one way, in the words of an offer."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pairwell.reading.layouts import NAMES
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.audit import makes_no_sense
from pairwell.reading.questions import Doubt, Trial, Way
from pairwell.reading.reader import Request


def trial_of(request: Request, doubt: Doubt) -> Trial | None:
    """Describe a reading that was tried, or return None if it gave nonsense."""
    sheets = [each for each in request.answers if each.reading.sheet.file in ("1", "2")]
    has_choices = request.layout not in NAMES or any(each.choices.names for each in sheets)
    is_about_header = all(way.keys() == {"header_row"} for way in doubt.ways)
    if not request.answers or not (has_choices or is_about_header) or makes_no_sense(sheets):
        return None
    shown = max(
        request.answers,
        key=lambda each: (each.reading.sheet.name == doubt.table, each.table.file == doubt.file),
    )
    reading = shown.reading
    if any("best" in way for other in request.doubts for way in other.ways):
        reading = replace(reading, best=None)  # that is still to be asked
    summary = re.sub(r" \([^()]*--[^()]*\)", "", str(reading))
    if any("two_sided" in way for way in doubt.ways):
        summary = f"{'two sides' if request.two_sided else 'one pool'}, from {summary}"
    if doubt.file != shown.table.file:
        summary = f"read {shown.table.file} as {summary}"
    summary = summary[0].upper() + summary[1:]
    return Trial(guessed(request), summary, _sample_of(shown), request.doubts)


def guessed(request: Request) -> Way:
    return {
        "tables": [a.reading.options() for a in request.answers],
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
