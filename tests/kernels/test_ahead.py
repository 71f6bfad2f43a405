"""A second process compiles the very kernels that a run will need, and never outlives it."""

import subprocess
import sys

import numpy as np
import pytest

import pairwell as pw
from pairwell.kernels import ahead, circulation, max_flow, partition, ranks, runtime


@pytest.fixture
def started(monkeypatch):
    processes, popen = [], subprocess.Popen

    def recording(*args, **options):
        processes.append(popen(*args, **options))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", recording)
    monkeypatch.setattr(ahead, "cores", lambda: 2)
    return processes


def test_the_rehearsals_use_the_types_of_real_runs(monkeypatch):
    def types_of(value):
        if isinstance(value, tuple):
            return type(value), *map(types_of, value)
        return (value.dtype, value.flags.writeable) if hasattr(value, "dtype") else type(value)

    def calls_in(*runs):
        calls = set()

        def recording(kernel, *args, work=None):
            calls.add((kernel, types_of(args)))
            return kernel._as_python(*args)

        monkeypatch.setattr(runtime.Kernel, "__call__", recording)
        for run in runs:
            run()
        return calls

    two_sides = pw.Market.from_rankings({"Ann": ["X", "Y"], "Bo": ["X"]}, ["X", "Y"])
    strict = pw.Market.from_rankings({"Ann": ["X"]}, {"X": ["Ann"]})
    rehearsed = calls_in(ahead._match_one_pair, ahead._send_along_no_arcs)
    real = calls_in(
        lambda: str(pw.stable(strict)),
        lambda: pw.stable(pw.generate(20, 4)),
        lambda: pw.best_ranks(two_sides),
    )
    slowest = {partition._rotate_all, ranks._levels, max_flow.send_excess, circulation.raise_prices}
    assert slowest <= {kernel for kernel, _ in rehearsed}
    assert rehearsed <= real


def test_nothing_is_started_for_a_small_market(started):
    with ahead.compiling_ahead():
        pw.stable(pw.Market.from_lists(np.array([[1], [0]])))
    assert not started


def test_one_process_is_started_and_ends_with_the_command(started):
    with ahead.compiling_ahead():
        runtime._report_miss(partition.__name__)
        runtime._report_miss(max_flow.__name__)
        assert [process.poll() for process in started] == [None]
    assert started[0].poll() is not None


def test_a_rehearsal_ends_if_its_parent_is_gone():
    endless = "import time; from pairwell.kernels.ahead import *; rehearse(lambda: time.sleep(600))"
    subprocess.run([sys.executable, "-c", endless], input=b"", check=True, timeout=300)
