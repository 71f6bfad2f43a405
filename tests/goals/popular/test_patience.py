"""Judging fractions from the definitions can take very long, so it can be cut short."""

import _thread
import threading

import pytest

import pairwell as pw

MARKET = pw.Market.from_rankings({"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": ["Ann"]})
HALVES = [("Ann", "Bo", 0.5), ("Ann", "Cy", 0.5)]


@pytest.fixture
def endless(monkeypatch):
    """Stand in for a solver that does not return. Yields an event that is set once it runs."""
    began, released = threading.Event(), threading.Event()

    def solve(*_, **__):
        assert threading.current_thread() is not threading.main_thread()
        began.set()
        released.wait(60)
        raise RuntimeError("released")

    monkeypatch.setattr("pairwell.checks.popularity.paired_rival", solve)
    yield began
    released.set()


def test_a_time_limit_ends_the_check_undecided(endless):
    verdict = pw.check(MARKET, HALVES, "popular", time_limit=0.05)
    assert (verdict.ok, verdict.rival) == (False, None)
    assert str(verdict).startswith("Not decided")


def test_ctrl_c_ends_the_check(endless):
    threading.Thread(target=lambda: endless.wait() and _thread.interrupt_main()).start()
    with pytest.raises(KeyboardInterrupt):
        pw.check(MARKET, HALVES, "popular")


def test_a_limit_that_is_not_reached_changes_nothing():
    verdict = pw.check(MARKET, HALVES, "popular", time_limit=600)
    assert verdict == pw.check(MARKET, HALVES, "popular")
    assert verdict.rival is not None
