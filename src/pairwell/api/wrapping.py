"""Getting from a public result to the record inside it."""

from typing import Any


class Outcome:
    """A public wrapper around a result of any kind."""

    _data: Any

    def _as_given(self) -> Any:
        """Return what the inside takes for this result in `check`, `keep` and the like."""
        return self._data


def result_data(given: Any) -> Any:
    """Return the record inside a result, and a matching in any other form as it is."""
    return given._as_given() if isinstance(given, Outcome) else given
