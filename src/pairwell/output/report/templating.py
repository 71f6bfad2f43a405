"""Jinja2, set up so that users' text stays text."""

from functools import cache
from typing import TYPE_CHECKING

from pairwell.model import words

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def environment() -> "Environment":
    """Return the templates of the report. The page overlays its own on these."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader("pairwell.output.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(number=words.number, counted=words.counted, printable=words.printable)
    templates.filters.update(cell=words.cell, heading=_heading)
    return templates


def _heading(key: str) -> str:
    """Write a key as a heading. One with capitals is a heading of the user's, and stays."""
    return words.printable(key.replace("_", " ").capitalize() if key.islower() else key)


def asset(name: str) -> str:
    """Return a style sheet or script that is kept among the templates."""
    from importlib.resources import files

    return files("pairwell.output.report").joinpath("templates", name).read_text("utf-8")
