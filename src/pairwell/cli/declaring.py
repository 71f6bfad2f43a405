"""Declaring a command to Typer: groups of flags that commands share, and help in two lengths."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Annotated, Any

from typer import Context, Exit, Option
from typer.core import TyperCommand

# What `--help` shows of the flags that commands share. `--help-all` has the rest.
_FOR_MOST = {
    *("file", "file_b", "capacities", "unlisted", "roster"),
    *("corrections", "name_column", "choice_columns"),
    *("capacity", "minimum", "may_close", "together", "apart", "without"),
    *("goal", "whole", "size", "trio", "slots", "keep"),
}
_ALL = "pairwell.help_all"


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        shared = getattr(self.callback, "shared_flags", ())
        for parameter in self.params:
            if parameter.name in shared and parameter.name not in _FOR_MOST:
                vars(parameter)["hidden"] = _ALL not in ctx.meta
        super().format_help(ctx, formatter)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter that is a dataclass by its fields, for Typer to see."""
    own, groups = [], {}
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(kind := parameter.annotation) and isinstance(kind, type):
            groups[name] = kind, inspect.signature(kind).parameters
        else:
            own.append(parameter)
    if not groups:
        return command
    shared = [field for _, fields in groups.values() for field in fields.values()]
    everything = [*own, *shared, inspect.signature(_takes_help_all).parameters["help_all"]]
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in everything]

    @functools.wraps(command)
    def run(help_all: bool, **given: Any) -> None:
        made = {
            name: kind(**{field: given.pop(field) for field in fields})
            for name, (kind, fields) in groups.items()
        }
        command(**made, **given)

    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(run).update(
        __signature__=inspect.Signature(parameters), shared_flags={field.name for field in shared}
    )
    return run


def _show_all(context: Context, wanted: bool) -> None:
    if wanted:
        context.meta[_ALL] = True
        context.get_help()  # Rich prints it
        raise Exit


def _takes_help_all(
    help_all: Annotated[
        bool,
        Option(
            "--help-all", metavar="", help="Show every option.", callback=_show_all, is_eager=True
        ),
    ] = False,
) -> None:
    """Only its parameter is used."""
