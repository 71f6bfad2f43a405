"""Getting from a public result to the record inside it."""

from typing import Any


class Outcome:
    """A public wrapper around a result of any kind."""

    _data: Any


def result_data(given: Any) -> Any:
    """Return the record inside a result, and a matching in any other form as it is."""
    return given._data if isinstance(given, Outcome) else given
