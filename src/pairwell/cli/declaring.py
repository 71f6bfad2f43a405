"""Declaring a command to Typer: the flags that commands share, and help in two lengths."""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import Annotated, Any

from typer import Context, Exit, Option
from typer.core import TyperCommand

from pairwell.cli.flags import file_parameters, flags_from, parameters_of
from pairwell.model.option_table import FLAGGED

_ALL = "pairwell.help_all"
_FOR_EVERY_MARKET = ("files", "reading", "rules")


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        rare = getattr(self.callback, "rare_parameters", ())
        for parameter in self.params:
            if parameter.name in rare:
                vars(parameter)["hidden"] = _ALL not in ctx.meta
        super().format_help(ctx, formatter)


def with_flags(command: Callable[..., None], further: Collection[str]) -> Callable[..., None]:
    """Replace the first parameter, `flags`, by those of reading, of rules and of `further`."""
    _, *own = inspect.signature(command).parameters.values()
    shared, rare = file_parameters(), set[str]()
    for entry in FLAGGED.values():
        if entry.section in _FOR_EVERY_MARKET or entry.keyword in further:
            parameters = list(parameters_of(entry))
            shared += parameters
            if not entry.is_common:
                rare.update(parameter.name for parameter in parameters)
    everything = [*own, *shared, inspect.signature(_takes_help_all).parameters["help_all"]]
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in everything]

    @functools.wraps(command)
    def run(help_all: bool, **given: Any) -> None:
        typed = {parameter.name: given.pop(parameter.name) for parameter in shared}
        command(flags_from(typed), **given)

    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(run).update(__signature__=inspect.Signature(parameters), rare_parameters=rare)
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
