"""The public classes and functions: thin wrappers, with the docstrings."""

from typing import Any


def unwrap(wrapper: Any) -> Any:
    """Return the record inside a market or a result. For tests and benchmarks."""
    return wrapper._data
