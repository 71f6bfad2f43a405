"""Describe what programs can rely on. A release freezes this description beside the test."""

import dataclasses
import inspect

import typer

import pairwell as pw
from pairwell.cli.app import app
from pairwell.web.app import create_app


def interface():
    return {"python": _python(), "flags": _flags(), "routes": _routes()}


def _python():
    found = {}
    for name in pw.__all__:
        thing = getattr(pw, name)
        if not inspect.isclass(thing):
            found[name] = _parameters(thing)
            continue
        found[name] = [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"]
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        for member in [*vars(thing), *(field.name for field in fields)]:
            if not member.startswith("_"):
                value = getattr(thing, member, None)
                found[f"{name}.{member}"] = _parameters(value) if callable(value) else []
        if name not in ("Market", "Matching"):  # nobody calls these two themselves
            found[f"{name}()"] = _parameters(thing)
    return found


def _parameters(function):
    """Write each as "position:name=default", with * for the position of a keyword-only one."""
    written = []
    for at, parameter in enumerate(inspect.signature(function).parameters.values()):
        is_keyword = parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD)
        default = getattr(parameter.default, "__name__", repr(parameter.default))
        written.append(f"{'*' if is_keyword else at}:{parameter.name}={default}")
    return written


def _flags():
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            facts = list(map(str, getattr(parameter.type, "choices", ())))
            facts += [fact for fact in ("is_flag", "multiple") if getattr(parameter, fact, False)]
            for flag in *parameter.opts, *parameter.secondary_opts:
                found[f"{name} {flag}"] = facts
    return found


def _routes():
    return {route.path: sorted(route.methods) for route in create_app(0).routes}
