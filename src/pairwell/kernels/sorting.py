"""Sorting one agent's list in place."""

from pairwell.kernels.runtime import Array, inner

_RUN = 32


@inner
def sort_range(keys: Array, low: int, high: int, spare: Array) -> None:
    """Sort the distinct keys in [low, high). `spare` holds at least as many."""
    for begin in range(low, high, _RUN):
        _sort_run(keys, begin, min(_RUN, high - begin), spare)
    width = _RUN
    while width < high - low:
        for begin in range(low, high - width, 2 * width):
            _merge(keys, begin, begin + width, min(begin + 2 * width, high), spare)
        width *= 2


@inner
def _sort_run(keys: Array, begin: int, count: int, spare: Array) -> None:
    # Counting the smaller keys is quadratic, but it has no branch to mispredict.
    for i in range(count):
        spare[i] = keys[begin + i]
    for i in range(count):
        key, smaller = spare[i], 0
        for j in range(count):
            smaller += spare[j] < key
        keys[begin + smaller] = key


@inner
def _merge(keys: Array, low: int, middle: int, high: int, spare: Array) -> None:
    count = middle - low
    for i in range(count):
        spare[i] = keys[low + i]
    left, right, out = 0, middle, low
    while left < count and right < high:
        from_left = spare[left] < keys[right]
        keys[out] = min(spare[left], keys[right])
        left += from_left
        right += 1 - from_left
        out += 1
    for i in range(left, count):
        keys[out + i - left] = spare[i]
