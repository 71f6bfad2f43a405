"""From the table of options to Typer's parameters, and from what was typed to a job's parts."""

import re
from collections.abc import Iterator, Mapping
from inspect import Parameter
from typing import Annotated, Any, NamedTuple

import typer

from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message
from pairwell.model.option_table import FLAGGED, Option, options_in
from pairwell.model.words import did_you_mean, quoted

_YES_OR_NO = {None: True, "yes": True, "no": False}


class Flags(NamedTuple):
    """What the command line gave, by the section of a job and then by keyword."""

    files: dict[str, str]
    reading: dict[str, Any]
    rules: dict[str, Any]
    options: dict[str, Any]
    output: dict[str, Any]


def option(help: str, *flags: str, value: str | None = None, panel: str | None = None) -> Any:
    """Declare an option. `value` names what it takes, and `panel` is its group in the help."""
    return typer.Option(*flags, help=help, metavar=value, rich_help_panel=panel, show_default=False)


def switch(help: str, *flags: str, panel: str | None = None) -> Any:
    """Declare an option that takes no value."""
    return option(help, *flags, value="", panel=panel)


def file_parameters() -> list[Parameter]:
    files = options_in("files")
    first = typer.Argument(metavar="FILE", help=files["source"].help)
    second = typer.Argument(metavar="FILE_B", help=files["second"].help)
    return [
        Parameter("file", Parameter.KEYWORD_ONLY, annotation=Annotated[str, first]),
        _parameter("file_b", str, second),
    ]


def parameters_of(entry: Option) -> Iterator[Parameter]:
    kind, panel = entry.type.typed_as, entry.topic or None
    value = "" if kind is bool else entry.value_name or None
    declared = option(entry.help, entry.flags or entry.flag, value=value, panel=panel)
    yield _parameter(entry.keyword, kind, declared)
    if entry.shortcut:
        declared = switch(entry.shortcut.help, entry.shortcut.flag, panel=panel)
        yield _parameter(_shortcut_name(entry), bool, declared)


def flags_from(typed: Mapping[str, Any]) -> Flags:
    """`typed` has the parameters of the files, and those of some options."""
    files = {"source": typed["file"]}
    if typed["file_b"] is not None:
        files["second"] = typed["file_b"]
    flags = Flags(files, {}, {}, {}, {})
    for entry in FLAGGED.values():
        if (value := _value(entry, typed)) is not None:
            getattr(flags, entry.section)[entry.keyword] = value
    return flags


def _parameter(name: str, kind: Any, declared: Any) -> Parameter:
    annotation = Annotated[kind | None, declared]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _shortcut_name(entry: Option) -> str:
    return f"{entry.keyword}_shortcut"


def _value(entry: Option, typed: Mapping[str, Any]) -> Any:
    """Return None if the option was not given."""
    given = typed.get(entry.keyword)
    if entry.shortcut and typed.get(_shortcut_name(entry)):
        if given:
            both = Mention(entry.keyword), Mention(entry.keyword, entry.shortcut.value)
            raise InputError(Message("Use either ", both[0], " or ", both[1], ", and not both."))
        return entry.shortcut.value
    if given is None or given == [] or (given is False and not entry.opposite_flag):
        return None
    return _per_table(given) if entry.keyword == "per_table" else _parsed(entry, given)


def _parsed(entry: Option, given: Any) -> Any:
    try:
        return entry.type.parsed(given)
    except ValueError as error:
        text, way_out = error.args
        raise InputError(f"{entry.flag} is {quoted(text)}. {way_out}") from None


def _per_table(texts: list[str]) -> dict[str, dict[str, Any]]:
    """Turn "2:choice-column=B:D" into {"2": {"choice_columns": ["B:D"]}}."""
    tables: dict[str, dict[str, Any]] = {}
    for text in texts:
        found = re.fullmatch(r"(.+?): ?-{0,2}([a-z_-]+)(?:=(.*))?", text)
        if not found:
            raise InputError(f'--for is {quoted(text)}. Write it as "2:best=low".')
        table, name, value = found.groups()
        entry, own = _reading_option(name), tables.setdefault(table, {})
        if entry.is_repeatable:
            own.setdefault(entry.keyword, []).append(value or "")
        elif entry.type.typed_as is int and value and value.isdecimal():
            own[entry.keyword] = int(value[:18])
        elif entry.type.typed_as is bool:
            own[entry.keyword] = _YES_OR_NO.get(value, value)
        else:
            own[entry.keyword] = value or ""
    return {
        table: {keyword: _parsed(FLAGGED[keyword], value) for keyword, value in own.items()}
        for table, own in tables.items()
    }


def _reading_option(name: str) -> Option:
    """Find it by its flag or its keyword."""
    dashed = name.replace("_", "-")
    known = [entry for entry in FLAGGED.values() if entry.section == "reading"]
    for entry in known:
        if dashed in (entry.flag.removeprefix("--"), entry.keyword.replace("_", "-")):
            return entry
    hint = did_you_mean(name, [entry.flag.removeprefix("--") for entry in known])
    raise InputError(f"There is no option {quoted(name)}.{hint or ' See --help-all.'}")
