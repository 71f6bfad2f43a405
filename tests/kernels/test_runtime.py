"""Compiled and plain kernels agree, and the runtime takes the cheaper way."""

from types import SimpleNamespace

import numpy as np
import pytest

from pairwell.kernels import runtime
from pairwell.kernels.runtime import flags, floats, forced, indices, inner, int32s, int64s, kernel


@inner
def clamped(value, low=0, high=9):
    return max(low, min(value, high))


@kernel
def everything(whole, real):
    count = len(whole)
    narrow, wide, shares = int32s(count, -1), int64s(count + 1, 1 << 40), floats(count, 0.5)
    odd, counted = flags(count), indices(count)
    for i in range(count):
        runtime.prefetch(whole, i + 1000)
        narrow[i] += clamped(whole[i]) + clamped(whole[i], high=3, low=-3)
        wide[i] = min(wide[i], whole[i] * 3**20, i)
        shares[i] = max(shares[i], real[i], whole[i])
        odd[i] += whole[i] & 1
        counted[i] += max(counted[i], whole[i])
    return narrow, wide, shares, odd, counted


@pytest.mark.parametrize("count", [0, 50])
def test_all_that_a_kernel_may_call_gives_the_same_compiled(count):
    chance = np.random.default_rng(0)
    args = chance.integers(-20, 20, count, np.int32), chance.normal(0, 20, count)
    with forced(compiled=False):
        plain = everything(*args)
    with forced(compiled=True):
        compiled = everything(*args)
    assert [(x.dtype, x.tolist()) for x in compiled] == [(x.dtype, x.tolist()) for x in plain]


def ways_taken(monkeypatch, works, seconds_a_step):
    """Call a kernel that only pretends to take time, and that is in no cache."""
    ways, now = [], [0.0]

    def slow(steps):
        ways.append("plain")
        now[0] += steps * seconds_a_step

    trial = kernel(slow)
    monkeypatch.setattr(runtime, "time", SimpleNamespace(thread_time=lambda: now[0]))
    monkeypatch.setattr(runtime, "_python_seconds", 0.0)
    monkeypatch.setattr(trial, "_numba", lambda: lambda steps: ways.append("compiled"))
    for work in works:
        trial(work, work=work)
    return ways


def test_a_call_is_compiled_if_the_earlier_ones_show_that_it_would_be_slow(monkeypatch):
    assert ways_taken(monkeypatch, [10, 90_000, 10], 3e-4) == ["plain", "compiled", "compiled"]


def test_quick_calls_stay_plain_until_they_add_up(monkeypatch):
    ways = ways_taken(monkeypatch, [100] * 10_000, 1e-6)
    assert (ways[100], ways[-1]) == ("plain", "compiled")
