"""One job: its files, how to read them, its rules and its goal."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from pairwell.goals.table import DEFAULT_GOAL, EVERY_GOAL, GOALS, PLANNERS
from pairwell.jobs.columns import changed_columns, rule_columns
from pairwell.jobs.files import File, HeldFile, opened
from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message, listed
from pairwell.model.words import listing, quoted

if TYPE_CHECKING:
    from pairwell.goals.engine.progress import Progress
    from pairwell.model.grouping import Plan
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result
    from pairwell.reading.preview import Preview

_OPTIONS_WITH_FILES = ("keep", "owners")
# Two ways to say one thing, so that giving either replaces the other.
_GROUP_SHAPES = frozenset({"size", "count"})
# What other goals do anyway, so that asking for it changes nothing.
_ALWAYS_SO = (("among", "all"), ("whole", True))


@dataclass(frozen=True)
class Job:
    """Each mapping holds only what the user gave, under the keywords of the public functions.

    `keep`, `owners` and each item of `not_again` may be a file. A pair in `together` or `apart`
    may be the text "A+B".
    """

    files: Mapping[str, File]  # by the keyword of `read` that takes the file
    reading: Mapping[str, Any] = field(default_factory=dict)
    rules: Mapping[str, Any] = field(default_factory=dict)
    goal: str = DEFAULT_GOAL
    options: Mapping[str, Any] = field(default_factory=dict)
    # For a saved job: the headings that each file had, by its keyword.
    headings: Mapping[str, Any] = field(default_factory=dict)
    output: Mapping[str, Any] = field(default_factory=dict)  # the writers' title and room names

    def __post_init__(self) -> None:
        if self.goal not in EVERY_GOAL:
            hint = f" Use {listing(list(EVERY_GOAL), joint='or')}."
            raise InputError(f"There is no goal {quoted(self.goal)}.{hint}")
        refuse_foreign(self.goal, self.options, _options_of(self.goal))

    def changed(
        self,
        *,
        files: Mapping[str, File] = {},
        reading: Mapping[str, Any] = {},
        rules: Mapping[str, Any] = {},
        goal: str | None = None,
        options: Mapping[str, Any] = {},
        output: Mapping[str, Any] = {},
    ) -> Job:
        """Return the job with these in place of its own. Lists of rules and corrections add up."""
        from pairwell.reading.options import merged

        goal = goal or self._goal_for(options)
        kept = dict(self.options)
        if goal != self.goal:
            kept = {name: value for name, value in kept.items() if name in _options_of(goal)}
        if not _GROUP_SHAPES.isdisjoint(options):
            kept = {name: value for name, value in kept.items() if name not in _GROUP_SHAPES}
        return Job(
            {**self.files, **files},
            merged(self.reading, reading),
            _added(self.rules, rules),
            goal,
            {**kept, **options},
            {role: seen for role, seen in self.headings.items() if role not in files},
            {**self.output, **output},
        )

    def with_files(self, convert: Callable[[File], Any]) -> Job:
        """Return the job with every file that it names converted."""

        def each(value: Any) -> Any:
            return convert(value) if isinstance(value, str | HeldFile) else value

        rules, options = dict(self.rules), dict(self.options)
        if "not_again" in rules:
            rules["not_again"] = list(map(each, rules["not_again"]))
        options |= {name: each(options[name]) for name in _OPTIONS_WITH_FILES if name in options}
        files = {role: each(file) for role, file in self.files.items()}
        return replace(self, files=files, rules=rules, options=options)

    @property
    def paths(self) -> list[str]:
        found: list[File] = []
        self.with_files(found.append)
        return [file for file in found if isinstance(file, str)]

    def read(self) -> MarketData:
        """Return the market under the job's rules."""
        from pairwell.reading.pipeline import read_market

        if self.headings:
            return self.read_and_pin()[0]
        return self.ruled(read_market(**self._to_read()))

    def read_and_pin(self) -> tuple[MarketData, Job]:
        """Return what `read` and `pinned` do, from one reading."""
        found = self.preview()
        changes = changed_columns(self.headings, found)
        if found.market is None:
            raise InputError(*changes, *found.problems)
        return self.ruled(found.market.noting(*changes)), self.pinned(found)

    def pinned(self, found: Preview | None = None) -> Job:
        """Return the job with all that was guessed spelt out, so that it repeats as it is.

        `found` is its preview, if that is at hand.
        """
        found = found or self.preview()
        if found.market is None:
            return self
        return replace(self, reading=found.reading, headings=found.headings)

    def preview(self) -> Preview:
        """Read the files, with no rules, and return any problems instead of raising them."""
        from pairwell.reading.preview import preview

        return preview(**self._to_read())

    def ruled(self, market: MarketData) -> MarketData:
        if not self.rules:
            return market
        from pairwell.jobs.resolving import resolved_rules
        from pairwell.rules.if_possible import idle_bending
        from pairwell.rules.table import with_rules

        market = with_rules(market, **resolved_rules(market, self.rules))
        return market.noting(*idle_bending(market))

    def solve(
        self, market: MarketData, progress: Callable[[Progress], object] | None = None
    ) -> Result | Plan:
        from pairwell.jobs.solving import solve

        options = {name: v for name, v in self.options.items() if name in _options_of(self.goal)}
        if any(name in options for name in _OPTIONS_WITH_FILES):
            from pairwell.jobs.resolving import resolved_options

            options = resolved_options(market, options)
        if self.goal in PLANNERS:
            return PLANNERS[self.goal].solve(market, progress=progress, **options)
        return solve(market, self.goal, progress=progress, **options)

    def _goal_for(self, options: Mapping[str, Any]) -> str:
        """Slots and groups are asked for by their options alone."""
        wanted = {*options, *(self.options if self.goal in PLANNERS else ())}
        if "slots" in wanted:
            return "slots"
        return self.goal if _GROUP_SHAPES.isdisjoint(wanted) else "groups"

    def _to_read(self) -> dict[str, Any]:
        files = {role: opened(file) for role, file in self.files.items()}
        needs_choices = self.goal not in PLANNERS and "trio" not in self.options
        return {
            **self.reading,
            **files,
            "needs_choices": needs_choices,
            "rule_columns": rule_columns(self.rules),
        }


def refuse_foreign(goal: str, options: Mapping[str, Any], own: tuple[str, ...]) -> None:
    """Refuse the options of other goals."""
    foreign = [k for k, value in options.items() if k not in own and (k, value) not in _ALWAYS_SO]
    if not foreign:
        return
    verb, them = ("has", "it") if len(foreign) == 1 else ("have", "them")
    message = Message(listed(map(Mention, foreign)), f" {verb} no meaning for the {goal} goal.")
    others = [name for name, other in GOALS.items() if set(foreign) <= set(other.options)]
    others = [name for name in others if name != goal]
    if not others and all(name in ("slots", *_GROUP_SHAPES) for name in foreign):
        raise InputError(
            Message(message, f" Leave {them} out, or leave out ", Mention("goal"), ".")
        )
    if not others:
        raise InputError(message + f" Leave {them} out.")
    instead = listed([Mention("goal", others[0]), *others[1:]], "or")
    raise InputError(message + f" Leave {them} out, or use " + instead + ".")


def _options_of(goal: str) -> tuple[str, ...]:
    own = ("seed", *EVERY_GOAL[goal].options)
    return (*own, "trio") if goal in GOALS else own


def _added(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """Lay rules over others. Lists add up."""
    rules = {**old, **new}
    for name in old.keys() & new.keys():
        if isinstance(old[name], list) and isinstance(new[name], list):
            rules[name] = [*old[name], *(item for item in new[name] if item not in old[name])]
    return rules
