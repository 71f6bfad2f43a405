"""How one table is read: as a record, as the options that say the same, and as a note."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

from pairwell.model.messages import Aside, Mention, Message, joined
from pairwell.reading.layouts.grades import MEANING
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.options import COLUMNS, SEVERAL, merged
from pairwell.reading.questions import Way
from pairwell.reading.spelling import code_and_title, key

_MOST_NAMED = 40
_HOLDS = {
    "avoid": "people to avoid",
    "together": "who must be together",
    "friend": "friends",
    "team": "teams",
    "offered": "the slots in which each runs",
    "optional": "which may close",
    "capacity": "capacities",
    "minimum": "minimums",
    "supervisor": "supervisors",
    "supervisor's limit": "their limits",
}

# What the notes say of the rows in each role.
ROW_NOTES = {
    "preview": "Previews and tests of the survey were set aside:",
    "unfinished": "Unfinished answers were set aside:",
    "footer": "Set aside as a footer:",
    "comment": "Set aside as a comment:",
    "total": "Set aside as totals:",
    "ignore": "Left out, as asked:",
    "capacity": "Capacities were read from",
    "minimum": "Minimums were read from",
}


@dataclass(frozen=True)
class Identity:
    name: Sequence[Column]  # one column, or a given name and a family name
    ids: Sequence[Column] = ()  # e-mail addresses and numbers, by which choices may refer to people

    @property
    def columns(self) -> list[Column]:
        return [*self.name, *self.ids]

    @cached_property
    def labels(self) -> Sequence[str]:
        if len(self.name) == 1:
            return [cell.replace("\n", " ") for cell in self.name[0].cells]
        parts = zip(*(column.cells for column in self.name), strict=True)
        return [_joined(names) for names in parts]

    @cached_property
    def shown(self) -> Sequence[str]:
        """The labels of the sampled rows."""
        return [_joined(names) for names in zip(*(c.shown for c in self.name), strict=True)]

    @cached_property
    def other_spellings(self) -> list[Sequence[str]]:
        """For each other way to refer to a person, what it is in each row."""
        spellings = [column.cells for column in self.ids]
        if len(self.name) == 2:
            rows = list(zip(self.name[1].cells, self.name[0].cells, strict=True))
            spellings += [[joint.join(names) for names in rows] for joint in (" ", ", ")]
        elif all(map(code_and_title, self.name[0].sample)):
            spellings += zip(*(code_and_title(n) or ("", "") for n in self.labels), strict=True)
        return spellings

    @cached_property
    def keys(self) -> frozenset[str]:
        if len(self.name) == 1 and len(self.other_spellings) == len(self.ids):
            return self.name[0].keys.union(*(column.keys for column in self.ids))
        return frozenset(
            key(n) for names in (self.labels, *self.other_spellings) for n in names if n
        )


def _joined(names: Sequence[str]) -> str:
    unspaced = all(name[:1] > "\u2e80" for name in names)  # as Chinese names are written
    return ("" if unspaced else " ").join(filter(None, names))


@dataclass(frozen=True, eq=False)
class Reading:
    """The `sheet` knows its name, its header row and how it was reshaped."""

    sheet: Sheet
    identity: Identity
    layout: str = "list"
    # Best first. In ratings, who is rated and then the rating.
    choices: Sequence[Column] = ()
    places: Sequence[int] = ()  # of each of those in a list, where the column tells; ties share one
    about: Mapping[Column, str] = field(default_factory=dict)  # whom each column of a grid is for
    others: Mapping[str, Sequence[Column]] = field(default_factory=dict)  # by their role
    in_cell: str | None = None
    parted_by: str | None = None
    best: str | None = None
    transposed: bool = False
    known: frozenset[str] = frozenset()  # the keys of names that stay whole, whatever they hold
    words: Mapping[str, float] = field(default_factory=dict)  # the grade of each, by its key
    # The role of each row that is no plain answer, by its index. `ROW_NOTES` has the roles.
    rows: Mapping[int, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    rivals: Sequence[Way] = ()  # the options that select the likeliest readings, the best first

    @property
    def roles(self) -> dict[int, str]:
        """What each column in use is for."""
        first, rest = {"grid": ("score",) * 2, "ratings": ("choice", "score")}.get(
            self.layout, ("choice",) * 2
        )
        groups = [("id", self.identity.ids), ("name", self.identity.name), *self.others.items()]
        groups += [(first, self.choices[:1]), (rest, self.choices[1:])]
        roles = {column.index: role for role, columns in groups for column in columns}
        return roles | ({} if self.sheet.role is None else {self.sheet.role: "role"})

    @property
    def unused(self) -> list[Column]:
        roles = self.roles
        return [column for column in self.sheet.columns if column.index not in roles]

    @property
    def has_grades(self) -> bool:
        return self.layout == "grid" or (self.layout == "ratings" and len(self.choices) > 1)

    @property
    def graded(self) -> Sequence[Column]:
        """The columns of ranks or scores."""
        return self.choices[1:] if self.layout == "ratings" else self.choices

    def choice_option(self) -> list[str]:
        """Return the value of `choice_columns` that gives these choices, in which B=C is a tie."""
        if self.layout != "choices" or len(set(self.places)) == len(self.places):
            return self.sheet.spelt(self.choices, open_ended=self.layout == "choices")
        ties = groupby(zip(self.places, self.choices, strict=True), lambda pair: pair[0])
        return ["=".join(column.letter for _, column in tie) for _, tie in ties]

    def options(self) -> dict[str, Any]:
        """Return the options that select this reading of the sheet, and leave nothing to guess."""
        sheet = self.sheet
        options: dict[str, Any] = {"layout": "typed" if sheet.table.is_typed else self.layout}
        options |= {"in_cell": self.in_cell, "parted_by": self.parted_by, "best": self.best}
        options["transposed"] = self.transposed or "transposed" in sheet.shape
        if sheet.is_as_in_file:
            unused = [column for column in self.unused if column.heading or column.filled]
            name = () if sheet.is_numbered else self.identity.name
            roles = {"name": name, "id": self.identity.ids, "unused": unused}
            for role, columns in {**roles, **self.others}.items():
                spelt = sheet.spelt(columns)
                options[COLUMNS[role]] = spelt if COLUMNS[role] in SEVERAL else "".join(spelt)
            options["choice_columns"] = self.choice_option()
        return {name: value for name, value in options.items() if value not in (None, [], "")}

    def described(self) -> str:
        titled, name = self.sheet.titled, self.sheet.titled(self.identity.name)
        name = "their order, as numbers" if self.sheet.is_numbered else name
        if self.sheet.table.is_typed:
            how = "typed lists: a name, then that person's choices, best first"
        elif self.layout == "grid":
            how = (
                f"a grid with one {'column' if self.transposed else 'row'} per chooser: "
                f"names in {name}, {'a block of ticks per choice' if self.places else 'numbers'} "
                f"under {titled(self.choices)}"
            )
        elif self.layout == "ratings":
            rates = "is rated by" if self.transposed else "rates"
            how = f"one row per rating: {name} {rates} {titled(self.choices[:1])}"
            how += f" in {titled(self.choices[1:])}" if self.has_grades else f", {self.in_cell}"
        elif self.layout == "choices":
            how = f"one row per person: names in {name}, " + self._choices()
        else:
            how = f"a list of names in {name}"
        clauses = [f"{_HOLDS[role]} in {titled(c)}" for role, c in self.others.items() if c]
        if self.best and not self.places and not self.words:
            clauses.append(Message(MEANING[self.best], Aside(Mention("best"))))
        return joined("; ", [how, *clauses])

    def _choices(self) -> str:
        columns, titled = self.choices, self.sheet.titled
        if not columns:
            return "no choices"
        ties = [
            [c for _, c in tie]
            for _, tie in groupby(zip(self.places, columns, strict=True), lambda p: p[0])
        ]
        text = f"choices in {titled(columns)}" + ", best first" * (len(ties) > 1)
        text += "".join(f", with {titled(tie)} tied" for tie in ties if len(tie) > 1)
        in_order = [c.index for c in columns] == sorted(c.index for c in columns)
        unnumbered = all(column.heading and not column.places for column in columns)
        if len(ties) > 1 and in_order and unnumbered and not self.sheet.given("choice"):
            text = Message(
                text, Aside("from left to right: ", Mention("choice_columns"), " changes that")
            )
        if self.in_cell:
            how = "in order, best first" if self.in_cell == "ranked" else "tied"
            text = Message(text, f"; names in one cell are {how}", Aside(Mention("in_cell")))
        return text


def unused_note(reading: Reading) -> list[str]:
    """Name every column that people filled in and that has no role, unless options explain it."""
    sheet = reading.sheet
    explained, answers = {*sheet.given("unused"), *sheet.ruled}, set(sheet.answers)
    unused = [c for c in reading.unused if c in answers and c not in explained]
    where = "" if sheet.file == "1" and not sheet.table.sheet else f" in {sheet.table.file}"
    return [f"Not used{where}: {sheet.titled(unused, most=_MOST_NAMED)}."] if unused else []


def options_of(
    readings: Sequence[Reading], given: Mapping[str, Any], two_sided: bool | None
) -> dict[str, Any]:
    """Return the options that were given, with the readings in place of any about one table."""
    tables: dict[str, dict[str, Any]] = {}
    for reading in readings:
        sheet = reading.sheet
        tables.setdefault(sheet.whole, {}).update(sheet.shape)
        tables.setdefault(sheet.name, {}).update(reading.options())
        if sheet.table.sheet and sheet.file.isdecimal():
            sheets = tables.setdefault(sheet.file, {}).setdefault("sheet", [])
            sheets += {sheet.table.sheet}.difference(sheets)
    replaced = {*COLUMNS.values(), "sheet", "layout", "header_row", "transposed", "best", "in_cell"}
    kept = {name: value for name, value in given.items() if name not in replaced}
    kept |= {} if two_sided is None else {"two_sided": two_sided}
    if len(tables) == 1 and "per_table" not in given:
        return kept | tables.popitem()[1]
    return merged(kept, {"per_table": tables})
