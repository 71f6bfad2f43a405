"""The options of `read`. Each one overrides a guess."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from pairwell.model import option_types
from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.option_table import options_in
from pairwell.model.words import did_you_mean, listing, quoted

_TYPES = {name: option.type for name, option in options_in("reading").items()}
ALLOWED = {name: kind.words for name, kind in _TYPES.items() if kind.words}
# Each option that names columns, by the role that it gives them.
COLUMNS = {
    "name": "name_column",
    "id": "id_columns",
    "choice": "choice_columns",
    "avoid": "avoid_columns",
    "together": "together_columns",
    "friend": "friend_columns",
    "team": "team_column",
    "offered": "offered_columns",
    "optional": "optional_column",
    "capacity": "capacity_column",
    "minimum": "minimum_column",
    "supervisor": "supervisor_column",
    "supervisor's limit": "supervisor_limit_column",
    "role": "role_column",
    "place": "place_columns",
    "unused": "ignore_columns",
}
SEVERAL = tuple(name for name, kind in _TYPES.items() if kind is option_types.SEVERAL)
_TEXT = [name for name, kind in _TYPES.items() if kind in (option_types.TEXT, option_types.COLUMN)]
_NUMBERS = {
    "header_row": "a row number, or 0 for no header",
    "first_row": "a row number",
    "numbered_from": "0 or 1",
}
FOR_ALL_TABLES = (
    "unlisted",
    "two_sided",
    "corrections",
    "absent",
    "latecomers",
    "per_table",
    "accept_suggestions",
)
# What a row may be said to be. "capacity" and "minimum" are for the rows of a matrix.
ROW_ROLES = "answer", "ignore", "capacity", "minimum"


@dataclass(frozen=True)
class Options:
    """`read` documents these. None, or nothing, leaves the matter to the file's content."""

    unlisted: str = "refuse"
    two_sided: bool | None = None
    layout: str | None = None
    sheet: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    name_column: tuple[str, ...] = ()
    choice_columns: tuple[str, ...] = ()
    avoid_columns: tuple[str, ...] = ()
    capacity_column: str | None = None
    role_column: str | None = None
    best: str | None = None
    scale: tuple[str, ...] = ()
    in_cell: str | None = None
    transposed: bool | str | None = None
    corrections: Mapping[str, str] = field(default_factory=dict)
    absent: str | None = None
    repeated: str | None = None
    keep_unfinished: bool = False
    ignore_lower_quotas: bool = False
    first_row: int | None = None
    numbered_from: int | None = None
    id_columns: tuple[str, ...] = ()
    together_columns: tuple[str, ...] = ()
    minimum_column: str | None = None
    supervisor_column: str | None = None
    supervisor_limit_column: str | None = None
    place_columns: tuple[str, ...] = ()
    ignore_columns: tuple[str, ...] = ()
    parted_by: str | None = None
    skip_faulty_rows: bool = False
    friend_columns: tuple[str, ...] = ()
    team_column: str | None = None
    offered_columns: tuple[str, ...] = ()
    optional_column: str | None = None
    accept_suggestions: bool = False
    row_roles: Mapping[str, str] = field(default_factory=dict)  # by the row's number
    # Not a keyword of `read`: the choices, best first, of those whom a job adds to a survey.
    latecomers: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # Nor is this: the cells of one file that the page corrected (see files/corrected.py).
    cells: tuple[Mapping[str, Any], ...] = ()
    per_table: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, **given: Any) -> "Options":
        """Validate options as a user gives them. None stands for the default."""
        known = [option.name for option in fields(cls)]
        for name in given.keys() - known:
            hint = did_you_mean(name, known) or f" Use {listing(known, len(known), 'or')}."
            raise InputError(f"There is no option {quoted(name)}.{hint}")
        return cls(**{k: _checked(k, value) for k, value in given.items() if value is not None})

    def at(self, *tables: str) -> "Options":
        """Return the options for a table that goes by these names. The last has the last word."""
        own = {k: v for table in tables for k, v in self.per_table.get(table, {}).items()}
        return replace(self, **{k: _checked(k, value) for k, value in own.items()})

    def but(self, changes: Mapping[str, Any]) -> "Options":
        """Return these options with some of them changed."""
        return Options.of(**merged(dict(self.changed()), changes))

    def columns(self, role: str) -> tuple[str, ...]:
        wanted = getattr(self, COLUMNS[role])
        return (wanted,) if isinstance(wanted, str) and wanted else tuple(wanted or ())

    def changed(self) -> tuple[tuple[str, Any], ...]:
        """Return the options that differ from their defaults, as JSON can hold them."""
        default = vars(Options())
        return tuple(
            (name, list(value) if isinstance(value, tuple) else value)
            for name, value in vars(self).items()
            if value != default[name]
        )


def merged(options: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Lay keywords of `read` over others. One for all tables replaces any for a single table."""
    old, new = (each.get("per_table") or {} for each in (options, changes))
    old = {table: {k: own[k] for k in own if k not in changes} for table, own in old.items()}
    tables = {table: {**old.get(table, {}), **new.get(table, {})} for table in {**old, **new}}
    added = {
        name: {**options[name], **changes[name]}
        for name in ("corrections", "row_roles")
        if options.get(name) and changes.get(name)
    }
    return {**options, **changes, **added} | ({"per_table": tables} if tables else {})


def _per_table(value: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(value, Mapping) or not all(isinstance(v, Mapping) for v in value.values()):
        raise InputError(
            f'per_table is {value!r:.60}. Use a mapping like {{2: {{"best": "low"}}}}.'
        )
    for name in (name for own in value.values() for name in own if name in FOR_ALL_TABLES):
        raise InputError(f"{name} holds for the whole market. Give it once, and not per table.")
    return {
        str(table): dict(Options.of(**{str(k): v for k, v in own.items()}).changed())
        for table, own in value.items()
    }


def _texts(value: Any) -> tuple[str, ...]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(str, value)) if several else (str(value),)


def _is_cell(cell: Any) -> bool:
    kinds = {"row": int, "column": str, "was": str, "now": str}
    return isinstance(cell, Mapping) and all(type(cell.get(key)) is kinds[key] for key in kinds)


def _checked(name: str, value: Any) -> Any:
    if name == "scale":
        words = _texts(value.split(">") if isinstance(value, str) else value)
        return tuple(filter(None, map(tidy, words)))
    if name == "per_table":
        return _per_table(value)
    if name in SEVERAL:
        return _texts(value)
    if name in _TEXT:
        return str(value)
    if name in ALLOWED:
        usable, way_out = value in ALLOWED[name], " or ".join(map(quoted, ALLOWED[name]))
    elif name == "corrections":
        if isinstance(value, Mapping):
            return {str(typed): str(meant or "") for typed, meant in value.items()}
        usable, way_out = False, 'a mapping like {"Jon Smith": "John Smith"}'
    elif name == "row_roles":
        if isinstance(value, Mapping) and all(
            str(row).isdecimal() and role in ROW_ROLES for row, role in value.items()
        ):
            return {str(row): role for row, role in value.items()}
        usable, way_out = False, f"row numbers, each with {listing(ROW_ROLES, joint='or')}"
    elif name == "latecomers":
        if isinstance(value, Mapping):
            return {tidy(str(who)): [*_texts(chosen)] for who, chosen in value.items()}
        usable, way_out = False, 'a mapping like {"Ann": ["Bo", "Cy"]}'
    elif name == "cells":
        if isinstance(value, list | tuple) and all(map(_is_cell, value)):
            return tuple(value)
        usable, way_out = False, 'a list like [{row = 4, column = "E", was = "2 or 3", now = "3"}]'
    elif name in _NUMBERS:
        usable, way_out = type(value) is int and value >= 0, _NUMBERS[name]
    elif name == "transposed":
        usable, way_out = isinstance(value, bool) or value == "second", 'True, False or "second"'
    else:
        usable, way_out = isinstance(value, bool), "True or False"
    if not usable:
        raise InputError(f"{name} is {value!r:.60}. Use {way_out}.")
    return value
