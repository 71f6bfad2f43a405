"""The values in a form, checked."""

from starlette.datastructures import QueryParams

from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.words import quoted


def whole_number(text: str, title: str) -> int | None:
    if not (text := text.strip()):
        return None
    if not text.isdecimal() or len(text) > 18:
        raise InputError(f"{title} is {quoted(text)}. Give a whole number.")
    return int(text)


def at_least(least: int, text: str, title: str) -> int:
    number = whole_number(text, title)
    if number is None or number < least:
        raise InputError(f"{title} must be {least} or more.")
    return number


def position(form: QueryParams, field: str) -> int:
    """Return a number that the page itself put in the form, such as a room's."""
    return whole_number(form.get(field, ""), f"The {field}") or 0


def name_in(form: QueryParams, field: str) -> str:
    if not (text := tidy(form.get(field, ""))):
        raise InputError("Give a name first.")
    return text
