"""Sorting one agent's list in place."""

from pairwell.kernels.runtime import Array, inner

RUN = 32
_LAST = 2**63 - 1


@inner
def sort_keys(keys: Array, count: int, spare: Array) -> None:
    """Sort the first `count` keys, which are distinct. `spare` holds as many, and at least RUN."""
    for begin in range(0, count, RUN):
        _sort_run(keys, begin, min(RUN, count - begin), spare)
    width = RUN
    while width < count:
        for begin in range(0, count - width, 2 * width):
            _merge(keys, begin, begin + width, min(begin + 2 * width, count), spare)
        width *= 2


@inner
def _sort_run(keys: Array, begin: int, count: int, spare: Array) -> None:
    # Counting the smaller keys is quadratic, but takes few vector instructions and no branch.
    for i in range(RUN):
        spare[i] = _LAST
    for i in range(count):
        spare[i] = keys[begin + i]
    for i in range(count):
        key, smaller = spare[i], 0
        for j in range(RUN):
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
