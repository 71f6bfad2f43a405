"""The table of options. The command's flags, a job's keys and the page's controls come from it.

An option is declared here, and in the signature of the public function that takes it. Every run
loads this file, so it holds only data.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from pairwell.model import option_types as types
from pairwell.model.option_types import ValueType, list_like, mapping_like, one_of, table_like

# The parts of a job: `read` takes the first two, and then `with_rules`, a goal and the writers.
Section = Literal["files", "reading", "rules", "options", "output"]


class Shortcut(NamedTuple):
    """A further flag, which stands for one value of an option."""

    flag: str
    value: object
    help: str


class Option(NamedTuple):
    keyword: str
    type: ValueType
    help: str
    value_name: str = ""  # what the help shows after the flag
    # By default the keyword with dashes. "--on/--off" is a pair, and None is no flag at all.
    flags: str | None = ""
    shortcut: Shortcut | None = None
    is_common: bool = False  # whether the short help shows it
    section: Section = "reading"
    topic: str = ""  # its heading in the help

    @property
    def flag(self) -> str:
        if self.flags is None:
            return ""
        return self.flags.partition("/")[0] or f"--{self.keyword.replace('_', '-')}"

    @property
    def opposite_flag(self) -> str:
        return (self.flags or "").partition("/")[2]

    @property
    def is_repeatable(self) -> bool:
        return bool(self.type.typed_as == list[str])


def _under(section: Section, topic: str, *options: Option) -> tuple[Option, ...]:
    return tuple(option._replace(section=section, topic=topic) for option in options)


def _file(keyword: str, help: str, *, is_common: bool = False) -> Option:
    return Option(keyword, types.PATH, help, "FILE", is_common=is_common)


def _column(keyword: str, help: str, *, is_common: bool = False) -> Option:
    return Option(keyword, types.COLUMN, help, "COLUMN", is_common=is_common)


def _columns(keyword: str, help: str, *, is_common: bool = False) -> Option:
    flag = f"--{keyword.removesuffix('s').replace('_', '-')}"
    return Option(keyword, types.SEVERAL, help, "COLUMN", flag, is_common=is_common)


_FILES = _under(
    "files",
    "The market",
    Option(
        "source",
        types.PATH,
        "The choices: a table or saved job; - for stdin.",
        flags=None,
    ),
    Option("second", types.PATH, "The other side's choices, if they have a file.", flags=None),
    _file("capacities", "The places, and how many each takes.", is_common=True),
    _file("couples", "The couples who apply together."),
    _file("roster", "The class list: just these take part.", is_common=True),
    _file("supervisors", "Supervisors, each with a limit over their places."),
)

_MARKET = _under(
    "reading",
    "The market",
    Option(
        "unlisted",
        one_of("refuse", "last"),
        "refuse (the default): both must list each other. last: anyone, as a last resort.",
        is_common=True,
    ),
    Option(
        "two_sided",
        types.SWITCH,
        "Two sides, which may share names (both numbered from 1, say), or one pool.",
        flags="--two-sided/--one-pool",
    ),
    Option(
        "latecomers",
        table_like('{Ann = ["Bo", "Cy"]}', list, str),
        "The choices, best first, of those whom a job adds to a survey.",
        flags=None,
    ),
)

_LAYOUT = _under(
    "reading",
    "If the file is misread",
    Option("layout", types.TEXT, "The layout or format, such as choices or grid.", "NAME"),
    Option("sheet", types.SEVERAL, "The sheet, by name or number. Twice for two sides.", "NAME"),
    Option("encoding", types.TEXT, "The text encoding, such as gbk.", "NAME"),
    Option("separator", types.TEXT, "What separates cells: a character, tab or space.", "SIGN"),
    Option("header_row", types.WHOLE_NUMBER, "The row of the headings; 0 for none.", "N"),
    Option("first_row", types.WHOLE_NUMBER, "The first row of answers.", "N"),
    Option("numbered_from", types.WHOLE_NUMBER, "The first number in a table without names.", "N"),
    _columns(
        "name_column",
        "Who is choosing: a heading, letter or number. Twice for first and last name.",
        is_common=True,
    ),
    _columns(
        "choice_columns",
        "A column of choices, or a range like D:R. Repeat it, best first.",
        is_common=True,
    ),
    _columns("avoid_columns", "A column of people to avoid. Repeatable."),
    _columns("id_columns", "An id or address by which choices name people."),
    _columns("place_columns", "Where each place begins, if a row has several. Repeatable."),
    _columns("ignore_columns", "A column to pass over. Repeatable."),
    _column("capacity_column", "How many each can take."),
    _column("role_column", "The question that splits the two sides."),
    Option(
        "best", one_of("high", "low"), "Which numbers are good: high for scores, low for ranks."
    ),
    Option(
        "scale",
        types.WORDS,
        'For grades in words, those that allow a pairing, best first: "Yes > Maybe".',
        "WORDS",
    ),
    Option("in_cell", one_of("ranked", "tied"), "What several names in one cell mean."),
    Option(
        "parted_by", types.TEXT, "What parts those names: comma, space, none or a sign.", "SIGN"
    ),
    Option(
        "transposed",
        types.TRANSPOSED,
        "Each chooser has a column, not a row.",
        flags="--transposed/--no-transposed",
        shortcut=Shortcut(
            "--second-transposed", "second", "The same, but only in the second file."
        ),
    ),
    Option(
        "per_table",
        table_like('{2 = {best = "low"}}', dict),
        "One of these options for one file, sheet or role: 2:best=low. Repeatable.",
        "TABLE:OPTION=VALUE",
        "--for",
    ),
)

_ANSWERS = _under(
    "reading",
    "If the answers need mending",
    Option(
        "corrections",
        mapping_like("Jon Smith=John Smith"),
        'Mend a name: "Jon Smith=John Smith". "X=X" says X is someone else; "X=" ignores it.',
        "TYPED=MEANT",
        "--correct",
        is_common=True,
    ),
    Option(
        "accept_suggestions",
        types.SWITCH,
        "Correct every name that has just one likely meaning.",
    ),
    Option(
        "absent",
        one_of("keep", "drop"),
        "Keep or leave out those who were chosen but never answered.",
    ),
    Option("repeated", one_of("first", "last"), "Which answer counts when someone answered twice."),
    Option(
        "cells",
        list_like('[{row = 4, column = "E", was = "2 or 3", now = "3"}]', dict),
        "Cells that were corrected on the page.",
        flags=None,
    ),
    Option(
        "row_roles",
        mapping_like("7=answer"),
        "What a row is: answer or ignore; in a matrix also capacity or minimum.",
        "ROW=ROLE",
        "--row-role",
    ),
    Option("keep_unfinished", types.SWITCH, "Use unfinished survey answers too."),
    Option("skip_faulty_rows", types.SWITCH, "Leave out the rows that have faults."),
    Option("ignore_lower_quotas", types.SWITCH, "Go on without the minimums that the files give."),
)

_RULES = _under(
    "rules",
    "Rules",
    Option(
        "capacity",
        types.CAPACITY,
        "How many each place takes; fit seats everyone.",
        "N|fit",
        is_common=True,
    ),
    Option("minimum", types.MINIMUM, "The fewest that each place needs.", "N", is_common=True),
    Option("may_close", types.ALL_OR_SOME, "A place may stay empty instead.", is_common=True),
    Option("each", types.SIZE, "How many places a person takes: up to N, or N to M.", "N|N-M"),
    Option("together", types.PAIRS, "Keep these two together.", '"A+B"', is_common=True),
    Option("apart", types.PAIRS, "Keep these two apart.", '"A+B"', is_common=True),
    Option("without", types.NAMES, "Leave this one out.", "NAME", is_common=True),
    Option(
        "same",
        list_like('["Gender"]', str, dict),
        'Join only those alike in this. "Year=Open to" compares with a column of the places.',
        "COLUMN",
    ),
    Option(
        "different",
        list_like('["Team"]', str, dict),
        "Join only those who differ in this.",
        "COLUMN",
    ),
    Option(
        "quota",
        list_like('["Gender=F:2-5"]', str, dict),
        "How many of a kind each place or group has: Gender=F:2-5, or Gender=F:0,2+ for never "
        "just one. With a column of the places, how many each person has: Times:0-1.",
        "COLUMN[=VALUE]:RANGE",
    ),
    Option(
        "priority",
        list_like('["Year:high"]', str),
        'Who goes first at a full place: Year:high, Timestamp:low or "Year:Senior>Junior".',
        "COLUMN:high|low",
    ),
    Option(
        "not_again",
        list_like('["last-week.xlsx"]', str, list, dict),
        "Repeat no pair of this saved result.",
        "RESULT",
    ),
    Option(
        "supervisors",
        table_like('{Kim = {places = ["Moss"], capacity = 3}}', dict),
        "Each supervisor's places and limit.",
        flags=None,
    ),
    Option(
        "offered",
        table_like("{Cooking = [2, 3]}", int, list, dict),
        "The slots in which a place runs.",
        flags=None,
    ),
    Option(
        "columns",
        table_like('{Gender = {Ann = "F"}}', dict),
        "Facts about people or places that are in no file.",
        flags=None,
    ),
)

_WISHES = _under(
    "rules",
    "Wishes: rules that may bend",
    Option(
        "balance",
        list_like('["Gender", "Skill:2"]', str, dict),
        "Spread this evenly, give or take.",
        "COLUMN[:SLACK]",
        is_common=True,
    ),
    Option(
        "if_possible",
        list_like('["different"]', str),
        "Make these rules wishes: together, apart, same, different, quota or minimum. "
        "same:Gender bends only that column's.",
        "RULE",
    ),
    Option(
        "friends",
        table_like('{Ann = ["Bo", "Cy"]}', list, str, int),
        "With whom each would like to be.",
        flags=None,
    ),
)

_WISHES_IN_FILES = _under(
    "reading",
    "Wishes: rules that may bend",
    _columns(
        "friend_columns",
        "Be with one of these, if possible.",
        is_common=True,
    ),
)

_RULES_IN_FILES = _under(
    "reading",
    "Columns that hold rules",
    _columns("together_columns", "With whom someone must be placed."),
    _column("team_column", "All who share a value stay together."),
    _column("minimum_column", "How many each place needs."),
    _column("optional_column", "Whether a place may stay empty instead: yes or no."),
    _columns(
        "offered_columns",
        "The slots in which a place runs. Or repeat it, with yes, no or seats for each slot.",
    ),
    _column("supervisor_column", "Each place's supervisor."),
    _column("supervisor_limit_column", "How many that one takes in all."),
)

_GENERAL = _under(
    "options",
    "",
    Option("whole", types.SWITCH, "Only whole pairs, as rooms need.", is_common=True),
    Option("seed", types.WHOLE_NUMBER, "Breaks ties. The same seed gives the same result.", "N"),
)

_SHAPE = _under(
    "options",
    "Groups, rounds and late changes",
    Option(
        "size",
        types.SIZE,
        "Make groups of this size, not pairs.",
        "N|N-M",
        "--group-size",
        is_common=True,
    ),
    Option(
        "count",
        types.WHOLE_NUMBER,
        "Make this many groups.",
        "N",
        "--groups",
        is_common=True,
    ),
    Option("trio", types.SWITCH, "Whoever is left over joins a pair.", is_common=True),
    Option("slots", types.WHOLE_NUMBER, "This many rounds, with no repeats.", "N", is_common=True),
    Option(
        "keep",
        types.PATH_OR_NAMES,
        "Change this saved result as little as possible.",
        "RESULT",
        is_common=True,
    ),
)

_RANKS = _under(
    "options",
    "Which choices count",
    Option(
        "ranks",
        one_of("total", "first", "worst", "score"),
        "Best is the least total of ranks (the default), the most first choices, "
        "the fewest of the worst, or the highest score.",
        "total|first|worst|score",
    ),
    Option(
        "favour",
        one_of("a", "b", "both"),
        "Whose choices count first: a, the first side; b; or both. Default: the applicants'.",
    ),
    Option(
        "break_ties",
        types.SWITCH,
        "Break ties by lottery: for the stable goal, one under which honest ranking is safe.",
    ),
)

_STABLE = _under(
    "options",
    "For a stable goal",
    Option(
        "stability",
        one_of("weak", "strong", "super"),
        "A pair blocks if both gain (weak, the default), if one gains and neither loses "
        "(strong), or if neither loses (super).",
    ),
    Option(
        "adjust",
        one_of("up", "down", "balanced"),
        "Which way a capacity may move by 1 for couples. Default: up.",
    ),
    Option(
        "gamma",
        types.NUMBER,
        "Two people leave their partners only if both gain at least this much in score.",
        "G",
    ),
    Option("delta", types.NUMBER, "... and only if one of them gains at least this much.", "D"),
    Option(
        "unmatched_score",
        types.NUMBER,
        "The score of having no partner, for --gamma and --delta. Default: minus infinity.",
        "S",
    ),
)

_SEARCH = _under(
    "options",
    "How hard to search",
    Option("rounds", types.WHOLE_NUMBER, "Rounds of search for a better result; 0 for none.", "N"),
    Option("exact", types.SWITCH, "Go on until the result is proved the best."),
    Option("time_limit", types.NUMBER, "Stop after this long, with the best so far.", "SECONDS"),
)

_OTHER_GOALS = _under(
    "options",
    "For the popular goal and for trading",
    Option(
        "among",
        one_of("all", "max-size", "max-weight"),
        "Popular among all arrangements (the default), the largest, or the heaviest by weight.",
    ),
    Option("critical", types.NAMES, "Someone who must be placed. Repeatable.", "NAME"),
    Option(
        "owners", types.PATH_OR_NAMES, "Who owns what before trading: two columns of names.", "FILE"
    ),
)

_OUTPUT = _under(
    "output",
    "Output",
    Option("title", types.TEXT, "A heading for the result.", "TEXT"),
    Option(
        "room_names",
        table_like('{1 = "Oak"}', str),
        "What to call each room or group.",
        flags=None,
    ),
)

# In the order of the help.
OPTIONS = (
    *_GENERAL,
    *_FILES,
    *_MARKET,
    *_SHAPE,
    *_RULES,
    *_WISHES,
    *_WISHES_IN_FILES,
    *_RULES_IN_FILES,
    *_ANSWERS,
    *_LAYOUT,
    *_RANKS,
    *_STABLE,
    *_SEARCH,
    *_OTHER_GOALS,
    *_OUTPUT,
)
# By keyword. Only `supervisors` stands in two sections, and there the file has the flag.
FLAGGED: Mapping[str, Option] = {option.keyword: option for option in OPTIONS if option.flag}


def options_in(section: Section) -> dict[str, Option]:
    return {option.keyword: option for option in OPTIONS if option.section == section}
