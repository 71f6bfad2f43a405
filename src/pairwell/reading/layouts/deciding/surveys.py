"""From sheets to readings. What one table lists or chooses is evidence about the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from pairwell.reading.decisions import Candidate, Judge
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.tables import answers_of
from pairwell.reading.layouts.context import Elsewhere
from pairwell.reading.layouts.deciding.choices import reading_of
from pairwell.reading.layouts.deciding.columns import with_roles
from pairwell.reading.layouts.deciding.rows import with_rows
from pairwell.reading.layouts.deciding.scales import with_words
from pairwell.reading.layouts.proposing.readings import Proposal, proposals
from pairwell.reading.layouts.sheet import Sheet, mentions_in

_PASSES = 2


@dataclass(eq=False)
class Survey:
    """A sheet with names in it, and the ways to read it, the best first."""

    sheet: Sheet
    candidates: Sequence[Candidate[Proposal]]
    judge: Judge  # with what was decided about its header

    @property
    def best(self) -> Proposal:
        return self.candidates[0].value

    @property
    def has_choices(self) -> bool:
        return self.best.layout != "list"

    @property
    def names(self) -> frozenset[str]:
        return self.best.context.identity.keys

    @cached_property
    def chosen(self) -> frozenset[str]:
        """The keys of those whom the sampled rows choose."""
        context, layout, columns, _ = self.best
        if layout == "grid":
            return frozenset[str]().union(*(mentions_in(context.about(c)) for c in columns))
        columns = columns[:1] if layout == "ratings" else columns
        words = (c.lists for c in columns if len(columns) == 1)
        parted = {word for lists in words for names in lists for n in names for word in n.split()}
        return frozenset(parted).union(*(names for c in columns for names in c.mentions))

    @cached_property
    def mentioned(self) -> frozenset[str]:
        """The keys of all that the sampled rows and the headings say, but for their own names."""
        own = self.best.context.identity.columns
        cells = (names for c in self.sheet.answers[:100] if c not in own for names in c.mentions)
        return self.chosen.union(self.sheet.heading_keys, *cells)

    def answers(self, judge: Judge, has_limits: bool = True) -> Answers:
        """Decide the rest of the reading, and take a first pass through the table."""
        judge.adopt(self.judge)
        reading = with_roles(reading_of(self.candidates, judge), self.best.context, has_limits)
        return answers_of(with_rows(with_words(reading, judge), judge))


def surveys_in(sheets: Mapping[Sheet, Judge], roster: frozenset[str] = frozenset()) -> list[Survey]:
    """Score each sheet alone, and then in the light of the others."""

    @cache
    def survey(sheet: Sheet, elsewhere: Elsewhere) -> Survey:
        may_be_list = not sheet.given("choice") or (len(sheets) > 1 and not _is_told(sheet))
        return Survey(sheet, proposals(sheet, elsewhere, may_be_list), sheets[sheet])

    surveys = [survey(sheet, Elsewhere(roster=roster)) for sheet in sheets]
    for _ in range(_PASSES if len(sheets) > 1 else 0):
        found = {each.sheet: each for each in surveys if each.candidates}
        surveys = [survey(sheet, _elsewhere(sheet, found, roster)) for sheet in sheets]
    return [each for each in surveys if each.candidates]


def _elsewhere(sheet: Sheet, surveys: Mapping[Sheet, Survey], roster: frozenset[str]) -> Elsewhere:
    others = [survey for other, survey in surveys.items() if other is not sheet]
    none = frozenset[str]()
    names = surveys[sheet].names if sheet in surveys else sheet.columns[0].keys
    # Two sheets of the same people, such as this year's and last year's, are not two sides.
    apart = [o for o in others if 2 * len(o.names & names) <= len(names) or _are_numbers(names)]
    return Elsewhere(
        none.union(*(other.names for other in apart)),
        none.union(*(other.mentioned for other in others)),
        roster,
        any(not other.chosen.isdisjoint(names) for other in apart),
    )


def _are_numbers(names: frozenset[str]) -> bool:
    return 3 * sum(map(str.isdecimal, names)) >= len(names)


def _is_told(sheet: Sheet) -> bool:
    """Whether the options name this sheet's choices by their headings, or for this sheet alone."""
    options = sheet.options
    by_heading = any(sheet.table.find(wanted) is not None for wanted in options.choice_columns)
    return by_heading or "choice_columns" in options.per_table.get(sheet.name, {})
