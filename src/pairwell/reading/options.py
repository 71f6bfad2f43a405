"""The options of `read`. Each one overrides a guess."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.words import did_you_mean, listing, quoted

ALLOWED = {
    "unlisted": ("refuse", "last"),
    "best": ("high", "low"),
    "in_cell": ("ranked", "tied"),
    "absent": ("keep", "drop"),
    "repeated": ("first", "last"),
}
_SEVERAL = ("sheet", "name_column", "choice_columns", "avoid_columns")
_TEXT = ("layout", "encoding", "separator", "capacity_column", "role_column")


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

    @classmethod
    def of(cls, **given: Any) -> "Options":
        """Validate options as a user gives them. None stands for the default."""
        known = [option.name for option in fields(cls)]
        for name in given.keys() - known:
            hint = did_you_mean(name, known) or f" Use {listing(known, len(known), 'or')}."
            raise InputError(f"There is no option {quoted(name)}.{hint}")
        return cls(**{k: _checked(k, value) for k, value in given.items() if value is not None})

    def changed(self) -> tuple[tuple[str, Any], ...]:
        """Return the options that differ from their defaults, as JSON can hold them."""
        default = vars(Options())
        return tuple(
            (name, list(value) if isinstance(value, tuple) else value)
            for name, value in vars(self).items()
            if value != default[name]
        )


def _texts(value: Any) -> tuple[str, ...]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(str, value)) if several else (str(value),)


def _checked(name: str, value: Any) -> Any:
    if name == "scale":
        words = _texts(value.split(">") if isinstance(value, str) else value)
        return tuple(filter(None, map(tidy, words)))
    if name in _SEVERAL:
        return _texts(value)
    if name in _TEXT:
        return str(value)
    if name in ALLOWED:
        usable, way_out = value in ALLOWED[name], " or ".join(map(quoted, ALLOWED[name]))
    elif name == "corrections":
        if isinstance(value, Mapping):
            return {str(typed): str(meant or "") for typed, meant in value.items()}
        usable, way_out = False, 'a mapping like {"Jon Smith": "John Smith"}'
    elif name == "header_row":
        usable, way_out = type(value) is int and value >= 0, "a row number, or 0 for no header"
    elif name == "transposed":
        usable, way_out = isinstance(value, bool) or value == "second", 'True, False or "second"'
    else:
        usable, way_out = isinstance(value, bool), "True or False"
    if not usable:
        raise InputError(f"{name} is {value!r:.60}. Use {way_out}.")
    return value
